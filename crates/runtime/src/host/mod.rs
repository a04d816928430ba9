//! The interface between a program and the world.
//!
//! Output, input, files, the terminal, time and random numbers all come through [`Host`],
//! so that tests, comparisons and the sandbox can run a program in memory.
//!
//! A call that can block gives up when the program must stop. It then fails with an
//! error in which [`Interruption::behind`] finds the reason. What a host forbids fails
//! with [`io::ErrorKind::PermissionDenied`].

mod database;
mod datum;
mod encoding;
mod import;
mod lines;
mod memory;
mod memory_database;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fmt, io};

pub use database::{Database, DatabaseError, SqlValue, Table, with_suffix};
pub use datum::Datum;
pub use encoding::Encoding;
pub use import::{Imported, JSON_SUFFIX, import_json};
pub use lines::LineReader;
pub use memory::MemoryHost;

/// One seed gives the same random numbers on every machine and in every release.
pub type Rng = rand_xoshiro::Xoshiro256PlusPlus;

pub trait Host {
    fn write(&mut self, text: &str) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;

    /// `None` means input has ended; an empty line is `Some("")`.
    fn read_line(&mut self) -> io::Result<Option<String>>;

    /// Sets the encoding of a line of input that is not Unicode.
    fn set_input_fallback(&mut self, fallback: Encoding);

    /// Whether to call [`Host::printed`]. Building a [`Datum`] costs time, so most hosts say no.
    fn watches_values(&self) -> bool {
        false
    }

    /// A value that the program is printing, free of any dialect's spelling.
    fn printed(&mut self, _value: Datum) {}

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>>;

    /// One spelling for a file however it is named, so that includes can spot a repeat.
    fn canonical_path(&mut self, path: &Path) -> io::Result<PathBuf>;

    /// Asked every few thousand steps, and inside long built-ins: must the program stop?
    fn interruption(&mut self) -> Option<Interruption>;

    /// Creates or replaces a file.
    fn write_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()>;

    /// Adds to the end of a file, which is created if need be.
    fn append_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()>;

    /// Opens the database `name`, a path without a suffix. One that does not exist yet
    /// starts with the tables of `name.json`, or else empty.
    fn open_database(&mut self, name: &Path) -> io::Result<Box<dyn Database>>;

    /// Runs a command in the system's shell and waits for it. Its status is ignored.
    fn run_shell(&mut self, command: &str) -> io::Result<()>;

    fn sleep(&mut self, duration: Duration) -> io::Result<()>;

    /// The seconds since the start of 1970 in UTC.
    fn now(&mut self) -> f64;

    /// How many seconds local time is ahead of UTC, `moment` seconds after the start of 1970.
    fn utc_offset(&mut self, moment: i64) -> i32;

    fn rng(&mut self) -> &mut Rng;

    /// The next key, after waiting a moment at most. Always `None` without a terminal.
    /// Ctrl-C is no key, but an [`Interruption`].
    fn poll_key(&mut self) -> io::Result<Option<Key>>;

    /// The processor and the system, such as `x86_64-linux-gnu`.
    fn platform(&self) -> String;

    /// At a prompt, before an entry runs: forgets Ctrl-C, and starts the time limit anew.
    fn begin_entry(&mut self) {}

    /// At a prompt, after an entry: stops the clock, and leaves output and terminal ready.
    fn end_entry(&mut self) -> io::Result<()> {
        self.flush()
    }
}

/// A key that was pressed. Function keys and the like are not reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    Up,
    Down,
    Left,
    Right,
    Escape,
    /// The key that deletes forwards, `ESC [ 3 ~`.
    Delete,
    /// What any other key sends, control characters included: Return is `'\r'`,
    /// Backspace `'\x7f'` and Ctrl-D `'\x04'`.
    Character(char),
}

/// Why a host wants a running program to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// The run has used up its time, which was this long.
    TimeLimit(Duration),
    /// The user pressed Ctrl-C.
    Cancelled,
}

impl Interruption {
    /// The interruption that made a call fail, if it was one.
    pub fn behind(error: &io::Error) -> Option<Self> {
        error.get_ref()?.downcast_ref().copied()
    }
}

impl fmt::Display for Interruption {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TimeLimit(limit) => write!(out, "the time limit of {limit:?} is used up"),
            Self::Cancelled => out.write_str("stopped by Ctrl-C"),
        }
    }
}

impl std::error::Error for Interruption {}

impl From<Interruption> for io::Error {
    fn from(interruption: Interruption) -> Self {
        // Not `ErrorKind::Interrupted`, which the standard library answers by trying again.
        Self::other(interruption)
    }
}

/// Why a call failed, in plain words and without the system's error number.
pub fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    let words = text.split(" (os error").next().unwrap_or_default();
    let mut letters = words.chars();
    let first = letters.next().into_iter().flat_map(char::to_lowercase);
    first.chain(letters).collect()
}
