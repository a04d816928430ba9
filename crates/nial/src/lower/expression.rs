//! Lowering expressions.
//!
//! `x@a` is a deep copy. Where only a part of that copy is used, as in `x@a[i]`, the part is
//! taken first and copied afterwards, so that reading an element does not cost the whole list.

use quintet_frontend::{Lowered, fold_left, integer_literal, operator};
use quintet_ir::{
    Expression, ExpressionKind, Function, Literal, Operator, Span, Statement, StatementKind, Unary,
    with_stack,
};

use super::{Routine, parameters};
use crate::syntax::{Node, Rule};

/// Built-in methods whose answer is the same for a value and for its copy.
const MEASURES: &[&str] = &["length", "empty", "has_key"];

pub(super) fn expression(node: Node, routine: Routine) -> Lowered<Expression> {
    with_stack(|| {
        let (span, mut parts) = (node.span(), node.children());
        let lower = |node: Node| expression(node, routine);
        let literal = |literal| Expression::literal(literal, span);
        Ok(match node.rule() {
            Rule::assignment => {
                let (name, value) = (parts.required()?, lower(parts.required()?)?);
                if name.rule() == Rule::name {
                    return Ok(Expression::assign(lower(name)?, value));
                }
                let kind = ExpressionKind::Constant {
                    name: name.name().into(),
                    value: Box::new(value),
                };
                Expression::new(kind, span).with_primary_span(name.span())
            }
            Rule::update => {
                let (target, sign) = (lower(parts.required()?)?, parts.required()?);
                let Some(Operator::Arithmetic(operator)) =
                    Operator::from_symbol(sign.text().trim_end_matches('='))
                else {
                    return Err(sign.unexpected());
                };
                Expression::update(target, operator, sign.span(), lower(parts.required()?)?)
            }
            Rule::logic | Rule::comparison | Rule::sum | Rule::product => fold_left(&node, lower)?,
            Rule::power => {
                let (base, sign) = (lower(parts.required()?)?, parts.required()?);
                Expression::binary(
                    base,
                    operator(&sign)?,
                    sign.span(),
                    lower(parts.required()?)?,
                )
            }
            Rule::unary => {
                let sign = parts.required()?;
                let operator = match sign.text() {
                    "-" => Unary::Negate,
                    "+" => Unary::Plus,
                    _ => Unary::Not,
                };
                Expression::unary(operator, sign.span(), lower(parts.required()?)?)
            }
            Rule::postfix => postfix(&node, routine)?,
            Rule::call => call(&node, routine)?,
            Rule::creation => {
                let name = parts.required()?;
                let kind = ExpressionKind::New {
                    type_name: name.name().into(),
                    arguments: each(&parts.required()?, routine)?,
                };
                Expression::new(kind, span).with_primary_span(up_to(span, name.span()))
            }
            Rule::name | Rule::constant | Rule::type_name => {
                Expression::variable(node.name(), span)
            }
            Rule::integer => integer_literal(&node)?,
            Rule::float => literal(Literal::Float(
                node.text().parse().map_err(|_| node.unexpected())?,
            )),
            Rule::text => literal(Literal::Text(node.string().into())),
            Rule::kw_true => literal(Literal::Bool(true)),
            Rule::kw_false => literal(Literal::Bool(false)),
            Rule::kw_null => literal(Literal::Nothing),
            Rule::group => {
                let mut inner = lower(parts.required()?)?;
                inner.span = span;
                inner
            }
            Rule::list => Expression::new(ExpressionKind::List(each(&node, routine)?), span),
            Rule::dictionary => {
                let entry = |entry: Node| {
                    let mut parts = entry.children();
                    Ok((lower(parts.required()?)?, lower(parts.required()?)?))
                };
                Expression::new(
                    ExpressionKind::Dictionary(parts.map(entry).collect::<Lowered<_>>()?),
                    span,
                )
            }
            Rule::lambda => {
                let parameters = parameters(&parts.required()?)?;
                let result = expression(parts.required()?, Routine::Function)?;
                let result_span = result.span;
                let body = vec![Statement::new(
                    StatementKind::Return(Some(result)),
                    result_span,
                )];
                Expression::new(
                    ExpressionKind::Lambda(Box::new(Function::new(None, parameters, body, span))),
                    span,
                )
            }
            _ => return Err(node.unexpected()),
        })
    })
}

fn each(node: &Node, routine: Routine) -> Lowered<Vec<Expression>> {
    node.children()
        .map(|child| expression(child, routine))
        .collect()
}

fn up_to(whole: Span, last: Span) -> Span {
    Span {
        end: last.end,
        ..whole
    }
}

fn postfix(node: &Node, routine: Routine) -> Lowered<Expression> {
    let mut parts = node.children();
    let mut value = expression(parts.required()?, routine)?;
    while let Some(part) = parts.next() {
        let inner = part.first_child()?;
        if part.rule() == Rule::member {
            let span = value.span.to(part.span());
            let kind = ExpressionKind::Attribute {
                object: Box::new(value),
                name: inner.name().into(),
            };
            value = copy(Expression::new(kind, span).with_primary_span(inner.span()));
            continue;
        }
        let index = expression(inner, routine)?;
        value = match parts.optional(Rule::store) {
            Some(store) => Expression::assign(
                Expression::index(value, index, part.span()),
                expression(store.first_child()?, routine)?,
            ),
            None if is_copy(&value) && only_reads(&index) => {
                copy(Expression::index(original(value), index, part.span()))
            }
            None => Expression::index(value, index, part.span()),
        };
    }
    Ok(value)
}

fn call(node: &Node, routine: Routine) -> Lowered<Expression> {
    let mut parts = node.children();
    let head = parts.required()?;
    let is_parent = routine == Routine::Method && head.text() == "parent";
    let mut value = expression(head.clone(), routine)?;
    if let Some(list) = parts.optional(Rule::arguments) {
        let (arguments, span) = (each(&list, routine)?, up_to(node.span(), list.span()));
        let whole = match is_parent {
            true => Expression::new(ExpressionKind::SuperCall(arguments), span),
            false => Expression::call(value, arguments, span),
        };
        value = whole.with_primary_span(up_to(span, head.span()));
    }
    for method in parts {
        let mut parts = method.children();
        let (name, arguments) = (parts.required()?, each(&parts.required()?, routine)?);
        let measures = MEASURES.contains(&name.text()) && arguments.iter().all(only_reads);
        let receiver = Box::new(if measures { original(value) } else { value });
        let kind = ExpressionKind::Method {
            receiver,
            name: name.name().into(),
            arguments,
        };
        value =
            Expression::new(kind, up_to(node.span(), method.span())).with_primary_span(name.span());
    }
    Ok(value)
}

fn copy(original: Expression) -> Expression {
    let (span, primary_span) = (original.span, original.primary_span);
    Expression::new(ExpressionKind::Copy(Box::new(original)), span).with_primary_span(primary_span)
}

fn is_copy(value: &Expression) -> bool {
    matches!(value.kind, ExpressionKind::Copy(_))
}

/// Strips a `Copy` node from `value`, if it has one.
fn original(value: Expression) -> Expression {
    let (span, primary_span) = (value.span, value.primary_span);
    match value.into_kind() {
        ExpressionKind::Copy(original) => *original,
        kind => Expression::new(kind, span).with_primary_span(primary_span),
    }
}

/// Whether this has no side effects, so that it can be evaluated before a copy instead of after.
fn only_reads(value: &Expression) -> bool {
    use ExpressionKind::*;
    !quintet_ir::Node::from(value).any(&mut |node| match node {
        quintet_ir::Node::Expression(Expression { kind, .. }) => match kind {
            Method { name, .. } => !MEASURES.contains(&&**name),
            Call { .. }
            | SuperCall(_)
            | New { .. }
            | Assign { .. }
            | Update { .. }
            | Constant { .. } => true,
            _ => false,
        },
        _ => false,
    })
}
