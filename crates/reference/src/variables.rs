//! Finding, reading and assigning variables.
//!
//! A name means the nearest variable that has it in the chain of environments. The strategies
//! have decided what that chain is, so nothing here depends on the kind of scope. In a method,
//! the instance's members come between the method's own variables and all outer ones.

use quintet_ir::{Binder, Expression, ExpressionKind, Name, Type};
use quintet_runtime::heap::{Content, Key, Place, Thunk, Variable};
use quintet_runtime::types::TypeId;
use quintet_runtime::value::EnvironmentId;
use quintet_runtime::{Check, Fault, Namespace, Outcome, Value};

use crate::assignment::Source;
use crate::{Frame, Interpreter};

impl<'p> Interpreter<'_, 'p, '_> {
    /// The nearest environment that has this name.
    ///
    /// Under dynamic scope the chain is as long as the recursion is deep. So some calls remember
    /// what was found outside them, or each level would search all the levels below it.
    pub(crate) fn find(&mut self, key: &Key) -> Option<EnvironmentId> {
        let (mut found, mut to_remember) = (None, Vec::new());
        for (id, environment) in self.runtime.heap.chain(self.frame().environment) {
            if environment.variables.contains_key(key) {
                found = Some(id);
                break;
            }
            match environment.outer_names.as_ref().map(|known| known.get(key)) {
                Some(Some(&known)) => {
                    found = known;
                    break;
                }
                Some(None) => to_remember.push(id),
                None => {}
            }
        }
        for id in to_remember {
            self.runtime
                .heap
                .remember_outer_name(id, key.clone(), found);
        }
        found
    }

    /// The variable or member that a name means here.
    pub(crate) fn place_of(&mut self, namespace: Namespace, name: &Name) -> Option<Place> {
        let key = (namespace, name.clone());
        let (found, heap) = (self.find(&key), &self.runtime.heap);
        let home = found.map(|id| heap.environment(id));
        let position = home.and_then(|home| home.variables.get_index_of(&key));
        if let Some(method) = heap.environment(self.frame().environment).method
            && namespace == Namespace::Variable
            && home.is_none_or(|home| home.depth < method.depth)
            && let member = self.runtime.objects.member(name)
            && self.runtime.has_member(method.instance, member)
        {
            return Some(Place::Member(method.instance, member));
        }
        Some(Place::Variable(found?, position?))
    }

    /// Like [`Self::place_of`], but the default of an attribute first sees the attributes that
    /// have their values by now.
    pub(crate) fn place_to_read(&mut self, namespace: Namespace, name: &Name) -> Option<Place> {
        if let Some(prototype) = self.frame().prototype
            && let member = self.runtime.objects.member(name)
            && self.runtime.has_attribute(prototype, member)
            && !(self.runtime.member(prototype, member, Default::default())).is_unset()
        {
            return Some(Place::Member(prototype, member));
        }
        self.place_of(namespace, name)
    }

    pub(crate) fn read_name(&mut self, name: &Name) -> Outcome<Value> {
        match self.place_to_read(Namespace::Variable, name) {
            Some(place) => self.read(place),
            None => Fault::UnknownVariable { name: name.clone() }.raise(),
        }
    }

    /// The object in a place. A scalar gets its box there, if it can have one and has none yet.
    pub(crate) fn read(&mut self, place: Place) -> Outcome<Value> {
        match place {
            Place::Member(object, member) => {
                Ok(self.runtime.member(object, member, self.runtime.identity()))
            }
            Place::Variable(environment, position) => {
                let mut variable = self.runtime.heap.environment(environment).variables[position];
                if let Content::Value(value) = &mut variable.content {
                    *value = self.runtime.identify(*value);
                    self.runtime.heap.environment_mut(environment).variables[position] = variable;
                }
                self.read_content(variable.content, variable.declared)
            }
        }
    }

    pub(crate) fn read_content(
        &mut self,
        content: Content,
        declared: Option<TypeId>,
    ) -> Outcome<Value> {
        match content {
            Content::Value(value) => Ok(value),
            Content::Reference(place) => self.read(place),
            Content::Thunk(thunk) => {
                let value = self.resume(thunk, Self::evaluate)?;
                self.check(value, declared, Check::Declaration)
                    .map(|()| value)
            }
        }
    }

    /// Does `work` with a delayed expression, as if that were running where it was written.
    fn resume<T>(
        &mut self,
        thunk: Thunk,
        work: impl FnOnce(&mut Self, &'p Expression) -> Outcome<T>,
    ) -> Outcome<T> {
        self.runtime.charge_step()?;
        let Frame {
            environment,
            prototype,
            ..
        } = *self.frame();
        self.runtime.root(Value::Environment(environment));
        self.collect_if_due()?;
        self.frame_mut().prototype = thunk.prototype;
        let expression = self.state.delayed[thunk.expression];
        let outcome = self.within(thunk.environment, |this| work(this, expression));
        self.frame_mut().prototype = prototype;
        outcome
    }

    /// `name = value`. The value has been through its binding already.
    pub(crate) fn assign_name(&mut self, name: &Name, value: Value) -> Outcome<()> {
        let (key, here) = (
            (Namespace::Variable, name.clone()),
            self.frame().environment,
        );
        let place = self.place_of(Namespace::Variable, name);
        if let Some(place @ Place::Member(instance, member)) = place
            && self.runtime.has_attribute(instance, member)
        {
            return self.write(place, value);
        }
        // A method cannot be assigned, so it is hidden as an outer variable would be.
        let found = place.map(|_| self.find(&key));
        let target = match found {
            None => here,
            Some(Some(home)) if self.is_in_this_call(home) => home,
            Some(outer) => self.outer_target(outer.unwrap_or(here)),
        };
        let (variables, declared) = (
            &self.runtime.heap.environment(target).variables,
            self.type_at(place),
        );
        match variables.get_index_of(&key) {
            Some(position) => self.write(Place::Variable(target, position), value),
            None => {
                self.check(value, declared, Check::Assignment)?;
                let variable = Variable {
                    content: Content::Value(value),
                    declared,
                    is_own_version: place.is_some(),
                };
                self.define(target, key, variable);
                Ok(())
            }
        }
    }

    pub(crate) fn is_in_this_call(&self, environment: EnvironmentId) -> bool {
        let call = |id| self.runtime.heap.environment(id).call;
        call(environment) == call(self.frame().environment)
    }

    /// Where this call assigns a name that it finds in an environment outside itself.
    pub(crate) fn outer_target(&self, outer: EnvironmentId) -> EnvironmentId {
        let call = self.runtime.heap.environment(self.frame().environment).call;
        self.runtime
            .semantics()
            .outer_assignment
            .target(outer, call)
    }

    pub(crate) fn write(&mut self, place: Place, value: Value) -> Outcome<()> {
        let (environment, position) = match place {
            Place::Member(object, member) => {
                return self.runtime.set_member(object, member, value, true);
            }
            Place::Variable(environment, position) => (environment, position),
        };
        let Variable {
            content, declared, ..
        } = self.runtime.heap.environment(environment).variables[position];
        self.check(value, declared, Check::Assignment)?;
        match content {
            Content::Reference(place) => self.write(place, value),
            // Assigning to a parameter that stands for `x` or `xs[i]` assigns to that.
            Content::Thunk(thunk) if is_assignable(self.state.delayed[thunk.expression]) => self
                .resume(thunk, |this, target| {
                    this.nested(target.primary_span, |this| {
                        this.assign(target, Source::Value(value)).map(drop)
                    })
                }),
            Content::Value(_) | Content::Thunk(_) => {
                self.runtime.heap.environment_mut(environment).variables[position].content =
                    Content::Value(value);
                Ok(())
            }
        }
    }

    /// Makes a variable in the innermost environment. It hides any outer one of its name.
    pub(crate) fn declare(&mut self, name: &Name, content: Content, declared: Option<TypeId>) {
        let key = (Namespace::Variable, name.clone());
        self.define(
            self.frame().environment,
            key,
            Variable::new(content, declared),
        );
    }

    pub(crate) fn define(&mut self, environment: EnvironmentId, key: Key, variable: Variable) {
        let call = self.runtime.heap.environment(environment).call;
        if call != environment {
            self.state.block_names.insert(key.1.clone());
        }
        let is_new = (self.runtime.heap).define(environment, key, variable);
        // A delayed argument has made a variable in a call that is waiting, so what the calls
        // above that one remember of outer names may no longer be true.
        if is_new && call != self.frame().call {
            for frame in &self.state.frames {
                let remembered = &mut self.runtime.heap.environment_mut(frame.call).outer_names;
                remembered.iter_mut().for_each(|known| known.clear());
            }
        }
    }

    pub(crate) fn refuse_redeclaration(&mut self, binder: &Binder) -> Outcome<()> {
        let (here, name) = (self.frame().environment, binder.name.clone());
        let variables = &self.runtime.heap.environment(here).variables;
        if self.runtime.rules().unique_declarations
            && here != self.state.globals
            && let Some(taken) = variables.get(&(Namespace::Variable, name.clone()))
            && !taken.is_own_version
        {
            return self.at(binder.span, |_| Fault::AlreadyDeclared { name }.raise());
        }
        Ok(())
    }

    pub(crate) fn declared_type(&mut self, binder: &Binder) -> Option<TypeId> {
        let written = binder
            .declared
            .as_ref()
            .filter(|written| **written != Type::Inferred);
        written.map(|written| self.runtime.types.declared(written))
    }

    pub(crate) fn variable_at(&self, place: Option<Place>) -> Option<Variable> {
        match place? {
            Place::Variable(environment, position) => {
                Some(self.runtime.heap.environment(environment).variables[position])
            }
            Place::Member(..) => None,
        }
    }

    pub(crate) fn type_at(&self, place: Option<Place>) -> Option<TypeId> {
        self.variable_at(place)?.declared
    }

    /// The declared type of an expression that is just a variable.
    pub(crate) fn type_of(&mut self, expression: &Expression) -> Option<TypeId> {
        let place = self.place_of(Namespace::Variable, expression.as_variable()?);
        self.type_at(place)
    }
}

fn is_assignable(expression: &Expression) -> bool {
    matches!(
        expression.kind,
        ExpressionKind::Variable(_) | ExpressionKind::Index { .. }
    )
}
