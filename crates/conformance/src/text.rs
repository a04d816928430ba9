//! Showing text that any program may have printed.

use unicode_normalization::char::is_combining_mark;

/// More lines than this of one message would bury the next failure.
const MAX_LINES: usize = 40;
pub(crate) const MAX_LINE_LENGTH: usize = 300;

/// Whether a character cannot be seen, looks like a space, ends a line, steers a terminal or is
/// illegal in XML.
pub(crate) fn is_unprintable(character: char) -> bool {
    match character {
        ' '..='~' => false,
        // The Hangul fillers and the empty Braille pattern count as printable, but are blank.
        '\u{115f}' | '\u{1160}' | '\u{3164}' | '\u{ffa0}' | '\u{2800}' => true,
        // Rust escapes just these characters, and also the accents that combine with a letter.
        _ => character.escape_debug().len() > 1 && !is_combining_mark(character),
    }
}

/// One line, with an escape such as `\u{a0}` for each unprintable character.
pub(crate) fn visible(text: &str) -> String {
    escaping(text, is_unprintable)
}

pub(crate) fn escaping(text: &str, needs_escape: impl Fn(char) -> bool) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if needs_escape(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// The bytes as text, with an escape such as `\xe5` for each that is not UTF-8.
pub(crate) fn escaping_invalid(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

/// Like [`visible`], but cut to `limit` characters.
pub(crate) fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => visible(&text[..end]) + "…",
        None => visible(text),
    }
}

/// The first lines of a message, each [`clipped`].
pub(crate) fn excerpt(text: &str) -> String {
    let mut lines = text
        .trim_end()
        .lines()
        .map(|line| clipped(line, MAX_LINE_LENGTH));
    let mut shown: Vec<_> = lines.by_ref().take(MAX_LINES).collect();
    shown.extend(lines.next().map(|_| "…".to_owned()));
    shown.join("\n")
}

/// Each line with its line end, which the last may lack.
pub(crate) fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|&byte| byte == b'\n')
}

/// What stands for lines that are not shown.
pub(crate) fn more_lines(count: usize) -> String {
    format!("… {count} more line{}", if count == 1 { "" } else { "s" })
}
