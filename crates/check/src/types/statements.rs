//! Declarations, loop variables, jumps and the ends of functions.

use quintet_compiler::resolve::{BodyId, Role};
use quintet_ir::{Binder, Expression, Statement, StatementKind};
use quintet_runtime::{Check, Fault, Kind};

use super::samples::Operation;
use super::{Checker, Type};
use crate::flow::{BinderKind, RegionKind};

impl<'p> Checker<'_, 'p, '_> {
    pub(super) fn annotated_type(&mut self, declared: &quintet_ir::Type) -> Type {
        let types = &mut self.sampler.runtime.types;
        let id = types.declared(declared);
        Type::Value(types.form(id))
    }

    pub(super) fn bind(&mut self, binder: &'p Binder, site: BinderKind<'p>) -> Type {
        let facts = self.facts;
        let is_again =
            (facts.names.get(&binder.id, Role::Declare)).is_some_and(|own| own.is_definite);
        if is_again && facts.rules().unique_declarations {
            let name = binder.name.clone();
            self.fail(Fault::AlreadyDeclared { name }, binder.span);
        }
        let declared = binder
            .declared
            .as_ref()
            .map_or(Type::UNKNOWN, |own| self.annotated_type(own));
        if let Some(value) = &binder.value {
            self.expect(value, declared, &Check::Declaration, binder.span);
        }
        let given = match site {
            BinderKind::Parameter | BinderKind::Capture => Type::UNKNOWN,
            BinderKind::Declaration => {
                (binder.value.as_ref()).map_or(Type::UNKNOWN, |own| self.type_of(own))
            }
            BinderKind::Counter(from, to) => {
                self.operate(Operation::Bound, [to], to.primary_span);
                self.operate(Operation::Bound, [from], from.primary_span)
            }
            BinderKind::Item(collection) => {
                match self.operate(Operation::Sequence, [collection], collection.primary_span) {
                    text if text == Type::of(Kind::Text) => text,
                    list => self.contents(list).1,
                }
            }
            BinderKind::Key(collection) => self.entries(collection).0,
            BinderKind::Value(collection) => self.contents(self.type_of(collection)).1,
        };
        if matches!(
            site,
            BinderKind::Item(_) | BinderKind::Key(_) | BinderKind::Value(_)
        ) {
            self.expect_type(given, declared, &Check::LoopVariable, binder.span);
        }
        match declared {
            Type::UNKNOWN => given,
            _ if matches!(given, Type::Function(_)) && declared.kind() == given.kind() => given,
            _ => declared,
        }
    }

    fn entries(&mut self, collection: &Expression) -> (Type, Type) {
        let walked = self.type_of(collection);
        if !matches!(walked, Type::UNKNOWN | Type::NoValue)
            && walked.kind() != Some(Kind::Dictionary)
        {
            let (value, variables) = (self.example(walked), 2);
            self.fail(
                Fault::NotIterable { value, variables },
                collection.primary_span,
            );
        }
        self.contents(walked)
    }

    pub(super) fn statement(&mut self, statement: &'p Statement) -> Type {
        let facts = self.facts;
        let function = facts.index.bodies[facts.flow.steps[self.step].body].function;
        match &statement.kind {
            StatementKind::Break | StatementKind::Continue => {
                let mut around = facts.flow.regions_around(self.step);
                if !around.any(|region| matches!(region.kind, RegionKind::Loop)) {
                    let breaking = matches!(statement.kind, StatementKind::Break);
                    self.fail(Fault::OutsideLoop { breaking }, statement.span);
                }
            }
            StatementKind::Return(Some(value))
                if let Some(own) = function
                    && let Some((function, result)) = own.name.clone().zip(own.result.as_ref()) =>
            {
                match self.annotated_type(result) {
                    nothing if nothing == Type::of(Kind::Nothing) => {
                        self.fail(Fault::UnexpectedReturn { function }, statement.span)
                    }
                    result => {
                        self.expect(value, result, &Check::Result { function }, statement.span)
                    }
                }
            }
            StatementKind::Type(definition) => {
                if let Some(name) = &definition.base
                    && let Some((_, span)) = self.type_named(name)
                {
                    self.fail(Fault::SealedType { name: name.clone() }, span);
                }
                let (class, is_exact) = (facts.classes.id(definition), true);
                return Type::Instance { class, is_exact };
            }
            _ => {}
        }
        Type::UNKNOWN
    }

    pub(super) fn end_of_function(&mut self, body: BodyId) {
        let flow = &self.facts.flow;
        if let Some(own) = self.facts.index.bodies[body].function
            && own
                .result
                .as_ref()
                .is_some_and(|result| *result != quintet_ir::Type::Nothing)
            && flow.bodies[body].reaches_end
            && self.is_reporting
        {
            let function = own.name.clone().unwrap_or_default();
            let fault = Fault::MissingReturn { function };
            let error = self.sampler.word(&fault, own.primary_span, Vec::new());
            let label = "there is a way to its end that passes no 'return'";
            (self.typing.warnings).push(error.at(own.primary_span).labelled(label).into());
        }
    }
}
