//! A short diff of what was expected and what was printed.
//!
//! It always shows the first difference, from both sides, however far down or along it lies and
//! however hard it is to see. Its length is bounded, and its cost is linear in the two texts.

use std::collections::HashMap;

use similar::{Algorithm, DiffTag, capture_diff_slices};
use unicode_normalization::char::is_combining_mark;

use crate::text::{
    MAX_LINE_LENGTH, escaping, escaping_invalid, is_unprintable, lines, more_lines, visible,
};

/// Equal lines shown before and after a change.
const CONTEXT: usize = 2;
/// Lines shown of each side of one change.
const MAX_CHANGED_LINES: usize = 8;
/// No further change is shown once the diff has this many lines.
const ENOUGH_LINES: usize = 30;
/// The end of a change is looked for in only this many lines, because diffing is quadratic.
const WINDOW: usize = 500;
/// Bytes shown before a difference that lies far along its line.
const LEAD: usize = 40;

pub(crate) fn diff(heading: &str, mut expected: &[u8], mut printed: &[u8]) -> String {
    let mut shown = vec![format!("{heading} (- expected, + printed)")];
    // The number of the next expected line.
    let mut number = 1;
    loop {
        let is_first = shown.len() == 1;
        let pairs = lines(expected).zip(lines(printed));
        let equal = pairs.take_while(|(left, right)| left == right).count();
        let context = take_lines(&mut expected, equal);
        take_lines(&mut printed, equal);
        let is_finished = expected.is_empty() && printed.is_empty();
        let goes_on = !is_finished && shown.len() < ENOUGH_LINES;

        let after = if is_first { 0 } else { equal.min(CONTEXT) };
        shown.extend(lines(context).take(after).map(context_line));
        if !goes_on {
            shown.extend((!is_finished).then(|| "… and more differences".to_owned()));
            return shown.join("\n");
        }
        let skipped = after.max(equal.saturating_sub(CONTEXT));
        if is_first || skipped > after {
            shown.push(format!("@@ line {} @@", number + skipped));
        }
        shown.extend(lines(context).skip(skipped).map(context_line));

        let (removed, added) = size_of_first_change(expected, printed);
        let old = first_lines(take_lines(&mut expected, removed));
        let new = first_lines(take_lines(&mut printed, added));
        for (index, line) in old.iter().enumerate() {
            shown.push(format!("-{}", line.shown(line.most_alike(&new, index))));
        }
        shown.extend((removed > old.len()).then(|| more_lines(removed - old.len())));
        for (index, line) in new.iter().enumerate() {
            let other = line.most_alike(&old, index);
            shown.push(format!("+{}", line.shown(other)));
            shown.extend(other.and_then(|other| note(other, line)));
        }
        shown.extend((added > new.len()).then(|| more_lines(added - new.len())));
        number += equal + removed;
    }
}

/// Removes `count` lines from the front of `text`, and gives them.
fn take_lines<'a>(text: &mut &'a [u8], count: usize) -> &'a [u8] {
    let (taken, rest) = text.split_at(lines(text).take(count).map(<[u8]>::len).sum());
    *text = rest;
    taken
}

fn first_lines(changed: &[u8]) -> Vec<Line> {
    lines(changed)
        .take(MAX_CHANGED_LINES)
        .map(Line::new)
        .collect()
}

/// How many lines of each text come before the two agree again.
fn size_of_first_change(expected: &[u8], printed: &[u8]) -> (usize, usize) {
    // Equal lines get equal numbers, so that long lines are compared only once.
    let mut numbers = HashMap::new();
    let [old, new] = [expected, printed].map(|text| {
        let number = |line| {
            let next = numbers.len();
            *numbers.entry(line).or_insert(next)
        };
        lines(text).take(WINDOW).map(number).collect::<Vec<_>>()
    });
    let operations = capture_diff_slices(Algorithm::Myers, &old, &new);
    match operations.iter().find(|each| each.tag() == DiffTag::Equal) {
        Some(equal) => (equal.old_range().start, equal.new_range().start),
        None => (lines(expected).count(), lines(printed).count()),
    }
}

/// A line that is not part of a change.
pub(crate) fn context_line(bytes: &[u8]) -> String {
    format!(" {}", Line::new(bytes).part_around(0, 0))
}

struct Line {
    /// Without the line end.
    text: String,
    /// What the eye would miss, in words.
    remarks: String,
}

impl Line {
    fn new(bytes: &[u8]) -> Self {
        let content = bytes.strip_suffix(b"\n").unwrap_or(bytes);
        let remarks = [
            (content.ends_with(b" "), "(space at the end)"),
            (content.len() == bytes.len(), " (no line end)"),
            (str::from_utf8(content).is_err(), " (not UTF-8)"),
        ];
        let remarks = remarks.into_iter().filter(|(applies, _)| *applies);
        Self {
            text: escaping_invalid(content),
            remarks: remarks.map(|(_, remark)| remark).collect(),
        }
    }

    /// The line of the other side that starts most like this one, or else the one at `index`.
    fn most_alike<'a>(&self, others: &'a [Line], index: usize) -> Option<&'a Line> {
        let likeness = |&(at, other): &(usize, &Line)| (self.common_prefix(other), at == index);
        let (_, other) = others.iter().enumerate().max_by_key(likeness)?;
        Some(other)
    }

    /// In bytes.
    fn common_prefix(&self, other: &Line) -> usize {
        length_in_common(self.text.chars(), other.text.chars())
    }

    /// The line, or if it is long the part where it first differs from `other`.
    fn shown(&self, other: Option<&Line>) -> String {
        let Some(other) = other else {
            return self.part_around(0, self.text.len());
        };
        let start = self.common_prefix(other);
        let [own, others] = [self, other].map(|line| line.text[start..].chars().rev());
        self.part_around(start, self.text.len() - length_in_common(own, others))
    }

    /// The bytes from `start` to `end` differ from the other side's. There even a combining accent
    /// is escaped, since `a\u{30a}` would look just like `å`.
    fn part_around(&self, start: usize, end: usize) -> String {
        let text = &self.text;
        let from = match is_far_along(start) {
            true => text.floor_char_boundary(start - LEAD),
            false => 0,
        };
        let to = text.floor_char_boundary(from + MAX_LINE_LENGTH);
        let end = end.min(to);
        let is_easily_missed =
            |character| is_unprintable(character) || is_combining_mark(character);
        format!(
            "{}{}{}{}{}",
            if from > 0 { "…" } else { "" },
            visible(&text[from..start]),
            escaping(&text[start..end], is_easily_missed),
            visible(&text[end..to]),
            if to < text.len() {
                "…"
            } else {
                &self.remarks
            },
        )
    }
}

fn length_in_common(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
    let equal = one.zip(other).take_while(|(left, right)| left == right);
    equal.map(|(character, _)| character.len_utf8()).sum()
}

/// Names the first characters that differ, if they are far along the line or could be mistaken for
/// each other, like the Latin `a` and the Cyrillic `а`.
fn note(expected: &Line, printed: &Line) -> Option<String> {
    let start = expected.common_prefix(printed);
    let characters = [expected, printed].map(|line| line.text[start..].chars().next());
    let is_unusual = |character: &char| !matches!(character, ' '..='~');
    let is_needed = is_far_along(start) || characters.iter().flatten().any(is_unusual);
    if !is_needed || characters == [None, None] {
        return None;
    }
    let [wanted, found] = characters.map(|character| match character {
        None => "the end of the line".to_owned(),
        Some(c) if is_unprintable(c) || is_combining_mark(c) => format!("U+{:04X}", u32::from(c)),
        Some(c) => format!("'{c}' (U+{:04X})", u32::from(c)),
    });
    let column = expected.text[..start].chars().count() + 1;
    Some(format!(
        "? column {column}: expected {wanted}, printed {found}"
    ))
}

/// Whether a difference at this byte would lie beyond the first row of a terminal.
fn is_far_along(start: usize) -> bool {
    start > 2 * LEAD
}
