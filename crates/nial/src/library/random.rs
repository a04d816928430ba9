//! RandOpManager, which draws from the host's generator so that a seed repeats a run.

use quintet_runtime::host::Rng;
use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::{BigInt, Number};
use quintet_runtime::{Machine, Outcome, Value};
use rand::RngExt;

use super::{convert, list, unusable};

pub const METHODS: &[Native] = &[
    Native::new("get_integer", 2, get_integer),
    Native::new("get_float", 2, get_float),
    Native::new("pick_item", 1, |machine, arguments| {
        list::pick(machine, arguments[1], |machine, length| {
            machine.host.rng().random_range(0..length as u64) as usize
        })
    })
    .exposing(),
];

fn ends(machine: &mut Machine, arguments: &Arguments) -> Outcome<(Number, Number)> {
    Ok((
        convert::number(machine, arguments[1])?,
        convert::number(machine, arguments[2])?,
    ))
}

fn nothing_between<T>(machine: &Machine, arguments: &Arguments, what: &str) -> Outcome<T> {
    let (low, high) = (machine.preview(arguments[1]), machine.preview(arguments[2]));
    unusable(format!("cannot pick {what} from {low} up to {high}"))
}

fn get_integer(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let inwards = |end: Number, round: fn(f64) -> f64| match end {
        Number::Float(float) => Number::Float(round(float)).to_integer(),
        integer => integer.to_integer(),
    };
    let (low, high) = ends(machine, arguments)?;
    match (inwards(low, f64::ceil), inwards(high, f64::floor)) {
        (Some(low), Some(high)) if low <= high => {
            let drawn = up_to(machine.host.rng(), &(&*high - &*low)) + &*low;
            Ok(machine.heap.new_integer(drawn))
        }
        _ => nothing_between(machine, arguments, "an integer"),
    }
}

/// Uniform from 0 to `most`, both included.
fn up_to(rng: &mut Rng, most: &BigInt) -> BigInt {
    if let Ok(small) = u64::try_from(most) {
        return rng.random_range(0..=small).into();
    }
    // More than half of the numbers with this many bits will do.
    let bytes = most.bits().div_ceil(8);
    loop {
        let mut drawn: Vec<u8> = (0..bytes).map(|_| rng.random()).collect();
        drawn.push(0);
        let drawn = BigInt::from_signed_bytes_le(&drawn) >> (bytes * 8 - most.bits());
        if drawn <= *most {
            return drawn;
        }
    }
}

fn get_float(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (low, high) =
        ends(machine, arguments).map(|(low, high)| (low.to_float(), high.to_float()))?;
    if !(low.is_finite() && high.is_finite() && low <= high) {
        return nothing_between(machine, arguments, "a number");
    }
    // The distance between the ends may be too large for a float, so it is never formed.
    let share: f64 = machine.host.rng().random();
    Ok((low * (1.0 - share) + high * share).clamp(low, high).into())
}
