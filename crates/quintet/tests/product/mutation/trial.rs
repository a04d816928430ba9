//! What the property tests and the fuzzer do with arbitrary bytes. A fault shows as a panic.

use std::time::Duration;

use quintet_check::Unit;
use quintet_driver::{EngineKind, Input, Setup};
use quintet_frontend::Context;
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Axis;

use super::report::{Colour, json, render};

pub const LIMITS: Limits = Limits {
    steps: Some(5_000),
    memory: 4 << 20,
    output: Some(64 << 10),
    recursion: None,
};

/// All that a user would see of a run.
#[derive(Debug, PartialEq)]
struct Seen {
    output: String,
    /// The kind and the line.
    error: Option<(String, Option<usize>)>,
}

/// Decodes, lowers, compiles and checks, and renders whatever is reported.
pub fn compile(setup: &Setup, bytes: &[u8]) {
    let mut host = host();
    let prepared = setup.prepare(input(bytes), &mut host);
    for warning in &prepared.warnings {
        show(warning, &prepared.sources);
    }
    match &prepared.program {
        Ok(program) => {
            let listings = [Setup::names, Setup::bytecode];
            assert!(
                listings
                    .iter()
                    .all(|list| list(setup, program, &prepared.sources).is_ok())
            );
        }
        Err(error) => show(error, &prepared.sources),
    }
    if let Some(unit) = unit(setup, bytes) {
        let warnings = unit.analyse().warnings();
        warnings
            .iter()
            .for_each(|warning| show(&warning.diagnostic, &unit.sources));
    }
}

/// The program as the checker takes it, if it can be lowered.
pub fn unit(setup: &Setup, bytes: &[u8]) -> Option<Unit> {
    let (settings, dialect) = (setup.settings.clone().for_analysis(), setup.dialect);
    let (mut sources, mut host) = (Sources::default(), host());
    let mut context = Context::new(&settings, &mut sources, &mut host);
    let source = context
        .add_file(dialect.syntax(), "program", None, bytes)
        .ok()?;
    let program = dialect.lower(&source, &mut context).ok()?;
    Some(Unit::new(dialect, setup.semantics, program, &context))
}

/// Runs in memory within small limits, on the reference interpreter and on the VM with and
/// without its optimising analyses.
pub fn run_on_both_engines(setup: &Setup, bytes: &[u8], time: Option<Duration>) {
    // The engines count their work differently, and so meet a limit at different points.
    let is_whole = |seen: &Seen| {
        let kind = seen.error.as_ref().map(|(kind, _)| kind.as_str());
        !matches!(kind, Some("StepLimit" | "MemoryLimit" | "TimeLimit"))
    };
    let expected = run(setup, bytes, time, EngineKind::Reference);
    for engine in [EngineKind::Vm, EngineKind::UnoptimisedVm] {
        let actual = run(setup, bytes, time, engine);
        if !is_whole(&expected) || !is_whole(&actual) {
            continue;
        }
        let (dialect, own) = (setup.dialect.name(), setup.dialect.semantics());
        let chosen = Axis::ALL.iter().map(|&axis| setup.semantics.strategy(axis));
        let exchanged: Vec<_> = chosen
            .filter(|&choice| choice != own.strategy(choice.axis()))
            .collect();
        let text = String::from_utf8_lossy(bytes);
        assert_eq!(
            actual, expected,
            "{engine:?}, {dialect} with {exchanged:?}:\n{text}"
        );
    }
}

fn run(setup: &Setup, bytes: &[u8], time: Option<Duration>, engine: EngineKind) -> Seen {
    let mut setup = setup.clone();
    setup.engine = engine;
    setup.options.limits = LIMITS;
    let mut host = time.into_iter().fold(host(), MemoryHost::with_time_limit);
    let (ending, sources) = setup.run(setup.prepare(input(bytes), &mut host), &mut host);
    let error = ending.err().inspect(|error| show(error, &sources));
    Seen {
        output: host.take_output(),
        error: error.map(|error| {
            (
                error.kind,
                error
                    .span
                    .map(|span| sources[span.source].line_of(span.start)),
            )
        }),
    }
}

pub fn host() -> MemoryHost {
    MemoryHost::new().with_input("3\nword\n2.5\n")
}

pub fn input(bytes: &[u8]) -> Input<'_> {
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
