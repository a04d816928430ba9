//! Text encodings, for programs, their input and the files of a test case.

use std::borrow::Cow;

use encoding_rs::{UTF_8_INIT, UTF_16BE_INIT, UTF_16LE_INIT, WINDOWS_1250_INIT, WINDOWS_1252_INIT};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub const UTF_8: Encoding = Encoding(&UTF_8_INIT);
    pub const UTF_16BE: Encoding = Encoding(&UTF_16BE_INIT);
    pub const UTF_16LE: Encoding = Encoding(&UTF_16LE_INIT);
    pub const WINDOWS_1250: Encoding = Encoding(&WINDOWS_1250_INIT);
    pub const WINDOWS_1252: Encoding = Encoding(&WINDOWS_1252_INIT);

    /// By any of its WHATWG labels, such as `utf-8`, `latin1` or `cp1250`.
    pub fn from_label(label: &str) -> Option<Encoding> {
        let find = |label: &str| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes());
        // Python's spellings, `latin-1` and `utf_8`, are as well known.
        let found = find(label).or_else(|| find(&label.replace(['-', '_'], "")));
        found.map(Encoding)
    }

    /// The encoding that a byte order mark names, and the bytes after the mark.
    pub fn from_mark(bytes: &[u8]) -> Option<(Encoding, &[u8])> {
        let (encoding, length) = encoding_rs::Encoding::for_bom(bytes)?;
        Some((Encoding(encoding), &bytes[length..]))
    }

    /// Whether the bytes start with a mark of UTF-32, which quintet does not read.
    /// Ask this first, because one of the two marks starts like UTF-16's.
    pub fn is_utf_32(bytes: &[u8]) -> bool {
        bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff")
    }

    pub fn name(self) -> String {
        self.0.name().replace("windows", "Windows")
    }

    pub fn is_unicode(self) -> bool {
        [Self::UTF_8, Self::UTF_16BE, Self::UTF_16LE].contains(&self)
    }

    /// The text, and whether any bytes were malformed. Each of those becomes U+FFFD.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        self.0.decode_without_bom_handling(bytes)
    }
}
