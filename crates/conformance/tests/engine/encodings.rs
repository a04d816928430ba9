//! The files of a case, as different editors save them.

use super::*;

fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    let marked = format!("\u{feff}{windows}");
    vec![
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.chars().map(|latin_1| latin_1 as u8).collect(),
        text.replace('\n', "\r").into(),
        marked.into(),
    ]
}

#[test]
fn every_file_of_a_case_is_decoded_as_a_program_is() {
    let files = [
        ("a.p", "arguments\nprint ö\nfail Fél"),
        ("a.args", "å\nä\n"),
        ("a.out", "å|ä\nö\n"),
        ("a.values", "å|ä\nö\n"),
        ("a.err", "Fél:3\n"),
        ("b.p", "input"),
        ("b.in", "å\nä\n"),
        ("b.out", "å\nä\n\n"),
    ];
    for (name, text) in files.iter().filter(|(name, _)| !name.ends_with(".p")) {
        for bytes in savings(text) {
            let results = Folder::new(&files).with(name, &bytes).run();
            assert_eq!(
                verdicts(results),
                vec![Verdict::Passed; 2],
                "{name} {bytes:?}"
            );
        }
    }
}

#[test]
fn input_may_hold_a_nul_or_a_lone_carriage_return() {
    for input in ["a\0b\n", "a\rb\n"] {
        let files = [
            ("a.p", "input"),
            ("a.in", input),
            ("a.out", &format!("{input}\n")),
        ];
        assert_eq!(verdict(&files), Verdict::Passed, "{input:?}");
    }
}

#[test]
fn an_encoding_that_cannot_be_read_is_named() {
    for (bytes, cause) in [
        (&b"\xff\xfe\0\0"[..], "in UTF-32"),
        (b"\xff\xfea", "not valid UTF-16LE"),
    ] {
        let folder = Folder::new(&[("a.p", ""), ("a.out", "")]).with("a.in", bytes);
        let fault = folder.run()[0].fault().unwrap();
        assert!(
            fault.ends_with(&format!("a.in: it is {cause}; save it as UTF-8")),
            "{fault}"
        );
    }
}

#[test]
fn blank_lines_are_arguments_except_at_the_end() {
    for (arguments, printed) in [
        ("a\n\nb\n\n", "a||b\n"),
        ("a\r\n \r\n\r\n", "a\n"),
        ("a \n", "a \n"),
    ] {
        let files = [
            ("a.p", "arguments"),
            ("a.args", arguments),
            ("a.out", printed),
        ];
        assert_eq!(verdict(&files), Verdict::Passed, "{arguments:?}");
    }
}

#[test]
fn values_take_all_of_jsons_escapes() {
    let with = |values| {
        verdict(&[
            ("a.p", r#"print {"å/😀": ["\n\"", "\\u0041", 2.0]}"#),
            ("a.values", values),
        ])
    };
    assert_eq!(
        with(r#"{"\u00E5\/\ud83d\ude00": ["\u000a\u0022", "\\u0041", 2.0]}"#),
        Verdict::Passed
    );
    for wrong in [r#"{"å/😀": ["\n\"", "\u0041", 2.0]}"#, r#"{"\ud83d"#] {
        assert!(matches!(with(wrong), Verdict::Failed(fault) if fault.contains("values differ")));
    }
}
