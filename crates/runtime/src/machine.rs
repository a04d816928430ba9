//! The way from built-in code back into the running program.

use std::borrow::{Borrow, BorrowMut};
use std::ops::{Deref, DerefMut};

use quintet_ir::{Name, Program, Span, with_stack};
use smallvec::SmallVec;

use crate::value::{FunctionId, Value};
use crate::{Fault, Namespace, Outcome, Runtime};

/// Built-in code that calls the program back waits on the native stack. That grows as needed,
/// but by kilobytes a level.
const MOST_REENTRIES: usize = 12_000;

/// What runs programs: the reference interpreter or the VM.
pub trait Engine {
    /// Runs a function value to its end.
    fn call(&mut self, runtime: &mut Runtime, callee: Value, arguments: &[Value])
    -> Outcome<Value>;

    /// Runs a method of `instance` to its end.
    fn call_method(
        &mut self,
        runtime: &mut Runtime,
        instance: Value,
        method: FunctionId,
        arguments: &[Value],
    ) -> Outcome<Value>;

    /// The active calls, innermost first and ending with the top level.
    fn activations(&self) -> Box<dyn Iterator<Item = Activation> + '_>;

    /// Whether an active `try` would catch an error of this kind.
    fn catches(&self, kind: &str) -> bool;

    /// The names that could be read here: innermost scope first, and the oldest of each first.
    fn names_in_scope(&self, runtime: &Runtime, namespace: Namespace) -> Vec<Name>;

    /// Whether this name is known to be a variable of some block, or a function that is defined
    /// only when its statement is reached. It explains why the name is unknown here.
    fn has_local(&self, runtime: &Runtime, namespace: Namespace, name: &Name) -> bool;

    /// Whether a name has a value of its own in one of [`Engine::activations`], counted from 0.
    fn call_binds(&self, _: &Runtime, _call: usize, _: Namespace, _: &Name) -> bool {
        false
    }
}

/// An active call.
#[derive(Clone, Copy)]
pub struct Activation {
    /// `None` for the top level of a file.
    pub function: Option<FunctionId>,
    /// What it is running.
    pub span: Span,
}

/// A runtime, with the engine to call when an operation needs the program's own code.
///
/// Garbage may be collected during such a call. A native's operands and each call's result are
/// safe until the native returns. Any other handle that it holds needs [`Runtime::root`].
pub struct Machine<'m, 'h> {
    runtime: &'m mut Runtime<'h>,
    pub(crate) engine: &'m mut dyn Engine,
}

impl<'h> Runtime<'h> {
    #[inline]
    pub fn with<'m>(&'m mut self, engine: &'m mut dyn Engine) -> Machine<'m, 'h> {
        Machine {
            runtime: self,
            engine,
        }
    }
}

impl<'h> Deref for Machine<'_, 'h> {
    type Target = Runtime<'h>;

    #[inline]
    fn deref(&self) -> &Runtime<'h> {
        self.runtime
    }
}

impl<'h> DerefMut for Machine<'_, 'h> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Runtime<'h> {
        self.runtime
    }
}

impl<'h> Borrow<Runtime<'h>> for Machine<'_, 'h> {
    fn borrow(&self) -> &Runtime<'h> {
        self.runtime
    }
}

impl<'h> BorrowMut<Runtime<'h>> for Machine<'_, 'h> {
    fn borrow_mut(&mut self) -> &mut Runtime<'h> {
        self.runtime
    }
}

impl Machine<'_, '_> {
    /// Calls a function value, passing the arguments as the strategy says.
    pub fn call(&mut self, callee: Value, arguments: &[Value]) -> Outcome<Value> {
        self.reenter(arguments, |engine, runtime, passed| {
            engine.call(runtime, callee, passed)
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
        self.reenter(arguments, |engine, runtime, passed| {
            engine.call_method(runtime, object, method, passed)
        })
        .map(Some)
    }

    fn reenter(
        &mut self,
        arguments: &[Value],
        call: impl FnOnce(&mut dyn Engine, &mut Runtime, &[Value]) -> Outcome<Value>,
    ) -> Outcome<Value> {
        if self.meter.reentries >= MOST_REENTRIES {
            let (name, limit) = ("".into(), MOST_REENTRIES);
            return Fault::RecursionLimit { name, limit }.raise();
        }
        let mut passed = SmallVec::<[Value; 2]>::from_slice(arguments);
        for argument in &mut passed {
            *argument = self.pass(*argument)?;
        }
        self.meter.reentries += 1;
        let result = with_stack(|| call(self.engine, self.runtime, &passed));
        self.meter.reentries -= 1;
        Ok(self.root(result?))
    }

    /// Reads and lowers the file that a `Load` statement asks for.
    pub fn load(&mut self, path: Value) -> Outcome<Program> {
        let converted = self
            .language()
            .convert_to_text(self, self.heap.unbox(path))?;
        let (at, runtime) = (self.span(), &mut *self.runtime);
        let Some(path) = runtime.heap.as_text(converted) else {
            return Fault::other("FileError", "no file can be loaded here").raise();
        };
        (runtime.loader).load(&mut runtime.sources, runtime.host, path, at)
    }

    /// The part of the program that is running.
    pub fn span(&self) -> Span {
        let innermost = self.engine.activations().next();
        innermost.map(|call| call.span).unwrap_or_default()
    }

    pub fn names_in_scope(&self, namespace: Namespace) -> Vec<Name> {
        self.engine.names_in_scope(self, namespace)
    }
}
