//! The conversion table. Methods convert their arguments by it; operators do not.
//!
//! Results are rooted, since the next conversion may run the program and so the collector.

use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::Number;
use quintet_runtime::value::{DictionaryId, ListId, Text};
use quintet_runtime::{Fault, Machine, Outcome, Value};

use super::time::TimeStamp;
use super::{number, unusable};

/// Each returns its receiver, not a copy, if that already has the wanted type.
pub const METHODS: &[Native] = &[
    Native::new("convert_to_boolean", 0, |machine, arguments| {
        machine.is_true(arguments[0]).map(Value::from)
    }),
    Native::new("convert_to_number", 0, explicit_number).exposing(),
    Native::new("convert_to_text", 0, |machine, arguments| {
        match arguments[0] {
            Value::Text(_) => Ok(arguments.object(0)),
            other => text(machine, other).map(Value::Text),
        }
    })
    .exposing(),
    Native::new("convert_to_list", 0, |machine, arguments| {
        list(machine, arguments[0]).map(Value::List)
    })
    .exposing(),
    Native::new("convert_to_dictionary", 0, |machine, arguments| {
        dictionary(machine, arguments[0]).map(Value::Dictionary)
    }),
    Native::new("convert_to_function", 0, |machine, arguments| {
        function(machine, arguments[0])
    }),
];

/// Runs an instance's own conversion, whose result `accept` must take. Other values have none.
fn by_method<T>(
    machine: &mut Machine,
    value: Value,
    wanted: &str,
    accept: impl Fn(&Machine, Value) -> Option<T>,
) -> Outcome<T> {
    let method = format!("convert_to_{}", wanted.to_lowercase());
    let result = machine.call_method(value, &method, &[])?;
    let result = result.map(|result| machine.heap.unbox(result));
    machine.temporary_roots.extend(result);
    if let Some(accepted) = result.and_then(|result| accept(machine, result)) {
        return Ok(accepted);
    }
    let name = machine.type_name(value);
    let error = quintet_ir::Diagnostic::error(
        "ConversionError",
        format!("cannot convert {} to a {wanted}", machine.a_type(value)),
    );
    Fault::Other(match (result, value) {
        (Some(result), _) => error.hint(format!(
            "its method '{method}' gave {}",
            machine.a_type(result)
        )),
        (None, Value::Instance(_)) => error.hint(format!("give {name} a method '{method}'")),
        (None, _) if wanted == "Text" => {
            error.hint("any value gives its text with: call x.display()")
        }
        (None, Value::Integer(_)) if wanted == "List" => {
            error.hint("to repeat something, write: count i from 1 to n")
        }
        (None, _) => error,
    })
    .raise()
}

pub fn object_truth(machine: &mut Machine, object: Value) -> Outcome<bool> {
    by_method(machine, object, "Boolean", |_, result| result.as_bool())
}

/// What `display` shows of an instance or library object, unless that is `<Type>`.
pub fn object_display(machine: &mut Machine, object: Value) -> Outcome<Option<String>> {
    if let Some(stamp) = machine.heap.foreign::<TimeStamp>(object) {
        let seconds = machine.heap.new_number(stamp.seconds.clone());
        return machine.text_of(seconds).map(Some);
    }
    let shown = machine.call_method(object, "display", &[])?;
    shown.map(|shown| string(machine, shown)).transpose()
}

/// A text that starts with no number counts as 0.
pub fn number(machine: &mut Machine, value: Value) -> Outcome<Number> {
    if let Some(number) = machine.heap.number(value) {
        return Ok(number);
    }
    match machine.heap.unbox(value) {
        Value::Text(text) => Ok(number::leading(machine, text)?.unwrap_or(Number::Small(0))),
        Value::False => Ok(Number::Small(0)),
        Value::True => Ok(Number::Small(1)),
        other => match machine.heap.foreign::<TimeStamp>(other) {
            Some(stamp) => Ok(Number::Float(stamp.seconds.to_float())),
            None => by_method(machine, other, "Number", |machine, result| {
                machine.heap.number(result)
            }),
        },
    }
}

fn explicit_number(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let converted = match arguments[0] {
        Value::Integer(_) | Value::BigInteger(_) | Value::Float(_) => {
            return Ok(arguments.object(0));
        }
        Value::Text(text) => number::leading(machine, text)?.ok_or_else(|| {
            let message = format!(
                "cannot convert \"{}\" to a Number",
                machine.preview(arguments[0])
            );
            Fault::other("ConversionError", message)
        })?,
        other => number(machine, other)?,
    };
    Ok(machine.heap.new_number(converted))
}

/// A width, a count or a position: cut towards zero, and held within 64 bits.
pub fn whole(machine: &mut Machine, value: Value) -> Outcome<i64> {
    let converted = number(machine, value)?;
    converted
        .to_clamped()
        .map_or_else(|| not_whole(machine, &converted), Ok)
}

pub fn not_whole<T>(machine: &Machine, number: &Number) -> Outcome<T> {
    unusable(format!(
        "{} cannot be made a whole number",
        machine.notation().floats.format(number.to_float())
    ))
}

/// A position as the methods describe it, counted from 1, whatever the first index is.
pub fn ordinal(machine: &mut Machine, value: Value) -> Outcome<i64> {
    let first = machine.semantics().first_index.index(0) as i64;
    Ok(whole(machine, value)?.saturating_add(1 - first))
}

/// The range is checked before a fraction is cut off, so 3.5 is outside a list of three.
pub fn index(machine: &mut Machine, value: Value, length: usize) -> Outcome<Value> {
    let last = machine.semantics().first_index.index(length) as f64 - 1.0;
    Ok(match number(machine, value)? {
        Number::Float(float) if float <= last => (float.floor() as i64).into(),
        Number::Float(_) => i64::MAX.into(),
        integer => machine.heap.new_number(integer),
    })
}

pub fn text(machine: &mut Machine, value: Value) -> Outcome<Text> {
    let as_text = |_: &Machine, value| match value {
        Value::Text(text) => Some(text),
        _ => None,
    };
    let value = machine.heap.unbox(value);
    let printed = match (value, machine.heap.foreign::<TimeStamp>(value)) {
        (Value::Text(text), _) => return Ok(text),
        (Value::Integer(_) | Value::BigInteger(_) | Value::Float(_) | Value::Dictionary(_), _) => {
            machine.text_of(value)?
        }
        (_, Some(stamp)) => stamp.local_time(machine)?,
        _ => return by_method(machine, value, "Text", as_text),
    };
    let made = machine.heap.new_text(&printed);
    machine.root(made);
    text(machine, made)
}

pub fn string(machine: &mut Machine, value: Value) -> Outcome<String> {
    text(machine, value).map(|text| machine.heap.text(text).to_owned())
}

pub fn list(machine: &mut Machine, value: Value) -> Outcome<ListId> {
    let as_list = |_: &Machine, value| match value {
        Value::List(list) => Some(list),
        _ => None,
    };
    let made = match machine.heap.unbox(value) {
        Value::List(list) => return Ok(list),
        Value::Text(text) => {
            let characters = machine.characters(text)?;
            machine.heap.new_list(characters)
        }
        Value::Dictionary(dictionary) => machine.entry_lists(dictionary)?,
        other => return by_method(machine, other, "List", as_list),
    };
    machine.root(made);
    list(machine, made)
}

pub fn dictionary(machine: &mut Machine, value: Value) -> Outcome<DictionaryId> {
    let as_dictionary = |_: &Machine, value| match value {
        Value::Dictionary(dictionary) => Some(dictionary),
        _ => None,
    };
    as_dictionary(machine, value).map_or_else(
        || by_method(machine, value, "Dictionary", as_dictionary),
        Ok,
    )
}

pub fn function(machine: &mut Machine, value: Value) -> Outcome<Value> {
    let as_function = |machine: &Machine, value| machine.function_name(value).map(|_| value);
    as_function(machine, value)
        .map_or_else(|| by_method(machine, value, "Function", as_function), Ok)
}
