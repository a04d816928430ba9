//! The program's tables as SQLite tables.
//!
//! A program may use any text as a name, but SQLite ignores case, stops at NUL and reserves
//! a prefix. So two catalogue tables map each name to an SQL name, which is the same if it can be.

use std::collections::HashSet;
use std::io;

use quintet_runtime::host::{DatabaseError, SqlValue};
use rusqlite::{Connection, OptionalExtension, params, params_from_iter};

use super::cells;
use super::failure::Failure;

pub const SCHEMA: &str = "
CREATE TABLE quintet_tables (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    sql_name TEXT NOT NULL
);
CREATE TABLE quintet_columns (
    table_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    name TEXT NOT NULL,
    sql_name TEXT NOT NULL,
    PRIMARY KEY (table_id, position)
) WITHOUT ROWID;";

/// Keeps the order of insertion. SQLite's own `rowid` would be hidden by a column of that name.
const ROW_ID: &str = "quintet_row";

/// SQLite allows 2,000, and one of them is [`ROW_ID`].
pub const MAX_COLUMNS: usize = 1999;

pub struct StoredTable {
    pub columns: Vec<String>,
    id: i64,
    quoted_name: String,
    /// [`ROW_ID`] and then the columns, as a statement lists them.
    quoted_columns: String,
}

impl StoredTable {
    pub fn find(sql: &Connection, name: &str) -> Result<Option<Self>, Failure> {
        let found = sql
            .prepare_cached("SELECT id, sql_name FROM quintet_tables WHERE name = ?")?
            .query_row([name], |row| {
                Ok(Self::without_columns(
                    row.get(0)?,
                    &row.get::<_, String>(1)?,
                ))
            });
        let Some(mut table) = found.optional()? else {
            return Ok(None);
        };
        let mut query = sql.prepare_cached(
            "SELECT name, sql_name FROM quintet_columns WHERE table_id = ? ORDER BY position",
        )?;
        let mut rows = query.query([table.id])?;
        while let Some(row) = rows.next()? {
            table.push_column(row.get(0)?, &row.get::<_, String>(1)?);
        }
        Ok(Some(table))
    }

    pub fn create(sql: &Connection, name: &str, columns: &[String]) -> Result<Self, Failure> {
        if columns.len() > MAX_COLUMNS {
            let message = format!(
                "a table can have {MAX_COLUMNS} columns, not {}",
                columns.len()
            );
            return Err(io::Error::new(io::ErrorKind::InvalidInput, message).into());
        }
        let mut taken = sql
            .prepare_cached("SELECT lower(name) FROM sqlite_schema")?
            .query_map([], |row| row.get(0))?
            .collect::<Result<_, _>>()?;
        let sql_name = claim_sql_name(name, &mut taken);
        sql.execute(
            "INSERT INTO quintet_tables (name, sql_name) VALUES (?, ?)",
            [name, &sql_name],
        )?;
        let mut table = Self::without_columns(sql.last_insert_rowid(), &sql_name);

        let mut taken = HashSet::new();
        let mut record = sql.prepare_cached("INSERT INTO quintet_columns VALUES (?, ?, ?, ?)")?;
        for (position, column) in (1..).zip(columns) {
            let sql_name = claim_sql_name(column, &mut taken);
            record.execute(params![table.id, position, column, sql_name])?;
            table.push_column(column.clone(), &sql_name);
        }
        // The columns get no type, so that SQLite never turns "7" or 7.0 into 7.
        let definitions =
            table
                .quoted_columns
                .replacen(ROW_ID, &format!("{ROW_ID} INTEGER PRIMARY KEY"), 1);
        sql.execute(
            &format!("CREATE TABLE {} ({definitions})", table.quoted_name),
            [],
        )?;
        Ok(table)
    }

    fn without_columns(id: i64, sql_name: &str) -> Self {
        Self {
            columns: Vec::new(),
            id,
            quoted_name: quote(sql_name),
            quoted_columns: ROW_ID.to_owned(),
        }
    }

    fn push_column(&mut self, name: String, sql_name: &str) {
        self.columns.push(name);
        self.quoted_columns += ", ";
        self.quoted_columns += &quote(sql_name);
    }

    pub fn remove(self, sql: &Connection) -> Result<(), Failure> {
        sql.execute(&format!("DROP TABLE IF EXISTS {}", self.quoted_name), [])?;
        sql.execute("DELETE FROM quintet_columns WHERE table_id = ?", [self.id])?;
        sql.execute("DELETE FROM quintet_tables WHERE id = ?", [self.id])?;
        Ok(())
    }

    pub fn insert(&self, sql: &Connection, row: &[SqlValue]) -> Result<(), Failure> {
        if row.len() != self.columns.len() {
            return Err(DatabaseError::WrongCellCount {
                columns: self.columns.len(),
                cells: row.len(),
            }
            .into());
        }
        let Self {
            quoted_name,
            quoted_columns,
            ..
        } = self;
        let places = ", ?".repeat(row.len());
        sql.prepare_cached(&format!(
            "INSERT INTO {quoted_name} ({quoted_columns}) VALUES (NULL{places})"
        ))?
        .execute(params_from_iter(row.iter().map(cells::to_sql)))?;
        Ok(())
    }

    /// Visits each row with its id, in order of insertion.
    pub fn each_row(
        &self,
        sql: &Connection,
        mut visit: impl FnMut(i64, Vec<SqlValue>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let Self {
            quoted_name,
            quoted_columns,
            ..
        } = self;
        let mut query = sql.prepare_cached(&format!(
            "SELECT {quoted_columns} FROM {quoted_name} ORDER BY {ROW_ID}"
        ))?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            let cells = (1..=self.columns.len()).map(|column| {
                cells::from_sql(row.get_ref(column)?).ok_or_else(|| {
                    Failure::damaged(&format!(
                        "a cell of {quoted_name} is neither a text nor a number"
                    ))
                })
            });
            visit(row.get(0)?, cells.collect::<Result<_, _>>()?)?;
        }
        Ok(())
    }

    pub fn delete_rows(&self, sql: &Connection, ids: &[i64]) -> Result<(), Failure> {
        let mut delete = sql.prepare_cached(&format!(
            "DELETE FROM {} WHERE {ROW_ID} = ?",
            self.quoted_name
        ))?;
        for id in ids {
            delete.execute([id])?;
        }
        Ok(())
    }
}

/// The nearest name that SQLite accepts and that is not among `taken`, which are in lower case.
fn claim_sql_name(name: &str, taken: &mut HashSet<String>) -> String {
    let mut stem = name.replace('\0', "_");
    let lower = stem.to_ascii_lowercase();
    if stem.is_empty() || lower.starts_with("sqlite_") || lower.starts_with("quintet_") {
        stem.insert(0, '_');
    }
    let (mut candidate, mut number) = (stem.clone(), 1);
    while !taken.insert(candidate.to_ascii_lowercase()) {
        number += 1;
        candidate = format!("{stem}_{number}");
    }
    candidate
}

fn quote(sql_name: &str) -> String {
    format!("\"{}\"", sql_name.replace('"', "\"\""))
}
