//! How Nial is written: its tokens, and what each rule of `nial.pest` is called in messages.

mod hints;

use quintet_frontend::{
    BracketPair, Cause, Class, Cursor, Escapes, Failure, Grammar, Lexicon, LineEnds, Link, Numbers,
    Quote, Role, SyntaxHint, TokenKind,
};
pub use quintet_grammars::nial::Rule;
use quintet_ir::{Diagnostic, Source};

pub type Node<'s> = quintet_frontend::Node<'s, Rule>;

pub fn parse(source: &Source) -> Result<Node<'_>, Diagnostic> {
    quintet_frontend::parse::<NialSyntax>(source)
}

/// Whether a word is spelt as a constant: two capitals, and no small letter after them.
pub fn is_constant(word: &str) -> bool {
    matches!(word.as_bytes(), [b'A'..=b'Z', b'A'..=b'Z', ..])
        && !word.contains(|letter: char| letter.is_ascii_lowercase())
}

pub struct NialSyntax;

impl Grammar for NialSyntax {
    type Rule = Rule;
    type Parser = quintet_grammars::nial::Parser;

    const NAME: &str = "Nial";
    const LEXICON: &Lexicon = &LEXICON;
    const PROGRAM: Rule = Rule::program;
    const HINTS: &[SyntaxHint] = hints::HINTS;
    const TOKENISES_FIRST: bool = true;

    fn role(rule: Rule) -> Role {
        use Rule::*;
        match rule {
            program | block => Role::node("a statement"),
            statement => Role::level("a statement"),
            expression | update | logic | comparison | sum | product | power | unary | postfix => {
                Role::level("an expression")
            }
            branch => Role::node("a condition"),
            entry => Role::node("a key"),
            binder | parameters => Role::node("a name"),
            attribute => Role::node("an attribute"),
            constant_attribute => Role::node("a constant"),

            name => Role::token(Class::Name, "a name"),
            function_name => Role::token(Class::Function, "a function's name"),
            method_name => Role::token(Class::Function, "a method's name"),
            constant => Role::token(Class::Name, "a name"),
            type_name => Role::token(Class::Type, "a type's name"),
            error_name => Role::token(Class::Type, "an error's name"),
            integer | float => Role::token(Class::Number, "a number"),
            text => Role::token(Class::String, "a text"),
            documentation => Role::token(Class::Comment, "a documentation comment").quiet(),
            updating | comparator | additive | multiplicative | caret | sign => Role::OPERATOR,
            connective => Role::token(Class::Keyword, "an operator").quiet(),
            equals => Role::mark(Class::Operator, "=").quiet(),

            at => Role::punctuation("@").quiet(),
            dot => Role::punctuation(".").quiet(),
            bar => Role::punctuation("|"),
            colon => Role::punctuation(":"),
            comma => Role::punctuation(","),
            open_paren => Role::punctuation("(").quiet(),
            close_paren => Role::punctuation(")"),
            open_bracket => Role::punctuation("[").quiet(),
            close_bracket => Role::punctuation("]"),
            open_brace => Role::punctuation("{"),
            close_brace => Role::punctuation("}"),
            line_end => Role::LINE_END,
            block_end | EOI => Role::HIDDEN,

            kw_true => Role::keyword("True").kept(),
            kw_false => Role::keyword("False").kept(),
            kw_null => Role::keyword("Null").kept(),
            kw_not => Role::keyword("not").kept(),
            kw_copy => Role::keyword("copy").kept().quiet(),
            kw_break => Role::keyword("break"),
            kw_call => Role::keyword("call"),
            kw_catch => Role::keyword("catch"),
            kw_count => Role::keyword("count"),
            kw_create => Role::keyword("create"),
            kw_define_function => Role::keyword("define function"),
            kw_define_method => Role::keyword("define method"),
            kw_define_type => Role::keyword("define type"),
            kw_define_utility => Role::keyword("define utility"),
            kw_display => Role::keyword("display"),
            kw_else => Role::keyword("else"),
            kw_else_if => Role::keyword("else if"),
            kw_extends => Role::keyword("extends").quiet(),
            kw_for_every => Role::keyword("for every"),
            kw_from => Role::keyword("from"),
            kw_if => Role::keyword("if"),
            kw_in => Role::keyword("in"),
            kw_into => Role::keyword("into"),
            kw_let_user_assign => Role::keyword("let user assign"),
            kw_load => Role::keyword("load"),
            kw_next => Role::keyword("next"),
            kw_return => Role::keyword("return"),
            kw_stop => Role::keyword("stop"),
            kw_then => Role::keyword("then"),
            kw_to => Role::keyword("to"),
            kw_try => Role::keyword("try"),
            kw_use => Role::keyword("use"),
            kw_while => Role::keyword("while"),

            _ => Role::NODE,
        }
    }

    fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
        let kind = match failure.cause {
            Cause::Invalid(_) => "InvalidCharacterError",
            Cause::Misplaced => "UnexpectedTokenError",
        };
        Diagnostic {
            kind: kind.to_owned(),
            ..hints::explain(failure)
        }
    }
}

const ESCAPES: Escapes = Escapes::OthersKept(&[('n', "\n"), ('t', "    "), ('"', "\"")]);

#[rustfmt::skip]
const LEXICON: Lexicon = Lexicon {
    quotes: &[Quote::new('"').with_escapes(ESCAPES), Quote::new('$').documentation()],
    numbers: Numbers::PointBetweenDigits,
    keywords: &[
        "and", "break", "call", "catch", "count", "else", "extend", "extends", "from", "if", "in",
        "next", "not", "or", "return", "stop", "then", "try", "use", "while", "True", "False",
        "Null", "define function", "define method", "define type", "define utility", "for every",
        "else if", "let user assign",
    ],
    soft_keywords: &["copy", "create", "display", "into", "load", "to"],
    operators: &[
        "+", "-", "*", "/", "%", "^", "+=", "-=", "*=", "/=", "==", "!=", "<", "<=", ">", ">=", "=",
    ],
    punctuation: &["(", ")", "[", "]", "{", "}", ",", ":", ".", "@", "|"],
    bracket_pairs: &[
        BracketPair::PARENTHESES,
        BracketPair::BRACKETS,
        BracketPair::BRACES,
        BracketPair::new("if", "stop"),
        BracketPair::new("while", "stop"),
        BracketPair::new("count", "stop"),
        BracketPair::new("for every", "stop"),
        BracketPair::new("try", "stop"),
        BracketPair::new("define function", "stop"),
        BracketPair::new("define method", "stop"),
        BracketPair::new("define type", "stop"),
        BracketPair::new("define utility", "stop"),
    ],
    link,
    line_ends: LineEnds::Token,
    ..Lexicon::PLAIN
};

fn link(token: Cursor<'_>) -> Link {
    let before = token.back(1);
    match token.text() {
        "not" | "call" | "^" | "=" | "+=" | "-=" | "*=" | "/=" => Link::Deeper,
        "+" | "-" if before.is_any(&["+", "-"]) => Link::Deeper,
        "+" | "-" if before.kind() == TokenKind::Operator || before.is_any(&["not", "call"]) => {
            Link::Within
        }
        "|" if before.is("|") && token.ahead(1).kind() == TokenKind::Name => Link::Deeper,
        "|" => Link::Within,
        _ => Link::unless_operand(token),
    }
}
