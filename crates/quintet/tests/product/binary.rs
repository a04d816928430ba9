//! Runs the binary under test.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use quintet::{DIALECTS, SUITE_DIALECTS};

#[derive(Debug)]
pub struct Finished {
    pub output: String,
    pub errors: String,
    /// `None` if a signal ended it.
    pub status: Option<i32>,
}

pub fn quintet(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_quintet"));
    command.args(arguments).env("NO_COLOR", "1");
    command
}

/// Runs a command to its end, with `input` piped to it.
pub fn finish(command: &mut Command, input: &str) -> Finished {
    let piped = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    let ended = std::thread::scope(|scope| {
        // A program need not read all of its input.
        scope.spawn(move || drop(pipe.write_all(input.as_bytes())));
        child.wait_with_output().unwrap()
    });
    Finished {
        output: String::from_utf8(ended.stdout).unwrap(),
        errors: String::from_utf8(ended.stderr).unwrap(),
        status: ended.status.code(),
    }
}

/// Takes the dialects outside the suite out of lists such as "(A, B and C)" and "A or B",
/// so that adding one changes no expected text.
pub fn without_other_dialects(mut text: String) -> String {
    let is_other = |title: &&str| SUITE_DIALECTS.iter().all(|known| known.title() != *title);
    let titles = DIALECTS.0.iter().rev().map(|dialect| dialect.title());
    for title in titles.filter(is_other) {
        text = text.replace(&format!(" or {title};"), ";");
        text = text.replace(&format!("({title})"), "(no dialect)");
        while let Some((before, after)) = text.split_once(&format!(" and {title})")) {
            let (start, list) = before.rsplit_once('(').unwrap();
            text = match list.rsplit_once(", ") {
                Some((leading, last)) => format!("{start}({leading} and {last}){after}"),
                None => format!("{before}){after}"),
            };
        }
    }
    text
}

/// The root of the checkout.
pub fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// What a folder holds, in order of name.
pub fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();
    paths
}
