//! Traces a value that differs between two runs back to the construct that caused it.
//!
//! After `b = a` and `b[0] = 9`, reading `a` differs between a run that shares and one that copies.
//! To blame `b = a`, we record each object's transfers and changes up to the read.

use std::collections::HashMap;

use quintet_ir::Span;
use quintet_reference::View;
use quintet_runtime::Value;
use quintet_runtime::semantics::{Axis, Semantics};

use super::Explainer;
use super::events::{Event, EventRecorder, Kind};
use super::objects::{Identity, reachable, shown};
use super::span_index::{SpanIndex, Transfer};

/// A transfer marks this many parts of its value, and the read searches this many.
const TRANSFERRED_PARTS: usize = 256;
const READ_PARTS: usize = 1 << 20;
/// How many transfers of an object, and objects of a statement, are remembered.
const REMEMBERED: usize = 16;

/// The value at one event of a run, and how it came about.
#[derive(Default)]
pub struct ValueHistory {
    pub value: String,
    /// The transfer that made two names one object.
    pub binding: Option<Span>,
    /// The statement that changed the object, or assigned to the variable from another call.
    pub change: Option<Span>,
}

#[derive(Clone, Copy)]
struct SeenTransfer<'r> {
    transfer: &'r Transfer,
    depth: usize,
    /// The number of its statement's step.
    step: u64,
    /// The transfer certainly gave the object a second holder; a call might not keep its argument.
    certain: bool,
}

struct Changed<'r> {
    event: Event,
    /// The object's transfers then, each with whether its statement was still running.
    transfers: Vec<(SeenTransfer<'r>, bool)>,
}

#[derive(Clone, Copy)]
struct ActiveCall {
    /// The numbers of the call's first step and of its latest.
    began: u64,
    step: u64,
}

struct HistoryTracker<'r> {
    spans: &'r SpanIndex,
    axis: Axis,
    calls: Vec<ActiveCall>,
    transfers: HashMap<Identity, Vec<SeenTransfer<'r>>>,
    changes: HashMap<Identity, Changed<'r>>,
    /// The objects that the current statement has evaluated.
    evaluated: Vec<Identity>,
    /// The objects that it has passed to calls, which may have stored them.
    passed: Vec<Identity>,
    /// The latest assignment to each name, and when its call began.
    assignments: HashMap<&'r str, (Event, Span, u64)>,
}

impl Explainer<'_> {
    pub(super) fn value_history(
        &self,
        axis: Axis,
        semantics: Semantics,
        about: Event,
    ) -> ValueHistory {
        let mut tracker = HistoryTracker {
            spans: &self.spans,
            axis,
            calls: Vec::new(),
            transfers: HashMap::new(),
            changes: HashMap::new(),
            evaluated: Vec::new(),
            passed: Vec::new(),
            assignments: HashMap::new(),
        };
        let mut value_history = ValueHistory::default();
        let mut recorder = EventRecorder::new(&self.spans, |view: &View, event: Event, value| {
            if event.number < about.number {
                tracker.follow(view, event, value);
                return true;
            }
            value_history = match axis {
                Axis::Assignment | Axis::Arguments | Axis::Storing | Axis::OuterValues => {
                    tracker.shared_change(view, event, value)
                }
                Axis::OuterAssignment | Axis::Scope
                    if (semantics.outer_assignment.plan())
                        .is_some_and(|plan| plan.writes_through()) =>
                {
                    tracker.foreign_assignment(event)
                }
                _ => ValueHistory::default(),
            };
            // A function that writes through gets no copies of outer lists either.
            if axis == Axis::OuterAssignment && value_history.change.is_none() {
                value_history = tracker.shared_change(view, event, value);
            }
            value_history.value = shown(view, value);
            false
        });
        self.runner.run(semantics, self.steps, Some(&mut recorder));
        value_history
    }
}

fn remember<T>(latest: &mut Vec<T>, item: T) {
    if latest.len() == REMEMBERED {
        latest.remove(0);
    }
    latest.push(item);
}

impl<'r> HistoryTracker<'r> {
    fn call(&self, depth: usize) -> Option<ActiveCall> {
        self.calls.get(depth - 1).copied()
    }

    fn follow(&mut self, view: &View, event: Event, value: Value) {
        match (event.kind, Identity::of(value)) {
            (Kind::Step, _) => {
                let step = event.number;
                self.calls
                    .resize(event.depth, ActiveCall { began: step, step });
                self.calls[event.depth - 1].step = step;
                self.evaluated.clear();
                self.passed.clear();
            }
            (Kind::Change, Some(object)) => self.change(object, event),
            (Kind::Change, None) => {}
            (Kind::Value, object) => {
                self.calls.truncate(event.depth);
                let call = self
                    .call(event.depth)
                    .unwrap_or(ActiveCall { began: 0, step: 0 });
                if let Some((name, site)) = self.spans.assignments.get(&event.span) {
                    self.assignments.insert(name, (event, *site, call.began));
                }
                let Some(object) = object else { return };
                remember(&mut self.evaluated, object);
                if let Some(transfer) = self.spans.transfers.get(&(self.axis, event.span)) {
                    let certain = self.axis == Axis::Assignment;
                    for part in reachable(view, value, TRANSFERRED_PARTS) {
                        let seen = SeenTransfer {
                            transfer,
                            depth: event.depth,
                            step: call.step,
                            certain,
                        };
                        remember(self.transfers.entry(part).or_default(), seen);
                        self.passed
                            .extend((self.axis == Axis::Storing).then_some(part));
                    }
                }
            }
        }
    }

    fn change(&mut self, object: Identity, event: Event) {
        // In `xs.append(y)`, seeing `xs` change shows that the argument `y` was stored.
        for passed in self.passed.iter().filter(|&&passed| passed != object) {
            if let Some(seen) = self
                .transfers
                .get_mut(passed)
                .and_then(|all| all.last_mut())
            {
                seen.certain = true;
            }
        }
        // A callee's change is reported again when its caller's statement ends; ignore the repeat.
        let is_repeat = |earlier: &Changed| {
            earlier.event.depth > event.depth && earlier.event.fingerprint == event.fingerprint
        };
        if self.changes.get(&object).is_some_and(is_repeat) {
            return;
        }
        let is_running = |seen: &SeenTransfer| {
            seen.depth < event.depth
                && self
                    .call(seen.depth)
                    .is_some_and(|call| call.step == seen.step)
        };
        let transfers = self.transfers.get(&object).into_iter().flatten();
        let transfers = transfers.map(|seen| (*seen, is_running(seen))).collect();
        self.changes.insert(object, Changed { event, transfers });
    }

    fn shared_change(&self, view: &View, read: Event, value: Value) -> ValueHistory {
        let latest = |objects: &mut dyn Iterator<Item = &Identity>| {
            let changes = objects.filter_map(|object| self.changes.get(object));
            changes.max_by_key(|changed| (!changed.transfers.is_empty(), changed.event.number))
        };
        let in_value = latest(&mut reachable(view, value, READ_PARTS).iter());
        let Some(changed) = in_value.or_else(|| latest(&mut self.evaluated.iter())) else {
            return ValueHistory::default();
        };
        let names = [changed.event.span, read.span].map(|span| self.spans.roots.get(&span));
        let likeliest = changed.transfers.iter().max_by_key(|(seen, is_running)| {
            let is_named = seen
                .transfer
                .receiver
                .as_ref()
                .is_some_and(|receiver| names.contains(&Some(receiver)));
            (
                self.axis == Axis::Arguments && *is_running,
                seen.certain,
                is_named,
            )
        });
        ValueHistory {
            value: String::new(),
            binding: likeliest.map(|(seen, _)| seen.transfer.site),
            change: Some(changed.event.statement),
        }
    }

    fn foreign_assignment(&self, read: Event) -> ValueHistory {
        let began = self.call(read.depth).map_or(0, |call| call.began);
        let latest = self
            .spans
            .roots
            .get(&read.span)
            .and_then(|name| self.assignments.get(&**name));
        let is_cause = |&&(assignment, _, its_call): &&(Event, Span, u64)| match self.axis {
            Axis::Scope => assignment.depth > read.depth && assignment.number > began,
            _ => assignment.depth > 1 && its_call != began,
        };
        ValueHistory {
            change: latest.filter(is_cause).map(|&(_, site, _)| site),
            ..ValueHistory::default()
        }
    }
}
