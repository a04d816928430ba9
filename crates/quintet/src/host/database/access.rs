//! How a database file may be used, and opening it in that way.
//!
//! SQLite makes the files `-wal` and `-shm` beside a database even to read it. In a read-only
//! folder it cannot, and beside a read-only file it makes them read-only, which blocks later
//! writers. So a file that cannot be written is read without them, and therefore without locks.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use quintet_runtime::host::with_suffix;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::failure::Failure;

const LOG: &str = "-wal";
const LOG_INDEX: &str = "-shm";
const JOURNAL: &str = "-journal";

/// Even a slow disk reads or writes this much in a fraction of a second.
const SMALL_FILE_BYTES: u64 = 8 << 20;

/// SQLite's file system layer that takes no locks.
const WITHOUT_LOCKS: &str = if cfg!(windows) {
    "win32-none"
} else {
    "unix-none"
};

#[derive(Clone, Copy, PartialEq)]
pub enum Access {
    Writable,
    /// A writer has made the files that locking needs, and may still be at work.
    ReadOnly,
    /// What is read is sound only as long as the file and its log stay as they were.
    ReadOnlyUnlocked {
        file: Option<Version>,
        log: Option<Version>,
    },
}

/// A file's length, and when it was last written.
type Version = (u64, Option<SystemTime>);

#[derive(Clone, Copy, PartialEq)]
enum Permission {
    Missing,
    Read,
    Write,
}

impl Access {
    pub fn to(path: &Path) -> Access {
        use Permission::*;
        let path = real_path(path);
        let file = permission(&path);
        let [log, index, journal] = [LOG, LOG_INDEX, JOURNAL].map(|suffix| {
            let companion = with_suffix(&path, suffix);
            // It dates from when the database was read-only, so it gets the database's permissions.
            if file == Write && permission(&companion) == Read {
                let _ = fs::metadata(&path)
                    .and_then(|found| fs::set_permissions(&companion, found.permissions()));
            }
            permission(&companion)
        });
        let can_create = || path.parent().map(permission) == Some(Write);
        match (file, [log, index]) {
            (Write, [Write, Write]) => Access::Writable,
            (Write | Missing, [Write | Missing, Write | Missing]) if can_create() => {
                Access::Writable
            }
            (_, [Read | Write, Read | Write]) => Access::ReadOnly,
            _ if journal != Missing => Access::ReadOnly,
            _ => Access::ReadOnlyUnlocked {
                file: version(&path),
                log: version(&with_suffix(&path, LOG)),
            },
        }
    }

    /// Whether a connection that was opened with this access may go on.
    pub fn still_holds(self, path: &Path) -> bool {
        self == Access::Writable || self == Access::to(path)
    }

    /// `path` starts with a folder, so SQLite never takes it for a `file:` URI.
    pub fn connect(self, path: &Path) -> Result<Connection, Failure> {
        let reading = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        // Closing folds a leftover log into the file, which must not happen to one that we refuse.
        let keeps_log = log(path).is_some();
        let sql = match self {
            Access::Writable => {
                let flags = OpenFlags::default().difference(OpenFlags::SQLITE_OPEN_URI);
                Connection::open_with_flags(path, flags)?
            }
            Access::ReadOnly => Connection::open_with_flags(path, reading)?,
            Access::ReadOnlyUnlocked { log: None, .. } => {
                let name = path.as_os_str().as_encoded_bytes();
                let name =
                    percent_encoding::percent_encode(name, percent_encoding::NON_ALPHANUMERIC);
                let uri = format!("file:{name}?immutable=1");
                Connection::open_with_flags(uri, reading | OpenFlags::SQLITE_OPEN_URI)?
            }
            // An immutable file's log is ignored. In exclusive mode it is indexed in memory instead.
            Access::ReadOnlyUnlocked { .. } => {
                let sql = Connection::open_with_flags_and_vfs(path, reading, WITHOUT_LOCKS)?;
                sql.execute_batch("PRAGMA locking_mode = EXCLUSIVE")?;
                sql
            }
        };
        sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, keeps_log)?;
        Ok(sql)
    }
}

/// Whether no work on the whole database can take long. An empty file may have an import ahead.
pub fn is_small(path: &Path) -> bool {
    version(path).is_some_and(|(bytes, _)| (1..SMALL_FILE_BYTES).contains(&bytes))
        && !has_long_log(path)
}

pub fn has_long_log(path: &Path) -> bool {
    log(path).is_some_and(|(bytes, _)| bytes >= SMALL_FILE_BYTES)
}

fn log(path: &Path) -> Option<Version> {
    version(&with_suffix(&real_path(path), LOG))
}

/// SQLite keeps its other files beside the one that a symbolic link leads to.
fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

fn version(path: &Path) -> Option<Version> {
    let found = fs::metadata(path).ok()?;
    Some((found.len(), found.modified().ok()))
}

fn permission(path: &Path) -> Permission {
    match ask_to_write(path).map_err(|error| error.kind()) {
        Ok(()) => Permission::Write,
        Err(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => Permission::Read,
        Err(_) => Permission::Missing,
    }
}

/// Opening the file to find out would not do: closing it ends all of this process's locks on it.
#[cfg(unix)]
fn ask_to_write(path: &Path) -> std::io::Result<()> {
    Ok(rustix::fs::access(path, rustix::fs::Access::WRITE_OK)?)
}

#[cfg(not(unix))]
fn ask_to_write(path: &Path) -> std::io::Result<()> {
    match path.is_dir() {
        true => tempfile::tempfile_in(path).map(drop),
        false => fs::File::options().write(true).open(path).map(drop),
    }
}
