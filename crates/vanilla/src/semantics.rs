//! Vanilla's choice on each axis, and its rules.

use quintet_ir::{Diagnostic, Logic, Operator};
use quintet_runtime::language::{Language, Library, Rules, TextWrites};
use quintet_runtime::number::{FloatStyle, Number};
use quintet_runtime::semantics::*;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Runtime, Value};

use crate::library::operators;
use crate::{Vanilla, errors, library};

pub const SEMANTICS: Semantics = Semantics {
    division: &Floor,
    remainder: &SignOfDividend,
    zero_divisor: &ZeroIsError,
    mixing: &Promote,
    truth: &NothingAndFalse,
    logic: &Eager,
    equality: &Unequal,
    text_order: &ByCodePoint,
    first_index: &FromZero,
    negative_index: &FromEnd,
    missing: &MissingIsError,
    new_key: &InsertKey,
    keys: &AnyKey,
    iteration: &Live,
    scope: &Lexical,
    block_scope: &PerIteration,
    hoisting: &Hoisted,
    outer_assignment: &WriteThrough,
    outer_values: &SharedOuter,
    assignment: &Share,
    arguments: &Share,
    storing: &DeepCopy,
    printing: &NOTATION,
    language: &Vanilla,
};

/// There are no globals, so a function has no outer variable to assign to.
pub const UNANSWERED: &[Axis] = &[Axis::OuterAssignment];

const RULES: Rules = Rules {
    separate_functions: true,
    calls_variables: true,
    assignment_declares: false,
    unique_declarations: true,
    typed_variables: true,
    typed_containers: true,
    fixed_block_scope: true,
    has_globals: false,
    distinct_lambdas: true,
    fills_empty: true,
    assignment_gives_container: true,
    text_writes: TextWrites::InPlace,
    ..Rules::USUAL
};

const NOTATION: Notation = Notation {
    name: "arrows",
    meaning: "A map prints as {1=>\"a\"}, strings inside containers have double quotes, and nothing prints as no text.",
    nothing: "",
    nested_nothing: "nothing",
    booleans: ["false", "true"],
    floats: FloatStyle::PointedExponent,
    quote,
    always_quotes: false,
    key_separator: "=>",
    function: |_, _| "<Lambda>".to_owned(),
    abbreviates_cycles: true,
    lines: Lines::AlwaysEnd,
};

fn quote(text: &str, out: &mut String) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\t' | '\r' => out.extend(character.escape_default()),
            _ => out.push(character),
        }
    }
    out.push('"');
}

impl Language for Vanilla {
    fn rules(&self) -> &'static Rules {
        &RULES
    }

    /// A negative index of an empty list or string, and the first of an empty list. So
    /// `xs.length() > 0 and xs[-1] == 1` works even though `and` evaluates both sides.
    fn tolerates_read(&self, runtime: &Runtime, container: Value, index: Value) -> bool {
        let (container, index) = (runtime.heap.unbox(container), runtime.heap.unbox(index));
        let counts_from_end = || {
            let index = runtime.heap.number(index);
            index.is_some_and(|index| index.is_negative())
                && runtime.position(Value::Integer(-1), 1).is_some()
        };
        runtime.heap.length(container) == Some(0)
            && match container {
                Value::List(_) => counts_from_end() || index == runtime.index_of(0),
                Value::Text(_) => counts_from_end(),
                _ => false,
            }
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
        operators::operate(machine, operator, left, right)
    }

    fn logic(
        &self,
        machine: &mut Machine,
        operator: Logic,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        operators::logic(machine, operator, left, right)
    }

    fn power(
        &self,
        runtime: &mut Runtime,
        base: &Number,
        exponent: &Number,
    ) -> Outcome<Option<Number>> {
        operators::power(runtime, base, exponent)
    }
}
