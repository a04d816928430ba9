//! Wording results for people and for machines. In every format a program's text stays text.

mod grid;
mod machine;
mod table;
mod text;

use crate::case::Dialect;
use crate::engine::{CaseResult, Verdict};
use crate::problem::{Problem, Severity};

#[derive(Clone, Copy, Debug)]
pub struct Report<'a> {
    /// In the order of the reports' rows and columns.
    pub dialects: &'a [Dialect],
    pub results: &'a [CaseResult],
    pub problems: &'a [Problem],
}

impl<'a> Report<'a> {
    /// A run that judged no case proves nothing, so it does not succeed.
    pub fn succeeded(&self) -> bool {
        let tally = self.tally();
        tally.failed == 0 && tally.passed + tally.known_failures + tally.blessed > 0
    }

    pub fn tally(&self) -> Tally {
        let mut tally = Tally::of(self.results);
        tally.failed += self.problems_of(Severity::Failure).count();
        tally
    }

    fn problems_of(&self, severity: Severity) -> impl Iterator<Item = &'a Problem> {
        self.problems
            .iter()
            .filter(move |problem| problem.severity == severity)
    }

    /// The dialects that have any case, each with its results.
    fn by_dialect(&self) -> impl Iterator<Item = (&'a str, Vec<&'a CaseResult>)> {
        let results = self.results;
        self.dialects.iter().filter_map(move |dialect| {
            let own: Vec<_> = results
                .iter()
                .filter(|each| each.case.dialect == dialect.name)
                .collect();
            (!own.is_empty()).then_some((dialect.name.as_str(), own))
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub passed: usize,
    /// Unexpected passes count here, and so do folders that could not be searched.
    pub failed: usize,
    pub known_failures: usize,
    pub skipped: usize,
    pub blessed: usize,
}

impl Tally {
    fn of<'a>(results: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tally = Self::default();
        for result in results {
            *match result.verdict {
                Verdict::Passed => &mut tally.passed,
                Verdict::Failed(_) | Verdict::UnexpectedPass(_) => &mut tally.failed,
                Verdict::KnownFailure(_) => &mut tally.known_failures,
                Verdict::Skipped(_) => &mut tally.skipped,
                Verdict::Blessed => &mut tally.blessed,
            } += 1;
        }
        tally
    }

    fn labelled(self) -> [(&'static str, usize); 5] {
        [
            ("passed", self.passed),
            ("failed", self.failed),
            ("known to fail", self.known_failures),
            ("skipped", self.skipped),
            ("blessed", self.blessed),
        ]
    }
}
