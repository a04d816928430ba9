//! What a user adds with another tool, which may have functions that our SQLite lacks.

use super::*;

/// Rewrites a definition, as if the tool had made it with something that only the tool has.
fn foreign(name: &str, ours: &str, theirs: &str) -> String {
    format!(
        "; PRAGMA writable_schema = ON;
        UPDATE sqlite_schema SET sql = replace(sql, '{ours}', '{theirs}') WHERE name = '{name}'"
    )
}

#[test]
fn a_users_own_tables_block_nothing() {
    let function = foreign("mine", "abs", "unknown");
    let collation = foreign("mine", "NOCASE", "unknown");
    let full_text = "CREATE VIRTUAL TABLE mine USING fts5(x); INSERT INTO mine VALUES ('a b')";
    for statements in [
        format!("CREATE TABLE mine (x CHECK (abs(x) = x)); INSERT INTO mine VALUES (4) {function}"),
        format!("CREATE TABLE mine (x, y AS (abs(x)) NOT NULL) {function}"),
        format!(
            "CREATE TABLE other (x); CREATE INDEX mine ON other (x COLLATE NOCASE) {collation}"
        ),
        format!("{full_text} {}", foreign("mine", "fts5", "unknown")),
        format!("{full_text}; DELETE FROM mine_content"),
        "CREATE TABLE mine (x CHECK (x > 0));
        PRAGMA ignore_check_constraints = ON; INSERT INTO mine VALUES (-1)"
            .into(),
        "CREATE TABLE mine (x REFERENCES t (n))".into(),
        "CREATE VIEW mine AS SELECT unknown(x) FROM gone".into(),
        "CREATE TRIGGER quintet_tables AFTER UPDATE ON t BEGIN SELECT 1; END".into(),
    ] {
        let folder = club();
        with_tool(folder.path(), &statements);
        let mut database = open(folder.path());
        database.insert("t", &[SqlValue::Integer(2)]).unwrap();
        database
            .delete("t", &[("n".into(), SqlValue::Integer(1))])
            .unwrap();
        database.create_table("mine", &["n".into()]).unwrap();
        assert_eq!(numbers(&mut *database), [2], "{statements}");
    }
}

#[test]
fn a_table_with_an_index_that_we_cannot_keep_up_is_only_read() {
    let folder = club();
    let collation = foreign("mine", "NOCASE", "unknown");
    with_tool(
        folder.path(),
        &format!("CREATE INDEX mine ON t (n COLLATE NOCASE) {collation}"),
    );
    let mut database = open(folder.path());
    let refusal = database.insert("t", &[SqlValue::Integer(2)]).unwrap_err();
    assert!(
        refusal.to_string().contains("no such collation"),
        "{refusal}"
    );
    assert_eq!(numbers(&mut *database), [1]);
}

#[test]
fn damage_is_found_beside_a_users_table() {
    let folder = club();
    let path = folder.path().join(FILE);
    let page: i64 = (Connection::open(&path).unwrap())
        .query_row(
            "SELECT rootpage FROM sqlite_schema WHERE name = 't'",
            [],
            |row| row.get(0),
        )
        .unwrap();
    let function = foreign("mine", "abs", "unknown");
    with_tool(
        folder.path(),
        &format!("CREATE TABLE mine (x CHECK (abs(x) = x)) {function}"),
    );
    let mut bytes = fs::read(&path).unwrap();
    bytes[(page as usize - 1) * 4096..][..4096].fill(0xaa);
    fs::write(&path, bytes).unwrap();
    assert!(refusal(folder.path()).contains("is damaged"));
}
