//! Starting calls, from instructions and from built-in code.

use quintet_ir::{Name, with_stack};

use super::{Frame, Machine};
use crate::bytecode::{
    FIRST_PARAMETER, InvocationId, SlowPathOperand, THIS, Target, TypeId, WINDOW,
};
use crate::language::{Arguments, Native, Receivers};
use crate::value::{FunctionId, Value};
use crate::{Fault, Outcome};

/// Built-in code that calls the program back, as a sort or an overloaded operator does, waits
/// on the native stack. That grows as needed, but by kilobytes a level.
const MOST_REENTRIES: usize = 12_000;

const RECEIVER: usize = THIS.0 as usize;
const ARGUMENTS: usize = FIRST_PARAMETER as usize;

impl Machine<'_> {
    /// Calls a function value from built-in code.
    ///
    /// Garbage may be collected meanwhile. The native's operands and each call's result are
    /// safe until it returns; any other handle that it holds needs [`Machine::root`].
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Outcome<Value> {
        self.reenter(callee, arguments, |machine, frame| {
            machine.call_at(frame, arguments.len())
        })
    }

    /// Calls the method of this name, if `object` is an instance that has one.
    pub fn call_method(
        &mut self,
        object: Value,
        name: &str,
        arguments: &[Value],
    ) -> Outcome<Option<Value>> {
        let Some(method) = self.method_named(object, name) else {
            return Ok(None);
        };
        self.reenter(object, arguments, |machine, frame| {
            machine.enter(method, frame, arguments.len())
        })
        .map(Some)
    }

    /// Keeps a value from the collector until the running instruction ends.
    pub fn root(&mut self, value: Value) -> Value {
        if !matches!(
            value,
            Value::Integer(_) | Value::Float(_) | Value::True | Value::False
        ) {
            self.temporary_roots.push(value);
        }
        value
    }

    /// An operand with its identity: in its cell, if it has one.
    pub fn object(&self, arguments: &Arguments, position: usize) -> Value {
        self.stack[arguments.start + position]
    }

    /// Sets what the variable of a written-back argument gets.
    pub fn write_back(&mut self, arguments: &Arguments, position: usize, value: Value) {
        self.stack[arguments.start + position] = value;
    }

    fn reenter(
        &mut self,
        this: Value,
        arguments: &[Value],
        start: impl FnOnce(&mut Self, usize) -> Outcome<()>,
    ) -> Outcome<Value> {
        if self.reentries.len() > MOST_REENTRIES {
            return Fault::RecursionLimit {
                name: "".into(),
                limit: MOST_REENTRIES,
            }
            .raise();
        }
        let (frame, base, next, depth) = (self.top(), self.base, self.next, self.frames.len());
        self.grow_stack(frame + ARGUMENTS + arguments.len())?;
        self.stack[frame + RECEIVER] = this;
        self.stack[frame + ARGUMENTS..][..arguments.len()].copy_from_slice(arguments);
        start(self, frame)?;
        if let Some(pushed) = self.frames.get_mut(depth) {
            // Address 0 halts the inner run.
            pushed.next = 0;
            self.reentries.push(next);
            let outcome = with_stack(|| self.execute());
            self.reentries.pop();
            self.frames.truncate(depth);
            while self
                .handlers
                .pop_if(|handler| handler.frames > depth)
                .is_some()
            {}
            (self.base, self.next) = (base, next);
            outcome?;
        }
        Ok(self.root(self.stack[frame]))
    }

    pub(super) fn callee_name(&self) -> Option<Name> {
        match self.detail() {
            Some(SlowPathOperand::Callee(name)) if !name.is_empty() => Some(name.clone()),
            _ => None,
        }
    }

    /// Calls what stands as the callee of the frame that starts at `frame`.
    pub(super) fn call_at(&mut self, frame: usize, count: usize) -> Outcome<()> {
        let function = match self.stack[frame + RECEIVER] {
            Value::Function(function) => function,
            Value::Closure(closure) => self.heap.closure(closure).function,
            Value::Method(closure) => {
                self.stack[frame + RECEIVER] = self.heap.closure(closure).values[0];
                self.heap.closure(closure).function
            }
            Value::Native(native) => {
                return self.run_native(self.native(native), frame, count, false, None);
            }
            value => {
                return Fault::NotCallable {
                    value,
                    name: self.callee_name(),
                }
                .raise();
            }
        };
        self.enter(function, frame, count)
    }

    pub(super) fn enter(
        &mut self,
        function: FunctionId,
        frame: usize,
        count: usize,
    ) -> Outcome<()> {
        let info = &self.image.functions[function.0];
        let (least, most, entry) = (info.least_arguments, info.parameters, info.entry);
        if !(least..=most).contains(&count) {
            let name = self.callee_name().unwrap_or_else(|| info.name.clone());
            return Fault::Arity {
                name,
                receiver: None,
                least,
                most,
                given: count,
            }
            .raise();
        }
        self.grow_stack(frame + ARGUMENTS + most)?;
        self.stack[frame + ARGUMENTS..][count..most].fill(Value::Unset);
        self.push_frame(frame, entry)
    }

    pub(super) fn push_frame(&mut self, frame: usize, entry: Target) -> Outcome<()> {
        let limit = self.most_calls;
        if self.frames.len() > limit {
            let callee = self.image.sites[entry.0 as usize].function;
            return Fault::RecursionLimit {
                name: self.image.functions[callee.0].name.clone(),
                limit,
            }
            .raise();
        }
        self.charge_step()?;
        self.grow_stack(frame + WINDOW)?;
        self.frames.push(Frame {
            next: self.next as u32,
            base: self.base as u32,
        });
        (self.base, self.next) = (frame, entry.0 as usize);
        Ok(())
    }

    /// Leaves the running call before it has bound anything, so that an error is the call's.
    pub(super) fn blame_caller(&mut self) {
        if let Some(caller) = self.frames.pop_if(|caller| caller.next != 0) {
            (self.base, self.next) = (caller.base as usize, caller.next as usize);
        }
    }

    pub(super) fn writes_back(&self, callee: Value) -> bool {
        match callee {
            Value::Function(function) => self.image.functions[function.0].writes_back,
            Value::Native(native) => self.native(native).writes_back.is_some(),
            _ => false,
        }
    }

    pub(super) fn run_native(
        &mut self,
        native: &'static Native,
        frame: usize,
        count: usize,
        is_method: bool,
        declared: Option<TypeId>,
    ) -> Outcome<()> {
        let (least, most) = native.arity;
        if !(least..=most).contains(&count) {
            let receiver = is_method.then(|| self.stack[frame + RECEIVER]);
            return Fault::Arity {
                name: native.name.into(),
                receiver,
                least,
                most,
                given: count,
            }
            .raise();
        }
        let start = frame + if is_method { RECEIVER } else { ARGUMENTS };
        let operands = &self.stack[start..frame + ARGUMENTS + count];
        let values = operands
            .iter()
            .map(|&operand| self.heap.unbox(operand))
            .collect();
        let arguments = Arguments {
            values,
            start,
            name: native.name,
            declared,
        };
        // Built-in work is in proportion to its operands, and a loop of it must still be stoppable.
        let mut work = 1;
        for (&operand, &plain) in operands.iter().zip(arguments.iter()) {
            if operand != plain {
                self.temporary_roots.push(plain);
            }
            work += self.heap.length(plain).unwrap_or(0);
        }
        self.poll_interrupt(work)?;
        self.stack[frame] = (native.code)(self, &arguments)?;
        Ok(())
    }

    pub(super) fn call_library(&mut self, invocation: InvocationId) -> Outcome<()> {
        let invocation = &self.image.invocations[invocation.0 as usize];
        let Some(&(_, native)) = invocation.natives.first() else {
            return Ok(());
        };
        self.run_native(
            native,
            self.slot(invocation.frame),
            invocation.count,
            false,
            None,
        )
    }

    pub(super) fn call_member(&mut self, invocation: InvocationId) -> Outcome<()> {
        let invocation = &self.image.invocations[invocation.0 as usize];
        let (frame, count) = (self.slot(invocation.frame), invocation.count);
        let receiver = self.stack[frame + RECEIVER];
        if let Value::Instance(instance) = receiver {
            let instance = self.heap.instance(instance);
            let layout = &self.layouts[instance.layout as usize];
            if let Some(method) = layout.method(invocation.member) {
                return self.enter(method, frame, count);
            }
            if let Some(attribute) = layout.attribute(invocation.member) {
                self.stack[frame + RECEIVER] = instance.attributes[attribute];
                return self.call_at(frame, count);
            }
        }
        match invocation
            .natives
            .iter()
            .find(|(receivers, _)| self.receives(*receivers, receiver))
        {
            Some(&(_, native)) => self.run_native(
                native,
                frame,
                count,
                true,
                self.resolve(invocation.declared),
            ),
            None => Fault::UnknownMethod {
                receiver,
                name: invocation.name.clone(),
            }
            .raise(),
        }
    }

    pub(super) fn receives(&self, receivers: Receivers, value: Value) -> bool {
        match (receivers, value) {
            (Receivers::All, _) => true,
            (Receivers::Kinds(kinds), _) => kinds.contains(&self.heap.kind(value)),
            (Receivers::Foreign(name), Value::Foreign(object)) => {
                self.heap.foreign_name(object) == name
            }
            (Receivers::Foreign(_), _) => false,
        }
    }

    pub(super) fn call_chain(&mut self, invocation: InvocationId) -> Outcome<()> {
        let invocation = &self.image.invocations[invocation.0 as usize];
        let (first, Some(operator)) = (self.slot(invocation.frame), invocation.operator) else {
            return Ok(());
        };
        let operands = self.stack[first..first + invocation.count].iter();
        let operands: smallvec::SmallVec<[Value; 4]> =
            operands.map(|&operand| self.heap.unbox(operand)).collect();
        self.stack[first] = self.language().chain(self, operator, &operands)?;
        Ok(())
    }
}
