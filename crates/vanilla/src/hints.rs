//! Hints for what a newcomer to Vanilla writes out of habit from other languages.

use quintet_frontend::{Cursor, SyntaxHint, TokenKind, Update, reversed_assignment};

use crate::syntax::TYPE_WORDS;

const HEADERS: &[&str] = &["if", "elseif", "else", "while", "for"];
const PRINTS: &[&str] = &["print", "printn"];

pub const BOOLEAN_HINT: &str = "'true' and 'false' are written in lower case";
pub const NOTHING_HINT: &str = "there is no literal for nothing";
pub const OBJECT_HINT: &str = "Vanilla has no objects; use a plain variable, or a map";

#[rustfmt::skip]
pub const HINTS: &[SyntaxHint] = &[
    SyntaxHint::when(|at| line_starts(at, &["for"]) && (at.is(";") || at.back(1).is("for") && at.is("(")), "a counting loop is written: for int i = 0, i < 10, i += 1:"),
    SyntaxHint::at(&["//", "/*"], "a comment starts with '#'; division is '/'"),
    SyntaxHint::at(&["**"], "a power is written with '^': 2 ^ 10"),
    SyntaxHint::composed(update),
    SyntaxHint::composed(reversed_assignment),
    SyntaxHint::at(&["&&", "&"], "write 'and'"),
    SyntaxHint::at(&["||", "|"], "write 'or'"),
    SyntaxHint::at(&["<>"], "'not equal' is written '!='"),
    SyntaxHint::when(|at| at.is("=") && at.rest().starts_with("=>"), "an entry of a map is written key: value"),
    SyntaxHint::at(&[";"], "a statement ends with its line; remove the ';'"),
    SyntaxHint::at(&["-"], "only a number can have a minus sign; to negate anything else, write 0 - x"),
    SyntaxHint::when(|at| line_starts(at, &["def", "fun", "function", "func", "fn"]), "a function starts with the type of its result: int twice(int n):"),
    SyntaxHint::when(|at| line_starts(at, &["void"]), "a function without a result has the type 'nothing'"),
    SyntaxHint::when(|at| is_near(at, &["str", "String", "char"]), "the type of text is 'string'"),
    SyntaxHint::when(|at| is_near(at, &["double", "Float"]), "the type of decimal numbers is 'float'"),
    SyntaxHint::when(|at| is_near(at, &["boolean", "Bool"]), "the type of true and false is 'bool'"),
    SyntaxHint::when(|at| line_starts(at, &["var", "let", "const"]), "a declaration starts with a type: int x = 1"),
    SyntaxHint::when(|at| line_starts(at, &["auto"]), "'auto' is only for the variable of a for-each loop; name the type here"),
    SyntaxHint::when(|at| line_starts(at, &["elif", "elsif"]) || at.is("if") && at.back(1).is("else"), "Vanilla spells it 'elseif', as one word"),
    SyntaxHint::when(|at| at.back(1).is("else") && !at.is(":") && at.rest_of_line().last().is_some_and(|last| last.is(":")), "'else' takes no condition; to test another one, write 'elseif'"),
    SyntaxHint::at(&["True", "False", "TRUE", "FALSE"], BOOLEAN_HINT),
    SyntaxHint::at(&["None", "Null", "NULL", "Nil"], NOTHING_HINT),
    SyntaxHint::when(|at| at.back(2).is(".") && at.back(3).is_any(&["self", "this"]), OBJECT_HINT),
    SyntaxHint::when(|at| at.kind() == TokenKind::Name && at.text().starts_with(char::is_uppercase), "names and keywords start with a small letter, and text needs quotes"),
    SyntaxHint::when(|at| at.back(1).is("list") && lacks_contents(at), "a list's type names its elements: list<int>"),
    SyntaxHint::when(|at| at.back(1).is("map") && lacks_contents(at), "a map's type names its keys and values: map<string, int>"),
    SyntaxHint::when(|at| at.back(1).is("[") && at.back(2).is_any(TYPE_WORDS), "the type of a list is written list<int>"),
    SyntaxHint::when(is_outside_functions, "only functions stand at the top level; put statements between 'int chief():' and 'end'"),
    SyntaxHint::when(lacks_parameter_type, "each parameter has a type before its name: (int n, string s)"),
    SyntaxHint::when(|at| at.back(1).is("for") && at.kind() == TokenKind::Name, "the loop variable needs a type, or 'auto': for auto x in xs:"),
    SyntaxHint::when(|at| at.is("{") && (at.back(1).is(")") || line_starts(at, HEADERS)), "a block starts with ':' and a new line, and ends with 'end', 'endif', 'endwhile' or 'endfor'"),
    SyntaxHint::when(|at| at.is("=") && line_starts(at, &["if", "elseif", "while"]), "'=' assigns; to compare, write '=='"),
    SyntaxHint::when(|at| at.is("in") && !line_starts(at, &["for"]), "there is no 'in' test; loop over the list, or use has_chr on a string"),
    SyntaxHint::when(|at| at.is("end") && at.enclosing().is_some_and(|opener| opener.is_any(HEADERS)), "'end' closes a function; 'if', 'while' and 'for' end with 'endif', 'endwhile' and 'endfor'"),
    SyntaxHint::when(|at| at.is("(") && at.back(1).is_any(&[")", "]"]), "only a name can be called; put the lambda in a variable first"),
    SyntaxHint::when(|at| at.back(1).is("return") && at.kind() == TokenKind::LineEnd, "'return' needs a value; a 'nothing' function runs to its end"),
    SyntaxHint::when(|at| at.back(1).is_any(PRINTS) && !at.is("="), "what is printed stands in parentheses: printn(x)"),
    SyntaxHint::when(|at| at.is(")") && at.back(2).is_any(PRINTS), "to print an empty line, write printn(\"\")"),
    SyntaxHint::when(|at| at.is(",") && at.enclosing().is_some_and(|opener| opener.back(1).is_any(PRINTS)), "one value is printed at a time; join strings with '+', as in \"n is \" + n.string()"),
    SyntaxHint::when(|at| at.is("(") && at.back(2).is_any(TYPE_WORDS) && at.enclosing().is_some(), "functions cannot be nested; is the 'end' of the one above missing?"),
    SyntaxHint::when(|at| at.back(2).is(".") && at.back(1).kind() == TokenKind::Name, "a method is always called with parentheses: xs.length()"),
    SyntaxHint::when(is_half_a_float, "a float has digits on both sides of its point: 0.5, 2.0"),
    SyntaxHint::when(lacks_colon, "end this line with ':'"),
    SyntaxHint::when(|at| at.back(1).is(":") && line_starts(at, HEADERS) && at.enclosing().is_some_and(|opener| opener.is_any(HEADERS)), "a block starts on a new line after its ':'"),
    SyntaxHint::between(&[","], &[")", "]", "}"], "remove the last ','"),
    SyntaxHint::when(breaks_a_statement, "a statement stays on one line, even inside brackets"),
];

fn update(at: Cursor<'_>) -> Option<String> {
    let update = Update::at(at)?;
    match update.target.ends_with(']') {
        true => Some(format!(
            "an element is updated in full: {}",
            update.in_full()
        )),
        false => matches!(update.sign, "++" | "--").then(|| update.instead(update.compound())),
    }
}

fn line_starts(at: Cursor<'_>, words: &[&str]) -> bool {
    at.line_start().is_any(words)
}

/// One of the words stands where a type should, before a name.
fn is_near(at: Cursor<'_>, words: &[&str]) -> bool {
    let is_type = |word: Cursor<'_>| {
        word.is_any(words) && (word.ahead(1).kind() == TokenKind::Name || word.back(1).is("<"))
    };
    is_type(at) || is_type(at.back(1))
}

fn lacks_contents(at: Cursor<'_>) -> bool {
    at.kind() == TokenKind::Name
}

fn is_outside_functions(at: Cursor<'_>) -> bool {
    let is_statement = at.starts_line() && !at.text().starts_with("end");
    let is_variable = at.is("=") && line_starts(at, TYPE_WORDS);
    (is_statement || is_variable) && at.enclosing().is_none()
}

fn lacks_parameter_type(at: Cursor<'_>) -> bool {
    let is_header =
        |paren: Cursor<'_>| paren.is("(") && (paren.enclosing().is_none() || paren.back(1).is("]"));
    at.kind() == TokenKind::Name
        && at.back(1).is_any(&["(", ","])
        && at.ahead(1).is_any(&[",", ")", "=", ":"])
        && at.enclosing().is_some_and(is_header)
}

fn is_half_a_float(at: Cursor<'_>) -> bool {
    let is_number = |token: Cursor<'_>| token.kind() == TokenKind::Number;
    at.is(".") && is_number(at.ahead(1)) || at.back(1).is(".") && is_number(at.back(2))
}

fn lacks_colon(at: Cursor<'_>) -> bool {
    let is_complete = at.back(1).kind() != TokenKind::Operator;
    let is_header = match at.enclosing() {
        Some(opener) => opener.is_any(HEADERS) && line_starts(at, HEADERS),
        None => at.back(1).is(")"),
    };
    (at.kind() == TokenKind::LineEnd || at.is("then")) && is_complete && is_header
}

fn breaks_a_statement(at: Cursor<'_>) -> bool {
    let before = at.back(1);
    at.kind() == TokenKind::LineEnd
        && (before.is_any(&[",", "(", "[", "{"])
            || before.kind() == TokenKind::Operator && !before.is("="))
}
