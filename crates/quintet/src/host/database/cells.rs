//! Cells as SQLite values. The two numbers that SQLite lacks are spelt out in a blob.

use quintet_runtime::host::Cell;
use rusqlite::types::{Value, ValueRef};

/// SQLite would store this float as NULL.
const NOT_A_NUMBER: &[u8] = b"NaN";

pub fn to_sql(cell: &Cell) -> Value {
    match cell {
        Cell::Integer(integer) => Value::Integer(*integer),
        Cell::BigInteger(integer) => Value::Blob(integer.to_string().into_bytes()),
        Cell::Float(float) if float.is_nan() => Value::Blob(NOT_A_NUMBER.to_vec()),
        Cell::Float(float) => Value::Real(*float),
        Cell::Text(text) => Value::Text(text.clone()),
    }
}

/// `None` for what only another tool can have stored, and no cell can hold.
pub fn from_sql(value: ValueRef<'_>) -> Option<Cell> {
    Some(match value {
        ValueRef::Null => Cell::Text(String::new()),
        ValueRef::Integer(integer) => Cell::Integer(integer),
        ValueRef::Real(float) => Cell::Float(float),
        ValueRef::Text(text) => Cell::Text(str::from_utf8(text).ok()?.to_owned()),
        ValueRef::Blob(NOT_A_NUMBER) => Cell::Float(f64::NAN),
        ValueRef::Blob(digits) => Cell::parse_integer(str::from_utf8(digits).ok()?)?,
    })
}
