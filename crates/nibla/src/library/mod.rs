//! Nibla's two built-in statements, and its operators on lists and strings.

mod input;

use quintet_ir::{Arithmetic, Operator};
use quintet_runtime::language::{Arguments, Change, Intrinsic, Library, Native};
use quintet_runtime::{EqualityMode, Fault, Kind, Machine, Outcome, Value};

pub const ADD: &str = "add";
pub const INPUT: &str = "input";

pub const LIBRARY: Library = Library {
    builtins: &[
        Native::new(ADD, 2, add)
            .keeping()
            .changing(Change::Container)
            .intrinsic(Intrinsic::Append),
        Native::new(INPUT, 0, input::read),
    ],
    ..Library::EMPTY
};

fn add(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let Value::List(list) = arguments[0] else {
        let message = format!(
            "'add' needs a list, but this is {}",
            machine.a_type(arguments[0])
        );
        return Fault::other("TypeError", message).raise();
    };
    let element = machine.store(arguments.object(1))?;
    machine
        .heap
        .edit_list(list, |items| items.push_back(element));
    Ok(Value::Nothing)
}

pub fn operate(
    machine: &mut Machine,
    operator: Operator,
    left: Value,
    right: Value,
) -> Outcome<Value> {
    use {Arithmetic::*, Value::*};
    let items = match (operator, left, right) {
        (Operator::Arithmetic(Multiply), Text(_) | List(_), count)
            if machine.heap.kind(count) == Kind::Integer =>
        {
            return machine.repeat(left, count);
        }
        (Operator::Arithmetic(Add), List(first), List(second)) => {
            let length = machine.heap.items(first).len() + machine.heap.items(second).len();
            machine.reserve_items(length, "this list")?;
            [machine.shared_items(first)?, machine.shared_items(second)?].concat()
        }
        (Operator::Arithmetic(Subtract), List(all), List(unwanted)) => {
            let (mut kept, work) = (Vec::new(), machine.heap.items(unwanted).len());
            for item in machine.shared_items(all)? {
                machine.charge_fuel(work)?;
                kept.extend(
                    machine
                        .find_equal(unwanted, item, EqualityMode::Numeric)?
                        .is_none()
                        .then_some(item),
                );
            }
            kept
        }
        _ => {
            return Fault::Operands {
                operator,
                left,
                right,
            }
            .raise();
        }
    };
    Ok(machine.heap.new_list(items))
}
