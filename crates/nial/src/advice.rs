//! What to write in Nial in place of a trap that the checker has found.

use quintet_frontend::Trap;

pub fn advise(trap: Trap) -> Option<String> {
    Some(match trap {
        Trap::ShadowingAssignment { name, operator } => {
            let sign =
                Some(operator?.symbol()).filter(|sign| matches!(*sign, "+" | "-" | "*" | "/"))?;
            format!(
                "'{name} {sign}= …' does change the outer Number or Text; or return the new value and assign the result"
            )
        }
        Trap::SharedValue { shared } => {
            format!("where it is shared, give a copy instead: call {shared}.copy()")
        }
        Trap::TextComparedWithNumber { text } => {
            format!(
                "convert it first: call {text}.convert_to_number(); or if the length is meant, write call {text}.length()"
            )
        }
        _ => return None,
    })
}
