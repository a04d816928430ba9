//! `quintet check`, which finds mistakes and runs nothing.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use quintet_check::Unit;
use quintet_driver::Prepared;
use quintet_frontend::Context;
use quintet_ir::{Severity, Sources};

use super::console::Usage;
use super::mistaken::suggest_dialect;
use super::options::{ProgramFile, Reading};
use crate::host::{HostOptions, SystemHost};

#[derive(Args)]
#[command(after_help = "Example:\n  quintet check hand-ins/*.nial --error-format json")]
pub struct Check {
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Exit with status 1 if there is a warning, as for an error
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    reading: Reading,
}

pub fn check(arguments: &Check) -> Result<ExitCode, Usage> {
    let (mut unreadable, mut failed) = (None, false);
    for file in &arguments.files {
        match arguments
            .reading
            .open(file)
            .map(|program| report(&program, &arguments.reading))
        {
            Ok(Some(Severity::Error)) => failed = true,
            Ok(Some(Severity::Warning)) => failed |= arguments.strict,
            Ok(None) => {}
            Err(usage) => unreadable = Some(usage.report()),
        }
    }
    Ok(unreadable.unwrap_or(ExitCode::from(u8::from(failed))))
}

/// Reports all that is wrong with a program, and gives the worst severity among it.
fn report(file: &ProgramFile, reading: &Reading) -> Option<Severity> {
    let (setup, dialect) = (reading.setup(file.dialect), file.dialect);
    let (settings, mut sources) = (setup.settings.clone().for_analysis(), Sources::default());
    let mut host = SystemHost::captured("", HostOptions::default());
    let mut context = Context::new(&settings, &mut sources, &mut host);
    let source = context.add_file(dialect.syntax(), &file.name, file.path.clone(), &file.bytes);
    let found = match source.and_then(|source| dialect.lower(&source, &mut context)) {
        Ok(program) => {
            let unit = Unit::new(dialect, setup.semantics, program, &context);
            let warnings = unit.analyse().warnings().into_iter();
            warnings.map(|warning| warning.diagnostic).collect()
        }
        Err(error) => {
            let mut failed = Prepared {
                warnings: context.warnings,
                sources: sources.clone(),
                program: Err(error),
            };
            suggest_dialect(&mut failed, file, &setup);
            failed.warnings.extend(failed.program.err());
            failed.warnings
        }
    };
    (found.iter()).for_each(|diagnostic| reading.error_format.report(diagnostic, &sources));
    found.last().map(|last| last.severity)
}
