//! A dialect's tokens, as a table that the one scanner reads.
//!
//! The table alone decides what is a comment and what is a blank: the scanner turns
//! both into spaces before pest sees the text, so a grammar skips only `" "`.

use crate::{Cursor, Encoding, Link};

/// Write one as `Lexicon { keywords: …, ..Lexicon::PLAIN }`.
#[derive(Debug)]
pub struct Lexicon {
    /// Tried in order, before any symbol.
    pub comments: &'static [CommentStyle],
    pub quotes: &'static [Quote],
    pub numbers: Numbers,
    /// Reserved words, and phrases such as `"else if"`, which are one token.
    pub keywords: &'static [&'static str],
    /// Words that are keywords only where the grammar has them, and names elsewhere.
    pub soft_keywords: &'static [&'static str],
    pub operators: &'static [&'static str],
    /// Brackets and separators. Of all symbols and words, the longest wins.
    pub punctuation: &'static [&'static str],
    pub bracket_pairs: &'static [BracketPair],
    /// Which tokens nest without brackets, as in `- - x`, so that a very long chain fails early.
    pub link: fn(Cursor<'_>) -> Link,
    pub line_ends: LineEnds,
    pub starts_name: fn(char) -> bool,
    /// A letter and its combining marks are asked about as one composed character.
    /// The grammar sees `_` in place of the marks.
    pub continues_name: fn(char) -> bool,
    /// How many bytes of the text after a word still belong to it, as in `done?`.
    pub name_suffix: fn(&str) -> usize,
    /// Blanks other than the space, the tab and the no-break spaces.
    pub is_blank: fn(char) -> bool,
    /// Whether LF CR is one line end rather than two.
    pub joins_lf_cr: bool,
    /// The guess for a file that is not Unicode.
    pub fallback_encoding: Encoding,
}

impl Lexicon {
    /// ASCII names, whole numbers, `#` comments, and no other tokens.
    pub const PLAIN: Lexicon = Lexicon {
        comments: &[CommentStyle::line("#")],
        quotes: &[],
        numbers: Numbers::Whole,
        keywords: &[],
        soft_keywords: &[],
        operators: &[],
        punctuation: &[],
        bracket_pairs: &[],
        link: |_| Link::Ends,
        line_ends: LineEnds::Blank,
        starts_name: |c| c.is_ascii_alphabetic() || c == '_',
        continues_name: |c| c.is_ascii_alphanumeric() || c == '_',
        name_suffix: |_| 0,
        is_blank: |_| false,
        joins_lf_cr: false,
        fallback_encoding: Encoding::WINDOWS_1252,
    };

    /// What a string token stands for: no quotes, and its escapes replaced.
    pub fn unquote(&self, token: &str) -> String {
        let mut characters = token.chars();
        let Some(quote) = characters.next().and_then(|mark| self.quote(mark)) else {
            return token.to_owned();
        };
        characters.next_back();
        let (Escapes::Only(table) | Escapes::OthersKept(table)) = quote.escapes else {
            return characters.as_str().to_owned();
        };
        let mut value = String::with_capacity(token.len());
        while let Some(character) = characters.next() {
            if character != '\\' {
                value.push(character);
                continue;
            }
            let escaped = characters.next();
            match table.iter().find(|(letter, _)| Some(*letter) == escaped) {
                Some((_, meaning)) => value.push_str(meaning),
                None => value.extend(std::iter::once('\\').chain(escaped)),
            }
        }
        value
    }

    pub(crate) fn quote(&self, mark: char) -> Option<&'static Quote> {
        self.quotes.iter().find(|quote| quote.mark == mark)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CommentStyle {
    pub open: &'static str,
    /// `None` for a comment that ends with its line.
    pub close: Option<&'static str>,
}

impl CommentStyle {
    pub const fn line(open: &'static str) -> Self {
        CommentStyle { open, close: None }
    }

    pub const fn block(open: &'static str, close: &'static str) -> Self {
        let close = Some(close);
        CommentStyle { open, close }
    }
}

/// A token that runs from a mark to the next such mark.
#[derive(Clone, Copy, Debug)]
pub struct Quote {
    pub mark: char,
    pub spans_lines: bool,
    pub escapes: Escapes,
    /// A documentation comment: a token to the grammar, and a comment to a reader.
    pub is_documentation: bool,
}

impl Quote {
    /// A string that may span lines and has no escapes.
    pub const fn new(mark: char) -> Self {
        Quote {
            mark,
            spans_lines: true,
            escapes: Escapes::None,
            is_documentation: false,
        }
    }

    pub const fn on_one_line(mut self) -> Self {
        self.spans_lines = false;
        self
    }

    pub const fn with_escapes(mut self, escapes: Escapes) -> Self {
        self.escapes = escapes;
        self
    }

    pub const fn documentation(mut self) -> Self {
        self.is_documentation = true;
        self
    }
}

/// What a backslash and the character after it stand for.
#[derive(Clone, Copy, Debug)]
pub enum Escapes {
    /// A backslash is an ordinary character.
    None,
    /// Any other pair is an error.
    Only(&'static [(char, &'static str)]),
    /// Any other pair stays as its two characters.
    OthersKept(&'static [(char, &'static str)]),
}

/// Where a number may have a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Numbers {
    /// `12`
    Whole,
    /// Also `1.5`.
    PointBetweenDigits,
    /// Also `1.`.
    PointAfterDigits,
    /// Also `.5`.
    PointAnywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnds {
    Blank,
    Token,
    /// A token outside every bracket and block, and a blank inside.
    TokenAtTopLevel,
}

/// A pair of tokens that hold others: brackets, or the words around a block.
#[derive(Clone, Copy, Debug)]
pub struct BracketPair {
    pub open: &'static str,
    pub close: &'static str,
    /// What messages call it, if not by its opening token.
    pub name: Option<&'static str>,
    pub(crate) opens: fn(Cursor<'_>) -> bool,
}

impl BracketPair {
    pub const PARENTHESES: BracketPair = BracketPair::new("(", ")");
    pub const BRACKETS: BracketPair = BracketPair::new("[", "]");
    pub const BRACES: BracketPair = BracketPair::new("{", "}");

    pub const fn new(open: &'static str, close: &'static str) -> Self {
        BracketPair {
            open,
            close,
            name: None,
            opens: |_| true,
        }
    }

    pub const fn named(mut self, name: &'static str) -> Self {
        self.name = Some(name);
        self
    }

    /// For a token that only sometimes opens. `opens` can look back from it, not ahead.
    pub const fn when(mut self, opens: fn(Cursor<'_>) -> bool) -> Self {
        self.opens = opens;
        self
    }
}
