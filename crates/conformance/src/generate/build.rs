//! Chance, and short names for the IR that the generators build.

use quintet_frontend::render::Word;
use quintet_ir::*;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Dice(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn between(&mut self, low: i64, high: i64) -> i64 {
        self.0.random_range(low..=high)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    pub fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

pub fn node(kind: ExpressionKind) -> Expression {
    Expression::new(kind, Span::default())
}

pub fn line(kind: StatementKind) -> Statement {
    Statement::new(kind, Span::default())
}

pub fn integer(value: i64) -> Expression {
    node(ExpressionKind::Literal(Literal::Integer(value)))
}

pub fn variable(name: &str) -> Expression {
    Expression::variable(name, Span::default())
}

pub fn binder(name: &str) -> Binder {
    Binder::new(name, Span::default())
}

pub fn binary(left: Expression, operator: impl Into<Operator>, right: Expression) -> Expression {
    Expression::binary(left, operator.into(), Span::default(), right)
}

pub fn index(container: Expression, position: Expression) -> Expression {
    Expression::index(container, position, Span::default())
}

pub fn call(name: &str, arguments: Vec<Expression>) -> Expression {
    Expression::call(variable(name), arguments, Span::default())
}

pub fn word(word: Word, operands: impl Into<Vec<Expression>>) -> Expression {
    word.on(operands, Span::default())
}

pub fn assign(target: Expression, value: Expression) -> Statement {
    Expression::assign(target, value).into()
}

pub fn print(value: Expression) -> Statement {
    Expression::print(value, true, Span::default()).into()
}

pub fn when(condition: Expression, body: Block, otherwise: Option<Block>) -> Statement {
    line(StatementKind::If {
        branches: vec![Branch { condition, body }],
        otherwise,
    })
}

pub fn for_each(item: Binder, collection: Expression, body: Block) -> Statement {
    line(StatementKind::ForEach {
        variable: Box::new(item),
        value: None,
        collection: Box::new(collection),
        body,
    })
}

/// A while loop that steps its counter first, so that `continue` cannot skip that.
pub fn rounds(counter: &str, count: i64, mut body: Block) -> Statement {
    body.insert(
        0,
        assign(
            variable(counter),
            binary(variable(counter), Arithmetic::Add, integer(1)),
        ),
    );
    let condition = Box::new(binary(variable(counter), Comparison::Less, integer(count)));
    line(StatementKind::While {
        condition,
        body,
        step: Vec::new(),
    })
}
