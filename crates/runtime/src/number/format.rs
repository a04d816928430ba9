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
        let whole = float.fract() == 0.0;
        let too_large = if pointed {
            whole && size >= 1e15
        } else {
            size >= 1e16
        };
        if size == 0.0 || (size >= 1e-4 && !too_large) {
            return format!("{float}{}", if whole { ".0" } else { "" });
        }
        let scientific = format!("{float:e}");
        let (digits, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
        let point = if pointed && !digits.contains('.') {
            ".0"
        } else {
            ""
        };
        format!(
            "{digits}{point}e{:+03}",
            exponent.parse::<i32>().unwrap_or(0)
        )
    }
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
            (1.5e300, "1.5e+300", "1.5e+300"),
            (f64::NEG_INFINITY, "-Infinity", "-inf"),
        ] {
            assert_eq!(PointedExponent.format(float), pointed);
            assert_eq!(BareExponent.format(float), bare);
        }
    }
}
