//! A document's text exactly as the editor has it, and the editor's changes to it.

use serde::Deserialize;

use super::places::{Position, Range};

/// Kept as lines, so that a small edit does not read all the text before it.
/// Each line has its own line end, except the last, which is always there and may be empty.
pub struct Text(Vec<String>);

/// With no range, the whole text.
#[derive(Deserialize)]
pub struct Change {
    range: Option<Range>,
    text: String,
}

impl Text {
    pub fn new(mut text: &str) -> Self {
        let mut lines = Vec::new();
        while let Some(at) = text.find(['\r', '\n']) {
            let line_end = if text[at..].starts_with("\r\n") { 2 } else { 1 };
            let (line, rest) = text.split_at(at + line_end);
            lines.push(line.to_owned());
            text = rest;
        }
        lines.push(text.to_owned());
        Text(lines)
    }

    pub fn whole(&self) -> String {
        self.0.concat()
    }

    pub fn apply(&mut self, Change { range, text }: Change) {
        let Some(range) = range else {
            *self = Text::new(&text);
            return;
        };
        let (start, end) = (self.locate(range.start), self.locate(range.end));
        let ((first, from), (last, to)) = (start.min(end), start.max(end));
        // The line above is split again too, as its CR may now stand before an LF.
        let above = first.saturating_sub(1);
        let edited =
            self.0[above..first].concat() + &self.0[first][..from] + &text + &self.0[last][to..];
        let Text(mut lines) = Text::new(&edited);
        if last + 1 < self.0.len() {
            // These lines end with a line end, and the text goes on after it.
            lines.pop();
        }
        self.0.splice(above..=last, lines);
    }

    /// A line and a byte in it. A position past the end of its line, or of the text, is that end.
    fn locate(&self, position: Position) -> (usize, usize) {
        let Some(line) = self.0.get(position.line as usize) else {
            return (self.0.len() - 1, self.0.last().map_or(0, String::len));
        };
        let (line, mut column) = (line.trim_end_matches(['\r', '\n']), 0);
        let beyond = line.char_indices().find(|(_, character)| {
            column += character.len_utf16();
            column > position.character as usize
        });
        (
            position.line as usize,
            beyond.map_or(line.len(), |(at, _)| at),
        )
    }
}
