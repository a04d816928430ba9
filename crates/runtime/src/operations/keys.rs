//! Finding, adding and removing a dictionary's entries. A key is held by value:
//! one that is a container is copied on its way in and on its way out.

use num_traits::ToPrimitive;
use smallvec::SmallVec;

use crate::heap::{hash_integer, hash_of};
use crate::number::Number;
use crate::value::{DictionaryId, Value};
use crate::{Fault, Outcome, Runtime};

/// A container's hash rests on this many of its parts, so that even a cyclic one has a hash.
const HASHED_PARTS: usize = 256;
/// Finding a key takes as long as handling this many elements.
const WORK_PER_LOOKUP: usize = 16;

impl Runtime<'_> {
    /// Keys that are equal in either sense have one hash.
    fn hash(&self, key: Value) -> u64 {
        if !key.is_container() {
            return self.hash_part(key);
        }
        let (mut hash, mut parts, mut done) = (0, SmallVec::<[Value; 8]>::from_slice(&[key]), 0);
        while let Some(&part) = parts.get(done) {
            hash = hash_of((hash, self.hash_part(part)));
            match part {
                Value::List(list) | Value::Pair(list) => parts.extend(
                    self.heap
                        .items(list)
                        .iter()
                        .copied()
                        .take(HASHED_PARTS - parts.len()),
                ),
                // Entries may come in any order, so their hashes are summed.
                Value::Dictionary(dictionary) => {
                    let entries = self.heap.dictionary(dictionary).iter();
                    let each = entries
                        .map(|(key, value)| hash_of((self.hash_part(key), self.hash_part(value))));
                    hash = each.fold(hash, u64::wrapping_add);
                }
                _ => {}
            }
            done += 1;
        }
        hash
    }

    fn hash_part(&self, part: Value) -> u64 {
        match self.heap.unbox(part) {
            Value::Integer(integer) => hash_integer(integer),
            Value::Text(text) => hash_of(self.heap.text(text)),
            other => match self.heap.number(other) {
                Some(Number::Float(float)) if float.fract() != 0.0 => hash_of(float.to_bits()),
                Some(whole) => whole.to_integer().map_or(0, |whole| {
                    whole.to_i64().map_or_else(|| hash_of(&whole), hash_integer)
                }),
                None => hash_of((other.kind(), self.heap.length(other), other.as_bool())),
            },
        }
    }

    /// The entry's position. A key of a kind that is not allowed is simply absent.
    pub(super) fn find_key(
        &mut self,
        dictionary: DictionaryId,
        key: Value,
    ) -> Outcome<Option<usize>> {
        let (key, equality_mode) = (self.heap.unbox(key), self.semantics.keys.equality_mode());
        if key.is_container() && self.is_circular(key)? {
            return Fault::Circular { action: "a key" }.raise();
        }
        self.poll_interrupt(WORK_PER_LOOKUP)?;
        self.poll_reading(key)?;
        let (hash, mut similar) = (self.hash(key), SmallVec::<[Value; 2]>::new());
        let found = self.heap.dictionary(dictionary).find(hash, |other| {
            let answer = if other.is_unset() {
                Some(false)
            } else {
                self.shallow_equal(key, other, equality_mode)
            };
            similar.extend(answer.is_none().then_some(other));
            answer == Some(true)
        });
        for other in similar {
            if self.deep_equal(key, other, equality_mode)? {
                return Ok(self
                    .heap
                    .dictionary(dictionary)
                    .find(hash, |candidate| candidate == other));
            }
        }
        Ok(found)
    }

    pub(super) fn check_key(&self, key: Value) -> Outcome<()> {
        if self.semantics.keys.allows(self.heap.kind(key)) {
            Ok(())
        } else {
            Fault::BadKey { key }.raise()
        }
    }

    /// The value under a key, just to look at.
    pub fn lookup(&mut self, dictionary: DictionaryId, key: Value) -> Outcome<Option<Value>> {
        Ok(self
            .find_key(dictionary, key)?
            .map(|position| self.heap.dictionary(dictionary).value(position)))
    }

    /// Adds an entry, or replaces a value where it stands. `value` is stored as it is.
    pub fn insert(&mut self, dictionary: DictionaryId, key: Value, value: Value) -> Outcome<()> {
        self.heap.forget_type(Value::Dictionary(dictionary));
        self.check_key(key)?;
        let found = self.find_key(dictionary, key)?;
        self.put_entry(dictionary, found, key, value)
    }

    pub(super) fn put_entry(
        &mut self,
        dictionary: DictionaryId,
        found: Option<usize>,
        key: Value,
        value: Value,
    ) -> Outcome<()> {
        match found {
            Some(position) => *self.heap.dictionary_mut(dictionary).value_mut(position) = value,
            None => {
                let key = self.private_copy(key)?;
                self.heap.push_entry(dictionary, self.hash(key), key, value);
            }
        }
        Ok(())
    }

    /// Whether the key was there.
    pub fn remove(&mut self, dictionary: DictionaryId, key: Value) -> Outcome<bool> {
        let found = self.find_key(dictionary, key)?;
        found
            .into_iter()
            .for_each(|position| self.heap.dictionary_mut(dictionary).remove(position));
        Ok(found.is_some())
    }

    /// The entries just to look at: nothing of them may be kept.
    pub fn entries(&self, dictionary: DictionaryId) -> Vec<(Value, Value)> {
        self.heap.dictionary(dictionary).iter().collect()
    }

    /// The keys, for the program to keep.
    pub fn keys(&mut self, dictionary: DictionaryId) -> Outcome<Vec<Value>> {
        self.poll_interrupt(self.heap.dictionary(dictionary).len())?;
        let mut keys: Vec<Value> = self
            .heap
            .dictionary(dictionary)
            .iter()
            .map(|(key, _)| key)
            .collect();
        for key in keys.iter_mut().filter(|key| key.is_container()) {
            *key = self.private_copy(*key)?;
        }
        Ok(keys)
    }

    /// A list of `[key, value]` lists, for the program to keep.
    pub fn entry_lists(&mut self, dictionary: DictionaryId) -> Outcome<Value> {
        let entries = self
            .keys(dictionary)?
            .into_iter()
            .zip(self.shared_values(dictionary)?);
        let mut lists = Vec::new();
        for (key, value) in entries {
            self.reserve_items(2, "this list")?;
            lists.push(self.heap.new_list([key, value]));
        }
        Ok(self.heap.new_list(lists))
    }

    /// A new dictionary of these keys and values, which come in turn.
    pub fn dictionary_literal(&mut self, parts: &[Value]) -> Outcome<Value> {
        let dictionary = self.heap.new_dictionary();
        for &[key, value] in parts.as_chunks().0 {
            self.check_key(key)?;
            let found = self.find_key(dictionary, key)?;
            if found.is_none() || !self.rules.first_key_wins {
                self.put_entry(dictionary, found, key, value)?;
            }
        }
        Ok(Value::Dictionary(dictionary))
    }
}
