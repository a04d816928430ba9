//! `quintet run` and `quintet eval`.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use quintet_driver::{EngineKind, Setup};
use quintet_frontend::{Dialect, OptionKind};
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::Stop;

use super::console::{self, Usage};
use super::dialect_options::{HEADING, declared};
use super::mistaken::suggest_dialect;
use super::options::{self, Engine, ProgramFile, Reading, Running};
use crate::host::SystemHost;

#[derive(Args)]
#[command(after_help = "Example:\n  quintet run examples/dixty/queries.dx --with division=nial")]
pub struct Run {
    /// The program, or - for standard input
    file: PathBuf,
    #[arg(long, value_enum, default_value_t, value_name = "TYPE", help_heading = HEADING)]
    #[arg(help = source_type_owner().map(|(_, help)| help).unwrap_or_default())]
    source_type: SourceType,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(after_help = "Example:\n  quintet eval dopo '((1,2)+)p'")]
pub struct Eval {
    #[arg(value_name = "DIALECT", value_parser = options::dialect)]
    language: &'static dyn Dialect,
    /// The program
    #[arg(allow_hyphen_values = true)]
    text: String,
    #[command(flatten)]
    common: Common,
}

#[derive(Args)]
pub struct Common {
    /// The program's own arguments; put -- before any that starts with a dash
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<String>,
    #[command(flatten)]
    reading: Reading,
    /// What runs the program
    #[arg(long, value_enum, default_value_t, overrides_with = "engine")]
    engine: Engine,
    /// Writes each printed value, free of the dialect's spelling, to a file for `quintet test`.
    #[arg(long, hide = true)]
    print_values: Option<PathBuf>,
    #[command(flatten)]
    pub running: Running,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum SourceType {
    #[default]
    File,
    #[value(alias = "source")]
    String,
}

/// The dialect that declares `--source-type`, and the option's help.
fn source_type_owner() -> Option<(&'static dyn Dialect, String)> {
    let found = declared().find(|(_, option, _)| matches!(option.kind, OptionKind::SourceType));
    found.map(|(dialect, _, help)| (dialect, help))
}

impl Common {
    pub fn setup(&self, program: &ProgramFile) -> Setup {
        let mut setup = self.reading.setup(program.dialect);
        if self.engine == Engine::Reference {
            setup.engine = EngineKind::Reference;
        }
        setup.options.limits = self.running.limits();
        setup.options.program_path = Some(program.name.clone());
        setup.options.arguments = self.arguments.clone();
        setup
    }

    fn execute(&self, program: &ProgramFile) -> ExitCode {
        let (setup, format) = (self.setup(program), self.reading.error_format);
        let mut host = SystemHost::standard(self.running.host_options(program.path.as_deref()));
        if self.print_values.is_some() {
            host.watch_values();
        }
        let enforcement = host.enforce_limits(move |interruption| {
            let error = Diagnostic::from(interruption);
            let is_failure = error.kind != Stop::CANCELLED;
            if is_failure {
                format.report(&error, &Sources::default());
            }
            u8::from(is_failure)
        });
        let mut prepared = setup.prepare(program.input(), &mut host);
        suggest_dialect(&mut prepared, program, &setup);
        prepared
            .warnings
            .iter()
            .for_each(|warning| format.report(warning, &prepared.sources));
        let (ending, sources) = setup.run(prepared, &mut host);
        let mut written = host.finish();
        drop(enforcement);
        if let Some(path) = &self.print_values {
            let lines: String = host
                .take_values()
                .iter()
                .map(|value| format!("{value}\n"))
                .collect();
            written = written.and_then(|()| std::fs::write(path, lines));
        }
        match ending {
            Err(error) if error.kind != Stop::CANCELLED => {
                format.report(&error, &sources);
                ExitCode::FAILURE
            }
            _ => console::finish_output(written, format),
        }
    }
}

pub fn run(arguments: &Run) -> Result<ExitCode, Usage> {
    let reading = &arguments.common.reading;
    let program = match reading.dialect.or_else(|| Some(source_type_owner()?.0)) {
        Some(dialect) if arguments.source_type == SourceType::String => {
            ProgramFile::text(dialect, &arguments.file.to_string_lossy())
        }
        _ => reading.open(&arguments.file)?,
    };
    Ok(arguments.common.execute(&program))
}

pub fn eval(arguments: &Eval) -> Result<ExitCode, Usage> {
    Ok(arguments
        .common
        .execute(&ProgramFile::text(arguments.language, &arguments.text)))
}
