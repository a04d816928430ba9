//! Compare, explain and trace. Internal to quintet, with no stable API.
//!
//! Everything here runs programs in memory, and knows neither the command line nor any one dialect.

pub mod compare;
pub mod explain;
pub mod page;
pub mod trace;
