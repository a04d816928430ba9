//! Dixty's errors during a run, under the names that its manual gives them.

use quintet_ir::{Arithmetic, Diagnostic, Logic, Operator, Unary};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Fault, ForeignWord, Kind, Machine, Value};

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Nothing => "None",
        Kind::Bool => "bool",
        Kind::Integer => "int",
        Kind::Float => "float",
        Kind::Text => "string",
        Kind::List => "list",
        Kind::Pair => "pair",
        Kind::Dictionary => "dict",
        Kind::Function | Kind::Method => "function",
        Kind::Instance | Kind::Foreign => "object",
    }
}

pub fn wrong_count(name: &str, wanted: usize, given: usize) -> Diagnostic {
    let plural = if wanted == 1 { "" } else { "s" };
    let message = format!("'{name}' takes {wanted} argument{plural}, got {given}");
    Diagnostic::error("IncorrectArgumentsNumber", message)
}

pub fn no_value(name: &str) -> Diagnostic {
    Diagnostic::error("VariableNotExists", format!("'{name}' returned no value"))
}

pub fn diagnose(machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
    use Fault::*;
    let error = |kind: &str, message: String| Diagnostic::error(kind, message);
    let renamed = |kind: &str| Diagnostic {
        kind: kind.into(),
        ..standard.clone()
    };
    let diagnostic = match fault {
        UnknownVariable { name } => error("VariableNotExists", format!("'{name}' is not defined")),
        NoValue { name } => no_value(name),
        UnknownFunction { name } => {
            error("FunctionNotDeclared", format!("no function named '{name}'"))
        }
        Arity {
            name, most, given, ..
        } => wrong_count(name, *most, *given),
        UnknownMethod { .. } => renamed("AttributeError"),
        RecursionLimit { .. } => renamed("RecursionLimitExceeded"),
        DivisionByZero { .. } => renamed("CannotDivByZero"),
        Operands {
            operator,
            left,
            right,
        } => operands(
            *operator,
            machine.type_name(*left),
            machine.type_name(*right),
        ),
        Operand {
            operator: Unary::Not,
            value,
        } => error(
            "CannotMakeNotOnNotBoolTypes",
            format!("'Not' needs a bool, got {}", machine.type_name(*value)),
        ),
        MissingKey { key, .. } => error(
            "NotExistingDictKey",
            format!("no key {} in the dict", machine.preview(*key)),
        ),
        BadIndex {
            container, index, ..
        } => error(
            "TypeError",
            format!(
                "an index into {} must be an int, not {}",
                machine.a_type(*container),
                machine.a_type(*index)
            ),
        ),
        _ => standard,
    };
    match hint(machine, fault) {
        Some(hint) => diagnostic.hint(hint),
        None => diagnostic,
    }
}

fn operands(operator: Operator, left: &str, right: &str) -> Diagnostic {
    let (kind, message) = match operator {
        Operator::Arithmetic(Arithmetic::Add) => (
            "CannotAddUnsupportedTypes",
            format!("cannot add {left} and {right}"),
        ),
        Operator::Arithmetic(Arithmetic::Subtract) => (
            "CannotSubUnsupportedTypes",
            format!("cannot subtract {right} from {left}"),
        ),
        Operator::Arithmetic(Arithmetic::Multiply) => (
            "CannotMultUnsupportedTypes",
            format!("cannot multiply {left} by {right}"),
        ),
        Operator::Arithmetic(_) => (
            "CannotDivUnsupportedTypes",
            format!("cannot divide {left} by {right}"),
        ),
        Operator::Comparison(_) => (
            "CannotCompareUnsupportedTypes",
            format!("cannot compare {left} with {right}"),
        ),
        Operator::Logic(Logic::And) => (
            "CannotMakeAndOnNotBoolTypes",
            format!("'And' needs two bools, got {left} and {right}"),
        ),
        Operator::Logic(Logic::Or) => (
            "CannotMakeOrOnNotBoolTypes",
            format!("'Or' needs two bools, got {left} and {right}"),
        ),
    };
    Diagnostic::error(kind, message)
}

fn hint(machine: &Machine, fault: &Fault) -> Option<&'static str> {
    use Kind::*;
    let kind = |value: &Value| machine.heap.kind(*value);
    Some(match fault {
        Fault::UnknownVariable { name } if matches!(&**name, "Key" | "Value") => {
            "'Key' and 'Value' belong to a query, a pair, or the variable of a loop over a dict"
        }
        Fault::UnknownVariable { .. } if machine.text_around().0.ends_with('.') => {
            "a method is called with parentheses, as in xs.len(); Dixty has no objects with fields"
        }
        Fault::UnknownVariable { name } | Fault::UnknownFunction { name } => {
            match machine.foreign_word(name)? {
                ForeignWord::Boolean => "the bools are written 'True' and 'False'",
                ForeignWord::Nothing => "Dixty has no null value",
                ForeignWord::This => "Dixty has no objects; use a plain variable, or a dict",
                ForeignWord::Continue => {
                    "Dixty has no 'continue'; put the rest of the round in an 'if'"
                }
                ForeignWord::Print => "print a line with print(x);",
                ForeignWord::Input => "a Dixty program cannot read input",
                ForeignWord::Range => "to count, use a while loop",
            }
        }
        Fault::NoValue { name } if crate::library::changes_receiver(name) => {
            "this method changes its receiver, so call it as a statement of its own"
        }
        Fault::NoValue { .. } => "a function gives a value only through 'return value;'",
        Fault::UnknownMethod { receiver, name } => match (kind(receiver), &**name) {
            (_, "print") => "'print' is a function, not a method: print(x);",
            (Pair, _) if !machine.is_exchanged(Axis::FirstIndex) => {
                "a pair has no methods; its halves are p[0] and p[1]"
            }
            (Dictionary, "insert") => "add an entry with add_item(key, value)",
            (Dictionary, "keys" | "values" | "items") => "a query gives them: SELECT Key FROM d",
            _ => return None,
        },
        Fault::Other(error) if *error == wrong_count("print", 1, 0) => {
            "to print an empty line, write print(\"\");"
        }
        Fault::Other(error) if error.message.starts_with("'print' takes") => {
            "join strings with '+', as in \"n is \" + n.ToString(), or print a list"
        }
        Fault::RecursionLimit { .. } => "--recursion-limit allows deeper calls",
        Fault::Operands {
            operator: Operator::Logic(_),
            ..
        }
        | Fault::Operand {
            operator: Unary::Not,
            ..
        } => "make a bool with a comparison, such as x != 0",
        Fault::Operands {
            operator,
            left,
            right,
        } => match (operator, kind(left), kind(right)) {
            (_, Integer, Float) | (_, Float, Integer) => {
                "ints and floats never mix; convert one with ToFloat() or ToInt()"
            }
            (Operator::Arithmetic(Arithmetic::Multiply), Text | List, Integer) => {
                "Dixty has no repeat operator; build the value in a loop"
            }
            (_, Text, Integer | Float) | (_, Integer | Float, Text) => {
                "convert one side first, with ToString() or ToInt()"
            }
            (Operator::Arithmetic(Arithmetic::Add), List, _) => "add an element with xs.append(x);",
            (Operator::Comparison(_), List | Pair | Dictionary, _)
                if !machine.is_exchanged(Axis::Equality) =>
            {
                "containers cannot be compared; compare their elements, or their len()"
            }
            _ => return None,
        },
        Fault::MissingKey { writing: true, .. } => {
            "assigning only replaces a value; add a key with d.add_item(key, value);"
        }
        Fault::MissingKey { .. } if machine.is_exchanged(Axis::Logic) => {
            "test first with d.contains_key(key)"
        }
        Fault::MissingKey { .. } => {
            "test with d.contains_key(key) in an 'if' of its own, since 'And' runs both sides"
        }
        Fault::OutOfRange { writing: true, .. } => {
            "assigning only replaces an element; append(x) makes a list longer"
        }
        Fault::NotIndexable {
            container,
            writing: true,
        } if matches!(kind(container), Text | Pair) => {
            "strings and pairs cannot change; build a new one"
        }
        Fault::NotIterable { .. } => {
            "'for' walks a list, string, pair or dict; to count, use 'while'"
        }
        _ => return None,
    })
}
