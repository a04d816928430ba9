//! The class of each token, for whatever shows a program in colour.
//!
//! The grammar decides, since only it knows a function's name or a soft keyword. The
//! scanner adds the comments, and stands in when the text does not parse.

use std::ops::Range;

use quintet_ir::{Source, Span};

use crate::parse::parse_scanned;
use crate::scan::Scan;
use crate::{Grammar, LexError, Syntax, TokenKind};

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

/// The tokens of a text that does not parse. Those that its repair has kept are classified by the
/// grammar, and each line that it has changed is scanned by itself for the others.
pub fn highlight_repaired(
    syntax: &dyn Syntax,
    original: &Source,
    repaired: &Source,
) -> Vec<Highlight> {
    let mut all = syntax.highlight(repaired);
    all.retain(|own| original.text.get(own.span.range()) == repaired.text.get(own.span.range()));
    for line in (1..=original.line_count()).map(|line| original.line_range(line)) {
        if original.text.get(line.clone()) != repaired.text.get(line.clone()) {
            let alone = original.with_text(original.text[line.clone()].to_owned());
            all.extend(
                syntax
                    .highlight(&alone)
                    .into_iter()
                    .map(|Highlight { span, class }| {
                        let span = original
                            .span(line.start + span.range().start..line.start + span.range().end);
                        Highlight { span, class }
                    }),
            );
        }
    }
    without_overlaps(all)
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

    without_overlaps(all)
}

/// The sort is stable, so where two classify a token, the earlier class is kept.
fn without_overlaps(mut all: Vec<Highlight>) -> Vec<Highlight> {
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
