//! One runtime for five small languages: Nial, Dixty, Nibla, Dopo and Vanilla.

#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod report;

use quintet_frontend::Registry;

/// A new dialect needs only a line here.
#[doc(hidden)]
pub const DIALECTS: Registry = Registry(&[
    &quintet_nial::Nial,
    &quintet_dixty::Dixty,
    &quintet_nibla::Nibla,
    &quintet_dopo::Dopo,
    &quintet_vanilla::Vanilla,
]);
