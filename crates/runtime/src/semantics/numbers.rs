//! Choices about arithmetic. No method here is called with an integer divisor of zero.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::{Choice, DivisionPlan, MixingPlan, Planned, RemainderPlan};
use crate::number::{Number, ratio};
use crate::value::Value;

pub trait Division: Planned<DivisionPlan> {
    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Number;

    /// The same answer for machine integers, or `None` to leave it to [`Division::quotient`].
    fn small_quotient(&self, _dividend: i64, _divisor: i64) -> Option<Value> {
        None
    }
}

choice!(Exact: Division = "exact", "Integers that divide exactly give an integer, and others a float: -7 / 2 is -3.5.", plan DivisionPlan::Exact {
    fn small_quotient(&self, dividend: i64, divisor: i64) -> Option<Value> {
        if dividend.checked_rem(divisor)? == 0 {
            return Some((dividend / divisor).into());
        }
        let fits_a_float = dividend.unsigned_abs().max(divisor.unsigned_abs()) < 1 << 53;
        fits_a_float.then(|| (dividend as f64 / divisor as f64).into())
    }

    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        match dividend.div_rem(divisor) {
            (quotient, rest) if rest.is_zero() => quotient.into(),
            _ => Number::Float(ratio(dividend, divisor)),
        }
    }
});

choice!(Truncate: Division = "truncate", "The fraction is cut off, so the quotient moves towards zero: -7 / 2 is -3.", plan DivisionPlan::Truncate {
    fn small_quotient(&self, dividend: i64, divisor: i64) -> Option<Value> {
        dividend.checked_div(divisor).map(Value::from)
    }

    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        (dividend / divisor).into()
    }
});

choice!(Floor: Division = "floor", "The quotient is rounded down: -7 / 2 is -4.", plan DivisionPlan::Floor {
    fn small_quotient(&self, dividend: i64, divisor: i64) -> Option<Value> {
        dividend.checked_div(divisor).map(|_| Integer::div_floor(&dividend, &divisor).into())
    }

    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        dividend.div_floor(divisor).into()
    }
});

pub trait Remainder: Planned<RemainderPlan> {
    fn of_integers(&self, dividend: &BigInt, divisor: &BigInt) -> BigInt;

    fn of_floats(&self, dividend: f64, divisor: f64) -> f64;

    /// The answer for machine integers, or `None` to leave it to [`Remainder::of_integers`].
    fn of_small(&self, _dividend: i64, _divisor: i64) -> Option<i64> {
        None
    }
}

choice!(SignOfDivisor: Remainder = "divisor", "A remainder has the sign of the divisor: -7 % 3 is 2.", plan RemainderPlan::Divisor {
    fn of_integers(&self, dividend: &BigInt, divisor: &BigInt) -> BigInt {
        dividend.mod_floor(divisor)
    }

    fn of_floats(&self, dividend: f64, divisor: f64) -> f64 {
        let rest = dividend % divisor;
        if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) { rest + divisor } else { rest }
    }

    fn of_small(&self, dividend: i64, divisor: i64) -> Option<i64> {
        dividend.checked_rem(divisor).map(|_| dividend.mod_floor(&divisor))
    }
});

choice!(SignOfDividend: Remainder = "dividend", "A remainder has the sign of the number that is divided: -7 % 3 is -1.", plan RemainderPlan::Dividend {
    fn of_integers(&self, dividend: &BigInt, divisor: &BigInt) -> BigInt {
        dividend % divisor
    }

    fn of_floats(&self, dividend: f64, divisor: f64) -> f64 {
        dividend % divisor
    }

    fn of_small(&self, dividend: i64, divisor: i64) -> Option<i64> {
        dividend.checked_rem(divisor)
    }
});

pub trait ZeroDivisor: Choice {
    /// A float divided by zero, unless that is an error.
    fn quotient(&self, dividend: f64, zero: f64) -> Option<f64>;
}

choice!(ZeroIsError: ZeroDivisor = "error", "Dividing by zero is an error, for floats as for integers." {
    fn quotient(&self, _dividend: f64, _zero: f64) -> Option<f64> {
        None
    }
});

choice!(ZeroGivesInfinity: ZeroDivisor = "infinity", "A float divided by zero is infinity or NaN, as in the processor." {
    fn quotient(&self, dividend: f64, zero: f64) -> Option<f64> {
        Some(dividend / zero)
    }
});

pub trait Mixing: Planned<MixingPlan> {
    /// The operands to go on with when one is an integer and the other a float, or `None` if
    /// they may not meet. Arithmetic on such a pair gives a float, and comparing it is exact.
    fn meet(&self, left: Number, right: Number) -> Option<(Number, Number)>;
}

choice!(Promote: Mixing = "promote", "An integer that meets a float is turned into a float: 1 + 0.5 is 1.5.", plan MixingPlan::Promote {
    fn meet(&self, left: Number, right: Number) -> Option<(Number, Number)> {
        Some((left, right))
    }
});

choice!(NeverMix: Mixing = "error", "An integer and a float never meet; the program must convert one of them.", plan MixingPlan::Error {
    fn meet(&self, _left: Number, _right: Number) -> Option<(Number, Number)> {
        None
    }
});
