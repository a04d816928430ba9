//! Name resolution: what each name in a program can mean.
//!
//! In most languages a name has one variable, fixed by the text. Here an assignment may make a
//! variable or find one, and a function may see its callers' variables, so a name can have
//! several *candidates*. It means the first of them that is bound when it is reached:
//!
//! ```text
//! try x = call risky() else stop    # makes x, unless the call fails
//! if ready then x = 2 stop          # the x above if that is bound, else a new one in this block
//! ```
//!
//! Nearly always there is one candidate, and it is sure to be bound. `quintet show names` prints
//! the result. The analyses, the code generator and the translator all read it from here.

mod index;
mod listing;
mod resolver;
mod results;
mod scopes;
mod symbols;

pub use index::{BodyId, Callee, FunctionBody, Membership, ProgramIndex, WriteBack};
use quintet_ir::{IdSlot, NodeId, Span};
use quintet_runtime::{Map, OrderedSet};
use smallvec::SmallVec;
pub use symbols::{Symbol, Symbols};

#[derive(Default)]
pub struct Names {
    pub variables: Vec<Variable>,
    /// One for each function body, and the top level first.
    pub uses: Vec<Uses>,
    scopes: Map<(NodeId, Extent), Vec<VariableId>>,
    resolutions: Map<(NodeId, Role), Resolution>,
    /// The variables of the global scope.
    globals: Map<Symbol, VariableId>,
}

/// A position in [`Names::variables`].
pub type VariableId = usize;

/// A variable that one scope may have.
pub struct Variable {
    pub symbol: Symbol,
    /// The depth of its scope. A call's own scope is 1, and so is the global scope.
    pub level: u16,
    /// Where it first gets a value.
    pub span: Span,
    /// The body that makes it. `None` if every assignment to it first reads it, and so fails.
    pub made_in: Option<BodyId>,
    /// It hides any outer variable of its name, as a parameter does. If not, it is made by an
    /// assignment, and only when that finds no other.
    pub is_declared: bool,
    /// Some use of it must look whether it is bound.
    pub is_tested: bool,
    /// Some use of it must look, if there can be a variable of its name outside the call.
    pub competes_with_outer: bool,
}

/// Which of a node's scopes is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    /// The scope of a whole `if` or loop, where `block-scope` gives it one.
    Statement,
    /// The scope of a function, a block, or one iteration. A branch's belongs to its condition.
    Body,
}

/// What a node does with a name. One node may do several of these, as `x += 1` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Role {
    /// Looks for a function, where functions have a namespace of their own.
    Call,
    Read,
    Assign,
    Declare,
    /// A method declares the name of its own instance.
    DeclareThis,
}

/// The candidates for one use of a name, in the order in which they are tried.
#[derive(Clone, Debug)]
pub struct Resolution {
    pub symbol: Symbol,
    pub span: Span,
    pub body: BodyId,
    /// Variables of the same call, innermost first.
    pub variables: SmallVec<[VariableId; 2]>,
    pub member: Membership,
    /// It may be a variable from outside the call, or the call's own version of that.
    pub outer: bool,
    /// Some candidate is sure to be bound. For a declaration, the scope has made it before.
    pub is_definite: bool,
    /// If no candidate is bound, the first of `variables` becomes so.
    pub creates: bool,
}

/// A summary of one function body, for the analyses that look at the whole program.
#[derive(Default)]
pub struct Uses {
    /// All that it may make a variable of.
    pub bound: OrderedSet<Symbol>,
    /// Its *free variables*: the names that it may read or assign outside itself.
    pub free_reads: OrderedSet<Symbol>,
    pub free_writes: OrderedSet<Symbol>,
    /// Variables whose containers it may change where they are.
    pub changed: OrderedSet<Symbol>,
    pub callees: OrderedSet<BodyId>,
    pub calls_unknown: bool,
    pub mentions_this: bool,
}

impl Names {
    pub fn resolve(program: &ProgramIndex) -> Names {
        let mut names = Names::default();
        (0..program.bodies.len())
            .for_each(|body| resolver::resolve_body(program, body, &mut names));
        let globals = names.scope(NodeId::PROGRAM, Extent::Body).iter();
        names.globals = globals
            .map(|&id| (names.variables[id].symbol, id))
            .collect();
        names
    }

    /// `None` if this node has no name in that role.
    pub fn get(&self, node: &IdSlot, role: Role) -> Option<&Resolution> {
        self.resolutions.get(&(node.get(), role))
    }

    /// For a node that is known to have a name in this role.
    pub fn of(&self, node: &IdSlot, role: Role) -> &Resolution {
        &self.resolutions[&(node.get(), role)]
    }

    /// The variables that a scope may have.
    pub fn scope(&self, node: NodeId, extent: Extent) -> &[VariableId] {
        self.scopes.get(&(node, extent)).map_or(&[], Vec::as_slice)
    }

    /// The variable that the top level makes of this name, outside every block.
    pub fn global(&self, symbol: Symbol) -> Option<VariableId> {
        self.globals.get(&symbol).copied()
    }
}
