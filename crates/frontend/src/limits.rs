//! How large and how deep a program's text may be.

use quintet_ir::{Diagnostic, Span};

/// How deep brackets, blocks or any one construct may stand inside each other.
///
/// The parser recurses once per level. One level as a reader counts it may be several
/// here, as in `[call f(-(…))]`, so this leaves room for 256 of any kind.
pub const MAX_NESTING: usize = 1_200;

/// The size of the largest source file: several hundred thousand lines.
pub const MAX_SOURCE_BYTES: usize = 16 * 1024 * 1024;

/// The most tokens in one source. The parser keeps a few hundred bytes for each.
pub const MAX_TOKENS: usize = 4_000_000;

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested more than {MAX_NESTING} levels deep");
    Diagnostic::error("NestingLimit", message)
        .at(span)
        .hint("give the inner parts names of their own, in variables or functions")
}

pub(crate) fn too_many_bytes(name: &str) -> Diagnostic {
    let mebibytes = MAX_SOURCE_BYTES / (1024 * 1024);
    let message = format!("'{name}' is too large: a program may have at most {mebibytes} MiB");
    Diagnostic::error("SourceLimit", message)
}

pub(crate) fn too_many_tokens(span: Span) -> Diagnostic {
    let message = format!("a program may have at most {MAX_TOKENS} words, values and signs");
    Diagnostic::error("SourceLimit", message)
        .at(span)
        .labelled("the limit is reached here")
}
