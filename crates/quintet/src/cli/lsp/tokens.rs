//! Highlighting, as the protocol's semantic tokens.

use quintet_frontend::{Class, Highlight};
use serde_json::{Value, json};

use super::places::{Places, Position, Range};

/// The protocol's name for each class. Punctuation has none, and keeps the editor's colour.
const TYPES: [(Class, &str); 8] = [
    (Class::Keyword, "keyword"),
    (Class::Name, "variable"),
    (Class::Function, "function"),
    (Class::Type, "type"),
    (Class::Number, "number"),
    (Class::String, "string"),
    (Class::Comment, "comment"),
    (Class::Operator, "operator"),
];

pub fn legend() -> Value {
    json!({ "tokenTypes": TYPES.map(|(_, name)| name), "tokenModifiers": [] })
}

/// Five numbers a token: lines and columns from the last one, length, type and modifiers.
pub fn encode(highlights: &[Highlight], places: &Places) -> Vec<u32> {
    let (mut numbers, mut last) = (Vec::new(), Position::default());
    for Highlight { span, class } in highlights {
        let Some(kind) = TYPES.iter().position(|(own, _)| own == class) else {
            continue;
        };
        // Not every editor takes a token that spans lines.
        let mut offset = span.range().start;
        for line in places.source.text[span.range()].split('\n') {
            let Range { start, end } =
                places.range(places.source.span(offset..offset + line.len()));
            offset += line.len() + 1;
            if end.character > start.character {
                let margin = if start.line == last.line {
                    last.character
                } else {
                    0
                };
                let length = end.character - start.character;
                numbers.extend([
                    start.line - last.line,
                    start.character - margin,
                    length,
                    kind as u32,
                    0,
                ]);
                last = start;
            }
        }
    }
    numbers
}
