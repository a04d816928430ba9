//! Lines of input, the same whichever system or editor saved them.

use std::io::{self, BufRead, Read};

pub struct LineReader<Source> {
    source: Source,
    longest: u64,
    at_start: bool,
}

impl<Source: BufRead> LineReader<Source> {
    /// A line of more than `longest` bytes is an error, so that endless input cannot fill memory.
    pub fn new(source: Source, longest: u64) -> Self {
        Self {
            source,
            longest,
            at_start: true,
        }
    }

    /// The next line without its LF or CRLF, which the last line may lack.
    /// A leading BOM is dropped. A line that is not UTF-8 is read as Windows-1252, as source is.
    pub fn next_line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        let room = self.longest.saturating_add("\r\n".len() as u64);
        let count = self
            .source
            .by_ref()
            .take(room)
            .read_until(b'\n', &mut bytes)?;
        let mut line = bytes.as_slice();
        if std::mem::take(&mut self.at_start) {
            line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
        }
        if line.is_empty() {
            return Ok(None);
        }
        let cut_short = count as u64 == room && !line.ends_with(b"\n");
        line = line.strip_suffix(b"\n").unwrap_or(line);
        line = line.strip_suffix(b"\r").unwrap_or(line);
        if cut_short || line.len() as u64 > self.longest {
            let message = format!("a line of input is longer than {} bytes", self.longest);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(Some(match str::from_utf8(line) {
            Ok(text) => text.to_owned(),
            Err(_) => encoding_rs::WINDOWS_1252
                .decode_without_bom_handling(line)
                .0
                .into_owned(),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(bytes: &[u8]) -> io::Result<Vec<String>> {
        let mut reader = LineReader::new(bytes, 8);
        std::iter::from_fn(|| reader.next_line().transpose()).collect()
    }

    #[test]
    fn line_ends_marks_and_old_encodings_make_no_difference() {
        assert_eq!(
            lines(b"\xef\xbb\xbfa\r\n\n\xe5\n\xc3\xa5").unwrap(),
            ["a", "", "å", "å"]
        );
        assert!(lines(b"\xef\xbb\xbf").unwrap().is_empty());
    }

    #[test]
    fn a_line_may_reach_the_limit_but_not_pass_it() {
        assert_eq!(lines(b"12345678\r\n").unwrap(), ["12345678"]);
        assert_eq!(
            lines(b"123456789\n").unwrap_err().kind(),
            io::ErrorKind::FileTooLarge
        );
        assert!(
            LineReader::new(io::BufReader::new(io::repeat(0)), 8)
                .next_line()
                .is_err()
        );
    }
}
