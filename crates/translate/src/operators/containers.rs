//! Indexes, keys, growing a container, comparing lists and walking dictionaries.

use std::collections::BTreeMap;

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::{
    Arithmetic, Comparison, Expression, ExpressionKind, Literal, Name, Operator, Span, Statement,
    StatementKind,
};
use quintet_runtime::semantics::{Axis, Plan};

use super::Operators;
use crate::Translator;
use crate::types::Kinds;
use crate::unit::*;

impl Operators<'_> {
    /// Turns statements that grow a container, such as `xs = xs + [x]`, into `Append` or `Put`.
    pub(super) fn change(&mut self, mut expression: Expression) -> Adapted<Expression> {
        let span = expression.span;
        let copies = self.translator.from.plan.assignment.copies();
        if let Some((Extend, [target, value])) = PortableBuiltin::of(&expression) {
            expression = Expression::assign(
                target.clone(),
                binary(target.clone(), Arithmetic::Add, value.clone()),
            );
            expression.span = span;
        }
        let ExpressionKind::Assign { target, value } = &mut expression.kind else {
            return Ok(expression);
        };
        // If assignment copies, no one else holds the list, so `xs = xs + [x]` is an append.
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
                    return Ok(Append.on([take(target), take(&mut only[0])], span));
                }
                (Kinds::LIST, added, _) if !added.may_be(Kinds::LIST) => {
                    return Ok(Append.on([take(target), take(right)], span));
                }
                (Kinds::DICTIONARY, _, ExpressionKind::Dictionary(only)) if only.len() == 1 => {
                    return Ok(Put.on(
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
                Kinds::DICTIONARY if self.translator.from.plan.new_key.inserts() && !is_read => {
                    return Ok(Put.on([take(container), take(key), take(value)], span));
                }
                _ => {}
            }
        }
        Ok(expression)
    }

    pub(super) fn index(&mut self, container: &Expression, position: &mut Expression, span: Span) {
        let (from, to) = (self.translator.from.plan, self.translator.to.plan);
        self.translator.minor_obligation(
            Axis::Missing,
            span,
            "this element",
            "it may not be there, which one dialect allows and the other does not",
        );
        let kinds = self.types.kinds(container);
        if kinds.may_be(Kinds::DICTIONARY) {
            let is_uncertain = kinds.may_be(Kinds::LIST) || kinds.may_be(Kinds::TEXT);
            return self.translator.obligation_if(
                is_uncertain,
                Axis::FirstIndex,
                span,
                "this index",
                "it may be a key or a position",
            );
        }
        let shift = i64::from(to.first_index.first()) - i64::from(from.first_index.first());
        let counts_back = |plan: Plan| plan.negative_index.counts_from_end();
        match as_integer(position) {
            Some(..0) if counts_back(to) || !is_repeatable(container) => {}
            Some(back @ ..0) => {
                *position = shifted(
                    builtin(Length, [container.clone()]),
                    back.saturating_add(shift),
                )
            }
            _ => {
                self.translator.minor_obligation(
                    Axis::NegativeIndex,
                    span,
                    "this index",
                    "it may be negative, which the two dialects treat differently",
                );
                *position = shifted(take(position), shift);
            }
        }
    }

    /// If a missing key gives nothing, `d[k] == nothing` really asks whether the key is absent.
    pub(super) fn key_test(
        &mut self,
        test: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Option<Expression> {
        let ExpressionKind::Index { container, index } = &left.kind else {
            return None;
        };
        let applies = self.translator.from.plan.missing.gives_nothing()
            && self.types.kinds(right) == Kinds::NOTHING
            && is_simple(right);
        let present = builtin(HasKey, [(**container).clone(), (**index).clone()]);
        (applies && self.types.kinds(container) == Kinds::DICTIONARY).then(|| {
            if test == Comparison::Equal {
                not(present)
            } else {
                present
            }
        })
    }

    /// Compares two lists by their elements, for a target whose `==` does not.
    pub(super) fn list_test(
        &mut self,
        test: Comparison,
        left: &Expression,
        right: &Expression,
    ) -> Option<Expression> {
        if !self.translator.from.plan.equality.compares_lists()
            || self.translator.to.plan.equality.compares_lists()
        {
            return None;
        }
        if matches!(&right.kind, ExpressionKind::List(items) if items.is_empty()) {
            return Some(binary(builtin(Length, [left.clone()]), test, integer(0)));
        }
        let first = self.translator.to.plan.first_index.first();
        let equal =
            self.helpers
                .same_items(&mut self.types, first.into(), left.clone(), right.clone());
        Some(if test == Comparison::Equal {
            equal
        } else {
            not(equal)
        })
    }
}

/// Turns every walk over a dictionary into one over its keys.
pub(super) fn name_entries(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    let (mut types, mut names) = (translator.types(unit), unit.names.clone());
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
        if collection.as_variable().is_none()
            && (value.is_some() || translator.from.capabilities.walks_entries)
        {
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
        } else if translator.from.capabilities.walks_entries {
            let (entry, key) = (item.name.clone(), names.fresh("key"));
            let halves = [
                variable(&key),
                index((**collection).clone(), variable(&key)),
            ];
            let first = i64::from(translator.from.plan.first_index.first());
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
        **collection = Keys.on([take(collection)], span);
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

/// Removes a variable that was only set to nothing for comparisons that `key_test` replaced.
pub(super) fn drop_unused_nothings(unit: &mut Unit) -> Adapted<()> {
    let mut mentions: BTreeMap<Name, usize> = BTreeMap::new();
    for body in unit.bodies() {
        each_expression(body, |part| {
            part.as_variable()
                .into_iter()
                .for_each(|name| *mentions.entry(name.clone()).or_default() += 1)
        });
    }
    let is_unused = |(target, value): (&Expression, &Expression)| {
        matches!(value.kind, ExpressionKind::Literal(Literal::Nothing))
            && target.as_variable().is_some_and(|name| mentions[name] == 1)
    };
    unit.bodies_mut().try_for_each(|body| {
        rewrite_statements(body, &mut |line| {
            Ok(if as_assignment(&line).is_some_and(is_unused) {
                Vec::new()
            } else {
                vec![line]
            })
        })
    })
}
