use super::*;

fn verdict(files: &[(&str, &str)]) -> Verdict {
    let [verdict] = verdicts(Folder::new(files).run()).try_into().unwrap();
    verdict
}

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
        .cases(Unrecorded::Ignore)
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
        discover(&paths, &dialects(), Unrecorded::Ignore).map(|cases| cases.len())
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
        let cases = selection.apply(folder.cases(Unrecorded::Ignore));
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
fn expectations_may_have_crlf_and_a_byte_order_mark() {
    let files = [
        ("a.p", "print å\nfail X"),
        ("a.out", "\u{feff}å\r\n"),
        ("a.err", "\u{feff}X:2\r\n"),
    ];
    let folder = Folder::new(&files);
    assert_eq!(verdicts(folder.run()), [Verdict::Passed]);
    fs::write(folder.0.path().join("a.out"), b"\xff\xfe\xe5\0\r\0\n\0").unwrap();
    assert_eq!(verdicts(folder.run()), [Verdict::Passed]);
}

#[test]
fn a_diff_spells_out_what_cannot_be_seen() {
    assert_eq!(
        verdict(&[
            ("a.p", "print 1\nprint 2 \nprint \u{1b}3"),
            ("a.out", "1\n2\n3")
        ]),
        failed(
            "the output differs (- expected, + printed)\n@@ line 1 @@\n 1\n-2\n-3 (no line end)\n\
             +2 (space at the end)\n+\\u{1b}3"
        )
    );
}

#[test]
fn a_long_diff_starts_at_the_difference_and_is_cut() {
    let (program, expected) = ("print 1\n".repeat(2000), "1\n".repeat(1000));
    let Verdict::Failed(fault) = verdict(&[("a.p", &program), ("a.out", &expected)]) else {
        panic!()
    };
    assert!(
        fault.contains("@@ line 999 @@") && fault.ends_with('…'),
        "{fault}"
    );
    assert_eq!(fault.lines().count(), 41);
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
fn a_case_changes_neither_its_folder_nor_what_the_next_one_sees() {
    for vandal in ["write data/old", "delete data/old", "write fresh"] {
        let folder = Folder::new(&[
            ("data/old", "old"),
            ("a.p", vandal),
            ("a.out", ""),
            ("b.p", "read data/old\nread fresh"),
            ("b.out", "old\nabsent\n"),
        ]);
        assert_eq!(
            verdicts(folder.run()),
            [Verdict::Passed, Verdict::Passed],
            "{vandal}"
        );
        assert_eq!(
            (folder.read("data/old"), folder.read("fresh")),
            (Some("old".into()), None)
        );
    }
}

#[cfg(unix)]
#[test]
fn a_case_cannot_write_through_a_link() {
    let folder = Folder::new(&[("old", "old"), ("a.p", "write link"), ("a.out", "")]);
    for (target, link) in [("old", "link"), (".", "loop"), ("absent", "dangling")] {
        std::os::unix::fs::symlink(folder.0.path().join(target), folder.0.path().join(link))
            .unwrap();
    }
    assert_eq!(verdicts(folder.run()), [Verdict::Passed]);
    assert_eq!(folder.read("old").unwrap(), "old");
}

#[test]
fn an_untouched_copy_is_used_again_and_deleted_at_the_end() {
    let folder = Folder::new(&[("a.p", "folder"), ("b.p", "folder")]);
    folder.run_with(
        Fake,
        Settings {
            bless: true,
            jobs: NonZeroUsize::MIN,
            ..Settings::default()
        },
    );
    let copy = folder.read("a.out").unwrap();
    assert_eq!(folder.read("b.out").unwrap(), copy);
    assert!(!fs::exists(copy.trim()).unwrap());
}

#[test]
fn a_folder_too_big_to_copy_is_refused() {
    let folder = Folder::new(&[("a.p", ""), ("a.out", "")]);
    fs::File::create(folder.0.path().join("film"))
        .unwrap()
        .set_len(257 << 20)
        .unwrap();
    assert!(folder.run()[0].fault().unwrap().contains("too big to copy"));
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
        let cases = discover(&[folder.0.path().into()], &dialects, Unrecorded::Ignore);
        cases.unwrap().len()
    };
    assert_eq!((count(&[]), count(&[("loud.l", "print a")])), (1, 2));
}

#[test]
fn a_faulty_description_is_located() {
    let folder = Folder::new(&[("probe.txt", "question: q\naxes: x")]);
    let error = discover(&[folder.0.path().into()], &dialects(), Unrecorded::Ignore).unwrap_err();
    assert!(
        error
            .to_string()
            .contains("probe.txt:2: unknown key `axes`"),
        "{error}"
    );
}
