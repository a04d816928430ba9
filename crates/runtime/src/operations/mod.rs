//! What values can do, in full and by the strategies. Both engines and the dialects' libraries
//! call these, as methods of the runtime or, if they may run the program's code, of the machine.
//!
//! All take values in boxes or out. They walk a value with a work list, however deep it is.
//! Only checking a type and comparing keys recurse, and those grow the stack as they go.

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
