//! From Dixty's parse tree to the core IR.
//!
//! A query becomes a block around a loop. Its hidden variables start with `_`, which no name in
//! a program can. A call that Dixty rejects before evaluating its arguments becomes a `Fail`.

mod expression;
mod member;
mod query;

use std::collections::HashMap;

use quintet_frontend::{Lowered, Settings};
use quintet_ir::{
    Arithmetic, Binder, Block, Branch, Expression, ExpressionKind, Function, Literal, Name,
    Program, Span, Statement, StatementKind, with_stack,
};

use crate::library::is_conversion;
use crate::syntax::{Node, Rule};

const PRINT: &str = "print";

pub fn program(root: &Node, settings: &Settings) -> Lowered<Program> {
    let mut lowering = Lowering {
        names_halves: settings.interactive,
        keeps_failing_calls: settings.unoptimised,
        ..Lowering::default()
    };
    lowering.survey(root)?;
    if settings.interactive || lowering.keeps_failing_calls {
        // At a prompt, a later entry may redefine any function.
        lowering.arities.clear();
    }
    let body = match root.rule() {
        Rule::bare_expression => vec![lowering.echoed(root.first_child()?)?],
        _ => lowering.block(root)?,
    };
    Ok(Program::new(body))
}

#[derive(Default)]
struct Lowering {
    arities: HashMap<Name, usize>,
    /// A call that is sure to fail stays a call, so that an editor finds the names in it.
    keeps_failing_calls: bool,
    /// Whether a variable called `Key` or `Value` may exist outside queries.
    names_halves: bool,
    /// The `for` loops around this place in the same function, innermost last.
    loops: Vec<member::Loop>,
    queries: usize,
    hidden_names: usize,
}

impl Lowering {
    /// Finds the functions, and the variables that would change what `.Key` and `.Value` mean.
    fn survey(&mut self, root: &Node) -> Lowered<()> {
        let is_half = |node: Node| node.rule() == Rule::name && member::is_half(node.text());
        let mut pending = vec![root.clone()];
        while let Some(node) = pending.pop() {
            let mut parts = node.children();
            match node.rule() {
                Rule::function_definition => {
                    let name = parts.required()?.name().into();
                    self.arities
                        .insert(name, parts.required()?.children().count());
                }
                Rule::place | Rule::for_statement => {
                    self.names_halves |= is_half(parts.required()?)
                }
                Rule::parameters => self.names_halves |= parts.any(is_half),
                _ => {}
            }
            pending.extend(parts);
        }
        Ok(())
    }

    fn hidden(&mut self, role: &str) -> Name {
        self.hidden_names += 1;
        format!("_{role}{}", self.hidden_names).into()
    }

    fn block(&mut self, node: &Node) -> Lowered<Block> {
        let statement = |child: Node| {
            Ok(Statement::new(
                with_stack(|| self.statement(&child.first_child()?))?,
                child.span(),
            ))
        };
        node.children().map(statement).collect()
    }

    fn statement(&mut self, node: &Node) -> Lowered<StatementKind> {
        let mut parts = node.children();
        Ok(match node.rule() {
            Rule::function_definition => StatementKind::Function(Box::new(self.function(node)?)),
            Rule::if_statement => {
                let branches = parts
                    .repeated(Rule::branch)
                    .map(|branch| self.branch(&branch));
                StatementKind::If {
                    branches: branches.collect::<Lowered<_>>()?,
                    otherwise: parts.next().map(|body| self.block(&body)).transpose()?,
                }
            }
            Rule::while_statement => {
                let Branch { condition, body } = self.branch(node)?;
                StatementKind::While {
                    condition: Box::new(condition),
                    body,
                    step: Vec::new(),
                }
            }
            Rule::for_statement => self.for_each(node)?,
            Rule::return_statement => match parts.next() {
                Some(value) => returning(self.expression(value)?, node.span()),
                None => StatementKind::Return(None),
            },
            Rule::assignment => StatementKind::Evaluate(self.assignment(node)?),
            Rule::call_statement => StatementKind::Evaluate(self.call_statement(node)?),
            _ => return Err(node.unexpected()),
        })
    }

    fn branch(&mut self, node: &Node) -> Lowered<Branch> {
        let mut parts = node.children();
        Ok(Branch {
            condition: self.expression(parts.required()?)?,
            body: self.block(&parts.required()?)?,
        })
    }

    fn function(&mut self, node: &Node) -> Lowered<Function> {
        let mut parts = node.children();
        let (name, parameters) = (parts.required()?, parts.required()?);
        let parameters = parameters
            .children()
            .map(|name| Binder::new(name.name(), name.span()))
            .collect();
        let outer = std::mem::take(&mut self.loops);
        let body = self.block(&parts.required()?)?;
        self.loops = outer;
        Ok(Function {
            primary_span: name.span(),
            ..Function::new(Some(name.name().into()), parameters, body, node.span())
        })
    }

    fn assignment(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let place = parts.required()?;
        let target = self.place(&place)?;
        let Some(sign) = parts.optional(Rule::increment) else {
            return Ok(Expression::assign(
                target,
                self.expression(parts.required()?)?,
            ));
        };
        let one = Expression::literal(Literal::Integer(1), sign.span());
        let is_call = &mut |node| {
            matches!(
                node,
                quintet_ir::Node::Expression(Expression {
                    kind: ExpressionKind::Call { .. },
                    ..
                })
            )
        };
        // `x++` is exactly `x = x + 1`, so a call within `x` runs twice.
        Ok(if quintet_ir::Node::from(&target).any(is_call) {
            let sum =
                Expression::binary(self.path(&place)?, Arithmetic::Add.into(), sign.span(), one);
            Expression::assign(target, sum)
        } else {
            Expression::update(target, Arithmetic::Add, sign.span(), one)
        })
    }

    fn call_statement(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let (first, second) = (parts.required()?, parts.next());
        if second.is_none() {
            return self.call(&first, false);
        }
        let call = self.path(node)?;
        Ok(match &call.kind {
            // `x.ToInt();` would be useless otherwise.
            ExpressionKind::Method { receiver, name, .. }
                if is_conversion(name) && receiver.as_variable().is_some() =>
            {
                Expression::assign((**receiver).clone(), call)
            }
            _ => call,
        })
    }

    /// An expression typed alone at the prompt gives its value, if it has one.
    fn echoed(&mut self, node: Node) -> Lowered<Statement> {
        let span = node.span();
        Ok(Statement::new(
            returning(self.expression(node)?, span),
            span,
        ))
    }
}

/// `print` gives no value, so `return print(x);` is `print(x); return;`.
fn returning(mut value: Expression, span: Span) -> StatementKind {
    if let ExpressionKind::Block { body, .. } = &mut value.kind
        && let [only] = &body[..]
        && let StatementKind::Evaluate(effect) = &only.kind
        && matches!(effect.kind, ExpressionKind::Print { .. })
    {
        body.push(Statement::new(StatementKind::Return(None), span));
        return StatementKind::Scope(std::mem::take(body));
    }
    StatementKind::Return(Some(value))
}

fn declare(name: &Name, value: Expression, span: Span) -> Statement {
    let binder = Binder {
        value: Some(value),
        ..Binder::new(name.clone(), span)
    };
    Statement::new(StatementKind::Declare(Box::new(binder)), span)
}

fn block_expression(body: Block, value: Expression, span: Span) -> Expression {
    Expression::new(
        ExpressionKind::Block {
            body,
            value: Box::new(value),
        },
        span,
    )
}
