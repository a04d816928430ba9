//! Hints for what beginners write in Nial, and for habits from other languages.

use quintet_frontend::{
    Cause, Cursor, Failure, SyntaxHint, TokenKind, Update, reversed_assignment,
};
use quintet_ir::Diagnostic;

use super::{Rule, is_constant};

const HEADERS: &[&str] = &[
    "if",
    "else if",
    "else",
    "while",
    "count",
    "for every",
    "try",
    "catch",
];
const ROUTINES: &[&str] = &["define function", "define method"];
const TYPES: &[&str] = &["define type", "define utility"];
const FOREIGN_ENDS: &[&str] = &["end", "endif", "endwhile", "endfor", "done", "fi"];

#[rustfmt::skip]
pub const HINTS: &[SyntaxHint] = &[
    SyntaxHint::at(&[";"], "a statement ends with its line, so leave the ';' out"),
    SyntaxHint::at(&["&&", "&"], "write 'and'"),
    SyntaxHint::when(is_double_bar, "write 'or'"),
    SyntaxHint::at(&["<>", "=/="], "'not equal' is written '!='"),
    SyntaxHint::at(&["==="], "'equal' is written '=='"),
    SyntaxHint::when(|at| at.is("!"), "write 'not' before a condition, or '!=' for 'not equal'"),
    SyntaxHint::at(&["//", "/*"], "a comment starts with '#'; division is '/'"),
    SyntaxHint::at(&["**"], "a power is written with '^', as in 2 ^ 10"),
    SyntaxHint::composed(update),
    SyntaxHint::composed(reversed_assignment),
    SyntaxHint::when(|at| at.is("then") && at.line_start().is("else"), "'else' takes no condition and no 'then'; to test another condition, write 'else if'"),
    SyntaxHint::when(|at| starts(at, &["print", "puts", "println", "echo"]), "to show a value, write: display \"hello\""),
    SyntaxHint::when(|at| starts(at, &["def", "function", "fun", "func", "fn"]), "a function is written: define function name(a, b) … stop"),
    SyntaxHint::when(|at| starts(at, &["define"]), "after 'define' comes 'function', 'method', 'type' or 'utility'"),
    SyntaxHint::when(|at| starts(at, &["class", "struct"]), "a type is written: define type Name … stop"),
    SyntaxHint::when(|at| starts(at, &["for", "foreach"]), "write 'count i from 1 to 10 … stop', or 'for every x in xs … stop'"),
    SyntaxHint::when(|at| starts(at, &["elif", "elsif", "elseif"]), "Nial spells it 'else if'"),
    SyntaxHint::when(|at| starts(at, &["except", "rescue"]), "an error is handled with 'catch DivisionByZero', or with 'else' for any error"),
    SyntaxHint::when(|at| starts(at, &["import", "include", "require"]), "another file is run with: use \"file.nial\""),
    SyntaxHint::when(|at| starts(at, &["let"]) && at.line_start().ahead(1).is("user"), "to read a line into x, write: let user assign x"),
    SyntaxHint::when(|at| starts(at, &["var", "let", "int", "const"]), "a variable needs no declaration; just assign it: x = 1"),
    SyntaxHint::between(&["input"], &["("], "to read a line into x, write: let user assign x"),
    SyntaxHint::between(&["len", "length", "size"], &["("], "a length is asked for with: call xs.length()"),
    SyntaxHint::after(&["new"], "an instance is made with 'create', as in: create Point(1, 2)"),
    SyntaxHint::when(|at| at.back(1).is("create") && at.kind() == TokenKind::Name, TYPE_SPELLING),
    SyntaxHint::when(|at| at.back(1).is_any(TYPES) && at.kind() == TokenKind::Name, TYPE_SPELLING),
    SyntaxHint::when(|at| at.back(2).is("create") && !at.is("("), "'create' needs parentheses, even empty ones: create Point()"),
    SyntaxHint::when(|at| at.back(1).is_any(ROUTINES) && at.kind() == TokenKind::Name, "the name of a function or method starts with a small letter"),
    SyntaxHint::when(|at| at.back(2).is_any(ROUTINES), "the name is followed by parentheses, even empty ones: name()"),
    SyntaxHint::when(|at| at.is("=") && is_type_word(at.back(1)), "a variable starts with a small letter, and a constant has two or more capitals, as in MAX"),
    SyntaxHint::composed(own_attribute),
    SyntaxHint::when(assigns_attribute, "only a type's own methods can assign to an attribute, by its bare name: x = 1"),
    SyntaxHint::when(|at| at.is("=") && at.line_start().is_any(&["if", "else if"]), "'=' assigns; to compare, write '=='"),
    SyntaxHint::when(|at| at.is_any(&["=<", "=>"]) || at.back(1).is("=") && at.is_any(&["<", ">"]), "the comparisons are written '<=' and '>='"),
    SyntaxHint::when(opens_block_with_sign, "a block needs no ':' or '{'; it starts after its header and ends with 'stop'"),
    SyntaxHint::when(|at| at.is("then") && at.line_start().is_any(&["while", "count", "for every"]), "only 'if' and 'else if' take 'then'"),
    SyntaxHint::when(|at| at.back(1).is("catch"), "'catch' names a kind of error, such as DivisionByZero; 'else' catches them all"),
    SyntaxHint::when(|at| at.is("(") && is_type_word(at.back(1)), "an instance is made with 'create', as in: create Point(1, 2)"),
    SyntaxHint::when(is_bare_fraction, "a fraction has digits on both sides of its point, as in 0.5 or 5.0"),
    SyntaxHint::when(|at| at.is(".") && !at.ahead(2).is("("), "an attribute is read with '@', as in p@x; a method needs 'call' and parentheses: call p.move()"),
    SyntaxHint::when(|at| at.back(2).is(".") && at.back(1).kind() == TokenKind::Name, "a method needs parentheses, even empty ones; an attribute is read with '@', as in p@x"),
    SyntaxHint::when(|at| at.is_any(&["(", "."]) && at.back(1).is_any(&[")", "]"]) && follows_call(at), "this needs a second 'call' in front, as in: call call f()[1].upper()"),
    SyntaxHint::when(|at| at.is("define method"), "a method stands directly inside 'define type'; is a 'stop' missing above, or did you mean 'define function'?"),
    SyntaxHint::when(|at| at.is("define function") && is_inside(at, TYPES), "inside a type, write 'define method'"),
    SyntaxHint::when(|at| at.is("stop") && is_inside(at, &["define type"]), "a type needs at least one method, such as: define method constructor() stop"),
    SyntaxHint::when(|at| at.ahead(1).is("=") && is_inside(at, &["define utility"]), "a utility holds constants, such as MAX = 3, and then methods"),
    SyntaxHint::when(|at| at.ahead(1).is("=") && is_inside(at, &["define type"]), "a type's attributes come before its methods"),
    SyntaxHint::when(|at| at.kind() == TokenKind::Documentation, "a $ comment $ follows the header of a definition, or an attribute; elsewhere use '#'"),
    SyntaxHint::when(|at| at.is_any(&[")", "]", "}"]) && at.last_written().is(","), "remove the last ','"),
    SyntaxHint::when(|at| at.is(",") && at.line_start().is("display"), "'display' shows one value; join texts with '+', or show a list: display [a, b]"),
    SyntaxHint::when(|at| at.kind() == TokenKind::LineEnd && at.back(1).kind() == TokenKind::Operator, "an expression cannot continue on the next line"),
];

const TYPE_SPELLING: &str =
    "a type's name starts with a capital and is not all capitals, as in Point";

pub fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
    let (found, mut diagnostic) = (failure.found, failure.diagnostic());
    if found.kind() == TokenKind::End {
        let Some((opener, _)) = failure.unclosed() else {
            return diagnostic;
        };
        let is_end = |word: &Cursor<'_>| word.is_any(FOREIGN_ENDS) && word.starts_line();
        if let Some(word) = opener.onwards().find(is_end) {
            diagnostic.notes.clear();
            let note = format!("Nial ends a block with 'stop', not '{}'", word.text());
            return diagnostic.note(failure.span_of(word), note);
        }
    } else if let Some(brace) = block_brace(found).filter(|_| failure.cause == Cause::Misplaced) {
        // The user meant a block, so do not report what a dictionary would need next.
        diagnostic.message = "a block does not start with '{' in Nial".to_owned();
        diagnostic.notes.clear();
        let at_brace = diagnostic.at(failure.span_of(brace));
        return at_brace.labelled("this starts a dictionary");
    } else if let Some(start) = uncalled(found).filter(|_| lacks_hint(&diagnostic)) {
        let place = start.range().start;
        let what = if found.is(".") {
            "a method call"
        } else {
            "a call"
        };
        diagnostic.hints = vec![format!("{what} starts with the word 'call'")];
        return diagnostic.note(failure.source.span(place..place), "add 'call' here");
    }
    diagnostic
}

fn lacks_hint(diagnostic: &Diagnostic) -> bool {
    diagnostic
        .hints
        .iter()
        .all(|hint| hint.starts_with("did you mean"))
}

/// The first token of what would be a call, had it started with `call`.
fn uncalled(at: Cursor<'_>) -> Option<Cursor<'_>> {
    if !at.is_any(&["(", "."]) {
        return None;
    }
    let mut start = at.back(1);
    loop {
        start = start
            .partner()
            .filter(|_| start.is_any(&[")", "]"]))
            .unwrap_or(start);
        let before = start.back(1);
        let is_indexed =
            before.is("]") || before.kind() == TokenKind::Name && !before.is("display");
        match start.kind() {
            TokenKind::Name if before.is("@") => start = before.back(1),
            TokenKind::Punctuation if start.is("[") && is_indexed => start = before,
            TokenKind::Punctuation if start.opens().is_some() => return Some(start),
            TokenKind::Name | TokenKind::String | TokenKind::Number => return Some(start),
            _ => return None,
        }
    }
}

/// The line starts with one of these words, and does not use it as a variable.
fn starts(at: Cursor<'_>, words: &[&str]) -> bool {
    let first = at.line_start();
    first.is_any(words) && first.ahead(1).kind() != TokenKind::Operator
}

fn is_inside(at: Cursor<'_>, openers: &[&str]) -> bool {
    at.enclosing().is_some_and(|opener| opener.is_any(openers))
}

fn is_type_word(at: Cursor<'_>) -> bool {
    let word = at.text();
    at.kind() == TokenKind::Name && word.starts_with(char::is_uppercase) && !is_constant(word)
}

fn is_double_bar(at: Cursor<'_>) -> bool {
    // After a `while` condition, `||` reads as a lambda, which fails at the end of the line.
    let mut line = at
        .line_start()
        .onwards()
        .take_while(|token| token.kind() != TokenKind::LineEnd);
    line.any(|token| {
        let before = token.back(1);
        let ends_operand = matches!(
            before.kind(),
            TokenKind::Name | TokenKind::Number | TokenKind::String
        );
        token.rest().starts_with("||")
            && (ends_operand && !before.is("display")
                || before.is_any(&[")", "]", "True", "False"]))
    })
}

fn update(at: Cursor<'_>) -> Option<String> {
    let update = Update::at(at)?;
    match update.sign {
        "++" | "--" => Some(update.instead(update.compound())),
        "%=" | "^=" => Some(update.instead(update.in_full())),
        _ => None,
    }
}

/// `self.x`, `this.x` or `self@x = …`, where the bare name is enough.
fn own_attribute(at: Cursor<'_>) -> Option<String> {
    let sign = if at.is("=") { at.back(2) } else { at };
    let (this, name, after) = (sign.back(1), sign.ahead(1), sign.ahead(2));
    if !this.is_any(&["self", "this"]) || !sign.is_any(&[".", "@"]) || after.is("(") {
        return None;
    }
    let (prefix, rest) = (
        this.text_to(sign),
        name.text_to(name.rest_of_line().last()?),
    );
    let advice = match after.is("=") {
        true if after.ahead(1).is(name.text()) && after.ahead(2).kind() == TokenKind::LineEnd => {
            "give the parameter another name"
        }
        true => &format!("write {rest}"),
        false => &format!("write {}", name.text()),
    };
    Some(format!(
        "a method reaches an attribute by its bare name; drop '{prefix}' and {advice}"
    ))
}

fn assigns_attribute(at: Cursor<'_>) -> bool {
    at.is("=") && at.back(2).is("@") || at.is(".") && at.ahead(2).is("=")
}

fn is_bare_fraction(at: Cursor<'_>) -> bool {
    let is_number = |token: Cursor<'_>| token.kind() == TokenKind::Number;
    at.is(".")
        && (is_number(at.ahead(1))
            || is_number(at.back(1)) && at.ahead(1).kind() != TokenKind::Name)
}

fn follows_call(at: Cursor<'_>) -> bool {
    uncalled(at).is_some_and(|start| {
        start.back(1).is_any(&["call", ")"]) || start.back(2).is_any(&["call", "."])
    })
}

/// A `:` or a `{` after a header.
fn opens_block_with_sign(at: Cursor<'_>) -> bool {
    at.is_any(&[":", "{"]) && ends_header(at) || block_brace(at).is_some()
}

/// The `{` after a header that has been read as the start of a dictionary around this token.
fn block_brace(at: Cursor<'_>) -> Option<Cursor<'_>> {
    at.enclosing().filter(|&opener| {
        let before = opener.back(1);
        let follows_operand = before.kind() != TokenKind::Operator && !before.is("in");
        opener.is("{") && follows_operand && ends_header(opener)
    })
}

fn ends_header(sign: Cursor<'_>) -> bool {
    let first = sign.line_start();
    let is_header = [HEADERS, ROUTINES, TYPES]
        .iter()
        .any(|words| first.is_any(words));
    is_header && sign.ahead(1).kind() == TokenKind::LineEnd
}
