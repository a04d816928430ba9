//! Choices that no dialect has, one to a file.
//!
//! Each has a behaviour and no plan, so neither the compiler nor the VM knows of it.

mod booleans_only;
mod by_name;
mod by_reference;
mod closures;
mod round;
mod shallow_copy;

pub use booleans_only::BooleansOnly;
pub use by_name::ByName;
pub use by_reference::ByReference;
pub use closures::Closures;
pub use round::Round;
pub use shallow_copy::ShallowCopy;
