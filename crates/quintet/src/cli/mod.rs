//! The command line. Each command has a module; this one only chooses among them.

mod about;
mod check;
mod compare;
mod console;
mod dialect_options;
mod document;
mod explain;
pub mod generate;
mod inspect;
mod lsp;
mod mistaken;
pub mod options;
mod repl;
mod run;
mod spelling;
mod test;
mod trace;
mod translate;

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use quintet_frontend::Dialect;

use crate::{DIALECTS, SUITE_DIALECTS};

/// Such as "a, b or c", with one item for each dialect.
fn each_dialect(item: fn(&dyn Dialect) -> String, conjunction: &str) -> String {
    let mut items: Vec<String> = DIALECTS.iter().map(item).collect();
    let last = items.pop().unwrap_or_default();
    format!("{} {conjunction} {last}", items.join(", "))
}

fn titles() -> String {
    each_dialect(|dialect| dialect.title().to_owned(), "and")
}

fn where_to_start() -> String {
    let extensions = each_dialect(|dialect| format!(".{}", dialect.extension()), "or");
    format!(
        "Where to start:
  quintet program.nial       run a program: {extensions}
  quintet repl dixty         try a dialect at a prompt
  quintet compare            list the lessons that show all five side by side
  quintet explain FILE       see which design choices a program depends on"
    )
}

#[derive(Parser)]
#[command(name = "quintet", version, arg_required_else_help = true, after_help = where_to_start())]
#[command(about = format!("Runs {} on one runtime", titles()))]
pub struct CommandLine {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run a program; the word `run` may be left out
    Run(run::Run),
    /// Run a program that is given as text
    Eval(run::Eval),
    /// Type a dialect at an interactive prompt
    Repl(repl::Repl),
    /// Find mistakes in programs without running them
    Check(check::Check),
    /// Show a program's parse tree, core IR, names or bytecode
    Show(inspect::Show),
    /// Write XML, LaTeX and HTML from a Nial program's doc comments
    Document(document::Document),
    /// Show a program or a lesson in every dialect, side by side
    Compare(compare::Compare),
    /// Name the design choices that a program depends on, and the lines where it does
    Explain(explain::Explain),
    /// Show a run step by step, in the terminal or as a page
    Trace(trace::Trace),
    /// Write a program in another dialect, with the same meaning
    Translate(translate::Translate),
    /// Run folders of conformance cases
    Test(test::Arguments),
    /// Serve an editor, by the Language Server Protocol
    Lsp(lsp::Lsp),
    /// List the dialects with their extensions
    #[command(after_help = "Example:\n  quintet dialects")]
    Dialects,
    /// Print a completion script for a shell
    Completions(about::Completions),
    /// Print the manual page
    #[command(after_help = "Example:\n  quintet man | man -l -")]
    Man,
}

pub fn main() -> ExitCode {
    console::settle_colour();
    let words: Vec<_> = spelling::in_full(std::env::args_os().collect());
    if words.len() < 2 {
        let (titles, start) = (titles(), where_to_start());
        let more = "`quintet --help` lists all commands.";
        return console::print(&format!("quintet runs {titles}.\n\n{start}\n\n{more}\n"));
    }
    let outcome = match CommandLine::parse_from(words).command {
        Command::Dialects => Ok(about::dialects()),
        Command::Completions(arguments) => Ok(about::completions(&arguments)),
        Command::Man => Ok(about::manual_page()),
        Command::Run(arguments) => run::run(&arguments),
        Command::Eval(arguments) => run::eval(&arguments),
        Command::Repl(arguments) => Ok(repl::run(&arguments)),
        Command::Lsp(arguments) => Ok(lsp::serve(&arguments)),
        Command::Check(arguments) => check::check(&arguments),
        Command::Show(arguments) => inspect::show(&arguments),
        Command::Document(arguments) => document::run(&arguments),
        Command::Compare(arguments) => compare::compare(&arguments),
        Command::Explain(arguments) => explain::explain(&arguments),
        Command::Trace(arguments) => trace::trace(&arguments),
        Command::Translate(arguments) => translate::translate(&arguments),
        Command::Test(arguments) => Ok(test::run(arguments, &conformance_dialects())),
    };
    outcome.unwrap_or_else(console::Usage::report)
}

pub fn conformance_dialects() -> Vec<quintet_conformance::Dialect> {
    let describe = |dialect: &dyn Dialect| quintet_conformance::Dialect {
        is_required: SUITE_DIALECTS.named(dialect.name()).is_ok(),
        fallback_encoding: dialect.syntax().lexicon().fallback_encoding,
        ..quintet_conformance::Dialect::new(dialect.name(), dialect.extension())
    };
    DIALECTS.iter().map(describe).collect()
}

/// An editor or a terminal may end a line with LF, CRLF or CR, whatever a dialect's own rule is.
fn with_plain_line_ends(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
