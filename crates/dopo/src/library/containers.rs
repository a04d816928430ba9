//! `+` and `-` on lists and dictionaries.
//!
//! Each is written once, as a change in place. An operator makes that change to a copy.

use quintet_ir::Arithmetic;
use quintet_runtime::value::DictionaryId;
use quintet_runtime::{EqualityMode, Fault, Machine, Outcome, Value};

/// Makes `container` into `(container, right)+` or `-`. False if that is not defined.
pub fn change(
    machine: &mut Machine,
    operator: Arithmetic,
    container: Value,
    right: Value,
) -> Outcome<bool> {
    match (operator, container, right) {
        (Arithmetic::Add, Value::List(list), _) => {
            let added = contribution(machine, right)?;
            machine.heap.edit_list(list, |items| items.extend(added));
        }
        (Arithmetic::Subtract, Value::List(list), _) => {
            let length = machine.heap.items(list).len();
            machine.poll_interrupt(length)?;
            if let Some(position) = machine.find_equal(list, right, EqualityMode::Numeric)? {
                machine.heap.edit_list(list, |items| items.remove(position));
            }
        }
        (Arithmetic::Add, Value::Dictionary(into), Value::Dictionary(from)) => {
            merge(machine, into, from)?
        }
        (Arithmetic::Subtract, Value::Dictionary(dictionary), _) => {
            _ = machine.remove(dictionary, right)?
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// What an operand adds to a list: a list its elements, and anything else itself.
pub fn contribution(machine: &mut Machine, operand: Value) -> Outcome<Vec<Value>> {
    let Value::List(list) = operand else {
        return Ok(vec![machine.store(operand)?]);
    };
    let length = machine.heap.items(list).len();
    machine.reserve_items(length, "this list")?;
    machine.shared_items(list)
}

fn merge(machine: &mut Machine, into: DictionaryId, from: DictionaryId) -> Outcome<()> {
    for (key, value) in machine
        .keys(from)?
        .into_iter()
        .zip(machine.shared_values(from)?)
    {
        machine.insert(into, key, value)?;
    }
    Ok(())
}

pub fn join(machine: &mut Machine, operands: &[Value]) -> Outcome<Value> {
    let size = |operand: &Value| match *operand {
        Value::List(list) => machine.heap.items(list).len(),
        _ => 1,
    };
    let total = operands.iter().map(size).sum();
    machine.reserve_items(total, "this list")?;
    let mut items = Vec::with_capacity(total);
    for &operand in operands {
        items.extend(contribution(machine, operand)?);
    }
    Ok(machine.heap.new_list(items))
}

/// `(first, rest…)-` for a list, and `+` or `-` for a dictionary.
pub fn changed_copy(
    machine: &mut Machine,
    operator: Arithmetic,
    first: Value,
    rest: &[Value],
) -> Outcome<Value> {
    let copy = match first {
        Value::List(_) => join(machine, &[first])?,
        Value::Dictionary(original) => {
            let copy = machine.heap.new_dictionary();
            merge(machine, copy, original)?;
            Value::Dictionary(copy)
        }
        _ => {
            let found = machine.a_type(first);
            let message = format!(
                "'-' takes the list first, and then what to remove, but {found} came first"
            );
            return Fault::other("TypeError", message).raise();
        }
    };
    for &operand in rest {
        if !change(machine, operator, copy, operand)? {
            let found = machine.a_type(operand);
            let message = format!(
                "'+' merges a dictionary only with others, such as [value @ key], not with {found}"
            );
            return Fault::other("TypeError", message).raise();
        }
    }
    Ok(copy)
}
