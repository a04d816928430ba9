//! From a file as a student saved it to the text that a clean file would hold.
//!
//! The result has no byte order mark, ends its lines with `\n` alone, and has its
//! letters composed (NFC) outside strings, so lines and columns are the clean file's.

use std::borrow::Cow;

use quintet_ir::Diagnostic;
pub use quintet_runtime::host::Encoding;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::scan::Scan;
use crate::{Lexicon, MAX_SOURCE_BYTES, TokenKind, limits};

#[derive(Clone, Debug, PartialEq)]
pub struct Decoded {
    pub text: String,
    /// Present if the encoding was a guess.
    pub warning: Option<Diagnostic>,
}

pub(crate) fn decode(
    lexicon: &'static Lexicon,
    name: &str,
    bytes: &[u8],
    chosen: Option<Encoding>,
) -> Result<Decoded, Diagnostic> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(limits::too_many_bytes(name));
    }
    if let Some(format) = known_format(bytes) {
        return Err(not_text(name, format));
    }
    let (known, bytes) = match Encoding::from_mark(bytes) {
        Some((encoding, rest)) => (Some(encoding), rest),
        None => (chosen.or_else(|| unmarked_unicode(bytes)), bytes),
    };
    let encoding = known.unwrap_or(lexicon.fallback_encoding);
    let (text, is_malformed) = encoding.decode(bytes);
    if is_binary(&text, known.is_none()) {
        return Err(not_text(name, "a binary file"));
    }
    let label = encoding.name();
    if is_malformed {
        let before = text.split('\u{fffd}').next().unwrap_or_default();
        let line = unify_line_ends(lexicon, before).matches('\n').count() + 1;
        let message = format!("line {line} of '{name}' is not valid {label}");
        return Err(Diagnostic::error("FileError", message).hint("save the file as UTF-8"));
    }
    let warning = known.is_none().then(|| {
        let message = format!("'{name}' is not UTF-8, so it was read as {label}");
        Diagnostic::warning("Encoding", message)
            .hint("save the file as UTF-8, or name its encoding with --encoding")
    });
    let text = normalize(lexicon, &text);
    Ok(Decoded { text, warning })
}

/// Decodes a file that goes with a program, such as its input or its expected output.
///
/// It takes the encodings that a program takes, but any character is allowed and line ends are
/// kept. As on standard input, `fallback` applies only to the lines that are not UTF-8.
pub fn decode_data(bytes: &[u8], fallback: Encoding) -> Result<String, String> {
    if Encoding::is_utf_32(bytes) {
        return Err("it is in UTF-32; save it as UTF-8".to_owned());
    }
    // Data may hold U+0000. `a\0b\n` is not UTF-16, in which it would lose its line end.
    let keeps_lines =
        |encoding: &Encoding| !bytes.contains(&b'\n') || encoding.decode(bytes).0.contains('\n');
    let (encoding, bytes) = Encoding::from_mark(bytes).unwrap_or_else(|| {
        let unmarked = unmarked_unicode(bytes).filter(keeps_lines);
        (unmarked.unwrap_or(Encoding::UTF_8), bytes)
    });
    match encoding.decode(bytes) {
        (text, false) => Ok(text.into_owned()),
        _ if encoding == Encoding::UTF_8 => Ok(bytes
            .split_inclusive(|&byte| byte == b'\n')
            .map(|line| {
                str::from_utf8(line).map_or_else(|_| fallback.decode(line).0, Cow::Borrowed)
            })
            .collect()),
        _ => Err(format!(
            "it is not valid {}; save it as UTF-8",
            encoding.name()
        )),
    }
}

pub(crate) fn normalize(lexicon: &'static Lexicon, text: &str) -> String {
    let text = unify_line_ends(lexicon, text.trim_start_matches('\u{feff}'));
    if text.is_ascii() || is_nfc(&text) {
        return text.into_owned();
    }
    let mut composed = String::with_capacity(text.len());
    let mut done = 0;
    for token in Scan::new(lexicon, &text).tokens {
        if token.kind == TokenKind::String {
            composed.extend(text[done..token.range().start].nfc());
            composed.push_str(&text[token.range()]);
            done = token.range().end;
        }
    }
    composed.extend(text[done..].nfc());
    composed
}

fn unify_line_ends<'a>(lexicon: &Lexicon, text: &'a str) -> Cow<'a, str> {
    if !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    let mut unified = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' => characters.next_if_eq(&'\n'),
            '\n' if lexicon.joins_lf_cr => characters.next_if_eq(&'\r'),
            _ => None,
        };
        unified.push(if character == '\r' { '\n' } else { character });
    }
    Cow::Owned(unified)
}

/// Programs are mostly ASCII, so in UTF-16 the same byte of nearly every pair is zero.
fn unmarked_unicode(bytes: &[u8]) -> Option<Encoding> {
    if !bytes.contains(&0) {
        return str::from_utf8(bytes).is_ok().then_some(Encoding::UTF_8);
    }
    let zeros = |side| {
        bytes
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&b| b == 0)
            .count()
    };
    let crowds = |many: usize, few: usize| many > 4 * few && many * 10 >= bytes.len() / 2;
    match (zeros(0), zeros(1)) {
        _ if bytes.len() % 2 == 1 => None,
        (first, second) if crowds(second, first) => Some(Encoding::UTF_16LE),
        (first, second) if crowds(first, second) => Some(Encoding::UTF_16BE),
        _ => None,
    }
}

/// A guessed encoding accepts any bytes, so there many control codes also mean a binary file.
fn is_binary(text: &str, is_guess: bool) -> bool {
    let is_code = |c: &char| c.is_control() && !c.is_whitespace();
    text.contains('\0') || is_guess && text.chars().filter(is_code).count() * 25 > text.len()
}

/// What a beginner may have saved or picked instead of plain text.
fn known_format(bytes: &[u8]) -> Option<&'static str> {
    const SIGNATURES: [(&[u8], &str); 5] = [
        (b"%PDF-", "a PDF document"),
        (b"{\\rtf", "a rich-text (RTF) document"),
        (b"PK\x03\x04", "a Word document or a zip archive"),
        (b"\x89PNG", "a picture"),
        (b"\xff\xd8\xff", "a picture"),
    ];
    let found = SIGNATURES
        .iter()
        .find(|(start, _)| bytes.starts_with(start));
    let format = found.map(|(_, format)| *format);
    format.or(Encoding::is_utf_32(bytes).then_some("in UTF-32"))
}

fn not_text(name: &str, format: &str) -> Diagnostic {
    Diagnostic::error(
        "FileError",
        format!("cannot read '{name}' as a program: it is {format}"),
    )
    .hint("a program is plain text; save it from a text editor, as UTF-8")
}
