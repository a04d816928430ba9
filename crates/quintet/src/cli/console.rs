//! What the command line itself writes: diagnostics, usage errors and results.

use std::env;
use std::io::{self, Write};
use std::process::ExitCode;

use anstream::stream::RawStream;
use anstream::{AutoStream, ColorChoice};
use clap::ValueEnum;
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::reason;

use crate::report::{self, Colour};

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum ErrorFormat {
    #[default]
    Text,
    /// One object a line
    Json,
}

impl ErrorFormat {
    pub fn report(self, diagnostic: &Diagnostic, sources: &Sources) {
        let text = match self {
            ErrorFormat::Text => report::render(diagnostic, sources, colour_for(io::stderr())),
            ErrorFormat::Json => report::json(diagnostic, sources) + "\n",
        };
        // With standard error gone there is nobody left to tell.
        let _ = io::stderr().write_all(text.as_bytes());
    }
}

/// Whether the terminal says that it understands no escape codes.
pub fn is_dumb_terminal() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Left alone, anstream colours even a dumb terminal if `CLICOLOR` or `CI` is set.
/// clap asks anstream too, so this must come before the arguments are parsed.
pub fn settle_colour() {
    let is_forced = env::var_os("CLICOLOR_FORCE").is_some_and(|value| !value.is_empty());
    if is_dumb_terminal() && !is_forced {
        ColorChoice::Never.write_global();
    }
}

/// On Windows, this also switches on the console's processing of escape codes.
pub fn colour_for(stream: impl RawStream) -> Colour {
    match AutoStream::auto(stream).current_choice() {
        ColorChoice::AlwaysAnsi => Colour::Ansi,
        _ => Colour::Plain,
    }
}

/// A command that could not start: wrong usage, or a file that cannot be read.
#[derive(Debug)]
pub struct Usage(pub Diagnostic, pub ErrorFormat);

impl Usage {
    pub fn report(self) -> ExitCode {
        self.1.report(&self.0, &Sources::default());
        ExitCode::from(2)
    }
}

/// Writes a command's result. A reader that has gone away is no failure, but a full disk is.
pub fn print(text: &str) -> ExitCode {
    let mut output = io::stdout().lock();
    finish_output(
        output
            .write_all(text.as_bytes())
            .and_then(|()| output.flush()),
        ErrorFormat::Text,
    )
}

pub fn finish_output(written: io::Result<()>, format: ErrorFormat) -> ExitCode {
    match written {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let message = format!("cannot write the output: {}", reason(&error));
            format.report(
                &Diagnostic::error("OutputError", message),
                &Sources::default(),
            );
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// A line beside the result, on standard error.
pub fn note(line: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{line}");
}
