//! Writing what failing cases did as what they must do.
//!
//! Only a run that came to its own end is recorded, and a known failure keeps its expectation.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::case::{Case, Sidecar};
use crate::engine::{CaseResult, Verdict};
use crate::expectation::ExpectedError;
use crate::files::{Links, about};
use crate::judge::one_a_line;
use crate::runner::{Ending, Outcome};
use crate::text::excerpt;
use crate::topic::TopicKind;

pub(crate) fn bless(results: &mut [CaseResult], links: Links) {
    let unanimous = unanimity(results);
    for result in results {
        let (Verdict::Failed(fault), Some(outcome)) = (&result.verdict, &result.outcome) else {
            continue;
        };
        let is_disputed = task_folder(&result.case).is_some_and(|task| !unanimous[task]);
        result.verdict = match record(&result.case, outcome, is_disputed, links) {
            Ok(()) => Verdict::Blessed,
            Err(why) => Verdict::Failed(format!(
                "{fault}\nnot blessed: {}",
                excerpt(&why.to_string())
            )),
        };
    }
}

fn record(case: &Case, outcome: &Outcome, is_disputed: bool, links: Links) -> io::Result<()> {
    let error = error_to_expect(case, &outcome.ending, links)?;
    if is_disputed {
        return Err(io::Error::other(
            "the task's programs must all succeed, with the same values",
        ));
    }
    let (output_path, values_path) = (case.sidecar(Sidecar::Output), case.sidecar(Sidecar::Values));
    let has_values = case.topic.is_some() || values_path.exists();
    let values = outcome
        .values
        .as_deref()
        .filter(|_| has_values)
        .map(one_a_line);
    // Where an error is expected, an absent file says "nothing is printed" well enough.
    let is_worth_a_file = |bytes: &&[u8]| !bytes.is_empty() || error.is_none();
    if values.is_none() || output_path.exists() {
        store(
            &output_path,
            Some(outcome.output.as_slice()).filter(is_worth_a_file),
        )?;
    }
    if let Some(values) = values {
        store(
            &values_path,
            Some(values.as_bytes()).filter(is_worth_a_file),
        )?;
    }
    let error = error.map(|error| format!("{error}\n"));
    store(
        &case.sidecar(Sidecar::Error),
        error.as_deref().map(str::as_bytes),
    )
}

fn error_to_expect(
    case: &Case,
    ending: &Ending,
    links: Links,
) -> io::Result<Option<ExpectedError>> {
    let failure = match ending {
        Ending::Success => return Ok(None),
        Ending::Error(failure) => failure,
        Ending::TimedOut(_) => return Err(io::Error::other("the program did not finish")),
        Ending::Broken(reason) => {
            return Err(io::Error::other(reason.lines().next().unwrap_or_default()));
        }
    };
    let before = ExpectedError::load(case, links)?;
    let Some(kind) = failure.kind.clone() else {
        let advice = "the kind of error is unknown; write the .err file yourself";
        return before.map(Some).ok_or_else(|| io::Error::other(advice));
    };
    let file = case
        .source
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let wants_line = before.is_none_or(|error| error.line.is_some());
    let place = failure
        .place
        .as_ref()
        .filter(|place| wants_line && place.is_in(&file));
    Ok(Some(ExpectedError {
        kind,
        line: place.map(|place| place.line),
    }))
}

/// For each task's folder, whether all its programs that ran, known failures aside, succeeded with
/// the same values.
fn unanimity(results: &[CaseResult]) -> HashMap<PathBuf, bool> {
    let mut tasks: HashMap<&Path, (&Outcome, bool)> = HashMap::new();
    for result in results {
        if let (Some(task), Some(outcome)) = (task_folder(&result.case), &result.outcome)
            && !matches!(result.verdict, Verdict::KnownFailure(_))
        {
            let (first, agree) = tasks.entry(task).or_insert((outcome, true));
            *agree &= outcome.ending == Ending::Success && outcome.values == first.values;
        }
    }
    let owned = |(task, (_, agree)): (&Path, _)| (task.to_owned(), agree);
    tasks.into_iter().map(owned).collect()
}

fn task_folder(case: &Case) -> Option<&Path> {
    let task = case
        .topic
        .as_ref()
        .filter(|topic| topic.kind == TopicKind::Task);
    task.map(|task| task.folder.as_path())
}

/// Writes the file, or with `None` removes it.
fn store(path: &Path, bytes: Option<&[u8]>) -> io::Result<()> {
    match bytes {
        Some(bytes) => fs::write(path, bytes),
        None if path.exists() => fs::remove_file(path),
        None => Ok(()),
    }
    .map_err(|error| about(path, error))
}
