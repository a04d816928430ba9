//! The Nial dialect. Internal to quintet, with no stable API.
