//! Which functions may end without giving a value. Only a call of one of those needs a check.
//!
//! `return f();` gives no value if `f` gives none, so the answer spreads from callees to callers.

use quintet_ir::{Expression, ExpressionKind, Node, StatementKind, always_returns};

use super::{BodyId, Callee, ProgramIndex};

pub(super) fn valueless(program: &ProgramIndex) -> Vec<BodyId> {
    // For each function, those that return the result of a call of it.
    let mut callers = vec![Vec::new(); program.bodies.len()];
    let mut found = Vec::new();
    for (body_id, code) in program.bodies.iter().enumerate() {
        found.extend((!always_returns(code.body)).then_some(body_id));
        for statement in code.body {
            Node::from(statement).walk(&mut |node| {
                if let Node::Statement(statement) = node
                    && let StatementKind::Return(value) = &statement.kind
                    && value.as_ref().is_none_or(Expression::is_call)
                {
                    match value
                        .as_ref()
                        .and_then(|call| only_callee(program, body_id, call))
                    {
                        Some(callee) => callers[callee].push(body_id),
                        None => found.push(body_id),
                    }
                }
                !matches!(node, Node::Function(_))
            });
        }
    }
    let mut next = 0;
    while let Some(&body_id) = found.get(next) {
        found.append(&mut callers[body_id]);
        next += 1;
    }
    found
}

fn only_callee(program: &ProgramIndex, body_id: BodyId, call: &Expression) -> Option<BodyId> {
    let ExpressionKind::Call { callee, .. } = &call.kind else {
        return None;
    };
    match program.callee(body_id, callee) {
        Callee::Among(&[only]) if program.library_function(callee.as_variable()?).is_none() => {
            Some(only)
        }
        _ => None,
    }
}
