//! Warnings with their fixes, completion and hover. `‸` marks the cursor.

use serde_json::{Value, json};

use super::Editor;

#[test]
fn a_misspelling_has_a_quick_fix_even_while_the_text_does_not_parse() {
    let mut editor = Editor::start();
    for (rest, codes) in [
        ("", &["VariableNotDefined"][..]),
        (
            "broken = (1 +\ndisplay broken",
            &["UnexpectedTokenError", "VariableNotDefined"],
        ),
    ] {
        let found = editor.open(
            "untitled:1",
            "nial",
            &format!("total = 1\ndisplay [\"😀\", total, totl]\n{rest}"),
        );
        let found = found.as_array().unwrap();
        assert_eq!(Vec::from_iter(found.iter().map(|own| &own["code"])), codes);
        let mut fixes = |line: u32| {
            let at = json!({ "line": line, "character": 23 });
            let asked = json!({ "textDocument": { "uri": "untitled:1" }, "range": { "start": at, "end": at } });
            editor.ask("textDocument/codeAction", asked)["result"].clone()
        };
        assert_eq!(fixes(0), json!([]));
        let range = json!({ "start": { "line": 1, "character": 22 }, "end": { "line": 1, "character": 26 } });
        let edits = json!([{ "range": range, "newText": "total" }]);
        assert_eq!(fixes(1)[0]["edit"]["changes"]["untitled:1"], edits);
    }
    editor.quit();
}

#[test]
fn a_half_typed_line_gets_only_its_syntax_error() {
    let mut editor = Editor::start();
    for (language, text) in [
        ("nial", "display \"he"),
        ("nial", "define t"),
        ("nial", "xs = 1\nfor every x"),
        ("nial", "guess = call\ndisplay call guess.match(\"a\")"),
        ("nibla", "fun f(a, b"),
        ("vanilla", "nothing chief():\n    list<\nend"),
    ] {
        let found = editor.open("untitled:1", language, text);
        assert_eq!(
            (&found[0]["severity"], &found[1]),
            (&json!(1), &Value::Null),
            "{text}"
        );
    }
    editor.quit();
}

const DOG: &str = "define type Dog\n  name = \"\"\n  define method constructor() stop\n  define method bark(times) stop\nstop\nrex = create Dog()\n";

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    let mut editor = Editor::start();
    let (method, attribute) = (format!("{DOG}call rex.‸"), format!("{DOG}display rex@‸"));
    let in_method = DOG.replace("(times) stop", "(times)\n    ‸\n  stop");
    // The words that must be offered, and those that must not.
    for (language, marked, wanted, unwanted) in [
        (
            "nial",
            "a = 1\nif a then\n  b = 2\nstop\ndisplay ‸\nc = 3",
            "a while IOManager",
            "b c append",
        ),
        (
            "nial",
            "g = 1\ndefine function f(p)\n  q = 1\n  display (‸\nstop\nh = 2",
            "g h p q f",
            "append",
        ),
        (
            "nial",
            "xs = [1]\ncall xs.‸",
            "append copy",
            "upper xs while",
        ),
        (
            "nial",
            "xs = [1]\ndisplay call xs.ap‸\ndisplay 1",
            "append",
            "upper",
        ),
        ("nial", "call IOManager.‸", "output", "append"),
        ("nial", &method, "bark", "name append constructor"),
        ("nial", &attribute, "name", "bark"),
        ("nial", &in_method, "name bark self times", "append"),
        ("nial", "display \"a ‸\"", "", "display"),
        ("nial", "# a ‸", "", "display"),
        (
            "dixty",
            "x = later(‸\nfun later(n) { m = n; }",
            "later print while",
            "n m",
        ),
        ("dixty", "d = {(1, 2)};\nd.‸", "add_item", "append"),
        (
            "dixty",
            "fun f(xs) {\n  xs.‸\n}",
            "append add_item ToString",
            "xs",
        ),
        ("dixty", "p = (1, 2);\nprint(p.‸", "Key Value", "append"),
        (
            "nial",
            "total = 1\ndisplay \"open\ndisplay to‸",
            "total",
            "+=",
        ),
        (
            "vanilla",
            "nothing chief():\n    for int i, i < 5, i += 1:\n        int n = 2\n        printn(‸n)\n    endfor\nend",
            "i n",
            "",
        ),
        ("nibla", "fun f(p)\n  print ‸", "p f loop", ""),
        (
            "dopo",
            "(1, år)@ (n)@twice { (n, 2)* }\n((å‸",
            "år twice len ¤",
            "n",
        ),
        (
            "vanilla",
            "int f(string s):\n    s.‸\nend",
            "split length",
            "add_to_back",
        ),
        (
            "vanilla",
            "int f(int a):\n    return a\nend\nnothing chief():\n    int b = 1\n    printn(‸\nend",
            "b f printn",
            "a",
        ),
    ] {
        let items = editor.at_mark(language, marked, "completion", json!({}));
        let offers = |word: &str| {
            items
                .as_array()
                .unwrap()
                .iter()
                .any(|item| item["label"] == word)
        };
        let missing = Vec::from_iter(wanted.split_whitespace().filter(|word| !offers(word)));
        let extra = Vec::from_iter(unwanted.split_whitespace().filter(|word| offers(word)));
        assert!(
            missing.is_empty() && extra.is_empty(),
            "{marked}\nlacks {missing:?}, has {extra:?}"
        );
    }
    let by_itself = json!({ "context": { "triggerKind": 2, "triggerCharacter": "@" } });
    assert_eq!(
        editor.at_mark("dopo", "(1, x)@‸", "completion", by_itself),
        json!([])
    );
    editor.quit();
}

fn hover(editor: &mut Editor, language: &str, marked: &str) -> String {
    let shown = editor.at_mark(language, marked, "hover", json!({}));
    shown["contents"]["value"]
        .as_str()
        .unwrap_or("nothing")
        .to_owned()
}

#[test]
fn hover_explains_names_built_ins_and_operators() {
    let mut editor = Editor::start();
    let (method, attribute) = (
        format!("{DOG}call rex.b‸ark(1)"),
        format!("{DOG}display rex@‸name"),
    );
    let pages = [
        ("nial", "define function add(a, b)\n  $ Adds two numbers. $\n  return a + b\nstop\ncall ad‸d(1, 2)"),
        ("nial", &method),
        ("nial", &attribute),
        ("nial", "call [1].‸length()"),
        ("nial", "call IOManager‸.output(1)"),
        ("nial", "for e‸very x in [1] stop"),
        ("nial", "display -7 ‸/ 2"),
        ("nial", "x = 1\nx ‸+= 1"),
        ("nial", "display \"a\" ‸< \"b\""),
        ("nial", "display [1]‸[1]"),
        ("nial", "display 1‸2"),
        ("dixty", "x = 1; # Not this.\n# Doubles it.\n# Really.\nfun twice(n) { return n * 2; }\nprint(tw‸ice(2)"),
        ("dixty", "pr‸int(1);"),
        ("dixty", "print(True ‸And False);"),
        ("nibla", "print 7 ‸/ 2"),
        ("nibla", "print 7 ‸% "),
        ("dopo", "# Adds. #\n(a, b)@add { (a, b)+ }\n(1, 2)a‸dd"),
        ("dopo", "([1])le‸n"),
        ("dopo", "(0, x)@ (1, x)‸+@"),
        ("dopo", "(7, 2)‸/"),
        ("vanilla", "int f(map<string, list<int>> m):\n    return ‸m.length()\nend"),
        ("vanilla", "nothing chief():\n    for auto word in \"a b\".split(\" \"):\n        printn(wo‸rd)\n    endfor\nend"),
        ("vanilla", "float half(int n, int by = 2):\n    return 0.5\nend\nnothing chief():\n    printn(‸half(\nend"),
        ("vanilla", "nothing chief():\n    printn(-7 ‸/ 2)\nend"),
    ]
    .map(|(language, marked)| format!("━━━ {language}\n{marked}\n───\n{}\n", hover(&mut editor, language, marked)));
    insta::assert_snapshot!("hover", pages.join("\n"), "text, then hover");
    editor.quit();
}

#[test]
fn a_comment_stays_text_in_a_hover() {
    let mut editor = Editor::with(json!({ "hover": { "contentFormat": ["markdown"] } }));
    let shown = hover(&mut editor, "dixty", "# ![x](y) <b>\nfun ‸f() { }");
    assert_eq!(shown, "```\nfun f()\n```\n\n\\!\\[x\\](y) \\<b\\>");
    let shown = hover(&mut editor, "dixty", "‸x = \"```\";");
    assert!(shown.starts_with("````\nx = \"```\";\n````\n"), "{shown}");
    editor.quit();
}

#[test]
fn no_place_in_a_half_typed_program_upsets_a_query() {
    let mut editor = Editor::start();
    for (language, text) in [
        (
            "nial",
            "define type Å\n  x = 1\n  define method f(a) call self.\nuse \"é\ndisplay d@",
        ),
        ("dixty", "fun f(a { for k in d { k.Key. \"å"),
        ("nibla", "fun f(a, loop(i = 1 upto"),
        ("dopo", "(å, b)@f* { [0]å ¤+ x { (x)"),
        (
            "vanilla",
            "int f(list<int> a):\n    lambda g = [a](int x): a.",
        ),
        ("vanilla", ""),
    ] {
        editor.open("untitled:1", language, text);
        for at in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            let marked = format!("{}‸", &text[..at]);
            for method in ["completion", "hover", "definition", "references", "rename"] {
                let answer = editor.at(&marked, method, json!({ "newName": "z" }));
                assert!(
                    matches!(&answer["code"], Value::Null) || answer["code"] == -32803,
                    "{answer}"
                );
            }
        }
    }
    editor.quit();
}
