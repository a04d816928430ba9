//! The command line as a new user meets it.

use quintet::DIALECTS;

use crate::binary::{finish, quintet};

fn output(arguments: &[&str]) -> String {
    let run = finish(&mut quintet(arguments), "");
    assert_eq!(run.status, Some(0), "{run:?}");
    run.output
}

#[test]
fn every_command_has_an_example_and_is_in_the_manual_page_and_the_completions() {
    let help = output(&["--help"]);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|name| *name != "help").collect();
    assert!(commands.len() >= 14, "{help}");
    let (page, script) = (output(&["man"]), output(&["completions", "bash"]));
    for command in commands {
        assert!(
            output(&[command, "--help"]).contains(&format!("  quintet {command}")),
            "{command}"
        );
        assert!(
            page.contains(&format!("QUINTET {}", command.to_uppercase()))
                && script.contains(command),
            "{command}"
        );
    }
}

#[test]
fn a_bare_quintet_says_where_to_start() {
    assert!(output(&[]).contains("quintet compare"));
    assert!(
        finish(&mut quintet(&["chekc"]), "")
            .errors
            .contains("'check'")
    );
}

#[test]
fn dialects_lists_each_with_their_extensions() {
    let listed: Vec<String> = output(&["dialects"])
        .lines()
        .map(|line| line.split_whitespace().take(2).collect())
        .collect();
    assert_eq!(listed.len(), DIALECTS.iter().count());
    assert_eq!(
        listed[..5],
        [
            "nial.nial",
            "dixty.dx",
            "nibla.nibla",
            "dopo.dopo",
            "vanilla.v"
        ]
    );
}

#[cfg(unix)]
#[test]
fn a_link_named_for_a_dialect_takes_the_originals_command_line() {
    let folder = tempfile::tempdir().unwrap();
    for dialect in DIALECTS.iter() {
        std::os::unix::fs::symlink(
            env!("CARGO_BIN_EXE_quintet"),
            folder.path().join(dialect.name()),
        )
        .unwrap();
    }
    let through = |link: &str, program: &str, arguments: &[&str], input: &str| {
        std::fs::write(folder.path().join("program"), program).unwrap();
        finish(
            std::process::Command::new(folder.path().join(link))
                .args(arguments)
                .current_dir(folder.path()),
            input,
        )
        .output
    };
    assert_eq!(
        through(
            "nial",
            "display SystemManager@ARGUMENTS",
            &["program", "--seed"],
            ""
        ),
        "[program, --seed]\n"
    );
    assert_eq!(
        through("dopo", "(CIN)p", &["program", "-x"], ""),
        "[\"-x\"]\n"
    );
    assert_eq!(
        through("dixty", "", &["--source-type", "string", "print(1);"], ""),
        "1\n"
    );
    assert_eq!(
        through(
            "vanilla",
            "int chief():\nreturn 4\nend",
            &["program", "--print-result"],
            ""
        ),
        "4\n"
    );
    assert!(through("nibla", "", &[], "bye\n").ends_with("Bye Bye\n"));
    through(
        "nial",
        "define utility Tools\nstop",
        &["document", "program"],
        "",
    );
    assert!(folder.path().join("docs/html/tools.html").exists());
}

#[test]
fn an_embedded_program_stops_at_each_limit_and_keeps_its_output() {
    let endless = |body: &str| {
        quintet::Program::new(
            "nibla",
            &format!("print 1\nxs = []\nloop(1 < 2) {body} endloop"),
        )
    };
    for (program, kind) in [
        (endless("0").max_steps(100), "StepLimit"),
        (
            endless("0").timeout(std::time::Duration::from_millis(20)),
            "TimeLimit",
        ),
        (endless("xs add [0]").max_memory(1 << 20), "MemoryLimit"),
        (endless("print 1").max_output(2), "OutputLimit"),
    ] {
        let error = program.run().unwrap_err();
        assert_eq!(
            (error.kind(), error.output(), error.line()),
            (kind, "1\n", Some(3)),
            "{error}"
        );
    }
    assert!(
        quintet::Program::new("cobol", "")
            .run()
            .unwrap_err()
            .message()
            .contains("nial, dixty")
    );
}

#[cfg(unix)]
#[test]
fn local_time_is_written_as_ruby_writes_it() {
    for (zone, seconds, expected) in [
        ("MMT0:44:30", "0", "1969-12-31 23:15:30 -0044\n"),
        ("AMT-0:19:32", "0", "1970-01-01 00:19:32 +0019\n"),
        ("UTC0", "0 - 62198755200", "-0001-01-01 00:00:00 +0000\n"),
    ] {
        let text = format!("display call (create TimeStamp({seconds})).convert_to_text()");
        let run = finish(quintet(&["eval", "nial", &text]).env("TZ", zone), "");
        assert_eq!(run.output, expected);
    }
}
