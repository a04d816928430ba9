//! Operators: the cases that all dialects share, and the call of the dialect for the rest.

use quintet_ir::{Arithmetic, Comparison, Logic, Operator, Unary};
use smallvec::SmallVec;

use crate::number::Number;
use crate::value::{Text, Value};
use crate::{Fault, Machine, Outcome, Runtime};

impl Runtime<'_> {
    fn shared_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Value,
        right: Value,
    ) -> Outcome<Option<Value>> {
        match (left, right) {
            (Value::Text(a), Value::Text(b)) if operator == Arithmetic::Add => {
                return self.join(a, b).map(Some);
            }
            (Value::Integer(a), Value::Integer(b))
                if let Some(result) = self.calculate_small(operator, a, b) =>
            {
                return Ok(Some(result));
            }
            _ => {}
        }
        let Some((a, b)) = self.numbers(left, right) else {
            return Ok(None);
        };
        let result = self.calculate(operator, &a, &b)?;
        Ok(Some(self.heap.new_number(result)))
    }

    /// Both as numbers, if they are numbers that may meet.
    fn numbers(&self, left: Value, right: Value) -> Option<(Number, Number)> {
        let (a, b) = (self.heap.number(left)?, self.heap.number(right)?);
        match a.is_float() == b.is_float() {
            true => Some((a, b)),
            false => self.semantics.mixing.meet(a, b),
        }
    }

    pub fn join(&mut self, left: Text, right: Text) -> Outcome<Value> {
        self.reserve(left.bytes() + right.bytes(), "this text")?;
        Ok(self.heap.join(left, right))
    }

    pub fn refuse_if_frozen(&mut self, object: Value) -> Outcome<()> {
        let frozen = match object {
            Value::Boxed(boxed) => self.heap.box_mut(boxed).frozen,
            other => self
                .heap
                .header_mut(other)
                .is_some_and(|header| header.frozen),
        };
        if frozen {
            Fault::Frozen { value: object }.raise()
        } else {
            Ok(())
        }
    }

    /// Whether this is a constant's number, which `+=` replaces in a place instead of changing it.
    pub fn is_frozen_number(&mut self, object: Value) -> bool {
        matches!(object, Value::Boxed(boxed) if self.heap.box_mut(boxed).frozen)
            && self.heap.kind(object).is_number()
    }

    /// A text or a list, `count` times over. A float count is cut towards zero.
    pub fn repeat(&mut self, value: Value, count: Value) -> Outcome<Value> {
        let times = self.heap.number(count).and_then(|count| count.to_clamped());
        let Some(times) = times.and_then(|times| usize::try_from(times).ok()) else {
            return Fault::BadRepeat { value, count }.raise();
        };
        match self.heap.unbox(value) {
            Value::Text(text) => {
                self.reserve(text.bytes().saturating_mul(times), "this repeat")?;
                let repeated = self.heap.text(text).repeat(times);
                Ok(self.heap.adopt_text(repeated))
            }
            Value::List(list) => {
                self.reserve_items(
                    self.heap.items(list).len().saturating_mul(times),
                    "this repeat",
                )?;
                let repeated = self.shared_items(list)?.repeat(times);
                Ok(self.heap.new_list(repeated))
            }
            _ => Fault::BadRepeat { value, count }.raise(),
        }
    }
}

impl Machine<'_, '_> {
    pub fn is_true(&mut self, value: Value) -> Outcome<bool> {
        self.semantics.truth.holds(self, self.heap.unbox(value))
    }

    pub fn operate(&mut self, operator: Operator, left: Value, right: Value) -> Outcome<Value> {
        if let Some(result) = self.overloaded(operator, false, left, right)? {
            return Ok(result);
        }
        let (a, b) = (self.heap.unbox(left), self.heap.unbox(right));
        let shared = match operator {
            Operator::Arithmetic(operator) => self.shared_arithmetic(operator, a, b)?,
            Operator::Comparison(operator) => {
                self.shared_comparison(operator, a, b)?.map(Value::from)
            }
            Operator::Logic(operator) => match (a.as_bool(), b.as_bool()) {
                (Some(a), Some(b)) => Some(
                    if operator == Logic::And {
                        a && b
                    } else {
                        a || b
                    }
                    .into(),
                ),
                _ => Some(self.language().logic(self, operator, left, right)?),
            },
        };
        match shared {
            Some(result) => Ok(result),
            None => {
                let work = self.heap.length(a).unwrap_or(0) + self.heap.length(b).unwrap_or(0);
                self.poll_interrupt(work)?;
                // A list may keep its right operand, so that stays in its box.
                let keeps = matches!(a, Value::List(_)) && self.rules.operators_keep_operands;
                self.language()
                    .operate(self, operator, a, if keeps { right } else { b })
            }
        }
    }

    /// One operator over any number of operands.
    pub fn chain(&mut self, operator: Operator, operands: &[Value]) -> Outcome<Value> {
        let values: SmallVec<[Value; 4]> = operands
            .iter()
            .map(|&value| self.heap.unbox(value))
            .collect();
        self.language().chain(self, operator, &values)
    }

    /// An end of a counted loop, as a number.
    pub fn bound(&mut self, end: Value) -> Outcome<Number> {
        let value = match self.heap.unbox(end) {
            integer @ (Value::Integer(_) | Value::BigInteger(_)) => integer,
            other => self.language().convert_bound(self, other)?,
        };
        self.heap
            .number(value)
            .ok_or_else(|| Fault::BadBound { value }.into())
    }

    /// The list, pair or text that a for-each loop with one variable walks.
    pub fn sequence(&mut self, collection: Value) -> Outcome<Value> {
        let sequence = match self.heap.unbox(collection) {
            sequence @ (Value::List(_) | Value::Pair(_) | Value::Text(_)) => sequence,
            other => self.language().convert_to_sequence(self, other)?,
        };
        Ok(self.heap.unbox(sequence))
    }

    fn overloaded(
        &mut self,
        operator: Operator,
        updating: bool,
        left: Value,
        right: Value,
    ) -> Outcome<Option<Value>> {
        if matches!(left, Value::Instance(_)) {
            for name in self.language().overloads(operator, updating) {
                if let Some(result) = self.call_method(left, name, &[right])? {
                    return Ok(Some(result));
                }
            }
        }
        Ok(None)
    }

    fn shared_comparison(
        &mut self,
        operator: Comparison,
        left: Value,
        right: Value,
    ) -> Outcome<Option<bool>> {
        let text_order = self.semantics.text_order;
        if self.heap.kind(left).is_number() && self.heap.kind(right).is_number() {
            self.poll_reading(left)?;
            self.poll_reading(right)?;
            return Ok(self
                .numbers(left, right)
                .map(|(a, b)| operator.holds(a.compare(&b))));
        }
        if let (Value::Text(a), Value::Text(b)) = (left, right) {
            self.poll_interrupt(a.bytes())?;
            let order = if operator.is_equality() {
                self.heap.text(a).cmp(self.heap.text(b))
            } else {
                text_order.order(&self.heap, a, b)
            };
            return Ok(Some(operator.holds(Some(order))));
        }
        if operator.is_equality() {
            return match (left.as_bool(), right.as_bool()) {
                (Some(a), Some(b)) => Ok(Some(operator.holds(Some(a.cmp(&b))))),
                _ => self
                    .semantics
                    .equality
                    .test(self, operator, left, right)
                    .map(Some),
            };
        }
        let measured = |value: Value| match value {
            Value::Text(text) => text_order
                .measure(&self.heap, text)
                .map(|length| Number::Small(length as i64)),
            other => self.heap.number(other),
        };
        Ok(measured(left)
            .zip(measured(right))
            .map(|(a, b)| operator.holds(a.compare(&b))))
    }

    /// `object += right` and the like, changing a scalar in its box. Gives the changed object.
    pub fn update(&mut self, operator: Arithmetic, object: Value, right: Value) -> Outcome<Value> {
        if let Some(result) = self.overloaded(operator.into(), true, object, right)? {
            return Ok(result);
        }
        self.refuse_if_frozen(object)?;
        let before = self.heap.unbox(object);
        let strict = self.rules.strict_updates;
        let refusal = Fault::Operands {
            operator: operator.into(),
            left: object,
            right,
        };
        if strict && !before.is_scalar() {
            return refusal.raise();
        }
        let result = self.operate(operator.into(), before, right)?;
        match (object, result) {
            _ if strict && matches!(before, Value::Text(_)) != matches!(result, Value::Text(_)) => {
                refusal.raise()
            }
            (Value::Boxed(boxed), _) if result.is_scalar() => {
                self.heap.box_mut(boxed).value = result;
                Ok(object)
            }
            (Value::List(list), Value::List(items)) => {
                let items = self.heap.items(items).clone();
                self.heap.edit_list(list, |old| *old = items);
                Ok(object)
            }
            (Value::Dictionary(dictionary), Value::Dictionary(updated)) => {
                let entries = self.entries(updated);
                self.heap.clear_dictionary(dictionary);
                for (key, value) in entries {
                    self.insert(dictionary, key, value)?;
                }
                Ok(object)
            }
            _ => Ok(result),
        }
    }

    /// Like [`Self::update`], for an object in a place that can take a new number instead. After
    /// `lives = START`, `lives -= 1` leaves `START` alone, and the caller stores the result.
    pub fn update_or_replace(
        &mut self,
        operator: Arithmetic,
        object: Value,
        right: Value,
    ) -> Outcome<Value> {
        match self.is_frozen_number(object) {
            true => self.update(operator, self.heap.unbox(object), right),
            false => self.update(operator, object, right),
        }
    }

    pub fn apply(&mut self, operator: Unary, operand: Value) -> Outcome<Value> {
        let value = self.heap.unbox(operand);
        match (operator, self.heap.number(value), value.as_bool()) {
            (Unary::Not, _, Some(truth)) => Ok((!truth).into()),
            (Unary::Not, _, None) => self.language().not(self, value),
            (Unary::Plus, Some(_), _) => Ok(operand),
            (Unary::Negate, Some(number), _) => Ok(self.heap.new_number(number.negated())),
            (_, None, _) => Fault::Operand { operator, value }.raise(),
        }
    }
}
