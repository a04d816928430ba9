//! The time limit and the memory limit, inside one long operation.

use super::*;

const LIMIT: Duration = Duration::from_millis(30);

fn host(folder: &Path) -> SystemHost {
    let options = HostOptions {
        working_folder: folder.into(),
        timeout: Some(LIMIT),
        ..HostOptions::default()
    };
    SystemHost::captured("", options)
}

/// Opens the database with the clock stopped, as between two entries at a prompt.
fn open_untimed(host: &mut SystemHost) -> Box<dyn Database> {
    host.end_entry().unwrap();
    host.open_database(Path::new("club")).unwrap()
}

#[track_caller]
fn assert_timed_out<T>(result: Result<T, impl Into<io::Error>>) {
    let error = result.err().expect("an interruption").into();
    assert_eq!(
        Interruption::behind(&error),
        Some(Interruption::TimeLimit(LIMIT))
    );
}

#[test]
fn an_interrupted_operation_changes_nothing() {
    let folder = club();
    with_tool(
        folder.path(),
        "WITH RECURSIVE up (n) AS (SELECT 2 UNION ALL SELECT n + 1 FROM up WHERE n < 1000)
        INSERT INTO t (n) SELECT n FROM up",
    );
    let mut host = host(folder.path());
    let mut database = open_untimed(&mut host);
    host.begin_entry();
    thread::sleep(LIMIT);
    assert_timed_out(host.open_database(Path::new("club")));
    assert_timed_out(database.read_table("t"));
    assert_timed_out(database.delete("t", &[]));
    assert_timed_out(database.drop_table("t"));
    host.end_entry().unwrap();
    assert_eq!(numbers(&mut *database), Vec::from_iter(1..=1000));
}

#[test]
fn a_change_that_never_ends_is_interrupted_and_undone() {
    // The second file is large enough for the work to be done on a thread.
    for padding in [0, 10 << 20] {
        let folder = club();
        let statements = format!(
            "CREATE TABLE padding AS SELECT zeroblob({padding});
            CREATE TRIGGER endless AFTER DELETE ON t BEGIN
                SELECT count(*) FROM (WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n FROM up) SELECT n FROM up);
            END"
        );
        with_tool(folder.path(), &statements);
        let mut host = host(folder.path());
        let mut database = open_untimed(&mut host);
        host.begin_entry();
        assert_timed_out(database.delete("t", &[]));
        host.end_entry().unwrap();
        database.insert("t", &[SqlValue::Integer(2)]).unwrap();
        assert_eq!(numbers(&mut *database), [1, 2]);
    }
}

#[test]
fn an_interrupted_import_is_done_anew() {
    let folder = tempdir().unwrap();
    fs::write(
        folder.path().join("club.json"),
        r#"{"t": [{"n": 1}, {"n": 2}]}"#,
    )
    .unwrap();
    let mut host = host(folder.path());
    thread::sleep(LIMIT);
    assert_timed_out(host.open_database(Path::new("club")));
    assert_eq!(numbers(&mut *open(folder.path())), [1, 2]);
}

#[test]
fn a_cell_beyond_the_limit_is_not_loaded() {
    let folder = club();
    // Loading this blob would show that it is no number.
    with_tool(
        folder.path(),
        "INSERT INTO t (n) VALUES (zeroblob(17 << 20))",
    );
    let options = HostOptions {
        max_read_bytes: 1000,
        ..HostOptions::default()
    };
    let mut database = open_with(folder.path(), options).unwrap();
    let refusal = database.read_table("t").unwrap_err().to_string();
    assert!(refusal.contains("too large"), "{refusal}");
    database.delete("t", &[]).unwrap();
    assert!(numbers(&mut *database).is_empty());
}
