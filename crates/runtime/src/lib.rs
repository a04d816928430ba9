//! Values, the heap, the strategies, the compiler and the VM.
//!
//! ```text
//! IR -> analysis -> compiler -> bytecode -> vm -> operations -> host
//!           \__________\____________________________\____ ask the semantics
//! ```
//!
//! Nothing here asks which dialect is running, and nothing touches the real world
//! except through [`host::Host`]. This crate is internal to quintet and has no stable API.

mod analysis;
pub mod bytecode;
mod compiler;
mod fault;
pub mod heap;
pub mod host;
pub mod language;
pub mod number;
mod operations;
pub mod semantics;
pub mod text;
pub mod value;
mod vm;

pub use fault::{Check, Fault, Outcome, Stop};
pub use operations::EqualityMode;
pub use value::{Kind, Value};
pub use vm::{CallView, Ending, Limits, Loader, Machine, Observer, Options, VariableView};
