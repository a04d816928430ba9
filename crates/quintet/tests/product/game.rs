//! The example game, played in a pseudo-terminal. Each test ends by comparing its settings.

use std::fs;

use rustix::process::Signal;
use tempfile::TempDir;

use crate::binary::{entries, project, quintet};
use crate::terminal::Terminal;

const BASKET_CELL: &str = "\x1b[48;5;118m  \x1b[0m";
const LEFT: &str = "\x1b[D";

/// A copy of the game, so that its scores stay out of the examples.
fn install() -> TempDir {
    let folder = TempDir::new().unwrap();
    let game = project().join("examples/nial/game");
    for file in entries(&game) {
        if file
            .extension()
            .is_some_and(|extension| extension == "nial")
        {
            fs::copy(&file, folder.path().join(file.file_name().unwrap())).unwrap();
        }
    }
    folder
}

fn start(folder: &TempDir) -> Terminal {
    let mut terminal =
        Terminal::start(quintet(&["run", "starfall.nial", "--seed", "1"]).current_dir(folder));
    terminal.expect("Lives: ***");
    terminal
}

fn give_up(terminal: &mut Terminal, player: &str) {
    terminal.type_keys("q");
    terminal.expect("What is your name?\r\n=> ");
    terminal.type_line(player);
    terminal.expect("High scores");
}

#[test]
fn keys_typed_at_once_all_count_and_are_not_echoed() {
    let folder = install();
    let mut terminal = start(&folder);
    // It takes all five to reach the left edge.
    terminal.type_keys(&format!("{LEFT}#{LEFT}a{LEFT}a"));
    let shown = terminal.expect(&format!("\r\n{BASKET_CELL}"));
    assert!(!shown.contains(['#', '^']), "{shown:?}");
    give_up(&mut terminal, "Ada");
    assert!(terminal.finish().success());
}

#[test]
fn scores_last_from_one_game_to_the_next() {
    let folder = install();
    for player in ["Ada", "Grace"] {
        let mut terminal = start(&folder);
        give_up(&mut terminal, player);
        terminal.expect("  Ada\r\n");
        assert!(terminal.finish().success());
    }
}

#[test]
fn ctrl_c_and_sigterm_restore_the_terminal() {
    let folder = install();
    let mut terminal = start(&folder);
    terminal.press_ctrl_c();
    assert!(terminal.finish().success());
    let terminal = start(&folder);
    terminal.signal(Signal::TERM);
    assert!(!terminal.finish().success());
}

#[test]
fn keys_work_again_after_a_stop() {
    let folder = install();
    let mut terminal = start(&folder);
    terminal.stop(Signal::TSTP);
    terminal.await_line_mode(true);
    terminal.signal(Signal::CONT);
    terminal.await_line_mode(false);
    // No program can catch this one, so the shell must restore the terminal.
    terminal.stop(Signal::STOP);
    terminal.enter_line_mode();
    terminal.signal(Signal::CONT);
    terminal.await_line_mode(false);
    give_up(&mut terminal, "Ada");
    assert!(terminal.finish().success());
}
