//! A trace as one page. The sources are markup; all else is data, which `trace.js` draws as text.

use std::collections::BTreeSet;

use askama::Template;
use quintet_ir::Span;
use serde::Serialize;

use super::snapshot::Snapshot;
use super::{Step, Trace};
use crate::page::{Listing, Mark, script_json};

#[derive(Template)]
#[template(path = "trace.html")]
struct Page<'t> {
    name: &'t str,
    rules: String,
    /// Each file's name and listing.
    files: Vec<(&'t str, String)>,
    count: usize,
    data: String,
    script: &'static str,
}

#[derive(Serialize)]
struct Data<'t> {
    steps: Vec<StepData<'t>>,
    ending: &'t str,
    failed: bool,
}

#[derive(Serialize)]
struct StepData<'t> {
    place: Option<Place>,
    #[serde(flatten)]
    snapshot: &'t Snapshot,
    changes: Vec<&'t String>,
    printed: &'t str,
}

#[derive(Serialize)]
struct Place {
    file: u32,
    line: usize,
    tag: String,
}

fn tag(span: Span) -> String {
    format!("{}-{}", span.start, span.end)
}

impl Trace {
    pub fn html(&self) -> askama::Result<String> {
        let head = |step: &Step| self.head(step.span?);
        let heads: BTreeSet<Span> = self
            .steps
            .iter()
            .filter_map(head)
            .map(|(_, span)| span)
            .collect();
        let files = self.sources.iter().map(|source| {
            let own = heads.iter().filter(|span| span.source == source.id);
            let marks = own.map(|&span| Mark {
                range: span.range(),
                tag: tag(span),
            });
            (
                &*source.name,
                Listing::new(self.syntax, source).marked(marks).html(),
            )
        });
        let steps = self.steps.iter().map(|step| StepData {
            place: head(step).map(|(line, span)| Place {
                file: span.source.0,
                line,
                tag: tag(span),
            }),
            snapshot: &step.snapshot,
            changes: step.calls.iter().chain(&step.changes).collect(),
            printed: &step.printed,
        });
        let data = Data {
            steps: steps.collect(),
            ending: &self.ending,
            failed: self.error.is_some(),
        };
        let page = Page {
            name: &self.name,
            rules: self.rules(),
            files: files.collect(),
            count: self.steps.len(),
            script: include_str!("../../templates/trace.js"),
            data: script_json(&data).map_err(askama::Error::custom)?,
        };
        page.render()
    }
}
