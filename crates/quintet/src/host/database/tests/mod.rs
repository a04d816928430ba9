mod connections;
mod limits;
mod own_tables;
#[cfg(target_os = "linux")]
mod read_only;

use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use quintet_runtime::host::{Database, DatabaseError, Host, Interruption, SqlValue};
use rusqlite::Connection;
use tempfile::{TempDir, tempdir};

use super::catalogue::MAX_COLUMNS;
use crate::host::{HostOptions, SystemHost};

const VERSION_1: &[u8] = include_bytes!("../version-1.sqlite3");
const FILE: &str = "club.sqlite3";

fn open_with(folder: &Path, options: HostOptions) -> io::Result<Box<dyn Database>> {
    let options = HostOptions {
        working_folder: folder.into(),
        ..options
    };
    SystemHost::captured("", options).open_database(Path::new("club"))
}

fn open(folder: &Path) -> Box<dyn Database> {
    open_with(folder, HostOptions::default()).unwrap()
}

fn refusal(folder: &Path) -> String {
    open_with(folder, HostOptions::default())
        .err()
        .expect("a refusal")
        .to_string()
}

fn rows(database: &mut dyn Database, table: &str) -> Vec<Vec<SqlValue>> {
    database.read_table(table).unwrap().unwrap().rows
}

fn text(text: &str) -> SqlValue {
    SqlValue::Text(text.to_owned())
}

/// A folder with a table `t`, whose column `n` holds 1.
fn club() -> TempDir {
    let folder = tempdir().unwrap();
    let mut database = open(folder.path());
    database.create_table("t", &["n".into()]).unwrap();
    database.insert("t", &[SqlValue::Integer(1)]).unwrap();
    folder
}

/// The integers in the table `t`.
fn numbers(database: &mut dyn Database) -> Vec<i64> {
    let number = |row: Vec<SqlValue>| match row[..] {
        [SqlValue::Integer(number)] => number,
        _ => panic!("{row:?} is not one integer"),
    };
    rows(database, "t").into_iter().map(number).collect()
}

/// Changes the database as another tool would.
fn with_tool(folder: &Path, statements: &str) {
    let tool = Connection::open(folder.join(FILE)).unwrap();
    tool.execute_batch(statements).unwrap();
}

fn big() -> SqlValue {
    SqlValue::parse_integer("-1180591620717411303425").unwrap()
}

#[test]
fn cells_come_back_exactly() {
    let folder = tempdir().unwrap();
    let mut database = open(folder.path());
    let floats = [7.0, -0.0, 0.1 + 0.2, f64::INFINITY, f64::NAN, 5e-324].map(SqlValue::Float);
    let others = [
        text("7"),
        text("NaN"),
        text(""),
        text("a\0'å"),
        SqlValue::Integer(i64::MIN),
        big(),
    ];
    let expected: Vec<_> = floats
        .into_iter()
        .chain(others)
        .map(|cell| vec![cell])
        .collect();
    database.create_table("t", &["cell".into()]).unwrap();
    expected
        .iter()
        .for_each(|row| database.insert("t", row).unwrap());
    // Debug text tells -0.0 from 0.0, and finds NaN equal to itself.
    assert_eq!(
        format!("{:?}", rows(&mut *open(folder.path()), "t")),
        format!("{expected:?}")
    );
}

#[test]
fn any_text_is_a_name() {
    let names = [
        "a",
        "A",
        "a_2",
        "",
        "_",
        "a\0b",
        "a\0c",
        "a_b",
        "å",
        "Å",
        "rowid",
        "?",
        "select",
        "x\"y'z",
        "\"); DROP TABLE a; --",
        "sqlite_master",
        "SQLITE_x",
        "quintet_tables",
        "quintet_row",
        "sqlite",
        "SQLite",
        "_sqlite_2",
        "SQLITE",
        "quintet",
        "Quintet",
        &"å".repeat(5000),
        &"å".repeat(5001),
    ]
    .map(String::from);
    let row = |first: i64| {
        (first..)
            .take(names.len())
            .map(SqlValue::Integer)
            .collect::<Vec<_>>()
    };
    let folder = tempdir().unwrap();
    let mut database = open(folder.path());
    for (first, name) in (0..).zip(&names) {
        database.create_table(name, &names).unwrap();
        database.insert(name, &row(first)).unwrap();
    }
    database.drop_table("a").unwrap();
    assert_eq!(database.read_table("a").unwrap(), None);
    for (first, name) in (0..).zip(&names).skip(1) {
        let table = database.read_table(name).unwrap().unwrap();
        assert_eq!(
            (table.columns, table.rows),
            (names.to_vec(), vec![row(first)])
        );
    }
}

#[test]
fn a_taken_name_gets_the_first_free_number() {
    let folder = club();
    with_tool(
        folder.path(),
        "CREATE VIEW t_2 AS SELECT 1; CREATE INDEX books ON t (n)",
    );
    let mut database = open(folder.path());
    for name in ["T", "books", "Books", "sqlite", "SQLite"] {
        database.create_table(name, &["n".into()]).unwrap();
    }
    let names = "SELECT group_concat(sql_name, ' ' ORDER BY id) FROM quintet_tables";
    let tool = Connection::open(folder.path().join(FILE)).unwrap();
    assert_eq!(
        tool.query_row(names, [], |row| row.get(0)),
        Ok("t T_3 books_2 Books_3 sqlite _SQLite_2".to_owned())
    );
}

#[test]
fn changes_follow_the_rules_and_plain_sql_sees_them() {
    let folder = tempdir().unwrap();
    let mut database = open(folder.path());
    database.create_table("scores", &[]).unwrap();
    database.create_table("scores", &["points".into()]).unwrap();
    database
        .create_table("scores", &["ignored".into()])
        .unwrap();
    for cell in [
        SqlValue::Integer(7),
        text("7"),
        SqlValue::Float(7.0),
        SqlValue::Integer(8),
    ] {
        database.insert("scores", &[cell]).unwrap();
    }
    database
        .delete("scores", &[("points".into(), SqlValue::Integer(7))])
        .unwrap();
    database
        .delete("scores", &[("Points".into(), SqlValue::Integer(8))])
        .unwrap();
    assert_eq!(
        rows(&mut *database, "scores"),
        [[text("7")], [SqlValue::Integer(8)]]
    );
    let sql = Connection::open(folder.path().join(FILE)).unwrap();
    assert_eq!(
        sql.query_row("SELECT sum(points) FROM scores", [], |row| row.get(0)),
        Ok(15)
    );
    assert_eq!(
        sql.query_row("PRAGMA user_version", [], |row| row.get(0)),
        Ok(1)
    );

    assert!(matches!(
        database.insert("scores", &[]),
        Err(DatabaseError::WrongCellCount {
            columns: 1,
            cells: 0
        })
    ));
    assert!(matches!(
        database.delete("Scores", &[]),
        Err(DatabaseError::UnknownTable)
    ));
    database.delete("scores", &[]).unwrap();
    assert!(rows(&mut *database, "scores").is_empty());
}

#[test]
fn tables_have_a_largest_width_and_size() {
    let folder = tempdir().unwrap();
    let options = HostOptions {
        max_read_bytes: 1000,
        ..HostOptions::default()
    };
    let mut database = open_with(folder.path(), options).unwrap();
    let columns: Vec<_> = (0..=MAX_COLUMNS).map(|number| number.to_string()).collect();
    assert!(
        database
            .create_table("wide", &columns)
            .unwrap_err()
            .to_string()
            .contains("1999 columns")
    );
    database.create_table("wide", &columns[1..]).unwrap();
    assert!(rows(&mut *database, "wide").is_empty());
    database
        .insert("wide", &vec![SqlValue::Integer(0); MAX_COLUMNS])
        .unwrap();
    assert!(
        database
            .read_table("wide")
            .unwrap_err()
            .to_string()
            .contains("too large")
    );
}

#[test]
fn the_committed_version_1_file_opens() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join(FILE), VERSION_1).unwrap();
    let mut database = open(folder.path());
    database
        .insert("books", &[text("New"), SqlValue::Integer(1)])
        .unwrap();
    let books = database.read_table("books").unwrap().unwrap();
    assert_eq!(books.columns, ["title", "Title"]);
    let expected = [
        [text("Emma"), SqlValue::Integer(1815)],
        [text("7"), SqlValue::Float(7.0)],
        [text("Åsa's"), big()],
        [text("New"), SqlValue::Integer(1)],
    ];
    assert_eq!(books.rows, expected);
    assert_eq!(rows(&mut *database, "Books"), [[SqlValue::Integer(1)]]);
    assert!(
        database
            .read_table("loans")
            .unwrap()
            .unwrap()
            .columns
            .is_empty()
    );
}

#[test]
fn json_is_imported_once_and_whole_or_not_at_all() {
    let folder = tempdir().unwrap();
    let json = folder.path().join("club.json");
    fs::write(&json, r#"{"t": [{"n": 1}], "u": [{"n": []}]}"#).unwrap();
    assert!(refusal(folder.path()).starts_with("club.json cannot be imported"));
    assert!(!folder.path().join(FILE).exists());

    let wide: Vec<_> = (0..=MAX_COLUMNS)
        .map(|number| format!("\"{number}\": 0"))
        .collect();
    fs::write(
        &json,
        format!(r#"{{"t": [{{"n": 1}}], "u": [{{{}}}]}}"#, wide.join(",")),
    )
    .unwrap();
    assert!(refusal(folder.path()).contains("columns"));

    let sound = r#"{"t": [{"n": 2}]}"#;
    fs::write(&json, sound).unwrap();
    open(folder.path())
        .insert("t", &[SqlValue::Integer(3)])
        .unwrap();
    assert_eq!(
        rows(&mut *open(folder.path()), "t"),
        [[SqlValue::Integer(2)], [SqlValue::Integer(3)]]
    );
    assert_eq!(fs::read_to_string(json).unwrap(), sound);
}

#[test]
fn an_unusable_file_is_named_and_left_as_it_was() {
    let changed_by = |statements: &str| {
        let folder = tempdir().unwrap();
        let path = folder.path().join(FILE);
        fs::write(&path, VERSION_1).unwrap();
        Connection::open(&path)
            .unwrap()
            .execute_batch(statements)
            .unwrap();
        fs::read(path).unwrap()
    };
    let mut scribbled = VERSION_1.to_vec();
    scribbled[4 * 4096..].fill(0xaa);
    for (bytes, cause) in [
        (b"x".to_vec(), "is damaged"),
        (b"not a database\n".repeat(100), "is damaged"),
        (VERSION_1[..VERSION_1.len() / 2].to_vec(), "is damaged"),
        (scribbled, "is damaged"),
        (changed_by("DROP TABLE quintet_columns"), "is damaged"),
        (
            changed_by("PRAGMA user_version = 2"),
            "version 2, which is newer",
        ),
        (
            changed_by("PRAGMA user_version = 0; PRAGMA application_id = 0"),
            "did not make",
        ),
    ] {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(FILE), &bytes).unwrap();
        let message = refusal(folder.path());
        assert!(
            message.starts_with(FILE) && message.contains(cause),
            "{message}"
        );
        assert!(
            fs::read(folder.path().join(FILE)).unwrap() == bytes,
            "{message}"
        );
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1, "{message}");
    }
}

#[test]
fn writers_that_start_together_lose_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("club.json"), r#"{"t": [{"n": -1}]}"#).unwrap();
    thread::scope(|scope| {
        for writer in 0..3 {
            let folder = folder.path();
            scope.spawn(move || {
                let mut database = open(folder);
                (0..100).for_each(|n| {
                    database
                        .insert("t", &[SqlValue::Integer(writer * 100 + n)])
                        .unwrap()
                });
            });
        }
    });
    let found = rows(&mut *open(folder.path()), "t");
    assert_eq!(found.len(), 301);
    assert!((-1..300).all(|n| found.contains(&vec![SqlValue::Integer(n)])));
}

#[test]
fn the_time_limit_ends_a_wait_for_a_lock() {
    let folder = tempdir().unwrap();
    let holder = Connection::open(folder.path().join(FILE)).unwrap();
    holder.execute_batch("BEGIN EXCLUSIVE").unwrap();
    let limit = Duration::from_millis(30);
    let error = open_with(
        folder.path(),
        HostOptions {
            timeout: Some(limit),
            ..HostOptions::default()
        },
    );
    assert_eq!(
        Interruption::behind(&error.err().unwrap()),
        Some(Interruption::TimeLimit(limit))
    );
}

/// The test starts a copy of itself as the writer, and kills it.
#[test]
fn a_killed_writer_keeps_every_finished_insert() {
    const FOLDER: &str = "QUINTET_TEST_WRITER_FOLDER";
    if let Some(folder) = env::var_os(FOLDER) {
        let mut database = open(folder.as_ref());
        database.create_table("t", &["n".into()]).unwrap();
        for n in 0.. {
            database.insert("t", &[SqlValue::Integer(n)]).unwrap();
            eprintln!("{n}");
        }
    }
    let folder = tempdir().unwrap();
    let mut writer = Command::new(env::current_exe().unwrap())
        .args(["a_killed_writer_keeps_every_finished_insert", "--nocapture"])
        .env(FOLDER, folder.path())
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut reports = BufReader::new(writer.stderr.take().unwrap()).lines();
    assert_eq!(reports.nth(199).unwrap().unwrap(), "199");
    writer.kill().unwrap();
    writer.wait().unwrap();
    let found = rows(&mut *open(folder.path()), "t");
    assert!(found.len() >= 200 + reports.count());
    assert!(
        (0..)
            .zip(found)
            .all(|(n, row)| row == [SqlValue::Integer(n)])
    );
}
