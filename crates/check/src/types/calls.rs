//! Calls of functions, methods and constructors: what they reach, and whether the arguments fit.

use quintet_compiler::resolve::BodyId;
use quintet_ir::{Expression, ExpressionKind, Function, Name, Span};
use quintet_runtime::language::{Native, Receivers};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Check, Fault, Kind};

use super::samples::Operation;
use super::{Checker, Target, Type};
use crate::Warning;
use crate::bindings::Space;
use crate::classes::{Lookup, Member};
use crate::flow::{Usage, within};
use crate::scope::VisibleName;

/// With more methods of one name than this, a call on an unknown value is not counted.
const MOST_METHODS: usize = 16;

/// The parts of a call that its checks need.
#[derive(Clone, Copy)]
struct CheckedCall<'c> {
    name: &'c Name,
    arguments: &'c [Expression],
    at: Span,
}

impl<'p> Checker<'_, 'p, '_> {
    pub(super) fn call(&mut self, expression: &'p Expression, usage: Usage) -> Type {
        use ExpressionKind::*;
        let (at, facts) = (expression.primary_span, self.facts);
        let call = |name, arguments| CheckedCall {
            name,
            arguments,
            at,
        };
        let lambda = Name::from("lambda");
        let (name, result) = match &expression.kind {
            Call { callee, arguments } => {
                let name = callee.as_variable().unwrap_or(&lambda);
                (name, self.function_call(callee, call(name, arguments)))
            }
            Method {
                receiver,
                name,
                arguments,
            } => (name, self.method_call(receiver, call(name, arguments))),
            New {
                type_name,
                arguments,
            } => return self.construct(call(type_name, arguments)),
            Builtin { name, arguments } => {
                return self.operate(Operation::Builtin(name), arguments, at);
            }
            SuperCall(arguments) => {
                let code = &facts.index.bodies[facts.flow.steps[self.step].body];
                let (name, base) = (code.name(), code.owner.map(|owner| &owner.base));
                let inherited = match base {
                    Some(Some(base)) if let Some(base) = facts.classes.named(base) => {
                        facts.classes.member(base, &name)
                    }
                    Some(None) => Lookup::Absent,
                    _ => Lookup::Unknown,
                };
                match inherited {
                    Lookup::Found(Member::Method(method)) => {
                        _ = self.invoke(
                            method,
                            CheckedCall {
                                name: &name,
                                arguments,
                                at,
                            },
                        )
                    }
                    Lookup::Absent if !facts.is_open => self.fail(Fault::NoParent { name }, at),
                    _ => {}
                }
                return Type::UNKNOWN;
            }
            _ => return Type::UNKNOWN,
        };
        if result == Type::NoValue && matches!(usage, Usage::Value | Usage::Condition) {
            self.fail(Fault::NoValue { name: name.clone() }, at);
            return Type::UNKNOWN;
        }
        result
    }

    fn function_call(&mut self, callee: &Expression, call: CheckedCall) -> Type {
        let (facts, found) = (self.facts, self.type_of(callee));
        match found {
            Type::Function(body) => self.invoke_body(body, call),
            Type::Native(name) if let Some(native) = facts.language().library().function(name) => {
                if !self.check_arity(call, native.arity, None) {
                    return Type::UNKNOWN;
                }
                self.typing
                    .targets
                    .insert(self.step, Target::Native(native));
                self.operate(Operation::Function(name), call.arguments, call.at)
            }
            Type::UNKNOWN
                if facts
                    .binding_of(callee)
                    .is_some_and(|own| own.space == Space::Member) =>
            {
                self.check_arity_of_any(call, Vec::new());
                Type::UNKNOWN
            }
            _ if matches!(found.kind(), Some(Kind::Function))
                || matches!(found, Type::UNKNOWN | Type::NoValue) =>
            {
                Type::UNKNOWN
            }
            _ => {
                let (value, name) = (self.example(found), callee.as_variable().cloned());
                self.fail(Fault::NotCallable { value, name }, call.at);
                Type::UNKNOWN
            }
        }
    }

    fn invoke_body(&mut self, body: BodyId, call: CheckedCall) -> Type {
        let function = self.facts.index.bodies[body].function;
        function.map_or(Type::UNKNOWN, |function| self.invoke(function, call))
    }

    fn invoke(&mut self, function: &Function, call: CheckedCall) -> Type {
        let (facts, body) = (self.facts, self.facts.index.number(function));
        self.typing
            .targets
            .insert(self.step, Target::Function(body));
        // An argument that is passed by name is checked only if it is used.
        if self.check_arity(call, arity(function), None) && facts.knows(Axis::Arguments) {
            let check = Check::Argument {
                function: call.name.clone(),
            };
            for (parameter, argument) in function.parameters.iter().zip(call.arguments) {
                if let Some(declared) = &parameter.declared {
                    let wanted = self.annotated_type(declared);
                    self.expect(argument, wanted, &check, argument.span);
                }
            }
        }
        match &function.result {
            Some(result) => self.annotated_type(result),
            None if facts.rules().valueless_calls && !facts.flow.bodies[body].returns_value => {
                Type::NoValue
            }
            None => Type::UNKNOWN,
        }
    }

    /// Whether the number of arguments is right. If not, it warns.
    fn check_arity(
        &mut self,
        call: CheckedCall,
        (least, most): (usize, usize),
        receiver: Option<Type>,
    ) -> bool {
        let (name, given) = (call.name.clone(), call.arguments.len());
        let is_right = (least..=most).contains(&given);
        if !is_right && self.is_reporting {
            let fault = Fault::Arity {
                name,
                receiver: receiver.map(|receiver| self.example(receiver)),
                least,
                most,
                given,
            };
            self.fail(fault, call.at);
        }
        is_right
    }

    /// The receiver is unknown, so the count is wrong only if it fits no method of this name.
    fn check_arity_of_any(&mut self, call: CheckedCall, mut arities: Vec<(usize, usize)>) -> bool {
        let index = &self.facts.index;
        let own = index.methods.get(call.name).map_or(&[][..], Vec::as_slice);
        if own.len() > MOST_METHODS || index.attributes.contains(call.name) || self.facts.is_open {
            return true;
        }
        let receiver = own.is_empty().then_some(Type::UNKNOWN);
        arities.splice(
            0..0,
            own.iter()
                .filter_map(|&body| index.bodies[body].function.map(arity)),
        );
        let given = call.arguments.len();
        let fitting = arities
            .iter()
            .find(|(least, most)| (*least..=*most).contains(&given));
        (fitting.or(arities.first())).is_none_or(|&arity| self.check_arity(call, arity, receiver))
    }

    fn method_call(&mut self, receiver: &Expression, call: CheckedCall) -> Type {
        let (facts, owner, name) = (self.facts, self.type_of(receiver), call.name);
        let is_own = facts.is_member_name(name);
        let may_be_own = match owner {
            Type::Instance { class, is_exact } => match facts.classes.member(class, name) {
                Lookup::Found(Member::Method(method)) if is_exact => {
                    return self.invoke(method, call);
                }
                Lookup::Absent if is_exact => false,
                _ => is_own,
            },
            Type::UNKNOWN => is_own || facts.is_open,
            Type::NoValue => return Type::UNKNOWN,
            _ => false,
        };
        let natives = facts.language().library().methods_named(name);
        let natives: Vec<(Receivers, &Native)> =
            natives.filter(|&(own, _)| owner.may_be(own)).collect();
        let arities = natives.iter().map(|(_, native)| native.arity).collect();
        let (receivers, native) = match natives[..] {
            _ if may_be_own => {
                self.check_arity_of_any(call, arities);
                return Type::UNKNOWN;
            }
            [] => {
                self.unknown_member(owner, name, call.at, true);
                return Type::UNKNOWN;
            }
            [first, ..] => first,
        };
        let is_counted = match owner {
            Type::UNKNOWN => self.check_arity_of_any(call, arities),
            _ => self.check_arity(call, native.arity, Some(owner)),
        };
        let is_plain = |(receivers, native): &(Receivers, &Native)| {
            !matches!(receivers, Receivers::Foreign(_)) && !native.calls_back
        };
        let operands = std::iter::once(receiver).chain(call.arguments);
        if !is_counted || !natives.iter().all(is_plain) {
            return match owner {
                Type::Foreign(_) if is_counted => {
                    self.operate(Operation::Method(name.clone()), operands, call.at)
                }
                _ => Type::UNKNOWN,
            };
        }
        self.typing
            .targets
            .insert(self.step, Target::Native(native));
        if let Some(kept) = call.arguments.last().filter(|_| native.keeps) {
            self.expect_element(receiver, None, kept, Some(native.name), call.at);
        }
        // What every value has, a library object has too, and there is no sample of those.
        if owner == Type::UNKNOWN
            && matches!(receivers, Receivers::All)
            && !call.arguments.is_empty()
        {
            return Type::UNKNOWN;
        }
        self.operate(Operation::Method(name.clone()), operands, call.at)
    }

    pub(super) fn unknown_member(&mut self, owner: Type, name: &Name, at: Span, is_method: bool) {
        if !self.is_reporting {
            return;
        }
        let (facts, object) = (self.facts, self.example(owner));
        let (fault, what) = match (is_method, name.clone()) {
            (true, name) => (
                Fault::UnknownMethod {
                    receiver: object,
                    name,
                },
                "a method",
            ),
            (false, name) => (Fault::UnknownAttribute { object, name }, "an attribute"),
        };
        let mut error = self.sampler.word(&fault, at, Vec::new());
        if owner == Type::UNKNOWN {
            error.message = format!("no value has {what} '{name}'");
        }
        let before = self.typing.warnings.len();
        self.unknown_name(error, name, at, || {
            let mut visible = facts.members_of(owner);
            visible.retain(|visible_name| {
                is_method || matches!(visible_name, VisibleName::Member(..))
            });
            visible
        });
        // A file that only defines functions may be given values of types that it does not know.
        let is_doubtful =
            |last: &mut Warning| owner == Type::UNKNOWN && self.only_defines && last.fix.is_none();
        if self.typing.warnings.len() > before {
            self.typing.warnings.pop_if(is_doubtful);
        }
    }

    /// Checks the type that this step names. Gives it, with the name's span, if it is built in.
    pub(super) fn type_named(&mut self, name: &Name) -> Option<(&'static Native, Span)> {
        let (facts, step) = (self.facts, self.step);
        let (occurrence, flow) = (facts.bindings.use_at(step)?, &facts.flow);
        // The top level runs in order, but a function may run after any definition.
        let later = match flow.steps[step].body == 0 && flow.loop_since(None, step).is_none() {
            true => step..flow.bodies[0].steps.end,
            false => 0..0,
        };
        let writes = &facts.bindings.all[occurrence.binding].writes;
        if within(writes, later).len() < writes.len() || facts.is_open {
            return None;
        }
        let mut constructors = facts.language().library().constructors.iter();
        let built_in = constructors.find(|native| native.name == &**name);
        if built_in.is_none() && self.is_reporting {
            let (span, fault) = (occurrence.span, Fault::UnknownType { name: name.clone() });
            let mut error = self.sampler.word(&fault, span, Vec::new());
            if let Some(&(_, later)) = self
                .definitions
                .get(&(Space::Type, name.clone()))
                .and_then(|all| all.first())
            {
                error = error.note(later, "it is defined only later, here");
            }
            self.unknown_name(error, name, span, || {
                facts.names_at(facts.place_of(step), Space::Type)
            });
        }
        built_in.zip(Some(occurrence.span))
    }

    fn construct(&mut self, call: CheckedCall) -> Type {
        let facts = self.facts;
        if let Some((native, _)) = self.type_named(call.name) {
            self.check_arity(call, native.arity, None);
            return Type::Foreign(native.name);
        }
        let Some(class) = facts.classes.named(call.name).filter(|_| !facts.is_open) else {
            return Type::UNKNOWN;
        };
        let name = Name::from(facts.rules().objects.constructor);
        // A constructor is not inherited.
        match facts.classes.all[class].members.get(&name) {
            Some(Member::Method(constructor)) => {
                _ = self.invoke(
                    constructor,
                    CheckedCall {
                        name: &name,
                        ..call
                    },
                )
            }
            _ => self.fail(
                Fault::NoConstructor {
                    type_name: call.name.clone(),
                },
                call.at,
            ),
        }
        self.typing.targets.remove(&self.step);
        let is_exact = true;
        Type::Instance { class, is_exact }
    }
}

/// The fewest and the most arguments.
fn arity(function: &Function) -> (usize, usize) {
    let required = function.parameters.iter().filter(|own| own.value.is_none());
    (required.count(), function.parameters.len())
}
