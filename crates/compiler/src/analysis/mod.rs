//! What the compiler learns about a whole program before it writes any code.
//!
//! Global slots, boxes and copies are costly, so each analysis finds where a program cannot tell
//! that one was left out. It finds no such place if optimisations are off or more code may arrive.

mod boxing;
mod copy_elision;
mod escape;

pub use boxing::BoxingAnalysis;
pub use copy_elision::CopyElision;
pub use escape::EscapeAnalysis;
use quintet_runtime::OrderedSet as Set;

use crate::resolve::{BodyId, ProgramIndex, Uses};
