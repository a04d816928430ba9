//! Files as students save them, and what is said of those that cannot be run.

use serde_json::json;

use crate::binary::{Finished, finish};
use crate::scratch::{EXTENSIONS, Scratch, each, program, reports, run};

/// Each prints `blå ö`, then meets an unknown name on its last line of statements.
/// A `·` is a blank between two tokens.
const PROGRAMS: [&str; 5] = [
    "\nx·=·\"blå ö\"\ndisplay·x\n·display·\"ö\"·+·missing\n",
    "\nx·=·\"blå ö\";\nprint(x);\n·print(\"ö\"·+·missing);\n",
    "\nx·=·\"blå ö\"\nprint·x\n·print·\"ö\"·+·missing\n",
    "\n(\"blå ö\",·x)@\n(x)p\n·((\"ö\",·missing)+)p\n",
    "\nnothing·chief():\nprintn(\"blå ö\")\n·printn(\"ö\"·+·missing)\nend\n",
];

fn utf16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

/// The clean file comes first.
fn savings(program: &str) -> Vec<(&'static str, Vec<u8>)> {
    let clean = program.replace('·', " ");
    let marked = format!("\u{feff}{clean}");
    let windows = marked.replace('\n', "\r\n");
    vec![
        ("clean", clean.clone().into()),
        ("BOM", marked.clone().into()),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 unmarked", utf16(&clean, u16::to_le_bytes)),
        ("CRLF", clean.replace('\n', "\r\n").into()),
        ("CR", clean.replace('\n', "\r").into()),
        ("no last newline", clean.trim_end().into()),
        ("tabs", program.replace('·', "\t").into()),
        ("no-break spaces", program.replace('·', "\u{a0}").into()),
        ("#!", format!("#!/usr/bin/env quintet{clean}").into()),
        ("BOM, #!", format!("\u{feff}#!/bin/quintet{clean}").into()),
    ]
}

fn assert_all_alike(program: &str, file: &str, run: impl Fn(Vec<u8>) -> Finished) {
    let mut runs = savings(program)
        .into_iter()
        .map(|(how, bytes)| (how, run(bytes)));
    let (_, clean) = runs.next().unwrap();
    let line = program.lines().nth(3).unwrap();
    let column = line[..line.find("missing").unwrap()].chars().count() + 1;
    let report = &reports(&clean)[0];
    assert!(clean.output.contains("blå ö"), "{clean:?}");
    assert_eq!(
        json!([report["file"], report["line"], report["column"]]),
        json!([file, 4, column])
    );
    for (how, run) in runs {
        assert_eq!(run.output, clean.output, "{file}, {how}");
        assert_eq!(run.errors, clean.errors, "{file}, {how}");
    }
}

#[test]
fn a_program_means_the_same_however_it_is_saved() {
    for (extension, text) in each(PROGRAMS) {
        let name = format!("main.{extension}");
        assert_all_alike(text, &name, |bytes| {
            let folder = Scratch::new().with(&name, bytes);
            folder.quintet(&format!("run {name} --error-format json"))
        });
    }
}

#[test]
fn so_does_an_included_file() {
    for (name, main, text) in [
        ("main.nial", "use \"part\"", PROGRAMS[0]),
        ("main.nial", "path = \"part\"\nuse path", PROGRAMS[0]),
        ("main.dopo", "include \"part\"", PROGRAMS[3]),
    ] {
        assert_all_alike(text, "part", |bytes| {
            let folder = Scratch::new().with(name, main).with("part", bytes);
            folder.quintet(&format!("run {name} --error-format json"))
        });
    }
}

#[test]
fn so_does_a_program_on_standard_input() {
    let folder = Scratch::new();
    let mut command = folder.command("run - --dialect nibla");
    let run = finish(&mut command, "\u{feff}x = 1\r\nprint x\r\n");
    assert_eq!(run.output, "1\n");
}

#[test]
fn input_may_have_a_mark_and_windows_line_ends() {
    for (extension, text) in [
        (
            "nial",
            "let user assign a\nlet user assign b\ndisplay a + b",
        ),
        ("nibla", "input a\ninput b\nprint a + b"),
        ("dopo", "((()g,()g)+)p"),
        ("v", "printn(input() + input())"),
    ] {
        let (_folder, mut command) = program(extension, text, "");
        let clean = finish(&mut command, "1\n2\n");
        assert_eq!(clean.status, Some(0), "{clean:?}");
        for input in ["\u{feff}1\n2\n", "1\r\n2\r\n", "1\n2"] {
            assert_eq!(
                finish(&mut command, input).output,
                clean.output,
                "{input:?}"
            );
        }
    }
}

#[test]
fn a_decomposed_name_is_the_composed_one() {
    // The other dialects' names are ASCII.
    for (extension, text) in [
        ("dx", "a\u{30a}a\u{308}o\u{308} = 1; print(åäö);"),
        ("dopo", "(1, a\u{30a}a\u{308}o\u{308})@ (åäö)p"),
    ] {
        assert_eq!(run(extension, text, "").output, "1\n");
    }
}

#[test]
fn other_bytes_are_read_in_a_named_code_page() {
    for (extension, text) in each(PROGRAMS) {
        let (name, text) = (format!("main.{extension}"), text.replace('·', " "));
        let bytes: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        let folder = Scratch::new().with(&name, bytes);
        let (guess, read) = match extension {
            "dx" => ("Windows-1250", "blĺ ö"),
            _ => ("Windows-1252", "blå ö"),
        };
        let guessed = folder.quintet(&format!("run {name}"));
        assert!(guessed.output.contains(read), "{guessed:?}");
        assert!(guessed.errors.starts_with("warning[Encoding]") && guessed.errors.contains(guess));
        let chosen = folder.quintet(&format!("run {name} --encoding windows-1251"));
        assert!(chosen.output.contains("blе ц") && !chosen.errors.contains("warning"));
    }
}

#[test]
fn an_extension_may_be_in_capitals_or_behind_txt() {
    for (extension, text) in each(PROGRAMS) {
        let upper = format!("PROG.{}", extension.to_uppercase());
        for name in [upper, format!("prog.{extension}.txt")] {
            let folder = Scratch::new().with(&name, text.replace('·', " "));
            assert!(folder.quintet(&name).output.contains("blå ö"), "{name}");
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_exits_with_2_and_names_the_cause() {
    let folder = Scratch::new()
        .with("notes.doc", "display 1")
        .with("folder.nial/file", "")
        .with("binary.dx", b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03")
        .with("paper.v", "%PDF-1.7")
        .with("torn.dopo", b"\xef\xbb\xbf(1)p\n\xff");
    for (name, cause) in [
        ("notes.doc", "its extension"),
        ("folder.nial", "it is a folder"),
        ("binary.dx", "a binary file"),
        ("paper.v", "a PDF document"),
        ("torn.dopo", "line 2"),
        ("absent.nibla", "no such file"),
    ] {
        for command in ["run", "check"] {
            let run = folder.quintet(&format!("{command} {name} --error-format json"));
            let message = reports(&run)[0]["message"].to_string();
            assert!(run.status == Some(2) && message.contains(cause), "{run:?}");
        }
    }
}

#[test]
fn pasted_characters_are_named() {
    for extension in EXTENSIONS {
        for (pasted, code, remedy) in [
            ('“', "U+201C", "\""),
            ('–', "U+2013", "-"),
            ('\u{200b}', "U+200B", "delete"),
        ] {
            let report = reports(&run(extension, &format!("x {pasted} 1"), "")).remove(0);
            let hint = report["hints"][0].as_str().unwrap();
            let is_named = report["message"].to_string().contains(code);
            assert!(is_named && hint.contains(remedy), "{report}");
        }
    }
}

#[test]
fn a_program_in_another_dialect_is_recognised() {
    let titles = ["Nial", "Dixty", "Nibla", "Dopo", "Vanilla"];
    for ((own, text), title) in each(PROGRAMS).zip(titles) {
        let text = text.replace('·', " ");
        for (extension, dialect) in each(titles).filter(|(other, _)| *other != own) {
            let name = format!("main.{extension}");
            let folder = Scratch::new().with(&name, &text);
            let mut eval = folder.command(&format!("eval {dialect}"));
            for run in [
                folder.quintet(&format!("run {name}")),
                folder.quintet(&format!("check {name}")),
                finish(eval.arg(&text), ""),
            ] {
                let hint = format!("parses as {title}");
                assert!(run.errors.contains(&hint), "{title} as {name}: {run:?}");
            }
        }
    }
    for text in ["dispaly \"hello\"", "display missing"] {
        assert!(!run("nial", text, "").errors.contains("parses as"));
    }
}

#[test]
fn check_warns_of_an_include_that_will_fail() {
    for (name, main, file, line) in [
        ("main.nial", "\nuse \"absent\"", "main.nial", 2),
        ("main.nial", "use \"faulty\"", "faulty", 3),
        ("main.dopo", "\ninclude \"absent\"", "main.dopo", 2),
        ("main.dopo", "include \"main.dopo\"", "main.dopo", 1),
    ] {
        let folder = Scratch::new().with(name, main).with("faulty", "\n\n)");
        for (command, status, severity) in [("check", 0, "warning"), ("run", 1, "error")] {
            let run = folder.quintet(&format!("{command} {name} --error-format json"));
            let told = reports(&run).into_iter();
            let told: Vec<_> = told
                .map(|report| json!([report["severity"], report["file"], report["line"]]))
                .collect();
            assert_eq!(told, [json!([severity, file, line])], "{main}");
            assert_eq!(run.status, Some(status));
        }
    }
}

#[test]
fn a_json_report_has_the_documented_keys() {
    let text = "fun f(n)\n  return totl\nendfun\ntotal = 1\nprint call f(1)";
    let report = reports(&run("nibla", text, "")).remove(0);
    let keys: Vec<_> = report.as_object().unwrap().keys().collect();
    let page = include_str!("../../../../docs/errors-and-limits.md");
    assert_eq!(keys.len(), 13);
    for key in keys {
        assert!(page.contains(&format!("`{key}`")), "{key}");
    }
    assert_eq!(report["kind"], "NameError");
    assert_eq!(report["hints"], json!(["did you mean 'total'?"]));
    assert_eq!(report["calls"][0]["function"], "f");
    assert_eq!(report["calls"][0]["line"], 5);
}
