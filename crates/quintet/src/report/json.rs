//! A diagnostic as one line of JSON. Every key is always there; what is unknown is `null`.

use quintet_ir::{Diagnostic, Severity, Sources, Span};
use serde_json::{Value, json};

use super::calls;

/// The report for a tool, without a line end.
///
/// Lines and columns count characters from 1, and the end is just past the fault.
/// Calls are innermost first and folded as in the text; `repeats` counts the active
/// calls that an entry stands for.
pub fn json(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let placed = |mut object: Value, span: Option<Span>| {
        let known = span.and_then(|span| Some((sources.get(span.source)?, span)));
        let start = known.map(|(source, span)| source.position(span.start));
        let end = known.map(|(source, span)| source.position(span.end));
        object["file"] = json!(known.map(|(source, _)| &source.name));
        object["line"] = json!(start.map(|at| at.line));
        object["column"] = json!(start.map(|at| at.column));
        object["end_line"] = json!(end.map(|at| at.line));
        object["end_column"] = json!(end.map(|at| at.column));
        object
    };
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    let head = json!({
        "severity": severity,
        "kind": diagnostic.kind,
        "message": diagnostic.message,
    });
    let notes = diagnostic.notes.iter();
    let folded = calls::fold(&diagnostic.calls);
    let runs = folded.inner.iter().chain(&folded.outer);
    let calls = runs.flat_map(|run| {
        run.cycle
            .iter()
            .map(|call| (call, call.repeats * run.rounds))
    });

    let mut report = placed(head, diagnostic.span);
    report["label"] = json!(diagnostic.label);
    report["notes"] = notes
        .map(|note| placed(json!({ "message": note.text }), Some(note.span)))
        .collect();
    report["hints"] = json!(diagnostic.hints);
    report["calls"] = calls
        .map(|(call, repeats)| {
            let entry = json!({ "function": call.function, "repeats": repeats });
            placed(entry, Some(call.span))
        })
        .collect();
    report["omitted_calls"] = json!(folded.omitted);
    report.to_string()
}
