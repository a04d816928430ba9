//! The shared kinds and words for faults, written for a first-year student.
//! A dialect renames and rewords in its `Language::diagnose`.

use quintet_ir::{Arithmetic, Diagnostic, Operator};

use crate::value::{Kind, Value};
use crate::{Check, Fault, Runtime};

impl Runtime<'_> {
    /// A value's type with its article: "an integer", "a List", "nil".
    pub fn a_type(&self, value: Value) -> String {
        with_article(self.type_name(value), self.heap.kind(value))
    }

    pub fn a_kind(&self, kind: Kind) -> String {
        with_article(self.language().kind_name(kind), kind)
    }

    pub fn standard_words(&self, fault: &Fault) -> Diagnostic {
        use Fault::*;
        let error = |kind: &str, message: String| Diagnostic::error(kind, message);
        let (a, shown) = (
            |value: &Value| self.a_type(*value),
            |value: &Value| self.preview(*value),
        );
        match fault {
            UnknownVariable { name } => error("NameError", format!("'{name}' has no value here")),
            UnknownFunction { name } => {
                error("NameError", format!("there is no function '{name}' here"))
            }
            UnknownType { name } => error("NameError", format!("there is no type {name}")),
            UnknownAttribute { object, name } => error(
                "NameError",
                format!("{} has no attribute '{name}'", self.type_name(*object)),
            ),
            UnknownMethod { receiver, name } => error(
                "NameError",
                format!("{} has no method '{name}'", self.type_name(*receiver)),
            ),
            NoParent { name } => error("NameError", format!("no base type has a method '{name}'")),
            NoConstructor { type_name } => error(
                "NameError",
                format!("{type_name} has no constructor of its own"),
            )
            .hint(format!(
                "every type needs a method '{}', even one that extends another",
                self.rules.objects.constructor
            )),
            SealedType { name } => error(
                "TypeError",
                format!("{name} is built in and cannot be extended"),
            ),
            NotCallable {
                value,
                name: Some(name),
            } => error(
                "TypeError",
                format!("'{name}' is {}, not a function", a(value)),
            ),
            NotCallable { value, name: None } => {
                error("TypeError", format!("{} cannot be called", a(value)))
            }
            Arity {
                name,
                least,
                most,
                given,
                ..
            } => {
                let wanted = if least == most {
                    counted(*most, "argument")
                } else {
                    format!("{least} to {most} arguments")
                };
                error(
                    "ArityError",
                    format!("'{name}' takes {wanted} but was given {given}"),
                )
            }
            RecursionLimit { name, limit } => {
                let whose = if name.is_empty() {
                    String::new()
                } else {
                    format!(" when '{name}' is called")
                };
                error(
                    "RecursionLimit",
                    format!("more than {limit} calls are active{whose}"),
                )
                .hint("a recursive function needs a case in which it does not call itself")
            }
            Operands {
                operator,
                left,
                right,
            } => error(
                "TypeError",
                format!(
                    "cannot apply '{}' to {} and {}",
                    operator.symbol(),
                    a(left),
                    a(right)
                ),
            ),
            Operand { operator, value } => error(
                "TypeError",
                format!("cannot apply '{}' to {}", operator.symbol(), a(value)),
            ),
            DivisionByZero {
                operator: Arithmetic::Power,
                ..
            } => error("DivisionByZero", "zero has no negative power".into()),
            DivisionByZero { operator, .. } => error("DivisionByZero", "division by zero".into())
                .labelled(format!(
                    "the right side of '{}' is zero",
                    Operator::from(*operator).symbol()
                )),
            NoRealPower { base, exponent } => error(
                "ValueError",
                format!(
                    "a negative number has no fractional power: {} ^ {}",
                    shown(base),
                    shown(exponent)
                ),
            ),
            BadRepeat { value, count } => error(
                "ValueError",
                format!("cannot repeat {} {} times", a(value), shown(count)),
            ),
            TooLarge { what } => error("ValueError", format!("{what} is too large to hold")),
            NotIndexable {
                container,
                writing: false,
            } => error(
                "TypeError",
                format!("{} has no elements to index", a(container)),
            ),
            NotIndexable {
                container,
                writing: true,
            } => error(
                "TypeError",
                format!("cannot assign to an element of {}", a(container)),
            ),
            BadIndex {
                container, index, ..
            } => error(
                "TypeError",
                format!(
                    "an index into {} must be a whole number, not {}",
                    a(container),
                    a(index)
                ),
            ),
            OutOfRange {
                container,
                index,
                length,
                ..
            } => self.out_of_range(*container, *index, *length),
            MissingKey { key, .. } => error("KeyError", format!("there is no key {}", shown(key))),
            BadKey { key } => error("TypeError", format!("{} cannot be a key", a(key))),
            BadPiece { piece } => error(
                "TypeError",
                format!("cannot put {} into {}", a(piece), self.a_kind(Kind::Text)),
            ),
            Circular { action } => error(
                "ValueError",
                format!("a value that contains itself cannot be {action}"),
            ),
            NotIterable {
                value,
                variables: 1,
            } => error("TypeError", format!("cannot loop over {}", a(value))),
            NotIterable { value, .. } => error(
                "TypeError",
                format!("cannot loop over the keys and values of {}", a(value)),
            ),
            BadBound { value } => {
                error("TypeError", format!("cannot count from or to {}", a(value)))
            }
            Frozen { value } => error(
                "TypeError",
                format!(
                    "this {} is constant and cannot change",
                    self.type_name(*value)
                ),
            ),
            ConstantRedefined { name } => error(
                "NameError",
                format!("the constant {name} already has a value"),
            ),
            AlreadyDeclared { name } => error(
                "NameError",
                format!("'{name}' is already declared in this scope"),
            ),
            TypeMismatch {
                check,
                found,
                wanted,
            } => error(
                "TypeError",
                format!(
                    "{} must be {}, not {}",
                    checked_thing(check),
                    self.a_kind(*wanted),
                    self.a_kind(*found)
                ),
            ),
            MissingReturn { function } => error(
                "TypeError",
                format!("'{function}' reached its end without returning a value"),
            ),
            UnexpectedReturn { function } => error(
                "TypeError",
                format!("'{function}' is declared to return nothing"),
            ),
            NoValue { name } => error("TypeError", format!("'{name}' gave no value to use")),
            OutsideLoop { .. } => error("SyntaxError", "this is only allowed in a loop".into()),
            EndOfInput => error(
                "InputError",
                "the input has ended, so there is no line to read".into(),
            ),
            Other(diagnostic) => diagnostic.clone(),
        }
    }

    fn out_of_range(&self, container: Value, index: Value, length: usize) -> Diagnostic {
        let (index, first) = (self.preview(index), self.semantics.first_index.index(0));
        if length == 0 {
            return Diagnostic::error(
                "IndexError",
                format!(
                    "there is no index {index}, as this {} is empty",
                    self.type_name(container)
                ),
            );
        }
        Diagnostic::error(
            "IndexError",
            format!(
                "index {index} is outside {} of length {length}",
                self.a_type(container)
            ),
        )
        .hint(format!(
            "the first index is {first} and the last is {}",
            first + length - 1
        ))
    }
}

fn checked_thing(check: &Check) -> String {
    match check {
        Check::Declaration | Check::Assignment | Check::LoopVariable => {
            "the variable's value".into()
        }
        Check::Argument { function } => format!("this argument of '{function}'"),
        Check::Result { function } => format!("the result of '{function}'"),
        Check::Store { .. } => "the new element".into(),
        Check::Key => "the key".into(),
        Check::Named(_) => "this value".into(),
    }
}

fn with_article(name: &str, kind: Kind) -> String {
    let starts_with_vowel = name.starts_with(|first: char| "aeiouAEIOU".contains(first));
    match kind {
        Kind::Nothing => name.to_owned(),
        _ => format!("{} {name}", if starts_with_vowel { "an" } else { "a" }),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
