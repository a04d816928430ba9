//! For a target without booleans: true is 1, false is 0, and a condition is one comparison.

use quintet_frontend::render::refusal;
use quintet_ir::{
    Arithmetic, Block, Comparison, Expression, ExpressionKind, Literal, Logic, Operator, Statement,
    StatementKind, Unary,
};

use super::Translator;
use super::helpers::Helpers;
use super::types::{Kinds, Shape, Types};
use super::unit::*;

pub fn adapt(translator: &Translator, unit: &mut Unit, helpers: &mut Helpers) -> Adapted<()> {
    if translator.to.capabilities.booleans {
        return Ok(());
    }
    let mut pass = Booleans {
        translator,
        types: translator.types(unit),
        helpers,
    };
    for body in unit.bodies_mut() {
        rewrite_statements(body, &mut |statement| Ok(split(statement)))?;
        rewrite_statements(body, &mut |statement| pass.statement(statement))?;
    }
    unit.functions.splice(0..0, helpers.made.drain(..));
    Ok(())
}

fn is_test(expression: &Expression) -> bool {
    matches!(
        expression.kind,
        ExpressionKind::Binary {
            operator: Operator::Comparison(_) | Operator::Logic(_),
            ..
        } | ExpressionKind::Unary {
            operator: Unary::Not,
            ..
        }
    )
}

/// The operands of a chain of `and`s, split only where short-circuiting would change nothing.
fn conjuncts(condition: &Expression) -> Vec<Expression> {
    match &condition.kind {
        ExpressionKind::Binary {
            operator: Operator::Logic(Logic::And),
            left,
            right,
        } if is_pure(right) => quintet_ir::with_stack(|| {
            let mut parts = conjuncts(left);
            parts.extend(conjuncts(right));
            parts
        }),
        _ => vec![condition.clone()],
    }
}

/// Turns logic into control flow where possible: `if a and b` becomes two nested `if`s.
fn split(mut original: Statement) -> Block {
    let nested = |condition: &Expression, mut body: Block| {
        let mut parts = conjuncts(condition);
        let levels = DEEPEST_NESTING.saturating_sub(parts.len());
        if parts.len() > 1 && (levels == 0 || !nests_within(&mut body, levels, &|_| false)) {
            parts = vec![condition.clone()];
        }
        parts
            .into_iter()
            .rev()
            .fold(body, |body, part| vec![when(part, body, None)])
    };
    let span = original.span;
    if let Some((target, value)) = as_assignment(&original)
        .filter(|(target, value)| is_test(value) && target.as_variable().is_some())
        && !variables(&[value.clone().into()])
            .iter()
            .any(|name| Some(name) == target.as_variable())
    {
        let holds = nested(value, vec![assign(target.clone(), integer(1))]);
        return standing_for(
            [vec![assign(target.clone(), integer(0))], holds].concat(),
            span,
        );
    }
    match &mut original.kind {
        StatementKind::Return(Some(value)) if is_test(value) => standing_for(
            [
                nested(value, vec![give(integer(1))]),
                vec![give(integer(0))],
            ]
            .concat(),
            span,
        ),
        StatementKind::If {
            branches,
            otherwise: None,
        } if branches.len() == 1 => standing_for(
            nested(
                &branches[0].condition.clone(),
                std::mem::take(&mut branches[0].body),
            ),
            span,
        ),
        StatementKind::While {
            condition, body, ..
        } => {
            let mut parts = conjuncts(condition);
            body.splice(
                0..0,
                parts
                    .drain(1..)
                    .map(|part| when(not(part), vec![statement(StatementKind::Break)], None)),
            );
            **condition = parts.remove(0);
            vec![original]
        }
        _ => vec![original],
    }
}

struct Booleans<'a> {
    translator: &'a Translator,
    types: Types,
    helpers: &'a mut Helpers,
}

impl Booleans<'_> {
    fn statement(&mut self, mut statement: Statement) -> Adapted<Block> {
        if let StatementKind::Evaluate(Expression {
            kind: ExpressionKind::Print { value, .. },
            ..
        }) = &statement.kind
        {
            let printed = self.types.of(value);
            let mut levels = std::iter::successors(Some(printed), |&shape: &Shape| {
                Some(self.types.element(shape))
            })
            .take(8);
            if levels.any(|shape| shape.kinds.may_be(Kinds::BOOL)) {
                return Err(refusal(
                    value.span,
                    "printing a boolean",
                    &format!("{} has no booleans", self.translator.to.title),
                ));
            }
        }
        let has_conditions = matches!(
            statement.kind,
            StatementKind::If { .. } | StatementKind::While { .. }
        );
        for expression in pieces_mut(&mut statement).0 {
            let span = expression.span;
            *expression = placed(
                if has_conditions {
                    self.condition(take(expression), true)
                } else {
                    self.number(take(expression))
                },
                span,
            );
        }
        Ok(vec![statement])
    }

    /// One comparison that holds when the condition's truth is `wanted`.
    fn condition(&mut self, mut condition: Expression, wanted: bool) -> Expression {
        match &mut condition.kind {
            ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            } => quintet_ir::with_stack(|| self.condition(take(operand), !wanted)),
            ExpressionKind::Binary {
                operator: Operator::Comparison(test),
                left,
                right,
            } => binary(
                self.number(take(left)),
                if wanted { *test } else { test.opposite() },
                self.number(take(right)),
            ),
            ExpressionKind::Binary {
                operator: Operator::Logic(Logic::Or),
                left,
                right,
            } => {
                let sum = binary(
                    self.number(take(left)),
                    Arithmetic::Add,
                    self.number(take(right)),
                );
                binary(
                    sum,
                    if wanted {
                        Comparison::Greater
                    } else {
                        Comparison::Equal
                    },
                    integer(0),
                )
            }
            _ => binary(
                self.number(condition),
                Comparison::Equal,
                integer(wanted.into()),
            ),
        }
    }

    /// The expression with every boolean in it as 1 or 0.
    fn number(&mut self, mut expression: Expression) -> Expression {
        quintet_ir::with_stack(|| {
            parts_mut(&mut expression)
                .into_iter()
                .for_each(|part| *part = self.number(take(part)))
        });
        let span = expression.span;
        let number = match &mut expression.kind {
            ExpressionKind::Literal(Literal::Bool(truth)) => integer((*truth).into()),
            ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            } => binary(integer(1), Arithmetic::Subtract, take(operand)),
            ExpressionKind::Binary {
                operator: Operator::Logic(Logic::And),
                left,
                right,
            } => binary(take(left), Arithmetic::Multiply, take(right)),
            ExpressionKind::Binary {
                operator: Operator::Logic(Logic::Or),
                left,
                right,
            } => self.helpers.comparison(
                &mut self.types,
                Comparison::Greater,
                binary(take(left), Arithmetic::Add, take(right)),
                integer(0),
            ),
            ExpressionKind::Binary {
                operator: Operator::Comparison(test),
                left,
                right,
            } => self
                .helpers
                .comparison(&mut self.types, *test, take(left), take(right)),
            _ => return expression,
        };
        placed(number, span)
    }
}
