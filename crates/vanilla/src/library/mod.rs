//! Vanilla's built-ins and methods. A method's receiver is its operand 0.

mod collections;
mod numbers;
pub mod operators;
mod strings;

use quintet_runtime::language::{Arguments, Intrinsic, Library, Methods, Native, Receivers};
use quintet_runtime::{Check, Fault, Kind, Machine, Outcome, Value};

use crate::errors::{kind_name, wrong_argument};

pub const INPUT: &str = "input";
/// Converts a line of input, its second operand, to the type of its first if that is a number.
pub const CONVERT_LIKE: &str = "convert_like";
pub const CHECK_COUNTER: &str = "check_counter";
/// These two check that a list or map literal has elements of one type, and return it.
pub const CHECK_PRINTED: &str = "check_printed";
pub const CHECK_WALKED: &str = "check_walked";

pub const LIBRARY: Library = Library {
    builtins: &[
        Native::new(INPUT, 0, input).up_to(1),
        Native::new(CONVERT_LIKE, 2, convert_like),
        Native::new(CHECK_COUNTER, 1, check_counter),
        Native::new(CHECK_PRINTED, 1, |machine, arguments| {
            check_shape(machine, arguments[0], "PRINT")
        })
        .exposing(),
        Native::new(CHECK_WALKED, 1, |machine, arguments| {
            check_shape(machine, arguments[0], "FOR EACH")
        })
        .exposing(),
    ],
    methods: &[
        methods(
            &[Kind::Text, Kind::List, Kind::Dictionary],
            &[Native::new("length", 0, length).intrinsic(Intrinsic::Length)],
        ),
        methods(&[Kind::List], collections::LIST),
        methods(&[Kind::Dictionary], collections::MAP),
        methods(&[Kind::Text], strings::STRING),
        methods(&[Kind::Integer, Kind::Float], numbers::NUMBER),
        methods(&[Kind::Integer], numbers::INT),
        methods(&[Kind::Float], numbers::FLOAT),
        methods(
            &[
                Kind::Integer,
                Kind::Float,
                Kind::Text,
                Kind::Bool,
                Kind::List,
                Kind::Dictionary,
            ],
            &[Native::new("type", 0, type_name)],
        ),
    ],
    ..Library::EMPTY
};

const fn methods(kinds: &'static [Kind], natives: &'static [Native]) -> Methods {
    Methods {
        receivers: Receivers::Kinds(kinds),
        natives,
    }
}

/// The operand at `position`, if it was given. It must be of the `wanted` kind.
fn argument(
    machine: &Machine,
    arguments: &Arguments,
    position: usize,
    parameter: &str,
    wanted: Kind,
) -> Outcome<Option<Value>> {
    match arguments.get(position) {
        Some(&given) if machine.heap.kind(given) != wanted => {
            let owner = match machine.heap.kind(arguments[0]) {
                Kind::Integer | Kind::Float => "Numeric",
                other => kind_name(other),
            };
            let error = wrong_argument(&format!("{owner}.{}", arguments.name), parameter, wanted);
            Fault::Other(error.labelled(format!("it was given {}", machine.a_type(given)))).raise()
        }
        given => Ok(given.copied()),
    }
}

fn input(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    if let Some(&prompt) = arguments.first() {
        let line = machine.text_of(prompt)? + "\n";
        machine.write(&line)?;
    }
    let line = machine.read_line()?;
    Ok(machine.heap.new_text(&line))
}

fn convert_like(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match machine.heap.kind(arguments[0]) {
        Kind::Integer => strings::to_int(machine, arguments[1]),
        Kind::Float => strings::to_float(machine, arguments[1]),
        _ => Ok(arguments[1]),
    }
}

fn check_counter(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let integer = machine.shape_of(Value::Integer(0));
    machine.check(arguments[0], integer, Check::Named("FOR LOOP"))?;
    Ok(Value::Nothing)
}

fn check_shape(machine: &mut Machine, literal: Value, occasion: &'static str) -> Outcome<Value> {
    let shape = machine.shape_of(literal);
    machine.check(literal, shape, Check::Named(occasion))?;
    Ok(literal)
}

fn length(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    Ok(machine.heap.length(arguments[0]).unwrap_or(0).into())
}

fn type_name(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let name = kind_name(machine.heap.kind(arguments[0]));
    Ok(machine.heap.new_text(name))
}
