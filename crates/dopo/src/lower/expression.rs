//! Expressions and assignments. An error points at the whole of one, parentheses included.

use quintet_frontend::{Lowered, float_literal, integer_literal};
use quintet_ir::{
    Comparison, Diagnostic, Expression, ExpressionKind, Literal, Logic, Operator, Span, Statement,
    Unary, with_stack,
};

use crate::errors::OPERROR;
use crate::library::{EMPTY_LINE, IMPLIES, INPUT, PRINT, READ};
use crate::syntax::{Node, Rule};

pub fn expression(node: Node) -> Lowered<Expression> {
    let literal = |literal| Ok(Expression::literal(literal, node.span()));
    match node.rule() {
        Rule::operation => with_stack(|| operation(&node)),
        Rule::bracketed => with_stack(|| bracketed(&node)),
        Rule::element => with_stack(|| {
            let mut parts = node.children();
            index(parts.required()?, parts.required()?, node.span())
        }),
        Rule::name => Ok(Expression::variable(node.name(), node.span())),
        Rule::integer => integer_literal(&node),
        Rule::float => float_literal(&node),
        Rule::string => literal(Literal::Text(node.string().into())),
        Rule::boolean => literal(Literal::Bool(node.text().starts_with(['T', 't']))),
        Rule::nil => literal(Literal::Nothing),
        _ => Err(node.unexpected()),
    }
}

pub fn assignment(node: &Node) -> Lowered<Expression> {
    let (span, mut parts) = (node.span(), node.children());
    let first = expression(parts.required()?)?;
    let (target, value) = match parts.next() {
        Some(target) => (expression(target)?, first),
        None => (first, Expression::literal(Literal::Nothing, span)),
    };
    let (target, value) = (Box::new(target), Box::new(value));
    let kind = match parts.next().as_ref().map(operator).transpose()? {
        Some(Operator::Arithmetic(operator)) => ExpressionKind::Update {
            operator,
            target,
            value,
        },
        _ => ExpressionKind::Assign { target, value },
    };
    Ok(Expression::new(kind, span))
}

fn operator(sign: &Node) -> Lowered<Operator> {
    match sign.text() {
        "=" => Ok(Comparison::Equal.into()),
        "&" => Ok(Logic::And.into()),
        "|" => Ok(Logic::Or.into()),
        _ => quintet_frontend::operator(sign),
    }
}

fn operation(node: &Node) -> Lowered<Expression> {
    let (span, mut parts) = (node.span(), node.children().collect::<Vec<_>>());
    let sign = parts.pop().ok_or_else(|| node.unexpected())?;
    let operands = parts
        .into_iter()
        .map(expression)
        .collect::<Lowered<Vec<_>>>()?;
    if sign.rule() == Rule::function_name {
        return call(&sign, operands, span);
    }
    let kind = match sign.text() {
        "->" => return Ok(Expression::builtin(IMPLIES, operands, span)),
        "!" => match exactly(operands) {
            Ok([operand]) => ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            },
            Err(operands) => {
                let message = format!("'!' takes one operand but was given {}", operands.len());
                return Ok(failing(operands, Expression::fail(OPERROR, message, span)));
            }
        },
        _ => match (operator(&sign)?, exactly(operands)) {
            (operator, Ok([left, right])) => ExpressionKind::Binary {
                operator,
                left,
                right,
            },
            (operator, Err(operands)) => ExpressionKind::Chain { operator, operands },
        },
    };
    Ok(Expression::new(kind, span))
}

fn exactly<const COUNT: usize>(
    operands: Vec<Expression>,
) -> Result<[Box<Expression>; COUNT], Vec<Expression>> {
    <[Expression; COUNT]>::try_from(operands).map(|operands| operands.map(Box::new))
}

fn call(word: &Node, mut arguments: Vec<Expression>, span: Span) -> Lowered<Expression> {
    let input = || Expression::builtin(INPUT, Vec::new(), span);
    Ok(match (word.text(), &arguments[..]) {
        (PRINT, []) => Expression::builtin(EMPTY_LINE, arguments, span),
        (PRINT, [_]) => Expression::print(arguments.remove(0), true, span),
        (PRINT, many) => {
            let count = many.len();
            let message = format!(
                "'p' prints one value but was given {count}; to print several, make them a list: ([a,b])p"
            );
            failing(arguments, Expression::fail("ArityError", message, span))
        }
        (READ, []) => input(),
        (READ, [only]) if only.as_variable().is_some() => {
            Expression::assign(arguments.remove(0), input())
        }
        (READ, _) => {
            return Err(Diagnostic::error(
                "SyntaxError",
                "'g' takes one variable's name, or nothing",
            )
            .at(span)
            .hint("print a question with (\"…\")p, and then read the answer with (x)g"));
        }
        _ => Expression::call(
            Expression::variable(word.name(), word.span()),
            arguments,
            span,
        ),
    })
}

/// Evaluates the operands and then fails, because Dopo checks their number only afterwards.
fn failing(operands: Vec<Expression>, failure: Expression) -> Expression {
    let (span, value) = (failure.span, Box::new(failure));
    let body = operands.into_iter().map(Statement::from).collect();
    Expression::new(ExpressionKind::Block { body, value }, span)
}

fn bracketed(node: &Node) -> Lowered<Expression> {
    let (span, mut parts) = (node.span(), node.children());
    let kind = match parts.clone().take(2).last().map(|part| part.rule()) {
        Some(Rule::indexed) => {
            return index(parts.required()?, parts.required()?.first_child()?, span);
        }
        Some(Rule::no_entries) => ExpressionKind::Dictionary(Vec::new()),
        Some(Rule::key) => {
            let mut entries = Vec::new();
            while let Some(value) = parts.next() {
                let value = expression(value)?;
                entries.push((expression(parts.required()?.first_child()?)?, value));
            }
            ExpressionKind::Dictionary(entries)
        }
        _ => ExpressionKind::List(parts.map(expression).collect::<Lowered<_>>()?),
    };
    Ok(Expression::new(kind, span))
}

fn index(index: Node, container: Node, span: Span) -> Lowered<Expression> {
    let index = expression(index)?;
    Ok(Expression::index(expression(container)?, index, span))
}
