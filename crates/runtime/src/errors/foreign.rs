//! Words that students bring from other languages. They are ordinary names here, so they fail
//! only when the program runs.

/// What such a word is meant for. Each dialect says how it writes that, or that it cannot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ForeignWord {
    Boolean,
    Nothing,
    This,
    Continue,
    Print,
    Input,
    Range,
}

impl ForeignWord {
    pub(super) fn of(name: &str) -> Option<ForeignWord> {
        Some(match &*name.to_ascii_lowercase() {
            "true" | "false" => Self::Boolean,
            "nil" | "null" | "none" | "nothing" | "nullptr" | "undefined" => Self::Nothing,
            "self" | "this" => Self::This,
            "continue" | "next" => Self::Continue,
            "print" | "println" | "printf" | "printn" | "puts" | "echo" | "display" => Self::Print,
            "input" | "gets" | "readline" | "scanf" => Self::Input,
            "range" => Self::Range,
            _ => return None,
        })
    }
}

/// Names that libraries give to one job. Of each row, a hint offers the first that the dialect's
/// library has.
#[rustfmt::skip]
const SYNONYMS: &[&[&str]] = &[
    &["length", "len", "size", "count"],
    &["append", "add_to_back", "add_item", "push", "push_back", "add", "put"],
    &["delete_index", "del_index", "pop_at", "remove", "pop", "delete"],
    &["contains", "contains_key", "has_value", "has_chr", "has_key", "includes"],
    &["get_keys", "keys"],
    &["get_values", "values"],
    &["sorted", "sort"],
    &["flip", "reverse", "reversed"],
    &["convert_to_text", "ToString", "string", "str", "to_s", "to_string"],
    &["convert_to_number", "ToInt", "int", "to_i", "to_int", "to_number", "parseInt"],
    &["convert_to_number", "ToFloat", "float", "to_f", "to_float", "parseFloat"],
    &["absolute_value", "absolute", "abs"],
    &["square_root", "sqrt"],
];

/// The name itself, and then the names for the same job.
pub fn synonyms(name: &str) -> impl Iterator<Item = &str> {
    let has_name = |row: &&&[&str]| row.iter().any(|word| word.eq_ignore_ascii_case(name));
    let row = SYNONYMS.iter().find(has_name).copied().unwrap_or_default();
    std::iter::once(name).chain(row.iter().copied())
}
