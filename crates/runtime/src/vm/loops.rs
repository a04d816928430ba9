//! The slow cases of counted loops and for-each.

use std::cmp::Ordering;

use quintet_ir::Arithmetic;

use super::{Machine, outlined};
use crate::bytecode::{Instruction, Register};
use crate::number::Number;
use crate::value::{Boxing, Value};
use crate::{Fault, Outcome};

impl Machine<'_> {
    pub(super) fn run_loop_instruction(&mut self, instruction: Instruction) -> Outcome<()> {
        match instruction {
            Instruction::CountStart {
                counter,
                limit,
                step,
                target,
            } => {
                let (mut from, mut to) = (self.bound(counter)?, self.bound(limit)?);
                if from.is_float() || to.is_float() {
                    (from, to) = (Number::Float(from.to_float()), Number::Float(to.to_float()));
                }
                if self.get(step) == Value::Integer(0) {
                    self.set(
                        step,
                        Value::Integer(if to.compare(&from) == Some(Ordering::Greater) {
                            1
                        } else {
                            -1
                        }),
                    );
                }
                let runs = self.within(&from, &to, step);
                for (register, end) in [(counter, from), (limit, to)] {
                    let value = self.heap.new_number(end);
                    self.set(register, value);
                }
                return self.jump_if(!runs, target);
            }
            Instruction::CountNext {
                counter,
                limit,
                step,
                target,
            } => {
                let (now, to, by) = (self.bound(counter)?, self.bound(limit)?, self.bound(step)?);
                let by = if now.is_float() {
                    Number::Float(by.to_float())
                } else {
                    by
                };
                let stepped = self.calculate(Arithmetic::Add, &now, &by)?;
                // A float can be too large for a step of one to move it.
                let goes_on = stepped != now && self.within(&stepped, &to, step);
                if goes_on {
                    let value = self.heap.new_number(stepped);
                    self.set(counter, value);
                }
                return self.jump_if(goes_on, target);
            }
            Instruction::EachStart {
                sequence,
                cursor,
                once,
            } => {
                let walked = match self.heap.unbox(self.get(sequence)) {
                    walked @ (Value::List(_) | Value::Pair(_) | Value::Text(_)) => walked,
                    Value::Dictionary(dictionary) if once => {
                        let first = self.heap.new_dictionary();
                        let entry = self.heap.dictionary(dictionary).entry_from(0);
                        if let Some((key, _, after)) = entry {
                            let value =
                                self.alias_entry(dictionary, after - 1, self.element_boxing);
                            self.insert(first, key, value)?;
                        }
                        self.language()
                            .convert_to_sequence(self, Value::Dictionary(first))?
                    }
                    other => self.language().convert_to_sequence(self, other)?,
                };
                let is_fixed = !self.modes.walks_appended;
                self.set(sequence, self.heap.unbox(walked));
                self.set(
                    cursor,
                    outlined::cursor(self.heap.length(walked).filter(|_| is_fixed)).into(),
                );
            }
            Instruction::ListKeys { keys, dictionary } => {
                let Value::Dictionary(entries) = self.get(dictionary) else {
                    return Fault::NotIterable {
                        value: self.get(dictionary),
                        variables: 2,
                    }
                    .raise();
                };
                let list = self.keys(entries)?;
                let list = self.heap.new_list(list);
                self.set(keys, list);
            }
            Instruction::ShareCurrent {
                to,
                sequence,
                cursor,
                boxing,
            } => {
                if let (Value::List(list), Value::Integer(cursor)) =
                    (self.get(sequence), self.get(cursor))
                {
                    let element = self.alias_item(list, outlined::position(cursor) - 1, boxing);
                    self.set(to, element);
                }
            }
            Instruction::NextValue {
                to,
                dictionary,
                cursor,
                boxing,
            } => self.next_value(to, dictionary, cursor, boxing),
            _ => {}
        }
        Ok(())
    }

    fn bound(&mut self, register: Register) -> Outcome<Number> {
        let value = match self.heap.unbox(self.get(register)) {
            integer @ (Value::Integer(_) | Value::BigInteger(_)) => integer,
            other => self.language().convert_bound(self, other)?,
        };
        self.heap
            .number(value)
            .ok_or_else(|| Fault::BadBound { value }.into())
    }

    fn within(&self, counter: &Number, limit: &Number, step: Register) -> bool {
        let upwards = self.get(step) == Value::Integer(1);
        counter.compare(limit).is_some_and(|order| {
            if upwards {
                order.is_le()
            } else {
                order.is_ge()
            }
        })
    }

    fn next_value(&mut self, to: Register, dictionary: Register, cursor: Register, boxing: Boxing) {
        let (Value::Dictionary(dictionary), Value::Integer(position)) =
            (self.get(dictionary), self.get(cursor))
        else {
            return;
        };
        let Some((_, _, after)) = self
            .heap
            .dictionary(dictionary)
            .entry_from(position as usize)
        else {
            return self.set(to, Value::Nothing);
        };
        let value = self.alias_entry(dictionary, after - 1, boxing);
        self.set(to, value);
        self.set(cursor, after.into());
    }
}
