//! Maps spans back to constructs, because an observer of a run is told only spans.

use std::collections::{HashMap, HashSet};

use quintet_ir::{
    Binder, Expression, ExpressionKind, Node, Operator, Program, Span, StatementKind, with_stack,
};
use quintet_runtime::semantics::Axis;

#[derive(Default)]
pub struct SpanIndex {
    /// For an operator, an update's target or a loop variable: the construct to quote.
    wholes: HashMap<Span, Span>,
    /// Function definitions. Whether they run as steps depends on hoisting, so events skip them.
    pub definitions: HashSet<Span>,
    pub logic: HashSet<Span>,
    pub prints: HashSet<Span>,
    /// Expressions whose object is about to be changed.
    pub written: HashSet<Span>,
    /// The variable that an expression is, or that its indexes start from.
    pub roots: HashMap<Span, String>,
    /// For the value that a variable gets: the variable, and the whole assignment.
    pub assignments: HashMap<Span, (String, Span)>,
    pub transfers: HashMap<(Axis, Span), Transfer>,
}

/// A place where an existing object may get a second holder, or be copied.
pub struct Transfer {
    pub site: Span,
    /// The variable through which the new holder is reached.
    pub receiver: Option<String>,
}

impl SpanIndex {
    pub fn new<'p>(programs: impl Iterator<Item = &'p Program>) -> Self {
        let mut spans = SpanIndex::default();
        for statement in programs.flat_map(|program| &program.body) {
            Node::from(statement).walk(&mut |node| {
                match node {
                    Node::Statement(statement) => spans.statement(&statement.kind, statement.span),
                    Node::Expression(expression) => spans.expression(expression),
                    Node::Function(_) => {}
                }
                true
            });
        }
        spans
    }

    pub fn whole(&self, part: Span) -> Span {
        self.wholes.get(&part).copied().unwrap_or(part)
    }

    fn statement(&mut self, kind: &StatementKind, span: Span) {
        match kind {
            StatementKind::Function(_) => _ = self.definitions.insert(span),
            StatementKind::Declare(binder) => {
                if let Some(value) = &binder.value {
                    self.add_transfer(Axis::Assignment, value, span, Some(&binder.name));
                }
            }
            StatementKind::Count { variable, .. } => self.loop_variable(variable, span),
            StatementKind::ForEach {
                variable, value, ..
            } => {
                self.loop_variable(variable, span);
                value
                    .iter()
                    .for_each(|value| self.loop_variable(value, span));
            }
            _ => {}
        }
    }

    fn loop_variable(&mut self, binder: &Binder, site: Span) {
        let name = binder.name.to_string();
        self.wholes.insert(binder.span, site);
        if binder.assigns {
            self.assignments.insert(binder.span, (name.clone(), site));
        }
        self.transfers.insert(
            (Axis::Assignment, binder.span),
            Transfer {
                site,
                receiver: Some(name),
            },
        );
    }

    fn expression(&mut self, expression: &Expression) {
        use ExpressionKind::*;
        let span = expression.span;
        if expression.primary_span != span && !matches!(expression.kind, Assign { .. }) {
            self.wholes.entry(expression.primary_span).or_insert(span);
        }
        self.roots.extend(
            expression
                .root_variable()
                .map(|name| (span, name.to_string())),
        );
        match &expression.kind {
            Binary {
                operator: Operator::Logic(_),
                ..
            }
            | Chain {
                operator: Operator::Logic(_),
                ..
            } => {
                self.logic.insert(span);
            }
            Print { .. } => _ = self.prints.insert(span),
            List(_) | Pair(..) | Dictionary(_) => {
                self.add_transfer(Axis::Assignment, expression, span, None)
            }
            Assign { target, value } => {
                let root = target.root_variable().map(|name| &**name);
                match &target.kind {
                    Index { container, .. } => {
                        self.wholes.insert(target.primary_span, span);
                        if container.as_variable().is_some() {
                            self.wholes.insert(container.span, span);
                        }
                        self.written.insert(container.span);
                        self.add_transfer(Axis::Storing, value, span, root);
                    }
                    _ => {
                        self.assignments
                            .extend(root.map(|name| (value.span, (name.to_owned(), span))));
                        self.add_transfer(Axis::Assignment, value, span, root);
                    }
                }
            }
            Constant { name, value } => {
                self.add_transfer(Axis::Assignment, value, span, Some(name))
            }
            Update { target, .. } => {
                self.wholes.insert(target.span, span);
                match &target.kind {
                    Index { container, .. } => _ = self.written.insert(container.span),
                    Variable(name) => {
                        _ = self
                            .assignments
                            .insert(target.span, (name.to_string(), span))
                    }
                    _ => {}
                }
            }
            Method {
                receiver,
                arguments,
                ..
            } => self.pass(
                arguments,
                span,
                receiver.root_variable().map(|name| &**name),
            ),
            Call { arguments, .. }
            | Builtin { arguments, .. }
            | New { arguments, .. }
            | SuperCall(arguments) => self.pass(arguments, span, None),
            _ => {}
        }
    }

    /// A call may pass its argument on or store it. Only a run shows which, so record both.
    fn pass(&mut self, arguments: &[Expression], site: Span, container: Option<&str>) {
        for argument in arguments {
            self.add_transfer(Axis::Arguments, argument, site, None);
            self.add_transfer(Axis::Storing, argument, site, container);
        }
    }

    fn add_transfer(&mut self, axis: Axis, value: &Expression, site: Span, receiver: Option<&str>) {
        use ExpressionKind::*;
        let parts: Vec<&Expression> = match &value.kind {
            Literal(_) | Lambda(_) | New { .. } | Copy(_) => return,
            List(elements) => elements.iter().collect(),
            Pair(first, second) => vec![first, second],
            Dictionary(entries) => entries.iter().map(|(_, value)| value).collect(),
            _ => Vec::new(),
        };
        let receiver_name = receiver.map(str::to_owned);
        let is_new_object = matches!(value.kind, List(_) | Pair(..) | Dictionary(_));
        // In `a = [b]` the new list gets its first holder, so only `b` is transferred.
        if !is_new_object || axis != Axis::Assignment {
            self.transfers
                .entry((axis, value.span))
                .or_insert(Transfer {
                    site,
                    receiver: receiver_name,
                });
        }
        for part in parts {
            with_stack(|| self.add_transfer(Axis::Assignment, part, site, receiver));
        }
    }
}
