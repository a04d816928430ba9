//! Dopo's errors: the shared kinds with Dopo's hints, and the original's own `OPERROR`.

use quintet_ir::{Comparison, Diagnostic, Logic, Name, Operator};
use quintet_runtime::{Fault, ForeignWord, Kind, Machine, Namespace, Value};

use crate::syntax::{COMMENT_HINT, OBJECT_HINT, runaway_comment};

/// An operator has no meaning for its operands' type, or for that many.
pub const OPERROR: &str = "OPERROR";

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Nothing => "nil",
        Kind::Bool => "boolean",
        Kind::Integer => "integer",
        Kind::Float => "float",
        Kind::Text => "string",
        Kind::List | Kind::Pair => "list",
        Kind::Dictionary => "dictionary",
        Kind::Function | Kind::Method => "function",
        Kind::Instance | Kind::Foreign => "object",
    }
}

/// An operator as Dopo writes it.
pub fn spelling(operator: Operator) -> &'static str {
    match operator {
        Operator::Comparison(Comparison::Equal) => "=",
        Operator::Logic(Logic::And) => "&",
        Operator::Logic(Logic::Or) => "|",
        _ => operator.symbol(),
    }
}

pub fn mixed_operands(machine: &Machine, sign: &str, left: Value, right: Value) -> Diagnostic {
    let (a, b) = (machine.a_type(left), machine.a_type(right));
    let error = Diagnostic::error("TypeError", format!("'{sign}' cannot combine {a} and {b}"));
    match [left, right].map(|operand| machine.heap.kind(operand)) {
        [Kind::Text, other] | [other, Kind::Text] if other.is_number() => error
            .hint("Dopo never converts between strings and numbers; ([\"total\", 5])p prints both"),
        _ => error,
    }
}

pub fn diagnose(machine: &mut Machine, fault: &Fault, standard: Diagnostic) -> Diagnostic {
    let is_variable = |name: &str| {
        machine
            .names_in_scope(Namespace::Variable)
            .contains(&name.into())
    };
    let hint = match fault {
        Fault::Operands {
            operator,
            left,
            right,
        } => {
            return mixed_operands(machine, spelling(*operator), *left, *right);
        }
        Fault::DivisionByZero { .. } if standard.label.is_some() => {
            return standard.labelled("a divisor here is zero");
        }
        Fault::MissingKey { key, .. } => {
            format!("add one with ([value @ {}], d)+@", machine.preview(*key))
        }
        Fault::OutOfRange {
            writing: true,
            container: Value::List(_),
            ..
        } => "assigning only replaces an element; to make a list longer, write (v,xs)append".into(),
        Fault::NotIndexable { writing: false, .. } => {
            "the index stands before the list, and [x] is an index whenever a value follows it"
                .into()
        }
        Fault::NotIterable { .. } => {
            "'¤+' walks a list, a string or a dictionary; to count, write (i,10)< ¤ { … (1,i)+@ }"
                .into()
        }
        Fault::UnknownVariable { name } => {
            let at = machine.span();
            let source = machine.sources.get(at.source);
            if let Some(opening) = source.and_then(|source| runaway_comment(source, at, false)) {
                let note = "this comment runs on over the end of its line";
                return standard.note(opening, note).hint(COMMENT_HINT);
            }
            // In `(new, old)@`, the student may have meant to give `new` the value of `old`.
            let rest = machine.text_around().1.strip_prefix(',');
            let target = rest.and_then(|rest| Some(rest.split_once(")@")?.0.trim()));
            match foreign_word(machine, name) {
                Some(hint) => hint.into(),
                None if let Some(old) =
                    target.filter(|old| old != &&**name && is_variable(old)) =>
                {
                    format!(
                        "the name comes last; to give '{name}' a value, write: ({old}, {name})@"
                    )
                }
                None => return standard,
            }
        }
        Fault::UnknownFunction { name } => match foreign_word(machine, name) {
            Some(hint) => hint.into(),
            None if is_variable(name) => {
                format!("'{name}' is a variable; is an operator or '@' missing after the ')'?")
            }
            None => return standard,
        },
        _ => return standard,
    };
    standard.hint(hint)
}

/// Hints for other languages' keywords, which are ordinary names in Dopo and so fail at run time.
fn foreign_word(machine: &Machine, word: &Name) -> Option<&'static str> {
    const PRINT_HINT: &str = "to print x, write: (x)p";
    Some(match &**word {
        "p" => PRINT_HINT,
        "return" => "to return x, write: x <-",
        "break" => "'!¤' leaves a loop",
        "and" | "or" | "not" => "these are written (a,b)& and (a,b)| and (a)!",
        _ => match machine.foreign_word(word)? {
            ForeignWord::Boolean => "the booleans are T and F, or true and false",
            ForeignWord::Nothing => "the empty value is nil",
            ForeignWord::This => OBJECT_HINT,
            ForeignWord::Continue => "'¤+' goes to a loop's next round",
            ForeignWord::Print => PRINT_HINT,
            ForeignWord::Input => "to read a value into x, write: (x)g",
            ForeignWord::Range => "to count, write (i,10)< ¤ { … (1,i)+@ }",
        },
    })
}
