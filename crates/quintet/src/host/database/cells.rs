//! Cells as SQLite values. The two numbers that SQLite lacks are spelt out in a blob.

use quintet_runtime::host::SqlValue;
use rusqlite::types::{Value, ValueRef};

/// SQLite would store this float as NULL.
const NOT_A_NUMBER: &[u8] = b"NaN";

pub fn to_sql(cell: &SqlValue) -> Value {
    match cell {
        SqlValue::Integer(integer) => Value::Integer(*integer),
        SqlValue::BigInteger(integer) => Value::Blob(integer.to_string().into_bytes()),
        SqlValue::Float(float) if float.is_nan() => Value::Blob(NOT_A_NUMBER.to_vec()),
        SqlValue::Float(float) => Value::Real(*float),
        SqlValue::Text(text) => Value::Text(text.clone()),
    }
}

/// `None` for what only another tool can have stored, and no cell can hold.
pub fn from_sql(value: ValueRef<'_>) -> Option<SqlValue> {
    Some(match value {
        ValueRef::Null => SqlValue::Text(String::new()),
        ValueRef::Integer(integer) => SqlValue::Integer(integer),
        ValueRef::Real(float) => SqlValue::Float(float),
        ValueRef::Text(text) => SqlValue::Text(str::from_utf8(text).ok()?.to_owned()),
        ValueRef::Blob(NOT_A_NUMBER) => SqlValue::Float(f64::NAN),
        ValueRef::Blob(digits) => SqlValue::parse_integer(str::from_utf8(digits).ok()?)?,
    })
}
