//! JSON-RPC messages, each behind a `Content-Length` header.
//!
//! Whatever cannot be read becomes a [`Message::Invalid`], and reading goes on after it.

use std::io::{self, BufRead, Read, Write};

use serde::Serialize;
use serde_json::{Value, json};

/// Room for the largest source, even if every character of it is escaped.
const MAX_MESSAGE_BYTES: u64 = 8 * quintet_frontend::MAX_SOURCE_BYTES as u64;

pub enum Message {
    Request {
        id: Value,
        call: Call,
    },
    Notification(Call),
    /// The server asks nothing, so it expects none.
    Response,
    /// The id is null if it could not be read.
    Invalid {
        id: Value,
        error: Error,
    },
}

pub struct Call {
    pub method: String,
    pub parameters: Value,
}

#[derive(Clone, Copy)]
pub enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    RequestFailed = -32803,
}

#[derive(Serialize)]
pub struct Error {
    code: i32,
    pub message: String,
}

impl ErrorCode {
    pub fn because(self, message: impl ToString) -> Error {
        Error {
            code: self as i32,
            message: message.to_string(),
        }
    }
}

pub fn respond(id: &Value, answer: Result<Value, Error>) -> io::Result<()> {
    write(&match answer {
        Ok(result) => json!({ "jsonrpc": "2.0", "id": id, "result": result }),
        Err(error) => json!({ "jsonrpc": "2.0", "id": id, "error": error }),
    })
}

pub fn notify(method: &str, parameters: Value) -> io::Result<()> {
    write(&json!({ "jsonrpc": "2.0", "method": method, "params": parameters }))
}

fn write(message: &Value) -> io::Result<()> {
    let (body, mut output) = (message.to_string(), io::stdout().lock());
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}

/// `None` is the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Message> {
    let unreadable = |why: String| Message::Invalid {
        id: Value::Null,
        error: ErrorCode::ParseError.because(why),
    };
    let Some(length) = read_headers(input)? else {
        return Some(unreadable("the message has no valid Content-Length".into()));
    };
    let mut content = input.take(length);
    if length > MAX_MESSAGE_BYTES {
        io::copy(&mut content, &mut io::sink()).ok()?;
        return Some(unreadable(format!(
            "a message may have at most {MAX_MESSAGE_BYTES} bytes"
        )));
    }
    let mut bytes = Vec::new();
    content.read_to_end(&mut bytes).ok()?;
    // Refusing an edit for one bad character would leave us with a text that the editor has not.
    let text = without_lone_surrogates(&String::from_utf8_lossy(&bytes));
    Some(serde_json::from_str(&text).map_or_else(|error| unreadable(error.to_string()), classify))
}

/// Reads to the empty line after the headers, and gives the length if they state one.
fn read_headers(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut has_started) = (None, false);
    loop {
        let mut line = Vec::new();
        let mut bounded = input.take(MAX_MESSAGE_BYTES);
        bounded
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(line.trim_ascii()).to_ascii_lowercase();
        if line.is_empty() && has_started {
            return Some(length);
        }
        has_started |= !line.is_empty();
        // After a wrong length, the rest of that message stands before this header on its line.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn classify(mut message: Value) -> Message {
    let is_response = message.get("result").or(message.get("error")).is_some();
    let mut field = |name| message.get_mut(name).map(Value::take);
    let (id, method, parameters) = (field("id"), field("method"), field("params"));
    let is_id = |id: &Value| id.is_number() || id.is_string();
    let call = |method| Call {
        method,
        parameters: parameters.unwrap_or_default(),
    };
    match (id, method) {
        (None, Some(Value::String(method))) => Message::Notification(call(method)),
        (Some(id), Some(Value::String(method))) if is_id(&id) => Message::Request {
            id,
            call: call(method),
        },
        (_, None) if is_response => Message::Response,
        (id, _) => Message::Invalid {
            id: id.filter(is_id).unwrap_or_default(),
            error: ErrorCode::InvalidRequest.because(
                "a request is an object with a method, and a number or a string as its id",
            ),
        },
    }
}

/// An editor's text may hold half of a surrogate pair, such as `\ud83d`, which no Rust string can.
/// It becomes U+FFFD, which is one UTF-16 unit too, so that no position moves.
fn without_lone_surrogates(json: &str) -> String {
    const ESCAPE: usize = r"\u0000".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find('\\') {
        mended += &rest[..at];
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (2 * ESCAPE, None),
            (Some(0xd800..=0xdfff), _) => (ESCAPE, Some(r"\ufffd")),
            _ => (rest.ceil_char_boundary(2), None),
        };
        mended += replacement.unwrap_or(&rest[..length]);
        rest = &rest[length..];
    }
    mended + rest
}
