//! Expressions of the core IR.
//!
//! A node says what was written, never what it means: `Binary` with `/` does not
//! know how to round, and `Assign` does not know whether it copies.

use num_bigint::BigInt;

use crate::parse_integer;
use crate::{Arithmetic, Block, Function, IdSlot, Name, Operator, Span, Unary, with_stack};

#[derive(Debug)]
pub struct Expression {
    pub id: IdSlot,
    pub kind: ExpressionKind,
    /// All of the expression's text.
    pub span: Span,
    /// The part that an error points at, such as the operator.
    pub primary_span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Literal(Literal),
    Variable(Name),
    List(Vec<Expression>),
    Pair(Box<Expression>, Box<Expression>),
    /// Keys with their values.
    Dictionary(Vec<(Expression, Expression)>),
    Lambda(Box<Function>),
    Unary {
        operator: Unary,
        operand: Box<Expression>,
    },
    Binary {
        operator: Operator,
        left: Box<Expression>,
        right: Box<Expression>,
    },
    /// One operator that sees all its operands at once, when there are not exactly two.
    Chain {
        operator: Operator,
        operands: Vec<Expression>,
    },
    Index {
        container: Box<Expression>,
        index: Box<Expression>,
    },
    /// A member of an instance, read from outside.
    Attribute {
        object: Box<Expression>,
        name: Name,
    },
    /// `target` is a `Variable` or an `Index`.
    Assign {
        target: Box<Expression>,
        value: Box<Expression>,
    },
    /// `target += value` and the like.
    Update {
        operator: Arithmetic,
        target: Box<Expression>,
        value: Box<Expression>,
    },
    /// Binds a name that must be new, and freezes its value.
    Constant {
        name: Name,
        value: Box<Expression>,
    },
    Call {
        callee: Box<Expression>,
        arguments: Vec<Expression>,
    },
    Method {
        receiver: Box<Expression>,
        name: Name,
        arguments: Vec<Expression>,
    },
    /// A function of the dialect's library that no program can rename or replace.
    Builtin {
        name: &'static str,
        arguments: Vec<Expression>,
    },
    /// Runs the base type's version of the method that holds this expression.
    SuperCall(Vec<Expression>),
    New {
        type_name: Name,
        arguments: Vec<Expression>,
    },
    /// A deep copy that the program asks for, in which instances copy themselves.
    Copy(Box<Expression>),
    /// Prints the value and gives it.
    Print {
        value: Box<Expression>,
        newline: bool,
    },
    /// Runs statements in a scope of their own, then gives `value`.
    /// No `Break`, `Continue` or `Return` may lead out of them.
    Block {
        body: Block,
        value: Box<Expression>,
    },
    /// An error that the front end foresees, but that must wait until it is reached.
    Fail {
        kind: Name,
        message: String,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Nothing,
    Bool(bool),
    Integer(i64),
    /// An integer outside the range of `Integer`.
    BigInteger(Box<BigInt>),
    Float(f64),
    Text(Name),
}

impl Literal {
    /// Reads decimal digits with an optional sign.
    pub fn integer(digits: &str) -> Option<Literal> {
        match digits.parse() {
            Ok(small) => Some(Literal::Integer(small)),
            Err(_) => Some(Literal::BigInteger(Box::new(parse_integer(digits)?))),
        }
    }
}

impl Expression {
    pub fn new(kind: ExpressionKind, span: Span) -> Self {
        Expression {
            id: IdSlot::default(),
            kind,
            span,
            primary_span: span,
        }
    }

    pub fn with_primary_span(mut self, primary_span: Span) -> Self {
        self.primary_span = primary_span;
        self
    }

    pub fn literal(literal: Literal, span: Span) -> Self {
        Expression::new(ExpressionKind::Literal(literal), span)
    }

    pub fn variable(name: impl Into<Name>, span: Span) -> Self {
        Expression::new(ExpressionKind::Variable(name.into()), span)
    }

    /// `at` is where the operator stands.
    pub fn unary(operator: Unary, at: Span, operand: Expression) -> Self {
        let span = at.to(operand.span);
        let operand = Box::new(operand);
        Expression::new(ExpressionKind::Unary { operator, operand }, span).with_primary_span(at)
    }

    /// `at` is where the operator stands.
    pub fn binary(left: Expression, operator: Operator, at: Span, right: Expression) -> Self {
        let span = left.span.to(right.span).to(at);
        let kind = ExpressionKind::Binary {
            operator,
            left: Box::new(left),
            right: Box::new(right),
        };
        Expression::new(kind, span).with_primary_span(at)
    }

    /// `brackets` covers the index with its brackets.
    pub fn index(container: Expression, index: Expression, brackets: Span) -> Self {
        let span = container.span.to(brackets);
        let kind = ExpressionKind::Index {
            container: Box::new(container),
            index: Box::new(index),
        };
        Expression::new(kind, span).with_primary_span(brackets)
    }

    pub fn assign(target: Expression, value: Expression) -> Self {
        let (span, primary_span) = (target.span.to(value.span), target.primary_span);
        let kind = ExpressionKind::Assign {
            target: Box::new(target),
            value: Box::new(value),
        };
        Expression::new(kind, span).with_primary_span(primary_span)
    }

    /// `at` is where the operator stands.
    pub fn update(target: Expression, operator: Arithmetic, at: Span, value: Expression) -> Self {
        let span = target.span.to(value.span).to(at);
        let kind = ExpressionKind::Update {
            operator,
            target: Box::new(target),
            value: Box::new(value),
        };
        Expression::new(kind, span).with_primary_span(at)
    }

    pub fn call(callee: Expression, arguments: Vec<Expression>, span: Span) -> Self {
        let callee = Box::new(callee);
        Expression::new(ExpressionKind::Call { callee, arguments }, span)
    }

    pub fn method(
        receiver: Expression,
        name: impl Into<Name>,
        arguments: Vec<Expression>,
        span: Span,
    ) -> Self {
        let kind = ExpressionKind::Method {
            receiver: Box::new(receiver),
            name: name.into(),
            arguments,
        };
        Expression::new(kind, span)
    }

    pub fn builtin(name: &'static str, arguments: Vec<Expression>, span: Span) -> Self {
        Expression::new(ExpressionKind::Builtin { name, arguments }, span)
    }

    pub fn print(value: Expression, newline: bool, span: Span) -> Self {
        let value = Box::new(value);
        Expression::new(ExpressionKind::Print { value, newline }, span)
    }

    pub fn fail(kind: &str, message: impl Into<String>, span: Span) -> Self {
        let (kind, message) = (kind.into(), message.into());
        Expression::new(ExpressionKind::Fail { kind, message }, span)
    }

    /// Whether this calls a function or a method.
    pub fn is_call(&self) -> bool {
        matches!(
            self.kind,
            ExpressionKind::Call { .. } | ExpressionKind::Method { .. }
        )
    }

    pub fn as_variable(&self) -> Option<&Name> {
        match &self.kind {
            ExpressionKind::Variable(name) => Some(name),
            _ => None,
        }
    }

    /// What a run of indexings starts from: `grid` in `grid[y][x]`.
    pub fn root(&self) -> &Expression {
        let mut expression = self;
        while let ExpressionKind::Index { container, .. } = &expression.kind {
            expression = container;
        }
        expression
    }

    pub fn root_variable(&self) -> Option<&Name> {
        self.root().as_variable()
    }

    /// Moves the kind out, which a pattern cannot do to a type with a destructor.
    pub fn into_kind(mut self) -> ExpressionKind {
        self.take_kind()
    }

    fn take_kind(&mut self) -> ExpressionKind {
        std::mem::replace(&mut self.kind, ExpressionKind::Literal(Literal::Nothing))
    }
}

impl Clone for Expression {
    fn clone(&self) -> Self {
        Expression {
            id: self.id.clone(),
            kind: with_stack(|| self.kind.clone()),
            span: self.span,
            primary_span: self.primary_span,
        }
    }
}

impl Drop for Expression {
    fn drop(&mut self) {
        if !matches!(
            self.kind,
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_)
        ) {
            let kind = self.take_kind();
            with_stack(|| drop(kind));
        }
    }
}
