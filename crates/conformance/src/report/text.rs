//! The report for people: what went wrong, the task grid, and a summary by dialect.

use super::table::table;
use super::{Report, Tally};
use crate::engine::Verdict;
use crate::problem::Severity;
use crate::text::visible;

impl Report<'_> {
    pub fn text(&self) -> String {
        let sections = [
            self.notices(),
            self.task_grid(),
            self.summary(),
            self.last_line(),
        ];
        joined(sections)
    }

    /// The probes' answers as a table, or one probe after another if that is wider than `width`.
    pub fn matrix(&self, width: Option<usize>) -> String {
        joined([self.answers(width), self.notices(), self.last_line()])
    }

    fn notices(&self) -> String {
        let mut text = String::new();
        let mut notice = |label: &str, name: &str, details: &str| {
            text += &format!("{label} {}\n", visible(name));
            text.extend(details.lines().map(|line| format!("    {line}\n")));
        };
        for result in self.results {
            let (label, details) = match (&result.verdict, result.fault()) {
                (_, Some(fault)) => ("FAIL", fault),
                (Verdict::KnownFailure(reason), _) => ("known failure", reason.clone()),
                (Verdict::Blessed, _) => ("blessed", String::new()),
                _ => continue,
            };
            notice(label, &result.case.name, &details);
        }
        for (label, severity) in [("FAIL", Severity::Failure), ("warning", Severity::Warning)] {
            for problem in self.problems_of(severity) {
                notice(label, &problem.name, &problem.message);
            }
        }
        text
    }

    fn summary(&self) -> String {
        let shown: Vec<_> = shown_counts(self.tally()).map(|(label, _)| label).collect();
        let row = |(dialect, results): (&str, Vec<_>)| {
            let counts = Tally::of(results).labelled().into_iter();
            let cells = counts
                .filter(|(label, _)| shown.contains(label))
                .map(|(label, count)| format!("{count:>width$}", width = label.len()));
            [dialect.to_owned()].into_iter().chain(cells).collect()
        };
        let heading = ["dialect"]
            .iter()
            .chain(&shown)
            .map(|&label| label.to_owned())
            .collect();
        let rows: Vec<_> = [heading]
            .into_iter()
            .chain(self.by_dialect().map(row))
            .collect();
        if self.results.is_empty() {
            String::new()
        } else {
            table(&rows)
        }
    }

    fn last_line(&self) -> String {
        let counts = shown_counts(self.tally()).map(|(label, count)| format!("{count} {label}"));
        let warnings = match self.problems_of(Severity::Warning).count() {
            0 => None,
            1 => Some("1 warning".to_owned()),
            count => Some(format!("{count} warnings")),
        };
        counts.chain(warnings).collect::<Vec<_>>().join(", ") + "\n"
    }
}

/// Passes and failures are always shown, the rarer verdicts only if there are any.
fn shown_counts(tally: Tally) -> impl Iterator<Item = (&'static str, usize)> {
    let counts = tally.labelled().into_iter().enumerate();
    counts
        .filter(|&(index, (_, count))| index < 2 || count > 0)
        .map(|(_, count)| count)
}

fn joined(sections: impl IntoIterator<Item = String>) -> String {
    sections
        .into_iter()
        .filter(|section| !section.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}
