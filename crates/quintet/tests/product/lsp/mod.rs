//! `quintet lsp`, spoken to as an editor would.

mod assistance;
mod navigation;
mod protocol;

use std::io::BufReader;
use std::process::{Child, ChildStdout, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::binary::quintet;

struct Editor {
    server: Child,
    answers: BufReader<ChildStdout>,
    token_types: Value,
    uri: String,
}

impl Editor {
    fn start() -> Self {
        Editor::with(json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } }))
    }

    /// `abilities` are its capabilities for text documents.
    fn with(abilities: Value) -> Self {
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
        let answer = editor.ask(
            "initialize",
            json!({ "capabilities": { "textDocument": abilities } }),
        );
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

    /// Opens an untitled text, and asks about the place that `‸` marks in it.
    fn at_mark(&mut self, language: &str, marked: &str, method: &str, more: Value) -> Value {
        self.open("untitled:1", language, &marked.replace('‸', ""));
        self.at(marked, method, more)
    }

    /// `more` has the request's other parameters.
    fn at(&mut self, marked: &str, method: &str, mut more: Value) -> Value {
        let (before, _) = marked.split_once('‸').unwrap();
        let last_line = before.rsplit('\n').next().unwrap();
        more["textDocument"] = json!({ "uri": self.uri });
        more["position"] = json!({ "line": before.matches('\n').count(), "character": last_line.encode_utf16().count() });
        let answer = self.ask(&format!("textDocument/{method}"), more);
        answer.get("error").unwrap_or(&answer["result"]).clone()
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
        editor.ask("textDocument/formatting", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(
        editor.ask("textDocument/documentSymbol", json!({}))["error"]["code"],
        -32602
    );
    assert_eq!(editor.about("textDocument/documentSymbol"), Value::Null);
    editor.quit();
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

#[test]
fn a_fault_behind_two_uses_shows_at_the_first() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.nial"), "use \"b.nial\"").unwrap();
    std::fs::write(folder.path().join("b.nial"), "\nx = )").unwrap();
    let uri = format!("file://{}/main.nial", folder.path().display());
    let mut editor = Editor::start();
    let found = editor.open(&uri, "", "x = 1\nuse \"a\" + \".nial\"\nuse \"none.nial\"");
    assert_eq!(start_of(&found), json!([1, 0]));
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.contains("b.nial, line 2: expected"), "{message}");
    assert_eq!(found[1]["code"], "FileError");
    assert_eq!(found[1]["severity"], 2);
    editor.quit();
}

#[cfg(unix)]
#[test]
fn every_spelling_of_a_file_finds_its_includes() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("å b")).unwrap();
    std::fs::write(folder.path().join("å b/part.nial"), "x = 1").unwrap();
    let (mut editor, folder) = (Editor::start(), folder.path().display());
    for uri in [
        format!("file:{folder}/å b/a.nial"),
        format!("FILE://{folder}/%c3%a5%20b/a%2Enial"),
        format!("file://localhost{folder}/%C3%A5%20b/a.nial?x=1#top"),
    ] {
        assert_eq!(
            editor.open(&uri, "", "use \"part.nial\""),
            json!([]),
            "{uri}"
        );
    }
    editor.quit();
}

#[test]
fn a_document_is_found_under_another_spelling() {
    let mut editor = Editor::start();
    for (opened, asked, is_same) in [
        ("file:///c%3A/a.dopo", "file:///C:/a.dopo", true),
        (
            "file://SERVER/share/%61.dopo",
            "file://server/share/a.dopo",
            true,
        ),
        ("file:/b.dopo", "file://localhost/b.dopo#top", true),
        ("file:///c.dopo", "file://server/c.dopo", false),
        ("git:/d.dopo?old", "git:/d.dopo?new", false),
        ("no uri.dopo", "no uri.dopo", true),
    ] {
        editor.open(opened, "", "()@f { }");
        editor.uri = asked.to_owned();
        let symbols = editor.about("textDocument/documentSymbol");
        assert_eq!(symbols.is_array(), is_same, "{asked}");
    }
    editor.quit();
}

#[test]
fn edits_with_ranges_apply_in_order() {
    let mut editor = Editor::start();
    editor.open(
        "untitled:1",
        "dopo",
        "\"😀\" ()@a { }\r\n()@b { }\r()@c { }",
    );
    let changes = [
        ([0, 8], [0, 9], "first"),
        // This makes one CRLF of a CR and an LF, so it adds no line.
        ([2, 0], [2, 0], "\n"),
        ([1, 0], [2, 0], ""),
        ([1, 99], [1, 99], "\n()@d {"),
        ([9, 0], [9, 0], "}"),
    ]
    .map(|(start, end, text)| {
        let at = |[line, character]: [u32; 2]| json!({ "line": line, "character": character });
        json!({ "range": { "start": at(start), "end": at(end) }, "text": text })
    });
    let change = json!({ "textDocument": { "uri": editor.uri }, "contentChanges": changes });
    let found = editor.diagnostics_after("textDocument/didChange", change);
    assert_eq!(
        (&found[0]["code"], &found[1]),
        (&json!("UnusedValue"), &Value::Null)
    );
    assert_eq!(editor.outline(), "first[] c[] d[]");
    editor.quit();
}

const UTILITY: &str = "define utility Tools\ndefine method m()\nreturn 1\nstop\nstop\n";

#[test]
fn an_editor_that_declares_nothing_gets_the_oldest_forms() {
    let mut editor = Editor::with(json!({}));
    editor.open("untitled:1", "nial", UTILITY);
    let symbols = editor.about("textDocument/documentSymbol");
    assert_eq!(symbols[0]["kind"], 5);
    assert_eq!(symbols[1]["containerName"], "Tools");
    assert_eq!(symbols[1]["location"]["uri"], "untitled:1");
    let found = editor.retype("if x then\ny = 1");
    assert_eq!(found[0].get("relatedInformation"), None);
    let message = found[0]["message"].as_str().unwrap();
    assert!(message.contains("\nnote: in this file, line "), "{message}");
    editor.quit();
}

#[test]
fn an_editor_gets_what_it_declares() {
    let mut editor = Editor::with(json!({
        "documentSymbol": { "symbolKind": { "valueSet": [5, 6, 19] } },
        "publishDiagnostics": { "relatedInformation": true },
        "semanticTokens": { "tokenTypes": ["number", "macro", "keyword"] },
    }));
    editor.open("untitled:1", "nial", UTILITY);
    assert_eq!(editor.about("textDocument/documentSymbol")[0]["kind"], 19);
    let text = "if x then\ny = 1";
    let found = editor.retype(text);
    assert_eq!(
        found[0]["relatedInformation"][0]["location"]["uri"],
        "untitled:1"
    );
    assert_eq!(
        editor.tokens(text),
        ["keyword if", "keyword then", "number 1"]
    );
    editor.quit();
}
