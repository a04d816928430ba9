//! Nial's built-in methods, its six utilities and its three types.
//!
//! Each topic's file has a table of its methods. The first operand of a method is its receiver,
//! also where that is a utility.

mod algorithms;
mod canvas;
pub mod convert;
mod database;
mod dictionary;
mod list;
mod number;
pub mod operators;
mod pattern;
mod random;
pub mod system;
mod text;
mod time;

use std::rc::Rc;

use quintet_ir::SourceId;
use quintet_runtime::heap::Foreign;
use quintet_runtime::language::{Arguments, Library, Methods, Native, Receivers};
use quintet_runtime::{Fault, Kind, Machine, Outcome, Runtime, Stop, Value};

pub const INPUT: &str = "input";
pub const READ_FILE: &str = "read_file";
/// Replaces a used file that has a syntax error. Its operand is that source's number.
pub const REFUSE_FILE: &str = "refuse_file";

const UTILITIES: &[&str] = &[
    "IOManager",
    "FileManager",
    "SystemManager",
    "TimeManager",
    "RandOpManager",
    "AlgoManager",
];

pub const LIBRARY: Library = Library {
    builtins: &[
        Native::new(INPUT, 0, system::input),
        Native::new(READ_FILE, 1, |machine, arguments| {
            system::read(machine, arguments[0])
        }),
        Native::new(REFUSE_FILE, 1, refuse_file),
    ],
    methods: &[
        of_kinds(&[Kind::List], list::METHODS),
        of_kinds(&[Kind::Text], text::METHODS),
        of_kinds(&[Kind::Dictionary], dictionary::METHODS),
        of_kinds(&[Kind::Integer, Kind::Float], number::METHODS),
        of_object("IOManager", system::IO_METHODS),
        of_object("FileManager", system::FILE_METHODS),
        of_object("SystemManager", system::SYSTEM_METHODS),
        of_object("TimeManager", time::METHODS),
        of_object("RandOpManager", random::METHODS),
        of_object("AlgoManager", algorithms::METHODS),
        of_object("Canvas", canvas::METHODS),
        of_object("CanvasObject", canvas::OBJECT_METHODS),
        of_object("Database", database::METHODS),
        of_all(COMMON_METHODS),
        of_all(convert::METHODS),
        of_all(operators::METHODS),
    ],
    constructors: &[
        canvas::CONSTRUCTOR,
        database::CONSTRUCTOR,
        time::CONSTRUCTOR,
    ],
    globals: UTILITIES,
    ..Library::EMPTY
};

const COMMON_METHODS: &[Native] = &[
    Native::new("copy", 0, |machine, arguments| {
        machine.copy_tree(arguments[0])
    }),
    Native::new("type", 0, |machine, arguments| {
        let name = machine.type_name(arguments[0]).to_owned();
        Ok(machine.heap.new_text(&name))
    }),
    Native::new("display", 0, |machine, arguments| {
        let text = machine.text_of(arguments[0])?;
        Ok(machine.heap.new_text(&text))
    }),
];

const fn of_kinds(kinds: &'static [Kind], natives: &'static [Native]) -> Methods {
    Methods {
        receivers: Receivers::Kinds(kinds),
        natives,
    }
}

const fn of_object(name: &'static str, natives: &'static [Native]) -> Methods {
    Methods {
        receivers: Receivers::Foreign(name),
        natives,
    }
}

const fn of_all(natives: &'static [Native]) -> Methods {
    Methods {
        receivers: Receivers::All,
        natives,
    }
}

/// A utility of the library has no state, only a name that its methods are found by.
struct Utility(&'static str);

impl Foreign for Utility {
    fn type_name(&self) -> &'static str {
        self.0
    }
}

pub fn utilities(runtime: &mut Runtime) -> Vec<Value> {
    UTILITIES
        .iter()
        .map(|name| runtime.heap.new_foreign(Rc::new(Utility(name))))
        .collect()
}

/// Ends the program with the syntax error of a used file, which no `try` may catch.
fn refuse_file(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let number = u32::try_from(convert::whole(machine, arguments[0])?).ok();
    let source = number.and_then(|number| machine.sources.get(SourceId(number)));
    match source.and_then(|source| crate::syntax::parse(source).err()) {
        Some(error) => Err(Box::new(Stop::Fatal(
            error.note(machine.span(), "the file is used here"),
        ))),
        None => Ok(Value::Nothing),
    }
}

/// The operand at `position`, which must be a library object of the type called `wanted`.
fn object<T: Foreign>(
    machine: &Machine,
    arguments: &Arguments,
    position: usize,
    wanted: &str,
) -> Outcome<Rc<T>> {
    match machine.heap.foreign(arguments[position]) {
        Some(object) => Ok(object),
        None => wrong_type(
            machine,
            arguments,
            arguments[position],
            &format!("a {wanted}"),
        ),
    }
}

fn wrong_type<T>(
    machine: &Machine,
    arguments: &Arguments,
    value: Value,
    wanted: &str,
) -> Outcome<T> {
    let message = format!(
        "'{}' needs {wanted}, not {}",
        arguments.name,
        machine.a_type(value)
    );
    Fault::other("InvalidDatatype", message).raise()
}

fn unusable<T>(message: impl Into<String>) -> Outcome<T> {
    Fault::other("ValueError", message).raise()
}
