//! Program texts and places in them.
//!
//! A [`Source`] holds decoded text whose only line end is `\n`. Everything else
//! refers to it by byte [`Span`]s; lines and columns are worked out only to be shown.

use std::ops::{Index, Range};
use std::path::PathBuf;
use std::sync::Arc;

/// The texts of one program: its main file, included files and prompt entries.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Arc<Source>>);

impl Sources {
    /// Adds a text under the name that messages will show for it.
    pub fn add(&mut self, name: &str, path: Option<PathBuf>, text: String) -> Arc<Source> {
        let id = SourceId(self.0.len() as u32);
        let source = Arc::new(Source::new(id, name, path, text));
        self.0.push(source.clone());
        source
    }

    pub fn get(&self, id: SourceId) -> Option<&Arc<Source>> {
        self.0.get(id.0 as usize)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.0.iter()
    }

    /// The text that `span` covers, or nothing for a span that is not from here.
    pub fn excerpt(&self, span: Span) -> &str {
        self.get(span.source)
            .and_then(|source| source.text.get(span.range()))
            .unwrap_or_default()
    }
}

impl Index<SourceId> for Sources {
    type Output = Source;

    fn index(&self, id: SourceId) -> &Source {
        &self.0[id.0 as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SourceId(pub u32);

#[derive(Debug)]
pub struct Source {
    pub id: SourceId,
    /// What messages call this text: the path as it was typed, or a word such as `<eval>`.
    pub name: String,
    /// Where the text was read from, if it is a file.
    pub path: Option<PathBuf>,
    pub text: String,
    line_starts: Vec<usize>,
}

impl Source {
    fn new(id: SourceId, name: &str, path: Option<PathBuf>, text: String) -> Self {
        let line_ends = text.match_indices('\n').map(|(offset, _)| offset + 1);
        Source {
            id,
            name: name.to_owned(),
            path,
            line_starts: std::iter::once(0).chain(line_ends).collect(),
            text,
        }
    }

    /// Another text under the same id, name and path, such as this one with its faults repaired.
    pub fn with_text(&self, text: String) -> Self {
        Source::new(self.id, &self.name, self.path.clone(), text)
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        Span {
            source: self.id,
            start: range.start as u32,
            end: range.end as u32,
        }
    }

    /// The line that holds a byte offset, counted from 1.
    pub fn line_of(&self, offset: u32) -> usize {
        self.line_starts
            .partition_point(|&start| start <= offset as usize)
    }

    pub fn position(&self, offset: u32) -> Position {
        let line = self.line_of(offset);
        let start = self.line_starts[line - 1];
        let before = self.text[start..]
            .char_indices()
            .take_while(|(at, _)| start + at < offset as usize);
        Position {
            line,
            column: before.count() + 1,
        }
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// The bytes of a line, counted from 1, without its line end.
    pub fn line_range(&self, line: usize) -> Range<usize> {
        let length = self.text.len();
        let start = self.line_starts.get(line.saturating_sub(1));
        let end = self.line_starts.get(line).map_or(length, |next| next - 1);
        start.copied().unwrap_or(length)..end
    }
}

/// A line and a column, both counted from 1; the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

/// A range of bytes in one source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub source: SourceId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            source: self.source,
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}
