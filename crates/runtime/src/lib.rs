//! Values, the heap, the strategies, the compiler and the VM.
//!
//! Nothing here asks which dialect is running, and nothing touches the real world
//! except through [`host::Host`]. This crate is internal to quintet and has no stable API.

pub mod host;
