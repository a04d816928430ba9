//! `quintet lsp`: a language server for all the dialects, on standard input and output.
//!
//! It takes a text no further than lowering, so nothing that is being edited ever runs.

mod document;
mod outline;
mod places;
mod tokens;

use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;

use clap::Args;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use quintet_ir::{Diagnostic, Sources};
use serde::Deserialize;
use serde_json::{Value, json};

use super::console::ErrorFormat;
use document::Document;

/// Why the conversation broke off.
type Served<T> = Result<T, Box<dyn Error>>;

#[derive(Args)]
#[command(after_help = "Example, as the command in an editor's settings:\n  quintet lsp")]
pub struct Lsp {
    /// Some editors pass this; there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn serve() -> ExitCode {
    let (connection, threads) = Connection::stdio();
    let server = Server {
        connection,
        documents: BTreeMap::new(),
    };
    let served = server
        .converse()
        .and_then(|status| Ok(threads.join().map(|()| status)?));
    served.unwrap_or_else(|error| {
        let message = format!("the editor did not keep to the protocol: {error}");
        ErrorFormat::Text.report(
            &Diagnostic::error("ProtocolError", message),
            &Sources::default(),
        );
        ExitCode::FAILURE
    })
}

struct Server {
    connection: Connection,
    /// By URI.
    documents: BTreeMap<String, Document>,
}

/// What the server reads of any message about a document.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Parameters {
    text_document: Identified,
    #[serde(default)]
    content_changes: Vec<Change>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Identified {
    uri: String,
    version: Option<i64>,
    #[serde(default)]
    language_id: String,
    #[serde(default)]
    text: String,
}

#[derive(Deserialize)]
struct Change {
    text: String,
}

impl Server {
    fn converse(mut self) -> Served<ExitCode> {
        const WHOLE_TEXT: u8 = 1;
        let (id, _) = self.connection.initialize_start()?;
        let introduction = json!({
            "serverInfo": { "name": "quintet", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
                "documentSymbolProvider": true,
                "semanticTokensProvider": { "legend": tokens::legend(), "full": true },
            },
        });
        self.connection.initialize_finish(id, introduction)?;
        // The protocol counts an end without `shutdown` as a failure.
        let mut status = ExitCode::FAILURE;
        while let Ok(message) = self.connection.receiver.recv() {
            match message {
                Message::Notification(notification) if notification.method == "exit" => break,
                Message::Notification(notification) => self.notice(notification)?,
                Message::Request(request) => {
                    self.publish()?;
                    let response = match &*request.method {
                        _ if status == ExitCode::SUCCESS => refusal(
                            &request,
                            ErrorCode::InvalidRequest,
                            "the server has shut down",
                        ),
                        "shutdown" => {
                            status = ExitCode::SUCCESS;
                            Response::new_ok(request.id, Value::Null)
                        }
                        _ => self.answer(request),
                    };
                    self.connection.sender.send(response.into())?;
                }
                Message::Response(_) => {}
            }
            // A text that has already been typed over is not worth checking.
            if self.connection.receiver.is_empty() {
                self.publish()?;
            }
        }
        Ok(status)
    }

    fn notice(&mut self, notification: Notification) -> Served<()> {
        let Ok(mut parameters) = Parameters::deserialize(&notification.params) else {
            return Ok(());
        };
        let Identified {
            uri,
            version,
            language_id,
            text,
        } = parameters.text_document;
        match &*notification.method {
            "textDocument/didOpen" => {
                if let Some(mut document) = Document::new(&uri, &language_id) {
                    document.edit(text, version);
                    self.documents.insert(uri, document);
                }
            }
            "textDocument/didChange" => {
                if let Some((document, change)) = self
                    .documents
                    .get_mut(&uri)
                    .zip(parameters.content_changes.pop())
                {
                    document.edit(change.text, version);
                }
            }
            // Any of the others may include the file that was saved.
            "textDocument/didSave" => self.documents.values_mut().for_each(Document::doubt),
            "textDocument/didClose" if self.documents.remove(&uri).is_some() => {
                self.send_diagnostics(json!({ "uri": uri, "diagnostics": [] }))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn answer(&self, request: Request) -> Response {
        let result: fn(&Document) -> Value = match &*request.method {
            "textDocument/documentSymbol" => |document| json!(document.outline),
            "textDocument/semanticTokens/full" => |document| json!({ "data": document.tokens() }),
            _ => {
                return refusal(
                    &request,
                    ErrorCode::MethodNotFound,
                    "quintet does not offer this",
                );
            }
        };
        match Parameters::deserialize(&request.params) {
            Ok(parameters) => {
                let document = self.documents.get(&parameters.text_document.uri);
                Response::new_ok(request.id, document.map(result))
            }
            Err(error) => refusal(&request, ErrorCode::InvalidParams, &error.to_string()),
        }
    }

    fn publish(&mut self) -> Served<()> {
        let checked: Vec<Value> = self
            .documents
            .values_mut()
            .filter_map(Document::check)
            .collect();
        checked
            .into_iter()
            .try_for_each(|found| self.send_diagnostics(found))
    }

    fn send_diagnostics(&self, found: Value) -> Served<()> {
        let notification = Notification::new("textDocument/publishDiagnostics".into(), found);
        Ok(self.connection.sender.send(notification.into())?)
    }
}

fn refusal(request: &Request, code: ErrorCode, why: &str) -> Response {
    Response::new_err(
        request.id.clone(),
        code as i32,
        format!("{}: {why}", request.method),
    )
}
