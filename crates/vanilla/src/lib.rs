//! The Vanilla dialect. Internal to quintet, with no stable API.
