//! Numbers out of the heap: integers of any size, and floats.
//!
//! An integer that fits 64 bits is always `Small`.

mod format;

use std::cmp::Ordering;
use std::rc::Rc;

pub use format::{FloatStyle, shortest_digits};
pub use num_bigint::BigInt;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

/// About 1.26 million digits. One operation cannot be interrupted, and at this size
/// the slowest, division, still takes well under a second.
pub const MAX_INTEGER_BITS: u64 = 1 << 22;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Small(i64),
    Big(Rc<BigInt>),
    Float(f64),
}

impl From<BigInt> for Number {
    fn from(integer: BigInt) -> Self {
        match integer.to_i64() {
            Some(small) => Number::Small(small),
            None => Number::Big(Rc::new(integer)),
        }
    }
}

impl Number {
    pub fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    pub fn is_zero(&self) -> bool {
        matches!(self, Number::Small(0) | Number::Float(0.0))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Number::Small(small) => *small < 0,
            Number::Big(big) => big.is_negative(),
            Number::Float(float) => *float < 0.0,
        }
    }

    /// The nearest float, which is infinite for a very large integer.
    pub fn to_float(&self) -> f64 {
        match self {
            Number::Small(small) => *small as f64,
            Number::Big(big) => big.to_f64().unwrap_or(f64::NAN),
            Number::Float(float) => *float,
        }
    }

    /// Cut towards zero; `None` for infinity and NaN.
    pub fn to_integer(&self) -> Option<Rc<BigInt>> {
        match self {
            Number::Small(small) => Some(Rc::new((*small).into())),
            Number::Big(big) => Some(big.clone()),
            Number::Float(float) => BigInt::from_f64(float.trunc()).map(Rc::new),
        }
    }

    /// Cut towards zero and held within 64 bits; `None` for infinity and NaN.
    pub fn to_clamped(&self) -> Option<i64> {
        match self {
            Number::Small(small) => Some(*small),
            Number::Big(big) => Some(if big.is_negative() {
                i64::MIN
            } else {
                i64::MAX
            }),
            Number::Float(float) => float.is_finite().then_some(*float as i64),
        }
    }

    /// The bits in an integer's magnitude.
    pub fn bits(&self) -> u64 {
        match self {
            Number::Small(small) => u64::from(64 - small.unsigned_abs().leading_zeros()),
            Number::Big(big) => big.bits(),
            Number::Float(_) => 0,
        }
    }

    pub fn negated(&self) -> Number {
        match self {
            Number::Small(small) => {
                (small.checked_neg()).map_or_else(|| (-BigInt::from(*small)).into(), Number::Small)
            }
            Number::Big(big) => (-&**big).into(),
            Number::Float(float) => Number::Float(-float),
        }
    }

    pub fn absolute(&self) -> Number {
        match self {
            Number::Float(float) => Number::Float(float.abs()),
            integer if integer.is_negative() => integer.negated(),
            integer => integer.clone(),
        }
    }

    /// Compares by exact value, also an integer with a float. NaN is unordered.
    pub fn compare(&self, other: &Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Small(left), Number::Small(right)) => Some(left.cmp(right)),
            (Number::Float(left), Number::Float(right)) => left.partial_cmp(right),
            (Number::Float(_), _) => other.compare(self).map(Ordering::reverse),
            (_, Number::Float(right)) if !right.is_finite() => 0.0.partial_cmp(right),
            (_, Number::Float(right)) if self.bits() <= 53 => self.to_float().partial_cmp(right),
            // Past 53 bits a fraction can no longer decide.
            _ => Some(self.to_integer()?.cmp(&other.to_integer()?)),
        }
    }
}

/// The quotient as a float, also where the operands themselves are beyond a float's range.
pub fn ratio(dividend: &BigInt, divisor: &BigInt) -> f64 {
    if dividend.bits().max(divisor.bits()) <= 53 {
        return dividend.to_f64().unwrap_or(0.0) / divisor.to_f64().unwrap_or(1.0);
    }
    // Keep 66 bits of the quotient, and one more that says whether anything was left over.
    let shift = 66 + divisor.bits() as i64 - dividend.bits() as i64;
    let (top, bottom) = match shift {
        0.. => (dividend.abs() << shift, divisor.abs()),
        _ => (dividend.abs(), divisor.abs() << -shift),
    };
    let (quotient, rest) = num_integer::Integer::div_rem(&top, &bottom);
    let sticky: BigInt = quotient * 2 + i32::from(rest.is_positive());
    let exponent = (-shift - 1).clamp(-2000, 2000) as i32;
    let size = sticky.to_f64().unwrap_or(0.0)
        * 2f64.powi(exponent / 2)
        * 2f64.powi(exponent - exponent / 2);
    if dividend.is_negative() == divisor.is_negative() {
        size
    } else {
        -size
    }
}
