//! Vanilla's statements.

use quintet_frontend::Lowered;
use quintet_ir::{
    Binder, Block, Branch, Diagnostic, Expression, Operator, Statement, StatementKind, Type,
    with_stack,
};

use super::Lowering;
use super::expression::shape_checked;
use crate::errors::already_declared;
use crate::library::{CHECK_COUNTER, CHECK_PRINTED, CHECK_WALKED, CONVERT_LIKE};
use crate::syntax::{Node, Rule};

impl Lowering<'_> {
    pub(super) fn block(&mut self, node: &Node) -> Lowered<Block> {
        self.scoped(|this| {
            node.children()
                .map(|child| this.statement(&child))
                .collect()
        })
    }

    pub(super) fn statement(&mut self, node: &Node) -> Lowered<Statement> {
        Ok(Statement::new(
            with_stack(|| self.statement_kind(node))?,
            node.span(),
        ))
    }

    fn statement_kind(&mut self, node: &Node) -> Lowered<StatementKind> {
        let mut parts = node.children();
        let stray = |word: &str, place: &str| {
            let message = format!("'{word}' is only allowed inside a {place}");
            Err(Diagnostic::error("SyntaxError", message).at(node.span()))
        };
        Ok(match node.rule() {
            Rule::function => StatementKind::Function(Box::new(self.function(node)?)),
            Rule::declaration => StatementKind::Declare(Box::new(self.declaration(node)?)),
            Rule::assignment => StatementKind::Evaluate(self.assignment(node)?),
            Rule::if_statement => {
                let branches = parts
                    .repeated(Rule::branch)
                    .map(|branch| self.branch(&branch));
                StatementKind::If {
                    branches: branches.collect::<Lowered<_>>()?,
                    otherwise: parts.next().map(|body| self.block(&body)).transpose()?,
                }
            }
            Rule::while_statement => StatementKind::While {
                condition: Box::new(self.expression(parts.required()?)?),
                body: self.loop_body(&parts.required()?)?,
                step: Vec::new(),
            },
            Rule::for_statement => {
                let (head, body) = (parts.required()?, parts.required()?);
                self.scoped(|this| match head.rule() {
                    Rule::counting_head => this.counting_loop(node, &head, &body),
                    _ => this.for_each(&head, &body),
                })?
            }
            Rule::break_statement if self.in_loop => StatementKind::Break,
            Rule::next_statement if self.in_loop => StatementKind::Continue,
            Rule::break_statement | Rule::next_statement => return stray(node.text(), "loop"),
            Rule::return_statement if self.in_function => {
                StatementKind::Return(Some(self.expression(parts.required()?)?))
            }
            Rule::return_statement => return stray("return", "function"),
            Rule::print_statement => {
                let newline = parts.optional(Rule::kw_printn).is_some();
                let value = shape_checked(self.expression(parts.required()?)?, CHECK_PRINTED);
                StatementKind::Evaluate(Expression::print(value, newline, node.span()))
            }
            _ => StatementKind::Evaluate(self.expression(node.clone())?),
        })
    }

    fn branch(&mut self, node: &Node) -> Lowered<Branch> {
        let mut parts = node.children();
        Ok(Branch {
            condition: self.expression(parts.required()?)?,
            body: self.block(&parts.required()?)?,
        })
    }

    fn assignment(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let name = parts.required()?;
        let target = Expression::variable(name.name(), name.span());
        if let Some(sign) = parts.optional(Rule::update) {
            let symbol = sign.text().trim_end_matches('=');
            let Some(Operator::Arithmetic(operator)) = Operator::from_symbol(symbol) else {
                return Err(sign.unexpected());
            };
            let value = self.expression(parts.required()?)?;
            return Ok(Expression::update(target, operator, sign.span(), value));
        }
        let value = parts.required()?;
        if value.rule() != Rule::input {
            return Ok(Expression::assign(target, self.expression(value)?));
        }
        let value = match self
            .variables
            .iter()
            .rfind(|(known, _)| **known == *name.name())
        {
            Some(&(_, conversion)) => self.converted(value, conversion)?,
            // It was declared at an earlier prompt, so only its value tells its type.
            None => {
                let span = value.span();
                Expression::builtin(
                    CONVERT_LIKE,
                    vec![target.clone(), self.expression(value)?],
                    span,
                )
            }
        };
        Ok(Expression::assign(target, value))
    }

    fn loop_body(&mut self, node: &Node) -> Lowered<Block> {
        let outer = std::mem::replace(&mut self.in_loop, true);
        let body = self.block(node);
        self.in_loop = outer;
        body
    }

    fn counting_loop(&mut self, whole: &Node, head: &Node, body: &Node) -> Lowered<StatementKind> {
        let mut parts = head.children();
        let start = parts.required()?;
        let counter = self.declaration(&start)?;
        let condition = Box::new(self.expression(parts.required()?)?);
        let step = vec![self.statement(&parts.required()?)?];
        let mut body = self.loop_body(body)?;
        refuse_redeclaration(&counter, &mut body);
        let check = (counter.declared != Some(Type::Integer)).then(|| {
            let value = Expression::variable(counter.name.clone(), counter.span);
            Expression::builtin(CHECK_COUNTER, vec![value], start.span()).into()
        });
        let mut scope = vec![Statement::new(
            StatementKind::Declare(Box::new(counter)),
            start.span(),
        )];
        scope.extend(check);
        scope.push(Statement::new(
            StatementKind::While {
                condition,
                body,
                step,
            },
            whole.span(),
        ));
        Ok(StatementKind::Scope(scope))
    }

    fn for_each(&mut self, head: &Node, body: &Node) -> Lowered<StatementKind> {
        let mut items: Vec<Node> = head.children().collect();
        let collection = self.expression(items.pop().ok_or_else(|| head.unexpected())?)?;
        let mut binders = items.iter().map(|item| self.loop_variable(item));
        Ok(StatementKind::ForEach {
            variable: binders.next().ok_or_else(|| head.unexpected())??,
            value: binders.next().transpose()?,
            collection: Box::new(shape_checked(collection, CHECK_WALKED)),
            body: self.loop_body(body)?,
        })
    }

    fn loop_variable(&mut self, node: &Node) -> Lowered<Box<Binder>> {
        let mut binder = self.declaration(node)?;
        if let Some(value) = binder.value.take() {
            let warning = Diagnostic::warning("UnusedValue", "this value is never used");
            let hint = "the variable of a for-each loop gets its values from the container";
            self.warnings.push(warning.at(value.span).hint(hint));
        }
        Ok(Box::new(binder))
    }
}

/// A loop's counter lives across iterations, but declaring it again in the body is an error.
fn refuse_redeclaration(counter: &Binder, body: &mut Block) {
    for statement in body {
        if let StatementKind::Declare(binder) = &statement.kind
            && binder.name == counter.name
        {
            let error = already_declared(&binder.name);
            *statement = Expression::fail(&error.kind, error.message, binder.span).into();
        }
    }
}
