//! Watching a run, as `quintet trace` and `quintet explain` do.

use std::ops::Deref;

use quintet_ir::{Name, Span, Statement, StatementKind};
use quintet_runtime::heap::{Content, Environment, Place};
use quintet_runtime::{Namespace, Outcome, Runtime, Stop, Value};

use crate::{Interpreter, Reference};

/// An observer's look takes at least as long as handling this many elements.
const WORK_PER_LOOK: usize = 1 << 14;

/// Each method returns whether the run may go on; if not, it ends as by an exit.
pub trait Observer {
    /// The statement, or the loop's or branch's test, at `span` is about to run. A function's
    /// end is a step too. The span is empty for made-up code, and at the end of the top level.
    fn step(&mut self, view: &View, span: Span) -> bool;

    /// The expression at `span` has given `value`.
    fn value(&mut self, view: &View, span: Span, value: Value) -> bool;

    /// The values that it will look at again, which must not be collected.
    fn held(&self) -> Vec<Value>;
}

/// A run that has paused to be looked at.
pub struct View<'v, 'p, 'h> {
    state: &'v Reference<'p>,
    runtime: &'v Runtime<'h>,
}

/// An active call, or the top level.
pub struct CallView {
    /// `None` for the top level.
    pub function: Option<Name>,
    /// What it is running.
    pub span: Span,
    /// Outer scopes first, and then in the order they were made.
    pub variables: Vec<VariableView>,
}

pub struct VariableView {
    pub name: Name,
    /// The value, or else the text of the argument that is evaluated at each use.
    pub value: Result<Value, Span>,
    /// Whether it is another name for a caller's variable.
    pub is_reference: bool,
    /// The depth of its scope; the call's own is 1.
    pub level: u16,
}

impl<'h> Deref for View<'_, '_, 'h> {
    type Target = Runtime<'h>;

    fn deref(&self) -> &Runtime<'h> {
        self.runtime
    }
}

impl View<'_, '_, '_> {
    /// How many calls are active, the top level among them.
    pub fn depth(&self) -> usize {
        self.state.frames.len()
    }

    /// The active call at this depth, counted from 1, with its own variables.
    pub fn call(&self, depth: usize) -> CallView {
        let frame = &self.state.frames[depth - 1];
        // While it evaluates a delayed argument, its innermost environment is another call's.
        let is_own = self.heap.environment(frame.environment).call == frame.call;
        let chain = self.heap.chain(if is_own {
            frame.environment
        } else {
            frame.call
        });
        let mut scopes: Vec<_> = chain
            .take_while(|(_, scope)| scope.call == frame.call)
            .collect();
        scopes.reverse();
        // A loaded file shares the global environment with the top level, which shows it.
        let shown = (1..)
            .zip(scopes)
            .skip(usize::from(frame.function.is_none() && depth > 1));
        CallView {
            function: frame
                .function
                .map(|function| self.name_of(function).clone()),
            span: frame.span,
            variables: shown
                .flat_map(|(level, (_, scope))| self.variables(scope, level))
                .collect(),
        }
    }

    fn variables(&self, scope: &Environment, level: u16) -> impl Iterator<Item = VariableView> {
        let variables = scope
            .variables
            .iter()
            .filter(|((namespace, _), _)| *namespace == Namespace::Variable);
        variables.map(move |((_, name), variable)| VariableView {
            name: name.clone(),
            value: match variable.content {
                Content::Thunk(thunk) => Err(self.state.delayed[thunk.expression].span),
                content => Ok(peek(self, &content).unwrap_or(Value::Nothing)),
            },
            is_reference: matches!(variable.content, Content::Reference(_)),
            level,
        })
    }

    /// What a function value holds of its own: a lambda's captures, or a method's instance.
    pub fn captured(&self, function: Value) -> impl Iterator<Item = (Name, Value)> {
        self.kept_by(function, 1)
    }

    /// The same, and then the variables of the scopes that a closure keeps alive.
    pub fn in_closure(&self, function: Value) -> impl Iterator<Item = (Name, Value)> {
        self.kept_by(function, usize::MAX)
    }

    fn kept_by(&self, function: Value, most_scopes: usize) -> impl Iterator<Item = (Name, Value)> {
        let held = match function {
            Value::Closure(id) | Value::Method(id) => self.heap.closure(id).values.first().copied(),
            _ => None,
        };
        let (instance, closure) = match held {
            Some(Value::Environment(closure)) => (None, Some(closure)),
            instance => (instance, None),
        };
        let scopes = closure
            .into_iter()
            .flat_map(|closure| self.heap.chain(closure));
        let variables = scopes
            .take(most_scopes)
            .take_while(|&(id, _)| id != self.state.globals && id != self.state.library)
            .flat_map(|(_, scope)| self.variables(scope, 0))
            .filter_map(|variable| Some((variable.name, variable.value.ok()?)));
        let this = instance.map(|instance| (self.rules().objects.this.into(), instance));
        this.into_iter().chain(variables)
    }
}

/// A variable's value, if that can be had without running anything.
pub(crate) fn peek(runtime: &Runtime, content: &Content) -> Option<Value> {
    match *content {
        Content::Value(value) => Some(value),
        Content::Reference(Place::Variable(environment, position)) => peek(
            runtime,
            &runtime.heap.environment(environment).variables[position].content,
        ),
        Content::Reference(Place::Member(Value::Instance(instance), member)) => Some(
            runtime.heap.instance(instance).attributes
                [runtime.layout(instance).attribute(member)?],
        ),
        Content::Reference(Place::Member(..)) | Content::Thunk(_) => None,
    }
}

impl Interpreter<'_, '_, '_> {
    /// A statement is a step, unless its parts are, or it has done its work before the start.
    pub(crate) fn announce(&mut self, statement: &Statement) -> Outcome<()> {
        match &statement.kind {
            StatementKind::While { .. } | StatementKind::Scope(_) => Ok(()),
            StatementKind::Function(function)
                if self
                    .state
                    .hoisted
                    .contains(&std::ptr::from_ref(&**function)) =>
            {
                Ok(())
            }
            _ => self.step(statement.span),
        }
    }

    pub(crate) fn step(&mut self, span: Span) -> Outcome<()> {
        self.tell(span, |observer, view| observer.step(view, span))
    }

    pub(crate) fn observe(&mut self, span: Span, value: Value) -> Outcome<()> {
        self.tell(span, |observer, view| observer.value(view, span, value))
    }

    fn tell(
        &mut self,
        span: Span,
        tell: impl FnOnce(&mut dyn Observer, &View) -> bool,
    ) -> Outcome<()> {
        let Some(observer) = self.state.observer.take() else {
            return Ok(());
        };
        let outer = std::mem::replace(&mut self.frame_mut().span, span);
        let goes_on = tell(
            observer,
            &View {
                state: self.state,
                runtime: self.runtime,
            },
        );
        self.frame_mut().span = outer;
        self.state.observer = Some(observer);
        if goes_on {
            // Looking takes time that no step counts.
            self.runtime.poll_interrupt(WORK_PER_LOOK)
        } else {
            Err(Box::new(Stop::Exit))
        }
    }
}
