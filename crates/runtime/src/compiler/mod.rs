//! From IR to bytecode, in one pass over each function.
//!
//! This is where the strategies decide what a name refers to and which opcode does a job.
//! Compiling cannot fail: what is wrong with a program is raised when it is reached.

mod arguments;
mod assignment;
mod call;
mod emit;
mod expression;
mod function;
mod loops;
mod objects;
mod operation;
mod scopes;
mod statement;
mod transfer;
mod typing;
mod update;
mod variables;
mod waiting;

use quintet_ir::{Program, Span};

use crate::analysis::{Catalogue, Identity, Lending, Map, Modes, Reach, RoutineId, Uses, survey};
use crate::bytecode::{Declared, DefinitionId, Image, Slot, Target};
use crate::heap::Heap;
use crate::value::{Boxing, FunctionId};
use emit::Assembler;
use loops::Loop;
use scopes::Scopes;

/// Adds a program to the image, and returns the function that is its top level,
/// with the scalar elements whose identity it can observe.
pub(crate) fn compile(
    program: &Program,
    modes: Modes,
    open: bool,
    observed: bool,
    image: &mut Image,
    heap: &mut Heap,
) -> (FunctionId, Boxing) {
    let symbols = std::mem::take(&mut image.symbols);
    let catalogue = Catalogue::new(program, modes, &symbols, open);
    let routines = 0..catalogue.routines.len();
    let uses: Vec<Uses> = routines
        .clone()
        .map(|routine| survey(&catalogue, routine))
        .collect();
    let reach = Reach::new(&catalogue, &uses);
    let identity = Identity::new(&catalogue, &uses, &reach);
    let first = image.functions.len();
    let mut assembler = Assembler::new(image, heap);
    let bodies = routines.clone().map(|_| assembler.label()).collect();
    let mut compiler = Compiler {
        modes,
        observed,
        catalogue: &catalogue,
        uses: &uses,
        reach: &reach,
        identity: &identity,
        assembler,
        first,
        bodies,
        capture_types: Map::default(),
        owners: Map::default(),
        routine: 0,
        position: 0,
        lending: Lending::default(),
        scopes: Scopes::default(),
        loops: Vec::new(),
        tries: 0,
        preloaded: Vec::new(),
        prototype: None,
    };
    routines.for_each(|routine| compiler.routine(routine));
    compiler.assembler.link(first);
    let elements = identity.of_elements();
    image.symbols = symbols;
    (FunctionId(first), elements)
}

struct Compiler<'c> {
    modes: Modes,
    /// An observer will watch each statement and expression.
    observed: bool,
    catalogue: &'c Catalogue<'c>,
    uses: &'c [Uses],
    reach: &'c Reach,
    identity: &'c Identity<'c, 'c>,
    assembler: Assembler<'c>,
    /// The image's number for routine 0.
    first: usize,
    /// Where each routine starts, past the checks of its arguments.
    bodies: Vec<Target>,
    /// Left for a lambda by the function that makes it, which is compiled first.
    capture_types: Map<RoutineId, Vec<Declared>>,
    /// Left for a method in the same way.
    owners: Map<RoutineId, DefinitionId>,

    routine: RoutineId,
    /// The top-level statement that is being compiled.
    position: usize,
    lending: Lending,
    scopes: Scopes,
    loops: Vec<Loop>,
    /// How many `try` bodies are open.
    tries: usize,
    /// Literals that the outermost loop has put in registers.
    preloaded: Vec<(quintet_ir::Literal, Slot)>,
    /// The type whose attribute defaults are being evaluated.
    prototype: Option<Slot>,
}

impl Compiler<'_> {
    fn function_id(&self, routine: RoutineId) -> FunctionId {
        FunctionId(self.first + routine)
    }

    /// Compiles with temporaries that are free again afterwards.
    fn with_temporaries<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let next = self.assembler.next_register;
        let result = work(self);
        self.assembler.next_register = next;
        result
    }

    /// Compiles with errors located at `span`.
    fn at<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.assembler.site.span, span);
        let result = work(self);
        self.assembler.site.span = outer;
        result
    }
}
