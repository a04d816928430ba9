//! Files and folders that may not be written.

use std::collections::BTreeMap;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

use rusqlite::config::DbConfig;
use rustix::thread::{CapabilitySet, CapabilitySets, set_capabilities};

use super::*;

/// Root ignores permissions, so the test runs on a thread that has given up that power.
fn as_ordinary_user(test: impl FnOnce() + Send + 'static) {
    let powerless = CapabilitySets {
        effective: CapabilitySet::empty(),
        permitted: CapabilitySet::empty(),
        inheritable: CapabilitySet::empty(),
    };
    let thread = thread::spawn(move || {
        set_capabilities(None, powerless).unwrap();
        test()
    });
    thread.join().unwrap();
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|file| file.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

/// The table holds 1, but only the log says so, as after a kill.
fn with_leftover_log() -> TempDir {
    let folder = club();
    with_tool(folder.path(), "UPDATE t SET n = 0");
    let tool = Connection::open(folder.path().join(FILE)).unwrap();
    tool.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)
        .unwrap();
    tool.execute_batch("UPDATE t SET n = 1").unwrap();
    folder
}

fn with_log_but_no_index() -> TempDir {
    let folder = with_leftover_log();
    fs::remove_file(folder.path().join("club.sqlite3-shm")).unwrap();
    folder
}

fn in_rollback_mode() -> TempDir {
    let folder = club();
    with_tool(folder.path(), "PRAGMA journal_mode = DELETE");
    folder
}

fn with_only_json() -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("club.json"), r#"{"t": [{"n": 1}]}"#).unwrap();
    folder
}

/// It is read and left as it was, and the same connection writes once it may.
fn check(make: fn() -> TempDir, file_mode: u32, folder_mode: u32) {
    let folder = make();
    let (folder, file) = (folder.path(), folder.path().join(FILE));
    let before = contents(folder);
    before.keys().for_each(|path| set_mode(path, file_mode));
    set_mode(folder, folder_mode);

    let mut database = open(folder);
    database.create_table("t", &["n".into()]).unwrap();
    assert_eq!(numbers(&mut *database), [1]);
    let refusal = database.insert("t", &[SqlValue::Integer(2)]).unwrap_err();
    assert!(refusal.to_string().contains("read-only"), "{refusal}");
    assert!(contents(folder) == before);

    set_mode(folder, 0o755);
    if file.exists() {
        set_mode(&file, 0o644);
    }
    database.insert("t", &[SqlValue::Integer(3)]).unwrap();
    drop(database);
    assert_eq!(numbers(&mut *open(folder)), [1, 3]);
}

#[test]
fn a_read_only_file_is_read() {
    as_ordinary_user(|| {
        for make in [
            club,
            with_leftover_log,
            with_log_but_no_index,
            in_rollback_mode,
        ] {
            check(make, 0o444, 0o755);
            check(make, 0o444, 0o555);
        }
    });
}

#[test]
fn a_read_only_folder_is_read() {
    as_ordinary_user(|| {
        for make in [
            club,
            with_log_but_no_index,
            in_rollback_mode,
            with_only_json,
        ] {
            check(make, 0o644, 0o555);
        }
    });
}

#[test]
fn a_reader_without_locks_sees_later_changes() {
    as_ordinary_user(|| {
        let folder = club();
        set_mode(folder.path(), 0o555);
        let mut reader = open(folder.path());
        assert_eq!(numbers(&mut *reader), [1]);
        set_mode(folder.path(), 0o755);
        // The file grows, so the change shows however coarse the file system's clock is.
        with_tool(folder.path(), "UPDATE t SET n = 2; CREATE TABLE mine (x)");
        set_mode(folder.path(), 0o555);
        assert_eq!(numbers(&mut *reader), [2]);
        set_mode(folder.path(), 0o755);
    });
}

#[test]
fn no_database_is_made_in_a_read_only_folder() {
    as_ordinary_user(|| {
        let folder = tempdir().unwrap();
        set_mode(folder.path(), 0o555);
        assert!(refusal(folder.path()).ends_with("its folder is read-only"));
    });
}
