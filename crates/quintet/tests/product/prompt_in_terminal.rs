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

fn complete(terminal: &mut Terminal, keys: &str, shown: &str) {
    terminal.type_keys(&format!("{keys}\t"));
    terminal.expect(shown);
}

/// The keys that a terminal with bracketed paste sends, and then Enter.
fn bracketed(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~\r")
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
    enter(&mut terminal, "distance = 6, print distance\r", "6");
    enter(&mut terminal, "pri\t dist\t * 7\r", "42");
    enter(&mut terminal, ":wi\t divi\ttru\t\r", "-7 / 2 is -3.");
    complete(&mut terminal, "pri", "print");
    enter(&mut terminal, "\t\"a\tb\"\r", "\na\tb");
    complete(&mut terminal, "end", "endfun  endif  endloop");
    terminal.expect(PROMPT);
    terminal.press_ctrl_c();
    terminal.expect("\n");
    terminal.expect(PROMPT);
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
    let mut terminal = nibla(state.path());
    terminal.signal(Signal::TERM);
    terminal.expect("\x1b[?2004l");
    assert_eq!(terminal.finish().code(), None);
}

/// Several entries with tabs and an empty line, and a line that one of them reads.
const PASTE: &str =
    "fun f(n)\n\treturn\tn * 2\n\nendfun\ninput x\n21\nprint\t\"a\tb\", print call f(x)\n";

#[test]
fn a_paste_is_taken_as_it_is() {
    let state = tempdir().unwrap();
    for line_end in ["\r", "\n", "\r\n"] {
        let plain = PASTE.replace('\n', line_end);
        for keys in [bracketed(&plain), plain] {
            let mut terminal = nibla(state.path());
            enter(&mut terminal, &keys, "\na\tb\r\n42");
            leave(terminal);
        }
    }
}

#[test]
fn a_paste_may_start_with_a_tab_in_its_line_and_end_within_one() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    enter(&mut terminal, "print\t\t6 * 7\rprint 5 *", "42");
    enter(&mut terminal, " 5\r", "25");
    terminal.type_keys("input x, print x * 3\r1");
    terminal.expect("\n1");
    terminal.type_line("1");
    terminal.expect("33\r\n");
    terminal.expect(PROMPT);
    terminal.type_keys(&format!("print 9 * 9\r{CTRL_D}"));
    terminal.expect("81\r\n");
    assert!(terminal.finish().success());
}

#[test]
fn a_paste_may_be_too_long_to_edit() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    let keys = bracketed(&format!("#{}\nprint 6 * 7", "-".repeat(40_000)));
    enter(&mut terminal, &keys, "42");
    leave(terminal);
}

#[test]
fn ctrl_c_drops_the_rest_of_a_paste() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    terminal.type_keys(&bracketed(
        "x = 6\nprint 3 * 7, loop(1 < 2) y = 0 endloop\nx = 0\n",
    ));
    terminal.expect("21\r\n");
    terminal.press_ctrl_c();
    terminal.expect(PROMPT);
    enter(&mut terminal, "print x * 7\r", "42");
    leave(terminal);
}

#[test]
fn a_mistake_at_the_end_of_a_long_paste_shows_at_once() {
    let state = tempdir().unwrap();
    let mut terminal = nibla(state.path());
    terminal.type_keys(&bracketed(&format!(
        "fun f\n{}x = )\n",
        "x = 1,\n".repeat(40)
    )));
    terminal.expect("<entry 1>:42:5");
    terminal.expect(PROMPT);
    leave(terminal);
}

#[test]
fn a_dumb_terminal_gets_no_escape_codes() {
    let mut terminal = Terminal::start(quintet(&["repl", "nibla"]).env("TERM", "dumb"));
    let mut shown = terminal.expect(PROMPT);
    terminal.type_keys(PASTE);
    shown += &terminal.expect("a\tb\r\n42\r\n");
    shown += &terminal.expect(PROMPT);
    assert!(!shown.contains('\x1b'), "{shown:?}");
    leave(terminal);
}
