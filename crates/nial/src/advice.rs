//! What to write in Nial in place of a trap that the checker has found.

use quintet_frontend::Trap;

pub fn advise(trap: Trap) -> Option<String> {
    Some(match trap {
        Trap::ShadowingAssignment { name } => format!(
            "return the new value and assign the result; for a Number or a Text, '{name} += …' does change the outer one"
        ),
        Trap::SharedValue { shared } => format!("share a copy instead: call {shared}.copy()"),
        Trap::TextComparedWithNumber { text } => {
            format!("convert it first: call {text}.convert_to_number()")
        }
        _ => return None,
    })
}
