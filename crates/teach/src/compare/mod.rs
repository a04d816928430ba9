//! One program, or one lesson, in several dialects side by side.
//!
//! ```text
//! a user's program -> translate ----+                 +-> terminal
//!                                   +-> Comparison ---+-> markdown
//! a task or probe  -> counterparts -+                 +-> html
//! ```
//!
//! Every output in a [`Comparison`] comes from a run, and none from a recorded expectation.
//! Its texts are raw: each of the three writers makes them safe for its own medium.

mod book;
mod columns;
mod counterparts;
mod example;
pub mod html;
mod lesson;
pub mod markdown;
mod program;
mod run;
pub mod terminal;

use std::ops::Range;
use std::sync::Arc;

use quintet_frontend::Dialect;
use quintet_ir::{Program, Source, Sources, Span};

pub use book::Book;
pub use lesson::Lesson;
pub use program::UserProgram;
use run::Transcript;
pub use run::USUAL_STEPS;

/// What one page is about: a lesson, or a user's program.
pub struct Chapter {
    /// What `quintet compare` calls it.
    name: String,
    title: String,
    /// A lesson's part of the book.
    part: &'static str,
    comparisons: Vec<Comparison>,
    /// Our own paragraphs, with code between backticks.
    notes: Vec<&'static str>,
}

struct Comparison {
    /// The task, or the probe's question.
    caption: Option<String>,
    columns: Vec<Column>,
    core: Option<Core>,
}

struct Column {
    dialect: &'static dyn Dialect,
    /// The dialect, and whether this is the user's own text.
    heading: String,
    /// The program, or why there is none.
    version: Result<Version, String>,
}

struct Version {
    source: Arc<Source>,
    links: Vec<Link>,
    run: Transcript,
}

/// The printed core IR.
struct Core {
    heading: String,
    source: Arc<Source>,
    links: Vec<Link>,
}

/// Within one comparison, stretches of text with the same number are counterparts.
type Link = (Range<usize>, usize);

impl Core {
    /// `number` gives the construct that a span of the program belongs to.
    fn new(heading: String, program: &Program, number: impl FnMut(Span) -> Option<usize>) -> Self {
        let (text, origins) = program.listing();
        Core {
            heading,
            source: Sources::default().add("", None, text),
            links: links(origins, number),
        }
    }
}

fn links(
    origins: Vec<(Range<usize>, Span)>,
    mut number: impl FnMut(Span) -> Option<usize>,
) -> Vec<Link> {
    origins
        .into_iter()
        .filter_map(|(range, span)| Some((range, number(span)?)))
        .collect()
}

/// A text as one line in which nothing is invisible or steers a terminal.
fn one_line(text: &str) -> String {
    let shown = text.chars().map(crate::page::visible);
    shown.collect::<String>().replace('\t', " ")
}
