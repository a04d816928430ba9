//! Each instruction in full, for the cases that the inner loop leaves.

use quintet_ir::Arithmetic;

use super::{Handler, Machine};
use crate::bytecode::{
    Declared, Form, Instruction, Register, Slot, SlowPathOperand, Target, TypeId,
};
use crate::value::{Boxing, Value};
use crate::{Check, Fault, Outcome};

impl Machine<'_> {
    pub(super) fn get(&self, register: Register) -> Value {
        self.stack[self.base + usize::from(register.0)]
    }

    pub(super) fn set(&mut self, register: Register, value: Value) {
        self.stack[self.base + usize::from(register.0)] = value;
    }

    pub(super) fn detail(&self) -> Option<&SlowPathOperand> {
        self.image.detail(self.address())
    }

    fn range(&self, first: Slot, count: u16) -> std::ops::Range<usize> {
        self.slot(first)..self.slot(first) + usize::from(count)
    }

    pub(super) fn jump_if(&mut self, condition: bool, target: Target) -> Outcome<()> {
        if condition {
            if (target.0 as usize) < self.next {
                self.charge_step()?;
            }
            self.next = target.0 as usize;
        }
        Ok(())
    }

    pub(super) fn run_slowly(&mut self) -> Outcome<()> {
        use Instruction::*;
        let integer = |small: i32| Value::Integer(small.into());
        let (to, value) = match self.image.code[self.address()] {
            GetGlobal { global, .. } if self.globals[global.0 as usize].is_unset() => {
                return self.unbound();
            }
            GetGlobal { to, boxing, global } | PeekGlobal { to, boxing, global } => {
                let cell = &mut self.globals[global.0 as usize];
                *cell = self.heap.boxed(*cell, boxing);
                (to, *cell)
            }
            Unbox { value, boxing } => {
                let plain = self.heap.unbox(self.get(value));
                (
                    value,
                    if boxing.covers(plain) {
                        plain
                    } else {
                        self.get(value)
                    },
                )
            }
            CopyGraph { value } => (value, self.copy_graph(self.get(value))?),
            CopyTree { value } => (value, self.copy_tree(self.get(value))?),
            CopyShallow { value } => (value, self.copy_shallow(self.get(value))),
            Freeze { value, boxing } => (value, self.freeze(self.get(value), boxing)),

            Add {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Add, to, left, right, store)?,
            ),
            Subtract {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Subtract, to, left, right, store)?,
            ),
            Multiply {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Multiply, to, left, right, store)?,
            ),
            Divide {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Divide, to, left, right, store)?,
            ),
            Remainder {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Remainder, to, left, right, store)?,
            ),
            Power {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.on_registers(Arithmetic::Power, to, left, right, store)?,
            ),
            AddInteger {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.storing(Arithmetic::Add, to, left, integer(right), store)?,
            ),
            SubtractInteger {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.storing(Arithmetic::Subtract, to, left, integer(right), store)?,
            ),
            MultiplyInteger {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.storing(Arithmetic::Multiply, to, left, integer(right), store)?,
            ),
            DivideInteger {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.storing(Arithmetic::Divide, to, left, integer(right), store)?,
            ),
            RemainderInteger {
                to,
                left,
                right,
                store,
            } => (
                to,
                self.storing(Arithmetic::Remainder, to, left, integer(right), store)?,
            ),
            Compare {
                to,
                left,
                operator,
                right,
            } => {
                let right = self.right_operand(left, right);
                (to, self.operate(operator.into(), self.get(left), right)?)
            }
            Combine {
                to,
                left,
                operator,
                right,
            } => (
                to,
                self.operate(operator.into(), self.get(left), self.get(right))?,
            ),
            Apply {
                to,
                operator,
                operand,
            } => (to, self.apply(operator, self.get(operand))?),

            NewList { to, first, count } => (
                to,
                Value::List(self.heap.list_from(&self.stack[self.range(first, count)])),
            ),
            NewPair { to, first, second } => {
                (to, self.heap.new_pair(self.get(first), self.get(second)))
            }
            NewDictionary { to } => (to, Value::Dictionary(self.heap.new_dictionary())),
            GetIndex {
                to,
                container,
                index,
                ..
            } => (
                to,
                self.element(self.get(container), self.get(index), Boxing::NONE)?,
            ),
            ShareElement {
                to,
                container,
                index,
                boxing,
                ..
            } => (
                to,
                self.element(self.get(container), self.get(index), boxing)?,
            ),
            OwnElement {
                to,
                container,
                index,
                ..
            } => {
                let owned = self.own(self.get(container));
                self.set(container, owned);
                (to, self.own_element(owned, self.get(index))?)
            }
            SetIndex {
                container,
                index,
                value,
                copies,
                ..
            } => {
                let value = if copies {
                    self.store(self.get(value))?
                } else {
                    self.get(value)
                };
                (
                    container,
                    self.set_element(self.get(container), self.get(index), value, None)?,
                )
            }
            SetChecked {
                container,
                index,
                value,
                ..
            } => {
                let declared = match self.detail() {
                    Some(&SlowPathOperand::Declared(declared)) => self.resolve(declared),
                    _ => None,
                };
                let value = self.store(self.get(value))?;
                (
                    container,
                    self.set_element(self.get(container), self.get(index), value, Some(declared))?,
                )
            }
            RestoreText {
                container,
                index,
                value,
            } => (
                container,
                self.set_element(self.get(container), self.get(index), self.get(value), None)?,
            ),
            MoveIfText { to, from } => (to, self.get(from)),
            NewClosure { to, first, count } => {
                let Value::Function(function) = self.stack[self.slot(first)] else {
                    return Ok(());
                };
                (
                    to,
                    Value::Closure(
                        self.heap
                            .new_closure(function, &self.stack[self.range(first.plus(1), count)]),
                    ),
                )
            }
            InferType { to, value } if self.get(to).is_unset() => {
                (to, Value::Integer(self.shape_of(self.get(value)).0.into()))
            }

            BeginType { to, definition } => (to, self.begin_type(definition)?),
            FindType { to } => (to, self.find_type()?),
            GetMember {
                to,
                object,
                member,
                boxing,
            } => (to, self.member(self.get(object), member, boxing)),
            GetAttribute { to, object, member } => (to, self.attribute(self.get(object), member)?),
            HasAttribute { to, object, member } => {
                (to, self.has_attribute(self.get(object), member).into())
            }
            other => return self.run_for_effect(other),
        };
        self.set(to, value);
        Ok(())
    }

    /// The instructions that leave no result in one register.
    fn run_for_effect(&mut self, instruction: Instruction) -> Outcome<()> {
        use Instruction::*;
        match instruction {
            Reserve { size } => self.grow_stack(self.base + size as usize),
            Require { .. } => self.unbound(),
            RequireValue { .. } => Fault::NoValue {
                name: self.callee_name().unwrap_or_default(),
            }
            .raise(),

            JumpIfTrue { value, target } | JumpIfFalse { value, target } => {
                let holds = self.is_true(self.get(value))?;
                self.jump_if(holds == matches!(instruction, JumpIfTrue { .. }), target)
            }
            JumpIfEqual {
                left,
                right,
                target,
            }
            | JumpIfNotEqual {
                left,
                right,
                target,
            }
            | JumpIfLess {
                left,
                right,
                target,
            }
            | JumpIfLessOrEqual {
                left,
                right,
                target,
            }
            | JumpIfGreater {
                left,
                right,
                target,
            }
            | JumpIfGreaterOrEqual {
                left,
                right,
                target,
            } => {
                let right = self.right_operand(left, right);
                self.branch(left, right, target)
            }
            JumpIfEqualInteger {
                left,
                right,
                target,
            }
            | JumpIfNotEqualInteger {
                left,
                right,
                target,
            }
            | JumpIfLessInteger {
                left,
                right,
                target,
            }
            | JumpIfLessOrEqualInteger {
                left,
                right,
                target,
            }
            | JumpIfGreaterInteger {
                left,
                right,
                target,
            }
            | JumpIfGreaterOrEqualInteger {
                left,
                right,
                target,
            } => self.branch(left, Value::Integer(right.into()), target),

            Extend {
                container,
                first,
                count,
            } => {
                let items = self.stack[self.range(first, count)].to_vec();
                self.extend_literal(self.get(container), &items)
            }
            RestoreScalar {
                container,
                index,
                value,
                ..
            } => self.restore_element(self.get(container), self.get(index), self.get(value)),

            CountStart { .. }
            | CountNext { .. }
            | EachStart { .. }
            | ListKeys { .. }
            | ShareCurrent { .. }
            | NextValue { .. } => self.run_loop_instruction(instruction),

            Chain { invocation } => self.call_chain(invocation),
            Call { frame, count } => self.call_at(self.slot(frame), count.into()),
            CallKnown { frame, target } => self.push_frame(self.base + usize::from(frame), target),
            CallWide { invocation } => {
                let invocation = &self.image.invocations[invocation.0 as usize];
                self.call_at(self.slot(invocation.frame), invocation.count)
            }
            CallNative { invocation } => self.call_library(invocation),
            CallMethod { invocation } => self.call_member(invocation),
            CallParent { invocation } => self.call_parent(invocation),
            Construct { invocation } => self.construct(invocation),
            JumpIfSame {
                left,
                right,
                target,
            } => self.jump_if(self.get(left) == self.get(right), target),
            JumpUnlessWritesBack { callee, target } => {
                self.jump_if(!self.writes_back(self.get(callee)), target)
            }

            EndType { prototype } => self.end_type(self.get(prototype)),
            SetMember {
                object,
                member,
                from,
            } => self.set_member(self.get(object), member, self.get(from), true),
            RestoreMember { from, .. } if !self.get(from).is_scalar() => Ok(()),
            InitMember {
                object,
                member,
                from,
            }
            | RestoreMember {
                object,
                member,
                from,
            } => self.set_member(self.get(object), member, self.get(from), false),

            CheckKind { value, kind } => {
                let expected = self.image.types.intern(Form::Scalar(kind));
                self.check_at_site(self.get(value), expected)
            }
            CheckType { value, expected } => self.check_at_site(self.get(value), expected),
            CheckInferred { value, expected } => match self.get(expected) {
                Value::Integer(expected) => {
                    self.check_at_site(self.get(value), TypeId(expected as u32))
                }
                _ => Ok(()),
            },

            Print { value, newline } => self.print(self.get(value), newline),
            Fail {} => match self.detail() {
                Some(SlowPathOperand::Fault(fault)) => fault.clone().raise(),
                _ => Ok(()),
            },
            TryEnter { handlers } => {
                self.handlers.push(Handler {
                    handlers,
                    frames: self.frames.len(),
                    base: self.base,
                });
                Ok(())
            }
            TryLeave {} => {
                self.handlers.pop();
                Ok(())
            }
            Load { path } => self.load(self.get(path)),
            Step {} => self.tell_observer(None),
            Observe { value } => self.tell_observer(Some(self.get(value))),
            // The inner loop does all of every other instruction.
            _ => Ok(()),
        }
    }

    fn unbound(&self) -> Outcome<()> {
        match self.detail() {
            Some(SlowPathOperand::Callee(name)) => {
                Fault::UnknownFunction { name: name.clone() }.raise()
            }
            Some(SlowPathOperand::Variable(name)) => {
                Fault::UnknownVariable { name: name.clone() }.raise()
            }
            _ => Ok(()),
        }
    }

    pub(super) fn resolve(&self, declared: Declared) -> Option<TypeId> {
        let kept = match declared {
            Declared::Unknown => return None,
            Declared::Static(id) => return Some(id),
            Declared::InRegister(slot) => self.stack[self.slot(slot)],
            Declared::InGlobal(global) => self.globals[global.0 as usize],
        };
        match kept {
            Value::Integer(id) => Some(TypeId(id as u32)),
            _ => None,
        }
    }

    fn check_at_site(&mut self, value: Value, expected: TypeId) -> Outcome<()> {
        let Some((found, wanted)) = self.type_mismatch(value, expected)? else {
            return Ok(());
        };
        let check = match self.detail() {
            Some(SlowPathOperand::Check(check)) => check.clone(),
            _ => {
                self.blame_caller();
                Check::Argument {
                    function: self.callee_name().unwrap_or_default(),
                }
            }
        };
        Fault::TypeMismatch {
            check,
            found,
            wanted,
        }
        .raise()
    }

    fn load(&mut self, path: Value) -> Outcome<()> {
        let converted = self
            .language()
            .convert_to_text(self, self.heap.unbox(path))?;
        let (Some(path), Some(loader)) = (self.heap.as_text(converted), self.loader.clone()) else {
            return Fault::other("FileError", "no file can be loaded here").raise();
        };
        let span = self.span();
        let program = loader.load(&mut self.sources, self.host, path, span)?;
        let top_level = self.compile(&program);
        self.call(Value::Function(top_level), &[]).map(drop)
    }
}
