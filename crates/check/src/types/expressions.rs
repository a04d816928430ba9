//! The type of each expression but a call.

use quintet_compiler::resolve::Role;
use quintet_ir::{
    Arithmetic, Diagnostic, Expression, ExpressionKind, Literal, Name, Operator, Span, with_stack,
};
use quintet_runtime::types::{Form, TypeId};
use quintet_runtime::{Check, Fault, Kind};

use super::samples::Operation;
use super::{Checker, Type};
use crate::bindings::Space;
use crate::classes::{Lookup, Member};
use crate::flow::Usage;

impl<'p> Checker<'_, 'p, '_> {
    pub(super) fn expression(&mut self, expression: &'p Expression, usage: Usage) -> Type {
        use ExpressionKind::*;
        let (at, rules) = (expression.primary_span, self.facts.rules());
        if self.changes_constant(at) {
            return Type::UNKNOWN;
        }
        let found = match &expression.kind {
            Literal(literal) => Type::of(kind_of(literal)),
            Variable(_) | Index { .. } if usage == Usage::Target => Type::UNKNOWN,
            Variable(_) => self.variable(usage == Usage::Callee),
            List(items) => Type::Value(Form::List(self.common_type(items))),
            Dictionary(entries) => Type::Value(Form::Dictionary(
                self.common_type(entries.iter().map(|(key, _)| key)),
                self.common_type(entries.iter().map(|(_, value)| value)),
            )),
            Pair(..) => Type::of(Kind::Pair),
            Lambda(function) => Type::Function(self.facts.index.number(function)),
            Unary { operator, operand } => {
                self.operate(Operation::Unary(*operator), [&**operand], at)
            }
            // Where the right side may be skipped, its type is no certain error.
            Binary {
                operator: Operator::Logic(_),
                ..
            } if self.facts.index.semantics.plan.logic.short_circuits() => Type::UNKNOWN,
            Binary {
                operator,
                left,
                right,
            } => self.operate(Operation::Binary(*operator), [&**left, right], at),
            Index { container, index } => self.element(container, index, at),
            Attribute { object, name } => self.attribute(object, name, at),
            Assign { target, value } => self.assignment(target, value, at),
            Update {
                operator,
                target,
                value,
            } => self.update(*operator, target, value, at),
            Constant { name, value } => {
                if self.is_redefinition(expression) {
                    self.fail(Fault::ConstantRedefined { name: name.clone() }, at);
                }
                self.type_of(value)
            }
            Call { .. } | Method { .. } | Builtin { .. } | SuperCall(_) | New { .. } => {
                self.call(expression, usage)
            }
            // An instance may copy itself into anything.
            Copy(value) if self.type_of(value).kind() != Some(Kind::Instance) => {
                self.type_of(value)
            }
            Block { value, .. } => self.type_of(value),
            Fail { kind, message } => {
                self.warn(Diagnostic::error(&**kind, message).at(at));
                Type::UNKNOWN
            }
            Chain { .. } | Copy(_) | Print { .. } => Type::UNKNOWN,
        };
        if usage == Usage::Condition {
            self.operate_on(Operation::Condition, vec![found], at);
        }
        match found {
            Type::NoValue if !rules.valueless_calls => Type::UNKNOWN,
            _ => found,
        }
    }

    pub(super) fn operate<'e>(
        &mut self,
        operation: Operation,
        operands: impl IntoIterator<Item = &'e Expression>,
        at: Span,
    ) -> Type {
        let types = operands.into_iter().map(|own| self.type_of(own)).collect();
        self.operate_on(operation, types, at)
    }

    pub(super) fn operate_on(&mut self, operation: Operation, types: Vec<Type>, at: Span) -> Type {
        // The unknown value may be an object that gives the operator a meaning of its own.
        let is_library = matches!(operation, Operation::Method(_) | Operation::Function(_));
        if types.first() == Some(&Type::UNKNOWN) && !is_library {
            return Type::UNKNOWN;
        }
        self.sampler
            .apply(operation, types)
            .unwrap_or_else(|error| {
                self.warn(Diagnostic::clone(&error).at(at));
                Type::UNKNOWN
            })
    }

    /// The type of a literal's elements, where containers have types and the elements agree.
    fn common_type<'e>(&mut self, elements: impl IntoIterator<Item = &'e Expression>) -> TypeId {
        let types = elements.into_iter().map(|element| self.type_of(element));
        match types.reduce(Type::join) {
            Some(Type::Value(form)) if self.facts.rules().typed_containers => {
                self.sampler.runtime.types.intern(form)
            }
            _ => TypeId::ANY,
        }
    }

    /// The types of a container's keys and of its elements.
    pub(super) fn contents(&self, container: Type) -> (Type, Type) {
        let known = |id| Type::Value(self.sampler.runtime.types.form(id));
        match container {
            Type::Value(Form::List(element)) => (Type::UNKNOWN, known(element)),
            Type::Value(Form::Dictionary(key, value)) => (known(key), known(value)),
            _ => (Type::UNKNOWN, Type::UNKNOWN),
        }
    }

    fn element(&mut self, container: &Expression, index: &Expression, at: Span) -> Type {
        let sampled = self.operate(Operation::ReadElement, [container, index], at);
        match self.type_of(container) {
            // Where a missing element is nothing, the samples disagree. With declared types such a
            // read still counts as having its type.
            text if text == Type::of(Kind::Text) => match self.facts.rules().typed_containers {
                true => text,
                false => sampled,
            },
            other => self.contents(other).1,
        }
    }

    fn attribute(&mut self, object: &Expression, name: &Name, at: Span) -> Type {
        let (facts, owner) = (self.facts, self.type_of(object));
        let is_own = facts.is_member_name(name);
        let objects: Vec<_> = self.sampler.globals.values().copied().collect();
        let mut in_library = |of: Type| {
            objects.iter().any(|&object| {
                (of == Type::UNKNOWN || of == self.sampler.type_of(object))
                    && self.sampler.attribute(object, name).is_some()
            })
        };
        let exists = match owner {
            Type::Instance { class, is_exact } => match facts.classes.member(class, name) {
                Lookup::Absent if is_exact => false,
                _ => is_own,
            },
            Type::UNKNOWN => is_own || in_library(owner),
            _ => in_library(owner),
        };
        if !exists {
            self.unknown_member(owner, name, at, false);
        }
        match facts.bindings.use_at(self.step) {
            Some(member) if exists && matches!(owner, Type::Instance { .. }) => {
                match self.agreed[member.binding] {
                    number if number.is_number() => Type::Number,
                    other => other,
                }
            }
            _ => Type::UNKNOWN,
        }
    }

    fn assignment(&mut self, target: &Expression, value: &Expression, at: Span) -> Type {
        let facts = self.facts;
        let ExpressionKind::Index { container, index } = &target.kind else {
            return match facts.binding_of(target) {
                Some(binding) if binding.is_unbound && !facts.rules().assignment_declares => {
                    self.unknown_variable(binding, target.primary_span, false);
                    Type::UNKNOWN
                }
                Some(binding) if let Some(declared) = self.declared_type(binding) => {
                    self.expect(value, declared, &Check::Assignment, at);
                    self.type_of(value)
                }
                _ => self.type_of(value),
            };
        };
        self.operate(Operation::WriteElement, [&**container, index, value], at);
        self.expect_element(container, Some(index), value, None, at);
        Type::UNKNOWN
    }

    /// What is stored must fit the container, where containers have types.
    pub(super) fn expect_element(
        &mut self,
        container: &Expression,
        key: Option<&Expression>,
        element: &Expression,
        method: Option<&'static str>,
        at: Span,
    ) {
        let found = self.type_of(container);
        if let Some(container) = found.kind() {
            let ((keys, elements), check) =
                (self.contents(found), Check::Store { container, method });
            key.into_iter()
                .for_each(|key| self.expect(key, keys, &check, at));
            self.expect(element, elements, &check, at);
        }
    }

    fn update(
        &mut self,
        operator: Arithmetic,
        target: &Expression,
        value: &Expression,
        at: Span,
    ) -> Type {
        let (facts, body) = (self.facts, self.facts.flow.steps[self.step].body);
        let operation = match facts.index.updates_in_place(body, target) {
            true => Operation::UpdateInPlace(operator),
            false => Operation::Binary(Operator::Arithmetic(operator)),
        };
        let result = self.operate(operation, [target, value], at);
        if let Some(declared) = facts
            .binding_of(target)
            .and_then(|own| self.declared_type(own))
        {
            self.expect_type(result, declared, &Check::Assignment, at);
        }
        result
    }

    /// Warns unless an expression can have the `wanted` type. A literal is checked part by part.
    pub(super) fn expect(&mut self, value: &Expression, wanted: Type, check: &Check, at: Span) {
        let (keys, elements) = self.contents(wanted);
        with_stack(|| match (&value.kind, wanted.kind()) {
            (ExpressionKind::List(items), Some(Kind::List)) => {
                (items.iter()).for_each(|item| self.expect(item, elements, check, at))
            }
            (ExpressionKind::Dictionary(entries), Some(Kind::Dictionary)) => {
                for (key, value) in entries {
                    self.expect(key, keys, check, at);
                    self.expect(value, elements, check, at);
                }
            }
            _ => self.expect_type(self.type_of(value), wanted, check, at),
        })
    }

    /// A list of the wrong elements would pass while it is empty, but is a type error all the same.
    pub(super) fn expect_type(
        &mut self,
        mut found: Type,
        mut wanted: Type,
        check: &Check,
        at: Span,
    ) {
        while found != Type::UNKNOWN && found != wanted {
            let (inner, inner_wanted) = (self.contents(found), self.contents(wanted));
            if let Some((found, wanted)) =
                mismatch(found, wanted).or(mismatch(inner.0, inner_wanted.0))
            {
                let check = check.clone();
                return self.fail(
                    Fault::TypeMismatch {
                        check,
                        found,
                        wanted,
                    },
                    at,
                );
            }
            (found, wanted) = (inner.1, inner_wanted.1);
        }
    }

    /// Whether a constant's name is sure to have a value already.
    fn is_redefinition(&self, constant: &Expression) -> bool {
        let (facts, step) = (self.facts, self.step);
        let Some(resolution) = facts.names.get(&constant.id, Role::Read) else {
            return false;
        };
        let binding = facts.bindings.binding_at(step);
        // A global that is defined above a function has its value before the function can run.
        let global = facts
            .names
            .global(resolution.symbol)
            .map(|id| facts.names.variables[id].span);
        let is_above = global
            .is_some_and(|global| global.source == constant.span.source && global < constant.span);
        resolution.is_definite
            || (resolution.body != 0 && resolution.outer && is_above && !facts.index.hoists())
            || binding
                .is_some_and(|own| own.space == Space::Member && self.is_own_attribute(&own.name))
    }

    fn is_own_attribute(&self, name: &Name) -> bool {
        let facts = self.facts;
        let owner = facts.index.bodies[facts.flow.steps[self.step].body].owner;
        let found = owner.map(|owner| facts.classes.member(facts.classes.id(owner), name));
        matches!(found, Some(Lookup::Found(Member::Attribute(_))))
    }

    /// Warns if this step changes a constant in place. A constant freezes its object.
    fn changes_constant(&mut self, at: Span) -> bool {
        let facts = self.facts;
        if !self.is_reporting {
            return false;
        }
        let Some(changed) = facts.changed_operand(self.step) else {
            return false;
        };
        let (binding, found) = (facts.binding_of(changed), self.type_of(changed));
        let is_constant =
            binding.is_some_and(|own| own.is_defined() && (facts.rules().is_constant)(&own.name));
        // An instance may have a method for `+=` that changes nothing.
        let may_be_instance = matches!(found, Type::UNKNOWN | Type::Instance { .. });
        let fails = is_constant && !(may_be_instance && facts.index.has_methods());
        if fails {
            let (value, name) = (self.example(found), facts.text(changed.primary_span));
            let mut error = self.sampler.word(&Fault::Frozen { value }, at, Vec::new());
            error.message = format!("{name} is a constant and cannot change");
            self.warn(error.at(at));
        }
        fails
    }
}

/// The kinds found and wanted, if they are sure to differ.
fn mismatch(found: Type, wanted: Type) -> Option<(Kind, Kind)> {
    // A missing element may be read as nothing, whatever type its container has.
    let wanted = wanted.kind().filter(|&kind| kind != Kind::Nothing)?;
    match found {
        Type::Number => (!wanted.is_number()).then_some((Kind::Integer, wanted)),
        _ => found.kind().filter(|&own| own != wanted).zip(Some(wanted)),
    }
}

fn kind_of(literal: &Literal) -> Kind {
    match literal {
        Literal::Nothing => Kind::Nothing,
        Literal::Bool(_) => Kind::Bool,
        Literal::Integer(_) | Literal::BigInteger(_) => Kind::Integer,
        Literal::Float(_) => Kind::Float,
        Literal::Text(_) => Kind::Text,
    }
}
