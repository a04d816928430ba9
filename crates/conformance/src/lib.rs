//! Finds, runs and reports conformance cases. Internal to quintet, with no stable API.
//!
//! [`discover`] turns folders into [`Case`]s, a [`Selection`] narrows them, an [`Engine`] runs each
//! through a [`Runner`] in a scratch copy of its folder, and a [`Report`] words the results.
//! Nothing here knows the command line or any one dialect.

mod bless;
mod case;
mod discover;
mod engine;
mod expectation;
pub mod generate;
mod judge;
mod report;
mod runner;
mod scratch;
mod selection;
mod text;
mod topic;

pub use case::{Case, Dialect};
pub use discover::{Unrecorded, discover};
pub use engine::{CaseResult, Engine, Settings, Verdict};
pub use report::{Report, Tally};
pub use runner::{CommandRunner, Ending, Failure, Job, Outcome, Place, QuintetRunner, Runner};
pub use selection::{Selection, Shard};
pub use topic::{Topic, TopicKind};
