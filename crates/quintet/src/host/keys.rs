//! Single keys from the terminal.
//!
//! The first poll takes hold of the terminal, and it stays held between polls: otherwise a key
//! typed meanwhile would be echoed onto the picture. It is let go for a line of input,
//! for the shell, at the end, and on a signal that ends the process.

use std::collections::VecDeque;
use std::io::{self, IsTerminal};
use std::time::Duration;

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use quintet_runtime::host::Key;

use super::os;
use super::watch::Watch;

/// How long one poll waits. Games use it to set their pace.
const POLL_TIME: Duration = Duration::from_millis(10);

/// crossterm does not look for a key at all when it is given no time.
const GLANCE_TIME: Duration = Duration::from_millis(1);

const CTRL_C: Key = Key::Character('\x03');
const BACKSPACE: char = '\x7f';

#[derive(Default)]
pub struct Keyboard {
    held: bool,
    /// Keys that were typed before the terminal was let go, and not yet asked for.
    waiting: VecDeque<Key>,
}

impl Keyboard {
    /// Does nothing if standard input is no terminal.
    pub fn hold(&mut self) -> io::Result<()> {
        if !self.held && io::stdin().is_terminal() {
            os::enter_key_mode()?;
            self.held = true;
        }
        Ok(())
    }

    pub fn release(&mut self) {
        if std::mem::take(&mut self.held) {
            os::leave_key_mode();
        }
    }

    pub fn poll(&mut self, watch: &Watch) -> io::Result<Option<Key>> {
        let mut key = self.waiting.pop_front();
        if key.is_none() && self.held && event::poll(POLL_TIME)? {
            key = read_key()?;
        }
        if key == Some(CTRL_C) {
            watch.cancel();
        }
        Ok(key)
    }

    /// Lends the terminal to `work` in its ordinary state.
    pub fn while_released(&mut self, work: impl FnOnce() -> io::Result<()>) -> io::Result<()> {
        let was_held = self.held;
        self.collect_typed();
        self.release();
        work()?;
        if was_held { self.hold() } else { Ok(()) }
    }

    /// Lets go for a line of input, and gives as much of the line as was typed ahead,
    /// with a newline if it is whole. Arrows and the like are no part of a line.
    pub fn release_for_line(&mut self) -> String {
        self.collect_typed();
        self.release();
        let mut line = String::new();
        while let Some(key) = self.waiting.pop_front() {
            match key {
                Key::Character('\r' | '\n') => return line + "\n",
                Key::Character(BACKSPACE) => drop(line.pop()),
                Key::Character(typed) if typed == '\t' || !typed.is_control() => line.push(typed),
                _ => {}
            }
        }
        line
    }

    fn collect_typed(&mut self) {
        // A terminal's own queue is about this long; the bound stops an endless stream of keys.
        const MOST_KEYS: usize = 4096;
        for _ in 0..MOST_KEYS {
            if !self.held || !event::poll(GLANCE_TIME).unwrap_or(false) {
                return;
            }
            self.waiting.extend(read_key().ok().flatten());
        }
    }
}

fn read_key() -> io::Result<Option<Key>> {
    Ok(match event::read()? {
        Event::Key(event) if event.kind != KeyEventKind::Release => key_of(event),
        _ => None,
    })
}

/// Undoes crossterm's naming of control characters, and drops other escape sequences.
fn key_of(event: KeyEvent) -> Option<Key> {
    const ALT_GR: KeyModifiers = KeyModifiers::CONTROL.union(KeyModifiers::ALT);
    let character = match (event.code, event.modifiers) {
        (KeyCode::Up, KeyModifiers::NONE) => return Some(Key::Up),
        (KeyCode::Down, KeyModifiers::NONE) => return Some(Key::Down),
        (KeyCode::Left, KeyModifiers::NONE) => return Some(Key::Left),
        (KeyCode::Right, KeyModifiers::NONE) => return Some(Key::Right),
        (KeyCode::Esc, KeyModifiers::NONE) => return Some(Key::Escape),
        (KeyCode::Delete, KeyModifiers::NONE) => return Some(Key::Delete),
        (KeyCode::Enter, KeyModifiers::NONE) => '\r',
        (KeyCode::Tab, KeyModifiers::NONE) => '\t',
        (KeyCode::Backspace, KeyModifiers::NONE) => BACKSPACE,
        (KeyCode::Char(plain), KeyModifiers::NONE | KeyModifiers::SHIFT) => plain,
        (KeyCode::Char(plain), ALT_GR) if cfg!(windows) => plain,
        (KeyCode::Char(' '), KeyModifiers::CONTROL) => '\0',
        (KeyCode::Char(letter @ 'a'..='z'), KeyModifiers::CONTROL) => {
            (letter as u8 - b'a' + 1).into()
        }
        (KeyCode::Char(digit @ '4'..='7'), KeyModifiers::CONTROL) => {
            (digit as u8 - b'4' + 0x1c).into()
        }
        _ => return None,
    };
    Some(Key::Character(character))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_keys_are_their_characters_and_other_sequences_are_nothing() {
        let key = |code, modifiers| key_of(KeyEvent::new(code, modifiers));
        assert_eq!(
            key(KeyCode::Char('j'), KeyModifiers::CONTROL),
            Some(Key::Character('\n'))
        );
        assert_eq!(
            key(KeyCode::Char('7'), KeyModifiers::CONTROL),
            Some(Key::Character('\x1f'))
        );
        assert_eq!(
            key(KeyCode::Char('Å'), KeyModifiers::SHIFT),
            Some(Key::Character('Å'))
        );
        assert_eq!(key(KeyCode::Up, KeyModifiers::NONE), Some(Key::Up));
        assert_eq!(key(KeyCode::Up, KeyModifiers::SHIFT), None);
        assert_eq!(key(KeyCode::Char('x'), KeyModifiers::ALT), None);
        assert_eq!(key(KeyCode::F(1), KeyModifiers::NONE), None);
    }

    #[test]
    fn keys_typed_ahead_start_the_next_line() {
        let typed = "Anx\x7fn\rB".chars().map(Key::Character);
        let mut keyboard = Keyboard {
            held: false,
            waiting: [Key::Up].into_iter().chain(typed).collect(),
        };
        assert_eq!(keyboard.release_for_line(), "Ann\n");
        assert_eq!(keyboard.release_for_line(), "B");
        assert_eq!(keyboard.release_for_line(), "");
    }
}
