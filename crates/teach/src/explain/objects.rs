//! Telling objects apart within a run, and comparing values between runs.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use quintet_reference::View;
use quintet_runtime::Value;
use quintet_runtime::number::Number;
use quintet_runtime::value::{BoxId, ClosureId, DictionaryId, ForeignId, InstanceId, ListId};

use super::phrases::shortened;

/// A fingerprint covers this many parts. A difference beyond them is found when that part is read.
const FINGERPRINT_PARTS: usize = 48;
const FINGERPRINT_BYTES: usize = 64;

/// An object's identity. It may be reused once the object has been garbage-collected.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Identity {
    List(ListId),
    Dictionary(DictionaryId),
    Boxed(BoxId),
    Instance(InstanceId),
    Closure(ClosureId),
    Foreign(ForeignId),
}

impl Identity {
    pub fn of(value: Value) -> Option<Identity> {
        Some(match value {
            Value::List(id) | Value::Pair(id) => Identity::List(id),
            Value::Dictionary(id) => Identity::Dictionary(id),
            Value::Boxed(id) => Identity::Boxed(id),
            Value::Instance(id) => Identity::Instance(id),
            Value::Closure(id) | Value::Method(id) => Identity::Closure(id),
            Value::Foreign(id) => Identity::Foreign(id),
            _ => return None,
        })
    }
}

/// Adds what is directly inside `value`, until there are `most`.
fn add_parts(view: &View, value: Value, all: &mut Vec<Value>, most: usize) {
    let room = most.saturating_sub(all.len());
    match value {
        Value::List(list) | Value::Pair(list) => {
            all.extend(view.heap.items(list).iter().take(room))
        }
        Value::Dictionary(entries) => all.extend(
            view.heap
                .dictionary(entries)
                .iter()
                .flat_map(<[Value; 2]>::from)
                .take(room),
        ),
        Value::Instance(instance) if room > 0 => all.extend(
            view.attributes(instance)
                .into_iter()
                .map(|(_, value)| value)
                .take(room),
        ),
        _ => all.extend(view.captured(value).map(|(_, value)| value).take(room)),
    }
}

/// The objects among the `most` parts that are nearest to `value`, itself included.
pub fn reachable(view: &View, value: Value, most: usize) -> HashSet<Identity> {
    let (mut found, mut pending, mut next) = (HashSet::new(), vec![value], 0);
    while let Some(&part) = pending.get(next) {
        if Identity::of(part).is_some_and(|identity| found.insert(identity)) {
            add_parts(view, part, &mut pending, most);
        }
        next += 1;
    }
    found
}

/// A digest of a value's contents, free of identity and of any notation.
pub fn fingerprint(view: &View, value: Value) -> u64 {
    if let Value::Integer(integer) = view.heap.unbox(value) {
        return integer as u64;
    }
    let (mut hasher, mut pending, mut next) = (DefaultHasher::new(), vec![value], 0);
    while let Some(part) = pending.get(next).map(|&part| view.heap.unbox(part)) {
        (
            view.heap.kind(part),
            part.as_bool(),
            view.function_name(part),
        )
            .hash(&mut hasher);
        match (
            view.heap.number(part),
            view.heap.as_text(part).map(str::as_bytes),
        ) {
            (Some(Number::Small(small)), _) => small.hash(&mut hasher),
            (Some(Number::Big(big)), _) => {
                (big.sign(), big.bits(), big.iter_u64_digits().next()).hash(&mut hasher)
            }
            (Some(Number::Float(float)), _) => float.to_bits().hash(&mut hasher),
            (_, Some(bytes)) => {
                let edge = bytes.len().min(FINGERPRINT_BYTES);
                (bytes.len(), &bytes[..edge], &bytes[bytes.len() - edge..]).hash(&mut hasher)
            }
            _ => view.heap.length(part).hash(&mut hasher),
        }
        add_parts(view, part, &mut pending, FINGERPRINT_PARTS);
        next += 1;
    }
    hasher.finish()
}

/// The start of a value, on one line. A text is quoted whatever the notation, so "1" is not 1.
pub fn shown(view: &View, value: Value) -> String {
    let preview = view.preview(value);
    let is_bare = |text: &str| text.starts_with(preview.trim_end_matches('…'));
    match view.heap.as_text(view.heap.unbox(value)) {
        Some(text) if is_bare(text) => format!("\"{}\"", shortened(&preview)),
        _ => shortened(&preview),
    }
}
