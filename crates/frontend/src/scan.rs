//! The one scanner: a single pass that splits any text into tokens by a [`Lexicon`].
//!
//! It also makes the text that pest reads, in which every comment and blank is
//! spaces. That text has the same length as the original, so offsets hold for both.
//! The scanner never fails: text that is not a token becomes an `Invalid` one.

use std::ops::Range;

use unicode_normalization::char::{compose, is_combining_mark};

use crate::token::Token;
use crate::{
    Cursor, Escapes, LexError, Lexicon, LineEnds, MAX_NESTING, MAX_TOKENS, Numbers, Quote,
    TokenKind,
};

pub(crate) struct Scan<'a> {
    lexicon: &'static Lexicon,
    text: &'a str,
    pub tokens: Vec<Token>,
    /// Each comment, whole and without its marks.
    pub comments: Vec<(Range<usize>, Range<usize>)>,
    /// The length of a first line that starts `#!/`, or 0.
    pub shebang: usize,
    pub blanked: String,
    /// The tokens that opened what is still open, outermost first.
    pub open: Vec<u32>,
    pub first_invalid: Option<usize>,
    pub first_too_deep: Option<usize>,
}

/// The lexicon's fixed spellings by their first byte, longest first.
struct Spellings(Vec<Vec<(&'static str, TokenKind)>>);

impl Spellings {
    fn new(lexicon: &Lexicon) -> Self {
        let mut table = vec![Vec::new(); 256];
        for (spellings, kind) in [
            (lexicon.keywords, TokenKind::Keyword),
            (lexicon.operators, TokenKind::Operator),
            (lexicon.punctuation, TokenKind::Punctuation),
        ] {
            for &spelling in spellings {
                let first = spelling.bytes().next().unwrap_or_default();
                let row: &mut Vec<(&str, _)> = &mut table[usize::from(first)];
                let place = row.partition_point(|(other, _)| other.len() >= spelling.len());
                row.insert(place, (spelling, kind));
            }
        }
        Spellings(table)
    }
}

impl<'a> Scan<'a> {
    pub fn new(lexicon: &'static Lexicon, text: &'a str) -> Self {
        let empty = Scan {
            lexicon,
            text: "",
            tokens: Vec::new(),
            comments: Vec::new(),
            shebang: 0,
            blanked: String::with_capacity(text.len()),
            open: Vec::new(),
            first_invalid: None,
            first_too_deep: None,
        };
        empty.resume(text)
    }

    /// Scans the rest of `text`, which starts with all that has been scanned so far.
    pub fn resume(self, text: &str) -> Scan<'_> {
        let mut scan = self.with_text(text);
        if scan.blanked.is_empty() && text.starts_with("#!/") {
            scan.shebang = line_length(text);
            scan.blank(scan.shebang);
        }
        let spellings = Spellings::new(scan.lexicon);
        while let Some(first) = text[scan.blanked.len()..].chars().next() {
            if scan.tokens.len() > MAX_TOKENS {
                break;
            }
            scan.step(first, &spellings);
        }
        scan
    }

    /// With an empty text, this ends the borrow, so that the real text can grow.
    pub fn with_text(self, text: &str) -> Scan<'_> {
        Scan {
            lexicon: self.lexicon,
            text,
            tokens: self.tokens,
            comments: self.comments,
            shebang: self.shebang,
            blanked: self.blanked,
            open: self.open,
            first_invalid: self.first_invalid,
            first_too_deep: self.first_too_deep,
        }
    }

    pub fn cursor(&self, index: usize) -> Cursor<'_> {
        Cursor {
            lexicon: self.lexicon,
            text: self.text,
            tokens: &self.tokens,
            index: index as isize,
        }
    }

    /// The token that holds an offset, or else the next one.
    pub fn cursor_at(&self, offset: usize) -> Cursor<'_> {
        let passed = |token: &Token| token.end as usize <= offset;
        self.cursor(self.tokens.partition_point(passed))
    }

    fn step(&mut self, first: char, spellings: &Spellings) {
        let start = self.blanked.len();
        let rest = &self.text[start..];
        if first == '\n' {
            return match self.lexicon.line_ends {
                LineEnds::Token => self.push(TokenKind::LineEnd, 1),
                LineEnds::TokenAtTopLevel if self.open.is_empty() => {
                    self.push(TokenKind::LineEnd, 1)
                }
                _ => self.blank(1),
            };
        }
        if self.is_blank(first) {
            return self.blank(first.len_utf8());
        }
        let mut styles = self.lexicon.comments.iter();
        if let Some(style) = styles.find(|s| s.open.starts_with(first) && rest.starts_with(s.open))
        {
            let body = &rest[style.open.len()..];
            let length = match style.close {
                Some(close) => body.find(close),
                None => Some(line_length(body)),
            };
            let Some(length) = length else {
                return self.push(TokenKind::Invalid(LexError::UnclosedComment), rest.len());
            };
            let inner = start + style.open.len()..start + style.open.len() + length;
            let end = inner.end + style.close.map_or(0, str::len);
            self.comments.push((start..end, inner));
            return self.blank(end - start);
        }
        let (kind, length) = match self.lexicon.quote(first) {
            Some(quote) => quoted(quote, rest),
            None => self.bare(first, rest, spellings),
        };
        self.push(kind, length);
    }

    fn is_blank(&self, character: char) -> bool {
        matches!(
            character,
            ' ' | '\t' | '\r' | '\u{a0}' | '\u{2007}' | '\u{202f}'
        ) || character != '\n' && (self.lexicon.is_blank)(character)
    }

    /// A number, a word or a symbol.
    fn bare(&self, first: char, rest: &str, spellings: &Spellings) -> (TokenKind, usize) {
        let number = number_length(self.lexicon.numbers, rest.as_bytes());
        if number > 0 {
            return (TokenKind::Number, number);
        }
        let word = self.word_length(rest);
        for &(spelling, kind) in &spellings.0[usize::from(rest.as_bytes()[0])] {
            if spelling.len() < word {
                break;
            }
            if kind == TokenKind::Keyword && word > 0 && spelling.len() > word {
                if let Some(length) = self.phrase_length(spelling, rest, word) {
                    return (kind, length);
                }
            } else if rest.starts_with(spelling) {
                return (kind, spelling.len());
            }
        }
        match word {
            0 => (
                TokenKind::Invalid(LexError::UnknownCharacter),
                first.len_utf8(),
            ),
            _ => (TokenKind::Name, word),
        }
    }

    fn word_length(&self, rest: &str) -> usize {
        let mut length = 0;
        let mut characters = rest.char_indices().peekable();
        while let Some((_, mut letter)) = characters.next() {
            while let Some((_, mark)) = characters.next_if(|&(_, next)| is_mark(next)) {
                letter =
                    compose(letter, mark).unwrap_or(if letter.is_ascii() { mark } else { letter });
            }
            let fits = match length {
                0 => self.lexicon.starts_name,
                _ => self.lexicon.continues_name,
            };
            if !fits(letter) {
                break;
            }
            length = characters.peek().map_or(rest.len(), |&(at, _)| at);
        }
        match length {
            0 => 0,
            _ => length + (self.lexicon.name_suffix)(&rest[length..]),
        }
    }

    /// Matches a phrase against text whose first word is `length` bytes long.
    fn phrase_length(&self, phrase: &str, rest: &str, mut length: usize) -> Option<usize> {
        let others = phrase.strip_prefix(&rest[..length])?.strip_prefix(' ')?;
        for word in others.split(' ') {
            let next = rest[length..].trim_start_matches(|c| self.is_blank(c));
            if next[..self.word_length(next)] != *word {
                return None;
            }
            length = rest.len() - next.len() + word.len();
        }
        Some(length)
    }

    fn blank(&mut self, length: usize) {
        self.blanked.extend(std::iter::repeat_n(' ', length));
    }

    fn push(&mut self, kind: TokenKind, length: usize) {
        let start = self.blanked.len();
        let text = &self.text[start..start + length];
        let index = self.tokens.len();
        self.tokens.push(Token {
            kind,
            start: start as u32,
            end: (start + length) as u32,
            opens: None,
            partner: None,
        });
        match kind {
            TokenKind::Name if !text.is_ascii() => self.copy_replacing(text, is_mark, '_'),
            TokenKind::Keyword => self.copy_replacing(text, char::is_whitespace, ' '),
            _ => self.blanked.push_str(text),
        }
        match kind {
            TokenKind::Keyword | TokenKind::Punctuation => self.match_brackets(index),
            TokenKind::Invalid(_) => self.first_invalid = self.first_invalid.or(Some(index)),
            _ => {}
        }
    }

    fn copy_replacing(&mut self, text: &str, unwanted: fn(char) -> bool, filler: char) {
        for character in text.chars() {
            if unwanted(character) {
                let fillers = std::iter::repeat_n(filler, character.len_utf8());
                self.blanked.extend(fillers);
            } else {
                self.blanked.push(character);
            }
        }
    }

    /// Pairs openers with closers. A closer that does not fit is left for the parser to refuse.
    fn match_brackets(&mut self, index: usize) {
        let token = self.cursor(index);
        let innermost = self.open.last().copied();
        let awaited = innermost.and_then(|opener| self.cursor(opener as usize).opens());
        let mut bracket_pairs = self.lexicon.bracket_pairs.iter();
        if let Some(opener) = innermost
            && awaited.is_some_and(|pair| pair.close == token.text())
        {
            self.open.pop();
            self.tokens[opener as usize].partner = Some(index as u32);
            self.tokens[index].partner = Some(opener);
        } else if let Some(place) = bracket_pairs.position(|n| token.is(n.open) && (n.opens)(token))
        {
            self.tokens[index].opens = Some(place as u8);
            self.open.push(index as u32);
            if self.open.len() > MAX_NESTING {
                self.first_too_deep.get_or_insert(index);
            }
        }
    }
}

fn is_mark(character: char) -> bool {
    !character.is_ascii() && is_combining_mark(character)
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

fn number_length(numbers: Numbers, rest: &[u8]) -> usize {
    let digits = |bytes: &[u8]| bytes.iter().take_while(|b| b.is_ascii_digit()).count();
    let whole = digits(rest);
    if rest.get(whole) != Some(&b'.') {
        return whole;
    }
    let fraction = digits(&rest[whole + 1..]);
    let takes_point = match numbers {
        Numbers::Whole => false,
        Numbers::PointBetweenDigits => whole > 0 && fraction > 0,
        Numbers::PointAfterDigits => whole > 0,
        Numbers::PointAnywhere => whole > 0 || fraction > 0,
    };
    if takes_point {
        whole + 1 + fraction
    } else {
        whole
    }
}

/// The token that starts at an opening quote. An unknown escape wins over a missing end.
fn quoted(quote: &Quote, rest: &str) -> (TokenKind, usize) {
    let (mut error, mut length) = (Some(LexError::UnclosedString), rest.len());
    let mut characters = rest.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        if character == quote.mark {
            (error, length) = (None, at + character.len_utf8());
            break;
        } else if character == '\n' && !quote.spans_lines {
            length = at;
            break;
        } else if character == '\\' && !matches!(quote.escapes, Escapes::None) {
            characters.next();
        }
    }
    let kind = match error {
        _ if unknown_escape(quote, &rest[..length]).is_some() => {
            TokenKind::Invalid(LexError::UnknownEscape)
        }
        Some(_) if quote.is_documentation => TokenKind::Invalid(LexError::UnclosedComment),
        Some(error) => TokenKind::Invalid(error),
        None if quote.is_documentation => TokenKind::Documentation,
        None => TokenKind::String,
    };
    (kind, length)
}

/// Where the first backslash pair that the quote does not allow lies in a token.
pub(crate) fn unknown_escape(quote: &Quote, token: &str) -> Option<Range<usize>> {
    let Escapes::Only(table) = quote.escapes else {
        return None;
    };
    let mut characters = token.char_indices();
    loop {
        let (at, _) = characters.find(|&(_, character)| character == '\\')?;
        let (_, escaped) = characters.next()?;
        if table.iter().all(|&(letter, _)| letter != escaped) {
            return Some(at..at + 1 + escaped.len_utf8());
        }
    }
}
