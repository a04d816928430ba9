//! The shared layer, on a toy language that has the awkward features of all dialects.

mod files;
mod text;

use std::sync::Arc;

use quintet_frontend::{
    BracketPair, Class, CommentStyle, Escapes, Grammar, Lexicon, LineEnds, Numbers, Quote, Role,
    Syntax,
};
use quintet_ir::{Source, Sources};

#[derive(pest_derive::Parser)]
#[grammar_inline = r##"
WHITESPACE = _{ " " }
program    =  { SOI ~ block ~ EOI }
block      =  { line_end* ~ (statement ~ line_end*)* }
statement  =  { section | documentation | sum }
section    =  { (for_every | name ~ colon) ~ block ~ stop }
sum        =  { power ~ (plus ~ power)* }
power      =  { unary ~ (caret ~ power)? }
unary      =  { minus ~ unary | name | number | string | open ~ sum ~ close }
name       = @{ !(stop | for_every) ~ LETTER ~ (LETTER | "_")* ~ "?"? }
number     = @{ ASCII_DIGIT+ ~ ("." ~ ASCII_DIGIT+)? }
string     = @{ PUSH("\"" | "'") ~ ("\\" ~ ANY | !PEEK ~ ANY)* ~ POP }
documentation = @{ "$" ~ (!"$" ~ ANY)* ~ "$" }
for_every  = @{ "for" ~ " "+ ~ "every" ~ !LETTER }
stop       = @{ "stop" ~ !(LETTER | "?") }
plus       = @{ "+" | "¤" }
minus      = @{ "-" }
caret      = @{ "^" }
colon      = @{ ":" }
open       = @{ "(" }
close      = @{ ")" }
line_end   = @{ "\n" }
"##]
struct Parser;

/// `EAGER` says whether the whole text is tokenised before it is parsed.
struct Toy<const EAGER: bool>;

const TOY: &dyn Syntax = &Toy::<false>;

impl<const EAGER: bool> Grammar for Toy<EAGER> {
    type Rule = Rule;
    type Parser = Parser;

    const NAME: &'static str = "Toy";
    const PROGRAM: Rule = Rule::program;
    const TOKENISES_FIRST: bool = EAGER;
    const LEXICON: &'static Lexicon = &Lexicon {
        comments: &[CommentStyle::block("#", "#")],
        quotes: &[
            Quote::new('"').with_escapes(Escapes::Only(&[('n', "\n"), ('"', "\"")])),
            Quote::new('\'').with_escapes(Escapes::OthersKept(&[('t', "    ")])),
            Quote::new('$').documentation(),
        ],
        numbers: Numbers::PointBetweenDigits,
        keywords: &["for every", "stop"],
        operators: &["+", "-", "^", "¤"],
        punctuation: &["(", ")", ":"],
        bracket_pairs: &[
            BracketPair::PARENTHESES,
            BracketPair::new("for every", "stop"),
            BracketPair::new(":", "stop")
                .named("section")
                .when(|at| at.back(1).starts_line()),
        ],
        line_ends: LineEnds::Token,
        starts_name: char::is_alphabetic,
        continues_name: char::is_alphabetic,
        name_suffix: |rest| usize::from(rest.starts_with('?')),
        joins_lf_cr: true,
        ..Lexicon::PLAIN
    };

    fn role(rule: Rule) -> Role {
        match rule {
            Rule::statement => Role::level("a statement"),
            Rule::sum | Rule::power | Rule::unary => Role::level("an expression"),
            Rule::name => Role::token(Class::Name, "a name"),
            Rule::plus | Rule::minus | Rule::caret => Role::OPERATOR,
            Rule::stop => Role::keyword("stop"),
            Rule::close => Role::punctuation(")"),
            Rule::line_end => Role::LINE_END,
            Rule::EOI => Role::HIDDEN,
            _ => Role::NODE,
        }
    }
}

fn source(text: &str) -> Arc<Source> {
    Sources::default().add("toy", None, text.to_owned())
}

/// `LINE:COLUMN message`, or `fine`.
fn verdict(syntax: &dyn Syntax, text: &str) -> String {
    let source = source(text);
    let Err(fault) = syntax.check(&source) else {
        return "fine".to_owned();
    };
    let at = source.position(fault.span.unwrap().start);
    format!("{}:{} {}", at.line, at.column, fault.message)
}
