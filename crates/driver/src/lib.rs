//! From bytes to a finished run: the front end, and then whichever engine fits.
//!
//! It knows no one dialect and no real host. It is internal to quintet and has no stable API.

mod session;
mod setup;

pub use quintet_reference::Programs;
pub use session::Session;
pub use setup::{EngineKind, Input, Prepared, Setup};
