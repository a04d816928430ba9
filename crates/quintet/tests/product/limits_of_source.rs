//! Deep programs are refused, and flat ones are not.

use quintet_frontend::{MAX_NESTING, MAX_SOURCE_BYTES};

use crate::scratch::{Scratch, each, fails, prints, reports, run};

/// A dialect; a program that prints 1, with `~` for the nest; and its opener, core and closer.
#[rustfmt::skip]
const NESTS: &[(&str, &str, [&str; 3])] = &[
    ("nial", "display ~", ["(", "1", ")"]),
    ("nial", "x = ~\ndisplay 1", ["[", "1", "]"]),
    ("nial", "x = ~\ndisplay 1", ["{1: ", "1", "}"]),
    ("nial", "f = |x| x|\ndisplay ~", ["call f(-(-", "1", "))"]),
    ("nial", "~", ["if True then\n", "display 1\n", "stop\n"]),
    ("nial", "~", ["count i from 1 to 1\n", "display 1\n", "stop\n"]),
    ("nial", "~", ["try\n", "display 1\n", "stop\n"]),
    ("nial", "display ~", ["- ", "1", ""]),
    ("nial", "x = ~\ndisplay 1", ["not ", "True", ""]),
    ("nial", "display ~", ["call ", "1", ""]),
    ("nial", "display ~", ["1^", "1", ""]),
    ("nial", "a = [0]\ndisplay ~", ["a = ", "1", ""]),
    ("nial", "f = ~\ndisplay 1", ["|x| ", "1", "|"]),
    ("dx", "print(~);", ["(", "1", ")"]),
    ("dx", "x = ~; print(1);", ["[", "1", "]"]),
    ("dx", "~", ["if (True) {", "print(1);", "}"]),
    ("dx", "~", ["for i in [1] {", "print(1);", "}"]),
    ("dx", "fun f(d) { return ~; } print(1);", ["SELECT 1 FROM ", "d", ""]),
    ("nibla", "print ~", ["(", "1", ")"]),
    ("nibla", "print ~", ["[", "1", "]"]),
    ("nibla", "~", ["if(1 < 2) ", "print 1", " endif"]),
    ("nibla", "~", ["loop(i = 1 upto 1) ", "print 1", " endloop"]),
    ("dopo", "(~)p", ["(1,", "1", ")*"]),
    ("dopo", "(~, x)@ (1)p", ["[", "1", "]"]),
    ("dopo", "~", ["T? {", "(1)p", "}"]),
    ("dopo", "(x)@f { ~ } (1)p", ["[0]", "x", ""]),
    ("v", "printn(~)", ["(", "1", ")"]),
    ("v", "~", ["if true:\n", "printn(1)\n", "endif\n"]),
    ("v", "~ x\nprintn(1)", ["list<", "int", ">"]),
    ("v", "~ x\nprintn(1)", ["map<int, ", "int", ">"]),
    ("v", "list<int> a = [1]\nif false:\n~\nendif\nprintn(1)", ["a[0] = ", "1", ""]),
    ("v", "lambda f = ~\nprintn(1)", ["[](): ", "1", " end"]),
];

fn nests(depth: usize) -> impl Iterator<Item = (&'static str, String)> {
    NESTS.iter().map(move |(extension, frame, parts)| {
        let [open, core, close] = parts;
        let nest = format!("{}{core}{}", open.repeat(depth), close.repeat(depth));
        (*extension, frame.replace('~', &nest))
    })
}

#[test]
fn nesting_of_256_levels_runs() {
    for (extension, text) in nests(256) {
        prints(extension, &text, "", "1\n");
    }
}

#[test]
fn nesting_beyond_the_limit_is_refused() {
    for (extension, text) in nests(MAX_NESTING + 10) {
        fails(extension, &text, "", "NestingLimit");
    }
}

#[test]
fn the_parser_never_descends_far_beyond_the_limit() {
    for ((extension, text), (_, _, [open, ..])) in nests(10_000).zip(NESTS) {
        let report = reports(&fails(extension, &text, "", "NestingLimit")).remove(0);
        let furthest = (MAX_NESTING + 20) * open.len();
        let place = report["line"].as_u64().max(report["column"].as_u64());
        assert!(place.unwrap() < furthest as u64, "{open}: {report}");
    }
}

#[test]
fn a_hundred_thousand_levels_are_refused() {
    for (extension, start) in each(["x = ", "x = ", "x = ", "", "int x = "]) {
        let text = format!("{start}{}1{}", "[".repeat(100_000), "]".repeat(100_000));
        fails(extension, &text, "", "NestingLimit");
    }
}

#[test]
fn forty_unclosed_brackets_are_a_syntax_error() {
    let starts = ["x = ", "x = ", "x = ", "", "int x = "];
    for (extension, start) in each(starts) {
        for opener in ["(", "[", "{", "x[", "(1,"] {
            let run = run(extension, &(start.to_owned() + &opener.repeat(40)), "");
            let message = reports(&run)[0]["message"].to_string();
            assert_eq!(run.status, Some(1));
            let is_told =
                ["expected", "has no", "never closed"].map(|words| message.contains(words));
            assert!(is_told.contains(&true), "{extension} {opener}: {message}");
        }
    }
}

/// Puts `count` copies of `piece` for the `~` in `frame`, each with its number for `$`.
fn spread((frame, piece): (&str, &str), count: usize) -> String {
    let pieces = (1..=count).map(|number| piece.replace('$', &number.to_string()));
    frame.replace('~', &pieces.collect::<String>())
}

#[test]
fn a_sum_of_50_000_terms_runs() {
    for (extension, shape) in each([
        ("x = 1\ndisplay 0~", " + x"),
        ("x = 1; print(0~);", " + x"),
        ("x = 1\nprint 0~", " + x"),
        ("(1,x)@ ((0~)+)p", ",x"),
        ("int x = 1\nprintn(0~)", " + x"),
    ]) {
        prints(extension, &spread(shape, 50_000), "", "50000\n");
    }
}

#[test]
fn signs_and_assignments_side_by_side_are_no_chain() {
    for (extension, shape) in [
        ("nial", ("display 0~", " - -1")),
        ("nial", ("display 0~", " + 1^1")),
        ("nial", ("x = [0~]\ndisplay 5000", ", |y| not y|")),
        ("nial", ("~display x", "x = $\n")),
        ("dx", ("d = {}; ~ print(5000);", "x = SELECT 1 FROM d;")),
        ("dopo", ("([1],x)@ ~ (5000)p", "[0]x ")),
        ("v", ("list<int> a = [0]\n~printn(a[0])", "a[0] = $\n")),
    ] {
        prints(extension, &spread(shape, 5_000), "", "5000\n");
    }
}

#[test]
fn five_thousand_branches_run() {
    #[rustfmt::skip]
    let shapes = [
        ("x = 5000\nif x == 0 then display 0\n~stop", "else if x == $ then display $\n"),
        ("x = 5000; if (x == 0) {} ~", "else_if (x == $) { print($); }\n"),
        ("x = 5000\nif(x == 0) print 0\n~endif", "elseif(x == $) print $\n"),
        ("(5000,x)@ (x,0)=? {} ~", "(x,$)= e? { ($)p }\n"),
        ("int x = 5000\nif x == 0:\n~endif", "elseif x == $:\nprintn($)\n"),
    ];
    for (extension, shape) in each(shapes) {
        prints(extension, &spread(shape, 5_000), "", "5000\n");
    }
}

#[test]
fn a_literal_of_100_000_elements_runs() {
    for (extension, frame) in each([
        "x = [0~]\ndisplay x[100001]",
        "x = [0~]; print(x[100000]);",
        "x = [0~]\nprint x[100000]",
        "([0~],x)@ ([100000]x)p",
        "list<int> x = [0~]\nprintn(x[100000])",
    ]) {
        prints(extension, &spread((frame, ",$"), 100_000), "", "100000\n");
    }
}

#[test]
fn a_function_of_1_000_variables_runs() {
    // The frame, with `^` for the sum; a definition; a term of the sum.
    #[rustfmt::skip]
    let shapes = [
        ("define function f(n)\n~return 0^\nstop\ndisplay call f(1)", "v$ = n * $\n", " + v$"),
        ("fun f(n) { ~ return 0^; } print(f(1));", "v$ = n * $;", " + v$"),
        ("fun f(n) ~ return 0^ endfun\nprint call f(1)", "v$ = n * $, ", " + v$"),
        ("(n)@f { ~ (0^)+ } ((1)f)p", "((n,$)*,v$)@ ", ",v$"),
        ("int f(int n):\n~return 0^\nend\nnothing chief():\nprintn(f(1))\nend", "int v$ = n * $\n", " + v$"),
    ];
    for (extension, (frame, definition, term)) in each(shapes) {
        let defined = spread((frame, definition), 1_000).replace('^', "~");
        for flags in ["", "--unoptimised"] {
            let text = spread((&defined, term), 1_000);
            prints(extension, &text, flags, "500500\n");
        }
    }
}

#[test]
fn a_source_has_a_largest_size() {
    let largest = format!("print 1\n#{}", "x".repeat(MAX_SOURCE_BYTES - 9));
    prints("nibla", &largest, "", "1\n");
    let folder = Scratch::new().with("big.nibla", largest + "x");
    for command in ["run", "check"] {
        let run = folder.quintet(&format!("{command} big.nibla"));
        assert_eq!(run.status, Some(2));
        assert!(run.errors.starts_with("error[SourceLimit]"), "{run:?}");
    }
}
