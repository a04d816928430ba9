use num_bigint::BigInt;
use num_traits::Signed;

use crate::number::Number;
use crate::semantics::Division;

choice!(Round: Division = "round", "The quotient is rounded to the nearest integer, and halves away from zero: -7 / 2 is -4 and 7 / 2 is 4." {
    fn quotient(&self, dividend: &BigInt, divisor: &BigInt) -> Number {
        // To round a / b, add a half and cut off the fraction. In integers that is (2a + b) / 2b.
        let (a, b) = (dividend.abs(), divisor.abs());
        let magnitude: BigInt = (a * 2 + &b) / (b * 2);
        (magnitude * dividend.signum() * divisor.signum()).into()
    }
});
