//! Files as students save them.

use quintet_frontend::Encoding;

use crate::{TOY, verdict};

const CLEAN: &str = "blå + \"猫\"\nö\n";

fn clean(bytes: &[u8]) -> String {
    let decoded = TOY.decode("toy", bytes, None).unwrap();
    assert_eq!(decoded.warning, None);
    decoded.text
}

fn refusal(bytes: &[u8], encoding: Option<Encoding>) -> String {
    TOY.decode("toy", bytes, encoding).unwrap_err().message
}

#[test]
fn unicode_is_read_with_or_without_a_mark() {
    for text in [CLEAN.to_owned(), format!("\u{feff}{CLEAN}")] {
        assert_eq!(clean(text.as_bytes()), CLEAN);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(clean(&bytes), CLEAN);
        }
    }
    assert_eq!(clean(b""), "");
}

#[test]
fn line_ends_are_matched_from_the_left() {
    assert_eq!(clean(b"a\r\nb\rc\n\rd\r\n\r\ne\n\n"), "a\nb\nc\nd\n\ne\n\n");
}

#[test]
fn letters_are_composed_except_in_strings() {
    assert_eq!(
        clean("a\u{30a} + \"a\u{30a}\" + o\u{308}".as_bytes()),
        "å + \"a\u{30a}\" + ö"
    );
}

#[test]
fn other_bytes_are_a_guess_unless_the_encoding_is_named() {
    let guessed = TOY.decode("toy", b"bl\xe5 \xb3", None).unwrap();
    assert_eq!(guessed.text, "blå ³");
    assert_eq!(
        guessed.warning.unwrap().message,
        "'toy' is not UTF-8, so it was read as Windows-1252"
    );
    let named = TOY
        .decode("toy", b"\xb3", Encoding::from_label("CP1250"))
        .unwrap();
    assert_eq!((named.text.as_str(), named.warning), ("ł", None));
    assert_eq!(
        Encoding::from_label("latin-1"),
        Some(Encoding::WINDOWS_1252)
    );
    assert_eq!(Encoding::from_label("klingon"), None);
    assert_eq!(
        refusal(b"a\n\xe5", Encoding::from_label("utf-8")),
        "line 2 of 'toy' is not valid UTF-8"
    );
}

#[test]
fn what_is_not_text_is_refused() {
    assert!(refusal(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0", None).ends_with("a binary file"));
    assert!(refusal(b"\x01\x02\xe5\x03", None).ends_with("a binary file"));
    assert!(refusal(b"%PDF-1.7", None).ends_with("a PDF document"));
}

#[test]
fn an_interpreter_line_opens_no_comment() {
    assert_eq!(verdict(TOY, "#!/usr/bin/env quintet\na # b # + 1"), "fine");
    assert_eq!(
        verdict(TOY, "#!/usr/bin/env quintet\n(+"),
        "2:2 expected an expression, found '+'"
    );
}

#[test]
fn tabs_and_no_break_spaces_are_one_column() {
    assert_eq!(verdict(TOY, "for\u{a0}\tevery\u{202f}stop"), "fine");
    assert_eq!(
        verdict(TOY, "a\u{a0}+\t)"),
        "1:5 expected an expression, found ')'"
    );
}
