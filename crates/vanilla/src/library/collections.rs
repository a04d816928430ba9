//! The methods of lists and maps.

use std::collections::VecDeque;

use quintet_runtime::language::{Arguments, Change, Intrinsic, Native};
use quintet_runtime::{EqualityMode, Fault, Kind, Machine, Outcome, Stop, Value};

use super::argument;
use crate::errors::{out_of_range, shown};

pub const LIST: &[Native] = &[
    adding(Native::new("add_to_back", 1, |machine, arguments| {
        add(machine, arguments, VecDeque::push_back)
    }))
    .intrinsic(Intrinsic::Append),
    adding(Native::new("add_to_front", 1, |machine, arguments| {
        add(machine, arguments, VecDeque::push_front)
    })),
    Native::new("pop_at", 1, pop_at)
        .changing(Change::Container)
        .exposing(),
    Native::new("get_index", 1, get_index),
    Native::new("sorted", 0, sorted).exposing(),
];

pub const MAP: &[Native] = &[
    Native::new("get_keys", 0, get_keys),
    Native::new("get_values", 0, get_values).exposing(),
];

const fn adding(native: Native) -> Native {
    native.keeping().changing(Change::Container).exposing()
}

fn add(
    machine: &mut Machine,
    arguments: &Arguments,
    push: fn(&mut VecDeque<Value>, Value),
) -> Outcome<Value> {
    let list = arguments.list(0)?;
    let element = machine.store(arguments.object(1))?;
    machine.check_store(
        arguments[0],
        None,
        element,
        arguments.declared,
        Some(arguments.name),
    )?;
    machine
        .heap
        .edit_list_keeping_type(list, |items| push(items, element));
    Ok(arguments[0])
}

fn pop_at(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    argument(machine, arguments, 1, "index", Kind::Integer)?;
    let list = arguments.list(0)?;
    let Some(position) = machine.position(arguments[1], machine.heap.items(list).len()) else {
        let (container, index) = (arguments[0], arguments[1]);
        // Worded as an index would be, so that it names an exchange, but with its own message.
        let (length, writing) = (machine.heap.items(list).len(), false);
        let mut error = machine.word(&Fault::OutOfRange {
            container,
            index,
            length,
            writing,
        });
        error.message = out_of_range(machine, "pop_at", container, index).message;
        return Fault::Other(error).raise();
    };
    let element = machine.shared_item(list, position)?;
    machine
        .heap
        .edit_list_keeping_type(list, |items| items.remove(position));
    Ok(element)
}

fn get_index(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match machine.find_equal(arguments.list(0)?, arguments[1], EqualityMode::Numeric)? {
        Some(position) => Ok(machine.index_of(position)),
        None => {
            let element = shown(machine, arguments[1]);
            Fault::other(
                "ValueError",
                format!("List.get_index: element {element} not in List"),
            )
            .raise()
        }
    }
}

fn sorted(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let mut items = machine.shared_items(arguments.list(0)?)?;
    let outcome = machine.merge_sort(&mut items, &mut |machine, left, right| {
        Ok(machine.order(left, right, false)?.is_le())
    });
    if let Err(stop) = &outcome
        && let Stop::Fault(Fault::Operands { left, right, .. }) = **stop
    {
        let (left, right) = (machine.type_name(left), machine.type_name(right));
        return Fault::other(
            "OperatorError",
            format!("List.sorted: {left} can't be compared with {right}"),
        )
        .raise();
    }
    outcome.map(|()| machine.heap.new_list(items))
}

fn get_keys(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let keys = machine.keys(arguments.dictionary(0)?)?;
    Ok(machine.heap.new_list(keys))
}

fn get_values(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let values = machine.shared_values(arguments.dictionary(0)?)?;
    Ok(machine.heap.new_list(values))
}
