//! What a variable or a register holds.
//!
//! Every payload is one 64-bit integer, floats included. The compiler then keeps a
//! value in two machine registers; with a mixed payload it copies through memory.

use std::fmt;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Value {
    /// No value at all: a variable that is not bound, or the result of a call that gives none.
    #[default]
    Unset,
    Nothing,
    False,
    True,
    Integer(i64),
    Float(Float),
    Text(Text),
    /// An integer outside the range of `Integer`.
    BigInteger(BigId),
    List(ListId),
    Pair(ListId),
    Dictionary(DictionaryId),
    /// A number or text with an identity, so that two places can see it change.
    Boxed(BoxId),
    Function(FunctionId),
    /// A function of the dialect's library.
    Native(NativeId),
    /// A function with what it has captured.
    Closure(ClosureId),
    /// A method with its instance.
    Method(ClosureId),
    Instance(InstanceId),
    /// An object of the dialect's library, such as a canvas.
    Foreign(ForeignId),
    /// The variables that a closure keeps. No program ever has this as a value.
    Environment(EnvironmentId),
}

const _: () = assert!(size_of::<Value>() == 16);

/// The types that a program can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Nothing,
    Bool,
    Integer,
    Float,
    Text,
    List,
    Pair,
    Dictionary,
    Function,
    Method,
    Instance,
    Foreign,
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Kind::Integer | Kind::Float)
    }

    pub fn is_container(self) -> bool {
        matches!(self, Kind::List | Kind::Pair | Kind::Dictionary)
    }
}

impl Value {
    /// `None` for a box, whose kind only the heap knows.
    #[inline(always)]
    pub fn kind(self) -> Option<Kind> {
        Some(match self {
            Value::Unset | Value::Nothing => Kind::Nothing,
            Value::False | Value::True => Kind::Bool,
            Value::Integer(_) | Value::BigInteger(_) => Kind::Integer,
            Value::Float(_) => Kind::Float,
            Value::Text(_) => Kind::Text,
            Value::List(_) => Kind::List,
            Value::Pair(_) => Kind::Pair,
            Value::Dictionary(_) => Kind::Dictionary,
            Value::Function(_) | Value::Native(_) | Value::Closure(_) => Kind::Function,
            Value::Method(_) => Kind::Method,
            Value::Instance(_) => Kind::Instance,
            Value::Foreign(_) => Kind::Foreign,
            Value::Boxed(_) | Value::Environment(_) => return None,
        })
    }

    pub fn as_bool(self) -> Option<bool> {
        match self {
            Value::False => Some(false),
            Value::True => Some(true),
            _ => None,
        }
    }

    #[inline]
    pub fn is_unset(self) -> bool {
        matches!(self, Value::Unset)
    }

    #[inline]
    pub fn is_container(self) -> bool {
        matches!(self, Value::List(_) | Value::Pair(_) | Value::Dictionary(_))
    }

    /// A number or text that is not in a box.
    #[inline]
    pub fn is_scalar(self) -> bool {
        matches!(
            self,
            Value::Integer(_) | Value::Float(_) | Value::Text(_) | Value::BigInteger(_)
        )
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(value: bool) -> Self {
        if value { Value::True } else { Value::False }
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(value: i64) -> Self {
        Value::Integer(value)
    }
}

impl From<usize> for Value {
    #[inline]
    fn from(count: usize) -> Self {
        Value::Integer(count as i64)
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(value: f64) -> Self {
        Value::Float(Float(value.to_bits()))
    }
}

/// The bits of an `f64`.
#[derive(Clone, Copy, PartialEq)]
pub struct Float(u64);

impl Float {
    #[inline]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl fmt::Debug for Float {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(formatter)
    }
}

/// An immutable text: the first so many bytes of a buffer that only ever grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text(u64);

impl Text {
    #[inline]
    pub(crate) fn new(buffer: usize, bytes: usize) -> Self {
        Text((bytes as u64) << 32 | buffer as u64)
    }

    #[inline]
    pub(crate) fn buffer(self) -> usize {
        self.0 as u32 as usize
    }

    /// The length in bytes of UTF-8.
    #[inline]
    pub fn bytes(self) -> usize {
        (self.0 >> 32) as usize
    }
}

macro_rules! handles {
    ($($name:ident),*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub usize);
    )*};
}

handles!(
    BigId,
    ListId,
    DictionaryId,
    BoxId,
    FunctionId,
    NativeId,
    ClosureId,
    InstanceId,
    ForeignId,
    EnvironmentId
);

/// Which scalars get a box when a second place comes to hold them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Boxing(u8);

impl Boxing {
    pub const NONE: Boxing = Boxing(0);
    pub const NUMBERS: Boxing = Boxing(1);
    pub const TEXTS: Boxing = Boxing(2);
    pub const ALL: Boxing = Boxing(3);

    pub fn or(self, other: Boxing) -> Boxing {
        Boxing(self.0 | other.0)
    }

    pub fn and(self, other: Boxing) -> Boxing {
        Boxing(self.0 & other.0)
    }

    pub fn is_none(self) -> bool {
        self == Boxing::NONE
    }

    #[inline]
    pub fn covers(self, value: Value) -> bool {
        match value {
            Value::Integer(_) | Value::Float(_) | Value::BigInteger(_) => self.0 & 1 != 0,
            Value::Text(_) => self.0 & 2 != 0,
            _ => false,
        }
    }
}
