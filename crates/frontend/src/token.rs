//! The scanner's tokens, and a cursor for looking around among them.

use std::ops::Range;

use crate::{BracketPair, Lexicon};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Keyword,
    /// Any word that is not reserved.
    Name,
    Number,
    String,
    Documentation,
    Operator,
    Punctuation,
    /// Only where the dialect makes it a token.
    LineEnd,
    Invalid(LexError),
    /// What a cursor finds before the first token and after the last.
    End,
}

/// Why the scanner could not make a valid token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LexError {
    UnknownCharacter,
    UnclosedString,
    UnclosedComment,
    UnknownEscape,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub start: u32,
    pub end: u32,
    /// The index in `Lexicon::bracket_pairs` of the pair that this token opens.
    pub opens: Option<u8>,
    /// The index of the matching opener or closer.
    pub partner: Option<u32>,
}

impl Token {
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A place among the tokens of a text, comments left out.
///
/// It may move past either end, where it finds an empty token of kind `End`.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub(crate) lexicon: &'a Lexicon,
    pub(crate) text: &'a str,
    pub(crate) tokens: &'a [Token],
    pub(crate) index: isize,
}

impl<'a> Cursor<'a> {
    fn token(self) -> Option<&'a Token> {
        self.tokens.get(usize::try_from(self.index).ok()?)
    }

    pub fn kind(self) -> TokenKind {
        self.token().map_or(TokenKind::End, |token| token.kind)
    }

    pub fn range(self) -> Range<usize> {
        let edge = if self.index < 0 { 0 } else { self.text.len() };
        self.token().map_or(edge..edge, Token::range)
    }

    pub fn text(self) -> &'a str {
        &self.text[self.range()]
    }

    /// The text from the start of this token on.
    pub fn rest(self) -> &'a str {
        &self.text[self.range().start..]
    }

    /// Whether the token is spelt so. A phrase may have any blanks between its words.
    pub fn is(self, spelling: &str) -> bool {
        let text = self.text();
        let is_phrase = self.kind() == TokenKind::Keyword && text.len() >= spelling.len();
        text == spelling || is_phrase && text.split_whitespace().eq(spelling.split(' '))
    }

    pub fn is_any(self, spellings: &[&str]) -> bool {
        spellings.iter().any(|spelling| self.is(spelling))
    }

    /// The token so many places before this one.
    pub fn back(self, count: usize) -> Self {
        let index = self.index - count as isize;
        Cursor { index, ..self }
    }

    /// The token so many places after this one.
    pub fn ahead(self, count: usize) -> Self {
        let index = self.index + count as isize;
        Cursor { index, ..self }
    }

    /// This token and all that follow it.
    pub fn onwards(self) -> impl Iterator<Item = Cursor<'a>> {
        (self.index.max(0)..self.tokens.len() as isize).map(move |index| Cursor { index, ..self })
    }

    /// The other end of the bracket or block that this token opens or closes.
    pub fn partner(self) -> Option<Self> {
        let index = self.token()?.partner? as isize;
        Some(Cursor { index, ..self })
    }

    /// The bracket or block that this token opens.
    pub fn opens(self) -> Option<&'static BracketPair> {
        self.lexicon
            .bracket_pairs
            .get(usize::from(self.token()?.opens?))
    }

    /// The opener of the innermost bracket or block that was open on reaching this token.
    /// This walks back to it, so do not ask for every token of a text.
    pub fn enclosing(self) -> Option<Self> {
        let mut at = self.back(1);
        while at.index >= 0 {
            if at.opens().is_some() {
                return Some(at);
            }
            at = at.partner().unwrap_or(at).back(1);
        }
        None
    }

    pub fn starts_line(self) -> bool {
        let previous = self.back(1);
        let gap = previous.range().end..self.range().start;
        self.index <= 0 || previous.kind() == TokenKind::LineEnd || self.text[gap].contains('\n')
    }

    /// The first token on this token's line.
    pub fn line_start(self) -> Self {
        let mut at = self;
        while !at.starts_line() {
            at = at.back(1);
        }
        at
    }

    /// This token and those after it on its line, without the line end.
    pub fn rest_of_line(self) -> impl Iterator<Item = Cursor<'a>> {
        self.onwards().take_while(move |token| {
            token.kind() != TokenKind::LineEnd
                && (token.index == self.index || !token.starts_line())
        })
    }

    /// The text from the start of this token to the end of a later one.
    pub fn text_to(self, last: Self) -> &'a str {
        self.text
            .get(self.range().start..last.range().end)
            .unwrap_or_default()
    }

    /// The last token before this one that is not a line end.
    pub fn last_written(self) -> Self {
        let mut at = self.back(1);
        while at.kind() == TokenKind::LineEnd {
            at = at.back(1);
        }
        at
    }
}
