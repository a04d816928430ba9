//! Compiled code, and the tables that its instructions refer to.
//!
//! A VM has one [`Image`], which grows with each prompt entry or loaded file.

mod instruction;
mod listing;
mod operand;

pub use instruction::*;
pub use operand::*;

pub use crate::resolve::{Symbol, Symbols};
use quintet_ir::{Comparison, Name, Operator, Span};
use quintet_runtime::Map;
use quintet_runtime::objects::{DefinitionId, MemberId};
use quintet_runtime::types::TypeId;

use quintet_runtime::language::{Native, Receivers};
use quintet_runtime::value::{Boxing, FunctionId, Kind, Value};
use quintet_runtime::{Check, Fault};

#[derive(Default)]
pub struct Image {
    pub code: Vec<Instruction>,
    /// One for each instruction.
    pub infos: Vec<InstructionInfo>,
    pub slow_path_operands: Vec<SlowPathOperand>,
    pub constants: Vec<Value>,
    /// The constants as a listing shows them.
    pub constant_texts: Vec<String>,
    pub functions: Vec<FunctionInfo>,
    pub invocations: Vec<Invocation>,
    /// For each `try`: the kind that each handler catches, and where it starts.
    pub handlers: Vec<Vec<(Option<Name>, Target)>>,
    pub locals: Vec<LocalDebugInfo>,
    pub symbols: Symbols,
}

impl Image {
    pub fn slow_path_operand(&self, address: usize) -> Option<&SlowPathOperand> {
        self.slow_path_operands
            .get(self.infos[address].slow_path_operand? as usize)
    }

    /// The variables in scope at an instruction, the latest first.
    pub fn visible(&self, address: usize) -> impl Iterator<Item = &LocalDebugInfo> {
        let at = |index: Option<u32>| index.map(|index| &self.locals[index as usize]);
        std::iter::successors(
            at(self.infos[address].visible),
            move |seen| at(seen.earlier),
        )
    }
}

/// What only errors, listings and slow paths need to know of an instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct InstructionInfo {
    pub span: Span,
    pub function: FunctionId,
    pub visible: Option<u32>,
    pub slow_path_operand: Option<u32>,
    /// For an operator: how to alias its right operand if the left is a list or an instance.
    pub boxing: Boxing,
}

#[derive(Clone, Debug)]
pub enum SlowPathOperand {
    Variable(Name),
    /// The name that is called, or the type that is asked for.
    Callee(Name),
    /// The test as it was written, and the outcome on which to jump.
    Branch(Comparison, bool),
    Check(Check),
    /// A function checks its own argument, and blames the call.
    ArgumentCheck,
    Declared(Declared),
    Fault(Fault),
    /// Where an update may have read its object. The first that is bound gets a new number if
    /// the object is a constant's.
    Holders(Vec<Holder>),
}

/// A place that can hold the object of an update.
#[derive(Clone, Copy, Debug)]
pub enum Holder {
    Register(Slot),
    Global(Symbol),
    Attribute { object: Slot, member: MemberId },
    Element { container: Slot, index: Slot },
}

/// Where the declared type of a variable is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Declared {
    Unknown,
    Static(TypeId),
    InRegister(Slot),
    InGlobal(Symbol),
}

#[derive(Clone, Debug)]
pub struct FunctionInfo {
    pub name: Name,
    pub span: Span,
    pub entry: Target,
    pub least_arguments: usize,
    pub parameters: usize,
    /// The registers in its frame.
    pub size: usize,
    pub writes_back: bool,
    pub top_level: bool,
    pub is_method: bool,
    pub mirrors: Map<Symbol, Mirror>,
}

/// A call's own version of an outer variable that `+=` may give a new number. Until the call
/// assigns to it, the two are one variable to the program, and so both must get that number.
#[derive(Clone, Copy, Debug)]
pub struct Mirror {
    pub place: Place,
    /// This register is set on entry, and cleared by an assignment.
    pub is_unassigned: Slot,
}

/// A call whose facts do not fit in an instruction.
#[derive(Clone)]
pub struct Invocation {
    /// Takes the result. The receiver and the arguments follow as in the callee's frame.
    pub frame: Slot,
    pub count: usize,
    pub name: Name,
    pub member: MemberId,
    pub natives: Vec<(Receivers, &'static Native)>,
    pub intrinsic: IntrinsicCall,
    pub declared: Declared,
    pub operator: Option<Operator>,
    /// The type that defines the running method, for a call of its parent.
    pub owner: Option<DefinitionId>,
}

/// An intrinsic's common case, with its operands' registers.
#[derive(Clone, Copy, Debug)]
pub enum IntrinsicCall {
    None,
    Length {
        operand: Register,
    },
    /// With `checked`, the list has a declared type. The fast path then applies only if the list
    /// is known to hold nothing but values of the new one's kind, and `element`, if given, agrees.
    Append {
        list: Register,
        value: Register,
        checked: bool,
        element: Option<Kind>,
    },
}

/// A variable that comes into scope, linked to the one that came before it.
#[derive(Clone, Debug)]
pub struct LocalDebugInfo {
    pub symbol: Symbol,
    pub place: Place,
    /// The depth of its scope; a call's own scope is 1.
    pub level: u16,
    pub earlier: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Register(Slot),
    /// The global slot of the variable's symbol.
    Global,
}
