//! The inner loop: the common case of each common instruction, and nothing that can fail.
//!
//! It does inline only what the opcode has settled, or what every choice agrees on.
//! An instruction that meets anything else changes nothing and pauses for the slow path.
//! Every method of [`Dispatch`] is inlined, so that its fields stay in the processor's registers.

mod control;
mod data;
mod numbers;
pub(crate) mod outlined;

use std::cell::Cell;

use quintet_ir::{Arithmetic, Comparison};

use crate::Vm;
use quintet_compiler::bytecode::{Instruction, Register, WINDOW};
use quintet_runtime::Runtime;
use quintet_runtime::heap::StoreCheck;
use quintet_runtime::value::Value;

/// Why the loop stopped. It is kept in the VM, as carrying it out would cost registers.
#[derive(Clone, Copy, Default)]
pub(super) enum ExitReason {
    /// The instruction before `next` has not been done.
    #[default]
    Instruction,
    /// The instruction at this address has been done, and used up the fuel or the heap's room.
    Jumped {
        from: usize,
    },
    Halted,
}

/// `None` stops the loop.
type Continue = Option<()>;

/// Indexing by a `u8` needs no bounds check. `Cell`s let the window and the stack be held at once.
type Window = [Cell<Value>; WINDOW];

struct Dispatch<'c, 'h> {
    vm: &'c mut Vm,
    runtime: &'c mut Runtime<'h>,
    code: &'c [Instruction],
    upcoming: std::slice::Iter<'c, Instruction>,
    stack: &'c [Cell<Value>],
    registers: &'c Window,
}

impl Vm {
    pub(super) fn run_fast(&mut self, runtime: &mut Runtime) -> ExitReason {
        let (code, mut stack) = (
            std::mem::take(&mut self.image.code),
            std::mem::take(&mut self.stack),
        );
        self.run_over(
            runtime,
            &code,
            Cell::from_mut(&mut stack[..]).as_slice_of_cells(),
        );
        // What is swapped back out is empty, and not worth the check that dropping it makes.
        std::mem::forget((
            std::mem::replace(&mut self.image.code, code),
            std::mem::replace(&mut self.stack, stack),
        ));
        std::mem::take(&mut self.exit)
    }

    #[inline(never)]
    fn run_over(&mut self, runtime: &mut Runtime, code: &[Instruction], stack: &[Cell<Value>]) {
        let registers = window(stack, self.base).expect("a frame has its window before it runs");
        let mut dispatch = Dispatch {
            upcoming: code[self.next..].iter(),
            vm: self,
            runtime,
            code,
            stack,
            registers,
        };
        while dispatch.execute().is_some() {}
        std::hint::cold_path();
        dispatch.vm.next = dispatch.next_address();
    }
}

#[inline(always)]
fn window(stack: &[Cell<Value>], base: usize) -> Option<&Window> {
    stack.get(base..)?.first_chunk()
}

#[inline(always)]
fn slowly<T>() -> Option<T> {
    std::hint::cold_path();
    None
}

#[inline(always)]
fn only_if(common: bool) -> Continue {
    if common { Some(()) } else { slowly() }
}

impl Dispatch<'_, '_> {
    #[inline(always)]
    fn get(&self, register: Register) -> Value {
        self.registers[usize::from(register.0)].get()
    }

    #[inline(always)]
    fn set(&self, register: Register, value: impl Into<Value>) -> Continue {
        self.registers[usize::from(register.0)].set(value.into());
        Some(())
    }

    #[inline(always)]
    fn next_address(&self) -> usize {
        self.code.len() - self.upcoming.len()
    }

    #[inline(always)]
    fn exit(&mut self, reason: ExitReason) -> Continue {
        self.vm.exit = reason;
        slowly()
    }

    /// Stores the result of an instruction that may have allocated.
    #[inline(always)]
    fn set_new(&mut self, register: Register, value: Value) -> Continue {
        self.set(register, value)?;
        self.after_allocating()
    }

    #[inline(always)]
    fn after_allocating(&mut self) -> Continue {
        if self.runtime.heap.wants_collection() {
            return self.exit(ExitReason::Jumped {
                from: self.next_address() - 1,
            });
        }
        Some(())
    }

    #[inline(always)]
    #[rustfmt::skip]
    fn execute(&mut self) -> Continue {
        use Instruction::*;
        // Each function ends in a return, a jump or an error, so there is always a next instruction.
        // Treating `None` as a way out of the loop would add a jump to every dispatch.
        let instruction = self.upcoming.next().expect("no function runs past its end");
        let integer = |small: i32| Value::Integer(small.into());
        match *instruction {
            Halt {} => self.exit(ExitReason::Halted),
            Move { to, from } => self.set(to, self.get(from)),
            MoveShared { to, from } => {
                self.runtime.heap.mark_shared(self.get(from));
                self.set(to, self.get(from))
            }
            Clear { to } => self.set(to, Value::Unset),
            LoadInteger { to, value } => self.set(to, integer(value)),
            LoadConstant { to, constant } => self.set(to, self.vm.image.constants[constant.0 as usize]),
            LoadFar { to, from } => self.set(to, self.stack[self.vm.slot(from)].get()),
            StoreFar { to, from } => self.store_far(to, from),
            Require { value } | RequireValue { value } => only_if(!self.get(value).is_unset()),

            GetGlobal { to, boxing, global } | PeekGlobal { to, boxing, global } => self.get_global(to, boxing, global),
            SetGlobal { global, from } => self.set_global(global, from, None),
            AssignDynamic { global, from, level } => {
                let is_new = self.vm.globals[global.0 as usize].is_unset();
                self.set_global(global, from, is_new.then_some(level))
            }
            BindDynamic { global, from, level } => self.set_global(global, from, Some(level)),
            Unwind { level } => self.unwind(level),

            Box { value, boxing } if !boxing.covers(self.get(value)) => Some(()),
            Box { value, boxing } => {
                let boxed = self.get(value);
                let boxed = self.runtime.heap.boxed(boxed, boxing);
                self.set_new(value, boxed)
            }
            Unbox { value, .. } | CopyGraph { value } | CopyTree { value } => only_if(self.get(value).is_scalar()),

            Add { to, left, right, store } => self.arithmetic(Arithmetic::Add, to, left, self.get(right), store),
            Subtract { to, left, right, store } => self.arithmetic(Arithmetic::Subtract, to, left, self.get(right), store),
            Multiply { to, left, right, store } => self.arithmetic(Arithmetic::Multiply, to, left, self.get(right), store),
            Divide { to, left, right, store } => self.divide(to, left, self.get(right), store),
            Remainder { to, left, right, store } => self.arithmetic(Arithmetic::Remainder, to, left, self.get(right), store),
            AddInteger { to, left, right, store } => {
                self.arithmetic(Arithmetic::Add, to, left, integer(right), store)?;
                self.test_loop_at_once()
            }
            SubtractInteger { to, left, right, store } => self.arithmetic(Arithmetic::Subtract, to, left, integer(right), store),
            MultiplyInteger { to, left, right, store } => self.arithmetic(Arithmetic::Multiply, to, left, integer(right), store),
            DivideInteger { to, left, right, store } => self.arithmetic(Arithmetic::Divide, to, left, integer(right), store),
            RemainderInteger { to, left, right, store } => self.arithmetic(Arithmetic::Remainder, to, left, integer(right), store),
            Compare { to, left, operator, right } => self.set(to, self.compare(operator, left, self.get(right))?),
            Combine { to, left, operator, right } => self.combine(operator, to, left, right),
            Apply { to, operator, operand } => self.apply(operator, to, operand),
            Chain { invocation } => self.chain(invocation),

            Jump { target } => self.jump_if(true, target),
            JumpIfTrue { value, target } => self.jump_if(self.get(value).as_bool()?, target),
            JumpIfFalse { value, target } => self.jump_if(!self.get(value).as_bool()?, target),
            JumpIfSet { value, target } => self.jump_if(!self.get(value).is_unset(), target),
            JumpIfUnset { value, target } => self.jump_if(self.get(value).is_unset(), target),
            JumpIfEqual { left, right, target } => self.branch(Comparison::Equal, left, self.get(right), target),
            JumpIfNotEqual { left, right, target } => self.branch(Comparison::NotEqual, left, self.get(right), target),
            JumpIfLess { left, right, target } => self.branch(Comparison::Less, left, self.get(right), target),
            JumpIfLessOrEqual { left, right, target } => self.branch(Comparison::LessOrEqual, left, self.get(right), target),
            JumpIfGreater { left, right, target } => self.branch(Comparison::Greater, left, self.get(right), target),
            JumpIfGreaterOrEqual { left, right, target } => self.branch(Comparison::GreaterOrEqual, left, self.get(right), target),
            JumpIfEqualInteger { left, right, target } => self.branch(Comparison::Equal, left, integer(right.into()), target),
            JumpIfNotEqualInteger { left, right, target } => self.branch(Comparison::NotEqual, left, integer(right.into()), target),
            JumpIfLessInteger { left, right, target } => self.branch(Comparison::Less, left, integer(right.into()), target),
            JumpIfLessOrEqualInteger { left, right, target } => self.branch(Comparison::LessOrEqual, left, integer(right.into()), target),
            JumpIfGreaterInteger { left, right, target } => self.branch(Comparison::Greater, left, integer(right.into()), target),
            JumpIfGreaterOrEqualInteger { left, right, target } => self.branch(Comparison::GreaterOrEqual, left, integer(right.into()), target),

            NewList { to, first, count } => self.new_list(to, first, count),
            GetIndex { to, container, index, origin } => self.get_index(to, container, index, origin),
            ShareElement { to, container, index, origin, boxing } => self.share_element(to, container, index, origin, boxing),
            OwnElement { to, container, index, origin } => self.own_element(to, container, index, origin),
            SetIndex { container, index, value, origin, copies } => {
                only_if(!copies || !matches!(self.get(value), Value::List(_) | Value::Pair(_) | Value::Dictionary(_) | Value::Boxed(_)))?;
                self.set_index(container, index, value, origin, StoreCheck::Open)
            }
            SetChecked { container, index, value, origin, key, element } => {
                let kind = self.get(value).kind()?;
                let key_fits = || key.is_none_or(|key| Some(key) == self.get(index).kind());
                only_if(element.is_none_or(|element| element == kind) && key_fits())?;
                self.set_index(container, index, value, origin, StoreCheck::Only(kind))
            }
            RestoreScalar { value, .. } if !self.get(value).is_scalar() => Some(()),
            RestoreScalar { container, index, value, origin } => self.set_index(container, index, value, origin, StoreCheck::Open),
            RestoreText { value, .. } => only_if(!matches!(self.get(value), Value::Text(_) | Value::Boxed(_))),
            // Sharing one arm with `RestoreText` would add a machine instruction to every dispatch.
            MoveIfText { to, from } => match self.get(from) {
                text @ Value::Text(_) => self.set(to, text),
                other => only_if(!matches!(other, Value::Boxed(_))),
            },

            CountStart { counter, limit, step, target } => self.count_start(counter, limit, step, target),
            CountNext { counter, limit, step, target } => self.count_next(counter, limit, step, target),
            EachStart { sequence, cursor, .. } => self.each_start(sequence, cursor),
            EachNext { to, sequence, cursor, target } => self.each_next(to, sequence, cursor, target),
            // A container or a box is shared just by taking it. Only a bare scalar needs a box.
            ShareCurrent { to, boxing, .. } => only_if(!boxing.covers(self.get(to))),

            CallKnown { frame, target } => self.enter(frame.into(), target),
            Call { frame, count } => self.call(frame, count),
            CallNative { invocation } => self.run_intrinsic(invocation),
            CallMethod { invocation } => self.call_method(invocation),
            Return { value } => self.leave(value),
            GetCapture { to, position } => self.get_capture(to, position),

            GetMember { to, object, member, boxing } => {
                let value = self.attribute(object, member)?;
                only_if(boxing.is_none() || !boxing.covers(value))?;
                self.set(to, value)
            }
            GetAttribute { to, object, member } => self.set(to, self.attribute(object, member)?),
            RestoreMember { from, .. } if !self.get(from).is_scalar() => Some(()),
            SetMember { object, member, from }
            | RestoreMember { object, member, from } => self.set_attribute(object, member, from),

            CheckKind { value, kind } => only_if(self.get(value).kind() == Some(kind)),
            CheckType { value, expected } => self.check_type(value, expected),

            Reserve { .. } | CopyShallow { .. } | Freeze { .. } | Power { .. } | JumpIfSame { .. }
            | NewPair { .. } | NewDictionary { .. } | ToDictionary { .. } | Extend { .. } | ListKeys { .. } | NextValue { .. }
            | CallWide { .. } | CallSuper { .. } | JumpUnlessWritesBack { .. } | NewClosure { .. }
            | BeginType { .. } | InitMember { .. } | EndType { .. } | FindType { .. } | Construct { .. }
            | HasAttribute { .. } | CheckInferred { .. } | InferType { .. } | Print { .. } | Fail {}
            | TryEnter { .. } | TryLeave {} | Load { .. } => slowly(),
        }
    }
}
