//! AlgoManager. The algorithms are part of the behaviour, as they decide the order of ties.
//!
//! The program's function may change the list meanwhile, so each works on the elements as they
//! were at the start.

use quintet_ir::Comparison;
use quintet_runtime::language::{Arguments, Change, Native};
use quintet_runtime::value::ListId;
use quintet_runtime::{Machine, Outcome, Value};

use super::convert;

pub const METHODS: &[Native] = &[
    Native::new("mergesort", 2, mergesort)
        .exposing()
        .calling_back(),
    Native::new("quicksort", 2, quicksort)
        .exposing()
        .calling_back(),
    Native::new("bubblesort", 2, bubblesort)
        .exposing()
        .calling_back()
        .changing(Change::Container),
    Native::new("binary_search", 2, binary_search)
        .keeping()
        .calling_back(),
    Native::new("filter", 2, filter).exposing().calling_back(),
    Native::new("transform", 2, transform)
        .exposing()
        .calling_back(),
];

/// The program's function.
struct Callback(Value);

impl Callback {
    fn call<const N: usize>(&self, machine: &mut Machine, arguments: [Value; N]) -> Outcome<Value> {
        machine.call(self.0, &arguments)
    }

    fn holds<const N: usize>(&self, machine: &mut Machine, arguments: [Value; N]) -> Outcome<bool> {
        let answer = self.call(machine, arguments)?;
        machine.is_true(answer)
    }
}

/// Returns the list, its elements (rooted against the collector) and the program's function.
fn operands(
    machine: &mut Machine,
    arguments: &Arguments,
) -> Outcome<(ListId, Vec<Value>, Callback)> {
    let list = convert::list(machine, arguments[1])?;
    let function = Callback(convert::function(machine, arguments[2])?);
    let items = machine.shared_items(list)?;
    let holder = machine.heap.new_list(items.clone());
    machine.root(holder);
    Ok((list, items, function))
}

fn mergesort(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (_, mut items, before) = operands(machine, arguments)?;
    machine.merge_sort(&mut items, &mut |machine, left, right| {
        before.holds(machine, [left, right])
    })?;
    Ok(machine.heap.new_list(items))
}

fn quicksort(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (_, items, before) = operands(machine, arguments)?;
    // The parts that are left, the leftmost last. A sorted input makes as many levels as elements.
    let (mut pending, mut sorted) = (vec![items], Vec::new());
    while let Some(part) = pending.pop() {
        let [pivot, _, ..] = part[..] else {
            sorted.extend(part);
            continue;
        };
        let (mut left, mut right) = (Vec::new(), Vec::new());
        for &element in &part[1..] {
            match before.holds(machine, [element, pivot])? {
                true => left.push(element),
                false => right.push(element),
            }
        }
        pending.extend([right, vec![pivot], left]);
    }
    Ok(machine.heap.new_list(sorted))
}

fn bubblesort(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (list, mut items, before) = operands(machine, arguments)?;
    machine.refuse_if_frozen(Value::List(list))?;
    for _ in 0..items.len() {
        let mut swapped = false;
        for later in 1..items.len() {
            if before.holds(machine, [items[later], items[later - 1]])? {
                items.swap(later - 1, later);
                swapped = true;
                machine.heap.edit_list(list, |live| {
                    if later < live.len() {
                        live.swap(later - 1, later);
                    }
                });
            }
        }
        if !swapped {
            break;
        }
    }
    Ok(Value::List(list))
}

fn binary_search(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let list = convert::list(machine, arguments[1])?;
    let holds = |machine: &mut Machine, comparison: Comparison, element| {
        let answer = machine.operate(comparison.into(), element, arguments.object(2))?;
        machine.is_true(answer)
    };
    let (mut low, mut high) = (1, machine.heap.items(list).len());
    while low <= high {
        let middle = low.midpoint(high);
        let Some(&element) = machine.heap.items(list).get(middle - 1) else {
            break;
        };
        machine.root(element);
        if holds(machine, Comparison::Equal, element)? {
            return Ok(machine.index_of(middle - 1));
        }
        match holds(machine, Comparison::Less, element)? {
            true => low = middle + 1,
            false => high = middle - 1,
        }
    }
    Ok(Value::Nothing)
}

fn filter(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (_, items, wanted) = operands(machine, arguments)?;
    let mut chosen = Vec::new();
    for element in items {
        chosen.extend(wanted.holds(machine, [element])?.then_some(element));
    }
    Ok(machine.heap.new_list(chosen))
}

fn transform(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (_, mut items, function) = operands(machine, arguments)?;
    for element in &mut items {
        let result = function.call(machine, [*element])?;
        let stored = machine.store(result)?;
        *element = machine.root(stored);
    }
    Ok(machine.heap.new_list(items))
}
