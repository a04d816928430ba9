use super::*;

fn mixed() -> Vec<CaseResult> {
    Folder::new(&[
        ("a#<.p", "print <&\"\u{1}"),
        ("a#<.out", ""),
        ("b.l", "print 1"),
        ("b.out", ""),
        ("b.known-failure", "not yet"),
        ("greet/task.txt", "task: t\ncannot loud: shy"),
        ("greet/plain.p", "print a"),
        ("greet/expected.values", "a"),
    ])
    .run()
}

#[test]
fn text_has_the_failures_the_grid_and_a_summary() {
    let expected = r#"FAIL a#<.p
    the output differs (- expected, + printed)
    @@ line 1 @@
    +<&"\u{1}
known failure b.l
    not yet

task   plain  loud
greet  ok     -
- greet in loud: shy

dialect  passed  failed  known to fail  skipped
plain         1       1              0        0
loud          0       0              1        1

1 passed, 1 failed, 1 known to fail, 1 skipped
"#;
    assert_eq!(
        Report {
            dialects: &dialects(),
            problems: &[],
            results: &mixed()
        }
        .text(),
        expected
    );
}

#[test]
fn machine_formats_keep_text_as_text() {
    let report = Report {
        dialects: &dialects(),
        problems: &[],
        results: &mixed(),
    };
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["success"], false);
    assert_eq!(json["dialects"]["loud"]["known_failures"], 1);
    assert_eq!(json["cases"][0]["name"], "a#<.p");
    assert_eq!(json["cases"][2]["values"][0], "a");

    let junit = report.junit();
    assert!(
        junit.contains(r#"tests="4" failures="1" errors="0" skipped="2""#),
        "{junit}"
    );
    assert!(
        junit.contains(r#"<testcase name="a#&lt;.p" classname="plain""#),
        "{junit}"
    );
    assert!(
        junit.contains(r"+&lt;&amp;&quot;\u{1}</failure>"),
        "{junit}"
    );

    let tap = report.tap();
    assert!(
        tap.starts_with("TAP version 13\n1..4\nnot ok 1 - a\\#<.p\n  ---\n  message: \""),
        "{tap}"
    );
    let rest =
        "not ok 2 - b.l # TODO not yet\nok 3 - greet/plain.p\nok 4 - greet/loud.l # SKIP shy\n";
    assert!(tap.ends_with(rest), "{tap}");
}

#[test]
fn a_run_succeeds_only_if_it_judged_something_and_nothing_failed() {
    let results = mixed();
    let succeeded = |results| {
        Report {
            dialects: &dialects(),
            problems: &[],
            results,
        }
        .succeeded()
    };
    assert!(succeeded(&results[1..]));
    assert!(!succeeded(&results) && !succeeded(&results[3..]) && !succeeded(&[]));
}

#[test]
fn the_matrix_shows_what_ran_rather_than_what_was_expected() {
    let results = Folder::new(&[
        ("ask/probe.txt", "question: Why?"),
        ("ask/plain.p", "print 1\nfail X"),
        ("ask/plain.values", "1"),
        ("ask/plain.err", "X"),
        ("ask/loud.l", "print 2"),
        ("ask/loud.values", "3"),
    ])
    .run();
    let report = Report {
        dialects: &dialects(),
        problems: &[],
        results: &results,
    };
    assert!(
        report
            .matrix(None)
            .starts_with("probe  plain  loud\nask    1; X   2 (FAIL)\n")
    );
    assert!(
        report
            .matrix(Some(20))
            .starts_with("ask: Why?\n  plain  1; X\n  loud   2 (FAIL)\n")
    );
}

#[test]
fn the_matrix_shows_text_where_a_probe_expects_text() {
    let results = Folder::new(&[
        ("ask/probe.txt", "question: Why?"),
        ("ask/plain.p", ""),
        ("ask/plain.out", ""),
        ("ask/loud.l", "print a"),
        ("ask/loud.out", "A\n"),
    ])
    .run();
    let matrix = Report {
        dialects: &dialects(),
        problems: &[],
        results: &results,
    }
    .matrix(None);
    assert!(matrix.contains("ask    (no output)  A\\n\n"), "{matrix}");
}

#[test]
fn problems_are_in_every_format() {
    let folder = Folder::new(&[
        ("a.p", ""),
        ("a.out", ""),
        ("lost.out", ""),
        ("t/task.txt", "task: t\nprose"),
    ]);
    let report = Report {
        dialects: &dialects(),
        results: &folder.run(),
        problems: &folder.found().problems,
    };
    let (fault, warning) = (
        "t/task.txt:2: expected `key: value`",
        "no program is checked against this expectation",
    );
    let text = report.text();
    assert!(
        text.starts_with(&format!(
            "FAIL t/task.txt\n    {fault}\nwarning lost.out\n    {warning}\n"
        )),
        "{text}"
    );
    assert!(
        text.ends_with("1 passed, 1 failed, 1 warning\n") && !report.succeeded(),
        "{text}"
    );
    assert_eq!(
        report.tap(),
        format!(
            "TAP version 13\n1..2\nok 1 - a.p\nnot ok 2 - t/task.txt\n  ---\n  message: \"{fault}\"\n  ...\n\
             # warning lost.out: {warning}\n"
        )
    );
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["summary"]["failed"], 1);
    assert_eq!(json["cases"][1]["message"], fault);
    assert_eq!(json["warnings"][0]["name"], "lost.out");
    let junit = report.junit();
    for part in [
        r#"<testsuites name="quintet" tests="2" failures="1""#,
        r#"<testcase name="t/task.txt" classname="folders""#,
        "<system-err>warning lost.out: no program",
    ] {
        assert!(junit.contains(part), "{junit}");
    }
    assert!(
        Report {
            problems: &report.problems[..1],
            ..report
        }
        .succeeded()
    );
}

#[test]
fn no_format_holds_a_character_that_splits_a_line_or_steers_a_terminal() {
    let odd = "x\u{2028}\u{2029}\u{85}\u{9b}\u{7f}\u{202e}\u{ffff}\u{e0041}x";
    let print = format!("print {odd}");
    let folder = Folder::new(&[
        (&format!("{odd}.p"), &print),
        (&format!("{odd}.out"), ""),
        (&format!("lost{odd}.out"), ""),
        ("known.p", &print),
        ("known.out", ""),
        ("known.known-failure", odd),
        (
            &format!("{odd}/probe.txt"),
            &format!("question: {odd}\ncannot loud: {}", odd.repeat(9000)),
        ),
        (&format!("{odd}/plain.p"), &print),
    ]);
    let report = Report {
        dialects: &dialects(),
        results: &folder.run(),
        problems: &folder.found().problems,
    };
    let matrices = [None, Some(10)].map(|width| report.matrix(width));
    for text in [report.text(), report.tap(), report.junit(), report.json()]
        .iter()
        .chain(&matrices)
    {
        let is_plain = |character| matches!(character, '\n' | ' '..='~' | '…');
        assert!(text.chars().all(is_plain), "{text:?}");
    }
    let json: serde_json::Value = serde_json::from_str(&report.json()).unwrap();
    assert_eq!(json["cases"][1]["name"], format!("{odd}.p"));
}
