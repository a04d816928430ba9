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
    let spaced = || Literal::integer(&token.text().split_whitespace().collect::<String>());
    let literal = Literal::integer(token.text())
        .or_else(spaced)
        .ok_or_else(|| token.unexpected())?;
    Ok(Expression::literal(literal, token.span()))
}

/// A token of decimal digits and a point, with any sign and spaces before them.
pub fn float_literal<R: RuleType>(token: &Node<R>) -> Lowered<Expression> {
    let written: String = token.text().split_whitespace().collect();
    let float = written.parse().map_err(|_| token.unexpected())?;
    Ok(Expression::literal(Literal::Float(float), token.span()))
}
