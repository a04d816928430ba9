//! Declared types: proving a check where that is easy, and emitting it where not.

use quintet_ir::{Arithmetic, Binder, Expression, ExpressionKind, Literal, Operator, Type};

use super::Compiler;
use crate::bytecode::{Declared, Instruction, Slot, SlowPathOperand};
use crate::resolve::{Resolution, Role};
use quintet_runtime::types::Form;
use quintet_runtime::value::{Boxing, Kind};

/// A proof looks this deep into an expression, which keeps compiling linear.
const PROOF_DEPTH: usize = 8;

impl Compiler<'_, '_> {
    pub(super) fn static_type(&mut self, declared: Option<&Type>) -> Declared {
        match declared {
            None | Some(Type::Inferred) => Declared::Unknown,
            Some(declared) => Declared::Static(self.assembler.runtime.types.declared(declared)),
        }
    }

    pub(super) fn binder_type(&mut self, binder: &Binder) -> Declared {
        self.static_type(binder.declared.as_ref())
    }

    /// The declared type of an expression that is just a variable.
    pub(super) fn type_of(&self, expression: &Expression) -> Declared {
        let name = expression
            .as_variable()
            .and_then(|_| self.names.get(&expression.id, Role::Read));
        name.map_or(Declared::Unknown, |name| self.declared_type(name))
    }

    pub(super) fn declared_type(&self, name: &Resolution) -> Declared {
        let symbols = self.program.symbols;
        match name.variables.first() {
            _ if !self.semantics.rules.typed_variables => Declared::Unknown,
            Some(id) => self.scopes.allocations[id].declared,
            None if name.outer => {
                Declared::InGlobal(symbols.declared_type(&symbols.name(name.symbol)))
            }
            None => Declared::Unknown,
        }
    }

    /// Puts a type where the VM can read it, and returns that register.
    pub(super) fn load_type(&mut self, declared: Declared, to: Slot) {
        match declared {
            Declared::Unknown => self.emit(Instruction::Clear { to: self.near(to) }),
            Declared::Static(id) => self.load_literal(to, &Literal::Integer(id.0.into())),
            Declared::InRegister(register) => self.copy_register(to, register),
            Declared::InGlobal(global) => {
                self.emit(Instruction::PeekGlobal {
                    to: self.near(to),
                    boxing: Boxing::NONE,
                    global,
                });
            }
        }
    }

    /// Makes sure that a value fits, unless its `proved` kind shows that it does.
    pub(super) fn check(
        &mut self,
        value: Slot,
        declared: Declared,
        proved: Option<Kind>,
        slow_path_operand: SlowPathOperand,
    ) {
        match declared {
            Declared::Unknown => {}
            Declared::Static(expected) => match self.assembler.runtime.types.form(expected) {
                Form::Scalar(kind) if proved == Some(kind) => {}
                Form::Scalar(kind) => self.emit_with(
                    Instruction::CheckKind {
                        value: self.near(value),
                        kind,
                    },
                    slow_path_operand,
                ),
                _ => self.emit_with(
                    Instruction::CheckType {
                        value: self.near(value),
                        expected,
                    },
                    slow_path_operand,
                ),
            },
            Declared::InRegister(_) | Declared::InGlobal(_) => self.with_temporaries(|this| {
                let expected = this.register();
                this.load_type(declared, expected);
                this.emit_with(
                    Instruction::CheckInferred {
                        value: this.near(value),
                        expected: this.near(expected),
                    },
                    slow_path_operand,
                );
            }),
        }
    }

    /// The kinds that a store's fast path must see as key and as element; `None` takes any.
    pub(super) fn content_kinds(&self, declared: Declared) -> (Option<Kind>, Option<Kind>) {
        let types = &self.assembler.runtime.types;
        match declared {
            Declared::Unknown => (None, None),
            Declared::Static(container) => {
                let (key, element) = types.contents(container);
                (types.form(key).kind(), types.form(element).kind())
            }
            // No fast path stores a list, so these are always checked in full.
            Declared::InRegister(_) | Declared::InGlobal(_) => (Some(Kind::List), Some(Kind::List)),
        }
    }

    /// The kind of scalar that an expression is sure to give, if it gives anything.
    pub(super) fn proved_kind(&self, expression: &Expression) -> Option<Kind> {
        self.prove(expression, PROOF_DEPTH)
    }

    pub(super) fn proved_operation(
        &self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
    ) -> Option<Kind> {
        self.operation_kind(operator, self.proved_kind(left), self.proved_kind(right))
    }

    fn prove(&self, expression: &Expression, depth: usize) -> Option<Kind> {
        // Through an alias or a callee, a variable can get a value that was never checked.
        let semantics = self.semantics;
        if !semantics.rules.typed_variables
            || !semantics.optimise
            || semantics.dynamic
            || semantics.identity == Boxing::ALL
        {
            return None;
        }
        match &expression.kind {
            ExpressionKind::Literal(Literal::Integer(_) | Literal::BigInteger(_)) => {
                Some(Kind::Integer)
            }
            ExpressionKind::Literal(Literal::Float(_)) => Some(Kind::Float),
            ExpressionKind::Literal(Literal::Text(_)) => Some(Kind::Text),
            ExpressionKind::Literal(Literal::Bool(_)) => Some(Kind::Bool),
            ExpressionKind::Variable(_) => match self.type_of(expression) {
                Declared::Static(id) => match self.assembler.runtime.types.form(id) {
                    // A variable for functions starts out holding nothing.
                    Form::Scalar(kind) if kind != Kind::Function => Some(kind),
                    _ => None,
                },
                _ => None,
            },
            ExpressionKind::Binary {
                operator,
                left,
                right,
            } => {
                let depth = depth.checked_sub(1)?;
                self.operation_kind(*operator, self.prove(left, depth), self.prove(right, depth))
            }
            ExpressionKind::Call { callee, .. } => {
                let body_id = self
                    .program
                    .known_callee(self.body_id, self.position, callee)?;
                match self.program.bodies[body_id].function?.result.as_ref()? {
                    Type::Integer => Some(Kind::Integer),
                    Type::Float => Some(Kind::Float),
                    Type::Bool => Some(Kind::Bool),
                    Type::Text => Some(Kind::Text),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn operation_kind(
        &self,
        operator: Operator,
        left: Option<Kind>,
        right: Option<Kind>,
    ) -> Option<Kind> {
        let (left, right) = (left?, right?);
        let Operator::Arithmetic(operator) = operator else {
            let of_booleans = left == Kind::Bool && right == Kind::Bool;
            return (of_booleans || matches!(operator, Operator::Comparison(_)))
                .then_some(Kind::Bool);
        };
        match (operator, left, right) {
            (Arithmetic::Add, Kind::Text, Kind::Text) => Some(Kind::Text),
            _ if !left.is_number() || !right.is_number() => None,
            (_, Kind::Float, _) | (_, _, Kind::Float) => Some(Kind::Float),
            (Arithmetic::Power, ..) => None,
            (Arithmetic::Divide, ..) if !self.semantics.plan.division.gives_integers() => None,
            _ => Some(Kind::Integer),
        }
    }
}
