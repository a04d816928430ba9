//! A test on the left of `and` or `or` that is meant to protect the right side, where both sides
//! always run: `i < n and xs[i] > 0` still reads `xs[n]`.

use quintet_ir::{
    Arithmetic, Comparison, Diagnostic, Expression, ExpressionKind, Literal, Logic, Node, NodeId,
    Operator, Unary,
};
use quintet_runtime::language::Intrinsic;
use quintet_runtime::{Kind, OrderedSet};

use super::TrapFinder;
use crate::bindings::Binding;
use crate::facts::Facts;
use crate::flow::{BinderKind, Event};
use crate::types::Target;

/// In a long chain, an operand is held against only so many of those before it.
const NEAREST_GUARDS: usize = 6;

/// A test, and the answer with which it lets the right side decide: true for `and`.
#[derive(Clone, Copy)]
struct Guard<'p> {
    test: &'p Expression,
    passes: bool,
}

/// `term + offset`. A plain number has no term.
#[derive(Clone, Copy)]
struct Sum<'p> {
    term: Option<&'p Expression>,
    offset: i128,
}

impl<'p> TrapFinder<'_, 'p> {
    pub(super) fn guards(&mut self) {
        if self.facts.index.semantics.plan.logic.short_circuits() {
            return;
        }
        // A chain's last operator comes last in the steps, and is met first in this order.
        let mut inner = OrderedSet::default();
        for (_, chain, _) in self.facts.flow.expressions().rev() {
            let Some((logic, operands)) = operands(chain, &mut inner) else {
                continue;
            };
            let passes = logic == Logic::And;
            let found = operands
                .iter()
                .enumerate()
                .skip(1)
                .find_map(|(at, operand)| {
                    let tests = &operands[at.saturating_sub(NEAREST_GUARDS)..at];
                    tests
                        .iter()
                        .find_map(|&test| Some((test, self.risk(Guard { test, passes }, operand)?)))
                });
            if let Some((test, risk)) = found {
                let message = format!(
                    "{} runs even when {} is {}",
                    self.quote(risk.span),
                    self.quote(test.span),
                    !passes
                );
                let warning = Diagnostic::warning("EagerGuard", message)
                    .at(risk.span)
                    .note(
                        test.span,
                        "this does not protect it, as both sides always run",
                    );
                self.warn(warning, None, format!("test {} first, in an 'if' of its own, and the rest only if that is {passes}", self.quote(test.span)));
            }
        }
    }

    /// The part of `operand` that fails when the guard does.
    fn risk(&self, mut guard: Guard<'p>, operand: &'p Expression) -> Option<&'p Expression> {
        use ExpressionKind::*;
        while let Unary {
            operator: self::Unary::Not,
            operand: test,
        } = &guard.test.kind
        {
            guard = Guard {
                test,
                passes: !guard.passes,
            };
        }
        let (mut found, mut only_compared) = (None, Vec::new());
        Node::from(operand).any(&mut |node| {
            let Node::Expression(part) = node else {
                return false;
            };
            let is_risky = match &part.kind {
                Binary {
                    operator: Operator::Comparison(operator),
                    left,
                    right,
                } if operator.is_equality() => {
                    only_compared = vec![left.id.get(), right.id.get()];
                    false
                }
                Binary {
                    operator: Operator::Comparison(_),
                    left,
                    right,
                } => [left, right]
                    .iter()
                    .any(|side| self.excludes(guard, side, &self::Literal::Nothing)),
                Index { container, index } => {
                    self.excludes(guard, container, &self::Literal::Nothing)
                        || self.protects_element(
                            guard,
                            container,
                            index,
                            only_compared.contains(&part.id.get()),
                        )
                }
                Binary {
                    operator: Operator::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder),
                    right,
                    ..
                } => [self::Literal::Integer(0), self::Literal::Float(0.0)]
                    .iter()
                    .any(|zero| self.excludes(guard, right, zero)),
                Attribute { object, .. }
                | Method {
                    receiver: object, ..
                } => self.excludes(guard, object, &self::Literal::Nothing),
                _ => false,
            };
            found = found.or(is_risky.then_some(part));
            is_risky
        });
        found
    }

    fn is_same(&self, one: &Expression, other: &Expression) -> bool {
        /// Longer pieces are not compared, which keeps the cost linear.
        const LONGEST: usize = 200;
        let (one, other) = (self.facts.text(one.span), self.facts.text(other.span));
        one.len() <= LONGEST && one == other
    }

    /// The comparison that must hold for the right side to matter.
    fn comparison(&self, guard: Guard<'p>) -> Option<(&'p Expression, Comparison, &'p Expression)> {
        let ExpressionKind::Binary {
            operator: Operator::Comparison(operator),
            left,
            right,
        } = &guard.test.kind
        else {
            return None;
        };
        Some(
            match if guard.passes {
                *operator
            } else {
                operator.opposite()
            } {
                Comparison::Greater => (right, Comparison::Less, left),
                Comparison::GreaterOrEqual => (right, Comparison::LessOrEqual, left),
                operator => (left, operator, right),
            },
        )
    }

    /// Whether the guard says that `subject` is not this value, as `n != 0` and `n > 0` do.
    fn excludes(&self, guard: Guard<'p>, subject: &Expression, value: &Literal) -> bool {
        let is_value =
            |side: &Expression| matches!(&side.kind, ExpressionKind::Literal(own) if own == value);
        self.comparison(guard)
            .is_some_and(|(left, operator, right)| {
                matches!(operator, Comparison::NotEqual | Comparison::Less)
                    && ((self.is_same(left, subject) && is_value(right))
                        || (self.is_same(right, subject) && is_value(left)))
            })
    }

    /// Whether `container[index]` fails at the first value that the guard refuses. `i < n` refuses
    /// `i == n`, at which `xs[i]` fails but `xs[i - 1]` does not.
    fn protects_element(
        &self,
        guard: Guard<'p>,
        container: &'p Expression,
        index: &'p Expression,
        is_only_compared: bool,
    ) -> bool {
        let plan = self.facts.index.semantics.plan;
        if plan.missing.gives_nothing() {
            return false;
        }
        let (first, at) = (i128::from(plan.first_index.first()), sum(index));
        // The shortest length at which a fixed index, or one that counts from the end, exists.
        let shortest = match at.term {
            None if at.offset < 0 => Some(-at.offset),
            None => Some(at.offset + 1 - first),
            Some(term) => self
                .is_length_of(term, Some(container))
                .then_some(first - at.offset),
        };
        let is_first_character = at.offset >= 0
            && at.term.is_none()
            && self.type_of(container).kind() == Some(Kind::Text);
        // A dialect may give nothing for the ends of an empty list, which only `==` can use.
        let is_tolerated = is_only_compared && self.typing.tolerates_empty && !is_first_character;
        let shortest = shortest.filter(|&needed| !(needed == 1 && is_tolerated));
        // `text != ""` says that it is not empty, and so may `xs` alone.
        let is_filled = self.excludes(guard, container, &Literal::Text("".into()))
            || (guard.passes && self.is_same(guard.test, container));
        if is_filled {
            return shortest == Some(1);
        }
        let Some((left, operator, right)) = self.comparison(guard) else {
            // A question about the container: `d.has_key(k)`, or `not xs.empty()`.
            let operands = operands_of_call(guard.test);
            let mentions =
                |wanted: &Expression| operands.iter().any(|own| self.is_same(own, wanted));
            return mentions(container)
                && if guard.passes {
                    mentions(index)
                } else {
                    operands.len() == 1 && shortest.is_some()
                };
        };
        let (small, large) = (sum(left), sum(right));
        // The guard says `small.term - large.term < gap`, so it first fails at a difference of `gap`.
        let gap = large.offset - small.offset + i128::from(operator == Comparison::LessOrEqual);
        let is_index = |term: Option<&Expression>| {
            term.zip(at.term)
                .is_some_and(|(own, other)| self.is_same(own, other))
        };
        let is_length = |term: Option<&Expression>| {
            term.is_some_and(|own| self.is_length_of(own, Some(container)))
        };
        match operator {
            Comparison::NotEqual if is_index(small.term) && is_length(large.term) => {
                gap + at.offset >= first
            }
            Comparison::Equal | Comparison::NotEqual => {
                let length = [(small, large), (large, small)]
                    .into_iter()
                    .find(|(own, other)| is_length(own.term) && other.term.is_none());
                let length = length.map(|(own, other)| other.offset - own.offset);
                length.zip(shortest).is_some_and(|(length, needed)| {
                    length
                        == if operator == Comparison::Equal {
                            needed
                        } else {
                            0
                        }
                })
            }
            _ if small.term.is_none() && is_length(large.term) => {
                shortest.is_some_and(|needed| -gap < needed)
            }
            _ if small.term.is_none() && is_index(large.term) => {
                let lowest = at.offset - gap;
                lowest < first && !(lowest < 0 && plan.negative_index.counts_from_end())
            }
            _ if is_index(small.term) => match large.term.map(|limit| self.limit(limit)) {
                Some(Limit::Length(offset)) => gap + offset + at.offset >= first,
                Some(Limit::Fixed) => gap + at.offset >= 0,
                Some(Limit::Moving) => false,
                None => match &self.facts.origin(container).kind {
                    ExpressionKind::List(items) if !items.is_empty() => {
                        gap + at.offset - first >= items.len() as i128
                    }
                    _ => true,
                },
            },
            _ => false,
        }
    }

    fn limit(&self, limit: &'p Expression) -> Limit {
        let known = sum(self.facts.origin(limit));
        match self.facts.binding_of(limit) {
            _ if known.term.is_some_and(|term| self.is_length_of(term, None)) => {
                Limit::Length(known.offset)
            }
            // What has been worked out in another way, or is itself an index, is no length.
            _ if known.term.is_some_and(|term| term.as_variable().is_none()) => Limit::Moving,
            Some(binding) if self.indexes.contains(&std::ptr::from_ref(binding)) => Limit::Moving,
            Some(binding)
                if binding.writes.len() == 1
                    && binding.changes.is_empty()
                    && !self.is_loop_variable(binding) =>
            {
                Limit::Fixed
            }
            _ => Limit::Moving,
        }
    }

    pub(super) fn is_loop_variable(&self, binding: &Binding) -> bool {
        let event = binding
            .declarations
            .first()
            .map(|&step| self.facts.flow.steps[step].event);
        matches!(
            event,
            Some(Event::Bind(
                _,
                BinderKind::Counter(..) | BinderKind::Item(_)
            ))
        )
    }

    /// Whether this is the length of `container`, or with none, of anything.
    fn is_length_of(&self, expression: &Expression, container: Option<&Expression>) -> bool {
        let target = self
            .typing
            .targets
            .get(&self.facts.flow.step_of(expression));
        matches!(target, Some(Target::Native(native)) if native.intrinsic == Some(Intrinsic::Length))
            && container.is_none_or(|wanted| {
                operands_of_call(expression)
                    .iter()
                    .any(|own| self.is_same(own, wanted))
            })
    }
}

pub(super) fn indexes(facts: &Facts) -> OrderedSet<*const Binding> {
    let each = facts
        .flow
        .expressions()
        .filter_map(|(_, own, _)| match &own.kind {
            ExpressionKind::Index { index, .. } => facts.binding_of(index),
            _ => None,
        });
    each.map(std::ptr::from_ref).collect()
}

/// What an index is compared with.
enum Limit {
    /// A container's length, plus this.
    Length(i128),
    /// A variable that never changes, and so may be a length.
    Fixed,
    /// Perhaps another index, as in `low < high`.
    Moving,
}

/// The operands of `a and b and c`, unless this is only a part of a chain that is in `inner`.
fn operands<'p>(
    chain: &'p Expression,
    inner: &mut OrderedSet<NodeId>,
) -> Option<(Logic, Vec<&'p Expression>)> {
    let (ExpressionKind::Binary {
        operator: Operator::Logic(logic),
        ..
    }
    | ExpressionKind::Chain {
        operator: Operator::Logic(logic),
        ..
    }) = chain.kind
    else {
        return None;
    };
    let (mut found, mut pending) = (
        Vec::new(),
        Vec::from_iter((!inner.contains(&chain.id.get())).then_some(chain)),
    );
    while let Some(part) = pending.pop() {
        match &part.kind {
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } if *operator == logic.into() => pending.extend([&**right, left]),
            ExpressionKind::Chain { operator, operands } if *operator == logic.into() => {
                pending.extend(operands.iter().rev())
            }
            _ => {
                found.push(part);
                continue;
            }
        }
        inner.insert(part.id.get());
    }
    Some((logic, found))
}

fn operands_of_call(call: &Expression) -> Vec<&Expression> {
    /// A question about a container and a key has no more.
    const MOST: usize = 2;
    match &call.kind {
        ExpressionKind::Call { arguments, .. } => arguments.iter().take(MOST).collect(),
        ExpressionKind::Method {
            receiver,
            arguments,
            ..
        } => std::iter::once(&**receiver)
            .chain(arguments)
            .take(MOST)
            .collect(),
        _ => Vec::new(),
    }
}

fn sum(expression: &Expression) -> Sum<'_> {
    let number = |own: &Expression| match own.kind {
        ExpressionKind::Literal(Literal::Integer(number)) => Some(i128::from(number)),
        _ => None,
    };
    let (term, offset) = match &expression.kind {
        _ if let Some(plain) = number(expression) => (None, plain),
        ExpressionKind::Unary {
            operator: Unary::Negate,
            operand,
        } if let Some(plain) = number(operand) => (None, -plain),
        ExpressionKind::Binary {
            operator: Operator::Arithmetic(operator),
            left,
            right,
        } => match (operator, number(right)) {
            (Arithmetic::Add, Some(offset)) => (Some(&**left), offset),
            (Arithmetic::Subtract, Some(offset)) => (Some(&**left), -offset),
            _ => (Some(expression), 0),
        },
        _ => (Some(expression), 0),
    };
    Sum { term, offset }
}
