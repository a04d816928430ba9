//! `quintet show`, which prints a stage of a program's way to the VM.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use quintet_ir::{Diagnostic, SourceId};

use super::console::{self, Usage};
use super::mistaken::suggest_dialect;
use super::options::{ProgramFile, Reading};
use crate::host::{HostOptions, SystemHost};

#[derive(Args)]
#[command(after_help = "Example:\n  quintet show ir examples/nibla/primes.nibla")]
pub struct Show {
    #[arg(value_enum)]
    stage: Stage,
    file: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Stage {
    /// What the dialect's grammar finds
    Tree,
    /// The core IR, which all dialects share
    Ir,
    /// What each name can mean
    Names,
    /// What the VM runs
    Bytecode,
}

pub fn show(arguments: &Show) -> Result<ExitCode, Usage> {
    let program = arguments.reading.open(&arguments.file)?;
    Ok(take_to(arguments.stage, &program, &arguments.reading)
        .map_or(ExitCode::FAILURE, |text| console::print(&text)))
}

/// The text of a stage. Gives nothing once it has reported an error.
fn take_to(stage: Stage, program: &ProgramFile, reading: &Reading) -> Option<String> {
    let (mut setup, mut host) = (
        reading.setup(program.dialect),
        SystemHost::captured("", HostOptions::default()),
    );
    setup.settings.checking = true;
    let mut prepared = setup.prepare(program.input(), &mut host);
    suggest_dialect(&mut prepared, program, &setup);
    let report = |diagnostic: &_| reading.error_format.report(diagnostic, &prepared.sources);
    prepared.warnings.iter().for_each(report);
    let lowered = prepared.program.as_ref().map_err(report).ok()?;
    let unplanned = |choice| {
        let message = format!(
            "a program is not compiled under {choice:?}, as only the reference interpreter runs that"
        );
        report(&Diagnostic::error("UsageError", message));
    };
    match stage {
        Stage::Tree => program
            .dialect
            .syntax()
            .tree(&prepared.sources[SourceId(0)])
            .map_err(|error| report(&error))
            .ok(),
        Stage::Ir => Some(lowered.to_string()),
        Stage::Names => setup
            .names(lowered, &prepared.sources)
            .map_err(unplanned)
            .ok(),
        Stage::Bytecode => setup
            .bytecode(lowered, &prepared.sources)
            .map_err(unplanned)
            .ok(),
    }
}
