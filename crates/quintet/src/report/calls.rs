//! The chain of active calls, folded until a person can read it.

use quintet_ir::{CallSite, Sources};

use super::one_line;

/// The longest cycle of calls that is recognised as recursion.
const MAX_PERIOD: usize = 8;
/// How many runs are shown from each end of a chain that folding leaves long.
const INNERMOST: usize = 8;
const OUTERMOST: usize = 4;

/// Some calls in a row, which the chain goes through `rounds` times.
pub(super) struct Run<'a> {
    pub cycle: &'a [CallSite],
    pub rounds: usize,
}

pub(super) struct Folded<'a> {
    pub inner: Vec<Run<'a>>,
    /// How many calls between the two ends are left out.
    pub omitted: usize,
    pub outer: Vec<Run<'a>>,
}

pub(super) fn fold(mut calls: &[CallSite]) -> Folded<'_> {
    let mut inner = Vec::new();
    while !calls.is_empty() {
        let run = longest_run(calls);
        calls = &calls[run.cycle.len() * run.rounds..];
        inner.push(run);
    }
    let (mut omitted, mut outer) = (0, Vec::new());
    if inner.len() > INNERMOST + OUTERMOST + 1 {
        outer = inner.split_off(inner.len() - OUTERMOST);
        for run in inner.drain(INNERMOST..) {
            omitted += run.rounds * run.cycle.iter().map(|call| call.repeats).sum::<usize>();
        }
    }
    Folded {
        inner,
        omitted,
        outer,
    }
}

/// The repetition at the start of `calls` that covers most, or else the first call.
fn longest_run(calls: &[CallSite]) -> Run<'_> {
    let mut best = Run {
        cycle: &calls[..1],
        rounds: 1,
    };
    for period in 1..=MAX_PERIOD.min(calls.len() / 2) {
        let cycle = &calls[..period];
        let rounds = calls
            .chunks(period)
            .take_while(|&next| next == cycle)
            .count();
        if rounds > 1 && period * rounds > best.cycle.len() * best.rounds {
            best = Run { cycle, rounds };
        }
    }
    best
}

/// The chain as lines of text, innermost call first.
pub(super) fn describe(calls: &[CallSite], sources: &Sources) -> String {
    let folded = fold(calls);
    let lines = |run: &Run<'_>| match run.cycle {
        [call] => vec![line(call, run.rounds, sources)],
        cycle => {
            let (length, more) = (cycle.len(), run.rounds - 1);
            let times = if more == 1 { "time" } else { "times" };
            let lines = cycle.iter().map(|call| line(call, 1, sources));
            let summary = format!("... these {length} lines repeat {more} more {times}");
            lines.chain([summary]).collect()
        }
    };
    let mut all: Vec<String> = folded.inner.iter().flat_map(lines).collect();
    if folded.omitted > 0 {
        all.push(format!("... {} more calls", folded.omitted));
    }
    all.extend(folded.outer.iter().flat_map(lines));
    all.join("\n")
}

fn line(call: &CallSite, rounds: usize, sources: &Sources) -> String {
    let mut line = format!("in {}", one_line(&call.function));
    if let Some(source) = sources.get(call.span.source) {
        let (file, at) = (one_line(&source.name), source.position(call.span.start));
        line += &format!(", called at {file}:{}:{}", at.line, at.column);
    }
    match call.repeats * rounds {
        0 | 1 => line,
        times => format!("{line} ({times} times)"),
    }
}
