//! Statements.

use quintet_ir::{
    Binder, Branch, Function, Handler, Name, Program, Span, Statement, StatementKind, Type,
};
use quintet_runtime::heap::{Content, Variable};
use quintet_runtime::semantics::Construct;
use quintet_runtime::value::EnvironmentId;
use quintet_runtime::{Check, Fault, Namespace, Outcome, Stop, Value};

use crate::{Frame, Interpreter};

/// How a statement ends, unless that is by an error.
pub(crate) enum Completion {
    Normal,
    Break,
    Continue,
    Return(Value),
}

impl<'p> Interpreter<'_, 'p, '_> {
    /// Runs a program, an entry at a prompt or a loaded file, in the global environment.
    pub(crate) fn run_file(&mut self, program: Program) -> Outcome<Value> {
        let body = &self.state.programs.alloc(program).body;
        self.runtime.charge_step()?;
        for function in self.runtime.semantics().hoisting.hoisted(body) {
            self.hoist(function);
        }
        let others = Function::defined_in(body)
            .into_iter()
            .filter(|function| !self.state.hoisted.contains(&std::ptr::from_ref(*function)));
        (self.state.unhoisted).extend(others.filter_map(|function| function.name.clone()));
        let last = body.last().map(|last| last.span).unwrap_or_default();
        let frame = Frame::new(None, self.state.globals, last);
        self.state.frames.push(frame);
        let outcome = self
            .statements(body)
            .and_then(|completion| match completion {
                Completion::Return(value) => Ok(value),
                _ => self
                    .step(Span {
                        start: last.end,
                        ..last
                    })
                    .map(|()| self.no_result()),
            });
        self.state.frames.pop();
        outcome
    }

    /// Runs statements in the current environment, until one does not complete normally.
    pub(crate) fn statements(&mut self, block: &'p [Statement]) -> Outcome<Completion> {
        self.close_hoisted_functions(block)?;
        for statement in block {
            match self.nested(statement.span, |this| this.execute(statement))? {
                Completion::Normal => {}
                abrupt => return Ok(abrupt),
            }
        }
        Ok(Completion::Normal)
    }

    fn execute(&mut self, statement: &'p Statement) -> Outcome<Completion> {
        use StatementKind::*;
        self.collect_if_due()?;
        self.announce(statement)?;
        match &statement.kind {
            Evaluate(expression) => _ = self.evaluate_for_effect(expression)?,
            Declare(binder) => self.declaration(binder)?,
            If {
                branches,
                otherwise,
            } => return self.conditional(branches, otherwise.as_deref()),
            While {
                condition,
                body,
                step,
            } => return self.while_loop(condition, body, step),
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                return self.count(variable, [from, to], *direction, body);
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                return self.for_each(variable, value.as_deref(), collection, body);
            }
            Break | Continue if self.frame().loops == 0 => {
                let breaking = matches!(statement.kind, Break);
                return Fault::OutsideLoop { breaking }.raise();
            }
            Break => return Ok(Completion::Break),
            Continue => return Ok(Completion::Continue),
            Return(value) => return self.result(value.as_ref()).map(Completion::Return),
            Scope(body) => return self.in_new_scope(|this| this.statements(body)),
            Function(function) => self.define_function(function)?,
            Type(definition) => self.define_type(definition)?,
            Try { body, handlers } => return self.try_statement(body, handlers),
            Include { file, once, body } => return self.include(file, *once, body),
            Load(path) => {
                let path = self.evaluate(path)?;
                let program = self.machine().load(path)?;
                self.run_file(program)?;
            }
        }
        Ok(Completion::Normal)
    }

    fn declaration(&mut self, binder: &'p Binder) -> Outcome<()> {
        self.refuse_redeclaration(binder)?;
        let value = self.initial_value(binder)?;
        let declared = self.declared_type(binder);
        self.declare(&binder.name, Content::Value(value), declared);
        Ok(())
    }

    /// The value of a declaration or a default parameter. With none, it is the type's zero.
    pub(crate) fn initial_value(&mut self, binder: &'p Binder) -> Outcome<Value> {
        let Some(expression) = &binder.value else {
            let heap = &mut self.runtime.heap;
            return Ok(match binder.declared {
                Some(Type::Bool) => Value::False,
                Some(Type::Integer) => Value::Integer(0),
                Some(Type::Float) => Value::from(0.0),
                Some(Type::Text) => heap.new_text(""),
                Some(Type::List(_)) => heap.new_list([]),
                Some(Type::Dictionary(..)) => Value::Dictionary(heap.new_dictionary()),
                Some(Type::Nothing | Type::Function | Type::Inferred) | None => Value::Nothing,
            });
        };
        let (value, declared) = (self.assigned_value(expression)?, self.declared_type(binder));
        self.at(binder.span, |this| {
            this.check(value, declared, Check::Declaration)
        })?;
        Ok(value)
    }

    fn conditional(
        &mut self,
        branches: &'p [Branch],
        otherwise: Option<&'p [Statement]>,
    ) -> Outcome<Completion> {
        let environment = self.statement_environment(Construct::If);
        self.within(environment, |this| {
            let mut chosen = otherwise.unwrap_or_default();
            for (position, branch) in branches.iter().enumerate() {
                if position > 0 {
                    this.step(branch.condition.span)?;
                }
                if this.holds(&branch.condition)? {
                    chosen = &branch.body;
                    break;
                }
            }
            let environment = this.body_environment(Construct::If);
            this.within(environment, |this| this.statements(chosen))
        })
    }

    /// The environment for the conditions of an `if` or a loop.
    pub(crate) fn statement_environment(&mut self, construct: Construct) -> EnvironmentId {
        let (outer, strategy) = (
            self.frame().environment,
            self.runtime.semantics().block_scope,
        );
        match self.runtime.rules().fixed_block_scope {
            true => outer,
            false => strategy.for_statement(&mut self.runtime.heap, construct, outer),
        }
    }

    /// The environment for one run of a body, from within that of its statement.
    pub(crate) fn body_environment(&mut self, construct: Construct) -> EnvironmentId {
        let (outer, strategy) = (
            self.frame().environment,
            self.runtime.semantics().block_scope,
        );
        match self.runtime.rules().fixed_block_scope {
            true => self.runtime.heap.new_block_environment(outer),
            false => strategy.for_body(&mut self.runtime.heap, construct, outer),
        }
    }

    pub(crate) fn in_new_scope<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.frame().environment;
        let environment = self.runtime.heap.new_block_environment(outer);
        self.within(environment, work)
    }

    fn try_statement(
        &mut self,
        body: &'p [Statement],
        handlers: &'p [Handler],
    ) -> Outcome<Completion> {
        self.state.handlers.push(handlers);
        let outcome = self.statements(body);
        self.state.handlers.pop();
        if let Err(stop) = &outcome
            && let Stop::Error(error) = &**stop
            && let Some(handler) = handlers.iter().find(|handler| handler.catches(&error.kind))
        {
            return self.statements(&handler.body);
        }
        outcome
    }

    /// That a file has been included is kept as a variable, so it follows the rules of scope.
    fn include(&mut self, file: &Name, once: bool, body: &'p [Statement]) -> Outcome<Completion> {
        if once {
            let key = (Namespace::File, file.clone());
            if self.find(&key).is_some() {
                return Ok(Completion::Normal);
            }
            self.define(
                self.frame().environment,
                key,
                Variable::new(Content::Value(Value::True), None),
            );
        }
        self.statements(body)
    }
}
