//! Dopo's choice on each axis, and its rules.

use quintet_ir::{Arithmetic, Diagnostic, Operator};
use quintet_runtime::language::{Language, Library, Rules, TextWrites};
use quintet_runtime::number::FloatStyle;
use quintet_runtime::semantics::*;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Runtime, Value};

use crate::library::{self, containers, operators};
use crate::{Dopo, errors};

pub const SEMANTICS: Semantics = Semantics {
    division: &Floor,
    remainder: &SignOfDivisor,
    zero_divisor: &ZeroGivesInfinity,
    mixing: &Promote,
    truth: &NothingAndFalse,
    logic: &Eager,
    equality: &ScalarsMustMatch,
    text_order: &ByCodePoint,
    first_index: &FromZero,
    negative_index: &FromEnd,
    missing: &MissingIsError,
    new_key: &KeyMustExist,
    keys: &AnyKey,
    iteration: &Snapshot,
    scope: &Dynamic,
    block_scope: &PerLoop,
    hoisting: &WhenDefined,
    outer_assignment: &Local,
    outer_values: &CopiedOuter,
    assignment: &DeepCopy,
    arguments: &DeepCopy,
    storing: &DeepCopy,
    printing: &NOTATION,
    language: &Dopo,
};

const RULES: Rules = Rules {
    separate_functions: true,
    reference_functions: true,
    element_assignment_rebinds: true,
    value_first: true,
    first_key_wins: true,
    operators_keep_operands: true,
    nothing_spreads: true,
    text_writes: TextWrites::Replace,
    spell_call: |callee, arguments| format!("({arguments}){callee}"),
    ..Rules::USUAL
};

const NOTATION: Notation = Notation {
    name: "always-quoted",
    meaning: "A value looks the same alone as inside a list, so even a printed text has its quotes.",
    nothing: "nil",
    nested_nothing: "nil",
    booleans: ["false", "true"],
    floats: FloatStyle::PointedExponent,
    quote,
    always_quotes: true,
    key_separator: "=>",
    function: |name, _| format!("<function {name}>"),
    abbreviates_cycles: true,
    lines: Lines::AlwaysEnd,
};

fn quote(text: &str, out: &mut String) {
    out.push('"');
    for (at, character) in text.char_indices() {
        match character {
            '\\' | '"' => out.extend(['\\', character]),
            '#' if text[at + 1..].starts_with(['{', '$', '@']) => out.push_str("\\#"),
            '\u{7}'..='\r' => out.extend(['\\', char::from(b"abtnvfr"[character as usize - 7])]),
            '\u{1b}' => out.push_str("\\e"),
            _ if character.is_ascii_control() => {
                out.push_str(&format!("\\u{:04X}", u32::from(character)))
            }
            _ => out.push(character),
        }
    }
    out.push('"');
}

impl Language for Dopo {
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

    fn globals(&self, runtime: &mut Runtime) -> Vec<Value> {
        vec![library::command_line(runtime)]
    }

    fn operate(
        &self,
        machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        operators::by_column(machine, operator, &[left, right])
    }

    fn operate_in_place(
        &self,
        machine: &mut Machine,
        operator: Arithmetic,
        container: Value,
        right: Value,
    ) -> Outcome<bool> {
        containers::change(machine, operator, container, right)
    }

    fn chain(
        &self,
        machine: &mut Machine,
        operator: Operator,
        operands: &[Value],
    ) -> Outcome<Value> {
        operators::chain(machine, operator, operands)
    }

    fn not(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        operators::not(machine, value)
    }

    fn convert_to_sequence(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        match value {
            Value::Dictionary(dictionary) => machine.entry_lists(dictionary),
            _ => Fault::NotIterable {
                value,
                variables: 1,
            }
            .raise(),
        }
    }
}
