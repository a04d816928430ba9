//! What the front ends share. Internal to quintet, with no stable API.
//!
//! ```text
//! bytes -> decode -> scan -> pest -> tree of Nodes -> the dialect's lowering
//!                      \_______\___> Failure -> Diagnostic
//! ```
//!
//! A dialect describes its tokens in a [`Lexicon`] and its pest rules in a
//! [`Grammar`], and gets all of [`Syntax`] in return. With its lowering and its semantics
//! it is a [`Dialect`]. Nothing here knows any one dialect.

mod chain;
mod context;
mod decode;
mod dialect;
mod failure;
mod grammar;
mod help;
mod highlight;
mod hint;
mod lexicon;
mod limits;
mod lowering;
mod mistakes;
mod nesting;
mod node;
mod options;
mod parse;
mod pasted;
mod recovery;
mod registry;
pub mod render;
mod scan;
mod syntax;
mod token;
mod trap;
mod tree;

pub use chain::Link;
pub use context::{Context, Included, Settings};
pub use decode::{Decoded, Encoding, decode_data};
pub use dialect::{Dialect, Prompt};
pub use failure::{Cause, Failure};
pub use grammar::{Grammar, Role};
pub use help::{Help, HelpEntry, Topic};
pub use highlight::{Class, Highlight, highlight_repaired};
pub use hint::SyntaxHint;
pub use lexicon::{BracketPair, CommentStyle, Escapes, Lexicon, LineEnds, Numbers, Quote};
pub use limits::{MAX_NESTING, MAX_SOURCE_BYTES, MAX_TOKENS};
pub use lowering::{Lowered, float_literal, fold_left, integer_literal, operator};
pub use mistakes::{Update, reversed_assignment};
pub use nesting::Nesting;
pub use node::{Children, Node};
pub use options::{DialectOption, OptionKind};
pub use parse::{ParseError, parse, parse_checked, parse_from};
pub use recovery::{lower_tolerantly, repair};
pub use registry::{Registry, stem_and_extension};
pub use syntax::{Comment, Syntax};
pub use token::{Cursor, LexError, TokenKind};
pub use trap::Trap;
