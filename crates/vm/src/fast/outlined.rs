//! Cases that are common but too long to stand in the inner loop. None of them can fail:
//! each gives `None` or `Unset`, having changed nothing, to leave the work to the slow path.

use std::cell::Cell;

use quintet_ir::{Arithmetic, Comparison, Operator};

use crate::Vm;
use quintet_compiler::bytecode::Store;
use quintet_runtime::Runtime;
use quintet_runtime::heap::{Heap, StoreCheck, hash_integer, hash_of};
use quintet_runtime::value::{DictionaryId, Kind, Text, Value};

/// Joining more than this is the slow path's job, which knows the memory limit.
const SHORT_TEXT: usize = 1 << 20;
/// So is comparing or hashing more than this, as thousands of steps pass between looks at the clock.
const SHORT_KEY: usize = 1 << 12;

#[inline(never)]
pub(super) fn arithmetic(
    vm: &Vm,
    runtime: &mut Runtime,
    left: Value,
    right: Value,
    (operator, store): (Arithmetic, Store),
) -> Value {
    let (heap, promotes) = (&mut runtime.heap, || vm.semantics.plan.mixing.promotes());
    let id = match left {
        Value::Boxed(id) if store == Store::InPlace => Some(id),
        _ => None,
    };
    if id.is_some_and(|id| heap.box_mut(id).frozen) {
        return Value::Unset;
    }
    let result = match (heap.unbox(left), heap.unbox(right)) {
        (Value::Text(a), Value::Text(b))
            if operator == Arithmetic::Add && a.bytes() + b.bytes() < SHORT_TEXT =>
        {
            Some(heap.join(a, b))
        }
        (Value::Integer(a), Value::Integer(b)) => runtime.calculate_small(operator, a, b),
        (Value::Float(a), Value::Float(b)) => floats(operator, a.get(), b.get()),
        (Value::Float(a), Value::Integer(b)) if promotes() => floats(operator, a.get(), b as f64),
        (Value::Integer(a), Value::Float(b)) if promotes() => floats(operator, a as f64, b.get()),
        _ => None,
    };
    match (result, id) {
        (None, _) => Value::Unset,
        (Some(result), None) => result,
        (Some(result), Some(id)) => {
            runtime.heap.box_mut(id).value = result;
            left
        }
    }
}

#[inline(always)]
pub(super) fn floats(operator: Arithmetic, a: f64, b: f64) -> Option<Value> {
    match operator {
        Arithmetic::Add => Some((a + b).into()),
        Arithmetic::Subtract => Some((a - b).into()),
        Arithmetic::Multiply => Some((a * b).into()),
        Arithmetic::Divide if b != 0.0 => Some((a / b).into()),
        _ => None,
    }
}

/// Only for operands that are ordered, so that a test and its opposite disagree.
#[inline(never)]
pub(super) fn compare(
    vm: &Vm,
    runtime: &Runtime,
    test: Comparison,
    left: Value,
    right: Value,
) -> Option<bool> {
    let (heap, promotes) = (&runtime.heap, || vm.semantics.plan.mixing.promotes());
    let exactly =
        |integer: i64| (promotes() && integer.unsigned_abs() < 1 << 53).then_some(integer as f64);
    let order = match (heap.unbox(left), heap.unbox(right)) {
        (Value::Integer(a), Value::Integer(b)) => a.cmp(&b),
        (Value::Float(a), Value::Float(b)) => a.get().partial_cmp(&b.get())?,
        (Value::Float(a), Value::Integer(b)) => a.get().partial_cmp(&exactly(b)?)?,
        (Value::Integer(a), Value::Float(b)) => exactly(a)?.partial_cmp(&b.get())?,
        (Value::Text(a), Value::Text(b)) if a.bytes() >= SHORT_KEY && b.bytes() >= SHORT_KEY => {
            return None;
        }
        (Value::Text(a), Value::Text(b)) if test.is_equality() => {
            return Some(heap.same_text(a, b) == (test == Comparison::Equal));
        }
        (Value::Text(a), Value::Text(b)) => runtime.semantics().text_order.order(heap, a, b),
        (a, b) if test.is_equality() => a.as_bool()?.cmp(&b.as_bool()?),
        _ => return None,
    };
    Some(test.holds(Some(order)))
}

/// Sums and products of integers alone or floats alone, left in the first operand's place.
#[inline(never)]
pub(super) fn chain(operator: Option<Operator>, operands: &[Cell<Value>]) -> Option<()> {
    let Some(Operator::Arithmetic(operator @ (Arithmetic::Add | Arithmetic::Multiply))) = operator
    else {
        return None;
    };
    let (first, rest) = operands
        .split_first()
        .filter(|(_, rest)| !rest.is_empty())?;
    first.set(rest.iter().try_fold(first.get(), |left, right| {
        match (left, right.get(), operator) {
            (Value::Integer(a), Value::Integer(b), Arithmetic::Add) => {
                a.checked_add(b).map(Value::Integer)
            }
            (Value::Integer(a), Value::Integer(b), _) => a.checked_mul(b).map(Value::Integer),
            (Value::Float(a), Value::Float(b), _) => floats(operator, a.get(), b.get()),
            _ => None,
        }
    })?);
    Some(())
}

/// An entry with an integer or a text as key, which every choice of keys matches in the same way.
#[inline(always)]
fn entry(heap: &Heap, dictionary: DictionaryId, key: Value) -> Option<usize> {
    let entries = heap.dictionary(dictionary);
    match heap.unbox(key) {
        _ if entries.mixed => None,
        Value::Integer(key) => entries.find(
            hash_integer(key),
            |other| matches!(other, Value::Integer(other) if other == key),
        ),
        Value::Text(key) if key.bytes() < SHORT_KEY => entries.find(
            hash_of(heap.text(key)),
            |other| matches!(other, Value::Text(other) if heap.same_text(key, other)),
        ),
        _ => None,
    }
}

#[inline(never)]
pub(super) fn value_by_integer(heap: &Heap, dictionary: DictionaryId, key: i64) -> Value {
    entry(heap, dictionary, key.into())
        .map_or(Value::Unset, |at| heap.dictionary(dictionary).value(at))
}

#[inline(never)]
pub(super) fn element(heap: &mut Heap, container: Value, index: Value, origin: u8) -> Value {
    let position = |index: i64| index.wrapping_sub(origin.into()) as usize;
    match (heap.unbox(container), heap.unbox(index)) {
        (Value::Dictionary(dictionary), key) => {
            entry(heap, dictionary, key).map(|at| heap.dictionary(dictionary).value(at))
        }
        (Value::List(list) | Value::Pair(list), Value::Integer(index)) => {
            heap.items(list).get(position(index)).copied()
        }
        (Value::Text(text), Value::Integer(index)) => heap
            .character_at(text, position(index))
            .map(|found| heap.new_character(found)),
        _ => None,
    }
    .unwrap_or(Value::Unset)
}

/// The place of an existing element, in a container whose header passes this [`StoreCheck`].
#[inline(always)]
pub(super) fn slot(
    heap: &mut Heap,
    container: Value,
    index: Value,
    origin: u8,
    store_check: StoreCheck,
) -> Option<&mut Value> {
    if let (Value::List(list), Value::Integer(index)) = (container, index) {
        let list = heap.list_mut(list);
        return if list.header.store_check == store_check {
            list.items
                .get_mut(index.wrapping_sub(origin.into()) as usize)
        } else {
            None
        };
    }
    if let (Value::Dictionary(dictionary), Value::Integer(key)) = (container, index) {
        return slot_by_integer(heap, dictionary, key, store_check);
    }
    other_slot(heap, container, index, origin, store_check)
}

#[inline(never)]
fn slot_by_integer(
    heap: &mut Heap,
    dictionary: DictionaryId,
    key: i64,
    store_check: StoreCheck,
) -> Option<&mut Value> {
    let entries = heap.dictionary(dictionary);
    if entries.header.store_check != store_check || entries.mixed {
        return None;
    }
    let at = entries
        .find_again(key.into())
        .or_else(|| entry(heap, dictionary, key.into()))?;
    Some(heap.dictionary_mut(dictionary).value_mut(at))
}

#[inline(never)]
fn other_slot(
    heap: &mut Heap,
    container: Value,
    index: Value,
    origin: u8,
    store_check: StoreCheck,
) -> Option<&mut Value> {
    match (container, index) {
        (Value::Dictionary(dictionary), key)
            if heap.dictionary(dictionary).header.store_check == store_check =>
        {
            let at = entry(heap, dictionary, key)?;
            Some(heap.dictionary_mut(dictionary).value_mut(at))
        }
        (Value::List(_), Value::Boxed(_)) => {
            slot(heap, container, heap.unbox(index), origin, store_check)
        }
        _ => None,
    }
}

#[inline]
pub(super) fn length(heap: &Heap, value: Value) -> Option<usize> {
    if matches!(value, Value::Pair(_)) {
        None
    } else {
        heap.length(value)
    }
}

/// Only for a value that no kind of transfer would change.
#[inline(never)]
pub(super) fn append(
    heap: &mut Heap,
    list: Value,
    value: Value,
    checked: bool,
    element: Option<Kind>,
) -> Option<()> {
    let (Value::List(list), kind) = (list, value.kind()?) else {
        return None;
    };
    let store_check = if checked {
        StoreCheck::Only(kind)
    } else {
        StoreCheck::Open
    };
    let fits = heap.list(list).header.store_check == store_check
        && element.is_none_or(|element| element == kind);
    (fits && !value.is_container())
        .then(|| heap.edit_list_keeping_type(list, |items| items.push_back(value)))
}

/// A cursor has its limit in the upper half and its position, or byte offset, in the lower.
pub(crate) fn cursor(limit: Option<usize>) -> i64 {
    (limit.map_or(u32::MAX, |limit| limit as u32) as i64) << 32
}

pub(crate) fn position(cursor: i64) -> usize {
    cursor as u32 as usize
}

/// The next element of a for-each, with the cursor after it. `None` is the end.
#[inline(always)]
pub(super) fn advance(heap: &mut Heap, sequence: Value, cursor: i64) -> Option<(Value, i64)> {
    let position = position(cursor);
    match sequence {
        Value::List(list) | Value::Pair(list) if position < (cursor >> 32) as u32 as usize => {
            Some((*heap.items(list).get(position)?, cursor + 1))
        }
        Value::Text(text) => next_character(heap, text, cursor),
        _ => None,
    }
}

#[inline(never)]
fn next_character(heap: &mut Heap, text: Text, cursor: i64) -> Option<(Value, i64)> {
    let character = heap.text(text)[position(cursor)..].chars().next()?;
    Some((
        heap.new_character(character),
        cursor + character.len_utf8() as i64,
    ))
}
