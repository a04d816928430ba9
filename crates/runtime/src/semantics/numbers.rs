//! Choices about arithmetic. No method here is called with an integer divisor of zero.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use super::Choice;
use crate::number::{Number, ratio};
use crate::value::Value;

pub trait Division: Choice {
    /// Whether integers always give an integer. All such choices agree on positive operands.
    fn is_whole(&self) -> bool;

    /// `None` leaves the answer to [`Division::big`].
    fn small(&self, dividend: i64, divisor: i64) -> Option<Value>;

    fn big(&self, dividend: &BigInt, divisor: &BigInt) -> Number;
}

choice!(Exact: Division = "exact", "Integers that divide exactly give an integer, and others a float: -7 / 2 is -3.5." {
    fn is_whole(&self) -> bool {
        false
    }

    fn small(&self, dividend: i64, divisor: i64) -> Option<Value> {
        if dividend.checked_rem(divisor)? == 0 {
            return Some((dividend / divisor).into());
        }
        let fits_a_float = dividend.unsigned_abs().max(divisor.unsigned_abs()) < 1 << 53;
        fits_a_float.then(|| (dividend as f64 / divisor as f64).into())
    }

    fn big(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        match dividend.div_rem(divisor) {
            (quotient, rest) if rest.is_zero() => quotient.into(),
            _ => Number::Float(ratio(dividend, divisor)),
        }
    }
});

choice!(Truncate: Division = "truncate", "The fraction is cut off, so the quotient moves towards zero: -7 / 2 is -3." {
    fn is_whole(&self) -> bool {
        true
    }

    fn small(&self, dividend: i64, divisor: i64) -> Option<Value> {
        dividend.checked_div(divisor).map(Value::from)
    }

    fn big(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        (dividend / divisor).into()
    }
});

choice!(Floor: Division = "floor", "The quotient is rounded down: -7 / 2 is -4." {
    fn is_whole(&self) -> bool {
        true
    }

    fn small(&self, dividend: i64, divisor: i64) -> Option<Value> {
        dividend.checked_div(divisor).map(|_| Integer::div_floor(&dividend, &divisor).into())
    }

    fn big(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        dividend.div_floor(divisor).into()
    }
});

pub trait Remainder: Choice {
    /// Whether to add the divisor to a truncated remainder whose sign differs from the divisor's.
    fn follows_divisor(&self) -> bool;
}

choice!(SignOfDivisor: Remainder = "divisor", "A remainder has the sign of the divisor: -7 % 3 is 2." {
    fn follows_divisor(&self) -> bool {
        true
    }
});

choice!(SignOfDividend: Remainder = "dividend", "A remainder has the sign of the number that is divided: -7 % 3 is -1." {
    fn follows_divisor(&self) -> bool {
        false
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

pub trait Mixing: Choice {
    fn promotes(&self) -> bool;
}

choice!(Promote: Mixing = "promote", "An integer that meets a float is turned into a float: 1 + 0.5 is 1.5." {
    fn promotes(&self) -> bool {
        true
    }
});

choice!(NeverMix: Mixing = "error", "An integer and a float never meet; the program must convert one of them." {
    fn promotes(&self) -> bool {
        false
    }
});
