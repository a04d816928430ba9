//! What is wrong in a folder of cases, but belongs to no one case.

use std::path::Path;

use crate::files::name_of;
use crate::text::excerpt;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    /// The path of the file or folder, spelled like a case's name.
    pub name: String,
    pub severity: Severity,
    /// Bounded in size, and with no control character but the line feed.
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// Something was passed over, perhaps rightly, such as an expectation with no program.
    Warning,
    /// Cases could not be found, as in an unreadable folder. It counts as one failed case.
    Failure,
}

impl Problem {
    pub(crate) fn new(severity: Severity, path: &Path, message: &str) -> Self {
        Self {
            name: name_of(path),
            severity,
            message: excerpt(message),
        }
    }
}
