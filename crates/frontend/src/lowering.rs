//! Steps that every lowering takes.

use pest::RuleType;
use quintet_ir::{Diagnostic, Expression, Literal, Operator};
use quintet_runtime::number::MAX_INTEGER_BITS;

use crate::Node;

pub type Lowered<T> = Result<T, Diagnostic>;

/// The operator that a token spells in the usual way.
pub fn operator<R: RuleType>(token: &Node<R>) -> Lowered<Operator> {
    Operator::from_symbol(&token.text().to_lowercase()).ok_or_else(|| token.unexpected())
}

/// Groups `operand (operator operand)*` from the left.
pub fn fold_left<'s, R: RuleType>(
    node: &Node<'s, R>,
    mut lower: impl FnMut(Node<'s, R>) -> Lowered<Expression>,
) -> Lowered<Expression> {
    let mut parts = node.children();
    let mut left = lower(parts.required()?)?;
    while let Some(token) = parts.next() {
        left = Expression::binary(
            left,
            operator(&token)?,
            token.span(),
            lower(parts.required()?)?,
        );
    }
    Ok(left)
}

/// A token of decimal digits, with any sign and spaces before them.
pub fn integer_literal<R: RuleType>(token: &Node<R>) -> Lowered<Expression> {
    const MOST_DIGITS: usize = (MAX_INTEGER_BITS * 3 / 10) as usize;
    if token.text().len() > MOST_DIGITS {
        let message = format!("this number has more than {MOST_DIGITS} digits");
        return Err(Diagnostic::error("SourceLimit", message).at(token.span()));
    }
    let literal = Literal::integer(&numeral(token)).ok_or_else(|| token.unexpected())?;
    Ok(Expression::literal(literal, token.span()))
}

/// A token of decimal digits and a point, with any sign and spaces before them.
pub fn float_literal<R: RuleType>(token: &Node<R>) -> Lowered<Expression> {
    let float = numeral(token).parse().map_err(|_| token.unexpected())?;
    Ok(Expression::literal(Literal::Float(float), token.span()))
}

/// A number as written, without the blanks and comments that may follow its sign.
fn numeral<R: RuleType>(token: &Node<R>) -> String {
    let text = token.text();
    let sign = if text.starts_with('-') { "-" } else { "" };
    let mut pieces = text.rsplit(|c: char| !c.is_ascii_digit() && c != '.');
    [sign, pieces.next().unwrap_or_default()].concat()
}
