//! What can go wrong with a database file, in words that name the file and the cause.

use std::io::{self, ErrorKind};
use std::path::Path;

use quintet_runtime::host::DatabaseError;
use rusqlite::{ErrorCode, ffi};

use super::pool::can_open;

/// The database, its log and the log's index.
const FILES_PER_DATABASE: usize = 3;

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

    pub fn is(&self, code: ErrorCode) -> bool {
        matches!(self, Self::Sqlite(error) if error.sqlite_error_code() == Some(code))
    }

    /// Whether the fault is in something that the schema defines, and not in the file itself.
    /// An index may use an unknown collation, or a virtual table may dislike its own rows.
    pub fn is_in_schema(&self) -> bool {
        use rusqlite::Error::{SqlInputError, SqliteFailure};
        let Self::Sqlite(SqliteFailure(error, _) | SqlInputError { error, .. }) = self else {
            return false;
        };
        error.code == ErrorCode::Unknown || error.extended_code.get() == ffi::SQLITE_CORRUPT_VTAB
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
        _ if error.sqlite_extended_error_code() == Some(ffi::SQLITE_READONLY_ROLLBACK) => (
            ErrorKind::Other,
            "has an unfinished change, which cannot be undone while it is read-only",
        ),
        Some(ErrorCode::ReadOnly) => (ErrorKind::Other, "or its folder is read-only"),
        Some(ErrorCode::CannotOpen | ErrorCode::SystemIoFailure)
            if !can_open(FILES_PER_DATABASE) =>
        {
            (
                ErrorKind::Other,
                "cannot be opened, because too many files are open",
            )
        }
        Some(ErrorCode::CannotOpen) => (
            ErrorKind::Other,
            "cannot be opened: it is closed to you, or its path is too long",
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
