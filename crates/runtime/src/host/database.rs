//! Named tables of plain cells, wherever a host keeps them.
//!
//! A cell comes back exactly as it went in, and each change happens whole or not at all.
//! Searching and sorting are left to the dialect's library.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use num_bigint::BigInt;
use num_traits::FromPrimitive;
use quintet_ir::parse_integer;

/// One connection. Others to the same database see each change at once.
///
/// Names of tables and columns are any text, and case matters.
pub trait Database {
    /// Does nothing if the table exists and has columns.
    fn create_table(&mut self, table: &str, columns: &[String]) -> Result<(), DatabaseError>;

    fn insert(&mut self, table: &str, row: &[SqlValue]) -> Result<(), DatabaseError>;

    /// `None` if there is no such table.
    fn read_table(&mut self, table: &str) -> Result<Option<Table>, DatabaseError>;

    /// Removes the rows that meet all the conditions. No row meets one on an unknown column.
    fn delete(
        &mut self,
        table: &str,
        conditions: &[(String, SqlValue)],
    ) -> Result<(), DatabaseError>;

    /// Does nothing if there is no such table.
    fn drop_table(&mut self, table: &str) -> Result<(), DatabaseError>;
}

/// `==` tells `7` from `7.0`; [`SqlValue::equals`] does not.
#[derive(Clone, Debug, PartialEq)]
pub enum SqlValue {
    Integer(i64),
    /// An integer that does not fit in 64 bits.
    BigInteger(BigInt),
    Float(f64),
    Text(String),
}

impl SqlValue {
    /// A decimal integer of any size.
    pub fn parse_integer(digits: &str) -> Option<Self> {
        parse_integer(digits).map(Self::from)
    }

    /// The bytes of its digits or its text.
    pub fn held_bytes(&self) -> usize {
        match self {
            Self::Integer(_) | Self::Float(_) => 0,
            Self::BigInteger(integer) => (integer.bits() / 8) as usize,
            Self::Text(text) => text.len(),
        }
    }

    /// Numbers are equal by their exact value, and no number equals a text.
    pub fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Float(_), Self::Integer(_) | Self::BigInteger(_)) => other.equals(self),
            (Self::Integer(_) | Self::BigInteger(_), Self::Float(float)) => {
                float.fract() == 0.0
                    && BigInt::from_f64(*float).is_some_and(|whole| *self == Self::from(whole))
            }
            _ => self == other,
        }
    }
}

impl From<BigInt> for SqlValue {
    fn from(integer: BigInt) -> Self {
        i64::try_from(&integer).map_or(Self::BigInteger(integer), Self::Integer)
    }
}

/// Rows are in order of insertion, and each has one cell for every column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<SqlValue>>,
}

impl Table {
    /// Roughly the bytes that a row takes in memory.
    pub fn row_size(row: &[SqlValue]) -> usize {
        let held = row.iter().map(SqlValue::held_bytes);
        size_of::<Vec<SqlValue>>() + size_of_val(row) + held.sum::<usize>()
    }

    /// The position of each condition's column, or `None` if one of them does not exist.
    /// Of two columns with one name the later counts, as it would in a dictionary.
    pub fn positions(columns: &[String], conditions: &[(String, SqlValue)]) -> Option<Vec<usize>> {
        let position = |(name, _): &(String, _)| columns.iter().rposition(|column| column == name);
        conditions.iter().map(position).collect()
    }

    /// Whether the cells at those positions each [equal](SqlValue::equals) their condition's value.
    pub fn cells_meet<'c>(
        cells: impl IntoIterator<Item = &'c SqlValue>,
        conditions: &[(String, SqlValue)],
    ) -> bool {
        (cells.into_iter().zip(conditions)).all(|(cell, (_, wanted))| cell.equals(wanted))
    }
}

#[derive(Debug)]
pub enum DatabaseError {
    UnknownTable,
    WrongCellCount {
        columns: usize,
        cells: usize,
    },
    /// The file failed, or an [`Interruption`](super::Interruption) ended the wait for it.
    Storage(io::Error),
}

impl fmt::Display for DatabaseError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::UnknownTable => out.write_str("there is no such table"),
            Self::WrongCellCount { columns, cells } => {
                write!(
                    out,
                    "a row of this table needs {columns} values, not {cells}"
                )
            }
            Self::Storage(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for DatabaseError {}

impl From<io::Error> for DatabaseError {
    fn from(error: io::Error) -> Self {
        Self::Storage(error)
    }
}

impl From<DatabaseError> for io::Error {
    fn from(error: DatabaseError) -> Self {
        match error {
            DatabaseError::Storage(error) => error,
            other => io::Error::other(other),
        }
    }
}

/// The file of a database. Unlike `with_extension`, this keeps `v1.2` and `v1.3` apart.
pub fn with_suffix(name: &Path, suffix: &str) -> PathBuf {
    let mut path = name.as_os_str().to_owned();
    path.push(suffix);
    path.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_equal_by_exact_value() {
        assert!(SqlValue::Integer(7).equals(&SqlValue::Float(7.0)));
        assert!(SqlValue::Float(2f64.powi(70)).equals(&SqlValue::from(BigInt::from(1) << 70)));
        assert!(!SqlValue::Integer(7).equals(&SqlValue::Float(7.5)));
        assert!(!SqlValue::Integer(7).equals(&SqlValue::Text("7".into())));
        assert!(!SqlValue::Integer((1 << 53) + 1).equals(&SqlValue::Float(2f64.powi(53))));
        assert!(!SqlValue::Integer(0).equals(&SqlValue::Float(f64::NAN)));
    }
}
