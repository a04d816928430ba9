//! One runtime for five small languages: Nial, Dixty, Nibla, Dopo and Vanilla.
//!
//! A [`Program`] runs in memory, and gives what it printed or an [`Error`].
//!
//! ```
//! let program = quintet::Program::new("nibla", "input n\nprint 84 / n").max_steps(10_000);
//! assert_eq!(program.clone().input("2").run()?, "42\n");
//!
//! let error = program.input("0").run().unwrap_err();
//! assert_eq!((error.kind(), error.line()), ("DivisionByZero", Some(2)));
//! # Ok::<(), quintet::Error>(())
//! ```
//!
//! Only these two types are promised to stay. The hidden items serve the binary and its tests.

#[doc(hidden)]
pub mod cli;
mod embed;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod report;

pub use embed::{Error, Program};
use quintet_frontend::Registry;

/// Every dialect that quintet runs. `docs/internals/new-dialect.md` says how to add one.
#[doc(hidden)]
pub const DIALECTS: Registry = Registry(&[
    &quintet_nial::Nial,
    &quintet_dixty::Dixty,
    &quintet_nibla::Nibla,
    &quintet_dopo::Dopo,
    &quintet_vanilla::Vanilla,
]);

/// The first five, which the lessons compare and which every task and probe must cover.
#[doc(hidden)]
pub const SUITE_DIALECTS: Registry = Registry(DIALECTS.0.split_at(5).0);
