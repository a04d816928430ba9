//! From IR to bytecode, in one pass over each function.
//!
//! Names are resolved and the analyses have run by now. This pass gives each variable a register
//! or a global slot, and picks the opcodes that the plans allow.

mod arguments;
mod assignment;
mod call;
mod emit;
mod evaluation_order;
mod expression;
mod function;
mod loops;
mod objects;
mod operation;
mod prologue;
mod scopes;
mod select;
mod statement;
mod transfer;
mod typing;
mod update;
mod variables;

use quintet_ir::{Program, Span};

use crate::ResolvedSemantics;
use crate::analysis::{BoxingAnalysis, CopyElision, EscapeAnalysis};
use crate::bytecode::{Declared, Image, Slot, Target};
use crate::resolve::{BodyId, Names, ProgramIndex, Uses};
use emit::Assembler;
use loops::Loop;
use quintet_runtime::Map;
use quintet_runtime::Runtime;
use quintet_runtime::objects::DefinitionId;
use quintet_runtime::value::FunctionId;
use scopes::Scopes;

/// Adds a program to the image, and returns the function that is its top level.
/// With `open_world`, more programs may follow in the same global scope, as at a prompt.
pub fn compile(
    program: &Program,
    semantics: ResolvedSemantics,
    open_world: bool,
    image: &mut Image,
    runtime: &mut Runtime,
) -> FunctionId {
    let symbols = std::mem::take(&mut image.symbols);
    let program = ProgramIndex::new(program, semantics, &symbols, open_world);
    let (names, bodies) = (Names::resolve(&program), 0..program.bodies.len());
    let escape = EscapeAnalysis::new(&program, &names.uses);
    let boxing = BoxingAnalysis::new(&program, &names.uses, &escape);
    let first = image.functions.len();
    let mut assembler = Assembler::new(image, runtime);
    let entries = bodies.clone().map(|_| assembler.label()).collect();
    let mut compiler = Compiler {
        semantics,
        program: &program,
        names: &names,
        escape: &escape,
        boxing: &boxing,
        assembler,
        first,
        entries,
        capture_types: Map::default(),
        owners: Map::default(),
        body_id: 0,
        position: 0,
        copy_elision: CopyElision::default(),
        scopes: Scopes::default(),
        loops: Vec::new(),
        tries: 0,
        preloaded: Vec::new(),
        prototype: None,
    };
    bodies.for_each(|body_id| compiler.function(body_id));
    compiler.assembler.link(first);
    let elements = &mut runtime.optimisations.element_boxing;
    *elements = Some(elements.unwrap_or_default().or(boxing.of_elements()));
    image.symbols = symbols;
    FunctionId(first)
}

struct Compiler<'c, 'h> {
    semantics: ResolvedSemantics,
    program: &'c ProgramIndex<'c>,
    names: &'c Names,
    escape: &'c EscapeAnalysis,
    boxing: &'c BoxingAnalysis<'c, 'c>,
    assembler: Assembler<'c, 'h>,
    /// The image's number for function body 0.
    first: usize,
    /// Where each function body starts, past the checks of its arguments.
    entries: Vec<Target>,
    /// Left for a lambda by the function that makes it, which is compiled first.
    capture_types: Map<BodyId, Vec<Declared>>,
    /// Left for a method in the same way.
    owners: Map<BodyId, DefinitionId>,

    body_id: BodyId,
    /// The top-level statement that is being compiled.
    position: usize,
    copy_elision: CopyElision,
    scopes: Scopes,
    loops: Vec<Loop>,
    /// How many `try` bodies are open.
    tries: usize,
    /// Literals that the outermost loop has put in registers.
    preloaded: Vec<(quintet_ir::Literal, Slot)>,
    /// The type whose attribute defaults are being evaluated.
    prototype: Option<Slot>,
}

impl<'c> Compiler<'c, '_> {
    fn uses(&self) -> &'c Uses {
        &self.names.uses[self.body_id]
    }

    fn function_id(&self, body_id: BodyId) -> FunctionId {
        FunctionId(self.first + body_id)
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
        let outer = std::mem::replace(&mut self.assembler.info.span, span);
        let result = work(self);
        self.assembler.info.span = outer;
        result
    }
}
