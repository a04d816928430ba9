//! The choices that no dialect has. Each works under every syntax, and in the teaching commands.

use crate::explain::on_program;
use crate::scratch::{Scratch, each, fails, prints, run, whole};

/// The programs are in the order Nial, Dixty, Nibla, Dopo, Vanilla. With the exchange each prints
/// the words of `expected`, and without it something else.
#[track_caller]
fn each_prints(exchange: &str, programs: [&str; 5], expected: &str) {
    let flags = format!("--with {exchange}");
    for (extension, text) in each(programs) {
        let output = expected.replace(' ', "\n") + "\n";
        prints(extension, text, &flags, &output);
        prints(
            extension,
            text,
            &format!("{flags} --engine reference"),
            &output,
        );
        assert_ne!(run(extension, text, "").output, output, "{text}");
        let name = format!("main.{extension}");
        let folder = Scratch::new().with(&name, whole(extension, text));
        let trace = folder.quintet(&format!("trace {name} {flags}"));
        assert_eq!((trace.status, &*trace.errors), (Some(0), ""), "{text}");
        let refusal = folder.quintet(&format!("translate {name} --to nibla {flags}"));
        assert!(
            refusal.status != Some(0) && refusal.errors.contains(exchange),
            "{refusal:?}"
        );
    }
}

#[test]
fn a_quotient_is_rounded_and_halves_away_from_zero() {
    let programs = [
        "display 7 / 2\ndisplay -7 / 2\ndisplay 7 / 3",
        "print(7 / 2); print(-7 / 2); print(7 / 3);",
        "print 7 / 2, print (0 - 7) / 2, print 7 / 3",
        "((7, 2)/)p ((-7, 2)/)p ((7, 3)/)p",
        "printn(7 / 2)\nprintn(-7 / 2)\nprintn(7 / 3)",
    ];
    each_prints("division=round", programs, "4 -4 2");
}

#[test]
fn only_a_boolean_is_a_condition() {
    let programs = [
        "if True then display 1 stop\nif 1 then display 2 stop",
        "if (True) { print(1); }\nif (1) { print(2); }",
        "if (1 == 1) print 1 endif",
        "T ? { (1)p }\n1 ? { (2)p }",
        "if true:\nprintn(1)\nendif\nif 1:\nprintn(2)\nendif",
    ];
    let flags = "--with truth=booleans-only";
    for (extension, text) in each(programs) {
        match extension {
            // Its grammar allows only a comparison as a condition.
            "nibla" => prints(extension, text, flags, "1\n"),
            _ => assert_eq!(fails(extension, text, flags, "TypeError").output, "1\n"),
        }
    }
}

#[test]
fn a_closure_sees_the_scope_in_which_it_was_written() {
    let programs = [
        "define function adder(n)\nreturn |x| x + n |\nstop\nadd = call adder(3)\nn = 50\ndisplay call add(4)",
        "fun outer(n) { fun inner(x) { return x + n; } return inner(4); }\nn = 50; print(outer(3));",
        "fun adder(n) fun plus(x) return x + n endfun, return plus endfun\nf = call adder(3)\nn = 50\nprint call f(4)",
        "(n)@outer { (x)@inner { (x, n)+ <- } (n)@hide { (4)inner <- } (50)hide <- }\n((3)outer)p",
        "lambda adder(int n):\nreturn [](int x): x + n end\nend\nnothing chief():\nlambda add = adder(3)\nprintn(add(4))\nend",
    ];
    each_prints("scope=closures", programs, "7");
}

#[test]
fn two_closures_of_one_call_share_its_variables() {
    let text = "fun counter n = 0, fun up n = n + 1, return n endfun, fun peek return n endfun,\n\
                return [up, peek] endfun\n\
                a = call counter, b = call counter, up = a[0], peek = a[1], other = b[1]\n\
                call up, call up, print (call peek, call other)";
    prints("nibla", text, "--with scope=closures", "2\n0\n");
}

#[test]
fn a_shallow_copy_is_a_new_list_of_the_same_elements() {
    let assigned = [
        "a = [1, [2]]\nb = a\nb[1] = 8\nb[2][1] = 9\ndisplay a[1]\ndisplay a[2][1]",
        "a = [[1], [2]]; b = a; b[0] = [8]; b[1][0] = 9; print(a[0][0]); print(a[1][0]);",
        "a = [1, [2]], b = a, b[0] = 8, b[1][0] = 9, print (a[0], a[1][0])",
        "([1, [2]], a)@ (a, b)@ (8, [0]b)@ (9, [0][1]b)@ ([0]a)p ([0][1]a)p",
        "list<list<int>> a = [[1], [2]]\nlist<list<int>> b = a\nb[0] = [8]\nb[1][0] = 9\nprintn(a[0][0])\nprintn(a[1][0])",
    ];
    each_prints("assignment=shallow-copy", assigned, "1 9");
    let passed = [
        "define function f(b)\nb[1] = 8\nb[2][1] = 9\nstop\na = [1, [2]]\ncall f(a)\ndisplay a[1]\ndisplay a[2][1]",
        "fun f(b) { b[0] = [8]; b[1][0] = 9; } a = [[1], [2]]; f(a); print(a[0][0]); print(a[1][0]);",
        "fun f(b) b[0] = 8, b[1][0] = 9 endfun, a = [1, [2]], call f(a), print (a[0], a[1][0])",
        "(b)@f { (8, [0]b)@ (9, [0][1]b)@ } ([1, [2]], a)@ (a)f ([0]a)p ([0][1]a)p",
        "nothing f(list<list<int>> b):\nb[0] = [8]\nb[1][0] = 9\nend\nnothing chief():\nlist<list<int>> a = [[1], [2]]\nf(a)\nprintn(a[0][0])\nprintn(a[1][0])\nend",
    ];
    each_prints("arguments=shallow-copy", passed, "1 9");
    let stored = [
        "a = [1, [2]]\nc = [0]\nc[1] = a\nc[1][1] = 8\nc[1][2][1] = 9\ndisplay a[1]\ndisplay a[2][1]",
        "a = [[1], [2]]; c = [a]; c[0] = a; c[0][0] = [8]; c[0][1][0] = 9; print(a[0][0]); print(a[1][0]);",
        "a = [1, [2]], c = [0], c[0] = a, c[0][0] = 8, c[0][1][0] = 9, print (a[0], a[1][0])",
        "([1, [2]], a)@ ([0, 0], c)@ (a, [0]c)@ (8, [0][0]c)@ (9, [0][1][0]c)@ ([0]a)p ([0][1]a)p",
        "list<list<int>> a = [[1], [2]]\nlist<list<list<int>>> c = [a]\nc[0] = a\nc[0][0] = [8]\nc[0][1][0] = 9\nprintn(a[0][0])\nprintn(a[1][0])",
    ];
    each_prints("storing=shallow-copy", stored, "1 9");
}

#[test]
fn swap_works_by_reference() {
    let programs = [
        "define function swap(x, y)\nt = x\nx = y\ny = t\nstop\na = 1\nb = 2\ncall swap(a, b)\ndisplay a\ndisplay b",
        "fun swap(x, y) { t = x; x = y; y = t; } a = 1; b = 2; swap(a, b); print(a); print(b);",
        "fun swap(x, y) t = x, x = y, y = t endfun, a = 1, b = 2, call swap(a, b), print (a, b)",
        "(x, y)@swap { (x, t)@ (y, x)@ (t, y)@ } (1, a)@ (2, b)@ (a, b)swap (a)p (b)p",
        "nothing swap(int x, int y):\nint t = x\nx = y\ny = t\nend\nnothing chief():\nint a = 1\nint b = 2\nswap(a, b)\nprintn(a)\nprintn(b)\nend",
    ];
    each_prints("arguments=reference", programs, "2 1");
}

#[test]
fn an_argument_by_name_is_evaluated_at_each_use_and_never_if_unused() {
    let programs = [
        "define function say(n)\ndisplay n\nreturn n\nstop\ndefine function twice(x, unused) return x + x stop\ndisplay call twice(call say(3), 1 / 0)",
        "fun say(n) { print(n); return n; } fun twice(x, unused) { return x + x; } print(twice(say(3), 1 / 0));",
        "fun say(n) print n, return n endfun, fun twice(x, unused) return x + x endfun, print call twice(call say(3), 1 / 0)",
        "(n)@say { (n)p n <- } (x, unused)@twice { (x, x)+ <- } (((3)say, (1, 0)/)twice)p",
        "int say(int n):\nprintn(n)\nreturn n\nend\nint twice(int x, int unused):\nreturn x + x\nend\nnothing chief():\nprintn(twice(say(3), 1 / 0))\nend",
    ];
    each_prints("arguments=by-name", programs, "3 3 6");
}

#[test]
fn jensens_device_sums_an_expression() {
    let text = "fun sum(k, last, term) { total = 0; k = 1; while (k <= last) { total = total + term; k = k + 1; } return total; }\n\
                i = 0; print(sum(i, 3, i * i));";
    prints("dx", text, "--with arguments=by-name", "14\n");
}

#[test]
fn explain_tries_them_only_when_asked() {
    let explain =
        |options: &[&str]| on_program("explain", &[("a.dx", "print(7 / 2);")], options, "").output;
    assert!(!explain(&[]).contains("round"));
    assert!(explain(&["--all-choices"]).contains("round"));
}

#[test]
fn explain_blames_the_name_that_only_a_closure_finds() {
    let text = "fun adder(n)\nfun plus(x)\nreturn x + n\nendfun,\nreturn plus\nendfun\nf = call adder(3)\nprint call f(4)";
    let report = on_program("explain", &[("a.nibla", text)], &["--all-choices"], "").output;
    assert!(report.contains("line 3, `n`"), "{report}");
}
