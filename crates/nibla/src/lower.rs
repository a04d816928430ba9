//! From Nibla's parse tree to the core IR.
//!
//! The three loops become `While`, `Count` and `ForEach`; `add` and `input` become built-ins.

use quintet_frontend::{Lowered, fold_left, integer_literal};
use quintet_ir::{
    Binder, Block, Branch, Diagnostic, Direction, Expression, ExpressionKind, Function, Literal,
    Program, Statement, StatementKind, with_stack,
};

use crate::library::{ADD, INPUT};
use crate::syntax::{Node, Rule};

pub fn program(root: &Node) -> Lowered<Program> {
    Ok(Program::new(block(root, Within::default())?))
}

/// What encloses a statement, which decides whether `break` and `return` may stand there.
#[derive(Clone, Copy, Default)]
struct Within {
    function: bool,
    a_loop: bool,
}

fn block(node: &Node, within: Within) -> Lowered<Block> {
    let mut block = Vec::new();
    for child in node.children() {
        match child.rule() {
            Rule::print_statement => print(&child, &mut block)?,
            _ => block.push(Statement::new(
                with_stack(|| statement(&child, within))?,
                child.span(),
            )),
        }
    }
    Ok(block)
}

/// `print (a, b)` writes `a` before it evaluates `b`, so it is two statements.
fn print(node: &Node, block: &mut Block) -> Lowered<()> {
    for operand in node.children() {
        block.push(Expression::print(expression(operand)?, true, node.span()).into());
    }
    Ok(())
}

fn statement(node: &Node, within: Within) -> Lowered<StatementKind> {
    let mut parts = node.children();
    let stray = |message: &str| Err(Diagnostic::error("SyntaxError", message).at(node.span()));
    Ok(match node.rule() {
        Rule::function_definition => StatementKind::Function(Box::new(function(node)?)),
        Rule::if_statement => {
            let branch = |node: Node| {
                let mut parts = node.children();
                Ok(Branch {
                    condition: expression(parts.required()?)?,
                    body: block(&parts.required()?, within)?,
                })
            };
            let branches = parts
                .repeated(Rule::branch)
                .map(branch)
                .collect::<Lowered<_>>()?;
            let otherwise = parts.next().map(|body| block(&body, within)).transpose()?;
            StatementKind::If {
                branches,
                otherwise,
            }
        }
        Rule::loop_statement => {
            let head = parts.required()?;
            a_loop(
                head,
                block(
                    &parts.required()?,
                    Within {
                        a_loop: true,
                        ..within
                    },
                )?,
            )?
        }
        Rule::break_statement if within.a_loop => StatementKind::Break,
        Rule::break_statement => return stray("'break' is only allowed inside a loop"),
        Rule::return_statement if within.function => {
            StatementKind::Return(parts.next().map(expression).transpose()?)
        }
        Rule::return_statement => return stray("'return' is only allowed inside a function"),
        Rule::input_statement => {
            let line = Expression::builtin(INPUT, Vec::new(), node.span());
            StatementKind::Evaluate(Expression::assign(expression(parts.required()?)?, line))
        }
        Rule::assignment => {
            let (place, sign) = (expression(parts.required()?)?, parts.required()?);
            let value = expression(parts.required()?)?;
            StatementKind::Evaluate(match sign.rule() {
                Rule::add => Expression::builtin(ADD, vec![place, value], node.span())
                    .with_primary_span(sign.span()),
                _ => Expression::assign(place, value),
            })
        }
        _ => StatementKind::Evaluate(expression(node.clone())?),
    })
}

fn function(node: &Node) -> Lowered<Function> {
    let mut parts = node.children();
    let name = parts.expect(Rule::function_name)?;
    let parameters = parts
        .optional(Rule::parameters)
        .into_iter()
        .flat_map(|list| list.children());
    let parameters = parameters.map(|name| binder(&name)).collect();
    let body = block(
        &parts.required()?,
        Within {
            function: true,
            a_loop: false,
        },
    )?;
    Ok(Function {
        primary_span: name.span(),
        ..Function::new(Some(name.name().into()), parameters, body, node.span())
    })
}

fn binder(name: &Node) -> Binder {
    Binder::new(name.name(), name.span())
}

fn a_loop(head: Node, body: Block) -> Lowered<StatementKind> {
    let mut parts = head.children();
    let boxed = |node: Lowered<Node>| expression(node?).map(Box::new);
    Ok(match head.rule() {
        Rule::range_head => {
            let variable = Box::new(binder(&parts.required()?));
            parts.expect(Rule::equals)?;
            let from = boxed(parts.required())?;
            let direction = if parts.required()?.rule() == Rule::upto {
                Direction::Up
            } else {
                Direction::Down
            };
            StatementKind::Count {
                variable,
                from,
                to: boxed(parts.required())?,
                direction,
                body,
            }
        }
        Rule::each_head => {
            let variable = Box::new(binder(&parts.required()?));
            StatementKind::ForEach {
                variable,
                value: None,
                collection: boxed(parts.required())?,
                body,
            }
        }
        _ => StatementKind::While {
            condition: boxed(Ok(head))?,
            body,
            step: Vec::new(),
        },
    })
}

fn expression(node: Node) -> Lowered<Expression> {
    with_stack(|| {
        let (span, mut parts) = (node.span(), node.children());
        Ok(match node.rule() {
            Rule::condition | Rule::expression | Rule::term | Rule::modulo => {
                fold_left(&node, expression)?
            }
            Rule::postfix | Rule::place => {
                let first = expression(parts.required()?);
                parts.try_fold(first?, |container, index| {
                    Lowered::Ok(Expression::index(
                        container,
                        expression(index.first_child()?)?,
                        index.span(),
                    ))
                })?
            }
            Rule::name => Expression::variable(node.name(), span),
            Rule::integer => integer_literal(&node)?,
            Rule::string => Expression::literal(Literal::Text(node.string().into()), span),
            Rule::group => {
                let mut inner = expression(parts.required()?)?;
                inner.span = span;
                inner
            }
            Rule::call => {
                let name = parts.required()?;
                let arguments = parts
                    .flat_map(|list| list.children())
                    .map(expression)
                    .collect::<Lowered<_>>()?;
                Expression::call(
                    Expression::variable(name.name(), name.span()),
                    arguments,
                    span,
                )
            }
            Rule::list => Expression::new(
                ExpressionKind::List(parts.map(expression).collect::<Lowered<_>>()?),
                span,
            ),
            Rule::dictionary => {
                let entry = |entry: Node| {
                    let mut parts = entry.children();
                    Ok((
                        expression(parts.required()?)?,
                        expression(parts.required()?)?,
                    ))
                };
                Expression::new(
                    ExpressionKind::Dictionary(parts.map(entry).collect::<Lowered<_>>()?),
                    span,
                )
            }
            _ => return Err(node.unexpected()),
        })
    })
}
