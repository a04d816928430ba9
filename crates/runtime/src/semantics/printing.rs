//! How values are written. Every dialect has its own way, given as a table.

use super::Choice;
use crate::number::FloatStyle;

pub trait Printing: Choice {
    fn notation(&self) -> &Notation;
}

/// The spellings of one way of printing. Lists are `[a, b]` and pairs `(a, b)` in all.
pub struct Notation {
    pub name: &'static str,
    pub meaning: &'static str,
    pub nothing: &'static str,
    pub nested_nothing: &'static str,
    /// False, then true.
    pub booleans: [&'static str; 2],
    pub floats: FloatStyle,
    /// Writes a text that stands inside a container.
    pub quote: fn(&str, &mut String),
    /// Whether a text is also quoted when it stands alone.
    pub always_quotes: bool,
    /// What stands between a key and its value.
    pub key_separator: &'static str,
    /// Writes a function, given its name and whether it is a bound method.
    pub function: fn(&str, bool) -> String,
    /// Whether a container inside itself is `[...]`; if not, printing it is an error.
    pub abbreviates_cycles: bool,
    pub lines: Lines,
}

/// How printing a line ends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lines {
    AlwaysEnd,
    /// No line end is added to a text that has one.
    EndOnce,
    /// A list is one line for each element, at any depth.
    OnePerElement,
}

impl Choice for Notation {
    fn name(&self) -> &'static str {
        self.name
    }

    fn meaning(&self) -> &'static str {
        self.meaning
    }
}

impl Printing for Notation {
    fn notation(&self) -> &Notation {
        self
    }
}
