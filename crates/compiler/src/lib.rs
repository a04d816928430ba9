//! From IR to bytecode.
//!
//! ```text
//! IR -> resolve -> analysis -> codegen -> bytecode
//! ```
//!
//! The compiler knows the strategies only by their plans, and knows neither the VM nor any
//! dialect. Compiling cannot fail: what is wrong with a program is raised when it is reached.
//! This crate is internal to quintet and has no stable API.

pub mod analysis;
pub mod bytecode;
mod codegen;
pub mod resolve;
mod semantics;

pub use codegen::compile;
pub use semantics::ResolvedSemantics;
