//! From a source to its tree, or to the one fault that is reported.
//!
//! pest reads only up to the first token that is invalid or nested too deeply. If it fails before
//! that token, its error is reported, because it comes first in the text.

use std::ops::Range;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use quintet_ir::{Diagnostic, Source};

use crate::scan::Scan;
use crate::tree::Tree;
use crate::{
    Cause, Class, Cursor, Failure, Grammar, LexError, LineEnds, MAX_SOURCE_BYTES, MAX_TOKENS, Node,
    TokenKind, chain, limits,
};

/// Parses a whole file.
pub fn parse<G: Grammar>(source: &Source) -> Result<Node<'_, G::Rule>, Diagnostic> {
    parse_from::<G>(G::PROGRAM, source)
}

/// Parses a whole source by another rule, which like `PROGRAM` ends with `EOI`.
pub fn parse_from<G: Grammar>(
    rule: G::Rule,
    source: &Source,
) -> Result<Node<'_, G::Rule>, Diagnostic> {
    parse_checked::<G>(rule, source, |_| None)
}

/// An error from the parser or from a dialect's token check, such as a number above a limit.
pub struct ParseError {
    /// The offset at which a reader going from left to right would know of it.
    pub noticed_at: usize,
    pub diagnostic: Diagnostic,
}

/// Parses, and lets `check` inspect the tokens. If both find an error, the earlier is reported.
pub fn parse_checked<G: Grammar>(
    rule: G::Rule,
    source: &Source,
    check: impl FnOnce(Cursor<'_>) -> Option<ParseError>,
) -> Result<Node<'_, G::Rule>, Diagnostic> {
    let scan = Scan::new(G::LEXICON, &source.text);
    let check_error = check(scan.cursor(0));
    let outcome = parse_scanned::<G>(rule, source, &scan, |_, _| {});
    match (outcome, check_error) {
        (Err(fault), Some(other)) if fault.noticed_at < other.noticed_at => Err(fault.diagnostic),
        (_, Some(fault)) | (Err(fault), None) => Err(fault.diagnostic),
        (Ok(node), None) => Ok(node),
    }
}

pub(crate) fn parse_scanned<'s, G: Grammar>(
    rule: G::Rule,
    source: &'s Source,
    scan: &Scan<'_>,
    on_token: impl FnMut(Class, Range<usize>),
) -> Result<Node<'s, G::Rule>, ParseError> {
    let at = |noticed_at, diagnostic| ParseError {
        noticed_at,
        diagnostic,
    };
    let explain = |cause, offset, expected| {
        let failure = Failure::new::<G>(source, scan.cursor_at(offset), offset, cause, expected);
        at(offset, G::explain(&failure))
    };
    let refuse = |token: Cursor<'_>| match token.kind() {
        TokenKind::Invalid(error) => {
            explain(Cause::Invalid(error), token.range().start, Vec::new())
        }
        _ => at(
            token.range().start,
            limits::too_deep(source.span(token.range())),
        ),
    };

    if source.text.len() > MAX_SOURCE_BYTES {
        return Err(at(0, limits::too_many_bytes(&source.name)));
    }
    if let Some(token) = scan.tokens.get(MAX_TOKENS) {
        return Err(at(0, limits::too_many_tokens(source.span(token.range()))));
    }
    if let Some(index) = scan.first_invalid.filter(|_| G::TOKENISES_FIRST) {
        return Err(refuse(scan.cursor(index)));
    }
    let in_chain = chain::first_too_deep(scan.cursor(0));
    let barriers = [scan.first_invalid, scan.first_too_deep, in_chain];
    let barrier = barriers
        .into_iter()
        .flatten()
        .min()
        .map(|index| scan.cursor(index));
    let end = barrier.map_or(scan.blanked.len(), |token| token.range().start);
    let text = &scan.blanked[..end];

    let stack = stack_for(scan.tokens.len());
    let outcome = stacker::maybe_grow(stack, stack, || G::Parser::parse(rule, text));
    let error = match (outcome, barrier) {
        (Err(error), _) => error,
        (Ok(_), Some(token)) => return Err(refuse(token)),
        (Ok(pairs), None) => {
            let tree = Tree::new::<G>(source, text, pairs, on_token);
            let root = Node::root(tree.map_err(|diagnostic| at(end, diagnostic))?);
            return root.ok_or_else(|| explain(Cause::Misplaced, 0, Vec::new()));
        }
    };
    let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
    let found = scan.cursor_at(offset);
    let offset = offset.max(found.range().start);
    Err(match (error.variant, barrier) {
        // pest's only error of its own is that the stack ran out.
        (ErrorVariant::CustomError { .. }, _) => {
            at(offset, limits::too_deep(source.span(found.range())))
        }
        (_, Some(token)) if offset >= end => refuse(token),
        (ErrorVariant::ParsingError { positives, .. }, _) => {
            explain(Cause::Misplaced, offset, positives)
        }
    })
}

/// Room for `MAX_NESTING` levels in a debug build; a short text cannot be that deep.
/// Only the pages that the parser touches cost anything.
fn stack_for(tokens: usize) -> usize {
    const PER_LEVEL: usize = 64 * 1024;
    (tokens.min(limits::MAX_NESTING) + 8) * PER_LEVEL
}

/// Whether a prompt entry is valid so far but incomplete, so that another line should be read.
pub(crate) fn is_open<G: Grammar>(source: &Source) -> bool {
    let scan = Scan::new(G::LEXICON, &source.text);
    let Err(fault) = parse_scanned::<G>(G::ENTRY, source, &scan, |_, _| {}) else {
        return false;
    };
    let found = scan.cursor_at(fault.noticed_at);
    match found.kind() {
        TokenKind::Invalid(LexError::UnclosedString | LexError::UnclosedComment) => {
            found.range().end == source.text.len()
        }
        // If line ends are only whitespace, report a forgotten `;` instead of waiting for it.
        TokenKind::End => !scan.open.is_empty() || G::LEXICON.line_ends != LineEnds::Blank,
        _ => false,
    }
}
