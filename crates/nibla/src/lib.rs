//! The Nibla dialect. Internal to quintet, with no stable API.

pub mod syntax;
