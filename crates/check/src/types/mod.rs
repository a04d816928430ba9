//! Type inference, and the errors that are certain if they are reached.
//!
//! This is *abstract interpretation*: it runs the steps of [`Flow`](crate::flow::Flow) with types
//! in place of values. What an operation does to given types is not written here a second time.
//! [`samples`] asks the runtime, so the answer follows every strategy and is in the dialect's words.
//!
//! A variable has its declared type, or else the type of its reaching definition, or else the one
//! that all its assignments agree on. In `i = i + 1` that depends on itself, so it is guessed and
//! then confirmed: a *fixed point*. Whatever is in doubt is unknown, and gets no warning.

mod calls;
mod expressions;
mod names;
pub mod samples;
mod statements;

use quintet_compiler::resolve::BodyId;
use quintet_ir::{Diagnostic, Expression, Name, Span};
use quintet_runtime::host::MemoryHost;
use quintet_runtime::language::Native;
use quintet_runtime::semantics::Semantics;
use quintet_runtime::types::{Form, TypeId, Types};
use quintet_runtime::{Fault, Kind, Map};

use crate::Warning;
use crate::classes::ClassId;
use crate::facts::Facts;
use crate::flow::{Event, StepId};
use crate::scope::SpellChecker;
use samples::Sampler;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    /// What a container holds is known only in a dialect whose containers have types.
    Value(Form),
    /// An integer or a float.
    Number,
    /// Without `is_exact`, it may be an instance of a subtype.
    Instance {
        class: ClassId,
        is_exact: bool,
    },
    /// A library object of this type.
    Foreign(&'static str),
    Function(BodyId),
    /// The library's function of this name.
    Native(&'static str),
    /// The result of a call that gives none.
    NoValue,
}

impl Type {
    pub const UNKNOWN: Type = Type::Value(Form::Any);

    /// Any value of this kind.
    pub fn of(kind: Kind) -> Type {
        Type::Value(match kind {
            Kind::List => Form::List(TypeId::ANY),
            Kind::Dictionary => Form::Dictionary(TypeId::ANY, TypeId::ANY),
            _ => Form::Scalar(kind),
        })
    }

    pub fn kind(self) -> Option<Kind> {
        match self {
            Type::Value(form) => form.kind(),
            Type::Instance { .. } => Some(Kind::Instance),
            Type::Foreign(_) => Some(Kind::Foreign),
            Type::Function(_) | Type::Native(_) => Some(Kind::Function),
            Type::Number | Type::NoValue => None,
        }
    }

    pub fn is_number(self) -> bool {
        self == Type::Number || self.kind().is_some_and(Kind::is_number)
    }

    /// The most that is true of both.
    fn join(self, other: Type) -> Type {
        match self.kind() {
            _ if self == other => self,
            _ if self.is_number() && other.is_number() => Type::Number,
            Some(kind) if kind.is_container() && other.kind() == Some(kind) => Type::of(kind),
            _ => Type::UNKNOWN,
        }
    }
}

/// What a call is sure to run.
#[derive(Clone, Copy)]
pub enum Target {
    Function(BodyId),
    /// Built-in code that works on plain values, and so touches nothing outside the program.
    Native(&'static Native),
}

/// A use of a name that nothing defines.
pub struct UnknownName {
    pub name: Name,
    pub span: Span,
    pub step: StepId,
}

#[derive(Default)]
pub struct Typing {
    /// The type of each step's value.
    pub types: Vec<Type>,
    /// The type that each binding has at all times.
    pub bindings: Vec<Type>,
    pub table: Types,
    pub targets: Map<StepId, Target>,
    pub warnings: Vec<Warning>,
    /// In the order of their steps.
    pub unknown_names: Vec<UnknownName>,
    /// Reading the first element of an empty list is no error.
    pub tolerates_empty: bool,
}

pub fn infer(facts: &Facts, semantics: Semantics, spell_checker: &SpellChecker) -> Typing {
    let mut host = MemoryHost::new().with_input(samples::input());
    let mut checker = Checker {
        facts,
        spell_checker,
        sampler: Sampler::new(semantics, facts.sources, &mut host),
        typing: Typing::default(),
        agreed: Vec::new(),
        definitions: names::definitions(facts),
        step: 0,
        is_reporting: false,
        only_defines: !(facts.flow.expressions())
            .any(|(step, own, _)| facts.flow.steps[step].body == 0 && own.is_call()),
    };
    checker.typing.types = vec![Type::UNKNOWN; facts.flow.steps.len()];
    checker.find_agreed_types();
    checker.is_reporting = true;
    checker.run();
    checker.typing.tolerates_empty = checker.sampler.tolerates_empty();
    let bindings = facts.bindings.all.iter();
    checker.typing.bindings = bindings
        .map(|own| {
            checker
                .declared_type(own)
                .unwrap_or(checker.agreed_type(own, false))
        })
        .collect();
    checker.typing.table = std::mem::take(&mut checker.sampler.runtime.types);
    checker.typing
}

struct Checker<'c, 'p, 'h> {
    facts: &'c Facts<'p>,
    spell_checker: &'c SpellChecker,
    sampler: Sampler<'h>,
    typing: Typing,
    /// For each binding, the type that all its writes are taken to agree on.
    agreed: Vec<Type>,
    definitions: names::Definitions,
    step: StepId,
    is_reporting: bool,
    /// The top level calls nothing, as in a file that is meant to be included.
    only_defines: bool,
}

impl Checker<'_, '_, '_> {
    /// Guesses that each variable keeps the type that it is first known to get, and weakens the
    /// guesses until a pass bears them all out.
    fn find_agreed_types(&mut self) {
        /// A pass may weaken only one guess, so after this many we take what is sure instead.
        const MOST_PASSES: usize = 6;
        let bindings = &self.facts.bindings.all;
        self.agreed = vec![Type::UNKNOWN; bindings.len()];
        self.run();
        let sure = Vec::from_iter(bindings.iter().map(|own| self.agreed_type(own, false)));
        self.agreed = bindings
            .iter()
            .map(|own| self.agreed_type(own, true))
            .collect();
        for _ in 0..MOST_PASSES {
            self.run();
            let guesses = bindings.iter().zip(&self.agreed);
            let weakened = Vec::from_iter(
                guesses.map(|(own, &guess)| guess.join(self.agreed_type(own, false))),
            );
            if std::mem::replace(&mut self.agreed, weakened) == self.agreed {
                return;
            }
        }
        self.agreed = sure;
    }

    fn run(&mut self) {
        self.typing.targets.clear();
        for (at, step) in self.facts.flow.steps.iter().enumerate() {
            let function = self.facts.index.bodies[step.body].function;
            self.sampler.is_in_lambda = function.is_some_and(|own| own.name.is_none());
            self.step = at;
            self.typing.types[at] = match step.event {
                Event::Expression(expression, usage) => self.expression(expression, usage),
                Event::Statement(statement) => self.statement(statement),
                Event::Bind(binder, site) => self.bind(binder, site),
                Event::Capture(_) => self.variable(false),
                Event::Define(function) => Type::Function(self.facts.index.number(function)),
                Event::Attribute(attribute) => self.type_of(&attribute.value),
            };
        }
        (0..self.facts.index.bodies.len()).for_each(|body| self.end_of_function(body));
    }

    fn type_of(&self, expression: &Expression) -> Type {
        self.typing.types[self.facts.flow.step_of(expression)]
    }

    /// Warns of a fault in the words that the run would use.
    fn fail(&mut self, fault: Fault, span: Span) {
        if self.is_reporting {
            let error = self.sampler.word(&fault, span, Vec::new());
            self.warn(error.at(span));
        }
    }

    /// An error that a `try` around it catches is part of the program's design.
    fn warn(&mut self, error: Diagnostic) {
        let mut handlers = self.facts.flow.handlers(self.step);
        if self.is_reporting && !handlers.any(|handler| handler.catches(&error.kind)) {
            self.typing.warnings.push(error.into());
        }
    }
}
