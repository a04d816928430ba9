//! The generator's types, which are called sorts to tell them from a dialect's own types.

use quintet_frontend::render::build::binder;
use quintet_ir::{Binder, Type};

/// Every list and text has at least two elements, and every dictionary has both `KEYS`.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Number,
    Text,
    List,
    /// A list of lists.
    Table,
    /// A dictionary of lists.
    Dictionary,
    /// A function from a number to a number.
    Function,
    Object,
    /// An argument that must be a valid index.
    Index,
    /// The library's object in the global variable of this name.
    Global(&'static str),
    /// The result of a call that can only be a statement.
    Nothing,
    /// A result that is only good for printing, such as a float.
    Other,
}

pub type Variable = (&'static str, Sort);

pub const KEYS: [&str; 2] = ["x", "y"];

/// Globals, parameters, locals, loop variables and attributes all take their names from this
/// pool, so they often hide one another. A name always holds a value of the same sort.
pub const VARIABLES: [Variable; 15] = [
    ("n1", Sort::Number),
    ("n2", Sort::Number),
    ("n3", Sort::Number),
    ("s1", Sort::Text),
    ("s2", Sort::Text),
    ("l1", Sort::List),
    ("l2", Sort::List),
    ("l3", Sort::List),
    ("t1", Sort::Table),
    ("t2", Sort::Table),
    ("d1", Sort::Dictionary),
    ("g1", Sort::Function),
    ("g2", Sort::Function),
    ("o1", Sort::Object),
    ("o2", Sort::Object),
];

impl Sort {
    /// What indexing one gives. A sort that has no elements stands for itself.
    pub fn element(self) -> Sort {
        match self {
            Sort::List => Sort::Number,
            Sort::Table | Sort::Dictionary => Sort::List,
            _ => self,
        }
    }

    pub fn declared(self) -> Type {
        let element = || Box::new(self.element().declared());
        match self {
            Sort::Text => Type::Text,
            Sort::List | Sort::Table => Type::List(element()),
            Sort::Dictionary => Type::Dictionary(Box::new(Type::Text), element()),
            Sort::Function => Type::Function,
            _ => Type::Integer,
        }
    }

    pub fn binder(self, name: &str) -> Binder {
        Binder {
            declared: Some(self.declared()),
            ..binder(name)
        }
    }
}
