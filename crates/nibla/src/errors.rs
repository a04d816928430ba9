//! Nibla's errors. The original names no kinds, so the shared ones stand, with Nibla's hints.

use quintet_ir::Diagnostic;
use quintet_runtime::{Fault, Kind, Machine, Value};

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
        Fault::OutOfRange { writing: true, .. } => {
            "assigning only replaces an element; to make a list longer, use 'add'"
        }
        Fault::NotIndexable {
            container,
            writing: true,
        } if is(container, Kind::Text) => "a string cannot change; build a new one with '+'",
        Fault::BadKey { .. } => "a key is an integer or a string",
        Fault::NotIterable { .. } => {
            "'in' walks a list or a string; to count, write loop(i = 1 upto 10)"
        }
        Fault::Operands { left, right, .. }
            if is(left, Kind::Nothing) || is(right, Kind::Nothing) =>
        {
            "nothing comes from a missing element or key, or from a function without 'return'"
        }
        Fault::Operands { left, right, .. } if is(left, Kind::Text) != is(right, Kind::Text) => {
            "Nibla never converts between strings and integers; print (a, b) prints both"
        }
        _ => return standard,
    };
    standard.hint(hint)
}
