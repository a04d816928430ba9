//! Dixty's choice on each axis, and its rules.

use quintet_ir::{Arithmetic, Diagnostic, Operator, Unary};
use quintet_runtime::language::{Language, Library, Rules};
use quintet_runtime::number::FloatStyle;
use quintet_runtime::semantics::*;
use quintet_runtime::{Fault, Kind, Machine, Outcome, Value};

use crate::{Dixty, errors, library};

pub const SEMANTICS: Semantics = Semantics {
    division: &Truncate,
    remainder: &SignOfDividend,
    zero_divisor: &ZeroIsError,
    mixing: &NeverMix,
    truth: &EmptyAndZero,
    logic: &Eager,
    equality: &SameScalarsOnly,
    text_order: &ByCodePoint,
    first_index: &FromZero,
    negative_index: &FromEnd,
    missing: &MissingIsError,
    new_key: &KeyMustExist,
    keys: &AnyKey,
    iteration: &Live,
    scope: &Lexical,
    block_scope: &PerWhileLoop,
    hoisting: &Hoisted,
    outer_assignment: &Local,
    outer_values: &CopiedOuter,
    assignment: &Share,
    arguments: &DeepCopy,
    storing: &Share,
    printing: &NOTATION,
    language: &Dixty,
};

/// There is no remainder operator.
pub const UNANSWERED: &[Axis] = &[Axis::Remainder];

const RULES: Rules = Rules {
    separate_functions: true,
    callee_first: true,
    valueless_calls: true,
    recursion_limit: 200,
    ..Rules::USUAL
};

const NOTATION: Notation = Notation {
    name: "single-quotes",
    meaning: "A dict prints as {'a': 1}, strings inside containers have single quotes, and booleans are True and False.",
    nothing: "None",
    nested_nothing: "None",
    booleans: ["False", "True"],
    floats: FloatStyle::BareExponent,
    quote,
    always_quotes: false,
    key_separator: ": ",
    function: |name, _| format!("<fun {name}>"),
    abbreviates_cycles: true,
    lines: Lines::AlwaysEnd,
};

fn quote(text: &str, out: &mut String) {
    let mark = if text.contains('\'') && !text.contains('"') {
        '"'
    } else {
        '\''
    };
    out.push(mark);
    for character in text.chars() {
        match character {
            '\\' | '\n' | '\r' | '\t' => out.extend(character.escape_default()),
            '\0'..='\u{1f}' | '\u{7f}'..='\u{a0}' | '\u{ad}' => {
                out.push_str(&format!("\\x{:02x}", u32::from(character)))
            }
            _ if character == mark => out.extend(['\\', mark]),
            _ => out.push(character),
        }
    }
    out.push(mark);
}

impl Language for Dixty {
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

    /// Bools are ordered, and a zero divisor is noticed before the types are.
    fn operate(
        &self,
        machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        let by_zero = machine
            .heap
            .number(right)
            .is_some_and(|number| number.is_zero());
        match (operator, left.as_bool().zip(right.as_bool())) {
            (Operator::Comparison(comparison), Some((left, right))) => {
                Ok(comparison.holds(Some(left.cmp(&right))).into())
            }
            (Operator::Arithmetic(operator @ Arithmetic::Divide), _) if by_zero => {
                Fault::DivisionByZero {
                    operator,
                    left,
                    right,
                }
                .raise()
            }
            _ => Fault::Operands {
                operator,
                left,
                right,
            }
            .raise(),
        }
    }

    fn not(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Fault::Operand {
            operator: Unary::Not,
            value,
        }
        .raise()
    }

    fn convert_to_sequence(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        let Value::Dictionary(dict) = value else {
            return Fault::NotIterable {
                value,
                variables: 1,
            }
            .raise();
        };
        let keys = machine.keys(dict)?;
        Ok(machine.heap.new_list(keys))
    }
}
