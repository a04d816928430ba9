//! Sign analysis: finds integers that are never negative, on which all roundings of `/` agree.

use std::collections::BTreeSet;

use quintet_frontend::render::PortableBuiltin::{self, Length};
use quintet_ir::*;

use super::unit::{self, Unit};

pub struct Signs {
    /// Variables and functions that may have or give a negative value.
    maybe_negative: BTreeSet<Name>,
    /// Every variable and function that is given a value somewhere.
    known: BTreeSet<Name>,
}

impl Signs {
    pub fn new(unit: &Unit) -> Self {
        let mut sources: Vec<(Name, Option<&Expression>)> = Vec::new();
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
                        .and_then(|(name, arguments)| Some((unit.function(name)?, arguments)))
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
        let known = sources.iter().map(|(name, _)| name.clone()).collect();
        let mut signs = Signs {
            maybe_negative: BTreeSet::new(),
            known,
        };
        // A function that is never called says nothing of its parameters.
        let parameters = unit
            .functions
            .iter()
            .flat_map(|function| &function.parameters);
        signs.maybe_negative.extend(
            parameters
                .map(|binder| binder.name.clone())
                .filter(|name| !signs.known.contains(name)),
        );
        loop {
            let before = signs.maybe_negative.len();
            for (name, value) in &sources {
                if !value.is_some_and(|value| signs.is_natural(value)) {
                    signs.maybe_negative.insert(name.clone());
                }
            }
            if signs.maybe_negative.len() == before {
                return signs;
            }
        }
    }

    pub fn is_natural(&self, expression: &Expression) -> bool {
        match &expression.kind {
            ExpressionKind::Literal(_) => {
                !quintet_frontend::render::is_negative_literal(expression)
            }
            ExpressionKind::Variable(name) => {
                self.known.contains(name) && !self.maybe_negative.contains(name)
            }
            ExpressionKind::Call { callee, .. } => self.is_natural(callee),
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                *operator != Arithmetic::Subtract.into()
                    && with_stack(|| self.is_natural(left) && self.is_natural(right))
            }
            _ => PortableBuiltin::of(expression).is_some_and(|(builtin, _)| builtin == Length),
        }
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
