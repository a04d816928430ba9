//! What the compiler learns about a whole program before it writes any code.
//!
//! The costly semantics are paid for only where a program can observe them. Each analysis
//! answers "pay everywhere" when optimisations are off or more code may still arrive.

mod boxing;
mod copy_elision;
mod escape;
mod program_index;
mod survey;

pub use boxing::BoxingAnalysis;
pub use copy_elision::CopyElision;
pub use escape::EscapeAnalysis;
pub use program_index::{BodyId, Callee, Membership, ProgramIndex, WriteBack};
pub use survey::{Uses, survey};

use quintet_runtime::OrderedSet as Set;
