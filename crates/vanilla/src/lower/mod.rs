//! From Vanilla's parse tree to the core IR.
//!
//! A program becomes its functions and one call of `chief`. The counting `for` becomes a
//! `While` with a step, in a scope that holds its variable.

mod expression;
mod statement;

use quintet_frontend::{Context, Lowered, MAX_NESTING};
use quintet_ir::{
    Binder, Block, Diagnostic, Expression, Function, Name, Program, Span, Statement, StatementKind,
    Type,
};

use quintet_runtime::language::usual_resemblance;

use crate::syntax::{Node, Rule};

const CHIEF: &str = "chief";
pub const PRINT_RESULT: &str = "print-result";

pub fn program(root: &Node, context: &mut Context) -> Lowered<Program> {
    let mut body = Lowering::new(context).top_level(root)?;
    let chief = chief(&body, root)?;
    // No text stands for this call, so it is left out of a chain of calls.
    let span = Span {
        end: chief.primary_span.start,
        ..chief.primary_span
    };
    let gives_value = chief.result != Some(Type::Nothing);
    let mut call = Expression::call(Expression::variable(CHIEF, span), Vec::new(), span);
    if context.settings.options.contains_key(PRINT_RESULT) && gives_value {
        call = Expression::print(call, true, span);
    }
    body.push(call.into());
    Ok(Program::new(body))
}

/// An entry at the prompt, which gives the value of a last expression.
pub fn entry(root: &Node, context: &mut Context) -> Lowered<Program> {
    let mut body = Lowering::new(context).top_level(root)?;
    let is_silent = |node: Node| matches!(node.rule(), Rule::assignment | Rule::print_statement);
    if !root.children().last().is_some_and(is_silent)
        && let Some(Statement { kind, span, .. }) = body.pop()
    {
        let kind = match kind {
            StatementKind::Evaluate(value) => StatementKind::Return(Some(value)),
            other => other,
        };
        body.push(Statement::new(kind, span));
    }
    Ok(Program::new(body))
}

fn chief<'b>(body: &'b Block, root: &Node) -> Lowered<&'b Function> {
    let functions = || {
        body.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Function(function) => Some(&**function),
            _ => None,
        })
    };
    let named = |name| functions().filter(move |function| function.name.as_deref() == Some(name));
    let mut chiefs = named(CHIEF);
    match (chiefs.next(), chiefs.next()) {
        (Some(only), None) => Ok(only),
        (Some(first), Some(second)) => Err(Diagnostic::error(
            "DeclarationError",
            "only one function named 'chief' is allowed",
        )
        .at(second.primary_span)
        .note(first.primary_span, "the first is here")),
        (None, _) => {
            let error = Diagnostic::error("NameError", "function 'chief' required but not found")
                .hint("a program starts in the function 'int chief():'");
            let is_meant = |name: &str| name == "main" || usual_resemblance(name, CHIEF).is_some();
            Err(
                match functions().find(|function| function.name.as_deref().is_some_and(is_meant)) {
                    Some(main) => error
                        .at(main.primary_span)
                        .labelled("rename this to 'chief'"),
                    None => error.at(root.source().span(0..0)),
                },
            )
        }
    }
}

struct Lowering<'w> {
    warnings: &'w mut Vec<Diagnostic>,
    /// The variables declared so far in the open blocks, innermost last, each with the method
    /// that converts a line of input for it.
    variables: Vec<(Name, Option<&'static str>)>,
    in_function: bool,
    in_loop: bool,
}

impl<'w> Lowering<'w> {
    fn new(context: &'w mut Context) -> Self {
        Lowering {
            warnings: &mut context.warnings,
            variables: Vec::new(),
            in_function: false,
            in_loop: false,
        }
    }

    fn top_level(&mut self, root: &Node) -> Lowered<Block> {
        root.children().map(|node| self.statement(&node)).collect()
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.variables.len();
        let result = work(self);
        self.variables.truncate(outer);
        result
    }

    fn function(&mut self, node: &Node) -> Lowered<Function> {
        let mut parts = node.children();
        let (result, name) = (data_type(&parts.required()?, 0)?, parts.required()?);
        self.in_function = true;
        let (parameters, body) = self.scoped(|this| {
            Lowered::Ok((
                this.parameters(&parts.required()?)?,
                this.block(&parts.required()?)?,
            ))
        })?;
        self.in_function = false;
        Ok(Function {
            primary_span: name.span(),
            result: Some(result),
            ..Function::new(Some(name.name().into()), parameters, body, node.span())
        })
    }

    fn parameters(&mut self, list: &Node) -> Lowered<Vec<Binder>> {
        list.children()
            .map(|node| self.declaration(&node))
            .collect()
    }

    /// `type name`, `type name = value` or `auto name`.
    fn declaration(&mut self, node: &Node) -> Lowered<Binder> {
        let mut parts = node.children();
        let declared = match node.rule() {
            Rule::inferred => Type::Inferred,
            _ => data_type(&parts.required()?, 0)?,
        };
        let conversion = match declared {
            Type::Integer => Some("int"),
            Type::Float => Some("float"),
            _ => None,
        };
        let name = parts.required()?;
        let value = parts
            .next()
            .map(|value| self.converted(value, conversion))
            .transpose()?;
        let binder = Binder {
            declared: Some(declared),
            value,
            ..Binder::new(name.name(), name.span())
        };
        self.variables.push((binder.name.clone(), conversion));
        Ok(binder)
    }
}

fn data_type(node: &Node, depth: usize) -> Lowered<Type> {
    if depth > MAX_NESTING {
        let message = format!("this type is nested more than {MAX_NESTING} levels deep");
        return Err(Diagnostic::error("NestingLimit", message).at(node.span()));
    }
    let mut parts = node.children();
    let mut inner = || data_type(&parts.required()?, depth + 1).map(Box::new);
    Ok(match (node.rule(), node.text()) {
        (Rule::list_type, _) => Type::List(inner()?),
        (Rule::map_type, _) => Type::Dictionary(inner()?, inner()?),
        (_, "int") => Type::Integer,
        (_, "float") => Type::Float,
        (_, "string") => Type::Text,
        (_, "bool") => Type::Bool,
        (_, "lambda") => Type::Function,
        (_, "nothing") => Type::Nothing,
        _ => return Err(node.unexpected()),
    })
}
