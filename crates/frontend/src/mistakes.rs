//! Mistakes that look the same in several dialects, known by the tokens around the refused one.

use crate::{Cursor, TokenKind};

/// A short way to change a variable: `i++`, `--i` or `xs[0] *= 2`.
pub struct Update<'a> {
    pub sign: &'a str,
    pub target: &'a str,
    pub operator: &'a str,
    pub amount: &'a str,
}

impl<'a> Update<'a> {
    pub fn at(found: Cursor<'a>) -> Option<Self> {
        // The sign may be two tokens, and the parser may stop at either or just after them.
        (0..3).find_map(|distance| {
            let first = found.back(distance);
            let sign = first
                .rest()
                .get(..2)
                .filter(|_| first.kind() != TokenKind::End)?;
            let is_step = matches!(sign, "++" | "--");
            let is_compound =
                sign.ends_with('=') && sign.starts_with(['+', '-', '*', '/', '%', '^']);
            let next = first.ahead(if first.is(sign) { 1 } else { 2 });
            let has_operand = is_operand(next) && !next.starts_line();
            let target = match target_before(first) {
                // `a--b` is a subtraction.
                Some(_) if is_step && has_operand => return None,
                Some(target) => target,
                None if is_step && has_operand && next.kind() == TokenKind::Name => next.text(),
                None => return None,
            };
            let goes_on = |token: Cursor<'_>| {
                token.kind() == TokenKind::Operator || token.is_any(&["(", "[", "."])
            };
            let amount = match next.ahead(1) {
                _ if is_step => "1",
                after if has_operand && (after.starts_line() || !goes_on(after)) => next.text(),
                _ => "(…)",
            };
            (is_step || is_compound && distance < 2).then(|| Update {
                sign,
                target,
                operator: &sign[..1],
                amount,
            })
        })
    }

    /// Such as `i = i + 1`.
    pub fn in_full(&self) -> String {
        format!("{0} = {0} {1} {2}", self.target, self.operator, self.amount)
    }

    /// Such as `i += 1`.
    pub fn compound(&self) -> String {
        format!("{} {}= {}", self.target, self.operator, self.amount)
    }

    pub fn instead(&self, right_way: String) -> String {
        format!("there is no '{}'; write {right_way}", self.sign)
    }
}

/// The variable or element that ends just before a token: `i`, `xs[0]`, or the `i` of `(i)`.
fn target_before(sign: Cursor<'_>) -> Option<&str> {
    let mut start = sign.back(1);
    if start.is(")") && start.back(2).is("(") && start.back(1).kind() == TokenKind::Name {
        return Some(start.back(1).text());
    }
    while start.is("]") {
        start = start.partner()?.back(1);
    }
    (start.kind() == TokenKind::Name && !sign.starts_line()).then(|| start.text_to(sign.back(1)))
}

fn is_operand(token: Cursor<'_>) -> bool {
    matches!(
        token.kind(),
        TokenKind::Name | TokenKind::Number | TokenKind::String
    )
}

/// The hint for `5 = x` or `a + b = sum`, on a line of its own.
pub fn reversed_assignment(found: Cursor<'_>) -> Option<String> {
    let (first, equals) = (
        found.line_start(),
        found.rest_of_line().find(|token| token.is("="))?,
    );
    let (last, name) = (equals.back(1), equals.ahead(1));
    let is_value = first.kind() != TokenKind::Name || first.ahead(1).kind() == TokenKind::Operator;
    let is_whole = name
        .rest_of_line()
        .skip(1)
        .all(|token| token.is_any(&[";", ","]));
    let mut left = first
        .rest_of_line()
        .take_while(|token| token.index < equals.index);
    let is_plain = left.all(|t| is_operand(t) || t.is_any(&["+", "-", "*", "/", "%", "^"]));
    let fits = is_value && is_plain && is_operand(last) && first.index < equals.index;
    let is_one_name = first.kind() == TokenKind::Name && first.index == last.index;
    (fits && !is_one_name && is_whole && name.kind() == TokenKind::Name).then(|| {
        format!(
            "the variable comes first: {} = {}",
            name.text(),
            first.text_to(last)
        )
    })
}

/// The hint for `print(Hello, world!)`: several words in a row that the program has nowhere else.
pub(crate) fn unquoted_text(found: Cursor<'_>) -> Option<String> {
    const MOST_TOKENS: usize = 16;
    let is_word =
        |t: &Cursor<'_>| t.kind() == TokenKind::Name && !t.is_any(t.lexicon.soft_keywords);
    let is_prose = |t: &Cursor<'_>| t.is_any(&[",", "!", "?"]) || is_word(t);
    let earlier = (1..MOST_TOKENS).map(|count| found.back(count));
    let earlier = earlier.take_while(|token| is_prose(token) && !token.ahead(1).starts_line());
    let first = earlier.filter(is_word).last().unwrap_or(found);
    let last = first
        .rest_of_line()
        .take(MOST_TOKENS)
        .take_while(is_prose)
        .last()?;
    let run = first.index..=last.index;
    let words: Vec<&str> = (first.onwards().take(run.clone().count()))
        .filter(is_word)
        .map(Cursor::text)
        .collect();
    let is_whole = last
        .rest_of_line()
        .nth(1)
        .is_none_or(|after| after.is_any(&[")", ";"]));
    if words.len() < 2 || first.starts_line() || !is_whole || !run.contains(&found.index) {
        return None;
    }
    let mut all = Cursor { index: 0, ..found }.onwards();
    let is_known = all.any(|token| !run.contains(&token.index) && words.contains(&token.text()));
    (!is_known).then(|| {
        format!(
            "if this is meant as text, it needs quotes: \"{}\"",
            first.text_to(last)
        )
    })
}
