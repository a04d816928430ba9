//! Ties a fault to an exchanged strategy.
//!
//! An exchange is certainly the cause if the dialect's own choice accepts the very values that
//! the fault holds. It is a possible cause if it makes values like the one at fault.

use quintet_ir::{Arithmetic, Diagnostic, Operator};

use super::names::mentions;
use crate::semantics::{Axis, BlockScopePlan, Semantics};
use crate::{EqualityMode, Fault, Kind, Machine, Namespace, Runtime, Value};

/// An axis, and what has happened under its choice. The words "under AXIS=CHOICE" follow.
type Cause = (Axis, &'static str);

impl Runtime<'_> {
    /// Whether the choice on this axis is not the dialect's own.
    pub fn is_exchanged(&self, axis: Axis) -> bool {
        let own = self.language().own_semantics();
        own.is_some_and(|own| own.strategy(axis) != self.semantics.strategy(axis))
    }
}

impl Machine<'_, '_> {
    /// Adds a hint that names the exchange behind a fault, if there is one.
    pub(super) fn blame_exchange(&mut self, fault: &Fault, error: &mut Diagnostic) -> Option<()> {
        let own = self.language().own_semantics()?;
        Axis::ALL.iter().find(|&&axis| self.is_exchanged(axis))?;
        let certain = self
            .certain_cause(own, fault)
            .filter(|cause| self.is_exchanged(cause.0));
        let (axis, cause) = certain.or_else(|| self.possible_cause(own, fault))?;
        if certain.is_some() {
            // The dialect's hints take its own choices for granted, so they name another cause.
            let shared = self.standard_words(fault).hints;
            error.hints.retain(|hint| shared.contains(hint));
        }
        let (chosen, usual) = (self.semantics.strategy(axis), own.strategy(axis));
        error.hints.push(format!(
            "{cause} under {chosen:?}, which is not this dialect's own choice ({usual:?})"
        ));
        Some(())
    }

    /// The axis on which the dialect's own choice would have let this very operation pass.
    fn certain_cause(&mut self, own: &Semantics, fault: &Fault) -> Option<Cause> {
        use Fault::*;
        let kinds = self.kinds_at_fault(fault);
        let reads = || own.missing.read(fault.clone()).is_ok();
        let missing = (Axis::Missing, "reading what is not there is an error");
        let is_callers = |namespace, name| {
            own.scope.plan().is_some_and(|plan| plan.sees_callers())
                && self.caller_with(namespace, name).is_some()
        };
        let scope = (Axis::Scope, "the names of a caller are out of sight");
        Some(match *fault {
            Operands {
                operator,
                left,
                right,
            } => match operator {
                Operator::Logic(_) => return None,
                _ if is_mixed(&kinds) => {
                    (Axis::Mixing, "an integer met a float, and that is an error")
                }
                Operator::Comparison(test) if test.is_equality() => {
                    // To try it on an instance could run one of the program's methods.
                    if !kinds.contains(&Kind::Instance) {
                        own.equality.test(self, test, left, right).ok()?;
                    }
                    (Axis::Equality, "these values cannot be compared")
                }
                Operator::Comparison(_)
                    if own.text_order.plan()?.is_by_length()
                        && kinds
                            .iter()
                            .all(|&kind| kind.is_number() || kind == Kind::Text) =>
                {
                    (Axis::TextOrder, "a text has no order with a number")
                }
                _ => return None,
            },
            DivisionByZero { operator, .. }
                if operator != Arithmetic::Remainder && kinds.contains(&Kind::Float) =>
            {
                own.zero_divisor.quotient(1.0, 0.0)?;
                (Axis::ZeroDivisor, "dividing a float by zero is an error")
            }
            OutOfRange {
                index,
                length,
                writing,
                ..
            } => {
                let index = self.heap.number(index)?.to_clamped()?;
                let (position, cause) = match usize::try_from(index) {
                    Ok(index) => (
                        own.first_index.position(index),
                        (Axis::FirstIndex, "elements are numbered differently"),
                    ),
                    Err(_) => (
                        own.negative_index.position(index.unsigned_abs(), length),
                        (
                            Axis::NegativeIndex,
                            "a negative index is outside every list",
                        ),
                    ),
                };
                match position.is_some_and(|position| position < length) {
                    true => cause,
                    false => (!writing && reads()).then_some(missing)?,
                }
            }
            MissingKey { writing: true, .. } if own.new_key.admit(fault.clone()).is_ok() => {
                (Axis::NewKey, "assigning does not add a key")
            }
            MissingKey { writing: false, .. } if reads() => missing,
            MissingKey { container, key, .. }
                if own.keys.equality_mode() == EqualityMode::Numeric
                    && self.has_equal_number(container, key)? =>
            {
                (Axis::Keys, "an integer and a float are different keys")
            }
            BadKey { key } if own.keys.allows(self.heap.kind(key)) => {
                (Axis::Keys, "a value of this type cannot be a key")
            }
            UnknownVariable { ref name } if is_callers(Namespace::Variable, name) => scope,
            UnknownFunction { ref name } if is_callers(self.rules.function_namespace(), name) => {
                scope
            }
            UnknownFunction { ref name }
                if own.hoisting.plan()?.hoists() && self.has_local(Namespace::Function, name) =>
            {
                (
                    Axis::Hoisting,
                    "a function exists only after its definition has run",
                )
            }
            _ => return None,
        })
    }

    /// An exchanged axis that may have made the value at fault, or ended the variable.
    fn possible_cause(&self, own: &Semantics, fault: &Fault) -> Option<Cause> {
        use {BlockScopePlan::*, Fault::*};
        let kinds = self.kinds_at_fault(fault);
        let source = self.sources.get(self.span().source);
        let divisions = || source.map_or(0, |source| source.text.matches('/').take(2).count());
        let was_exact = !own.division.plan()?.gives_integers();
        let is_exact = self
            .semantics
            .division
            .plan()
            .is_some_and(|plan| !plan.gives_integers());
        let blocks = (own.block_scope.plan()?, self.semantics.block_scope.plan()?);
        let cause = match fault {
            // A variable that is read above the place where it is made is an earlier round's.
            UnknownVariable { name }
                if matches!(blocks, (AllLoops, _) | (WhileLoops, NoLoops))
                    && self.has_local(Namespace::Variable, name)
                    && !mentions(self.text_around().0, name) =>
            {
                (
                    Axis::BlockScope,
                    "it may be from an earlier round of a loop, and so be gone",
                )
            }
            DivisionByZero { .. }
                if was_exact && !is_exact && kinds[1] == Kind::Integer && divisions() > 1 =>
            {
                (
                    Axis::Division,
                    "the zero may come from dividing two integers",
                )
            }
            DivisionByZero { .. } => return None,
            TypeMismatch {
                found: Kind::Float,
                wanted,
                ..
            } if *wanted != Kind::Integer => return None,
            _ if is_exact && (is_mixed(&kinds) || kinds == [Kind::Float]) && divisions() > 0 => (
                Axis::Division,
                "the float may come from dividing two integers",
            ),
            _ if kinds.contains(&Kind::Nothing) && !own.missing.plan()?.gives_nothing() => (
                Axis::Missing,
                "the empty value may come from reading a missing element or key",
            ),
            _ => return None,
        };
        self.is_exchanged(cause.0).then_some(cause)
    }

    /// Whether a dictionary has 1 as a key when it is asked for 1.0, or the other way round.
    fn has_equal_number(&self, container: Value, key: Value) -> Option<bool> {
        let (Value::Dictionary(dictionary), key) = (container, self.heap.number(key)?) else {
            return None;
        };
        let entries = self.heap.dictionary(dictionary).iter();
        let mut orders = entries.filter_map(|(other, _)| self.heap.number(other)?.compare(&key));
        Some(orders.any(|order| order.is_eq()))
    }

    /// The kinds of the values that an operation has refused.
    fn kinds_at_fault(&self, fault: &Fault) -> Vec<Kind> {
        use Fault::*;
        let kind = |value: &Value| self.heap.kind(*value);
        match fault {
            Operands { left, right, .. } | DivisionByZero { left, right, .. } => {
                vec![kind(left), kind(right)]
            }
            Operand { value, .. } | NotIterable { value, .. } | BadBound { value } => {
                vec![kind(value)]
            }
            BadKey { key: index } | BadIndex { index, .. } => vec![kind(index)],
            // A float would be refused here under any division, so only nothing is of interest.
            NotIndexable {
                container: value, ..
            }
            | UnknownAttribute { object: value, .. }
            | UnknownMethod {
                receiver: value, ..
            } if kind(value) == Kind::Nothing => vec![Kind::Nothing],
            TypeMismatch { found, .. } => vec![*found],
            _ => Vec::new(),
        }
    }
}

fn is_mixed(kinds: &[Kind]) -> bool {
    kinds.contains(&Kind::Integer) && kinds.contains(&Kind::Float)
}
