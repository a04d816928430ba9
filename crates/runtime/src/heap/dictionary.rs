//! Dictionaries in insertion order.
//!
//! Hashing and matching a key need the heap and the strategies, so the caller does
//! both. A removed entry leaves a gap, which keeps removal constant in time.

use std::cell::Cell;

use indexmap::IndexMap;
use indexmap::map::RawEntryApiV1;
use indexmap::map::raw_entry_v1::RawEntryMut;

use super::arena::Object;
use super::objects::ContainerHeader;
use crate::value::Value;

#[derive(Clone, Default)]
pub struct Dictionary {
    /// A gap has the key `Unset`.
    entries: IndexMap<Value, Value, ()>,
    gaps: usize,
    /// All before this position are gaps.
    first: usize,
    /// Where a key was last found. Writing what was just read is the commonest use.
    recent: Cell<usize>,
    /// It has had keys of more than one kind.
    pub mixed: bool,
    pub header: ContainerHeader,
}

impl Dictionary {
    pub fn len(&self) -> usize {
        self.entries.len() - self.gaps
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn iter(&self) -> impl Iterator<Item = (Value, Value)> {
        let entries = self.entries.as_slice()[self.first..].iter();
        entries
            .map(|(&key, &value)| (key, value))
            .filter(|(key, _)| !key.is_unset())
    }

    /// The first entry at or after `position`, with the position that follows it.
    pub fn entry_from(&self, position: usize) -> Option<(Value, Value, usize)> {
        (position.max(self.first)..self.entries.len()).find_map(|position| {
            let (&key, &value) = self.entries.get_index(position)?;
            (!key.is_unset()).then_some((key, value, position + 1))
        })
    }

    #[inline]
    pub fn find(&self, hash: u64, mut matches: impl FnMut(Value) -> bool) -> Option<usize> {
        let found = self
            .entries
            .raw_entry_v1()
            .index_from_hash(hash, |&key| matches(key));
        found.inspect(|&position| self.recent.set(position))
    }

    /// The position of this very key, if it is the one that was last found.
    #[inline]
    pub fn find_again(&self, key: Value) -> Option<usize> {
        let position = self.recent.get();
        (*self.entries.get_index(position)?.0 == key).then_some(position)
    }

    #[inline]
    pub fn value(&self, position: usize) -> Value {
        self.entries[position]
    }

    #[inline]
    pub fn value_mut(&mut self, position: usize) -> &mut Value {
        &mut self.entries[position]
    }

    /// Adds an entry whose key is known to be absent.
    pub fn push(&mut self, hash: u64, key: Value, value: Value) {
        let first = self.iter().next();
        self.mixed |= first.is_some_and(|(first, _)| first.kind() != key.kind());
        self.push_raw(hash, key, value);
    }

    fn push_raw(&mut self, hash: u64, key: Value, value: Value) {
        let entry = self.entries.raw_entry_mut_v1().from_hash(hash, |_| false);
        if let RawEntryMut::Vacant(entry) = entry {
            entry.insert_hashed_nocheck(hash, key, value);
        }
    }

    pub fn remove(&mut self, position: usize) {
        // The gap gets a hash of its own, or a key that comes and goes would pile up in one chain.
        self.push_raw(hash_integer(!(position as i64)), Value::Unset, Value::Unset);
        self.entries.swap_remove_index(position);
        self.gaps += 1;
        if self.gaps > self.len() {
            self.entries.retain(|key, _| !key.is_unset());
            self.entries.shrink_to(self.entries.len() * 2);
            (self.gaps, self.first) = (0, 0);
        }
        while self
            .entries
            .get_index(self.first)
            .is_some_and(|(key, _)| key.is_unset())
        {
            self.first += 1;
        }
    }

    pub fn clear(&mut self) {
        *self = Dictionary {
            header: self.header,
            ..Dictionary::default()
        };
    }
}

impl Object for Dictionary {
    fn owned_bytes(&self) -> usize {
        /// A hash, a key, a value, and a slot in the table.
        const ENTRY_BYTES: usize = 49;
        self.entries.capacity() * ENTRY_BYTES
    }
}

/// Sixteen neighbouring integers get neighbouring places, so that filling or reading a large
/// dictionary in order misses the cache once for all of them. The top bits tell them apart.
#[inline]
pub fn hash_integer(integer: i64) -> u64 {
    let within = integer as u64 & 15;
    hash_of(integer >> 4).wrapping_add(within << 57 | within)
}

/// The seed is fixed, so that every run of a program does the same work.
#[inline]
pub fn hash_of(value: impl std::hash::Hash) -> u64 {
    std::hash::BuildHasher::hash_one(&foldhash::fast::FixedState::default(), value)
}
