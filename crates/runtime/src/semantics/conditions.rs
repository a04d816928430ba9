//! Choices about truth, logic and comparison.

use std::cmp::Ordering;

use quintet_ir::{Comparison, Logic};

use super::{EqualityPlan, LogicPlan, Planned, TextOrderPlan, TruthPlan};
use crate::heap::Heap;
use crate::value::{Kind, Text, Value};
use crate::{EqualityMode, Fault, Machine, Outcome};

pub trait Truth: Planned<TruthPlan> {
    /// Whether a value, which is not boxed, passes as a condition.
    fn holds(&self, machine: &mut Machine, value: Value) -> Outcome<bool>;
}

choice!(EmptyAndZero: Truth = "empty-and-zero", "False, nothing, zero and everything empty fail a condition.", plan TruthPlan::EmptyAndZero {
    fn holds(&self, machine: &mut Machine, value: Value) -> Outcome<bool> {
        Ok(match value {
            Value::True | Value::BigInteger(_) => true,
            Value::Integer(integer) => integer != 0,
            Value::Float(float) => float.get() != 0.0,
            Value::Instance(_) | Value::Foreign(_) => {
                return machine.language().object_truth(machine, value);
            }
            other => machine.heap.length(other).is_some_and(|length| length > 0),
        })
    }
});

choice!(NothingAndFalse: Truth = "nothing-and-false", "Only false and nothing fail a condition, so zero and the empty text pass.", plan TruthPlan::NothingAndFalse {
    fn holds(&self, _machine: &mut Machine, value: Value) -> Outcome<bool> {
        Ok(!matches!(value, Value::Nothing | Value::False))
    }
});

pub trait Evaluation: Planned<LogicPlan> {
    /// Evaluates as many of the operands of an `and` or `or` as it needs, and gives the result.
    fn evaluate(&self, operator: Logic, operands: &mut dyn Operands) -> Outcome<Value>;
}

/// The operands of one operator, which have not been evaluated yet. There is at least one.
pub trait Operands {
    /// Evaluates the next operand, if there is one left.
    fn next(&mut self) -> Outcome<Option<Value>>;

    fn remaining(&self) -> usize;

    fn is_true(&mut self, value: Value) -> Outcome<bool>;

    /// Applies the operator to these values.
    fn combine(&mut self, values: &[Value]) -> Outcome<Value>;

    fn evaluate_all(&mut self) -> Outcome<Vec<Value>> {
        std::iter::from_fn(|| self.next().transpose()).collect()
    }
}

choice!(Eager: Evaluation = "eager", "Both sides of `and` and `or` always run, so the left cannot guard the right.", plan LogicPlan::Eager {
    fn evaluate(&self, _operator: Logic, operands: &mut dyn Operands) -> Outcome<Value> {
        let values = operands.evaluate_all()?;
        operands.combine(&values)
    }
});

choice!(ShortCircuit: Evaluation = "short-circuit", "The right side of `and` and `or` runs only if the left leaves the answer open.", plan LogicPlan::ShortCircuit {
    fn evaluate(&self, operator: Logic, operands: &mut dyn Operands) -> Outcome<Value> {
        let mut result = operands.next()?.unwrap_or(Value::Nothing);
        if operands.remaining() == 0 {
            return operands.combine(&[result]);
        }
        for _ in 0..operands.remaining() {
            // A left side that decides is combined with itself, so that the result has the type
            // that the dialect gives: in Nial, `5 or x` is `5 or 5`, which is True.
            let decides = operands.is_true(result)? == (operator == Logic::Or);
            let right = if decides { None } else { operands.next()? };
            result = operands.combine(&[result, right.unwrap_or(result)])?;
        }
        Ok(result)
    }
});

pub trait Equality: Planned<EqualityPlan> {
    /// Answers `==` or `!=` for values that are not two numbers, two texts or two booleans.
    fn test(
        &self,
        machine: &mut Machine,
        operator: Comparison,
        left: Value,
        right: Value,
    ) -> Outcome<bool>;
}

fn by_contents(
    machine: &mut Machine,
    operator: Comparison,
    left: Value,
    right: Value,
) -> Outcome<bool> {
    Ok(machine.deep_equal(left, right, EqualityMode::Numeric)? == (operator == Comparison::Equal))
}

choice!(ByLeftType: Equality = "by-left-type", "The left value decides: a boolean turns the other side into a boolean, and a list equals nothing, not even itself.", plan EqualityPlan::ListsNeverEqual {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        let asks_equal = operator == Comparison::Equal;
        let equal = match (machine.heap.kind(left), right) {
            (Kind::Bool, _) => (left == Value::True) == machine.is_true(right)?,
            (Kind::Nothing, _) => right == Value::Nothing,
            // `!=` is not the opposite of `==` here. It compares a number with a text's length
            // or a boolean's truth, so `5 == "hello"` and `5 != "hello"` are both false.
            (Kind::Integer | Kind::Float, Value::Text(text)) if !asks_equal => {
                let length = machine.heap.text_length(text).into();
                machine.deep_equal(left, length, EqualityMode::Numeric)?
            }
            (Kind::Integer | Kind::Float, Value::True | Value::False) if !asks_equal => {
                machine.is_true(left)? == (right == Value::True)
            }
            _ => false,
        };
        Ok(equal == asks_equal)
    }
});

choice!(SameScalarsOnly: Equality = "error", "Comparing different types is an error, and so is comparing containers.", plan EqualityPlan::ListsRefused {
    fn test(&self, _machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        Fault::Operands { operator: operator.into(), left, right }.raise()
    }
});

choice!(ScalarsMustMatch: Equality = "error-for-scalars", "Comparing a number, a text or a boolean with another type is an error, but lists and nothing compare with everything.", plan EqualityPlan::ListsByContents {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        let is_lenient = |value| matches!(value, Value::List(_) | Value::Pair(_) | Value::Nothing);
        if matches!(left, Value::Dictionary(_)) || is_lenient(left) || is_lenient(right) {
            return by_contents(machine, operator, left, right);
        }
        Fault::Operands { operator: operator.into(), left, right }.raise()
    }
});

choice!(Unequal: Equality = "unequal", "Values of different types are simply unequal, and containers compare by their contents.", plan EqualityPlan::ListsByContents {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        by_contents(machine, operator, left, right)
    }
});

pub trait TextOrder: Planned<TextOrderPlan> {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering;

    /// The number that a text stands for when it is ordered against one.
    fn measure(&self, heap: &Heap, text: Text) -> Option<usize>;
}

choice!(ByLength: TextOrder = "length", "The shorter text is the lesser, so \"b\" comes before \"aa\".", plan TextOrderPlan::Length {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering {
        heap.text_length(left).cmp(&heap.text_length(right))
    }

    fn measure(&self, heap: &Heap, text: Text) -> Option<usize> {
        Some(heap.text_length(text))
    }
});

choice!(ByCodePoint: TextOrder = "code-point", "Texts are ordered by their first differing character, as in a dictionary with capitals first.", plan TextOrderPlan::CodePoint {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering {
        heap.text(left).cmp(heap.text(right))
    }

    fn measure(&self, _heap: &Heap, _text: Text) -> Option<usize> {
        None
    }
});
