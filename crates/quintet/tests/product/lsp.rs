//! `quintet lsp`, spoken to as an editor would.

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::binary::{finish, quintet};

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    token_types: Value,
    uri: String,
}

impl Editor {
    fn start() -> Self {
        let mut server = quintet(&["lsp"])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let answers = BufReader::new(server.stdout.take().unwrap());
        let mut editor = Editor {
            server,
            answers,
            token_types: Value::Null,
            uri: String::new(),
        };
        let answer = editor.ask("initialize", json!({ "capabilities": {} }));
        editor.token_types =
            answer["result"]["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"]
                .clone();
        editor.tell("initialized", json!({}));
        editor
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn receive(&mut self) -> Value {
        json!(Message::read(&mut self.answers).unwrap().unwrap())
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        self.send(Notification::new(method.into(), parameters).into());
    }

    fn ask(&mut self, method: &str, parameters: Value) -> Value {
        self.send(Request::new(1.into(), method.into(), parameters).into());
        self.receive()
    }

    fn diagnostics_after(&mut self, method: &str, parameters: Value) -> Value {
        self.tell(method, parameters);
        let published = self.receive();
        assert_eq!(published["params"]["uri"], self.uri);
        published["params"]["diagnostics"].clone()
    }

    fn open(&mut self, uri: &str, language: &str, text: &str) -> Value {
        self.uri = uri.to_owned();
        let document = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
        self.diagnostics_after("textDocument/didOpen", json!({ "textDocument": document }))
    }

    fn retype(&mut self, text: &str) -> Value {
        let change = json!({ "textDocument": { "uri": self.uri, "version": 2 }, "contentChanges": [{ "text": text }] });
        self.diagnostics_after("textDocument/didChange", change)
    }

    fn about(&mut self, method: &str) -> Value {
        self.ask(method, json!({ "textDocument": { "uri": self.uri } }))["result"].clone()
    }

    fn outline(&mut self) -> String {
        fn listed(symbols: &Value) -> String {
            let each = symbols.as_array().unwrap().iter().map(|symbol| {
                format!(
                    "{}[{}]",
                    symbol["name"].as_str().unwrap(),
                    listed(&symbol["children"])
                )
            });
            each.collect::<Vec<_>>().join(" ")
        }
        listed(&self.about("textDocument/documentSymbol"))
    }

    /// Each token as `TYPE TEXT`, cut from `text` by the positions that the server gave.
    fn tokens(&mut self, text: &str) -> Vec<String> {
        let data = self.about("textDocument/semanticTokens/full")["data"].clone();
        let numbers: Vec<usize> = serde_json::from_value(data).unwrap();
        let lines: Vec<Vec<u16>> = text
            .lines()
            .map(|line| line.encode_utf16().collect())
            .collect();
        let (mut line, mut column) = (0, 0);
        let each = numbers
            .as_chunks()
            .0
            .iter()
            .map(|&[down, right, length, kind, _]| {
                (line, column) = (line + down, if down == 0 { column + right } else { right });
                let cut = String::from_utf16(&lines[line][column..column + length]).unwrap();
                format!("{} {cut}", self.token_types[kind].as_str().unwrap())
            });
        each.collect()
    }

    fn quit(mut self) {
        assert_eq!(self.ask("shutdown", Value::Null).get("error"), None);
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

fn start_of(diagnostics: &Value) -> Value {
    let start = &diagnostics[0]["range"]["start"];
    json!([start["line"], start["character"]])
}

#[test]
fn diagnostics_follow_the_typing_and_nothing_runs() {
    let mut editor = Editor::start();
    let found = editor.open("file:///a.dopo", "", "(1)p\n1 + 2");
    assert_eq!(start_of(&found), json!([1, 2]));
    assert_eq!(found[0]["code"], "SyntaxError");
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .contains("hint: the operands come first")
    );
    assert_eq!(editor.retype("T ¤ { ((1,0)/)p }"), json!([]));
    assert_eq!(editor.retype("\0")[0]["code"], "FileError");
    let closed = json!({ "textDocument": { "uri": editor.uri } });
    assert_eq!(
        editor.diagnostics_after("textDocument/didClose", closed),
        json!([])
    );
    editor.quit();
}

#[test]
fn positions_count_the_editors_own_units() {
    let mut editor = Editor::start();
    editor.open("untitled:1", "dopo", "");
    for (text, line, character) in [
        ("å ¤ { ; }", 0, 6),
        ("\"😀😀\" ;", 0, 7),
        ("\u{feff}x ;", 0, 3),
        ("\u{feff}x\r\n\r\ny ;\r\n", 2, 2),
        ("x\ry\n\r ;", 3, 1),
        ("a\u{30a}r \"a\u{30a}\" ;", 0, 9),
    ] {
        assert_eq!(
            start_of(&editor.retype(text)),
            json!([line, character]),
            "{text:?}"
        );
    }
    editor.quit();
}

#[test]
fn tokens_cover_their_text_whether_or_not_it_parses() {
    let (mut editor, text) = (
        Editor::start(),
        "\u{feff}# 😀\r\nmore # a\u{30a}r ¤ { (\"😀\", 1.5)öka }",
    );
    editor.open("file:///a.dopo", "", text);
    let expected = [
        "comment # 😀",
        "comment more #",
        "variable a\u{30a}r",
        "keyword ¤",
        "string \"😀\"",
        "number 1.5",
        "function öka",
    ];
    assert_eq!(editor.tokens(text), expected);
    editor.retype("(nil, \"a");
    assert_eq!(editor.tokens("(nil, \"a"), ["keyword nil", "string \"a"]);
    editor.quit();
}

#[test]
fn the_outline_lasts_while_the_text_does_not_parse() {
    let mut editor = Editor::start();
    editor.open(
        "file:///a.dopo",
        "",
        "(a)@yttre { T ? { ()@inre { } } }\n(c)@len { } include \"stdlib\"",
    );
    assert_eq!(editor.outline(), "yttre[inre[]] len[]");
    editor.retype("(a)@yttre {");
    assert_eq!(editor.outline(), "yttre[inre[]] len[]");
    editor.retype("()@ny { }");
    assert_eq!(editor.outline(), "ny[]");
    editor.quit();
}

#[test]
fn a_fault_in_an_included_file_shows_at_the_include() {
    let folder = tempfile::tempdir().unwrap();
    let part = folder.path().join("år 1/part.dopo");
    std::fs::create_dir(part.parent().unwrap()).unwrap();
    std::fs::write(&part, "\n(1,").unwrap();
    let uri = format!("file://{}/%C3%A5r%201/main.dopo", folder.path().display());
    let mut editor = Editor::start();
    let found = editor.open(&uri, "", "(1)p\ninclude \"part.dopo\"");
    assert_eq!(start_of(&found), json!([1, 8]));
    assert!(
        found[0]["message"]
            .as_str()
            .unwrap()
            .starts_with("in part.dopo, line 2:")
    );
    std::fs::write(&part, "()@theirs { }").unwrap();
    let saved = json!({ "textDocument": { "uri": "file:///elsewhere.dopo" } });
    assert_eq!(
        editor.diagnostics_after("textDocument/didSave", saved),
        json!([])
    );
    assert_eq!(editor.outline(), "");
    editor.quit();
}

#[test]
fn a_wrong_request_gets_an_answer() {
    let mut editor = Editor::start();
    assert_eq!(
        editor.ask("textDocument/hover", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        editor.ask("textDocument/documentSymbol", json!({}))["error"]["code"],
        -32602
    );
    assert_eq!(editor.about("textDocument/documentSymbol"), Value::Null);
    editor.quit();
    for input in ["", "hello\n"] {
        let run = finish(&mut quintet(&["lsp"]), input);
        assert_eq!(run.status, Some(1));
        assert!(run.errors.starts_with("error[ProtocolError]"), "{run:?}");
    }
}

#[test]
fn every_dialect_has_an_outline_and_diagnostics() {
    let mut editor = Editor::start();
    for (extension, text, outline) in [
        (
            "nial",
            "define type T\n  n = 0\n  define method m()\n    n += 1\n  stop\nstop\n",
            "T[n[] m[]]",
        ),
        ("dx", "fun f(n) { return n; }\n", "f[]"),
        ("nibla", "fun f print 1 endfun\n", "f[]"),
        ("v", "nothing chief():\n  printn(1)\nend\n", "chief[]"),
    ] {
        assert_eq!(
            editor.open(&format!("file:///a.{extension}"), "", text),
            json!([])
        );
        assert_eq!(editor.outline(), outline);
        assert_eq!(
            start_of(&editor.retype(&format!("{text})"))),
            json!([text.lines().count(), 0])
        );
    }
    editor.quit();
}
