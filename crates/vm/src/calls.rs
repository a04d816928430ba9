//! Starting calls, from instructions and from built-in code.
//!
//! The caller lays the receiver and the arguments out as the start of the callee's frame. `frame`
//! here is the place on the stack where that starts, and where the result is left.

use quintet_compiler::bytecode::{
    FIRST_PARAMETER, Invocation, InvocationId, SlowPathOperand, THIS, Target, WINDOW,
};
use quintet_ir::Name;
use quintet_runtime::language::Native;
use quintet_runtime::types::TypeId;
use quintet_runtime::value::FunctionId;
use quintet_runtime::{Fault, Outcome, Runtime, Value};

use crate::{Frame, Vm};

const RECEIVER: usize = THIS.0 as usize;
const ARGUMENTS: usize = FIRST_PARAMETER as usize;

impl Vm {
    /// Runs a whole call above the running frame: of `method` on `this`, or else of `this` itself.
    pub(crate) fn reenter(
        &mut self,
        runtime: &mut Runtime,
        this: Value,
        method: Option<FunctionId>,
        arguments: &[Value],
    ) -> Outcome<Value> {
        let (frame, base, next, depth) = (self.top(), self.base, self.next, self.frames.len());
        self.grow_stack(runtime, frame + ARGUMENTS + arguments.len())?;
        self.stack[frame + RECEIVER] = this;
        self.stack[frame + ARGUMENTS..][..arguments.len()].copy_from_slice(arguments);
        match method {
            Some(method) => self.enter(runtime, method, frame, arguments.len())?,
            None => self.call_at(runtime, frame, arguments.len())?,
        }
        if let Some(pushed) = self.frames.get_mut(depth) {
            // Address 0 halts the inner run.
            pushed.next = 0;
            self.reentries.push(next);
            let outcome = self.execute(runtime);
            self.reentries.pop();
            self.frames.truncate(depth);
            let outer = self
                .handlers
                .partition_point(|handler| handler.frames <= depth);
            self.handlers.truncate(outer);
            (self.base, self.next) = (base, next);
            outcome?;
        }
        Ok(self.stack[frame])
    }

    pub(crate) fn callee_name(&self) -> Option<Name> {
        match self.image.slow_path_operand(self.address()) {
            Some(SlowPathOperand::Callee(name)) if !name.is_empty() => Some(name.clone()),
            _ => None,
        }
    }

    /// An invocation, with the start of its frame and the number of its arguments.
    pub(crate) fn invocation(&self, id: InvocationId) -> (&Invocation, usize, usize) {
        let invocation = &self.image.invocations[id.0 as usize];
        (invocation, self.slot(invocation.frame), invocation.count)
    }

    /// Calls the value that stands as the frame's callee.
    pub(crate) fn call_at(
        &mut self,
        runtime: &mut Runtime,
        frame: usize,
        count: usize,
    ) -> Outcome<()> {
        let function = match self.stack[frame + RECEIVER] {
            Value::Function(function) => function,
            Value::Closure(closure) => runtime.heap.closure(closure).function,
            Value::Method(closure) => {
                self.stack[frame + RECEIVER] = runtime.heap.closure(closure).values[0];
                runtime.heap.closure(closure).function
            }
            Value::Native(native) => {
                return self.run_native(runtime, runtime.native(native), frame, count, false, None);
            }
            value => {
                let name = self.callee_name();
                return Fault::NotCallable { value, name }.raise();
            }
        };
        self.enter(runtime, function, frame, count)
    }

    fn enter(
        &mut self,
        runtime: &mut Runtime,
        function: FunctionId,
        frame: usize,
        given: usize,
    ) -> Outcome<()> {
        let info = &self.image.functions[function.0];
        let (least, most, entry) = (info.least_arguments, info.parameters, info.entry);
        if !(least..=most).contains(&given) {
            let name = self.callee_name().unwrap_or_else(|| info.name.clone());
            return Fault::Arity {
                name,
                receiver: None,
                least,
                most,
                given,
            }
            .raise();
        }
        self.grow_stack(runtime, frame + ARGUMENTS + most)?;
        self.stack[frame + ARGUMENTS..][given..most].fill(Value::Unset);
        self.push_frame(runtime, frame, entry)
    }

    pub(crate) fn push_frame(
        &mut self,
        runtime: &mut Runtime,
        frame: usize,
        entry: Target,
    ) -> Outcome<()> {
        let limit = self.recursion_limit;
        if self.frames.len() > limit {
            let name = runtime
                .name_of(self.image.infos[entry.0 as usize].function)
                .clone();
            return Fault::RecursionLimit { name, limit }.raise();
        }
        runtime.charge_step()?;
        self.grow_stack(runtime, frame + WINDOW)?;
        self.frames.push(Frame {
            next: self.next as u32,
            base: self.base as u32,
        });
        (self.base, self.next) = (frame, entry.0 as usize);
        Ok(())
    }

    /// Leaves the running call before it has bound anything, so that an error is the call's.
    pub(crate) fn blame_caller(&mut self) {
        if let Some(caller) = self.frames.pop_if(|caller| caller.next != 0) {
            (self.base, self.next) = (caller.base as usize, caller.next as usize);
        }
    }

    pub(crate) fn writes_back(&self, runtime: &Runtime, callee: Value) -> bool {
        match callee {
            Value::Function(function) => self.image.functions[function.0].writes_back,
            Value::Native(native) => runtime.native(native).writes_back.is_some(),
            _ => false,
        }
    }

    fn run_native(
        &mut self,
        runtime: &mut Runtime,
        native: &Native,
        frame: usize,
        count: usize,
        is_method: bool,
        declared: Option<TypeId>,
    ) -> Outcome<()> {
        let start = frame + if is_method { RECEIVER } else { ARGUMENTS };
        let operands = &self.stack[start..frame + ARGUMENTS + count];
        let mut arguments = runtime.arguments_for(native, operands, is_method)?;
        arguments.declared = declared;
        self.stack[frame] = (native.code)(&mut runtime.with(self), &arguments)?;
        if let Some((position, value)) = native.writes_back.zip(arguments.written_back()) {
            self.stack[start..frame + ARGUMENTS + count].fill(Value::Unset);
            self.stack[start + position] = value;
        }
        Ok(())
    }

    pub(crate) fn call_library(&mut self, runtime: &mut Runtime, id: InvocationId) -> Outcome<()> {
        let (invocation, frame, count) = self.invocation(id);
        self.run_native(runtime, invocation.natives[0].1, frame, count, false, None)
    }

    pub(crate) fn call_member(&mut self, runtime: &mut Runtime, id: InvocationId) -> Outcome<()> {
        let (invocation, frame, count) = self.invocation(id);
        let receiver = self.stack[frame + RECEIVER];
        if let Value::Instance(instance) = receiver {
            let layout = runtime.layout(instance);
            if let Some(method) = layout.method(invocation.member) {
                return self.enter(runtime, method, frame, count);
            }
            if let Some(attribute) = layout.attribute(invocation.member) {
                self.stack[frame + RECEIVER] =
                    runtime.heap.instance(instance).attributes[attribute];
                return self.call_at(runtime, frame, count);
            }
        }
        let mut natives = invocation.natives.iter();
        let Some(&(_, native)) =
            natives.find(|(receivers, _)| runtime.receives(*receivers, receiver))
        else {
            let name = invocation.name.clone();
            return Fault::UnknownMethod { receiver, name }.raise();
        };
        self.run_native(
            runtime,
            native,
            frame,
            count,
            true,
            self.declared_type(invocation.declared),
        )
    }

    pub(crate) fn call_super(&mut self, runtime: &mut Runtime, id: InvocationId) -> Outcome<()> {
        let (invocation, frame, count) = self.invocation(id);
        let receiver = self.stack[frame + RECEIVER];
        let method = runtime.inherited_method(receiver, invocation.owner, invocation.member)?;
        self.enter(runtime, method, frame, count)
    }

    /// The type stands just below the frame, and the new instance takes its place.
    pub(crate) fn construct(&mut self, runtime: &mut Runtime, id: InvocationId) -> Outcome<()> {
        let (invocation, frame, count) = self.invocation(id);
        let (found, constructor) = (self.stack[frame - 1], invocation.member);
        if let Some(native) = runtime.native_constructor(found) {
            self.run_native(runtime, native, frame, count, false, None)?;
            self.stack[frame - 1] = self.stack[frame];
            return Ok(());
        }
        let (instance, function) = runtime.with(self).instantiate(found, constructor)?;
        (self.stack[frame - 1], self.stack[frame + RECEIVER]) = (instance, instance);
        self.enter(runtime, function, frame, count)
    }
}
