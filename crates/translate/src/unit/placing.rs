//! Synthetic code that replaces code in the original.

use quintet_frontend::render::build::{binary, integer};
use quintet_ir::{Block, Expression, ExpressionKind, Operator, Span};

use super::{as_integer, take};

/// Gives a synthetic expression the span of the code that it replaces.
pub fn placed(mut expression: Expression, span: Span) -> Expression {
    (expression.span, expression.primary_span) = (span, span);
    expression
}

/// Gives the first statement the span, and so the comments, of the code that the block replaces.
pub fn standing_for(mut block: Block, span: Span) -> Block {
    block
        .first_mut()
        .into_iter()
        .for_each(|first| first.span = span);
    block
}

/// `expression + amount`, folded into a literal or a sum that is there already.
pub fn shifted(mut expression: Expression, amount: i64) -> Expression {
    use quintet_ir::Arithmetic::{Add, Subtract};
    let span = expression.span;
    if let Some(sum) = as_integer(&expression).and_then(|value| value.checked_add(amount)) {
        return placed(integer(sum), span);
    }
    if let ExpressionKind::Binary {
        operator: Operator::Arithmetic(operator @ (Add | Subtract)),
        left,
        right,
    } = &mut expression.kind
        && let Some(value) = as_integer(right).filter(|value| value.unsigned_abs() < 1 << 32)
    {
        return placed(
            shifted(
                take(left),
                amount + if *operator == Add { value } else { -value },
            ),
            span,
        );
    }
    match amount {
        0 => expression,
        1.. => binary(expression, Add, integer(amount)),
        _ => binary(expression, Subtract, integer(-amount)),
    }
}
