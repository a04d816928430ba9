//! Reading files that any editor may have saved, and showing text that any program may have printed.

use std::path::Path;
use std::{fs, io};

use encoding_rs::Encoding;

/// The file's bytes, or `None` if there is no such file.
pub(crate) fn read_bytes(path: &Path) -> io::Result<Option<Vec<u8>>> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        // Opening a named pipe would wait for ever.
        Ok(metadata) if !metadata.is_file() => Err(about(path, "not a regular file")),
        _ => fs::read(path).map(Some).map_err(|error| about(path, error)),
    }
}

/// The file's text with no byte order mark and LF line ends, or `None` if there is no such file.
pub(crate) fn read_text(path: &Path) -> io::Result<Option<String>> {
    let bytes = read_bytes(path)?;
    Ok(bytes.map(|bytes| String::from_utf8_lossy(&without_editor_marks(&bytes)).into_owned()))
}

/// An error that names its file.
pub(crate) fn about(path: &Path, problem: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {problem}", path.display()))
}

/// Undoes what saving may have added: a byte order mark, UTF-16 behind one, and CRLF line ends.
pub(crate) fn without_editor_marks(bytes: &[u8]) -> Vec<u8> {
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) => with_lf(encoding.decode_with_bom_removal(bytes).0.as_bytes()),
        None => with_lf(bytes),
    }
}

pub(crate) fn with_lf(bytes: &[u8]) -> Vec<u8> {
    let is_kept = |&index: &usize| !bytes[index..].starts_with(b"\r\n");
    (0..bytes.len())
        .filter(is_kept)
        .map(|index| bytes[index])
        .collect()
}

/// One line in which nothing is invisible, steers a terminal or is illegal in XML.
pub(crate) fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{feff}' | '\u{fffe}' | '\u{ffff}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// Like [`visible`], but cut to `limit` characters.
pub(crate) fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => visible(&text[..end]) + "…",
        None => visible(text),
    }
}
