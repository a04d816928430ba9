//! A run as a series of events. Two runs have the same events until a choice makes them diverge.

use std::collections::VecDeque;

use quintet_ir::Span;
use quintet_reference::{Observer, View};
use quintet_runtime::Value;

use super::objects::{Identity, fingerprint};
use super::span_index::SpanIndex;

/// How many objects are watched for a change at once.
const MOST_WATCHED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The statement at `span` is about to run.
    Step,
    /// The expression at `span` has given a value.
    Value,
    /// The statement has changed the object that the expression at `span` gave.
    Change,
}

#[derive(Clone, Copy, Debug)]
pub struct Event {
    /// Its position in the run, from 0.
    pub number: u64,
    pub kind: Kind,
    pub span: Span,
    pub statement: Span,
    /// How many calls are active, the top level among them.
    pub depth: usize,
    pub fingerprint: u64,
    /// How many bytes the run has written.
    pub written: u64,
}

/// Hands each event to `listen`, with its value, for as long as that returns true.
pub struct EventRecorder<'r, Listener> {
    spans: &'r SpanIndex,
    listen: Listener,
    count: u64,
    /// The running statement of each active call.
    statements: Vec<Span>,
    /// The objects that those statements have evaluated, each with its fingerprint at that time.
    watched: VecDeque<(Event, Value)>,
}

impl<'r, Listener: FnMut(&View, Event, Value) -> bool> EventRecorder<'r, Listener> {
    pub fn new(spans: &'r SpanIndex, listen: Listener) -> Self {
        EventRecorder {
            spans,
            listen,
            count: 0,
            statements: Vec::new(),
            watched: VecDeque::new(),
        }
    }

    fn event(&self, view: &View, kind: Kind, span: Span, value: Value) -> Event {
        Event {
            number: 0,
            kind,
            span,
            statement: self
                .statements
                .get(view.depth() - 1)
                .copied()
                .unwrap_or(span),
            depth: view.depth(),
            fingerprint: if kind == Kind::Step {
                0
            } else {
                fingerprint(view, value)
            },
            written: view.written(),
        }
    }

    fn emit(&mut self, view: &View, event: Event, value: Value) -> bool {
        self.count += 1;
        (self.listen)(
            view,
            Event {
                number: self.count - 1,
                ..event
            },
            value,
        )
    }

    /// Emits the changes made by the statements that have ended: those at `depth` and deeper.
    fn emit_changes(&mut self, view: &View, depth: usize) -> bool {
        while let Some((seen, object)) = self.watched.pop_back_if(|(seen, _)| seen.depth >= depth) {
            let fingerprint = fingerprint(view, object);
            let change = Event {
                kind: Kind::Change,
                fingerprint,
                written: view.written(),
                ..seen
            };
            let changed =
                fingerprint != seen.fingerprint || self.spans.written.contains(&seen.span);
            if changed && !self.emit(view, change, object) {
                return false;
            }
        }
        true
    }
}

impl<Listener: FnMut(&View, Event, Value) -> bool> Observer for EventRecorder<'_, Listener> {
    fn step(&mut self, view: &View, span: Span) -> bool {
        if span.range().is_empty() || self.spans.definitions.contains(&span) {
            return true;
        }
        if !self.emit_changes(view, view.depth()) {
            return false;
        }
        self.statements.resize(view.depth() - 1, span);
        self.statements.push(span);
        self.emit(
            view,
            self.event(view, Kind::Step, span, Value::Unset),
            Value::Unset,
        )
    }

    fn value(&mut self, view: &View, span: Span, value: Value) -> bool {
        if span.range().is_empty() {
            return true;
        }
        if !self.emit_changes(view, view.depth() + 1) {
            return false;
        }
        let event = self.event(view, Kind::Value, span, value);
        if Identity::of(value).is_some() {
            // If a statement reads an object that it has changed, emit the change before the read.
            let is_outdated = |&(seen, object): &(Event, Value)| {
                object == value
                    && seen.depth == event.depth
                    && seen.fingerprint != event.fingerprint
            };
            if self.watched.iter().any(is_outdated) && !self.emit_changes(view, event.depth) {
                return false;
            }
            if self.watched.len() == MOST_WATCHED {
                self.watched.pop_front();
            }
            self.watched.push_back((event, value));
        }
        self.emit(view, event, value)
    }

    fn held(&self) -> Vec<Value> {
        self.watched.iter().map(|&(_, object)| object).collect()
    }
}
