//! A trace for the terminal: a row for each statement, with the variables that it leaves.

use std::collections::HashSet;

use quintet_ir::{SourceId, Span};

use super::changes::{in_a_line, shows_change};
use super::snapshot::{Entry, Snapshot};
use super::{Step, Trace};
use crate::page::{Listing, visible};

const CODE_WIDTH: usize = 36;
/// Beyond this width, a row leaves out the variables that have not changed.
const VARIABLES_WIDTH: usize = 80;
const MOST_PRINTED_LINES: usize = 10;
const MOST_PRINTED_CHARACTERS: usize = 200;

impl Trace {
    pub fn table(&self, ansi: bool) -> String {
        let listings: Vec<Listing> = self
            .sources
            .iter()
            .map(|source| Listing::new(self.syntax, source))
            .collect();
        let heads: Vec<(String, Span)> = self.steps[..self.steps.len() - 1]
            .iter()
            .map(|step| self.place(step))
            .collect();
        let width = |span: Span| self.sources.excerpt(span).chars().count();
        let code_width = heads
            .iter()
            .map(|&(_, span)| width(span).min(CODE_WIDTH))
            .fold("runs".len(), usize::max);
        let line_width = heads
            .iter()
            .map(|(line, _)| line.chars().count())
            .fold("line".len(), usize::max);
        let step_width = heads.len().to_string().len().max("step".len());
        let margin = " ".repeat(step_width + line_width + code_width + 6);

        let mut text = format!("{} in {}\n", self.name, self.rules());
        text += "* marks a change, > a call and | an inner scope. One #number is one object.\n\n";
        text += &format!(
            "{:>step_width$}  {:>line_width$}  {:code_width$}  afterwards\n",
            "step", "line", "runs"
        );
        for (number, ((line, span), pair)) in
            (1..).zip(heads.into_iter().zip(self.steps.windows(2)))
        {
            let whole = self.sources.excerpt(span);
            let (kept, dots) = if width(span) > CODE_WIDTH {
                (CODE_WIDTH - 1, "…")
            } else {
                (width(span), "")
            };
            let bytes = whole
                .char_indices()
                .nth(kept)
                .map_or(whole.len(), |(at, _)| at);
            let code = match listings.get(span.source.0 as usize).filter(|_| ansi) {
                Some(listing) => listing.ansi(span.start as usize..span.start as usize + bytes),
                None => safe(&whole[..bytes]),
            };
            let padding = " ".repeat(code_width - width(span).min(CODE_WIDTH));
            let variables = variables(&pair[1].snapshot);
            let row = format!(
                "{number:>step_width$}  {line:>line_width$}  {}{dots}{padding}  {variables}",
                code.replace('\t', " ")
            );
            text.extend([row.trim_end(), "\n"]);
            let results = pair[1]
                .calls
                .iter()
                .filter(|call| call.contains(" returns "));
            let mut notes = [results.cloned().collect(), printed(&pair[1].printed)];
            if pair[1].printed_first {
                notes.reverse();
            }
            text.extend(
                notes
                    .iter()
                    .flatten()
                    .map(|note| format!("{margin}{}\n", safe(note))),
            );
        }
        text + "\n" + &self.ending() + "\n"
    }

    /// The line, with its file unless that is the main one, and the code.
    fn place(&self, step: &Step) -> (String, Span) {
        match step.span.and_then(|span| self.head(span)) {
            Some((line, span)) if span.source == SourceId(0) => (line.to_string(), span),
            Some((line, span)) => {
                let name = self.sources[span.source]
                    .name
                    .rsplit(['/', '\\'])
                    .next()
                    .unwrap_or_default();
                (format!("{}:{line}", safe(name)), span)
            }
            None => Default::default(),
        }
    }
}

fn safe(text: &str) -> String {
    text.chars().map(visible).collect()
}

fn printed(output: &str) -> Vec<String> {
    let note = |line: &str| {
        let mut note: String = "prints: "
            .chars()
            .chain(line.chars().take(MOST_PRINTED_CHARACTERS))
            .collect();
        note.extend(line.chars().nth(MOST_PRINTED_CHARACTERS).map(|_| '…'));
        note
    };
    let mut notes: Vec<String> = output.lines().take(MOST_PRINTED_LINES).map(note).collect();
    let more = output.lines().count() - notes.len();
    notes.extend((more > 0).then(|| format!("… and {more} more lines")));
    notes
}

/// All the variables if they fit, or else those of the running call, or else those that changed.
fn variables(snapshot: &Snapshot) -> String {
    let running = snapshot.frames.last().map_or(0, |frame| frame.depth);
    let mut fullest_first = [0, running]
        .into_iter()
        .map(|depth| frames(snapshot, depth));
    let fitting = fullest_first.find(|text| text.chars().count() <= VARIABLES_WIDTH);
    safe(&fitting.unwrap_or_else(|| frames(snapshot, usize::MAX)))
}

/// The calls from the depth `whole_from` on show their unchanged variables too.
fn frames(snapshot: &Snapshot, whole_from: usize) -> String {
    let mut spelt_out = HashSet::new();
    let mut calls = Vec::new();
    for frame in &snapshot.frames {
        let (mut scopes, mut left_out) = (Vec::new(), frame.more > 0);
        for scope in frame
            .variables
            .chunk_by(|one, other| one.level == other.level)
        {
            let variable = |variable: &Entry| {
                let mark = if shows_change(snapshot, variable) {
                    "*"
                } else {
                    ""
                };
                let is_shown = frame.depth >= whole_from || !mark.is_empty();
                left_out |= !is_shown;
                is_shown.then(|| {
                    format!(
                        "{mark}{} = {}",
                        variable.label,
                        in_a_line(snapshot, &variable.slot, &mut spelt_out)
                    )
                })
            };
            let shown: Vec<String> = scope.iter().filter_map(variable).collect();
            scopes.extend((!shown.is_empty()).then(|| shown.join(", ")));
        }
        let mut text = scopes.join(" | ");
        if left_out {
            text += if text.is_empty() { "…" } else { ", …" };
        }
        calls.push(if frame.depth == 1 {
            text
        } else {
            format!("> {}({text})", frame.name)
        });
        if frame.depth == 1 && snapshot.hidden_calls > 0 {
            calls.push(format!("> {} more calls", snapshot.hidden_calls));
        }
    }
    let folded = calls
        .chunk_by(|one, other| one == other)
        .map(|run| match run.len() {
            1 => run[0].clone(),
            count => format!("{} ×{count}", run[0]),
        });
    folded.collect::<Vec<_>>().join(" ").trim_start().to_owned()
}
