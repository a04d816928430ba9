//! What the compiler learns about a whole program before it writes any code.
//!
//! The costly semantics are paid for only where a program can observe them. Each analysis
//! answers "pay everywhere" when optimisations are off or more code may still arrive.

mod boxing;
mod copy_elision;
mod escape;

pub use boxing::BoxingAnalysis;
pub use copy_elision::CopyElision;
pub use escape::EscapeAnalysis;
use quintet_runtime::OrderedSet as Set;

use crate::resolve::{BodyId, ProgramIndex, Uses};
