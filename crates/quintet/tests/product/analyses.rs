//! What name resolution and each analysis find. A run cannot show this: an analysis that always
//! gave its most cautious answer would pass every conformance case.

use quintet::DIALECTS;
use quintet_compiler::ResolvedSemantics;
use quintet_compiler::analysis::{BoxingAnalysis, CopyElision, EscapeAnalysis};
use quintet_compiler::resolve::{BodyId, Names, ProgramIndex, Symbols};
use quintet_driver::{Input, Setup};
use quintet_ir::{Node, Statement, StatementKind};
use quintet_runtime::host::MemoryHost;
use quintet_runtime::value::Boxing;

use crate::scratch::Scratch;

fn analyse<T>(dialect: &str, text: &str, question: impl FnOnce(&ProgramIndex, &Names) -> T) -> T {
    let setup = Setup::new(DIALECTS.named(dialect).unwrap());
    let prepared = setup.prepare(Input::text("main", text), &mut MemoryHost::new());
    let (program, symbols) = (prepared.program.unwrap(), Symbols::default());
    let semantics = ResolvedSemantics::new(&setup.semantics, true).unwrap();
    let index = ProgramIndex::new(&program, semantics, &symbols, false);
    question(&index, &Names::resolve(&index))
}

fn body(program: &ProgramIndex, name: &str) -> BodyId {
    (program.bodies.iter().position(|body| *body.name() == *name)).unwrap()
}

#[test]
fn show_names_gives_the_candidates_of_each_name() {
    let programs = [
        (
            "blocks.nial",
            "try x = 1 / 0 else display 0 stop\nif True then\n  x = 2\n  y = x\nstop\ndisplay y\n",
        ),
        (
            "members.nial",
            "n = 0\ndefine type Box\n  size = 1\n  define method grow(by)\n    size = size + by + n\n  stop\nstop\n",
        ),
        (
            "own_version.dx",
            "g = 1;\nfun f(p) {\n  g = g + p;\n  t = g;\n}\nf(2);\n",
        ),
        (
            "callers.nibla",
            "fun show print v endfun\nfun hide(v) call show endfun\nv = 1\n",
        ),
        (
            "declared.v",
            "nothing chief():\n  int n = 1\n  if true:\n    int m = n\n    n = m\n  endif\nend\n",
        ),
    ];
    let listings = programs.map(|(name, text)| {
        let folder = Scratch::new().with(name, text);
        let shown = folder.quintet(&format!("show names {name}"));
        format!("== {name}\n{text}\n{}{}", shown.output, shown.errors)
    });
    insta::assert_snapshot!(listings.join("\n"));
}

/// The variables that escape, each as `function.variable`.
fn escaping(dialect: &str, text: &str) -> Vec<String> {
    analyse(dialect, text, |program, names| {
        let (escape, mut found) = (EscapeAnalysis::new(program, &names.uses), Vec::new());
        for (id, uses) in names.uses.iter().enumerate() {
            let variables = (uses.bound.iter()).filter(|&&symbol| escape.exposes(id, symbol));
            let owner = program.bodies[id].name();
            found.extend(
                variables.map(|&symbol| format!("{owner}.{}", program.symbols.name(symbol))),
            );
        }
        found
    })
}

#[test]
fn under_lexical_scope_only_the_globals_that_a_function_reads_escape() {
    let text =
        "seen = 1\nunseen = 2\nhidden = 3\ndefine function f(hidden) return seen + hidden stop";
    assert_eq!(escaping("nial", text), ["the program.seen"]);
}

#[test]
fn under_dynamic_scope_a_variable_escapes_if_a_call_from_its_function_can_read_it() {
    let text = "fun reads print v endfun\n\
                fun between call reads endfun\n\
                fun far(v, w) call between endfun\n\
                fun leaf(v) print v endfun";
    assert_eq!(escaping("nibla", text), ["far.v"]);
}

#[test]
fn a_number_needs_a_box_only_on_its_way_to_an_update() {
    let text = "define function bump(n) n += 1 stop\n\
                define function show(n) display n stop\n\
                passed = 1\ncall bump(passed)\n\
                shown = 2\ncall show(shown)\n\
                first = 3\nsecond = first\nsecond += 1\n\
                added = 4\nsum = added + 1\nsum += 1";
    analyse("nial", text, |program, names| {
        let escape = EscapeAnalysis::new(program, &names.uses);
        let boxing = BoxingAnalysis::new(program, &names.uses, &escape);
        let boxed = |name: &&str| boxing.of_variable(0, &(*name).into()) != Boxing::NONE;
        let variables = ["passed", "shown", "first", "added"].into_iter();
        assert_eq!(
            variables.filter(boxed).collect::<Vec<_>>(),
            ["passed", "first"]
        );
        assert!(boxing.of_parameter(body(program, "bump"), 0) == Boxing::ALL);
        assert!(boxing.of_parameter(body(program, "show"), 0) == Boxing::NONE);
        assert!(boxing.of_elements() == Boxing::NONE);
    });
}

/// For a Dixty function `f(a, b)`: which parameters go uncopied, and whether its result is copied.
fn elision(statements: &str) -> ([bool; 2], bool) {
    analyse(
        "dixty",
        &format!("fun f(a, b) {{ {statements} }}"),
        |program, names| {
            let f = body(program, "f");
            let elision = CopyElision::new(program, f, &names.uses[f]);
            let mut is_copied = |node| match node {
                Node::Statement(Statement {
                    kind: StatementKind::Return(Some(value)),
                    ..
                }) => elision.copies_result(value),
                _ => false,
            };
            let copies_result = (program.bodies[f].body.iter())
                .any(|statement| Node::from(statement).any(&mut is_copied));
            (
                ["a", "b"].map(|name| elision.elides_copy(program.variable(&name.into()))),
                copies_result,
            )
        },
    )
}

#[test]
fn a_copy_is_elided_unless_the_function_may_change_what_it_was_given() {
    assert_eq!(elision("return a[0] + b[0];"), ([true, true], false));
    assert_eq!(elision("b[0] = 1;"), ([true, false], false));
    assert_eq!(
        elision("row = a[0]; row.append(1);"),
        ([false, true], false)
    );
    assert_eq!(elision("return a;"), ([true, true], true));
}
