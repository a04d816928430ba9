//! Databases as SQLite files, in the format that `docs/database.md` describes.
//!
//! Each method is one transaction, and asks the catalogue anew, because another program
//! may have changed it. Cells are always bound; only names that [`catalogue`] has made
//! safe are ever part of a statement.

mod catalogue;
mod cells;
mod failure;
mod open;
#[cfg(test)]
mod tests;

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use quintet_runtime::host::{Database, DatabaseError, SqlValue, Table};
use rusqlite::{Connection, TransactionBehavior};

use super::files::too_large;
use super::watch::Watch;
use catalogue::StoredTable;
use failure::Failure;

/// Our own transactions take a moment, so a longer lock is some tool's forgotten one.
const LONGEST_LOCK: Duration = Duration::from_secs(60);

pub struct SqliteDatabase {
    connection: Connection,
    /// The file as messages name it.
    shown_path: PathBuf,
    max_read_bytes: u64,
    watch: Watch,
}

impl SqliteDatabase {
    /// Repeats `work` for as long as another connection is in its way.
    fn patiently<T>(
        &mut self,
        work: impl Fn(&mut Connection) -> Result<T, Failure>,
    ) -> Result<T, DatabaseError> {
        let start = Instant::now();
        loop {
            match work(&mut self.connection) {
                Err(failure) if failure.is_busy() && start.elapsed() < LONGEST_LOCK => {
                    self.watch.sleep(Duration::from_millis(1))?;
                }
                result => return result.map_err(|failure| failure.explain(&self.shown_path)),
            }
        }
    }

    fn transaction<T>(
        &mut self,
        behavior: TransactionBehavior,
        work: impl Fn(&Connection) -> Result<T, Failure>,
    ) -> Result<T, DatabaseError> {
        self.patiently(|connection| {
            let transaction = connection.transaction_with_behavior(behavior)?;
            let result = work(&transaction)?;
            transaction.commit()?;
            Ok(result)
        })
    }

    fn read<T>(
        &mut self,
        work: impl Fn(&Connection) -> Result<T, Failure>,
    ) -> Result<T, DatabaseError> {
        self.transaction(TransactionBehavior::Deferred, work)
    }

    /// Takes the write lock first, so that what `work` reads still holds when it writes.
    fn change(
        &mut self,
        work: impl Fn(&Connection) -> Result<(), Failure>,
    ) -> Result<(), DatabaseError> {
        self.transaction(TransactionBehavior::Immediate, work)
    }
}

impl Database for SqliteDatabase {
    fn create_table(&mut self, name: &str, columns: &[String]) -> Result<(), DatabaseError> {
        self.change(|sql| {
            match StoredTable::find(sql, name)? {
                Some(table) if !table.columns.is_empty() => return Ok(()),
                Some(table) => table.remove(sql)?,
                None => {}
            }
            StoredTable::create(sql, name, columns).map(drop)
        })
    }

    fn insert(&mut self, name: &str, row: &[SqlValue]) -> Result<(), DatabaseError> {
        self.change(|sql| {
            StoredTable::find(sql, name)?
                .ok_or(DatabaseError::UnknownTable)?
                .insert(sql, row)
        })
    }

    fn read_table(&mut self, name: &str) -> Result<Option<Table>, DatabaseError> {
        let limit = self.max_read_bytes;
        self.read(|sql| {
            let Some(table) = StoredTable::find(sql, name)? else {
                return Ok(None);
            };
            let (mut rows, mut bytes) = (Vec::new(), 0);
            table.each_row(sql, |_, row| {
                bytes += Table::row_size(&row) as u64;
                rows.push(row);
                if bytes > limit {
                    Err(too_large(limit).into())
                } else {
                    Ok(())
                }
            })?;
            Ok(Some(Table {
                columns: table.columns,
                rows,
            }))
        })
    }

    fn delete(
        &mut self,
        name: &str,
        conditions: &[(String, SqlValue)],
    ) -> Result<(), DatabaseError> {
        self.change(|sql| {
            let table = StoredTable::find(sql, name)?.ok_or(DatabaseError::UnknownTable)?;
            // SQL cannot compare a big integer with a float, so the rows are matched here.
            let mut matches = Vec::new();
            table.each_row(sql, |id, row| {
                matches.extend(Table::row_meets(&table.columns, &row, conditions).then_some(id));
                Ok(())
            })?;
            table.delete_rows(sql, &matches)
        })
    }

    fn drop_table(&mut self, name: &str) -> Result<(), DatabaseError> {
        self.change(|sql| StoredTable::find(sql, name)?.map_or(Ok(()), |table| table.remove(sql)))
    }
}

fn into_io_error(error: DatabaseError) -> io::Error {
    match error {
        DatabaseError::Storage(error) => error,
        other => io::Error::other(other),
    }
}
