//! How Vanilla is written: its tokens, and what each rule of `vanilla.pest` is called in messages.

use quintet_frontend::{
    BracketPair, Class, Cursor, Grammar, Lexicon, LineEnds, Link, Numbers, Quote, Role, SyntaxHint,
    TokenKind,
};
pub use quintet_grammars::vanilla::Rule;
use quintet_ir::{Diagnostic, Source};

use crate::hints;

pub type Node<'s> = quintet_frontend::Node<'s, Rule>;

pub fn parse(source: &Source) -> Result<Node<'_>, Diagnostic> {
    quintet_frontend::parse::<VanillaSyntax>(source)
}

pub fn parse_entry(source: &Source) -> Result<Node<'_>, Diagnostic> {
    quintet_frontend::parse_from::<VanillaSyntax>(Rule::entry, source)
}

pub struct VanillaSyntax;

impl Grammar for VanillaSyntax {
    type Rule = Rule;
    type Parser = quintet_grammars::vanilla::Parser;

    const NAME: &str = "Vanilla";
    const LEXICON: &Lexicon = &LEXICON;
    const PROGRAM: Rule = Rule::program;
    const ENTRY: Rule = Rule::entry;
    const HINTS: &[SyntaxHint] = hints::HINTS;

    fn role(rule: Rule) -> Role {
        use Rule::*;
        match rule {
            program | function => Role::node("a function"),
            entry => Role::node("a statement"),
            statement => Role::level("a statement"),
            data_type => Role::level("a type"),
            loop_head | item => Role::level("a type or 'auto'"),
            expression | disjunction | conjunction | negation | comparison | sum | term | power
            | postfix => Role::level("an expression"),
            pair => Role::node("a key"),

            name => Role::token(Class::Name, "a name"),
            function_name => Role::token(Class::Function, "a name"),
            method_name => Role::token(Class::Function, "a method's name"),
            integer | float => Role::token(Class::Number, "a number"),
            string => Role::token(Class::String, "a string"),
            boolean => Role::token(Class::Keyword, "an expression"),
            plain_type => Role::token(Class::Keyword, "a type"),
            comparator | additive | multiplicative | caret => Role::OPERATOR,
            kw_and | kw_or => Role::token(Class::Keyword, "an operator").quiet(),
            negator => Role::token(Class::Operator, "an expression"),
            update => Role::token(Class::Operator, "an assignment").quiet(),
            equals => Role::mark(Class::Operator, "=").quiet(),

            comma => Role::punctuation(","),
            colon => Role::punctuation(":"),
            dot => Role::punctuation(".").quiet(),
            open_paren => Role::punctuation("(").quiet(),
            close_paren => Role::punctuation(")"),
            open_bracket => Role::punctuation("[").quiet(),
            close_bracket => Role::punctuation("]"),
            open_brace => Role::punctuation("{"),
            close_brace => Role::punctuation("}"),
            open_angle => Role::punctuation("<"),
            close_angle => Role::punctuation(">"),
            line_end => Role::LINE_END,
            EOI => Role::HIDDEN,

            kw_end => Role::keyword("end"),
            kw_if => Role::keyword("if"),
            kw_elseif => Role::keyword("elseif").quiet(),
            kw_else => Role::keyword("else").quiet(),
            kw_endif => Role::keyword("endif"),
            kw_while => Role::keyword("while"),
            kw_endwhile => Role::keyword("endwhile"),
            kw_for => Role::keyword("for"),
            kw_do => Role::keyword("do").quiet(),
            kw_endfor => Role::keyword("endfor"),
            kw_return => Role::keyword("return"),
            kw_print => Role::keyword("print"),
            kw_printn => Role::keyword("printn").kept(),
            kw_input => Role::keyword("input"),
            kw_list => Role::keyword("list"),
            kw_map => Role::keyword("map"),
            kw_auto => Role::keyword("auto"),
            kw_in => Role::keyword("in"),
            kw_break => Role::keyword("break"),
            kw_next => Role::keyword("next"),

            _ => Role::NODE,
        }
    }
}

pub(crate) const TYPE_WORDS: &[&str] = &[
    "int", "float", "string", "bool", "lambda", "nothing", "list", "map",
];

const LEXICON: Lexicon = Lexicon {
    quotes: &[Quote::new('"'), Quote::new('\'')],
    numbers: Numbers::PointBetweenDigits,
    keywords: &[
        "end", "endif", "endfor", "endwhile", "print", "printn", "input", "do", "if", "elseif",
        "else", "for", "while", "return", "and", "or", "not", "true", "false",
    ],
    soft_keywords: &[
        "int", "float", "string", "bool", "nothing", "lambda", "list", "map", "auto", "in",
        "break", "next",
    ],
    operators: &[
        "+", "-", "*", "/", "%", "^", "=", "+=", "-=", "*=", "/=", "%=", "^=", "==", "!=", "<",
        "<=", ">", ">=", "!",
    ],
    punctuation: &["(", ")", "[", "]", "{", "}", ",", ":", "."],
    bracket_pairs: &[
        BracketPair::PARENTHESES,
        BracketPair::BRACKETS,
        BracketPair::BRACES,
        BracketPair::new("if", "endif"),
        BracketPair::new("while", "endwhile"),
        BracketPair::new("for", "endfor"),
        BracketPair::new(":", "end")
            .named("lambda")
            .when(opens_lambda),
        BracketPair::new(":", "end")
            .named("function")
            .when(opens_function),
    ],
    line_ends: LineEnds::Token,
    link,
    name_suffix,
    is_blank: |character| matches!(character, '\u{b}' | '\u{c}'),
    ..Lexicon::PLAIN
};

fn link(token: Cursor<'_>) -> Link {
    match token.text() {
        "=" if token.back(1).is("]") => Link::Deeper,
        "<" if token.back(1).is_any(&["list", "map"]) => Link::Deeper,
        "," if token.back(3).is("map") && token.back(2).is("<") => Link::Within,
        _ => Link::unless_operand(token),
    }
}

/// `a!=b` is a comparison, but `ok!==b` starts with the name `ok!`.
fn name_suffix(rest: &str) -> usize {
    let is_not_equal = rest.starts_with("!=") && !rest.starts_with("!==");
    usize::from(rest.starts_with(['?', '!']) && !is_not_equal)
}

/// The token before the parentheses that a `:` follows.
fn before_parameters(colon: Cursor<'_>) -> Option<Cursor<'_>> {
    let close = Some(colon.back(1)).filter(|token| token.is(")"))?;
    Some(close.partner()?.back(1))
}

fn opens_lambda(colon: Cursor<'_>) -> bool {
    before_parameters(colon).is_some_and(|token| token.is("]"))
}

/// Nothing but a type and a name stands before the parameters.
fn opens_function(colon: Cursor<'_>) -> bool {
    let Some(name) = before_parameters(colon).filter(|name| name.kind() == TokenKind::Name) else {
        return false;
    };
    let mut token = name.back(1);
    while token.is_any(TYPE_WORDS) || token.is_any(&["<", ">", ","]) {
        if token.starts_line() {
            return true;
        }
        token = token.back(1);
    }
    false
}
