//! Running a program from Rust. This is all of the crate's promised API.

use std::fmt;
use std::time::Duration;

use quintet_driver::{Input, Setup};
use quintet_ir::{Diagnostic, Position, Sources};
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;

use crate::DIALECTS;
use crate::report::{Colour, render};

/// A program to run in memory. It reaches no real file, terminal or shell, and its clock and
/// random numbers are the same in every run.
#[derive(Clone, Debug)]
#[must_use]
pub struct Program {
    dialect: String,
    source: String,
    input: String,
    limits: Limits,
    timeout: Option<Duration>,
}

impl Program {
    /// `dialect` is `nial`, `dixty`, `nibla`, `dopo` or `vanilla`.
    pub fn new(dialect: &str, source: &str) -> Self {
        // Output is kept in memory, so unlike a terminal's it needs a limit from the start.
        let limits = Limits {
            output: Some(Limits::DEFAULT_MEMORY as u64),
            ..Limits::default()
        };
        Program {
            dialect: dialect.to_owned(),
            source: source.to_owned(),
            input: String::new(),
            limits,
            timeout: None,
        }
    }

    /// What the program reads as standard input. The default is nothing.
    pub fn input(mut self, text: &str) -> Self {
        self.input = text.to_owned();
        self
    }

    /// Stops with a `StepLimit` after this many calls and loop rounds. The default is no limit.
    pub fn max_steps(mut self, steps: u64) -> Self {
        self.limits.steps = Some(steps);
        self
    }

    /// Stops with a `TimeLimit` after this long. The default is no limit.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.timeout = Some(time);
        self
    }

    /// Stops with a `MemoryLimit` when the program holds more than this. The default is 1 GiB.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Stops with an `OutputLimit` when it has printed more than this. The default is 1 GiB.
    pub fn max_output(mut self, bytes: usize) -> Self {
        self.limits.output = Some(bytes as u64);
        self
    }

    /// Runs it to its end, and returns what it printed.
    pub fn run(&self) -> Result<String, Error> {
        let unknown = |message| {
            Error::new(
                Diagnostic::error("UsageError", message),
                &Sources::default(),
                String::new(),
            )
        };
        let mut setup = Setup::new(DIALECTS.named(&self.dialect).map_err(unknown)?);
        setup.options.limits = self.limits;
        let host = MemoryHost::new().with_input(self.input.as_str());
        let mut host = self
            .timeout
            .into_iter()
            .fold(host, MemoryHost::with_time_limit);
        let prepared = setup.prepare(Input::text("<program>", &self.source), &mut host);
        match setup.run(prepared, &mut host) {
            (Ok(_), _) => Ok(host.take_output()),
            (Err(diagnostic), sources) => Err(Error::new(diagnostic, &sources, host.take_output())),
        }
    }
}

/// Why a program stopped. It displays as the command line's report.
#[derive(Clone, Debug)]
pub struct Error {
    kind: String,
    message: String,
    position: Option<Position>,
    output: String,
    report: String,
}

impl Error {
    fn new(diagnostic: Diagnostic, sources: &Sources, output: String) -> Self {
        let position = diagnostic
            .span
            .and_then(|span| Some(sources.get(span.source)?.position(span.start)));
        let report = render(&diagnostic, sources, Colour::Plain);
        Error {
            kind: diagnostic.kind,
            message: diagnostic.message,
            position,
            output,
            report,
        }
    }

    /// The dialect's name for the error, such as `DivisionByZero`.
    pub fn kind(&self) -> &str {
        &self.kind
    }

    /// One line for a person. Its words may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.position.map(|position| position.line)
    }

    /// Counted from 1, in characters.
    pub fn column(&self) -> Option<usize> {
        self.position.map(|position| position.column)
    }

    /// What the program had printed by then.
    pub fn output(&self) -> &str {
        &self.output
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.report.trim_end())
    }
}

impl std::error::Error for Error {}
