//! Dixty's operators, literals and calls.

use quintet_frontend::{Lowered, float_literal, fold_left, integer_literal};
use quintet_ir::{Diagnostic, Expression, ExpressionKind, Literal, Span, Unary, with_stack};

use super::{Lowering, PRINT, block_expression};
use crate::errors::{no_value, wrong_count};
use crate::library::method_arity;
use crate::syntax::{Node, Rule};

impl Lowering {
    pub(super) fn expression(&mut self, node: Node) -> Lowered<Expression> {
        with_stack(|| {
            let (span, mut parts) = (node.span(), node.children());
            Ok(match node.rule() {
                Rule::expression
                | Rule::conjunction
                | Rule::comparison
                | Rule::sum
                | Rule::product => fold_left(&node, |operand| self.expression(operand))?,
                Rule::negation => Expression::unary(
                    Unary::Not,
                    parts.required()?.span(),
                    self.expression(parts.required()?)?,
                ),
                Rule::signed => Expression::unary(
                    Unary::Negate,
                    parts.required()?.span(),
                    self.expression(parts.required()?)?,
                ),
                Rule::postfix => self.path(&node)?,
                Rule::query => self.query(&node)?,
                Rule::call => self.call(&node, true)?,
                Rule::name => Expression::variable(node.name(), span),
                Rule::integer => integer_literal(&node)?,
                Rule::float => float_literal(&node)?,
                Rule::string => Expression::literal(Literal::Text(node.string().into()), span),
                Rule::boolean => Expression::literal(Literal::Bool(node.text() == "True"), span),
                Rule::parenthesised => {
                    let mut first = self.expression(parts.required()?)?;
                    let Some(second) = parts.next() else {
                        first.span = span;
                        return Ok(first);
                    };
                    Expression::new(
                        ExpressionKind::Pair(Box::new(first), Box::new(self.expression(second)?)),
                        span,
                    )
                }
                Rule::list => Expression::new(ExpressionKind::List(self.each(&node)?), span),
                Rule::dict => {
                    let entries =
                        parts.map(
                            |element| match self.expression(element.clone())?.into_kind() {
                                ExpressionKind::Pair(key, value) => Ok((*key, *value)),
                                _ => Err(element.unexpected()),
                            },
                        );
                    Expression::new(
                        ExpressionKind::Dictionary(entries.collect::<Lowered<_>>()?),
                        span,
                    )
                }
                _ => return Err(node.unexpected()),
            })
        })
    }

    fn each(&mut self, list: &Node) -> Lowered<Vec<Expression>> {
        list.children().map(|node| self.expression(node)).collect()
    }

    /// An operand and its suffixes.
    pub(super) fn path(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let first = self.expression(parts.required()?)?;
        parts.try_fold(first, |left, suffix| self.suffixed(left, &suffix))
    }

    /// A path that is assigned to.
    pub(super) fn place(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let mut place = self.expression(parts.required()?)?;
        while let Some(suffix) = parts.next() {
            place = match suffix.rule() {
                Rule::member if parts.is_empty() => {
                    self.assigned_member(place, &suffix.first_child()?)
                }
                _ => self.suffixed(place, &suffix)?,
            };
        }
        Ok(place)
    }

    fn suffixed(&mut self, left: Expression, suffix: &Node) -> Lowered<Expression> {
        let mut parts = suffix.children();
        let first = parts.required()?;
        Ok(match suffix.rule() {
            Rule::index => Expression::index(left, self.expression(first)?, suffix.span()),
            Rule::member => self.member(left, &first),
            _ => {
                let (name, span) = (first.name(), left.span.to(suffix.span()));
                let mut arguments = self.each(&parts.required()?)?;
                match method_arity(&name) {
                    _ if self.keeps_failing_calls => {}
                    Some(wanted) if wanted != arguments.len() => {
                        let error = fail(wrong_count(&name, wanted, arguments.len()), first.span());
                        return Ok(block_expression(vec![left.into()], error, span));
                    }
                    Some(_) => {}
                    // An unknown method fails before its arguments are evaluated, so drop them.
                    None => arguments.clear(),
                }
                Expression::method(left, name, arguments, span).with_primary_span(first.span())
            }
        })
    }

    pub(super) fn call(&mut self, node: &Node, needs_value: bool) -> Lowered<Expression> {
        let (span, mut parts) = (node.span(), node.children());
        let callee = parts.required()?;
        let (name, mut arguments) = (callee.name(), self.each(&parts.required()?)?);
        let wanted = if name == PRINT {
            Some(1)
        } else {
            self.arities.get(&*name).copied()
        };
        if let Some(wanted) = wanted.filter(|&wanted| wanted != arguments.len()) {
            return Ok(fail(wrong_count(&name, wanted, arguments.len()), span)
                .with_primary_span(callee.span()));
        }
        let Some(value) = arguments.pop_if(|_| name == PRINT) else {
            let function = Expression::variable(name, callee.span());
            return Ok(Expression::call(function, arguments, span).with_primary_span(callee.span()));
        };
        let print = Expression::print(value, true, span);
        Ok(match needs_value {
            true => block_expression(
                vec![print.into()],
                fail(no_value(PRINT), callee.span()),
                span,
            ),
            false => print,
        })
    }
}

fn fail(error: Diagnostic, span: Span) -> Expression {
    Expression::fail(&error.kind, error.message, span)
}
