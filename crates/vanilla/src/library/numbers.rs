//! The methods of Int and Float.

use num_bigint::BigInt;
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::Number;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use super::argument;
use crate::errors::shown;

pub const NUMBER: &[Native] = &[
    Native::new("absolute", 0, absolute),
    Native::new("string", 0, string),
];
pub const INT: &[Native] = &[Native::new("float", 0, |machine, arguments| {
    Ok(receiver(machine, arguments).to_float().into())
})];
pub const FLOAT: &[Native] = &[
    Native::new("int", 0, int),
    Native::new("round", 0, round).up_to(1),
];

/// No float has this many digits before its point or after it.
const BEYOND_ALL_DIGITS: i64 = 400;

fn receiver(machine: &Machine, arguments: &Arguments) -> Number {
    machine
        .heap
        .number(arguments[0])
        .unwrap_or(Number::Small(0))
}

fn absolute(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let size = receiver(machine, arguments).absolute();
    Ok(machine.heap.new_number(size))
}

fn string(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let text = machine.text_of(arguments[0])?;
    Ok(machine.heap.new_text(&text))
}

fn int(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let whole = truncated(machine, arguments, receiver(machine, arguments).to_float())?;
    Ok(machine.heap.new_integer(whole))
}

fn truncated(machine: &mut Machine, arguments: &Arguments, float: f64) -> Outcome<BigInt> {
    let Some(whole) = Number::Float(float).to_integer() else {
        let float = shown(machine, float.into());
        return Fault::other(
            "ValueError",
            format!("Float.{}: can't convert {float} to Int", arguments.name),
        )
        .raise();
    };
    Ok(std::rc::Rc::unwrap_or_clone(whole))
}

fn round(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let digits = argument(machine, arguments, 1, "digits", Kind::Integer)?
        .and_then(|digits| machine.heap.number(digits)?.to_clamped())
        .map_or(0, |digits| {
            digits.clamp(-BEYOND_ALL_DIGITS, BEYOND_ALL_DIGITS)
        });
    let float = receiver(machine, arguments).to_float();
    let whole = match digits {
        1.. => return Ok(round_fraction(float, digits).into()),
        0 => truncated(machine, arguments, float.round())?,
        _ => {
            let unit = BigInt::from(10).pow(digits.unsigned_abs() as u32);
            let half = &unit / if float < 0.0 { -2 } else { 2 };
            (truncated(machine, arguments, float)? + half) / &unit * unit
        }
    };
    Ok(machine.heap.new_integer(whole))
}

/// Rounds as the decimal text would, so that 2.675 becomes 2.68 although its float is just below.
fn round_fraction(float: f64, digits: i64) -> f64 {
    // Repeated multiplication would miss the nearest float for large powers.
    let scale = format!("1e{digits}").parse().unwrap_or(f64::INFINITY);
    let scaled = float.abs() * scale;
    if scaled.is_nan() || scaled >= 1e15 {
        return round_exactly(float, digits as usize);
    }
    let mut rounded = scaled.round();
    if (rounded + 0.5) / scale <= float.abs() {
        rounded += 1.0;
    }
    (rounded / scale).copysign(float)
}

/// Rounds the float's exact value, for results with more digits than float arithmetic can keep.
fn round_exactly(float: f64, digits: usize) -> f64 {
    /// The smallest float has this many decimals, so printing that many never rounds.
    const ALL_DECIMALS: usize = 1074;
    let exact = format!("{:.ALL_DECIMALS$}", float.abs());
    // Infinity and NaN have no point, and stay as they are.
    let rounded = exact.split_once('.').and_then(|(whole, decimals)| {
        let (kept, dropped) = decimals.split_at(digits);
        let scaled = format!("{whole}{kept}").parse::<BigInt>().ok()? + u8::from(dropped >= "5");
        format!("{scaled}e-{digits}").parse().ok()
    });
    rounded.map_or(float, |rounded: f64| rounded.copysign(float))
}
