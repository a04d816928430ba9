//! Values as text, in the notation that the printing strategy gives.

use std::collections::HashSet;
use std::fmt::Write;

use super::copy::identity;
use crate::host::Datum;
use crate::number::Number;
use crate::semantics::{Lines, Notation};
use crate::text::abbreviated;
use crate::value::Value;
use crate::{Fault, Machine, Outcome, Runtime};

/// A message shows this much of a value.
const PREVIEW_BYTES: usize = 200;

/// Lays out a value piece by piece, with the containers that are open on a stack of its own.
struct Writer<'n> {
    notation: &'n Notation,
    text: String,
    pending: Vec<Piece>,
    open: HashSet<Option<(bool, usize)>>,
    /// Only the start of the text is wanted, so a long text or number is not written whole.
    is_preview: bool,
}

#[derive(Clone, Copy)]
enum Piece {
    Value(Value, Setting),
    /// The part of a container from this position on.
    Rest(Value, usize, Setting),
    Mark(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
enum Setting {
    Alone,
    Nested,
    /// On a line of its own, as is each element if it is a list.
    Line,
}

impl<'n> Writer<'n> {
    fn new(notation: &'n Notation, value: Value, setting: Setting) -> Self {
        Writer {
            notation,
            text: String::new(),
            pending: vec![Piece::Value(value, setting)],
            open: HashSet::new(),
            is_preview: false,
        }
    }

    /// Writes one piece. An object is returned, for the caller to find its text.
    fn advance(&mut self, runtime: &Runtime, piece: Piece) -> Outcome<Option<Value>> {
        match piece {
            Piece::Mark(mark) => self.text.push_str(mark),
            Piece::Rest(container, position, setting) => {
                self.rest(runtime, container, position, setting)
            }
            Piece::Value(value, Setting::Line)
                if !matches!(value, Value::List(_)) || self.open.contains(&identity(value)) =>
            {
                self.pending
                    .extend([Piece::Mark("\n"), Piece::Value(value, Setting::Alone)]);
            }
            Piece::Value(value @ (Value::Instance(_) | Value::Foreign(_)), _) => {
                return Ok(Some(value));
            }
            Piece::Value(value, setting) if value.is_container() => {
                let [opening, closing] = brackets(value, setting);
                self.text.push_str(opening);
                // A pair cannot be changed, so every cycle also passes through a list or dictionary.
                if matches!(value, Value::Pair(_)) || self.open.insert(identity(value)) {
                    self.pending.push(Piece::Rest(value, 0, setting));
                } else if self.notation.abbreviates_cycles {
                    self.text.extend(["...", closing]);
                } else {
                    return Fault::Circular { action: "printed" }.raise();
                }
            }
            Piece::Value(value, setting) => self.scalar(runtime, value, setting == Setting::Nested),
        }
        Ok(None)
    }

    fn scalar(&mut self, runtime: &Runtime, value: Value, nested: bool) {
        const SHOWN: usize = PREVIEW_BYTES + size_of::<char>();
        let (notation, text) = (self.notation, &mut self.text);
        let value = runtime.heap.unbox(value);
        // Writing to a `String` cannot fail.
        match (value, runtime.heap.number(value)) {
            (_, Some(Number::Small(small))) => _ = write!(text, "{small}"),
            (Value::BigInteger(big), _) if self.is_preview => {
                text.push_str(runtime.heap.leading_digits::<SHOWN>(big))
            }
            (_, Some(Number::Big(big))) => _ = write!(text, "{big}"),
            (_, Some(Number::Float(float))) => text.push_str(&notation.floats.format(float)),
            (Value::Text(own), _) => {
                let mut own = runtime.heap.text(own);
                if self.is_preview {
                    own = &own[..own.floor_char_boundary(SHOWN)];
                }
                match nested || notation.always_quotes {
                    true => (notation.quote)(own, text),
                    false => text.push_str(own),
                }
            }
            (Value::False | Value::True, _) => {
                text.push_str(notation.booleans[usize::from(value == Value::True)])
            }
            _ => match runtime.function_name(value) {
                Some(name) => text.push_str(&(notation.function)(
                    name,
                    matches!(value, Value::Method(_)),
                )),
                None => text.push_str(if nested {
                    notation.nested_nothing
                } else {
                    notation.nothing
                }),
            },
        }
    }

    fn rest(&mut self, runtime: &Runtime, container: Value, position: usize, setting: Setting) {
        let next = match container {
            Value::Dictionary(entries) => runtime
                .heap
                .dictionary(entries)
                .entry_from(position)
                .map(|(key, value, after)| (Some(key), value, after)),
            Value::List(list) | Value::Pair(list) => runtime
                .heap
                .items(list)
                .get(position)
                .map(|&item| (None, item, position + 1)),
            _ => None,
        };
        let Some((key, value, after)) = next else {
            self.open.remove(&identity(container));
            return self.text.push_str(brackets(container, setting)[1]);
        };
        let inner = if setting == Setting::Line {
            Setting::Line
        } else {
            Setting::Nested
        };
        self.text
            .push_str(if position > 0 && inner == Setting::Nested {
                ", "
            } else {
                ""
            });
        self.pending.extend([
            Piece::Rest(container, after, setting),
            Piece::Value(value, inner),
        ]);
        if let Some(key) = key {
            self.pending.extend([
                Piece::Mark(self.notation.key_separator),
                Piece::Value(key, inner),
            ]);
        }
    }
}

fn brackets(container: Value, setting: Setting) -> [&'static str; 2] {
    match container {
        _ if setting == Setting::Line => ["", ""],
        Value::Pair(_) => ["(", ")"],
        Value::Dictionary(_) => ["{", "}"],
        _ => ["[", "]"],
    }
}

impl Runtime<'_> {
    pub fn notation(&self) -> &'static Notation {
        self.semantics.printing.notation()
    }

    /// The start of a value in its nested form, for a message. It runs none of the program.
    pub fn preview(&self, value: Value) -> String {
        let notation = Notation {
            abbreviates_cycles: true,
            ..*self.notation()
        };
        let mut writer = Writer::new(&notation, value, Setting::Nested);
        writer.is_preview = true;
        while let Some(piece) = writer
            .pending
            .pop()
            .filter(|_| writer.text.len() <= PREVIEW_BYTES)
        {
            if let Ok(Some(object)) = writer.advance(self, piece) {
                writer.text += &format!("<{}>", self.type_name(object));
            }
        }
        abbreviated(&writer.text, PREVIEW_BYTES)
    }

    pub fn function_name(&self, value: Value) -> Option<&str> {
        let function = match value {
            Value::Function(function) => function,
            Value::Closure(closure) | Value::Method(closure) => self.heap.closure(closure).function,
            Value::Native(native) => {
                return Some(self.native(native).name);
            }
            _ => return None,
        };
        Some(self.name_of(function))
    }

    /// A value as plain data. What is very deep or very large is cut short.
    pub fn datum(&self, value: Value) -> Datum {
        const DEEPEST: usize = 64;
        const MOST_PARTS: usize = 1 << 20;
        self.datum_within(value, DEEPEST, &mut { MOST_PARTS })
    }

    fn datum_within(&self, value: Value, depth: usize, parts: &mut usize) -> Datum {
        let value = self.heap.unbox(value);
        if let Some(length) = self.heap.length(value).filter(|_| value.is_container()) {
            if depth == 0 || length > *parts {
                return Datum::Opaque("…".into());
            }
            *parts -= length;
        }
        let mut inner = |part: Value| self.datum_within(part, depth - 1, parts);
        match (value, self.heap.number(value)) {
            (_, Some(Number::Float(float))) => Datum::Float(float),
            (_, Some(integer)) => Datum::Integer(
                integer
                    .to_integer()
                    .map(std::rc::Rc::unwrap_or_clone)
                    .unwrap_or_default(),
            ),
            (Value::Unset | Value::Nothing, _) => Datum::Nothing,
            (Value::False | Value::True, _) => Datum::Bool(value == Value::True),
            (Value::Text(text), _) => Datum::Text(self.heap.text(text).to_owned()),
            (Value::List(list) | Value::Pair(list), _) => Datum::List(
                self.heap
                    .items(list)
                    .iter()
                    .map(|&item| inner(item))
                    .collect(),
            ),
            (Value::Dictionary(entries), _) => Datum::Dictionary(
                self.heap
                    .dictionary(entries)
                    .iter()
                    .map(|(key, value)| (inner(key), inner(value)))
                    .collect(),
            ),
            (Value::Instance(_) | Value::Foreign(_), _) => {
                Datum::Opaque(self.type_name(value).to_owned())
            }
            _ => Datum::Opaque("function".into()),
        }
    }
}

impl Machine<'_, '_> {
    /// A value as it prints on its own, without a line end.
    pub fn text_of(&mut self, value: Value) -> Outcome<String> {
        self.lay_out(value, Setting::Alone)
    }

    /// A value as it prints inside a container.
    pub fn nested_text_of(&mut self, value: Value) -> Outcome<String> {
        self.lay_out(value, Setting::Nested)
    }

    pub(crate) fn line_text(&mut self, value: Value) -> Outcome<String> {
        let lines = self.notation().lines;
        if lines == Lines::OnePerElement {
            return self.lay_out(value, Setting::Line);
        }
        let mut text = self.text_of(value)?;
        if lines == Lines::AlwaysEnd || !text.ends_with('\n') {
            text.push('\n');
        }
        Ok(text)
    }

    fn lay_out(&mut self, value: Value, setting: Setting) -> Outcome<String> {
        let mut writer = Writer::new(self.notation(), value, setting);
        while let Some(piece) = writer.pending.pop() {
            match piece {
                Piece::Value(big, _) if let Value::BigInteger(_) = self.heap.unbox(big) => {
                    let bits = self.heap.number(big).map_or(0, |big| big.bits());
                    self.poll_interrupt(bits as usize)?
                }
                Piece::Value(value, _) => self.poll_reading(value)?,
                Piece::Mark(_) => {}
                Piece::Rest(container, position, _) => {
                    // An object's own code may let go of the containers that we are inside.
                    if position == 0 {
                        self.root(container);
                    }
                    self.charge_fuel(1)?;
                    self.check_size(writer.text.len(), "the text of this value")?;
                }
            }
            if let Some(object) = writer.advance(self, piece)? {
                let own = self.language().object_text(self, object)?;
                writer.text += &own.unwrap_or_else(|| format!("<{}>", self.type_name(object)));
            }
        }
        Ok(writer.text)
    }
}
