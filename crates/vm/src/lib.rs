//! The register machine: the fast engine, which must agree with the reference interpreter.
//!
//! [`fast`] runs instructions for as long as each meets its common case. When one does not,
//! [`slow`] finishes that one through the runtime's operations, and the fast loop resumes.
//! An instruction that has no other case, such as `Move`, is in the fast loop alone.
//! Frames are on the heap, so a program's recursion never uses the native stack.
//!
//! This crate knows no dialect. It is internal to quintet and has no stable API.

mod calls;
mod engine;
mod fast;
mod holders;
mod loops;
mod operators;
mod slow;

use quintet_compiler::ResolvedSemantics;
use quintet_compiler::bytecode::{
    HandlersId, Image, Instruction, InstructionInfo, Slot, Symbol, WINDOW,
};
use quintet_ir::{Name, Program};
use quintet_runtime::value::FunctionId;
use quintet_runtime::{Engine, Global, Namespace, Optimisations, Outcome, Runtime, Stop, Value};

pub struct Vm {
    semantics: ResolvedSemantics,
    /// More programs will run in the same global scope, as at a prompt.
    open_world: bool,
    image: Image,
    stack: Vec<Value>,
    frames: Vec<Frame>,
    /// Where the running frame starts on the stack.
    base: usize,
    /// The address of the next instruction.
    next: usize,
    recursion_limit: usize,
    /// One slot for each symbol.
    globals: Vec<Value>,
    saved_bindings: Vec<SavedBinding>,
    handlers: Vec<Handler>,
    /// For each run that built-in code has started, the address that it interrupted.
    reentries: Vec<usize>,
    exit: fast::ExitReason,
}

/// What a `Return` goes back to.
#[derive(Clone, Copy)]
struct Frame {
    next: u32,
    base: u32,
}

/// Dynamic scope is done by *shallow binding*: a name's global slot always holds its newest
/// variable, so reading it takes no search. The value that this hid is saved here, and is
/// restored when the new variable's scope ends.
#[derive(Clone, Copy)]
struct SavedBinding {
    global: Symbol,
    value: Value,
    /// The scope that made the binding: the number of frames, then its level in its function.
    owner: (u32, u16),
}

/// An active `try`, and the frame that it is in.
#[derive(Clone, Copy)]
struct Handler {
    handlers: HandlersId,
    frames: usize,
    base: usize,
}

impl Vm {
    /// `runtime` must not have been used by another engine.
    pub fn new(runtime: &mut Runtime, semantics: ResolvedSemantics, open_world: bool) -> Self {
        let mut vm = Vm {
            semantics,
            open_world,
            image: Image::default(),
            stack: vec![Value::Unset; 2 * WINDOW],
            frames: Vec::new(),
            base: 0,
            next: 0,
            recursion_limit: runtime.recursion_limit(),
            globals: Vec::new(),
            saved_bindings: Vec::new(),
            handlers: Vec::new(),
            reentries: Vec::new(),
            exit: fast::ExitReason::default(),
        };
        vm.image.code.push(Instruction::Halt {});
        vm.image.infos.push(InstructionInfo::default());
        vm.set_optimisations(runtime);
        for (namespace, name, value) in runtime.library_globals() {
            let symbol = vm.image.symbols.intern(namespace, &name);
            vm.globals.resize(vm.image.symbols.count(), Value::Unset);
            vm.globals[symbol.0 as usize] = value;
        }
        vm
    }

    /// Compiles what follows for other choices. Code that is already compiled stays as it is.
    pub fn exchange(&mut self, runtime: &mut Runtime, semantics: ResolvedSemantics) -> Outcome<()> {
        if !semantics.copy_on_write {
            self.make_deferred_copies(runtime)?;
        }
        self.semantics = semantics;
        self.set_optimisations(runtime);
        Ok(())
    }

    /// The global variables with their declared types, for another engine to go on with.
    pub fn hand_over(&mut self, runtime: &mut Runtime) -> Outcome<Vec<Global>> {
        self.make_deferred_copies(runtime)?;
        runtime.optimisations = Optimisations::default();
        let symbols = &self.image.symbols;
        let bound = (0..)
            .map(Symbol)
            .zip(&self.globals)
            .filter(|(_, value)| !value.is_unset());
        let global = |(symbol, &value)| {
            let name = symbols.name(symbol);
            let declared = self.globals.get(symbols.declared_type(&name).0 as usize);
            let declared = declared.filter(|_| symbols.is_in(Namespace::Variable, symbol));
            Some(Global {
                namespace: symbols.namespace(symbol)?,
                name,
                value,
                declared: declared.copied().and_then(slow::as_type),
            })
        };
        Ok(bound.filter_map(global).collect())
    }

    /// Under copy-on-write, variables share containers that they are meant to have copies of.
    fn make_deferred_copies(&mut self, runtime: &mut Runtime) -> Outcome<()> {
        runtime.begin_run();
        for global in self
            .globals
            .iter_mut()
            .filter(|_| self.semantics.copy_on_write)
        {
            *global = runtime.copy_graph(*global)?;
        }
        Ok(())
    }

    fn set_optimisations(&self, runtime: &mut Runtime) {
        runtime.optimisations.copy_on_write = self.semantics.copy_on_write;
        runtime.optimisations.caches_type_checks = self.semantics.optimise;
    }

    pub fn global(&self, namespace: Namespace, name: &Name) -> Option<Value> {
        let symbol = self.image.symbols.intern(namespace, name);
        let value = self.globals.get(symbol.0 as usize).copied();
        value.filter(|value| !value.is_unset())
    }

    pub fn listing(&self, runtime: &Runtime) -> String {
        self.image.listing(runtime)
    }

    pub fn compile(&mut self, runtime: &mut Runtime, program: &Program) -> FunctionId {
        // A program that arrives while another runs is a loaded file.
        let open_world = self.open_world || !self.frames.is_empty();
        let top_level = quintet_compiler::compile(
            program,
            self.semantics,
            open_world,
            &mut self.image,
            runtime,
        );
        self.globals
            .resize(self.image.symbols.count(), Value::Unset);
        top_level
    }

    /// Runs a compiled program. After an error the globals remain, and another can run.
    pub fn run(&mut self, runtime: &mut Runtime, program: FunctionId) -> Outcome<Value> {
        let outcome = self.call(runtime, Value::Function(program), &[]);
        self.unwind((0, 0));
        outcome
    }

    /// Runs from `self.next` until the frame on top returns.
    fn execute(&mut self, runtime: &mut Runtime) -> Outcome<()> {
        let (floor, roots) = (self.frames.len(), runtime.temporary_roots.len());
        loop {
            let outcome = match self.run_fast(runtime) {
                fast::ExitReason::Halted => return Ok(()),
                fast::ExitReason::Instruction => self.run_slowly(runtime),
                fast::ExitReason::Jumped { from } => self.refuel_after_jump(runtime, from),
            };
            runtime.temporary_roots.truncate(roots);
            if let Err(stop) = outcome.and_then(|()| self.collect_if_due(runtime)) {
                let stop = runtime.with(self).diagnose(stop);
                self.recover(stop, floor)?;
            }
        }
    }

    /// The inner loop has jumped already, but an error belongs to the instruction that jumped.
    fn refuel_after_jump(&mut self, runtime: &mut Runtime, from: usize) -> Outcome<()> {
        runtime.refuel().inspect_err(|_| {
            if self.image.infos[from].function != self.image.infos[self.next].function {
                self.blame_caller();
            }
            self.next = from + 1;
        })
    }

    /// Goes on at a handler that belongs to this run, which began with `floor` frames, or fails.
    fn recover(&mut self, stop: Box<Stop>, floor: usize) -> Outcome<()> {
        if let Stop::Error(error) = &*stop
            && let Some((position, target)) = self.handler_for(&error.kind)
            && let handler = self.handlers[position]
            && handler.frames >= floor
        {
            self.handlers.truncate(position);
            self.frames.truncate(handler.frames);
            (self.base, self.next) = (handler.base, target.0 as usize);
            return Ok(());
        }
        Err(stop)
    }

    fn collect_if_due(&self, runtime: &mut Runtime) -> Outcome<()> {
        let saved_bytes = size_of_val(&self.saved_bindings[..]);
        if !runtime.heap.wants_collection() && saved_bytes <= runtime.options().limits.memory {
            return Ok(());
        }
        let stack = &self.stack[..self.top().min(self.stack.len())];
        let roots = (stack
            .iter()
            .chain(&self.globals)
            .chain(&self.image.constants))
        .chain(self.saved_bindings.iter().map(|saved| &saved.value));
        runtime.collect(roots.copied(), saved_bytes + size_of_val(stack))
    }

    fn grow_stack(&mut self, runtime: &Runtime, end: usize) -> Outcome<()> {
        if end + WINDOW > self.stack.len() {
            let length = (end + WINDOW).max(self.stack.len() + self.stack.len() / 2);
            runtime.check_stack(length * size_of::<Value>())?;
            self.stack.resize(length, Value::Unset);
        }
        Ok(())
    }

    fn address(&self) -> usize {
        self.next.saturating_sub(1)
    }

    fn slot(&self, slot: Slot) -> usize {
        self.base + slot.0 as usize
    }

    /// Where the running frame ends.
    fn top(&self) -> usize {
        let size = |info: &InstructionInfo| self.image.functions[info.function.0].size;
        // Just after a call, `next` is the first instruction of the callee.
        let infos = self.image.infos.iter().skip(self.address()).take(2);
        if self.frames.is_empty() {
            0
        } else {
            self.base + infos.map(size).max().unwrap_or(0)
        }
    }

    /// Ends the dynamic bindings made by `owner` and all inside it.
    fn unwind(&mut self, owner: (u32, u16)) {
        while let Some(saved) = self.saved_bindings.pop_if(|saved| saved.owner >= owner) {
            self.globals[saved.global.0 as usize] = saved.value;
        }
    }
}
