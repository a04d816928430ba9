//! `quintet test`: the command line of the conformance engine.

use std::io::{self, IsTerminal, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use clap::{Args, Parser, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use quintet_conformance::{
    Case, CaseResult, CommandRunner, Dialect, Ending, Engine, Found, Job, Links, Outcome,
    QuintetRunner, Report, Runner, Selection, Settings, Shard, TopicKind, Unrecorded, discover,
};
use signal_hook::consts::TERM_SIGNALS;

use super::options::{self, ProgramFile};
use super::{Command, CommandLine};

const WRONG_USAGE: u8 = 2;
const INTERRUPTED: u8 = 130;

const EXAMPLES: &str = "\
A case is a program with NAME.out (its output) or NAME.err (its error) beside it.
NAME.in is its input, and NAME.args holds its arguments, one a line.

Examples:
  quintet test homework --sandbox --timeout 5
  quintet test homework/new.nial --bless
  quintet test conformance --dialect dopo --against 'python3 dopo.py {}'
  quintet test --matrix
  quintet test --generate 1000 --seed 7";

/// Run folders of programs and check what each prints
#[derive(Args, Debug)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Folders of cases, or single programs [default: ./conformance if it exists, else .]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Run only cases whose path contains TEXT (repeatable)
    #[arg(long = "filter", value_name = "TEXT")]
    filters: Vec<String>,

    /// Run only cases in this dialect (repeatable, or separated by commas)
    #[arg(long = "dialect", value_name = "NAME", value_delimiter = ',')]
    dialects: Vec<String>,

    /// How many cases to run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Run only the Kth of N equal shares of the cases
    #[arg(long, value_name = "K/N")]
    shard: Option<Shard>,

    /// Fail a case that runs longer than this
    #[arg(long, value_name = "SECONDS", default_value = "20", value_parser = seconds)]
    timeout: Duration,

    /// Run each case as `quintet run --sandbox` does, and keep the expectations from it
    #[arg(long)]
    sandbox: bool,

    /// What runs each case
    #[arg(long, value_enum, default_value_t)]
    engine: options::Engine,

    /// Exchange a semantic choice in every case (repeatable)
    #[arg(long = "with", value_name = "AXIS=CHOICE")]
    exchanges: Vec<String>,

    /// The form of the report on standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Record what new and failing cases do as what they must do
    #[arg(long)]
    bless: bool,

    /// Test another interpreter; {} stands for the program's file, and no shell is used
    #[arg(
        long,
        value_name = "COMMAND",
        value_parser = CommandRunner::parse,
        conflicts_with_all = ["sandbox", "engine", "exchanges", "matrix"],
    )]
    against: Option<CommandRunner>,

    /// Run only the probes, and print each dialect's answers as a table [default PATH: built in]
    #[arg(long)]
    matrix: bool,

    /// Try N generated programs instead of cases; failures are shrunk and saved in PATH
    /// [default: generated-failures]
    #[arg(long, value_name = "N", conflicts_with_all = ["against", "bless", "matrix", "format", "exchanges", "filters", "dialects", "shard"])]
    generate: Option<NonZeroU64>,

    /// The seed of the first generated program
    #[arg(long, value_name = "S", default_value_t = 0, requires = "generate")]
    seed: u64,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Format {
    Text,
    Json,
    Junit,
    Tap,
}

pub fn run(arguments: Arguments, dialects: &[Dialect]) -> ExitCode {
    test(arguments, dialects).unwrap_or_else(|error| {
        complain(&error.to_string());
        ExitCode::from(WRONG_USAGE)
    })
}

fn test(arguments: Arguments, dialects: &[Dialect]) -> io::Result<ExitCode> {
    if let Some(count) = arguments.generate {
        let folder = arguments
            .paths
            .first()
            .map_or(Path::new("generated-failures"), PathBuf::as_path);
        let jobs = arguments.jobs.unwrap_or(Settings::default().jobs);
        return super::generate::run(count.get(), arguments.seed, jobs, folder);
    }
    let program = std::env::current_exe()?;
    let wants_built_in = arguments.matrix
        && arguments.paths.is_empty()
        && !arguments.bless
        && !Path::new("conformance/probes").is_dir();
    let _built_in = wants_built_in.then(BuiltIn::enter).transpose()?;
    let Found { cases, problems } = select(&arguments, dialects)?;
    let quintet =
        QuintetRunner::new(&program).on_reference(arguments.engine == options::Engine::Reference);
    let runner: Box<dyn Runner> = match arguments.against {
        Some(command) => Box::new(command),
        None => Box::new(WithinSandboxLimits(quintet)),
    };
    let defaults = Settings::default();
    let interrupted = defaults.interrupted.clone();
    // Cases run in process groups of their own, which Ctrl-C does not reach: the engine ends them.
    for &signal in TERM_SIGNALS {
        signal_hook::flag::register_conditional_default(signal, interrupted.clone())?;
        signal_hook::flag::register(signal, interrupted.clone())?;
    }
    let settings = Settings {
        jobs: arguments.jobs.unwrap_or(defaults.jobs),
        timeout: arguments.timeout,
        sandbox: arguments.sandbox,
        exchanges: arguments.exchanges,
        bless: arguments.bless,
        ..defaults
    };
    let results = run_with_progress(&Engine::new(runner, settings), &cases);
    // From here on there is nothing to clean up, so a signal may end the process at once.
    if interrupted.swap(true, Ordering::Relaxed) {
        return Ok(ExitCode::from(INTERRUPTED));
    }

    let report = Report {
        dialects,
        results: &results,
        problems: &problems,
    };
    let text = match arguments.format {
        Format::Text if arguments.matrix => report.matrix(terminal_width()),
        Format::Text => report.text(),
        Format::Json => report.json(),
        Format::Junit => report.junit(),
        Format::Tap => report.tap(),
    };
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error),
        _ => {}
    }
    if cases.is_empty() && arguments.matrix {
        complain("no probes found; a probe is a folder with a probe.txt");
    } else if cases.is_empty() {
        complain("no cases found; a case is a program with a .out or .err file beside it");
    } else if report.tally().skipped == cases.len() {
        complain("every case was skipped, so nothing was checked");
    }
    Ok(if report.succeeded() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}

/// Refuses a case whose `.args` raise a limit of the sandbox. They may lower one.
pub struct WithinSandboxLimits(pub QuintetRunner);

impl Runner for WithinSandboxLimits {
    fn run(&self, job: &Job<'_>) -> Outcome {
        // Arguments that do not parse are left for `quintet run` to explain.
        let limits = |arguments: &[String]| {
            let start = ["quintet", "run", "program", "--sandbox"].into_iter();
            let words = start.chain(arguments.iter().map(String::as_str));
            let Command::Run(run) = CommandLine::try_parse_from(words).ok()?.command else {
                return None;
            };
            let program = ProgramFile::text(options::dialect(job.dialect).ok()?, "");
            Some(run.common.setup(&program).options.limits)
        };
        if job.sandbox
            && !job.arguments.is_empty()
            && let Some((usual, asked)) = limits(&[]).zip(limits(job.arguments))
            && (asked.memory > usual.memory || asked.output > usual.output)
        {
            let reason = "a case's .args may not raise the sandbox's limit on memory or output";
            return Outcome::silent(Ending::Broken(reason.to_owned()));
        }
        self.0.run(job)
    }
}

/// The built-in suite, unpacked as `conformance/` in a temporary working folder.
struct BuiltIn(tempfile::TempDir);

impl BuiltIn {
    fn enter() -> io::Result<Self> {
        let unpacked = BuiltIn(tempfile::tempdir()?);
        for (path, text) in quintet_suite::files() {
            let path = unpacked.0.path().join("conformance").join(path);
            path.parent().map(std::fs::create_dir_all).transpose()?;
            std::fs::write(path, text)?;
        }
        std::env::set_current_dir(unpacked.0.path())?;
        Ok(unpacked)
    }
}

impl Drop for BuiltIn {
    fn drop(&mut self) {
        // Some systems cannot remove the working folder.
        let _ = std::env::set_current_dir(std::env::temp_dir());
    }
}

fn select(arguments: &Arguments, dialects: &[Dialect]) -> io::Result<Found> {
    let names: Vec<_> = dialects
        .iter()
        .map(|dialect| dialect.name.as_str())
        .collect();
    let is_unknown = |name: &&String| !names.contains(&name.to_lowercase().as_str());
    if let Some(name) = arguments.dialects.iter().find(is_unknown) {
        let known = names.join(", ");
        return Err(io::Error::other(format!(
            "unknown dialect '{name}'; expected one of {known}"
        )));
    }
    let default = [if Path::new("conformance").is_dir() {
        "conformance"
    } else {
        "."
    }
    .into()];
    let paths = if arguments.paths.is_empty() {
        &default[..]
    } else {
        &arguments.paths
    };
    let unrecorded = if arguments.bless {
        Unrecorded::Adopt
    } else {
        Unrecorded::Ignore
    };
    let selection = Selection {
        names: arguments.filters.clone(),
        dialects: arguments.dialects.clone(),
        kind: arguments.matrix.then_some(TopicKind::Probe),
        shard: arguments.shard,
    };
    let links = Links::under(arguments.sandbox);
    Ok(selection.apply(discover(paths, dialects, unrecorded, links)?))
}

/// The bar draws itself on standard error, and only if that is a terminal.
fn run_with_progress(engine: &Engine, cases: &[Case]) -> Vec<CaseResult> {
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {msg}");
    let bar = ProgressBar::new(cases.len() as u64)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    let failures = AtomicUsize::new(0);
    let results = engine.run_all(cases, |result| {
        if result.fault().is_some() {
            bar.set_message(format!(
                "{} failed",
                failures.fetch_add(1, Ordering::Relaxed) + 1
            ));
        }
        bar.inc(1);
    });
    bar.finish_and_clear();
    results
}

fn terminal_width() -> Option<usize> {
    let (columns, _) = io::stdout()
        .is_terminal()
        .then(crossterm::terminal::size)?
        .ok()?;
    Some(columns.into())
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration
        .filter(|duration| !duration.is_zero())
        .ok_or("expected a number of seconds above 0")
}

fn complain(message: &str) {
    // With standard error closed, the exit status still tells.
    let _ = writeln!(io::stderr(), "error: {message}");
}
