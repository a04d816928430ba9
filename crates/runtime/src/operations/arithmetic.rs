//! Arithmetic on numbers of any size.

use num_bigint::BigInt;
use num_traits::Signed;
use quintet_ir::Arithmetic;

use crate::number::{MAX_INTEGER_BITS, Number, ratio};
use crate::{Fault, Outcome, Runtime, Value};

impl Runtime<'_> {
    /// Arithmetic on machine integers, or `None` if it overflows or divides by zero.
    #[inline]
    pub fn calculate_small(&self, operator: Arithmetic, a: i64, b: i64) -> Option<Value> {
        match operator {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Divide | Arithmetic::Remainder if b == 0 => None,
            Arithmetic::Divide => return self.semantics.division.small_quotient(a, b),
            Arithmetic::Remainder => self.semantics.remainder.of_small(a, b),
            Arithmetic::Power => u32::try_from(b).ok().and_then(|b| a.checked_pow(b)),
        }
        .map(Value::Integer)
    }

    /// Mixes integers with floats freely; whether they may meet is the caller's question.
    pub fn calculate(
        &mut self,
        operator: Arithmetic,
        left: &Number,
        right: &Number,
    ) -> Outcome<Number> {
        let semantics = self.semantics;
        let floating = left.is_float() || right.is_float();
        let by_zero = match operator {
            Arithmetic::Divide | Arithmetic::Remainder => right.is_zero(),
            Arithmetic::Power => left.is_zero() && right.is_negative(),
            _ => false,
        };
        if by_zero {
            let infinite = match operator {
                Arithmetic::Divide if floating => semantics
                    .zero_divisor
                    .quotient(left.to_float(), right.to_float()),
                Arithmetic::Power if floating => semantics
                    .zero_divisor
                    .quotient(1.0, pow(left.to_float(), -right.to_float())),
                _ => None,
            };
            let (left, right) = (
                self.heap.new_number(left.clone()),
                self.heap.new_number(right.clone()),
            );
            return infinite.map(Number::Float).ok_or_else(|| {
                Fault::DivisionByZero {
                    operator,
                    left,
                    right,
                }
                .into()
            });
        }
        if operator == Arithmetic::Power {
            return self
                .language()
                .power(self, left, right)?
                .map_or_else(|| self.power(left, right), Ok);
        }
        let Some((a, b)) = (!floating)
            .then(|| left.to_integer().zip(right.to_integer()))
            .flatten()
        else {
            let (a, b) = (left.to_float(), right.to_float());
            return Ok(Number::Float(match operator {
                Arithmetic::Add => a + b,
                Arithmetic::Subtract => a - b,
                Arithmetic::Multiply => a * b,
                Arithmetic::Divide => a / b,
                Arithmetic::Remainder | Arithmetic::Power => semantics.remainder.of_floats(a, b),
            }));
        };
        let (a, b) = (&*a, &*b);
        let words = |integer: &BigInt| integer.bits() as usize / 64 + 1;
        let is_linear = matches!(operator, Arithmetic::Add | Arithmetic::Subtract);
        self.poll_interrupt(if is_linear {
            words(a) + words(b)
        } else {
            words(a) * words(b)
        })?;
        self.check_bits(
            if operator == Arithmetic::Multiply {
                a.bits() + b.bits()
            } else {
                a.bits()
            },
            "this integer",
        )?;
        Ok(match operator {
            Arithmetic::Add => (a + b).into(),
            Arithmetic::Subtract => (a - b).into(),
            Arithmetic::Multiply => (a * b).into(),
            Arithmetic::Divide => semantics.division.quotient(a, b),
            Arithmetic::Remainder | Arithmetic::Power => {
                semantics.remainder.of_integers(a, b).into()
            }
        })
    }

    /// Asks before making an integer of about this many bits.
    pub fn check_bits(&mut self, bits: u64, what: &'static str) -> Outcome<()> {
        if bits > MAX_INTEGER_BITS {
            Fault::TooLarge { what }.raise()
        } else {
            Ok(())
        }
    }

    /// Exact for an integer to an integer that is not negative, and otherwise a float.
    pub fn power(&mut self, base: &Number, exponent: &Number) -> Outcome<Number> {
        let whole = (!base.is_float() && !exponent.is_float())
            .then(|| base.to_integer().zip(exponent.to_integer()));
        let Some((integer, times)) = whole.flatten() else {
            let (a, b) = (base.to_float(), exponent.to_float());
            if a < 0.0 && b.is_finite() && b.fract() != 0.0 {
                let (base, exponent) = (self.heap.new_number(base.clone()), b.into());
                return Fault::NoRealPower { base, exponent }.raise();
            }
            return Ok(Number::Float(pow(a, b)));
        };
        // For 0, 1 and -1 only the parity of a large exponent matters.
        let size = match integer.bits() {
            0 | 1 if times.bits() > 1 => 2 + u32::from(times.bit(0)),
            _ => u32::try_from(times.magnitude()).unwrap_or(u32::MAX),
        };
        let bits =
            (base.to_float().abs().log2().min(integer.bits() as f64) * f64::from(size)) as u64;
        if times.is_negative() {
            // Below the smallest float, the exact power is not worth computing.
            let vanished = if integer.is_negative() && times.bit(0) {
                -0.0
            } else {
                0.0
            };
            return Ok(Number::Float(if bits > 1100 {
                vanished
            } else {
                ratio(&1.into(), &integer.pow(size))
            }));
        }
        self.check_bits(bits, "this power")?;
        self.poll_interrupt((bits as usize / 64).pow(2))?;
        Ok(integer.pow(size).into())
    }
}

/// MinGW's own `pow` multiplies its way to a whole power, and so misses `10.0 ^ 100`.
fn pow(base: f64, exponent: f64) -> f64 {
    #[cfg(all(windows, target_env = "gnu"))]
    return libm::pow(base, exponent);
    #[cfg(not(all(windows, target_env = "gnu")))]
    base.powf(exponent)
}
