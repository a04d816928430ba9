//! Vanilla's expressions.

use std::mem::discriminant;

use quintet_frontend::{Lowered, float_literal, fold_left, integer_literal};
use quintet_ir::{
    Arithmetic, Binder, Expression, ExpressionKind, Function, Literal, Statement, StatementKind,
    Unary, with_stack,
};

use super::Lowering;
use crate::library::INPUT;
use crate::syntax::{Node, Rule};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, node: Node) -> Lowered<Expression> {
        with_stack(|| {
            let (span, mut parts) = (node.span(), node.children());
            Ok(match node.rule() {
                Rule::disjunction
                | Rule::conjunction
                | Rule::comparison
                | Rule::sum
                | Rule::term => fold_left(&node, |operand| self.expression(operand))?,
                Rule::negation => {
                    let signs: Vec<Node> = parts.repeated(Rule::negator).collect();
                    let operand = self.expression(parts.required()?)?;
                    signs.iter().rfold(operand, |operand, sign| {
                        Expression::unary(Unary::Not, sign.span(), operand)
                    })
                }
                Rule::power => self.power(&node)?,
                Rule::postfix => {
                    let first = self.expression(parts.required()?)?;
                    parts.try_fold(first, |left, suffix| self.suffixed(left, &suffix))?
                }
                Rule::lambda => self.lambda(&node)?,
                Rule::name => Expression::variable(node.name(), span),
                Rule::integer => integer_literal(&node)?,
                Rule::float => float_literal(&node)?,
                Rule::string => Expression::literal(Literal::Text(node.string().into()), span),
                Rule::boolean => Expression::literal(Literal::Bool(node.text() == "true"), span),
                Rule::group => {
                    let mut inner = self.expression(parts.required()?)?;
                    inner.span = span;
                    inner
                }
                Rule::call => {
                    let name = parts.required()?;
                    let callee = Expression::variable(name.name(), name.span());
                    Expression::call(callee, self.each(&parts.required()?)?, span)
                }
                Rule::input => Expression::builtin(INPUT, self.each(&node)?, span),
                Rule::list => Expression::new(ExpressionKind::List(self.each(&node)?), span),
                Rule::map => {
                    let entries = parts.map(|pair| {
                        let mut sides = pair.children();
                        Ok((
                            self.expression(sides.required()?)?,
                            self.expression(sides.required()?)?,
                        ))
                    });
                    Expression::new(
                        ExpressionKind::Dictionary(entries.collect::<Lowered<_>>()?),
                        span,
                    )
                }
                _ => return Err(node.unexpected()),
            })
        })
    }

    /// A variable's new value. A bare `input(…)` goes through the method `conversion`.
    pub(super) fn converted(
        &mut self,
        node: Node,
        conversion: Option<&str>,
    ) -> Lowered<Expression> {
        let (span, is_input) = (node.span(), node.rule() == Rule::input);
        let value = self.expression(node)?;
        Ok(match conversion {
            Some(method) if is_input => Expression::method(value, method, Vec::new(), span),
            _ => value,
        })
    }

    fn each(&mut self, list: &Node) -> Lowered<Vec<Expression>> {
        list.children().map(|node| self.expression(node)).collect()
    }

    /// Groups `operand (^ operand)*` from the right.
    fn power(&mut self, node: &Node) -> Lowered<Expression> {
        let (mut parts, mut bases) = (node.children(), Vec::new());
        let mut last = self.expression(parts.required()?)?;
        while let Some(caret) = parts.next() {
            bases.push((last, caret.span()));
            last = self.expression(parts.required()?)?;
        }
        Ok(bases.into_iter().rfold(last, |exponent, (base, caret)| {
            Expression::binary(base, Arithmetic::Power.into(), caret, exponent)
        }))
    }

    fn suffixed(&mut self, left: Expression, suffix: &Node) -> Lowered<Expression> {
        let mut parts = suffix.children();
        let first = parts.required()?;
        Ok(match suffix.rule() {
            Rule::index => Expression::index(left, self.expression(first)?, suffix.span()),
            Rule::stored => Expression::assign(left, self.expression(first)?),
            _ => {
                let (span, arguments) =
                    (left.span.to(suffix.span()), self.each(&parts.required()?)?);
                Expression::method(left, first.name(), arguments, span)
                    .with_primary_span(first.span())
            }
        })
    }

    fn lambda(&mut self, node: &Node) -> Lowered<Expression> {
        let mut parts = node.children();
        let captures = parts.required()?;
        let parameters = parts.required()?;
        let parameters = self.scoped(|this| this.parameters(&parameters))?;
        let result = parts.next().map(|body| self.expression(body)).transpose()?;
        let body = result.map(|value| {
            let span = value.span;
            Statement::new(StatementKind::Return(Some(value)), span)
        });
        let function = Function {
            primary_span: captures.span(),
            captures: captures
                .children()
                .map(|name| Binder::new(name.name(), name.span()))
                .collect(),
            ..Function::new(None, parameters, body.into_iter().collect(), node.span())
        };
        Ok(Expression::new(
            ExpressionKind::Lambda(Box::new(function)),
            node.span(),
        ))
    }
}

/// Wraps a list or map literal in the built-in `check`, unless its elements plainly have one type.
pub(super) fn shape_checked(value: Expression, check: &'static str) -> Expression {
    let fits = match &value.kind {
        ExpressionKind::List(elements) => are_like_literals(elements.iter()),
        ExpressionKind::Dictionary(entries) => {
            are_like_literals(entries.iter().map(|(key, _)| key))
                && are_like_literals(entries.iter().map(|(_, value)| value))
        }
        _ => true,
    };
    let span = value.span;
    if fits {
        value
    } else {
        Expression::builtin(check, vec![value], span)
    }
}

fn are_like_literals<'e>(mut parts: impl Iterator<Item = &'e Expression>) -> bool {
    let mut first = None;
    parts.all(|part| match &part.kind {
        ExpressionKind::Literal(literal) => {
            *first.get_or_insert(discriminant(literal)) == discriminant(literal)
        }
        _ => false,
    })
}
