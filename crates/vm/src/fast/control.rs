//! Jumps, loops, calls and returns.

use super::outlined;
use super::{Continue, Dispatch, ExitReason, only_if, slowly, window};
use crate::Frame;
use quintet_compiler::bytecode::{
    IntrinsicCall, InvocationId, RESULT, Register, Slot, THIS, Target,
};
use quintet_runtime::value::{FunctionId, Value};

impl Dispatch<'_, '_> {
    #[inline(always)]
    pub(super) fn jump_if(&mut self, condition: bool, target: Target) -> Continue {
        if condition {
            let there = &self.code[target.0 as usize..];
            if there.as_ptr() < self.upcoming.as_slice().as_ptr() {
                return self.step_to(target);
            }
            self.upcoming = there.iter();
        }
        Some(())
    }

    /// Calls and backward jumps are the steps, since no run is long without them.
    #[inline(always)]
    fn step_to(&mut self, target: Target) -> Continue {
        self.runtime.meter.fuel -= 1;
        let left_behind =
            std::mem::replace(&mut self.upcoming, self.code[target.0 as usize..].iter());
        if self.runtime.meter.fuel < 0 {
            return self.exit(ExitReason::Jumped {
                from: self.code.len() - left_behind.len() - 1,
            });
        }
        Some(())
    }

    #[inline(always)]
    fn integers(&self, registers: [Register; 3]) -> Option<[i64; 3]> {
        match (
            self.get(registers[0]),
            self.get(registers[1]),
            self.get(registers[2]),
        ) {
            (Value::Integer(a), Value::Integer(b), Value::Integer(c)) => Some([a, b, c]),
            _ => slowly(),
        }
    }

    #[inline(always)]
    pub(super) fn count_start(
        &mut self,
        counter: Register,
        limit: Register,
        step: Register,
        exit: Target,
    ) -> Continue {
        let [from, to, by] = self.integers([counter, limit, step])?;
        if by == 0 {
            self.set(step, if to > from { 1 } else { -1_i64 })?;
        }
        self.jump_if((by > 0 && from > to) || (by < 0 && from < to), exit)
    }

    #[inline(always)]
    pub(super) fn count_next(
        &mut self,
        counter: Register,
        limit: Register,
        step: Register,
        body: Target,
    ) -> Continue {
        let [now, to, by] = self.integers([counter, limit, step])?;
        if now == to {
            return Some(());
        }
        self.set(counter, now.wrapping_add(by))?;
        self.step_to(body)
    }

    #[inline(always)]
    pub(super) fn each_start(&mut self, sequence: Register, cursor: Register) -> Continue {
        let Value::List(list) = self.get(sequence) else {
            return slowly();
        };
        let limit = (!self.vm.semantics.plan.iteration.sees_appended_elements())
            .then(|| self.runtime.heap.items(list).len());
        self.set(cursor, outlined::cursor(limit))
    }

    #[inline(always)]
    pub(super) fn each_next(
        &mut self,
        to: Register,
        sequence: Register,
        cursor: Register,
        body: Target,
    ) -> Continue {
        let (walked, Value::Integer(progress)) = (self.get(sequence), self.get(cursor)) else {
            return slowly();
        };
        let Some((element, progress)) = outlined::advance(&mut self.runtime.heap, walked, progress)
        else {
            return Some(());
        };
        self.set(cursor, progress)?;
        self.set(to, element)?;
        self.step_to(body)
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, frame: u32, entry: Target) -> Continue {
        let (caller, next) = (self.vm.base, self.next_address() as u32);
        let base = caller as u32 as usize + frame as usize;
        let registers = window(self.stack, base)?;
        let frames = &mut self.vm.frames;
        // Growing the list of frames is the slow path's job, like refusing to.
        only_if(frames.len() < frames.capacity() && frames.len() <= self.vm.recursion_limit)?;
        frames.push(Frame {
            next,
            base: caller as u32,
        });
        (self.vm.base, self.registers) = (base, registers);
        self.step_to(entry)
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, result: Register) -> Continue {
        self.set(Register(RESULT.0 as u8), self.get(result))?;
        let caller = self.vm.frames.pop()?;
        self.vm.base = caller.base as usize;
        self.registers = window(self.stack, caller.base as usize)?;
        self.upcoming = self.code[caller.next as usize..].iter();
        Some(())
    }

    /// The callee or receiver of the frame that starts at `frame`.
    #[inline(always)]
    fn this_of(&self, frame: Slot) -> Option<Value> {
        Some(
            self.registers
                .get(frame.0 as usize + THIS.0 as usize)?
                .get(),
        )
    }

    #[inline(always)]
    fn enter_function(&mut self, function: FunctionId, frame: Slot, count: usize) -> Continue {
        let function = &self.vm.image.functions[function.0];
        only_if(function.parameters == count)?;
        self.enter(frame.0, function.entry)
    }

    #[inline(always)]
    pub(super) fn call(&mut self, frame: Slot, count: u16) -> Continue {
        let function = match self.this_of(frame)? {
            Value::Function(function) => function,
            Value::Closure(closure) => self.runtime.heap.closure(closure).function,
            _ => return slowly(),
        };
        self.enter_function(function, frame, count.into())
    }

    #[inline(always)]
    pub(super) fn call_method(&mut self, id: InvocationId) -> Continue {
        let invocation = &self.vm.image.invocations[id.0 as usize];
        let Value::Instance(instance) = self.this_of(invocation.frame)? else {
            return self.run_intrinsic(id);
        };
        let method = self.runtime.layout(instance).method(invocation.member)?;
        self.enter_function(method, invocation.frame, invocation.count)
    }

    #[inline(always)]
    pub(super) fn run_intrinsic(&mut self, id: InvocationId) -> Continue {
        let invocation = &self.vm.image.invocations[id.0 as usize];
        match invocation.intrinsic {
            IntrinsicCall::Length { operand } => self.set(
                Register(invocation.frame.0 as u8),
                outlined::length(&self.runtime.heap, self.get(operand))?,
            ),
            IntrinsicCall::Append {
                list,
                value,
                checked,
                element,
            } => {
                let (list, value) = (self.get(list), self.get(value));
                outlined::append(&mut self.runtime.heap, list, value, checked, element)?;
                self.after_allocating()
            }
            IntrinsicCall::None => slowly(),
        }
    }

    #[inline(always)]
    pub(super) fn get_capture(&mut self, to: Register, position: u16) -> Continue {
        let Value::Closure(closure) = self.this_of(Slot(0))? else {
            return slowly();
        };
        self.set(
            to,
            self.runtime.heap.closure(closure).values[usize::from(position)],
        )
    }
}
