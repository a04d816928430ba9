//! The runners that start processes, with `sh` as the interpreter.

use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use super::*;

fn against(command: &str, files: &[(&str, &str)]) -> Vec<Verdict> {
    let runner = CommandRunner::parse(command).unwrap();
    verdicts(Folder::new(files).run_with(runner, Settings::default()))
}

#[test]
fn the_file_is_one_argument_whatever_its_name() {
    let files = [("-a b; $(c).p", "text"), ("-a b; $(c).out", "text")];
    assert_eq!(against("cat {}", &files), [Verdict::Passed]);
}

#[test]
fn another_interpreter_gets_input_and_arguments_and_must_fail_where_the_case_does() {
    let files = [
        ("a.p", "cat; echo \"$1\"; exit 3"),
        ("a.in", "in\n"),
        ("a.args", "x y"),
        ("a.out", "in\nx y\n"),
        ("a.err", "X:7"),
        ("b.p", "exit 0"),
        ("b.err", "X"),
    ];
    let succeeded = failed("expected error[X], but the program succeeded");
    assert_eq!(against("sh {}", &files), [Verdict::Passed, succeeded]);
}

#[test]
fn another_interpreter_may_end_its_lines_with_crlf() {
    for expected in ["1\n2\n", "1\r\n2\r\n"] {
        let files = [("a.p", r"printf '1\r\n2\r\n'"), ("a.out", expected)];
        assert_eq!(against("sh {}", &files), [Verdict::Passed]);
    }
}

#[test]
fn values_cannot_be_checked_by_text() {
    let files = [("a.p", "echo 1"), ("a.values", "1")];
    assert!(matches!(
        against("sh {}", &files)[..],
        [Verdict::Skipped(_)]
    ));
}

#[test]
fn a_bad_command_is_explained() {
    for command in ["", "cat", "cat '{}"] {
        assert!(CommandRunner::parse(command).is_err(), "{command}");
    }
    let verdicts = against("./absent {}", &[("a.p", ""), ("a.out", "")]);
    assert!(matches!(&verdicts[0], Verdict::Failed(fault) if fault.starts_with("cannot run")));
}

#[test]
fn endless_programs_are_stopped() {
    let flood = against(
        "sh {}",
        &[("a.p", "yes $(printf %0999d 0 | tr 0 y)"), ("a.out", "")],
    );
    let start = "stopped after printing 32 MiB\nthe output so far\n y";
    assert!(matches!(&flood[0], Verdict::Failed(fault) if fault.starts_with(start)));
    let settings = Settings {
        timeout: Duration::from_millis(50),
        ..Settings::default()
    };
    let folder = Folder::new(&[("a.p", "sleep 1000"), ("a.out", "")]);
    let results = folder.run_with(CommandRunner::parse("sh {}").unwrap(), settings);
    assert_eq!(verdicts(results), [failed("timed out after 0.05 s")]);
}

#[test]
fn a_process_left_in_the_background_holds_nothing_up() {
    let files = [("a.p", "sleep 1000 & echo 1"), ("a.out", "1\n")];
    assert_eq!(against("sh {}", &files), [Verdict::Passed]);
}

#[test]
fn quintet_gets_its_flags_and_its_error_is_read() {
    let stand_in = "#!/bin/sh\necho $1 $2 $3 $4 $5 $6 $7 $8 ${10}\necho 42 > \"$9\"\n\
                    printf 'error[X]: at 1:2:3\\n --> %s:4:5\\n' $2 >&2\nexit 1\n";
    let folder = Folder::new(&[
        ("quintet", stand_in),
        ("a.p", ""),
        ("a.args", "last"),
        ("a.values", "42"),
        ("a.err", "X:4"),
        (
            "a.out",
            "run a.p --timeout 20 --sandbox --with a=b --print-values last\n",
        ),
    ]);
    let binary = folder.0.path().join("quintet");
    fs::set_permissions(&binary, fs::Permissions::from_mode(0o700)).unwrap();
    let settings = Settings {
        sandbox: true,
        exchanges: vec!["a=b".into()],
        ..Settings::default()
    };
    assert_eq!(
        verdicts(folder.run_with(QuintetRunner::new(&binary), settings)),
        [Verdict::Passed]
    );
}

#[test]
fn a_case_cannot_ask_quintet_to_write_a_file() {
    for arguments in ["--print-values\n../marks", "--print-values=../marks"] {
        let folder = Folder::new(&[("a.p", ""), ("a.args", arguments), ("a.out", "")]);
        let runner = QuintetRunner::new(&folder.0.path().join("absent"));
        assert_eq!(
            verdicts(folder.run_with(runner, Settings::default())),
            [failed("a case's .args may not hold --print-values")]
        );
    }
}
