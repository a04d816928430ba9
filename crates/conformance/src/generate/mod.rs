//! Differential testing with random programs. The reference interpreter is the only oracle.
//!
//! Each seed gives one program of the common core, which must print the same in every dialect,
//! and one aliasing program for each dialect, which must behave the same on every engine.
//! A program that fails is shrunk, and can be saved as a case.

mod aliasing;
mod common;
mod rng;
mod shrink;

use std::io;
use std::path::{Path, PathBuf};

use quintet_driver::EngineKind::{self, Reference, UnoptimisedVm, Vm};
use quintet_driver::{Input, Prepared, Setup};
use quintet_frontend::render::CodeWriter;
use quintet_frontend::{Dialect, Registry};
use quintet_ir::{Diagnostic, Program};
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::{self, Axis, Semantics, Strategy};
use rng::Rng;

/// A program that takes more steps is probably looping over a list that it appends to.
const MAX_STEPS: u64 = 5_000;
/// A translation calls helper functions, so it takes more steps than its original.
const MAX_TRANSLATED_STEPS: u64 = 1_000_000;

/// Writes a program of the common core in a dialect, adapting it to that dialect's semantics.
pub type Writer = fn(&Program, &'static dyn Dialect) -> Result<String, Diagnostic>;

pub struct Generator {
    pub dialects: Registry,
    pub write: Writer,
}

/// A shrunk program that fails.
#[derive(Debug)]
pub struct Finding {
    pub file_name: String,
    pub exchanges: Vec<Strategy>,
    pub mismatch: Mismatch,
}

/// A program, what it must do, and what one engine does instead.
#[derive(Debug)]
pub struct Mismatch {
    pub text: String,
    pub engine: EngineKind,
    pub expected: Behaviour,
    pub actual: Behaviour,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Behaviour {
    pub output: String,
    /// As a case's `.err` file has it.
    pub error: Option<String>,
}

impl Behaviour {
    fn error_kind(&self) -> Option<&str> {
        self.error.as_ref()?.split(':').next()
    }

    /// Engines count steps and memory differently, so they reach a limit at different points.
    fn reached_limit(&self) -> bool {
        self.error_kind().is_some_and(|kind| kind.contains("Limit"))
    }
}

impl Generator {
    pub fn try_seed(&self, seed: u64) -> Vec<Finding> {
        let (common, mut findings) = (common::program(&mut Rng::new(seed)), Vec::new());
        for dialect in self.dialects.writable() {
            let name = |kind| format!("{kind}_{seed}_{}.{}", dialect.name(), dialect.extension());
            findings.extend(find(&common, name("core"), Vec::new(), |program| {
                self.compare_translation(program, dialect)
            }));
            let (program, setup, exchanges) = aliasing_program(seed, dialect);
            findings.extend(find(&program, name("aliasing"), exchanges, |program| {
                compare_engines(program, &setup)
            }));
        }
        findings
    }

    /// A seed's aliasing program and what it does, so that tests can check what is generated.
    pub fn sample(seed: u64, dialect: &'static dyn Dialect) -> Option<(String, Behaviour)> {
        let (program, setup, _) = aliasing_program(seed, dialect);
        let text = source(&program, &setup)?;
        let behaviour = run(&setup, Reference, &parse(&setup, &text), MAX_STEPS);
        Some((text, behaviour))
    }

    fn compare_translation(&self, program: &Program, to: &'static dyn Dialect) -> Option<Mismatch> {
        let (setup, expected) = (Setup::new(to), common_behaviour(program, to)?);
        let written = (self.write)(program, to);
        let text = written.clone().unwrap_or_else(|_| program.to_string());
        let mut prepared = parse(&setup, &text);
        // If the translator refuses the program, its refusal is the error that is reported.
        prepared.program = written.and(prepared.program);
        let runs = [Reference, Vm, UnoptimisedVm]
            .into_iter()
            .map(|engine| (engine, run(&setup, engine, &prepared, MAX_TRANSLATED_STEPS)));
        first_mismatch(text, expected, runs)
    }
}

/// What a program of the common core prints, with the semantics that a [`Writer`] assumes.
/// A program that ends in an error is not used, because the dialects name errors differently.
fn common_behaviour(program: &Program, dialect: &'static dyn Dialect) -> Option<Behaviour> {
    let mut setup = Setup::new(dialect);
    setup.semantics = Semantics {
        division: &semantics::Floor,
        remainder: &semantics::SignOfDivisor,
        first_index: &semantics::FromZero,
        missing: &semantics::MissingIsError,
        scope: &semantics::Lexical,
        block_scope: &semantics::PerIteration,
        outer_assignment: &semantics::Local,
        language: &common::CommonCore,
        ..setup.semantics
    };
    let mut prepared = parse(&setup, "");
    prepared.program = Ok(program.clone());
    Some(run(&setup, Reference, &prepared, MAX_STEPS)).filter(|run| run.error.is_none())
}

/// A seed's aliasing program, with the setup to run it in and the exchanges made there.
fn aliasing_program(seed: u64, dialect: &'static dyn Dialect) -> (Program, Setup, Vec<Strategy>) {
    let (mut rng, mut setup) = (Rng::new(seed), Setup::new(dialect));
    // The compiler's analyses depend on the axes of loops, names and copying, so these are
    // drawn more often. `Axis` lists them next to each other.
    let favoured = Axis::Iteration..=Axis::Storing;
    let weight = |axis| if favoured.contains(axis) { 4 } else { 1 };
    let choices: Vec<Strategy> = (Axis::ALL.iter())
        .flat_map(|axis| axis.choices().repeat(weight(axis)))
        .collect();
    let exchanges: Vec<Strategy> = (0..rng.pick(&[0, 0, 0, 1, 2, 3, 4, 8]))
        .map(|_| rng.pick(&choices))
        .collect();
    for &strategy in &exchanges {
        setup.semantics.exchange(strategy);
    }
    (aliasing::program(&mut rng, &setup), setup, exchanges)
}

fn source(program: &Program, setup: &Setup) -> Option<String> {
    let renderer = setup.dialect.renderer()?;
    let mut out = CodeWriter::new(renderer.capabilities(), Default::default());
    renderer.program(&mut out, &program.body).ok()?;
    Some(out.finish().text)
}

fn compare_engines(program: &Program, setup: &Setup) -> Option<Mismatch> {
    let text = source(program, setup)?;
    let prepared = parse(setup, &text);
    let finished = |engine| {
        let behaviour = run(setup, engine, &prepared, MAX_STEPS);
        (!behaviour.reached_limit()).then_some((engine, behaviour))
    };
    let runs = [Vm, UnoptimisedVm].into_iter().filter_map(finished);
    first_mismatch(text, finished(Reference)?.1, runs)
}

fn first_mismatch(
    text: String,
    expected: Behaviour,
    mut runs: impl Iterator<Item = (EngineKind, Behaviour)>,
) -> Option<Mismatch> {
    let (engine, actual) = runs.find(|(_, actual)| *actual != expected)?;
    Some(Mismatch {
        text,
        engine,
        expected,
        actual,
    })
}

/// Parsing takes longer than running, so the engines share one parse.
fn parse(setup: &Setup, text: &str) -> Prepared {
    setup.prepare(Input::text("generated", text), &mut MemoryHost::new())
}

fn run(setup: &Setup, engine: EngineKind, prepared: &Prepared, steps: u64) -> Behaviour {
    let (mut setup, mut host) = (setup.clone(), MemoryHost::new());
    setup.engine = engine;
    let prepared = Prepared {
        sources: prepared.sources.clone(),
        warnings: Vec::new(),
        program: prepared.program.clone(),
    };
    let limits = &mut setup.options.limits;
    (limits.steps, limits.memory, limits.output) = (Some(steps), 4 << 20, Some(1 << 20));
    let (ending, sources) = setup.run(prepared, &mut host);
    let error = ending.err().map(|error| {
        let line = (error.span).map_or(1, |span| sources[span.source].line_of(span.start));
        format!("{}:{line}", error.kind)
    });
    let output = host.take_output();
    Behaviour { output, error }
}

fn find(
    program: &Program,
    file_name: String,
    exchanges: Vec<Strategy>,
    test: impl Fn(&Program) -> Option<Mismatch>,
) -> Option<Finding> {
    // Shrinking must not trade the failure for another, such as a name that is now undefined.
    let original = test(program)?.actual;
    let mismatch = test(&shrink::shrink(program.clone(), |smaller| {
        test(smaller).is_some_and(|found| found.actual.error_kind() == original.error_kind())
    }))?;
    Some(Finding {
        file_name,
        exchanges,
        mismatch,
    })
}

impl Finding {
    /// Writes it as a case, which fails until the fault is fixed.
    pub fn save(&self, folder: &Path) -> io::Result<PathBuf> {
        let path = folder.join(&self.file_name);
        std::fs::create_dir_all(folder)?;
        std::fs::write(&path, &self.mismatch.text)?;
        std::fs::write(path.with_extension("out"), &self.mismatch.expected.output)?;
        if let Some(error) = &self.mismatch.expected.error {
            std::fs::write(path.with_extension("err"), format!("{error}\n"))?;
        }
        let mut arguments: String = (self.exchanges.iter())
            .map(|strategy| format!("--with\n{strategy:?}\n"))
            .collect();
        if self.mismatch.engine == UnoptimisedVm {
            arguments += "--unoptimised\n";
        }
        if !arguments.is_empty() {
            std::fs::write(path.with_extension("args"), arguments)?;
        }
        Ok(path)
    }
}
