//! Choices about truth, logic and comparison.

use std::cmp::Ordering;

use quintet_ir::Comparison;

use super::Choice;
use crate::heap::Heap;
use crate::value::{Kind, Text, Value};
use crate::{EqualityMode, Fault, Machine, Outcome};

pub trait Truth: Choice {
    /// `value` is not in a cell.
    fn holds(&self, machine: &mut Machine, value: Value) -> Outcome<bool>;
}

choice!(EmptyAndZero: Truth = "empty-and-zero", "False, nothing, zero and everything empty fail a condition." {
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

choice!(NothingAndFalse: Truth = "nothing-and-false", "Only false and nothing fail a condition, so zero and the empty text pass." {
    fn holds(&self, _machine: &mut Machine, value: Value) -> Outcome<bool> {
        Ok(!matches!(value, Value::Nothing | Value::False))
    }
});

pub trait Evaluation: Choice {
    fn short_circuits(&self) -> bool;
}

choice!(Eager: Evaluation = "eager", "Both sides of `and` and `or` always run, so the left cannot guard the right." {
    fn short_circuits(&self) -> bool {
        false
    }
});

choice!(ShortCircuit: Evaluation = "short-circuit", "The right side of `and` and `or` runs only if the left leaves the answer open." {
    fn short_circuits(&self) -> bool {
        true
    }
});

pub trait Equality: Choice {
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

choice!(ByLeftType: Equality = "by-left-type", "The left value decides: a boolean turns the other side into a boolean, and a list equals nothing, not even itself." {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        let asks_equal = operator == Comparison::Equal;
        let equal = match (machine.heap.kind(left), right) {
            (Kind::Bool, _) => (left == Value::True) == machine.is_true(right)?,
            (Kind::Nothing, _) => right == Value::Nothing,
            // A number is never equal to these, yet it need not differ from them.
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

choice!(SameScalarsOnly: Equality = "error", "Comparing different types is an error, and so is comparing containers." {
    fn test(&self, _machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        Fault::Operands { operator: operator.into(), left, right }.raise()
    }
});

choice!(ScalarsMustMatch: Equality = "error-for-scalars", "Comparing a number, a text or a boolean with another type is an error, but lists and nothing compare with everything." {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        let is_lenient = |value| matches!(value, Value::List(_) | Value::Pair(_) | Value::Nothing);
        if matches!(left, Value::Dictionary(_)) || is_lenient(left) || is_lenient(right) {
            return by_contents(machine, operator, left, right);
        }
        Fault::Operands { operator: operator.into(), left, right }.raise()
    }
});

choice!(Unequal: Equality = "unequal", "Values of different types are simply unequal, and containers compare by their contents." {
    fn test(&self, machine: &mut Machine, operator: Comparison, left: Value, right: Value) -> Outcome<bool> {
        by_contents(machine, operator, left, right)
    }
});

pub trait TextOrder: Choice {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering;

    /// The number that a text stands for when it is ordered against one.
    fn measure(&self, heap: &Heap, text: Text) -> Option<usize>;
}

choice!(ByLength: TextOrder = "length", "The shorter text is the lesser, so \"b\" comes before \"aa\"." {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering {
        heap.text_length(left).cmp(&heap.text_length(right))
    }

    fn measure(&self, heap: &Heap, text: Text) -> Option<usize> {
        Some(heap.text_length(text))
    }
});

choice!(ByCodePoint: TextOrder = "code-point", "Texts are ordered by their first differing character, as in a dictionary with capitals first." {
    fn order(&self, heap: &Heap, left: Text, right: Text) -> Ordering {
        heap.text(left).cmp(heap.text(right))
    }

    fn measure(&self, _heap: &Heap, _text: Text) -> Option<usize> {
        None
    }
});
