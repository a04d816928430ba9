//! `quintet lsp`: a language server for all the dialects, on standard input and output.
//!
//! It only analyses a text, so nothing that is being edited ever runs.
//! This module follows the protocol's life cycle, and `server` handles the documents.

mod assistance;
mod client;
mod diagnostics;
mod document;
mod inbox;
mod navigation;
mod outline;
mod places;
mod program;
mod related;
mod server;
mod text;
mod tokens;
mod transport;
mod uri;

use std::io;
use std::process::ExitCode;
use std::sync::mpsc::RecvTimeoutError;
use std::time::Duration;

use clap::Args;
use quintet_ir::{Diagnostic, Sources};
use quintet_runtime::host::reason;
use serde_json::Value;

use super::console::ErrorFormat;
use client::Client;
use inbox::Inbox;
use server::Server;
use transport::{Call, ErrorCode, Message};

/// Texts are checked after this long without a message, so a burst of edits costs one check.
const QUIET_TIME: Duration = Duration::from_millis(10);

/// How often an idle server looks whether the editor's process is still there.
const WATCH_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Args)]
#[command(after_help = "Example, as the command in an editor's settings:\n  quintet lsp")]
pub struct Lsp {
    /// Some editors pass this; there is no other transport.
    #[arg(long, hide = true)]
    stdio: bool,
    /// The editor's process, with which the server ends.
    #[arg(long = "clientProcessId", value_name = "ID", hide = true)]
    client_process: Option<u32>,
}

enum Phase {
    Uninitialized,
    Serving(Server),
    ShutDown,
}

pub fn serve(arguments: &Lsp) -> ExitCode {
    let problem = match converse(arguments.client_process) {
        Ok(Phase::ShutDown) => return ExitCode::SUCCESS,
        // The protocol counts an end without `shutdown` as a failure.
        Ok(Phase::Serving(_)) => return ExitCode::FAILURE,
        Ok(Phase::Uninitialized) => "the editor never sent 'initialize'".to_owned(),
        Err(error) => format!("cannot talk to the editor: {}", reason(&error)),
    };
    let error = Diagnostic::error("ProtocolError", problem);
    ErrorFormat::Text.report(&error, &Sources::default());
    ExitCode::FAILURE
}

/// Gives the phase in which the conversation ended.
fn converse(editor: Option<u32>) -> io::Result<Phase> {
    let (mut inbox, mut phase) = (Inbox::on_standard_input()?, Phase::Uninitialized);
    while let Some(message) = next_message(&mut inbox, &mut phase, editor)? {
        match (message, &mut phase) {
            (Message::Notification(call), _) if call.method == "exit" => break,
            (Message::Notification(call), Phase::Serving(server)) => server.notice(call)?,
            (Message::Notification(_) | Message::Response, _) => {}
            (Message::Invalid { id, error }, _) => transport::respond(&id, Err(error))?,
            (Message::Request { id, call }, _) => answer(&id, call, &mut phase, &inbox)?,
        }
    }
    Ok(phase)
}

/// Checks the documents if no message is waiting. `None` means that the editor has gone.
fn next_message(
    inbox: &mut Inbox,
    phase: &mut Phase,
    mut editor: Option<u32>,
) -> io::Result<Option<Message>> {
    if let Ok(message) = inbox.next(QUIET_TIME) {
        return Ok(Some(message));
    }
    if let Phase::Serving(server) = phase {
        server.check()?;
        editor = editor.or(server.client.process);
    }
    loop {
        match inbox.next(WATCH_INTERVAL) {
            Err(RecvTimeoutError::Timeout) if !editor.is_some_and(client::has_ended) => {}
            other => return Ok(other.ok()),
        }
    }
}

fn answer(id: &Value, call: Call, phase: &mut Phase, inbox: &Inbox) -> io::Result<()> {
    use ErrorCode::{InvalidParams, InvalidRequest, RequestCancelled, ServerNotInitialized};
    let answer = match (&mut *phase, &*call.method) {
        (Phase::Uninitialized, "initialize")
            if !matches!(call.parameters, Value::Object(_) | Value::Null) =>
        {
            Err(InvalidParams.because("the parameters of 'initialize' must be an object"))
        }
        (Phase::Uninitialized, "initialize") => {
            let server = Server::new(Client::new(&call.parameters));
            let introduction = server.introduction();
            *phase = Phase::Serving(server);
            Ok(introduction)
        }
        (Phase::Uninitialized, _) => Err(ServerNotInitialized.because("send 'initialize' first")),
        (Phase::ShutDown, _) => Err(InvalidRequest.because("the server has shut down")),
        (Phase::Serving(_), "initialize") => {
            Err(InvalidRequest.because("the server is initialized already"))
        }
        (Phase::Serving(server), "shutdown") => {
            server.check()?;
            *phase = Phase::ShutDown;
            Ok(Value::Null)
        }
        (Phase::Serving(_), _) if inbox.is_cancelled(id) => {
            Err(RequestCancelled.because("the editor cancelled the request"))
        }
        (Phase::Serving(server), method) => {
            // The outline and the fixes come from the check. Otherwise a stale text needs none.
            if matches!(method, server::DOCUMENT_SYMBOL | server::CODE_ACTION)
                || !inbox.holds_edit()
            {
                server.check()?;
            }
            server.answer(call)
        }
    };
    transport::respond(id, answer)
}
