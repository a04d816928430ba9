//! A Text's methods. None of them changes the text.

use std::ops::Range;

use quintet_runtime::language::{Arguments, Intrinsic, Native};
use quintet_runtime::text::is_blank;
use quintet_runtime::value::Text;
use quintet_runtime::{Machine, Outcome, Value};

use super::convert;
use super::pattern::Pattern;

pub const METHODS: &[Native] = &[
    LENGTH,
    Native::new("upper", 0, |machine, arguments| {
        mapped(machine, arguments, str::to_uppercase)
    }),
    Native::new("lower", 0, |machine, arguments| {
        mapped(machine, arguments, str::to_lowercase)
    }),
    Native::new("strip", 0, |machine, arguments| {
        let text = convert::text(machine, arguments[0])?;
        let stripped = machine.heap.text(text).trim_matches(is_blank).to_owned();
        Ok(machine.heap.adopt_text(stripped))
    }),
    Native::new("left_justify", 1, |machine, arguments| {
        padded(machine, arguments, |text, spaces| [text, spaces].concat())
    }),
    Native::new("right_justify", 1, |machine, arguments| {
        padded(machine, arguments, |text, spaces| [spaces, text].concat())
    }),
    Native::new("slice", 2, slice),
    Native::new("sub", 2, substitute),
    Native::new("match", 1, match_start),
    Native::new("split", 1, split),
    Native::new("split_lines", 0, |machine, arguments| {
        split_at(machine, arguments, "\n")
    }),
    Native::new("split_words", 0, |machine, arguments| {
        split_at(machine, arguments, " ")
    }),
];

/// Lists and dictionaries have it too.
pub const LENGTH: Native = Native::new("length", 0, |machine, arguments| {
    Ok(machine.heap.length(arguments[0]).unwrap_or(0).into())
})
.intrinsic(Intrinsic::Length);

fn mapped(machine: &mut Machine, arguments: &Arguments, map: fn(&str) -> String) -> Outcome<Value> {
    let text = convert::text(machine, arguments[0])?;
    machine.map_text(text, map)
}

fn padded(
    machine: &mut Machine,
    arguments: &Arguments,
    arrange: fn(&str, &str) -> String,
) -> Outcome<Value> {
    let text = convert::text(machine, arguments[0])?;
    let width = usize::try_from(convert::whole(machine, arguments[1])?).unwrap_or(0);
    let missing = width.saturating_sub(machine.heap.text_length(text));
    machine.reserve(text.bytes().saturating_add(missing), "this padding")?;
    let result = arrange(machine.heap.text(text), &" ".repeat(missing));
    Ok(machine.heap.adopt_text(result))
}

fn slice(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let text = convert::text(machine, arguments[0])?;
    let length = machine.heap.text_length(text) as i64;
    let from_end = |ordinal: i64| {
        if ordinal > 0 {
            ordinal
        } else {
            length + ordinal
        }
    };
    let first = from_end(convert::ordinal(machine, arguments[1])?);
    let last = from_end(convert::ordinal(machine, arguments[2])?).min(length);
    let offset = |position: i64| {
        machine
            .heap
            .character_offset(text, position as usize)
            .unwrap_or(text.bytes())
    };
    let range = if (1..=last).contains(&first) {
        offset(first - 1)..offset(last)
    } else {
        0..0
    };
    Ok(piece(machine, text, range))
}

fn piece(machine: &mut Machine, text: Text, range: Range<usize>) -> Value {
    let piece = machine.heap.text(text)[range].to_owned();
    machine.heap.adopt_text(piece)
}

fn substitute(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let text = convert::string(machine, arguments[0])?;
    let (pattern, replacement) = (
        convert::string(machine, arguments[1])?,
        convert::string(machine, arguments[2])?,
    );
    let result = Pattern::compiled(machine, &pattern)?.replace_all(machine, &text, &replacement)?;
    Ok(machine.heap.adopt_text(result))
}

fn match_start(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let (text, pattern) = (
        convert::text(machine, arguments[0])?,
        convert::string(machine, arguments[1])?,
    );
    let found = Pattern::compiled(machine, &pattern)?.match_start(machine, text)?;
    Ok(found.map_or(Value::Nothing, |range| piece(machine, text, range)))
}

fn split(machine: &mut Machine, arguments: &Arguments) -> Outcome<Value> {
    let pattern = convert::string(machine, arguments[1])?;
    split_at(machine, arguments, &pattern)
}

fn split_at(machine: &mut Machine, arguments: &Arguments, pattern: &str) -> Outcome<Value> {
    let text = convert::string(machine, arguments[0])?;
    // One character is itself, so that `split(".")` and `split("|")` do what a beginner means.
    if Pattern::is_plain(pattern) || pattern.chars().count() == 1 {
        return machine.new_text_list(quintet_runtime::text::split(&text, pattern));
    }
    Pattern::compiled(machine, pattern)?.split(machine, &text)
}
