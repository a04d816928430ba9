//! `input`: a line is data, a number, a string or arithmetic on them, and never code.

use pest::Parser;
use pest::iterators::Pair;
use quintet_grammars::nibla::{self, Rule};
use quintet_ir::{Literal, Operator, Unary, with_stack};
use quintet_runtime::language::Arguments;
use quintet_runtime::{Fault, Machine, Outcome, Value};

pub fn read(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    let line = machine.read_line_to_parse()?;
    let parsed = with_stack(|| nibla::Parser::parse(Rule::typed_line, &line).ok()?.next());
    match parsed {
        Some(sum) => evaluate(machine, sum),
        None => refuse(&line),
    }
}

fn refuse(line: &str) -> Outcome<Value> {
    let found = if line.trim().is_empty() {
        "an empty line"
    } else {
        line
    };
    Fault::other(
        "InputError",
        format!("expected a number, a quoted string or arithmetic, got: {found}"),
    )
    .raise()
}

fn evaluate(machine: &mut Machine, part: Pair<Rule>) -> Outcome<Value> {
    let text = part.as_str();
    match part.as_rule() {
        Rule::typed_string => Ok(machine.heap.new_text(&text[1..text.len() - 1])),
        Rule::typed_integer => {
            machine.check_bits(text.len() as u64 * 10 / 3, "this number")?;
            match Literal::integer(text) {
                Some(Literal::Integer(small)) => Ok(small.into()),
                Some(Literal::BigInteger(big)) => Ok(machine.heap.new_integer(*big)),
                _ => refuse(text),
            }
        }
        Rule::typed_signed => {
            let mut signs = part.into_inner();
            let operand = signs.next_back();
            let operand = operand.map_or_else(|| refuse(text), |last| evaluate(machine, last))?;
            let is_negated = signs.filter(|sign| sign.as_str() == "-").count() % 2 == 1;
            machine.apply(
                if is_negated {
                    Unary::Negate
                } else {
                    Unary::Plus
                },
                operand,
            )
        }
        _ => with_stack(|| {
            let mut parts = part.into_inner();
            let mut left = parts
                .next()
                .map_or_else(|| refuse(text), |first| evaluate(machine, first))?;
            while let (Some(operator), Some(right)) = (
                parts
                    .next()
                    .and_then(|token| Operator::from_symbol(token.as_str())),
                parts.next(),
            ) {
                let right = evaluate(machine, right)?;
                left = machine.operate(operator, left, right)?;
            }
            Ok(left)
        }),
    }
}
