//! Arithmetic, comparisons and logic on integers, floats and booleans.

use quintet_ir::{Arithmetic, Comparison, Logic, Unary};

use super::outlined;
use super::{Continue, Dispatch, only_if, slowly};
use quintet_compiler::bytecode::{Instruction, InvocationId, Register, Store, Target};
use quintet_runtime::value::Value;

impl Dispatch<'_, '_> {
    /// `operator` is a constant at each use. A division here is one that gives integers.
    #[inline(always)]
    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        to: Register,
        left: Register,
        right: Value,
        store: Store,
    ) -> Continue {
        if let (Value::Integer(a), Value::Integer(b)) = (self.get(left), right) {
            match operator {
                Arithmetic::Add => return self.set_unless_overflowed(to, a.overflowing_add(b)),
                Arithmetic::Subtract => {
                    return self.set_unless_overflowed(to, a.overflowing_sub(b));
                }
                Arithmetic::Multiply => {
                    return self.set_unless_overflowed(to, a.overflowing_mul(b));
                }
                // On operands that are not negative, all choices agree.
                Arithmetic::Divide if a >= 0 && b > 0 => {
                    return self.set(to, (a as u64 / b as u64) as i64);
                }
                Arithmetic::Remainder if a >= 0 && b > 0 => {
                    return self.set(to, (a as u64 % b as u64) as i64);
                }
                _ => {}
            }
        } else if let (Value::Float(a), Value::Float(b)) = (self.get(left), right)
            && let Some(result) = outlined::floats(operator, a.get(), b.get())
        {
            return self.set(to, result);
        }
        self.other_arithmetic(operator, to, left, right, store)
    }

    #[inline(always)]
    fn set_unless_overflowed(&self, to: Register, (result, overflowed): (i64, bool)) -> Continue {
        only_if(!overflowed)?;
        self.set(to, result)
    }

    #[inline(always)]
    pub(super) fn divide(
        &mut self,
        to: Register,
        left: Register,
        right: Value,
        store: Store,
    ) -> Continue {
        match (self.get(left), right) {
            (Value::Float(a), Value::Float(b)) if b.get() != 0.0 => self.set(to, a.get() / b.get()),
            _ => self.other_arithmetic(Arithmetic::Divide, to, left, right, store),
        }
    }

    #[inline(always)]
    fn other_arithmetic(
        &mut self,
        operator: Arithmetic,
        to: Register,
        left: Register,
        right: Value,
        store: Store,
    ) -> Continue {
        std::hint::cold_path();
        let left = self.get(left);
        let result = outlined::arithmetic(self.vm, self.runtime, left, right, (operator, store));
        only_if(!result.is_unset())?;
        self.set_new(to, result)
    }

    #[inline(always)]
    pub(super) fn compare(&self, test: Comparison, left: Register, right: Value) -> Option<bool> {
        if let (Value::Integer(a), Value::Integer(b)) = (self.get(left), right) {
            return Some(holds(test, a, b));
        }
        if let (Value::Float(a), Value::Float(b)) = (self.get(left), right)
            && !a.get().is_nan()
            && !b.get().is_nan()
        {
            return Some(holds(test, a.get(), b.get()));
        }
        std::hint::cold_path();
        outlined::compare(self.vm, self.runtime, test, self.get(left), right)
    }

    #[inline(always)]
    pub(super) fn branch(
        &mut self,
        test: Comparison,
        left: Register,
        right: Value,
        target: Target,
    ) -> Continue {
        // `compare` handles integers too, but branching here avoids building its `Option<bool>`.
        if let (Value::Integer(a), Value::Integer(b)) = (self.get(left), right) {
            return self.jump_if(holds(test, a, b), target);
        }
        self.jump_if(self.compare(test, left, right)?, target)
    }

    /// Most additions of a constant are a loop's `i = i + 1`, so look for its test
    /// before going round the dispatch again.
    #[inline(always)]
    pub(super) fn test_loop_at_once(&mut self) -> Continue {
        match self.upcoming.as_slice().first() {
            Some(&Instruction::JumpIfLess {
                left,
                right,
                target,
            }) => {
                self.upcoming.next();
                self.branch(Comparison::Less, left, self.get(right), target)
            }
            Some(&Instruction::JumpIfLessOrEqual {
                left,
                right,
                target,
            }) => {
                self.upcoming.next();
                self.branch(Comparison::LessOrEqual, left, self.get(right), target)
            }
            _ => Some(()),
        }
    }

    #[inline(always)]
    pub(super) fn combine(
        &mut self,
        operator: Logic,
        to: Register,
        left: Register,
        right: Register,
    ) -> Continue {
        let (a, b) = (self.get(left).as_bool()?, self.get(right).as_bool()?);
        self.set(to, if operator == Logic::And { a & b } else { a | b })
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, operator: Unary, to: Register, operand: Register) -> Continue {
        match (operator, self.get(operand)) {
            (Unary::Not, value) => self.set(to, !value.as_bool()?),
            (Unary::Negate, Value::Integer(a)) => self.set(to, a.checked_neg()?),
            (Unary::Negate, Value::Float(a)) => self.set(to, -a.get()),
            _ => slowly(),
        }
    }

    #[inline(always)]
    pub(super) fn chain(&mut self, invocation: InvocationId) -> Continue {
        let invocation = &self.vm.image.invocations[invocation.0 as usize];
        let first = invocation.frame.0 as usize;
        let operands = self.registers.get(first..first + invocation.count)?;
        outlined::chain(invocation.operator, operands)
    }
}

#[inline(always)]
fn holds<T: PartialOrd>(test: Comparison, a: T, b: T) -> bool {
    match test {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::LessOrEqual => a <= b,
        Comparison::Greater => a > b,
        Comparison::GreaterOrEqual => a >= b,
    }
}
