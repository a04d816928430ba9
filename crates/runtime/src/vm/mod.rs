//! The register machine.
//!
//! [`fast`] runs instructions for as long as each meets its common case. When one does not,
//! [`slow`] does that one in full, asking the strategies, and the fast loop resumes.
//! Frames are on the heap, so a program's recursion never uses the native stack.

mod calls;
mod errors;
mod fast;
mod io;
mod limits;
mod loops;
mod objects;
mod observe;
mod operands;
pub(crate) mod outlined;
mod slow;
mod wording;

use std::rc::Rc;

pub use limits::Limits;
pub use observe::{CallView, Observer, VariableView};
use quintet_ir::{Diagnostic, Name, Program, Sources, Span};

use crate::analysis::{Map, Modes};
use crate::bytecode::{
    HandlersId, Image, Instruction, InstructionInfo, Namespace, Slot, Symbol, WINDOW,
};
use crate::heap::Heap;
use crate::host::Host;
use crate::language::{Language, Native};
use crate::semantics::{Semantics, Strategy};
use crate::value::{Boxing, FunctionId, NativeId, Value};
use crate::{Outcome, Stop};

#[derive(Clone, Default)]
pub struct Options {
    pub limits: Limits,
    /// Switches every optimising analysis off. Results must not change.
    pub unoptimised: bool,
    /// More programs will run in the same global scope, as at a prompt.
    pub open_world: bool,
    /// Collects garbage at every chance, to flush out a missing root.
    pub stress_collector: bool,
    /// The program's path as it was typed, if it is a file.
    pub program_path: Option<String>,
    pub arguments: Vec<String>,
}

/// Finds and lowers a file that a running program asks for.
pub trait Loader {
    /// `at` is the statement that asks.
    fn load(
        &self,
        sources: &mut Sources,
        host: &mut dyn Host,
        path: &str,
        at: Span,
    ) -> Outcome<Program>;
}

/// How a run ended without an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// It reached its end, or a top-level `Return` of this value.
    Finished(Value),
    /// It asked to stop, or its output was closed.
    Exited,
}

pub struct Machine<'h> {
    pub heap: Heap,
    pub host: &'h mut dyn Host,
    pub sources: Sources,
    pub(crate) modes: Modes,
    pub(crate) image: Image,
    /// The scalar elements whose identity can show, for built-in code that hands them on.
    pub(crate) element_boxing: Boxing,
    options: Options,
    loader: Option<Rc<dyn Loader + 'h>>,
    observer: Option<&'h mut dyn Observer>,

    stack: Vec<Value>,
    frames: Vec<Frame>,
    /// Where the running frame starts on the stack.
    base: usize,
    /// The address of the next instruction.
    next: usize,
    /// The recursion limit.
    most_calls: usize,
    globals: Vec<Value>,
    saved_bindings: Vec<SavedBinding>,
    handlers: Vec<Handler>,
    /// For each run that built-in code has started, the address that it interrupted.
    reentries: Vec<usize>,
    /// Values that built-in code holds while the program's code runs.
    temporary_roots: Vec<Value>,
    layouts: Vec<objects::Layout>,
    layout_numbers: Map<objects::Lineage, u32>,
    /// The prototype of each type.
    types: Map<Name, Value>,
    meter: limits::Meter,
    exit: fast::ExitReason,
}

/// What a `Return` goes back to.
#[derive(Clone, Copy)]
struct Frame {
    next: u32,
    base: u32,
}

/// What a global cell held before a dynamic binding, and whose scope made that binding.
#[derive(Clone, Copy)]
struct SavedBinding {
    global: Symbol,
    value: Value,
    /// The number of frames, then the level of the scope.
    owner: (u32, u16),
}

#[derive(Clone, Copy)]
struct Handler {
    handlers: HandlersId,
    frames: usize,
    base: usize,
}

impl<'h> Machine<'h> {
    pub fn new(
        semantics: Semantics,
        options: Options,
        sources: Sources,
        host: &'h mut dyn Host,
    ) -> Self {
        let mut machine = Machine {
            heap: Heap::default(),
            host,
            sources,
            modes: Modes::new(semantics, !options.unoptimised),
            most_calls: (options.limits.recursion)
                .unwrap_or(semantics.language.rules().recursion_limit),
            image: Image::default(),
            element_boxing: Boxing::NONE,
            options,
            loader: None,
            observer: None,
            stack: vec![Value::Unset; 2 * WINDOW],
            frames: Vec::new(),
            base: 0,
            next: 0,
            globals: Vec::new(),
            saved_bindings: Vec::new(),
            handlers: Vec::new(),
            reentries: Vec::new(),
            temporary_roots: Vec::new(),
            layouts: Vec::new(),
            layout_numbers: Map::default(),
            types: Map::default(),
            meter: limits::Meter::default(),
            exit: fast::ExitReason::default(),
        };
        machine.image.code.push(Instruction::Halt {});
        machine.image.sites.push(InstructionInfo::default());
        machine.plan_collection(0);
        machine.install_library();
        machine
    }

    fn install_library(&mut self) {
        let (language, separate) = (self.language(), self.modes.rules.separate_functions);
        let library = language.library();
        for (position, native) in library.functions.iter().enumerate() {
            let namespace = if separate {
                Namespace::Function
            } else {
                Namespace::Variable
            };
            self.define(namespace, native.name, Value::Native(NativeId(position)));
        }
        for (name, value) in library.globals.iter().zip(language.globals(self)) {
            self.define(Namespace::Variable, name, value);
        }
    }

    fn define(&mut self, namespace: Namespace, name: &str, value: Value) {
        let symbol = self.image.symbols.intern(namespace, &name.into());
        self.globals
            .resize(self.image.symbols.count(), Value::Unset);
        self.globals[symbol.0 as usize] = value;
    }

    pub fn set_loader(&mut self, loader: Rc<dyn Loader + 'h>) {
        self.loader = Some(loader);
    }

    /// Applies to what is compiled from now on.
    pub fn set_observer(&mut self, observer: &'h mut dyn Observer) {
        self.observer = Some(observer);
    }

    /// Code that is already compiled keeps the choices that the compiler settled.
    pub fn exchange(&mut self, strategy: Strategy) -> Outcome<()> {
        let mut semantics = self.modes.semantics;
        semantics.exchange(strategy);
        let modes = Modes::new(semantics, self.modes.optimise);
        if self.modes.copy_on_write && !modes.copy_on_write {
            // The copies that were put off must be made while it is still known that they are owed.
            self.meter = limits::Meter::default();
            for position in 0..self.globals.len() {
                self.globals[position] = self.copy_graph(self.globals[position])?;
            }
        }
        self.modes = modes;
        Ok(())
    }

    pub fn semantics(&self) -> &Semantics {
        &self.modes.semantics
    }

    pub fn language(&self) -> &'static dyn Language {
        self.modes.semantics.language
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// What a call of this name would reach from the global scope.
    pub fn global_function(&self, name: &Name) -> Option<Value> {
        let namespace = match self.modes.rules.separate_functions {
            true => Namespace::Function,
            false => Namespace::Variable,
        };
        let symbol = self.image.symbols.intern(namespace, name);
        let value = self.globals.get(symbol.0 as usize).copied();
        value.filter(|value| matches!(value, Value::Function(_)))
    }

    pub fn listing(&self) -> String {
        self.image.listing(&self.sources)
    }

    pub fn compile(&mut self, program: &Program) -> FunctionId {
        // A program that arrives while another runs is a loaded file.
        let open_world = self.options.open_world || !self.frames.is_empty();
        let observed = self.observer.is_some();
        let (top_level, elements) = crate::compiler::compile(
            program,
            self.modes,
            open_world,
            observed,
            &mut self.image,
            &mut self.heap,
        );
        self.globals
            .resize(self.image.symbols.count(), Value::Unset);
        self.element_boxing = self.element_boxing.or(elements);
        top_level
    }

    /// Runs a compiled program. After an error the globals remain, and another can run.
    pub fn run(&mut self, program: FunctionId) -> Result<Ending, Diagnostic> {
        self.meter = limits::Meter::default();
        self.temporary_roots.clear();
        let outcome = self.call(Value::Function(program), &[]);
        self.unwind((0, 0));
        self.conclude(outcome)
    }

    /// Gives words to the failure of something that was done outside a run, such as an echo.
    pub fn conclude(&mut self, outcome: Outcome<Value>) -> Result<Ending, Diagnostic> {
        match outcome.map_err(|stop| *stop) {
            Ok(value) => Ok(Ending::Finished(self.heap.unbox(value))),
            Err(Stop::Exit) => Ok(Ending::Exited),
            Err(Stop::Error(diagnostic) | Stop::Fatal(diagnostic)) => Err(diagnostic),
            Err(Stop::Fault(fault)) => Err(self.word(&fault)),
        }
    }

    /// Runs from `self.next` until the frame on top returns.
    fn execute(&mut self) -> Outcome<()> {
        let (floor, temporary_roots) = (self.frames.len(), self.temporary_roots.len());
        loop {
            let outcome = match self.run_fast() {
                fast::ExitReason::Halted => return Ok(()),
                fast::ExitReason::Instruction => self.run_slowly(),
                fast::ExitReason::Jumped { from } => self.checkpoint_after_jump(from),
            };
            self.temporary_roots.truncate(temporary_roots);
            if let Err(stop) = outcome.and_then(|()| self.collect_if_due()) {
                self.recover(*stop, floor)?;
            }
        }
    }

    /// Where the running instruction came from, for built-in code that needs a place.
    pub fn span(&self) -> Span {
        self.image.sites[self.address()].span
    }

    fn address(&self) -> usize {
        self.next.saturating_sub(1)
    }

    fn slot(&self, slot: Slot) -> usize {
        self.base + slot.0 as usize
    }

    /// Where the running frame ends.
    fn top(&self) -> usize {
        let size = |site: &InstructionInfo| self.image.functions[site.function.0].size;
        // Just after a call, `next` is the first instruction of the callee.
        let sites = self.image.sites.iter().skip(self.address()).take(2);
        if self.frames.is_empty() {
            0
        } else {
            self.base + sites.map(size).max().unwrap_or(0)
        }
    }

    fn native(&self, id: NativeId) -> &'static Native {
        &self.language().library().functions[id.0]
    }

    /// Ends the dynamic bindings made by `owner` and all inside it.
    fn unwind(&mut self, owner: (u32, u16)) {
        while let Some(saved) = self.saved_bindings.pop_if(|saved| saved.owner >= owner) {
            self.globals[saved.global.0 as usize] = saved.value;
        }
    }
}
