//! `quintet test` on programs that cannot be trusted, with the real interpreter behind it.

use serde_json::Value;

use crate::scratch::Scratch;

/// The message of the folder's one case, which is empty if the case passed.
fn fault(folder: &Scratch, flags: &str) -> String {
    let run = folder.quintet(&format!("test --format json {flags}"));
    let report: Value = serde_json::from_str(&run.output).unwrap();
    let [case] = report["cases"].as_array().unwrap().as_slice() else {
        panic!("{run:?}")
    };
    assert_eq!(case["status"] == "passed", run.status == Some(0), "{run:?}");
    case["message"].as_str().unwrap_or_default().to_owned()
}

fn reading(path: &str) -> Scratch {
    let program = format!("display call FileManager.read(\"{path}\")");
    Scratch::new()
        .with("eve/a.nial", program)
        .with("eve/a.out", "5050\n")
}

#[test]
fn a_sandboxed_program_reads_its_data_but_not_its_expectation() {
    assert_eq!(
        fault(
            &reading("data.txt").with("eve/data.txt", "5050"),
            "--sandbox"
        ),
        ""
    );
    for path in ["a.out", "./a.out", "../eve/a.out"] {
        assert!(
            fault(&reading(path), "--sandbox").contains("the program failed"),
            "{path}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_out_of_the_folder_is_refused_as_run_refuses_it() {
    let folder = reading("notes.txt").with("private.txt", "5050");
    std::os::unix::fs::symlink("../private.txt", folder.path().join("eve/notes.txt")).unwrap();
    assert_eq!(fault(&folder, ""), "");
    assert!(fault(&folder, "--sandbox").contains("the sandbox does not allow reading outside"));
}

#[test]
fn arguments_may_lower_the_limits_of_the_sandbox_but_not_raise_them() {
    let with = |arguments: &str, flags| {
        let folder = Scratch::new()
            .with("a.nial", "display 1")
            .with("a.out", "1\n");
        fault(&folder.with("a.args", arguments), flags)
    };
    for raised in ["--max-memory\n257M", "x\n--max-output=1G"] {
        assert!(
            with(raised, "--sandbox").contains("may not raise"),
            "{raised}"
        );
        assert_eq!(with(raised, ""), "");
    }
    assert!(with("--timeout=1000", "--sandbox").contains("--timeout"));
    for allowed in ["--max-memory\n256M\n--max-output=1K", "--\n--max-memory=9G"] {
        assert_eq!(with(allowed, "--sandbox"), "", "{allowed}");
    }
}

#[test]
fn a_timed_out_case_shows_its_output_and_its_line() {
    let folder = Scratch::new()
        .with("a.nial", "display 6 * 7\nwhile True\nstop")
        .with("a.out", "42\n43\n");
    let fault = fault(&folder, "--timeout 2");
    assert!(
        fault.contains("a.nial:2:") && fault.ends_with("the output so far\n 42"),
        "{fault}"
    );
}

#[test]
fn a_misnamed_dixty_program_has_its_expectation_read_as_windows_1250() {
    let folder = Scratch::new()
        .with("Answer.DX.txt", "print(\"ł\");")
        .with("answer.out", b"\xb3\r\n");
    assert_eq!(fault(&folder, ""), "");
}
