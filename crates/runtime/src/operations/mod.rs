//! What values can do, in full and by the strategies. The VM's slow path and the dialects'
//! libraries both call these, as methods of the machine.
//!
//! None of them recurses on the depth of a value, and all take values in cells or out.

mod arithmetic;
mod copy;
mod elements;
mod equality;
mod keys;
mod operators;
mod ordering;
mod print;
mod typing;

pub use equality::EqualityMode;
