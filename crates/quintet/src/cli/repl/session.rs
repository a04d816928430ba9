//! The state that lasts from entry to entry, and what each kind of entry does to it.

use std::io;
use std::ops::ControlFlow;
use std::path::Path;

use quintet_driver::{Input, Programs, Setup};
use quintet_frontend::Dialect;
use quintet_ir::{Diagnostic, Program, Sources};
use quintet_runtime::host::{Host, Interruption, reason};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Ending, Runtime, Value};

use super::command::{self, Command};
use super::definitions::Definitions;
use crate::DIALECTS;
use crate::cli::console::ErrorFormat;

/// Whether the session goes on. The error is output that could not be written.
type Flow = io::Result<ControlFlow<()>>;

pub struct Session<'h> {
    pub driver: quintet_driver::Session<'h>,
    setup: Setup,
    format: ErrorFormat,
    entries: usize,
    last: Option<Program>,
    definitions: Definitions,
}

impl<'h> Session<'h> {
    pub fn new(
        mut setup: Setup,
        format: ErrorFormat,
        host: &'h mut dyn Host,
        programs: &'h Programs,
    ) -> Self {
        setup.settings.interactive = true;
        Session {
            driver: quintet_driver::Session::new(&setup, Sources::default(), host, programs),
            setup,
            format,
            entries: 0,
            last: None,
            definitions: Definitions::default(),
        }
    }

    fn dialect(&self) -> &'static dyn Dialect {
        self.setup.dialect
    }

    pub fn obey(&mut self, command: Command) -> Flow {
        let ending = match command {
            Command::Run(code) => self.entry(code),
            Command::Open(path) => self.open(path),
            Command::Ir(code) => self.ir(code).and_then(|text| self.say(&text)),
            Command::With("") => self.say(&self.choices()),
            Command::With(exchange) => self.exchange(exchange),
            Command::Help => self.say(&command::help(self.dialect())),
            Command::Leave { farewell } => self.say(farewell).map(|_| Ending::Exited),
            Command::Unknown(word) => Err(usage(format!("there is no command '{word}'"))
                .hint(format!("the commands are {}", command::NAMES.join(", ")))),
        };
        match ending {
            Ok(Ending::Exited) => Ok(ControlFlow::Break(())),
            Ok(Ending::Finished(_)) => Ok(ControlFlow::Continue(())),
            Err(error) => {
                // What was printed before the error must also show before it.
                let written = self.driver.runtime.host.end_entry();
                self.format.report(&error, &self.driver.runtime.sources);
                match written {
                    Err(failure) if Interruption::behind(&failure).is_none() => Err(failure),
                    _ => Ok(ControlFlow::Continue(())),
                }
            }
        }
    }

    fn entry(&mut self, code: &str) -> Result<Ending, Diagnostic> {
        let program = self.lower_entry(code)?;
        let Ending::Finished(value) = self.run(program)? else {
            return Ok(Ending::Exited);
        };
        let echo = self.dialect().prompt().echo;
        match echo(&mut self.driver.machine(), value) {
            Ok(Some(line)) => self.say(&(line + "\n")),
            other => self.driver.machine().conclude(other.map(|_| value)),
        }
    }

    fn open(&mut self, name: &str) -> Result<Ending, Diagnostic> {
        let path = Path::new(name);
        let bytes = self.driver.runtime.host.read_file(path).map_err(|error| {
            Diagnostic::error(
                "FileError",
                format!("cannot read {name}: {}", reason(&error)),
            )
        })?;
        let program = self.lower(Input {
            name,
            path: Some(path),
            bytes: &bytes,
        })?;
        self.run(program)
    }

    fn ir(&mut self, code: &str) -> Result<String, Diagnostic> {
        match (code, &self.last) {
            ("", Some(last)) => Ok(last.to_string()),
            ("", None) => Err(usage("nothing has run yet".into()).hint("write :ir CODE")),
            _ => self.lower_entry(code).map(|program| program.to_string()),
        }
    }

    fn exchange(&mut self, exchange: &str) -> Result<Ending, Diagnostic> {
        let strategy = DIALECTS.strategy(exchange).map_err(usage)?;
        let exchanged = self.driver.exchange(strategy);
        self.driver
            .machine()
            .conclude(exchanged.map(|()| Value::Nothing))?;
        self.definitions.recompile(&mut self.driver)?;
        self.say(&format!("{strategy:?}: {}\n", strategy.choice().meaning()))
    }

    fn choices(&self) -> String {
        let own = self.dialect().semantics();
        let line = |&axis: &Axis| match (
            self.driver.runtime.semantics().strategy(axis),
            own.strategy(axis),
        ) {
            (now, usual) if now == usual => format!("{now:?}\n"),
            (now, usual) => format!("{now:?}  (instead of {})\n", usual.choice().name()),
        };
        Axis::ALL.iter().map(line).collect()
    }

    fn lower_entry(&mut self, code: &str) -> Result<Program, Diagnostic> {
        self.entries += 1;
        self.lower(Input::text(
            &format!("<entry {}>", self.entries),
            &format!("{code}\n"),
        ))
    }

    fn lower(&mut self, input: Input) -> Result<Program, Diagnostic> {
        let Runtime { sources, host, .. } = &mut self.driver.runtime;
        let (program, warnings) = self.setup.lower(input, sources, *host);
        warnings
            .iter()
            .for_each(|warning| self.format.report(warning, sources));
        program
    }

    fn run(&mut self, program: Program) -> Result<Ending, Diagnostic> {
        let ending = self.definitions.run(&program, &mut self.driver);
        if !program.body.is_empty() {
            self.last = Some(program);
        }
        ending
    }

    /// The prompt's own words, which do not count towards a program's output limit.
    fn say(&mut self, text: &str) -> Result<Ending, Diagnostic> {
        match self.driver.runtime.host.write(text) {
            Ok(()) => Ok(Ending::Finished(Value::Nothing)),
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(Ending::Exited),
            Err(error) => {
                let stop = Runtime::host_failure(&error, "OutputError", "cannot write the output");
                self.driver.machine().conclude(Err(stop))
            }
        }
    }
}

fn usage(message: String) -> Diagnostic {
    Diagnostic::error("UsageError", message)
}
