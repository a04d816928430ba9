//! Diagnostics in the protocol's form, each at a place in the document itself.

use std::collections::BTreeMap;
use std::iter;

use quintet_ir::{Diagnostic, Severity, SourceId, Sources, Span};
use serde_json::{Value, json};

use super::client::Client;
use super::places::Places;

pub struct Describer<'d> {
    pub uri: &'d str,
    pub places: &'d Places,
    pub sources: &'d Sources,
    pub included_at: &'d BTreeMap<SourceId, Span>,
    pub client: &'d Client,
}

impl Describer<'_> {
    pub fn describe(&self, diagnostic: &Diagnostic) -> Value {
        let mut message = match diagnostic.span {
            Some(span) if !self.places.covers(span) => self.with_place(span, &diagnostic.message),
            _ => diagnostic.message.clone(),
        };
        let shown_at = diagnostic.span.and_then(|span| self.in_document(span));
        let mut related = Vec::new();
        for note in &diagnostic.notes {
            if self.client.shows_related_information && self.places.covers(note.span) {
                let location = json!({ "uri": self.uri, "range": self.places.range(note.span) });
                related.push(json!({ "location": location, "message": note.text }));
            } else if Some(note.span) != shown_at {
                message += &format!("\nnote: {}", self.with_place(note.span, &note.text));
            }
        }
        message.extend(
            diagnostic
                .hints
                .iter()
                .map(|hint| format!("\nhint: {hint}")),
        );
        let mut described = json!({
            "range": self.places.range(shown_at.unwrap_or_default()),
            "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
            "code": diagnostic.kind,
            "source": "quintet",
            "message": message,
        });
        if self.client.shows_related_information {
            described["relatedInformation"] = related.into();
        }
        described
    }

    /// The span itself, or the include through which the document reaches its file.
    fn in_document(&self, span: Span) -> Option<Span> {
        iter::successors(Some(span), |span| {
            self.included_at.get(&span.source).copied()
        })
        .find(|&span| self.places.covers(span))
    }

    fn with_place(&self, span: Span, text: &str) -> String {
        let file = &self.sources[span.source];
        format!(
            "in {}, line {}: {text}",
            file.name,
            file.line_of(span.start)
        )
    }
}
