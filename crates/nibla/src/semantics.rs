//! Nibla's choice on each axis, and its rules.

use quintet_ir::{Diagnostic, Operator};
use quintet_runtime::language::{Language, Library, Rules};
use quintet_runtime::number::FloatStyle;
use quintet_runtime::semantics::*;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use crate::{Nibla, errors, library};

pub const SEMANTICS: Semantics = Semantics {
    division: &Floor,
    remainder: &SignOfDivisor,
    zero_divisor: &ZeroIsError,
    mixing: &Promote,
    truth: &NothingAndFalse,
    logic: &Eager,
    equality: &Unequal,
    text_order: &ByCodePoint,
    first_index: &FromZero,
    negative_index: &FromEnd,
    missing: &MissingIsNothing,
    new_key: &InsertKey,
    keys: &IntegersAndTexts,
    iteration: &FixedLength,
    scope: &Dynamic,
    block_scope: &PerLoop,
    hoisting: &WhenDefined,
    outer_assignment: &WriteThrough,
    outer_values: &SharedOuter,
    assignment: &Share,
    arguments: &Share,
    storing: &Share,
    printing: &NOTATION,
    language: &Nibla,
};

/// There are no floats, and a condition is always one comparison.
pub const UNANSWERED: &[Axis] = &[Axis::ZeroDivisor, Axis::Mixing, Axis::Truth, Axis::Logic];

const RULES: Rules = Rules {
    callee_first: true,
    spell_call: |callee, arguments| match arguments {
        "" => format!("call {callee}"),
        _ => format!("call {callee}({arguments})"),
    },
    ..Rules::USUAL
};

const NOTATION: Notation = Notation {
    name: "line-per-element",
    meaning: "A list prints one element a line, however it is nested, so an empty list prints nothing at all.",
    nothing: "",
    nested_nothing: "nil",
    booleans: ["false", "true"],
    floats: FloatStyle::PointedExponent,
    quote: |text, out| out.extend(["\"", text, "\""]),
    always_quotes: false,
    key_separator: "=>",
    function: |name, _| format!("<fun {name}>"),
    abbreviates_cycles: true,
    lines: Lines::OnePerElement,
};

impl Language for Nibla {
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

    fn operate(
        &self,
        machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        library::operate(machine, operator, left, right)
    }
}
