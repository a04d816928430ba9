//! Highlighting, as the protocol's semantic tokens.

use quintet_frontend::{Class, Highlight};
use serde_json::{Value, json};

use super::client::Client;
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

/// Those of the types that the editor knows. A token's type is an index into these.
fn types_for(client: &Client) -> (Vec<Class>, Vec<&'static str>) {
    let known = TYPES
        .into_iter()
        .filter(|(_, name)| client.knows_token_type(name));
    known.unzip()
}

pub fn legend(client: &Client) -> Value {
    let (_, names) = types_for(client);
    json!({ "tokenTypes": names, "tokenModifiers": [] })
}

/// Five numbers a token: lines and columns from the last one, length, type and modifiers.
pub fn encode(highlights: &[Highlight], places: &Places, client: &Client) -> Vec<u32> {
    let (classes, _) = types_for(client);
    let (mut numbers, mut last) = (Vec::new(), Position::default());
    for Highlight { span, class } in highlights {
        let Some(kind) = classes.iter().position(|own| own == class) else {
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
