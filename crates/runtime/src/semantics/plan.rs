//! What the compiler and the translator may assume about the choices.
//!
//! They never call a choice's behaviour or look at its name. They match on these enums, which
//! cannot be compared with `==`. So a new variant is a compile error in each place that must
//! learn of it. The tests hold every plan to the behaviour of the choice that gives it.

use super::{Semantics, Strategy};

macro_rules! plans {
    ($($(#[$doc:meta])* $name:ident { $($variant:ident),* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub enum $name {
            $($variant),*
        }
    )*};
}

plans! {
    /// How the quotient of two integers is rounded, if it is.
    DivisionPlan { Exact, Truncate, Floor }
    /// Whose sign a remainder has.
    RemainderPlan { Divisor, Dividend }
    /// What becomes of an integer that meets a float.
    MixingPlan { Promote, Error }
    /// Which values fail a condition.
    TruthPlan { EmptyAndZero, NothingAndFalse }
    /// Whether `and` and `or` can skip their right side.
    LogicPlan { Eager, ShortCircuit }
    /// How `==` treats two lists.
    EqualityPlan { ListsNeverEqual, ListsRefused, ListsByContents }
    /// What texts are ordered by.
    TextOrderPlan { Length, CodePoint }
    /// The index of the first element.
    FirstIndexPlan { Zero, One }
    /// What a negative index means.
    NegativeIndexPlan { FromEnd, OutOfRange }
    /// What reading a missing element gives.
    MissingPlan { Error, Nothing }
    /// What assigning to a missing key does.
    NewKeyPlan { Insert, Error }
    /// Which changes to its list a for-each loop sees.
    IterationPlan { Live, FixedLength, Snapshot }
    /// Where a function finds the names that it does not bind itself.
    ScopePlan { Globals, Callers }
    /// Which loops keep their variables from one iteration to the next.
    BlockScopePlan { NoLoops, AllLoops, WhileLoops }
    /// When functions are defined.
    HoistingPlan { AllAtStart, WhenReached }
    /// Which variable a function assigns when the name is an outer one.
    OuterAssignmentPlan { Local, Outer }
    /// What a function gets of the values of outer variables.
    OuterValuesPlan { Shared, Copied }
    /// What a place gets of a value that is assigned, passed or stored.
    BindingPlan { Alias, Share, Copy }
}

macro_rules! plan {
    ($($axis:ident $field:ident: $type:ty,)*) => {
        /// The plans of all choices. The axes `zero-divisor`, `keys` and `printing` need none,
        /// because both engines leave them to the shared operations.
        #[derive(Clone, Copy, Debug)]
        pub struct Plan {
            $(pub $field: $type,)*
        }

        impl Semantics {
            /// The error is the first choice that has no plan.
            pub fn plan(&self) -> Result<Plan, Strategy> {
                Ok(Plan {
                    $($field: self.$field.plan().ok_or(Strategy::$axis(self.$field))?,)*
                })
            }
        }
    };
}

plan! {
    Division division: DivisionPlan,
    Remainder remainder: RemainderPlan,
    Mixing mixing: MixingPlan,
    Truth truth: TruthPlan,
    Logic logic: LogicPlan,
    Equality equality: EqualityPlan,
    TextOrder text_order: TextOrderPlan,
    FirstIndex first_index: FirstIndexPlan,
    NegativeIndex negative_index: NegativeIndexPlan,
    Missing missing: MissingPlan,
    NewKey new_key: NewKeyPlan,
    Iteration iteration: IterationPlan,
    Scope scope: ScopePlan,
    BlockScope block_scope: BlockScopePlan,
    Hoisting hoisting: HoistingPlan,
    OuterAssignment outer_assignment: OuterAssignmentPlan,
    OuterValues outer_values: OuterValuesPlan,
    Assignment assignment: BindingPlan,
    Arguments arguments: BindingPlan,
    Storing storing: BindingPlan,
}

/// Declares yes-or-no questions about plans. Each must list every variant.
macro_rules! questions {
    ($($(#[$doc:meta])* $type:ident::$name:ident { $($yes:ident)|+ => true, $($no:ident)|+ => false })*) => {$(
        impl $type {
            $(#[$doc])*
            pub fn $name(self) -> bool {
                match self {
                    $($type::$yes)|+ => true,
                    $($type::$no)|+ => false,
                }
            }
        }
    )*};
}

questions! {
    DivisionPlan::gives_integers { Truncate | Floor => true, Exact => false }
    /// For a positive dividend and divisor, the quotient is the processor's. A plan for rounding
    /// would give integers and still answer no here.
    DivisionPlan::truncates_positives { Truncate | Floor => true, Exact => false }
    RemainderPlan::follows_divisor { Divisor => true, Dividend => false }
    MixingPlan::promotes { Promote => true, Error => false }
    TruthPlan::empty_is_false { EmptyAndZero => true, NothingAndFalse => false }
    LogicPlan::short_circuits { ShortCircuit => true, Eager => false }
    EqualityPlan::compares_lists { ListsByContents => true, ListsNeverEqual | ListsRefused => false }
    TextOrderPlan::is_by_length { Length => true, CodePoint => false }
    NegativeIndexPlan::counts_from_end { FromEnd => true, OutOfRange => false }
    MissingPlan::gives_nothing { Nothing => true, Error => false }
    NewKeyPlan::inserts { Insert => true, Error => false }
    IterationPlan::sees_replaced_elements { Live | FixedLength => true, Snapshot => false }
    IterationPlan::sees_appended_elements { Live => true, FixedLength | Snapshot => false }
    ScopePlan::sees_callers { Callers => true, Globals => false }
    HoistingPlan::hoists { AllAtStart => true, WhenReached => false }
    OuterAssignmentPlan::writes_through { Outer => true, Local => false }
    OuterValuesPlan::copies { Copied => true, Shared => false }
    BindingPlan::aliases { Alias => true, Share | Copy => false }
    BindingPlan::copies { Copy => true, Alias | Share => false }
}

impl FirstIndexPlan {
    pub fn first(self) -> u8 {
        match self {
            FirstIndexPlan::Zero => 0,
            FirstIndexPlan::One => 1,
        }
    }
}
