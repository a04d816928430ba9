//! What the compiler learns about a whole program before it writes any code.
//!
//! The costly semantics are paid for only where a program can observe them. Each analysis
//! answers "pay everywhere" when optimisations are off or more code may still arrive.

mod boxing;
mod copy_elision;
mod escape;
mod modes;
mod program_index;
mod survey;

pub(crate) use boxing::BoxingAnalysis;
pub(crate) use copy_elision::CopyElision;
pub(crate) use escape::EscapeAnalysis;
pub(crate) use modes::Modes;
pub(crate) use program_index::{BodyId, Callee, Membership, ProgramIndex, WriteBack};
pub(crate) use survey::{Uses, survey};

type Set<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
pub(crate) type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
