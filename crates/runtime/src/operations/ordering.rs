//! Sorting by contents, for the dialects whose libraries do that.

use std::cmp::Ordering;

use quintet_ir::Comparison;

use crate::value::Value;
use crate::{EqualityMode, Fault, Machine, Outcome, Runtime};

impl Runtime<'_> {
    /// Orders numbers, texts and, if `booleans`, those; lists and pairs go by their first
    /// difference, a prefix first. Any other difference is a [`Fault::Operands`].
    pub fn order(&mut self, left: Value, right: Value, booleans: bool) -> Outcome<Ordering> {
        let mut path = Vec::new();
        let mut compared = (left, right);
        loop {
            let (left, right) = (self.heap.unbox(compared.0), self.heap.unbox(compared.1));
            self.poll_reading(left)?;
            let order = match (
                left,
                right,
                self.heap.number(left).zip(self.heap.number(right)),
            ) {
                (_, _, Some((a, b))) => a.compare(&b).unwrap_or(Ordering::Equal),
                (Value::Text(a), Value::Text(b), _) => {
                    self.semantics.text_order.order(&self.heap, a, b)
                }
                (Value::False | Value::True, Value::False | Value::True, _) if booleans => {
                    left.as_bool().cmp(&right.as_bool())
                }
                (Value::List(a), Value::List(b), _) | (Value::Pair(a), Value::Pair(b), _) => {
                    // No path through a heap without cycles is longer than the heap.
                    if path.len() > self.heap.slots() {
                        return Fault::Circular { action: "compared" }.raise();
                    }
                    path.extend((a != b).then_some((a, b, 0)));
                    Ordering::Equal
                }
                _ if !path.is_empty() && self.deep_equal(left, right, EqualityMode::Numeric)? => {
                    Ordering::Equal
                }
                _ => {
                    return Fault::Operands {
                        operator: Comparison::Less.into(),
                        left,
                        right,
                    }
                    .raise();
                }
            };
            if order.is_ne() {
                return Ok(order);
            }
            compared = loop {
                let Some((a, b, position)) = path.last_mut() else {
                    return Ok(Ordering::Equal);
                };
                let next = (
                    self.heap.items(*a).get(*position),
                    self.heap.items(*b).get(*position),
                );
                *position += 1;
                match next {
                    (Some(&left), Some(&right)) => break (left, right),
                    (None, None) => _ = path.pop(),
                    (left, right) => return Ok(left.is_some().cmp(&right.is_some())),
                }
            };
            self.charge_fuel(1)?;
        }
    }
}

impl Machine<'_, '_> {
    /// A merge sort that may fail or call the program. It splits after the first half, rounded
    /// down, and takes the left head while `left_first` says so, which fixes the order of ties.
    pub fn merge_sort<T: Copy>(
        &mut self,
        items: &mut [T],
        left_first: &mut impl FnMut(&mut Self, T, T) -> Outcome<bool>,
    ) -> Outcome<()> {
        if items.len() < 2 {
            return Ok(());
        }
        self.poll_interrupt(items.len())?;
        let middle = items.len() / 2;
        self.merge_sort(&mut items[..middle], left_first)?;
        self.merge_sort(&mut items[middle..], left_first)?;
        let left: smallvec::SmallVec<[T; 8]> = items[..middle].into();
        let (mut taken, mut right) = (0, middle);
        while taken < middle {
            let place = taken + right - middle;
            if right == items.len() || left_first(self, left[taken], items[right])? {
                items[place] = left[taken];
                taken += 1;
            } else {
                items[place] = items[right];
                right += 1;
            }
        }
        Ok(())
    }
}
