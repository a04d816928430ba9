//! The operator table. All the operands together choose one column, and the operator a row.
//!
//! Whatever an axis decides, such as dividing, comparing and mixing numbers, goes back to the
//! machine two operands at a time.

use quintet_ir::{Arithmetic, Comparison, Diagnostic, Logic, Operator};
use quintet_runtime::language::Arguments;
use quintet_runtime::number::Number;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use super::containers;
use crate::errors::{OPERROR, mixed_operands, spelling};

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Numbers,
    Strings,
    Booleans,
    Lists,
    Dictionaries,
    Nil,
    /// No column fits, as these two operands show.
    Mixed(Value, Value),
}

fn column(machine: &Machine, operands: &[Value]) -> Column {
    let own = |operand: Value| match machine.heap.kind(operand) {
        Kind::Integer | Kind::Float => Column::Numbers,
        Kind::Text => Column::Strings,
        Kind::Bool => Column::Booleans,
        Kind::List => Column::Lists,
        Kind::Dictionary => Column::Dictionaries,
        _ => Column::Nil,
    };
    let any = |column| operands.iter().any(|&operand| own(operand) == column);
    let first = operands.first().copied().unwrap_or_default();
    let odd_one = operands.iter().find(|&&other| own(other) != own(first));
    match (own(first), odd_one) {
        (column, None) | (column @ Column::Dictionaries, _) => column,
        _ if any(Column::Lists) => Column::Lists,
        _ if any(Column::Nil) => Column::Nil,
        (_, Some(&other)) => Column::Mixed(first, other),
    }
}

/// An operator with any number of operands.
pub fn chain(machine: &mut Machine, operator: Operator, operands: &[Value]) -> Outcome<Value> {
    let column = column(machine, operands);
    let is_orderable = |&operand: &Value| operand.is_scalar();
    match (operator, column) {
        (Operator::Arithmetic(operator), Column::Numbers)
        | (Operator::Arithmetic(operator @ Arithmetic::Add), Column::Strings) => {
            fold(machine, operator, operands)
        }
        (Operator::Comparison(_), _) if operands.len() < 2 => too_few(spelling(operator)),
        (Operator::Comparison(_), Column::Strings) if operands.len() > 2 => {
            let message = format!("'{}' compares exactly two strings", spelling(operator));
            Fault::other(OPERROR, message).raise()
        }
        (Operator::Comparison(test), _) if test.is_equality() => {
            Ok((all_equal(machine, operands)? == (test == Comparison::Equal)).into())
        }
        (Operator::Comparison(_), _) if operands.iter().all(is_orderable) => {
            let mut holds = true;
            for pair in operands.windows(2) {
                holds &= machine.operate(operator, pair[0], pair[1])? == Value::True;
            }
            Ok(holds.into())
        }
        _ => by_column(machine, operator, operands),
    }
}

fn fold(machine: &mut Machine, operator: Arithmetic, operands: &[Value]) -> Outcome<Value> {
    let (Some((&first, rest)), Some((&last, leading))) =
        (operands.split_first(), operands.split_last())
    else {
        return Ok(Value::Nothing);
    };
    if operator == Arithmetic::Power {
        let mut bases = leading.iter().rev();
        return bases.try_fold(last, |exponent, &base| {
            machine.operate(operator.into(), base, exponent)
        });
    }
    // One float anywhere makes every step a float division.
    let floats = operator == Arithmetic::Divide
        && (machine.semantics().mixing)
            .meet(Number::Small(1), Number::Float(1.0))
            .is_some()
        && operands
            .iter()
            .any(|operand| matches!(operand, Value::Float(_)));
    let first = match machine.heap.number(first) {
        Some(number) if floats => number.to_float().into(),
        _ => first,
    };
    rest.iter().try_fold(first, |left, &right| {
        machine.operate(operator.into(), left, right)
    })
}

/// Compares each operand with the one that chose the column, which decides what may meet.
fn all_equal(machine: &mut Machine, operands: &[Value]) -> Outcome<bool> {
    let chooser = match column(machine, operands) {
        Column::Lists => operands
            .iter()
            .position(|operand| matches!(operand, Value::List(_))),
        Column::Nil => operands
            .iter()
            .position(|operand| *operand == Value::Nothing),
        _ => None,
    };
    let (chooser, mut equal) = (chooser.unwrap_or(0), true);
    for (_, &other) in operands.iter().enumerate().filter(|&(at, _)| at != chooser) {
        equal &=
            machine.operate(Comparison::Equal.into(), operands[chooser], other)? == Value::True;
    }
    Ok(equal)
}

/// The cells of the table that the machine has no rule for.
pub fn by_column(machine: &mut Machine, operator: Operator, operands: &[Value]) -> Outcome<Value> {
    use {Arithmetic::*, Operator as Any};
    let column = column(machine, operands);
    match (column, operator, operands) {
        (Column::Nil, ..) => Ok(Value::Nothing),
        // Two numbers get here only if integers and floats may not mix.
        (Column::Numbers, Any::Arithmetic(_) | Any::Comparison(_), &[left, right]) => {
            Fault::Operands {
                operator,
                left,
                right,
            }
            .raise()
        }
        (Column::Booleans, Any::Arithmetic(Add) | Any::Logic(Logic::Or), _) => {
            Ok(booleans(operands, |a, b| a || b))
        }
        (Column::Booleans, Any::Arithmetic(Multiply) | Any::Logic(Logic::And), _) => {
            Ok(booleans(operands, |a, b| a && b))
        }
        (Column::Booleans, Any::Arithmetic(Subtract), _) => Ok(booleans(operands, |a, b| a && !b)),
        (Column::Strings, Any::Arithmetic(Subtract), [whole, unwanted @ ..]) => {
            without_texts(machine, *whole, unwanted)
        }
        (Column::Lists, Any::Arithmetic(Add), _) => containers::join(machine, operands),
        (
            Column::Lists | Column::Dictionaries,
            Any::Arithmetic(operator @ (Add | Subtract)),
            [first, rest @ ..],
        ) => containers::changed_copy(machine, operator, *first, rest),
        _ => undefined(machine, spelling(operator), column),
    }
}

fn booleans(operands: &[Value], combine: fn(bool, bool) -> bool) -> Value {
    let each = operands.iter().map(|&operand| operand == Value::True);
    each.reduce(combine).unwrap_or_default().into()
}

/// Removes the first occurrence of each unwanted text, the last of them first.
fn without_texts(machine: &mut Machine, whole: Value, unwanted: &[Value]) -> Outcome<Value> {
    let mut text = machine.heap.as_text(whole).unwrap_or_default().to_owned();
    for &piece in unwanted.iter().rev() {
        machine.poll_interrupt(text.len())?;
        text = text.replacen(machine.heap.as_text(piece).unwrap_or_default(), "", 1);
    }
    Ok(machine.heap.new_text(&text))
}

pub fn implies(machine: &mut Machine, operands: &Arguments) -> Outcome<Value> {
    match column(machine, operands) {
        _ if operands.len() < 2 => too_few("->"),
        Column::Nil => Ok(Value::Nothing),
        Column::Booleans => Ok(booleans(operands, |a, b| !a || b)),
        other => undefined(machine, "->", other),
    }
}

pub fn not(machine: &mut Machine, value: Value) -> Outcome<Value> {
    Ok(Value::from(match value.is_container() {
        true => machine.heap.length(value) == Some(0),
        false => !machine.is_true(value)?,
    }))
}

fn too_few(sign: &str) -> Outcome<Value> {
    let message = format!("'{sign}' takes two or more operands but was given 1");
    Fault::other(OPERROR, message).raise()
}

fn undefined(machine: &Machine, sign: &str, column: Column) -> Outcome<Value> {
    let types = match column {
        Column::Mixed(left, right) => {
            return Fault::Other(mixed_operands(machine, sign, left, right)).raise();
        }
        Column::Numbers => "numbers",
        Column::Strings => "strings",
        Column::Booleans => "booleans",
        Column::Lists => "lists",
        Column::Dictionaries => "dictionaries",
        Column::Nil => "nil",
    };
    let mut error = Diagnostic::error(OPERROR, format!("'{sign}' is not defined for {types}"));
    if ["&", "|", "->"].contains(&sign) {
        error = error.hint("its operands are T or F; compare first, as in (x,0)!=");
    }
    Fault::Other(error).raise()
}
