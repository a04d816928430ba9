//! Diagnostics as text for a person, or as JSON for a tool.
//!
//! Whatever the program holds, a report is short, and cannot steer a terminal.

mod calls;
mod excerpt;
mod json;
#[cfg(test)]
mod tests;

use annotate_snippets::{Group, Level, Origin, Renderer};
use quintet_ir::{Diagnostic, Severity, Sources};

use excerpt::Mark;
pub use json::json;

/// A message may quote a value of any size.
const MAX_MESSAGE_CHARACTERS: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Ansi,
}

/// The report for a person. It ends with a line end.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: Colour) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let title = level.primary_title(one_line(&diagnostic.message));
    let mut group = Group::with_title(title.id(one_line(&diagnostic.kind)));

    let label = diagnostic.label.as_deref();
    let fault = diagnostic.span.map(|span| (span, label, true));
    let notes = diagnostic.notes.iter();
    let notes = notes.map(|note| (note.span, Some(note.text.as_str()), false));
    let mut marks: Vec<Mark<'_>> = (fault.into_iter().chain(notes))
        .filter_map(|(span, label, is_fault)| Mark::new(sources, span, label, is_fault))
        .collect();
    while let Some(first) = marks.first() {
        let source = first.source;
        // The place is given apart from the excerpt, whose line may have been cut.
        let position = source.position(first.range.start as u32);
        let origin = Origin::path(one_line(&source.name)).line(position.line);
        let here = marks.extract_if(.., |mark| mark.source.id == source.id);
        group = group
            .element(origin.char_column(position.column))
            .elements(excerpt::snippets(source, here.collect()));
    }

    for hint in &diagnostic.hints {
        let lines: Vec<String> = hint.lines().map(one_line).collect();
        group = group.element(Level::HELP.with_name("hint").message(lines.join("\n")));
    }
    if !diagnostic.calls.is_empty() {
        let chain = calls::describe(&diagnostic.calls, sources);
        group = group.element(Level::NOTE.with_name("calls").message(chain));
    }

    let renderer = match colour {
        Colour::Plain => Renderer::plain(),
        Colour::Ansi => Renderer::styled(),
    };
    // Long lines are cut already, and the renderer must not cut them again.
    let report = renderer.term_width(10_000).render(&[group]);
    let lines = report.lines().filter(|line| !is_empty_origin(line));
    lines.flat_map(|line| [line, "\n"]).collect()
}

/// The renderer heads an excerpt that names no file with a bare `:::`, perhaps coloured.
fn is_empty_origin(line: &str) -> bool {
    let mut pieces = line.split('\u{1b}');
    let start = pieces.next();
    let styled = pieces.filter_map(|piece| Some(piece.split_once('m')?.1));
    start.into_iter().chain(styled).collect::<String>().trim() == ":::"
}

/// Text from a program, made fit to stand within one line of a report.
fn one_line(text: &str) -> String {
    let mut characters = text.chars();
    let mut line = String::new();
    for character in characters.by_ref().take(MAX_MESSAGE_CHARACTERS) {
        match character {
            '\n' => line.push_str("\\n"),
            _ => line.push(visible(character)),
        }
    }
    line.extend(characters.next().map(|_| '…'));
    line
}

/// A stand-in for a character that a terminal would obey or hide.
fn visible(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\u{1f}' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('�'),
        '\u{7f}'..='\u{9f}'
        | '\u{ad}'
        | '\u{200b}'..='\u{200f}'
        | '\u{2028}'..='\u{202e}'
        | '\u{2060}'..='\u{2069}'
        | '\u{feff}' => '�',
        _ => character,
    }
}
