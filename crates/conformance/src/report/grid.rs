//! Topic by dialect: the task grid and the probe matrix. An answer shown is one that a run gave.

use super::Report;
use super::table::table;
use crate::engine::{CaseResult, Verdict};
use crate::runner::Ending;
use crate::text::{clipped, visible};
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
                    text += &visible(&format!("- {} in {dialect}: {reason}", topic.name));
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
        for result in self.results {
            let Some(topic) = result
                .case
                .topic
                .as_deref()
                .filter(|topic| topic.kind == kind)
            else {
                continue;
            };
            match rows
                .iter_mut()
                .find(|(known, _)| known.folder == topic.folder)
            {
                Some((_, results)) => results.push(result),
                None => rows.push((topic, vec![result])),
            }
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
            .map(|reason| format!("({})", visible(reason)));
        let answer = reason.unwrap_or_else(|| answer(result));
        match lines.iter_mut().find(|line| line[1] == answer) {
            Some(line) => line[0] += &format!(", {dialect}"),
            None => lines.push(vec![format!("  {dialect}"), answer]),
        }
    }
    format!(
        "{}: {}\n{}",
        visible(&topic.name),
        visible(&topic.summary),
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
        Ending::TimedOut => Some("timed out"),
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
