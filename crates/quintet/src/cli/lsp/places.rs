//! From spans to the editor's positions.
//!
//! A span counts bytes of the text as a front end reads it: no byte order mark, `\n` line ends,
//! and composed letters. The editor counts UTF-16 units of the text as it has it.

use std::sync::Arc;

use quintet_frontend::Syntax;
use quintet_ir::{Source, Sources, Span};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::cli::with_plain_line_ends;

/// No composed character stands for more than this many.
const LONGEST_COMPOSITION: usize = 4;

#[derive(Clone, Copy, Default, Deserialize, Serialize)]
pub struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Range {
    pub start: Position,
    pub end: Position,
}

pub struct Places {
    pub source: Arc<Source>,
    /// The editor's column for each byte of the source, and for its end.
    columns: Vec<u32>,
}

impl Places {
    pub fn new(editors_text: &str, syntax: &dyn Syntax) -> Self {
        let written = with_plain_line_ends(editors_text);
        let source = Sources::default().add("", None, syntax.normalize(&written));
        let mut columns = Vec::with_capacity(source.text.len() + 1);
        for (read, written) in source.text.split('\n').zip(written.split('\n')) {
            let mut rest = match columns.is_empty() {
                true => written.trim_start_matches('\u{feff}'),
                false => written,
            };
            let mut column = units(&written[..written.len() - rest.len()]);
            for character in read.chars() {
                columns.extend(std::iter::repeat_n(column, character.len_utf8()));
                let (spelling, after) = rest.split_at(spelling_length(character, rest));
                (column, rest) = (column + units(spelling), after);
            }
            columns.push(column + units(rest));
        }
        Places { source, columns }
    }

    /// Whether a span is in this text, and not in a file that it includes.
    pub fn covers(&self, span: Span) -> bool {
        span.source == self.source.id
    }

    pub fn range(&self, span: Span) -> Range {
        Range {
            start: self.position(span.start),
            end: self.position(span.end),
        }
    }

    /// The empty span at a position. One past the end of its line, or of the text, is that end.
    pub fn cursor(&self, position: Position) -> Span {
        let line = self.source.line_range(position.line as usize + 1);
        let columns = self.columns.get(line.clone()).unwrap_or_default();
        let offset = line.start + columns.partition_point(|&column| column < position.character);
        self.source.span(offset..offset)
    }

    fn position(&self, offset: u32) -> Position {
        let column = self.columns.get(offset as usize).or(self.columns.last());
        Position {
            line: self.source.line_of(offset) as u32 - 1,
            character: column.copied().unwrap_or(0),
        }
    }
}

fn units(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

/// How many bytes at the start of `written` were read as `character`.
fn spelling_length(character: char, written: &str) -> usize {
    if written.starts_with(character) {
        return character.len_utf8();
    }
    let ends = written.char_indices().map(|(at, own)| at + own.len_utf8());
    let mut composing = ends.clone().take(LONGEST_COMPOSITION);
    let composed = composing.find(|&end| written[..end].nfc().eq([character]));
    composed.or(ends.clone().next()).unwrap_or(0)
}
