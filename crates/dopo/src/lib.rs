//! The Dopo dialect. Internal to quintet, with no stable API.
