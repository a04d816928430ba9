//! Normalising expressions: names become unique, and library calls become portable built-ins.

use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::*;

use super::{NOT_SHARED, Normaliser};
use crate::unit::{self, Adapted};

/// The passes look at whole subexpressions, which is quadratic in the depth.
const DEEPEST_EXPRESSION: usize = 500;

impl Normaliser<'_, '_> {
    pub(super) fn is_statement(&self, expression: &Expression) -> bool {
        use PortableBuiltin::{AddEntry, Append, Extend};
        let changes = |(builtin, _)| matches!(builtin, Append | AddEntry | Extend);
        matches!(
            expression.kind,
            ExpressionKind::Assign { .. }
                | ExpressionKind::Update { .. }
                | ExpressionKind::Constant { .. }
                | ExpressionKind::Print { .. }
        ) || self.builtin(expression).is_some_and(changes)
    }

    /// The built-in that a call of the source's library stands for, with its operands.
    pub(super) fn builtin<'e>(
        &self,
        expression: &'e Expression,
    ) -> Option<(PortableBuiltin, Vec<&'e Expression>)> {
        let (name, operands): (&str, Vec<_>) = match &expression.kind {
            ExpressionKind::Method {
                receiver,
                name,
                arguments,
            } => (
                name,
                std::iter::once(&**receiver).chain(arguments).collect(),
            ),
            ExpressionKind::Builtin { name, arguments } => (name, arguments.iter().collect()),
            ExpressionKind::Copy(value) => return Some((PortableBuiltin::Copy, vec![value])),
            _ => {
                let (name, arguments) = unit::as_call(expression)
                    .filter(|(name, _)| !self.functions.contains_key(*name))?;
                let library = self.translator.from.semantics.language.library();
                library
                    .functions
                    .iter()
                    .find(|native| native.name == &**name)?;
                (name, arguments.iter().rev().collect())
            }
        };
        let &(_, builtin) = self
            .translator
            .from
            .capabilities
            .reads
            .iter()
            .find(|(spelling, _)| *spelling == name)?;
        let count = match builtin {
            PortableBuiltin::Unchanged | PortableBuiltin::Outcome => operands.len().max(1),
            PortableBuiltin::AddEntry => 3,
            PortableBuiltin::Append | PortableBuiltin::Extend | PortableBuiltin::HasKey => 2,
            _ => 1,
        };
        (operands.len() == count).then_some((builtin, operands))
    }

    pub(super) fn operands(
        &mut self,
        builtin: PortableBuiltin,
        operands: &[&Expression],
        span: Span,
    ) -> Adapted<Expression> {
        Ok(builtin.on(
            operands
                .iter()
                .map(|operand| self.expression(operand))
                .collect::<Adapted<Vec<_>>>()?,
            span,
        ))
    }

    pub(super) fn expression(&mut self, expression: &Expression) -> Adapted<Expression> {
        if self.depth > DEEPEST_EXPRESSION {
            return Err(refusal(
                expression.primary_span,
                "this expression",
                &format!("it has more than {DEEPEST_EXPRESSION} levels"),
            ));
        }
        self.depth += 1;
        let kind = with_stack(|| self.expression_kind(expression));
        self.depth -= 1;
        Ok(Expression::new(kind?, expression.span).with_primary_span(expression.primary_span))
    }

    fn all(&mut self, expressions: &[Expression]) -> Adapted<Vec<Expression>> {
        expressions
            .iter()
            .map(|expression| self.expression(expression))
            .collect()
    }

    fn expression_kind(&mut self, expression: &Expression) -> Adapted<ExpressionKind> {
        use ExpressionKind::*;
        let refuse = |construct: &str, reason: &str| {
            Err(refusal(expression.primary_span, construct, reason))
        };
        if self.is_statement(expression) {
            return refuse("an assignment or print inside an expression", NOT_SHARED);
        }
        match self.builtin(expression) {
            Some((PortableBuiltin::Unchanged, operands)) => {
                return Ok(self.expression(operands[0])?.into_kind());
            }
            Some((builtin, operands)) => {
                return Ok(self
                    .operands(builtin, &operands, expression.span)?
                    .into_kind());
            }
            None => {}
        }
        Ok(match &expression.kind {
            Literal(quintet_ir::Literal::Float(_)) if !self.translator.to.capabilities.floats => {
                return refuse(
                    "a float",
                    &format!("{} has only integers", self.translator.to.title),
                );
            }
            Literal(literal) => Literal(literal.clone()),
            Variable(name) => match self
                .local(&expression.id)
                .or_else(|| self.global(&expression.id))
            {
                Some(unique) => Variable(unique),
                None if self.functions.contains_key(name) => {
                    return refuse("a function used as a value", NOT_SHARED);
                }
                None => {
                    return refuse(
                        &format!("'{name}'"),
                        "it is neither a global nor a variable that is sure to be set here",
                    );
                }
            },
            List(elements) => List(self.all(elements)?),
            Pair(first, second) => List(vec![self.expression(first)?, self.expression(second)?]),
            Dictionary(entries) => Dictionary(
                entries
                    .iter()
                    .map(|(key, value)| Ok((self.expression(key)?, self.expression(value)?)))
                    .collect::<Adapted<_>>()?,
            ),
            Unary {
                operator: quintet_ir::Unary::Plus,
                operand,
            } => self.expression(operand)?.into_kind(),
            Unary { operator, operand } => Unary {
                operator: *operator,
                operand: Box::new(self.expression(operand)?),
            },
            Binary {
                operator,
                left,
                right,
            } => Binary {
                operator: *operator,
                left: Box::new(self.expression(left)?),
                right: Box::new(self.expression(right)?),
            },
            Chain { operands, .. } if operands.len() > DEEPEST_EXPRESSION => {
                return refuse("this operation", "it has too many operands");
            }
            Chain { operator, operands } => match chain(*operator, self.all(operands)?) {
                Some(folded) => folded.into_kind(),
                None => {
                    return refuse(
                        "this operation",
                        "its operands cannot be taken two at a time",
                    );
                }
            },
            Index { container, .. }
                if matches!(&container.kind, List(none) if none.is_empty())
                    && self.translator.from.plan.missing.gives_nothing() =>
            {
                Literal(quintet_ir::Literal::Nothing)
            }
            Index { container, index } => Index {
                container: Box::new(self.expression(container)?),
                index: Box::new(self.expression(index)?),
            },
            Call { callee, arguments } => match callee
                .as_variable()
                .map(|name| (name, self.functions.get(name).cloned()))
            {
                Some((_, Some((unique, function)))) => {
                    let mut given = self.all(arguments)?;
                    for left_over in function.parameters.iter().skip(arguments.len()) {
                        given.extend(
                            left_over
                                .value
                                .clone()
                                .filter(|default| matches!(default.kind, Literal(_))),
                        );
                    }
                    if given.len() != function.parameters.len() {
                        return refuse(
                            "this call",
                            "its arguments do not match the function's parameters",
                        );
                    }
                    Call {
                        callee: Box::new(Expression::variable(unique, callee.span)),
                        arguments: given,
                    }
                }
                Some((name, None)) => {
                    return refuse(
                        &format!("the call of '{name}'"),
                        "it is none of the program's own functions, and the other dialects have no like one",
                    );
                }
                None => return refuse("a function used as a value", NOT_SHARED),
            },
            Method { name, .. } => return refuse(&format!("the method '{name}'"), NOT_SHARED),
            Builtin { name, .. } => return refuse(&format!("the built-in '{name}'"), NOT_SHARED),
            Lambda(_) => return refuse("a lambda", NOT_SHARED),
            Attribute { .. } | SuperCall(_) | New { .. } => {
                return refuse("an object", NOT_SHARED);
            }
            Block { .. } => return refuse("a query", NOT_SHARED),
            Fail { message, .. } => return refuse("this", &format!("it is an error: {message}")),
            _ => return refuse("this", NOT_SHARED),
        })
    }
}

/// An operator over many operands, as operations on two.
fn chain(operator: Operator, operands: Vec<Expression>) -> Option<Expression> {
    let join = |left, right| unit::binary(left, operator, right);
    match operator {
        Operator::Arithmetic(Arithmetic::Power) => operands
            .into_iter()
            .rev()
            .reduce(|right, left| join(left, right)),
        Operator::Arithmetic(_) | Operator::Logic(_) => operands.into_iter().reduce(join),
        Operator::Comparison(comparison)
            if comparison == Comparison::NotEqual
                || !operands.iter().all(unit::is_pure)
                || !operands
                    .windows(3)
                    .all(|three| unit::is_repeatable(&three[1])) =>
        {
            None
        }
        Operator::Comparison(_) => {
            let pairs = operands
                .windows(2)
                .map(|pair| join(pair[0].clone(), pair[1].clone()));
            pairs.reduce(|left, right| unit::binary(left, Logic::And, right))
        }
    }
}
