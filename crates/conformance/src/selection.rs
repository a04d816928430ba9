//! Choosing which of the cases found to run.

use std::path::MAIN_SEPARATOR;
use std::str::FromStr;

use crate::case::Case;
use crate::discover::Found;
use crate::problem::{Problem, Severity};
use crate::topic::TopicKind;

/// A case must pass every test here; an empty list lets all through.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// The case's name must contain one of these.
    pub names: Vec<String>,
    pub dialects: Vec<String>,
    /// Only tasks, or only probes.
    pub kind: Option<TopicKind>,
    /// Applied last, to the cases that the rest leaves.
    pub shard: Option<Shard>,
}

impl Selection {
    pub fn apply(&self, found: Found) -> Found {
        // A warning is about files that did not become cases, and so never about a task or probe.
        let concerns_choice = |problem: &Problem| {
            self.admits_name(&problem.name)
                && (self.kind.is_none() || problem.severity == Severity::Failure)
        };
        Found {
            cases: self.share(found.cases.into_iter().filter(|case| self.admits(case))),
            problems: self.share(found.problems.into_iter().filter(concerns_choice)),
        }
    }

    fn share<T>(&self, all: impl Iterator<Item = T>) -> Vec<T> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 0, count: 1 });
        all.skip(index).step_by(count).collect()
    }

    /// Names have `/` between their parts, but on Windows a user may type `\`.
    fn admits_name(&self, name: &str) -> bool {
        let is_in_name = |part: &String| name.contains(&part.replace(MAIN_SEPARATOR, "/"));
        self.names.is_empty() || self.names.iter().any(is_in_name)
    }

    fn admits(&self, case: &Case) -> bool {
        self.admits_name(&case.name)
            && (self.dialects.is_empty()
                || self
                    .dialects
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(&case.dialect)))
            && self.kind.is_none_or(|kind| case.is_part_of(kind))
    }
}

/// Every `count`th case, written `K/N` with `K` from 1. Dealing cases out in turn spreads a slow
/// folder over all shards.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .map(|(k, n)| (k.parse::<usize>(), n.parse()));
        match numbers {
            Some((Ok(k), Ok(count))) if (1..=count).contains(&k) => Ok(Self {
                index: k - 1,
                count,
            }),
            _ => Err("expected K/N with K from 1 to N, such as 2/4"),
        }
    }
}
