//! Comparing values by their contents.

use std::collections::HashSet;

use crate::value::Value;
use crate::{Outcome, Runtime};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EqualityMode {
    /// Numbers by value, so that 1 equals 1.0.
    Numeric,
    /// Only values of one type are equal.
    Strict,
}

impl Runtime<'_> {
    /// Containers compare by contents, dictionaries in any order, and other objects by identity.
    /// Two containers that are met again while being compared count as equal.
    pub fn deep_equal(
        &mut self,
        left: Value,
        right: Value,
        equality_mode: EqualityMode,
    ) -> Outcome<bool> {
        self.poll_reading(left)?;
        if let Some(answer) = self.shallow_equal(left, right, equality_mode) {
            return Ok(answer);
        }
        let (mut pending, mut met) = (vec![(left, right)], HashSet::new());
        while let Some((left, right)) = pending.pop() {
            let pairs: Vec<(Value, Value)> = match (left, right) {
                (Value::List(a), Value::List(b)) | (Value::Pair(a), Value::Pair(b))
                    if met.insert((true, a.0, b.0)) =>
                {
                    self.heap
                        .items(a)
                        .iter()
                        .copied()
                        .zip(self.heap.items(b).iter().copied())
                        .collect()
                }
                (Value::Dictionary(a), Value::Dictionary(b)) if met.insert((false, a.0, b.0)) => {
                    let mut pairs = Vec::new();
                    for (key, value) in self.entries(a) {
                        // Only keys that hold dictionaries with such keys recurse.
                        let Some(other) = quintet_ir::with_stack(|| self.lookup(b, key))? else {
                            return Ok(false);
                        };
                        pairs.push((value, other));
                    }
                    pairs
                }
                _ => continue,
            };
            self.charge_fuel(pairs.len())?;
            for (left, right) in pairs {
                self.poll_reading(left)?;
                match self.shallow_equal(left, right, equality_mode) {
                    Some(false) => return Ok(false),
                    Some(true) => {}
                    None => pending.push((left, right)),
                }
            }
        }
        Ok(true)
    }

    /// `None` for two containers of one kind and length.
    pub(super) fn shallow_equal(
        &self,
        left: Value,
        right: Value,
        equality_mode: EqualityMode,
    ) -> Option<bool> {
        let (left, right) = (self.heap.unbox(left), self.heap.unbox(right));
        let same_kind = left.kind() == right.kind();
        Some(match (left, right) {
            (Value::Integer(a), Value::Integer(b)) => a == b,
            (Value::Text(a), Value::Text(b)) => self.heap.same_text(a, b),
            _ if left.is_container()
                && same_kind
                && self.heap.length(left) == self.heap.length(right) =>
            {
                return None;
            }
            _ => match (self.heap.number(left), self.heap.number(right)) {
                (Some(a), Some(b)) => {
                    (same_kind || equality_mode == EqualityMode::Numeric)
                        && a.compare(&b).is_some_and(|order| order.is_eq())
                }
                _ => left == right,
            },
        })
    }

    /// The position, from 0, of the first element that equals `wanted`.
    pub fn find_equal(
        &mut self,
        list: crate::value::ListId,
        wanted: Value,
        equality_mode: EqualityMode,
    ) -> Outcome<Option<usize>> {
        for position in 0..self.heap.items(list).len() {
            if self.deep_equal(self.heap.items(list)[position], wanted, equality_mode)? {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }
}
