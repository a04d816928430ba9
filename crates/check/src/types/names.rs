//! The type of a variable, and the warning for a name that nothing defines.

use quintet_ir::{Diagnostic, ExpressionKind, Name, Span, TypeDefinition};
use quintet_runtime::semantics::Axis;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Fault, Kind, Map, Namespace, Value};

use super::{Checker, Type, UnknownName};
use crate::Warning;
use crate::bindings::{Access, Binding, Space};
use crate::facts::Facts;
use crate::flow::{Event, StepId, Usage};
use crate::scope::VisibleName;

/// Every place that gives a name a value, in the order of the steps.
pub type Definitions = Map<(Space, Name), Vec<(StepId, Span)>>;

pub fn definitions(facts: &Facts) -> Definitions {
    let mut definitions = Definitions::default();
    for occurrence in &facts.bindings.occurrences {
        let binding = &facts.bindings.all[occurrence.binding];
        if let Access::Write(step) = occurrence.access
            && binding.is_defined()
            && (!binding.is_unbound || matches!(facts.flow.steps[step].event, Event::Define(_)))
        {
            let places = definitions.entry((binding.space, binding.name.clone()));
            places.or_default().push((step, occurrence.span));
        }
    }
    definitions
}

impl<'c, 'p> Checker<'c, 'p, '_> {
    /// The type of the name that this step reads.
    pub(super) fn variable(&mut self, is_callee: bool) -> Type {
        let facts = self.facts;
        let Some(occurrence) = facts.bindings.use_at(self.step) else {
            return Type::UNKNOWN;
        };
        let binding = &facts.bindings.all[occurrence.binding];
        if binding.is_unbound {
            // After `x = x + 1` has been reported, later uses of `x` say nothing new.
            let is_assigned = binding
                .writes
                .first()
                .is_some_and(|&write| write < self.step);
            if !is_assigned || !facts.rules().assignment_declares {
                self.unknown_variable(binding, occurrence.span, is_callee);
            }
            return Type::UNKNOWN;
        }
        if binding.is_predefined && binding.writes.is_empty() {
            return self.predefined(&binding.name);
        }
        let reaching = facts.definition_at(binding, self.step);
        let assigned = match reaching {
            // A choice without a plan may let a call assign to the variables that it is given.
            _ if !facts.knows(Axis::Arguments) && binding.space != Space::Function => Type::UNKNOWN,
            Some(write) if write < self.step => self.written_type(write),
            _ => self.agreed[occurrence.binding],
        };
        let found = match self.declared_type(binding) {
            Some(declared) if !matches!(assigned, Type::Function(_)) => declared,
            _ => assigned,
        };
        // Through an alias, `+= 0.5` can turn any integer into a float.
        match found.is_number() && facts.index.semantics.identity == Boxing::ALL {
            true => Type::Number,
            false => found,
        }
    }

    fn predefined(&mut self, name: &Name) -> Type {
        let facts = self.facts;
        let owner = facts.index.bodies[facts.flow.steps[self.step].body].owner;
        match (self.sampler.globals.get(name), owner) {
            _ if facts.is_open => Type::UNKNOWN,
            (Some(&value), _) => self.sampler.type_of(value),
            (None, Some(owner)) => {
                let class = facts.classes.id(owner);
                let is_exact = !facts.classes.all[class].is_extended;
                Type::Instance { class, is_exact }
            }
            (None, None) => Type::UNKNOWN,
        }
    }

    /// The type that every value of a binding must have, if it has one declaration.
    pub(super) fn declared_type(&self, binding: &Binding) -> Option<Type> {
        match binding.declarations[..] {
            [only] if self.facts.rules().typed_variables => Some(match self.typing.types[only] {
                Type::Function(_) => Type::of(Kind::Function),
                declared => declared,
            }),
            _ => None,
        }
    }

    fn written_type(&self, write: StepId) -> Type {
        match self.facts.flow.steps[write].event {
            // What a call writes back is not its result.
            Event::Expression(call, _) if matches!(call.kind, ExpressionKind::Call { .. }) => {
                Type::UNKNOWN
            }
            _ => self.typing.types[write],
        }
    }

    /// As a guess, it leaves out the writes whose types are not known yet.
    pub(super) fn agreed_type(&self, binding: &Binding, is_guess: bool) -> Type {
        let types = binding.writes.iter().map(|&write| self.written_type(write));
        let types = types.filter(|&own| !is_guess || own != Type::UNKNOWN);
        let is_whole = !binding.is_predefined && !self.facts.is_open;
        (types.reduce(Type::join).filter(|_| is_whole)).unwrap_or(Type::UNKNOWN)
    }

    pub(super) fn unknown_variable(&mut self, binding: &Binding, span: Span, is_callee: bool) {
        let (facts, name) = (self.facts, binding.name.clone());
        if !self.is_reporting || facts.is_open {
            return;
        }
        // A dialect may point out that the name exists, such as in the other namespace.
        let spaces = [
            (Space::Variable, Namespace::Variable),
            (Space::Function, Namespace::Function),
        ];
        let elsewhere = spaces
            .into_iter()
            .filter(|&(space, _)| self.definitions.contains_key(&(space, name.clone())));
        let known = elsewhere
            .map(|(_, namespace)| (namespace, name.clone()))
            .collect();
        let fault = match is_callee {
            true => Fault::UnknownFunction { name: name.clone() },
            false => Fault::UnknownVariable { name: name.clone() },
        };
        let error = self.sampler.word(&fault, span, known);
        let (error, place) = (
            self.explain_scope(error, binding),
            facts.place_of(self.step),
        );
        self.unknown_name(error, &name, span, || {
            let mut visible = facts.names_at(place, binding.space);
            if is_callee && facts.rules().calls_variables {
                visible.extend(facts.names_at(place, Space::Variable));
            }
            visible
        });
    }

    /// Points at a variable of the same name that is out of sight here, if there is one.
    fn explain_scope(&self, mut error: Diagnostic, binding: &Binding) -> Diagnostic {
        let (flow, name) = (&self.facts.flow, &binding.name);
        let Some(places) = self.definitions.get(&(binding.space, name.clone())) else {
            if self
                .definitions
                .contains_key(&(Space::Function, name.clone()))
            {
                let call = (self.facts.rules().spell_call)(name, "…");
                error.hints = vec![format!("'{name}' is a function; to call it, write: {call}")];
            }
            if self.definitions.contains_key(&(Space::Type, name.clone())) {
                error.hints = vec![format!(
                    "{name} is a type, and no value; create an instance of it"
                )];
            }
            return error;
        };
        let own = &flow.bodies[flow.steps[self.step].body].steps;
        let next = places.partition_point(|&(step, _)| step < self.step);
        let nearby = [next.saturating_sub(1), next].into_iter();
        let mut nearby = nearby.filter_map(|at| places.get(at));
        let &(step, span) = nearby
            .find(|(step, _)| own.contains(step))
            .unwrap_or(&places[0]);
        let (note, hint) = match flow.steps[step].body {
            _ if own.contains(&step) && step > self.step => (
                "it is defined only later, here".to_owned(),
                format!("move the definition of '{name}' above its first use"),
            ),
            body if body == 0 || own.contains(&step) => (
                "this one ends with its block".to_owned(),
                format!("to keep '{name}', give it a value before that block"),
            ),
            _ if self.sampler.is_in_lambda => (
                "this one is outside the lambda".to_owned(),
                "a lambda sees only its parameters and the globals, not the variables around it"
                    .to_owned(),
            ),
            body => (
                format!(
                    "this one belongs to '{}'",
                    self.facts.index.bodies[body].name()
                ),
                format!("pass '{name}' as a parameter, or return it"),
            ),
        };
        if error.hints.is_empty() {
            error.hints.push(hint);
        }
        error.note(span, note)
    }

    /// Warns of a name that is not among `known`, with the nearest one that is.
    pub(super) fn unknown_name(
        &mut self,
        error: Diagnostic,
        name: &Name,
        span: Span,
        known: impl FnOnce() -> Vec<VisibleName<'c, 'p>>,
    ) {
        // A handler for every kind of error hides a misspelling, and is no reason to keep quiet.
        let mut handlers = self.facts.flow.handlers(self.step);
        let is_expected = handlers.any(|own| own.kind.is_some() && own.catches(&error.kind));
        if !self.is_reporting || self.facts.is_open || is_expected {
            return;
        }
        /// About as many names as a library has.
        const LIBRARY: usize = 50;
        let work = self.facts.bindings.all.len() + LIBRARY;
        let nearest = self
            .spell_checker
            .nearest(name, work, known, VisibleName::name);
        let warning = Warning::from(error.at(span));
        self.typing.warnings.push(match nearest {
            Some(nearest) => warning.suggesting(span, nearest.name()),
            None if warning.diagnostic.hints.is_empty()
                && warning.diagnostic.notes.is_empty()
                && self.is_plain_word() =>
            {
                let hint = format!("give '{name}' a value first; or if it is meant as text, it needs quotes: \"{name}\"");
                warning.diagnostic.hint(hint).into()
            }
            None => warning,
        });
        let (name, step) = (name.clone(), self.step);
        self.typing
            .unknown_names
            .push(UnknownName { name, span, step });
    }

    fn is_plain_word(&self) -> bool {
        let event = self.facts.flow.steps[self.step].event;
        matches!(event, Event::Expression(own, Usage::Value | Usage::Returned) if own.as_variable().is_some())
    }

    /// A value that stands for the type in a message.
    pub(super) fn example(&mut self, of: Type) -> Value {
        let runtime = &mut self.sampler.runtime;
        match of {
            Type::Foreign(name) => self.sampler.object(name),
            Type::Instance { class, .. } => {
                let definition = self.facts.classes.all[class].definition;
                let bare = TypeDefinition {
                    name: definition.name.clone(),
                    base: None,
                    documentation: None,
                    attributes: Vec::new(),
                    methods: Vec::new(),
                    ..*definition
                };
                let id = runtime.objects.define(&bare, &[]);
                runtime.begin_type(id).unwrap_or_default()
            }
            Type::UNKNOWN => self.example(Type::of(Kind::List)),
            _ => self
                .sampler
                .samples(of)
                .first()
                .copied()
                .unwrap_or_default(),
        }
    }
}
