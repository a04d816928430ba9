//! The one door between a program and the world.
//!
//! Output, input, files, the terminal, time and chance all come through [`Host`],
//! so that tests, comparisons and the sandbox can run a program in memory.

mod datum;

use std::io;
use std::path::{Path, PathBuf};

pub use datum::Datum;

pub trait Host {
    fn write(&mut self, text: &str) -> io::Result<()>;

    fn flush(&mut self) -> io::Result<()>;

    /// `None` means input has ended; an empty line is `Some("")`.
    fn read_line(&mut self) -> io::Result<Option<String>>;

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
}

/// Why a host wants a running program to stop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// The run has used up its time, which was this long.
    TimeLimit(std::time::Duration),
    /// The user pressed Ctrl-C.
    Cancelled,
}
