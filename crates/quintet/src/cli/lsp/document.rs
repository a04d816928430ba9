//! A text that is open in the editor, and what its front end says of it.

use std::path::{Path, PathBuf};

use quintet_frontend::{Context, Dialect, Settings};
use quintet_ir::Sources;
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics::Describer;
use super::outline::{self, Symbol};
use super::places::Places;
use super::text::{Change, Text};
use super::tokens;
use super::uri::{self, Resource};
use crate::DIALECTS;
use crate::cli::with_plain_line_ends;
use crate::host::{HostOptions, SystemHost};

pub struct Document {
    /// As the editor spelt it when it opened the text. Answers use this spelling.
    pub uri: String,
    pub resource: Option<Resource>,
    path: Option<PathBuf>,
    dialect: &'static dyn Dialect,
    text: Text,
    version: Option<i64>,
    is_checked: bool,
    /// From the last text that could be lowered.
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
            path: uri::path_of(&uri),
            uri,
            resource,
            text: Text::new(text),
            version,
            is_checked: false,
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
        self.is_checked = false;
    }

    /// The diagnostics to publish, unless those that were last published still hold.
    pub fn check(&mut self, client: &Client) -> Option<Value> {
        if std::mem::replace(&mut self.is_checked, true) {
            return None;
        }
        let folder = self.path.as_deref().and_then(Path::parent);
        let options = HostOptions {
            working_folder: folder.map(Path::to_owned).unwrap_or_default(),
            ..HostOptions::default()
        };
        let settings = Settings {
            checking: true,
            ..Settings::default()
        };
        let (mut sources, mut host) = (Sources::default(), SystemHost::captured("", options));
        let mut context = Context::new(&settings, &mut sources, &mut host);
        let text = with_plain_line_ends(&self.text.whole());
        let program = context
            .add_file(
                self.dialect.syntax(),
                "this file",
                self.path.clone(),
                text.as_bytes(),
            )
            .and_then(|source| self.dialect.lower(&source, &mut context));

        let places = self.places();
        if let Ok(program) = &program {
            self.outline = outline::of(program, &places, client);
        }
        let describer = Describer {
            uri: &self.uri,
            places: &places,
            sources: context.sources,
            included_at: &context.included_at,
            client,
        };
        let found = context.warnings.iter().chain(program.as_ref().err());
        let found: Vec<Value> = found.map(|found| describer.describe(found)).collect();
        Some(json!({ "uri": self.uri, "version": self.version, "diagnostics": found }))
    }

    /// As of the last check.
    pub fn symbols(&self, client: &Client) -> Value {
        match client.nests_symbols {
            true => json!(self.outline),
            false => outline::flat(&self.outline, None, &self.uri).into(),
        }
    }

    pub fn tokens(&self, client: &Client) -> Value {
        let places = self.places();
        let highlights = self.dialect.syntax().highlight(&places.source);
        json!({ "data": tokens::encode(&highlights, &places, client) })
    }

    fn places(&self) -> Places {
        Places::new(&self.text.whole(), self.dialect.syntax())
    }
}
