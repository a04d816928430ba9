//! `quintet repl`: one prompt for every dialect.
//!
//! An entry is a program of its own, run in a global scope that lasts for the session.
//! What differs between dialects comes from their [`Prompt`](quintet_frontend::Prompt).

mod command;
mod completion;
mod definitions;
mod editor;
mod entry;
mod lines;
mod paste;
mod session;

use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use quintet_frontend::Dialect;
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::reason;

use super::console;
use super::options::{self, Reading, Running};
use crate::host::SystemHost;
use command::Command;
use lines::Lines;
use session::Session;

#[derive(Args)]
#[command(after_help = "Example:\n  quintet repl nibla --with scope=lexical")]
pub struct Repl {
    #[arg(value_name = "DIALECT", value_parser = options::dialect)]
    language: &'static dyn Dialect,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    running: Running,
}

pub fn run(arguments: &Repl) -> ExitCode {
    let (dialect, format) = (arguments.language, arguments.reading.error_format);
    let mut setup = arguments.reading.setup(dialect);
    setup.options.limits = arguments.running.limits();
    let mut host = SystemHost::standard(arguments.running.host_options(None));
    let mut lines = Lines::open(dialect, host.read_ahead.clone());
    let programs = quintet_driver::Programs::new();
    let mut session = Session::new(setup, format, &mut host, &programs);
    loop {
        if let Err(error) = session.driver.runtime.host.end_entry() {
            return console::finish_output(Err(error), format);
        }
        let entry = match entry::read(dialect, &mut lines, &mut session.driver.machine()) {
            Ok(Some(entry)) => entry,
            Ok(None) => return ExitCode::SUCCESS,
            Err(error) => {
                let message = format!("cannot read the input: {}", reason(&error));
                format.report(
                    &Diagnostic::error("InputError", message),
                    &Sources::default(),
                );
                return ExitCode::FAILURE;
            }
        };
        lines.remember(&entry);
        session.driver.runtime.host.begin_entry();
        match session.obey(Command::parse(&entry, dialect)) {
            Ok(ControlFlow::Continue(())) => {}
            ended => {
                let written = ended.and(session.driver.runtime.host.end_entry());
                return console::finish_output(written, format);
            }
        }
    }
}
