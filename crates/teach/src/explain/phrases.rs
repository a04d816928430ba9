//! Phrases for what a run did.

use quintet_ir::Diagnostic;

use super::{RunResult, Site};
use crate::page::visible;

/// Code, values and output are quoted up to this many characters.
const MOST_QUOTED: usize = 72;

/// At most a line's worth of a text, safe for a terminal.
pub fn shortened(text: &str) -> String {
    let mut short: String = text.chars().take(MOST_QUOTED).map(visible).collect();
    short.extend(text.chars().nth(MOST_QUOTED).map(|_| '…'));
    short
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", shortened(text))
}

/// "a", "a and b", "a, b and c".
pub fn listed(items: &[&str]) -> String {
    match items {
        [leading @ .., last] if !leading.is_empty() => format!("{} and {last}", leading.join(", ")),
        _ => items.concat(),
    }
}

pub fn fails(error: &Diagnostic) -> String {
    let message: String = error.message.chars().map(visible).collect();
    format!("fails with {}: {message}", error.kind)
}

/// The line of output around the byte `at`.
pub fn prints(output: &str, at: usize) -> String {
    let at = output.floor_char_boundary(at);
    let line_start = output[..at].rfind('\n').map_or(0, |end| end + 1);
    let start = line_start.max(output.floor_char_boundary(at.saturating_sub(MOST_QUOTED / 2)));
    let dots = if start > line_start { "…" } else { "" };
    match output[start..].lines().next() {
        None => "prints no more".to_owned(),
        Some("") => "prints an empty line".to_owned(),
        Some(line) => format!("prints {}", quoted(&format!("{dots}{line}"))),
    }
}

pub fn ending(run: &RunResult) -> String {
    match (run.limit(), run.failure()) {
        (Some(limit), _) => format!(
            "does not end ({})",
            limit.message.replace("the program", "it")
        ),
        (_, Some(error)) => match error.span.and_then(|span| Site::new(span, &run.sources)) {
            Some(site) => format!("stops with {} on line {}", error.kind, site.line),
            None => format!("stops with {}", error.kind),
        },
        _ => "runs to its end".to_owned(),
    }
}

/// What the program does in `there` that it does not in `here`.
pub fn consequence(here: &RunResult, there: &RunResult) -> String {
    let printed = here
        .first_output_difference(there)
        .filter(|&at| at < there.output.len() || there.error.is_none());
    let printed = printed.map(|at| {
        let (old, new) = (prints(&here.output, at), prints(&there.output, at));
        match old.strip_prefix("prints ") {
            _ if old == new => format!("{new} with another line end"),
            Some(old) if at < here.output.len() => format!("{new} in place of {old}"),
            _ => new,
        }
    });
    let ended = Some(ending(there)).filter(|ended| *ended != ending(here) || printed.is_none());
    printed
        .into_iter()
        .chain(ended)
        .collect::<Vec<_>>()
        .join(", and ")
}
