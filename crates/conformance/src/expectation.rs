//! What the files beside a program say that it must do.

use std::{fmt, io};

use crate::case::{Case, Sidecar};
use crate::text::{about, read_bytes, read_text, with_lf, without_editor_marks};

#[derive(Clone, Debug)]
pub(crate) struct Expectation {
    /// `None` where only the values count.
    pub output: Option<Vec<u8>>,
    /// `None` where only the text counts.
    pub values: Option<Vec<String>>,
    pub error: Option<ExpectedError>,
}

impl Expectation {
    pub fn load(case: &Case) -> io::Result<Self> {
        let mut output = read_bytes(&case.sidecar(Sidecar::Output))?;
        let mut values: Option<Vec<String>> =
            read_text(&case.sidecar(Sidecar::Values))?.map(|text| {
                text.lines()
                    .map(str::trim)
                    .filter(|line| !line.is_empty())
                    .map(String::from)
                    .collect()
            });
        if output.is_none() && values.is_none() {
            // No file means that nothing is printed.
            output = Some(Vec::new());
            values = case.topic.as_ref().map(|_| Vec::new());
        }
        let path = case.sidecar(Sidecar::Error);
        let error = read_text(&path)?
            .filter(|text| !text.trim().is_empty())
            .map(|text| {
                ExpectedError::parse(text.trim())
                    .ok_or_else(|| about(&path, "expected `Kind` or `Kind:LINE`"))
            })
            .transpose()?;
        Ok(Self {
            output,
            values,
            error,
        })
    }
}

/// Byte for byte, except that the expectation may have been saved with a BOM or CRLF.
pub(crate) fn output_matches(expected: &[u8], printed: &[u8]) -> bool {
    if expected == printed {
        return true;
    }
    let plain = without_editor_marks(expected);
    plain == printed || with_lf(expected) != expected && plain == with_lf(printed)
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ExpectedError {
    pub kind: String,
    pub line: Option<usize>,
}

impl ExpectedError {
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
