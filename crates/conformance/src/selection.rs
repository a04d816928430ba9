//! Choosing which of the cases found to run.

use std::str::FromStr;

use crate::case::Case;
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
    pub fn apply(&self, cases: Vec<Case>) -> Vec<Case> {
        let Shard { index, count } = self.shard.unwrap_or(Shard { index: 0, count: 1 });
        cases
            .into_iter()
            .filter(|case| self.admits(case))
            .skip(index)
            .step_by(count)
            .collect()
    }

    fn admits(&self, case: &Case) -> bool {
        (self.names.is_empty() || self.names.iter().any(|part| case.name.contains(part)))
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
