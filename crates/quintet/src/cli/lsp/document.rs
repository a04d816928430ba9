//! A text that is open in the editor, and what the checker says of it.

use std::cell::OnceCell;
use std::path::PathBuf;

use quintet_check::{Fix, Warning};
use quintet_frontend::Dialect;
use quintet_ir::Span;
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics::Describer;
use super::outline::{self, Symbol};
use super::places::{Places, Range};
use super::program::{self, Program, Root};
use super::text::{Change, Text};
use super::tokens;
use super::uri::{self, Resource};
use crate::DIALECTS;
use crate::host::Unsaved;

pub struct Document {
    /// As the editor spelt it when it opened the text. Answers use this spelling.
    pub uri: String,
    pub resource: Option<Resource>,
    path: Option<PathBuf>,
    /// The same path for every spelling of its file.
    pub identity: Option<PathBuf>,
    dialect: &'static dyn Dialect,
    text: Text,
    version: Option<i64>,
    /// Loaded when it is first needed after an edit.
    program: OnceCell<Program>,
    is_checked: bool,
    /// From the last check, each with the diagnostic that it mends.
    fixes: Vec<(Fix, Value)>,
    /// From the last text that needed no repair, if there has been one.
    outline: Vec<Symbol>,
}

impl Document {
    /// `None` if neither the editor's name for the language nor the extension is a dialect's.
    pub fn new(uri: String, language: &str, text: &str, version: Option<i64>) -> Option<Self> {
        let resource = Resource::of(&uri);
        let name = resource
            .as_ref()
            .map_or_else(|| uri.clone().into(), Resource::name);
        let named = DIALECTS.named(language).ok();
        Some(Document {
            dialect: named.or_else(|| DIALECTS.for_path(&name))?,
            identity: uri::path_of(&uri).map(|path| program::identity(&path)),
            path: uri::path_of(&uri),
            uri,
            resource,
            text: Text::new(text),
            version,
            program: OnceCell::new(),
            is_checked: false,
            fixes: Vec::new(),
            outline: Vec::new(),
        })
    }

    /// Each change's range is in the text that the one before it left.
    pub fn edit(&mut self, changes: Vec<Change>, version: Option<i64>) {
        for change in changes {
            self.text.apply(change);
        }
        self.version = version;
        self.doubt();
    }

    pub fn doubt(&mut self) {
        (self.program, self.is_checked) = (OnceCell::new(), false);
    }

    pub fn needs_check(&self) -> bool {
        !self.is_checked
    }

    pub fn depends_on(&self, file: &PathBuf, text: Option<&str>) -> bool {
        let is_other = self.identity.as_ref() != Some(file);
        is_other
            && self
                .program
                .get()
                .is_some_and(|own| own.depends_on(file, text))
    }

    pub fn text(&self) -> String {
        self.text.whole()
    }

    pub fn root(&self) -> Root {
        Root {
            dialect: self.dialect,
            path: self.path.clone(),
            text: self.text(),
        }
    }

    pub fn program(&self, unsaved: impl FnOnce() -> Unsaved) -> &Program {
        (self.program).get_or_init(|| Program::load(self.root(), &unsaved()))
    }

    /// The diagnostics to publish.
    pub fn check(&mut self, client: &Client, unsaved: &Unsaved) -> Value {
        let (program, places) = (self.program(|| unsaved.clone()), self.places());
        let describer = Describer {
            uri: &self.uri,
            places: &places,
            sources: &program.sources,
            included_at: &program.included_at,
            client,
        };
        let mut found: Vec<Value> = program
            .errors
            .iter()
            .map(|own| describer.describe(own))
            .collect();
        let mut fixes = Vec::new();
        for Warning {
            diagnostic, fix, ..
        } in program
            .unit
            .iter()
            .flat_map(|unit| unit.analyse().warnings())
        {
            let described = describer.describe(&diagnostic);
            fixes.extend(
                fix.filter(|fix| places.covers(fix.span))
                    .map(|fix| (fix, described.clone())),
            );
            found.push(described);
        }
        let unit = program
            .unit
            .as_ref()
            .filter(|unit| !unit.is_repaired() || self.outline.is_empty());
        if let Some(outline) = unit.map(|unit| outline::of(&unit.program, &places, client)) {
            self.outline = outline;
        }
        (self.fixes, self.is_checked) = (fixes, true);
        json!({ "uri": self.uri, "version": self.version, "diagnostics": found })
    }

    /// The quick fixes that touch a range, as of the last check.
    pub fn fixes(&self, range: Range) -> Value {
        let places = self.places();
        let asked = places.cursor(range.start).to(places.cursor(range.end));
        let touches = |span: Span| span.start <= asked.end && asked.start <= span.end;
        let actions =
            self.fixes
                .iter()
                .filter(|(fix, _)| touches(fix.span))
                .map(|(fix, diagnostic)| {
                    let edit =
                        json!({ "range": places.range(fix.span), "newText": fix.replacement });
                    json!({
                        "title": format!("Change to '{}'", fix.replacement),
                        "kind": "quickfix",
                        "diagnostics": [diagnostic],
                            "edit": { "changes": { &self.uri: [edit] } },
                    })
                });
        actions.collect()
    }

    /// As of the last check.
    pub fn symbols(&self, client: &Client) -> Value {
        match client.nests_symbols {
            true => json!(self.outline),
            false => outline::flat(&self.outline, None, &self.uri).into(),
        }
    }

    pub fn tokens(&self, client: &Client, unsaved: impl FnOnce() -> Unsaved) -> Value {
        let (places, unit) = (self.places(), self.program(unsaved).unit.as_ref());
        let highlights = match unit {
            Some(unit) => unit.highlight(places.source.id),
            None => self.dialect.syntax().highlight(&places.source),
        };
        json!({ "data": tokens::encode(&highlights, &places, client) })
    }

    pub fn places(&self) -> Places {
        Places::new(&self.text(), self.dialect.syntax())
    }
}
