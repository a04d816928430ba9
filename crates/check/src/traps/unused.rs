//! Values that are thrown away, and results that are never given.

use quintet_compiler::resolve::BodyId;
use quintet_frontend::Trap;
use quintet_ir::{
    Comparison, Diagnostic, Expression, ExpressionKind, Literal, Name, Node, Operator, Statement,
    StatementKind, always_returns,
};
use quintet_runtime::language::Change;
use quintet_runtime::{Kind, OrderedSet};

use super::TrapFinder;
use crate::flow::Usage;
use crate::types::{Target, Type};

const UNUSED_VALUE: &str = "UnusedValue";

impl<'p> TrapFinder<'_, 'p> {
    pub(super) fn unused_values(&mut self) {
        let facts = self.facts;
        let mut explained = OrderedSet::default();
        for body in 1..facts.flow.bodies.len() {
            explained.extend(
                self.missing_result(body)
                    .into_iter()
                    .map(|last| last.id.get()),
            );
        }
        for (step, value, usage) in facts.flow.expressions() {
            self.uncalled_functions(value, usage);
            // Inside a `try`, the point may be to see whether it fails.
            if usage != Usage::Discarded
                || self.named_function(value).is_some()
                || value.span.range().is_empty()
                || !self.is_only_a_value(value)
                || explained.contains(&value.id.get())
                || facts.flow.handlers(step).next().is_some()
            {
                continue;
            }
            let (quoted, source) = (self.quote(value.span), &facts.sources[value.span.source]);
            let warning =
                |message: String| Diagnostic::warning(UNUSED_VALUE, message).at(value.span);
            let message = match &value.kind {
                ExpressionKind::Call { .. } | ExpressionKind::Method { .. } => {
                    format!("{quoted} changes nothing here, and its result is thrown away")
                }
                ExpressionKind::Binary {
                    operator: Operator::Comparison(_),
                    ..
                } => format!("{quoted} only compares, and the answer is thrown away"),
                _ => format!("the value of {quoted} is thrown away, so this does nothing"),
            };
            let hint = match &value.kind {
                ExpressionKind::Binary {
                    operator: Operator::Comparison(Comparison::Equal),
                    left,
                    right,
                } => {
                    format!(
                        "to assign, write: {} = {}",
                        self.quote(left.span),
                        self.quote(right.span)
                    )
                }
                _ => "assign the value to a variable, or print it".to_owned(),
            };
            self.warn(
                warning(message),
                Some(Trap::UnusedValue { value, source }),
                hint,
            );
        }
    }

    fn named_function(&self, expression: &'p Expression) -> Option<(&'p Name, BodyId)> {
        match self.type_of(expression) {
            Type::Function(body) => expression.as_variable().zip(Some(body)),
            _ => None,
        }
    }

    /// A function's bare name does nothing as a statement, and is of no use printed or tested.
    fn uncalled_functions(&mut self, expression: &'p Expression, usage: Usage) {
        let named = match &expression.kind {
            ExpressionKind::Print { value, .. } => value,
            ExpressionKind::Binary {
                operator: Operator::Comparison(_),
                left,
                right,
            } if matches!(right.kind, ExpressionKind::Literal(_))
                && self.type_of(right).kind() != Some(Kind::Nothing) =>
            {
                left
            }
            _ if matches!(usage, Usage::Discarded | Usage::Condition) => expression,
            _ => return,
        };
        if let Some((name, body)) = self.named_function(named) {
            let function = self.facts.index.bodies[body].function;
            let has_parameters = function.is_some_and(|own| !own.parameters.is_empty());
            let call = (self.facts.rules().spell_call)(name, if has_parameters { "…" } else { "" });
            let message = format!("this names the function '{name}', but does not call it");
            let warning = Diagnostic::warning(UNUSED_VALUE, message).at(named.span);
            self.warn(warning, None, format!("to run it, write: {call}"));
        }
    }

    /// Whether an expression gives a value, and does nothing else that it could be there for.
    fn is_only_a_value(&self, expression: &Expression) -> bool {
        use ExpressionKind::*;
        let (facts, step) = (self.facts, self.facts.flow.step_of(expression));
        match (&expression.kind, self.typing.targets.get(&step)) {
            (Variable(_), _) => facts
                .binding_of(expression)
                .is_some_and(|own| !own.is_unbound),
            (
                Literal(_)
                | List(_)
                | Pair(..)
                | Dictionary(_)
                | Lambda(_)
                | Unary { .. }
                | Index { .. }
                | Copy(_),
                _,
            ) => true,
            // `ready and call go()` may be there for its right side.
            (
                Binary {
                    operator: Operator::Logic(_),
                    ..
                }
                | Chain {
                    operator: Operator::Logic(_),
                    ..
                },
                _,
            ) => !Node::from(expression)
                .any(&mut |node| matches!(node, Node::Expression(part) if part.is_call())),
            (Binary { operator, .. } | Chain { operator, .. }, _) => {
                let mut methods = facts.language().overloads(*operator, false).iter();
                !methods.any(|&name| facts.index.methods.contains_key(name))
            }
            (_, Some(Target::Native(native))) => {
                native.changes == Change::None && facts.changed_operand(step).is_none()
            }
            (_, Some(&Target::Function(body))) => {
                !self.effects.has_effect[body] && self.gives_value(body)
            }
            _ => false,
        }
    }

    /// Whether a function returns a value, other than that of its last change to a variable.
    /// Such a change has a warning of its own.
    fn gives_value(&self, body: BodyId) -> bool {
        let flow = &self.facts.flow.bodies[body];
        let is_change = |last: &Statement| match &last.kind {
            StatementKind::Return(Some(value)) => self
                .facts
                .changed_operand(self.facts.flow.step_of(value))
                .is_some(),
            // Only an assignment can be a last statement that gives the result.
            StatementKind::Evaluate(_) => !flow.reaches_end,
            _ => false,
        };
        flow.returns_value && !flow.statements.last().is_some_and(is_change)
    }

    /// Warns if a function's result is used, and it plainly lacks a `return`. Gives the values
    /// that were meant to be returned.
    fn missing_result(&mut self, body: BodyId) -> Vec<&'p Expression> {
        let (facts, flow) = (self.facts, &self.facts.flow.bodies[body]);
        let code = &facts.index.bodies[body];
        // Where a missing result is an error, it has been reported as that.
        let is_error = facts.rules().valueless_calls && !flow.returns_value;
        let Some(function) = code.function.filter(|own| {
            own.result.is_none() && !is_error && flow.reaches_end && self.effects.is_used[body]
        }) else {
            return Vec::new();
        };
        let mut last_values = last_expressions(flow.statements);
        last_values.retain(
            |last| match self.typing.targets.get(&facts.flow.step_of(last)) {
                Some(&Target::Function(callee)) if callee == body => true,
                _ => self.is_only_a_value(last),
            },
        );
        // A search that returns nothing when it finds nothing is no mistake.
        // Nor is a chain of tests that all return, as those may cover every case between them.
        let ends_in_if = flow.statements.last().is_some_and(|last| match &last.kind {
            StatementKind::If {
                branches,
                otherwise,
            } => {
                otherwise.is_some()
                    || branches.len() == 1
                    || !branches.iter().all(|own| always_returns(&own.body))
            }
            _ => false,
        });
        if flow.returns_value
            && last_values.is_empty()
            && !(ends_in_if && flow.implicit_result.is_some())
        {
            return Vec::new();
        }
        let given = match flow.implicit_result {
            Some(Literal::Integer(number)) => number.to_string(),
            _ if facts.rules().valueless_calls => "no value".to_owned(),
            _ => facts.language().kind_name(Kind::Nothing).to_owned(),
        };
        let message = format!(
            "the result of '{}' is used, but it gives {given} when it reaches its end",
            code.name()
        );
        let mut warning = Diagnostic::warning("MissingResult", message).at(function.primary_span);
        for last in last_values.iter().take(3) {
            warning = warning.note(last.span, "this value is not returned");
        }
        let value = last_values.first().map(|last| self.quote(last.span));
        self.warn(
            warning,
            Some(Trap::MissingResult { value }),
            "end every way through it with 'return' and a value",
        );
        last_values
    }
}

/// The expressions that a block can end with, also in the branches of a last `if`.
fn last_expressions(block: &[Statement]) -> Vec<&Expression> {
    let (mut found, mut pending) = (Vec::new(), vec![block]);
    while let Some(block) = pending.pop() {
        match block.last().map(|last| &last.kind) {
            Some(StatementKind::Evaluate(value)) => found.push(value),
            Some(StatementKind::If {
                branches,
                otherwise,
            }) => {
                pending.extend(otherwise.as_deref());
                pending.extend(branches.iter().rev().map(|branch| &branch.body[..]));
            }
            _ => {}
        }
    }
    found
}
