//! Standard input that can be interrupted.
//!
//! It reads through the standard library's buffer and takes only what it is asked for,
//! so a prompt and the program it runs can share one stream.

use std::io::{self, BufRead, Read};

use super::os;
use super::watch::Watch;

pub struct StandardInput {
    /// A copy of the start of the shared buffer, up to the first line end.
    piece: Vec<u8>,
    /// Whether the shared buffer holds more than `piece`, so that a read will not block.
    more_is_buffered: bool,
    watch: Watch,
}

impl StandardInput {
    pub fn new(watch: Watch) -> Self {
        Self {
            piece: Vec::new(),
            more_is_buffered: false,
            watch,
        }
    }
}

impl BufRead for StandardInput {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.piece.is_empty() {
            if !self.more_is_buffered {
                os::wait_for_input(&self.watch)?;
            }
            let mut shared = io::stdin().lock();
            let buffered = shared.fill_buf()?;
            let line = buffered.split_inclusive(|byte| *byte == b'\n').next();
            self.piece.extend_from_slice(line.unwrap_or_default());
            self.more_is_buffered = self.piece.len() < buffered.len();
        }
        Ok(&self.piece)
    }

    fn consume(&mut self, count: usize) {
        self.piece.drain(..count);
        io::stdin().lock().consume(count);
    }
}

impl Read for StandardInput {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(bytes)?;
        self.consume(count);
        Ok(count)
    }
}
