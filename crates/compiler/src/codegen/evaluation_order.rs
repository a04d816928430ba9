//! Evaluation order. An operand is *pending* from when it is evaluated until its operator runs,
//! as `a` is during the call in `a + f(b)`.
//!
//! A pending operand is the object itself, so if `f` changes that object, the sum shows it. There
//! is one exception. Where assignment copies, and a later operand visibly changes something, the
//! pending operand is a copy. So this Dopo joins the old `xs` with what `append` gives:
//!
//! ```text
//! (xs, (2, xs)append)+
//! ```
//!
//! The exception depends on the text alone, so that it is the same with the analyses off.

use quintet_ir::{Expression, ExpressionKind, Node};

use super::Compiler;
use crate::bytecode::Slot;
use quintet_runtime::value::Boxing;

/// What code may do to a value that was evaluated before it. Each includes the ones above it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hazard {
    None,
    /// It may change any object, but none of this call's registers.
    Call,
    /// It may assign a variable, as a call that writes back does.
    Rebinding,
    /// Its text holds an assignment, an update, or a library function that writes back.
    WrittenChange,
}

impl Hazard {
    /// The hazard to an operand that must never be copied, as it is about to be changed or shared.
    pub(super) fn to_object(self) -> Hazard {
        self.min(Hazard::Rebinding)
    }
}

impl Compiler<'_, '_> {
    /// What evaluating these may do to an operand that is pending.
    pub(super) fn hazard<'e>(&self, later: impl IntoIterator<Item = &'e Expression>) -> Hazard {
        let hazard = |expression: &Expression| match Node::from(expression) {
            _ if matches!(
                expression.kind,
                ExpressionKind::Literal(_) | ExpressionKind::Variable(_)
            ) =>
            {
                Hazard::None
            }
            _ if self.semantics.language.library().writes_visibly(expression) => {
                Hazard::WrittenChange
            }
            node if self.program.may_assign(self.body_id, node, None) => Hazard::Rebinding,
            node if self.program.may_call(node) => Hazard::Call,
            _ => Hazard::None,
        };
        later.into_iter().map(hazard).max().unwrap_or(Hazard::None)
    }

    /// For each of these, what the ones after it may do.
    pub(super) fn hazards(&self, operands: &[&Expression]) -> Vec<Hazard> {
        let mut hazards = vec![Hazard::None; operands.len()];
        for position in (1..operands.len()).rev() {
            hazards[position - 1] = hazards[position].max(self.hazard([operands[position]]));
        }
        hazards
    }

    /// An operand that must still be right after other code has run.
    pub(super) fn pending_operand(&mut self, expression: &Expression, hazard: Hazard) -> Slot {
        if hazard < Hazard::Rebinding
            && let Some(register) = self.direct_register(expression)
        {
            return register;
        }
        let register = self.register();
        self.pending_value(expression, register, Boxing::NONE, hazard);
        register
    }

    /// The `xs` of `xs[f()]`. It is not copied, as the element found may then be changed or shared.
    pub(super) fn pending_container(&mut self, expression: &Expression, hazard: Hazard) -> Slot {
        match self.semantics.values_only {
            true => self.pending_operand(expression, hazard),
            false => self.pending_operand(expression, hazard.to_object()),
        }
    }

    pub(super) fn pending_value(
        &mut self,
        expression: &Expression,
        to: Slot,
        alias: Boxing,
        hazard: Hazard,
    ) {
        let alias = match hazard {
            Hazard::None => alias,
            _ => self.semantics.identity,
        };
        self.value(expression, to, alias);
        if self.is_copied_while_pending(hazard) && !self.is_fresh(expression) {
            self.snapshot(to);
        }
    }

    /// Whether a pending operand must be a copy.
    pub(super) fn is_copied_while_pending(&self, hazard: Hazard) -> bool {
        match hazard {
            Hazard::None | Hazard::Call => false,
            // The callee is handed the container itself, where it would otherwise get a copy.
            Hazard::Rebinding => self.semantics.copy_on_write,
            Hazard::WrittenChange => self.semantics.plan.assignment.copies(),
        }
    }
}
