//! Operators beyond the shared ones, and the method that stands for each operator.

use quintet_ir::{Arithmetic, Comparison, Operator};
use quintet_runtime::language::{Arguments, Change, Native};
use quintet_runtime::{Fault, Machine, Outcome, Value};

use super::{convert, time};
use {Arithmetic::*, Comparison::*};

pub fn operate(
    machine: &mut Machine,
    operator: Operator,
    left: Value,
    right: Value,
) -> Outcome<Value> {
    let is_number = |value| machine.heap.kind(value).is_number();
    match (operator, left, right) {
        (Operator::Arithmetic(Multiply), Value::Text(_), count) if is_number(count) => {
            machine.repeat(left, count)
        }
        (Operator::Arithmetic(Multiply), count, Value::Text(_)) if is_number(count) => {
            machine.repeat(right, count)
        }
        (Operator::Arithmetic(Add), Value::List(_), _) => extended(machine, left, right),
        (Operator::Arithmetic(Subtract), ..)
            if let Some(difference) = time::difference(machine, left, right) =>
        {
            Ok(difference)
        }
        _ => Fault::Operands {
            operator,
            left,
            right,
        }
        .raise(),
    }
}

/// `list + addition`: the list's elements are copied, while what is added is shared.
fn extended(machine: &mut Machine, list: Value, addition: Value) -> Outcome<Value> {
    let count = |value: Value| {
        machine
            .heap
            .length(value)
            .filter(|_| matches!(value, Value::List(_)))
            .unwrap_or(1)
    };
    let length = count(list) + count(addition);
    machine.reserve_items(length, "this list")?;
    let sum = machine.copy_tree(list)?;
    let added = match addition {
        Value::List(items) => machine.shared_items(items)?,
        single => vec![machine.store(single)?],
    };
    let items = convert::list(machine, sum)?;
    machine.heap.edit_list(items, |items| items.extend(added));
    Ok(sum)
}

/// Each operator is named once, for instances to overload and for all values to have.
macro_rules! operator_methods {
    (plain { $($kind:ident($plain:ident) => $($name:literal)|+,)* } updating { $($updating:ident => $update:literal,)* }) => {
        pub fn overloads(operator: Operator, updating: bool) -> &'static [&'static str] {
            match (operator, updating) {
                $((Operator::$kind($plain), false) => &[$($name),+],)*
                $((Operator::Arithmetic($updating), true) => &[$update],)*
                _ => &[],
            }
        }

        pub const METHODS: &[Native] = &[
            $($(Native {
                // A List keeps what is added, and either name of `%` may run a type's other one.
                keeps: matches!(Operator::$kind($plain), Operator::Arithmetic(Add | Remainder)),
                calls_back: matches!(Operator::$kind($plain), Operator::Arithmetic(Remainder)),
                exposes: matches!(Operator::$kind($plain), Operator::Arithmetic(Remainder)),
                ..Native::new($name, 1, |machine, arguments| apply(machine, arguments, Operator::$kind($plain)))
            },)+)*
            $(Native::new($update, 1, |machine, arguments| machine.update($updating, arguments.object(0), arguments[1]))
                .changing(Change::Scalar)
                .exposing(),)*
        ];
    };
}

operator_methods! {
    plain {
        Arithmetic(Add) => "addition",
        Arithmetic(Subtract) => "subtraction",
        Arithmetic(Multiply) => "multiplication",
        Arithmetic(Divide) => "division",
        Arithmetic(Remainder) => "modulo" | "modulos",
        Arithmetic(Power) => "power",
        Comparison(Equal) => "equals",
        Comparison(NotEqual) => "not_equals",
        Comparison(Greater) => "greater_than",
        Comparison(Less) => "less_than",
        Comparison(GreaterOrEqual) => "equals_or_greater_than",
        Comparison(LessOrEqual) => "equals_or_less_than",
    }
    updating {
        Add => "addition_assignment",
        Subtract => "subtraction_assignment",
        Multiply => "multiplication_assignment",
        Divide => "division_assignment",
    }
}

fn apply(machine: &mut Machine, arguments: &Arguments, operator: Operator) -> Outcome<Value> {
    machine.operate(operator, arguments[0], arguments.object(1))
}
