//! Which of Dixty's named errors a syntax error is. That depends on the statement that it
//! stands in and on how far that had come, which the tokens before it show.

use quintet_frontend::{Cause, Cursor, Failure, LexError, TokenKind};
use quintet_ir::Diagnostic;

use super::Rule;
use super::checks::{invalid_element, opens_dict};

const MISSING: &str = "MissingExpectedStatement";
const NO_SEMICOLON: &str = "SemicolonMissing";
const NO_STATEMENT: &str = "UsedNotRecognizedStatement";

pub fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
    let found = failure.found;
    let mut diagnostic = failure.diagnostic_in_place();
    let kind = match failure.cause {
        Cause::Invalid(LexError::UnclosedComment) => return diagnostic,
        Cause::Invalid(LexError::UnclosedString) => "StringNotFinished",
        Cause::Invalid(LexError::UnknownEscape) => "UnexpectedEscapeCharacter",
        Cause::Invalid(LexError::UnknownCharacter) if found.is("!") => {
            diagnostic.message = "'!' must be followed by '='".into();
            "NotFinishedOperator"
        }
        Cause::Invalid(LexError::UnknownCharacter) => "TokenNotRecognized",
        Cause::Misplaced => return misplaced(failure, diagnostic),
    };
    diagnostic.kind = kind.into();
    diagnostic
}

fn misplaced(failure: &Failure<'_, Rule>, mut diagnostic: Diagnostic) -> Diagnostic {
    let (found, start) = (failure.found, statement_start(failure.found));
    if let Some(brace) = found.enclosing().filter(|&brace| opens_dict(brace))
        && failure.expects(Rule::close_brace)
        && let Some(error) = invalid_element(failure.source, brace, found)
    {
        return error;
    }
    let kind = kind(failure, start);
    diagnostic.kind = kind.into();
    let what = failure.describe_found();
    match kind {
        NO_SEMICOLON => {
            diagnostic.message = format!("expected ';' to end the statement, found {what}");
            diagnostic.notes.clear();
            diagnostic.at(failure.gap()).labelled("expected ';' here")
        }
        NO_STATEMENT => {
            diagnostic.message = match start.range() == found.range() {
                true => format!("a statement cannot start with {what}"),
                false => format!("expected '=' or a call to make this a statement, found {what}"),
            };
            diagnostic.label = None;
            diagnostic.at(failure.span_of(start))
        }
        _ if found.kind() == TokenKind::End => {
            let end = found.back(1).range().end;
            let last = failure
                .source
                .text
                .floor_char_boundary(end.saturating_sub(1));
            if start.range() == found.range() {
                diagnostic.message = format!("expected '}}' to close the block, found {what}");
            }
            diagnostic
                .at(failure.source.span(last..end))
                .labelled("the program ends here")
        }
        _ => diagnostic,
    }
}

/// The first token of the statement, or of the `else_if` or `else`, that `token` stands in.
pub fn statement_start(token: Cursor<'_>) -> Cursor<'_> {
    let mut start = token;
    loop {
        let before = start.back(1);
        let opener = before
            .partner()
            .filter(|_| before.opens().is_none())
            .unwrap_or(before);
        if before.kind() == TokenKind::End
            || before.is(";")
            || opener.is("{") && !opens_dict(opener)
        {
            return start;
        }
        start = opener;
    }
}

fn kind(failure: &Failure<'_, Rule>, start: Cursor<'_>) -> &'static str {
    let (found, before) = (failure.found, failure.found.back(1));
    let is_within = |tokens: usize| found.range().start <= start.ahead(tokens).range().start;
    let is_whole = !failure.expects(Rule::kw_from) && failure.expects(Rule::additive);
    let bracket = found
        .enclosing()
        .filter(|opener| opener.range().start > start.range().start);
    let is_finished = is_whole && bracket.is_none();
    let or_missing = |applies: bool, kind| if applies { kind } else { MISSING };
    let in_header = || {
        let is_own = |paren: Cursor<'_>| paren.range() == start.ahead(1).range();
        is_within(2) || bracket.is_none_or(|paren| is_whole && is_own(paren))
    };
    match start.text() {
        _ if is_within(0) => or_missing(found.kind() != TokenKind::End, NO_STATEMENT),
        "fun" => or_missing(!before.is(","), "InvalidFunctionDefinition"),
        "while" => or_missing(in_header(), "InvalidWhileLoop"),
        "if" => or_missing(in_header(), "InvalidIfStatement"),
        "else_if" => or_missing(in_header(), "InvalidElseIfStatement"),
        "else" => "InvalidElseStatement",
        "for" => or_missing(is_within(3) || is_finished, "InvalidForLoop"),
        _ if failure.expects(Rule::semicolon) && !before.is("return") => NO_SEMICOLON,
        _ if is_finished => NO_SEMICOLON,
        "return" => or_missing(is_within(1), "InvalidReturnStatement"),
        _ if before.is("=") => "InvalidAssignmentStatement",
        _ => or_missing(failure.expects(Rule::equals), NO_STATEMENT),
    }
}
