//! The reference interpreter: what a program in the core IR means.
//!
//! It walks the tree, keeps variables in environments, and makes each copy at once. It is written
//! to be read rather than to be fast, and the VM is tested against it. Wherever dialects differ it
//! calls a strategy's behaviour, so a new choice needs no change here.
//!
//! Read [`statement`] and [`expression`] first, then [`variables`] and [`calls`]. The values and
//! the operations on them are the runtime's, and are the same for both engines.
//! This crate is internal to quintet and has no stable API.

mod assignment;
mod calls;
mod engine;
mod expression;
mod functions;
mod loops;
mod objects;
mod observe;
mod operands;
mod statement;
mod variables;

use std::rc::Rc;

use functions::Definition;
pub use observe::{CallView, Observer, VariableView, View};
use quintet_ir::{Expression, Function, Handler, Name, Program, Span, TypeDefinition, with_stack};
use quintet_runtime::heap::{Content, Variable};
use quintet_runtime::objects::DefinitionId;
use quintet_runtime::value::{EnvironmentId, FunctionId};
use quintet_runtime::{
    Global, Machine, Map, Namespace, OrderedMap, OrderedSet, Outcome, Runtime, Value,
};

/// Keeps each program for as long as its functions can be called.
pub type Programs = typed_arena::Arena<Program>;

/// The interpreter recurses on the native stack, which grows as needed. One level of a statement
/// or an expression takes about this much of it, and counts so towards the memory limit.
const BYTES_PER_LEVEL: usize = 512;

/// What lasts from one statement to the next, apart from the heap. `'p` is the programs' lifetime.
pub struct Reference<'p> {
    programs: &'p Programs,
    /// The library's names. It is the outermost environment.
    library: EnvironmentId,
    /// The variables of the top level.
    globals: EnvironmentId,
    /// The active calls, innermost last.
    frames: Vec<Frame>,
    /// The handlers of each `try` whose body is running.
    handlers: Vec<&'p [Handler]>,
    /// How many statements and expressions are being evaluated, one inside another.
    nesting: usize,
    functions: Map<FunctionId, Rc<Definition<'p>>>,
    // These tables give one number to one node of the IR, however often it is evaluated.
    function_ids: Map<*const Function, FunctionId>,
    type_ids: Map<(*const TypeDefinition, Option<EnvironmentId>), DefinitionId>,
    delayed: OrderedMap<*const Expression, &'p Expression>,
    hoisted: OrderedSet<*const Function>,
    /// For hints: the names of the functions that are not hoisted, and of blocks' variables.
    unhoisted: OrderedSet<Name>,
    block_names: OrderedSet<Name>,
    observer: Option<&'p mut dyn Observer>,
}

/// An active call, or the top level of a file.
#[derive(Clone, Copy)]
struct Frame {
    function: Option<FunctionId>,
    /// Its outermost environment, which holds the parameters.
    call: EnvironmentId,
    /// Where the search for a name starts.
    environment: EnvironmentId,
    /// What is being evaluated, and so where an error is reported.
    span: Span,
    /// How many loops are around the running statement.
    loops: usize,
    /// The type whose attribute defaults are being evaluated.
    prototype: Option<Value>,
}

impl Frame {
    fn new(function: Option<FunctionId>, call: EnvironmentId, span: Span) -> Self {
        Frame {
            function,
            call,
            environment: call,
            span,
            loops: 0,
            prototype: None,
        }
    }
}

impl<'p> Reference<'p> {
    pub fn new(runtime: &mut Runtime, programs: &'p Programs) -> Self {
        let library = runtime.heap.new_call_environment(None);
        let reference = Reference {
            programs,
            library,
            globals: runtime.heap.new_call_environment(Some(library)),
            frames: Vec::new(),
            handlers: Vec::new(),
            nesting: 0,
            functions: Map::default(),
            function_ids: Map::default(),
            type_ids: Map::default(),
            delayed: OrderedMap::default(),
            hoisted: OrderedSet::default(),
            unhoisted: OrderedSet::default(),
            block_names: OrderedSet::default(),
            observer: None,
        };
        for (namespace, name, value) in runtime.library_globals() {
            let content = Content::Value(value);
            let variable = Variable::new(content, None);
            runtime.heap.define(library, (namespace, name), variable);
        }
        reference
    }

    /// Runs a program. After an error the globals remain, and another can run.
    pub fn run(&mut self, runtime: &mut Runtime, program: Program) -> Outcome<Value> {
        self.interpreter(runtime).run_file(program)
    }

    pub fn set_observer(&mut self, observer: &'p mut dyn Observer) {
        self.observer = Some(observer);
    }

    /// Takes over a global from the engine that ran the earlier entries of a prompt.
    pub fn adopt(
        &mut self,
        runtime: &mut Runtime,
        Global {
            namespace,
            name,
            value,
            declared,
        }: Global,
    ) {
        let home = match namespace {
            Namespace::Function => self.visible_globals(runtime),
            Namespace::Variable | Namespace::File => self.globals,
        };
        let content = Content::Value(value);
        (runtime.heap).define(home, (namespace, name), Variable::new(content, declared));
    }

    pub fn global(&self, runtime: &Runtime, namespace: Namespace, name: &Name) -> Option<Value> {
        let (key, mut chain) = ((namespace, name.clone()), runtime.heap.chain(self.globals));
        let variable = chain.find_map(|(_, environment)| environment.variables.get(&key))?;
        observe::peek(runtime, &variable.content)
    }

    /// The environment that functions see as global.
    fn visible_globals(&self, runtime: &Runtime) -> EnvironmentId {
        if runtime.rules().has_globals {
            self.globals
        } else {
            self.library
        }
    }

    fn interpreter<'i, 'h>(&'i mut self, runtime: &'i mut Runtime<'h>) -> Interpreter<'i, 'p, 'h> {
        Interpreter {
            state: self,
            runtime,
        }
    }
}

/// The interpreter at work. The other modules are its methods.
struct Interpreter<'i, 'p, 'h> {
    state: &'i mut Reference<'p>,
    runtime: &'i mut Runtime<'h>,
}

impl<'h> Interpreter<'_, '_, 'h> {
    /// For an operation that may call the program back, as an overloaded operator does.
    fn machine(&mut self) -> Machine<'_, 'h> {
        self.runtime.with(self.state)
    }

    fn frame(&self) -> &Frame {
        self.state.frames.last().expect("code runs in a frame")
    }

    fn frame_mut(&mut self) -> &mut Frame {
        self.state.frames.last_mut().expect("code runs in a frame")
    }

    /// Does `work`, and reports at `span` any error that has no place yet.
    fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let outer = std::mem::replace(&mut self.frame_mut().span, span);
        let outcome = work(self).map_err(|stop| self.machine().diagnose(stop));
        self.frame_mut().span = outer;
        outcome
    }

    /// Does `work` one level further down the tree. Every value that the interpreter has in hand
    /// is a temporary GC root, and those that `work` adds are dropped when it ends.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<T> {
        let roots = self.runtime.temporary_roots.len();
        self.state.nesting += 1;
        let outcome = with_stack(|| {
            self.at(span, |this| {
                (this.runtime).check_stack(this.state.nesting * BYTES_PER_LEVEL)?;
                work(this)
            })
        });
        self.state.nesting -= 1;
        self.runtime.temporary_roots.truncate(roots);
        outcome
    }

    /// Does `work` with another environment as the innermost.
    fn within<T>(&mut self, environment: EnvironmentId, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame_mut().environment, environment);
        let result = work(self);
        self.frame_mut().environment = outer;
        result
    }

    fn collect_if_due(&mut self) -> Outcome<()> {
        if !self.runtime.heap.wants_collection() {
            return Ok(());
        }
        let state = &*self.state;
        let environments = (state.frames.iter().map(|frame| frame.environment))
            .chain(state.type_ids.keys().filter_map(|&(_, captured)| captured))
            .chain([state.globals]);
        let observed = state.observer.iter().flat_map(|observer| observer.held());
        let roots = environments.map(Value::Environment).chain(observed);
        self.runtime.collect(roots, state.nesting * BYTES_PER_LEVEL)
    }
}
