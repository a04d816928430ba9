use super::*;

#[test]
fn blessing_records_new_and_changed_cases() {
    let folder = Folder::new(&[
        ("new.p", "print 1\nfail X"),
        ("quiet.p", ""),
        ("fixed.p", "print 2"),
        ("fixed.err", "X"),
        ("lineless.p", "fail Y"),
        ("lineless.err", "X"),
        ("same.p", "print 3"),
        ("same.out", "3\r\n"),
    ]);
    folder.bless();
    let files = [
        "new.out",
        "new.err",
        "quiet.out",
        "fixed.out",
        "lineless.err",
        "same.out",
    ];
    let texts = files.map(|name| folder.read(name).unwrap());
    assert_eq!(texts, ["1\n", "X:2\n", "", "2\n", "Y\n", "3\r\n"]);
    assert_eq!(folder.read("fixed.err"), None);
    assert_eq!(verdicts(folder.run()), vec![Verdict::Passed; 5]);
}

#[test]
fn support_files_hangs_and_known_failures_are_not_blessed() {
    let folder = Folder::new(&[
        ("main.p", "print \"parts/used.p\""),
        ("parts/used.p", ""),
        ("support_more.p", ""),
        ("endless.p", "hang"),
        ("known.p", "print 1"),
        ("known.out", "2\n"),
        ("known.known-failure", "x"),
    ]);
    let results = folder.bless();
    assert!(
        results[0]
            .fault()
            .unwrap()
            .ends_with("not blessed: the program did not finish")
    );
    assert_eq!(
        verdicts(results)[1..],
        [Verdict::KnownFailure("x".into()), Verdict::Blessed]
    );
    assert_eq!(
        (folder.read("endless.out"), folder.read("known.out")),
        (None, Some("2\n".into()))
    );
}

#[test]
fn a_task_is_blessed_only_if_its_programs_agree() {
    let task = |loud| {
        let folder = Folder::new(&[
            ("task.txt", "task: t"),
            ("plain.p", "print a"),
            ("loud.l", loud),
        ]);
        folder.bless();
        folder.read("expected.values")
    };
    assert_eq!(task("print a"), Some("a\n".into()));
    assert_eq!(task("print b"), None);
    assert_eq!(task("print a\nfail X"), None);
}

#[test]
fn a_probe_is_blessed_dialect_by_dialect() {
    let folder = Folder::new(&[
        ("probe.txt", "question: q"),
        ("plain.p", "print a"),
        ("loud.l", "fail X"),
    ]);
    folder.bless();
    assert_eq!(folder.read("plain.values").unwrap(), "a\n");
    assert_eq!(folder.read("loud.err").unwrap(), "X:1\n");
    assert_eq!(verdicts(folder.run()), vec![Verdict::Passed; 2]);
}

#[test]
fn only_another_program_in_the_same_folder_or_above_makes_a_support_file() {
    let folder = Folder::new(&[
        ("anna/main.p", "print \"main.p\" \"part.p\""),
        ("anna/part.p", ""),
        ("bo/part.p", ""),
        ("bo/deep/main.p", "print \"../part.p\""),
    ]);
    let names: Vec<_> = folder
        .bless()
        .into_iter()
        .map(|result| result.case.name)
        .collect();
    assert_eq!(names, ["anna/main.p", "bo/deep/main.p", "bo/part.p"]);
}

#[test]
fn blessing_writes_the_file_that_the_case_will_read() {
    let folder = Folder::new(&[("a.P.txt", "print 1"), ("b.p", "print 2"), ("B.OUT", "")]);
    folder.bless();
    assert_eq!(
        ["a.out", "B.OUT"].map(|name| folder.read(name).unwrap()),
        ["1\n", "2\n"]
    );
    assert_eq!(folder.found().problems, []);
}
