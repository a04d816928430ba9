//! The program's tables as SQLite tables.
//!
//! A program may use any text as a name, but SQLite ignores case, stops at NUL and reserves
//! a prefix. So two catalogue tables map each name to an SQL name, which is the same if it can be.

use std::collections::HashMap;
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

/// SQLite parses every SQL name whenever the file is opened, so a longer one is cut.
const MAX_STEM_BYTES: usize = 1000;

pub struct StoredTable {
    pub columns: Vec<String>,
    id: i64,
    quoted_name: String,
    quoted_columns: Vec<String>,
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
        let sql_name = SqlNames::similar_to(sql, name)?.claim(name);
        sql.execute(
            "INSERT INTO quintet_tables (name, sql_name) VALUES (?, ?)",
            [name, &sql_name],
        )?;
        let mut table = Self::without_columns(sql.last_insert_rowid(), &sql_name);

        let mut taken = SqlNames::default();
        let mut record = sql.prepare_cached("INSERT INTO quintet_columns VALUES (?, ?, ?, ?)")?;
        for (position, column) in (1..).zip(columns) {
            let sql_name = taken.claim(column);
            record.execute(params![table.id, position, column, sql_name])?;
            table.push_column(column.clone(), &sql_name);
        }
        // The columns get no type, so that SQLite never turns "7" or 7.0 into 7.
        let columns = table.listed(0..columns.len());
        let definitions = format!("{ROW_ID} INTEGER PRIMARY KEY{columns}");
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
            quoted_columns: Vec::new(),
        }
    }

    fn push_column(&mut self, name: String, sql_name: &str) {
        self.columns.push(name);
        self.quoted_columns.push(quote(sql_name));
    }

    /// These columns, as a statement lists them after [`ROW_ID`].
    fn listed(&self, positions: impl IntoIterator<Item = usize>) -> String {
        let listed = |position: usize| [", ", &self.quoted_columns[position]];
        positions.into_iter().flat_map(listed).collect()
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
        let (name, columns) = (&self.quoted_name, self.listed(0..row.len()));
        let places = ", ?".repeat(row.len());
        sql.prepare_cached(&format!(
            "INSERT INTO {name} ({ROW_ID}{columns}) VALUES (NULL{places})"
        ))?
        .execute(params_from_iter(row.iter().map(cells::to_sql)))?;
        Ok(())
    }

    /// Visits each row's id and its cells at these positions, in order of insertion.
    pub fn each_row(
        &self,
        sql: &Connection,
        positions: &[usize],
        mut visit: impl FnMut(i64, Vec<SqlValue>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let (quoted_name, columns) = (&self.quoted_name, self.listed(positions.iter().copied()));
        let mut query = sql.prepare_cached(&format!(
            "SELECT {ROW_ID}{columns} FROM {quoted_name} NOT INDEXED ORDER BY {ROW_ID}"
        ))?;
        let mut rows = query.query([])?;
        while let Some(row) = rows.next()? {
            let cells = (1..=positions.len()).map(|column| {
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

    /// Deletes the rows whose cells at these positions pass a test.
    pub fn delete_rows(
        &self,
        sql: &Connection,
        positions: &[usize],
        matches: impl Fn(&[SqlValue]) -> bool,
    ) -> Result<(), Failure> {
        let name = &self.quoted_name;
        let mut delete = sql.prepare_cached(&format!("DELETE FROM {name} WHERE {ROW_ID} = ?"))?;
        // SQLite lets a query go on after its current row has been deleted.
        self.each_row(sql, positions, |id, cells| {
            if matches(&cells) {
                delete.execute([id])?;
            }
            Ok(())
        })
    }
}

/// The SQL names that are taken, in lower case, each with the last number that was put after it.
#[derive(Default)]
struct SqlNames(HashMap<String, usize>);

impl SqlNames {
    /// The names in the file that [`Self::claim`] might try for this one.
    fn similar_to(sql: &Connection, name: &str) -> Result<Self, Failure> {
        let stem = stem(name);
        // Compiling a definition shows that its name is free, without reading the whole schema.
        if sql
            .prepare(&format!("CREATE TABLE {} (x)", quote(&stem)))
            .is_ok()
        {
            return Ok(Self::default());
        }
        let mut query = sql.prepare_cached(
            "SELECT lower(name) FROM sqlite_schema
            WHERE name COLLATE NOCASE = ?1 OR name COLLATE NOCASE BETWEEN ?2 AND ?3",
        )?;
        // ':' comes just after the digits.
        let numbered = ["", ":"].map(|end| unreserved(format!("{stem}_{end}")));
        let found = query.query_map([&stem, &numbered[0], &numbered[1]], |row| {
            Ok((
                String::from_utf8_lossy(row.get_ref(0)?.as_bytes()?).into_owned(),
                1,
            ))
        })?;
        Ok(Self(found.collect::<Result<_, _>>()?))
    }

    /// Takes the nearest name that SQLite accepts and that is free.
    fn claim(&mut self, name: &str) -> String {
        let stem = stem(name);
        let key = stem.to_ascii_lowercase();
        let (mut candidate, mut number) = (stem.clone(), self.0.get(&key).copied().unwrap_or(1));
        while self.0.contains_key(&candidate.to_ascii_lowercase()) {
            number += 1;
            // The suffix can make a reserved name, as with `sqlite_2`.
            candidate = unreserved(format!("{stem}_{number}"));
        }
        self.0.insert(candidate.to_ascii_lowercase(), 1);
        self.0.insert(key, number);
        candidate
    }
}

fn stem(name: &str) -> String {
    unreserved(name[..name.floor_char_boundary(MAX_STEM_BYTES)].replace('\0', "_"))
}

fn unreserved(mut name: String) -> String {
    let lower = name.to_ascii_lowercase();
    if name.is_empty() || lower.starts_with("sqlite_") || lower.starts_with("quintet_") {
        name.insert(0, '_');
    }
    name
}

pub fn quote(sql_name: &str) -> String {
    format!("\"{}\"", sql_name.replace('"', "\"\""))
}
