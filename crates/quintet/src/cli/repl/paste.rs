//! Tells pasted text from typed keys, before the line editor acts on them.
//!
//! Most terminals mark the start and the end of a paste ("bracketed paste"). Without the marks,
//! a paste shows only in that its next key is already there. But rustyline reads ahead into a
//! buffer of its own, which neither we nor the running program can see. So at Enter and at Tab
//! we drain it: reads are made to stop blocking, and the keys are collected until the editor meets
//! what it takes for the end of the input, and returns.

use std::mem;
use std::sync::{Arc, Mutex};

use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, Movement,
    RepeatCount,
};

use crate::cli::with_plain_line_ends;
use crate::host::lock;

/// The editor counts its rows in 16 bits, so it is given no longer text than this.
pub const MAX_EDITED_BYTES: usize = 32 << 10;

/// So many characters in one go are surely a paste, which may reach us in pieces. The editor
/// would redraw such a line once for each of its rows.
pub const LONG_PASTE: usize = 512;

const CTRL_C: char = '\x03';
const CTRL_D: char = '\x04';

/// The editor's handler for every key. Clones share their state.
#[derive(Clone, Default)]
pub struct PasteWatcher(Arc<Mutex<State>>);

enum State {
    Editing { characters: usize },
    Bracketed(String),
    Draining(Drained),
}

impl Default for State {
    fn default() -> Self {
        State::Editing { characters: 0 }
    }
}

/// The editor's text on each side of the cursor, and the keys that it did not act on.
#[derive(Default)]
pub struct Drained {
    pub before: String,
    pub after: String,
    pub keys: String,
    /// Whether Ctrl-D followed the keys.
    pub then_ends: bool,
}

impl PasteWatcher {
    /// Call this whenever the editor has returned.
    pub fn take(&self) -> Option<Drained> {
        match mem::take(&mut *lock(&self.0)) {
            State::Draining(drained) => Some(Drained {
                keys: with_plain_line_ends(&drained.keys),
                ..drained
            }),
            _ => None,
        }
    }
}

impl ConditionalEventHandler for PasteWatcher {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, line: &EventContext) -> Option<Cmd> {
        let (key, state) = (*event.get(0)?, &mut *lock(&self.0));
        match (&mut *state, key.0, character_of(key)) {
            (State::Editing { .. }, KeyCode::BracketedPasteStart, _) => {
                *state = State::Bracketed(String::new());
            }
            (State::Editing { .. }, _, Some(key @ ('\r' | '\n' | '\t'))) => {
                return Some(state.drain(line, key.into()));
            }
            (State::Editing { characters }, _, Some(key)) if !key.is_control() => {
                *characters += 1;
                return (*characters > LONG_PASTE).then(|| state.drain(line, key.into()));
            }
            (State::Editing { .. }, ..) => return None,

            (_, _, Some(CTRL_C)) => return Some(Cmd::Interrupt),

            (State::Bracketed(text), KeyCode::BracketedPasteEnd, _) => {
                let text = with_plain_line_ends(text);
                if line.line().len() + text.len() > MAX_EDITED_BYTES {
                    return Some(state.drain(line, text));
                }
                *state = State::default();
                return Some(Cmd::Insert(1, text));
            }
            (State::Bracketed(text), _, key) => text.extend(key),

            (State::Draining(drained), KeyCode::Backspace, _) => {
                if drained.keys.len() > 1 && !drained.keys.ends_with(['\r', '\n']) {
                    drained.keys.pop();
                }
            }
            (State::Draining(drained), _, Some(CTRL_D)) => drained.then_ends = true,
            (State::Draining(drained), _, key) => {
                let was_short = drained.keys.len() < LONG_PASTE;
                drained.keys.extend(key);
                if was_short && drained.keys.len() >= LONG_PASTE {
                    stop_blocking(Patience::ForNextPiece);
                }
            }
        }
        Some(Cmd::Noop)
    }
}

impl State {
    /// Starts to collect, with `keys` as the first.
    fn drain(&mut self, line: &EventContext, keys: String) -> Cmd {
        let (before, after) = line.line().split_at(line.pos());
        *self = State::Draining(Drained {
            before: before.to_owned(),
            after: after.to_owned(),
            keys,
            then_ends: false,
        });
        match stop_blocking(Patience::None) {
            true => Cmd::Move(Movement::EndOfBuffer),
            false => Cmd::AcceptLine,
        }
    }
}

/// Undoes rustyline's naming of control characters. Arrows and the like are no characters.
fn character_of(key: KeyEvent) -> Option<char> {
    match key {
        KeyEvent(KeyCode::Char(plain), Modifiers::NONE) => Some(plain),
        KeyEvent(KeyCode::Char(letter @ '@'..='_'), Modifiers::CTRL) => {
            Some((letter as u8 - b'@').into())
        }
        KeyEvent(KeyCode::Enter, Modifiers::NONE) => Some('\r'),
        KeyEvent(KeyCode::Tab, Modifiers::NONE) => Some('\t'),
        _ => None,
    }
}

/// How long a read waits for a key, in tenths of a second.
#[derive(Clone, Copy)]
enum Patience {
    None = 0,
    ForNextPiece = 1,
}

/// Makes a read of the terminal give nothing if no key comes, and tells whether that worked.
/// The editor restores the terminal's settings when it returns.
#[cfg(unix)]
fn stop_blocking(patience: Patience) -> bool {
    use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};
    let terminal = std::io::stdin();
    let changed = termios::tcgetattr(&terminal).and_then(|mut mode| {
        // A shell puts the terminal back in line mode while the process is stopped.
        mode.local_modes -= LocalModes::ICANON;
        mode.special_codes[SpecialCodeIndex::VMIN] = 0;
        mode.special_codes[SpecialCodeIndex::VTIME] = patience as u8;
        termios::tcsetattr(&terminal, OptionalActions::Now, &mode)
    });
    changed.is_ok()
}

/// On a Windows console the editor reads one key at a time, and leaves the rest for the program.
#[cfg(not(unix))]
fn stop_blocking(_: Patience) -> bool {
    false
}
