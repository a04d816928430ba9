//! What the runtime may ask of the interpreter: to call the program back, and to explain an error.

use quintet_ir::{Name, Span};
use quintet_runtime::heap::Content;
use quintet_runtime::value::FunctionId;
use quintet_runtime::{Activation, Engine, Namespace, Outcome, Runtime, Value};

use crate::{Frame, Interpreter, Reference};

/// Under dynamic scope, environments further out than this are not worth a hint.
const NEAREST_ENVIRONMENTS: usize = 64;

impl Engine for Reference<'_> {
    fn call(
        &mut self,
        runtime: &mut Runtime,
        callee: Value,
        arguments: &[Value],
    ) -> Outcome<Value> {
        self.reenter(runtime, callee, arguments, |this, passed| {
            this.call_value(callee, None, passed)
        })
    }

    fn call_method(
        &mut self,
        runtime: &mut Runtime,
        instance: Value,
        method: FunctionId,
        arguments: &[Value],
    ) -> Outcome<Value> {
        self.reenter(runtime, instance, arguments, |this, passed| {
            this.invoke_method(instance, method, passed)
        })
    }

    fn activations(&self) -> Box<dyn Iterator<Item = Activation> + '_> {
        let frames = self.frames.iter().rev();
        Box::new(frames.map(|&Frame { function, span, .. }| Activation { function, span }))
    }

    fn catches(&self, kind: &str) -> bool {
        let mut handlers = self.handlers.iter().rev().copied().flatten();
        handlers.any(|handler| handler.catches(kind))
    }

    fn names_in_scope(&self, runtime: &Runtime, namespace: Namespace) -> Vec<Name> {
        let here = self
            .frames
            .last()
            .map_or(self.globals, |frame| frame.environment);
        let method = runtime
            .heap
            .environment(here)
            .method
            .filter(|_| namespace == Namespace::Variable);
        let near = runtime.heap.chain(here).take(NEAREST_ENVIRONMENTS);
        let mut names = Vec::new();
        for (_, environment) in near.chain(runtime.heap.chain(self.visible_globals(runtime))) {
            let keys = environment
                .variables
                .keys()
                .filter(|(own, _)| *own == namespace);
            names.extend(keys.map(|(_, name)| name.clone()));
            if let Some(method) = method.filter(|method| method.depth == environment.depth) {
                names.extend(runtime.member_names(method.instance));
            }
        }
        names
    }

    fn has_local(&self, _runtime: &Runtime, namespace: Namespace, name: &Name) -> bool {
        match namespace {
            Namespace::Function => self.unhoisted.contains(name),
            Namespace::Variable | Namespace::File => self.block_names.contains(name),
        }
    }

    fn call_binds(
        &self,
        runtime: &Runtime,
        call: usize,
        namespace: Namespace,
        name: &Name,
    ) -> bool {
        self.frames.iter().rev().nth(call).is_some_and(|frame| {
            let chain = runtime.heap.chain(frame.environment);
            let mut own = chain.take_while(|(_, environment)| environment.call == frame.call);
            own.any(|(_, own)| own.variables.contains_key(&(namespace, name.clone())))
        })
    }
}

impl<'p> Reference<'p> {
    fn reenter(
        &mut self,
        runtime: &mut Runtime,
        callee: Value,
        arguments: &[Value],
        call: impl FnOnce(&mut Interpreter<'_, 'p, '_>, Vec<Content>) -> Outcome<Value>,
    ) -> Outcome<Value> {
        let (depth, roots) = (self.frames.len(), runtime.temporary_roots.len());
        // A prompt's echo may call a method when no program is running.
        let top_level = Frame::new(None, self.globals, Span::default());
        self.frames.extend((depth == 0).then_some(top_level));
        runtime
            .temporary_roots
            .extend(arguments.iter().chain([&callee]));
        let passed = arguments.iter().copied().map(Content::Value).collect();
        let outcome = call(&mut self.interpreter(runtime), passed);
        runtime.temporary_roots.truncate(roots);
        self.frames.truncate(depth);
        outcome
    }
}
