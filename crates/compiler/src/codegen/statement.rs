//! Statements other than loops and definitions.

use quintet_ir::{
    Binder, Branch, Handler, Literal, Name, Node, Statement, StatementKind, with_stack,
};

use super::Compiler;
use super::scopes::State;
use super::variables::{IfUnbound, Location};
use crate::bytecode::{Declared, HandlersId, Instruction, Place, Slot, SlowPathOperand};
use quintet_runtime::Check;
use quintet_runtime::Namespace;
use quintet_runtime::semantics::Construct;
use quintet_runtime::value::Boxing;

impl Compiler<'_, '_> {
    pub(super) fn statements(&mut self, block: &[Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn scoped(&mut self, block: &[Statement]) {
        self.open_scope(&self.block_bindings(block));
        self.statements(block);
        self.close_scope();
    }

    pub(super) fn statement(&mut self, statement: &Statement) {
        with_stack(|| {
            self.at(statement.span, |this| {
                this.with_temporaries(|this| this.statement_kind(statement))
            })
        });
    }

    fn statement_kind(&mut self, statement: &Statement) {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(expression) => self.effect(expression),
            Declare(binder) => self.declaration(binder),
            If {
                branches,
                otherwise,
            } => self.branches(branches, otherwise.as_deref()),
            While {
                condition,
                body,
                step,
            } => self.looping(statement, |this| this.while_loop(condition, body, step)),
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                self.looping(statement, |this| {
                    this.count(variable, [from, to], *direction, body)
                });
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                self.looping(statement, |this| {
                    this.for_each(variable, value.as_deref(), collection, body)
                });
            }
            Break => self.leave_iteration(true),
            Continue => self.leave_iteration(false),
            Return(value) => self.return_statement(value.as_ref()),
            Scope(body) => self.scoped(body),
            Function(function) if !self.program.hoists() => self.define(function),
            Function(_) => {}
            Type(definition) => self.define_type(definition),
            Try { body, handlers } => self.try_statement(statement, body, handlers),
            Include {
                file,
                once: true,
                body,
            } => self.include_once(statement, file, body),
            Include { body, .. } => self.statements(body),
            Load(path) => {
                let path = self.operand(path);
                self.emit(Instruction::Load {
                    path: self.near(path),
                });
            }
        }
    }

    fn declaration(&mut self, binder: &Binder) {
        let (symbol, declared) = (
            self.program.variable(&binder.name),
            self.binder_type(binder),
        );
        self.at(binder.span, |this| this.refuse_redeclaration(&binder.name));
        let own = self.scopes.own(symbol).map(|id| self.scopes.variables[id]);
        let register = match own.map(|variable| (variable.place, variable.state)) {
            Some((Place::Register(register), State::Unbound)) => register,
            _ => self.register(),
        };
        self.initial_value(binder, register, declared);
        self.declare(symbol, register, declared);
        if self.in_global_scope() && self.program.open_world && declared != Declared::Unknown {
            // Later entries at the prompt must still know the type.
            let kept = self.register();
            self.load_type(declared, kept);
            self.put(
                Location::Global(self.program.symbols.declared_type(&binder.name)),
                kept,
            );
        }
    }

    pub(super) fn initial_value(&mut self, binder: &Binder, to: Slot, declared: Declared) {
        let Some(value) = &binder.value else {
            return self.load_zero(to, binder.declared.as_ref());
        };
        let proved = self.proved_kind(value);
        self.transfer_to_variable(&binder.name, value, to);
        self.at(binder.span, |this| {
            this.check(
                to,
                declared,
                proved,
                SlowPathOperand::Check(Check::Declaration),
            )
        });
    }

    fn branches(&mut self, branches: &[Branch], otherwise: Option<&[Statement]>) {
        let conditions = |from: usize| {
            branches
                .iter()
                .skip(from)
                .map(|branch| Node::from(&branch.condition))
        };
        let spans = self.semantics.spans(Construct::If);
        if spans {
            self.open_scope(&self.bindings(conditions(0)));
        }
        let done = self.label();
        let later = self.bindings(conditions(1));
        let arm = |this: &mut Self, branch: &Branch, is_last: bool| {
            let next = this.label();
            this.branch(&branch.condition, false, next);
            this.scoped(&branch.body);
            let leaves = |statement: &Statement| {
                matches!(
                    statement.kind,
                    StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue
                )
            };
            if !is_last && !branch.body.last().is_some_and(leaves) {
                this.jump(done);
            }
            this.place(next);
        };
        self.prepare(&later);
        if let Some((first, rest)) = branches.split_first() {
            arm(self, first, rest.is_empty() && otherwise.is_none());
            self.conditionally(|this| {
                for (position, branch) in rest.iter().enumerate() {
                    arm(
                        this,
                        branch,
                        position + 1 == rest.len() && otherwise.is_none(),
                    );
                }
                otherwise.into_iter().for_each(|body| this.scoped(body));
            });
        }
        self.place(done);
        if spans {
            self.close_scope();
        }
    }

    fn try_statement(&mut self, statement: &Statement, body: &[Statement], handlers: &[Handler]) {
        self.prepare(&self.bindings([statement.into()]));
        let entries: Vec<_> = handlers
            .iter()
            .map(|handler| (handler.kind.clone(), self.label()))
            .collect();
        let id = HandlersId(self.assembler.image.handlers.len() as u32);
        self.assembler.image.handlers.push(entries.clone());
        let done = self.label();
        self.emit(Instruction::TryEnter { handlers: id });
        self.tries += 1;
        self.conditionally(|this| this.statements(body));
        self.tries -= 1;
        self.emit(Instruction::TryLeave {});
        for (handler, (_, start)) in handlers.iter().zip(entries) {
            self.jump(done);
            self.place(start);
            if self.semantics.dynamic {
                self.emit(Instruction::Unwind {
                    level: self.scopes.level() + 1,
                });
            }
            self.conditionally(|this| this.statements(&handler.body));
        }
        self.place(done);
    }

    /// Whether a file is included here is itself a variable, so it follows the rules of scope.
    fn include_once(&mut self, statement: &Statement, file: &Name, body: &[Statement]) {
        let guard = self.program.symbols.intern(Namespace::File, file);
        let (probe, skip) = (self.register(), self.label());
        self.prepare(&self.bindings([statement.into()]));
        self.read(guard, probe, Boxing::NONE, IfUnbound::GiveUnset);
        self.jump_if_set(probe, skip);
        self.conditionally(|this| {
            this.load_literal(probe, &Literal::Bool(true));
            this.store(guard, probe);
            this.statements(body);
        });
        self.place(skip);
    }
}
