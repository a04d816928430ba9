//! Comparing a run with its expectation, and wording each difference.
//!
//! What comes out is safe to show: bounded in size, with no control character but the line feed.

use std::time::Duration;

use similar::{ChangeTag, TextDiff};

use crate::expectation::{Expectation, ExpectedError, output_matches};
use crate::runner::{Ending, Failure, Outcome};
use crate::text::{clipped, without_editor_marks};

/// More lines than this of one diff or message would bury the next failure.
const MAX_LINES: usize = 40;
const MAX_LINE_LENGTH: usize = 300;
/// Only this many lines are compared, from just before the first that differs, as diffing is
/// quadratic.
const DIFF_WINDOW: usize = 500;
const DIFF_CONTEXT: usize = 2;

/// Everything that is wrong with the run of the file `file`, or `None` if it passes.
pub(crate) fn fault(
    file: &str,
    expected: &Expectation,
    outcome: &Outcome,
    timeout: Duration,
) -> Option<String> {
    let mut faults = Vec::new();
    match (&outcome.ending, &expected.error) {
        (Ending::TimedOut, _) => {
            return Some(format!("timed out after {} s", timeout.as_secs_f64()));
        }
        (Ending::Broken(reason), _) => return Some(excerpt(reason)),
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
        && !output_matches(output, &outcome.output)
    {
        faults.push(diff(
            "the output differs",
            &without_editor_marks(output),
            &outcome.output,
        ));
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

pub(crate) fn excerpt(text: &str) -> String {
    let mut lines = text
        .trim_end()
        .lines()
        .map(|line| clipped(line, MAX_LINE_LENGTH));
    let mut shown: Vec<_> = lines.by_ref().take(MAX_LINES).collect();
    shown.extend(lines.next().map(|_| "…".to_owned()));
    shown.join("\n")
}

fn diff(heading: &str, expected: &[u8], printed: &[u8]) -> String {
    let same = lines(expected)
        .zip(lines(printed))
        .take_while(|(left, right)| left == right)
        .count();
    let start = same.saturating_sub(DIFF_CONTEXT);
    let [expected, printed] = [expected, printed].map(|bytes| {
        lines(bytes)
            .skip(start)
            .take(DIFF_WINDOW)
            .map(spelled_out)
            .collect::<Vec<_>>()
    });
    let [expected, printed] =
        [&expected, &printed].map(|lines| lines.iter().map(String::as_str).collect::<Vec<_>>());
    let diff = TextDiff::from_slices(&expected, &printed);
    let mut text = format!("{heading} (- expected, + printed)\n");
    for group in diff.grouped_ops(DIFF_CONTEXT) {
        let first = group
            .first()
            .map_or(0, |operation| operation.old_range().start);
        text += &format!("@@ line {} @@\n", start + first + 1);
        for change in group
            .iter()
            .flat_map(|operation| diff.iter_changes(operation))
        {
            let sign = match change.tag() {
                ChangeTag::Equal => ' ',
                ChangeTag::Delete => '-',
                ChangeTag::Insert => '+',
            };
            text += &format!("{sign}{}\n", change.value());
        }
    }
    excerpt(&text)
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// A line without its end, with the differences that the eye would miss put into words.
fn spelled_out(line: &[u8]) -> String {
    let content = line.strip_suffix(b"\n");
    let mut text = String::new();
    for chunk in content.unwrap_or(line).utf8_chunks() {
        text += &format!("{}{}", chunk.valid(), chunk.invalid().escape_ascii());
    }
    match content {
        None => text + " (no line end)",
        Some(_) if text.ends_with(' ') => text + "(space at the end)",
        Some(_) => text.replace('\r', "\\r"),
    }
}
