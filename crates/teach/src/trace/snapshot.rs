//! The calls and the heap at one moment, cut to a size that a person can take in.
//!
//! An object keeps its number from snapshot to snapshot, so one number is one object.

use std::collections::{HashMap, HashSet};

use quintet_frontend::Syntax;
use quintet_ir::Span;
use quintet_reference::{CallView, VariableView, View};
use quintet_runtime::Value;
use serde::Serialize;

use crate::explain::objects::{Identity, shown};
use crate::explain::phrases::shortened;

const MOST_FRAMES: usize = 10;
const MOST_VARIABLES: usize = 30;
const MOST_OBJECTS: usize = 40;
const MOST_PARTS: usize = 24;
/// An object that is out of sight keeps its number, and its memory, for this many snapshots.
const SNAPSHOTS_REMEMBERED: usize = 100;

#[derive(Clone, Default, Serialize)]
pub struct Snapshot {
    /// Outermost first.
    pub frames: Vec<Frame>,
    pub objects: Vec<Object>,
    /// The calls that are left out, after the first.
    pub hidden_calls: usize,
}

#[derive(Clone, Serialize)]
pub struct Frame {
    pub name: String,
    pub depth: usize,
    pub line: usize,
    #[serde(skip)]
    pub span: Span,
    pub variables: Vec<Entry>,
    /// How many variables are left out.
    pub more: usize,
}

#[derive(Clone, Serialize)]
pub struct Object {
    pub number: usize,
    pub form: Form,
    /// The dialect's name for its type.
    pub title: String,
    pub entries: Vec<Entry>,
    pub more: usize,
    pub is_new: bool,
    #[serde(skip)]
    pub changed: bool,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Form {
    List,
    Table,
    /// A number or text that several places hold.
    #[serde(rename = "cell")]
    Boxed,
}

/// A variable, an element, a key or an attribute.
#[derive(Clone, Serialize)]
pub struct Entry {
    pub label: String,
    pub slot: Slot,
    /// For a variable, the depth of its scope; a call's own is 1.
    pub level: u16,
    pub changed: bool,
}

#[derive(Clone, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Slot {
    Text(String),
    /// An object's number.
    Arrow(usize),
}

impl Snapshot {
    pub fn object(&self, number: usize) -> Option<&Object> {
        self.objects.iter().find(|object| object.number == number)
    }

    pub fn size(&self) -> usize {
        let variables = self.frames.iter().map(|frame| 1 + frame.variables.len());
        variables
            .chain(self.objects.iter().map(|object| 1 + object.entries.len()))
            .sum()
    }
}

pub struct Snapshotter {
    syntax: &'static dyn Syntax,
    /// The tokens of the sources so far. Any other name is a front end's temporary, and is hidden.
    words: HashSet<String>,
    sources_read: usize,
    known: HashMap<Identity, Known>,
    numbers: usize,
    snapshots: usize,
}

struct Known {
    value: Value,
    number: usize,
    last_snapshot: usize,
}

/// A labelled value, with the level of its scope.
type Part = (String, Shown, u16);

#[derive(Clone, Copy)]
enum Shown {
    Value(Value),
    /// The argument that a parameter stands for when it is passed by name.
    Code(Span),
}

fn values<'p>(parts: impl IntoIterator<Item = &'p Part>) -> impl Iterator<Item = Value> {
    parts.into_iter().filter_map(|&(_, shown, _)| match shown {
        Shown::Value(value) => Some(value),
        Shown::Code(_) => None,
    })
}

impl Snapshotter {
    pub fn new(syntax: &'static dyn Syntax) -> Self {
        Snapshotter {
            syntax,
            words: HashSet::new(),
            sources_read: 0,
            known: HashMap::new(),
            numbers: 0,
            snapshots: 0,
        }
    }

    /// The numbered objects. They are kept alive, so that no new object reuses their identity.
    pub fn held(&self) -> Vec<Value> {
        self.known.values().map(|known| known.value).collect()
    }

    pub fn take(&mut self, view: &View) -> Snapshot {
        self.read_new_sources(view);
        self.snapshots += 1;
        self.known
            .retain(|_, known| known.last_snapshot + SNAPSHOTS_REMEMBERED > self.snapshots);

        // The top level, and then the innermost calls that have a text of their own.
        let inner = (2..=view.depth())
            .rev()
            .map(|depth| (depth, view.call(depth)));
        let mut calls: Vec<(usize, CallView)> = inner
            .filter(|(_, call)| !call.span.range().is_empty())
            .take(MOST_FRAMES - 1)
            .collect();
        let hidden_calls = match calls.last() {
            Some((depth, _)) if calls.len() == MOST_FRAMES - 1 => depth - 2,
            _ => 0,
        };
        calls.push((1, view.call(1)));
        calls.reverse();
        let variables: Vec<Vec<Part>> = calls
            .iter()
            .map(|(_, call)| self.variables(view, call))
            .collect();
        let roots = variables
            .iter()
            .flat_map(|all| all.iter().take(MOST_VARIABLES));
        let drawn = drawn_objects(view, values(roots).collect());
        let numbers: HashMap<Identity, usize> = drawn
            .iter()
            .map(|&(identity, value)| (identity, self.number(identity, value)))
            .collect();

        let slot = |value| match Identity::of(value).and_then(|identity| numbers.get(&identity)) {
            Some(&number) => Slot::Arrow(number),
            None if matches!(value, Value::Boxed(_)) || Identity::of(value).is_none() => {
                Slot::Text(shown(view, value))
            }
            None => Slot::Text(format!("({}, not drawn)", view.type_name(value))),
        };
        let entry = |(label, part, level): Part| {
            let slot = match part {
                Shown::Value(value) => slot(value),
                Shown::Code(span) => {
                    Slot::Text(format!("‹{}›", shortened(view.sources.excerpt(span))))
                }
            };
            Entry {
                label,
                slot,
                level,
                changed: false,
            }
        };
        let frames = calls
            .into_iter()
            .zip(variables)
            .map(|((depth, call), variables)| Frame {
                name: call
                    .function
                    .as_deref()
                    .unwrap_or(if depth == 1 { "global" } else { "loaded file" })
                    .to_owned(),
                depth,
                line: view
                    .sources
                    .get(call.span.source)
                    .filter(|_| !call.span.range().is_empty())
                    .map_or(0, |source| source.line_of(call.span.start)),
                span: call.span,
                more: variables.len().saturating_sub(MOST_VARIABLES),
                variables: variables
                    .into_iter()
                    .take(MOST_VARIABLES)
                    .map(entry)
                    .collect(),
            });
        let objects = drawn.iter().map(|&(identity, value)| {
            let (form, parts, count) = contents(view, value);
            Object {
                number: numbers[&identity],
                form,
                title: view
                    .function_name(value)
                    .unwrap_or(view.type_name(value))
                    .to_owned(),
                more: count - parts.len(),
                entries: parts.into_iter().map(entry).collect(),
                is_new: false,
                changed: false,
            }
        });
        Snapshot {
            frames: frames.collect(),
            objects: objects.collect(),
            hidden_calls,
        }
    }

    fn read_new_sources(&mut self, view: &View) {
        for source in view.sources.iter().skip(self.sources_read) {
            let tokens = self.syntax.highlight(source).into_iter();
            self.words
                .extend(tokens.map(|token| view.sources.excerpt(token.span).to_owned()));
            self.sources_read += 1;
        }
    }

    fn variables(&self, view: &View, call: &CallView) -> Vec<Part> {
        // A name outside ASCII may have been normalised, but is never a temporary.
        let this = view.rules().objects.this;
        let is_written = |name: &str| !name.is_ascii() || name == this || self.words.contains(name);
        let written = call
            .variables
            .iter()
            .filter(|variable| is_written(&variable.name));
        let part = |variable: &VariableView| {
            let (label, value) = match variable.value {
                Ok(value) if variable.is_reference => (format!("&{}", variable.name), value),
                Ok(value) => (variable.name.to_string(), value),
                Err(argument) => {
                    return (
                        variable.name.to_string(),
                        Shown::Code(argument),
                        variable.level,
                    );
                }
            };
            (label, Shown::Value(value), variable.level)
        };
        written.map(part).collect()
    }

    fn number(&mut self, identity: Identity, value: Value) -> usize {
        let known = self.known.entry(identity).or_insert_with(|| {
            self.numbers += 1;
            Known {
                value,
                number: self.numbers,
                last_snapshot: 0,
            }
        });
        known.last_snapshot = self.snapshots;
        known.number
    }
}

/// The objects to draw, nearest first. A boxed scalar with one holder is shown as a plain value.
fn drawn_objects(view: &View, mut pending: Vec<Value>) -> Vec<(Identity, Value)> {
    let (mut drawn, mut holders, mut next) = (Vec::new(), HashMap::new(), 0);
    while let Some(&value) = pending.get(next).filter(|_| drawn.len() < MOST_OBJECTS) {
        next += 1;
        let Some(identity) = Identity::of(value) else {
            continue;
        };
        let count: &mut usize = holders.entry(identity).or_default();
        *count += 1;
        if *count
            == if matches!(value, Value::Boxed(_)) {
                2
            } else {
                1
            }
        {
            drawn.push((identity, value));
            pending.extend(values(&contents(view, value).1));
        }
    }
    drawn
}

/// An object's first parts, and how many it has in all.
fn contents(view: &View, value: Value) -> (Form, Vec<Part>, usize) {
    fn first(
        form: Form,
        count: usize,
        parts: impl Iterator<Item = (String, Value)>,
    ) -> (Form, Vec<Part>, usize) {
        let part = |(label, value)| (label, Shown::Value(value), 0);
        (form, parts.take(MOST_PARTS).map(part).collect(), count)
    }
    let heap = &view.heap;
    match value {
        Value::List(list) | Value::Pair(list) => {
            let indexes = view.semantics().first_index.index(0)..;
            let items = heap.items(list);
            let labels = indexes.map(|index| index.to_string());
            first(Form::List, items.len(), labels.zip(items.iter().copied()))
        }
        Value::Dictionary(dictionary) => {
            let entries = heap.dictionary(dictionary);
            let parts = entries.iter().map(|(key, value)| (shown(view, key), value));
            first(Form::Table, entries.len(), parts)
        }
        Value::Instance(instance) => {
            let attributes = view.attributes(instance).into_iter();
            let parts = attributes.map(|(name, value)| (name.to_string(), value));
            first(Form::Table, parts.len(), parts)
        }
        Value::Boxed(_) => first(
            Form::Boxed,
            1,
            [(String::new(), heap.unbox(value))].into_iter(),
        ),
        _ => {
            let captured = view
                .in_closure(value)
                .map(|(name, value)| (name.to_string(), value));
            first(Form::Table, view.in_closure(value).count(), captured)
        }
    }
}
