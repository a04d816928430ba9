//! When the commands write escape codes.

use std::process::Command;

use crate::binary::{finish, quintet};
use crate::terminal::Terminal;

fn with_environment(arguments: &[&str], variables: &[(&str, &str)]) -> Command {
    let mut command = quintet(arguments);
    for name in ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE", "CI"] {
        command.env_remove(name);
    }
    command.envs(variables.iter().copied());
    command
}

#[test]
fn the_environment_decides_on_colour_in_a_terminal() {
    let dumb = ("TERM", "dumb");
    for (variables, is_coloured) in [
        (&[][..], true),
        (&[("NO_COLOR", "")], true),
        (&[("NO_COLOR", "1"), ("CLICOLOR_FORCE", "1")], false),
        (&[("CLICOLOR", "0")], false),
        (&[dumb], false),
        (&[dumb, ("CLICOLOR", "1"), ("CI", "true")], false),
        (&[dumb, ("CLICOLOR_FORCE", "1")], true),
    ] {
        for (arguments, later_text) in [
            (&["eval", "nibla", "print zz"][..], "<eval>"),
            (&["--help"], "Where to start"),
            (&["compare", "scope"], "Vanilla"),
        ] {
            let shown =
                Terminal::start(&mut with_environment(arguments, variables)).expect(later_text);
            assert_eq!(
                shown.contains('\x1b'),
                is_coloured,
                "{arguments:?} with {variables:?}"
            );
        }
    }
}

#[test]
fn a_pipe_gets_colour_only_by_force() {
    let is_coloured = |format, variables| {
        let arguments = ["eval", "nibla", "print zz", "--error-format", format];
        finish(&mut with_environment(&arguments, variables), "")
            .errors
            .contains('\x1b')
    };
    assert!(!is_coloured("text", &[("CLICOLOR", "1")]));
    assert!(is_coloured("text", &[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured("json", &[("CLICOLOR_FORCE", "1")]));
}
