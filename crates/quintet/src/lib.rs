//! One runtime for five small languages: Nial, Dixty, Nibla, Dopo and Vanilla.

#[doc(hidden)]
pub mod host;
#[doc(hidden)]
pub mod report;
