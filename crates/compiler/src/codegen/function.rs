//! Functions: how a call begins and ends, and how a function becomes a value.

use quintet_ir::{Binder, Expression, Function, Literal, Name, NodeId, Type};
use quintet_runtime::{Map, OrderedSet};

use super::Compiler;
use super::scopes::Scopes;
use super::variables::IfUnbound;
use crate::analysis::CopyElision;
use crate::bytecode::*;
use crate::resolve::{BodyId, Extent, Role};
use quintet_runtime::semantics::BindingPlan;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Check, Fault};

impl Compiler<'_, '_> {
    pub(super) fn function(&mut self, body_id: BodyId) {
        let code = &self.program.bodies[body_id];
        let parameters = code
            .function
            .map_or(&[][..], |function| &function.parameters);
        let whole = code.function.map(|function| function.span);
        let span = whole
            .or(code.body.first().map(|first| first.span))
            .unwrap_or_default();
        (self.body_id, self.scopes) = (body_id, Scopes::default());
        self.copy_elision = CopyElision::new(self.program, body_id, &self.names.uses[body_id]);
        self.assembler.info = InstructionInfo {
            span,
            function: self.function_id(body_id),
            ..InstructionInfo::default()
        };
        (self.assembler.next_register, self.assembler.frame_size) = (0, 0);
        self.registers(FIRST_PARAMETER as usize + parameters.len());

        let (mut entry, body) = (self.label(), self.label());
        let least = parameters
            .iter()
            .filter(|parameter| parameter.value.is_none())
            .count();
        self.place(entry);
        self.check_parameters(parameters, least);
        self.place(body);
        self.place(self.entries[body_id]);
        match code.function {
            Some(function) => self.function_body(function, least),
            None => self.top_level(),
        }
        let size = self.assembler.frame_size;
        if size as usize > WINDOW {
            entry = self.reserving(entry, size);
            self.place(self.entries[body_id]);
            self.reserving(body, size);
        }
        let name = code.name();
        let id = self.assembler.runtime.add_function(name.clone());
        debug_assert_eq!(id, self.function_id(body_id));
        self.assembler.image.functions.push(FunctionInfo {
            name,
            span,
            entry,
            least_arguments: least,
            parameters: parameters.len(),
            size: size as usize,
            writes_back: code.function.is_some_and(|function| function.writes_back),
            top_level: body_id == 0,
            is_method: code.owner.is_some(),
            mirrors: std::mem::take(&mut self.scopes.mirrors),
        });
    }

    /// A second entry point, which reserves a large frame and then jumps to the first. It comes
    /// after the function's code, because the frame's size is not known until then.
    fn reserving(&mut self, start: Target, size: u32) -> Target {
        let label = self.label();
        self.place(label);
        self.emit(Instruction::Reserve { size });
        self.jump(start);
        label
    }

    fn top_level(&mut self) {
        let program = self.program;
        let body = program.bodies[0].body;
        self.open_scope(NodeId::PROGRAM, Extent::Body, &Map::default());
        for function in program.hoisted() {
            self.at(function.primary_span, |this| {
                this.with_temporaries(|this| this.declare_function(function))
            });
        }
        for (position, statement) in body.iter().enumerate() {
            self.position = position;
            self.statement(statement);
        }
        let end = body.last().map(|last| last.span).unwrap_or_default();
        self.at(end, |this| this.return_statement(None));
    }

    fn check_parameters(&mut self, parameters: &[Binder], least: usize) {
        for (position, parameter) in parameters.iter().enumerate() {
            let (register, declared) = (
                Slot(FIRST_PARAMETER).plus(position),
                self.binder_type(parameter),
            );
            let absent = self.label();
            if position >= least {
                self.jump_if_unset(register, absent);
            }
            self.check(register, declared, None, SlowPathOperand::ArgumentCheck);
            self.place(absent);
        }
    }

    fn function_body(&mut self, function: &Function, least: usize) {
        self.prologue(function, least);
        self.statements(&function.body);
        if function
            .body
            .last()
            .is_some_and(|last| matches!(last.kind, quintet_ir::StatementKind::Return(_)))
        {
            return;
        }
        let end = quintet_ir::Span {
            start: function.span.end.saturating_sub(1).max(function.span.start),
            ..function.span
        };
        match function
            .result
            .as_ref()
            .filter(|result| **result != Type::Nothing)
        {
            Some(_) => self.at(function.primary_span, |this| {
                this.fail(Fault::MissingReturn {
                    function: this.function_name(),
                })
            }),
            None => self.at(end, |this| this.return_statement(None)),
        }
    }

    fn function_name(&self) -> Name {
        let function = self.program.bodies[self.body_id].function;
        function
            .and_then(|function| function.name.clone())
            .unwrap_or_default()
    }

    pub(super) fn return_statement(&mut self, value: Option<&Expression>) {
        let function = self.program.bodies[self.body_id].function;
        let mut result = match value {
            Some(value) => self.result(value, function),
            None => {
                let register = self.register();
                match self.semantics.rules.valueless_calls {
                    true => self.emit(Instruction::Clear {
                        to: self.near(register),
                    }),
                    false => self.load_literal(register, &Literal::Nothing),
                }
                register
            }
        };
        (0..self.tries).for_each(|_| self.emit(Instruction::TryLeave {}));
        let mut handed_back = OrderedSet::default();
        for (position, parameter) in function
            .iter()
            .filter(|f| f.writes_back)
            .flat_map(|f| &f.parameters)
            .enumerate()
        {
            if position == 0 {
                let aside = self.register();
                self.copy_register(aside, result);
                result = aside;
            }
            let register = Slot(FIRST_PARAMETER).plus(position);
            let name = self.names.of(&parameter.id, Role::Declare);
            self.read(name, register, Boxing::NONE, IfUnbound::GiveUnset);
            // A repeated parameter hands one value to several variables.
            if !handed_back.insert(&parameter.name) {
                self.snapshot(register);
            }
        }
        self.unwind(1);
        self.emit(Instruction::Return {
            value: self.near(result),
        });
    }

    fn result(&mut self, value: &Expression, function: Option<&Function>) -> Slot {
        let writes_back = function.is_some_and(|function| function.writes_back);
        // A variable that ends with the call passes its value on, and shares it with nothing.
        let owned = value
            .as_variable()
            .is_some_and(|name| self.is_changed(name))
            && !writes_back
            && self.body_id != 0;
        let marks = self.semantics.copy_on_write && !self.is_fresh(value) && !owned;
        let register = if marks {
            self.transferred_operand(value, BindingPlan::Copy)
        } else if self.copy_elision.copies_result(value) {
            let copy = self.temporary(value, Boxing::NONE);
            self.snapshot(copy);
            copy
        } else if writes_back && !self.semantics.identity.is_none() {
            // A parameter that is written back outlives the call, so the result is its alias.
            self.temporary(value, self.semantics.identity)
        } else {
            self.direct_register(value)
                .unwrap_or_else(|| self.temporary(value, self.semantics.identity))
        };
        match function.and_then(|function| function.result.as_ref()) {
            Some(Type::Nothing) => self.fail(Fault::UnexpectedReturn {
                function: self.function_name(),
            }),
            declared => {
                let (declared, proved) = (self.static_type(declared), self.proved_kind(value));
                self.check(
                    register,
                    declared,
                    proved,
                    SlowPathOperand::Check(Check::Result {
                        function: self.function_name(),
                    }),
                );
            }
        }
        register
    }

    pub(super) fn define(&mut self, function: &Function) {
        match self.semantics.rules.separate_functions {
            true => self.declare_function(function),
            false => self.assign_variable(&function.id, None, |this, to| {
                this.load_function(to, function)
            }),
        }
    }

    fn declare_function(&mut self, function: &Function) {
        let (name, register) = (self.names.of(&function.id, Role::Declare), self.register());
        self.load_function(register, function);
        self.declare(name, register, Declared::Unknown, false);
    }

    pub(super) fn lambda(&mut self, function: &Function, to: Slot) {
        if function.captures.is_empty() && !self.semantics.rules.distinct_lambdas {
            return self.load_function(to, function);
        }
        let (first, mut types) = (self.register(), Vec::new());
        self.load_function(first, function);
        for capture in &function.captures {
            let variable = Expression::variable(capture.name.clone(), capture.span);
            variable.id.set(capture.id.get());
            let (register, declared) = (self.register(), self.type_of(&variable));
            self.transfer(&variable, register, self.semantics.plan.assignment);
            if let Declared::InRegister(_) | Declared::InGlobal(_) = declared {
                let kept = self.register();
                self.load_type(declared, kept);
            }
            types.push(declared);
        }
        self.capture_types
            .insert(self.program.number(function), types);
        match u16::try_from(self.assembler.next_register - first.0 - 1) {
            Ok(count) => self.emit(Instruction::NewClosure {
                to: self.near(to),
                first,
                count,
            }),
            Err(_) => self.fail(Fault::TooLarge {
                what: "this list of captures",
            }),
        }
    }
}
