//! What the files beside a program say that it must do.

use std::borrow::Cow;
use std::{fmt, io};

use quintet_frontend::decode_data;
use serde_json::{Deserializer, Value};

use crate::case::{Case, Sidecar};
use crate::files::{Links, about, read_bytes, with_lf_line_ends, without_crlf};

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    /// `None` where only the values count.
    pub output: Option<ExpectedOutput>,
    /// `None` where only the text counts.
    pub values: Option<Vec<String>>,
    pub error: Option<ExpectedError>,
}

impl Expectation {
    pub fn load(case: &Case, links: Links) -> io::Result<Self> {
        let mut output = ExpectedOutput::load(case, links)?;
        let mut values = case.read(Sidecar::Values, links)?.map(|text| {
            let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
            lines.map(with_usual_escapes).collect()
        });
        if output.is_none() && values.is_none() {
            // No file means that nothing is printed.
            output = Some(ExpectedOutput::default());
            values = case.topic.as_ref().map(|_| Vec::new());
        }
        Ok(Self {
            output,
            values,
            error: ExpectedError::load(case, links)?,
        })
    }
}

/// JSON has several ways to write one text, such as `"\u00e5\/"` and `"å/"`. This respells each
/// text in a value as the runtime writes it. A malformed one stays, for the diff to show.
fn with_usual_escapes(value: &str) -> String {
    let (mut respelled, mut rest) = (String::new(), value);
    while let Some(start) = rest.find('"') {
        let mut texts = Deserializer::from_str(&rest[start..]).into_iter::<String>();
        let Some(Ok(text)) = texts.next() else { break };
        respelled += &rest[..start];
        respelled += &Value::from(text).to_string();
        rest = &rest[start + texts.byte_offset()..];
    }
    respelled + rest
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ExpectedOutput {
    /// The file as it was saved.
    bytes: Vec<u8>,
    /// Decoded, and with LF line ends.
    text: String,
    has_crlf: bool,
}

impl ExpectedOutput {
    fn load(case: &Case, links: Links) -> io::Result<Option<Self>> {
        let Some(path) = case.sidecars.get(&Sidecar::Output) else {
            return Ok(None);
        };
        let bytes = read_bytes(path, links)?;
        let text =
            decode_data(&bytes, case.fallback_encoding).map_err(|fault| about(path, fault))?;
        Ok(Some(Self {
            has_crlf: text.contains("\r\n"),
            text: with_lf_line_ends(&text),
            bytes,
        }))
    }

    /// The two texts to compare in a diff, unless the output is right.
    pub fn mismatch<'a>(&'a self, printed: &'a [u8]) -> Option<(&'a [u8], Cow<'a, [u8]>)> {
        let expected = self.text.as_bytes();
        if printed == self.bytes || printed == expected {
            return None;
        }
        // A CRLF in the file may be the editor's or the program's, so then either is right.
        let printed = match self.has_crlf {
            true => Cow::Owned(without_crlf(printed)),
            false => Cow::Borrowed(printed),
        };
        (*printed != *expected).then_some((expected, printed))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ExpectedError {
    pub kind: String,
    pub line: Option<usize>,
}

impl ExpectedError {
    pub fn load(case: &Case, links: Links) -> io::Result<Option<Self>> {
        let text = case.read(Sidecar::Error, links)?.unwrap_or_default();
        let malformed = || {
            about(
                &case.sidecar(Sidecar::Error),
                "expected `Kind` or `Kind:LINE`",
            )
        };
        match text.trim() {
            "" => Ok(None),
            text => Self::parse(text).map(Some).ok_or_else(malformed),
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let (kind, line) = match text.split_once(':') {
            Some((kind, line)) => (kind.trim(), Some(line.trim().parse().ok()?)),
            None => (text, None),
        };
        let is_word = !kind.is_empty() && kind.chars().all(|c| c.is_alphanumeric() || c == '_');
        is_word.then(|| Self {
            kind: kind.to_owned(),
            line,
        })
    }
}

impl fmt::Display for ExpectedError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(formatter, "{}:{line}", self.kind),
            None => formatter.write_str(&self.kind),
        }
    }
}
