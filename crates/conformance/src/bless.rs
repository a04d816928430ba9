//! Writing what failing cases did as what they must do.
//!
//! Only a run that came to its own end is recorded, and a known failure keeps its expectation.

use std::path::Path;
use std::{fs, io};

use crate::case::{Case, Sidecar};
use crate::engine::{CaseResult, Verdict};
use crate::expectation::{Expectation, ExpectedError};
use crate::judge::{excerpt, one_a_line};
use crate::runner::{Ending, Outcome};
use crate::text::about;
use crate::topic::TopicKind;

pub(crate) fn bless(results: &mut [CaseResult]) {
    for index in 0..results.len() {
        let CaseResult {
            case,
            verdict: Verdict::Failed(fault),
            outcome: Some(outcome),
            ..
        } = &results[index]
        else {
            continue;
        };
        results[index].verdict = match record(case, outcome, results) {
            Ok(()) => Verdict::Blessed,
            Err(why) => Verdict::Failed(format!(
                "{fault}\nnot blessed: {}",
                excerpt(&why.to_string())
            )),
        };
    }
}

fn record(case: &Case, outcome: &Outcome, all: &[CaseResult]) -> io::Result<()> {
    let error = error_to_expect(case, &outcome.ending)?;
    if case.is_part_of(TopicKind::Task) && !is_unanimous(case, outcome, all) {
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

fn error_to_expect(case: &Case, ending: &Ending) -> io::Result<Option<ExpectedError>> {
    let failure = match ending {
        Ending::Success => return Ok(None),
        Ending::Error(failure) => failure,
        Ending::TimedOut => return Err(io::Error::other("the program did not finish")),
        Ending::Broken(reason) => {
            return Err(io::Error::other(reason.lines().next().unwrap_or_default()));
        }
    };
    let before = Expectation::load(case)?.error;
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

/// Whether every program of the task that ran, known failures aside, succeeded as this one did.
fn is_unanimous(case: &Case, outcome: &Outcome, all: &[CaseResult]) -> bool {
    all.iter()
        .filter(|other| other.case.topic == case.topic)
        .filter(|other| !matches!(other.verdict, Verdict::KnownFailure(_)))
        .filter_map(|other| other.outcome.as_ref())
        .all(|other| other.ending == Ending::Success && other.values == outcome.values)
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
