//! No student's work may go unmarked in silence, whatever the folders hold.

use super::*;

/// The cases' names, and then each problem.
fn listed(found: Found) -> Vec<String> {
    let problem = |problem: Problem| {
        format!(
            "{:?} {}: {}",
            problem.severity, problem.name, problem.message
        )
    };
    let names = found.cases.into_iter().map(|case| case.name);
    names
        .chain(found.problems.into_iter().map(problem))
        .collect()
}

fn class(more: &[(&str, &str)]) -> Folder {
    let files = [
        ("anna/a.p", ""),
        ("anna/a.out", ""),
        ("bo/a.p", ""),
        ("bo/a.out", ""),
    ];
    Folder::new(&[&files, more].concat())
}

#[test]
fn names_may_be_in_capitals_decomposed_or_behind_txt() {
    for (program, output, input) in [
        ("a.P", "a.out", "a.in"),
        ("a.p.txt", "a.out", "a.in"),
        ("a.b.P.TXT", "a.b.OUT", "a.b.In"),
        ("a.p", "a.out.txt", "a.in.txt"),
        ("A.p", "a.out", "a.in"),
        ("a\u{30a}.p", "å.out", "Å.in"),
    ] {
        let folder = Folder::new(&[(program, "input"), (output, "1\n"), (input, "1")]);
        assert_eq!(listed(folder.found()), [program]);
        assert_eq!(verdicts(folder.run()), [Verdict::Passed], "{program}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_exact_name_wins() {
    let files = [
        ("a.p", ""),
        ("A.p", ""),
        ("a.out", ""),
        ("a.OUT", "x"),
        ("a.out.txt", "x"),
    ];
    assert_eq!(verdict(&files), Verdict::Passed);
    assert_eq!(Folder::new(&files).found().problems.len(), 2);
}

#[test]
fn an_expectation_that_matches_no_program_is_named() {
    let folder = Folder::new(&[
        ("bo/a (1).p", ""),
        ("bo/a.out", ""),
        ("cy/a.values", ""),
        ("cy/a.in", ""),
    ]);
    let warning = "no program is checked against this expectation";
    assert_eq!(
        listed(folder.found()),
        [
            format!("Warning bo/a.out: {warning}; was it meant for a (1).p?"),
            format!("Warning cy/a.values: {warning}")
        ]
    );
}

#[test]
fn problems_follow_the_filter_and_are_in_one_shard_each() {
    let folder = Folder::new(&[("anna/a.out", ""), ("bo/a.out", "")]);
    for (names, shard) in [(vec!["bo/".into()], "1/1"), (vec![], "2/2")] {
        let selection = Selection {
            names,
            shard: shard.parse().ok(),
            ..Selection::default()
        };
        let [problem] = selection.apply(folder.found()).problems.try_into().unwrap();
        assert_eq!(problem.name, "bo/a.out");
    }
}

#[test]
fn notes_that_look_like_a_task_hide_nothing() {
    for notes in ["task: print it", "task: print it\nWe did this on Monday."] {
        let listed = listed(class(&[("bo/task.txt", notes)]).found());
        assert_eq!(listed[..2], ["anna/a.p", "bo/a.p"]);
        assert!(listed.len() == 3 && listed[2].starts_with("Warning bo/task.txt: ignored"));
    }
    assert_eq!(
        listed(class(&[("bo/task.txt/notes", "")]).found()),
        ["anna/a.p", "bo/a.p"]
    );
}

#[test]
fn a_task_hides_no_case_in_or_below_its_folder() {
    let folder = class(&[
        ("task.txt", "task: t"),
        ("PLAIN.P", ""),
        ("b.p", ""),
        ("b.out", ""),
        ("helper.p", ""),
    ]);
    let found = folder.find(&[""], Unrecorded::Adopt, Links::Anywhere);
    assert_eq!(
        listed(found),
        ["anna/a.p", "b.p", "bo/a.p", "PLAIN.P", "loud.l"]
    );
}

#[test]
fn a_faulty_description_is_located_and_fails_alone() {
    let listed = listed(class(&[("ask/probe.txt", "question: q\naxes: x")]).found());
    assert_eq!(listed[..2], ["anna/a.p", "bo/a.p"]);
    assert!(listed[2].starts_with("Failure ask/probe.txt: ask/probe.txt:2: unknown key `axes`"));
}

#[cfg(unix)]
#[test]
fn an_unreadable_folder_fails_alone() {
    use std::os::unix::fs::PermissionsExt;
    let folder = class(&[("bo/locked/a.p", "")]);
    let locked = folder.0.path().join("bo/locked");
    let set_mode = |mode| fs::set_permissions(&locked, fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0);
    let (found, results) = (folder.found(), folder.run());
    // The superuser can read it all the same.
    let is_locked = locked.read_dir().is_err();
    set_mode(0o700);
    assert_eq!(verdicts(results), vec![Verdict::Passed; 2]);
    let failure = "Failure bo/locked: cannot search this folder";
    assert_eq!(
        listed(found).iter().any(|line| line.starts_with(failure)),
        is_locked
    );
}

#[cfg(unix)]
#[test]
fn a_link_cannot_take_the_place_of_a_classmate() {
    let folder = class(&[])
        .with_link("anna/copy", "../bo")
        .with_link("aaron", "bo");
    for paths in [
        &[""][..],
        &["aaron/", "anna/", "bo/"],
        &["aaron/a.p", "anna", "bo/a.p"],
    ] {
        for links in [Links::Anywhere, Links::WithinFolder] {
            let listed = listed(folder.find(paths, Unrecorded::Ignore, links));
            assert_eq!(listed[..2], ["anna/a.p", "bo/a.p"], "{paths:?}");
            assert!(listed[2].starts_with("Warning aaron"), "{listed:?}");
        }
    }
}

#[cfg(unix)]
#[test]
fn links_that_loop_or_dangle_are_named_and_passed_over() {
    let links = [
        ("bo/gone", "absent"),
        ("bo/here", "."),
        ("bo/self", "self"),
        ("bo/up", ".."),
    ];
    let folder = links.iter().fold(class(&[]), |folder, (link, target)| {
        folder.with_link(link, target)
    });
    let found = folder.find(&["bo"], Unrecorded::Ignore, Links::Anywhere);
    let warned: Vec<_> = found.problems.iter().map(|problem| &problem.name).collect();
    assert_eq!(warned, links.map(|(link, _)| link));
    assert_eq!(found.cases.len(), 1);
}

#[cfg(unix)]
#[test]
fn the_sandbox_searches_a_folder_outside_only_if_it_is_named() {
    let folder = class(&[]).with_link("anna/more", "../bo");
    let find = |path, links| listed(folder.find(&[path], Unrecorded::Ignore, links));
    assert_eq!(find("anna", Links::Anywhere), ["anna/a.p", "anna/more/a.p"]);
    assert!(find("anna", Links::WithinFolder)[1].starts_with("Warning anna/more: not searched"));
    assert_eq!(find("anna/more", Links::WithinFolder), ["anna/more/a.p"]);
}

#[cfg(target_os = "linux")]
#[test]
fn names_that_are_not_utf_8_stay_apart() {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;
    let names = [&b"\xe4.p"[..], b"\xe4.out", b"\xe5.p", b"\xe5.out"].map(OsStr::from_bytes);
    let folder = names
        .iter()
        .fold(Folder::new(&[]), |folder, name| folder.with(name, ""));
    assert_eq!(listed(folder.found()), [r"\xe4.p", r"\xe5.p"]);
    assert_eq!(verdicts(folder.run()), vec![Verdict::Passed; 2]);
}
