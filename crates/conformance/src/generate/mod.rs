//! Generated programs, which find what no one thought to write a case for.
//!
//! Each seed gives one program of the common core, on which all dialects and an independent
//! evaluator must agree, and one aliasing program for each dialect, on which the optimised and
//! the plain run must agree. A failure is shrunk, and can be saved as a case.

mod aliasing;
mod common;
mod dice;
mod evaluate;
mod shrink;

use std::io;
use std::path::{Path, PathBuf};

use dice::Dice;
use quintet_driver::{EngineKind, Input, Setup};
use quintet_frontend::render::CodeWriter;
use quintet_frontend::{Dialect, Registry};
use quintet_ir::{Diagnostic, Program};
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::{Axis, Strategy};

/// The axes that the optimising analyses rest on.
const TANGLED: [Axis; 9] = [
    Axis::Scope,
    Axis::BlockScope,
    Axis::Hoisting,
    Axis::OuterAssignment,
    Axis::OuterValues,
    Axis::Assignment,
    Axis::Arguments,
    Axis::Storing,
    Axis::Iteration,
];

/// Well above what the evaluator allows, since a translation brings helper functions.
const COMMON_STEPS: u64 = 1_000_000;
/// An aliasing program that takes more is walking a list that it appends to.
const ALIASING_STEPS: u64 = 2_000;

/// Writes a program of the common core in a dialect, adapting it to that dialect's semantics.
pub type Writer = fn(&Program, &'static dyn Dialect) -> Result<String, Diagnostic>;

pub struct Generator {
    pub dialects: Registry,
    pub write: Writer,
}

/// A shrunk program that does not print what it must.
#[derive(Debug)]
pub struct Finding {
    pub file_name: String,
    pub text: String,
    pub exchanges: Vec<Strategy>,
    pub expected: Behaviour,
    pub actual: Behaviour,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Behaviour {
    pub output: String,
    /// As a case's `.err` file has it.
    pub error: Option<String>,
}

/// A program's text, what it must do, and what it does instead.
type Mismatch = (String, Behaviour, Behaviour);

impl Generator {
    pub fn try_seed(&self, seed: u64) -> Vec<Finding> {
        let mut dice = Dice::new(seed);
        let shared = std::iter::repeat_with(|| common::program(&mut dice))
            .find(|program| evaluate::printed(program).is_some());
        let mut findings = Vec::new();
        for dialect in self.dialects.writable() {
            let name =
                |kind: &str| format!("{kind}_{seed}_{}.{}", dialect.name(), dialect.extension());
            let test = |program: &Program| self.against_evaluator(program, dialect);
            findings.extend(
                shared
                    .as_ref()
                    .and_then(|program| find(program, name("core"), Vec::new(), test)),
            );

            let (tangled, setup, exchanges) = tangle(&mut dice, dialect);
            findings.extend(find(&tangled, name("aliasing"), exchanges, |program| {
                against_plain_run(program, &setup)
            }));
        }
        findings
    }

    /// What an aliasing program does, unless it cannot be written. Two runs that stop at the
    /// same error agree without having shown much, so the tests check that few do.
    pub fn sample(seed: u64, dialect: &'static dyn Dialect) -> Option<Behaviour> {
        let (program, setup, _) = tangle(&mut Dice::new(seed), dialect);
        Some(behaviour(
            &setup,
            &source(&program, &setup)?,
            ALIASING_STEPS,
        ))
    }

    fn against_evaluator(
        &self,
        program: &Program,
        dialect: &'static dyn Dialect,
    ) -> Option<Mismatch> {
        let expected = Behaviour {
            output: evaluate::printed(program)?,
            error: None,
        };
        let (text, actual) = match (self.write)(program, dialect) {
            Ok(text) => (
                text.clone(),
                behaviour(&Setup::new(dialect), &text, COMMON_STEPS),
            ),
            Err(refusal) => (
                program.to_string(),
                Behaviour {
                    output: refusal.message,
                    error: Some(refusal.kind),
                },
            ),
        };
        (actual != expected).then_some((text, expected, actual))
    }
}

/// An aliasing program, and the semantics to run it with.
fn tangle(dice: &mut Dice, dialect: &'static dyn Dialect) -> (Program, Setup, Vec<Strategy>) {
    let exchanges: Vec<Strategy> = (0..dice.pick(&[0, 0, 0, 1, 1, 2, 3, 6]))
        .map(|_| {
            let axis = dice.pick(&TANGLED);
            dice.pick(&axis.choices())
        })
        .collect();
    let mut setup = Setup::new(dialect);
    for &strategy in &exchanges {
        setup.semantics.exchange(strategy);
    }
    (aliasing::program(dice, &setup), setup, exchanges)
}

fn source(program: &Program, setup: &Setup) -> Option<String> {
    let renderer = setup.dialect.renderer()?;
    let mut page = CodeWriter::new(renderer.capabilities(), Default::default());
    renderer.program(&mut page, &program.body).ok()?;
    Some(page.finish().text)
}

fn against_plain_run(program: &Program, setup: &Setup) -> Option<Mismatch> {
    let (text, mut plain) = (source(program, setup)?, setup.clone());
    plain.engine = EngineKind::Reference;
    let (expected, actual) = (
        behaviour(&plain, &text, ALIASING_STEPS),
        behaviour(setup, &text, ALIASING_STEPS),
    );
    // Copying early or late takes different steps, so a limit may come at another point.
    let is_cut_short = |run: &Behaviour| {
        run.error
            .as_ref()
            .is_some_and(|error| error.contains("Limit"))
    };
    (actual != expected && !is_cut_short(&expected) && !is_cut_short(&actual))
        .then_some((text, expected, actual))
}

fn behaviour(setup: &Setup, text: &str, steps: u64) -> Behaviour {
    let (mut setup, mut host) = (setup.clone(), MemoryHost::new());
    let limits = &mut setup.options.limits;
    (limits.steps, limits.memory, limits.output) = (Some(steps), 4 << 20, Some(1 << 20));
    let (ending, sources) = setup.run(
        setup.prepare(Input::text("generated", text), &mut host),
        &mut host,
    );
    let line = |error: &Diagnostic| {
        error
            .span
            .map_or(1, |span| sources[span.source].line_of(span.start))
    };
    Behaviour {
        output: host.take_output(),
        error: ending
            .err()
            .map(|error| format!("{}:{}", error.kind, line(&error))),
    }
}

fn find(
    program: &Program,
    file_name: String,
    exchanges: Vec<Strategy>,
    test: impl Fn(&Program) -> Option<Mismatch>,
) -> Option<Finding> {
    let kind = |mismatch: Mismatch| {
        mismatch
            .2
            .error
            .and_then(|error| error.split(':').next().map(str::to_owned))
    };
    // Shrinking must not trade the failure for another, such as a name that is now undefined.
    let original = kind(test(program)?);
    let (text, expected, actual) = test(&shrink::shrink(program.clone(), |smaller| {
        test(smaller).is_some_and(|found| kind(found) == original)
    }))?;
    Some(Finding {
        file_name,
        text,
        exchanges,
        expected,
        actual,
    })
}

impl Finding {
    /// Writes it as a case, which fails until the fault is fixed.
    pub fn save(&self, folder: &Path) -> io::Result<PathBuf> {
        let path = folder.join(&self.file_name);
        std::fs::create_dir_all(folder)?;
        std::fs::write(&path, &self.text)?;
        std::fs::write(path.with_extension("out"), &self.expected.output)?;
        if let Some(error) = &self.expected.error {
            std::fs::write(path.with_extension("err"), format!("{error}\n"))?;
        }
        if !self.exchanges.is_empty() {
            let arguments: String = self
                .exchanges
                .iter()
                .map(|strategy| format!("--with\n{strategy:?}\n"))
                .collect();
            std::fs::write(path.with_extension("args"), arguments)?;
        }
        Ok(path)
    }
}
