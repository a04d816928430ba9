//! Sources, spans, diagnostics as data, and the core IR that every dialect lowers to.
//!
//! This crate knows nothing of pest, of run-time values or of any one dialect.
//! It is internal to quintet and has no stable API.

mod diagnostic;
mod source;

pub use diagnostic::{CallSite, Diagnostic, Note, Severity};
pub use source::{Position, Source, SourceId, Sources, Span};

/// Runs `work` with room on the native stack, moving to a new segment if need be.
///
/// A flat sum of 50,000 terms is a tree 50,000 deep, so every recursive walk over
/// syntax or IR passes through here once per level.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    const RED_ZONE: usize = 256 * 1024;
    const SEGMENT: usize = 8 * 1024 * 1024;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}
