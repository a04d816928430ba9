//! A List's methods.

use std::collections::VecDeque;

use quintet_runtime::language::{Arguments, Change, Intrinsic, Native};
use quintet_runtime::value::ListId;
use quintet_runtime::{EqualityMode, Fault, Machine, Outcome, Value};

use super::text::LENGTH;
use super::{convert, wrong_type};

pub const METHODS: &[Native] = &[
    LENGTH,
    Native::new("empty", 0, |machine, arguments| {
        Ok((machine.heap.length(arguments[0]) == Some(0)).into())
    }),
    Native::new("first", 0, |machine, arguments| {
        pick(machine, arguments[0], |_, _| 0)
    })
    .exposing(),
    Native::new("last", 0, |machine, arguments| {
        pick(machine, arguments[0], |_, length| length - 1)
    })
    .exposing(),
    Native::new("append", 1, append)
        .keeping()
        .exposing()
        .changing(Change::Container)
        .intrinsic(Intrinsic::Append),
    Native::new("pop", 0, |machine, arguments| {
        take(machine, arguments, VecDeque::pop_back)
    })
    .exposing()
    .changing(Change::Container),
    Native::new("pop_first", 0, |machine, arguments| {
        take(machine, arguments, VecDeque::pop_front)
    })
    .exposing()
    .changing(Change::Container),
    Native::new("insert", 2, insert)
        .keeping()
        .exposing()
        .changing(Change::Container),
    Native::new("delete_index", 1, delete_index)
        .exposing()
        .changing(Change::Container),
    Native::new("clear", 0, clear).changing(Change::Container),
    Native::new("has_value", 1, has_value),
    Native::new("join", 1, join),
    Native::new("flip", 0, flip).exposing(),
    Native::new("slice", 2, slice),
];

/// The element at the position that `choose` gives for the list's length; Null if there are none.
pub fn pick(
    machine: &mut Machine,
    list: Value,
    choose: fn(&mut Machine, usize) -> usize,
) -> Outcome<Value> {
    let list = convert::list(machine, list)?;
    match machine.heap.items(list).len() {
        0 => Ok(Value::Nothing),
        length => {
            let position = choose(machine, length);
            machine.shared_item(list, position)
        }
    }
}

fn changeable(machine: &mut Machine, arguments: &Arguments) -> Outcome<ListId> {
    machine.refuse_if_frozen(arguments[0])?;
    convert::list(machine, arguments[0])
}

fn append(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = changeable(machine, arguments)?;
    let object = machine.identify(arguments.object(1));
    let element = machine.store(object)?;
    machine
        .heap
        .edit_list(list, |items| items.push_back(element));
    Ok(object)
}

fn take(
    machine: &mut Machine,
    arguments: &Arguments,
    end: fn(&mut VecDeque<Value>) -> Option<Value>,
) -> Outcome<Value> {
    let list = changeable(machine, arguments)?;
    Ok(machine.heap.edit_list(list, end).unwrap_or(Value::Nothing))
}

fn insert(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = changeable(machine, arguments)?;
    let ordinal = convert::ordinal(machine, arguments[1])?;
    let element = machine.store(arguments.object(2))?;
    machine.heap.edit_list(list, |items| {
        let length = items.len() as i64;
        let position = if ordinal > 0 {
            ordinal - 1
        } else {
            length + ordinal
        };
        items.insert(position.clamp(0, length) as usize, element);
    });
    Ok(arguments[0])
}

fn delete_index(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = changeable(machine, arguments)?;
    let index = convert::whole(machine, arguments[1])?;
    let length = machine.heap.items(list).len();
    let Some(position) = machine.position(index.into(), length) else {
        return Fault::OutOfRange {
            container: arguments[0],
            index: arguments[1],
            length,
            writing: false,
        }
        .raise();
    };
    machine.heap.edit_list(list, |items| items.remove(position));
    Ok(arguments[0])
}

fn clear(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = changeable(machine, arguments)?;
    machine.heap.edit_list(list, std::mem::take);
    Ok(Value::Nothing)
}

/// Numbers and texts match by value, and all else only if it is the same object.
pub fn matches(machine: &mut Machine, held: Value, wanted: Value) -> Outcome<bool> {
    match wanted.is_scalar() {
        true => machine.deep_equal(held, wanted, EqualityMode::Numeric),
        false => Ok(held == wanted),
    }
}

fn has_value(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = convert::list(machine, arguments[0])?;
    for position in 0..machine.heap.items(list).len() {
        if matches(machine, machine.heap.items(list)[position], arguments[1])? {
            return Ok(Value::True);
        }
    }
    Ok(Value::False)
}

fn join(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = convert::list(machine, arguments[0])?;
    let Value::Text(separator) = arguments[1] else {
        return wrong_type(
            machine,
            arguments,
            arguments[1],
            "a Text to put between the elements",
        );
    };
    let (mut joined, mut position) = (String::new(), 0);
    // An element's own `display` may change the list.
    while let Some(&element) = machine.heap.items(list).get(position) {
        if position > 0 {
            joined.push_str(machine.heap.text(separator));
        }
        match machine.heap.as_text(element) {
            Some(text) => joined.push_str(text),
            None => joined.push_str(&machine.text_of(element)?),
        }
        machine.charge_fuel(1)?;
        machine.check_size(joined.len(), "this text")?;
        position += 1;
    }
    Ok(machine.heap.adopt_text(joined))
}

fn flip(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = convert::list(machine, arguments[0])?;
    let mut items = machine.shared_items(list)?;
    items.reverse();
    Ok(machine.heap.new_list(items))
}

fn slice(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = convert::list(machine, arguments[0])?;
    let (first, last) = (
        convert::ordinal(machine, arguments[1])?,
        convert::ordinal(machine, arguments[2])?,
    );
    let items = machine.heap.items(list);
    let end = last.clamp(0, items.len() as i64);
    let start = first.saturating_sub(1).clamp(0, end);
    let chosen: Vec<Value> = items.range(start as usize..end as usize).copied().collect();
    let chosen = machine.heap.new_list(chosen);
    machine.copy_tree(chosen)
}
