//! Hints for what a newcomer to Dixty writes out of habit from other languages.

use quintet_frontend::{Cursor, SyntaxHint, TokenKind, Update, reversed_assignment};

use super::checks::opens_dict;
use super::kinds::statement_start;

const CONDITIONALS: &[&str] = &["if", "else_if", "while"];
const HEADERS: &[&str] = &["if", "else_if", "else", "while", "for", "fun"];
const COMPARATORS: &[&str] = &["==", "!=", "<", ">", "<=", ">="];

#[rustfmt::skip]
pub const HINTS: &[SyntaxHint] = &[
    SyntaxHint::at(&["//", "/*"], "a comment starts with '#', or stands between '<#' and '#>'"),
    SyntaxHint::at(&["%"], "Dixty has no remainder operator; for ints, a - a / b * b gives it"),
    SyntaxHint::at(&["**", "^"], "Dixty has no power operator; multiply in a loop"),
    SyntaxHint::composed(update),
    SyntaxHint::composed(reversed_assignment),
    SyntaxHint::at(&["&&", "&", "and", "AND"], "write 'And'"),
    SyntaxHint::at(&["||", "|", "or", "OR"], "write 'Or'"),
    SyntaxHint::when(|at| at.is("!") || at.back(1).is_any(&["not", "NOT"]), "negation is written 'Not'"),
    SyntaxHint::at(&["<>"], "'not equal' is written '!='"),
    SyntaxHint::at(&["_"], "a name starts with a letter"),
    SyntaxHint::when(|at| at.is("if") && at.back(1).is("else") || starts(at, &["elif", "elseif", "elsif"]), "Dixty spells it 'else_if'"),
    SyntaxHint::when(|at| at.back(1).is("else") && at.rest_of_line().find(|end| end.is_any(&["{", ";"])).is_some_and(|end| end.is("{")), "'else' takes no condition; to test another one, write else_if (…) { … }"),
    SyntaxHint::when(|at| starts(at, &["def", "function", "func", "fn", "void"]), "a function is written: fun name(a, b) { … }"),
    SyntaxHint::when(|at| at.back(1).is_any(&["var", "let", "const", "int", "float", "string", "bool"]) && at.kind() == TokenKind::Name && !at.starts_line(), "Dixty has no declarations or type names; just write the name"),
    SyntaxHint::after(&["break", "continue"], "Dixty has no 'break' or 'continue'; use the loop's condition, or 'return'"),
    SyntaxHint::when(|at| at.back(1).is("print") && !at.is("("), "what is printed stands in parentheses: print(x);"),
    SyntaxHint::when(|at| at.is(":") && at.enclosing().is_some_and(opens_dict), "a dict is made of pairs: {(\"a\", 1), (\"b\", 2)}"),
    SyntaxHint::when(|at| at.is(":") && at.enclosing().is_some_and(|opener| opener.is("[")), "Dixty has no slices; collect the elements in a loop"),
    SyntaxHint::between(&["for"], &["("], "write 'for x in xs { … }' without parentheses; to count, use 'while'"),
    SyntaxHint::when(|at| at.is(",") && at.back(2).is("for"), "a loop has one variable; over a dict, read entry.Key and entry.Value"),
    SyntaxHint::when(|at| at.back(1).is_any(CONDITIONALS) && !at.is("="), "the condition stands in parentheses: if (x < 10) { … }"),
    SyntaxHint::when(|at| at.is("=") && (starts(at, CONDITIONALS) || at.back(2).is("WHERE")), "'=' assigns; to compare, write '=='"),
    SyntaxHint::when(|at| at.is("in") && !starts(at, &["for"]), "there is no 'in' test; a dict has contains_key(k)"),
    SyntaxHint::when(|at| at.is_any(COMPARATORS) && at.back(2).is_any(COMPARATORS), "comparisons do not chain; write a < b And b < c"),
    SyntaxHint::between(&["SELECT"], &["*"], "to select whole entries, write SELECT (Key, Value) FROM d"),
    SyntaxHint::when(|at| at.is(",") && at.back(2).is("SELECT"), "to select two things, make a pair: SELECT (Key, Value) FROM d"),
    SyntaxHint::when(|at| at.back(1).is("select") || at.is_any(&["from", "where", "order", "order_by", "asc", "desc"]), "the words of a query are in capitals: SELECT, FROM, WHERE, ORDER_BY, ASC, DESC"),
    SyntaxHint::when(|at| at.is(",") && at.enclosing().is_some_and(|opener| opener.is("(")) && !at.back(1).is_any(&["(", ","]), "a pair holds exactly two values; for more, use a list"),
    SyntaxHint::between(&[","], &[")", "]", "}"], "remove the last ','"),
    SyntaxHint::when(|at| at.is(".") && at.ahead(1).kind() == TokenKind::Number || at.back(1).is(".") && at.kind() == TokenKind::Number, "a float starts with a digit: 0.5"),
    SyntaxHint::when(|at| at.back(1).kind() == TokenKind::Number && at.back(1).text().ends_with('.') && at.kind() == TokenKind::Name, "the point belongs to the number; write (1).ToString()"),
    SyntaxHint::when(|at| at.kind() == TokenKind::Number && at.text().starts_with('0') && at.text()[1..].starts_with(|next: char| next.is_ascii_digit()), "a number cannot start with 0"),
    SyntaxHint::between(&[";"], &["else", "else_if"], "'else' and 'else_if' come right after the '}' of an 'if'"),
    SyntaxHint::when(lacks_brace, "a block always stands between '{' and '}'"),
];

fn update(at: Cursor<'_>) -> Option<String> {
    let update = Update::at(at)?;
    Some(match update.sign {
        "++" => format!(
            "'++' makes a statement of its own, and comes last: {}++;",
            update.target
        ),
        _ => update.instead(update.in_full() + ";"),
    })
}

fn starts(at: Cursor<'_>, words: &[&str]) -> bool {
    statement_start(at).is_any(words)
}

fn lacks_brace(at: Cursor<'_>) -> bool {
    let is_in_parentheses = at
        .enclosing()
        .is_some_and(|opener| opener.is_any(&["(", "["]));
    let follows_header = at.back(1).is_any(&[")", "else"]) && !is_in_parentheses && !at.is("=");
    starts(at, HEADERS) && (at.is(":") || follows_header) && !at.is_any(&["else", "else_if"])
}
