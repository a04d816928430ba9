//! `quintet explain`, and what `quintet trace` shares with it.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, ValueEnum};
use quintet_frontend::{Dialect, Registry};
use quintet_ir::{Diagnostic, Program, Sources};
use quintet_runtime::host::Host;
use quintet_runtime::semantics::Axis;
use quintet_teach::explain::report::Reporter;
use quintet_teach::explain::{self, RepeatableRunner, Replay};

use super::console::{self, Usage};
use super::options::{self, ProgramFile, Reading};
use crate::DIALECTS;
use crate::host::{HostOptions, SystemHost};
use crate::report::Colour;

#[derive(Args)]
#[command(after_help = "Example:\n  quintet explain examples/dixty/copies.dx --as nibla")]
pub struct Explain {
    /// The program; without one, the axes and their choices are listed
    file: Option<PathBuf>,
    /// Take all of this dialect's choices at once, and name those that are responsible
    #[arg(long = "as", value_name = "DIALECT", value_parser = options::dialect, requires = "file")]
    other: Option<&'static dyn Dialect>,
    /// Also try the choices that only the reference interpreter runs, such as scope=closures
    #[arg(long, conflicts_with = "other")]
    all_choices: bool,
    #[arg(long, value_enum, default_value_t, help = "How to write the result")]
    format: Format,
    /// The calls and loop iterations after which a run counts as endless
    #[arg(long, value_name = "N", default_value_t = 5_000_000)]
    max_steps: u64,
    #[command(flatten)]
    repeatable: RepeatableRunArgs,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

/// How a program is run in memory.
#[derive(Args)]
pub struct RepeatableRunArgs {
    /// The program's own arguments; put -- before any that starts with a dash
    #[arg(value_name = "ARG", allow_negative_numbers = true)]
    arguments: Vec<String>,
    /// The seed of the random numbers
    #[arg(long, value_name = "N", default_value_t)]
    seed: u64,
    #[command(flatten)]
    pub reading: Reading,
}

impl RepeatableRunArgs {
    /// Hands the program to `work`, unless it has an error that keeps it from running.
    pub fn with_runner(
        &self,
        file: &Path,
        work: impl FnOnce(&RepeatableRunner, &Program) -> ExitCode,
    ) -> Result<ExitCode, Usage> {
        let file = self.reading.open(file)?;
        let (runner, format) = (self.runner(&file), self.reading.error_format);
        let prepared = runner.prepare();
        let report = |diagnostic: &Diagnostic| format.report(diagnostic, &prepared.sources);
        prepared.warnings.iter().for_each(report);
        let Ok(program) = prepared.program.as_ref().inspect_err(|error| report(error)) else {
            return Ok(ExitCode::FAILURE);
        };
        let status = work(&runner, program);
        if runner.input.was_asked() && io::stdin().is_terminal() {
            let warning =
                Diagnostic::warning("NoInput", "the program asked for input, and got none");
            format.report(
                &warning.hint("give it a file of answers, with `< FILE`"),
                &Sources::default(),
            );
        }
        Ok(status)
    }

    fn runner<'f>(&self, file: &'f ProgramFile) -> RepeatableRunner<'f> {
        let mut setup = self.reading.setup(file.dialect);
        setup.options.program_path = Some(file.name.clone());
        setup.options.arguments = self.arguments.clone();
        RepeatableRunner {
            setup,
            program: file.input(),
            input: match io::stdin().is_terminal() {
                true => Replay::new(io::empty()),
                false => Replay::new(io::stdin()),
            },
            seed: self.seed,
            read_file: |path| SystemHost::captured("", HostOptions::default()).read_file(path),
        }
    }
}

pub fn explain(arguments: &Explain) -> Result<ExitCode, Usage> {
    let reporter = Reporter {
        dialects: DIALECTS,
        ansi: matches!(console::colour_for(io::stdout()), Colour::Ansi),
    };
    let Some(file) = &arguments.file else {
        return Ok(console::print(&match arguments.format {
            Format::Text => reporter.axes(),
            Format::Json => format!("{:#}\n", reporter.axes_json()),
        }));
    };
    let on_axis = if arguments.all_choices {
        Registry::all_choices
    } else {
        Registry::choices
    };
    let choices = Axis::ALL
        .iter()
        .flat_map(|&axis| on_axis(DIALECTS, axis))
        .collect();
    arguments.repeatable.with_runner(file, |runner, program| {
        let explanation = match arguments.other {
            Some(other) => explain::explain_as(runner, program, other, arguments.max_steps),
            None => explain::explain(runner, program, choices, arguments.max_steps),
        };
        console::print(&match arguments.format {
            Format::Text => reporter.text(runner.program.name, &explanation),
            Format::Json => format!("{:#}\n", reporter.json(&explanation)),
        })
    })
}
