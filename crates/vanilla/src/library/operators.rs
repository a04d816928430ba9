//! What Vanilla's operators do beyond the shared rules.

use quintet_ir::{Arithmetic, Logic, Operator};
use quintet_runtime::number::Number;
use quintet_runtime::{Fault, Machine, Outcome, Runtime, Value};

pub fn operate(
    machine: &mut Machine,
    operator: Operator,
    left: Value,
    right: Value,
) -> Outcome<Value> {
    match (left, right) {
        (text @ Value::Text(_), count) | (count, text @ Value::Text(_))
            if operator == Arithmetic::Multiply.into() && machine.heap.kind(count).is_number() =>
        {
            machine.repeat(text, count)
        }
        _ => Fault::Operands {
            operator,
            left,
            right,
        }
        .raise(),
    }
}

/// `and` and `or` return the deciding operand if the result is true, and otherwise `false`.
pub fn logic(machine: &mut Machine, operator: Logic, left: Value, right: Value) -> Outcome<Value> {
    Ok(
        match (operator, machine.is_true(left)?, machine.is_true(right)?) {
            (Logic::Or, true, _) => left,
            (Logic::Or, false, true) | (Logic::And, true, true) => right,
            _ => Value::False,
        },
    )
}

/// A whole exponent means so many multiplications, and then a reciprocal if it is negative.
pub fn power(runtime: &mut Runtime, base: &Number, exponent: &Number) -> Outcome<Option<Number>> {
    /// The reciprocal of an integer with more bits is zero, which the shared rule finds cheaply.
    const VANISHING_BITS: u64 = 1100;
    let Some(whole) = exponent.to_integer().filter(|_| !exponent.is_float()) else {
        return Ok(None);
    };
    let times = u64::try_from(whole.magnitude()).unwrap_or(u64::MAX);
    let product = match *base {
        Number::Float(base) => {
            let size = multiplied(runtime, base.abs(), times)?;
            if base.is_sign_negative() && whole.bit(0) {
                -size
            } else {
                size
            }
        }
        _ if exponent.is_negative()
            && base.bits().saturating_sub(1).saturating_mul(times) <= VANISHING_BITS =>
        {
            runtime.power(base, &exponent.absolute())?.to_float()
        }
        _ => return Ok(None),
    };
    Ok(Some(Number::Float(if exponent.is_negative() {
        1.0 / product
    } else {
        product
    })))
}

fn multiplied(runtime: &mut Runtime, factor: f64, times: u64) -> Outcome<f64> {
    let mut product = 1.0;
    for _ in 0..times {
        let next = product * factor;
        if next == product || next.is_nan() {
            return Ok(next);
        }
        product = next;
        runtime.charge_fuel(1)?;
    }
    Ok(product)
}
