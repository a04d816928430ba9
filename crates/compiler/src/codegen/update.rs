//! `+=` and the like, which change an object where aliasing holds and otherwise assign a new one.

use quintet_ir::{Arithmetic, Expression, ExpressionKind, Operator};

use super::Compiler;
use super::assignment::Use;
use super::evaluation_order::Hazard;
use super::select::{on_registers, with_constant};
use super::variables::Location;
use crate::bytecode::{Declared, Holder, Instruction, Slot, SlowPathOperand, Store, THIS};
use crate::resolve::Role;
use quintet_runtime::Check;
use quintet_runtime::value::Boxing;

impl Compiler<'_, '_> {
    /// `old` is where the target is read: the target itself, or the second `x` of `x = x + y`.
    pub(super) fn update(
        &mut self,
        operator: Arithmetic,
        [target, old]: [&Expression; 2],
        value: &Expression,
        used: Use,
    ) {
        if self.program.updates_in_place(self.body_id, target) {
            return self.update_object(operator, target, value, used);
        }
        let hazard = self.hazard([value]);
        match &target.kind {
            ExpressionKind::Variable(_) => {
                let store = if self.semantics.copy_on_write {
                    Store::Owned
                } else {
                    Store::Fresh
                };
                let proved = self.proved_operation(Operator::Arithmetic(operator), old, value);
                let left = self.pending_operand(old, hazard);
                self.assign_variable(&target.id, proved, |this, to| {
                    this.arithmetic(operator, to, left, value, store)
                });
                used.into_iter()
                    .for_each(|(to, alias)| self.read_assigned(target, to, alias));
            }
            ExpressionKind::Index { container, index } => {
                let (container, index, element) = self.element_to_update(container, index, hazard);
                self.arithmetic(operator, element, element, value, Store::Fresh);
                self.set_index(container, index, element, false, Declared::Unknown);
                used.into_iter()
                    .for_each(|(to, _)| self.copy_register(to, element));
            }
            _ => {}
        }
    }

    fn element_to_update(
        &mut self,
        container: &Expression,
        index: &Expression,
        hazard: Hazard,
    ) -> (Slot, Slot, Slot) {
        let container = self.pending_container(container, hazard.max(self.hazard([index])));
        let index = self.pending_operand(index, hazard);
        let element = self.register();
        // In `xs[i] += f()`, `f` may change the element in place. Boxing it lets the sum see that.
        let boxing = match hazard {
            Hazard::None => Boxing::NONE,
            _ => self.boxing.of_elements(),
        };
        self.get_index(element, container, index, boxing);
        (container, index, element)
    }

    /// Changes the object that `target` gives. A scalar that has no box is in one place only,
    /// so storing the result in that place comes to the same.
    fn update_object(
        &mut self,
        operator: Arithmetic,
        target: &Expression,
        value: &Expression,
        used: Use,
    ) {
        let hazard = self.hazard([value]);
        let may_skip_box =
            used.is_none() && self.semantics.optimise && !self.semantics.rules.typed_variables;
        let in_place = |this: &mut Self, object: Slot| {
            let holders = this.holders(target);
            this.in_place(operator, [object, object], value, holders)
        };
        let name = target
            .as_variable()
            .filter(|_| may_skip_box && hazard < Hazard::Rebinding);
        let location = name.and_then(|_| match self.variable_register(target) {
            Some(register) => Some(Location::Register(register)),
            None => self.location(self.names.of(&target.id, Role::Read)),
        });
        match (location, &target.kind) {
            (Some(Location::Register(object)), _) => in_place(self, object),
            (Some(location @ Location::Global(_)), _)
                if hazard == Hazard::None || !self.semantics.writes_through =>
            {
                let object = self.temporary(target, Boxing::NONE);
                if hazard == Hazard::None {
                    in_place(self, object);
                } else {
                    // The call may change the object or give it a box, so look again.
                    let alias = match self.boxing.keeps(value) {
                        true => Boxing::ALL,
                        false => Boxing::NONE,
                    };
                    let right = self.temporary(value, alias);
                    self.value(target, object, Boxing::NONE);
                    let holders = self.holders(target);
                    self.emit_in_place(operator, [object, object, right], holders);
                }
                self.put(location, object);
            }
            (Some(Location::Member(member)), _) if hazard == Hazard::None => {
                let object = self.temporary(target, Boxing::NONE);
                in_place(self, object);
                self.emit(Instruction::RestoreMember {
                    object: self.near(THIS),
                    member,
                    from: self.near(object),
                });
            }
            (_, ExpressionKind::Index { container, index })
                if may_skip_box && hazard == Hazard::None =>
            {
                let (container, index, element) = self.at(target.primary_span, |this| {
                    this.element_to_update(container, index, hazard)
                });
                let holders = vec![Holder::Element { container, index }];
                self.in_place(operator, [element, element], value, holders);
                let (container, index, value) =
                    (self.near(container), self.near(index), self.near(element));
                self.emit(Instruction::RestoreScalar {
                    container,
                    index,
                    value,
                    origin: self.origin(),
                });
            }
            _ => self.update_boxed(operator, target, value, used),
        }
    }

    /// The general case, in which even a scalar is changed in its box.
    fn update_boxed(
        &mut self,
        operator: Arithmetic,
        target: &Expression,
        value: &Expression,
        used: Use,
    ) {
        let (object, holders) = self.boxed_target(target, self.hazard([value]));
        let result = self.register();
        // In `x += x`, a far `x` would be stored back over the new number that it may get.
        if value.as_variable().is_some() && value.as_variable() == target.as_variable() {
            self.emit_in_place(operator, [result, object, object], holders);
        } else {
            self.in_place(operator, [result, object], value, holders);
        }
        let declared = self.type_of(target);
        self.check(
            result,
            declared,
            None,
            SlowPathOperand::Check(Check::Assignment),
        );
        // A boolean cannot change, for one, so its variable gets the result instead.
        if self.names.get(&target.id, Role::Assign).is_some() {
            let (left, right, done) = (self.near(object), self.near(result), self.label());
            self.emit(Instruction::JumpIfSame {
                left,
                right,
                target: done,
            });
            self.store(&target.id, result);
            self.place(done);
        }
        used.into_iter()
            .for_each(|(to, _)| self.copy_register(to, result));
    }

    /// The object that `target` gives, in its box, and the places where that may be.
    fn boxed_target(&mut self, target: &Expression, hazard: Hazard) -> (Slot, Vec<Holder>) {
        let ExpressionKind::Index { container, index } = &target.kind else {
            return (self.temporary(target, Boxing::ALL), self.holders(target));
        };
        self.at(target.primary_span, |this| {
            let hazard = hazard.to_object().max(this.hazard([&**index]));
            let container = this.pending_container(container, hazard);
            // In `xs[i] += (i += 1)`, the element is still the one at the old `i`.
            let index = this.temporary(index, Boxing::NONE);
            this.emit(Instruction::Unbox {
                value: this.near(index),
                boxing: Boxing::ALL,
            });
            let element = this.register();
            let boxing = this.boxing_for(target, Boxing::ALL);
            this.get_index(element, container, index, boxing);
            (element, vec![Holder::Element { container, index }])
        })
    }

    /// Evaluates `value` and changes `object` by it. Only the slow path looks at `holders`.
    fn in_place(
        &mut self,
        operator: Arithmetic,
        [to, object]: [Slot; 2],
        value: &Expression,
        holders: Vec<Holder>,
    ) {
        let Some(right) = self.immediate(operator.into(), value) else {
            return self.with_right_operand(value, |this, right| {
                this.emit_in_place(operator, [to, object, right], holders)
            });
        };
        let (to, left) = (self.near(to), self.near(object));
        let instruction = with_constant(operator, to, left, right, Store::InPlace);
        self.emit_with(instruction, SlowPathOperand::Holders(holders));
    }

    fn emit_in_place(&mut self, operator: Arithmetic, slots: [Slot; 3], holders: Vec<Holder>) {
        let [to, left, right] = slots.map(|slot| self.near(slot));
        let instruction = on_registers(operator, to, left, right, Store::InPlace);
        self.emit_with(instruction, SlowPathOperand::Holders(holders));
    }
}
