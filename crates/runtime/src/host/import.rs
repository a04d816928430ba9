//! Reading a database that was kept as JSON: an object of tables, each an array of row objects.
//!
//! Such a file has no schema, so a table's columns are the keys of its first row.
//! Whatever cannot be brought over exactly is an error.

use std::io;
use std::path::Path;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use super::{SqlValue, Table};

pub const JSON_SUFFIX: &str = ".json";

/// Cells stay unparsed here, since serde would round an integer beyond 64 bits.
type Row<'json> = IndexMap<String, &'json RawValue>;

/// The tables in `json`, in order. `path` is for the error message.
pub fn tables_from_json(path: &Path, json: &[u8]) -> io::Result<IndexMap<String, Table>> {
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
    tables(json).map_err(|cause| {
        let message = format!(
            "{} cannot be imported as a database: {cause}",
            path.display()
        );
        io::Error::new(io::ErrorKind::InvalidData, message)
    })
}

fn tables(json: &[u8]) -> Result<IndexMap<String, Table>, String> {
    let tables: IndexMap<String, Vec<Row>> = serde_json::from_slice(json).map_err(|error| {
        if error.is_data() {
            format!(
                "line {} does not fit the shape {{\"table\": [{{\"column\": value}}]}}",
                error.line()
            )
        } else {
            format!("it is not valid JSON ({error})")
        }
    })?;
    tables
        .into_iter()
        .map(|(name, rows)| match table(&rows) {
            Ok(table) => Ok((name, table)),
            Err(cause) => Err(format!("in the table {name:?}, {cause}")),
        })
        .collect()
}

fn table(rows: &[Row]) -> Result<Table, String> {
    let Some(first) = rows.iter().find(|row| !row.is_empty()) else {
        return Ok(Table::default());
    };
    let mut table = Table {
        columns: first.keys().cloned().collect(),
        rows: Vec::new(),
    };
    for (number, row) in (1..).zip(rows).filter(|(_, row)| !row.is_empty()) {
        if let Some(extra) = row.keys().find(|key| !first.contains_key(*key)) {
            return Err(format!(
                "row {number} has a column {extra:?} that the first row lacks"
            ));
        }
        let cells = table.columns.iter().map(|column| {
            cell(row.get(column).map_or("null", |raw| raw.get()))
                .ok_or_else(|| format!("{column:?} of row {number} is neither a text nor a number"))
        });
        table.rows.push(cells.collect::<Result<_, _>>()?);
    }
    Ok(table)
}

fn cell(json: &str) -> Option<SqlValue> {
    if json == "null" {
        Some(SqlValue::Text(String::new()))
    } else if json.starts_with('"') {
        serde_json::from_str(json).ok().map(SqlValue::Text)
    } else {
        SqlValue::parse_integer(json).or_else(|| json.parse().ok().map(SqlValue::Float))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn keeps_order_and_exact_numbers_and_fills_gaps() {
        let json = br#"{"z": [{}, {"b": 1180591620717411303425, "a": 7.0}, {"a": null}], "a": []}"#;
        let tables = tables_from_json(Path::new("x.json"), json).unwrap();
        assert_eq!(tables.keys().collect::<Vec<_>>(), ["z", "a"]);
        assert_eq!(tables["z"].columns, ["b", "a"]);
        let big = SqlValue::BigInteger((BigInt::from(1) << 70) + 1);
        let blank = SqlValue::Text(String::new());
        assert_eq!(
            tables["z"].rows,
            [[big, SqlValue::Float(7.0)], [blank.clone(), blank]]
        );
        assert_eq!(tables["a"], Table::default());
    }

    #[test]
    fn any_other_shape_is_refused_with_its_cause() {
        let deep = format!(
            r#"{{"t": [{{"a": {}{}}}]}}"#,
            "[".repeat(100_000),
            "]".repeat(100_000)
        );
        for (json, cause) in [
            ("", "not valid JSON"),
            (r#"{"t": [{"a": 1}"#, "not valid JSON"),
            ("[]", "line 1 does not fit"),
            ("{\n\"t\": [1]}", "line 2 does not fit"),
            (r#"{"t": [{"a": true}]}"#, "neither a text nor a number"),
            (&deep, "neither a text nor a number"),
            (r#"{"t": [{"a": 1}, {"b": 2}]}"#, "row 2 has a column \"b\""),
        ] {
            let message = tables_from_json(Path::new("x.json"), json.as_bytes())
                .unwrap_err()
                .to_string();
            assert!(
                message.starts_with("x.json") && message.contains(cause),
                "{message}"
            );
        }
    }
}
