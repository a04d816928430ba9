//! `ToInt`, `ToFloat` and `ToString`. None converts a value to the type that it has.

use quintet_ir::Diagnostic;
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::Number;
use quintet_runtime::text::{Point, float_prefix, integer_prefix};
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use crate::errors::kind_name;

pub const CONVERSIONS: &[Native] = &[
    Native::new("ToInt", 0, to_int),
    Native::new("ToFloat", 0, to_float),
    Native::new("ToString", 0, to_string),
];

fn to_int(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let value = arguments[0];
    if let Value::Float(float) = value
        && let Some(whole) = Number::Float(float.get()).to_integer()
    {
        return Ok(machine
            .heap
            .new_integer(std::rc::Rc::unwrap_or_clone(whole)));
    }
    let text = machine.heap.as_text(value).map(str::trim);
    match text
        .filter(|text| integer_prefix(text) == Some(text))
        .map(str::to_owned)
    {
        Some(digits) => machine.integer_from(&digits),
        None => refuse(machine, value, Kind::Integer),
    }
}

fn to_float(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let value = arguments[0];
    let float = match machine.heap.as_text(value).map(str::trim) {
        Some(text) if float_prefix(text, Point::BesideDigits) == Some(text) => text.parse().ok(),
        _ => {
            let integer = machine
                .heap
                .number(value)
                .filter(|number| !number.is_float());
            integer
                .map(|integer| integer.to_float())
                .filter(|float| float.is_finite())
        }
    };
    float.map_or_else(
        || refuse(machine, value, Kind::Float),
        |float| Ok(float.into()),
    )
}

fn to_string(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let value = arguments[0];
    if !matches!(
        machine.heap.kind(value),
        Kind::Integer | Kind::Float | Kind::Bool
    ) {
        return refuse(machine, value, Kind::Text);
    }
    let text = machine.text_of(value)?;
    Ok(machine.heap.new_text(&text))
}

fn refuse(machine: &Machine, value: Value, wanted: Kind) -> Outcome<Value> {
    let (found, shown) = (machine.type_name(value), machine.preview(value));
    let message = format!(
        "cannot convert the {found} {shown} to {}",
        kind_name(wanted)
    );
    let mut error = Diagnostic::error("CannotConvertType", message);
    if machine.heap.kind(value) == wanted {
        error = error.hint("the value has this type already, so leave the conversion out");
    }
    Fault::Other(error).raise()
}
