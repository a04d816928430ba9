//! From the point where two runs diverge, finds the construct to blame and its two results.

use quintet_ir::{Sources, Span};
use quintet_runtime::semantics::{Axis, BindingPlan, Semantics};

use super::divergence::Divergence;
use super::events::{Event, Kind};
use super::history::ValueHistory;
use super::phrases::{self, quoted};
use super::{Explainer, RunResult, Variant};

/// A construct in the program's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub file: String,
    pub line: usize,
    pub column: usize,
    /// Its first line, shortened.
    pub code: String,
}

impl Site {
    pub(crate) fn new(span: Span, sources: &Sources) -> Option<Site> {
        let source = sources.get(span.source)?;
        let position = source.position(span.start);
        let code = phrases::shortened(
            sources
                .excerpt(span)
                .lines()
                .next()
                .unwrap_or_default()
                .trim_end(),
        );
        Some(Site {
            file: source.name.clone(),
            line: position.line,
            column: position.column,
            code,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Blame {
    pub site: Site,
    /// What happens there in each run, such as "it gives -3".
    pub results: [String; 2],
    /// How far into the first run the difference showed.
    pub(super) moment: u64,
}

impl Explainer<'_> {
    pub(super) fn blame(&self, axis: Axis, variants: [&Variant; 2]) -> Option<Blame> {
        let runs = variants.map(|variant| &variant.run);
        let output = runs[0].first_output_difference(runs[1]);
        let semantics = variants.map(|variant| variant.semantics);
        let divergence = self.divergence(axis, semantics, output)?;
        let sources = &runs
            .iter()
            .max_by_key(|run| run.sources.iter().count())?
            .sources;
        let divergent = DivergentRuns {
            explainer: self,
            axis,
            semantics,
            runs,
            sources,
            divergence: &divergence,
        };
        let (span, results) = match (divergence.skipped, output) {
            (Some(span), _) => divergent.skipped(span),
            (None, Some(at)) if divergent.is_in_output() => divergent.printed(at)?,
            _ => divergent
                .values()
                .or_else(|| divergent.failure())
                .or_else(|| divergent.paths())?,
        };
        let moment = divergence.last.map_or(0, |event| event.number);
        Some(Blame {
            site: Site::new(span, sources)?,
            results,
            moment,
        })
    }
}

type Attribution = (Span, [String; 2]);

struct DivergentRuns<'c> {
    explainer: &'c Explainer<'c>,
    axis: Axis,
    semantics: [Semantics; 2],
    runs: [&'c RunResult; 2],
    sources: &'c Sources,
    divergence: &'c Divergence,
}

impl DivergentRuns<'_> {
    fn value_history(&self, side: usize, event: Event) -> ValueHistory {
        self.explainer
            .value_history(self.axis, self.semantics[side], event)
    }

    fn line(&self, span: Span) -> usize {
        Site::new(span, self.sources).map_or(0, |site| site.line)
    }

    /// The error that ends a run at the divergence.
    fn error(&self, side: usize) -> Option<&quintet_ir::Diagnostic> {
        self.runs[side]
            .failure()
            .filter(|_| self.divergence.next[side].is_none())
    }

    fn is_in_output(&self) -> bool {
        let both_end = self.divergence.next.iter().all(Option::is_none);
        (self.divergence.in_output || both_end)
            && self.error(0).is_some() == self.error(1).is_some()
    }

    fn skipped(&self, span: Span) -> Attribution {
        let result = |side: usize| {
            let inside = |at: Span| at.source == span.source && span.to(at) == span;
            let error = self.runs[side].failure().filter(|error| {
                error
                    .span
                    .into_iter()
                    .chain(error.calls.iter().map(|call| call.span))
                    .any(inside)
            });
            match error {
                _ if (self.semantics[side].logic.plan())
                    .is_some_and(|plan| plan.short_circuits()) =>
                {
                    "the right side is skipped".to_owned()
                }
                Some(error) => format!("the right side runs, and {}", phrases::fails(error)),
                None => "the right side runs".to_owned(),
            }
        };
        (span, [0, 1].map(result))
    }

    /// The same values were printed in different ways, or something unseen differed.
    fn printed(&self, at: usize) -> Option<Attribution> {
        let is_print = |event: &Event| {
            event.kind == Kind::Value && self.explainer.spans.prints.contains(&event.span)
        };
        let print = self.divergence.next[0]
            .filter(is_print)
            .map(|event| event.span);
        let span = print.or(self.divergence.last.map(|event| event.statement))?;
        let mut results = self
            .runs
            .map(|run| format!("it {}", phrases::prints(&run.output, at)));
        if let Some((binding, change)) = self
            .divergence
            .last
            .and_then(|last| self.cause(&[0, 1].map(|side| self.value_history(side, last))))
        {
            results = results.map(|result| {
                self.after(
                    binding,
                    change,
                    format!("line {}{}", self.line(span), &result["it".len()..]),
                )
            });
            return Some((binding, results));
        }
        Some((span, results))
    }

    /// One expression gives two values, or one statement leaves an object in two states.
    fn values(&self) -> Option<Attribution> {
        let [one, other] = [self.divergence.next[0]?, self.divergence.next[1]?];
        if (one.kind, one.span, one.depth) != (other.kind, other.span, other.depth)
            || one.kind == Kind::Step
        {
            return None;
        }
        let histories = [self.value_history(0, one), self.value_history(1, other)];
        let (code, line) = (
            quoted(&Site::new(one.span, self.sources)?.code),
            self.line(one.span),
        );
        let whole = self.explainer.spans.whole(one.span);
        let cause = self.cause(&histories);
        let values = histories.map(|value_history| value_history.value);
        Some(match (cause, one.kind) {
            (Some((site, change)), _) => (
                site,
                values.map(|value| {
                    self.after(site, change, format!("{code} on line {line} is {value}"))
                }),
            ),
            (None, Kind::Change) => (
                one.statement,
                values.map(|value| format!("it leaves {code} as {value}")),
            ),
            _ if whole != one.span => (whole, values.map(|value| format!("{code} is {value}"))),
            _ => (whole, values.map(|value| format!("it gives {value}"))),
        })
    }

    /// The earlier construct to blame for a value, and the change that made it show.
    fn cause(&self, histories: &[ValueHistory; 2]) -> Option<(Span, Span)> {
        let sharing = |side: usize| {
            let semantics = &self.semantics[side];
            // A choice without a plan is ranked between the two that it is most like.
            let rank = |plan| match plan {
                Some(BindingPlan::Copy) => 0,
                None => 1,
                Some(BindingPlan::Share) => 2,
                Some(BindingPlan::Alias) => 3,
            };
            let by_place = semantics.arguments.binding().is_none();
            (
                rank(semantics.assignment.plan()),
                (by_place, rank(semantics.arguments.plan())),
                rank(semantics.storing.plan()),
                semantics.outer_values.plan().map(|plan| !plan.copies()),
                (semantics.outer_assignment.plan()).map(|plan| plan.writes_through()),
                (semantics.scope.plan()).map_or(1, |plan| 2 * u8::from(plan.sees_callers())),
            )
        };
        let value_history = &histories[usize::from(sharing(1) > sharing(0))];
        value_history
            .change
            .map(|change| (value_history.binding.unwrap_or(change), change))
    }

    fn after(&self, site: Span, change: Span, result: String) -> String {
        match self.line(change) {
            line if line == self.line(site) => format!("afterwards {result}"),
            line => format!("after the change on line {line}, {result}"),
        }
    }

    /// One run stops with an error.
    fn failure(&self) -> Option<Attribution> {
        let error = self.error(0).or(self.error(1))?;
        let span = self.explainer.spans.whole(error.span?);
        let next_value =
            |side: usize| self.divergence.next[side].filter(|event| event.kind == Kind::Value);
        let histories = [0, 1].map(|side| {
            next_value(side)
                .map(|event| self.value_history(side, event))
                .unwrap_or_default()
        });
        let results = [0, 1].map(|side| match self.error(side) {
            Some(error) => phrases::fails(error),
            None if next_value(side).is_some_and(|event| event.span == span) => {
                format!("gives {}", histories[side].value)
            }
            None => "works".to_owned(),
        });
        Some(match self.cause(&histories) {
            Some((site, change)) => (
                site,
                results.map(|result| {
                    self.after(site, change, format!("line {} {result}", self.line(span)))
                }),
            ),
            None => (span, results.map(|result| format!("it {result}"))),
        })
    }

    /// The runs take different control-flow paths.
    fn paths(&self) -> Option<Attribution> {
        let last = self.divergence.last?;
        let next = self.divergence.next;
        let onward = |side: usize| match next[side] {
            Some(event) if event.kind == Kind::Change => {
                format!("it changes {}", quoted(self.sources.excerpt(event.span)))
            }
            Some(event) => format!("line {} runs next", self.line(event.span)),
            None => "the program ends".to_owned(),
        };
        let given = (0..2)
            .find_map(|side| Some((side, next[side].filter(|event| event.kind == Kind::Value)?)));
        Some(match (self.axis, given) {
            (Axis::Truth, _) if last.kind == Kind::Value => {
                let value = self.value_history(0, last).value;
                (
                    last.span,
                    [0, 1].map(|side| format!("it is {value}, and {}", onward(side))),
                )
            }
            (Axis::Iteration, Some((longer, event))) => {
                let result = |side| {
                    if side == longer {
                        "the loop has another round"
                    } else {
                        "the loop ends"
                    }
                };
                (
                    self.explainer.spans.whole(event.span),
                    [0, 1].map(|side| result(side).to_owned()),
                )
            }
            // The other run has failed here, and a handler has caught that.
            (_, Some((giver, event))) => {
                let result = |side: usize| match side == giver {
                    true => format!("it gives {}", self.value_history(side, event).value),
                    false => format!("it gives no value, and {}", onward(side)),
                };
                (self.explainer.spans.whole(event.span), [0, 1].map(result))
            }
            _ => (last.statement, [0, 1].map(onward)),
        })
    }
}
