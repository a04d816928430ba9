//! `quintet repl` in a pseudo-terminal. Each test ends by comparing the terminal's settings.

use std::path::Path;

use rustix::process::Signal;
use tempfile::tempdir;

use crate::binary::quintet;
use crate::terminal::Terminal;

const PROMPT: &str = "Nibla <> ";
const CTRL_D: &str = "\x04";
const UP: &str = "\x1b[A";
const LEFT: &str = "\x1b[D";

fn start(dialect: &str, state: &Path) -> Terminal {
    Terminal::start(quintet(&["repl", dialect]).env("XDG_STATE_HOME", state))
}

fn nibla(state: &Path) -> Terminal {
    let mut terminal = start("nibla", state);
    terminal.expect(PROMPT);
    terminal
}

/// Types an entry, and waits for a line of output and the next prompt.
fn enter(terminal: &mut Terminal, keys: &str, printed: &str) {
    terminal.type_keys(keys);
    terminal.expect(&format!("{printed}\r\n"));
    terminal.expect(PROMPT);
}

fn leave(mut terminal: Terminal) {
    terminal.type_keys(CTRL_D);
    assert!(terminal.finish().success());
}

#[test]
fn every_dialect_prompts_and_leaves_on_ctrl_d() {
    let state = tempdir().unwrap();
    for dialect in quintet::DIALECTS.iter() {
        let mut terminal = start(dialect.name(), state.path());
        // The editor clears its line before it shows a prompt.
        terminal.expect(&format!("\x1b[K{}", dialect.prompt().first));
        leave(terminal);
    }
}

#[test]
fn a_line_can_be_edited_and_a_block_goes_on() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    enter(&mut terminal, &format!("print 2 * 1{LEFT}2\r"), "42");
    terminal.type_keys("loop(i = 8 upto 8)\r");
    terminal.expect("      .. ");
    enter(&mut terminal, "print i * i\rendloop\r", "64");
    terminal.type_keys("bye\r");
    terminal.expect("Bye Bye\r\n");
    assert!(terminal.finish().success());
}

#[test]
fn tab_completes_keywords_names_and_axes() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    enter(&mut terminal, "distance = 6\rpri\t dist\t * 7\r", "42");
    enter(&mut terminal, ":wi\t divi\ttru\t\r", "-7 / 2 is -3.");
    leave(terminal);
}

#[test]
fn history_lasts_and_is_one_dialects_own() {
    let state = tempdir().unwrap();
    let mut first = nibla(state.path());
    enter(&mut first, "print 6 * 7\r", "42");
    leave(first);
    let mut second = nibla(state.path());
    enter(&mut second, &format!("{UP}0\r"), "420");
    leave(second);
    assert_eq!(
        crate::binary::entries(&state.path().join("quintet")),
        [state.path().join("quintet/nibla.history")]
    );
}

#[test]
fn ctrl_c_stops_the_entry_and_not_the_session() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    for endless in ["loop(1 < 2) x = 7 endloop", "input y"] {
        terminal.type_keys(&format!("x = 7, print x * 3, {endless}\r"));
        terminal.expect("21\r\n");
        terminal.press_ctrl_c();
        terminal.expect("Ctrl-C");
        terminal.expect(PROMPT);
    }
    terminal.type_keys("if(x > 0)\r");
    terminal.expect("      .. ");
    terminal.press_ctrl_c();
    terminal.expect(PROMPT);
    enter(&mut terminal, "print x * 6\r", "42");
    leave(terminal);
}

#[test]
fn an_entry_can_read_what_is_typed() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    terminal.type_keys("print 3 * 7, input x, print x * 2\r");
    terminal.expect("21\r\n");
    enter(&mut terminal, "50\r", "100");
    leave(terminal);
}

#[test]
fn a_signal_while_editing_restores_the_terminal() {
    let state = tempdir().unwrap();
    let terminal = nibla(state.path());
    terminal.signal(Signal::TERM);
    assert_eq!(terminal.finish().code(), None);
}
