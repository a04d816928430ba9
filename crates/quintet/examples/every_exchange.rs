//! Runs every program under a folder on both engines, under every single exchange, and prints
//! where they differ in output, error kind or line. It takes minutes, so it is not a test.
//!
//! ```sh
//! cargo run --release --example every_exchange -- conformance [MIXES]
//! ```
//!
//! With MIXES, each program also runs under that many random sets of exchanges.

use std::path::Path;
use std::process::ExitCode;

use quintet::DIALECTS;
use quintet_driver::{EngineKind, Input, Setup};
use quintet_runtime::host::{MemoryHost, Rng};
use quintet_runtime::semantics::{Axis, Strategy};
use quintet_translate::is_resource_limit;
use rand::SeedableRng;
use rand::seq::IndexedRandom;

/// The output, and the kind and line of the error.
type Behaviour = (String, Option<(String, Option<usize>)>);

fn main() -> ExitCode {
    let mut words = std::env::args().skip(1);
    let folder = words.next().expect("a folder of programs");
    let mixes: usize = words
        .next()
        .map_or(0, |count| count.parse().expect("a number"));
    let choices: Vec<Strategy> = Axis::ALL
        .iter()
        .flat_map(|&axis| DIALECTS.all_choices(axis))
        .collect();
    let (mut rng, mut agreed, mut differed, mut cut_short) = (Rng::seed_from_u64(0), 0, 0, 0);
    for entry in walkdir::WalkDir::new(folder)
        .sort_by_file_name()
        .into_iter()
        .flatten()
    {
        let Some(dialect) = DIALECTS.for_path(entry.path()) else {
            continue;
        };
        let others = choices
            .iter()
            .filter(|&&choice| choice != dialect.semantics().strategy(choice.axis()));
        let mut exchanges: Vec<Vec<Strategy>> = others.map(|&choice| vec![choice]).collect();
        exchanges.push(Vec::new());
        exchanges.extend((0..mixes).map(|_| choices.sample(&mut rng, 8).copied().collect()));
        for exchanged in exchanges {
            let mut setup = Setup::new(dialect);
            exchanged
                .iter()
                .for_each(|&choice| setup.semantics.exchange(choice));
            let expected = run(&setup, EngineKind::Reference, entry.path());
            // With a choice that has no plan there is only one engine, which must at least end.
            let engines = [EngineKind::Vm, EngineKind::UnoptimisedVm];
            for engine in engines
                .into_iter()
                .filter(|_| setup.semantics.plan().is_ok())
            {
                match expected.as_ref().zip(run(&setup, engine, entry.path())) {
                    None => cut_short += 1,
                    Some((expected, actual)) if *expected == actual => agreed += 1,
                    Some((expected, actual)) => {
                        differed += 1;
                        println!("{} with {exchanged:?}", entry.path().display());
                        println!("  Reference: {expected:?}\n  {engine:?}: {actual:?}");
                    }
                }
            }
        }
    }
    println!("{agreed} pairs of runs agree, {differed} differ, and {cut_short} met a limit");
    ExitCode::from(u8::from(differed > 0))
}

/// `None` if the run meets a limit, which the engines do at different points.
fn run(setup: &Setup, engine: EngineKind, path: &Path) -> Option<Behaviour> {
    let mut setup = Setup {
        engine,
        ..setup.clone()
    };
    let limits = &mut setup.options.limits;
    (limits.steps, limits.memory, limits.output) = (Some(1_000_000), 256 << 20, Some(1 << 20));
    let (bytes, input) = (
        std::fs::read(path).ok()?,
        std::fs::read_to_string(path.with_extension("in")),
    );
    let mut host = MemoryHost::new()
        .with_input(input.unwrap_or_default().as_str())
        .with_fallback(|path| std::fs::read(path))
        .with_time_limit(std::time::Duration::from_secs(5));
    let program = Input {
        name: "program",
        path: Some(path),
        bytes: &bytes,
    };
    let (ending, sources) = setup.run(setup.prepare(program, &mut host), &mut host);
    if ending.as_ref().is_err_and(is_resource_limit) {
        return None;
    }
    let error = ending.err().map(|error| {
        let line = error
            .span
            .map(|span| sources[span.source].line_of(span.start));
        (error.kind, line)
    });
    Some((host.take_output(), error))
}
