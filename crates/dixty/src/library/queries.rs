//! The steps of a query that the IR has no node for.

use quintet_runtime::language::Arguments;
use quintet_runtime::{Fault, Machine, Outcome, Value};

/// `from(d)` gives `d`, which must be a dict.
pub const FROM: &str = "from";
/// `add_row(rows, value)` appends a deep copy.
pub const ADD_ROW: &str = "add_row";
/// `sort_rows(rows, keys, descending)` gives the rows in the order of their keys; ties stay.
pub const SORT_ROWS: &str = "sort_rows";

pub fn from(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match arguments[0] {
        dict @ Value::Dictionary(_) => Ok(dict),
        other => Fault::other(
            "TypeError",
            format!("'FROM' needs a dict, not {}", machine.a_type(other)),
        )
        .raise(),
    }
}

pub fn add_row(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let row = machine.private_copy(arguments[1])?;
    machine
        .heap
        .edit_list(arguments.list(0)?, |rows| rows.push_back(row));
    Ok(Value::Unset)
}

pub fn sort_rows(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (rows, keys) = (
        machine.heap.items(arguments.list(0)?),
        machine.heap.items(arguments.list(1)?),
    );
    let mut keyed: Vec<(Value, Value)> = keys.iter().copied().zip(rows.iter().copied()).collect();
    let descending = arguments[2] == Value::True;
    machine.merge_sort(&mut keyed, &mut |machine, (left, _), (right, _)| {
        let order = machine.order(left, right, true)?;
        Ok(if descending {
            order.is_ge()
        } else {
            order.is_le()
        })
    })?;
    let rows: Vec<Value> = keyed.into_iter().map(|(_, row)| row).collect();
    Ok(machine.heap.new_list(rows))
}
