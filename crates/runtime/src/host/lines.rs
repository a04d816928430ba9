//! Lines of input, the same whichever system or editor saved them.
//!
//! Nothing is read beyond the end of the line that is asked for, so input can be interactive.

use std::io::{self, BufRead, Read};

use super::Encoding;

pub struct LineReader<Source> {
    source: Source,
    longest: u64,
    /// `None` until the first line is read, whose byte order mark can say that all is UTF-16.
    encoding: Option<Encoding>,
    fallback: Encoding,
}

impl<Source: BufRead> LineReader<Source> {
    /// A line of more than `longest` bytes is an error, so that endless input cannot fill memory.
    pub fn new(source: Source, longest: u64) -> Self {
        Self {
            source,
            longest,
            encoding: None,
            fallback: Encoding::WINDOWS_1252,
        }
    }

    /// Sets the encoding of a line that is not Unicode.
    pub fn set_fallback(&mut self, fallback: Encoding) {
        self.fallback = fallback;
    }

    /// The next line without its LF or CRLF, which the last line may lack.
    pub fn next_line(&mut self) -> io::Result<Option<String>> {
        let mut bytes = Vec::new();
        self.read_through_lf(&mut bytes)?;
        let encoding = match self.encoding {
            Some(encoding) => encoding,
            None => self.take_mark(&mut bytes)?,
        };
        if bytes.is_empty() {
            return Ok(None);
        }
        if encoding != Encoding::UTF_8 {
            self.finish_utf_16_line(&mut bytes, encoding)?;
        }
        let is_cut_short = bytes.len() as u64 >= self.room();
        let mut line = match encoding == Encoding::UTF_8 {
            true => String::from_utf8(bytes)
                .unwrap_or_else(|error| self.fallback.decode(error.as_bytes()).0.into_owned()),
            false => encoding.decode(&bytes).0.into_owned(),
        };
        for end in ['\n', '\r'] {
            if line.ends_with(end) {
                line.pop();
            }
        }
        if is_cut_short || line.len() as u64 > self.longest {
            let message = format!("a line of input is longer than {} bytes", self.longest);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(Some(line))
    }

    /// More bytes than the longest line takes with a mark and CRLF. ASCII doubles in UTF-16.
    fn room(&self) -> u64 {
        self.longest.saturating_add(4).saturating_mul(2)
    }

    /// Appends bytes up to the next LF byte, and gives their number.
    fn read_through_lf(&mut self, bytes: &mut Vec<u8>) -> io::Result<usize> {
        let room = self.room().saturating_sub(bytes.len() as u64);
        self.source.by_ref().take(room).read_until(b'\n', bytes)
    }

    /// Settles the encoding by the first line's byte order mark, which it removes.
    fn take_mark(&mut self, bytes: &mut Vec<u8>) -> io::Result<Encoding> {
        if Encoding::is_utf_32(bytes) {
            let message = "it is in UTF-32; save it as UTF-8";
            return Err(io::Error::new(io::ErrorKind::InvalidData, message));
        }
        let (encoding, rest) = Encoding::from_mark(bytes).unwrap_or((Encoding::UTF_8, bytes));
        bytes.drain(..bytes.len() - rest.len());
        Ok(*self.encoding.insert(encoding))
    }

    /// In UTF-16 an LF byte may be half of another character: `Ċ` is U+010A.
    /// This reads on until a whole code unit is LF.
    fn finish_utf_16_line(&mut self, bytes: &mut Vec<u8>, encoding: Encoding) -> io::Result<()> {
        let line_feed = match encoding == Encoding::UTF_16LE {
            true => b"\n\0",
            false => b"\0\n",
        };
        loop {
            let missing = bytes.len() as u64 % 2;
            self.source.by_ref().take(missing).read_to_end(bytes)?;
            if bytes.ends_with(line_feed) || self.read_through_lf(bytes)? == 0 {
                return Ok(());
            }
        }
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

    fn utf_16(text: &str) -> [Vec<u8>; 2] {
        [u16::to_le_bytes, u16::to_be_bytes]
            .map(|order| text.encode_utf16().flat_map(order).collect())
    }

    #[test]
    fn a_byte_order_mark_makes_all_lines_utf_16() {
        for bytes in utf_16("\u{feff}12345678\r\n\nĊĀਊ\nਊĀ\n😀") {
            assert_eq!(lines(&bytes).unwrap(), ["12345678", "", "ĊĀਊ", "ਊĀ", "😀"]);
        }
        for bytes in utf_16("\u{feff}123456789\n") {
            assert!(lines(&bytes).is_err());
        }
        assert_eq!(lines(b"\xff\xfea\0b").unwrap(), ["a\u{fffd}"]);
    }

    #[test]
    fn nothing_is_read_beyond_the_line() {
        for (bytes, rest) in utf_16("\u{feff}a\nb").iter().zip(utf_16("b")) {
            let mut reader = LineReader::new(bytes.as_slice(), 8);
            assert_eq!(reader.next_line().unwrap().unwrap(), "a");
            assert_eq!(reader.source, rest);
        }
    }

    #[test]
    fn utf_32_is_refused_by_name() {
        let error = lines(b"\xff\xfe\0\0a\0\0\0").unwrap_err();
        assert!(error.to_string().contains("UTF-32"), "{error}");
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
