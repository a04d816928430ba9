//! Calls of every kind. The arguments are laid out as the start of the callee's frame.

use quintet_ir::{Expression, ExpressionKind, Function, Name, Operator};

use super::Compiler;
use super::arguments::Targets;
use super::variables::IfUnbound;
use crate::bytecode::*;
use crate::resolve::{Callee, Membership, Role, WriteBack};
use quintet_runtime::language::{Change, Intrinsic, Native, Receivers};
use quintet_runtime::value::Boxing;
use quintet_runtime::{Check, Fault};

impl<'c> Compiler<'c, '_> {
    pub(super) fn invoke(&mut self, expression: &Expression, to: Option<Slot>) {
        let program = self.program;
        let library = self.semantics.language.library();
        if let ExpressionKind::New {
            type_name,
            arguments,
        } = &expression.kind
        {
            return self.construct(type_name, arguments, to);
        }
        let frame = to
            .filter(|&to| self.is_spare(to))
            .unwrap_or_else(|| self.register());
        self.registers(SCRATCH as usize);
        let used = to.is_some();
        let name: Option<Name> = match &expression.kind {
            ExpressionKind::Call { callee, arguments } => self.call(frame, callee, arguments, used),
            ExpressionKind::Method {
                receiver,
                name,
                arguments,
            } => self.method(frame, Some(receiver), name, arguments, used),
            ExpressionKind::Builtin { name, arguments } => {
                match library.builtin(name) {
                    Some(native) => self.call_native(frame, native, arguments, used),
                    None => self.fail(Fault::UnknownFunction {
                        name: (*name).into(),
                    }),
                }
                None
            }
            ExpressionKind::SuperCall(arguments) => {
                let method = program.bodies[self.body_id]
                    .function
                    .and_then(|method| method.name.clone());
                let name = method.unwrap_or_default();
                self.copy_register(frame.plus(THIS.0 as usize), THIS);
                self.arguments(None, arguments, &self.method_targets(&name));
                let owner = self.owners.get(&self.body_id).copied();
                let invocation = self.invocation(frame, &name, arguments.len(), |invocation| {
                    invocation.owner = owner
                });
                self.emit(Instruction::CallSuper { invocation });
                None
            }
            _ => None,
        };
        let needs_value =
            used && self.semantics.rules.valueless_calls && !program.is_returned(expression);
        if let Some(name) = name.filter(|_| needs_value) {
            self.emit_with(
                Instruction::RequireValue {
                    value: self.near(frame),
                },
                SlowPathOperand::Callee(name),
            );
        }
        to.into_iter().for_each(|to| self.copy_register(to, frame));
    }

    /// Returns the callee's name if it may give no value.
    fn call(
        &mut self,
        frame: Slot,
        callee: &Expression,
        arguments: &[Expression],
        used: bool,
    ) -> Option<Name> {
        let program = self.program;
        let name = callee.as_variable().cloned();
        if let Some(name) = &name
            && let Some(found) = self.names.get(&callee.id, Role::Read)
            && found.member == Membership::Method
            && found.variables.is_empty()
            && self.prototype.is_none()
            && !self.scopes.own_versions.contains_key(&found.symbol)
        {
            return self.method(frame, None, name, arguments, used);
        }
        let first = frame.plus(FIRST_PARAMETER as usize);
        let mut targets = match program.callee(self.body_id, callee) {
            Callee::Native(native) => {
                self.call_native(frame, native, arguments, used);
                self.write_back(first, callee, arguments);
                if used && native.writes_back.is_some() {
                    self.detach_result(frame);
                }
                return None;
            }
            Callee::Among(bodies) => Targets {
                bodies,
                ..Targets::default()
            },
            Callee::Unknown => Targets {
                unknown: true,
                ..Targets::default()
            },
        };
        let native = name
            .as_ref()
            .and_then(|name| program.library_function(name));
        targets
            .natives
            .extend(native.map(|native| (Receivers::All, native)));
        let known = program.known_callee(self.body_id, self.position, callee);
        let known = known.and_then(|body_id| Some((body_id, program.bodies[body_id].function?)));
        let known = known.filter(|(_, function)| function.parameters.len() == arguments.len());
        if let (Some((body_id, function)), Ok(near_frame)) = (known, u16::try_from(frame.0)) {
            self.arguments(Some(callee), arguments, &targets);
            self.check_arguments(first, function, arguments);
            let slow_path_operand = SlowPathOperand::Callee(name.clone().unwrap_or_default());
            self.emit_with(
                Instruction::CallKnown {
                    frame: near_frame,
                    target: self.entries[body_id],
                },
                slow_path_operand,
            );
            if function.writes_back {
                self.write_back(first, callee, arguments);
                // Under copy-on-write the callee has marked its result already.
                if used && !self.semantics.copy_on_write {
                    self.detach_result(frame);
                }
            }
            return name.filter(|_| !program.bodies[body_id].gives_value);
        }
        let this = frame.plus(THIS.0 as usize);
        if self.semantics.rules.callee_first {
            self.load_callee(callee, this);
        }
        self.arguments(Some(callee), arguments, &targets);
        if !self.semantics.rules.callee_first {
            self.load_callee(callee, this);
        }
        let shown = name.clone().unwrap_or_default();
        let instruction = match u16::try_from(arguments.len()) {
            Ok(count) => Instruction::Call { frame, count },
            Err(_) => Instruction::CallWide {
                invocation: self.invocation(frame, &shown, arguments.len(), |_| {}),
            },
        };
        self.emit_with(instruction, SlowPathOperand::Callee(shown));
        if program.write_back(self.body_id, callee) != WriteBack::Never {
            let skip = self.label();
            self.emit(Instruction::JumpUnlessWritesBack {
                callee: self.near(this),
                target: skip,
            });
            // A library function writes back one argument only, and the VM has cleared the others.
            for (position, _) in program.written_back(self.body_id, callee, arguments) {
                let next = self.label();
                self.jump_if_unset(first.plus(position), next);
                self.store(&arguments[position].id, first.plus(position));
                self.place(next);
            }
            if used {
                self.detach_result(frame);
            }
            self.place(skip);
        }
        name
    }

    /// A call that writes a list back to `xs` may also give that same list as its result. If the
    /// result is used, it must be a copy where assignment copies. If it is not used, this is not
    /// called, so that `xs` is not marked as shared and its next change needs no copy.
    fn detach_result(&mut self, result: Slot) {
        self.finish_transfer(result, self.semantics.plan.assignment);
    }

    fn load_callee(&mut self, callee: &Expression, to: Slot) {
        let Some(name) = callee.as_variable() else {
            return self.value(callee, to, Boxing::NONE);
        };
        let failure = IfUnbound::Fail(SlowPathOperand::Callee(name.clone()));
        let [function, variable] =
            [Role::Call, Role::Read].map(|role| self.names.get(&callee.id, role));
        let may_be_function =
            self.program.open_world || self.program.definitions.contains_key(name);
        self.at(callee.primary_span, |this| {
            let found = this.label();
            if let (Some(function), Some(_), true) = (function, variable, may_be_function) {
                this.read(function, to, Boxing::NONE, IfUnbound::GiveUnset);
                this.jump_if_set(to, found);
            }
            if let Some(last) = variable.or(function) {
                this.read(last, to, Boxing::NONE, failure);
            }
            this.place(found);
        });
    }

    fn check_arguments(&mut self, first: Slot, function: &Function, arguments: &[Expression]) {
        for (position, (parameter, argument)) in
            function.parameters.iter().zip(arguments).enumerate()
        {
            let (declared, proved) = (self.binder_type(parameter), self.proved_kind(argument));
            let check = Check::Argument {
                function: function.name.clone().unwrap_or_default(),
            };
            self.check(
                first.plus(position),
                declared,
                proved,
                SlowPathOperand::Check(check),
            );
        }
    }

    fn write_back(&mut self, first: Slot, callee: &Expression, arguments: &[Expression]) {
        for (position, _) in self.program.written_back(self.body_id, callee, arguments) {
            self.store(&arguments[position].id, first.plus(position));
        }
    }

    fn method_targets(&self, name: &Name) -> Targets<'c> {
        let program = self.program;
        Targets {
            bodies: program.methods.get(name).map_or(&[], Vec::as_slice),
            natives: self
                .semantics
                .language
                .library()
                .methods_named(name)
                .collect(),
            unknown: (program.open_world && program.has_methods())
                || program.attributes.contains(name),
        }
    }

    /// With no receiver, the call is on the running method's own instance.
    fn method(
        &mut self,
        frame: Slot,
        receiver: Option<&Expression>,
        name: &Name,
        arguments: &[Expression],
        used: bool,
    ) -> Option<Name> {
        let (targets, this) = (self.method_targets(name), frame.plus(THIS.0 as usize));
        let keeps_receiver = |(receivers, native): &(Receivers, &Native)| {
            receivers.include_scalars() && (native.exposes || native.changes == Change::Scalar)
        };
        let alias = if targets.natives.iter().any(keeps_receiver) {
            Boxing::ALL
        } else {
            Boxing::NONE
        };
        match receiver {
            Some(receiver) => {
                self.pending_value(receiver, this, alias, self.hazard(arguments).to_object())
            }
            None => self.copy_register(this, THIS),
        }
        self.arguments(None, arguments, &targets);
        let declared = receiver.map_or(Declared::Unknown, |receiver| self.type_of(receiver));
        let native = targets
            .natives
            .iter()
            .find_map(|(_, native)| native.intrinsic.map(|_| *native));
        let intrinsic = native.map_or(IntrinsicCall::None, |native| {
            self.intrinsic(native, this, arguments.len() + 1, declared, used)
        });
        let invocation = self.invocation(frame, name, arguments.len(), |invocation| {
            (
                invocation.natives,
                invocation.intrinsic,
                invocation.declared,
            ) = (targets.natives, intrinsic, declared);
        });
        self.emit(Instruction::CallMethod { invocation });
        (!matches!(intrinsic, IntrinsicCall::Length { .. })).then(|| name.clone())
    }

    fn call_native(
        &mut self,
        frame: Slot,
        native: &'static Native,
        arguments: &[Expression],
        used: bool,
    ) {
        let natives = vec![(Receivers::All, native)];
        self.arguments(
            None,
            arguments,
            &Targets {
                natives: natives.clone(),
                ..Targets::default()
            },
        );
        let intrinsic = self.intrinsic(
            native,
            frame.plus(FIRST_PARAMETER as usize),
            arguments.len(),
            Declared::Unknown,
            used,
        );
        let invocation =
            self.invocation(frame, &native.name.into(), arguments.len(), |invocation| {
                (invocation.natives, invocation.intrinsic) = (natives, intrinsic);
            });
        self.emit(Instruction::CallNative { invocation });
    }

    fn intrinsic(
        &self,
        native: &Native,
        first: Slot,
        count: usize,
        declared: Declared,
        used: bool,
    ) -> IntrinsicCall {
        let register = |position: usize| Register(first.plus(position).0 as u8);
        match (native.intrinsic, count) {
            _ if first.0 as usize + count > WINDOW || !self.semantics.optimise => {
                IntrinsicCall::None
            }
            (Some(Intrinsic::Length), 1) => IntrinsicCall::Length {
                operand: register(0),
            },
            (Some(Intrinsic::Append), 2) if !used => {
                let list = native.writes_back.unwrap_or(0).min(1);
                let (checked, element) = (
                    self.semantics.rules.typed_containers,
                    self.content_kinds(declared).1,
                );
                IntrinsicCall::Append {
                    list: register(list),
                    value: register(1 - list),
                    checked,
                    element,
                }
            }
            _ => IntrinsicCall::None,
        }
    }

    fn construct(&mut self, type_name: &Name, arguments: &[Expression], to: Option<Slot>) {
        let instance = self.register();
        self.emit_with(
            Instruction::FindType {
                to: self.near(instance),
            },
            SlowPathOperand::Callee(type_name.clone()),
        );
        let frame = self.registers(FIRST_PARAMETER as usize);
        let name: Name = self.semantics.rules.objects.constructor.into();
        self.arguments(None, arguments, &self.method_targets(&name));
        let invocation = self.invocation(frame, &name, arguments.len(), |_| {});
        self.emit(Instruction::Construct { invocation });
        to.into_iter()
            .for_each(|to| self.copy_register(to, instance));
    }

    pub(super) fn chain(&mut self, operator: Operator, operands: &[Expression], to: Slot) {
        let operands: Vec<&Expression> = operands.iter().collect();
        if let (Operator::Logic(operator), true, 2..) = (
            operator,
            self.semantics.plan.logic.short_circuits(),
            operands.len(),
        ) {
            return self.logic(operator, &operands, to, Boxing::NONE);
        }
        // Unlike a call's, these operands start at the frame itself.
        let frame = if self.is_spare(to) {
            to
        } else {
            self.register()
        };
        for (position, (operand, hazard)) in
            operands.iter().zip(self.hazards(&operands)).enumerate()
        {
            let register = if position == 0 {
                frame
            } else {
                self.register()
            };
            self.pending_value(operand, register, Boxing::NONE, hazard);
        }
        let name = operator.symbol().into();
        let invocation = self.invocation(frame, &name, operands.len(), |invocation| {
            invocation.operator = Some(operator)
        });
        self.emit(Instruction::Chain { invocation });
        self.copy_register(to, frame);
    }

    fn invocation(
        &mut self,
        frame: Slot,
        name: &Name,
        count: usize,
        finish: impl FnOnce(&mut Invocation),
    ) -> InvocationId {
        let mut invocation = Invocation {
            frame,
            count,
            name: name.clone(),
            member: self.assembler.runtime.objects.member(name),
            natives: Vec::new(),
            intrinsic: IntrinsicCall::None,
            declared: Declared::Unknown,
            operator: None,
            owner: None,
        };
        finish(&mut invocation);
        let image = &mut *self.assembler.image;
        image.invocations.push(invocation);
        InvocationId(image.invocations.len() as u32 - 1)
    }
}
