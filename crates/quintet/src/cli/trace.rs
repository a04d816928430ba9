//! `quintet trace`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::reason;
use quintet_teach::trace;

use super::console::{self, Usage};
use super::explain::RepeatableRunArgs;
use crate::report::Colour;

#[derive(Args)]
#[command(after_help = "Example:\n  quintet trace examples/nial/aliases.nial --html aliases.html")]
pub struct Trace {
    /// The program, or - for standard input
    file: PathBuf,
    /// Write one page that works offline, in place of the table
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Stop after this many statements, 10000 at most
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u16).range(1..=10_000))]
    max_steps: u16,
    #[command(flatten)]
    repeatable: RepeatableRunArgs,
}

pub fn trace(arguments: &Trace) -> Result<ExitCode, Usage> {
    let format = arguments.repeatable.reading.error_format;
    arguments
        .repeatable
        .with_runner(&arguments.file, |runner, _| {
            let trace = trace::trace(runner, arguments.max_steps.into());
            let Some(path) = &arguments.html else {
                return console::print(
                    &trace.table(matches!(console::colour_for(io::stdout()), Colour::Ansi)),
                );
            };
            match write_page(&trace, path) {
                Ok(()) => {
                    console::note(&format!("wrote {}. {}", path.display(), trace.ending()));
                    ExitCode::SUCCESS
                }
                Err(error) => {
                    let message = format!("cannot write {}: {}", path.display(), reason(&error));
                    format.report(
                        &Diagnostic::error("FileError", message),
                        &Sources::default(),
                    );
                    ExitCode::FAILURE
                }
            }
        })
}

fn write_page(trace: &trace::Trace, path: &Path) -> io::Result<()> {
    let mut sources = trace
        .sources
        .iter()
        .filter_map(|source| source.path.as_ref()?.canonicalize().ok());
    if path
        .canonicalize()
        .is_ok_and(|page| sources.any(|source| source == page))
    {
        return Err(io::Error::other("it is the program itself"));
    }
    std::fs::write(path, trace.html().map_err(io::Error::other)?)
}
