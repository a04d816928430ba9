//! Opening a database: checking a file that exists, or making a new one.
//!
//! Nothing is written to a file until it has proved to be sound and ours. A new file gets its
//! catalogue, its imported rows and its version in one transaction, so it is blank or complete.

use std::path::Path;
use std::{fs, io};

use quintet_runtime::host::{
    DatabaseError, Interruption, JSON_SUFFIX, Table, tables_from_json, with_suffix,
};
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags};

use super::catalogue::{SCHEMA, StoredTable};
use super::failure::Failure;
use super::{SqliteDatabase, into_io_error};
use crate::host::files::Files;
use crate::host::watch::{SLICE, Watch};

const SUFFIX: &str = ".sqlite3";
const FORMAT_VERSION: i32 = 1;
const APPLICATION_ID: i32 = i32::from_be_bytes(*b"Qntt");

/// No database is shorter than one page, yet SQLite would write over a file of one byte.
const SMALLEST_PAGE_BYTES: u64 = 512;

#[derive(PartialEq)]
enum State {
    Blank,
    Ready,
}

impl SqliteDatabase {
    pub fn open(name: &Path, files: &Files, watch: Watch) -> io::Result<Self> {
        Self::open_or_create(name, files, watch).map_err(into_io_error)
    }

    fn open_or_create(name: &Path, files: &Files, watch: Watch) -> Result<Self, DatabaseError> {
        let shown_path = with_suffix(name, SUFFIX);
        let path = files.resolve(&shown_path);
        // JSON that cannot be imported is found out before an empty file is left beside it.
        let imported = (!path.exists())
            .then(|| read_json(name, files))
            .transpose()?;
        let connection = connect(&path).map_err(|failure| failure.explain(&shown_path))?;
        let max_read_bytes = files.max_read_bytes();
        let mut database = Self {
            connection,
            shown_path,
            max_read_bytes,
            watch,
        };

        if database.read(examine)? == State::Blank {
            let tables = imported.map_or_else(|| read_json(name, files), Ok)?;
            database.change(|sql| match examine(sql)? {
                State::Blank => initialise(sql, &tables),
                // Another program got there first.
                State::Ready => Ok(()),
            })?;
        }
        database.patiently(|sql| {
            sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, false)?;
            // With a write-ahead log a commit outlives the process without waiting for the disk.
            Ok(sql.execute_batch("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL")?)
        })?;
        Ok(database)
    }
}

fn read_json(name: &Path, files: &Files) -> io::Result<Vec<(String, Table)>> {
    let path = with_suffix(name, JSON_SUFFIX);
    match files.read(&path) {
        Ok(json) => Ok(tables_from_json(&path, &json)?.into_iter().collect()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        Err(error) if Interruption::behind(&error).is_some() => Err(error),
        Err(error) => Err(io::Error::new(
            error.kind(),
            format!("{} cannot be read: {error}", path.display()),
        )),
    }
}

/// `path` starts with a folder, so SQLite never takes it for a `file:` URI.
fn connect(path: &Path) -> Result<Connection, Failure> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => return Err(Failure::Unusable("is not a file".to_owned())),
        Ok(found) if (1..SMALLEST_PAGE_BYTES).contains(&found.len()) => {
            return Err(Failure::damaged("it is too short to be a database"));
        }
        _ => {}
    }
    let has_log = with_suffix(path, "-wal").exists();
    let flags = OpenFlags::default().difference(OpenFlags::SQLITE_OPEN_URI);
    let sql = Connection::open_with_flags(path, flags)?;
    sql.busy_timeout(SLICE)?;
    // Closing folds a leftover log into the file, which must not happen to one that we refuse.
    sql.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, has_log)?;
    // Otherwise the quoted name of a column that some tool has dropped would be read as a text.
    sql.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
    Ok(sql)
}

fn examine(sql: &Connection) -> Result<State, Failure> {
    let number = |query| sql.query_row(query, [], |row| row.get::<_, i32>(0));
    let marks = (
        number("PRAGMA application_id")?,
        number("PRAGMA user_version")?,
    );
    match marks {
        (0, 0) if number("SELECT count(*) FROM sqlite_schema")? == 0 => Ok(State::Blank),
        (APPLICATION_ID, FORMAT_VERSION) => {
            let verdict: String = sql.query_row("PRAGMA quick_check(1)", [], |row| row.get(0))?;
            let catalogue = "SELECT count(*) FROM sqlite_schema WHERE name IN ('quintet_tables', 'quintet_columns')";
            if verdict != "ok" {
                Err(Failure::damaged(verdict.lines().last().unwrap_or_default()))
            } else if number(catalogue)? != 2 {
                Err(Failure::damaged("its list of tables is missing"))
            } else {
                Ok(State::Ready)
            }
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

fn initialise(sql: &Connection, tables: &[(String, Table)]) -> Result<(), Failure> {
    sql.execute_batch(SCHEMA)?;
    for (name, table) in tables {
        let stored = StoredTable::create(sql, name, &table.columns)?;
        table
            .rows
            .iter()
            .try_for_each(|row| stored.insert(sql, row))?;
    }
    sql.pragma_update(None, "application_id", APPLICATION_ID)?;
    Ok(sql.pragma_update(None, "user_version", FORMAT_VERSION)?)
}
