//! Sources, spans, diagnostics as data, and the core IR that every dialect lowers to.
//!
//! This crate knows nothing of pest, of run-time values or of any one dialect.
//! It is internal to quintet and has no stable API.

mod diagnostic;
mod expression;
mod id;
mod integer;
mod operator;
mod print;
mod source;
mod statement;
mod walk;

pub use diagnostic::{CallSite, Diagnostic, Note, Severity};
pub use expression::{Expression, ExpressionKind, Literal};
pub use id::{IdSlot, NodeId};
pub use integer::parse_integer;
pub use operator::{Arithmetic, Comparison, Logic, Operator, Unary};
pub use source::{Position, Source, SourceId, Sources, Span};
pub use statement::{
    Attribute, Binder, Block, Branch, Direction, Function, Handler, Program, Statement,
    StatementKind, Type, TypeDefinition, always_returns,
};
pub use walk::Node;

/// A name as the program spells it. What it refers to is decided after lowering.
pub type Name = std::rc::Rc<str>;

/// Runs `work` with room on the native stack, moving to a new segment if need be.
///
/// A flat sum of 50,000 terms is a tree 50,000 deep, so every recursive walk over
/// syntax or IR passes through here once per level.
pub fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    const RED_ZONE: usize = 256 * 1024;
    const SEGMENT: usize = 8 * 1024 * 1024;
    stacker::maybe_grow(RED_ZONE, SEGMENT, work)
}
