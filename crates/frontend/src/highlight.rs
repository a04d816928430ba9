//! The class of each token, for whatever shows a program in colour.
//!
//! The grammar decides, since only it knows a function's name or a soft keyword. The
//! scanner adds the comments, and stands in when the text does not parse.

use std::ops::Range;

use quintet_ir::{Source, Span};

use crate::parse::parse_scanned;
use crate::scan::Scan;
use crate::{Grammar, LexError, TokenKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Keyword,
    Name,
    Function,
    Type,
    Number,
    String,
    Comment,
    Operator,
    Punctuation,
}

impl Class {
    /// A lower-case word, fit for a CSS class.
    pub fn name(self) -> &'static str {
        match self {
            Class::Keyword => "keyword",
            Class::Name => "name",
            Class::Function => "function",
            Class::Type => "type",
            Class::Number => "number",
            Class::String => "string",
            Class::Comment => "comment",
            Class::Operator => "operator",
            Class::Punctuation => "punctuation",
        }
    }

    fn of(kind: TokenKind) -> Option<Class> {
        use LexError::*;
        Some(match kind {
            TokenKind::Keyword => Class::Keyword,
            TokenKind::Name => Class::Name,
            TokenKind::Number => Class::Number,
            TokenKind::Operator => Class::Operator,
            TokenKind::Punctuation => Class::Punctuation,
            TokenKind::Documentation | TokenKind::Invalid(UnclosedComment) => Class::Comment,
            TokenKind::String | TokenKind::Invalid(UnclosedString | UnknownEscape) => Class::String,
            TokenKind::LineEnd | TokenKind::End | TokenKind::Invalid(UnknownCharacter) => {
                return None;
            }
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Highlight {
    pub span: Span,
    pub class: Class,
}

pub(crate) fn highlight<G: Grammar>(source: &Source) -> Vec<Highlight> {
    let scan = Scan::new(G::LEXICON, &source.text);
    let highlight = |class, range: Range<usize>| Highlight {
        span: source.span(range),
        class,
    };
    let mut all = Vec::new();
    // After a syntax error we still have the scanner's classes, so the error can be ignored.
    let _ = parse_scanned::<G>(G::PROGRAM, source, &scan, |class, range| {
        all.push(highlight(class, range));
    });
    let scanned = scan.tokens.iter();
    all.extend(scanned.filter_map(|token| Some(highlight(Class::of(token.kind)?, token.range()))));
    let comments = scan.comments.iter().map(|(whole, _)| whole.clone());
    let comments = comments.chain(std::iter::once(0..scan.shebang));
    all.extend(comments.map(|range| highlight(Class::Comment, range)));

    // The sort is stable, so where both classify a token, the grammar's class is kept.
    all.sort_by_key(|highlight| highlight.span.start);
    let mut covered = 0;
    all.retain(|Highlight { span, .. }| {
        let is_new = span.start >= covered && span.end > span.start;
        if is_new {
            covered = span.end;
        }
        is_new
    });
    all
}
