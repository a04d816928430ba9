//! How Dopo is written: its tokens, what each rule of `dopo.pest` is called in
//! messages, and hints for habits from other languages.

use quintet_frontend::{
    BracketPair, Cause, Class, CommentStyle, Cursor, Failure, Grammar, LexError, Lexicon, Link,
    Numbers, Quote, Role, Syntax, SyntaxHint, TokenKind, Update,
};
pub use quintet_grammars::dopo::Rule;
use quintet_ir::{Diagnostic, Source, Span};

pub type Node<'s> = quintet_frontend::Node<'s, Rule>;

pub fn parse(source: &Source) -> Result<Node<'_>, Diagnostic> {
    quintet_frontend::parse::<DopoSyntax>(source)
}

pub struct DopoSyntax;

impl Grammar for DopoSyntax {
    type Rule = Rule;
    type Parser = quintet_grammars::dopo::Parser;

    const NAME: &str = "Dopo";
    const LEXICON: &Lexicon = &LEXICON;
    const PROGRAM: Rule = Rule::program;
    const HINTS: &[SyntaxHint] = HINTS;

    fn role(rule: Rule) -> Role {
        use Rule::*;
        let control = |spelling| Role::mark(Class::Keyword, spelling);
        match rule {
            program => Role::node("a statement"),
            statement => Role::level("a statement"),
            assignment_statement | expression_statement => Role::level("a statement").quiet(),
            expression => Role::level("an expression"),

            name => Role::token(Class::Name, "a name"),
            function_name => Role::token(Class::Function, "a function's name"),
            integer | float => Role::token(Class::Number, "a number"),
            string => Role::token(Class::String, "a string"),
            boolean => Role::token(Class::Keyword, "'T' or 'F'"),
            nil => Role::keyword("nil").kept(),
            kw_include => Role::keyword("include"),
            operator | arithmetic => Role::token(Class::Operator, "an operator"),

            abort => control("!¤").kept(),
            next_round => control("¤+").kept(),
            bare_return | return_tail => control("<-").kept().quiet(),
            each_mark => control("¤+").quiet(),
            while_mark => control("¤").quiet(),
            if_mark => control("?").quiet(),
            else_if_mark => control("e?").quiet(),
            else_mark => control("e>").quiet(),
            reference_mark => Role::mark(Class::Operator, "*").kept().quiet(),
            no_entries => Role::mark(Class::Operator, "@").kept().quiet(),
            at => Role::mark(Class::Operator, "@"),

            comma => Role::punctuation(","),
            open_paren => Role::punctuation("("),
            close_paren => Role::punctuation(")"),
            open_bracket => Role::punctuation("[").quiet(),
            close_bracket => Role::punctuation("]"),
            open_brace => Role::punctuation("{"),
            close_brace => Role::punctuation("}"),
            EOI => Role::HIDDEN,

            _ => Role::NODE,
        }
    }

    fn explain(failure: &Failure<'_, Rule>) -> Diagnostic {
        let (mut diagnostic, found) = (failure.diagnostic(), failure.found);
        let is_unclosed = failure.cause == Cause::Invalid(LexError::UnclosedComment);
        if let Some(opening) = runaway_comment(failure.source, failure.span_of(found), is_unclosed)
        {
            diagnostic.hints = vec![COMMENT_HINT.to_owned()];
            return diagnostic.note(opening, "this comment runs on over the end of its line");
        }
        if is_unclosed {
            diagnostic.hints = vec![COMMENT_HINT.to_owned()];
        } else if lacks_operator(failure) && found.starts_line() {
            // The next line is not to blame.
            let message = "expected an operator, a function's name or '@' after ')'";
            diagnostic.message = message.to_owned();
            return diagnostic
                .at(failure.span_of(found.back(1)))
                .labelled("nothing says what to do with these values");
        }
        diagnostic
    }
}

pub(crate) const OBJECT_HINT: &str = "Dopo has no objects; use a plain variable, or a dictionary";
pub(crate) const COMMENT_HINT: &str = "a comment needs a '#' at both ends: # like this #";

/// Finds a comment whose closing `#` was forgotten. The next comment's `#` closes it, and that
/// comment's words are then parsed as code, on the line of `at` or on `any_line`.
pub(crate) fn runaway_comment(source: &Source, at: Span, any_line: bool) -> Option<Span> {
    let comments = DopoSyntax.comments(source).into_iter();
    let mut before = comments.take_while(|comment| comment.span.end <= at.start);
    let comment = before.find(|comment| {
        let after = &source.text[comment.span.range().end..];
        comment.text.contains('\n')
            && after
                .trim_start_matches(' ')
                .starts_with(char::is_alphabetic)
            && (any_line || source.line_of(comment.span.end) == source.line_of(at.start))
    })?;
    let start = comment.span.range().start;
    Some(source.span(start..start + 1))
}

const LEXICON: Lexicon = Lexicon {
    comments: &[CommentStyle::block("#", "#")],
    quotes: &[Quote::new('"')],
    numbers: Numbers::PointAnywhere,
    keywords: &["T", "F", "true", "false", "nil", "include"],
    operators: &[
        "+", "-", "*", "/", "%", "^", "=", "!=", "<", ">", "<=", ">=", "!", "&", "|", "->", "@",
        "?", "e?", "e>", "¤", "¤+", "!¤", "<-",
    ],
    punctuation: &[",", "(", ")", "[", "]", "{", "}"],
    bracket_pairs: &[
        BracketPair::PARENTHESES,
        BracketPair::BRACKETS,
        BracketPair::BRACES,
    ],
    starts_name: is_letter,
    continues_name: |c| is_letter(c) || c.is_ascii_digit() || "_$£".contains(c),
    is_blank: |c| matches!(c, '\u{b}' | '\u{c}'),
    // An index of an index, as in `[0][0]rows`.
    link: |token| {
        if token.is("[") && token.ahead(2).is("]") {
            Link::Deeper
        } else {
            Link::Ends
        }
    },
    ..Lexicon::PLAIN
};

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || "åäöÅÄÖ".contains(character)
}

const INFIX: &[&str] = &[
    "+", "-", "*", "/", "%", "^", "<", ">", "<=", ">=", "!=", "&", "|",
];

#[rustfmt::skip]
const HINTS: &[SyntaxHint] = &[
    SyntaxHint::at(&["//", "/*"], "a comment stands between two '#': # like this #"),
    SyntaxHint::when(stands_for_loop_sign, "while is the sign '¤', for each is '¤+' and break is '!¤'. Type it with Shift+4 on a Swedish keyboard, Alt+0164 on Windows or Ctrl+Shift+U A4 on Linux, or copy it from here"),
    SyntaxHint::when(else_has_condition, "'e>' takes no condition; to test another one, write it before 'e?': (x,0)< e? { … }"),
    SyntaxHint::composed(name_first),
    SyntaxHint::composed(|at| Update::at(at).map(|u| u.instead(format!("({}, {}){}@", u.amount, u.target, u.operator)))),
    SyntaxHint::between(&["self", "this"], &["."], OBJECT_HINT),
    SyntaxHint::when(|at| starts_with(at, &["elif", "elsif", "elseif"]) || at.is("e?") && at.back(1).is("}"), "a further branch has its condition first: (x,0)< e? { … }"),
    SyntaxHint::when(|at| starts_with(at, &["else"]), "'else' is written 'e>': e> { … }"),
    SyntaxHint::when(|at| starts_with(at, &["if"]), "the condition comes first, and then '?': (x,0)> ? { … }"),
    SyntaxHint::when(|at| starts_with(at, &["while"]), "the condition comes first, and then '¤': (x,10)< ¤ { … }"),
    SyntaxHint::when(|at| starts_with(at, &["for", "foreach"]), "a for-each loop is written: xs ¤+ x { … }"),
    SyntaxHint::when(|at| starts_with(at, &["def", "fun", "func", "function", "fn"]), "a function is written: (a,b)@name { … }"),
    SyntaxHint::when(|at| starts_with(at, &["return"]), "the value comes first, and then '<-': (a,b)+ <-"),
    SyntaxHint::at(&["=="], "equality is one '=', after its operands: (a,b)="),
    SyntaxHint::at(&["&&", "||"], "'and' is '&' and 'or' is '|', after their operands: (a,b)&"),
    SyntaxHint::at(&["**"], "a power is written: (2,10)^"),
    SyntaxHint::at(&["+=", "-=", "*=", "/=", "++", "--", "@+", "@-", "@*", "@/"], "a variable is updated by an operator and then '@': (1,x)+@ adds 1 to x, and (1,x)-@ subtracts it"),
    SyntaxHint::at(&[";"], "statements need nothing between them; remove the ';'"),
    SyntaxHint::when(|at| at.is("=") && at.enclosing().is_none_or(|opener| opener.is("{")), "to assign, write the value and then the name: (5,x)@"),
    SyntaxHint::when(|at| at.is("-") && !ends_operand(at.back(1)), "only a number can have a sign; to negate x, write: (0,x)-"),
    SyntaxHint::when(|at| at.is("!") && !ends_operand(at.back(1)), "'!' follows its operand: (x)!"),
    SyntaxHint::when(updates_element, "an element cannot be updated in one step; write: (([0]xs,1)+, [0]xs)@"),
    SyntaxHint::when(|at| at.is_any(INFIX) && at.back(1).is("("), "the operator follows the parentheses: (1,2)+"),
    SyntaxHint::when(|at| at.is_any(INFIX) && at.back(1).is(")") && at.back(2).is("("), "an operator needs operands: (1,2)+"),
    SyntaxHint::when(|at| (at.is_any(INFIX) || at.is("=")) && ends_operand(at.back(1)), "the operands come first, in parentheses: write (1,2)+ for 1 + 2"),
    SyntaxHint::when(is_prefix_call, "the arguments come before the function's name: (x)p prints x, and (1,2)add calls add"),
    SyntaxHint::when(|at| at.is("[") && at.back(1).kind() == TokenKind::Name, "the index stands before the list: [0]xs"),
    SyntaxHint::when(|at| at.is_any(&[":", "=>"]) || at.is("{") && at.back(1).is_any(&["(", ","]), "a dictionary has each value before its key: [1 @ \"one\", 2 @ \"two\"]"),
    SyntaxHint::at(&["."], "Dopo has no methods; call a function: (xs)len"),
    SyntaxHint::between(&[","], &[")", "]"], "remove the last ','"),
    SyntaxHint::at(&["e>", "e?"], "'e?' and 'e>' only continue a '?' statement; a variable e needs a space after it"),
    SyntaxHint::when(|at| at.is("<-") && at.back(1).is(")"), "a value to return needs no parentheses: x <-"),
    SyntaxHint::when(|at| at.is("@") && at.back(1).is(")"), "an assignment is a statement of its own, with the value first and a name last: (5,x)@"),
    SyntaxHint::when(|at| at.back(1).is(")") && at.back(1).partner().is_some(), "parentheses never just group; an operator or a name follows them, as in (1,2)+ or (x)p"),
    SyntaxHint::when(|at| at.is("{") && at.back(1).is("¤+"), "'¤+' needs a variable, as in xs ¤+ x { … }; a while loop has '¤' alone"),
    SyntaxHint::at(&["{"], "a block follows '?' (if), '¤' (while), '¤+ x' (for each) or '(a,b)@name'"),
    SyntaxHint::after(&["?", "e?", "e>", "¤"], "the body stands in braces, even if it is one statement"),
];

fn lacks_operator(failure: &Failure<'_, Rule>) -> bool {
    failure.cause == Cause::Misplaced
        && failure.expects(Rule::operator)
        && failure.unclosed().is_none()
}

/// Whether a word from another language, which is a mere name here, leads up to this token.
fn starts_with(at: Cursor<'_>, words: &[&str]) -> bool {
    let last = if at.starts_line() { at.back(1) } else { at };
    let first = last.line_start();
    let first = if first.is("}") { first.ahead(1) } else { first };
    first.is_any(words) || at.back(1).is_any(words)
}

fn ends_operand(token: Cursor<'_>) -> bool {
    use TokenKind::*;
    matches!(token.kind(), Name | Number | String | Keyword) || token.is_any(&[")", "]"])
}

/// `name(…)`, which fails at its parenthesis or just after the closing one.
fn is_prefix_call(at: Cursor<'_>) -> bool {
    let touches_name = |paren: Cursor<'_>| {
        let name = paren.back(1);
        paren.is("(") && name.kind() == TokenKind::Name && name.range().end == paren.range().start
    };
    touches_name(at) || at.back(1).partner().is_some_and(touches_name)
}

/// A sign that looks like `¤`, shares a key with it, or stands where it should.
fn stands_for_loop_sign(at: Cursor<'_>) -> bool {
    const LOOKALIKES: &str = "$€£¥¢§°º○◯◊◇☼⊗⊕øØÂ";
    let sign = if at.is("!") { at.ahead(1) } else { at };
    let is_before_block = sign.ahead(1).is("{") && !sign.is(":");
    let starts_name =
        sign.ahead(1).kind() == TokenKind::Name && sign.ahead(1).range().start == sign.range().end;
    sign.kind() == TokenKind::Invalid(LexError::UnknownCharacter)
        && (is_before_block || LOOKALIKES.contains(sign.text()) && !starts_name)
}

fn else_has_condition(at: Cursor<'_>) -> bool {
    at.is("e>") && at.back(2).is(")") && at.back(1).kind() == TokenKind::Operator
        || at.back(1).is("e>") && at.rest_of_line().any(|token| token.is("{"))
}

/// `(i, 1)+@` or `(x, 5)@`, whose operands are in the wrong order.
fn name_first(at: Cursor<'_>) -> Option<String> {
    let close = at.back(if at.back(1).is_any(INFIX) { 2 } else { 1 });
    let (name, last) = (close.partner()?.ahead(1), close.back(1));
    let is_target = last.kind() == TokenKind::Name && !last.back(1).is(")");
    let fits =
        at.is("@") && close.is(")") && name.kind() == TokenKind::Name && name.ahead(1).is(",");
    let (value, ending) = (name.ahead(2).text_to(last), close.text_to(at));
    // Before a block, it is a function's definition.
    (fits && !is_target && !at.ahead(2).is("{")).then(|| {
        format!(
            "the value comes first and the name last: ({value}, {}{ending}",
            name.text()
        )
    })
}

fn updates_element(at: Cursor<'_>) -> bool {
    at.is("@") && at.back(1).is_any(INFIX) && at.back(2).is(")") && at.back(4).is("]")
}
