//! Rewrites operators, indexes and conditions so that they keep their meaning in the target.

mod containers;

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::refusal;
use quintet_ir::{
    Arithmetic, Block, Comparison, Expression, ExpressionKind, Literal, Name, Operator, Span,
    StatementKind, Unary,
};
use quintet_runtime::semantics::{Axis, DivisionPlan, Plan, RemainderPlan};

use super::Translator;
use super::helpers::{Helpers, Rounding};
use super::signs::Signs;
use super::types::{Kinds, Types};
use super::unit::*;

pub fn adapt(translator: &mut Translator, unit: &mut Unit, helpers: &mut Helpers) -> Adapted<()> {
    containers::name_entries(translator, unit)?;
    let (types, signs) = (translator.types(unit), Signs::new(unit));
    let mut pass = Operators {
        translator,
        types,
        signs,
        helpers,
    };
    for function in &mut unit.functions {
        pass.block(&mut function.body, function.name.as_ref())?;
    }
    pass.block(&mut unit.main, None)?;
    containers::drop_unused_nothings(unit)
}

struct Operators<'a> {
    translator: &'a mut Translator,
    types: Types,
    signs: Signs,
    helpers: &'a mut Helpers,
}

impl Operators<'_> {
    fn block(&mut self, block: &mut Block, function: Option<&Name>) -> Adapted<()> {
        rewrite_statements(block, &mut |mut statement| {
            if let StatementKind::Evaluate(expression) = &mut statement.kind {
                *expression = self.change(take(expression))?;
            }
            for expression in pieces_mut(&mut statement).0 {
                rewrite_expression(expression, &mut |expression| self.expression(expression))?;
            }
            match (&mut statement.kind, function) {
                (StatementKind::If { branches, .. }, _) => branches
                    .iter_mut()
                    .for_each(|branch| self.condition(&mut branch.condition)),
                (StatementKind::While { condition, .. }, _) => self.condition(condition),
                (StatementKind::Return(Some(value)), Some(function)) => {
                    let place = self.types.of_name(function).kinds;
                    self.widen(value, place);
                }
                (
                    StatementKind::ForEach {
                        collection, body, ..
                    },
                    _,
                ) if collection
                    .root_variable()
                    .is_some_and(|root| changed(body).contains(root)) =>
                {
                    self.translator.obligation_if_differs(Axis::Iteration, collection.span, "this loop", "it changes the list that it walks, which the two dialects treat differently");
                }
                _ => {}
            }
            Ok(vec![statement])
        })
    }

    /// Makes a condition into a boolean, by the source's idea of truth.
    fn condition(&mut self, condition: &mut Expression) {
        let (kinds, span) = (self.types.kinds(condition), condition.span);
        let empty_is_false = self.translator.from.plan.truth.empty_is_false();
        let test =
            match kinds {
                Kinds::BOOL => return,
                Kinds::INTEGER if empty_is_false => {
                    binary(take(condition), Comparison::NotEqual, integer(0))
                }
                Kinds::FLOAT if empty_is_false => binary(
                    take(condition),
                    Comparison::NotEqual,
                    literal(Literal::Float(0.0)),
                ),
                Kinds::TEXT | Kinds::LIST | Kinds::DICTIONARY if empty_is_false => binary(
                    builtin(Length, [take(condition)]),
                    Comparison::Greater,
                    integer(0),
                ),
                _ if !kinds.may_be(Kinds::BOOL)
                    && !kinds.may_be(Kinds::NOTHING)
                    && !empty_is_false
                    && is_pure(condition) =>
                {
                    literal(Literal::Bool(true))
                }
                _ => return self.translator.obligation_if_differs(
                    Axis::Truth,
                    span,
                    "this condition",
                    "its value may be of several types, which the two dialects judge differently",
                ),
            };
        *condition = placed(test, span);
    }

    /// If the target cannot keep integers and floats in one variable, converts the integers.
    fn widen(&mut self, value: &mut Expression, place: Kinds) {
        let strict =
            !self.translator.to.plan.mixing.promotes() || self.translator.to.rules.typed_variables;
        if strict && place == Kinds::NUMBER && self.types.kinds(value) == Kinds::INTEGER {
            self.translator.obligation_if(
                true,
                Axis::Mixing,
                value.span,
                "this integer",
                "its place also holds floats, so it has to become one",
            );
            *value = to_float(take(value));
        }
    }

    fn expression(&mut self, mut expression: Expression) -> Adapted<Expression> {
        let span = expression.span;
        match &mut expression.kind {
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                let (operator, left, right) = (*operator, take(left), take(right));
                return Ok(placed(
                    self.operation(operator, left, right, expression.primary_span)?,
                    span,
                ));
            }
            ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            } => {
                if self.translator.from.capabilities.negates_emptiness
                    && matches!(self.types.kinds(operand), Kinds::LIST | Kinds::DICTIONARY)
                {
                    return Ok(placed(
                        binary(
                            builtin(Length, [take(operand)]),
                            Comparison::Equal,
                            integer(0),
                        ),
                        span,
                    ));
                }
                self.condition(operand);
            }
            ExpressionKind::Unary { operand, .. } => match operand.kind {
                ExpressionKind::Literal(Literal::Integer(value @ 0..)) => {
                    return Ok(placed(integer(-value), span));
                }
                ExpressionKind::Literal(Literal::Float(value)) => {
                    return Ok(placed(literal(Literal::Float(-value)), span));
                }
                _ => {}
            },
            ExpressionKind::Index { container, index } => self.index(container, index, span),
            ExpressionKind::Assign { target, value } => {
                let place = self.types.kinds(target);
                self.widen(value, place);
            }
            ExpressionKind::List(_) => {
                let list = self.types.of(&expression);
                let place = self.types.element(list).kinds;
                parts_mut(&mut expression)
                    .into_iter()
                    .for_each(|element| self.widen(element, place));
            }
            _ => {}
        }
        Ok(expression)
    }

    fn operation(
        &mut self,
        operator: Operator,
        mut left: Expression,
        mut right: Expression,
        span: Span,
    ) -> Adapted<Expression> {
        use Arithmetic::*;
        let (from, to) = (self.translator.from.plan, self.translator.to.plan);
        let (a, b) = (self.types.kinds(&left), self.types.kinds(&right));
        let is_float = |kinds| matches!(kinds, Kinds::FLOAT | Kinds::NUMBER);
        let floating = is_float(a)
            || is_float(b)
            || (operator == Divide.into() && self.translator.assumptions.fractions);
        match operator {
            Operator::Logic(_) => [&mut left, &mut right]
                .into_iter()
                .for_each(|side| self.condition(side)),
            Operator::Comparison(test) if test.is_equality() => {
                if let Some(answer) = self.key_test(test, &left, &right) {
                    return Ok(answer);
                }
                let list = self.types.of(&left);
                let is_flat = !self.types.element(list).kinds.may_be(Kinds::CONTAINER);
                if a == Kinds::LIST
                    && b == Kinds::LIST
                    && let Some(answer) = self.list_test(test, &left, &right)
                {
                    self.translator.obligation_if(
                        !is_flat,
                        Axis::Equality,
                        span,
                        "comparing lists of lists",
                        "the two dialects compare containers differently",
                    );
                    return Ok(answer);
                }
                let plain = a == b && !a.may_be(Kinds::CONTAINER) || floating;
                self.translator.obligation_if(
                    !plain,
                    Axis::Equality,
                    span,
                    "this comparison",
                    "the two dialects compare containers and unlike values differently",
                );
            }
            Operator::Comparison(_) if a == Kinds::TEXT || b == Kinds::TEXT => {
                let by_length = |plan: Plan| plan.text_order.is_by_length();
                if by_length(from) && !by_length(to) {
                    let measured = |side, kinds| {
                        if kinds == Kinds::TEXT {
                            builtin(Length, [side])
                        } else {
                            side
                        }
                    };
                    return Ok(binary(measured(left, a), operator, measured(right, b)));
                }
                if by_length(to) && !by_length(from) {
                    return Err(refusal(
                        span,
                        "ordering texts",
                        &format!("{} orders them by length alone", self.translator.to.title),
                    ));
                }
            }
            Operator::Arithmetic(Add) if a == Kinds::LIST || b == Kinds::LIST => {
                let listed = |side, kinds| {
                    if kinds == Kinds::LIST {
                        side
                    } else {
                        made(ExpressionKind::List(vec![side]))
                    }
                };
                return Ok(builtin(Concatenate, [listed(left, a), listed(right, b)]));
            }
            Operator::Arithmetic(Multiply) if a == Kinds::LIST || a == Kinds::TEXT => {
                return Ok(builtin(Repeat, [left, right]));
            }
            Operator::Arithmetic(Multiply) if b == Kinds::TEXT => {
                return Ok(builtin(Repeat, [right, left]));
            }
            Operator::Arithmetic(_)
                if [a, b].iter().any(|&kinds| {
                    matches!(kinds, Kinds::LIST | Kinds::DICTIONARY | Kinds::BOOL)
                }) || (a == Kinds::TEXT && operator != Add.into()) =>
            {
                return Err(refusal(
                    span,
                    &format!("'{}' on these values", operator.symbol()),
                    crate::NOT_SHARED,
                ));
            }
            Operator::Arithmetic(Divide | Remainder) if !floating => {
                return Ok(self.division(operator == Divide.into(), left, right, span));
            }
            Operator::Arithmetic(Divide) if !self.translator.to.capabilities.floats => {
                return Err(refusal(
                    span,
                    "a division with a fraction",
                    &format!("{} has only integers", self.translator.to.title),
                ));
            }
            Operator::Arithmetic(Divide) if !is_float(a) && !is_float(b) => left = to_float(left),
            Operator::Arithmetic(Remainder) if !self.translator.to.has_operator(Remainder) => {
                return Err(refusal(
                    span,
                    "the remainder of floats",
                    &format!("{} has no such operator", self.translator.to.title),
                ));
            }
            Operator::Arithmetic(Remainder) => self.translator.obligation_if_differs(
                Axis::Remainder,
                span,
                "this remainder of floats",
                "its sign may differ",
            ),
            Operator::Arithmetic(Power) if !self.translator.to.has_operator(Power) => {
                let result = self.types.of(&left);
                return Ok(self.helpers.power(&mut self.types, result, left, right));
            }
            _ => {}
        }
        for side in [&mut left, &mut right]
            .into_iter()
            .filter(|_| floating && !to.mixing.promotes())
        {
            if self.types.kinds(side) == Kinds::INTEGER {
                *side = to_float(take(side));
            }
        }
        Ok(binary(left, operator, right))
    }

    fn division(
        &mut self,
        is_quotient: bool,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let (from, to) = (self.translator.from.plan, self.translator.to.plan);
        let has_remainder = self.translator.to.has_operator(Arithmetic::Remainder);
        let quotient = |plan: Plan| match plan.division {
            DivisionPlan::Truncate => Some(Rounding::TowardsZero),
            DivisionPlan::Floor => Some(Rounding::Down),
            DivisionPlan::Exact => None,
        };
        let remainder = |plan: Plan| match plan.remainder {
            RemainderPlan::Divisor => Rounding::Down,
            RemainderPlan::Dividend => Rounding::TowardsZero,
        };
        let natural = self.signs.is_natural(&left) && self.signs.is_natural(&right);
        let repeatable = is_simple(&left) && is_simple(&right);
        match (is_quotient, quotient(from), quotient(to)) {
            (true, None, _) => {
                self.translator.obligation_if_differs(
                    Axis::Division,
                    span,
                    "this division",
                    "it gives an integer or a float, depending on its operands",
                );
                binary(left, Arithmetic::Divide, right)
            }
            (true, wanted, native @ Some(_)) if natural || wanted == native => {
                binary(left, Arithmetic::Divide, right)
            }
            (true, Some(wanted), None) if repeatable && (natural || wanted == remainder(to)) => {
                let rest = binary(left.clone(), Arithmetic::Remainder, right.clone());
                binary(
                    binary(left, Arithmetic::Subtract, rest),
                    Arithmetic::Divide,
                    right,
                )
            }
            (true, Some(wanted), native) => {
                self.helpers
                    .quotient(&mut self.types, wanted, native, left, right)
            }
            (false, ..) if has_remainder && (natural || remainder(from) == remainder(to)) => {
                binary(left, Arithmetic::Remainder, right)
            }
            (false, _, native) => {
                let own = if has_remainder {
                    Some(remainder(to))
                } else {
                    native
                };
                let adjusts = (!natural && own != Some(remainder(from))).then(|| remainder(from));
                self.helpers
                    .remainder(&mut self.types, adjusts, has_remainder, left, right)
            }
        }
    }
}

fn to_float(value: Expression) -> Expression {
    match as_integer(&value) {
        Some(whole) => placed(literal(Literal::Float(whole as f64)), value.span),
        None => builtin(ToFloat, [value]),
    }
}
