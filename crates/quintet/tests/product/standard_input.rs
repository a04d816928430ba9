//! Standard input is decoded as a program is.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::scratch::Scratch;

const ECHO_TWICE: &str = "let user assign a\ndisplay a\nlet user assign b\ndisplay b";

fn printed(words: &str, input: &[u8]) -> String {
    let folder = Scratch::new().with("a.nial", ECHO_TWICE).with("in", input);
    let input = File::open(folder.path().join("in")).unwrap();
    let run = folder.command(words).stdin(input).output().unwrap();
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn a_redirected_file_may_be_in_utf_16_or_an_older_encoding() {
    for (words, input) in [
        ("run a.nial", &b"\xff\xfe\xe5\0\r\0\n\0B\x01"[..]),
        ("run a.nial", b"\xfe\xff\0\xe5\0\n\x01B\0\n"),
        ("run a.nial", b"\xe5\r\n\xc5\x82"),
        ("run a.nial --encoding windows-1250", b"\xc3\xa5\n\xb3"),
    ] {
        assert_eq!(printed(words, input), "=> å\n=> ł\n", "{input:?}");
    }
}

#[test]
fn the_older_encoding_is_the_dialects_own() {
    assert_eq!(printed("repl dixty", b"print(\"\xb3\");\n"), "ł\n");
    assert_eq!(printed("repl nial", b"display \"\xb3\"\n"), "³\n");
}

#[test]
fn a_line_of_utf_16_is_answered_before_the_next_is_sent() {
    let folder = Scratch::new().with("a.nial", ECHO_TWICE);
    let mut command = folder.command("run a.nial --timeout 60");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut output = BufReader::new(child.stdout.take().unwrap()).lines();
    for (sent, answer) in [(&b"\xff\xfea\0\n\0"[..], "=> a"), (b"b\0\n\0", "=> b")] {
        input.write_all(sent).unwrap();
        assert_eq!(output.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}
