//! What the compiler learns about a whole program before it writes any code.
//!
//! The costly semantics are paid for only where a program can observe them. Each analysis
//! answers "pay everywhere" when optimisations are off or more code may still arrive.

mod catalogue;
mod identity;
mod lending;
mod modes;
mod reach;
mod survey;

pub(crate) use catalogue::{Callee, Catalogue, Membership, RoutineId, WriteBack};
pub(crate) use identity::Identity;
pub(crate) use lending::Lending;
pub(crate) use modes::Modes;
pub(crate) use reach::Reach;
pub(crate) use survey::{Uses, survey};

type Set<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
pub(crate) type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
