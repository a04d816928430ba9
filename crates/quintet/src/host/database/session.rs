//! An open SQLite connection, and what a program can ask of it.
//!
//! Each method is one transaction, and asks the catalogue anew, because another program
//! may have changed it. Cells are always bound; only names that [`super::catalogue`] has made
//! safe are ever part of a statement.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use quintet_runtime::host::{DatabaseError, Interruption, SqlValue, Table, with_suffix};
use rusqlite::config::DbConfig;
use rusqlite::limits::Limit;
use rusqlite::{Connection, ErrorCode, TransactionBehavior};

use super::Answer;
use super::access::Access;
use super::catalogue::StoredTable;
use super::failure::Failure;
use crate::host::files::{Files, too_large};
use crate::host::watch::{SLICE, Watch};

const SUFFIX: &str = ".sqlite3";

/// Our own transactions take a moment, so a longer lock is some tool's forgotten one.
pub const LONGEST_LOCK: Duration = Duration::from_secs(60);

/// SQLite's instructions between two looks at the clock: a row or two, since a cell may be huge.
const INSTRUCTIONS_PER_CHECK: i32 = 8;

/// SQLite's limit on the length of a cell also applies to a table's definition, which must fit.
const SMALLEST_CELL_LIMIT: u64 = 16 << 20;

/// Where a database is, and the run that uses it.
#[derive(Clone)]
pub struct Location {
    /// What the program called it, without a suffix.
    pub name: PathBuf,
    pub path: PathBuf,
    pub files: Files,
    pub watch: Watch,
    /// No one waits for the work any more. Unlike an interruption, this outlasts a prompt's entry.
    pub is_abandoned: Arc<AtomicBool>,
}

impl Location {
    pub fn new(name: &Path, files: Files, watch: Watch) -> Self {
        Self {
            name: name.to_owned(),
            path: files.resolve(&with_suffix(name, SUFFIX)),
            files,
            watch,
            is_abandoned: Arc::default(),
        }
    }

    pub fn check_interruption(&self) -> io::Result<()> {
        match self.is_abandoned.load(Ordering::Relaxed) {
            true => Err(Interruption::Cancelled.into()),
            false => self.watch.check(),
        }
    }

    pub fn explain(&self, failure: Failure) -> DatabaseError {
        match self.check_interruption() {
            Err(interruption) if failure.is(ErrorCode::OperationInterrupted) => interruption.into(),
            _ => failure.explain(&with_suffix(&self.name, SUFFIX)),
        }
    }

    pub fn unusable(&self, cause: &str) -> DatabaseError {
        self.explain(Failure::Unusable(cause.to_owned()))
    }
}

pub struct Session {
    sql: Connection,
    location: Location,
    pub access: Access,
}

impl Session {
    pub fn new(mut sql: Connection, location: Location, access: Access) -> Result<Self, Failure> {
        sql.busy_timeout(SLICE)?;
        // Otherwise the quoted name of a column that some tool has dropped would be read as a text.
        sql.set_db_config(DbConfig::SQLITE_DBCONFIG_DQS_DML, false)?;
        // A user's table that refers to one of ours would otherwise block changes to that.
        sql.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_FKEY, false)?;
        let watched = location.clone();
        let must_stop = move || watched.check_interruption().is_err();
        sql.progress_handler(INSTRUCTIONS_PER_CHECK, Some(must_stop))?;
        Ok(Self {
            sql,
            location,
            access,
        })
    }

    pub fn is_current(&self) -> bool {
        self.access.still_holds(&self.location.path)
    }

    /// Repeats `work` for as long as another connection is in its way.
    pub fn patiently<T>(
        &mut self,
        work: impl Fn(&mut Connection, &Location) -> Result<T, Failure>,
    ) -> Answer<T> {
        let start = Instant::now();
        loop {
            match work(&mut self.sql, &self.location) {
                Err(failure)
                    if failure.is(ErrorCode::DatabaseBusy) && start.elapsed() < LONGEST_LOCK =>
                {
                    self.location.check_interruption()?;
                    std::thread::sleep(Duration::from_millis(1));
                }
                result => return result.map_err(|failure| self.location.explain(failure)),
            }
        }
    }

    pub fn read<T>(&mut self, work: impl Fn(&Connection) -> Result<T, Failure>) -> Answer<T> {
        self.patiently(|sql, _| work(&*sql.transaction()?))
    }

    /// Takes the write lock first, so that what `work` reads still holds when it writes.
    /// On a read-only file it succeeds if `work` finds nothing to change.
    pub fn change(&mut self, work: impl Fn(&Connection) -> Result<(), Failure>) -> Answer<()> {
        let behavior = match self.access {
            Access::Writable => TransactionBehavior::Immediate,
            _ => TransactionBehavior::Deferred,
        };
        self.patiently(|sql, location| {
            let transaction = sql.transaction_with_behavior(behavior)?;
            work(&transaction)?;
            location.check_interruption()?;
            Ok(transaction.commit()?)
        })
    }

    pub fn create_table(&mut self, name: &str, columns: &[String]) -> Answer<()> {
        self.change(|sql| {
            match StoredTable::find(sql, name)? {
                Some(table) if !table.columns.is_empty() => return Ok(()),
                Some(table) => table.remove(sql)?,
                None => {}
            }
            StoredTable::create(sql, name, columns).map(drop)
        })
    }

    pub fn insert(&mut self, name: &str, row: &[SqlValue]) -> Answer<()> {
        self.change(|sql| {
            StoredTable::find(sql, name)?
                .ok_or(DatabaseError::UnknownTable)?
                .insert(sql, row)
        })
    }

    pub fn read_table(&mut self, name: &str) -> Answer<Option<Table>> {
        let limit = self.location.files.max_read_bytes();
        self.read(|sql| {
            let Some(table) = StoredTable::find(sql, name)? else {
                return Ok(None);
            };
            let (mut rows, mut bytes) = (Vec::new(), 0);
            let all: Vec<usize> = (0..table.columns.len()).collect();
            within(sql, limit, || {
                table.each_row(sql, &all, |_, row| {
                    bytes += Table::row_size(&row) as u64;
                    rows.push(row);
                    match bytes > limit {
                        true => Err(too_large(limit).into()),
                        false => Ok(()),
                    }
                })
            })?;
            Ok(Some(Table {
                columns: table.columns,
                rows,
            }))
        })
    }

    pub fn delete(&mut self, name: &str, conditions: &[(String, SqlValue)]) -> Answer<()> {
        let limit = self.location.files.max_read_bytes();
        self.change(|sql| {
            let table = StoredTable::find(sql, name)?.ok_or(DatabaseError::UnknownTable)?;
            let Some(tested) = Table::positions(&table.columns, conditions) else {
                return Ok(());
            };
            // SQL cannot compare a big integer with a float, so the rows are matched here.
            within(sql, limit, || {
                table.delete_rows(sql, &tested, |cells| Table::cells_meet(cells, conditions))
            })
        })
    }

    pub fn drop_table(&mut self, name: &str) -> Answer<()> {
        self.change(|sql| StoredTable::find(sql, name)?.map_or(Ok(()), |table| table.remove(sql)))
    }
}

/// Does `work`, in which SQLite refuses a cell of more than `limit` bytes before it loads it.
fn within(
    sql: &Connection,
    limit: u64,
    work: impl FnOnce() -> Result<(), Failure>,
) -> Result<(), Failure> {
    let longest = i32::try_from(limit.max(SMALLEST_CELL_LIMIT)).unwrap_or(i32::MAX);
    let usual = sql.set_limit(Limit::SQLITE_LIMIT_LENGTH, longest)?;
    let result = work();
    sql.set_limit(Limit::SQLITE_LIMIT_LENGTH, usual)?;
    match result {
        Err(failure) if failure.is(ErrorCode::TooBig) => Err(too_large(limit).into()),
        other => other,
    }
}
