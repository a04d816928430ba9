//! The faults before a run that the grammar does not find: tokens above their limits, functions
//! defined twice, and dict elements that are no pairs.
//!
//! Dixty reports the first fault in the text, so these are found among the tokens, where they
//! can be weighed against a syntax error further on.

use std::collections::HashMap;

use quintet_frontend::{
    Cursor, DialectOption, LexError, OptionKind, ParseError, Settings, TokenKind,
};
use quintet_ir::{Diagnostic, Source, Span};
use unicode_normalization::UnicodeNormalization;

use super::LEXICON;

const INT_LIMIT: &str = "9223372036854775807";
const LENGTH_LIMIT: usize = 10_000_000;

pub const OPTIONS: &[DialectOption] = &[
    DialectOption {
        name: "source-type",
        help: "whether FILE is a path or the program's own text",
        kind: OptionKind::SourceType,
    },
    DialectOption {
        name: "int-limit",
        help: "the largest integer literal",
        kind: OptionKind::Number(|text| {
            let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            is_number
                .then(|| text.into())
                .ok_or("write a whole number".into())
        }),
    },
    DialectOption {
        name: "string-limit",
        help: "the most characters in a string literal",
        kind: LENGTH,
    },
    DialectOption {
        name: "identifier-limit",
        help: "the most characters in a name",
        kind: LENGTH,
    },
];

const LENGTH: OptionKind = OptionKind::Number(|text| match text.parse::<usize>() {
    Ok(length) => Ok(length.to_string()),
    Err(error) => Err(error.to_string()),
});

pub fn first_error(source: &Source, settings: &Settings, first: Cursor<'_>) -> Option<ParseError> {
    let mut functions = HashMap::new();
    first.onwards().find_map(|token| {
        let (noticed_at, diagnostic) = match token.partner().filter(|_| token.is("}")) {
            Some(brace) if opens_dict(brace) => {
                (token.range().end, invalid_element(source, brace, token)?)
            }
            Some(brace) => (
                token.range().end,
                redefinition(source, brace, &mut functions)?,
            ),
            None => (
                token.range().start,
                above_limit(settings, token)?.at(source.span(token.range())),
            ),
        };
        Some(ParseError {
            noticed_at,
            diagnostic,
        })
    })
}

fn above_limit(settings: &Settings, token: Cursor<'_>) -> Option<Diagnostic> {
    let text = token.text();
    let option = |name: &str| settings.options.get(name).map(String::as_str);
    let too_long = |name: &str, what: &str, count: &dyn Fn() -> usize| {
        let limit = option(name).and_then(|limit| limit.parse().ok());
        let limit = limit.unwrap_or(LENGTH_LIMIT);
        (text.len() > limit && count() > limit)
            .then(|| format!("{what} is longer than the limit of {limit} characters"))
    };
    let (kind, flag, message) = match token.kind() {
        TokenKind::Number => {
            let limit = option("int-limit").unwrap_or(INT_LIMIT);
            let exceeds = text.split('.').any(|digits| size(digits) > size(limit));
            let message = exceeds.then(|| format!("number is larger than the limit {limit}"))?;
            ("IntLimitExceeded", "int", message)
        }
        // A string passes its limit before the end of the text shows that it is never closed.
        TokenKind::String | TokenKind::Invalid(LexError::UnclosedString) => {
            // Unquoting takes the last character for the closing quote.
            let unclosed = usize::from(token.kind() != TokenKind::String);
            let count = || LEXICON.unquote(text).chars().count() + unclosed;
            let message = too_long("string-limit", "string", &count)?;
            ("StringLimitExceeded", "string", message)
        }
        TokenKind::Name => {
            let message = too_long("identifier-limit", "name", &|| text.nfc().count())?;
            ("IdentifierLimitExceeded", "identifier", message)
        }
        _ => return None,
    };
    Some(Diagnostic::error(kind, message).hint(format!("--{flag}-limit sets this limit")))
}

/// Orders runs of digits as the integers that they spell.
fn size(digits: &str) -> (usize, &str) {
    let digits = digits.trim_start_matches('0');
    (digits.len(), digits)
}

/// Records the function whose body `brace` opens, if any. It is an error if its name is taken.
fn redefinition(
    source: &Source,
    brace: Cursor<'_>,
    functions: &mut HashMap<String, Span>,
) -> Option<Diagnostic> {
    let name = brace.back(1).partner()?.back(1);
    let keyword = Some(name.back(1)).filter(|word| word.is("fun"))?;
    let span = source.span(keyword.range().start..name.range().end);
    let other = functions.insert(name.text().nfc().collect(), span)?;
    let message = format!("there is already a function named '{}'", name.text());
    let error = Diagnostic::error("FunctionAlreadyExists", message).at(span);
    Some(
        error
            .note(other, "the other one is here")
            .hint("each function needs its own name, whatever its parameters"),
    )
}

/// Whether a `{` stands where an operand is due, and so opens no block.
pub fn opens_dict(brace: Cursor<'_>) -> bool {
    let before = brace.back(1);
    brace.is("{")
        && match before.kind() {
            TokenKind::Operator => true,
            TokenKind::Punctuation => before.is_any(&["(", "[", "{", ","]),
            TokenKind::Keyword => !before.is_any(&["else", "True", "False", "ASC", "DESC"]),
            _ => before.is("ORDERBY") || before.is("BY") && before.back(1).is("ORDER"),
        }
}

/// The error for the first element between a dict's `brace` and `end` that is not written as a pair.
pub fn invalid_element(source: &Source, brace: Cursor<'_>, end: Cursor<'_>) -> Option<Diagnostic> {
    let (first, last) = elements(brace, end).find(|&(first, last)| !is_pair(first, last))?;
    let error = Diagnostic::error(
        "DictInvalidElement",
        "each element of a dict must be written as a pair",
    );
    Some(
        error
            .at(source.span(brace.range()))
            .labelled("in this dict")
            .note(
                source.span(first.range().start..last.range().end),
                "this is not (key, value)",
            )
            .hint("a dict is written {(\"a\", 1), (\"b\", 2)}"),
    )
}

/// The first and last token of each part, between commas, from after `opener` to before `end`.
fn elements<'a>(
    opener: Cursor<'a>,
    end: Cursor<'a>,
) -> impl Iterator<Item = (Cursor<'a>, Cursor<'a>)> {
    let is_inside = move |token: Cursor<'_>| token.range().start < end.range().start;
    let mut token = opener;
    std::iter::from_fn(move || {
        let first = token.ahead(1);
        token = first;
        while is_inside(token) && !token.is(",") {
            token = token.opens().and(token.partner()).unwrap_or(token).ahead(1);
        }
        (is_inside(first) && !first.is(",")).then(|| (first, token.back(1)))
    })
}

fn is_pair<'a>(mut first: Cursor<'a>, mut last: Cursor<'a>) -> bool {
    while first.is("(")
        && first
            .partner()
            .is_some_and(|close| close.range() == last.range())
    {
        if elements(first, last).nth(1).is_some() {
            return true;
        }
        (first, last) = (first.ahead(1), last.back(1));
    }
    false
}
