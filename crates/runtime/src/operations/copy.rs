//! Copying, and handing values on as the binding strategies say.
//!
//! Built-in code never asks whether the dialect aliases, shares or copies. It passes whatever
//! it hands to the program through one of these, which also know about copy-on-write.

use std::borrow::BorrowMut;
use std::collections::HashSet;

use crate::value::{Boxing, DictionaryId, ListId, Value};
use crate::{Fault, Machine, Map, Outcome, Runtime};

/// Looking a container up in a set takes as long as handling this many elements.
const WORK_PER_CONTAINER: usize = 64;

/// A container's address.
pub(super) fn identity(value: Value) -> Option<(bool, usize)> {
    match value {
        Value::List(list) | Value::Pair(list) => Some((true, list.0)),
        Value::Dictionary(dictionary) => Some((false, dictionary.0)),
        _ => None,
    }
}

impl Runtime<'_> {
    /// What a container gets when `object` is stored in it. Pass it with its box, if any.
    pub fn store(&mut self, object: Value) -> Outcome<Value> {
        self.semantics.storing.bind(self, object)
    }

    /// What a function gets when `object` is passed to it.
    pub fn pass(&mut self, object: Value) -> Outcome<Value> {
        self.argument_binding().bind(self, object)
    }

    /// What a second place gets of an operand or of something inside one.
    pub fn share(&mut self, object: Value) -> Outcome<Value> {
        self.semantics.assignment.bind(self, object)
    }

    /// The elements that need a box before a second place may hold them.
    pub fn element_boxing(&self) -> Boxing {
        self.optimisations.element_boxing.unwrap_or(self.identity())
    }

    /// Gives a scalar a box if the program could tell, so that two places can hold the one object.
    pub fn identify(&mut self, value: Value) -> Value {
        self.heap.boxed(value, self.element_boxing())
    }

    /// The element itself, for a result.
    pub fn shared_item(&mut self, list: ListId, position: usize) -> Outcome<Value> {
        // The element may get a box or a copy, so a loop of this must meet the limits.
        self.reserve_items(1, "this list")?;
        let element = self.alias_item(list, position, self.element_boxing());
        self.share(element)
    }

    /// The elements themselves, for a new container.
    pub fn shared_items(&mut self, list: ListId) -> Outcome<Vec<Value>> {
        (0..self.heap.items(list).len())
            .map(|position| self.shared_item(list, position))
            .collect()
    }

    /// The values themselves, for a new container.
    pub fn shared_values(&mut self, dictionary: DictionaryId) -> Outcome<Vec<Value>> {
        let (mut values, mut position) = (Vec::new(), 0);
        while let Some((_, _, after)) = self.heap.dictionary(dictionary).entry_from(position) {
            self.reserve_items(1, "this list")?;
            let value = self.alias_entry(dictionary, after - 1, self.element_boxing());
            values.push(self.share(value)?);
            position = after;
        }
        Ok(values)
    }

    /// A new container with the very same elements.
    pub fn copy_shallow(&mut self, value: Value) -> Value {
        let (boxing, mut position) = (self.element_boxing(), 0);
        match value {
            _ if boxing.is_none() => {}
            Value::List(list) | Value::Pair(list) => {
                for position in 0..self.heap.items(list).len() {
                    self.alias_item(list, position, boxing);
                }
            }
            Value::Dictionary(entries) => {
                while let Some((_, _, after)) = self.heap.dictionary(entries).entry_from(position) {
                    self.alias_entry(entries, after - 1, boxing);
                    position = after;
                }
            }
            _ => {}
        }
        self.heap.shallow_copy(value)
    }

    /// A container that may be changed: this one, or a copy if it is marked as shared.
    pub fn own(&mut self, value: Value) -> Value {
        if !self
            .heap
            .header_mut(value)
            .is_some_and(|header| header.shared)
        {
            return value;
        }
        self.parts(value)
            .into_iter()
            .for_each(|part| self.heap.mark_shared(part));
        self.heap.shallow_copy(value)
    }

    /// A deep copy, or what cannot be told from one.
    pub fn private_copy(&mut self, value: Value) -> Outcome<Value> {
        if !self.optimisations.copy_on_write {
            return self.copy_graph(value);
        }
        self.heap.mark_shared(value);
        Ok(value)
    }

    /// The elements or values that are containers themselves.
    fn parts(&self, container: Value) -> Vec<Value> {
        match container {
            Value::List(list) | Value::Pair(list) => self
                .heap
                .items(list)
                .iter()
                .copied()
                .filter(|item| item.is_container())
                .collect(),
            Value::Dictionary(dictionary) => self
                .heap
                .dictionary(dictionary)
                .iter()
                .map(|(_, value)| value)
                .filter(|value| value.is_container())
                .collect(),
            _ => Vec::new(),
        }
    }

    /// A deep copy with the same sharing and cycles inside it. Instances are not copied.
    pub fn copy_graph(&mut self, value: Value) -> Outcome<Value> {
        let Some(address) = identity(value) else {
            return Ok(self.heap.unbox(value));
        };
        // Where nothing is ever shared, one list that is held twice stands for two.
        let keeps_sharing = !self.semantics.assignment.isolates() || self.is_circular(value)?;
        let root = self.heap.shallow_copy(value);
        let (mut copies, mut pending) = (Map::default(), Vec::new());
        let mut current = Some(root);
        while let Some(container) = current {
            replace_parts(self, container, |machine, part| {
                let Some(key) = identity(part) else {
                    return Ok(machine.heap.unbox(part));
                };
                if let Some(&copy) = if key == address {
                    Some(&root)
                } else {
                    copies.get(&key)
                } {
                    return Ok(copy);
                }
                machine.reserve_items(machine.heap.length(part).unwrap_or(0) + 1, "this copy")?;
                let copy = machine.heap.shallow_copy(part);
                copies.extend(keeps_sharing.then_some((key, copy)));
                pending.push(copy);
                Ok(copy)
            })?;
            current = pending.pop();
        }
        Ok(root)
    }

    /// Whether a container, or one inside it, contains itself.
    pub fn is_circular(&mut self, value: Value) -> Outcome<bool> {
        self.poll_reading(value)?;
        let inner = self.parts(value);
        if inner.is_empty() {
            return Ok(false);
        }
        let (mut on_path, mut finished) = (HashSet::from([identity(value)]), HashSet::new());
        let mut path = vec![(identity(value), inner)];
        while let Some((address, rest)) = path.last_mut() {
            self.poll_interrupt(WORK_PER_CONTAINER)?;
            match rest.pop() {
                None => {
                    on_path.remove(address);
                    finished.insert(*address);
                    path.pop();
                }
                Some(part) if finished.contains(&identity(part)) => {}
                Some(part) if !on_path.insert(identity(part)) => return Ok(true),
                Some(part) => {
                    self.poll_interrupt(self.heap.length(part).unwrap_or(0))?;
                    path.push((identity(part), self.parts(part)));
                }
            }
        }
        Ok(false)
    }
}

impl Machine<'_, '_> {
    /// A deep copy in which nothing is shared, and an instance with a method for it copies itself.
    pub fn copy_tree(&mut self, value: Value) -> Outcome<Value> {
        if self.is_circular(value)? {
            return Fault::Circular { action: "copied" }.raise();
        }
        let mut pending = Vec::new();
        let root = self.copy_one(value, &mut pending)?;
        self.root(root);
        while let Some(container) = pending.pop() {
            let first = pending.len();
            replace_parts(self, container, |machine, part| {
                machine.copy_one(part, &mut pending)
            })?;
            pending[first..].reverse();
        }
        Ok(root)
    }

    fn copy_one(&mut self, value: Value, pending: &mut Vec<Value>) -> Outcome<Value> {
        if !value.is_container() {
            let own_copy = self.call_method(value, self.rules.objects.copy, &[])?;
            return Ok(own_copy.unwrap_or(self.heap.unbox(value)));
        }
        let length = self.heap.length(value).unwrap_or(0);
        self.reserve_items(length + 1, "this copy")?;
        let copy = self.heap.shallow_copy(value);
        pending.push(copy);
        Ok(copy)
    }
}

/// Replaces each element or value that is a handle to something that can change.
/// `R` is a runtime, or a machine if `replace` may run the program.
fn replace_parts<'h, R: BorrowMut<Runtime<'h>>>(
    runtime: &mut R,
    container: Value,
    mut replace: impl FnMut(&mut R, Value) -> Outcome<Value>,
) -> Outcome<()> {
    let can_change = |value: Value| {
        value.is_container() || matches!(value, Value::Boxed(_) | Value::Instance(_))
    };
    let length = runtime.borrow().heap.length(container).unwrap_or(0);
    runtime.borrow_mut().charge_fuel(length + 1)?;
    match container {
        Value::List(list) | Value::Pair(list) => {
            for position in 0..runtime.borrow().heap.items(list).len() {
                let item = runtime.borrow().heap.items(list)[position];
                if can_change(item) {
                    runtime.borrow_mut().heap.list_mut(list).items[position] =
                        replace(runtime, item)?;
                }
            }
        }
        Value::Dictionary(dictionary) => {
            let mut position = 0;
            while let Some((_, value, after)) = runtime
                .borrow()
                .heap
                .dictionary(dictionary)
                .entry_from(position)
            {
                if can_change(value) {
                    *runtime
                        .borrow_mut()
                        .heap
                        .dictionary_mut(dictionary)
                        .value_mut(after - 1) = replace(runtime, value)?;
                }
                position = after;
            }
        }
        _ => {}
    }
    Ok(())
}
