//! What differs between one snapshot and the next, and values as a line of text.

use std::collections::{HashMap, HashSet};

use super::snapshot::{Entry, Form, Frame, Slot, Snapshot};

/// How many parts of an object a line of text shows.
const PARTS_IN_A_LINE: usize = 8;

/// Describes the calls that ended and began. Those up to depth `lasting` ran throughout.
pub fn calls(
    before: &Snapshot,
    after: &Snapshot,
    lasting: usize,
    mut result: Option<&str>,
) -> Vec<String> {
    let is_passing = |frame: &&Frame| frame.depth > lasting;
    let ended = before
        .frames
        .iter()
        .rev()
        .filter(is_passing)
        .map(|frame| match result.take() {
            Some(result) => format!("{} returns {result}", frame.name),
            None => format!("{} returns", frame.name),
        });
    ended
        .chain(
            after
                .frames
                .iter()
                .filter(is_passing)
                .map(|frame| format!("{} is called", frame.name)),
        )
        .collect()
}

/// Marks what is new or different in `after`, and says it in words.
pub fn mark(before: &Snapshot, after: &mut Snapshot, lasting: usize) -> Vec<String> {
    let mut words = Vec::new();
    let mut changed_objects = Vec::new();
    let (old_boxes, new_boxes) = (boxes(before), boxes(after));
    // A number is drawn as a box once it has two holders, but that alone is not a change.
    let same = |old: &Slot, new: &Slot| match (old, new) {
        (Slot::Text(_), Slot::Arrow(boxed)) => {
            !old_boxes.contains_key(boxed) && new_boxes.get(boxed) == Some(old)
        }
        (Slot::Arrow(boxed), Slot::Text(_)) => {
            !new_boxes.contains_key(boxed) && old_boxes.get(boxed) == Some(new)
        }
        _ => old == new,
    };
    for object in &mut after.objects {
        let Some(old) = before.object(object.number) else {
            object.is_new = true;
            continue;
        };
        for (position, entry) in object.entries.iter_mut().enumerate() {
            entry.changed = old
                .entries
                .get(position)
                .is_none_or(|old| old.label != entry.label || !same(&old.slot, &entry.slot));
        }
        let resized = (old.entries.len(), old.more) != (object.entries.len(), object.more);
        if resized || object.entries.iter().any(|entry| entry.changed) {
            object.changed = true;
            changed_objects.push(object.number);
        }
    }
    let same_variable =
        |one: &Entry, other: &Entry| (&one.label, one.level) == (&other.label, other.level);
    for frame in &mut after.frames {
        let old = before
            .frames
            .iter()
            .find(|old| old.depth == frame.depth && old.depth <= lasting);
        // A waiting call that comes back into the snapshot has not changed.
        if old.is_none() && (2..=lasting).contains(&frame.depth) {
            continue;
        }
        let old = old.map_or(&[][..], |old| &old.variables);
        for variable in &mut frame.variables {
            variable.changed = !old
                .iter()
                .any(|old| same_variable(old, variable) && same(&old.slot, &variable.slot));
        }
        let gone = old.iter().filter(|old| {
            frame.more == 0 && !frame.variables.iter().any(|new| same_variable(old, new))
        });
        words.extend(gone.map(|variable| format!("{} is gone", variable.label)));
    }
    let mut spelt_out = HashSet::new();
    for variable in after
        .frames
        .iter()
        .flat_map(|frame| &frame.variables)
        .filter(|variable| variable.changed)
    {
        words.push(format!(
            "{} = {}",
            variable.label,
            in_a_line(after, &variable.slot, &mut spelt_out)
        ));
    }
    for number in changed_objects {
        let text = in_a_line(after, &Slot::Arrow(number), &mut HashSet::new());
        words.push(text.replacen(' ', " becomes ", 1));
    }
    words
}

/// What each numbered box holds.
fn boxes(snapshot: &Snapshot) -> HashMap<usize, Slot> {
    let boxes = snapshot
        .objects
        .iter()
        .filter(|object| object.form == Form::Boxed);
    boxes
        .filter_map(|boxed| Some((boxed.number, boxed.entries.first()?.slot.clone())))
        .collect()
}

pub fn forget(snapshot: &mut Snapshot) {
    let variables = snapshot
        .frames
        .iter_mut()
        .flat_map(|frame| &mut frame.variables);
    variables.for_each(|variable| variable.changed = false);
    for object in &mut snapshot.objects {
        (object.is_new, object.changed) = (false, false);
        object
            .entries
            .iter_mut()
            .for_each(|entry| entry.changed = false);
    }
}

/// Such as `#1 [1, #2 [2]]`. An object that is in `spelt_out` is only its number.
pub fn in_a_line(snapshot: &Snapshot, slot: &Slot, spelt_out: &mut HashSet<usize>) -> String {
    let number = match *slot {
        Slot::Text(ref text) => return text.clone(),
        Slot::Arrow(number) => number,
    };
    let Some(object) = snapshot.object(number).filter(|_| spelt_out.insert(number)) else {
        return format!("#{number}");
    };
    let part = |entry: &Entry| match (object.form, in_a_line(snapshot, &entry.slot, spelt_out)) {
        (Form::Table, text) => format!("{}: {text}", entry.label),
        (_, text) => text,
    };
    let mut parts: Vec<String> = object
        .entries
        .iter()
        .take(PARTS_IN_A_LINE)
        .map(part)
        .collect();
    let more = object.entries.len() + object.more - parts.len();
    parts.extend((more > 0).then(|| format!("… {more} more")));
    let parts = parts.join(", ");
    match object.form {
        Form::List => format!("#{number} [{parts}]"),
        Form::Table => format!("#{number} {{{parts}}}"),
        Form::Boxed => format!("#{number} {parts}"),
    }
}

/// Whether an entry, or anything that it leads to, has changed.
pub fn shows_change(snapshot: &Snapshot, entry: &Entry) -> bool {
    let (mut pending, mut seen) = (vec![entry], HashSet::new());
    while let Some(entry) = pending.pop() {
        let object = match entry.slot {
            Slot::Arrow(number) if seen.insert(number) => snapshot.object(number),
            _ => None,
        };
        if entry.changed || object.is_some_and(|object| object.changed) {
            return true;
        }
        pending.extend(object.iter().flat_map(|object| &object.entries));
    }
    false
}
