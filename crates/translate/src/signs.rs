//! Sign analysis: finds integers that are never negative, on which all roundings of `/` agree.

use std::collections::BTreeSet;

use quintet_frontend::render::PortableBuiltin::{self, Length};
use quintet_ir::*;

use super::graph::Graph;
use super::unit::{self, Unit};

pub struct Signs {
    /// The variables and functions that are given values, and never a negative one.
    natural: BTreeSet<Name>,
}

impl Signs {
    pub fn new(unit: &Unit) -> Self {
        let mut sources: Vec<(Name, Option<&Expression>)> = Vec::new();
        let functions = unit.definitions();
        let owners = unit.functions.iter().map(unit::name_of).chain(["".into()]);
        for (owner, body) in owners.zip(unit.bodies()) {
            unit::each_node(body, |node| match node {
                Node::Statement(statement) => match &statement.kind {
                    StatementKind::Return(Some(value)) => {
                        sources.push((owner.clone(), Some(value)))
                    }
                    StatementKind::ForEach {
                        variable, value, ..
                    } => {
                        sources.extend(
                            std::iter::once(variable)
                                .chain(value)
                                .map(|binder| (binder.name.clone(), None)),
                        );
                    }
                    StatementKind::Count {
                        variable,
                        from,
                        to,
                        direction,
                        ..
                    } => {
                        let lowest = [
                            if *direction == Direction::Down {
                                to
                            } else {
                                from
                            },
                            if *direction == Direction::Up {
                                from
                            } else {
                                to
                            },
                        ];
                        sources.extend(lowest.map(|end| (variable.name.clone(), Some(&**end))));
                    }
                    _ => sources.extend(unit::as_assignment(statement).and_then(
                        |(target, value)| Some((target.as_variable()?.clone(), Some(value))),
                    )),
                },
                Node::Expression(expression) => {
                    if let Some((function, arguments)) = unit::as_call(expression)
                        .and_then(|(name, arguments)| Some((functions.get(name)?, arguments)))
                    {
                        sources.extend(
                            function
                                .parameters
                                .iter()
                                .zip(arguments)
                                .map(|(binder, value)| (binder.name.clone(), Some(value))),
                        );
                    }
                }
                Node::Function(_) => {}
            });
        }
        let mut natural: BTreeSet<Name> = sources.iter().map(|(name, _)| name.clone()).collect();
        // An edge leads from `a` to `b` if `b` may be negative when `a` is, as after `b = a + 1`.
        let (mut flows, mut maybe_negative) = (Graph::default(), Vec::new());
        for (name, value) in &sources {
            let mut depend_on = |operand: &Name| {
                flows.add_edge(operand, name);
                // A function that is never called says nothing of its parameters.
                natural.contains(operand)
            };
            if !value.is_some_and(|value| is_natural_given(value, &mut depend_on)) {
                maybe_negative.push(name);
            }
        }
        for name in flows.reachable(maybe_negative) {
            natural.remove(name);
        }
        Signs { natural }
    }

    pub fn is_natural(&self, expression: &Expression) -> bool {
        is_natural_given(expression, &mut |name| self.natural.contains(name))
    }

    /// Whether `low <= high` is certain. A variable's value is not used, as users may edit it.
    pub fn at_most(&self, low: &Expression, high: &Expression) -> bool {
        match (unit::as_integer(low), unit::as_integer(high)) {
            (Some(low), Some(high)) => low <= high,
            (Some(low), None) => low <= 0 && self.is_natural(high),
            _ => false,
        }
    }
}

/// Whether an expression is never negative, if `natural` tells which names are not.
fn is_natural_given(expression: &Expression, natural: &mut impl FnMut(&Name) -> bool) -> bool {
    match &expression.kind {
        ExpressionKind::Literal(_) => !quintet_frontend::render::is_negative_literal(expression),
        ExpressionKind::Variable(name) => natural(name),
        ExpressionKind::Call { callee, .. } => is_natural_given(callee, natural),
        ExpressionKind::Binary {
            operator,
            left,
            right,
        } => {
            *operator != Arithmetic::Subtract.into()
                && with_stack(|| {
                    is_natural_given(left, natural) && is_natural_given(right, natural)
                })
        }
        _ => PortableBuiltin::of(expression).is_some_and(|(builtin, _)| builtin == Length),
    }
}
