//! The options that several commands share, and the setup that they come to.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ValueEnum};
use quintet_driver::{EngineKind, Input, Setup};
use quintet_frontend::{Dialect, Encoding, MAX_SOURCE_BYTES};
use quintet_ir::Diagnostic;
use quintet_runtime::Limits;
use quintet_runtime::host::reason;
use quintet_runtime::semantics::Strategy;

use super::console::{ErrorFormat, Usage};
use super::dialect_options::DialectOptions;
use crate::DIALECTS;
use crate::host::HostOptions;

/// What `--sandbox` allows unless told otherwise: ample for an exercise, and quick to mark.
const SANDBOX_TIME: Duration = Duration::from_secs(10);
const SANDBOX_MEMORY: usize = 256 << 20;
const SANDBOX_OUTPUT: u64 = 16 << 20;

/// How a program is read, and what it means.
#[derive(Args, Clone, Default)]
pub struct Reading {
    /// The program's dialect, if its extension does not tell
    #[arg(long, value_name = "NAME", value_parser = dialect)]
    pub dialect: Option<&'static dyn Dialect>,
    /// Exchange one strategy, such as division=nial; `quintet explain` lists them
    #[arg(long = "with", value_name = "AXIS=CHOICE", value_parser = |text: &str| DIALECTS.strategy(text))]
    pub exchanges: Vec<Strategy>,
    /// The encoding of source files, such as windows-1250
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<Encoding>,
    /// How to write errors
    #[arg(long, value_enum, default_value_t, value_name = "FORMAT")]
    pub error_format: ErrorFormat,
    #[command(flatten)]
    dialect_options: DialectOptions,
    /// Switches the optimising analyses off.
    #[arg(long, hide = true)]
    unoptimised: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, ValueEnum)]
pub enum Engine {
    /// Compile to bytecode, unless a choice has no compiled form
    #[default]
    Vm,
    /// Walk the IR with the slow, plain interpreter that defines its meaning
    Reference,
}

/// What a run may use.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Limits")]
pub struct Running {
    /// Stop after this many calls and loop rounds
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Stop when the program holds more than this, such as 64M [default: 1G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Stop when the program has written more than this, such as 1M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_output: Option<u64>,
    /// The most calls that may be active [default: 200000; 200 in Dixty]
    #[arg(long, value_name = "N")]
    recursion_limit: Option<usize>,
    /// Refuse the shell, writing, and reading outside the program's folder; set default limits
    #[arg(long)]
    sandbox: bool,
    /// Make random numbers repeatable
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

/// A program's bytes, and the dialect to read them in.
pub struct ProgramFile {
    pub dialect: &'static dyn Dialect,
    pub name: String,
    pub path: Option<PathBuf>,
    pub bytes: Vec<u8>,
}

impl ProgramFile {
    pub fn text(dialect: &'static dyn Dialect, text: &str) -> Self {
        ProgramFile {
            dialect,
            name: "<eval>".to_owned(),
            path: None,
            bytes: text.into(),
        }
    }

    pub fn input(&self) -> Input<'_> {
        Input {
            name: &self.name,
            path: self.path.as_deref(),
            bytes: &self.bytes,
        }
    }
}

impl Reading {
    /// Reads FILE, which is standard input if it is `-`.
    pub fn open(&self, file: &Path) -> Result<ProgramFile, Usage> {
        let path = (file != Path::new("-")).then(|| file.to_owned());
        let name = if path.is_some() {
            file.display().to_string()
        } else {
            "<stdin>".to_owned()
        };
        let refuse = |diagnostic| Usage(diagnostic, self.error_format);
        let unreadable = |why: String| {
            refuse(Diagnostic::error(
                "FileError",
                format!("cannot read {name}: {why}"),
            ))
        };
        if file.is_dir() {
            return Err(unreadable("it is a folder, not a file".to_owned()));
        }
        let reader: Box<dyn Read> = match &path {
            Some(path) => Box::new(File::open(path).map_err(|error| unreadable(reason(&error)))?),
            None => Box::new(io::stdin()),
        };
        let dialect = self
            .dialect
            .or_else(|| DIALECTS.for_path(file))
            .ok_or_else(|| {
                let known: Vec<String> = DIALECTS
                    .iter()
                    .map(|dialect| format!(".{}", dialect.extension()))
                    .collect();
                let message = format!(
                    "cannot tell the dialect of {name}: its extension is none of {}",
                    known.join(", ")
                );
                refuse(
                    Diagnostic::error("UsageError", message)
                        .hint("rename the file, or add --dialect NAME"),
                )
            })?;
        // One byte too many is enough for the decoder to refuse it.
        let mut bytes = Vec::new();
        reader
            .take(MAX_SOURCE_BYTES as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(reason(&error)))?;
        // What is not text is an unreadable file, rather than a faulty program.
        let syntax = dialect.syntax();
        syntax
            .decode(&name, &bytes, self.encoding)
            .map_err(refuse)?;
        Ok(ProgramFile {
            dialect,
            name,
            path,
            bytes,
        })
    }

    pub fn setup(&self, dialect: &'static dyn Dialect) -> Setup {
        let mut setup = Setup::new(dialect);
        self.exchanges
            .iter()
            .for_each(|&strategy| setup.semantics.exchange(strategy));
        setup.settings.encoding = self.encoding;
        setup.settings.options = self.dialect_options.0.clone();
        if self.unoptimised {
            setup.engine = EngineKind::UnoptimisedVm;
        }
        setup
    }
}

impl Running {
    pub fn limits(&self) -> Limits {
        let usual_memory = if self.sandbox {
            SANDBOX_MEMORY
        } else {
            Limits::DEFAULT_MEMORY
        };
        Limits {
            steps: self.max_steps,
            memory: self.max_memory.map_or(usual_memory, |bytes| {
                usize::try_from(bytes).unwrap_or(usize::MAX)
            }),
            output: self.max_output.or(self.sandbox.then_some(SANDBOX_OUTPUT)),
            recursion: self.recursion_limit,
        }
    }

    /// `program` is the path of the main file, if there is one.
    pub fn host_options(&self, program: Option<&Path>) -> HostOptions {
        let folder = program
            .and_then(Path::parent)
            .filter(|folder| !folder.as_os_str().is_empty());
        let usual = HostOptions::default();
        HostOptions {
            timeout: self.timeout.or(self.sandbox.then_some(SANDBOX_TIME)),
            seed: self.seed,
            sandbox: self
                .sandbox
                .then(|| folder.unwrap_or(Path::new(".")).to_owned()),
            max_read_bytes: usual.max_read_bytes.min(self.limits().memory as u64),
            ..usual
        }
    }
}

pub fn dialect(name: &str) -> Result<&'static dyn Dialect, String> {
    DIALECTS.named(name)
}

pub fn encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::from_label(label).ok_or("try utf-8, utf-16le, windows-1252 or windows-1250")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .filter(|seconds| !seconds.is_zero())
        .ok_or("write a number of seconds above zero, such as 2 or 0.5")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(
        text.find(|digit: char| !digit.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let shift = match unit.to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        _ => None,
    };
    let bytes = number
        .parse::<u64>()
        .ok()
        .zip(shift)
        .and_then(|(number, shift)| number.checked_mul(1 << shift));
    bytes.ok_or("write a number of bytes, or one such as 500K, 64M or 2G")
}
