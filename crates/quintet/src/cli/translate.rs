//! `quintet translate`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use quintet_frontend::Dialect;
use quintet_ir::Diagnostic;
use quintet_translate::{Agreement, StepBudget};

use super::console::{self, Usage};
use super::options::{self, Reading};
use crate::host::{HostOptions, SystemHost};

/// What `--check` waits for: about a minute of each program.
const THOROUGH: StepBudget = StepBudget(5_000_000_000);

#[derive(Args)]
#[command(
    after_help = "Example:\n  quintet translate examples/nibla/primes.nibla --to vanilla --check"
)]
pub struct Translate {
    file: PathBuf,
    /// The dialect to write
    #[arg(long, value_name = "DIALECT", value_parser = options::dialect)]
    to: &'static dyn Dialect,
    /// Run both programs to their end, and fail unless they print the same values
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn translate(arguments: &Translate) -> Result<ExitCode, Usage> {
    let file = arguments.reading.open(&arguments.file)?;
    let setup = arguments.reading.setup(file.dialect);
    let prepared = setup.prepare(
        file.input(),
        &mut SystemHost::captured("", HostOptions::default()),
    );
    let report = |diagnostic: &Diagnostic| {
        arguments
            .reading
            .error_format
            .report(diagnostic, &prepared.sources)
    };
    prepared.warnings.iter().for_each(report);
    let budget = if arguments.check {
        THOROUGH
    } else {
        StepBudget::USUAL
    };
    let program = prepared.program.as_ref().map_err(Clone::clone);
    let translated = program.and_then(|program| {
        quintet_translate::translate(&setup, &prepared.sources, program, arguments.to, budget)
    });
    let Ok(translation) = translated.inspect_err(report) else {
        return Ok(ExitCode::FAILURE);
    };
    let Agreement {
        values,
        complete,
        failed,
    } = translation.agreement;
    let agreed = format!(
        "{values} printed value{}",
        if values == 1 { "" } else { "s" }
    );
    let unfinished = format!("the programs did not end in time; they agree on the first {agreed}");
    match (arguments.check, complete) {
        (true, false) => {
            report(&Diagnostic::error("CheckFailed", unfinished));
            return Ok(ExitCode::FAILURE);
        }
        (false, false) => {
            report(&Diagnostic::warning("Unchecked", unfinished).hint("--check waits longer"))
        }
        (true, true) => console::note(&format!(
            "checked: both agree on {agreed}{}",
            if failed {
                ", then stop with an error"
            } else {
                ""
            }
        )),
        (false, true) => {}
    }
    Ok(console::print(&translation.rendered.text))
}
