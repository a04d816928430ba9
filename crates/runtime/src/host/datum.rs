//! Printed values with the dialect's spelling taken away.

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
