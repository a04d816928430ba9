//! A Number's methods, and reading a number from a text.

use quintet_runtime::language::{Arguments, Native};
use quintet_runtime::number::{BigInt, Number, shortest_digits};
use quintet_runtime::value::Text;
use quintet_runtime::{Fault, Machine, Outcome, Value};

use super::convert;
use quintet_runtime::text::is_blank;

pub const METHODS: &[Native] = &[
    Native::new("square_root", 0, square_root),
    Native::new("factorial", 0, factorial),
    Native::new("round", 1, round),
    Native::new("absolute_value", 0, |machine, arguments| {
        convert::number(machine, arguments[0])
            .map(|number| machine.heap.new_number(number.absolute()))
    }),
    Native::new("sine", 0, |machine, arguments| {
        of_float(machine, arguments, f64::sin)
    }),
    Native::new("cosine", 0, |machine, arguments| {
        of_float(machine, arguments, f64::cos)
    }),
    Native::new("tangent", 0, |machine, arguments| {
        of_float(machine, arguments, f64::tan)
    }),
];

fn of_float(
    machine: &mut Machine,
    arguments: &Arguments,
    function: fn(f64) -> f64,
) -> Outcome<Value> {
    Ok(function(convert::number(machine, arguments[0])?.to_float()).into())
}

fn not_negative(machine: &mut Machine, arguments: &Arguments) -> Outcome<Number> {
    let number = convert::number(machine, arguments[0])?;
    if number.is_negative() {
        let message = format!(
            "a negative number has no {}",
            arguments.name.replace('_', " ")
        );
        return Fault::other("InvalidOperator", message).raise();
    }
    Ok(number)
}

fn square_root(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    Ok(Value::from(match not_negative(machine, arguments)? {
        // The root may fit a float where the integer does not.
        Number::Big(big) if (1024..=2048).contains(&big.bits()) => {
            Number::from(big.sqrt()).to_float()
        }
        number => number.to_float().sqrt(),
    }))
}

fn factorial(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    not_negative(machine, arguments)?;
    let last = convert::whole(machine, arguments[0])?.max(1);
    // Stirling's formula.
    let bits = last as f64 * (last as f64 / std::f64::consts::E).log2();
    machine.check_bits(bits as u64, "this factorial")?;
    let product = product(machine, 1, last)?;
    Ok(machine.heap.new_integer(product))
}

/// Halving the range keeps the factors alike in size, which multiplies far faster.
fn product(machine: &mut Machine, first: i64, last: i64) -> Outcome<BigInt> {
    if last - first < 16 {
        machine.charge_fuel(16)?;
        return Ok((first..=last).product());
    }
    let middle = first.midpoint(last);
    let (low, high) = (
        product(machine, first, middle)?,
        product(machine, middle + 1, last)?,
    );
    machine.poll_interrupt((low.bits() as usize / 64).pow(2))?;
    Ok(low * high)
}

/// Works on the printed digits, so 2.675 rounds up although the float is a little less.
fn round(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (number, decimals) = (
        convert::number(machine, arguments[0])?,
        convert::whole(machine, arguments[1])?,
    );
    let Some(integer) = number.to_integer() else {
        return if decimals > 0 {
            Ok(arguments[0])
        } else {
            convert::not_whole(machine, &number)
        };
    };
    // The number's size is `digits` times ten to the `exponent`.
    let (digits, exponent) = match number {
        Number::Float(float) if float.fract() != 0.0 => {
            let (digits, exponent) = shortest_digits(float.abs());
            (digits.parse().unwrap_or_default(), exponent)
        }
        _ => (BigInt::from(integer.magnitude().clone()), 0),
    };
    let dropped = exponent_gap(exponent, decimals);
    if dropped == 0 {
        return Ok(if decimals > 0 {
            arguments[0]
        } else {
            machine.heap.new_integer((*integer).clone())
        });
    }
    // A digit takes over three bits, so every digit is dropped: avoid a huge power of ten.
    if dropped > digits.bits() / 3 + 2 {
        return Ok(if decimals > 0 {
            0f64.copysign(number.to_float()).into()
        } else {
            Value::Integer(0)
        });
    }
    machine.poll_interrupt((digits.bits() as usize / 64).pow(2))?;
    let unit = BigInt::from(10).pow(dropped as u32);
    let kept: BigInt = (digits + &unit / 2) / unit;
    if decimals > 0 {
        let size: f64 = format!("{kept}e-{decimals}").parse().unwrap_or(f64::NAN);
        return Ok(size.copysign(number.to_float()).into());
    }
    let size = kept * BigInt::from(10).pow(decimals.unsigned_abs() as u32);
    Ok(machine
        .heap
        .new_integer(if number.is_negative() { -size } else { size }))
}

/// How many of the last digits lie beyond the decimals that are wanted.
fn exponent_gap(exponent: i64, decimals: i64) -> u64 {
    exponent.saturating_add(decimals).min(0).unsigned_abs()
}

/// The number at the start of a text. A point anywhere in the text makes it a float.
pub fn leading(machine: &mut Machine, text: Text) -> Outcome<Option<Number>> {
    let whole = machine.heap.text(text);
    let (is_float, mut rest) = (whole.contains('.'), whole.trim_start_matches(is_blank));
    let mut written = String::new();
    let mut found = take_digits(&mut rest, &["-", "+", ""], &mut written);
    if !is_float {
        machine.check_bits(written.len() as u64 * 10 / 3, "this number")?;
        machine.poll_interrupt((written.len() / 19).pow(2))?;
        return Ok(quintet_ir::parse_integer(&written).map(Number::from));
    }
    found |= take_digits(
        &mut rest,
        if found { &["."] } else { &["-.", "+.", "."] },
        &mut written,
    );
    take_digits(&mut rest, &["e-", "e+", "e", "E-", "E+", "E"], &mut written);
    Ok(written.parse().ok().filter(|_| found).map(Number::Float))
}

/// Moves one of the prefixes and the digits after it from `rest` to `written`, if there are any.
fn take_digits(rest: &mut &str, prefixes: &[&str], written: &mut String) -> bool {
    let starts_with_digit = |text: &&str| text.starts_with(|first: char| first.is_ascii_digit());
    let mut fitting = prefixes
        .iter()
        .filter_map(|prefix| Some((prefix, rest.strip_prefix(prefix).filter(starts_with_digit)?)));
    let Some((prefix, mut digits)) = fitting.next() else {
        return false;
    };
    written.push_str(prefix);
    loop {
        *rest = digits.trim_start_matches(|digit: char| digit.is_ascii_digit());
        written.push_str(&digits[..digits.len() - rest.len()]);
        match rest.strip_prefix('_').filter(starts_with_digit) {
            Some(more) => digits = more,
            None => return true,
        }
    }
}
