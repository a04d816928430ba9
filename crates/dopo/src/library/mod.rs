//! Dopo's built-in code: its operators, its twelve functions, `g`, and the program's value.

pub mod containers;
mod functions;
mod input;
pub mod operators;

use quintet_runtime::language::{Arguments, Intrinsic, Library, Native};
use quintet_runtime::{Machine, Outcome, Runtime, Value};

/// The two functions that a program cannot replace.
pub const PRINT: &str = "p";
pub const READ: &str = "g";

pub const INPUT: &str = "input";
pub const EMPTY_LINE: &str = "print_empty_line";
pub const IMPLIES: &str = "implies";
pub const PRINT_COUNT: &str = "print_count";
pub const SHOW_RESULT: &str = "show_result";
pub const ELEMENT_TO_POP: &str = "element_to_pop";

/// The twelve functions come first. They are built-ins too, for `include "stdlib"` to reach.
const NATIVES: &[Native] = &[
    Native::new("len", 1, functions::len).intrinsic(Intrinsic::Length),
    Native::new("first", 1, functions::first).exposing(),
    Native::new("last", 1, functions::last).exposing(),
    Native::new("contains", 2, functions::contains),
    Native::new("get_index", 2, functions::get_index),
    Native::new("append", 2, functions::append)
        .exposing()
        .writing_back(1)
        .intrinsic(Intrinsic::Append),
    Native::new("push", 2, functions::push)
        .exposing()
        .writing_back(1),
    Native::new("del_index", 2, functions::del_index)
        .exposing()
        .writing_back(1),
    Native::new("pop", 2, functions::pop)
        .exposing()
        .writing_back(1),
    Native::new("del_item", 3, functions::del_item)
        .exposing()
        .writing_back(1),
    Native::new("insert", 4, functions::insert)
        .exposing()
        .writing_back(2),
    Native::new("split", 2, functions::split),
    Native::new(ELEMENT_TO_POP, 2, functions::element_to_pop).exposing(),
    Native::new(INPUT, 0, input::read),
    Native::new(EMPTY_LINE, 0, empty_line),
    Native::new(IMPLIES, 1, operators::implies).up_to(usize::MAX),
    Native::new(PRINT_COUNT, 0, print_count),
    Native::new(SHOW_RESULT, 1, show_result).up_to(2),
];

pub const LIBRARY: Library = Library {
    builtins: NATIVES,
    functions: NATIVES.split_at(12).0,
    globals: &["CIN"],
    ..Library::EMPTY
};

pub fn function_names() -> impl Iterator<Item = &'static str> {
    LIBRARY.functions.iter().map(|native| native.name)
}

/// The value of `CIN`.
pub fn command_line(runtime: &mut Runtime) -> Value {
    let words = runtime.options().arguments.clone();
    let texts: Vec<Value> = words
        .iter()
        .map(|word| runtime.heap.new_text(word))
        .collect();
    runtime.heap.new_list(texts)
}

fn empty_line(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    machine.print_empty_line().map(|()| Value::Nothing)
}

fn print_count(machine: &mut Machine, _arguments: &Arguments) -> Outcome<Value> {
    Ok(Value::Integer(machine.prints() as i64))
}

/// Prints the program's value (the last operand), unless it is nil or computing it printed. An
/// optional first operand is the number of prints before it was computed.
fn show_result(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let now = print_count(machine, arguments)?;
    match **arguments {
        [.., Value::Nothing] => {}
        [before, _] if before != now => {}
        [.., value] => machine.print(value, true)?,
        [] => {}
    }
    Ok(Value::Nothing)
}
