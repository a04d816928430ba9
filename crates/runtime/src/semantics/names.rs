//! Choices about which variable a name refers to.
//!
//! Variables live in a chain of [environments](crate::heap::Environment), and a name means the
//! nearest variable that has it. These choices decide how the chain is built.

use quintet_ir::{Function, Statement};

use super::{
    BlockScopePlan, HoistingPlan, OuterAssignmentPlan, OuterValuesPlan, Planned, ScopePlan,
};
use crate::heap::Heap;
use crate::value::{EnvironmentId, Value};
use crate::{Outcome, Runtime};

pub trait Scope: Planned<ScopePlan> {
    /// The environment that a function keeps when it is defined in `here`, if any.
    fn capture(&self, _here: EnvironmentId) -> Option<EnvironmentId> {
        None
    }

    /// The environment that a call extends with its own variables.
    fn enclosing(&self, call: Surroundings) -> EnvironmentId;
}

/// The environments that are at hand when a function is called.
#[derive(Clone, Copy)]
pub struct Surroundings {
    pub caller: EnvironmentId,
    /// What [`Scope::capture`] gave when the function was defined.
    pub captured: Option<EnvironmentId>,
    pub globals: EnvironmentId,
}

choice!(Lexical: Scope = "lexical", "A function sees its own variables and the globals, whoever calls it.", plan ScopePlan::Globals {
    fn enclosing(&self, call: Surroundings) -> EnvironmentId {
        call.globals
    }
});

choice!(Dynamic: Scope = "dynamic", "A function also sees the variables of every call that is waiting for it.", plan ScopePlan::Callers {
    fn enclosing(&self, call: Surroundings) -> EnvironmentId {
        call.caller
    }
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    If,
    While,
    /// A counted loop or a for-each.
    For,
}

pub trait BlockScope: Planned<BlockScopePlan> {
    /// The environment for the conditions of an `if` or a loop that stands in `outer`.
    fn for_statement(
        &self,
        heap: &mut Heap,
        construct: Construct,
        outer: EnvironmentId,
    ) -> EnvironmentId;

    /// The environment for one run of its body. `statement` is what `for_statement` gave.
    fn for_body(
        &self,
        heap: &mut Heap,
        construct: Construct,
        statement: EnvironmentId,
    ) -> EnvironmentId;
}

choice!(PerIteration: BlockScope = "per-round", "Each round of a loop starts afresh: what it makes is gone in the next.", plan BlockScopePlan::NoLoops {
    fn for_statement(&self, _heap: &mut Heap, _construct: Construct, outer: EnvironmentId) -> EnvironmentId {
        outer
    }

    fn for_body(&self, heap: &mut Heap, _construct: Construct, statement: EnvironmentId) -> EnvironmentId {
        heap.new_block_environment(statement)
    }
});

choice!(PerLoop: BlockScope = "per-loop", "A variable made in one round is there in the next, and gone after the loop.", plan BlockScopePlan::AllLoops {
    fn for_statement(&self, heap: &mut Heap, _construct: Construct, outer: EnvironmentId) -> EnvironmentId {
        heap.new_block_environment(outer)
    }

    fn for_body(&self, _heap: &mut Heap, _construct: Construct, statement: EnvironmentId) -> EnvironmentId {
        statement
    }
});

choice!(PerWhileLoop: BlockScope = "per-while-loop", "A while loop keeps its variables from round to round, but a for loop starts each round afresh.", plan BlockScopePlan::WhileLoops {
    fn for_statement(&self, heap: &mut Heap, construct: Construct, outer: EnvironmentId) -> EnvironmentId {
        if construct == Construct::While { heap.new_block_environment(outer) } else { outer }
    }

    fn for_body(&self, heap: &mut Heap, construct: Construct, statement: EnvironmentId) -> EnvironmentId {
        if construct == Construct::While { statement } else { heap.new_block_environment(statement) }
    }
});

pub trait Hoisting: Planned<HoistingPlan> {
    /// The functions that are defined globally before `program` starts, in that order.
    /// Any other is defined when its statement is reached.
    fn hoisted<'p>(&self, program: &'p [Statement]) -> Vec<&'p Function>;
}

choice!(Hoisted: Hoisting = "hoisted", "Every function can be called from the start, wherever it is written.", plan HoistingPlan::AllAtStart {
    fn hoisted<'p>(&self, program: &'p [Statement]) -> Vec<&'p Function> {
        Function::defined_in(program)
    }
});

choice!(WhenDefined: Hoisting = "when-defined", "A definition is a statement, and the function exists once that has run.", plan HoistingPlan::WhenReached {
    fn hoisted<'p>(&self, _program: &'p [Statement]) -> Vec<&'p Function> {
        Vec::new()
    }
});

pub trait OuterAssignment: Planned<OuterAssignmentPlan> {
    /// The environment in which the variable is set, when a `call` assigns to a name that it
    /// finds in the `outer` environment.
    fn target(&self, outer: EnvironmentId, call: EnvironmentId) -> EnvironmentId;
}

choice!(Local: OuterAssignment = "local", "The function gets a variable of its own, and the outer one keeps its value.", plan OuterAssignmentPlan::Local {
    fn target(&self, _outer: EnvironmentId, call: EnvironmentId) -> EnvironmentId {
        call
    }
});

choice!(WriteThrough: OuterAssignment = "write-through", "The outer variable itself changes, even if the function meant to have its own.", plan OuterAssignmentPlan::Outer {
    fn target(&self, outer: EnvironmentId, _call: EnvironmentId) -> EnvironmentId {
        outer
    }
});

/// A function that writes through to outer variables gets no copies, whatever this says.
pub trait OuterValues: Planned<OuterValuesPlan> {
    /// What a call starts with in place of an outer variable's value, unless it uses that itself.
    fn private_version(&self, runtime: &mut Runtime, value: Value) -> Outcome<Option<Value>>;
}

choice!(SharedOuter: OuterValues = "shared", "A function works on the outer list itself, and its changes last.", plan OuterValuesPlan::Shared {
    fn private_version(&self, _runtime: &mut Runtime, _value: Value) -> Outcome<Option<Value>> {
        Ok(None)
    }
});

choice!(CopiedOuter: OuterValues = "copied", "A function works on a private copy of the outer list, which is dropped when it returns.", plan OuterValuesPlan::Copied {
    fn private_version(&self, runtime: &mut Runtime, value: Value) -> Outcome<Option<Value>> {
        runtime.private_copy(value).map(Some)
    }
});
