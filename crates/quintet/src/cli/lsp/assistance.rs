//! Completion and hover, in the protocol's form.

use quintet_check::{Analysis, CompletionKind, Description};
use quintet_ir::Span;
use serde_json::{Value, json};

use super::client::Client;
use super::places::Places;

/// `is_triggered` means that the editor asks by itself, because a `.` or an `@` was typed.
pub fn completions(analysis: &Analysis, cursor: Span, is_triggered: bool) -> Value {
    if is_triggered && !analysis.is_at_member(cursor) {
        return json!([]);
    }
    let each = analysis.completions(cursor).into_iter().zip(0..).map(|(completion, rank)| {
        // The protocol's numbers.
        let kind = match completion.kind {
            CompletionKind::Method => 2,
            CompletionKind::Function => 3,
            CompletionKind::Attribute => 5,
            CompletionKind::Variable => 6,
            CompletionKind::Type => 7,
            CompletionKind::Keyword => 14,
        };
        let Description { code, text } = completion.description;
        json!({ "label": completion.word, "sortText": format!("{rank:06}"), "kind": kind, "detail": code, "documentation": text })
    });
    each.collect()
}

pub fn hover(analysis: &Analysis, cursor: Span, places: &Places, client: &Client) -> Value {
    let Some((span, descriptions)) = analysis.hover(cursor) else {
        return Value::Null;
    };
    let (kind, write): (_, fn(&Description) -> String) = match client.shows_markdown {
        true => ("markdown", markdown),
        false => ("plaintext", |own| format!("{}\n\n{}", own.code, own.text)),
    };
    let parts: Vec<String> = descriptions
        .iter()
        .map(|own| write(own).trim_end().to_owned())
        .collect();
    json!({ "contents": { "kind": kind, "value": parts.join("\n\n") }, "range": places.range(span) })
}

/// A comment in the program must show as it is, and never as a link, a picture or HTML.
fn markdown(Description { code, text }: &Description) -> String {
    let longest_run = code
        .split(|own| own != '`')
        .map(str::len)
        .max()
        .unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let mut page = format!("{fence}\n{code}\n{fence}\n\n");
    for character in text.chars() {
        page.extend("\\`*_[]<>&#|~!$".contains(character).then_some('\\'));
        page.push(character);
    }
    page
}
