//! `quintet repl`: one prompt for every dialect.
//!
//! An entry is a program of its own, run in a global scope that lasts for the session.
//! What differs between dialects comes from their [`Prompt`](quintet_frontend::Prompt).

mod command;
mod completion;
mod definitions;
mod lines;
mod session;

use std::io;
use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Args;
use quintet_frontend::{Dialect, MAX_SOURCE_BYTES};
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::reason;

use super::console;
use super::options::{self, Reading, Running};
use crate::host::SystemHost;
use command::Command;
use lines::{Line, Lines};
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
    let programs = quintet_driver::Programs::new();
    let mut session = Session::new(setup, format, &mut host, &programs);
    let mut lines = Lines::open(dialect);
    loop {
        if let Err(error) = session.driver.runtime.host.end_entry() {
            return console::finish_output(Err(error), format);
        }
        let entry = match read_entry(&mut lines, &mut session) {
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

/// Reads lines until no block is open. `None` is the end of the session.
fn read_entry(lines: &mut Lines, session: &mut Session) -> io::Result<Option<String>> {
    let dialect = session.dialect();
    let mut entry: Option<String> = None;
    loop {
        let prompt = dialect.prompt();
        let prompt = if entry.is_some() {
            prompt.continuation
        } else {
            prompt.first
        };
        match lines.read(prompt, &mut session.driver.machine())? {
            // What is left open still runs, to get its error.
            Line::End => return Ok(entry),
            Line::Cancelled => entry = None,
            Line::Text(line) => {
                let text = match entry {
                    Some(earlier) => earlier + "\n" + &line,
                    None => line,
                };
                let code = Command::parse(&text, dialect).code();
                if text.len() > MAX_SOURCE_BYTES
                    || !code.is_some_and(|code| dialect.syntax().is_open(code))
                {
                    return Ok(Some(text));
                }
                entry = Some(text);
            }
        }
    }
}
