//! Reading a decimal integer of any size.

use num_bigint::BigInt;

/// `num-bigint` takes quadratic time, which is seconds for a million digits. So a long number is
/// read as two halves, which are then joined.
pub fn parse_integer(text: &str) -> Option<BigInt> {
    const FEW_DIGITS: usize = 2000;
    let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
    if digits.len() <= FEW_DIGITS || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return text.parse().ok();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    let scale = BigInt::from(10).pow(u32::try_from(low.len()).ok()?);
    let size = parse_integer(high)? * scale + parse_integer(low)?;
    Some(if text.starts_with('-') { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_integer_is_read_exactly() {
        for integer in [BigInt::from(-7).pow(9001), BigInt::from(10).pow(5000) + 1] {
            assert_eq!(parse_integer(&integer.to_string()), Some(integer));
        }
        assert_eq!(parse_integer("-"), None);
    }
}
