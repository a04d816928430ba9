//! What a failed case shows of its output.

use super::*;

/// Without the heading.
fn diff(expected: &str, printed: &str) -> String {
    let program: String = printed
        .lines()
        .map(|line| format!("print {line}\n"))
        .collect();
    let Verdict::Failed(fault) = verdict(&[("a.p", &program), ("a.out", expected)]) else {
        panic!("it passed")
    };
    let heading = "the output differs (- expected, + printed)\n";
    fault.strip_prefix(heading).unwrap().to_owned()
}

fn numbers(range: std::ops::Range<u32>) -> String {
    range.map(|number| format!("{number}\n")).collect()
}

#[test]
fn spaces_and_line_ends_are_put_into_words() {
    assert_eq!(
        diff("1\n2\n3", "1\n2 \n3"),
        "@@ line 1 @@\n 1\n-2\n-3 (no line end)\n+2 (space at the end)\n+3"
    );
}

#[test]
fn characters_that_look_alike_are_spelled_out() {
    for (expected, printed, shown, note) in [
        (
            "4 2",
            "4\u{a0}2",
            r"4\u{a0}2",
            "2: expected ' ' (U+0020), printed U+00A0",
        ),
        (
            "42",
            "42\u{200b}",
            r"42\u{200b}",
            "3: expected the end of the line, printed U+200B",
        ),
        (
            "42",
            "\u{202e}42",
            r"\u{202e}42",
            "1: expected '4' (U+0034), printed U+202E",
        ),
        (
            "42",
            "4\u{3164}2",
            r"4\u{3164}2",
            "2: expected '2' (U+0032), printed U+3164",
        ),
        (
            "på",
            "pa\u{30a}",
            r"pa\u{30a}",
            "2: expected 'å' (U+00E5), printed 'a' (U+0061)",
        ),
        (
            "cat",
            "c\u{430}t",
            "c\u{430}t",
            "2: expected 'a' (U+0061), printed 'а' (U+0430)",
        ),
        (
            r"a\tb",
            "a\tb",
            r"a\tb",
            r"2: expected '\' (U+005C), printed U+0009",
        ),
    ] {
        let whole = format!("@@ line 1 @@\n-{expected}\n+{shown}\n? column {note}");
        assert_eq!(diff(&format!("{expected}\n"), printed), whole);
    }
}

#[test]
fn a_long_line_is_shown_where_it_differs() {
    let (start, end) = ("å".repeat(5000), "z".repeat(5000));
    let shown = diff(
        &format!("{start}7{end}\n"),
        &format!("extra\n{start}8{end}"),
    );
    let (start, end) = ("å".repeat(20), "z".repeat(259));
    let note = "? column 5001: expected '7' (U+0037), printed '8' (U+0038)";
    assert!(
        shown.contains(&format!("\n-…{start}7{end}…\n+extra\n")),
        "{shown}"
    );
    assert!(
        shown.ends_with(&format!("\n+…{start}8{end}…\n{note}")),
        "{shown}"
    );
}

#[test]
fn a_long_change_shows_some_of_both_sides() {
    let shown = diff(&numbers(0..1000), &numbers(9000..9700));
    assert!(shown.contains("-7\n… 992 more lines\n+9000\n"), "{shown}");
    assert!(shown.ends_with("+9007\n… 692 more lines"), "{shown}");
}

#[test]
fn changes_far_apart_each_have_their_line_number() {
    let printed = numbers(1..3) + &numbers(4..5000) + "x\n";
    assert_eq!(
        diff(&numbers(1..5001), &printed),
        "@@ line 1 @@\n 1\n 2\n-3\n 4\n 5\n@@ line 4998 @@\n 4998\n 4999\n-5000\n+x"
    );
}

#[test]
fn many_changes_are_cut_short() {
    let shown = diff(&numbers(0..1000), &numbers(0..1000).replace('5', "x"));
    assert!(
        shown.ends_with("… and more differences") && shown.lines().count() < 40,
        "{shown}"
    );
}

#[test]
fn a_timed_out_case_shows_how_far_it_got() {
    let with = |program: &str| {
        verdict(&[
            ("a.p", &format!("{program}hang at line 3")),
            ("a.out", &"1\n".repeat(20)),
        ])
    };
    let start = "timed out after 20 s\nat line 3\nthe output so far\n";
    let five = " 1\n 1\n 1\n 1\n 1";
    assert_eq!(
        with(&"print 1\n".repeat(12)),
        failed(&format!("{start}{five}\n… 2 more lines\n{five}"))
    );
    let Verdict::Failed(fault) = with("print 2\n") else {
        panic!()
    };
    assert!(
        fault.starts_with(&format!("{start} 2\nthe output differs")),
        "{fault}"
    );
}
