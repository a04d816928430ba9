//! Reading a database that was kept as JSON: an object of tables, each an array of row objects.
//!
//! Such a file has no schema, so a table's columns are the keys of its first row.
//! Whatever cannot be brought over exactly is an error. The rows are parsed one at a time, because
//! together they would take many times the memory of the file.

use std::collections::HashSet;
use std::io;
use std::path::Path;

use indexmap::IndexMap;
use serde_json::value::RawValue;

use super::SqlValue;

pub const JSON_SUFFIX: &str = ".json";

/// Cells stay unparsed here, since serde would round an integer beyond 64 bits.
type Row<'json> = IndexMap<String, &'json RawValue>;

/// The parts of a database, in order: each table, and then its rows.
pub enum Imported<'p> {
    Table {
        name: &'p str,
        columns: &'p [String],
    },
    Row {
        table: &'p str,
        cells: &'p [SqlValue],
    },
}

/// Hands `receive` the parts of `json`, until one fails or is faulty. `path` is for the message.
pub fn import_json<E: From<io::Error>>(
    path: &Path,
    json: &[u8],
    mut receive: impl FnMut(Imported) -> Result<(), E>,
) -> Result<(), E> {
    let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
    let refusal = |cause: String| {
        let message = format!(
            "{} cannot be imported as a database: {cause}",
            path.display()
        );
        io::Error::new(io::ErrorKind::InvalidData, message)
    };
    let tables: IndexMap<String, &RawValue> =
        serde_json::from_slice(json).map_err(|error| match error.is_data() {
            true => refusal(misfit(error.line())),
            false => refusal(format!("it is not valid JSON ({error})")),
        })?;
    for (name, array) in &tables {
        let faulty = |cause| refusal(format!("in the table {name:?}, {cause}"));
        let mut columns: Vec<String> = Vec::new();
        for (number, row) in (1..).zip(rows(array.get())) {
            let row = row.map_err(|rest| refusal(misfit(line_of(rest, json))))?;
            if row.is_empty() {
                continue;
            }
            if columns.is_empty() {
                columns.extend(row.keys().cloned());
                receive(Imported::Table {
                    name,
                    columns: &columns,
                })?;
            }
            let cells = &cells(&row, number, &columns).map_err(faulty)?;
            receive(Imported::Row { table: name, cells })?;
        }
        if columns.is_empty() {
            receive(Imported::Table { name, columns: &[] })?;
        }
    }
    Ok(())
}

/// The objects in `array`, which is valid JSON. An error has the text from what is no object on.
fn rows(array: &str) -> impl Iterator<Item = Result<Row<'_>, &str>> {
    let mut rest = array.strip_prefix('[').ok_or(array);
    std::iter::from_fn(move || {
        let start = match rest {
            Ok(rest) => rest.trim_start().trim_start_matches(',').trim_start(),
            Err(whole) => return Some(Err(whole)),
        };
        if start.starts_with(']') {
            return None;
        }
        let mut values = serde_json::Deserializer::from_str(start).into_iter();
        let row = values.next()?.map_err(|_| start);
        rest = Ok(&start[values.byte_offset()..]);
        Some(row)
    })
}

fn misfit(line: usize) -> String {
    format!("line {line} does not fit the shape {{\"table\": [{{\"column\": value}}]}}")
}

/// The line on which `part`, a slice of `json`, starts.
fn line_of(part: &str, json: &[u8]) -> usize {
    let before = &json[..part.as_ptr().addr() - json.as_ptr().addr()];
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

fn cells(row: &Row, number: usize, columns: &[String]) -> Result<Vec<SqlValue>, String> {
    let known = columns.iter().filter(|column| row.contains_key(*column));
    if known.count() < row.len() {
        let known: HashSet<&String> = columns.iter().collect();
        let extra = row.keys().find(|key| !known.contains(key));
        let extra = extra.map_or("", String::as_str);
        return Err(format!(
            "row {number} has a column {extra:?} that the first row lacks"
        ));
    }
    let cells = columns.iter().map(|column| {
        cell(row.get(column).map_or("null", |raw| raw.get()))
            .ok_or_else(|| format!("{column:?} of row {number} is neither a text nor a number"))
    });
    cells.collect()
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

    use super::super::Table;
    use super::*;

    fn tables_from_json(path: &Path, json: &[u8]) -> io::Result<IndexMap<String, Table>> {
        let mut tables = IndexMap::<String, Table>::new();
        import_json(path, json, |part| {
            match part {
                Imported::Table { name, columns } => {
                    tables.entry(name.into()).or_default().columns = columns.into()
                }
                Imported::Row { table, cells } => tables[table].rows.push(cells.into()),
            }
            io::Result::Ok(())
        })?;
        Ok(tables)
    }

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
            ("{\"t\": [{},\n{} ,\n null]}", "line 3 does not fit"),
            ("{\"t\":\n{}}", "line 2 does not fit"),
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
