//! Checking that a file is not damaged.
//!
//! A user's own tables and indexes may need a function, a collation or a module that only their
//! tool has, or may break their own constraints. Neither is damage, and neither must stop us.

use rusqlite::Connection;

use super::catalogue::quote;
use super::failure::Failure;

/// How SQLite starts its report of a fault in the file's pages, as opposed to a table's rows.
const FAULT_IN_PAGES: &str = "*** in database";

pub fn check_integrity(sql: &Connection) -> Result<(), Failure> {
    match quick_check(sql, "1")? {
        Some(verdict) if verdict == "ok" || verdict.starts_with(FAULT_IN_PAGES) => accept(&verdict),
        _ => check_our_tables(sql),
    }
}

fn check_our_tables(sql: &Connection) -> Result<(), Failure> {
    for table in ["sqlite_schema", "quintet_tables", "quintet_columns"] {
        quick_check(sql, table)?.map_or(Ok(()), |verdict| accept(&verdict))?;
    }
    // Counting reads all of a table's pages, and needs none of the user's indexes on it.
    let mut query = sql.prepare(
        "SELECT name FROM sqlite_schema
        WHERE rootpage > 0 AND type = 'table' AND name IN (SELECT sql_name FROM quintet_tables)",
    )?;
    for name in query.query_map([], |row| row.get::<_, String>(0))? {
        let count = format!("SELECT count(*) FROM {} NOT INDEXED", quote(&name?));
        sql.query_row(&count, [], |_| Ok(()))?;
    }
    Ok(())
}

/// SQLite's verdict on one table, or with `1` on all. `None` if it lacks something that they need.
fn quick_check(sql: &Connection, subject: &str) -> Result<Option<String>, Failure> {
    let verdict = sql.query_row(&format!("PRAGMA quick_check({subject})"), [], |row| {
        Ok(String::from_utf8_lossy(row.get_ref(0)?.as_bytes()?).into_owned())
    });
    match verdict.map_err(Failure::from) {
        Err(failure) if failure.is_in_schema() => Ok(None),
        other => other.map(Some),
    }
}

fn accept(verdict: &str) -> Result<(), Failure> {
    match verdict {
        "ok" => Ok(()),
        _ => Err(Failure::damaged(verdict.lines().last().unwrap_or_default())),
    }
}
