//! A text that is open in the editor, and what its front end says of it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use percent_encoding::percent_decode_str;
use quintet_driver::{Input, Setup};
use quintet_frontend::{Class, Dialect};
use quintet_ir::{Diagnostic, Severity, Source, Sources, Span};
use serde_json::{Value, json};

use super::outline::{self, Symbol};
use super::places::{Places, with_plain_line_ends};
use super::tokens;
use crate::DIALECTS;
use crate::host::{HostOptions, SystemHost};

/// An include may name a pipe or a dead network drive, and must not hang the editor.
const READING_TIME: Duration = Duration::from_secs(2);

pub struct Document {
    uri: String,
    path: Option<PathBuf>,
    dialect: &'static dyn Dialect,
    text: String,
    version: Option<i64>,
    is_checked: bool,
    /// From the last text that could be lowered.
    pub outline: Vec<Symbol>,
}

impl Document {
    /// `None` if neither the editor's name for the language nor the extension is a dialect's.
    pub fn new(uri: &str, language: &str) -> Option<Self> {
        let named = DIALECTS.named(language).ok();
        Some(Document {
            uri: uri.to_owned(),
            path: path_of(uri),
            dialect: named.or_else(|| DIALECTS.for_path(Path::new(uri)))?,
            text: String::new(),
            version: None,
            is_checked: false,
            outline: Vec::new(),
        })
    }

    pub fn edit(&mut self, text: String, version: Option<i64>) {
        (self.text, self.version) = (text, version);
        self.doubt();
    }

    pub fn doubt(&mut self) {
        self.is_checked = false;
    }

    /// The diagnostics to publish, unless those that were last published still hold.
    pub fn check(&mut self) -> Option<Value> {
        if std::mem::replace(&mut self.is_checked, true) {
            return None;
        }
        let folder = self.path.as_deref().and_then(Path::parent);
        let options = HostOptions {
            working_folder: folder.map(Path::to_owned).unwrap_or_default(),
            timeout: Some(READING_TIME),
            ..HostOptions::default()
        };
        let text = with_plain_line_ends(&self.text);
        let input = Input {
            path: self.path.as_deref(),
            ..Input::text("this file", &text)
        };
        let prepared =
            Setup::new(self.dialect).prepare(input, &mut SystemHost::captured("", options));
        let places = self.places();
        if let Ok(program) = &prepared.program {
            self.outline = outline::of(program, &places);
        }
        let found = prepared
            .warnings
            .iter()
            .chain(prepared.program.as_ref().err());
        let found: Vec<Value> = found
            .map(|found| self.describe(found, &prepared.sources, &places))
            .collect();
        Some(json!({ "uri": self.uri, "version": self.version, "diagnostics": found }))
    }

    pub fn tokens(&self) -> Vec<u32> {
        let places = self.places();
        tokens::encode(&self.dialect.syntax().highlight(&places.source), &places)
    }

    fn places(&self) -> Places {
        Places::new(&self.text, self.dialect.syntax())
    }

    fn describe(&self, diagnostic: &Diagnostic, sources: &Sources, places: &Places) -> Value {
        let (mut message, mut span) = (diagnostic.message.clone(), diagnostic.span);
        if let Some(elsewhere) = span.filter(|&span| !places.covers(span)) {
            let file = &sources[elsewhere.source];
            message = format!(
                "in {}, line {}: {message}",
                file.name,
                file.line_of(elsewhere.start)
            );
            span = self.mention(file, &places.source);
        }
        message.extend(
            diagnostic
                .hints
                .iter()
                .map(|hint| format!("\nhint: {hint}")),
        );
        let notes = diagnostic
            .notes
            .iter()
            .filter(|note| places.covers(note.span));
        let related: Vec<Value> = notes
            .map(|note| json!({ "location": { "uri": self.uri, "range": places.range(note.span) }, "message": note.text }))
            .collect();
        json!({
            "range": places.range(span.unwrap_or_default()),
            "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
            "code": diagnostic.kind,
            "source": "quintet",
            "message": message,
            "relatedInformation": related,
        })
    }

    /// The string that names an included file, if this text includes it directly.
    fn mention(&self, file: &Source, own: &Source) -> Option<Span> {
        let stem = Path::new(&file.name).file_stem()?;
        let mut tokens = self.dialect.syntax().highlight(own).into_iter();
        let names_it = |span: Span| {
            let written = self
                .dialect
                .syntax()
                .lexicon()
                .unquote(&own.text[span.range()]);
            Path::new(&written).file_stem() == Some(stem)
        };
        tokens
            .find(|token| token.class == Class::String && names_it(token.span))
            .map(|token| token.span)
    }
}

/// The path of a file on this machine.
fn path_of(uri: &str) -> Option<PathBuf> {
    let encoded = uri
        .strip_prefix("file://")
        .filter(|path| path.starts_with('/'))?;
    let path = percent_decode_str(encoded).decode_utf8().ok()?;
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    Some(PathBuf::from(&path[usize::from(has_drive)..]))
}
