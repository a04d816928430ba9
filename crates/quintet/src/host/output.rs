//! Buffered standard output, or output kept in memory.
//!
//! The buffer is only ever emptied between two writes, so a picture that is written
//! at once reaches the terminal at once, without flicker.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;

use super::lock;
use super::os;
use super::watch::Watch;

/// Large enough that system calls cost little; small enough that a closed pipe is soon noticed.
const BUFFER_BYTES: usize = 32 << 10;

/// Standard output's buffer. It is shared so that the watchdog can write it.
static BUFFER: Mutex<String> = Mutex::new(String::new());

/// Writes what is buffered, and keeps the lock so that the program can add nothing more.
pub fn flush_before_exit() {
    let buffer = lock(&BUFFER);
    let _ = os::write_output(buffer.as_bytes(), &Watch::new(None));
    std::mem::forget(buffer);
}

pub struct Output {
    is_within_line: bool,
    destination: Destination,
}

enum Destination {
    Standard { is_terminal: bool, watch: Watch },
    Captured(String),
}

impl Output {
    pub fn standard(watch: Watch) -> Self {
        let is_terminal = io::stdout().is_terminal();
        if is_terminal {
            os::enable_escape_codes();
        }
        Self {
            is_within_line: false,
            destination: Destination::Standard { is_terminal, watch },
        }
    }

    pub fn captured() -> Self {
        Self {
            is_within_line: false,
            destination: Destination::Captured(String::new()),
        }
    }

    pub fn take_captured(&mut self) -> String {
        match &mut self.destination {
            Destination::Captured(text) => std::mem::take(text),
            Destination::Standard { .. } => String::new(),
        }
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        if !text.is_empty() {
            self.is_within_line = !text.ends_with('\n');
        }
        if let Destination::Captured(captured) = &mut self.destination {
            captured.push_str(text);
        } else if add_to_buffer(text) >= BUFFER_BYTES || self.is_terminal() && text.contains('\n') {
            return self.flush();
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Destination::Standard { watch, .. } = &self.destination else {
            return Ok(());
        };
        let mut buffer = lock(&BUFFER);
        if buffer.is_empty() {
            return Ok(());
        }
        // The command line may have printed something of its own, which must come first.
        let written = io::stdout()
            .flush()
            .and_then(|()| os::write_output(buffer.as_bytes(), watch));
        buffer.clear();
        written
    }

    /// Shows typed text as the terminal would have, had its echo been on.
    pub fn echo(&mut self, typed: &str) -> io::Result<()> {
        if self.is_terminal() {
            add_to_buffer(typed);
        }
        self.flush()
    }

    /// Lets a person see `Working...` while the program is still at it.
    pub fn show_unfinished_line(&mut self) {
        if self.is_terminal() {
            // A terminal that fails here fails again at the next line, which reports it.
            let _ = self.flush();
        }
    }

    /// The terminal's echo of a typed line ends the line that asked for it.
    pub fn expect_typed_line(&mut self) {
        self.is_within_line = false;
    }

    /// Moves past the program's last words, or the echo of Ctrl-C, which a prompt would erase.
    pub fn end_unfinished_line(&mut self, after_ctrl_c: bool) {
        if (std::mem::take(&mut self.is_within_line) || after_ctrl_c) && self.is_terminal() {
            add_to_buffer("\n");
        }
    }

    fn is_terminal(&self) -> bool {
        matches!(
            self.destination,
            Destination::Standard {
                is_terminal: true,
                ..
            }
        )
    }
}

/// Gives the buffer's new length.
fn add_to_buffer(text: &str) -> usize {
    let mut buffer = lock(&BUFFER);
    buffer.push_str(text);
    buffer.len()
}
