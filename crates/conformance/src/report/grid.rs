//! Topic by dialect: the task grid and the probe matrix. An answer shown is one that a run gave.

use std::collections::HashMap;

use super::Report;
use super::table::table;
use crate::engine::{CaseResult, Verdict};
use crate::runner::Ending;
use crate::text::{MAX_LINE_LENGTH, clipped, visible};
use crate::topic::{Topic, TopicKind};

/// One long answer must not push the other columns off the page.
const MAX_ANSWER_LENGTH: usize = 48;

type Row<'a> = (&'a Topic, Vec<&'a CaseResult>);

impl<'a> Report<'a> {
    pub(super) fn task_grid(&self) -> String {
        let mark = |result: &CaseResult| {
            match result.verdict {
                Verdict::Passed => "ok",
                Verdict::Failed(_) | Verdict::UnexpectedPass(_) => "FAIL",
                Verdict::KnownFailure(_) => "known",
                Verdict::Skipped(_) => "-",
                Verdict::Blessed => "blessed",
            }
            .to_owned()
        };
        let mut text = self.grid(TopicKind::Task, mark);
        for (topic, results) in self.rows(TopicKind::Task) {
            for dialect in results.iter().map(|result| &result.case.dialect) {
                if let Some(reason) = topic.why_not(dialect) {
                    text += &clipped(
                        &format!("- {} in {dialect}: {reason}", topic.name),
                        MAX_LINE_LENGTH,
                    );
                    text.push('\n');
                }
            }
        }
        text
    }

    pub(super) fn answers(&self, width: Option<usize>) -> String {
        let grid = self.grid(TopicKind::Probe, answer);
        if width.is_none_or(|width| grid.lines().all(|line| line.chars().count() <= width)) {
            return grid;
        }
        let stacked: Vec<_> = self.rows(TopicKind::Probe).iter().map(stacked).collect();
        stacked.join("\n")
    }

    fn grid(&self, kind: TopicKind, cell: impl Fn(&CaseResult) -> String) -> String {
        let rows = self.rows(kind);
        if rows.is_empty() {
            return String::new();
        }
        let dialects: Vec<_> = self.by_dialect().map(|(dialect, _)| dialect).collect();
        let heading = [kind.name()]
            .into_iter()
            .chain(dialects.iter().copied())
            .map(String::from);
        let mut lines = vec![heading.collect()];
        for (topic, results) in rows {
            let cells = dialects.iter().map(|&dialect| {
                let result = results.iter().find(|result| result.case.dialect == dialect);
                result.map(|result| cell(result)).unwrap_or_default()
            });
            lines.push([visible(&topic.name)].into_iter().chain(cells).collect());
        }
        table(&lines)
    }

    fn rows(&self, kind: TopicKind) -> Vec<Row<'a>> {
        let mut rows: Vec<Row<'a>> = Vec::new();
        let mut positions = HashMap::new();
        for result in self.results {
            let Some(topic) = result
                .case
                .topic
                .as_deref()
                .filter(|topic| topic.kind == kind)
            else {
                continue;
            };
            let position = *positions.entry(&topic.folder).or_insert_with(|| {
                rows.push((topic, Vec::new()));
                rows.len() - 1
            });
            rows[position].1.push(result);
        }
        rows
    }
}

/// The question, and under it each answer with the dialects that give it.
fn stacked((topic, results): &Row<'_>) -> String {
    let mut lines: Vec<Vec<String>> = Vec::new();
    for result in results {
        let dialect = &result.case.dialect;
        let reason = topic
            .why_not(dialect)
            .map(|reason| format!("({})", clipped(reason, MAX_LINE_LENGTH)));
        let answer = reason.unwrap_or_else(|| answer(result));
        match lines.iter_mut().find(|line| line[1] == answer) {
            Some(line) => line[0] += &format!(", {dialect}"),
            None => lines.push(vec![format!("  {dialect}"), answer]),
        }
    }
    format!(
        "{}: {}\n{}",
        visible(&topic.name),
        clipped(&topic.summary, MAX_LINE_LENGTH),
        table(&lines)
    )
}

/// The values printed, or the text if the probe is about that, and then any error. It is marked
/// if it is not what was expected.
fn answer(result: &CaseResult) -> String {
    let mark = if result.fault().is_some() {
        " (FAIL)"
    } else {
        ""
    };
    let Some(outcome) = &result.outcome else {
        return format!("-{mark}");
    };
    let ending = match &outcome.ending {
        Ending::Success => None,
        Ending::Error(failure) => Some(failure.kind.as_deref().unwrap_or("error")),
        Ending::TimedOut(_) => Some("timed out"),
        Ending::Broken(_) => Some("crashed"),
    };
    let mut parts: Vec<_> = match &outcome.values {
        Some(values) => values.iter().take(MAX_ANSWER_LENGTH).cloned().collect(),
        None if outcome.output.is_empty() => Vec::new(),
        None => vec![String::from_utf8_lossy(&outcome.output).into_owned()],
    };
    parts.extend(ending.map(String::from));
    let text = if parts.is_empty() {
        "(no output)".to_owned()
    } else {
        parts.join("; ")
    };
    clipped(&text, MAX_ANSWER_LENGTH) + mark
}
