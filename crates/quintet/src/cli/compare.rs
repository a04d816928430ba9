//! `quintet compare`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgGroup, Args, ValueEnum};
use quintet_frontend::{Dialect, Registry};
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::{Host, MemoryHost, reason};
use quintet_teach::compare::markdown::Markdown;
use quintet_teach::compare::terminal::Terminal;
use quintet_teach::compare::{Book, Chapter, Lesson, USUAL_STEPS, UserProgram, html};

use super::console::{self, Usage};
use super::options::{self, Reading};
use crate::host::{HostOptions, SystemHost};
use crate::report::Colour;
use crate::{DIALECTS, SUITE_DIALECTS};

/// The width of output that goes to no terminal.
const USUAL_WIDTH: usize = 100;

const EXAMPLES: &str = "\
Examples:
  quintet compare                        list the lessons
  quintet compare loops --only nial,dopo
  quintet compare primes.nibla --ir
  quintet compare --all --html book.html
  quintet compare scope --format markdown > handout.md";

#[derive(Args)]
#[command(after_help = EXAMPLES, group(ArgGroup::new("what").args(["subject", "all"])))]
pub struct Compare {
    /// A program, or the name of a lesson; with neither, the lessons are listed
    #[arg(value_name = "FILE|TOPIC")]
    subject: Option<PathBuf>,
    /// Every lesson; as HTML or Markdown, with the semantics matrix and questions
    #[arg(long)]
    all: bool,
    /// Show only these dialects, in this order
    #[arg(long, value_name = "DIALECTS", value_delimiter = ',', value_parser = options::dialect)]
    only: Vec<&'static dyn Dialect>,
    /// Show the core IR too; a page always has it
    #[arg(long)]
    ir: bool,
    /// Write a self-contained page, in which counterparts light up
    #[arg(long, value_name = "OUT", requires = "what", conflicts_with = "format")]
    html: Option<PathBuf>,
    /// The form of standard output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Stop a run of FILE after this many calls and loop rounds
    #[arg(long, value_name = "N", default_value_t = USUAL_STEPS)]
    max_steps: u64,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Text,
    Markdown,
}

pub fn compare(arguments: &Compare) -> Result<ExitCode, Usage> {
    let markdown = Markdown { core: arguments.ir };
    let terminal = Terminal {
        width: width(),
        colour: console::colour_for(io::stdout()) == Colour::Ansi,
        core: arguments.ir,
    };
    let file = (arguments.subject.as_deref()).filter(|subject| arguments.is_file(subject));
    if file.is_none() && !arguments.reading.exchanges.is_empty() {
        let message = "--with needs a FILE: the lessons are about the dialects as they are";
        return Err(arguments.usage(
            message,
            "`quintet test --matrix --with …` runs the probes so",
        ));
    }
    let dialects = arguments.dialects(file.map_or(SUITE_DIALECTS, |_| DIALECTS));
    let chapter = match (file, &arguments.subject) {
        (Some(file), _) => match arguments.program(file, &dialects)? {
            None => return Ok(ExitCode::FAILURE),
            chapter => chapter,
        },
        (None, Some(topic)) => Some(arguments.lesson(topic)?.compare(&dialects)),
        (None, None) => None,
    };
    if let Some(path) = &arguments.html {
        let page = match &chapter {
            Some(chapter) => html::chapter(chapter),
            None => html::book(&Book::new(&dialects)),
        };
        return Ok(arguments.save(path, &page));
    }
    Ok(console::print(&match (&chapter, arguments.format) {
        (Some(chapter), Format::Text) => terminal.chapter(chapter),
        (Some(chapter), Format::Markdown) => markdown.chapter(chapter),
        (None, Format::Text) if arguments.all => {
            let lessons = Lesson::all().into_iter();
            let texts = lessons.map(|lesson| terminal.chapter(&lesson.compare(&dialects)));
            texts.collect::<Vec<_>>().join("\n\n")
        }
        (None, Format::Markdown) if arguments.all => markdown.book(&Book::new(&dialects)),
        (None, Format::Text) => terminal.contents(&Lesson::all()),
        (None, Format::Markdown) => markdown.contents(&Lesson::all()),
    }))
}

impl Compare {
    fn dialects(&self, default: Registry) -> Vec<&'static dyn Dialect> {
        let mut dialects: Vec<&'static dyn Dialect> = Vec::new();
        for &dialect in &self.only {
            if dialects.iter().all(|known| known.name() != dialect.name()) {
                dialects.push(dialect);
            }
        }
        match dialects.is_empty() {
            true => default.iter().collect(),
            false => dialects,
        }
    }

    /// A bare word is a topic, unless only a file has that name or a dialect is given for it.
    fn is_file(&self, subject: &Path) -> bool {
        let word = subject.to_string_lossy();
        word == "-"
            || word.contains(|it| it == '.' || std::path::is_separator(it))
            || (subject.is_file()
                && (self.reading.dialect.is_some() || Lesson::named(&word).is_err()))
    }

    fn lesson(&self, topic: &Path) -> Result<Lesson, Usage> {
        let topic = topic.to_string_lossy();
        Lesson::named(&topic).map_err(|nearest| {
            let hint = match nearest {
                Some(name) => format!("did you mean '{name}'? `quintet compare` lists the lessons"),
                None => "`quintet compare` lists the lessons".to_owned(),
            };
            self.usage(&format!("there is no lesson or file '{topic}'"), &hint)
        })
    }

    /// `None` if the program cannot be read as its dialect, which has then been reported.
    fn program(
        &self,
        path: &Path,
        dialects: &[&'static dyn Dialect],
    ) -> Result<Option<Chapter>, Usage> {
        let file = self.reading.open(path)?;
        let page = self.html.as_ref().and_then(|page| page.canonicalize().ok());
        if page.is_some() && page == path.canonicalize().ok() {
            let message = "the page would overwrite the program";
            return Err(self.usage(message, "give --html another name"));
        }
        let setup = self.reading.setup(file.dialect);
        let mut files = SystemHost::captured("", HostOptions::default());
        let prepared = setup.prepare(file.input(), &mut files);
        let format = self.reading.error_format;
        let report = |diagnostic: &Diagnostic| format.report(diagnostic, &prepared.sources);
        prepared.warnings.iter().for_each(report);
        let program = prepared.program.as_ref().map_err(report).ok();
        Ok(program.map(|program| {
            let program = UserProgram {
                setup: &setup,
                sources: &prepared.sources,
                program,
                steps: self.max_steps,
            };
            let host = MemoryHost::new().with_fallback(move |path| files.read_file(path));
            program.compare(dialects, host)
        }))
    }

    fn save(&self, path: &Path, page: &str) -> ExitCode {
        let Err(error) = std::fs::write(path, page) else {
            return ExitCode::SUCCESS;
        };
        let message = format!("cannot write {}: {}", path.display(), reason(&error));
        let failure = Diagnostic::error("FileError", message);
        let format = self.reading.error_format;
        format.report(&failure, &Sources::default());
        ExitCode::FAILURE
    }

    fn usage(&self, message: &str, hint: &str) -> Usage {
        let diagnostic = Diagnostic::error("UsageError", message).hint(hint);
        Usage(diagnostic, self.reading.error_format)
    }
}

fn width() -> usize {
    let asked = std::env::var("COLUMNS").ok();
    let asked = asked.and_then(|columns| columns.trim().parse::<u16>().ok());
    let real = || {
        Some(
            io::stdout()
                .is_terminal()
                .then(crossterm::terminal::size)?
                .ok()?
                .0,
        )
    };
    let is_known = |columns: &u16| *columns > 0;
    let columns = asked.filter(is_known).or_else(|| real().filter(is_known));
    columns.map_or(USUAL_WIDTH, usize::from)
}
