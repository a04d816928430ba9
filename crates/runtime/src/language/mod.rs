//! The part of a dialect that is not exchanged: its library, its errors and its rules.
//!
//! The runtime does what all dialects agree on, and asks [`Language`] for the rest.

mod library;
mod rules;

pub use library::*;
use quintet_ir::{Arithmetic, Diagnostic, Logic, Operator};
pub use rules::*;

use crate::number::Number;
use crate::semantics::Semantics;
use crate::value::{Kind, Value};
use crate::{Fault, Machine, Outcome, Runtime};

/// Values given to these methods are never in boxes, unless a method says so.
pub trait Language: Sync {
    fn rules(&self) -> &'static Rules;

    fn library(&self) -> &'static Library;

    /// The dialect's own choices, so that an error can tell which have been exchanged.
    fn own_semantics(&self) -> Option<&'static Semantics> {
        None
    }

    /// The dialect's word for a kind of value, for messages.
    fn kind_name(&self, kind: Kind) -> &'static str;

    /// Gives a fault the dialect's kind and words. `standard` has the shared ones.
    fn diagnose(&self, _machine: &mut Machine, _fault: &Fault, standard: Diagnostic) -> Diagnostic {
        standard
    }

    /// How likely the variable or function `known` is what was meant by `written`, if at all;
    /// higher is likelier.
    fn resemblance(&self, written: &str, known: &str) -> Option<f64> {
        usual_resemblance(written, known)
    }

    /// The values of [`Library::globals`], in that order.
    fn globals(&self, _runtime: &mut Runtime) -> Vec<Value> {
        Vec::new()
    }

    /// An operation that the runtime has no rule for: anything but arithmetic on numbers,
    /// joining texts, equality, ordering numbers or texts, and logic on booleans.
    fn operate(
        &self,
        _machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        Fault::Operands {
            operator,
            left,
            right,
        }
        .raise()
    }

    /// Does `container = container operator right` within a container that nothing else holds.
    /// False leaves it to [`Language::operate`].
    fn operate_in_place(
        &self,
        _machine: &mut Machine,
        _operator: Arithmetic,
        _container: Value,
        _right: Value,
    ) -> Outcome<bool> {
        Ok(false)
    }

    /// One operator over any number of operands.
    fn chain(
        &self,
        machine: &mut Machine,
        operator: Operator,
        operands: &[Value],
    ) -> Outcome<Value> {
        let first = operands.first().copied().unwrap_or(Value::Nothing);
        (operands.iter().skip(1))
            .try_fold(first, |left, &right| machine.operate(operator, left, right))
    }

    /// `and` or `or` where an operand is no boolean. The operands may be in boxes.
    fn logic(
        &self,
        machine: &mut Machine,
        operator: Logic,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        let (left, right) = (machine.heap.unbox(left), machine.heap.unbox(right));
        self.operate(machine, operator.into(), left, right)
    }

    /// `not` of something that is no boolean.
    fn not(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        Ok((!machine.is_true(value)?).into())
    }

    /// A power, unless the shared rule holds. The base is not zero if the exponent is negative.
    fn power(
        &self,
        _runtime: &mut Runtime,
        _base: &Number,
        _exponent: &Number,
    ) -> Outcome<Option<Number>> {
        Ok(None)
    }

    /// Whether reading this absent element gives nothing, whatever the `missing` strategy says.
    fn tolerates_read(&self, _runtime: &Runtime, _container: Value, _index: Value) -> bool {
        false
    }

    /// Turns an index that is no integer into one, for a list or text of this length.
    fn convert_index(
        &self,
        _machine: &mut Machine,
        index: Value,
        _length: usize,
    ) -> Outcome<Value> {
        Ok(index)
    }

    /// Turns something into a text, to put into a text or to use as a path.
    fn convert_to_text(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Ok(value)
    }

    /// Turns an end of a counted loop that is no integer into a number.
    fn convert_bound(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Fault::BadBound { value }.raise()
    }

    /// The list or text that a for-each walks when it is given something else.
    fn convert_to_sequence(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Fault::NotIterable {
            value,
            variables: 1,
        }
        .raise()
    }

    /// Whether an instance or library object passes a condition, where emptiness counts.
    fn object_truth(&self, _machine: &mut Machine, _object: Value) -> Outcome<bool> {
        Ok(true)
    }

    /// How an instance or library object prints, if not as `<Type>`.
    fn object_text(&self, _machine: &mut Machine, _object: Value) -> Outcome<Option<String>> {
        Ok(None)
    }

    /// The attribute of a library object.
    fn foreign_attribute(
        &self,
        _machine: &mut Machine,
        _object: Value,
        _name: &str,
    ) -> Option<Value> {
        None
    }

    /// The methods that stand for an operator on an instance, in order of preference.
    fn overloads(&self, _operator: Operator, _updating: bool) -> &'static [&'static str] {
        &[]
    }
}

/// At most a third of the letters may be slips. Members and types are always judged so.
pub fn usual_resemblance(written: &str, known: &str) -> Option<f64> {
    let distance = strsim::osa_distance(&written.to_lowercase(), &known.to_lowercase());
    let length = written.chars().count().max(known.chars().count());
    (distance * 3 <= length).then_some(1.0 - distance as f64 / length as f64)
}
