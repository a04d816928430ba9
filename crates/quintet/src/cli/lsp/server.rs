//! The open documents, and the notifications and requests about them.

use std::collections::BTreeMap;
use std::io;
use std::path::PathBuf;

use quintet_check::Analysis;
use quintet_ir::Span;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::assistance;
use super::client::Client;
use super::document::Document;
use super::navigation::Search;
use super::places::{Position, Range};
use super::text::Change;
use super::tokens;
use super::transport::{self, Call, Error, ErrorCode};
use super::uri::Resource;
use crate::host::Unsaved;

pub const DOCUMENT_SYMBOL: &str = "textDocument/documentSymbol";
pub const CODE_ACTION: &str = "textDocument/codeAction";

pub struct Server {
    pub client: Client,
    /// By the URI with which each was opened.
    documents: BTreeMap<String, Document>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct About<T> {
    text_document: T,
    #[serde(default)]
    content_changes: Vec<Change>,
    position: Option<Position>,
    range: Option<Range>,
    new_name: Option<String>,
    #[serde(default)]
    context: Value,
}

#[derive(Deserialize)]
struct Identified {
    uri: String,
    version: Option<i64>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Opened {
    uri: String,
    version: Option<i64>,
    #[serde(default)]
    language_id: String,
    text: String,
}

fn about<T: DeserializeOwned>(parameters: Value) -> Result<About<T>, Error> {
    serde_json::from_value(parameters).map_err(|error| ErrorCode::InvalidParams.because(error))
}

impl Server {
    pub fn new(client: Client) -> Self {
        Server {
            client,
            documents: BTreeMap::new(),
        }
    }

    /// The answer to `initialize`.
    pub fn introduction(&self) -> Value {
        const WHOLE_TEXT: u8 = 1;
        json!({
            "serverInfo": { "name": "quintet", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                // The one encoding that every editor must support, whichever others it offers.
                "positionEncoding": "utf-16",
                "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
                "documentSymbolProvider": true,
                "completionProvider": { "triggerCharacters": [".", "@"] },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": { "prepareProvider": true },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "semanticTokensProvider": { "legend": tokens::legend(&self.client), "full": true },
            },
        })
    }

    pub fn answer(&self, Call { method, parameters }: Call) -> Result<Value, Error> {
        let respond: Responder = match &*method {
            DOCUMENT_SYMBOL => |asked| Ok(asked.document.symbols(&asked.server.client)),
            "textDocument/semanticTokens/full" => |asked| {
                Ok(asked
                    .document
                    .tokens(&asked.server.client, || asked.server.unsaved()))
            },
            CODE_ACTION => |asked| Ok(asked.document.fixes(required(asked.about.range, "range")?)),
            "textDocument/completion" => |asked| {
                const BY_CHARACTER: u8 = 2;
                let is_triggered = asked.about.context["triggerKind"] == BY_CHARACTER;
                asked.analysed(|analysis, cursor| {
                    assistance::completions(analysis, cursor, is_triggered)
                })
            },
            "textDocument/hover" => |asked| {
                let (places, client) = (asked.document.places(), &asked.server.client);
                asked.analysed(|analysis, cursor| {
                    assistance::hover(analysis, cursor, &places, client)
                })
            },
            "textDocument/definition" => |asked| Ok(asked.search()?.definition()),
            "textDocument/references" => |asked| {
                Ok(asked
                    .search()?
                    .references(asked.about.context["includeDeclaration"] != false))
            },
            "textDocument/prepareRename" => |asked| asked.search()?.prepare_rename(),
            "textDocument/rename" => |asked| {
                asked
                    .search()?
                    .rename(required(asked.about.new_name.as_deref(), "newName")?)
            },
            other => {
                let why = format!("quintet does not offer {other}");
                return Err(ErrorCode::MethodNotFound.because(why));
            }
        };
        let about = about::<Identified>(parameters)?;
        let document = self
            .documents
            .get(&self.key_for(about.text_document.uri.clone()));
        document.map_or(Ok(Value::Null), |document| {
            respond(Asked {
                server: self,
                document,
                about,
            })
        })
    }

    /// The texts of the open files.
    pub fn unsaved(&self) -> Unsaved {
        let documents = self.documents.values();
        Unsaved::new(
            documents
                .filter_map(|own| Some((own.identity.clone()?, own.text())))
                .collect(),
        )
    }

    pub fn document_of(&self, file: &PathBuf) -> Option<&Document> {
        (self.documents.values()).find(|own| own.identity.as_ref() == Some(file))
    }

    /// The documents that include this one must be checked again if its text has changed for them.
    fn doubt_includers(&mut self, file: Option<PathBuf>) {
        let Some(file) = file else {
            return;
        };
        let text = self.document_of(&file).map(Document::text);
        let documents = self.documents.values_mut();
        (documents.filter(|own| own.depends_on(&file, text.as_deref()))).for_each(Document::doubt);
    }

    /// A notification has no answer, so what is wrong with one goes to the editor's log.
    pub fn notice(&mut self, Call { method, parameters }: Call) -> io::Result<()> {
        const ERROR: u8 = 1;
        match self.update(&method, parameters) {
            Ok(None) => Ok(()),
            Ok(Some(closed)) => publish(json!({ "uri": closed.uri, "diagnostics": [] })),
            Err(error) => {
                let message = format!("{method}: {}", error.message);
                transport::notify(
                    "window/logMessage",
                    json!({ "type": ERROR, "message": message }),
                )
            }
        }
    }

    /// Gives the document that was closed, if one was.
    fn update(&mut self, method: &str, parameters: Value) -> Result<Option<Document>, Error> {
        match method {
            "textDocument/didOpen" => {
                let opened: Opened = about(parameters)?.text_document;
                let document = Document::new(
                    opened.uri,
                    &opened.language_id,
                    &opened.text,
                    opened.version,
                );
                let file = document.as_ref().and_then(|new| new.identity.clone());
                self.documents
                    .extend(document.map(|new| (new.uri.clone(), new)));
                self.doubt_includers(file);
            }
            "textDocument/didChange" => {
                let changed = about::<Identified>(parameters)?;
                let key = self.key_for(changed.text_document.uri);
                if let Some(document) = self.documents.get_mut(&key) {
                    document.edit(changed.content_changes, changed.text_document.version);
                    let file = document.identity.clone();
                    self.doubt_includers(file);
                }
            }
            // Any of the others may include the file that was saved.
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.documents.values_mut().for_each(Document::doubt)
            }
            "textDocument/didClose" => {
                let Identified { uri, .. } = about(parameters)?.text_document;
                let closed = self.documents.remove(&self.key_for(uri));
                self.doubt_includers(closed.as_ref().and_then(|own| own.identity.clone()));
                return Ok(closed);
            }
            _ => {}
        }
        Ok(None)
    }

    /// The URI as it is, or else the spelling with which its file was opened.
    fn key_for(&self, uri: String) -> String {
        if self.documents.contains_key(&uri) {
            return uri;
        }
        let file = Resource::of(&uri).filter(Resource::is_file);
        let mut documents = self.documents.values();
        let same = documents.find(|document| file.is_some() && document.resource == file);
        same.map_or(uri, |document| document.uri.clone())
    }

    /// Checks the documents that have changed, and publishes their diagnostics.
    pub fn check(&mut self) -> io::Result<()> {
        if !self.documents.values().any(Document::needs_check) {
            return Ok(());
        }
        let unsaved = self.unsaved();
        let documents = self.documents.values_mut().filter(|own| own.needs_check());
        documents
            .map(|own| own.check(&self.client, &unsaved))
            .try_for_each(publish)
    }
}

type Responder = fn(Asked) -> Result<Value, Error>;

/// A request about an open document.
struct Asked<'s> {
    server: &'s Server,
    document: &'s Document,
    about: About<Identified>,
}

impl Asked<'_> {
    fn cursor(&self) -> Result<Span, Error> {
        let position = required(self.about.position, "position")?;
        Ok(self.document.places().cursor(position))
    }

    fn search(&self) -> Result<Search<'_>, Error> {
        Ok(Search::new(self.server, self.document, self.cursor()?))
    }

    fn analysed(&self, answer: impl FnOnce(&Analysis, Span) -> Value) -> Result<Value, Error> {
        let (cursor, program) = (
            self.cursor()?,
            self.document.program(|| self.server.unsaved()),
        );
        Ok((program.unit.as_ref()).map_or(Value::Null, |unit| answer(&unit.analyse(), cursor)))
    }
}

fn required<T>(parameter: Option<T>, name: &str) -> Result<T, Error> {
    parameter.ok_or_else(|| ErrorCode::InvalidParams.because(format!("missing field `{name}`")))
}

fn publish(diagnostics: Value) -> io::Result<()> {
    transport::notify("textDocument/publishDiagnostics", diagnostics)
}
