//! Functions: how a call begins and ends, and how a function becomes a value.

use quintet_ir::{Binder, Expression, Function, Literal, Name, Type};
use quintet_runtime::{Namespace, OrderedSet};

use super::Compiler;
use super::scopes::{Scopes, State};
use super::variables::IfUnbound;
use crate::analysis::{BodyId, CopyElision, Membership};
use crate::bytecode::*;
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
        self.copy_elision = CopyElision::new(self.program, body_id, &self.uses[body_id]);
        self.assembler.site = InstructionInfo {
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
        self.open_scope(&[]);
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
        let name = code
            .function
            .map(|function| function.name.clone().unwrap_or("lambda".into()));
        let name = name.unwrap_or("the program".into());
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
        });
    }

    /// A way in that first makes room. A frame's size is known only after its code.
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
        for &symbol in &self.uses[0].bound {
            if self.escape.inherits(program, 0, symbol) {
                let variable = self.add_variable(symbol, Place::Global, 1);
                self.set_state(variable, State::Uncertain);
            }
        }
        if program.hoists() {
            for bodies in program.definitions.values() {
                let Some(function) = bodies
                    .last()
                    .and_then(|&last| program.bodies[last].function)
                else {
                    continue;
                };
                let symbol = program.function(&function.name.clone().unwrap_or_default());
                self.reserve(&[(symbol, true)]);
                self.at(function.primary_span, |this| {
                    this.with_temporaries(|this| this.declare_function(symbol, function))
                });
            }
        }
        self.reserve(&self.block_bindings(body));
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
        let uses = &self.uses[self.body_id];
        self.captures(function);
        if uses.mentions_this {
            let symbol = self
                .program
                .variable(&self.semantics.rules.objects.this.into());
            self.reserve(&[(symbol, true)]);
            self.declare(symbol, THIS, Declared::Unknown);
        }
        for (position, parameter) in function.parameters.iter().enumerate() {
            self.at(parameter.span, |this| {
                this.parameter(function, position, position >= least)
            });
        }
        for &symbol in uses.free_reads.iter().chain(&uses.free_writes) {
            self.outer_variable(symbol);
        }
        self.reserve(&self.block_bindings(&function.body));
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

    fn captures(&mut self, function: &Function) {
        let types = self.capture_types.remove(&self.body_id).unwrap_or_default();
        let mut positions = 0..=u16::MAX;
        let mut take = |this: &mut Self| {
            let register = this.register();
            this.emit(Instruction::GetCapture {
                to: this.near(register),
                position: positions.next().unwrap_or(0),
            });
            register
        };
        for (capture, declared) in function.captures.iter().zip(types) {
            let register = take(self);
            let declared = match declared {
                Declared::InRegister(_) | Declared::InGlobal(_) => Declared::InRegister(take(self)),
                known => known,
            };
            self.at(capture.span, |this| {
                this.adopt(&capture.name, register, declared)
            });
        }
    }

    /// Declares a variable whose value is in a register that it may keep.
    fn adopt(&mut self, name: &Name, register: Slot, declared: Declared) {
        let symbol = self.program.variable(name);
        self.refuse_redeclaration(name);
        if self.scopes.own(symbol).is_none() {
            self.add_variable(
                symbol,
                self.global_place(symbol)
                    .unwrap_or(Place::Register(register)),
                1,
            );
        }
        self.declare(symbol, register, declared);
    }

    fn parameter(&mut self, function: &Function, position: usize, optional: bool) {
        let parameter = &function.parameters[position];
        let (register, declared) = (
            Slot(FIRST_PARAMETER).plus(position),
            self.binder_type(parameter),
        );
        if optional {
            let given = self.label();
            self.jump_if_set(register, given);
            self.conditionally(|this| {
                this.with_temporaries(|this| this.initial_value(parameter, register, declared))
            });
            self.place(given);
        }
        let needs_copy = match self.semantics.copy_on_write {
            true => self.is_changed(&parameter.name) && !function.writes_back,
            false => !self
                .copy_elision
                .elides_copy(self.program.variable(&parameter.name)),
        };
        if parameter.copied {
            self.emit(Instruction::CopyTree {
                value: self.near(register),
            });
        } else if needs_copy && self.semantics.plan.arguments.copies() {
            self.snapshot(register);
        }
        self.adopt(&parameter.name, register, declared);
    }

    /// Whether the call starts with a variable of its own that has the outer one's value.
    /// Outer variables cannot be rebound while it runs, so reading that early is safe.
    pub(super) fn copies_in(&self, symbol: Symbol) -> bool {
        let uses = &self.uses[self.body_id];
        let may_be_outside = self.escape.inherits(self.program, self.body_id, symbol)
            || self.membership(symbol) != Membership::No;
        let is_seen = uses.free_reads.contains(&symbol) || self.global_place(symbol).is_some();
        let is_own = uses.free_writes.contains(&symbol) && is_seen;
        self.body_id != 0
            && !self.semantics.writes_through
            && may_be_outside
            && (is_own || self.copies_outer(symbol))
    }

    fn copies_outer(&self, symbol: Symbol) -> bool {
        let is_variable = self.program.symbols.is_in(Namespace::Variable, symbol);
        self.semantics.outer_copied
            && !self.semantics.copy_on_write
            && is_variable
            && !self.copy_elision.elides_copy(symbol)
            && self.uses[self.body_id].free_reads.contains(&symbol)
    }

    fn outer_variable(&mut self, symbol: Symbol) {
        if self.scopes.named(symbol).next().is_some() {
            return;
        }
        if self.semantics.writes_through
            && !self.semantics.dynamic
            && self.escape.inherits(self.program, self.body_id, symbol)
        {
            let variable = self.add_variable(symbol, Place::Global, 0);
            return self.set_state(variable, State::Uncertain);
        }
        if !self.copies_in(symbol) {
            return;
        }
        let (name, register, done) = (
            self.program.symbols.name(symbol),
            self.register(),
            self.label(),
        );
        let in_global = self.global_place(symbol);
        if self.membership(symbol) == Membership::Possibly {
            // An attribute is assigned where it is, so it must not be hidden.
            let (member, other) = (self.member_id(symbol), self.label());
            self.branch_on_attribute(THIS, member, register, false, other);
            self.emit(Instruction::Clear {
                to: self.near(register),
            });
            self.jump(done);
            self.place(other);
        }
        let boxing = self.boxing.of_variable(self.body_id, &name);
        match self.uses[self.body_id].free_reads.contains(&symbol) {
            true => self.read(symbol, register, boxing, IfUnbound::GiveUnset),
            // Only callees will look, and they do not see this instance's members.
            false => self.emit(Instruction::PeekGlobal {
                to: self.near(register),
                boxing,
                global: symbol,
            }),
        }
        if self.copies_outer(symbol) || (self.semantics.copy_on_write && self.is_changed(&name)) {
            self.snapshot(register);
        }
        self.place(done);
        let variable = self.add_variable(symbol, in_global.unwrap_or(Place::Register(register)), 1);
        self.bind(variable, register);
        self.set_state(variable, State::Uncertain);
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
            self.read_variable(&parameter.name, register, Boxing::NONE);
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
        let name = function.name.clone().unwrap_or_default();
        match self.semantics.rules.separate_functions {
            true => self.declare_function(self.program.function(&name), function),
            false => self.assign_variable(&name, None, |this, to| this.load_function(to, function)),
        }
    }

    fn declare_function(&mut self, symbol: Symbol, function: &Function) {
        let register = self.register();
        self.load_function(register, function);
        self.declare(symbol, register, Declared::Unknown);
    }

    pub(super) fn lambda(&mut self, function: &Function, to: Slot) {
        if function.captures.is_empty() && !self.semantics.rules.distinct_lambdas {
            return self.load_function(to, function);
        }
        let (first, mut types) = (self.register(), Vec::new());
        self.load_function(first, function);
        for capture in &function.captures {
            let (register, declared) = (self.register(), self.declared_type(&capture.name));
            self.transfer(
                &Expression::variable(capture.name.clone(), capture.span),
                register,
                self.semantics.plan.assignment,
            );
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
