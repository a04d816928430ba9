//! What happens to a value on its way to a new place: aliasing, sharing or copying.

use quintet_ir::{Expression, ExpressionKind, Name};
use quintet_runtime::OrderedSet;

use super::Compiler;
use crate::bytecode::{Instruction, Slot};
use crate::resolve::BodyId;
use quintet_runtime::semantics::BindingPlan;
use quintet_runtime::value::Boxing;

impl Compiler<'_, '_> {
    /// Evaluates an expression into a register that is the new place, or stands in for it.
    pub(super) fn transfer(&mut self, expression: &Expression, to: Slot, transfer: BindingPlan) {
        if transfer.copies()
            && self.semantics.copy_on_write
            && let Some(from) = self.direct_register(expression)
        {
            return self.emit(Instruction::MoveShared {
                to: self.near(to),
                from: self.near(from),
            });
        }
        self.value(expression, to, self.semantics.kept_by(transfer));
        if !self.is_fresh(expression) {
            self.finish_transfer(to, transfer);
        }
    }

    /// For a value that is already in its new place, with whatever box it needs.
    pub(super) fn finish_transfer(&mut self, value: Slot, transfer: BindingPlan) {
        let boxing = self.semantics.lost_by_sharing();
        match transfer {
            BindingPlan::Copy => self.snapshot(value),
            BindingPlan::Share if !boxing.is_none() => self.emit(Instruction::Unbox {
                value: self.near(value),
                boxing,
            }),
            BindingPlan::Share | BindingPlan::Alias => {}
        }
    }

    /// Makes sure that no later change to the original shows in this register, or the reverse.
    pub(super) fn snapshot(&mut self, value: Slot) {
        let value = self.near(value);
        match self.semantics.copy_on_write {
            true => self.emit(Instruction::MoveShared {
                to: value,
                from: value,
            }),
            false => self.emit(Instruction::CopyGraph { value }),
        }
    }

    /// Like [`Self::transfer`], but leaves a variable in its register when that comes to the same.
    pub(super) fn transferred_operand(
        &mut self,
        expression: &Expression,
        transfer: BindingPlan,
    ) -> Slot {
        let changes_register = match transfer {
            BindingPlan::Copy => !self.is_fresh(expression),
            BindingPlan::Share => !self.semantics.lost_by_sharing().is_none(),
            BindingPlan::Alias => false,
        };
        if !changes_register {
            return self.aliased_operand(expression, self.semantics.kept_by(transfer));
        }
        let register = self.register();
        self.transfer(expression, register, transfer);
        register
    }

    /// Evaluates the value of an assignment to `name`.
    pub(super) fn transfer_to_variable(&mut self, name: &Name, expression: &Expression, to: Slot) {
        match self.borrows(name, expression.root_variable()) {
            true => self.value(expression, to, Boxing::NONE),
            false => self.transfer(expression, to, self.semantics.plan.assignment),
        }
    }

    /// Under copy-on-write, `row = grid[i]` need not mark the row as shared if this function
    /// changes neither variable. Any later assignment that takes it from `row` marks it then.
    pub(super) fn borrows(&self, name: &Name, source: Option<&Name>) -> bool {
        self.semantics.copy_on_write
            && !self.is_changed(name)
            && source.is_some_and(|source| !self.is_changed(source))
    }

    /// Whether these functions, or any that they call, may read an outer variable of this name.
    pub(super) fn may_read(&self, bodies: &[BodyId], name: &Name) -> bool {
        /// The search runs for each argument, so past this many functions it assumes the worst.
        const MOST_SEARCHED: usize = 64;
        let symbol = self.program.variable(name);
        let mut found: OrderedSet<BodyId> =
            bodies.iter().copied().take(MOST_SEARCHED + 1).collect();
        let mut searched = 0;
        while let Some(&body_id) = found.get_index(searched) {
            let uses = &self.names.uses[body_id];
            found.extend(uses.callees.iter().take(MOST_SEARCHED + 1));
            if uses.calls_unknown
                || uses.free_reads.contains(&symbol)
                || found.len() > MOST_SEARCHED
            {
                return true;
            }
            searched += 1;
        }
        false
    }

    pub(super) fn is_changed(&self, name: &Name) -> bool {
        (self.body_id == 0 && self.program.open_world)
            || self.uses().changed.contains(&self.program.variable(name))
    }

    /// Whether nothing else can hold the value, or it is marked as shared if something does.
    pub(super) fn is_fresh(&self, expression: &Expression) -> bool {
        use ExpressionKind::*;
        let rules = self.semantics.rules;
        match expression.kind {
            Literal(_) | Lambda(_) | Fail { .. } => true,
            Variable(_)
            | Index { .. }
            | Assign { .. }
            | Update { .. }
            | Print { .. }
            | Block { .. } => false,
            _ if self.semantics.copy_on_write => true,
            Binary {
                operator: quintet_ir::Operator::Comparison(_),
                ..
            } => !rules.operators_keep_operands,
            _ => false,
        }
    }

    pub(super) fn box_register(&mut self, value: Slot, boxing: Boxing) {
        if !boxing.is_none() {
            self.emit(Instruction::Box {
                value: self.near(value),
                boxing,
            });
        }
    }

    /// Of the scalars that `wanted` covers, those whose identity could show if this is aliased.
    pub(super) fn boxing_for(&self, expression: &Expression, wanted: Boxing) -> Boxing {
        match &expression.kind {
            _ if wanted.is_none() => wanted,
            ExpressionKind::Variable(name) => {
                wanted.and(self.boxing.of_variable(self.body_id, name))
            }
            ExpressionKind::Index { .. } => wanted.and(self.boxing.of_elements()),
            _ => Boxing::NONE,
        }
    }
}
