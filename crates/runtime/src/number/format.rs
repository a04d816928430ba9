//! Floats as text. Both styles use the shortest digits that read back exactly.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatStyle {
    /// `1.0e+15`, `Infinity` and `NaN`, as Ruby writes them.
    PointedExponent,
    /// `1e+16`, `inf` and `nan`, as Python writes them.
    BareExponent,
}

impl FloatStyle {
    pub fn format(self, float: f64) -> String {
        let pointed = self == FloatStyle::PointedExponent;
        let (infinity, nan) = if pointed {
            ("Infinity", "NaN")
        } else {
            ("inf", "nan")
        };
        let size = float.abs();
        if float.is_nan() {
            return nan.to_owned();
        }
        if float.is_infinite() {
            return format!("{}{infinity}", if float < 0.0 { "-" } else { "" });
        }
        let too_large = if pointed {
            float.fract() == 0.0 && size >= 1e15
        } else {
            size >= 1e16
        };
        if size == 0.0 || (size >= 1e-4 && !too_large) {
            return zmij::Buffer::new().format_finite(float).to_owned();
        }
        let (digits, exponent) = shortest_digits(size);
        let (first, rest) = digits.split_at(1);
        let sign = if float < 0.0 { "-" } else { "" };
        let point = match rest {
            "" if pointed => ".0",
            "" => "",
            _ => ".",
        };
        let exponent = exponent + rest.len() as i64;
        format!("{sign}{first}{point}{rest}e{exponent:+03}")
    }
}

/// The digits of a positive float and their power of ten: 2.5 is `("25", -1)`.
///
/// Where two spellings are equally close, Ruby and Python take the even one, and so does `zmij`.
/// The standard library would round up.
pub fn shortest_digits(size: f64) -> (String, i64) {
    let mut buffer = zmij::Buffer::new();
    let printed = buffer.format_finite(size);
    let (mantissa, exponent) = printed.split_once('e').unwrap_or((printed, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let digits = all.trim_end_matches('0');
    let exponent = exponent.parse().unwrap_or(0) + whole.len() as i64 - digits.len() as i64;
    (digits.trim_start_matches('0').to_owned(), exponent)
}

#[cfg(test)]
mod tests {
    use super::FloatStyle::*;

    #[test]
    fn each_style_switches_to_an_exponent_at_its_own_size() {
        for (float, pointed, bare) in [
            (-0.0, "-0.0", "-0.0"),
            (0.0001, "0.0001", "0.0001"),
            (0.00001, "1.0e-05", "1e-05"),
            (1e14, "100000000000000.0", "100000000000000.0"),
            (1e15, "1.0e+15", "1000000000000000.0"),
            (
                1234567890123456.5,
                "1234567890123456.5",
                "1234567890123456.5",
            ),
            // Each of these two lies just halfway between two shortest spellings.
            (
                2f64.powi(-25),
                "2.9802322387695312e-08",
                "2.9802322387695312e-08",
            ),
            (
                2f64.powi(50) + 0.25,
                "1125899906842624.2",
                "1125899906842624.2",
            ),
            (-0.000025, "-2.5e-05", "-2.5e-05"),
            (1.5e300, "1.5e+300", "1.5e+300"),
            (f64::NEG_INFINITY, "-Infinity", "-inf"),
        ] {
            assert_eq!(PointedExponent.format(float), pointed);
            assert_eq!(BareExponent.format(float), bare);
        }
    }
}
