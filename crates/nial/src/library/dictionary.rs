//! A Dictionary's methods.

use quintet_runtime::language::{Arguments, Change, Native};
use quintet_runtime::{Machine, Outcome, Value};

use super::text::LENGTH;
use super::{convert, list};

pub const METHODS: &[Native] = &[
    LENGTH,
    Native::new("get_keys", 0, get_keys),
    Native::new("get_values", 0, get_values).exposing(),
    Native::new("get_pairs", 0, |machine, arguments| {
        convert::list(machine, arguments[0]).map(Value::List)
    })
    .exposing(),
    Native::new("has_key", 1, has_key),
    Native::new("has_value", 1, has_value),
    Native::new("clear", 0, clear)
        .exposing()
        .changing(Change::Container),
];

fn get_keys(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let dictionary = convert::dictionary(machine, arguments[0])?;
    machine
        .keys(dictionary)
        .map(|keys| machine.heap.new_list(keys))
}

fn get_values(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let dictionary = convert::dictionary(machine, arguments[0])?;
    machine
        .shared_values(dictionary)
        .map(|values| machine.heap.new_list(values))
}

fn has_key(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let dictionary = convert::dictionary(machine, arguments[0])?;
    let is_key = machine
        .semantics()
        .keys
        .allows(machine.heap.kind(arguments[1]));
    Ok((is_key && machine.lookup(dictionary, arguments[1])?.is_some()).into())
}

fn has_value(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let dictionary = convert::dictionary(machine, arguments[0])?;
    for (_, value) in machine.entries(dictionary) {
        if list::matches(machine, value, arguments[1])? {
            return Ok(Value::True);
        }
    }
    Ok(Value::False)
}

fn clear(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    machine.refuse_if_frozen(arguments[0])?;
    let dictionary = convert::dictionary(machine, arguments[0])?;
    machine.heap.clear_dictionary(dictionary);
    Ok(arguments[0])
}
