//! The questions on which dialects differ, and the answers to them.
//!
//! Each question is an *axis*, which is a trait. Each answer is a *choice*: a strategy object
//! that implements the trait, and is named for what it does. A choice has two faces:
//!
//! - Its **behaviour**, the methods of the axis, is what it means. The reference interpreter and
//!   the shared operations only call these.
//! - Its **plan** is optional. It is a value of an enum that tells the compiler and the
//!   translator what they may assume. A choice without one runs on the reference interpreter.

/// Declares a choice: its type, the name that users type, a sentence on what it means, its plan
/// if it has one, and its behaviour.
macro_rules! choice {
    ($type:ident: $axis:ident = $name:literal, $meaning:literal $(, plan $plans:ident::$plan:ident)? { $($body:tt)* }) => {
        #[doc = $meaning]
        pub struct $type;

        impl $crate::semantics::Choice for $type {
            fn name(&self) -> &'static str {
                $name
            }

            fn meaning(&self) -> &'static str {
                $meaning
            }
        }

        choice!(@plan $type $($plans $plan)?);

        impl $axis for $type {
            $($body)*
        }
    };
    (@plan $type:ident) => {
        impl<P> $crate::semantics::Planned<P> for $type {}
    };
    (@plan $type:ident $plans:ident $plan:ident) => {
        impl $crate::semantics::Planned<$plans> for $type {
            fn plan(&self) -> Option<$plans> {
                Some($plans::$plan)
            }
        }
    };
}

mod binding;
mod collections;
mod conditions;
mod extra;
mod names;
mod numbers;
mod plan;
mod printing;

pub use binding::*;
pub use collections::*;
pub use conditions::*;
pub use names::*;
pub use numbers::*;
pub use plan::*;
pub use printing::*;

use crate::language::Language;

/// One answer to the question that an axis asks.
pub trait Choice: Sync {
    /// What users type after `--with AXIS=`.
    fn name(&self) -> &'static str;

    /// A sentence or two for a student.
    fn meaning(&self) -> &'static str;
}

/// A choice on an axis whose plans are the enum `P`.
pub trait Planned<P>: Choice {
    fn plan(&self) -> Option<P> {
        None
    }
}

macro_rules! axes {
    ($($axis:ident $field:ident: $trait:ident = $name:literal, $question:literal, [$($choice:expr),*] $(+ [$($extra:expr),*])?;)*) => {
        /// All that decides what a program means.
        #[derive(Clone, Copy)]
        pub struct Semantics {
            $(#[doc = $question] pub $field: &'static dyn $trait,)*
            /// What is not exchanged: the library, the error names and the rules.
            pub language: &'static dyn Language,
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Axis {
            $($axis,)*
        }

        /// A choice on any axis.
        #[derive(Clone, Copy)]
        pub enum Strategy {
            $($axis(&'static dyn $trait),)*
        }

        impl Axis {
            pub const ALL: &[Axis] = &[$(Axis::$axis,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Axis::$axis => $name,)*
                }
            }

            pub fn question(self) -> &'static str {
                match self {
                    $(Axis::$axis => $question,)*
                }
            }

            /// The choices that lessons and `explain` use. A dialect may bring one more.
            pub fn choices(self) -> Vec<Strategy> {
                match self {
                    $(Axis::$axis => vec![$(Strategy::$axis(&$choice)),*],)*
                }
            }

            /// Further choices, which are tried only when they are asked for.
            pub fn extra_choices(self) -> Vec<Strategy> {
                match self {
                    $(Axis::$axis => vec![$($(Strategy::$axis(&$extra)),*)?],)*
                }
            }
        }

        impl Strategy {
            pub fn axis(self) -> Axis {
                match self {
                    $(Strategy::$axis(_) => Axis::$axis,)*
                }
            }

            pub fn choice(self) -> &'static dyn Choice {
                match self {
                    $(Strategy::$axis(choice) => choice,)*
                }
            }
        }

        impl Semantics {
            pub fn strategy(&self, axis: Axis) -> Strategy {
                match axis {
                    $(Axis::$axis => Strategy::$axis(self.$field),)*
                }
            }

            pub fn exchange(&mut self, strategy: Strategy) {
                match strategy {
                    $(Strategy::$axis(choice) => self.$field = choice,)*
                }
            }
        }
    };
}

axes! {
    Division division: Division = "division",
        "What does dividing two integers give?", [Exact, Truncate, Floor] + [extra::Round];
    Remainder remainder: Remainder = "remainder",
        "Whose sign does a remainder have?", [SignOfDivisor, SignOfDividend];
    ZeroDivisor zero_divisor: ZeroDivisor = "zero-divisor",
        "What does dividing a float by zero give?", [ZeroIsError, ZeroGivesInfinity];
    Mixing mixing: Mixing = "mixing",
        "May an integer and a float meet in one operation?", [Promote, NeverMix];
    Truth truth: Truth = "truth",
        "Which values fail a condition?", [EmptyAndZero, NothingAndFalse] + [extra::BooleansOnly];
    Logic logic: Evaluation = "logic",
        "Do `and` and `or` always evaluate their right side?", [Eager, ShortCircuit];
    Equality equality: Equality = "equality",
        "What happens when values of different types are compared for equality?",
        [ByLeftType, SameScalarsOnly, ScalarsMustMatch, Unequal];
    TextOrder text_order: TextOrder = "text-order",
        "When is one text less than another?", [ByLength, ByCodePoint];
    FirstIndex first_index: FirstIndex = "first-index",
        "What is the index of the first element?", [FromZero, FromOne];
    NegativeIndex negative_index: NegativeIndex = "negative-index",
        "What does a negative index mean?", [FromEnd, NeverNegative];
    Missing missing: Missing = "missing",
        "What does reading a missing element or key give?", [MissingIsError, MissingIsNothing];
    NewKey new_key: NewKey = "new-key",
        "What does assigning to a missing key do?", [InsertKey, KeyMustExist];
    Keys keys: Keys = "keys",
        "Which values can be dictionary keys?", [AnyKey, NumbersAndTexts, IntegersAndTexts];
    Iteration iteration: Iteration = "iteration",
        "Does a for-each loop see changes to its list?", [Live, FixedLength, Snapshot];
    Scope scope: Scope = "scope",
        "Whose variables does a function see?", [Lexical, Dynamic] + [extra::Closures];
    BlockScope block_scope: BlockScope = "block-scope",
        "How long does a variable made in a loop last?", [PerIteration, PerLoop, PerWhileLoop];
    Hoisting hoisting: Hoisting = "hoisting",
        "From when can a function be called?", [Hoisted, WhenDefined];
    OuterAssignment outer_assignment: OuterAssignment = "outer-assignment",
        "What does a function do when it assigns to a name from outside?", [Local, WriteThrough];
    OuterValues outer_values: OuterValues = "outer-values",
        "Can a function change a list that it finds outside itself?", [SharedOuter, CopiedOuter];
    Assignment assignment: Binding = "assignment",
        "After `y = x`, does changing `y` change `x`?",
        [Alias, Share, DeepCopy] + [extra::ShallowCopy];
    Arguments arguments: Passing = "arguments",
        "Can a function change the values that it is given?",
        [Alias, Share, DeepCopy] + [extra::ShallowCopy, extra::ByReference, extra::ByName];
    Storing storing: Binding = "storing",
        "After `xs[i] = x`, does changing `x` change the element?",
        [Alias, Share, DeepCopy] + [extra::ShallowCopy];
    Printing printing: Printing = "printing",
        "How are values written?", [];
}

impl PartialEq for Strategy {
    fn eq(&self, other: &Self) -> bool {
        self.axis() == other.axis() && self.choice().name() == other.choice().name()
    }
}

impl std::fmt::Debug for Strategy {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}={}", self.axis().name(), self.choice().name())
    }
}
