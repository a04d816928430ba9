//! The conformance tasks and probes, built in. Internal to quintet, with no stable API.
//!
//! They are one constant text, not a table of pointers, so that starting the binary relocates
//! nothing for them.

const PACK: &str = include_str!(concat!(env!("OUT_DIR"), "/pack.txt"));

/// Each file's path, such as `probes/division/probe.txt`, and its text, in order of path.
pub fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    let mut parts = PACK.split('\0');
    std::iter::from_fn(move || parts.next().zip(parts.next()))
}
