//! Bindings: which occurrences of a name belong together, and which of them read or write.
//!
//! The resolver gives each occurrence its candidates. Here all occurrences that may share a
//! candidate become one *binding*, which is what an editor renames. So one binding can stand for
//! several variables of a run, and an analysis that holds for the binding holds for each of them.
//! Members and types are matched by name alone.

mod builder;
mod candidates;

use quintet_compiler::resolve::Callee;
use quintet_ir::{Expression, ExpressionKind, Name, Span};
use quintet_runtime::Map;
use quintet_runtime::language::Change;

use crate::facts::Facts;
use crate::flow::{BinderKind, Event, StepId, within};
pub use builder::bind;

/// A position in [`Bindings::all`].
pub type BindingId = usize;

#[derive(Default)]
pub struct Bindings {
    pub all: Vec<Binding>,
    /// In the order of their steps.
    pub occurrences: Vec<Occurrence>,
    /// The occurrence in which a step looks for a name: a variable, a member or a type.
    uses: Map<StepId, usize>,
}

pub struct Binding {
    pub name: Name,
    pub space: Space,
    /// The steps at which each kind of access happens, in order.
    pub reads: Vec<StepId>,
    pub writes: Vec<StepId>,
    pub changes: Vec<StepId>,
    /// The writes that are parameters, declarations or loop variables.
    pub declarations: Vec<StepId>,
    /// The first write that stands in the text. A variable that a front end made up has none.
    pub first_definition: Option<(StepId, Span)>,
    /// Some function finds it outside itself.
    pub is_free: bool,
    /// It has a value that the program does not give it, as `self` and library functions do.
    pub is_predefined: bool,
    /// Nothing defines it before its first use.
    pub is_unbound: bool,
    /// It is a variable or function of the top level, outside every block.
    pub is_global: bool,
}

/// Names in different spaces never hide one another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Space {
    Variable,
    /// Only where functions have a namespace of their own.
    Function,
    Member,
    Type,
}

#[derive(Clone, Copy)]
pub struct Occurrence {
    pub binding: BindingId,
    pub span: Span,
    /// The step that names it.
    pub step: StepId,
    pub access: Access,
    /// In a function, it reaches a variable from outside the call, or the call's copy of that.
    pub is_outer: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    /// This step gives the name a new value.
    Write(StepId),
    /// This step changes the object that the name has, as `xs[0] = 1` does.
    Change(StepId),
}

impl Binding {
    /// Whether the program's text defines the name. A built-in name has no such definition.
    pub fn is_defined(&self) -> bool {
        self.first_definition.is_some()
    }

    pub fn is_used(&self) -> bool {
        !self.reads.is_empty() || !self.changes.is_empty()
    }
}

impl Bindings {
    pub fn use_at(&self, step: StepId) -> Option<&Occurrence> {
        Some(&self.occurrences[*self.uses.get(&step)?])
    }

    /// The binding of the name that a step uses.
    pub fn binding_at(&self, step: StepId) -> Option<&Binding> {
        Some(&self.all[self.use_at(step)?.binding])
    }
}

impl<'p> Facts<'p> {
    /// The binding of an expression that is just a name.
    pub fn binding_of(&self, expression: &Expression) -> Option<&Binding> {
        expression.as_variable()?;
        self.bindings.binding_at(self.flow.step_of(expression))
    }

    /// The *reaching definition*: the one write whose value a binding is sure to have at `step`.
    pub fn definition_at(&self, binding: &Binding, step: StepId) -> Option<StepId> {
        let (flow, writes, semantics) = (&self.flow, &binding.writes, self.index.semantics);
        if let [only] = writes[..] {
            return (!binding.is_predefined && !self.is_open).then_some(only);
        }
        // A call in between may assign to it, even a recursive one under dynamic scope.
        let body = flow.steps[step].body;
        let is_shared = binding.space == Space::Member
            || within(writes, flow.bodies[body].steps.clone()).len() < writes.len()
            || (body != 0 && semantics.dynamic && semantics.writes_through);
        let last = *within(writes, 0..step).last()?;
        let repeated = flow.loop_since(Some(last), step).unwrap_or_default();
        let is_only = flow.dominates(last, step) && within(writes, repeated).is_empty();
        (is_only && !is_shared && !self.is_open).then_some(last)
    }

    /// The expression whose value a name is sure to have been given, or else `expression` itself.
    pub fn origin(&self, expression: &'p Expression) -> &'p Expression {
        let binding = self.binding_of(expression);
        let write = binding.and_then(|own| self.definition_at(own, self.flow.step_of(expression)));
        let value = write.and_then(|write| match self.flow.steps[write].event {
            Event::Expression(assignment, _) => match &assignment.kind {
                ExpressionKind::Assign { value, .. } | ExpressionKind::Constant { value, .. } => {
                    Some(&**value)
                }
                _ => None,
            },
            Event::Bind(binder, BinderKind::Declaration) => binder.value.as_ref(),
            _ => None,
        });
        value.unwrap_or(expression)
    }

    /// The operand whose object a step changes in place: `grid[y]` in `grid[y][x] = 0`.
    pub fn changed_operand(&self, step: StepId) -> Option<&'p Expression> {
        use ExpressionKind::*;
        let Event::Expression(expression, _) = self.flow.steps[step].event else {
            return None;
        };
        let (body, index) = (self.flow.steps[step].body, &self.index);
        let library = index.semantics.language.library();
        match &expression.kind {
            Update { target, .. } if index.updates_in_place(body, target) => Some(target),
            Assign { target, .. } | Update { target, .. } => match &target.kind {
                Index { container, .. } => Some(container),
                _ => None,
            },
            Method { receiver, name, .. } if !index.methods.contains_key(name) => library
                .methods_named(name)
                .any(|(_, native)| native.changes != Change::None)
                .then_some(receiver),
            Builtin { name, arguments } => {
                let changes = library.builtin(name)?.changes != Change::None;
                arguments.first().filter(|_| changes)
            }
            Call { callee, arguments } => match index.callee(body, callee) {
                Callee::Native(native) => {
                    // Only a bare variable gets the change written back.
                    (arguments.get(native.writes_back?)).filter(|own| own.as_variable().is_some())
                }
                _ => None,
            },
            _ => None,
        }
    }
}
