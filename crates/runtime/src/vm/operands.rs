//! Arithmetic and comparisons on registers, in full.

use quintet_ir::{Arithmetic, Operator};

use super::Machine;
use crate::Outcome;
use crate::bytecode::{Register, SlowPathOperand, Store, Target};
use crate::value::Value;

impl Machine<'_> {
    /// Gives the right operand a cell if the left is something that may keep it.
    pub(super) fn right_operand(&mut self, left: Register, right: Register) -> Value {
        if matches!(self.get(left), Value::List(_) | Value::Instance(_)) {
            let boxed = self
                .heap
                .boxed(self.get(right), self.image.sites[self.address()].boxing);
            self.set(right, boxed);
        }
        self.get(right)
    }

    pub(super) fn on_registers(
        &mut self,
        operator: Arithmetic,
        to: Register,
        left: Register,
        right: Register,
        store: Store,
    ) -> Outcome<Value> {
        let right = self.right_operand(left, right);
        self.storing(operator, to, left, right, store)
    }

    pub(super) fn storing(
        &mut self,
        operator: Arithmetic,
        to: Register,
        left: Register,
        right: Value,
        store: Store,
    ) -> Outcome<Value> {
        let object = self.get(left);
        match store {
            Store::InPlace => {
                let result = self.update(operator, object, right)?;
                // A register that is both operand and result stands for a variable,
                // which an overloaded update must not rebind.
                Ok(if to == left && matches!(object, Value::Instance(_)) {
                    object
                } else {
                    result
                })
            }
            Store::Owned if object.is_container() && object != right => {
                let owned = self.own(object);
                match self
                    .language()
                    .operate_in_place(self, operator, owned, right)?
                {
                    true => Ok(owned),
                    false => self.operate(operator.into(), object, right),
                }
            }
            Store::Fresh | Store::Owned => self.operate(operator.into(), object, right),
        }
    }

    pub(super) fn branch(&mut self, left: Register, right: Value, target: Target) -> Outcome<()> {
        let Some(&SlowPathOperand::Branch(operator, when)) = self.detail() else {
            return Ok(());
        };
        let answer = self.operate(Operator::Comparison(operator), self.get(left), right)?;
        let holds = self.is_true(answer)?;
        self.jump_if(holds == when, target)
    }
}
