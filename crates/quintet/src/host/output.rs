//! Buffered standard output, or output kept in memory.
//!
//! The buffer is only ever emptied between two writes, so a picture that is written
//! at once reaches the terminal at once, without flicker.

use std::io::{self, IsTerminal, Write};

use super::os;
use super::watch::Watch;

/// Large enough that system calls cost little; small enough that a closed pipe is soon noticed.
const BUFFER_BYTES: usize = 32 << 10;

pub struct Output {
    buffer: String,
    is_within_line: bool,
    /// `None` when the output is captured: the buffer then just grows.
    stream: Option<Stream>,
}

struct Stream {
    is_terminal: bool,
    watch: Watch,
}

impl Output {
    pub fn standard(watch: Watch) -> Self {
        let is_terminal = io::stdout().is_terminal();
        Self {
            buffer: String::new(),
            is_within_line: false,
            stream: Some(Stream { is_terminal, watch }),
        }
    }

    pub fn captured() -> Self {
        Self {
            buffer: String::new(),
            is_within_line: false,
            stream: None,
        }
    }

    pub fn take_captured(&mut self) -> String {
        match self.stream {
            None => std::mem::take(&mut self.buffer),
            Some(_) => String::new(),
        }
    }

    pub fn write(&mut self, text: &str) -> io::Result<()> {
        self.buffer.push_str(text);
        if !text.is_empty() {
            self.is_within_line = !text.ends_with('\n');
        }
        if self.buffer.len() >= BUFFER_BYTES || self.is_terminal() && text.contains('\n') {
            return self.flush();
        }
        Ok(())
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let Some(stream) = self.stream.as_ref().filter(|_| !self.buffer.is_empty()) else {
            return Ok(());
        };
        // The command line may have printed something of its own, which must come first.
        let written = io::stdout()
            .flush()
            .and_then(|()| os::write_output(self.buffer.as_bytes(), &stream.watch));
        self.buffer.clear();
        written
    }

    /// Shows typed text as the terminal would have, had its echo been on.
    pub fn echo(&mut self, typed: &str) -> io::Result<()> {
        if self.is_terminal() {
            self.buffer.push_str(typed);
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
            self.buffer.push('\n');
        }
    }

    fn is_terminal(&self) -> bool {
        self.stream
            .as_ref()
            .is_some_and(|stream| stream.is_terminal)
    }
}
