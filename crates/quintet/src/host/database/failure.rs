//! What can go wrong with a database file, in words that name the file and the cause.

use std::io::{self, ErrorKind};
use std::path::Path;

use quintet_runtime::host::DatabaseError;
use rusqlite::ErrorCode;

pub enum Failure {
    Sqlite(rusqlite::Error),
    /// The file is not as it should be. The text follows its name: "is damaged".
    Unusable(String),
    /// Needs no more words.
    Explained(DatabaseError),
}

impl Failure {
    pub fn damaged(detail: &str) -> Self {
        Self::Unusable(format!("is damaged: {detail}"))
    }

    pub fn is_busy(&self) -> bool {
        matches!(self, Self::Sqlite(error) if error.sqlite_error_code() == Some(ErrorCode::DatabaseBusy))
    }

    pub fn explain(self, path: &Path) -> DatabaseError {
        let (kind, cause) = match self {
            Self::Explained(error) => return error,
            Self::Unusable(cause) => (ErrorKind::InvalidData, cause),
            Self::Sqlite(error) => sqlite_cause(&error),
        };
        io::Error::new(kind, format!("{} {cause}", path.display())).into()
    }
}

fn sqlite_cause(error: &rusqlite::Error) -> (ErrorKind, String) {
    let (kind, cause) = match error.sqlite_error_code() {
        Some(ErrorCode::NotADatabase) => {
            (ErrorKind::InvalidData, "is damaged, or is not a database")
        }
        Some(ErrorCode::DatabaseCorrupt) => (ErrorKind::InvalidData, "is damaged"),
        Some(ErrorCode::DatabaseBusy) => {
            (ErrorKind::ResourceBusy, "is kept locked by another program")
        }
        Some(ErrorCode::DiskFull) => (
            ErrorKind::StorageFull,
            "cannot grow, because the disk is full",
        ),
        Some(ErrorCode::ReadOnly) => (ErrorKind::Other, "or its folder is read-only"),
        Some(ErrorCode::CannotOpen) => (
            ErrorKind::Other,
            "cannot be opened: its folder is missing or closed to you",
        ),
        _ => return (ErrorKind::Other, format!("cannot be used: {error}")),
    };
    (kind, cause.to_owned())
}

impl From<rusqlite::Error> for Failure {
    fn from(error: rusqlite::Error) -> Self {
        Self::Sqlite(error)
    }
}

impl From<DatabaseError> for Failure {
    fn from(error: DatabaseError) -> Self {
        Self::Explained(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Explained(error.into())
    }
}
