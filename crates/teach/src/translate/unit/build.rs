//! Made-up code. It has an empty span, and so no comments and no counterpart in the original.

use quintet_frontend::render::Word;
use quintet_ir::{
    Binder, Block, Branch, Expression, ExpressionKind, Literal, Name, Operator, Span, Statement,
    StatementKind,
};

use super::{as_integer, take};

pub fn integer(value: i64) -> Expression {
    literal(Literal::Integer(value))
}

pub fn literal(value: Literal) -> Expression {
    Expression::literal(value, Span::default())
}

pub fn variable(name: &Name) -> Expression {
    Expression::variable(name.clone(), Span::default())
}

pub fn made(kind: ExpressionKind) -> Expression {
    Expression::new(kind, Span::default())
}

pub fn binary(left: Expression, operator: impl Into<Operator>, right: Expression) -> Expression {
    made(ExpressionKind::Binary {
        operator: operator.into(),
        left: Box::new(left),
        right: Box::new(right),
    })
}

pub fn not(operand: Expression) -> Expression {
    made(ExpressionKind::Unary {
        operator: quintet_ir::Unary::Not,
        operand: Box::new(operand),
    })
}

pub fn index(container: Expression, index: Expression) -> Expression {
    made(ExpressionKind::Index {
        container: Box::new(container),
        index: Box::new(index),
    })
}

pub fn call(name: &Name, arguments: impl Into<Vec<Expression>>) -> Expression {
    Expression::call(variable(name), arguments.into(), Span::default())
}

pub fn word(word: Word, operands: impl Into<Vec<Expression>>) -> Expression {
    word.on(operands, Span::default())
}

pub fn statement(kind: StatementKind) -> Statement {
    Statement::new(kind, Span::default())
}

pub fn assign(target: Expression, value: Expression) -> Statement {
    made(ExpressionKind::Assign {
        target: Box::new(target),
        value: Box::new(value),
    })
    .into()
}

pub fn set(name: &Name, value: Expression) -> Statement {
    assign(variable(name), value)
}

pub fn give(value: Expression) -> Statement {
    statement(StatementKind::Return(Some(value)))
}

pub fn when(condition: Expression, body: Block, otherwise: Option<Block>) -> Statement {
    statement(StatementKind::If {
        branches: vec![Branch { condition, body }],
        otherwise,
    })
}

pub fn repeat_while(condition: Expression, body: Block) -> Statement {
    statement(StatementKind::While {
        condition: Box::new(condition),
        body,
        step: Vec::new(),
    })
}

pub fn for_each(name: &Name, collection: Expression, body: Block) -> Statement {
    let variable = Box::new(Binder::new(name.clone(), Span::default()));
    statement(StatementKind::ForEach {
        variable,
        value: None,
        collection: Box::new(collection),
        body,
    })
}

/// Gives made-up code the place of what it stands for.
pub fn placed(mut expression: Expression, span: Span) -> Expression {
    (expression.span, expression.focus) = (span, span);
    expression
}

/// Gives the first of these statements the place, and so the comments, of what they stand for.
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
