//! Go to definition, references and rename. `‸` marks the cursor.

use std::path::Path;

use serde_json::{Value, json};

use super::Editor;

/// Each location as `LINE:COLUMN`, counted from 1, after its file's name if it has one.
fn places(locations: &Value) -> String {
    let place = |own: &Value| {
        let file = own["uri"]
            .as_str()
            .unwrap()
            .rsplit_once('/')
            .map_or("", |(_, name)| name);
        let number = |part: &str| own["range"]["start"][part].as_u64().unwrap() + 1;
        format!("{file} {}:{}", number("line"), number("character"))
            .trim()
            .to_owned()
    };
    Vec::from_iter(locations.as_array().unwrap().iter().map(place)).join(", ")
}

const TYPES: &str = "define type A\n  define method constructor() stop\n  define method go() stop\nstop\ndefine type B extends A\n  define method constructor() stop\n  define method go() stop\nstop\n";

#[test]
fn a_name_leads_to_its_own_definition_and_references() {
    let mut editor = Editor::start();
    let with_types = |rest: &str| format!("{TYPES}{rest}");
    for (language, marked, definition, references) in [
        (
            "nial",
            "x = 1\ndefine function f(x) return x stop\nx += ‸x",
            "1:1",
            "1:1, 3:1, 3:6",
        ),
        (
            "nial",
            "x = 1\ndefine function f(x) return ‸x stop",
            "2:19",
            "2:19, 2:29",
        ),
        (
            "nial",
            "i = 1\ndefine function f()\n  i = 2\n  return i‸\nstop",
            "3:3",
            "3:3, 4:10",
        ),
        (
            "nial",
            &with_types("call create B().g‸o()"),
            "7:17",
            "3:17, 7:17, 9:17",
        ),
        (
            "nial",
            &with_types("f = |x| call x.‸go()|"),
            "3:17, 7:17",
            "3:17, 7:17, 9:16",
        ),
        (
            "nial",
            &with_types("a = create ‸A()"),
            "1:13",
            "1:13, 5:23, 9:12",
        ),
        (
            "nial",
            "total = 1\ndisplay (tot‸al + \ndisplay total",
            "1:1",
            "1:1, 2:10, 3:9",
        ),
        (
            "dixty",
            "f = ‸f(1);\nfun f(n) { return f(n); }",
            "2:5",
            "1:5, 2:5, 2:19",
        ),
        (
            "nibla",
            "fun f\n  print ‸n\nendfun\nfun g(n)\n  call f\nendfun\nfun h(n) print n endfun\ncall g(1)",
            "4:7",
            "2:9, 4:7",
        ),
        ("dopo", "(1, f)@ ()@f { f } (()‸f)p", "1:12", "1:12, 1:23"),
        (
            "vanilla",
            "nothing chief():\n    int n = 1\n    lambda f = [n](): ‸n end\nend",
            "2:9",
            "2:9, 3:17, 3:23",
        ),
        (
            "vanilla",
            "nothing chief():\n    printn(\"‸n\")\nend",
            "",
            "",
        ),
    ] {
        assert_eq!(
            places(&editor.at_mark(language, marked, "definition", json!({}))),
            definition,
            "{marked}"
        );
        assert_eq!(
            places(&editor.at(marked, "references", json!({}))),
            references,
            "{marked}"
        );
    }
    editor.quit();
}

#[test]
fn a_rename_that_would_change_the_program_is_refused() {
    let mut editor = Editor::start();
    let mut rename = |language: &str, marked: &str, name: &str| {
        let answer = editor.at_mark(language, marked, "rename", json!({ "newName": name }));
        match answer["changes"]["untitled:1"].as_array() {
            Some(edits) => format!("{} edits", edits.len()),
            None => answer["message"].as_str().unwrap().to_owned(),
        }
    };
    let text = "‸a = 1\nb = 2\ndefine function f(c) return a + c stop";
    assert_eq!(rename("nial", text, "first"), "2 edits");
    for clash in ["b", "c", "f", "IOManager"] {
        assert!(
            rename("nial", text, clash).contains("the program would change"),
            "{clash}"
        );
    }
    for wrong in ["while", "two words", "", "1st", "a#"] {
        assert!(
            rename("nial", text, wrong).contains("cannot be a name"),
            "{wrong}"
        );
    }
    assert!(rename("nial", text, "LIMIT").contains("constant"));
    assert!(
        rename(
            "nial",
            &TYPES.replacen("constructor", "‸constructor", 1),
            "make"
        )
        .contains("in Nial itself")
    );
    assert!(rename("dopo", "([1])‸len", "size").contains("in Dopo itself"));
    assert!(rename("vanilla", "nothing ‸chief():\nend", "main").contains("in Vanilla itself"));
    assert_eq!(
        rename("dixty", "‸n = 1;\nprint(n + ;\nprint(n);", "count"),
        "3 edits"
    );
    assert!(
        rename("dixty", "‸aa = 1;\nfun f(b aa) {\n  print(aa);\n}", "z")
            .contains("first mend line 2")
    );
    assert!(rename("nial", "‸big = 1\ndisplay (", "Big").contains("would change"));
    assert!(rename("nial", "display ‸absent", "z").contains("no definition"));
    editor.quit();
}

fn uri(folder: &Path, name: &str) -> String {
    url::Url::from_file_path(folder.join(name)).unwrap().into()
}

#[test]
fn names_are_followed_through_use_in_both_directions() {
    let (mut editor, folder) = (Editor::start(), tempfile::tempdir().unwrap());
    let (library, report) = (
        "define function ‸twice(n) return n * 2 stop",
        "define function report() display call ‸twice(3) stop",
    );
    let main = "use \"library.nial\"\nuse \"report.nial\"\ndisplay call ‸twice(1)";
    let unrelated = "define function twice() stop # not library.nial";
    for (name, text) in [
        ("library.nial", library),
        ("report.nial", report),
        ("main.nial", main),
        ("other.nial", unrelated),
    ] {
        std::fs::write(folder.path().join(name), text.replace('‸', "")).unwrap();
    }
    for (name, marked) in [
        ("main.nial", main),
        ("library.nial", library),
        ("report.nial", report),
    ] {
        editor.open(&uri(folder.path(), name), "", &marked.replace('‸', ""));
        assert_eq!(
            places(&editor.at(marked, "definition", json!({}))),
            "library.nial 1:17",
            "{name}"
        );
        let everywhere = "library.nial 1:17, main.nial 3:14, report.nial 1:39";
        assert_eq!(
            places(&editor.at(marked, "references", json!({}))),
            everywhere,
            "{name}"
        );
        let renamed = editor.at(marked, "rename", json!({ "newName": "double" }));
        assert_eq!(
            renamed["changes"].as_object().map(|files| files.len()),
            Some(3),
            "{renamed}"
        );
        let clash = editor.at(marked, "rename", json!({ "newName": "report" }));
        assert_eq!(clash["code"], -32803, "{name}");
        editor.diagnostics_after(
            "textDocument/didClose",
            json!({ "textDocument": { "uri": editor.uri } }),
        );
    }
    editor.quit();
}

#[test]
fn an_included_file_is_read_as_the_editor_has_it() {
    let (mut editor, folder) = (Editor::start(), tempfile::tempdir().unwrap());
    let (part, main) = (
        uri(folder.path(), "part.dopo"),
        uri(folder.path(), "main.dopo"),
    );
    std::fs::write(folder.path().join("part.dopo"), "(1, old)@").unwrap();
    editor.open(&part, "", "\n(1, new)@");
    let marked = "include \"part.dopo\"\n(‸new)p";
    assert_eq!(editor.open(&main, "", &marked.replace('‸', "")), json!([]));
    assert_eq!(
        places(&editor.at(marked, "definition", json!({}))),
        "part.dopo 2:5"
    );
    assert_eq!(
        places(&editor.at("include \"pa‸", "definition", json!({}))),
        "part.dopo 1:1"
    );

    let change =
        json!({ "textDocument": { "uri": part }, "contentChanges": [{ "text": "(1, other)@" }] });
    assert_eq!(
        editor.diagnostics_after("textDocument/didChange", change)[0]["code"],
        "NameError"
    );
    assert_eq!(editor.receive()["params"]["uri"], part);
    editor.quit();
}

#[test]
fn an_included_file_is_read_anew_and_repaired_for_a_rename() {
    for (library, text, main) in [
        (
            "lib.nial",
            "total = 1\nx =",
            "use \"lib.nial\"\ndisplay ‸total",
        ),
        (
            "lib.dopo",
            "(1, total)@\n(1, x",
            "include \"lib.dopo\"\n(‸total)p",
        ),
    ] {
        let (mut editor, folder) = (Editor::start(), tempfile::tempdir().unwrap());
        let write = |text: &str| std::fs::write(folder.path().join(library), text).unwrap();
        write(text);
        let found = editor.open(
            &uri(folder.path(), &library.replace("lib", "main")),
            "",
            &main.replace('‸', ""),
        );
        assert_eq!(found.as_array().unwrap().len(), 1, "{found}");
        write(&format!("\n\n{text}"));
        let renamed = editor.at(main, "rename", json!({ "newName": "sum" }));
        let edits = &renamed["changes"][uri(folder.path(), library)];
        assert_eq!(edits[0]["range"]["start"]["line"], 2, "{renamed}");
        editor.quit();
    }
}
