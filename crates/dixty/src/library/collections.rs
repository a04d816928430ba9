//! The methods of lists and dicts. What they add is an argument, and is passed as one.

use quintet_ir::Diagnostic;
use quintet_runtime::language::{Arguments, Change, Intrinsic, Native, NativeCode};
use quintet_runtime::{EqualityMode, Fault, Kind, Machine, Outcome, Value};

pub const LIST: &[Native] = &[
    changing("append", 1, append)
        .keeping()
        .intrinsic(Intrinsic::Append),
    changing("insert", 2, insert).keeping(),
    changing("remove", 1, remove),
];

pub const DICT: &[Native] = &[
    changing("add_item", 2, add_item).keeping(),
    changing("add", 2, add_item).keeping(),
    changing("remove_item", 1, remove_item),
    changing("remove", 1, remove_item),
    Native::new("contains_key", 1, contains_key),
];

const fn changing(name: &'static str, arity: usize, code: NativeCode) -> Native {
    Native::new(name, arity, code).changing(Change::Container)
}

/// The value that a container keeps: the `arguments` strategy applies first, then `storing`.
fn kept(machine: &mut Machine, arguments: &Arguments, position: usize) -> Outcome<Value> {
    let passed = machine.pass(arguments.object(position))?;
    machine.store(passed)
}

fn append(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let element = kept(machine, arguments, 1)?;
    machine
        .heap
        .edit_list(arguments.list(0)?, |items| items.push_back(element));
    Ok(Value::Unset)
}

fn insert(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (container, index) = (arguments[0], arguments[1]);
    if machine.heap.kind(index) != Kind::Integer {
        return Fault::BadIndex {
            container,
            index,
            writing: true,
        }
        .raise();
    }
    let length = machine.heap.length(container).unwrap_or(0);
    // An index that names no element lies before the first or after the last.
    let is_after = machine
        .heap
        .number(index)
        .is_some_and(|index| !index.is_negative() && !index.is_zero());
    let position = machine
        .position(index, length)
        .unwrap_or(if is_after { length } else { 0 });
    let element = kept(machine, arguments, 2)?;
    machine
        .heap
        .edit_list(arguments.list(0)?, |items| items.insert(position, element));
    Ok(Value::Unset)
}

fn remove(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (list, unwanted) = (arguments.list(0)?, arguments[1]);
    if machine.is_circular(unwanted)? {
        return Fault::Circular { action: "compared" }.raise();
    }
    let Some(position) = machine.find_equal(list, unwanted, EqualityMode::Strict)? else {
        let error = format!("{} is not in the list", machine.preview(unwanted));
        let error = Diagnostic::error("NotExistingListValue", error);
        return Fault::Other(error.hint("remove(x) takes the element itself, not its index"))
            .raise();
    };
    machine.heap.edit_list(list, |items| items.remove(position));
    Ok(Value::Unset)
}

fn add_item(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (dict, key) = (arguments.dictionary(0)?, arguments[1]);
    if machine.lookup(dict, key)?.is_some() {
        let error = format!("key {} is already in the dict", machine.preview(key));
        let error = Diagnostic::error("AlreadyExistingDictKey", error);
        return Fault::Other(error.hint("to replace its value, write d[key] = value;")).raise();
    }
    let value = kept(machine, arguments, 2)?;
    machine.insert(dict, key, value)?;
    Ok(Value::Unset)
}

fn remove_item(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (container, key) = (arguments[0], arguments[1]);
    match machine.remove(arguments.dictionary(0)?, key)? {
        true => Ok(Value::Unset),
        false => Fault::MissingKey {
            container,
            key,
            writing: false,
        }
        .raise(),
    }
}

fn contains_key(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    Ok(machine
        .lookup(arguments.dictionary(0)?, arguments[1])?
        .is_some()
        .into())
}
