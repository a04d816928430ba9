//! One way to walk the IR, so that each analysis names only the nodes it cares about.

use crate::{Expression, ExpressionKind, Function, Statement, StatementKind, with_stack};

#[derive(Clone, Copy, Debug)]
pub enum Node<'a> {
    Statement(&'a Statement),
    Expression(&'a Expression),
    /// A named function, a method or a lambda.
    Function(&'a Function),
}

impl<'a> Node<'a> {
    /// Visits this node and, wherever `visit` returns true, what lies below it.
    pub fn walk(self, visit: &mut impl FnMut(Node<'a>) -> bool) {
        if visit(self) {
            with_stack(|| self.children(&mut |child| child.walk(visit)));
        }
    }

    /// Whether `test` holds here or below, not counting the bodies of functions.
    pub fn any(self, test: &mut impl FnMut(Node<'a>) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |node| {
            found = found || test(node);
            !found && !matches!(node, Node::Function(_))
        });
        found
    }

    /// Visits the nodes directly below this one, in the order they are written.
    pub fn children(self, visit: &mut dyn FnMut(Node<'a>)) {
        let mut children = Children(visit);
        match self {
            Node::Statement(statement) => children.of_statement(statement),
            Node::Expression(expression) => children.of_expression(expression),
            Node::Function(function) => {
                children.each(function.parameters.iter().flat_map(|binder| &binder.value));
                children.block(&function.body);
            }
        }
    }
}

struct Children<'v, 'a>(&'v mut dyn FnMut(Node<'a>));

impl<'a> Children<'_, 'a> {
    fn one(&mut self, expression: &'a Expression) {
        self.0(Node::Expression(expression));
    }

    fn each(&mut self, expressions: impl IntoIterator<Item = &'a Expression>) {
        expressions.into_iter().for_each(|child| self.one(child));
    }

    fn block(&mut self, block: &'a [Statement]) {
        block.iter().for_each(|child| self.0(child.into()));
    }

    fn of_statement(&mut self, statement: &'a Statement) {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(value) | Load(value) => self.one(value),
            Declare(binder) => self.each(&binder.value),
            If {
                branches,
                otherwise,
            } => {
                for branch in branches {
                    self.one(&branch.condition);
                    self.block(&branch.body);
                }
                self.block(otherwise.as_deref().unwrap_or_default());
            }
            While {
                condition,
                body,
                step,
            } => {
                self.one(condition);
                self.block(body);
                self.block(step);
            }
            Count { from, to, body, .. } => {
                self.each([&**from, &**to]);
                self.block(body);
            }
            ForEach {
                collection, body, ..
            } => {
                self.one(collection);
                self.block(body);
            }
            Break | Continue => {}
            Return(value) => self.each(value),
            Scope(body) | Include { body, .. } => self.block(body),
            Function(function) => self.0(Node::Function(function)),
            Type(definition) => {
                self.each(definition.attributes.iter().map(|member| &member.value));
                (definition.methods.iter()).for_each(|method| self.0(Node::Function(method)));
            }
            Try { body, handlers } => {
                self.block(body);
                handlers
                    .iter()
                    .for_each(|handler| self.block(&handler.body));
            }
        }
    }

    fn of_expression(&mut self, expression: &'a Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Literal(_) | Variable(_) | Fail { .. } => {}
            Lambda(function) => self.0(Node::Function(function)),
            Unary { operand: only, .. }
            | Attribute { object: only, .. }
            | Constant { value: only, .. }
            | Print { value: only, .. }
            | Copy(only) => self.one(only),
            Pair(first, second)
            | Binary {
                left: first,
                right: second,
                ..
            }
            | Index {
                container: first,
                index: second,
            }
            | Assign {
                target: first,
                value: second,
            }
            | Update {
                target: first,
                value: second,
                ..
            } => self.each([&**first, &**second]),
            List(all)
            | SuperCall(all)
            | Chain { operands: all, .. }
            | Builtin { arguments: all, .. }
            | New { arguments: all, .. } => self.each(all),
            Dictionary(entries) => self.each(entries.iter().flat_map(|(key, value)| [key, value])),
            Call {
                callee: head,
                arguments,
            }
            | Method {
                receiver: head,
                arguments,
                ..
            } => {
                self.one(head);
                self.each(arguments);
            }
            Block { body, value } => {
                self.block(body);
                self.one(value);
            }
        }
    }
}

impl<'a> From<&'a Statement> for Node<'a> {
    fn from(statement: &'a Statement) -> Self {
        Node::Statement(statement)
    }
}

impl<'a> From<&'a Expression> for Node<'a> {
    fn from(expression: &'a Expression) -> Self {
        Node::Expression(expression)
    }
}
