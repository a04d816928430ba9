//! How Dixty is written: its tokens, and what each rule of `dixty.pest` is called in messages.

mod checks;
mod hints;
mod kinds;

pub(crate) use checks::OPTIONS;
use pest::unicode::{DECIMAL_NUMBER, LETTER};
use quintet_frontend::{
    BracketPair, Class, CommentStyle, Encoding, Escapes, Failure, Grammar, Lexicon, Link, Numbers,
    Quote, Role, Settings, SyntaxHint, parse_checked, parse_from,
};
pub use quintet_grammars::dixty::Rule;
use quintet_ir::{Diagnostic, Source};

pub type Node<'s> = quintet_frontend::Node<'s, Rule>;

pub fn parse<'s>(source: &'s Source, settings: &Settings) -> Result<Node<'s>, Diagnostic> {
    let is_bare =
        settings.interactive && parse_from::<DixtySyntax>(Rule::bare_expression, source).is_ok();
    let rule = if is_bare {
        Rule::bare_expression
    } else {
        Rule::program
    };
    parse_checked::<DixtySyntax>(rule, source, |first| {
        checks::first_error(source, settings, first)
    })
}

pub struct DixtySyntax;

impl Grammar for DixtySyntax {
    type Rule = Rule;
    type Parser = quintet_grammars::dixty::Parser;

    const NAME: &str = "Dixty";
    const LEXICON: &Lexicon = &LEXICON;
    const PROGRAM: Rule = Rule::program;
    const HINTS: &[SyntaxHint] = hints::HINTS;

    fn role(rule: Rule) -> Role {
        use Rule::*;
        match rule {
            program | statement => Role::node("a statement"),
            expression | conjunction | negation | comparison | sum | product | signed | postfix => {
                Role::level("an expression")
            }
            method | member => Role::node("'.'").quiet(),

            name => Role::token(Class::Name, "a name"),
            function_name | method_name => Role::token(Class::Function, "a name"),
            integer | float => Role::token(Class::Number, "a number"),
            string => Role::token(Class::String, "a string"),
            boolean | kw_not | kw_select => Role::token(Class::Keyword, "an expression"),
            minus => Role::token(Class::Operator, "an expression"),
            comparator | additive | multiplicative => Role::OPERATOR,
            kw_and | kw_or => Role::token(Class::Keyword, "an operator").quiet(),
            equals => Role::mark(Class::Operator, "="),
            increment => Role::mark(Class::Operator, "++").kept().quiet(),

            comma => Role::punctuation(","),
            semicolon => Role::punctuation(";"),
            dot => Role::punctuation(".").quiet(),
            open_paren => Role::punctuation("(").quiet(),
            close_paren => Role::punctuation(")"),
            open_bracket => Role::punctuation("[").quiet(),
            close_bracket => Role::punctuation("]"),
            open_brace => Role::punctuation("{"),
            close_brace => Role::punctuation("}"),
            EOI => Role::HIDDEN,

            kw_if => Role::keyword("if"),
            kw_else_if => Role::keyword("else_if").quiet(),
            kw_else => Role::keyword("else").quiet(),
            kw_while => Role::keyword("while"),
            kw_for => Role::keyword("for"),
            kw_in => Role::keyword("in"),
            kw_fun => Role::keyword("fun"),
            kw_return => Role::keyword("return"),
            kw_from => Role::keyword("FROM"),
            kw_where => Role::keyword("WHERE").quiet(),
            kw_order_by => Role::keyword("ORDER_BY").quiet(),
            kw_asc => Role::keyword("ASC").quiet(),
            kw_desc => Role::keyword("DESC").kept().quiet(),

            _ => Role::NODE,
        }
    }

    fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
        kinds::explain(failure)
    }
}

const LEXICON: Lexicon = Lexicon {
    comments: &[CommentStyle::block("<#", "#>"), CommentStyle::line("#")],
    quotes: &[
        Quote::new('"').with_escapes(Escapes::Only(ESCAPES.split_at(1).1)),
        Quote::new('\'').with_escapes(Escapes::Only(ESCAPES)),
    ],
    numbers: Numbers::PointAfterDigits,
    keywords: &[
        "for", "in", "while", "if", "else_if", "else", "fun", "return", "True", "False", "And",
        "Or", "Not", "SELECT", "FROM", "WHERE", "ORDER_BY", "ASC", "DESC",
    ],
    operators: &[
        "+", "-", "*", "/", "==", "!=", "<", "<=", ">", ">=", "=", "++",
    ],
    punctuation: &[".", ",", ";", "(", ")", "[", "]", "{", "}"],
    bracket_pairs: &[
        BracketPair::PARENTHESES,
        BracketPair::BRACKETS,
        BracketPair::BRACES,
    ],
    starts_name: LETTER,
    continues_name: |character| LETTER(character) || DECIMAL_NUMBER(character) || character == '_',
    is_blank: char::is_whitespace,
    link: |token| match token.text() {
        "SELECT" => Link::Deeper,
        "FROM" | "WHERE" | "ORDER_BY" => Link::Within,
        _ => Link::unless_operand(token),
    },
    joins_lf_cr: true,
    fallback_encoding: Encoding::WINDOWS_1250,
    ..Lexicon::PLAIN
};

/// The first escape, `\'`, is valid only between single quotes.
const ESCAPES: &[(char, &str)] = &[
    ('\'', "'"),
    ('"', "\""),
    ('\\', "\\"),
    ('n', "\n"),
    ('r', "\r"),
    ('t', "\t"),
];
