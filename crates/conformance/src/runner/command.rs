//! Running another interpreter, which is judged by its output and by whether it succeeds.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path};
use std::process::Command;

use super::{Ending, Failure, Job, Outcome, Runner, process};
use crate::files::without_crlf;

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
        let words =
            split(template, path::is_separator('\\')).ok_or("the command has an unclosed quote")?;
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

/// Splits as a POSIX shell does. On Windows a backslash is an ordinary character instead of an
/// escape, or `C:\bin\dopo.exe` would become `C:bindopo.exe`.
fn split(command: &str, keeps_backslashes: bool) -> Option<Vec<String>> {
    if !keeps_backslashes {
        return shlex::split(command);
    }
    // No command line can hold a NUL, so one can stand in for each backslash.
    let words = shlex::split(&command.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', "\\")).collect())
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
        let finished = process::run(command, job, job.timeout);
        let ending = finished.status.map(|status| {
            let rendered = format!("{status}\n{}", finished.errors);
            match status.code() {
                Some(0) => Ending::Success,
                Some(_) => Ending::Error(Failure {
                    kind: None,
                    place: None,
                    rendered,
                }),
                None => Ending::Broken(rendered),
            }
        });
        Outcome {
            // On Windows most interpreters write each line end as CRLF.
            output: without_crlf(&finished.output),
            values: None,
            ending: ending.unwrap_or_else(|stopped| stopped),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::split;

    #[test]
    fn a_backslash_is_an_escape_except_on_windows() {
        let command = r#"C:\bin\py.exe "C:\O'Neil's work\" \\server\a.py '.\b c' .\{}"#;
        let words = [
            r"C:\bin\py.exe",
            r"C:\O'Neil's work\",
            r"\\server\a.py",
            r".\b c",
            r".\{}",
        ];
        assert_eq!(split(command, true).unwrap(), words);
        assert_eq!(split(r"my\ dopo {}", false).unwrap(), ["my dopo", "{}"]);
    }
}
