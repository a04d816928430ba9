//! Opening a database: checking a file that exists, or making a new one.
//!
//! Nothing is written to a file until it has proved to be sound and ours. A new file gets its
//! catalogue, its imported rows and its version in one transaction, so it is blank or complete.

use std::{fs, io};

use quintet_runtime::host::{
    Imported, Interruption, JSON_SUFFIX, import_json, reason, with_suffix,
};
use rusqlite::Connection;
use rusqlite::config::DbConfig;

use super::Answer;
use super::access::{Access, has_long_log};
use super::catalogue::{SCHEMA, StoredTable};
use super::check::check_integrity;
use super::failure::Failure;
use super::session::{Location, Session};

const FORMAT_VERSION: i32 = 1;
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"Qntt");

/// No database is shorter than one page, yet SQLite would write over a file of one byte.
const SMALLEST_PAGE_BYTES: u64 = 512;

#[derive(Clone, Copy, PartialEq)]
pub enum Opening {
    /// The whole file is checked.
    First,
    Again,
}

#[derive(PartialEq)]
enum State {
    Blank,
    Ready,
}

impl Session {
    pub fn open(location: Location, access: Access, opening: Opening) -> Answer<Self> {
        let explain = |failure| location.explain(failure);
        let is_missing = !exists(&location).map_err(explain)?;
        // JSON that cannot be imported is found out before an empty file is left beside it.
        let json = is_missing.then(|| read_json(&location)).transpose()?;
        if is_missing && access != Access::Writable {
            let cause = match location.path.parent().is_some_and(|folder| folder.is_dir()) {
                true => "cannot be made, because its folder is read-only",
                false => "cannot be made, because its folder is missing",
            };
            let json = json.flatten().ok_or_else(|| location.unusable(cause))?;
            return Self::temporary(&location, access, Some(&json));
        }
        let mut session = (access.connect(&location.path))
            .and_then(|sql| Self::new(sql, location.clone(), access))
            .map_err(explain)?;
        if session.read(|sql| examine(sql, opening))? == State::Blank {
            let json = json.map_or_else(|| read_json(&location), Ok)?;
            if access != Access::Writable {
                return Self::temporary(&location, access, json.as_deref());
            }
            session.change(|sql| match examine(sql, opening)? {
                State::Blank => initialise(sql, &location, json.as_deref()),
                // Another program got there first.
                State::Ready => Ok(()),
            })?;
        }
        if access == Access::Writable {
            session.patiently(|sql, _| {
                sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
                // With a write-ahead log a commit outlives the process without waiting for the disk.
                sql.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?;
                // Closing would fold it in too, but then nothing could interrupt that.
                if has_long_log(&location.path) {
                    sql.execute_batch("PRAGMA wal_checkpoint")?;
                }
                Ok(())
            })?;
        }
        Ok(session)
    }

    /// Stands in for a database that cannot be made: it has what that would start with.
    fn temporary(location: &Location, access: Access, json: Option<&[u8]>) -> Answer<Self> {
        // With no name, SQLite keeps it in memory while it is small, and then in a temporary file.
        let mut session = Connection::open("")
            .map_err(Failure::from)
            .and_then(|sql| Self::new(sql, location.clone(), access))
            .map_err(|failure| location.explain(failure))?;
        session.change(|sql| initialise(sql, location, json))?;
        session.patiently(|sql, _| Ok(sql.pragma_update(None, "query_only", true)?))?;
        Ok(session)
    }
}

/// Whether there is a file. Something that cannot be a database is an error.
fn exists(location: &Location) -> Result<bool, Failure> {
    match fs::metadata(&location.path) {
        Ok(found) if !found.is_file() => Err(Failure::Unusable("is not a file".to_owned())),
        Ok(found) if (1..SMALLEST_PAGE_BYTES).contains(&found.len()) => {
            Err(Failure::damaged("it is too short to be a database"))
        }
        Ok(_) => Ok(true),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        Err(error) => Err(Failure::Unusable(format!(
            "cannot be opened: {}",
            reason(&error)
        ))),
    }
}

/// The JSON file, if there is one, after a trial import that keeps nothing.
fn read_json(location: &Location) -> io::Result<Option<Vec<u8>>> {
    let path = with_suffix(&location.name, JSON_SUFFIX);
    match location.files.read(&path) {
        Ok(json) => {
            import_json(&path, &json, |_| location.check_interruption()).map(|()| Some(json))
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) if Interruption::behind(&error).is_some() => Err(error),
        Err(error) => Err(io::Error::new(
            error.kind(),
            format!("{} cannot be read: {error}", path.display()),
        )),
    }
}

fn examine(sql: &Connection, opening: Opening) -> Result<State, Failure> {
    let number = |query| sql.query_row(query, [], |row| row.get::<_, i32>(0));
    let marks = (
        number("PRAGMA application_id")?,
        number("PRAGMA user_version")?,
    );
    match marks {
        (0, 0) if number("SELECT count(*) FROM sqlite_schema")? == 0 => Ok(State::Blank),
        (APPLICATION_ID, FORMAT_VERSION) => {
            let catalogue = "SELECT count(*) FROM sqlite_schema
                WHERE type = 'table' AND name IN ('quintet_tables', 'quintet_columns')";
            if number(catalogue)? != 2 {
                return Err(Failure::damaged("its list of tables is missing"));
            }
            if opening == Opening::First {
                check_integrity(sql)?;
            }
            Ok(State::Ready)
        }
        (0 | APPLICATION_ID, version) if version > FORMAT_VERSION => {
            Err(Failure::Unusable(format!(
                "has format version {version}, which is newer than this quintet's version {FORMAT_VERSION}"
            )))
        }
        _ => Err(Failure::Unusable(
            "is an SQLite database that quintet did not make".to_owned(),
        )),
    }
}

fn initialise(sql: &Connection, location: &Location, json: Option<&[u8]>) -> Result<(), Failure> {
    sql.execute_batch(SCHEMA)?;
    let (path, mut table) = (with_suffix(&location.name, JSON_SUFFIX), None);
    import_json(&path, json.unwrap_or(b"{}"), |part| match part {
        Imported::Table { name, columns } => {
            table = Some(StoredTable::create(sql, name, columns)?);
            Ok(())
        }
        Imported::Row { cells, .. } => table.iter().try_for_each(|table| table.insert(sql, cells)),
    })?;
    sql.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(sql.pragma_update(None, "user_version", FORMAT_VERSION)?)
}
