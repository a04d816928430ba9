//! Half-written programs still give an editor their names, each at its own place.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use quintet::DIALECTS;
use quintet_frontend::{
    Class, Context, Dialect, Highlight, Lexicon, Settings, Syntax, lower_tolerantly, repair,
};
use quintet_ir::{Diagnostic, ExpressionKind, Node, Source, Sources, StatementKind};
use quintet_runtime::host::MemoryHost;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use walkdir::WalkDir;

use crate::binary::project;

/// A name in a program: its offset, whether it defines a function, and its spelling.
type Name = (usize, bool, String);

fn source(text: &str) -> std::sync::Arc<Source> {
    Sources::default().add("", None, text.to_owned())
}

/// The functions, parameters and variables in the program that recovery makes of a text.
fn names(dialect: &dyn Dialect, text: &str) -> BTreeSet<Name> {
    let (settings, mut sources) = (Settings::default(), Sources::default());
    let mut host = MemoryHost::new().with_file("broken", "((");
    let main = sources.add("main", None, text.to_owned());
    let mut context = Context::new(&settings, &mut sources, &mut host);
    let program = lower_tolerantly(dialect, &main, &mut context);
    let program = program.unwrap_or_else(|| panic!("no program for:\n{text}"));
    let mut found = BTreeSet::new();
    let mut add = |range: Range<usize>, is_function, name: &str| {
        if text.get(range.clone()) == Some(name) {
            found.insert((range.start, is_function, name.to_owned()));
        }
    };
    for statement in &program.body {
        Node::from(statement).walk(&mut |node| {
            match node {
                Node::Function(function) => {
                    let name = function.name.as_deref().unwrap_or("a lambda");
                    add(function.primary_span.range(), true, name);
                    for parameter in &function.parameters {
                        add(parameter.span.range(), false, &parameter.name);
                    }
                }
                Node::Expression(expression) => {
                    if let ExpressionKind::Variable(name) = &expression.kind {
                        add(expression.span.range(), false, name);
                    }
                }
                Node::Statement(statement) => {
                    if let StatementKind::Declare(binder) = &statement.kind {
                        add(binder.span.range(), false, &binder.name);
                    }
                }
            }
            true
        });
    }
    found
}

/// The spellings of those names, in the order of the text.
fn spelt(dialect: &dyn Dialect, text: &str) -> String {
    Vec::from_iter(names(dialect, text).into_iter().map(|name| name.2)).join(" ")
}

/// A syntax that counts its parses.
struct Counting<'a>(&'a dyn Syntax, AtomicUsize);

impl Syntax for Counting<'_> {
    fn lexicon(&self) -> &'static Lexicon {
        self.0.lexicon()
    }

    fn check(&self, source: &Source) -> Result<(), Diagnostic> {
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.check(source)
    }

    fn tree(&self, source: &Source) -> Result<String, Diagnostic> {
        self.0.tree(source)
    }

    fn highlight(&self, source: &Source) -> Vec<Highlight> {
        self.0.highlight(source)
    }

    fn is_open(&self, entry: &str) -> bool {
        self.0.is_open(entry)
    }
}

/// How many parses the repair of a text takes.
fn parses(dialect: &dyn Dialect, text: &str) -> usize {
    let counting = Counting(dialect.syntax(), AtomicUsize::new(0));
    repair(&counting, text);
    counting.1.into_inner()
}

/// Repairs a text, and checks that the result parses and that no line has moved.
fn repaired(dialect: &dyn Dialect, text: &str) -> String {
    let result = repair(dialect.syntax(), text).unwrap_or_else(|| panic!("no repair:\n{text}"));
    let parses = dialect.syntax().check(&source(&result)).is_ok();
    let mut pairs = text.bytes().zip(result.bytes());
    let is_aligned = pairs.all(|(old, new)| (old == b'\n') == (new == b'\n'));
    assert!(
        parses && is_aligned && result.len() >= text.len(),
        "{text}\n{result}"
    );
    result
}

#[test]
fn each_fault_costs_little() {
    let cases = [
        ("nial", "xs = [1]\ncall xs.\ny = 2\n"),
        ("nial", "define function f(a)\n  x = \n  display a\nstop\n"),
        ("nial", "define function f(a\n  return a\nstop\n"),
        ("nial", "x = \"one\ny = \"two\"\nz = 3 ?\n"),
        (
            "nial",
            "define function f(a)\n  if a then\n    b = 1\n      \n  c = 2\nstop\nd = 3\n",
        ),
        (
            "nial",
            "while a\n  if a >\n    b = 1\n  else\n    c = 2\n  stop\n  d = 3\nstop\n",
        ),
        ("dixty", "fun f(tot) {\n    print(tot\n    y = 2;\n}\n"),
        ("dixty", "fun f(a) {\n    x = \n    y = a;\n}\n"),
        (
            "dixty",
            "fun f(a) {\n    x = a;\n    \nfun g(b) {\n    return b;\n}\n",
        ),
        ("dixty", "fun f(a) {\n    x = a; }\n    y = a;\n}\n"),
        ("dixty", "x = 1;\nprint(x"),
        ("nibla", "fun f(a)\n  x = a +\n  y = 2\nendfun\n"),
        ("nibla", "fun f(a)\n"),
        ("dopo", "(a)@f {\n  (a, \n  (a, y)@\n}\n"),
        ("dopo", "(1, x)@ # one\n(2, y)@ # two #\n"),
        (
            "vanilla",
            "int f(int a):\n    print(a\n    return a.\nend\n",
        ),
        (
            "vanilla",
            "int f(int a):\n    if a:\n        int b = 1\nend\nint g():\nend\n",
        ),
        (
            "vanilla",
            "int f(int a):\n    int b = a\n    return b\n\nint g():\nend\n",
        ),
        (
            "vanilla",
            "int f(int a):\n    while a:\n        print(a\n\nint g():\nend\n",
        ),
        (
            "nial",
            "define type Dog\n  define method bark(n)\n    if n \n  define method sit()\n  stop\nstop\n",
        ),
        ("dixty", "fun f(a, b\n    return a;\n}\n"),
        (
            "vanilla",
            "int\n    int b = 1\n    return b\nend\nint g():\nend\n",
        ),
    ];
    let mut shown = String::new();
    for (dialect, text) in cases {
        let result = repaired(DIALECTS.named(dialect).unwrap(), text);
        let mut before = text.lines();
        writeln!(shown, "-- {dialect}").unwrap();
        for after in result.trim_end().lines() {
            let row = format!("{:26}| {after}", before.next().unwrap_or_default());
            writeln!(shown, "{}", row.trim_end()).unwrap();
        }
    }
    insta::assert_snapshot!(shown);
}

#[test]
fn what_lowering_refuses_is_repaired_too() {
    for (dialect, text, expected) in [
        ("nibla", "fun f(a)\n  break\nendfun\nbreak\nx = 1", "f a x"),
        (
            "vanilla",
            "int main(int a):\n  next\n  return a\nend",
            "main a a",
        ),
        (
            "vanilla",
            "int chief():\nend\nint chief():\nend",
            "chief chief",
        ),
        (
            "dopo",
            "(1, x)@\ninclude \"broken\"\n(1)g\n(x, y)@",
            "x x y",
        ),
        ("nial", "x = 1\nuse \"broken\"\ny = x", "x y x"),
        ("dixty", "x = 1;\nd = {(1, 2), x};\ny = 2;", "x d y"),
        ("dixty", "fun f(a) {}\nfun f() {}\nx = 1;", "f a x"),
    ] {
        let found = spelt(DIALECTS.named(dialect).unwrap(), text);
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn an_unfinished_row_loses_no_other_row() {
    let dixty = DIALECTS.named("dixty").unwrap();
    for row in ["(\"g\", )", "(\"g\", ", "()", "(\"b\")"] {
        for (below, expected) in [("", "x r x x"), (",\n (2, y)", "x r x y x")] {
            let text = format!("x = 1;\nr = {{\n (1, x),\n {row}{below}\n}};\nprint(x);");
            assert_eq!(spelt(dixty, &text), expected, "{text}");
        }
    }
    for (dialect, text) in [
        ("nibla", "x = 1\nd = {\n 1 => x,\n 2 =>\n}\ny = 2\n"),
        ("nial", "x = 1\nd = {\n 1: x,\n 2:\n}\ny = 2\n"),
        ("dixty", "x = 1;\nd = {\n  (1, x),\n  (2, [300\ny = 2;\n"),
    ] {
        let found = spelt(DIALECTS.named(dialect).unwrap(), text);
        assert_eq!(found, "x d x y", "{text}");
    }
}

#[test]
fn an_unclosed_literal_takes_few_parses() {
    let dixty = DIALECTS.named("dixty").unwrap();
    let rows = "    (\"abc\", [\"b\", \"c\", \"d\"]),\n".repeat(30);
    for (last, most) in [("    (\"g\", [\"x", 10), ("", 30), ("    (\"g", 60)] {
        let text = format!("r = {{\n{rows}{last}");
        assert!(parses(dixty, &text) <= most, "{last}");
        assert_eq!(repaired(dixty, &text).matches("abc").count(), 30);
    }
}

#[test]
fn a_small_file_full_of_faults_is_given_up_soon() {
    let dixty = DIALECTS.named("dixty").unwrap();
    let rows = "    (\"abc\" [\"b\" \"c\" \"d\"),\n".repeat(30);
    let text = format!("first = 1;\nr = {{\n{rows}");
    assert!(parses(dixty, &text) < 1_500);
    assert!(repaired(dixty, &text).starts_with("first = 1;"));
}

#[test]
fn an_unfinished_construct_keeps_the_names_that_it_binds() {
    for (dialect, text, expected) in [
        (
            "nial",
            "call f(xs, |left, right| le)\ny = 2\n",
            "f xs left right y",
        ),
        ("nial", "f = |left| le\ny = 2\n", "f left y"),
        (
            "nial",
            "define type Dog\n  age = x\n  legs = 4\nstop\ny = 2\n",
            "age x legs y",
        ),
        (
            "vanilla",
            "int chief():\n  lambda f = [](int w): tot\nend\n",
            "chief f w",
        ),
        (
            "vanilla",
            "int chief():\n  for int idx = 0, id\nend\n",
            "chief idx",
        ),
        (
            "vanilla",
            "int chief():\n  for int i = 0, i\n    print(i)\n  endfor\nend\n",
            "chief i i",
        ),
        ("dixty", "fun f(aa {\n  print(aa);\n}\nx = 1;", "f aa aa x"),
    ] {
        let found = spelt(DIALECTS.named(dialect).unwrap(), text);
        assert_eq!(found, expected, "{text}");
    }
}

#[test]
fn a_long_file_loses_only_its_faults() {
    let dialect = DIALECTS.named("dixty").unwrap();
    let good = "if (a) {\n    b = a + 1;\n}\nc = 2;\n".repeat(200);
    let text = ["x = ;\n", "print(a\n", "y = \"a;\n", "last = 1;\n"].join(&good);
    let result = repaired(dialect, &text);
    let pairs = text.lines().zip(result.lines());
    assert_eq!(pairs.filter(|(old, new)| old != new).count(), 3);
}

#[test]
fn past_the_limit_on_parses_the_start_is_kept() {
    let text = format!("first = 1\n{}last = 1\n", "= = =\n".repeat(300));
    let result = repaired(DIALECTS.named("nibla").unwrap(), &text);
    assert!(result.starts_with("first = 1") && !result.contains("last"));
}

#[test]
fn past_the_limit_on_refusals_the_start_is_kept() {
    for (count, expected) in [(16, 2), (17, 1)] {
        let text = format!("first = 1\n{}last = 1\n", "print 1, break\n".repeat(count));
        assert_eq!(
            names(DIALECTS.named("nibla").unwrap(), &text).len(),
            expected
        );
    }
}

#[test]
fn any_jumble_of_tokens_gives_a_program() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    for dialect in DIALECTS.iter() {
        let lexicon = dialect.syntax().lexicon();
        let others = [
            "\n", "\n  ", " ", "å", "x", "1", "\"", "'", "#", "$", "\\", "猫",
        ];
        let words = [
            lexicon.keywords,
            lexicon.operators,
            lexicon.punctuation,
            &others,
            &others,
        ]
        .concat();
        for length in 0..16 {
            let mut pick = |_| words[random.random_range(0..words.len())];
            let text = Vec::from_iter((0..length).map(&mut pick)).join(["", " "][length % 2]);
            repaired(dialect, &text);
            names(dialect, &text);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Damage {
    /// A line ends early.
    Cut,
    /// A closer is deleted.
    Unclosed,
    /// A token is inserted.
    Junk,
}

/// Damages the text at a random token, and returns the number of its line.
fn damage(
    dialect: &dyn Dialect,
    text: &mut String,
    kind: Damage,
    random: &mut impl RngExt,
) -> usize {
    let (syntax, source) = (dialect.syntax(), source(text));
    let is_closer = |word| {
        syntax
            .lexicon()
            .bracket_pairs
            .iter()
            .any(|pair| pair.close == word)
    };
    let tokens = syntax.highlight(&source).into_iter();
    let tokens: Vec<_> = tokens
        .filter(|token| token.class != Class::Comment)
        .map(|token| token.span.range())
        .filter(|token| kind != Damage::Unclosed || is_closer(&source.text[token.clone()]))
        .collect();
    if tokens.is_empty() {
        return 0;
    }
    let token = tokens[random.random_range(0..tokens.len())].clone();
    let line = source.line_of(token.start as u32);
    let junk = [
        ") ", "} ", "( ", "[ ", "\"", "~", ", ", "= ", "oops ", "if ",
    ];
    match kind {
        Damage::Cut => text.replace_range(token.start..source.line_range(line).end, ""),
        Damage::Unclosed => text.replace_range(token, ""),
        Damage::Junk => text.insert_str(token.start, junk[random.random_range(0..junk.len())]),
    }
    line
}

#[test]
fn names_on_undamaged_lines_survive() {
    use Damage::*;
    let kinds: [&[Damage]; 4] = [&[Cut], &[Unclosed], &[Junk], &[Unclosed, Cut, Junk]];
    let mut kinds = kinds.into_iter().cycle();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    // For variables and then for functions: how many survived, and how many there were.
    let mut counts = [(0, 0); 2];
    for file in WalkDir::new(project().join("examples")).sort_by_file_name() {
        let path = file.unwrap().into_path();
        let Some(dialect) = DIALECTS.for_path(&path) else {
            continue;
        };
        let placed = |text: &str| -> BTreeSet<_> {
            let source = source(text);
            let place = |(at, is_function, name)| (source.position(at as u32), is_function, name);
            names(dialect, text).into_iter().map(place).collect()
        };
        let mut text = std::fs::read_to_string(path).unwrap();
        let before = placed(&text);
        let chosen = kinds.next().unwrap().iter();
        let lines: Vec<usize> = chosen
            .map(|&kind| damage(dialect, &mut text, kind, &mut random))
            .collect();
        let after = placed(&text);
        for name in before.iter().filter(|name| !lines.contains(&name.0.line)) {
            let (survived, all) = &mut counts[usize::from(name.1)];
            *survived += usize::from(after.contains(name));
            *all += 1;
        }
    }
    let is_most = |(survived, all): (usize, usize)| all > 0 && survived * 100 >= all * 95;
    assert!(counts.into_iter().all(is_most), "{counts:?}");
}
