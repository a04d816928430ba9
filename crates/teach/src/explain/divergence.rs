//! Running two variants side by side, up to the first event in which they differ.
//!
//! Each runs on a thread and waits for the comparison, so memory does not grow with the run.

use std::iter::{Flatten, Peekable};
use std::sync::mpsc::{IntoIter, sync_channel};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use quintet_ir::Span;
use quintet_runtime::semantics::{Axis, Semantics};

use super::events::{Event, EventRecorder, Kind};
use super::{Explainer, RunResult};

const BATCH: usize = 1024;
/// As much as the main thread has, which the runtime's limits on nesting assume.
pub const STACK_BYTES: usize = 8 << 20;

type Stream = Peekable<Flatten<IntoIter<Vec<Event>>>>;

pub struct Divergence {
    /// The last event that the runs have in common.
    pub last: Option<Event>,
    /// What each does next; `None` if it has ended.
    pub next: [Option<Event>; 2],
    /// The outputs differ from here on.
    pub in_output: bool,
    /// The `and` or `or` whose skipped right side is the cause.
    pub skipped: Option<Span>,
}

impl Explainer<'_> {
    /// `output` is the first byte at which the outputs differ.
    /// `None` if a run reaches a limit before any difference shows.
    pub(super) fn divergence(
        &self,
        axis: Axis,
        variants: [Semantics; 2],
        output: Option<usize>,
    ) -> Option<Divergence> {
        std::thread::scope(|scope| {
            let [one, other] = variants.map(|semantics| self.stream(scope, semantics));
            let ((one, first), (other, second)) = (one?, other?);
            let divergence =
                self.compare(axis, [one, other], output.map_or(u64::MAX, |at| at as u64));
            let cut_short =
                [first, second].map(|run| run.join().map_or(true, |run| run.limit().is_some()));
            let is_known = |side: usize| divergence.next[side].is_some() || !cut_short[side];
            (is_known(0) && is_known(1)).then_some(divergence)
        })
    }

    fn stream<'s>(
        &'s self,
        scope: &'s Scope<'s, '_>,
        semantics: Semantics,
    ) -> Option<(Stream, ScopedJoinHandle<'s, RunResult>)> {
        let (sender, receiver) = sync_channel(2);
        let run = move || {
            let mut batch = Vec::new();
            let mut recorder = EventRecorder::new(&self.spans, |_: &_, event, _| {
                batch.push(event);
                batch.len() < BATCH || sender.send(std::mem::take(&mut batch)).is_ok()
            });
            let run = self.runner.run(semantics, self.steps, Some(&mut recorder));
            // Sending fails if the comparison has already finished, which is fine.
            let _ = sender.send(batch);
            run
        };
        let thread = Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, run)
            .ok()?;
        Some((receiver.into_iter().flatten().peekable(), thread))
    }

    fn compare(&self, axis: Axis, mut streams: [Stream; 2], output: u64) -> Divergence {
        // On these axes the runs mutate different objects, which matters only once one is read.
        let ignores_changes = matches!(
            axis,
            Axis::Assignment | Axis::Arguments | Axis::Storing | Axis::OuterValues
        );
        let (mut last, mut skipped) = (None, None);
        let mut skips = Skips::default();
        loop {
            let next = streams.each_mut().map(|stream| {
                while stream
                    .next_if(|event| ignores_changes && event.kind == Kind::Change)
                    .is_some()
                {}
                stream.peek().copied()
            });
            let in_output = next.iter().flatten().any(|event| event.written > output);
            if let ([Some(one), Some(other)], false) = (next, in_output)
                && (one.kind, one.span, one.depth, one.fingerprint)
                    == (other.kind, other.span, other.depth, other.fingerprint)
            {
                last = streams.each_mut().map(Iterator::next)[0];
                continue;
            }
            let is_logic =
                |event: &Event| event.kind == Kind::Value && self.spans.logic.contains(&event.span);
            let short = (0..2)
                .find(|&side| axis == Axis::Logic && self.short_circuits(side, &next, is_logic));
            if let Some((side, result)) = short.and_then(|side| Some((side, next[side]?))) {
                if self.skip_right_side(&mut streams[1 - side], result, &mut skips) {
                    continue;
                }
                skipped = Some(result.span);
            }
            return Divergence {
                last,
                next,
                in_output,
                skipped: skipped.or(skips.changing).or(skips.any),
            };
        }
    }

    /// Whether `side` has the result of an `and` or `or`, while the other is still at work on it.
    fn short_circuits(
        &self,
        side: usize,
        next: &[Option<Event>; 2],
        is_logic: impl Fn(&Event) -> bool,
    ) -> bool {
        next[side].filter(is_logic).is_some_and(|result| {
            next[1 - side].is_none_or(|other| {
                let covers =
                    other.span.start <= result.span.start && other.span.end >= result.span.end;
                !(other.kind == Kind::Value && other.depth == result.depth && covers)
            })
        })
    }

    /// Passes over a right side that only one run evaluates. False if it fails or prints.
    fn skip_right_side(&self, eager: &mut Stream, result: Event, skips: &mut Skips) -> bool {
        let is_result = |event: &Event| {
            (event.kind, event.span, event.depth) == (Kind::Value, result.span, result.depth)
        };
        skips.any = Some(result.span);
        while let Some(event) = eager.next_if(|event| !is_result(event)) {
            let has_left = event.depth < result.depth
                || (event.depth == result.depth
                    && event.kind == Kind::Step
                    && event.span.start > result.span.end);
            if has_left {
                return false;
            }
            if event.kind == Kind::Change || self.spans.assignments.contains_key(&event.span) {
                skips.changing = Some(result.span);
            }
        }
        eager
            .peek()
            .is_some_and(|event| event.written == result.written)
    }
}

/// The latest right sides that were skipped with no visible harm.
#[derive(Default)]
struct Skips {
    changing: Option<Span>,
    any: Option<Span>,
}
