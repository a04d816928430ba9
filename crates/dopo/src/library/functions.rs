//! The twelve functions of the library.
//!
//! A string's elements are its characters, and a dictionary's its `[key, value]` lists.
//! The reference functions change a list where it is, so a stack or a queue costs no copies.

use std::collections::VecDeque;

use quintet_ir::{Arithmetic, Diagnostic};
use quintet_runtime::language::Arguments;
use quintet_runtime::value::ListId;
use quintet_runtime::{EqualityMode, Fault, Kind, Machine, Outcome, Value};

use super::{ELEMENT_TO_POP, containers};

const SEQUENCE: &str = "a list or a string";
const COLLECTION: &str = "a list, a string or a dictionary";

pub fn len(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match machine.heap.length(arguments[0]) {
        Some(length) => Ok(length.into()),
        None => refuse(machine, arguments, 0, COLLECTION),
    }
}

pub fn first(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    sequence_length(machine, arguments, 0)?;
    element(machine, arguments[0], machine.index_of(0))
}

pub fn last(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let position = sequence_length(machine, arguments, 0)?.checked_sub(1);
    let index = position.map_or(Value::Integer(-1), |position| machine.index_of(position));
    element(machine, arguments[0], index)
}

pub fn contains(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    Ok(search(machine, arguments)?.is_some().into())
}

pub fn get_index(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let position = search(machine, arguments)?.or(machine.heap.length(arguments[1]));
    Ok(machine.index_of(position.unwrap_or(0)))
}

pub fn append(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (value, mut changed) = (arguments[0], machine.own(arguments[1]));
    if !containers::change(machine, Arithmetic::Add, changed, value)? {
        changed = machine.operate(Arithmetic::Add.into(), changed, value)?;
    }
    give_back(arguments, changed)
}

pub fn push(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (value, mut changed) = (arguments[0], machine.own(arguments[1]));
    match changed {
        Value::List(list) if !matches!(value, Value::Dictionary(_)) => {
            let added = containers::contribution(machine, value)?;
            machine.heap.edit_list(list, |items| put(items, 0, added));
        }
        _ => changed = machine.operate(Arithmetic::Add.into(), value, changed)?,
    }
    give_back(arguments, changed)
}

pub fn del_index(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let length = sequence_length(machine, arguments, 1)?;
    let changed = match (
        position(machine, arguments, 0, length)?,
        machine.own(arguments[1]),
    ) {
        (Some(position), Value::List(list)) => {
            machine.heap.edit_list(list, |items| items.remove(position));
            Value::List(list)
        }
        (Some(position), Value::Text(text)) => {
            let offset = machine.heap.character_offset(text, position).unwrap_or(0);
            let mut shorter = machine.heap.text(text).to_owned();
            shorter.remove(offset);
            machine.heap.new_text(&shorter)
        }
        (_, unchanged) => unchanged,
    };
    give_back(arguments, changed)
}

pub fn pop(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let removed = element_to_pop(machine, arguments)?;
    del_index(machine, arguments).map(|_| removed)
}

pub fn element_to_pop(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let length = sequence_length(machine, arguments, 1)?;
    position(machine, arguments, 0, length)?;
    element(machine, arguments[1], arguments[0])
}

pub fn del_item(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = own_elements(machine, arguments, 1)?;
    if !matches!(machine.heap.kind(arguments[2]), Kind::Bool | Kind::Nothing) {
        return refuse(machine, arguments, 2, "T or F");
    }
    let (mut kept, mut looking) = (VecDeque::new(), true);
    for item in machine.heap.items(list).clone() {
        if looking && machine.deep_equal(item, arguments[0], EqualityMode::Numeric)? {
            looking = arguments[2] == Value::True;
        } else {
            kept.push_back(item);
        }
    }
    machine.heap.edit_list(list, |items| *items = kept);
    let changed = match arguments[1] {
        Value::Text(_) => joined(machine, list)?,
        _ => Value::List(list),
    };
    give_back(arguments, changed)
}

pub fn insert(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let mut list = own_elements(machine, arguments, 2)?;
    let (length, joins) = (
        machine.heap.items(list).len(),
        machine.is_true(arguments[3])?,
    );
    let at_end = (arguments[1] == machine.index_of(length)).then_some(length);
    if let Some(position) = position(machine, arguments, 1, length)?.or(at_end) {
        let added = containers::contribution(machine, arguments[0])?;
        // Joining may fail, and must then leave the list as it was.
        if joins && let Value::List(copy) = machine.heap.shallow_copy(Value::List(list)) {
            list = copy;
        }
        machine
            .heap
            .edit_list(list, |items| put(items, position, added));
    }
    let changed = if joins {
        joined(machine, list)?
    } else {
        Value::List(list)
    };
    give_back(arguments, changed)
}

pub fn split(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (whole, separator) = match [0, 1].map(|at| machine.heap.as_text(arguments[at])) {
        [Some(whole), Some(separator)] => (whole.to_owned(), separator.parse::<char>().ok()),
        [whole, _] => return refuse(machine, arguments, usize::from(whole.is_some()), "a string"),
    };
    machine.new_text_list(whole.split(|character| Some(character) == separator))
}

fn element(machine: &mut Machine, sequence: Value, index: Value) -> Outcome<Value> {
    let found = machine.element(sequence, index, quintet_runtime::value::Boxing::NONE)?;
    machine.share(found)
}

fn search(machine: &mut Machine, arguments: &Arguments) -> Outcome<Option<usize>> {
    let elements = match arguments[1] {
        Value::Text(text) => {
            let wanted = machine
                .heap
                .as_text(arguments[0])
                .and_then(|text| text.parse().ok());
            return Ok(machine
                .heap
                .text(text)
                .chars()
                .position(|own| Some(own) == wanted));
        }
        Value::Dictionary(dictionary) => machine.entry_lists(dictionary)?,
        other => other,
    };
    match elements {
        Value::List(list) => machine.find_equal(list, arguments[0], EqualityMode::Numeric),
        _ => refuse(machine, arguments, 1, COLLECTION),
    }
}

fn sequence_length(machine: &Machine, arguments: &Arguments, at: usize) -> Outcome<usize> {
    match arguments[at] {
        Value::List(list) => Ok(machine.heap.items(list).len()),
        Value::Text(text) => Ok(machine.heap.text_length(text)),
        _ => refuse(machine, arguments, at, SEQUENCE),
    }
}

/// An argument's elements, as a list that may be changed.
fn own_elements(machine: &mut Machine, arguments: &Arguments, at: usize) -> Outcome<ListId> {
    let elements = match arguments[at] {
        Value::Text(text) => {
            let characters = machine.characters(text)?;
            machine.heap.new_list(characters)
        }
        other => machine.own(other),
    };
    match elements {
        Value::List(list) => Ok(list),
        _ => refuse(machine, arguments, at, SEQUENCE),
    }
}

/// The position that an argument names, if it is in range.
fn position(
    machine: &Machine,
    arguments: &Arguments,
    at: usize,
    length: usize,
) -> Outcome<Option<usize>> {
    match machine.heap.kind(arguments[at]) {
        Kind::Integer => Ok(machine.position(arguments[at], length)),
        _ => refuse(machine, arguments, at, "an integer position"),
    }
}

/// Inserts in the time of the shorter side, so both ends of a list are cheap.
fn put(items: &mut VecDeque<Value>, position: usize, added: Vec<Value>) {
    let count = added.len();
    items.rotate_left(position);
    items.extend(added);
    items.rotate_right(position + count);
}

fn joined(machine: &mut Machine, list: ListId) -> Outcome<Value> {
    let mut text = String::new();
    for &item in machine.heap.items(list) {
        let Some(piece) = machine.heap.as_text(item) else {
            let message = format!(
                "'insert' can join only strings, but met {}",
                machine.a_type(item)
            );
            let error = Diagnostic::error("TypeError", message);
            return Fault::Other(error.hint("with F as its last argument, it gives a list"))
                .raise();
        };
        machine.check_size(text.len() + piece.len(), "this string")?;
        text.push_str(piece);
    }
    Ok(machine.heap.adopt_text(text))
}

fn give_back(arguments: &Arguments, changed: Value) -> Outcome<Value> {
    arguments.write_back(changed);
    Ok(changed)
}

fn refuse<T>(machine: &Machine, arguments: &Arguments, at: usize, wanted: &str) -> Outcome<T> {
    let name = if arguments.name == ELEMENT_TO_POP {
        "pop"
    } else {
        arguments.name
    };
    let place = match arguments.len() {
        1 => String::new(),
        _ => format!(
            " as its {} argument",
            ["first", "second", "third", "fourth"][at]
        ),
    };
    let found = machine.a_type(arguments[at]);
    let message = format!("'{name}' needs {wanted}{place}, but got {found}");
    let mut error = Diagnostic::error("TypeError", message);
    if at > 0 && arguments[0].is_container() && !arguments[at].is_container() {
        error = error.hint("are the arguments in the wrong order? The list does not come first");
    }
    Fault::Other(error).raise()
}
