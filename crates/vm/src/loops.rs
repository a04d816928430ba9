//! The slow cases of counted loops and for-each.

use std::cmp::Ordering;

use quintet_compiler::bytecode::{Register, Target};
use quintet_ir::Arithmetic;
use quintet_runtime::number::Number;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Fault, Outcome, Runtime, Value};

use crate::Vm;
use crate::fast::outlined;

impl Vm {
    pub(crate) fn count_start(
        &mut self,
        runtime: &mut Runtime,
        [counter, limit, step]: [Register; 3],
        exit: Target,
    ) -> Outcome<()> {
        let (mut from, mut to) = (self.bound(runtime, counter)?, self.bound(runtime, limit)?);
        if from.is_float() || to.is_float() {
            (from, to) = (Number::Float(from.to_float()), Number::Float(to.to_float()));
        }
        if self.get(step) == Value::Integer(0) {
            let upwards = to.compare(&from) == Some(Ordering::Greater);
            self.set(step, Value::Integer(if upwards { 1 } else { -1 }));
        }
        let runs = self.within(&from, &to, step);
        self.set(counter, runtime.heap.new_number(from));
        self.set(limit, runtime.heap.new_number(to));
        self.jump_if(runtime, !runs, exit)
    }

    pub(crate) fn count_next(
        &mut self,
        runtime: &mut Runtime,
        [counter, limit, step]: [Register; 3],
        body: Target,
    ) -> Outcome<()> {
        let (now, to) = (self.bound(runtime, counter)?, self.bound(runtime, limit)?);
        let by = self.bound(runtime, step)?;
        let stepped = runtime.calculate(Arithmetic::Add, &now, &by)?;
        // A float can be too large for a step of one to move it.
        let goes_on = stepped != now && self.within(&stepped, &to, step);
        if goes_on {
            self.set(counter, runtime.heap.new_number(stepped));
        }
        self.jump_if(runtime, goes_on, body)
    }

    fn bound(&mut self, runtime: &mut Runtime, register: Register) -> Outcome<Number> {
        let end = self.get(register);
        runtime.with(self).bound(end)
    }

    fn within(&self, counter: &Number, limit: &Number, step: Register) -> bool {
        let upwards = self.get(step) == Value::Integer(1);
        let order = counter.compare(limit);
        order.is_some_and(|order| {
            if upwards {
                order.is_le()
            } else {
                order.is_ge()
            }
        })
    }

    pub(crate) fn each_start(
        &mut self,
        runtime: &mut Runtime,
        sequence: Register,
        cursor: Register,
        once: bool,
    ) -> Outcome<()> {
        let mut collection = self.get(sequence);
        // A loop that cannot reach a second iteration needs only a dictionary's first entry.
        if let (Value::Dictionary(dictionary), true) = (collection, once) {
            let first = runtime.heap.new_dictionary();
            if let Some((key, _, after)) = runtime.heap.dictionary(dictionary).entry_from(0) {
                let value = runtime.alias_entry(dictionary, after - 1, runtime.element_boxing());
                runtime.insert(first, key, value)?;
            }
            collection = Value::Dictionary(first);
        }
        let mut walked = runtime.with(self).sequence(collection)?;
        // An instance may have given a list of its own, which the loop's body can change.
        let iteration = self.semantics.plan.iteration;
        if matches!(collection, Value::Instance(_)) && !iteration.sees_replaced_elements() {
            walked = runtime.share(walked)?;
            walked = runtime.copy_shallow(walked);
        }
        let limit = runtime
            .heap
            .length(walked)
            .filter(|_| !iteration.sees_appended_elements());
        self.set(sequence, walked);
        self.set(cursor, outlined::cursor(limit).into());
        Ok(())
    }

    pub(crate) fn list_keys(&self, runtime: &mut Runtime, dictionary: Register) -> Outcome<Value> {
        let value = self.get(dictionary);
        let Value::Dictionary(entries) = value else {
            return Fault::NotIterable {
                value,
                variables: 2,
            }
            .raise();
        };
        let keys = runtime.keys(entries)?;
        Ok(runtime.heap.new_list(keys))
    }

    /// The element that `EachNext` has just put in `taken`, boxed where it stands in its list.
    pub(crate) fn share_current(
        &self,
        runtime: &mut Runtime,
        [taken, sequence, cursor]: [Register; 3],
        boxing: Boxing,
    ) -> Value {
        match (self.get(sequence), self.get(cursor)) {
            (Value::List(list) | Value::Pair(list), Value::Integer(cursor)) => {
                runtime.alias_item(list, outlined::position(cursor) - 1, boxing)
            }
            // A text's character is a new object.
            _ => self.get(taken),
        }
    }

    pub(crate) fn next_value(
        &mut self,
        runtime: &mut Runtime,
        dictionary: Register,
        cursor: Register,
        boxing: Boxing,
    ) -> Value {
        let (Value::Dictionary(dictionary), Value::Integer(position)) =
            (self.get(dictionary), self.get(cursor))
        else {
            unreachable!("`ListKeys` has found a dictionary");
        };
        let mut position = position as usize;
        let value = runtime.next_value(dictionary, &mut position, boxing);
        self.set(cursor, position.into());
        value
    }
}
