//! Vanilla's errors. Their messages are part of the language, so advice goes into hints.

use quintet_ir::{Arithmetic, Diagnostic, Name, Operator};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Check, Fault, ForeignWord, Kind, Machine, Namespace, Value};

use crate::hints::{BOOLEAN_HINT, NOTHING_HINT, OBJECT_HINT};

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Nothing => "nothing",
        Kind::Bool => "Bool",
        Kind::Integer => "Int",
        Kind::Float => "Float",
        Kind::Text => "String",
        Kind::List | Kind::Pair => "List",
        Kind::Dictionary => "Map",
        Kind::Function | Kind::Method => "Lambda",
        Kind::Instance | Kind::Foreign => "Object",
    }
}

/// A value in its top-level printed form.
pub fn shown(machine: &mut Machine, value: Value) -> String {
    machine
        .text_of(value)
        .unwrap_or_else(|_| machine.preview(value))
}

pub fn wrong_argument(method: &str, parameter: &str, wanted: Kind) -> Diagnostic {
    let message = format!(
        "{method}: '{parameter}' must be of type {}",
        kind_name(wanted)
    );
    Diagnostic::error("DatatypeError", message)
}

pub fn out_of_range(machine: &Machine, method: &str, container: Value, index: Value) -> Diagnostic {
    let owner = machine.type_name(container);
    let Some(last) = machine
        .heap
        .length(container)
        .and_then(|length| length.checked_sub(1))
    else {
        return Diagnostic::error("IndexError", format!("{owner}.{method}: {owner} is empty"));
    };
    let [first, last, index] =
        [machine.index_of(0), machine.index_of(last), index].map(|index| machine.preview(index));
    Diagnostic::error(
        "IndexError",
        format!("{owner}.{method}: index ranges from {first} to {last}"),
    )
    .labelled(format!("the index is {index}"))
}

pub fn diagnose(machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
    use Fault::*;
    let error = |kind: &str, message: String| Diagnostic::error(kind, message);
    let brackets = |writing: &bool| if *writing { "[]=" } else { "[]" };
    let diagnostic = match fault {
        UnknownVariable { name } => {
            error("DeclarationError", format!("variable {name} not declared"))
                .labelled("no declaration of this name is in sight")
        }
        AlreadyDeclared { name } => already_declared(name),
        UnknownFunction { name }
        | NotCallable {
            name: Some(name), ..
        } => error("NameError", format!("function {name} does not exist!")),
        Arity {
            name,
            receiver: None,
            least,
            most,
            given,
        } => error(
            "ArityError",
            format!(
                "function {name}: wrong number of arguments {given} given, expected {least} to {most}"
            ),
        ),
        Operands {
            operator,
            left,
            right,
        } => operands(machine, *operator, *left, *right),
        DivisionByZero {
            operator: Arithmetic::Power,
            left,
            right,
        } => {
            let (left, right) = (shown(machine, *left), shown(machine, *right));
            error(
                "DivisionByZero",
                format!("can't raise {left} to the negative power {right}"),
            )
        }
        DivisionByZero { left, right, .. } => {
            let (left, right) = (shown(machine, *left), shown(machine, *right));
            Diagnostic {
                message: format!("can't divide {left} by {right}"),
                ..standard
            }
        }
        NotIndexable { container, writing } => error(
            "NameError",
            format!(
                "{} has no method '{}'",
                machine.type_name(*container),
                brackets(writing)
            ),
        ),
        BadIndex {
            container,
            index,
            writing,
        } => {
            let method = format!("{}.{}", machine.type_name(*container), brackets(writing));
            wrong_argument(&method, "index", Kind::Integer)
                .labelled(format!("this index is {}", machine.a_type(*index)))
        }
        OutOfRange {
            container,
            index,
            writing,
            ..
        } => out_of_range(machine, brackets(writing), *container, *index),
        MissingKey {
            container,
            writing: false,
            ..
        } if machine.heap.length(*container) == Some(0) => {
            error("KeyError", "Map.[]: Map is empty".into())
        }
        MissingKey { key, writing, .. } => {
            let key = shown(machine, *key);
            error(
                "KeyError",
                format!("Map.{}: key {key} doesn't exist", brackets(writing)),
            )
        }
        BadKey { .. } => error("DatatypeError", standard.message),
        BadPiece { .. } => error(
            "DatatypeError",
            "String.[]=: 'new_value' must be String".into(),
        ),
        NotIterable { value, .. } => {
            error("DatatypeError", not_iterable(machine.heap.kind(*value)))
        }
        TypeMismatch {
            check,
            found,
            wanted,
        } => {
            let (found, wanted) = (kind_name(*found), kind_name(*wanted));
            error(
                "DatatypeError",
                format!("{}: is {found} expected {wanted}", occasion(check)),
            )
            .labelled(format!(
                "{wanted} is needed here, but the value has type {found}"
            ))
        }
        MissingReturn { function } => error(
            "ReturnError",
            format!("End of non-nothing function '{function}': Return Statement not reached"),
        ),
        UnexpectedReturn { function } => error(
            "ReturnError",
            format!("return statement found in nothing function: '{function}'"),
        ),
        _ => standard,
    };
    match hint(machine, fault) {
        Some(hint) => diagnostic.hint(hint),
        None => diagnostic,
    }
}

pub fn already_declared(name: &str) -> Diagnostic {
    Diagnostic::error(
        "DeclarationError",
        format!("variable {name} already declared"),
    )
}

fn occasion(check: &Check) -> String {
    match check {
        Check::Declaration => "VARIABLE DECLARATION".into(),
        Check::Assignment => "VARIABLE ASSIGNMENT".into(),
        Check::Argument { function } | Check::Result { function } => function.to_string(),
        Check::LoopVariable => "FOR EACH".into(),
        Check::Store { container, method } => {
            format!("{}.{}", kind_name(*container), method.unwrap_or("[]="))
        }
        Check::Key => "Map.[]".into(),
        Check::Named(name) => (*name).into(),
    }
}

fn not_iterable(kind: Kind) -> String {
    match kind {
        Kind::Dictionary => "a loop over a Map needs 2 variables".into(),
        Kind::List | Kind::Text => format!("a loop over a {} needs 1 variable", kind_name(kind)),
        _ => "container must be of type String, List or Map".into(),
    }
}

fn operands(machine: &mut Machine, operator: Operator, left: Value, right: Value) -> Diagnostic {
    let kinds = [left, right].map(|operand| machine.heap.kind(operand));
    let [left_type, right_type] = kinds.map(kind_name);
    let unfit = kinds
        .into_iter()
        .find(|kind| !kind.is_number() && *kind != Kind::Text);
    let symbol = operator.symbol();
    let mut cannot_be = |verb: &str| {
        let (left, right) = (shown(machine, left), shown(machine, right));
        format!("{left_type} {left} can't be {verb} with {right_type} {right}")
    };
    let message = match (operator, unfit.map(kind_name)) {
        (Operator::Arithmetic(_), Some(unfit)) => {
            format!("{unfit} can't be included in arithmetic expression")
        }
        (_, Some(unfit)) => format!("{unfit} has no operator '{symbol}'"),
        (Operator::Arithmetic(_), None) if !kinds.contains(&Kind::Text) => cannot_be("combined"),
        (Operator::Arithmetic(Arithmetic::Add), None) => cannot_be("concatenated"),
        (Operator::Arithmetic(Arithmetic::Multiply), None) => cannot_be("multiplied"),
        (Operator::Arithmetic(_), None) => format!("String has no operator '{symbol}'"),
        _ => format!("{left_type} can't be compared with {right_type}"),
    };
    Diagnostic::error("OperatorError", message)
}

/// Whether the name is being assigned to, and is no caller's variable either.
fn is_new_variable(machine: &Machine, name: &Name) -> bool {
    let after = machine.text_around().1.trim_start();
    after.starts_with('=')
        && !after.starts_with("==")
        && machine.caller_with(Namespace::Variable, name).is_none()
}

fn hint(machine: &Machine, fault: &Fault) -> Option<&'static str> {
    use Kind::*;
    let kind = |value: &Value| machine.heap.kind(*value);
    const FROM_EMPTY: &str =
        "an empty list's first element is nothing, as is a nothing function's result";
    Some(match fault {
        Fault::TypeMismatch { found: Nothing, .. } => FROM_EMPTY,
        Fault::Operands { left, right, .. } if [left, right].map(kind).contains(&Nothing) => {
            FROM_EMPTY
        }
        Fault::UnknownVariable { .. }
            if machine.is_in_lambda() && !machine.is_exchanged(Axis::Scope) =>
        {
            "a lambda sees only its parameters and the variables that it lists in [ ]"
        }
        Fault::UnknownFunction { name } if matches!(&**name, "sqrt" | "pow") => {
            "powers and roots use '^': x ^ 0.5"
        }
        Fault::UnknownVariable { name } | Fault::UnknownFunction { name }
            if let Some(word) = machine.foreign_word(name) =>
        {
            match word {
                ForeignWord::Boolean => BOOLEAN_HINT,
                ForeignWord::Nothing => NOTHING_HINT,
                ForeignWord::This => OBJECT_HINT,
                ForeignWord::Continue => {
                    "to go on with the next round, write 'next' on a line of its own"
                }
                ForeignWord::Print => "print a line with printn(x)",
                ForeignWord::Input => "to read a line, write: string line = input()",
                ForeignWord::Range => "to count, write: for int i = 0, i < 10, i += 1:",
            }
        }
        Fault::UnknownVariable { name } if is_new_variable(machine, name) => {
            "a new variable starts with its type, as in 'int x = 1', and lasts to the end of its block"
        }
        Fault::AlreadyDeclared { .. } => "to give it a new value, leave out the type",
        Fault::NotCallable { .. } => "a variable of this name exists, but it holds no lambda",
        Fault::UnknownMethod { receiver, name } => match (kind(receiver), &**name) {
            (Integer, "int" | "round") | (Float, "float") | (Text, "string") => {
                "the value has this type already, so leave the conversion out"
            }
            _ => return None,
        },
        Fault::TypeMismatch {
            check: Check::Named("FOR LOOP"),
            ..
        } => "the variable of a counting loop is an int",
        Fault::TypeMismatch {
            check: Check::Named(_),
            ..
        } => "all elements must have the type of the first",
        Fault::TypeMismatch { found, wanted, .. } => match (found, wanted) {
            (Integer, Float) => {
                "an Int never turns into a Float by itself; write 1.0, or x.float()"
            }
            (Float, Integer) => "convert it with x.int() or x.round(), or declare a float",
            (Text, Integer | Float) => "read a number from a string with s.int() or s.float()",
            (Integer | Float, Text) => "turn a number into a string with x.string()",
            _ => return None,
        },
        Fault::Operands {
            operator,
            left,
            right,
        } => match (operator, kind(left), kind(right)) {
            (Operator::Comparison(_), Bool, Integer | Float) => {
                "comparisons do not chain; write a < b and b < c"
            }
            (Operator::Arithmetic(Arithmetic::Add), List, _) => {
                "add an element with xs.add_to_back(x)"
            }
            (_, Text, Integer | Float) | (_, Integer | Float, Text) => {
                "convert one side first: x.string() makes a string, s.int() a number"
            }
            _ => return None,
        },
        Fault::OutOfRange {
            container,
            writing: true,
            ..
        } if kind(container) == List => {
            "assigning only replaces an element; add_to_back(x) makes a list longer"
        }
        Fault::NotIterable { value, .. } => match kind(value) {
            Dictionary => "write: for auto key, auto value in m:",
            Integer => "to count, write: for int i = 0, i < 10, i += 1:",
            _ => return None,
        },
        Fault::MissingReturn { .. } => {
            "every path needs a 'return'; a function without a result has the type 'nothing'"
        }
        Fault::UnexpectedReturn { .. } => {
            "give the function the type of its result, or remove the 'return'"
        }
        _ => return None,
    })
}
