//! Statements other than loops and definitions.

use quintet_ir::{Binder, Branch, Handler, IdSlot, Literal, Statement, StatementKind, with_stack};
use quintet_runtime::semantics::Construct;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Check, Map};

use super::Compiler;
use super::variables::IfUnbound;
use crate::bytecode::{Declared, HandlersId, Instruction, Place, Slot, SlowPathOperand};
use crate::resolve::{Extent, Role};

impl Compiler<'_, '_> {
    pub(super) fn statements(&mut self, block: &[Statement]) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    pub(super) fn scoped(&mut self, node: &IdSlot, block: &[Statement]) {
        self.open_scope(node.get(), Extent::Body, &Map::default());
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
        let id = &statement.id;
        match &statement.kind {
            Evaluate(expression) => self.effect(expression),
            Declare(binder) => self.declaration(binder),
            If {
                branches,
                otherwise,
            } => self.branches(id, branches, otherwise.as_deref()),
            While {
                condition,
                body,
                step,
            } => self.looping(statement, |this| this.while_loop(id, condition, body, step)),
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                self.looping(statement, |this| {
                    this.count(id, variable, [from, to], *direction, body)
                });
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                self.looping(statement, |this| {
                    this.for_each(id, variable, value.as_deref(), collection, body)
                });
            }
            Break => self.leave_iteration(true),
            Continue => self.leave_iteration(false),
            Return(value) => self.return_statement(value.as_ref()),
            Scope(body) => self.scoped(id, body),
            Function(function) if !self.program.hoists() => self.define(function),
            Function(_) => {}
            Type(definition) => self.define_type(id, definition),
            Try { body, handlers } => self.try_statement(body, handlers),
            Include {
                once: true, body, ..
            } => self.include_once(id, body),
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
        let (name, declared) = (
            self.names.of(&binder.id, Role::Declare),
            self.binder_type(binder),
        );
        self.refuse_redeclaration(binder);
        let register = match self.scopes.allocations[&name.variables[0]].place {
            Place::Register(own) => own,
            Place::Global => self.register(),
        };
        self.initial_value(binder, register, declared);
        self.declare(name, register, declared, false);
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

    fn branches(&mut self, node: &IdSlot, branches: &[Branch], otherwise: Option<&[Statement]>) {
        let (spans, done) = (self.semantics.spans(Construct::If), self.label());
        if spans {
            self.open_scope(node.get(), Extent::Statement, &Map::default());
        }
        for (position, branch) in branches.iter().enumerate() {
            let next = self.label();
            self.branch(&branch.condition, false, next);
            self.scoped(&branch.condition.id, &branch.body);
            let is_last = position + 1 == branches.len() && otherwise.is_none();
            let leaves = branch.body.last().is_some_and(|last| {
                use StatementKind::*;
                matches!(last.kind, Return(_) | Break | Continue)
            });
            if !is_last && !leaves {
                self.jump(done);
            }
            self.place(next);
        }
        otherwise
            .into_iter()
            .for_each(|body| self.scoped(node, body));
        self.place(done);
        if spans {
            self.close_scope();
        }
    }

    fn try_statement(&mut self, body: &[Statement], handlers: &[Handler]) {
        let entries: Vec<_> = handlers
            .iter()
            .map(|handler| (handler.kind.clone(), self.label()))
            .collect();
        let id = HandlersId(self.assembler.image.handlers.len() as u32);
        self.assembler.image.handlers.push(entries.clone());
        let done = self.label();
        self.emit(Instruction::TryEnter { handlers: id });
        self.tries += 1;
        self.statements(body);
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
            self.statements(&handler.body);
        }
        self.place(done);
    }

    /// Whether a file is included here is itself a variable, so it follows the rules of scope.
    fn include_once(&mut self, node: &IdSlot, body: &[Statement]) {
        let (included, probe, skip) = (
            self.names.of(node, Role::Read),
            self.register(),
            self.label(),
        );
        self.read(included, probe, Boxing::NONE, IfUnbound::GiveUnset);
        self.jump_if_set(probe, skip);
        self.load_literal(probe, &Literal::Bool(true));
        self.store(node, probe);
        self.statements(body);
        self.place(skip);
    }
}
