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
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> = listed.filter(|name| *name != "help").collect();
    assert!(commands.len() >= 14, "{help}");
    let (page, script) = (output(&["man"]), output(&["completions", "bash"]));
    for command in commands {
        assert!(output(&[command, "--help"]).contains(&format!("  quintet {command}")), "{command}");
        assert!(page.contains(&format!("QUINTET {}", command.to_uppercase())) && script.contains(command), "{command}");
    }
}

#[test]
fn a_bare_quintet_says_where_to_start() {
    assert!(output(&[]).contains("quintet compare"));
    assert!(finish(&mut quintet(&["chekc"]), "").errors.contains("'check'"));
}

#[test]
fn dialects_lists_the_five_with_their_extensions() {
    let listed: Vec<String> = output(&["dialects"]).lines().map(|line| line.split_whitespace().take(2).collect()).collect();
    assert_eq!(listed, ["nial.nial", "dixty.dx", "nibla.nibla", "dopo.dopo", "vanilla.v"]);
}

#[cfg(unix)]
#[test]
fn a_link_named_for_a_dialect_takes_the_originals_command_line() {
    let folder = tempfile::tempdir().unwrap();
    for dialect in DIALECTS.iter() {
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_quintet"), folder.path().join(dialect.name())).unwrap();
    }
    let through = |link: &str, program: &str, arguments: &[&str], input: &str| {
        std::fs::write(folder.path().join("program"), program).unwrap();
        finish(std::process::Command::new(folder.path().join(link)).args(arguments).current_dir(folder.path()), input).output
    };
    assert_eq!(through("nial", "display SystemManager@ARGUMENTS", &["program", "--seed"], ""), "[program, --seed]\n");
    assert_eq!(through("dopo", "(CIN)p", &["program", "-x"], ""), "[\"-x\"]\n");
    assert_eq!(through("dixty", "", &["--source-type", "string", "print(1);"], ""), "1\n");
    assert_eq!(through("vanilla", "int chief():\nreturn 4\nend", &["program", "--print-result"], ""), "4\n");
    assert!(through("nibla", "", &[], "bye\n").ends_with("Bye Bye\n"));
    through("nial", "define utility Tools\nstop", &["document", "program"], "");
    assert!(folder.path().join("docs/html/tools.html").exists());
}
