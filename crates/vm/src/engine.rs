//! What the runtime may ask of the VM: to call the program back, and to explain an error.

use std::cmp::Reverse;

use quintet_compiler::bytecode::{LocalDebugInfo, Place, Symbol, THIS, Target};
use quintet_ir::Name;
use quintet_runtime::value::FunctionId;
use quintet_runtime::{Activation, Engine, Namespace, Outcome, Runtime, Value};

use crate::Vm;

/// Under dynamic scope, callers further away than this are not worth a hint.
const NEAREST_CALLS: usize = 32;

impl Engine for Vm {
    fn call(
        &mut self,
        runtime: &mut Runtime,
        callee: Value,
        arguments: &[Value],
    ) -> Outcome<Value> {
        self.reenter(runtime, callee, None, arguments)
    }

    fn call_method(
        &mut self,
        runtime: &mut Runtime,
        instance: Value,
        method: FunctionId,
        arguments: &[Value],
    ) -> Outcome<Value> {
        self.reenter(runtime, instance, Some(method), arguments)
    }

    fn activations(&self) -> Box<dyn Iterator<Item = Activation> + '_> {
        Box::new(self.active_frames().map(|(address, _)| {
            let info = self.image.infos[address];
            let is_call = !self.image.functions[info.function.0].top_level;
            Activation {
                function: is_call.then_some(info.function),
                span: info.span,
            }
        }))
    }

    fn catches(&self, kind: &str) -> bool {
        self.handler_for(kind).is_some()
    }

    fn names_in_scope(&self, runtime: &Runtime, namespace: Namespace) -> Vec<Name> {
        let (symbols, functions) = (&self.image.symbols, &self.image.functions);
        let (mut names, top_level) = (Vec::new(), self.frames.len().saturating_sub(1));
        for (distance, (address, base)) in self.active_frames().enumerate() {
            let sees_all = distance == 0 || (self.semantics.dynamic && distance < NEAREST_CALLS);
            if sees_all || (distance == top_level && self.semantics.rules.has_globals) {
                let mut locals: Vec<_> = (self.image.visible(address))
                    .filter(|local| (sees_all || local.level == 1) && self.is_bound(local, base))
                    .filter(|local| symbols.is_in(namespace, local.symbol))
                    .collect();
                locals.reverse();
                locals.sort_by_key(|local| Reverse(local.level));
                names.extend(locals.iter().map(|local| symbols.name(local.symbol)));
            }
            let in_method = functions[self.image.infos[address].function.0].is_method;
            if distance == 0 && namespace == Namespace::Variable && in_method {
                names.extend(runtime.member_names(self.stack[base + THIS.0 as usize]));
            }
        }
        let globals = (0..).map(Symbol).zip(&self.globals);
        let bound = globals
            .filter(|(symbol, value)| !value.is_unset() && symbols.is_in(namespace, *symbol));
        names.extend(bound.map(|(symbol, _)| symbols.name(symbol)));
        if namespace == Namespace::Function && self.semantics.plan.hoisting.hoists() {
            let hoisted = functions.iter().filter(|function| !function.top_level);
            names.extend(hoisted.map(|function| function.name.clone()));
        }
        names
    }

    fn has_local(&self, _runtime: &Runtime, namespace: Namespace, name: &Name) -> bool {
        if namespace == Namespace::Function {
            let mut functions = self.image.functions.iter();
            return !self.semantics.plan.hoisting.hoists()
                && functions.any(|function| function.name == *name && !function.is_method);
        }
        let symbol = self.image.symbols.intern(namespace, name);
        (self.image.locals.iter()).any(|local| local.symbol == symbol && local.level > 1)
    }

    fn call_binds(&self, _: &Runtime, call: usize, namespace: Namespace, name: &Name) -> bool {
        let symbol = self.image.symbols.intern(namespace, name);
        self.active_frames()
            .nth(call)
            .is_some_and(|(address, base)| {
                let mut locals = self.image.visible(address);
                locals.any(|local| local.symbol == symbol && self.is_bound(local, base))
            })
    }
}

impl Vm {
    /// The innermost `try` that catches this kind of error, and where its handler starts.
    pub(crate) fn handler_for(&self, kind: &str) -> Option<(usize, Target)> {
        self.handlers
            .iter()
            .enumerate()
            .rev()
            .find_map(|(position, handler)| {
                let mut clauses = self.image.handlers[handler.handlers.0 as usize].iter();
                let (_, target) = clauses
                    .find(|(caught, _)| caught.as_deref().is_none_or(|caught| caught == kind))?;
                Some((position, *target))
            })
    }

    /// Each active call as its running instruction and its frame's start, innermost first.
    pub(crate) fn active_frames(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut reentries = self.reentries.iter().rev();
        let callers = self.frames.iter().skip(1).rev().map(move |frame| {
            let next = if frame.next == 0 {
                reentries.next().copied().unwrap_or(0)
            } else {
                frame.next as usize
            };
            (next.saturating_sub(1), frame.base as usize)
        });
        let running = (!self.frames.is_empty()).then(|| (self.address(), self.base));
        running.into_iter().chain(callers)
    }

    fn is_bound(&self, local: &LocalDebugInfo, base: usize) -> bool {
        let value = match local.place {
            Place::Register(slot) => self.stack[base + slot.0 as usize],
            Place::Global => self.globals[local.symbol.0 as usize],
        };
        !value.is_unset()
    }
}
