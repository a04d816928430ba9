//! `g`: a line is data, one literal, and never code.

use quintet_frontend::{Syntax, parse_from};
use quintet_ir::{Diagnostic, Expression, ExpressionKind, Literal, Sources, with_stack};
use quintet_runtime::language::Arguments;
use quintet_runtime::text::abbreviated;
use quintet_runtime::{Fault, Machine, Outcome, Value};

use crate::lower;
use crate::syntax::{DopoSyntax, Rule};

pub fn read(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    let line = machine.read_line_to_parse()?;
    let source = Sources::default().add("", None, DopoSyntax.normalize(&line));
    let root = parse_from::<DopoSyntax>(Rule::typed_line, &source);
    match root.and_then(|root| root.children().next().map(lower::expression).transpose()) {
        Ok(Some(written)) => value_of(machine, &written, &line),
        Ok(None) => Ok(Value::Nothing),
        Err(_) => refuse(&line),
    }
}

fn refuse(line: &str) -> Outcome<Value> {
    const SHOWN_BYTES: usize = 80;
    let shown = abbreviated(line.trim(), SHOWN_BYTES);
    let message = format!("expected a value such as 12 or \"text\", but got {shown}");
    let error = Diagnostic::error("InputError", message);
    Fault::Other(error.hint("type a value as a program would write it: a string needs its quotes"))
        .raise()
}

fn value_of(machine: &mut Machine, written: &Expression, line: &str) -> Outcome<Value> {
    let inner = |machine: &mut Machine, part| with_stack(|| value_of(machine, part, line));
    Ok(match &written.kind {
        ExpressionKind::Literal(literal) => match literal {
            Literal::Nothing => Value::Nothing,
            Literal::Bool(truth) => (*truth).into(),
            Literal::Integer(integer) => (*integer).into(),
            Literal::BigInteger(big) => machine.heap.new_integer((**big).clone()),
            Literal::Float(float) => (*float).into(),
            Literal::Text(text) => machine.heap.new_text(text),
        },
        ExpressionKind::List(items) => {
            let items = items.iter().map(|item| inner(machine, item));
            let items = items.collect::<Outcome<Vec<_>>>()?;
            machine.heap.new_list(items)
        }
        ExpressionKind::Dictionary(entries) => {
            let dictionary = machine.heap.new_dictionary();
            for (key, value) in entries {
                let (key, value) = (inner(machine, key)?, inner(machine, value)?);
                if machine.lookup(dictionary, key)?.is_none() {
                    machine.insert(dictionary, key, value)?;
                }
            }
            Value::Dictionary(dictionary)
        }
        _ => return refuse(line),
    })
}
