//! Saying in the target's terms what the source's operators, indexes and conditions mean.

use std::collections::BTreeMap;

use quintet_frontend::render::{Word, refusal};
use quintet_ir::{
    Arithmetic, Block, Comparison, Expression, ExpressionKind, Literal, Name, Operator, Span,
    Statement, StatementKind, Unary,
};
use quintet_runtime::Value;
use quintet_runtime::semantics::{
    Axis, ByLength, Choice, EmptyAndZero, ScalarsMustMatch, Semantics, Transfer, Unequal,
};

use super::Job;
use super::helpers::{Helpers, Rounding};
use super::signs::Signs;
use super::types::{Kinds, Types};
use super::unit::*;

pub fn adapt(job: &mut Job, unit: &mut Unit, helpers: &mut Helpers) -> Adapted<()> {
    name_entries(job, unit)?;
    let (types, signs) = (job.types(unit), Signs::new(unit));
    let mut pass = Operators {
        job,
        types,
        signs,
        helpers,
    };
    for function in &mut unit.functions {
        pass.block(&mut function.body, function.name.as_ref())?;
    }
    pass.block(&mut unit.main, None)?;
    drop_idle_nothings(unit)
}

/// A variable that only stood for "missing" is not needed once its comparisons are gone.
fn drop_idle_nothings(unit: &mut Unit) -> Adapted<()> {
    let mut mentions: BTreeMap<Name, usize> = BTreeMap::new();
    for body in unit.bodies() {
        each_expression(body, |part| {
            part.as_variable()
                .into_iter()
                .for_each(|name| *mentions.entry(name.clone()).or_default() += 1)
        });
    }
    let is_idle = |(target, value): (&Expression, &Expression)| {
        matches!(value.kind, ExpressionKind::Literal(Literal::Nothing))
            && target.as_variable().is_some_and(|name| mentions[name] == 1)
    };
    unit.bodies_mut().try_for_each(|body| {
        rewrite_statements(body, &mut |line| {
            Ok(if as_assignment(&line).is_some_and(is_idle) {
                Vec::new()
            } else {
                vec![line]
            })
        })
    })
}

/// Turns every walk over a dictionary into one over its keys.
fn name_entries(job: &Job, unit: &mut Unit) -> Adapted<()> {
    let (mut types, mut names) = (job.types(unit), unit.names.clone());
    let mut rewrite = |mut statement: Statement| {
        let StatementKind::ForEach {
            variable: item,
            value,
            collection,
            body,
        } = &mut statement.kind
        else {
            return Ok(vec![statement]);
        };
        if types.kinds(collection) != Kinds::DICTIONARY {
            return Ok(vec![statement]);
        }
        let mut before = Vec::new();
        if collection.as_variable().is_none() && (value.is_some() || job.from.words.walks_entries) {
            let name = names.fresh("entries");
            before.push(set(
                &name,
                std::mem::replace(&mut **collection, variable(&name)),
            ));
        }
        if let Some(value) = value.take() {
            body.insert(
                0,
                set(
                    &value.name,
                    index((**collection).clone(), variable(&item.name)),
                ),
            );
        } else if job.from.words.walks_entries {
            let (entry, key) = (item.name.clone(), names.fresh("key"));
            let halves = [
                variable(&key),
                index((**collection).clone(), variable(&key)),
            ];
            let first = i64::from(job.from.semantics.first_index.first());
            rewrite_expressions(body, &mut |expression| match &expression.kind {
                ExpressionKind::Index { container, index }
                    if container.as_variable() == Some(&entry) =>
                {
                    let half = as_integer(index)
                        .and_then(|at| halves.get(usize::try_from(at.checked_sub(first)?).ok()?));
                    Ok(half.map_or(expression.clone(), |half| {
                        placed(half.clone(), expression.span)
                    }))
                }
                _ => Ok(expression),
            })?;
            if variables(body).contains(&entry) {
                body.insert(0, set(&entry, made(ExpressionKind::List(halves.into()))));
            }
            item.name = key;
        }
        let span = collection.span;
        **collection = Word::Keys.on([take(collection)], span);
        let span = statement.span;
        Ok(standing_for(
            before.into_iter().chain([statement]).collect(),
            span,
        ))
    };
    unit.bodies_mut()
        .try_for_each(|body| rewrite_statements(body, &mut rewrite))?;
    unit.names = names;
    Ok(())
}

struct Operators<'a> {
    job: &'a mut Job,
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
                    self.job.doubt_if_differs(Axis::Iteration, collection.span, "this loop", "it changes the list that it walks, which the two dialects treat differently");
                }
                _ => {}
            }
            Ok(vec![statement])
        })
    }

    /// Names the ways of growing a container, before their parts are adapted.
    fn change(&mut self, mut expression: Expression) -> Adapted<Expression> {
        let (span, copies) = (
            expression.span,
            self.job.from.semantics.assignment.transfer() == Transfer::Copy,
        );
        if let Some((Word::Extend, [target, value])) = Word::of(&expression) {
            expression = Expression::assign(
                target.clone(),
                binary(target.clone(), Arithmetic::Add, value.clone()),
            );
            expression.span = span;
        }
        let ExpressionKind::Assign { target, value } = &mut expression.kind else {
            return Ok(expression);
        };
        // Where nothing is shared, giving a variable a longer list is the same as appending.
        if let ExpressionKind::Binary {
            operator: Operator::Arithmetic(Arithmetic::Add),
            left,
            right,
        } = &mut value.kind
            && copies
            && is_pure(target)
            && same(target, left)
        {
            match (
                self.types.kinds(target),
                self.types.kinds(right),
                &mut right.kind,
            ) {
                (Kinds::LIST, _, ExpressionKind::List(only)) if only.len() == 1 => {
                    return Ok(Word::Append.on([take(target), take(&mut only[0])], span));
                }
                (Kinds::LIST, added, _) if !added.may_be(Kinds::LIST) => {
                    return Ok(Word::Append.on([take(target), take(right)], span));
                }
                (Kinds::DICTIONARY, _, ExpressionKind::Dictionary(only)) if only.len() == 1 => {
                    return Ok(Word::Put.on(
                        [take(target), take(&mut only[0].0), take(&mut only[0].1)],
                        span,
                    ));
                }
                _ => {}
            }
        }
        if let ExpressionKind::Index {
            container,
            index: key,
        } = &mut target.kind
        {
            let written = index((**container).clone(), (**key).clone());
            let mut is_read = false;
            each_expression(&[(**value).clone().into()], |part| {
                is_read |= matches!(part.kind, ExpressionKind::Index { .. }) && same(part, &written)
            });
            match self.types.kinds(container) {
                Kinds::TEXT => {
                    return Err(refusal(
                        span,
                        "changing a text in place",
                        "the dialects disagree on whether and for whom it changes",
                    ));
                }
                Kinds::DICTIONARY if self.job.from.semantics.new_key.inserts() && !is_read => {
                    return Ok(Word::Put.on([take(container), take(key), take(value)], span));
                }
                _ => {}
            }
        }
        Ok(expression)
    }

    /// Makes a condition into a boolean, by the source's idea of truth.
    fn condition(&mut self, condition: &mut Expression) {
        let (kinds, span) = (self.types.kinds(condition), condition.span);
        let empty_is_false = self.job.from.semantics.truth.name() == EmptyAndZero.name();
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
                    word(Word::Length, [take(condition)]),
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
                _ => return self.job.doubt_if_differs(
                    Axis::Truth,
                    span,
                    "this condition",
                    "its value may be of several types, which the two dialects judge differently",
                ),
            };
        *condition = placed(test, span);
    }

    /// Where integers and floats cannot share a place, the place gets floats.
    fn widen(&mut self, value: &mut Expression, place: Kinds) {
        let strict = !self.job.to.semantics.mixing.promotes()
            || self.job.to.semantics.language.rules().declarations;
        if strict && place == Kinds::NUMBER && self.types.kinds(value) == Kinds::INTEGER {
            self.job.doubt_if(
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
                    self.operation(operator, left, right, expression.focus)?,
                    span,
                ));
            }
            ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            } => {
                if self.job.from.words.negates_emptiness
                    && matches!(self.types.kinds(operand), Kinds::LIST | Kinds::DICTIONARY)
                {
                    return Ok(placed(
                        binary(
                            word(Word::Length, [take(operand)]),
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

    fn index(&mut self, container: &Expression, position: &mut Expression, span: Span) {
        let (from, to) = (self.job.from.semantics, self.job.to.semantics);
        self.job.note(
            Axis::Missing,
            span,
            "this element",
            "it may not be there, which one dialect allows and the other does not",
        );
        let kinds = self.types.kinds(container);
        if kinds.may_be(Kinds::DICTIONARY) {
            let is_uncertain = kinds.may_be(Kinds::LIST) || kinds.may_be(Kinds::TEXT);
            return self.job.doubt_if(
                is_uncertain,
                Axis::FirstIndex,
                span,
                "this index",
                "it may be a key or a position",
            );
        }
        let shift = i64::from(to.first_index.first()) - i64::from(from.first_index.first());
        let counts_back = |semantics: Semantics| semantics.negative_index.position(1, 1).is_some();
        match as_integer(position) {
            Some(..0) if counts_back(to) || !is_pure(container) => {}
            Some(back @ ..0) => {
                *position = shifted(
                    word(Word::Length, [container.clone()]),
                    back.saturating_add(shift),
                )
            }
            _ => {
                self.job.note(
                    Axis::NegativeIndex,
                    span,
                    "this index",
                    "it may be negative, which the two dialects treat differently",
                );
                *position = shifted(take(position), shift);
            }
        }
    }

    fn operation(
        &mut self,
        operator: Operator,
        mut left: Expression,
        mut right: Expression,
        span: Span,
    ) -> Adapted<Expression> {
        use Arithmetic::*;
        let (from, to) = (self.job.from.semantics, self.job.to.semantics);
        let (a, b) = (self.types.kinds(&left), self.types.kinds(&right));
        let is_float = |kinds| matches!(kinds, Kinds::FLOAT | Kinds::NUMBER);
        let floating =
            is_float(a) || is_float(b) || (operator == Divide.into() && self.job.guesses.fractions);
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
                    self.job.doubt_if(
                        !is_flat,
                        Axis::Equality,
                        span,
                        "comparing lists of lists",
                        "the two dialects compare containers differently",
                    );
                    return Ok(answer);
                }
                let plain = a == b && !a.may_be(Kinds::CONTAINER) || floating;
                self.job.doubt_if(
                    !plain,
                    Axis::Equality,
                    span,
                    "this comparison",
                    "the two dialects compare containers and unlike values differently",
                );
            }
            Operator::Comparison(_) if a == Kinds::TEXT || b == Kinds::TEXT => {
                let by_length =
                    |semantics: Semantics| semantics.text_order.name() == ByLength.name();
                if by_length(from) && !by_length(to) {
                    let measured = |side, kinds| {
                        if kinds == Kinds::TEXT {
                            word(Word::Length, [side])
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
                        &format!("{} orders them by length alone", self.job.to.title),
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
                return Ok(word(Word::Concatenate, [listed(left, a), listed(right, b)]));
            }
            Operator::Arithmetic(Multiply) if a == Kinds::LIST || a == Kinds::TEXT => {
                return Ok(word(Word::Repeat, [left, right]));
            }
            Operator::Arithmetic(Multiply) if b == Kinds::TEXT => {
                return Ok(word(Word::Repeat, [right, left]));
            }
            Operator::Arithmetic(_)
                if [a, b].iter().any(|&kinds| {
                    matches!(kinds, Kinds::LIST | Kinds::DICTIONARY | Kinds::BOOL)
                }) || (a == Kinds::TEXT && operator != Add.into()) =>
            {
                return Err(refusal(
                    span,
                    &format!("'{}' on these values", operator.symbol()),
                    "the five dialects have no common form for it",
                ));
            }
            Operator::Arithmetic(Divide | Remainder) if !floating => {
                return Ok(self.division(operator == Divide.into(), left, right, span));
            }
            Operator::Arithmetic(Divide) if !self.job.to.words.floats => {
                return Err(refusal(
                    span,
                    "a division with a fraction",
                    &format!("{} has only integers", self.job.to.title),
                ));
            }
            Operator::Arithmetic(Divide) if !is_float(a) && !is_float(b) => left = to_float(left),
            Operator::Arithmetic(Remainder)
                if !self.job.to.words.operators.contains(&Remainder) =>
            {
                return Err(refusal(
                    span,
                    "the remainder of floats",
                    &format!("{} has no such operator", self.job.to.title),
                ));
            }
            Operator::Arithmetic(Remainder) => self.job.doubt_if_differs(
                Axis::Remainder,
                span,
                "this remainder of floats",
                "its sign may differ",
            ),
            Operator::Arithmetic(Power) if !self.job.to.words.operators.contains(&Power) => {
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

    /// Where a missing key gives nothing, comparing with nothing asks whether the key is there.
    fn key_test(
        &mut self,
        test: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Option<Expression> {
        let ExpressionKind::Index { container, index } = &left.kind else {
            return None;
        };
        let applies = self.job.from.semantics.missing.stand_in().is_some()
            && self.types.kinds(right) == Kinds::NOTHING
            && is_simple(right);
        let present = word(Word::HasKey, [(**container).clone(), (**index).clone()]);
        (applies && self.types.kinds(container) == Kinds::DICTIONARY).then(|| {
            if test == Comparison::Equal {
                not(present)
            } else {
                present
            }
        })
    }

    /// Compares two lists by their elements, for a target whose `==` does not.
    fn list_test(
        &mut self,
        test: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Option<Expression> {
        let by_contents = |semantics: Semantics| {
            [Unequal.name(), ScalarsMustMatch.name()].contains(&semantics.equality.name())
        };
        if !by_contents(self.job.from.semantics) || by_contents(self.job.to.semantics) {
            return None;
        }
        if matches!(&right.kind, ExpressionKind::List(items) if items.is_empty()) {
            return Some(binary(word(Word::Length, [left.clone()]), test, integer(0)));
        }
        let first = self.job.to.semantics.first_index.first();
        let equal =
            self.helpers
                .same_items(&mut self.types, first.into(), left.clone(), right.clone());
        Some(if test == Comparison::Equal {
            equal
        } else {
            not(equal)
        })
    }

    fn division(
        &mut self,
        is_quotient: bool,
        left: Expression,
        right: Expression,
        span: Span,
    ) -> Expression {
        let (from, to) = (self.job.from.semantics, self.job.to.semantics);
        let has_remainder = self.job.to.words.operators.contains(&Arithmetic::Remainder);
        let quotient = |semantics: Semantics| match semantics.division.small(-1, 2) {
            Some(Value::Integer(0)) => Some(Rounding::TowardsZero),
            Some(Value::Integer(_)) => Some(Rounding::Down),
            _ => None,
        };
        let remainder = |semantics: Semantics| {
            if semantics.remainder.follows_divisor() {
                Rounding::Down
            } else {
                Rounding::TowardsZero
            }
        };
        let natural = self.signs.is_natural(&left) && self.signs.is_natural(&right);
        let repeatable = is_simple(&left) && is_simple(&right);
        match (is_quotient, quotient(from), quotient(to)) {
            (true, None, _) => {
                self.job.doubt_if_differs(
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
        None => word(Word::ToFloat, [value]),
    }
}
