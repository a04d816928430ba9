//! Finds, runs and reports conformance cases. Internal to quintet, with no stable API.
//!
//! [`discover`] turns folders into [`Case`]s and [`Problem`]s, a [`Selection`] narrows them, an
//! [`Engine`] runs each case through a [`Runner`] in a scratch copy of its folder, and a [`Report`]
//! words the results.
//! Nothing here knows the command line or any one dialect.

mod bless;
mod case;
mod diff;
mod discover;
mod engine;
mod expectation;
mod files;
pub mod generate;
mod judge;
mod problem;
mod report;
mod runner;
mod scratch;
mod selection;
mod text;
mod topic;

pub use case::{Case, Dialect};
pub use discover::{Found, Unrecorded, discover};
pub use engine::{CaseResult, Engine, Settings, Verdict};
pub use files::Links;
pub use problem::{Problem, Severity};
pub use report::{Report, Tally};
pub use runner::{CommandRunner, Ending, Failure, Job, Outcome, Place, QuintetRunner, Runner};
pub use selection::{Selection, Shard};
pub use topic::{Topic, TopicKind};
