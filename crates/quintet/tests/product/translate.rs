//! `quintet translate`, in all twenty directions.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quintet::{DIALECTS, SUITE_DIALECTS};
use quintet_driver::{Input, Setup};
use quintet_frontend::{Context, Dialect, Lowered, Syntax};
use quintet_ir::{Program, Source};
use quintet_nibla::Nibla;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Semantics;
use quintet_translate::{StepBudget, translate, write_common};

use crate::binary::{entries, finish, project, quintet};

fn others(own: &dyn Dialect) -> impl Iterator<Item = &'static dyn Dialect> {
    SUITE_DIALECTS
        .iter()
        .filter(|other| other.name() != own.name())
}

/// The printed values, and whether the run failed.
fn printed(dialect: &'static dyn Dialect, text: &str) -> (Vec<String>, bool) {
    let (setup, mut host) = (Setup::new(dialect), MemoryHost::new().watching_values());
    let failed = setup
        .run(
            setup.prepare(Input::text("program", text), &mut host),
            &mut host,
        )
        .0
        .is_err();
    (
        host.take_values().iter().map(ToString::to_string).collect(),
        failed,
    )
}

/// The outer `None` is a program that does not parse.
fn translated(
    from: &'static dyn Dialect,
    text: &str,
    to: &'static dyn Dialect,
) -> Option<Result<String, String>> {
    let setup = Setup::new(from);
    let prepared = setup.prepare(Input::text("program", text), &mut MemoryHost::new());
    let translation = translate(
        &setup,
        &prepared.sources,
        prepared.program.as_ref().ok()?,
        to,
        StepBudget(100_000),
    );
    Some(
        translation
            .map(|translation| translation.rendered.text)
            .map_err(|refusal| refusal.message),
    )
}

#[test]
fn translations_read_as_a_person_would_write_them() {
    for file in entries(&project().join("crates/quintet/tests/translations")) {
        let mut shown = std::fs::read_to_string(&file).unwrap();
        for to in others(DIALECTS.for_path(&file).unwrap()) {
            let run = finish(
                &mut quintet(&[
                    "translate",
                    file.to_str().unwrap(),
                    "--to",
                    to.name(),
                    "--check",
                ]),
                "",
            );
            assert!(run.errors.starts_with("checked: both agree"), "{run:?}");
            shown += &format!("\n------ {}\n{}", to.title(), run.output);
        }
        insta::assert_snapshot!(file.file_stem().unwrap().to_str().unwrap(), shown);
    }
}

#[test]
fn a_refusal_gives_the_place_the_construct_and_the_reason() {
    for (from, text, to, expected) in [
        (
            "dixty",
            "x = 1;\nprint(2.5);",
            "nibla",
            "a float into Nibla: Nibla has only integers",
        ),
        (
            "nial",
            "x = 1\ndefine type Box\ndefine method constructor()\nstop\nstop",
            "dopo",
            "a type or utility into Dopo: the dialects have no common form for it",
        ),
        (
            "nibla",
            "a = [1]\nb = a\nb add 2\nprint a",
            "dopo",
            "this aliasing",
        ),
        (
            "nial",
            "x = 1\nx += 1\ny = x\ny += 1\ndisplay x",
            "dixty",
            "this update",
        ),
        (
            "nibla",
            "xs = [1]\nprint xs[5]",
            "dixty",
            "the translation would stop with IndexError",
        ),
        (
            "dopo",
            "()@show {\n(v)p }\n(v)@f { ()show }\n(1)f",
            "nial",
            "neither a global",
        ),
    ] {
        let run = finish(
            &mut quintet(&["translate", "-", "--dialect", from, "--to", to]),
            text,
        );
        assert_eq!((run.status, &*run.output), (Some(1), ""), "{run:?}");
        assert!(
            run.errors.contains(expected) && run.errors.contains("<stdin>:2:"),
            "{run:?}"
        );
    }
}

/// Nibla with only what a dialect must have.
struct Bare;

impl Dialect for Bare {
    fn name(&self) -> &'static str {
        "bare"
    }

    fn title(&self) -> &'static str {
        "Bare"
    }

    fn extension(&self) -> &'static str {
        "bare"
    }

    fn summary(&self) -> &'static str {
        ""
    }

    fn syntax(&self) -> &'static dyn Syntax {
        Nibla.syntax()
    }

    fn semantics(&self) -> Semantics {
        Nibla.semantics()
    }

    fn lower(&self, source: &Source, context: &mut Context) -> Lowered<Program> {
        Nibla.lower(source, context)
    }
}

#[test]
fn a_dialect_without_a_renderer_can_be_read_but_not_written() {
    let read = translated(&Bare, "print 1 + 2", &Nibla).unwrap();
    assert_eq!(read.unwrap(), "print 1 + 2\n");
    let written = translated(&Nibla, "print 1 + 2", &Bare).unwrap();
    assert!(written.unwrap_err().contains("Bare cannot be written yet"));
}

#[test]
fn a_global_table_that_recursion_fills_is_kept_by_every_target() {
    let text = "memo = {}\nfun fib(n)\nif(n < 2) return n endif,\nif(memo[n] != [][0]) return memo[n] endif,\n\
                memo[n] = call fib(n - 1) + call fib(n - 2),\nreturn memo[n]\nendfun\nprint call fib(60)";
    for to in ["nial", "dopo", "vanilla"].map(|name| DIALECTS.named(name).unwrap()) {
        let translation = translated(DIALECTS.named("nibla").unwrap(), text, to)
            .unwrap()
            .unwrap();
        assert_eq!(printed(to, &translation).0, ["1548008755920"]);
    }
}

#[test]
fn every_kernel_translates_into_each_dialect_that_has_it() {
    for kernel in entries(&project().join("examples/benchmarks/kernels")) {
        let versions: Vec<_> = entries(&kernel)
            .into_iter()
            .filter_map(|file| Some((SUITE_DIALECTS.for_path(&file)?, file)))
            .collect();
        for (from, file) in &versions {
            let text = std::fs::read_to_string(file).unwrap();
            let small = |line: &str| {
                let digits: String = line.chars().filter(char::is_ascii_digit).collect();
                let is_size =
                    line.contains("size = ") || line.contains(", size)@") || line.contains("keys");
                if is_size && digits.len() > 1 && !line.starts_with('#') {
                    line.replace(&digits, "9")
                } else {
                    line.to_owned()
                }
            };
            let text = text.lines().map(small).collect::<Vec<_>>().join("\n");
            for (to, _) in versions.iter().filter(|(to, _)| to.name() != from.name()) {
                let translation = translated(*from, &text, *to).unwrap().unwrap();
                assert_eq!(
                    printed(*to, &translation),
                    (printed(*from, &text).0, false),
                    "{file:?} as {}",
                    to.name()
                );
            }
        }
    }
}

/// Translates a Nial program, and checks that it prints the same without an error.
fn from_nial(text: &str, to: &str) -> Result<String, String> {
    let [from, to] = ["nial", to].map(|name| DIALECTS.named(name).unwrap());
    let translation = translated(from, text, to).unwrap()?;
    assert_eq!(printed(to, &translation), (printed(from, text).0, false));
    Ok(translation)
}

fn numbered(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(|number| piece(number) + "\n").collect()
}

fn widest_indent(text: &str) -> usize {
    let indent = |line: &str| line.len() - line.trim_start().len();
    text.lines().map(indent).max().unwrap()
}

#[test]
fn guards_nest_until_that_gets_deep_and_are_flat_from_then_on() {
    let guards = |count, jump: &str| {
        // Each variable is set before a guard and used after it.
        let guard = |at| format!("v{} = v{at} + 1\nif i == {at} then {jump} stop", at + 1);
        let guards = numbered(count, guard);
        format!("sum = 0\ncount i from 60 to 1\nv0 = i\n{guards}sum += v{count}\nstop\ndisplay sum")
    };
    for (jump, to, indent) in [
        ("next", "nibla", 2),
        ("next", "dixty", 4),
        ("break", "dixty", 4),
    ] {
        let depth = |count| widest_indent(&from_nial(&guards(count, jump), to).unwrap()) / indent;
        assert_eq!([39, 40, 500].map(depth), [40, 3, 3], "{jump} in {to}");
    }
}

#[test]
fn a_long_conjunction_is_not_nested() {
    let depth = |count| {
        let condition = vec!["x < 5"; count].join(" and ");
        let text = format!("x = 1\nif {condition} then display x stop");
        widest_indent(&from_nial(&text, "nibla").unwrap()) / 2
    };
    assert_eq!([39, 40, 200].map(depth), [39, 2, 2]);
}

#[test]
fn nested_negative_indexes_do_not_double_the_text_at_each_level() {
    let (opening, closing, indexes) = ("[".repeat(40), "]".repeat(40), "[-1]".repeat(40));
    let text = format!("xs = {opening}1{closing};\nif (1 > 2) {{ print(xs{indexes}); }}");
    let [from, to] = ["dixty", "nial"].map(|name| DIALECTS.named(name).unwrap());
    assert!(translated(from, &text, to).unwrap().unwrap().len() < 10_000);
}

#[test]
fn a_type_flows_backwards_through_any_number_of_variables() {
    let starts = numbered(300, |at| format!("n{at} = 0"));
    let shifts = numbered(299, |at| format!("n{at} = n{}", at + 1));
    let translation = from_nial(&format!("{starts}{shifts}n299 = 0.5"), "vanilla").unwrap();
    assert!(translation.contains("float n0 = 0.0"));
}

#[test]
fn under_dynamic_scope_each_function_of_a_long_chain_keeps_its_own_variable() {
    let link = |at| {
        let next = at + 1;
        format!("define function f{at}(a)\nt = a\nreturn call f{next}(a + 1) + t\nstop")
    };
    let chain = numbered(150, link);
    let text = format!("{chain}define function f150(a)\nreturn 0\nstop\ndisplay call f0(1)");
    let translation = from_nial(&text, "nibla").unwrap();
    assert!(translation.contains("t_150 = a") && !translation.contains("t_151"));
}

#[test]
fn passing_globals_is_refused_if_it_takes_too_many_arguments() {
    let calls = |count| {
        let globals = numbered(100, |at| format!("g{at} = {at}"));
        let uses = numbered(100, |at| format!("x = g{at}"));
        let calls = "call f()\n".repeat(count);
        let text = format!("{globals}define function f()\n{uses}stop\n{calls}");
        let [from, to] = ["nial", "vanilla"].map(|name| DIALECTS.named(name).unwrap());
        let input = Input::text("program", &text);
        let prepared = Setup::new(from).prepare(input, &mut MemoryHost::new());
        write_common(&prepared.program.unwrap(), to).map_err(|refusal| refusal.message)
    };
    assert_eq!(calls(5000).unwrap().matches("g99)").count(), 5001);
    assert!(calls(5001).unwrap_err().contains("500000 added arguments"));
}

fn programs(folder: &Path) -> Vec<PathBuf> {
    let inner = |path: PathBuf| {
        if path.is_dir() {
            programs(&path)
        } else {
            vec![path]
        }
    };
    entries(folder)
        .into_iter()
        .flat_map(inner)
        .filter(|path| SUITE_DIALECTS.for_path(path).is_some())
        .collect()
}

/// With `--nocapture`, prints the shares that `docs/translation.md` gives.
#[test]
fn no_case_or_task_comes_out_wrong() {
    for (folder, least_percent) in [("tasks", 80), ("dialects", 10)] {
        let (mut shares, mut refusals) = (BTreeMap::new(), BTreeMap::new());
        for file in programs(&project().join("conformance").join(folder)) {
            let (from, text) = (
                DIALECTS.for_path(&file).unwrap(),
                std::fs::read_to_string(&file).unwrap(),
            );
            for (to, translation) in
                others(from).filter_map(|to| Some((to, translated(from, &text, to)?)))
            {
                let (done, tried) = shares.entry((from.name(), to.name())).or_insert((0, 0));
                *tried += 1;
                match translation {
                    Ok(translation) => {
                        assert_eq!(
                            printed(to, &translation),
                            printed(from, &text),
                            "{file:?} as {}",
                            to.name()
                        );
                        *done += 1;
                    }
                    Err(refusal) => {
                        *refusals
                            .entry(refusal.split(" into ").next().unwrap().to_owned())
                            .or_insert(0) += 1
                    }
                }
            }
        }
        let mut commonest: Vec<_> = refusals.into_iter().collect();
        commonest.sort_by_key(|(_, count)| -count);
        println!(
            "{folder}: {shares:?}\ncommonest refusals: {:?}",
            &commonest[..commonest.len().min(30)]
        );
        let (done, tried) = shares
            .values()
            .fold((0, 0), |sum, share| (sum.0 + share.0, sum.1 + share.1));
        assert!(
            done * 100 >= tried * least_percent,
            "{done} of {tried} in {folder}"
        );
    }
}
