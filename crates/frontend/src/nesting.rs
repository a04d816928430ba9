//! Whether a text that grows line by line ends inside a bracket, block, string or comment.
//!
//! A prompt asks this after every line. Each line is scanned once, so a long entry costs time in
//! step with its length, where parsing it anew each time would be quadratic.

use crate::scan::Scan;
use crate::{LexError, Lexicon, TokenKind, decode};

pub struct Nesting {
    lexicon: &'static Lexicon,
    /// The lines so far, but of an unclosed string or comment only its opening mark.
    text: String,
    scan: Option<Scan<'static>>,
}

impl Nesting {
    pub fn new(lexicon: &'static Lexicon) -> Self {
        Nesting {
            lexicon,
            text: String::new(),
            scan: None,
        }
    }

    /// Adds a line, and tells whether something is open after it. If so, the text is not complete,
    /// though only [`Syntax::is_open`](crate::Syntax::is_open) knows whether it is valid so far.
    pub fn is_open_after(&mut self, line: &str) -> bool {
        self.text += &decode::normalize(self.lexicon, line);
        self.text.push('\n');
        let mut scan = match self.scan.take() {
            Some(earlier) => earlier.resume(&self.text),
            None => Scan::new(self.lexicon, &self.text),
        }
        .with_text("");
        let in_token = self.reopen_last_token(&mut scan);
        let is_open = in_token || !scan.open.is_empty();
        self.scan = Some(scan);
        is_open
    }

    /// Takes back a string or comment that runs to the end, so that the next line continues it.
    /// What it holds so far cannot affect where it ends, and is dropped so as not to be rescanned.
    fn reopen_last_token(&mut self, scan: &mut Scan<'_>) -> bool {
        use LexError::{UnclosedComment, UnclosedString};
        let Some(token) = scan.tokens.pop_if(|token| {
            matches!(
                token.kind,
                TokenKind::Invalid(UnclosedString | UnclosedComment)
            ) && token.range().end == self.text.len()
        }) else {
            return false;
        };
        let start = token.range().start;
        let mut marks = self.lexicon.comments.iter().map(|style| style.open);
        let mark = marks.find(|mark| self.text[start..].starts_with(mark));
        let mark_end = start + mark.map_or(1, str::len);
        self.text.truncate(self.text.ceil_char_boundary(mark_end));
        self.text.push('\n');
        scan.blanked.truncate(start);
        true
    }
}
