//! A folder of programs that a test writes, and runs with the real binary.

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::binary::{Finished, finish, quintet};

/// The dialects, in the order of every table with five entries.
pub const EXTENSIONS: [&str; 5] = ["nial", "dx", "nibla", "dopo", "v"];

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Scratch(TempDir::new().unwrap())
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
        self
    }

    /// The words are split at spaces.
    pub fn command(&self, words: &str) -> Command {
        let mut command = quintet(&words.split_whitespace().collect::<Vec<_>>());
        command.current_dir(self.path());
        command
    }

    pub fn quintet(&self, words: &str) -> Finished {
        finish(&mut self.command(words), "")
    }
}

/// Puts bare Vanilla statements into the function that it starts in.
pub fn whole(extension: &str, text: &str) -> String {
    if extension == "v" && !text.contains("chief") {
        format!("nothing chief():\n{text}\nend\n")
    } else {
        text.to_owned()
    }
}

/// A folder with one program, and the command that runs it.
pub fn program(extension: &str, text: &str, flags: &str) -> (Scratch, Command) {
    let name = format!("main.{extension}");
    let folder = Scratch::new().with(&name, whole(extension, text));
    let command = folder.command(&format!("run {name} --error-format json {flags}"));
    (folder, command)
}

pub fn run(extension: &str, text: &str, flags: &str) -> Finished {
    let (_folder, mut command) = program(extension, text, flags);
    finish(&mut command, "")
}

/// The diagnostics of a run with `--error-format json`.
pub fn reports(run: &Finished) -> Vec<Value> {
    let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("no JSON: {line}"));
    run.errors.lines().map(parse).collect()
}

#[track_caller]
pub fn prints(extension: &str, text: &str, flags: &str, output: &str) {
    let run = run(extension, text, flags);
    assert!(
        run.status == Some(0) && run.output == output,
        "{extension} {text:.200}\nshould print {output:.80}\nbut gave {:.80}\n{:.600}",
        run.output,
        run.errors
    );
}

/// Gives the run, for a closer look.
#[track_caller]
pub fn fails(extension: &str, text: &str, flags: &str, kind: &str) -> Finished {
    let run = run(extension, text, flags);
    assert!(
        run.status == Some(1) && reports(&run).last().unwrap()["kind"] == kind,
        "{extension} {text:.200}\nshould end with {kind}\nbut gave {:?} {:.600}",
        run.status,
        run.errors
    );
    run
}

pub fn each<T>(table: [T; 5]) -> impl Iterator<Item = (&'static str, T)> {
    EXTENSIONS.into_iter().zip(table)
}
