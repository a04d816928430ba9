//! `x.name` without a call.
//!
//! An *entry* is what `.Key` and `.Value` apply to: a pair, or the variable of a loop that walks
//! a dict. It is passed as `x`, or for a loop variable as `x, walked, key`.

use quintet_ir::Diagnostic;
use quintet_runtime::language::Arguments;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Fault, Machine, Outcome, Value};

/// `.Key` and `.Value` of an entry. On any other value they are an unknown-variable error.
pub const KEY: &str = "key_of";
pub const VALUE: &str = "value_of";
pub const IS_ENTRY: &str = "is_entry";
/// Gives `x`, unless it is an entry, whose halves cannot be assigned to.
pub const REFUSE_ENTRY: &str = "refuse_entry";
/// `current_key(walked, x)` keeps a loop's key safe from a body that changes `x`.
pub const CURRENT_KEY: &str = "current_key";
/// `owner(x, key)` gives `x` and `field(x, key)` gives `key`, once `x` has proved to be a dict.
pub const OWNER: &str = "owner";
pub const FIELD: &str = "field";

pub fn key(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match **arguments {
        [_, Value::Dictionary(_), key] => Ok(key),
        [Value::Pair(pair), ..] => machine.shared_item(pair, 0),
        _ => Fault::UnknownVariable { name: "Key".into() }.raise(),
    }
}

pub fn value(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match **arguments {
        [_, dict @ Value::Dictionary(_), key] => machine.element(dict, key, Boxing::NONE),
        [Value::Pair(pair), ..] => machine.shared_item(pair, 1),
        _ => Fault::UnknownVariable {
            name: "Value".into(),
        }
        .raise(),
    }
}

fn holds_entry(arguments: &Arguments) -> bool {
    matches!(
        **arguments,
        [_, Value::Dictionary(_), _] | [Value::Pair(_), ..]
    )
}

pub fn is_entry(_machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    Ok(holds_entry(arguments).into())
}

pub fn refuse_entry(_machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    if holds_entry(arguments) {
        let error = Diagnostic::error(
            "TypeError",
            "'.Key' and '.Value' can be read, but not assigned to",
        );
        return Fault::Other(error.hint("to change a dict, write d[key] = value;")).raise();
    }
    Ok(arguments[0])
}

pub fn current_key(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match arguments[0] {
        Value::Dictionary(_) => machine.private_copy(arguments[1]),
        _ => Ok(Value::Nothing),
    }
}

pub fn owner(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    match arguments[0] {
        dict @ Value::Dictionary(_) => Ok(dict),
        other => {
            let message = format!("{} has no entries to pick with '.'", machine.a_type(other));
            let hint = "d.name is short for d[name] on a dict; a method is called with parentheses";
            Fault::Other(Diagnostic::error("AttributeError", message).hint(hint)).raise()
        }
    }
}

pub fn field(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    owner(machine, arguments).map(|_| arguments[1])
}
