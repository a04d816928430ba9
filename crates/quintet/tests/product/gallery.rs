//! Beginners' mistakes, each above the error that it gets. Read the snapshots as a beginner would.
//! A program that needs an exchange names it in a comment, as `--with mixing=error`.

use std::path::Path;

use crate::binary::{entries, finish, quintet, without_other_dialects};

const FEWEST_MISTAKES: usize = 20;

#[test]
fn each_mistake_is_explained() {
    for folder in entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/gallery")) {
        let dialect = folder.file_name().unwrap().to_str().unwrap();
        let mistakes = entries(&folder);
        assert!(mistakes.len() >= FEWEST_MISTAKES, "{dialect} has too few");
        let pages: Vec<String> = mistakes.iter().map(|file| page(&folder, file)).collect();
        insta::assert_snapshot!(dialect, pages.join("\n"), "source, then error");
    }
}

/// The flags for the exchanges that a program names in its comments.
pub fn exchanges(source: &str) -> Vec<&str> {
    let named = source.split("--with ").skip(1);
    let named = named.filter_map(|rest| rest.split_whitespace().next());
    named.flat_map(|exchange| ["--with", exchange]).collect()
}

fn page(folder: &Path, file: &Path) -> String {
    let name = file.file_name().unwrap().to_str().unwrap();
    let source = std::fs::read(file).unwrap();
    let source = String::from_utf8_lossy(&source);
    let [run, on_reference] = ["vm", "reference"].map(|engine| {
        let mut command = quintet(&["run", name, "--max-steps", "1000000", "--engine", engine]);
        command.args(exchanges(&source));
        finish(command.current_dir(folder), "")
    });
    assert_eq!(run.status, Some(1), "{name} should fail: {run:?}");
    assert_eq!(
        run.errors, on_reference.errors,
        "the engines word {name} alike"
    );
    format!(
        "━━━ {name}\n{}\n\n{}",
        source.trim_end(),
        without_other_dialects(run.errors)
    )
}
