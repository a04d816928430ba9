//! Comparing a run with its expectation, and wording each difference.
//!
//! What comes out is safe to show: bounded in size, with no control character but the line feed.

use std::time::Duration;

use crate::diff::{context_line, diff};
use crate::expectation::{Expectation, ExpectedError};
use crate::runner::{Ending, Failure, Outcome};
use crate::text::{excerpt, lines, more_lines};

/// Of the output of a program that was stopped, this many lines are shown from each end.
const LINES_AT_EACH_END: usize = 5;

/// Everything that is wrong with the run of the file `file`, or `None` if it passes.
pub(crate) fn fault(
    file: &str,
    expected: &Expectation,
    outcome: &Outcome,
    timeout: Duration,
) -> Option<String> {
    let mut faults = Vec::new();
    match (&outcome.ending, &expected.error) {
        (Ending::TimedOut(errors), _) => {
            let reason = format!("timed out after {} s\n{errors}", timeout.as_secs_f64());
            return Some(unfinished(&reason, expected, &outcome.output));
        }
        (Ending::Broken(reason), _) => return Some(unfinished(reason, expected, &outcome.output)),
        (Ending::Success, None) => {}
        (Ending::Success, Some(error)) => {
            faults.push(format!(
                "expected {}, but the program succeeded",
                describe(error)
            ));
        }
        (Ending::Error(failure), None) => {
            faults.push(format!(
                "expected success, but the program failed\n{}",
                failure.rendered
            ));
        }
        (Ending::Error(failure), Some(error)) if !error_matches(file, error, failure) => {
            faults.push(format!(
                "expected {}, but got\n{}",
                describe(error),
                failure.rendered
            ));
        }
        (Ending::Error(_), Some(_)) => {}
    }
    let mut faults: Vec<_> = faults.iter().map(|fault| excerpt(fault)).collect();
    if let Some(output) = &expected.output
        && let Some((expected, printed)) = output.mismatch(&outcome.output)
    {
        faults.push(diff("the output differs", expected, &printed));
    } else if let (Some(expected), Some(printed)) = (&expected.values, &outcome.values)
        && expected != printed
    {
        let (expected, printed) = (one_a_line(expected), one_a_line(printed));
        faults.push(diff(
            "the printed values differ",
            expected.as_bytes(),
            printed.as_bytes(),
        ));
    }
    (!faults.is_empty()).then(|| faults.join("\n"))
}

/// Why a program did not come to its own end, and how far it got.
fn unfinished(reason: &str, expected: &Expectation, printed: &[u8]) -> String {
    let mut parts = vec![excerpt(reason)];
    let count = lines(printed).count();
    let left_out = count.saturating_sub(2 * LINES_AT_EACH_END);
    if count > 0 {
        let mut rest = lines(printed);
        parts.push("the output so far".to_owned());
        parts.extend(rest.by_ref().take(LINES_AT_EACH_END).map(context_line));
        parts.extend((left_out > 0).then(|| more_lines(left_out)));
        parts.extend(rest.skip(left_out).map(context_line));
    }
    // Output that merely stops early needs no diff.
    if let Some((expected, printed)) = expected
        .output
        .as_ref()
        .and_then(|output| output.mismatch(printed))
        && !expected.starts_with(&printed)
    {
        parts.push(diff("the output differs", expected, &printed));
    }
    parts.join("\n")
}

pub(crate) fn one_a_line(values: &[String]) -> String {
    values.iter().flat_map(|value| [value, "\n"]).collect()
}

fn error_matches(file: &str, expected: &ExpectedError, failure: &Failure) -> bool {
    // Another interpreter words its errors in its own way, so failing is all that it must do.
    let Some(kind) = &failure.kind else {
        return true;
    };
    *kind == expected.kind
        && expected.line.is_none_or(|line| match &failure.place {
            Some(place) if place.is_in(file) => place.line == line,
            _ => failure.rendered.contains(&format!("{file}:{line}:")),
        })
}

fn describe(error: &ExpectedError) -> String {
    match error.line {
        Some(line) => format!("error[{}] on line {line}", error.kind),
        None => format!("error[{}]", error.kind),
    }
}
