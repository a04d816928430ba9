//! The slow path: whatever case of an instruction the inner loop has left undone.

use quintet_compiler::bytecode::{
    Declared, Instruction, Register, Slot, SlowPathOperand, Store, Target,
};
use quintet_ir::Arithmetic;
use quintet_runtime::types::{Form, TypeId};
use quintet_runtime::value::Boxing;
use quintet_runtime::{Check, Fault, Outcome, Runtime, Value};

use crate::{Handler, Vm};

impl Vm {
    /// Does the instruction before `next`. An arm either gives a register and its new value, or
    /// returns. There is no wildcard, so a new opcode does not compile until it has an arm.
    #[rustfmt::skip]
    pub(crate) fn run_slowly(&mut self, runtime: &mut Runtime) -> Outcome<()> {
        use Instruction::*;
        let integer = |small: i32| Value::Integer(small.into());
        let (to, value) = match self.image.code[self.address()] {
            Reserve { size } => return self.grow_stack(runtime, self.base + size as usize),
            Require { .. } => return self.unbound(),
            GetGlobal { global, .. } if self.globals[global.0 as usize].is_unset() => return self.unbound(),
            GetGlobal { to, boxing, global } | PeekGlobal { to, boxing, global } => {
                let slot = &mut self.globals[global.0 as usize];
                *slot = runtime.heap.boxed(*slot, boxing);
                (to, *slot)
            }
            Unbox { value, boxing } => {
                let unboxed = runtime.heap.unbox(self.get(value));
                (value, if boxing.covers(unboxed) { unboxed } else { self.get(value) })
            }
            CopyGraph { value } => (value, runtime.copy_graph(self.get(value))?),
            CopyTree { value } => {
                let original = self.get(value);
                (value, runtime.with(self).copy_tree(original)?)
            }
            CopyShallow { value } => (value, runtime.copy_shallow(self.get(value))),
            Freeze { value, boxing } => (value, runtime.freeze(self.get(value), boxing)),

            Add { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Add, [to, left, right], store)?),
            Subtract { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Subtract, [to, left, right], store)?),
            Multiply { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Multiply, [to, left, right], store)?),
            Divide { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Divide, [to, left, right], store)?),
            Remainder { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Remainder, [to, left, right], store)?),
            Power { to, left, right, store } => (to, self.on_registers(runtime, Arithmetic::Power, [to, left, right], store)?),
            AddInteger { to, left, right, store } => (to, self.arithmetic(runtime, Arithmetic::Add, [to, left], integer(right), store)?),
            SubtractInteger { to, left, right, store } => (to, self.arithmetic(runtime, Arithmetic::Subtract, [to, left], integer(right), store)?),
            MultiplyInteger { to, left, right, store } => (to, self.arithmetic(runtime, Arithmetic::Multiply, [to, left], integer(right), store)?),
            DivideInteger { to, left, right, store } => (to, self.arithmetic(runtime, Arithmetic::Divide, [to, left], integer(right), store)?),
            RemainderInteger { to, left, right, store } => (to, self.arithmetic(runtime, Arithmetic::Remainder, [to, left], integer(right), store)?),
            Compare { to, left, operator, right } => {
                let right = self.right_operand(runtime, left, right);
                (to, self.operate(runtime, operator.into(), left, right)?)
            }
            Combine { to, left, operator, right } => (to, self.operate(runtime, operator.into(), left, self.get(right))?),
            Apply { to, operator, operand } => {
                let operand = self.get(operand);
                (to, runtime.with(self).apply(operator, operand)?)
            }
            Chain { invocation } => return self.chain(runtime, invocation),

            JumpIfTrue { value, target } => return self.jump_on_truth(runtime, value, true, target),
            JumpIfFalse { value, target } => return self.jump_on_truth(runtime, value, false, target),
            JumpIfSame { left, right, target } => return self.jump_if(runtime, self.get(left) == self.get(right), target),
            JumpIfEqual { left, right, target } | JumpIfNotEqual { left, right, target }
            | JumpIfLess { left, right, target } | JumpIfLessOrEqual { left, right, target }
            | JumpIfGreater { left, right, target } | JumpIfGreaterOrEqual { left, right, target } => {
                let right = self.right_operand(runtime, left, right);
                return self.branch(runtime, left, right, target);
            }
            JumpIfEqualInteger { left, right, target } | JumpIfNotEqualInteger { left, right, target }
            | JumpIfLessInteger { left, right, target } | JumpIfLessOrEqualInteger { left, right, target }
            | JumpIfGreaterInteger { left, right, target } | JumpIfGreaterOrEqualInteger { left, right, target } => {
                return self.branch(runtime, left, integer(right.into()), target);
            }

            NewList { to, first, count } => (to, Value::List(runtime.heap.list_from(self.range(first, count)))),
            NewPair { to, first, second } => (to, runtime.heap.new_pair(self.get(first), self.get(second))),
            NewDictionary { to, first, count } => (to, runtime.dictionary_literal(self.range(first, count))?),
            ToDictionary { to, list } => {
                let Value::List(list) = self.get(list) else { return Ok(()) };
                let parts = Vec::from(runtime.heap.items(list).clone());
                (to, runtime.dictionary_literal(&parts)?)
            }
            Extend { list, first, count } => {
                if let Value::List(list) = self.get(list) {
                    runtime.heap.edit_list(list, |list| list.extend(self.range(first, count)));
                }
                return Ok(());
            }
            GetIndex { to, container, index, .. } => (to, self.element(runtime, container, index, Boxing::NONE)?),
            ShareElement { to, container, index, boxing, .. } => (to, self.element(runtime, container, index, boxing)?),
            OwnElement { to, container, index, .. } => {
                let (owned, index) = (runtime.own(self.get(container)), self.get(index));
                self.set(container, owned);
                (to, runtime.with(self).own_element(owned, index)?)
            }
            SetIndex { container, index, value, copies, .. } => {
                let value = if copies { runtime.store(self.get(value))? } else { self.get(value) };
                (container, self.set_element(runtime, container, index, value, None)?)
            }
            SetChecked { container, index, value, .. } => {
                let &SlowPathOperand::Declared(declared) = self.slow_path_operand() else { unreachable!("a checked store has its type") };
                let (value, declared) = (runtime.store(self.get(value))?, self.declared_type(declared));
                (container, self.set_element(runtime, container, index, value, Some(declared))?)
            }
            RestoreScalar { container, index, value, .. } => {
                let [container, index, value] = [container, index, value].map(|register| self.get(register));
                return runtime.with(self).restore_element(container, index, value);
            }
            RestoreText { container, index, value } => (container, self.set_element(runtime, container, index, self.get(value), None)?),
            MoveIfText { to, from } if runtime.heap.as_text(self.get(from)).is_none() => (to, self.get(to)),
            MoveIfText { to, from } => (to, self.get(from)),

            CountStart { counter, limit, step, target } => return self.count_start(runtime, [counter, limit, step], target),
            CountNext { counter, limit, step, target } => return self.count_next(runtime, [counter, limit, step], target),
            EachStart { sequence, cursor, once } => return self.each_start(runtime, sequence, cursor, once),
            ListKeys { keys, dictionary } => (keys, self.list_keys(runtime, dictionary)?),
            ShareCurrent { to, sequence, cursor, boxing } => (to, self.share_current(runtime, [to, sequence, cursor], boxing)),
            NextValue { to, dictionary, cursor, boxing } => (to, self.next_value(runtime, dictionary, cursor, boxing)),

            Call { frame, count } => return self.call_at(runtime, self.slot(frame), count.into()),
            CallKnown { frame, target } => return self.push_frame(runtime, self.base + usize::from(frame), target),
            CallWide { invocation } => {
                let (_, frame, count) = self.invocation(invocation);
                return self.call_at(runtime, frame, count);
            }
            CallNative { invocation } => return self.call_library(runtime, invocation),
            CallMethod { invocation } => return self.call_member(runtime, invocation),
            CallSuper { invocation } => return self.call_super(runtime, invocation),
            JumpUnlessWritesBack { callee, target } => return self.jump_if(runtime, !self.writes_back(runtime, self.get(callee)), target),
            RequireValue { .. } => return Fault::NoValue { name: self.callee_name().unwrap_or_default() }.raise(),
            NewClosure { to, first, count } => {
                let Value::Function(function) = self.stack[self.slot(first)] else { unreachable!("a function precedes its captures") };
                (to, Value::Closure(runtime.heap.new_closure(function, self.range(first.plus(1), count))))
            }

            BeginType { to, definition } => (to, runtime.begin_type(definition)?),
            EndType { prototype } => (prototype, runtime.end_type(self.get(prototype))),
            FindType { to } => (to, runtime.type_named(&self.callee_name().unwrap_or_default())?),
            Construct { invocation } => return self.construct(runtime, invocation),
            GetMember { to, object, member, boxing } => (to, runtime.member(self.get(object), member, boxing)),
            GetAttribute { to, object, member } => {
                let object = self.get(object);
                (to, runtime.with(self).attribute(object, member)?)
            }
            HasAttribute { to, object, member } => (to, runtime.has_attribute(self.get(object), member).into()),
            SetMember { object, member, from } => return runtime.set_member(self.get(object), member, self.get(from), true),
            InitMember { object, member, from } | RestoreMember { object, member, from } => {
                return runtime.set_member(self.get(object), member, self.get(from), false);
            }

            CheckKind { value, kind } => {
                let expected = runtime.types.intern(Form::Scalar(kind));
                return self.check(runtime, value, expected);
            }
            CheckType { value, expected } => return self.check(runtime, value, expected),
            CheckInferred { value, expected } => return self.check(runtime, value, as_type(self.get(expected)).unwrap_or(TypeId::ANY)),
            InferType { to, .. } if !self.get(to).is_unset() => return Ok(()),
            InferType { to, value } => (to, Value::Integer(runtime.shape_of(self.get(value)).0.into())),

            Print { value, newline } => {
                let value = self.get(value);
                return runtime.with(self).print(value, newline);
            }
            Fail {} => {
                let SlowPathOperand::Fault(fault) = self.slow_path_operand() else { unreachable!("a failure has its fault") };
                return fault.clone().raise();
            }
            TryEnter { handlers } => {
                self.handlers.push(Handler { handlers, frames: self.frames.len(), base: self.base });
                return Ok(());
            }
            TryLeave {} => {
                self.handlers.pop();
                return Ok(());
            }
            Load { path } => return self.load(runtime, self.get(path)),

            Halt {} | Move { .. } | MoveShared { .. } | LoadFar { .. } | StoreFar { .. } | Clear { .. }
            | LoadInteger { .. } | LoadConstant { .. } | SetGlobal { .. } | AssignDynamic { .. }
            | BindDynamic { .. } | Unwind { .. } | Box { .. } | Jump { .. } | JumpIfSet { .. }
            | JumpIfUnset { .. } | EachNext { .. } | Return { .. } | GetCapture { .. } => {
                unreachable!("the inner loop does every case of this instruction")
            }
        };
        self.set(to, value);
        Ok(())
    }

    pub(crate) fn get(&self, register: Register) -> Value {
        self.stack[self.base + usize::from(register.0)]
    }

    pub(crate) fn set(&mut self, register: Register, value: Value) {
        self.stack[self.base + usize::from(register.0)] = value;
    }

    fn range(&self, first: Slot, count: u16) -> &[Value] {
        &self.stack[self.slot(first)..][..usize::from(count)]
    }

    /// The running instruction's operand that did not fit in it.
    pub(crate) fn slow_path_operand(&self) -> &SlowPathOperand {
        let slow_path_operand = self.image.slow_path_operand(self.address());
        slow_path_operand.expect("the compiler gives this instruction a slow-path operand")
    }

    pub(crate) fn jump_if(
        &mut self,
        runtime: &mut Runtime,
        condition: bool,
        target: Target,
    ) -> Outcome<()> {
        if condition {
            if (target.0 as usize) < self.next {
                runtime.charge_step()?;
            }
            self.next = target.0 as usize;
        }
        Ok(())
    }

    fn jump_on_truth(
        &mut self,
        runtime: &mut Runtime,
        value: Register,
        when: bool,
        target: Target,
    ) -> Outcome<()> {
        let value = self.get(value);
        let holds = runtime.with(self).is_true(value)?;
        self.jump_if(runtime, holds == when, target)
    }

    fn on_registers(
        &mut self,
        runtime: &mut Runtime,
        operator: Arithmetic,
        [to, left, right]: [Register; 3],
        store: Store,
    ) -> Outcome<Value> {
        let right = self.right_operand(runtime, left, right);
        self.arithmetic(runtime, operator, [to, left], right, store)
    }

    fn element(
        &mut self,
        runtime: &mut Runtime,
        container: Register,
        index: Register,
        boxing: Boxing,
    ) -> Outcome<Value> {
        let (container, index) = (self.get(container), self.get(index));
        runtime.with(self).element(container, index, boxing)
    }

    fn set_element(
        &mut self,
        runtime: &mut Runtime,
        container: Register,
        index: Register,
        value: Value,
        typed: Option<Option<TypeId>>,
    ) -> Outcome<Value> {
        let (container, index) = (self.get(container), self.get(index));
        runtime
            .with(self)
            .set_element(container, index, value, typed)
    }

    fn unbound(&self) -> Outcome<()> {
        match self.slow_path_operand() {
            SlowPathOperand::Callee(name) => Fault::UnknownFunction { name: name.clone() }.raise(),
            SlowPathOperand::Variable(name) => {
                Fault::UnknownVariable { name: name.clone() }.raise()
            }
            other => unreachable!("a read has its name, not {other:?}"),
        }
    }

    pub(crate) fn declared_type(&self, declared: Declared) -> Option<TypeId> {
        match declared {
            Declared::Unknown => None,
            Declared::Static(id) => Some(id),
            Declared::InRegister(slot) => as_type(self.stack[self.slot(slot)]),
            Declared::InGlobal(global) => as_type(self.globals[global.0 as usize]),
        }
    }

    fn check(&mut self, runtime: &mut Runtime, value: Register, expected: TypeId) -> Outcome<()> {
        let Some((found, wanted)) = runtime.type_mismatch(self.get(value), expected)? else {
            return Ok(());
        };
        let check = match self.slow_path_operand() {
            SlowPathOperand::Check(check) => check.clone(),
            SlowPathOperand::ArgumentCheck => {
                self.blame_caller();
                let function = self.callee_name().unwrap_or_default();
                Check::Argument { function }
            }
            other => unreachable!("a check has its occasion, not {other:?}"),
        };
        Fault::TypeMismatch {
            check,
            found,
            wanted,
        }
        .raise()
    }

    fn load(&mut self, runtime: &mut Runtime, path: Value) -> Outcome<()> {
        let program = runtime.with(self).load(path)?;
        let top_level = Value::Function(self.compile(runtime, &program));
        runtime.with(self).call(top_level, &[]).map(drop)
    }
}

/// A register or a global slot holds a type as its number, and holds no number for no type.
pub(crate) fn as_type(value: Value) -> Option<TypeId> {
    match value {
        Value::Integer(id) => Some(TypeId(id as u32)),
        _ => None,
    }
}
