//! Printed values with the dialect's spelling taken away.

use std::fmt;

use num_bigint::BigInt;

/// A value as plain data, so that `True` and `true`, or `"a"` and `a`, compare equal.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    Nothing,
    Bool(bool),
    Integer(BigInt),
    Float(f64),
    Text(String),
    /// A list, or a pair.
    List(Vec<Datum>),
    Dictionary(Vec<(Datum, Datum)>),
    /// A function, an instance, or a part that is too deep or contains itself.
    Opaque(String),
}

/// One line in the manner of JSON: `{"a": [1, 2.0, null], 3: <function>}`.
impl fmt::Display for Datum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        enum Piece<'a> {
            Datum(&'a Datum),
            Mark(&'static str),
        }
        // What is left to write, last first, so that depth needs no native stack.
        let mut pending = vec![Piece::Datum(self)];
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Mark(mark) => out.write_str(mark)?,
                Piece::Datum(Self::Nothing) => out.write_str("null")?,
                Piece::Datum(Self::Bool(truth)) => write!(out, "{truth}")?,
                Piece::Datum(Self::Integer(integer)) => write!(out, "{integer}")?,
                Piece::Datum(Self::Float(float)) => write!(out, "{float:?}")?,
                Piece::Datum(Self::Text(text)) => {
                    write!(out, "{}", serde_json::Value::from(text.as_str()))?;
                }
                Piece::Datum(Self::Opaque(name)) => write!(out, "<{}>", name.escape_debug())?,
                Piece::Datum(Self::List(elements)) => {
                    pending.push(Piece::Mark("]"));
                    for (index, element) in elements.iter().enumerate().rev() {
                        pending.push(Piece::Datum(element));
                        pending.extend((index > 0).then_some(Piece::Mark(", ")));
                    }
                    out.write_str("[")?;
                }
                Piece::Datum(Self::Dictionary(entries)) => {
                    pending.push(Piece::Mark("}"));
                    for (index, (key, value)) in entries.iter().enumerate().rev() {
                        pending.extend([Piece::Datum(value), Piece::Mark(": "), Piece::Datum(key)]);
                        pending.extend((index > 0).then_some(Piece::Mark(", ")));
                    }
                    out.write_str("{")?;
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Datum::*;

    #[test]
    fn displays_on_one_line_and_keeps_kinds_apart() {
        let list = List(vec![
            Integer(2.into()),
            Float(2.0),
            Text("2".into()),
            Nothing,
            Bool(true),
        ]);
        let datum = Dictionary(vec![
            (Text("å\"\n".into()), list),
            (List(vec![]), Opaque("function".into())),
        ]);
        assert_eq!(
            datum.to_string(),
            r#"{"å\"\n": [2, 2.0, "2", null, true], []: <function>}"#
        );
    }
}
