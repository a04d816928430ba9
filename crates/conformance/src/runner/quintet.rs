//! Running `quintet run` as a process, so that not even a crash reaches the other cases.

use std::fs::File;
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use tempfile::NamedTempFile;

use super::{Ending, Failure, Job, Outcome, Place, Runner, process};

/// quintet stops itself at the timeout; it is killed only if it overstays by this much.
const GRACE: Duration = Duration::from_secs(1);

/// The one option of `quintet run` that writes a file, sandbox or not.
const VALUES_OPTION: &str = "--print-values";

#[derive(Clone, Debug)]
pub struct QuintetRunner {
    binary: PathBuf,
    on_reference: bool,
}

impl QuintetRunner {
    pub fn new(binary: &Path) -> Self {
        Self {
            binary: path::absolute(binary).unwrap_or_else(|_| binary.to_owned()),
            on_reference: false,
        }
    }

    /// With `true`, every case runs on the reference interpreter.
    pub fn on_reference(self, on_reference: bool) -> Self {
        Self {
            on_reference,
            ..self
        }
    }

    fn try_run(&self, job: &Job<'_>) -> Result<Outcome, Ending> {
        let names_option = |word: &String| word.split('=').next() == Some(VALUES_OPTION);
        if job.arguments.iter().any(names_option) {
            return Err(Ending::Broken(format!(
                "a case's .args may not hold {VALUES_OPTION}"
            )));
        }
        let broken = |error| Ending::Broken(format!("cannot collect the printed values: {error}"));
        let values_file = job
            .wants_values
            .then(NamedTempFile::new)
            .transpose()
            .map_err(broken)?;
        let values_file = values_file.map(NamedTempFile::into_temp_path);

        let mut command = Command::new(&self.binary);
        command.arg("run").arg(job.file_argument());
        command
            .arg("--timeout")
            .arg(job.timeout.as_secs_f64().to_string());
        command.args(self.on_reference.then_some("--engine=reference"));
        command.args(job.sandbox.then_some("--sandbox"));
        command.args(
            job.exchanges
                .iter()
                .flat_map(|exchange| ["--with", exchange]),
        );
        if let Some(path) = &values_file {
            command.arg(VALUES_OPTION).arg(path);
        }
        command.args(job.arguments);

        let start = Instant::now();
        let finished = process::run(command, job, job.timeout.saturating_add(GRACE));
        let ending = match (finished.status, read_failure(&finished.errors)) {
            (Err(ending), _) => ending,
            (Ok(status), _) if status.success() => Ending::Success,
            _ if start.elapsed() >= job.timeout => Ending::TimedOut(finished.errors),
            (Ok(status), Some(failure)) if status.code() == Some(1) => Ending::Error(failure),
            (Ok(status), _) => Ending::Broken(format!("{status}\n{}", finished.errors)),
        };
        // A run that was stopped may have left the file half written.
        let values = values_file
            .as_deref()
            .filter(|_| matches!(ending, Ending::Success | Ending::Error(_)))
            .map(read_values)
            .transpose()
            .map_err(broken)?;
        Ok(Outcome {
            output: finished.output,
            values,
            ending,
        })
    }
}

impl Runner for QuintetRunner {
    fn run(&self, job: &Job<'_>) -> Outcome {
        self.try_run(job).unwrap_or_else(Outcome::silent)
    }
}

fn read_values(path: &Path) -> io::Result<Vec<String>> {
    let mut text = String::new();
    File::open(path)?
        .take(process::MAX_OUTPUT as u64)
        .read_to_string(&mut text)?;
    Ok(text.lines().map(String::from).collect())
}

/// Reads `error[Kind]: message` and the `FILE:LINE:COLUMN` on a later line.
fn read_failure(errors: &str) -> Option<Failure> {
    let mut lines = errors.lines();
    let (kind, _) = lines.find_map(|line| line.strip_prefix("error[")?.split_once(']'))?;
    let place = lines.find_map(|line| {
        let (rest, column) = line.trim().trim_start_matches("--> ").rsplit_once(':')?;
        let (file, line) = rest.rsplit_once(':')?;
        column.parse::<usize>().ok()?;
        Some(Place {
            file: file.to_owned(),
            line: line.parse().ok()?,
        })
    });
    Some(Failure {
        kind: Some(kind.to_owned()),
        place,
        rendered: errors.to_owned(),
    })
}
