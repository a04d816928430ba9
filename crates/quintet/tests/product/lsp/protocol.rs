//! The server's life cycle, and what it does with messages that break the protocol.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::binary::{finish, quintet};

const INITIALIZE: &str = r#"{"id":0,"method":"initialize","params":{"capabilities":{}}}"#;
const SHUTDOWN: &str = r#"{"id":"end","method":"shutdown"}"#;
const EXIT: &str = r#"{"method":"exit"}"#;

fn framed(body: impl AsRef<[u8]>) -> Vec<u8> {
    let body = body.as_ref();
    [
        format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(),
        body,
    ]
    .concat()
}

/// The exit status, and all that the server sent.
fn talk(input: &[Vec<u8>]) -> (Option<i32>, Vec<Value>) {
    let mut command = quintet(&["lsp", "--stdio"]);
    let mut server = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    server
        .stdin
        .take()
        .unwrap()
        .write_all(&input.concat())
        .unwrap();
    let ended = server.wait_with_output().unwrap();
    let output = String::from_utf8(ended.stdout).unwrap();
    let bodies = output
        .split("Content-Length: ")
        .filter_map(|part| part.split_once("\r\n\r\n"));
    let messages = bodies.map(|(_, body)| serde_json::from_str(body).unwrap());
    (ended.status.code(), messages.collect())
}

/// What the server sends for `input`, in a conversation that must go on to a good end.
fn replies_to(input: Vec<u8>) -> Vec<Value> {
    let (status, mut messages) = talk(&[framed(INITIALIZE), input, framed(SHUTDOWN), framed(EXIT)]);
    assert_eq!(status, Some(0), "{messages:?}");
    messages.pop();
    messages.split_off(1)
}

fn codes(responses: &[Value]) -> Value {
    responses
        .iter()
        .map(|response| json!([response["id"], response["error"]["code"]]))
        .collect()
}

#[test]
fn a_bad_message_gets_its_error_and_the_server_goes_on() {
    let (unreadable, invalid) = (json!([[null, -32700]]), json!([[null, -32600]]));
    for (input, expected) in [
        (framed("{"), &unreadable),
        (framed(b"\xff"), &unreadable),
        (framed(r#""\u12"#), &unreadable),
        (framed("[".repeat(10_000)), &unreadable),
        (b"Content-Length: many\r\n\r\n{}".into(), &unreadable),
        (b"Content-Length: 1\r\n\r\n{}".into(), &unreadable),
        (b"hello\r\n\r\n".into(), &unreadable),
        (b"content-length:2\nContent-Type: x\n\n[]".into(), &invalid),
        (framed(r#"{"id":[],"method":"shutdown"}"#), &invalid),
        (framed(r#"{"id":1,"method":2}"#), &json!([[1, -32600]])),
        (framed(INITIALIZE), &json!([[0, -32600]])),
        (
            framed(r#"{"id":1,"method":"$/new"}"#),
            &json!([[1, -32601]]),
        ),
        (framed(r#"{"method":"$/new"}"#), &json!([])),
        (framed(r#"{"method":"$/cancelRequest"}"#), &json!([])),
        (framed(r#"{"id":1,"result":null}"#), &json!([])),
    ] {
        let shown = String::from_utf8_lossy(&input).into_owned();
        assert_eq!(&codes(&replies_to(input)), expected, "{shown}");
    }
    let logged = replies_to(framed(r#"{"method":"textDocument/didOpen","params":{}}"#));
    assert_eq!(logged[0]["method"], "window/logMessage");
}

#[test]
fn a_bad_character_in_a_text_moves_no_position() {
    let start =
        br#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"a.dopo","text":"\""#;
    for (characters, units) in [
        (&br"\ud83d"[..], 1),
        (br"\uDE00\ud83d", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\ud83d", 6),
        (b"\xe5", 1),
    ] {
        let replies = replies_to(framed([start, characters, br#"\";"}}}"#].concat()));
        let range = &replies[0]["params"]["diagnostics"][0]["range"];
        assert_eq!(range["start"]["character"], units + 2, "{replies:?}");
    }
}

#[test]
fn requests_are_refused_before_the_start_and_after_the_end() {
    let open =
        r#"{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"a.dopo","text":""}}}"#;
    let (status, replies) =
        talk(&[open, SHUTDOWN, INITIALIZE, SHUTDOWN, open, SHUTDOWN, EXIT].map(framed));
    let expected = json!([["end", -32002], [0, null], ["end", null], ["end", -32600]]);
    assert_eq!((status, codes(&replies)), (Some(0), expected));
}

#[test]
fn an_end_without_shutdown_is_a_failure() {
    assert_eq!(talk(&[INITIALIZE, EXIT].map(framed)).0, Some(1));
    assert_eq!(talk(&[INITIALIZE].map(framed)).0, Some(1));
    assert_eq!(talk(&[INITIALIZE, SHUTDOWN].map(framed)).0, Some(0));
    for input in ["", "hello\n", "Content-Length: 99999999999\r\n\r\n"] {
        let run = finish(&mut quintet(&["lsp"]), input);
        assert_eq!(run.status, Some(1));
        assert!(run.errors.starts_with("error[ProtocolError]"), "{run:?}");
    }
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_editors_process() {
    let mut editor = quintet(&["dialects"])
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    editor.wait().unwrap();
    let flag = format!("--clientProcessId={}", editor.id());
    let servers = [(&*flag, None), ("--stdio", Some(editor.id()))].map(|(flag, process)| {
        let mut server = quintet(&["lsp", flag])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .spawn()
            .unwrap();
        let start = json!({ "id": 0, "method": "initialize", "params": { "processId": process } });
        // The input stays open, so that its end cannot be what stops the server.
        let mut input = server.stdin.take().unwrap();
        input.write_all(&framed(start.to_string())).unwrap();
        (server, input)
    });
    for (mut server, _input) in servers {
        assert_eq!(server.wait().unwrap().code(), Some(1));
    }
}
