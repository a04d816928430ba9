//! The open documents, and the notifications and requests about them.

use std::collections::BTreeMap;
use std::io;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Document;
use super::text::Change;
use super::tokens;
use super::transport::{self, Call, Error, ErrorCode};
use super::uri::Resource;

pub const DOCUMENT_SYMBOL: &str = "textDocument/documentSymbol";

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
                "semanticTokensProvider": { "legend": tokens::legend(&self.client), "full": true },
            },
        })
    }

    pub fn answer(&self, call: Call) -> Result<Value, Error> {
        let result = match &*call.method {
            DOCUMENT_SYMBOL => Document::symbols,
            "textDocument/semanticTokens/full" => Document::tokens,
            other => {
                let why = format!("quintet does not offer {other}");
                return Err(ErrorCode::MethodNotFound.because(why));
            }
        };
        let Identified { uri, .. } = about(call.parameters)?.text_document;
        let document = self.documents.get(&self.key_for(uri));
        Ok(document.map_or(Value::Null, |document| result(document, &self.client)))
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
                self.documents
                    .extend(document.map(|new| (new.uri.clone(), new)));
            }
            "textDocument/didChange" => {
                let changed = about::<Identified>(parameters)?;
                let key = self.key_for(changed.text_document.uri);
                if let Some(document) = self.documents.get_mut(&key) {
                    document.edit(changed.content_changes, changed.text_document.version);
                }
            }
            // Any of the others may include the file that was saved.
            "textDocument/didSave" => self.documents.values_mut().for_each(Document::doubt),
            "textDocument/didClose" => {
                let Identified { uri, .. } = about(parameters)?.text_document;
                return Ok(self.documents.remove(&self.key_for(uri)));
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
        let documents = self.documents.values_mut();
        documents
            .filter_map(|document| document.check(&self.client))
            .try_for_each(publish)
    }
}

fn publish(diagnostics: Value) -> io::Result<()> {
    transport::notify("textDocument/publishDiagnostics", diagnostics)
}
