//! What the property tests and the fuzzer do with arbitrary bytes. A fault shows as a panic.

use std::time::Duration;

use quintet_frontend::{Input, Setup};
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Axis;

use super::report::{Colour, json, render};

const LIMITS: Limits = Limits {
    steps: Some(5_000),
    memory: 4 << 20,
    output: Some(64 << 10),
    recursion: None,
};

/// All that a user would see of a run.
#[derive(Debug, PartialEq)]
struct Seen {
    output: String,
    /// The kind and the message.
    error: Option<(String, String)>,
}

/// Decodes, lowers and compiles, and renders whatever is reported.
pub fn compile(setup: &Setup, bytes: &[u8]) {
    let mut host = host();
    let prepared = setup.prepare(input(bytes), &mut host);
    for warning in &prepared.warnings {
        show(warning, &prepared.sources);
    }
    match &prepared.program {
        Ok(program) => drop(setup.machine(prepared.sources, &mut host).compile(program)),
        Err(error) => show(error, &prepared.sources),
    }
}

/// Runs in memory within small limits, with and without the optimising analyses.
pub fn run_both_ways(setup: &Setup, bytes: &[u8], time: Option<Duration>) {
    // The two ways count their work differently, and so meet a limit at different points.
    let is_whole = |seen: &Seen| {
        let kind = seen.error.as_ref().map(|(kind, _)| kind.as_str());
        !matches!(kind, Some("StepLimit" | "MemoryLimit" | "TimeLimit"))
    };
    let [optimised, plain] = [false, true].map(|plain| run(setup, bytes, time, plain));
    if is_whole(&optimised) && is_whole(&plain) {
        let (dialect, own) = (setup.dialect.name(), setup.dialect.semantics());
        let chosen = Axis::ALL.iter().map(|&axis| setup.semantics.strategy(axis));
        let exchanged: Vec<_> = chosen
            .filter(|&choice| choice != own.strategy(choice.axis()))
            .collect();
        let text = String::from_utf8_lossy(bytes);
        assert_eq!(optimised, plain, "{dialect} with {exchanged:?}:\n{text}");
    }
}

fn run(setup: &Setup, bytes: &[u8], time: Option<Duration>, plain: bool) -> Seen {
    let mut setup = setup.clone();
    setup.options.unoptimised = plain;
    setup.options.limits = LIMITS;
    let mut host = time.into_iter().fold(host(), MemoryHost::with_time_limit);
    let (ending, sources) = setup.run(setup.prepare(input(bytes), &mut host), &mut host);
    let error = ending.err().inspect(|error| show(error, &sources));
    Seen {
        output: host.take_output(),
        error: error.map(|error| (error.kind, error.message)),
    }
}

fn host() -> MemoryHost {
    MemoryHost::new().with_input("3\nword\n2.5\n")
}

fn input(bytes: &[u8]) -> Input<'_> {
    Input {
        name: "program",
        path: None,
        bytes,
    }
}

fn show(diagnostic: &Diagnostic, sources: &Sources) {
    assert!(render(diagnostic, sources, Colour::Plain).ends_with('\n'));
    assert!(!json(diagnostic, sources).is_empty());
}
