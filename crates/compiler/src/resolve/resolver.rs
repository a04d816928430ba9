//! The walk over one function body. It meets the names in the order in which a run would.

use quintet_ir::{
    Binder, Expression, ExpressionKind, Function, Node, NodeId, Operator, Statement, StatementKind,
    with_stack,
};
use quintet_runtime::Namespace;
use quintet_runtime::semantics::Construct;

use super::scopes::Resolver;
use super::{BodyId, Callee, Extent, Names, ProgramIndex, Role};

pub(super) fn resolve_body(program: &ProgramIndex, body: BodyId, names: &mut Names) {
    let (code, mut resolver) = (&program.bodies[body], Resolver::new(program, body, names));
    let node = code
        .function
        .map_or(NodeId::PROGRAM, |function| function.id.get());
    resolver.in_scope(node, Extent::Body, |this| {
        match code.function {
            Some(function) => this.parameters(function, code.owner.is_some()),
            None => program
                .hoisted()
                .for_each(|function| this.declare_function(function)),
        }
        this.statements(code.body);
    });
    let mut uses = resolver.uses;
    // An operator, a condition or a built-in may run a method without naming it.
    uses.calls_unknown |= program.has_methods();
    names.uses.push(uses);
}

impl Resolver<'_, '_> {
    fn parameters(&mut self, function: &Function, is_method: bool) {
        function
            .captures
            .iter()
            .for_each(|capture| self.bind(capture));
        if is_method {
            let this = self
                .program
                .variable(&self.program.semantics.rules.objects.this.into());
            self.declare(&function.id, Role::DeclareThis, this, function.primary_span);
        }
        for parameter in &function.parameters {
            self.conditionally(|this| this.expressions(&parameter.value));
            self.bind(parameter);
            if function.writes_back {
                self.uses
                    .changed
                    .insert(self.program.variable(&parameter.name));
            }
        }
    }

    fn bind(&mut self, binder: &Binder) {
        let symbol = self.variable(&binder.name);
        match binder.assigns {
            true => self.assign(&binder.id, symbol, binder.span),
            false => self.declare(&binder.id, Role::Declare, symbol, binder.span),
        }
    }

    fn declare_function(&mut self, function: &Function) {
        let symbol = self
            .program
            .function(&function.name.clone().unwrap_or_default());
        self.declare(&function.id, Role::Declare, symbol, function.primary_span);
    }

    fn statements(&mut self, block: &[Statement]) {
        block
            .iter()
            .for_each(|statement| with_stack(|| self.statement(statement)));
    }

    fn block(&mut self, node: NodeId, block: &[Statement]) {
        self.in_scope(node, Extent::Body, |this| this.statements(block));
    }

    /// Walks an `if` or a loop, in a scope of its own if `block-scope` gives it one.
    fn construct(
        &mut self,
        statement: &Statement,
        construct: Construct,
        walk: impl FnOnce(&mut Self, bool),
    ) {
        match self.program.semantics.spans(construct) {
            true => self.in_scope(statement.id.get(), Extent::Statement, |this| {
                walk(this, true)
            }),
            false => walk(self, false),
        }
    }

    fn statement(&mut self, statement: &Statement) {
        use StatementKind::*;
        let (program, id) = (self.program, statement.id.get());
        match &statement.kind {
            Evaluate(value) | Load(value) => self.expression(value),
            Return(value) => self.expressions(value),
            Break | Continue => {}
            Declare(binder) => {
                self.expressions(&binder.value);
                self.bind(binder);
            }
            If {
                branches,
                otherwise,
            } => self.construct(statement, Construct::If, |this, _| {
                this.expressions(branches.first().map(|first| &first.condition));
                this.conditionally(|this| {
                    for (position, branch) in branches.iter().enumerate() {
                        this.expressions((position > 0).then_some(&branch.condition));
                        this.block(branch.condition.id.get(), &branch.body);
                    }
                    otherwise.iter().for_each(|body| this.block(id, body));
                });
            }),
            While {
                condition,
                body,
                step,
            } => self.construct(statement, Construct::While, |this, spans| {
                let repeated = body.iter().filter(|_| spans).chain(step).map(Node::from);
                repeated
                    .chain([Node::from(&**condition)])
                    .for_each(|node| this.anticipate_in(node));
                this.expression(condition);
                match spans {
                    true => this.conditionally(|this| this.statements(body)),
                    false => this.block(id, body),
                }
                this.conditionally(|this| this.statements(step));
            }),
            Count {
                variable,
                from,
                to,
                body,
                ..
            } => {
                self.expression(from);
                self.for_statement(statement, &[variable], Some(to), body);
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                self.expression(collection);
                let binders: Vec<&Binder> = std::iter::once(&**variable)
                    .chain(value.as_deref())
                    .collect();
                self.for_statement(statement, &binders, None, body);
            }
            Scope(body) => self.block(id, body),
            Function(_) if program.hoists() => {}
            Function(function) if program.semantics.rules.separate_functions => {
                self.declare_function(function)
            }
            Function(function) => {
                let symbol = self.variable(&function.name.clone().unwrap_or_default());
                self.assign(&function.id, symbol, function.primary_span);
            }
            Type(definition) => {
                self.in_default = true;
                self.expressions(
                    definition
                        .attributes
                        .iter()
                        .map(|attribute| &attribute.value),
                );
                self.in_default = false;
                if definition.singleton {
                    self.assign(
                        &statement.id,
                        program.variable(&definition.name),
                        definition.primary_span,
                    );
                }
            }
            Try { body, handlers } => {
                for block in
                    std::iter::once(body).chain(handlers.iter().map(|handler| &handler.body))
                {
                    self.conditionally(|this| this.statements(block));
                }
            }
            Include {
                once: false, body, ..
            } => self.statements(body),
            Include { file, body, .. } => {
                let included = program.symbols.intern(Namespace::File, file);
                self.look_up(&statement.id, Role::Read, included, statement.span);
                self.conditionally(|this| {
                    this.assign(&statement.id, included, statement.span);
                    this.statements(body);
                });
            }
        }
    }

    /// Where one scope covers the whole loop, the variables that the loop declares are bound
    /// before its `limit` is evaluated.
    fn for_statement(
        &mut self,
        statement: &Statement,
        binders: &[&Binder],
        limit: Option<&Expression>,
        body: &[Statement],
    ) {
        self.construct(statement, Construct::For, |this, spans| {
            let (early, late): (Vec<&Binder>, Vec<&Binder>) =
                binders.iter().partition(|binder| spans && !binder.assigns);
            early.into_iter().for_each(|binder| this.bind(binder));
            this.expressions(limit);
            let iteration = |this: &mut Self| {
                late.into_iter().for_each(|binder| this.bind(binder));
                (body.iter().filter(|_| spans)).for_each(|inner| this.anticipate_in(inner.into()));
                this.statements(body);
            };
            match spans {
                true => this.conditionally(iteration),
                false => this.in_scope(statement.id.get(), Extent::Body, iteration),
            }
        });
    }

    /// Adds the variables that a part of a loop may make in the scope where it stands.
    fn anticipate_in(&mut self, node: Node) {
        use StatementKind::*;
        let (program, body) = (self.program, self.body);
        let spans = |construct| program.semantics.spans(construct);
        let statement = match node {
            Node::Statement(statement) => statement,
            Node::Function(_)
            | Node::Expression(Expression {
                kind: ExpressionKind::Block { .. },
                ..
            }) => return,
            Node::Expression(expression) => {
                for (target, name, _) in program.assignments(body, expression) {
                    self.anticipate(program.variable(name), target.primary_span, false);
                }
                return with_stack(|| node.children(&mut |child| self.anticipate_in(child)));
            }
        };
        // The parts of the statement that are in no scope of its own.
        let mut parts: Vec<Node> = Vec::new();
        match &statement.kind {
            If { branches, .. } if !spans(Construct::If) => {
                parts.extend(branches.iter().map(|branch| Node::from(&branch.condition)))
            }
            While {
                condition, step, ..
            } if !spans(Construct::While) => {
                parts.extend(step.iter().map(Node::from).chain([(&**condition).into()]))
            }
            Count { from, to, .. } if !spans(Construct::For) => {
                parts.extend([Node::from(&**from), Node::from(&**to)])
            }
            Count { from: head, .. }
            | ForEach {
                collection: head, ..
            } => parts.push((&**head).into()),
            If { .. } | While { .. } | Scope(_) => {}
            _ => node.children(&mut |child| parts.push(child)),
        }
        match &statement.kind {
            Declare(binder) => self.anticipate(program.variable(&binder.name), binder.span, true),
            Function(function) if !program.hoists() => {
                let symbol = program.function(&function.name.clone().unwrap_or_default());
                self.anticipate(
                    symbol,
                    function.primary_span,
                    program.semantics.rules.separate_functions,
                );
            }
            Type(definition) if definition.singleton => self.anticipate(
                program.variable(&definition.name),
                definition.primary_span,
                false,
            ),
            Include {
                file, once: true, ..
            } => self.anticipate(
                program.symbols.intern(Namespace::File, file),
                statement.span,
                false,
            ),
            _ => {}
        }
        with_stack(|| parts.into_iter().for_each(|part| self.anticipate_in(part)));
    }

    fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        expressions
            .into_iter()
            .for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        with_stack(|| self.operands(expression));
        for (target, name, changes) in self.program.assignments(self.body, expression) {
            let symbol = self.variable(name);
            self.assign(&target.id, symbol, target.primary_span);
            self.uses.changed.extend(changes.then_some(symbol));
        }
    }

    /// All that an expression evaluates before it assigns anything.
    fn operands(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        let semantics = self.program.semantics;
        match &expression.kind {
            Variable(name) => self.read(&expression.id, name, expression.primary_span),
            Lambda(function) => (function.captures.iter())
                .for_each(|capture| self.read(&capture.id, &capture.name, capture.span)),
            Assign { target, value } if target.as_variable().is_some() => {
                self.expressions((!semantics.rules.assignment_declares).then_some(&**target));
                self.expression(value);
            }
            Assign { target, value } if semantics.rules.element_assignment_rebinds => {
                self.expressions([&**value, &**target])
            }
            Dictionary(entries) if semantics.rules.value_first => {
                self.expressions(entries.iter().flat_map(|(key, value)| [value, key]))
            }
            Constant { name, value } => {
                self.expression(value);
                self.look_up(
                    &expression.id,
                    Role::Read,
                    self.program.variable(name),
                    expression.primary_span,
                );
            }
            Binary {
                operator: Operator::Logic(_),
                left,
                right,
            } if semantics.plan.logic.short_circuits() => {
                self.expression(left);
                self.conditionally(|this| this.expression(right));
            }
            Chain {
                operator: Operator::Logic(_),
                operands,
            } if semantics.plan.logic.short_circuits() => {
                self.expressions(operands.first());
                self.conditionally(|this| this.expressions(operands.iter().skip(1)));
            }
            Call { callee, arguments } if semantics.rules.callee_first => {
                self.callee(callee);
                self.expressions(arguments);
            }
            Call { callee, arguments } => {
                self.expressions(arguments);
                self.callee(callee);
            }
            Block { body, value } => self.in_scope(expression.id.get(), Extent::Body, |this| {
                this.statements(body);
                this.expression(value);
            }),
            kind => {
                let library = semantics.language.library();
                self.uses.calls_unknown |= match kind {
                    Method { name, .. } => library
                        .methods_named(name)
                        .any(|(_, native)| native.calls_back),
                    Builtin { name, .. } => library
                        .builtin(name)
                        .is_some_and(|native| native.calls_back),
                    _ => false,
                };
                Node::from(expression).children(&mut |child| {
                    if let Node::Expression(operand) = child {
                        self.expression(operand);
                    }
                });
            }
        }
    }

    fn callee(&mut self, callee: &Expression) {
        let program = self.program;
        match program.callee(self.body, callee) {
            Callee::Among(definitions) => self.uses.callees.extend(definitions),
            Callee::Unknown => self.uses.calls_unknown = true,
            Callee::Native(_) => {}
        }
        match callee.as_variable() {
            Some(name) if program.semantics.rules.separate_functions => {
                self.look_up(
                    &callee.id,
                    Role::Call,
                    program.function(name),
                    callee.primary_span,
                );
                if program.semantics.rules.calls_variables && !program.is_hoisted(name) {
                    self.look_up(
                        &callee.id,
                        Role::Read,
                        program.variable(name),
                        callee.primary_span,
                    );
                }
            }
            _ => self.expression(callee),
        }
    }
}
