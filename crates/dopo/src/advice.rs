//! What to write in Dopo in place of a trap that the checker has found.

use quintet_frontend::Trap;
use quintet_ir::{ExpressionKind, Operator};

pub fn advise(trap: Trap) -> Option<String> {
    Some(match trap {
        Trap::LostChange | Trap::ShadowingAssignment { .. } => {
            "pass the variable itself to a reference function, which has a '*' after its name: (xs)@name* { … }".into()
        }
        Trap::MissingResult { value } => format!(
            "an 'if' or a loop has no value to give; return one in each branch: {} <-",
            value.unwrap_or("value")
        ),
        Trap::UnusedValue { value, .. } => match value.kind {
            ExpressionKind::Binary { operator: operator @ Operator::Arithmetic(_), .. } => {
                let sign = operator.symbol();
                format!("to change a variable, write '@' after the operator, and the name last: (1, x){sign}@")
            }
            ExpressionKind::Call { .. } => {
                "only a reference function changes an argument, and only a bare variable; otherwise assign the result: (…, x)@".into()
            }
            _ => "assign it with (value, x)@, print it with (value)p, or return it with '<-'".into(),
        },
        _ => return None,
    })
}
