//! Nibla's errors. The original names no kinds, so the shared ones stand, with Nibla's hints.

use quintet_ir::Diagnostic;
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Fault, ForeignWord, Kind, Machine, Namespace, Value, synonyms};

use crate::syntax::{LENGTH_HINT, OBJECT_HINT};

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Nothing => "nothing",
        Kind::Bool => "comparison",
        Kind::Integer => "integer",
        Kind::Float => "fraction",
        Kind::Text => "string",
        Kind::List | Kind::Pair => "list",
        Kind::Dictionary => "dictionary",
        Kind::Function | Kind::Method => "function",
        Kind::Instance | Kind::Foreign => "object",
    }
}

pub fn diagnose(machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
    let is = |value: &Value, kind: Kind| machine.heap.kind(*value) == kind;
    let hint = match fault {
        Fault::UnknownFunction { name } if machine.has_local(Namespace::Function, name) => {
            return standard;
        }
        Fault::UnknownFunction { name } if synonyms(name).any(|word| word == "length") => {
            LENGTH_HINT
        }
        Fault::UnknownFunction { name } if synonyms(name).any(|word| word == "append") => {
            "to append to a list, write: xs add 5"
        }
        Fault::UnknownVariable { name } | Fault::UnknownFunction { name }
            if let Some(word) = machine.foreign_word(name) =>
        {
            match word {
                ForeignWord::Boolean => {
                    "Nibla has no booleans; use 1 and 0, and test with if(done == 1)"
                }
                ForeignWord::Nothing => {
                    "Nibla has no word for nothing; use a value such as 0 or \"\""
                }
                ForeignWord::This => OBJECT_HINT,
                ForeignWord::Continue => {
                    "Nibla has no 'continue'; put the rest of the round in an 'if'"
                }
                ForeignWord::Print => "to print x, write: print x",
                ForeignWord::Input => "write 'input x' to read a line into the variable x",
                ForeignWord::Range => "to count, write loop(i = 1 upto 10)",
            }
        }
        Fault::OutOfRange { writing: true, .. } => {
            "assigning only replaces an element; to make a list longer, use 'add'"
        }
        Fault::NotIndexable {
            container,
            writing: true,
        } if is(container, Kind::Text) => "a string cannot change; build a new one with '+'",
        Fault::BadKey { .. } if !machine.is_exchanged(Axis::Keys) => {
            "a key is an integer or a string"
        }
        Fault::NotIterable { .. } => {
            "'in' walks a list or a string; to count, write loop(i = 1 upto 10)"
        }
        Fault::Operands { left, right, .. }
            if is(left, Kind::Nothing) || is(right, Kind::Nothing) =>
        {
            match machine.is_exchanged(Axis::Missing) {
                true => "nothing comes from a function without 'return'",
                false => {
                    "nothing comes from a missing element or key, or from a function without 'return'"
                }
            }
        }
        Fault::Operands { left, right, .. } if is(left, Kind::Text) != is(right, Kind::Text) => {
            "Nibla never converts between strings and integers; print (a, b) prints both"
        }
        _ => return standard,
    };
    standard.hint(hint)
}
