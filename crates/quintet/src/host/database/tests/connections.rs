//! More connections than there are sessions.

use super::super::pool::MAX_SESSIONS;
use super::*;

#[test]
fn only_a_few_databases_are_open_and_all_keep_working() {
    let folder = tempdir().unwrap();
    let options = HostOptions {
        working_folder: folder.path().into(),
        ..HostOptions::default()
    };
    let mut host = SystemHost::captured("", options);
    let mut databases: Vec<_> = (0..MAX_SESSIONS + 3)
        .map(|number| host.open_database(Path::new(&number.to_string())).unwrap())
        .collect();
    for (number, database) in (0..).zip(&mut databases) {
        database.create_table("t", &["n".into()]).unwrap();
        database.insert("t", &[SqlValue::Integer(number)]).unwrap();
    }
    let logs = || {
        let files = fs::read_dir(folder.path()).unwrap();
        let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
        names.filter(|name| name.ends_with("-wal")).count()
    };
    assert_eq!(logs(), MAX_SESSIONS);
    for (number, database) in (0..).zip(&mut databases) {
        assert_eq!(numbers(&mut **database), [number]);
    }
    drop(databases);
    assert_eq!(logs(), 0);
}

#[test]
fn a_missing_folder_is_named_as_the_cause() {
    let folder = tempdir().unwrap();
    assert!(refusal(&folder.path().join("gone")).ends_with("its folder is missing"));
}
