//! How a program gets run: by quintet, by another interpreter, or inside a test.

mod command;
mod process;
mod quintet;

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

pub use command::CommandRunner;
pub use quintet::QuintetRunner;

pub trait Runner: Send + Sync {
    /// Must return soon after `job.timeout`, whatever the program does.
    fn run(&self, job: &Job<'_>) -> Outcome;
}

#[derive(Clone, Copy, Debug)]
pub struct Job<'a> {
    pub dialect: &'a str,
    /// The program's working folder: a copy that it may change.
    pub folder: &'a Path,
    /// The program's bare file name, in `folder`.
    pub file: &'a Path,
    /// What follows the file on the command line, a dialect's own flags included.
    pub arguments: &'a [String],
    /// In UTF-8, with LF line ends.
    pub input: &'a [u8],
    pub timeout: Duration,
    /// If set, the runner must keep the program from writing, and from reading outside `folder`.
    pub sandbox: bool,
    /// `AXIS=CHOICE`.
    pub exchanges: &'a [String],
    /// Whether [`Outcome::values`] will be looked at.
    pub wants_values: bool,
    pub interrupted: &'a AtomicBool,
}

impl Job<'_> {
    /// The file, spelled so that no command takes it for an option.
    fn file_argument(&self) -> PathBuf {
        let looks_like_option = self.file.as_os_str().as_encoded_bytes().starts_with(b"-");
        if looks_like_option {
            Path::new(".").join(self.file)
        } else {
            self.file.to_owned()
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    /// Standard output.
    pub output: Vec<u8>,
    /// Each printed value in the one-line form that all dialects share, which is how the runtime's
    /// `Datum` displays. `None` if the runner did not see them.
    pub values: Option<Vec<String>>,
    pub ending: Ending,
}

impl Outcome {
    /// A run that printed nothing.
    pub fn silent(ending: Ending) -> Self {
        Self {
            output: Vec::new(),
            values: None,
            ending,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    Success,
    /// The program stopped with an error of its language.
    Error(Failure),
    /// With what the interpreter wrote to standard error, which may say where the program was.
    TimedOut(String),
    /// The interpreter crashed, could not start or had to be stopped. No case can expect this.
    Broken(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    /// `None` if the interpreter does not tell; then any expected error is met.
    pub kind: Option<String>,
    pub place: Option<Place>,
    /// The error as the user would see it.
    pub rendered: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// Relative to the working folder.
    pub file: String,
    pub line: usize,
}

impl Place {
    pub(crate) fn is_in(&self, file: &str) -> bool {
        let path = Path::new(&self.file);
        path.strip_prefix(".").unwrap_or(path) == Path::new(file)
    }
}
