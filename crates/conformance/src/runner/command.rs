//! Running another interpreter, which is judged by its output and by whether it succeeds.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path};
use std::process::Command;

use super::{Ending, Failure, Job, Outcome, Runner, process};

const PLACEHOLDER: &str = "{}";

#[derive(Clone, Debug)]
pub struct CommandRunner {
    program: OsString,
    arguments: Vec<Word>,
}

#[derive(Clone, Debug)]
enum Word {
    Fixed(OsString),
    WithPlaceholder(String),
}

impl CommandRunner {
    /// Splits a command such as `python3 'my dopo.py' {}` into words, once. No shell ever sees it,
    /// so no file name can become more than one argument.
    pub fn parse(template: &str) -> Result<Self, &'static str> {
        let words = shlex::split(template).ok_or("the command has an unclosed quote")?;
        let (program, arguments) = words.split_first().ok_or("the command is empty")?;
        if !arguments.iter().any(|word| word.contains(PLACEHOLDER)) {
            return Err("write {} where the program's file goes, as in 'python3 dopo.py {}'");
        }
        let has_folder = |word: &str| word.contains(path::is_separator);
        let argument = |word: &String| {
            if word.contains(PLACEHOLDER) {
                return Word::WithPlaceholder(word.clone());
            }
            let path = Path::new(word);
            Word::Fixed(anchored(
                word,
                path.is_file() || has_folder(word) && path.exists(),
            ))
        };
        Ok(Self {
            program: anchored(program, has_folder(program)),
            arguments: arguments.iter().map(argument).collect(),
        })
    }
}

/// The command runs in a scratch folder, but its paths were meant from the current one.
fn anchored(word: &str, is_path: bool) -> OsString {
    let absolute = path::absolute(word).ok().filter(|_| is_path);
    absolute.map_or_else(|| word.into(), Into::into)
}

impl Runner for CommandRunner {
    fn run(&self, job: &Job<'_>) -> Outcome {
        let file = job.file_argument();
        let mut command = Command::new(&self.program);
        command.args(self.arguments.iter().map(|word| {
            match word {
                Word::Fixed(word) => word.clone(),
                Word::WithPlaceholder(word) => word
                    .split(PLACEHOLDER)
                    .map(OsStr::new)
                    .collect::<Vec<_>>()
                    .join(file.as_os_str()),
            }
        }));
        command.args(job.arguments);
        let finished = match process::run(command, job, job.timeout) {
            Ok(finished) => finished,
            Err(ending) => return Outcome::silent(ending),
        };
        let rendered = format!("{}\n{}", finished.status, finished.errors);
        let ending = match finished.status.code() {
            Some(0) => Ending::Success,
            Some(_) => Ending::Error(Failure {
                kind: None,
                place: None,
                rendered,
            }),
            None => Ending::Broken(rendered),
        };
        Outcome {
            output: finished.output,
            values: None,
            ending,
        }
    }
}
