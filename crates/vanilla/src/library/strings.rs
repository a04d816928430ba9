//! The methods of String. None changes its receiver.

use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::text::{Point, float_prefix, integer_prefix, is_blank, split};
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use super::argument;

pub const STRING: &[Native] = &[
    Native::new("split", 0, pieces).up_to(1),
    Native::new("int", 0, |machine, arguments| to_int(machine, arguments[0])),
    Native::new("float", 0, |machine, arguments| {
        to_float(machine, arguments[0])
    }),
    Native::new("upper", 0, |machine, arguments| {
        mapped(machine, arguments[0], str::to_uppercase)
    }),
    Native::new("lower", 0, |machine, arguments| {
        // Letter by letter, so `Σ` is `σ` even at the end of a word.
        mapped(machine, arguments[0], |text| {
            text.chars().flat_map(char::to_lowercase).collect()
        })
    }),
    Native::new("has_chr", 1, has_chr),
    Native::new("is_alpha", 0, is_alpha).up_to(1),
    Native::new("sub", 2, sub).up_to(3),
];

fn text<'m>(machine: &'m Machine, value: Value) -> &'m str {
    machine.heap.as_text(value).unwrap_or_default()
}

/// A String argument, which is empty if it was left out.
fn text_argument<'m>(
    machine: &'m Machine,
    arguments: &Arguments,
    position: usize,
    parameter: &str,
) -> Outcome<&'m str> {
    let given = argument(machine, arguments, position, parameter, Kind::Text)?;
    Ok(given.map_or("", |given| text(machine, given)))
}

fn asks_for_all(machine: &Machine, arguments: &Arguments, position: usize) -> Outcome<bool> {
    Ok(argument(machine, arguments, position, "all", Kind::Bool)? == Some(Value::True))
}

fn pieces(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let separator = text_argument(machine, arguments, 1, "chr")?.to_owned();
    let whole = text(machine, arguments[0]).to_owned();
    machine.new_text_list(split(&whole, &separator))
}

pub fn to_int(machine: &mut Machine, string: Value) -> Outcome<Value> {
    match integer_prefix(text(machine, string).trim_start_matches(is_blank)).map(str::to_owned) {
        Some(digits) => machine.integer_from(&digits),
        None => unconvertible(machine, string, "int", "Int"),
    }
}

pub fn to_float(machine: &mut Machine, string: Value) -> Outcome<Value> {
    let number = float_prefix(
        text(machine, string).trim_start_matches(is_blank),
        Point::BeforeDigits,
    );
    match number.and_then(|number| number.parse::<f64>().ok()) {
        Some(float) => Ok(float.into()),
        None => unconvertible(machine, string, "float", "Float"),
    }
}

fn unconvertible(machine: &Machine, string: Value, method: &str, wanted: &str) -> Outcome<Value> {
    let message = format!(
        "String.{method}: can't convert {} to {wanted}",
        text(machine, string)
    );
    Fault::other("ValueError", message).raise()
}

fn mapped(machine: &mut Machine, string: Value, map: fn(&str) -> String) -> Outcome<Value> {
    match string {
        Value::Text(text) => machine.map_text(text, map),
        other => Ok(other),
    }
}

fn has_chr(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let wanted = text_argument(machine, arguments, 1, "chr")?;
    Ok(text(machine, arguments[0]).contains(wanted).into())
}

fn is_alpha(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let mut characters = text(machine, arguments[0]).chars();
    Ok(match asks_for_all(machine, arguments, 1)? {
        true => characters.all(char::is_alphabetic).into(),
        false => characters.any(char::is_alphabetic).into(),
    })
}

fn sub(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let original = text_argument(machine, arguments, 1, "original")?;
    let added = text_argument(machine, arguments, 2, "new_chars")?.len();
    let most = if asks_for_all(machine, arguments, 3)? {
        usize::MAX
    } else {
        1
    };
    let whole = text(machine, arguments[0]);
    let count = whole.matches(original).take(most).count();
    if count == 0 {
        return Fault::other(
            "ValueError",
            format!("String.sub: '{original}' not included in '{whole}'"),
        )
        .raise();
    }
    let bytes = count.saturating_mul(added).saturating_add(whole.len());
    machine.reserve(bytes, "this string")?;
    let [whole, original, new] = [0, 1, 2].map(|position| text(machine, arguments[position]));
    let replaced = whole.replacen(original, new, count);
    Ok(machine.heap.adopt_text(replaced))
}
