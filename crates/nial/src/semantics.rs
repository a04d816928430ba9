//! Nial's choice on each axis, and its rules.

use quintet_ir::{Diagnostic, Logic, Operator};
use quintet_runtime::language::{Language, Library, Rules, TextWrites};
use quintet_runtime::number::FloatStyle;
use quintet_runtime::semantics::*;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Runtime, Value};

use crate::library::{convert, operators};
use crate::{Nial, errors, library};

pub const SEMANTICS: Semantics = Semantics {
    division: &Exact,
    remainder: &SignOfDivisor,
    zero_divisor: &ZeroIsError,
    mixing: &Promote,
    truth: &EmptyAndZero,
    logic: &Eager,
    equality: &ByLeftType,
    text_order: &ByLength,
    first_index: &FromOne,
    negative_index: &NeverNegative,
    missing: &MissingIsError,
    new_key: &InsertKey,
    keys: &NumbersAndTexts,
    iteration: &Live,
    scope: &Lexical,
    block_scope: &PerIteration,
    hoisting: &WhenDefined,
    outer_assignment: &Local,
    outer_values: &SharedOuter,
    assignment: &Alias,
    arguments: &Alias,
    storing: &Alias,
    printing: &NOTATION,
    language: &Nial,
};

const RULES: Rules = Rules {
    defines_types: true,
    strict_updates: true,
    is_constant: crate::syntax::is_constant,
    operators_keep_operands: true,
    text_writes: TextWrites::InPlace,
    spell_call: |callee, arguments| format!("call {callee}({arguments})"),
    ..Rules::USUAL
};

const NOTATION: Notation = Notation {
    name: "never-quoted",
    meaning: "A text prints bare even inside a list, so \"1\" and 1 look the same.",
    nothing: "Null",
    nested_nothing: "Null",
    booleans: ["False", "True"],
    floats: FloatStyle::PointedExponent,
    quote: |text, out| out.push_str(text),
    always_quotes: false,
    key_separator: " : ",
    function: |_, is_method| {
        if is_method {
            "<TypeMethod>"
        } else {
            "<Function>"
        }
        .to_owned()
    },
    abbreviates_cycles: false,
    lines: Lines::EndOnce,
};

impl Language for Nial {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    fn library(&self) -> &'static Library {
        &library::LIBRARY
    }

    fn own_semantics(&self) -> Option<&'static Semantics> {
        Some(&SEMANTICS)
    }

    fn kind_name(&self, kind: Kind) -> &'static str {
        errors::kind_name(kind)
    }

    fn diagnose(&self, machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
        errors::diagnose(machine, fault, standard)
    }

    fn resemblance(&self, written: &str, known: &str) -> Option<f64> {
        errors::resemblance(written, known)
    }

    fn globals(&self, runtime: &mut Runtime) -> Vec<Value> {
        library::utilities(runtime)
    }

    fn operate(
        &self,
        machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        operators::operate(machine, operator, left, right)
    }

    fn logic(
        &self,
        machine: &mut Machine,
        operator: Logic,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        let (left, right) = (machine.is_true(left)?, machine.is_true(right)?);
        Ok(Value::from(match operator {
            Logic::And => left && right,
            Logic::Or => left || right,
        }))
    }

    fn convert_index(&self, machine: &mut Machine, index: Value, length: usize) -> Outcome<Value> {
        convert::index(machine, index, length)
    }

    fn convert_to_text(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        convert::text(machine, value).map(Value::Text)
    }

    fn convert_bound(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        convert::number(machine, value).map(|number| machine.heap.new_number(number))
    }

    fn convert_to_sequence(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        convert::list(machine, value).map(Value::List)
    }

    fn object_truth(&self, machine: &mut Machine, object: Value) -> Outcome<bool> {
        convert::object_truth(machine, object)
    }

    fn object_text(&self, machine: &mut Machine, object: Value) -> Outcome<Option<String>> {
        convert::object_display(machine, object)
    }

    fn foreign_attribute(&self, machine: &mut Machine, object: Value, name: &str) -> Option<Value> {
        library::system::attribute(machine, object, name)
    }

    fn overloads(&self, operator: Operator, updating: bool) -> &'static [&'static str] {
        operators::overloads(operator, updating)
    }
}
