//! A run, step by step.
//!
//! Each step is a snapshot of the calls and the heap just before a statement runs. One more
//! snapshot follows the last statement, so the effect of every step can be seen in the next.

mod changes;
mod page;
mod snapshot;
mod table;

use quintet_frontend::Syntax;
use quintet_ir::{Diagnostic, Sources, Span};
use quintet_reference::{Observer, View};
use quintet_runtime::Value;
use quintet_runtime::semantics::{Axis, Strategy};
use snapshot::{Snapshot, Snapshotter};

use crate::explain::objects::shown;
use crate::explain::{RepeatableRunner, Site};

/// The work that built-in code may do, which no step of the trace counts.
const MACHINE_STEPS: u64 = 10_000_000;
/// The variables and elements in all snapshots together; a page stays below some 30 MB.
const MOST_ENTRIES: usize = 400_000;

pub struct Trace {
    name: String,
    dialect: &'static str,
    syntax: &'static dyn Syntax,
    /// The choices that are not the dialect's own.
    exchanged: Vec<Strategy>,
    /// Never empty. The last is the state in which the trace ended.
    steps: Vec<Step>,
    ending: String,
    error: Option<Diagnostic>,
    pub sources: Sources,
}

#[derive(Clone, Default)]
struct Step {
    /// What is about to run; in the last step, what failed.
    span: Option<Span>,
    snapshot: Snapshot,
    /// Since the step before: calls that began or ended, and then changes to values.
    calls: Vec<String>,
    changes: Vec<String>,
    printed: String,
    /// Whether anything was printed before those calls ended.
    printed_first: bool,
    /// How many bytes the run had written.
    written: usize,
}

/// Records at most `most_steps` steps.
pub fn trace(runner: &RepeatableRunner, most_steps: usize) -> Trace {
    let (dialect, semantics) = (runner.setup.dialect, runner.setup.semantics);
    let mut recorder = Recorder {
        snapshotter: Snapshotter::new(dialect.syntax()),
        most_steps,
        steps: Vec::new(),
        end: None,
        stopped: false,
        entries: 0,
        shallowest: 1,
        result: None,
        printed_first: false,
    };
    let run = runner.run(semantics, MACHINE_STEPS, Some(&mut recorder));
    let (count, mut steps) = (recorder.steps.len(), recorder.steps);
    let ending = match &run.error {
        _ if recorder.stopped && count < most_steps => {
            format!(
                "The trace stops after {count} steps, as it has grown too large. The program would go on."
            )
        }
        _ if recorder.stopped => format!(
            "The trace stops after {count} steps, but the program would go on. --max-steps allows more."
        ),
        Some(error) => {
            let site = error.span.and_then(|span| Site::new(span, &run.sources));
            let place = site
                .map(|site| format!(" on line {}", site.line))
                .unwrap_or_default();
            format!(
                "The program stops with {}{place}: {}",
                error.kind, error.message
            )
        }
        None => "The program has ended.".to_owned(),
    };
    // After an error or an exit the calls are gone, so reuse the last snapshot.
    let mut end = recorder
        .end
        .filter(|_| run.error.is_none())
        .unwrap_or_else(|| {
            let mut snapshot = steps
                .last()
                .map(|last| last.snapshot.clone())
                .unwrap_or_default();
            changes::forget(&mut snapshot);
            Step {
                snapshot,
                ..Step::default()
            }
        });
    (end.span, end.written) = (
        run.error.as_ref().and_then(|error| error.span),
        run.output.len(),
    );
    steps.push(end);
    let mut before = 0;
    for step in &mut steps {
        step.printed = run
            .output
            .get(before..step.written)
            .unwrap_or_default()
            .to_owned();
        before = step.written;
    }
    let choices = Axis::ALL.iter().map(|&axis| semantics.strategy(axis));
    Trace {
        name: runner.program.name.to_owned(),
        dialect: dialect.title(),
        syntax: dialect.syntax(),
        exchanged: choices
            .filter(|&choice| choice != dialect.semantics().strategy(choice.axis()))
            .collect(),
        steps,
        ending,
        error: run.error,
        sources: run.sources,
    }
}

impl Trace {
    /// A sentence on how the trace ended, safe for a terminal.
    pub fn ending(&self) -> String {
        self.ending.chars().map(crate::page::visible).collect()
    }

    /// Such as "Nial, with assignment=copy".
    fn rules(&self) -> String {
        let exchanged: Vec<String> = self
            .exchanged
            .iter()
            .map(|choice| format!("{choice:?}"))
            .collect();
        match exchanged.is_empty() {
            true => self.dialect.to_owned(),
            false => format!("{}, with {}", self.dialect, exchanged.join(", ")),
        }
    }

    /// A statement's line, and its part of that line. A block's body has steps of its own.
    fn head(&self, span: Span) -> Option<(usize, Span)> {
        let source = self.sources.get(span.source)?;
        let line = source.line_of(span.start);
        let range = source.line_range(line);
        let mut head = Span {
            end: span.end.min(range.end as u32),
            ..span
        };
        // The span of a function's end is one character; widen it to the whole closing keyword.
        if span.range().len() == 1 {
            let before = source.text.get(range.start..head.end as usize)?;
            let word_start = range.start + before.trim_end_matches(char::is_alphabetic).len();
            head.start = head.start.min(word_start as u32);
        }
        Some((line, head))
    }
}

struct Recorder {
    snapshotter: Snapshotter,
    most_steps: usize,
    steps: Vec<Step>,
    /// The state at what may be the end of the run.
    end: Option<Step>,
    stopped: bool,
    entries: usize,
    /// The fewest calls that have been active since the last step.
    shallowest: usize,
    /// What the call that was running then has given.
    result: Option<String>,
    printed_first: bool,
}

impl Observer for Recorder {
    fn step(&mut self, view: &View, span: Span) -> bool {
        let is_synthetic = span.range().is_empty();
        if is_synthetic && view.depth() > 1 {
            return true;
        }
        let mut step = Step {
            span: Some(span),
            snapshot: self.snapshotter.take(view),
            written: view.written() as usize,
            printed_first: self.printed_first,
            ..Step::default()
        };
        let nothing = Snapshot::default();
        let before = self.steps.last().map_or(&nothing, |last| &last.snapshot);
        let lasting = self.shallowest.min(view.depth());
        step.calls = changes::calls(before, &step.snapshot, lasting, self.result.as_deref());
        step.changes = changes::mark(before, &mut step.snapshot, lasting);
        self.stopped =
            !is_synthetic && (self.steps.len() == self.most_steps || self.entries > MOST_ENTRIES);
        if is_synthetic || self.stopped {
            self.end = Some(step);
            return !self.stopped;
        }
        self.entries += step.snapshot.size();
        self.steps.push(step);
        (self.end, self.shallowest, self.result) = (None, view.depth(), None);
        true
    }

    fn value(&mut self, view: &View, span: Span, value: Value) -> bool {
        if view.depth() < self.shallowest {
            // The first value after a return is the call's own, if its span covers the call.
            let frames = self
                .steps
                .last()
                .map_or(&[][..], |last| &last.snapshot.frames);
            let is_call = |call: Span| call.source == span.source && span.to(call) == span;
            if matches!(frames, [.., caller, callee] if callee.depth == self.shallowest && is_call(caller.span))
            {
                self.result = Some(shown(view, value));
                self.printed_first = self
                    .steps
                    .last()
                    .is_some_and(|last| last.written < view.written() as usize);
            }
            self.shallowest = view.depth();
        }
        true
    }

    fn held(&self) -> Vec<Value> {
        self.snapshotter.held()
    }
}
