use super::*;

#[test]
fn only_programs_with_an_expectation_are_cases() {
    let folder = Folder::new(&[
        ("b.p", ""),
        ("b.out", ""),
        ("a/c.l", ""),
        ("a/c.err", "X"),
        ("helper.p", ""),
        (".hidden/d.p", ""),
        (".hidden/d.out", ""),
        ("task.txt", "Write a program."),
    ]);
    let names: Vec<_> = folder
        .found()
        .cases
        .into_iter()
        .map(|case| case.name)
        .collect();
    assert_eq!(names, ["a/c.l", "b.p"]);
}

#[test]
fn a_case_named_twice_runs_once_and_a_bad_path_is_an_error() {
    let folder = Folder::new(&[("a.p", ""), ("a.out", "")]);
    let find = |names: &[&str]| {
        let paths: Vec<_> = names
            .iter()
            .map(|name| folder.0.path().join(name))
            .collect();
        discover(&paths, &dialects(), Unrecorded::Ignore, Links::Anywhere)
            .map(|found| found.cases.len())
    };
    assert_eq!(find(&[".", "a.p"]).unwrap(), 1);
    assert!(
        find(&["absent"])
            .unwrap_err()
            .to_string()
            .contains("absent")
    );
    assert!(
        find(&["a.out"])
            .unwrap_err()
            .to_string()
            .ends_with("a program (.p, .l)")
    );
}

#[test]
fn filters_and_shards_divide_the_cases() {
    let folder = Folder::new(&[
        ("a1.p", ""),
        ("a1.out", ""),
        ("a2.l", ""),
        ("a2.out", ""),
        ("b3.p", ""),
        ("b3.out", ""),
    ]);
    let names = |selection: Selection| {
        let cases = selection.apply(folder.found()).cases;
        cases.into_iter().map(|case| case.name).collect::<Vec<_>>()
    };
    let all = Selection::default;
    assert_eq!(
        names(Selection {
            names: vec!["a".into()],
            ..all()
        }),
        ["a1.p", "a2.l"]
    );
    assert_eq!(
        names(Selection {
            dialects: vec!["Loud".into()],
            ..all()
        }),
        ["a2.l"]
    );
    assert_eq!(
        names(Selection {
            shard: "1/2".parse().ok(),
            ..all()
        }),
        ["a1.p", "b3.p"]
    );
    assert_eq!(
        names(Selection {
            shard: "2/2".parse().ok(),
            ..all()
        }),
        ["a2.l"]
    );
    for bad in ["0/2", "3/2", "1/0", "1", "a/b"] {
        assert!(bad.parse::<Shard>().is_err(), "{bad}");
    }
}

#[test]
fn input_and_arguments_reach_the_program() {
    let files = [
        ("a.p", "input\narguments"),
        ("a.in", "typed"),
        ("a.args", "one two\r\n3\r\n"),
        ("a.out", "typed\none two|3\n"),
    ];
    assert_eq!(verdict(&files), Verdict::Passed);
}

#[test]
fn an_error_must_have_the_right_kind_and_line() {
    let with = |program, error| verdict(&[("a.p", program), ("a.err", error)]);
    assert_eq!(with("fail X", "X"), Verdict::Passed);
    assert_eq!(with("fail X", "X:1"), Verdict::Passed);
    assert_eq!(
        with("fail X", "X:2"),
        failed("expected error[X] on line 2, but got\nerror[X]")
    );
    assert_eq!(
        with("fail Y", "X"),
        failed("expected error[X], but got\nerror[Y]")
    );
    assert_eq!(
        with("", "X"),
        failed("expected error[X], but the program succeeded")
    );
    assert_eq!(
        with("fail X", ""),
        failed("expected success, but the program failed\nerror[X]")
    );
    assert_ne!(with("print 1\nfail X", "X"), Verdict::Passed);
    assert!(matches!(with("", "X:y"), Verdict::Failed(fault) if fault.contains("`Kind:LINE`")));
}

#[test]
fn a_hang_or_a_panic_fails_alone() {
    let folder = Folder::new(&[
        ("a.p", "hang"),
        ("a.out", ""),
        ("b.p", "crash"),
        ("b.out", ""),
        ("c.p", ""),
        ("c.out", ""),
    ]);
    let panicked = failed("the interpreter panicked: no command crash");
    assert_eq!(
        verdicts(folder.run()),
        [failed("timed out after 20 s"), panicked, Verdict::Passed]
    );
}

#[test]
fn a_known_failure_must_go_on_failing() {
    let with = |program| {
        verdict(&[
            ("a.p", program),
            ("a.out", ""),
            ("a.known-failure", "why\n"),
        ])
    };
    assert_eq!(with("print 1"), Verdict::KnownFailure("why".into()));
    assert_eq!(with(""), Verdict::UnexpectedPass("why".into()));
}

#[test]
fn a_task_compares_values_and_needs_every_dialect() {
    let task = |description, loud: &[(&str, &str)]| {
        let files = [
            ("task.txt", description),
            ("expected.values", "a\r\n"),
            ("plain.p", "print a"),
        ];
        verdicts(Folder::new(&[&files, loud].concat()).run()).remove(1)
    };
    assert_eq!(task("task: t", &[("loud.l", "print a")]), Verdict::Passed);
    assert_eq!(
        task("task: t", &[("loud.l", "print b")]),
        failed("the printed values differ (- expected, + printed)\n@@ line 1 @@\n-a\n+b")
    );
    assert_eq!(
        task("task: t\ncannot loud: shy", &[]),
        Verdict::Skipped("shy".into())
    );
    assert!(matches!(task("task: t", &[]), Verdict::Failed(_)));
    assert!(matches!(
        task("task: t\ncannot loud: x", &[("loud.l", "print a")]),
        Verdict::Failed(_)
    ));
}

#[test]
fn a_dialect_that_is_not_required_runs_only_the_programs_that_it_has() {
    let mut dialects = crate::dialects();
    dialects[1].is_required = false;
    let count = |files: &[(&str, &str)]| {
        let folder = Folder::new(&[&[("task.txt", "task: t")], files].concat());
        let found = discover(
            &[folder.0.path().into()],
            &dialects,
            Unrecorded::Ignore,
            Links::Anywhere,
        );
        found.unwrap().cases.len()
    };
    assert_eq!((count(&[]), count(&[("loud.l", "print a")])), (1, 2));
}
