//! How Nibla is written: its tokens, what each rule of `nibla.pest` is called in
//! messages, and hints for habits from other languages.

use quintet_frontend::{
    BracketPair, Class, Cursor, Failure, Grammar, Lexicon, LineEnds, Quote, Role, SyntaxHint,
    TokenKind, Update, reversed_assignment,
};
pub use quintet_grammars::nibla::Rule;
use quintet_ir::{Diagnostic, Source};

pub type Node<'s> = quintet_frontend::Node<'s, Rule>;

pub fn parse(source: &Source) -> Result<Node<'_>, Diagnostic> {
    quintet_frontend::parse::<NiblaSyntax>(source)
}

pub struct NiblaSyntax;

impl Grammar for NiblaSyntax {
    type Rule = Rule;
    type Parser = quintet_grammars::nibla::Parser;

    const NAME: &str = "Nibla";
    const LEXICON: &Lexicon = &LEXICON;
    const PROGRAM: Rule = Rule::program;
    const HINTS: &[SyntaxHint] = HINTS;

    fn role(rule: Rule) -> Role {
        use Rule::*;
        match rule {
            program | block => Role::node("a statement"),
            statement => Role::level("a statement"),
            expression | term | modulo | postfix => Role::level("an expression"),
            loop_head => Role::level("a condition, a range or 'NAME in …'"),
            condition => Role::node("a condition"),
            entry => Role::node("a key"),

            name => Role::token(Class::Name, "a name"),
            function_name => Role::token(Class::Function, "a function's name"),
            integer => Role::token(Class::Number, "a number"),
            string => Role::token(Class::String, "a string"),
            comparator => Role::token(Class::Operator, "a comparison such as '=='"),
            additive | multiplicative | percent => Role::OPERATOR,
            equals => Role::mark(Class::Operator, "=").kept().quiet(),
            arrow => Role::mark(Class::Operator, "=>"),

            comma => Role::punctuation(","),
            open_paren => Role::punctuation("(").quiet(),
            close_paren => Role::punctuation(")"),
            open_bracket => Role::punctuation("[").quiet(),
            close_bracket => Role::punctuation("]"),
            open_brace => Role::punctuation("{"),
            close_brace => Role::punctuation("}"),
            line_end => Role::LINE_END,
            EOI => Role::HIDDEN,

            kw_fun => Role::keyword("fun"),
            kw_endfun => Role::keyword("endfun"),
            kw_call => Role::keyword("call"),
            kw_return => Role::keyword("return"),
            kw_if => Role::keyword("if"),
            kw_elseif => Role::keyword("elseif"),
            kw_else => Role::keyword("else"),
            kw_endif => Role::keyword("endif"),
            kw_loop => Role::keyword("loop"),
            kw_endloop => Role::keyword("endloop"),
            kw_break => Role::keyword("break"),
            kw_print => Role::keyword("print"),
            kw_input => Role::keyword("input"),
            kw_in => Role::keyword("in").quiet(),
            add => Role::keyword("add").kept().quiet(),
            upto => Role::keyword("upto").kept(),
            downto => Role::keyword("downto").kept(),

            _ => Role::NODE,
        }
    }

    fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
        let mut diagnostic = failure.diagnostic();
        let found = failure.found;
        // A hint about a word, such as `end`, does not fit a variable of that name.
        if lacks_comma(failure) && (diagnostic.hints.is_empty() || found.ahead(1).is("=")) {
            let message = "expected ',' between the statements of a block";
            diagnostic = Diagnostic::error(diagnostic.kind, message)
                .at(failure.span_of(found))
                .labelled("the next statement starts here")
                .note(failure.gap(), "add ',' here");
            if found.starts_line() {
                return diagnostic.hint("inside a block, a line break does not end a statement");
            }
        } else if let Some((opener, _)) = failure.unclosed()
            && opener.is("if")
            && opener.onwards().any(is_else_if)
        {
            return diagnostic.hint("'else if' needs an 'endif' of its own; 'elseif' does not");
        }
        diagnostic
    }
}

const LEXICON: Lexicon = Lexicon {
    quotes: &[Quote::new('"').on_one_line()],
    keywords: &[
        "fun", "endfun", "call", "return", "if", "elseif", "else", "endif", "loop", "endloop",
        "break", "print", "input",
    ],
    soft_keywords: &["add", "in", "upto", "downto"],
    operators: &[
        "+", "-", "*", "/", "%", "==", "!=", "<", ">", "<=", ">=", "=", "=>",
    ],
    punctuation: &[",", "(", ")", "[", "]", "{", "}"],
    bracket_pairs: &[
        BracketPair::PARENTHESES,
        BracketPair::BRACKETS,
        BracketPair::BRACES,
        BracketPair::new("fun", "endfun"),
        BracketPair::new("if", "endif"),
        BracketPair::new("loop", "endloop"),
    ],
    line_ends: LineEnds::TokenAtTopLevel,
    ..Lexicon::PLAIN
};

const BLOCK_OPENERS: &[&str] = &["fun", "if", "loop"];
const BLOCK_CLOSERS: &[&str] = &["endfun", "elseif", "else", "endif", "endloop"];
const COMPARATORS: &[&str] = &["==", "!=", "<", ">", "<=", ">="];
const LENGTHS: &[&str] = &["len", "length", "size"];

pub(crate) const OBJECT_HINT: &str = "Nibla has no objects; use a plain variable, or a dictionary";
pub(crate) const LENGTH_HINT: &str =
    "Nibla has no length; count in a loop: n = 0, loop(x in xs) n = n + 1 endloop";

#[rustfmt::skip]
const HINTS: &[SyntaxHint] = &[
    SyntaxHint::at(&["//", "/*"], "a comment starts with '#'; division is '/'"),
    SyntaxHint::at(&["**", "^"], "Nibla has no power operator; multiply in a loop"),
    SyntaxHint::composed(|at| Update::at(at).map(|update| update.instead(update.in_full()))),
    SyntaxHint::composed(reversed_assignment),
    SyntaxHint::when(|at| at.is_any(COMPARATORS) && follows_else(at), "'else' takes no condition; to test another one, write elseif(…)"),
    SyntaxHint::when(|at| at.is("add") && at.back(1).kind() != TokenKind::Name && at.ahead(1).kind() == TokenKind::Name, "the list comes first: xs add 5"),
    SyntaxHint::at(&["and", "or", "&&", "||"], "a condition is one comparison; nest two 'if's for 'and', and use 'elseif' for 'or'"),
    SyntaxHint::at(&["<>", "=/="], "'not equal' is written '!='"),
    SyntaxHint::when(|at| at.is("!") || at.back(1).is("not"), "Nibla has no 'not'; turn the comparison around, as '==' to '!='"),
    SyntaxHint::at(&["-"], "Nibla has no negative literals: write 0 - 5, or 0 - x"),
    SyntaxHint::at(&[";"], "statements are separated by ',' in a block, and by line breaks outside"),
    SyntaxHint::when(is_decimal_point, "Nibla has only whole numbers"),
    SyntaxHint::between(&["self", "this"], &["."], OBJECT_HINT),
    SyntaxHint::when(|at| at.is(".") && at.ahead(1).is_any(LENGTHS) || at.is("(") && at.back(1).is_any(LENGTHS), LENGTH_HINT),
    SyntaxHint::at(&["."], "Nibla has no methods; to append to a list, write: xs add 5"),
    SyntaxHint::after(&["while"], "a while loop is written: loop(x < 10) … endloop"),
    SyntaxHint::after(&["for", "foreach"], "write loop(i = 1 upto 10) … endloop, or loop(x in xs) … endloop"),
    SyntaxHint::after(&["def", "function", "func", "fn"], "a function is written: fun name(a, b) … endfun"),
    SyntaxHint::after(&["var", "let", "int"], "a variable needs no declaration; just assign it: x = 1"),
    SyntaxHint::when(|at| at.is_any(&["elif", "elsif"]) || at.back(1).is_any(&["elif", "elsif"]), "Nibla spells it 'elseif'"),
    SyntaxHint::at(&["end", "endwhile", "endfor"], "a block ends with 'endif', 'endloop' or 'endfun'"),
    SyntaxHint::at(&["to"], "a range is written with 'upto' or 'downto'"),
    SyntaxHint::when(|at| has_empty_parentheses(at, "fun"), "a function without parameters takes no parentheses: fun name … endfun"),
    SyntaxHint::when(|at| has_empty_parentheses(at, "call"), "a call without arguments takes no parentheses: call name"),
    SyntaxHint::when(|at| at.is(")") && at.back(2).is("print") && at.back(1).is("("), "to print an empty line, write: print \"\""),
    SyntaxHint::when(lacks_call, "a call starts with 'call': call name(1, 2)"),
    SyntaxHint::when(|at| at.is(":") && is_inside(at, &["{"]), "an entry is written: key => value"),
    SyntaxHint::when(opens_block_with_sign, "a block starts right after its header, and ends with 'endif', 'endloop' or 'endfun'"),
    SyntaxHint::between(&["input"], &["("], "write 'input x' to read a line into the variable x"),
    SyntaxHint::between(&["="], &["input"], "write 'input x' to read a line into the variable x"),
    SyntaxHint::when(|at| at.back(1).is_any(&["if", "elseif", "loop"]) && !at.is("="), "the header stands in parentheses: if(x < 10)"),
    SyntaxHint::when(|at| at.is("=") && is_in_header(at), "'=' assigns; to compare, write '=='"),
    SyntaxHint::when(is_bare_condition, "a condition is always one comparison, such as x != 0"),
    SyntaxHint::at(COMPARATORS, "a comparison is no value; exactly one stands in the header of an 'if' or 'loop'"),
    SyntaxHint::between(&[","], &[")", "]", "}"], "remove the last ','"),
    SyntaxHint::when(is_empty_block, "a block needs at least one statement"),
    SyntaxHint::when(|at| at.kind() == TokenKind::LineEnd && at.back(1).kind() == TokenKind::Operator, "outside blocks, an expression continues on the next line only inside parentheses"),
];

/// A statement starts where the one before it, in a block, should have had its comma.
fn lacks_comma(failure: &Failure<'_, Rule>) -> bool {
    let found = failure.found;
    let starts_statement = match found.kind() {
        TokenKind::Keyword => !found.is_any(BLOCK_CLOSERS),
        TokenKind::Name | TokenKind::Number | TokenKind::String => found.starts_line(),
        _ => false,
    };
    starts_statement
        && failure.expects(Rule::comma)
        && is_inside(found, BLOCK_OPENERS)
        && failure.outdented_block().is_none()
}

/// The expression that ends at this token starts right after an `else`.
fn follows_else(at: Cursor<'_>) -> bool {
    let mut earlier = (1..).map(|count| at.back(count));
    let is_boundary = |token: &Cursor<'_>| {
        matches!(token.kind(), TokenKind::Keyword | TokenKind::End) || token.is_any(&[",", "="])
    };
    earlier
        .find(is_boundary)
        .is_some_and(|token| token.is("else"))
}

fn is_else_if(at: Cursor<'_>) -> bool {
    at.is("if") && at.back(1).is("else") && !at.starts_line()
}

fn is_inside(at: Cursor<'_>, openers: &[&str]) -> bool {
    at.enclosing().is_some_and(|opener| opener.is_any(openers))
}

fn is_in_header(at: Cursor<'_>) -> bool {
    let follows_keyword = |opener: Cursor<'_>| opener.back(1).is_any(&["if", "elseif", "loop"]);
    at.enclosing().is_some_and(follows_keyword)
}

fn is_bare_condition(at: Cursor<'_>) -> bool {
    let ends_operand = !matches!(at.back(1).kind(), TokenKind::Operator);
    let is_range = at
        .enclosing()
        .is_some_and(|opener| opener.ahead(2).is_any(&["=", "in"]));
    at.is(")") && ends_operand && is_in_header(at) && !is_range
}

fn is_decimal_point(at: Cursor<'_>) -> bool {
    at.is(".")
        && [at.back(1), at.ahead(1)]
            .iter()
            .any(|side| side.kind() == TokenKind::Number)
}

fn has_empty_parentheses(at: Cursor<'_>, keyword: &str) -> bool {
    at.is(")") && at.back(1).is("(") && at.back(3).is(keyword)
}

fn lacks_call(at: Cursor<'_>) -> bool {
    at.is("(") && at.back(1).kind() == TokenKind::Name && !at.starts_line()
}

/// `if(…):`, `if(…) then`, or a `{` after a header, which reads as a dictionary.
fn opens_block_with_sign(at: Cursor<'_>) -> bool {
    let follows_header = |sign: Cursor<'_>| {
        let opener = sign.back(1).partner().filter(|opener| opener.is("("));
        let has_keyword = |paren: Cursor<'_>| {
            paren.back(1).is_any(&["if", "elseif", "loop"]) || paren.back(2).is("fun")
        };
        sign.back(1).is("else") || opener.is_some_and(has_keyword)
    };
    let brace = at.enclosing().filter(|opener| opener.is("{"));
    at.is_any(&[":", ","]) && follows_header(at)
        || at.back(1).is_any(&["then", "do"]) && follows_header(at.back(1))
        || brace.is_some_and(follows_header)
}

fn is_empty_block(at: Cursor<'_>) -> bool {
    let header_end = at.back(1).partner().map(|paren| paren.back(1));
    let follows_header = at.back(1).is("else")
        || at.back(2).is("fun")
        || header_end.is_some_and(|w| w.is_any(&["if", "elseif", "loop"]) || w.back(1).is("fun"));
    at.is_any(BLOCK_CLOSERS) && follows_header
}
