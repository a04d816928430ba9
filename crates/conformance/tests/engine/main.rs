//! The engine, tested on two made-up dialects whose programs tell a fake runner what to do.

mod blessing;
mod diffs;
mod encodings;
mod finding;
mod isolation;
mod judging;
#[cfg(unix)]
mod processes;
mod reports;

use std::fs;
use std::num::NonZeroUsize;
use std::path::{MAIN_SEPARATOR, Path};

use quintet_conformance::*;
use tempfile::TempDir;

/// Each line of a program is a command and its operand.
struct Fake;

impl Runner for Fake {
    fn run(&self, job: &Job<'_>) -> Outcome {
        let program = fs::read_to_string(job.folder.join(job.file)).unwrap();
        let (mut printed, mut ending) = (Vec::new(), Ending::Success);
        for (line, text) in (1..).zip(program.lines()) {
            let (command, operand) = text.split_once(' ').unwrap_or((text, ""));
            let path = job.folder.join(operand);
            match command {
                "print" => printed.push(operand.to_owned()),
                "input" => printed.push(String::from_utf8(job.input.to_vec()).unwrap()),
                "arguments" => printed.push(job.arguments.join("|")),
                "folder" => printed.push(job.folder.display().to_string()),
                "read" => printed.push(fs::read_to_string(path).unwrap_or("absent".into())),
                "write" => fs::write(path, "new").unwrap(),
                "delete" => fs::remove_file(path).unwrap(),
                "rename" => fs::rename(path, job.folder.join("fresh")).unwrap(),
                "hang" => ending = Ending::TimedOut(operand.to_owned()),
                "fail" => {
                    ending = Ending::Error(Failure {
                        kind: Some(operand.to_owned()),
                        place: Some(Place {
                            file: job.file.display().to_string(),
                            line,
                        }),
                        rendered: format!("error[{operand}]"),
                    });
                }
                _ => panic!("no command {command}"),
            }
        }
        let spell = |value: &String| match job.dialect {
            "loud" => value.to_uppercase() + "\n",
            _ => value.clone() + "\n",
        };
        let output = printed.iter().map(spell).collect::<String>().into_bytes();
        Outcome {
            output,
            values: job.wants_values.then_some(printed),
            ending,
        }
    }
}

fn dialects() -> Vec<Dialect> {
    vec![Dialect::new("plain", "p"), Dialect::new("loud", "l")]
}

struct Folder(TempDir);

impl Folder {
    fn new(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            let path = folder.0.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        folder
    }

    fn read(&self, name: &str) -> Option<String> {
        fs::read_to_string(self.0.path().join(name)).ok()
    }

    fn with(self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Self {
        fs::write(self.0.path().join(name), bytes).unwrap();
        self
    }

    #[cfg(unix)]
    fn with_link(self, link: &str, target: impl AsRef<Path>) -> Self {
        std::os::unix::fs::symlink(target, self.0.path().join(link)).unwrap();
        self
    }

    /// Named from the folder, so that reports are the same in every run.
    fn find(&self, paths: &[&str], unrecorded: Unrecorded, links: Links) -> Found {
        let paths: Vec<_> = paths.iter().map(|path| self.0.path().join(path)).collect();
        let mut found = discover(&paths, &dialects(), unrecorded, links).unwrap();
        let prefix = format!("{}/", self.0.path().display()).replace(MAIN_SEPARATOR, "/");
        let problems = found.problems.iter_mut();
        let texts = problems.flat_map(|problem| [&mut problem.name, &mut problem.message]);
        for text in texts.chain(found.cases.iter_mut().map(|case| &mut case.name)) {
            *text = text.replace(&prefix, "");
        }
        found
    }

    fn found(&self) -> Found {
        self.find(&[""], Unrecorded::Ignore, Links::Anywhere)
    }

    fn run_with(&self, runner: impl Runner + 'static, settings: Settings) -> Vec<CaseResult> {
        let unrecorded = match settings.bless {
            true => Unrecorded::Adopt,
            false => Unrecorded::Ignore,
        };
        let found = self.find(&[""], unrecorded, Links::under(settings.sandbox));
        Engine::new(Box::new(runner), settings).run_all(&found.cases, |_| {})
    }

    fn run(&self) -> Vec<CaseResult> {
        self.run_with(
            Fake,
            Settings {
                jobs: NonZeroUsize::MIN,
                ..Settings::default()
            },
        )
    }

    fn bless(&self) -> Vec<CaseResult> {
        self.run_with(
            Fake,
            Settings {
                bless: true,
                ..Settings::default()
            },
        )
    }
}

fn verdicts(results: Vec<CaseResult>) -> Vec<Verdict> {
    results.into_iter().map(|result| result.verdict).collect()
}

fn verdict(files: &[(&str, &str)]) -> Verdict {
    let [verdict] = verdicts(Folder::new(files).run()).try_into().unwrap();
    verdict
}

fn failed(fault: &str) -> Verdict {
    Verdict::Failed(fault.to_owned())
}
