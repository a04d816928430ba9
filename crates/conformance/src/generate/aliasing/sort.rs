//! The few names that every function uses, so that whatever can be confused is.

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
}

pub type Variable = (&'static str, Sort);

pub const KEYS: [&str; 2] = ["x", "y"];

/// Each as often as it should be picked.
pub const SORTS: [Sort; 8] = [
    Sort::Number,
    Sort::Number,
    Sort::Text,
    Sort::List,
    Sort::List,
    Sort::List,
    Sort::Table,
    Sort::Dictionary,
];

pub const VARIABLES: [Variable; 10] = [
    ("n1", Sort::Number),
    ("n2", Sort::Number),
    ("n3", Sort::Number),
    ("s1", Sort::Text),
    ("s2", Sort::Text),
    ("l1", Sort::List),
    ("l2", Sort::List),
    ("t1", Sort::Table),
    ("t2", Sort::Table),
    ("d1", Sort::Dictionary),
];

impl Sort {
    pub fn is_scalar(self) -> bool {
        matches!(self, Sort::Number | Sort::Text)
    }

    /// What indexing one gives. A number has no elements, and stands for itself.
    pub fn element(self) -> Sort {
        match self {
            Sort::Number | Sort::List => Sort::Number,
            Sort::Text => Sort::Text,
            Sort::Table | Sort::Dictionary => Sort::List,
        }
    }

    pub fn declared(self) -> Type {
        let element = || Box::new(self.element().declared());
        match self {
            Sort::Number => Type::Integer,
            Sort::Text => Type::Text,
            Sort::List | Sort::Table => Type::List(element()),
            Sort::Dictionary => Type::Dictionary(Box::new(Type::Text), element()),
        }
    }

    pub fn binder(self, name: &str) -> Binder {
        Binder {
            declared: Some(self.declared()),
            ..binder(name)
        }
    }
}
