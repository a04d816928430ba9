//! Traps: legal code that does not do what it seems to.
//!
//! The checker finds them and says what happens, once for all dialects. What to write instead is
//! a matter of syntax, so the checker offers each trap to the dialect's
//! [`advise`](crate::Dialect::advise).

use quintet_ir::{Expression, Operator, Source};

/// Its texts are quoted from the program.
#[derive(Clone, Copy)]
pub enum Trap<'t> {
    /// A function assigns to a local where the outer variable was meant. `x = x + 1` has an operator.
    ShadowingAssignment {
        name: &'t str,
        operator: Option<Operator>,
    },
    /// A function changes its own copy of a parameter or of an outer variable.
    LostChange,
    /// `shared` is given to a second place, and then changed for both.
    SharedValue {
        shared: &'t str,
    },
    TextComparedWithNumber {
        text: &'t str,
    },
    UnusedValue {
        value: &'t Expression,
        source: &'t Source,
    },
    /// The result of a function is used, but a way through it returns none. It may end in `value`.
    MissingResult {
        value: Option<&'t str>,
    },
}
