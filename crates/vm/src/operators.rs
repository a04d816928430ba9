//! Arithmetic and comparisons on registers, in full.

use quintet_compiler::bytecode::{InvocationId, Register, SlowPathOperand, Store, Target};
use quintet_ir::{Arithmetic, Operator};
use quintet_runtime::value::Boxing;
use quintet_runtime::{Outcome, Runtime, Value};
use smallvec::SmallVec;

use crate::Vm;

impl Vm {
    /// Boxes the right operand if the left is something that may keep it, as in `xs + n`.
    pub(crate) fn right_operand(
        &mut self,
        runtime: &mut Runtime,
        left: Register,
        right: Register,
    ) -> Value {
        if matches!(self.get(left), Value::List(_) | Value::Instance(_)) {
            let boxing = self.image.infos[self.address()].boxing;
            self.set(right, runtime.heap.boxed(self.get(right), boxing));
        }
        self.get(right)
    }

    pub(crate) fn operate(
        &mut self,
        runtime: &mut Runtime,
        operator: Operator,
        left: Register,
        right: Value,
    ) -> Outcome<Value> {
        let left = self.get(left);
        runtime.with(self).operate(operator, left, right)
    }

    pub(crate) fn arithmetic(
        &mut self,
        runtime: &mut Runtime,
        operator: Arithmetic,
        [to, left]: [Register; 2],
        right: Value,
        store: Store,
    ) -> Outcome<Value> {
        let object = self.get(left);
        if store == Store::InPlace
            && runtime.is_frozen_number(object)
            && let Some(holder) = self.bound_holder(runtime)
        {
            // Where `to` is another register, it and the place must hold the one object.
            let boxing = if to == left {
                Boxing::NONE
            } else {
                Boxing::ALL
            };
            return self.replace_number(runtime, operator, holder, right, boxing);
        }
        let machine = &mut runtime.with(self);
        match store {
            Store::InPlace => {
                let result = machine.update(operator, object, right)?;
                // A register that is both operand and result stands for a variable,
                // which an overloaded update must not rebind.
                let stays = to == left && matches!(object, Value::Instance(_));
                Ok(if stays { object } else { result })
            }
            Store::Owned if object.is_container() && object != right => {
                let owned = machine.own(object);
                match (machine.language()).operate_in_place(machine, operator, owned, right)? {
                    true => Ok(owned),
                    false => machine.operate(operator.into(), object, right),
                }
            }
            Store::Fresh | Store::Owned => machine.operate(operator.into(), object, right),
        }
    }

    /// The opcode may be the opposite of the comparison that was written, which is right only for
    /// ordered numbers. So this goes back to the written one.
    pub(crate) fn branch(
        &mut self,
        runtime: &mut Runtime,
        left: Register,
        right: Value,
        target: Target,
    ) -> Outcome<()> {
        let &SlowPathOperand::Branch(operator, when) = self.slow_path_operand() else {
            unreachable!("a branch has its comparison");
        };
        let answer = self.operate(runtime, operator.into(), left, right)?;
        let holds = runtime.with(self).is_true(answer)?;
        self.jump_if(runtime, holds == when, target)
    }

    pub(crate) fn chain(&mut self, runtime: &mut Runtime, id: InvocationId) -> Outcome<()> {
        let (invocation, first, count) = self.invocation(id);
        let operator = invocation.operator.expect("a chain has its operator");
        let operands = SmallVec::<[Value; 4]>::from_slice(&self.stack[first..first + count]);
        self.stack[first] = runtime.with(self).chain(operator, &operands)?;
        Ok(())
    }
}
