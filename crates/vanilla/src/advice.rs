//! What to write in Vanilla in place of a trap that the checker has found.

use quintet_frontend::Trap;

pub fn advise(trap: Trap) -> Option<String> {
    match trap {
        Trap::TextComparedWithNumber { text } => Some(format!("convert it first: {text}.int()")),
        _ => None,
    }
}
