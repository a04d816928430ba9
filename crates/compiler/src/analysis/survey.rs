//! Which names each function binds, and which it may need from outside.
//!
//! A use is *free* unless a binding in a scope that is still open is sure to have run.

use quintet_ir::{
    Binder, Expression, ExpressionKind, Name, Node, Statement, StatementKind, with_stack,
};

use super::{BodyId, Callee, Membership, ProgramIndex, Set};
use crate::bytecode::Symbol;
use quintet_runtime::Namespace;

#[derive(Default)]
pub struct Uses {
    /// All that it may make a variable of.
    pub bound: Set<Symbol>,
    pub free_reads: Set<Symbol>,
    pub free_writes: Set<Symbol>,
    /// Variables whose containers it may change where they are.
    pub changed: Set<Symbol>,
    pub callees: Set<BodyId>,
    pub calls_unknown: bool,
    pub mentions_this: bool,
}

pub fn survey(program: &ProgramIndex, body_id: BodyId) -> Uses {
    let mut survey = Survey {
        program,
        body_id,
        sure: Set::default(),
        uses: Uses::default(),
    };
    let code = &program.bodies[body_id];
    if let Some(function) = code.function {
        for binder in function.captures.iter().chain(&function.parameters) {
            survey.region(|survey| {
                binder
                    .value
                    .iter()
                    .for_each(|value| survey.expression(value))
            });
            survey.bind(program.variable(&binder.name));
            if function.writes_back {
                survey.uses.changed.insert(program.variable(&binder.name));
            }
        }
    } else if program.hoists() {
        program
            .definitions
            .keys()
            .for_each(|name| survey.bind(program.function(name)));
    }
    code.body
        .iter()
        .for_each(|statement| survey.statement(statement));
    survey.uses.calls_unknown |= program.has_methods();
    survey.uses
}

struct Survey<'c, 'p> {
    program: &'c ProgramIndex<'p>,
    body_id: BodyId,
    /// The names that are certainly bound here, in the order they became so.
    sure: Set<Symbol>,
    uses: Uses,
}

impl Survey<'_, '_> {
    /// Surveys code whose bindings end with it, or that may not run.
    fn region(&mut self, work: impl FnOnce(&mut Self)) {
        let count = self.sure.len();
        work(self);
        while self.sure.len() > count {
            self.sure.pop();
        }
    }

    fn block(&mut self, block: &[Statement]) {
        self.region(|survey| {
            block
                .iter()
                .for_each(|statement| survey.statement(statement))
        });
    }

    fn bind(&mut self, symbol: Symbol) {
        self.uses.bound.insert(symbol);
        self.sure.insert(symbol);
    }

    fn read_symbol(&mut self, symbol: Symbol) {
        if !self.sure.contains(&symbol) {
            self.uses.free_reads.insert(symbol);
        }
    }

    /// The symbol of a name, unless it is certain to be an attribute or the instance itself.
    fn variable(&mut self, name: &Name) -> Option<Symbol> {
        let program = self.program;
        if program.bodies[self.body_id].owner.is_some()
            && **name == *program.semantics.rules.objects.this
        {
            self.uses.mentions_this = true;
            self.uses.bound.insert(program.variable(name));
            return None;
        }
        let symbol = program.variable(name);
        let saved = self.sure.contains(&symbol);
        (saved || program.membership(self.body_id, name) != Membership::Attribute).then_some(symbol)
    }

    fn read(&mut self, name: &Name) {
        self.variable(name)
            .into_iter()
            .for_each(|symbol| self.read_symbol(symbol));
    }

    fn assign(&mut self, name: &Name) {
        let Some(symbol) = self
            .variable(name)
            .filter(|symbol| !self.sure.contains(symbol))
        else {
            return;
        };
        self.uses.free_writes.insert(symbol);
        if !self.program.semantics.rules.assignment_declares {
            self.uses.free_reads.insert(symbol);
        }
        self.bind(symbol);
    }

    fn binder(&mut self, binder: &Binder) {
        match binder.assigns {
            true => self.assign(&binder.name),
            false => self.bind(self.program.variable(&binder.name)),
        }
    }

    fn children(&mut self, node: Node) {
        with_stack(|| {
            node.children(&mut |child| match child {
                Node::Statement(statement) => self.statement(statement),
                Node::Expression(expression) => self.expression(expression),
                Node::Function(function) => function
                    .captures
                    .iter()
                    .for_each(|capture| self.read(&capture.name)),
            });
        });
    }

    fn statement(&mut self, statement: &Statement) {
        with_stack(|| self.statement_kind(statement));
    }

    fn statement_kind(&mut self, statement: &Statement) {
        let program = self.program;
        match &statement.kind {
            StatementKind::Declare(binder) => {
                self.children(statement.into());
                self.binder(binder);
            }
            StatementKind::If {
                branches,
                otherwise,
            } => self.region(|survey| {
                for branch in branches {
                    survey.expression(&branch.condition);
                    survey.block(&branch.body);
                }
                survey.block(otherwise.as_deref().unwrap_or_default());
            }),
            StatementKind::While {
                condition,
                body,
                step,
            } => self.region(|survey| {
                survey.expression(condition);
                survey.block(body);
                survey.block(step);
            }),
            StatementKind::Count {
                variable,
                from,
                to,
                body,
                ..
            } => self.region(|survey| {
                survey.expression(from);
                survey.expression(to);
                survey.binder(variable);
                survey.block(body);
            }),
            StatementKind::ForEach {
                variable,
                value,
                collection,
                body,
            } => self.region(|survey| {
                survey.expression(collection);
                std::iter::once(variable)
                    .chain(value)
                    .for_each(|binder| survey.binder(binder));
                survey.block(body);
            }),
            StatementKind::Scope(body) => self.block(body),
            StatementKind::Try { body, handlers } => {
                self.block(body);
                handlers
                    .iter()
                    .for_each(|handler| self.block(&handler.body));
            }
            StatementKind::Include {
                file,
                once: true,
                body,
            } => self.region(|survey| {
                let guard = program.symbols.intern(Namespace::File, file);
                survey.read_symbol(guard);
                survey.uses.free_writes.insert(guard);
                survey.bind(guard);
                survey.block(body);
            }),
            StatementKind::Function(function) if !program.hoists() => {
                let name = function.name.clone().unwrap_or_default();
                match program.semantics.rules.separate_functions {
                    true => self.bind(program.function(&name)),
                    false => self.assign(&name),
                }
            }
            StatementKind::Type(definition) => {
                self.children(statement.into());
                if definition.singleton {
                    self.assign(&definition.name);
                }
            }
            _ => self.children(statement.into()),
        }
    }

    fn expression(&mut self, expression: &Expression) {
        let program = self.program;
        match &expression.kind {
            ExpressionKind::Literal(_) => return,
            ExpressionKind::Variable(name) => return self.read(name),
            ExpressionKind::Assign { target, value } if target.as_variable().is_some() => {
                with_stack(|| self.expression(value));
            }
            ExpressionKind::Constant { name, .. } => {
                self.children(expression.into());
                self.read(name);
            }
            ExpressionKind::Call { callee, arguments } => {
                with_stack(|| {
                    self.callee(callee);
                    arguments
                        .iter()
                        .for_each(|argument| self.expression(argument));
                });
            }
            // The right side of `and` and `or` may not run.
            ExpressionKind::Binary { .. }
            | ExpressionKind::Chain { .. }
            | ExpressionKind::Block { .. } => {
                self.region(|survey| survey.children(expression.into()));
            }
            ExpressionKind::Method { .. } | ExpressionKind::Builtin { .. } => {
                // Only a library that has objects calls functions that it is handed.
                self.uses.calls_unknown |= program.semantics.rules.defines_types;
                self.children(expression.into());
            }
            _ => self.children(expression.into()),
        }
        program.assignments(self.body_id, expression, &mut |name, changes| {
            self.assign(name);
            if changes {
                self.uses.changed.insert(program.variable(name));
            }
        });
    }

    fn callee(&mut self, callee: &Expression) {
        let rules = self.program.semantics.rules;
        match self.program.callee(self.body_id, callee) {
            Callee::Native(_) => return,
            Callee::Among(definitions) => self.uses.callees.extend(definitions),
            Callee::Unknown => self.uses.calls_unknown = true,
        }
        match callee.as_variable() {
            Some(name) if rules.separate_functions => {
                self.read_symbol(self.program.function(name));
                if rules.calls_variables {
                    self.read(name);
                }
            }
            _ => self.expression(callee),
        }
    }
}
