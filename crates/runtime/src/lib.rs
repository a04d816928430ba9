//! What both engines stand on: values, the heap, the operations on them, the strategies, errors
//! and limits.
//!
//! A [`Runtime`] is the state of one run. Its methods never run the program's own code and never
//! collect garbage unasked. A [`Machine`] is a runtime together with the [`Engine`] that is
//! running the program, and its methods may do both, as a sort that calls a function does.
//!
//! Nothing here knows of bytecode or asks which dialect is running, and nothing touches the real
//! world except through [`host::Host`]. This crate is internal to quintet and has no stable API.

mod errors;
pub mod heap;
pub mod host;
mod io;
pub mod language;
mod limits;
mod machine;
pub mod number;
pub mod objects;
mod operations;
mod runtime;
pub mod semantics;
pub mod text;
pub mod types;
pub mod value;

pub use errors::{Check, Fault, ForeignWord, Outcome, Stop, synonyms};
pub use limits::Limits;
pub use machine::{Activation, Engine, Machine};
pub use operations::EqualityMode;
pub use runtime::{Ending, Global, Loader, Namespace, Optimisations, Options, Runtime};
pub use value::{Kind, Value};

/// Hash tables with a fixed seed, so that every run of a program does the same work.
pub type Map<K, V> = std::collections::HashMap<K, V, foldhash::fast::FixedState>;
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, foldhash::fast::FixedState>;
pub type OrderedSet<T> = indexmap::IndexSet<T, foldhash::fast::FixedState>;
