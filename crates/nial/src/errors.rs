//! Nial's kinds of error, which programs catch by name, and hints for a beginner.

use quintet_ir::{Arithmetic, Diagnostic, Operator};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Fault, ForeignWord, Kind, Machine, Namespace, Value};

use crate::syntax::is_constant;

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Nothing => "Null",
        Kind::Bool => "Boolean",
        Kind::Integer | Kind::Float => "Number",
        Kind::Text => "Text",
        Kind::List | Kind::Pair => "List",
        Kind::Dictionary => "Dictionary",
        Kind::Function => "Function",
        Kind::Method => "TypeMethod",
        Kind::Instance | Kind::Foreign => "instance",
    }
}

/// The kind that `catch NAME` takes; `None` is every kind.
pub fn caught_by(name: &str) -> Option<&str> {
    match name {
        "Error" | "Runtime_Error" => None,
        "ToMuchRecursionError" => Some("TooMuchRecursionError"),
        _ => Some(name),
    }
}

/// The kind and message for a stray `break` or `next`.
pub fn outside_loop(breaking: bool) -> (&'static str, String) {
    let (kind, word) = if breaking {
        ("BreakError", "break")
    } else {
        ("NextError", "next")
    };
    (kind, format!("'{word}' is only allowed in a loop"))
}

/// The similarity of two names, 1 - edit distance / length, if it is above 0.7.
pub fn resemblance(written: &str, known: &str) -> Option<f64> {
    let length = written.chars().count().max(known.chars().count());
    let distance = strsim::levenshtein(written, known);
    (distance * 10 < length * 3).then(|| 1.0 - distance as f64 / length as f64)
}

pub fn diagnose(machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
    let mut diagnostic = standard;
    if let Some(kind) = kind(machine, fault) {
        diagnostic.kind = kind.to_owned();
    }
    if let Some(message) = message(machine, fault) {
        diagnostic.message = message;
    }
    diagnostic
        .hints
        .extend(hint(machine, fault).map(str::to_owned));
    if let Fault::UnknownVariable { name } | Fault::UnknownFunction { name } = fault
        && machine.caller_with(Namespace::Variable, name).is_none()
    {
        diagnostic.hints.extend(out_of_scope(machine, name));
    }
    diagnostic
}

/// `None` keeps the shared kind, such as ValueError.
fn kind(machine: &Machine, fault: &Fault) -> Option<&'static str> {
    use Fault::*;
    Some(match fault {
        UnknownVariable { name } | UnknownFunction { name } | UnknownAttribute { name, .. } => {
            if is_constant(name) {
                "ConstantNotDefined"
            } else {
                "VariableNotDefined"
            }
        }
        UnknownType { .. } => "TypeNotDefined",
        UnknownMethod { .. } | NoParent { .. } | NoConstructor { .. } => "MethodMissing",
        SealedType { .. } | NotCallable { .. } | BadKey { .. } => "InvalidDatatype",
        Arity { .. } => "WrongNumberOfArguments",
        RecursionLimit { .. } | Circular { .. } => "TooMuchRecursionError",
        BadRepeat { count, .. } if machine.heap.number(*count)?.to_clamped().is_none() => {
            "ValueError"
        }
        Operands { .. }
        | Operand { .. }
        | NoRealPower { .. }
        | BadRepeat { .. }
        | NotIndexable { .. } => "InvalidOperator",
        BadIndex { .. } | BadPiece { .. } | NotIterable { .. } | BadBound { .. } => {
            "ConversionError"
        }
        OutOfRange { .. } => "ListIndexOutOfRange",
        MissingKey { .. } => "DictionaryKeyError",
        Frozen { .. } | ConstantRedefined { .. } => "ConstantAlreadyDefined",
        OutsideLoop { breaking } => outside_loop(*breaking).0,
        _ => return None,
    })
}

fn message(machine: &Machine, fault: &Fault) -> Option<String> {
    use Fault::*;
    Some(match fault {
        UnknownVariable { name } | UnknownFunction { name } => format!("'{name}' is not defined"),
        UnknownAttribute { object, name } if is_constant(name) => {
            format!("{} has no constant {name}", machine.type_name(*object))
        }
        Operands {
            operator,
            left,
            right,
        } => {
            // Both are called Number, which would not tell why they cannot meet.
            let [left, right] = match [left, right].map(|value| machine.heap.kind(*value)) {
                [Kind::Integer, Kind::Float] => ["an integer", "a float"].map(String::from),
                [Kind::Float, Kind::Integer] => ["a float", "an integer"].map(String::from),
                _ => [left, right].map(|value| machine.a_type(*value)),
            };
            let sign = operator.symbol();
            format!("cannot use '{sign}' between {left} and {right}")
        }
        // Nial prints the key "1" as it does the key 1.
        MissingKey { key, .. } if machine.heap.kind(*key) == Kind::Text => {
            format!(
                "there is no key \"{}\"",
                machine.preview(*key).trim_matches('"')
            )
        }
        BadKey { key } if machine.semantics().keys.allows(Kind::Float) => {
            format!(
                "a key must be a Text or a Number, not {}",
                machine.a_type(*key)
            )
        }
        OutsideLoop { breaking } => outside_loop(*breaking).1,
        _ => return None,
    })
}

fn hint(machine: &Machine, fault: &Fault) -> Option<&'static str> {
    use Fault::*;
    let kind = |value: &Value| machine.heap.kind(*value);
    Some(match fault {
        UnknownVariable { name } | UnknownFunction { name } => {
            match (&**name, machine.foreign_word(name)) {
                ("self", _) => "only a method has 'self'; a function or lambda inside one does not",
                ("end", _) => "a block ends with 'stop'",
                ("do", _) => "a loop's block starts right after its header, without 'do'",
                ("super", _) => "the base type's method is run with: call parent()",
                (_, word) => match word? {
                    ForeignWord::Boolean => "the Booleans are written True and False",
                    ForeignWord::Nothing => "no value is written Null",
                    ForeignWord::This => "in a method, the instance is called 'self'",
                    ForeignWord::Continue => "to go on with the next round, write 'next'",
                    ForeignWord::Print => "to show a value, write: display \"hello\"",
                    ForeignWord::Input => "to read a line into x, write: let user assign x",
                    ForeignWord::Range => "to count, write: count i from 1 to 10 … stop",
                },
            }
        }
        UnknownMethod {
            receiver: Value::Nothing,
            ..
        }
        | UnknownAttribute {
            object: Value::Nothing,
            ..
        } => NULL_HINT,
        UnknownMethod { receiver, name }
            if kind(receiver) == Kind::List && name.starts_with("sort") =>
        {
            "sort with: call AlgoManager.mergesort(xs, |a, b| a < b|)"
        }
        Operands { left, right, .. } if [left, right].contains(&&Value::Nothing) => NULL_HINT,
        Operands {
            operator,
            left,
            right,
        } => match (kind(left), kind(right)) {
            (Kind::Text, Kind::Integer | Kind::Float)
            | (Kind::Integer | Kind::Float, Kind::Text) => {
                if *operator == Operator::from(Arithmetic::Add) {
                    "to join them, use call n.convert_to_text(); to add them, call t.convert_to_number()"
                } else {
                    "input is always a Text; make it a Number with call t.convert_to_number()"
                }
            }
            (Kind::Text, _) if *operator == Operator::from(Arithmetic::Add) => {
                "any value gives its text with: call x.display()"
            }
            (Kind::List, _) if *operator == Operator::from(Arithmetic::Add) => {
                "to make a List longer, write: call xs.append(x)"
            }
            (Kind::Bool, _) if matches!(operator, Operator::Comparison(_)) => {
                "comparisons do not chain; write a < b and b < c"
            }
            (Kind::Function | Kind::Method, _) | (_, Kind::Function | Kind::Method) => {
                "a function runs only when it is called: call f()"
            }
            (Kind::Instance, _) => {
                "a type gets an operator by defining its method, such as 'addition' or 'less_than'"
            }
            _ => return None,
        },
        OutOfRange {
            container,
            writing: true,
            ..
        } if kind(container) == Kind::List => {
            "assigning only replaces an element; to make a List longer, write: call xs.append(x)"
        }
        MissingKey { .. } => "ask first with: call d.has_key(key)",
        Frozen { .. } => {
            "a constant freezes its object for every name that holds it; work on call x.copy()"
        }
        ConstantRedefined { .. } => {
            "a name in capitals is a constant; use small letters for a variable"
        }
        _ => return None,
    })
}

const NULL_HINT: &str =
    "Null may come from a function without 'return', or from an empty List's 'first' or 'pop'";

/// Explains an unknown name that the running file does define, somewhere else.
fn out_of_scope(machine: &Machine, name: &str) -> Option<String> {
    /// The search is repeated for each error that a program catches.
    const LARGEST_SEARCHED: usize = 1 << 18;
    let at = machine.span();
    let source = machine
        .sources
        .get(at.source)
        .filter(|source| source.text.len() <= LARGEST_SEARCHED)?;
    let defines = |line: &str| {
        let words: Vec<&str> = line
            .split([' ', '\t', '('])
            .filter(|word| !word.is_empty())
            .take(3)
            .collect();
        match words[..] {
            [word, "=", ..]
            | ["define", "function", word]
            | ["for", "every", word]
            | ["count", word, _] => word == name,
            _ => false,
        }
    };
    let here = source.line_of(at.start);
    let mut lines = source.text.lines().zip(1..);
    let (text, line) =
        lines.find(|&(text, line)| line != here && text.contains(name) && defines(text))?;
    let is_outermost = !text.starts_with(char::is_whitespace)
        && !text.starts_with("for ")
        && !text.starts_with("count ");
    Some(match is_outermost && line > here {
        true => format!("it is defined on line {line}, which has not run yet"),
        false if machine.is_exchanged(Axis::Scope) => return None,
        false => format!(
            "the '{name}' of line {line} is out of sight: a name lasts until the 'stop' of its block, and a function sees only its own names and global ones"
        ),
    })
}
