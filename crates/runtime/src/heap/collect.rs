//! Mark and sweep, with a work list in place of recursion.

use super::Heap;
use crate::value::Value;

impl Heap {
    /// Frees all that `roots` cannot reach, and returns the bytes that remain.
    pub(crate) fn collect(&mut self, roots: impl Iterator<Item = Value>) -> usize {
        let mut pending = self.characters.clone();
        for root in roots {
            pending.push(root);
            while let Some(value) = pending.pop() {
                self.mark(value, &mut pending);
            }
        }
        self.bytes = self.lists.sweep()
            + self.dictionaries.sweep()
            + self.texts.sweep()
            + self.boxes.sweep()
            + self.bigs.sweep()
            + self.closures.sweep()
            + self.instances.sweep()
            + self.foreigns.sweep()
            + self.environments.sweep();
        self.bytes
    }

    /// How many slots a sweep passes, used or not.
    pub(crate) fn slots(&self) -> usize {
        let containers = self.lists.slots() + self.dictionaries.slots() + self.instances.slots();
        containers
            + self.texts.slots()
            + self.boxes.slots()
            + self.bigs.slots()
            + self.closures.slots()
            + self.environments.slots()
    }

    fn mark(&mut self, value: Value, pending: &mut Vec<Value>) {
        let is_handle = |value: &Value| {
            !matches!(
                value,
                Value::Integer(_) | Value::Float(_) | Value::True | Value::False | Value::Nothing
            )
        };
        match value {
            Value::Text(text) => _ = self.texts.mark(text.buffer()),
            Value::BigInteger(big) => _ = self.bigs.mark(big.0),
            Value::Foreign(object) => _ = self.foreigns.mark(object.0),
            Value::Boxed(id) if self.boxes.mark(id.0) => pending.push(self.boxes[id.0].value),
            Value::List(list) | Value::Pair(list) if self.lists.mark(list.0) => {
                pending.extend(self.items(list).iter().copied().filter(is_handle));
            }
            Value::Dictionary(dictionary) if self.dictionaries.mark(dictionary.0) => {
                let entries = self.dictionary(dictionary).iter();
                pending.extend(
                    entries
                        .flat_map(|(key, value)| [key, value])
                        .filter(is_handle),
                );
            }
            Value::Closure(closure) | Value::Method(closure) if self.closures.mark(closure.0) => {
                pending.extend(&self.closure(closure).values);
            }
            Value::Instance(instance) if self.instances.mark(instance.0) => {
                pending.extend(&self.instance(instance).attributes);
            }
            Value::Environment(id) if self.environments.mark(id.0) => {
                self.environment(id).trace(pending);
            }
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_that_holds_itself_lives_only_while_a_root_reaches_it() {
        let mut heap = Heap::default();
        let list = heap.list_from(&[]);
        heap.edit_list(list, |items| items.push_back(Value::List(list)));
        assert!(heap.collect([Value::List(list)].into_iter()) > 0);
        assert_eq!(heap.items(list).len(), 1);
        assert_eq!(heap.collect([Value::Nothing].into_iter()), 0);
    }
}
