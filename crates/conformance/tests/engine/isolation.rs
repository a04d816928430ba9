//! What a program can and cannot reach from its scratch copy.

use super::*;

fn sandboxed(folder: &Folder) -> Vec<CaseResult> {
    let settings = Settings {
        sandbox: true,
        ..Settings::default()
    };
    folder.run_with(Fake, settings)
}

/// Changes to a large folder are tracked in another way, so both sizes are tried.
#[test]
fn a_case_changes_neither_its_folder_nor_what_the_next_one_sees() {
    for padding in [0, 300] {
        for vandal in [
            "write data/old",
            "delete data/old",
            "write fresh",
            "rename data",
            "rename data/old",
        ] {
            let folder = Folder::new(&[
                ("data/old", "old"),
                ("a.p", vandal),
                ("a.out", ""),
                ("b.p", "read data/old\nread fresh\nread fresh/old"),
                ("b.out", "old\nabsent\nabsent\n"),
            ]);
            let folder = (0..padding).fold(folder, |folder, number| {
                folder.with(format!("{number}"), "")
            });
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
fn a_copy_is_used_again_and_deleted_at_the_end() {
    let folder = Folder::new(&[("a.p", "folder\nwrite a.p\nwrite fresh"), ("b.p", "folder")]);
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
fn the_sandbox_holds_data_but_no_expectation() {
    let keys = [
        "a.out",
        "b.values",
        "b.ERR",
        "c.out.txt",
        "task/expected.values",
        ".old/a.out",
    ];
    let program: String = keys.map(|key| format!("read {key}\n")).concat() + "read data.txt";
    let expected = "absent\n".repeat(keys.len()) + "data\n";
    let files = [
        ("a.p", &*program),
        ("a.out", &expected),
        ("data.txt", "data"),
    ];
    let folder = Folder::new(&[&keys.map(|key| (key, "key"))[..], &files].concat());
    assert_eq!(verdicts(sandboxed(&folder)), [Verdict::Passed]);
}

#[test]
fn without_the_sandbox_one_case_may_read_what_another_must_print() {
    let files = [("a.p", "read b.out"), ("a.out", "1\n"), ("b.out", "1")];
    assert_eq!(verdict(&files), Verdict::Passed);
}

#[cfg(unix)]
#[test]
fn no_other_name_leads_to_an_expectation() {
    let folder = Folder::new(&[
        (
            "a.p",
            "read soft\nread hard\nread target\nread alias/c.out\nread alias/data",
        ),
        ("a.out", "absent\nabsent\nabsent\nabsent\ndata\n"),
        ("target", "key"),
        ("sub/c.out", "key"),
        ("sub/data", "data"),
    ]);
    let folder = folder
        .with_link("soft", "a.out")
        .with_link("b.out", "target")
        .with_link("alias", "sub");
    fs::hard_link(folder.0.path().join("a.out"), folder.0.path().join("hard")).unwrap();
    assert_eq!(verdicts(sandboxed(&folder)), [Verdict::Passed]);
}

#[cfg(unix)]
#[test]
fn an_expectation_cannot_be_the_input_or_the_arguments() {
    for (program, link) in [("input", "a.in"), ("arguments", "a.args")] {
        let folder =
            Folder::new(&[("a.p", program), ("a.values", "42")]).with_link(link, "a.values");
        assert_eq!(verdicts(folder.run()), [Verdict::Passed]);
        let fault = sandboxed(&folder)[0].fault().unwrap();
        assert!(
            fault.ends_with("a link between this file and an expectation"),
            "{fault}"
        );
    }
}

#[cfg(unix)]
#[test]
fn no_file_of_a_case_may_lead_out_of_the_sandbox() {
    for link in [
        "a.p",
        "a.out",
        "a.err",
        "a.values",
        "a.in",
        "a.args",
        "a.known-failure",
    ] {
        let files = [
            ("eve/a.p", "input"),
            ("eve/a.out", ""),
            ("private", "print secret"),
        ];
        let (folder, link) = (Folder::new(&files), format!("eve/{link}"));
        let _ = fs::remove_file(folder.0.path().join(&link));
        let fault = sandboxed(&folder.with_link(&link, "../private"))[0]
            .fault()
            .unwrap();
        let refusal =
            format!("{link}: the sandbox does not allow a link that leads out of its folder");
        assert!(fault.ends_with(&refusal), "{fault}");
    }
}

#[cfg(unix)]
#[test]
fn shared_data_is_followed_only_without_the_sandbox() {
    let files = [
        ("eve/a.p", "read file\nread all/data"),
        ("eve/a.out", "absent\nabsent\n"),
        ("shared/data", "1"),
    ];
    let folder = Folder::new(&files)
        .with_link("eve/file", "../shared/data")
        .with_link("eve/all", "../shared");
    assert_eq!(verdicts(sandboxed(&folder)), [Verdict::Passed]);
    assert_eq!(
        verdicts(folder.with("eve/a.out", "1\n1\n").run()),
        [Verdict::Passed]
    );
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_device_fails_only_the_case_that_it_belongs_to() {
    for name in [
        "a.p",
        "a.out",
        "a.in",
        "a.args",
        "a.err",
        "a.values",
        "a.known-failure",
    ] {
        for is_pipe in [true, false] {
            let mut folder = Folder::new(&[("a.p", ""), ("a.out", ""), ("b.p", ""), ("b.out", "")]);
            let path = folder.0.path().join(name);
            let _ = fs::remove_file(&path);
            if is_pipe {
                assert!(
                    std::process::Command::new("mkfifo")
                        .arg(path)
                        .status()
                        .unwrap()
                        .success()
                );
            } else {
                folder = folder.with_link(name, "/dev/zero");
            }
            let results = folder.bless();
            assert!(
                results[0]
                    .fault()
                    .unwrap()
                    .ends_with(&format!("{name}: not a regular file"))
            );
            assert_eq!(results[1].verdict, Verdict::Passed);
        }
    }
}
