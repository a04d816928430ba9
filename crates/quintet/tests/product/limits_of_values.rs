//! Values that are very large, very deep, or at the edge of a machine word.

use crate::scratch::{each, fails, prints};

#[test]
fn what_is_too_large_is_refused_before_it_is_made() {
    let canvas = "c = create Canvas()\ncall c.set_dimensions(~, ~)\ndisplay 1";
    for (extension, text) in [
        ("nial", "x = 3 ^ ~\ndisplay 1"),
        ("nial", "x = call ~.factorial()\ndisplay 1"),
        ("nial", "x = \"ab\" * ~\ndisplay 1"),
        ("nial", "x = call \"a\".left_justify(~)\ndisplay 1"),
        ("nial", "x = call \"a\".right_justify(~)\ndisplay 1"),
        ("nial", canvas),
        ("nibla", "x = \"ab\" * ~\nprint 1"),
        ("nibla", "x = [1] * ~\nprint 1"),
        ("dopo", "((3,~)^,x)@ (1)p"),
        ("v", "int x = 3 ^ ~\nprintn(1)"),
        ("v", "string x = \"ab\" * ~\nprintn(1)"),
    ] {
        let flags = "--max-memory 64M";
        prints(extension, &text.replace('~', "1000"), flags, "1\n");
        for huge in ["1000000000000", "1000000000000000000000000000000"] {
            let run = fails(extension, &text.replace('~', huge), flags, "ValueError");
            assert!(run.errors.contains("too large to hold"), "{run:?}");
        }
    }
}

#[test]
fn an_integer_has_a_largest_size() {
    prints("nial", "x = 2 ^ 4000000\ndisplay 1", "", "1\n");
    fails("nial", "x = 2 ^ 4200000", "", "ValueError");
    fails("dx", "x = 2; while (True) { x = x * x; }", "", "ValueError");
}

#[test]
fn the_smallest_integer_is_divided_and_negated_exactly() {
    for (extension, text) in each([
        "x = -~ - 1\ndisplay x / -1\ndisplay -x\ndisplay x * -1\ndisplay x % -1",
        "x = -~ - 1; print(x / -1); print(-x); print(x * -1); print(x - x);",
        "x = 0 - ~ - 1, m = 0 - 1\nprint x / m\nprint 0 - x\nprint x * m\nprint x % m",
        "((-~,1)-,x)@ ((x,-1)/)p ((0,x)-)p ((x,-1)*)p ((x,-1)%)p",
        "int x = -~ - 1\nprintn(x / -1)\nprintn(x.absolute())\nprintn(x * -1)\nprintn(x % -1)",
    ]) {
        let output = "9223372036854775808\n".repeat(3) + "0\n";
        for flags in ["", "--unoptimised"] {
            let text = text.replace('~', &i64::MAX.to_string());
            prints(extension, &text, flags, &output);
        }
    }
}

/// More levels than the native stack has room for, at even a hundred bytes each.
const DEPTH: usize = 100_000;

/// Builds two lists, compares, copies and prints them, and collects them with more garbage.
#[test]
fn a_very_deep_list_is_an_ordinary_value() {
    let nested = format!("{}1{}\n", "[".repeat(DEPTH + 1), "]".repeat(DEPTH + 1));
    for (extension, text, output) in [
        (
            "nial",
            "a = [1]\ncount i from 1 to ~\na = [a]\nstop\nb = call a.copy()\n\
             display a == b\ndisplay b\na = 0\nb = 0\ncount i from 1 to ~\nb = [i]\nstop",
            // Nial's lists are never equal.
            format!("False\n{nested}"),
        ),
        (
            "dx",
            "a = [1]; i = 0; while (i < ~) { a = [a]; i++; }\n\
             b = []; b.append(a); print(b[0]); b.remove(a); print(b);",
            format!("{nested}[]\n"),
        ),
        (
            "nibla",
            "a = [1], b = [1]\nloop(i = 1 upto ~) a = [a], b = [b] endloop\n\
             if(a == b) print b endif",
            "1\n".to_owned(),
        ),
        (
            "dopo",
            "([1],a)@ ([1],b)@ (0,i)@ (i,~)<¤ { ([a],a)@ ([b],b)@ (1,i)+@ }\n\
             (b,c)@ ((a,c)=)p (c)p",
            format!("true\n{nested}"),
        ),
    ] {
        let text = text.replace('~', &DEPTH.to_string());
        prints(extension, &text, "", &output);
    }
}

#[test]
fn a_list_that_holds_itself_is_handled() {
    let nial = "a = [1]\na[1] = a\n";
    for action in ["display a", "call a.copy()"] {
        let text = format!("{nial}{action}");
        fails("nial", &text, "", "TooMuchRecursionError");
    }
    prints("dx", "a = [1]; a[0] = a; print(a);", "", "[[...]]\n");
    let nibla = "a = [1], a add a, b = [1], b add b\nif(a == b) print a endif";
    prints("nibla", nibla, "", "1\n[...]\n");
    prints("dopo", "([1],a)@ (a,[0]a)@ (a)p", "", "[[1]]\n");
}

#[test]
fn garbage_does_not_count_as_memory() {
    // Neither Dopo nor Vanilla can make a list hold itself.
    for (extension, text) in each([
        "count i from 1 to ~\na = [0]\na[1] = a\nstop\ndisplay 1",
        "i = 0; while (i < ~) { a = [0]; a[0] = a; i++; } print(1);",
        "loop(i = 1 upto ~) a = [0], a[0] = a endloop\nprint 1",
        "(0,i)@ (i,~)<¤ { ([i,i],a)@ (1,i)+@ } (1)p",
        "for int i = 0, i < ~, i += 1:\nlist<int> a = [i, i]\nendfor\nprintn(1)",
    ]) {
        let text = text.replace('~', "3000000");
        prints(extension, &text, "--max-memory 64M", "1\n");
    }
}

#[test]
fn recursion_goes_100_000_deep_and_has_a_limit() {
    #[rustfmt::skip]
    let programs = [
        ("define function f(n)\nif n == 0 then return 0 stop\nreturn 1 + call f(n - 1)\nstop\ndisplay call f(~)", "TooMuchRecursionError"),
        ("fun f(n) { if (n == 0) { return 0; } return 1 + f(n - 1); } print(f(~));", "RecursionLimitExceeded"),
        ("fun f(n) if(n == 0) return 0 endif, return 1 + call f(n - 1) endfun\nprint call f(~)", "RecursionLimit"),
        ("(n)@f { (n,0)=? { 0 <- } (1,((n,1)-)f)+ } ((~)f)p", "RecursionLimit"),
        ("int f(int n):\nif n == 0:\nreturn 0\nendif\nreturn 1 + f(n - 1)\nend\nnothing chief():\nprintn(f(~))\nend", "RecursionLimit"),
    ];
    for (extension, (text, kind)) in each(programs) {
        let flags = match extension {
            "dx" => "--recursion-limit 200000",
            _ => "",
        };
        prints(extension, &text.replace('~', "100000"), flags, "100000\n");
        fails(extension, &text.replace('~', "200001"), flags, kind);
    }
}
