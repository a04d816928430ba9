//! Assigning to variables and elements.

use quintet_ir::{Expression, ExpressionKind, IdSlot, Literal, Name};

use super::Compiler;
use super::evaluation_order::Hazard;
use super::variables::{IfUnbound, Location};
use crate::bytecode::{Declared, Instruction, Slot, SlowPathOperand};
use crate::resolve::Role;
use quintet_runtime::language::TextWrites;
use quintet_runtime::value::{Boxing, Kind};
use quintet_runtime::{Check, Fault};

/// Where the value of an assignment goes if it is used, and how it is aliased there.
pub(super) type Use = Option<(Slot, Boxing)>;

impl Compiler<'_, '_> {
    pub(super) fn assign(&mut self, target: &Expression, value: &Expression, used: Use) {
        if let Some((operator, left, right)) = self.program.self_update(target, value) {
            return self.at(value.primary_span, |this| {
                this.update(operator, [target, left], right, used)
            });
        }
        match &target.kind {
            ExpressionKind::Variable(name) => {
                // Where an assignment makes no variable, reading it first raises the error.
                let found = self.names.get(&target.id, Role::Read);
                if found.is_some_and(|found| !found.is_definite) {
                    self.temporary(target, Boxing::NONE);
                }
                let proved = self.proved_kind(value);
                self.assign_variable(&target.id, proved, |this, to| {
                    this.transfer_to_variable(name, value, to)
                });
                used.into_iter()
                    .for_each(|(to, alias)| self.read_assigned(target, to, alias));
            }
            ExpressionKind::Index { .. } if self.semantics.rules.element_assignment_rebinds => {
                self.replace_element(target, value, used);
            }
            ExpressionKind::Index { container, index } => {
                self.assign_element(container, index, value, used)
            }
            _ => self.fail(Fault::other("TypeError", "this cannot be assigned to")),
        }
    }

    /// Assigns what `compute` puts in the register that it is given.
    pub(super) fn assign_variable(
        &mut self,
        target: &IdSlot,
        proved: Option<Kind>,
        compute: impl FnOnce(&mut Self, Slot),
    ) {
        let name = self.names.of(target, Role::Assign);
        let register = match self.assignment_plan(name) {
            (tried, Some(Location::Register(own))) if tried.is_empty() => own,
            _ => self.register(),
        };
        compute(self, register);
        let (declared, occasion) = (
            self.declared_type(name),
            SlowPathOperand::Check(Check::Assignment),
        );
        self.check(register, declared, proved, occasion);
        self.store(target, register);
    }

    fn assign_element(
        &mut self,
        container: &Expression,
        index: &Expression,
        value: &Expression,
        used: Use,
    ) {
        let (rules, storing) = (self.semantics.rules, self.semantics.plan.storing);
        let hazard = self.hazard([index, value]);
        let texts = if rules.text_writes == TextWrites::InPlace {
            Boxing::TEXTS
        } else {
            Boxing::NONE
        };
        // A text in a variable's own register is replaced there, and needs no box.
        let own = container
            .as_variable()
            .filter(|_| hazard < Hazard::Rebinding && used.is_none());
        let target = own
            .and_then(|_| self.direct_register(container))
            .unwrap_or_else(|| {
                let register = self.register();
                self.value(container, register, texts);
                register
            });
        let position = self.pending_operand(index, self.hazard([value]));
        // The assignment's own value is its right side, whatever the element gets of that.
        let given = used.map(|(_, alias)| {
            let register = self.register();
            self.value(value, register, alias.or(self.semantics.kept_by(storing)));
            self.box_register(register, alias.and(self.boxing.of_elements()));
            register
        });
        let stored = match given {
            Some(given) if storing.copies() => given,
            Some(given) => {
                let register = self.register();
                self.copy_register(register, given);
                self.finish_transfer(register, storing);
                register
            }
            None if storing.copies() => self.operand(value),
            None => self.transferred_operand(value, storing),
        };
        let declared = self.type_of(container);
        self.set_index(target, position, stored, storing.copies(), declared);
        if let Some(((to, _), given)) = used.zip(given) {
            let result = self.register();
            self.copy_register(
                result,
                if rules.assignment_gives_container {
                    target
                } else {
                    given
                },
            );
            self.emit(Instruction::MoveIfText {
                to: self.near(result),
                from: self.near(target),
            });
            self.copy_register(to, result);
        }
    }

    pub(super) fn set_index(
        &mut self,
        container: Slot,
        index: Slot,
        value: Slot,
        copies: bool,
        declared: Declared,
    ) {
        let (container, index, value, origin) = (
            self.near(container),
            self.near(index),
            self.near(value),
            self.origin(),
        );
        if !self.semantics.rules.typed_containers {
            return self.emit(Instruction::SetIndex {
                container,
                index,
                value,
                origin,
                copies,
            });
        }
        let (key, element) = self.content_kinds(declared);
        self.emit_with(
            Instruction::SetChecked {
                container,
                index,
                value,
                origin,
                key,
                element,
            },
            SlowPathOperand::Declared(declared),
        );
    }

    /// `root[i][j] = value` where that means `root =` a value with this one part replaced.
    fn replace_element(&mut self, target: &Expression, value: &Expression, used: Use) {
        let (mut root, mut indexes) = (target, Vec::new());
        while let ExpressionKind::Index { container, index } = &root.kind {
            indexes.push(&**index);
            root = container;
        }
        indexes.reverse();
        let hazard = self.hazard(indexes.iter().copied());
        // A result must outlast the store, which may change the variable that it was read from.
        let may_use_in_place = hazard < Hazard::Rebinding && used.is_none();
        // With one index, the store instruction can make the copy, and skip it for a scalar.
        // In `xs[f()] = ys` that would be too late if `f` can change `ys`.
        let may_defer_copy =
            may_use_in_place && (hazard == Hazard::None || self.semantics.copy_on_write);
        let copies = self.semantics.plan.storing.copies() && indexes.len() == 1 && may_defer_copy;
        let stored = match copies {
            true => self.operand(value),
            false if may_use_in_place => {
                self.transferred_operand(value, self.semantics.plan.storing)
            }
            false => {
                let register = self.register();
                self.transfer(value, register, self.semantics.plan.storing);
                register
            }
        };
        let mut path = vec![self.pending_container(root, hazard)];
        let hazards = self.hazards(&indexes);
        let positions: Vec<Slot> = indexes
            .iter()
            .zip(hazards)
            .map(|(index, hazard)| self.pending_operand(index, hazard))
            .collect();
        let Some((&last, leading)) = positions.split_last() else {
            return;
        };
        for (level, &index) in leading.iter().enumerate() {
            path.push(self.register());
            let (to, container, index) = (
                self.near(path[level + 1]),
                self.near(path[level]),
                self.near(index),
            );
            self.emit(Instruction::OwnElement {
                to,
                container,
                index,
                origin: self.origin(),
            });
        }
        self.set_index(
            path[leading.len()],
            last,
            stored,
            copies && !self.is_fresh(value),
            Declared::Unknown,
        );
        for (level, &index) in leading.iter().enumerate().rev() {
            let (container, index, value) = (
                self.near(path[level]),
                self.near(index),
                self.near(path[level + 1]),
            );
            self.emit(Instruction::RestoreText {
                container,
                index,
                value,
            });
        }
        if root.as_variable().is_some() {
            self.store(&root.id, path[0]);
        }
        used.into_iter()
            .for_each(|(to, _)| self.copy_register(to, stored));
    }

    pub(super) fn constant(&mut self, node: &IdSlot, name: &Name, value: &Expression, to: Slot) {
        let (object, probe, free) = (self.register(), self.register(), self.label());
        self.transfer(value, object, self.semantics.plan.assignment);
        self.read(
            self.names.of(node, Role::Read),
            probe,
            Boxing::NONE,
            IfUnbound::GiveUnset,
        );
        self.jump_if_unset(probe, free);
        self.fail(Fault::ConstantRedefined { name: name.clone() });
        self.place(free);
        let boxing = self.boxing.of_variable(self.body_id, name);
        self.emit(Instruction::Freeze {
            value: self.near(object),
            boxing,
        });
        self.store(node, object);
        self.copy_register(to, object);
    }

    /// The value of a declaration that has none.
    pub(super) fn load_zero(&mut self, to: Slot, declared: Option<&quintet_ir::Type>) {
        use quintet_ir::Type;
        let literal = match declared {
            Some(Type::List(_)) => return self.list(&[], to),
            Some(Type::Dictionary(..)) => return self.dictionary(&[], to),
            Some(Type::Bool) => Literal::Bool(false),
            Some(Type::Integer) => Literal::Integer(0),
            Some(Type::Float) => Literal::Float(0.0),
            Some(Type::Text) => Literal::Text("".into()),
            Some(Type::Nothing | Type::Function | Type::Inferred) | None => Literal::Nothing,
        };
        self.load_literal(to, &literal);
    }
}
