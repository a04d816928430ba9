//! Constructors for synthetic IR, which the translator and the program generator build.
//!
//! Synthetic nodes have an empty span, so no comment or original code is tied to them.

use quintet_ir::{
    Binder, Block, Branch, Expression, ExpressionKind, Literal, Operator, Span, Statement,
    StatementKind, Unary,
};

use super::PortableBuiltin;

pub fn integer(value: i64) -> Expression {
    literal(Literal::Integer(value))
}

pub fn literal(value: Literal) -> Expression {
    Expression::literal(value, Span::default())
}

pub fn variable(name: &str) -> Expression {
    Expression::variable(name, Span::default())
}

pub fn binder(name: &str) -> Binder {
    Binder::new(name, Span::default())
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
        operator: Unary::Not,
        operand: Box::new(operand),
    })
}

pub fn index(container: Expression, index: Expression) -> Expression {
    made(ExpressionKind::Index {
        container: Box::new(container),
        index: Box::new(index),
    })
}

pub fn call(name: &str, arguments: impl Into<Vec<Expression>>) -> Expression {
    Expression::call(variable(name), arguments.into(), Span::default())
}

pub fn builtin(builtin: PortableBuiltin, operands: impl Into<Vec<Expression>>) -> Expression {
    builtin.on(operands, Span::default())
}

pub fn statement(kind: StatementKind) -> Statement {
    Statement::new(kind, Span::default())
}

pub fn assignment(target: Expression, value: Expression) -> Expression {
    made(ExpressionKind::Assign {
        target: Box::new(target),
        value: Box::new(value),
    })
}

pub fn assign(target: Expression, value: Expression) -> Statement {
    assignment(target, value).into()
}

pub fn set(name: &str, value: Expression) -> Statement {
    assign(variable(name), value)
}

pub fn print(value: Expression) -> Statement {
    Expression::print(value, true, Span::default()).into()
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

pub fn for_each(item: Binder, collection: Expression, body: Block) -> Statement {
    statement(StatementKind::ForEach {
        variable: Box::new(item),
        value: None,
        collection: Box::new(collection),
        body,
    })
}
