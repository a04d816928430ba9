//! Making a failing program small enough to read.

use quintet_ir::{Block, Program, Statement, StatementKind};

/// Drops statements, and puts blocks in place of what holds them, while `fails` still holds.
pub fn shrink(mut program: Program, fails: impl Fn(&Program) -> bool) -> Program {
    let mut progress = true;
    while std::mem::take(&mut progress) {
        for unwraps in [false, true] {
            let mut position = 0;
            loop {
                let mut smaller = program.clone();
                if !remove(&mut smaller.body, &mut { position }, unwraps) {
                    break;
                }
                match fails(&smaller) {
                    true => (program, progress) = (smaller, true),
                    false => position += 1,
                }
            }
        }
    }
    program
}

fn blocks(statement: &mut Statement) -> Vec<&mut Block> {
    match &mut statement.kind {
        StatementKind::If {
            branches,
            otherwise,
        } => branches
            .iter_mut()
            .map(|branch| &mut branch.body)
            .chain(otherwise)
            .collect(),
        StatementKind::While { body, .. }
        | StatementKind::Count { body, .. }
        | StatementKind::ForEach { body, .. } => vec![body],
        StatementKind::Function(function) => vec![&mut function.body],
        StatementKind::Try { body, handlers } => {
            let handlers = handlers.iter_mut().map(|handler| &mut handler.body);
            std::iter::once(body).chain(handlers).collect()
        }
        StatementKind::Type(definition) => (definition.methods.iter_mut())
            .map(|method| &mut method.body)
            .collect(),
        _ => Vec::new(),
    }
}

/// Takes out the statement that is `skipped` statements in, if there are that many.
fn remove(block: &mut Block, skipped: &mut usize, unwraps: bool) -> bool {
    for position in 0..block.len() {
        if *skipped == 0 {
            let first = blocks(&mut block[position])
                .into_iter()
                .next()
                .filter(|_| unwraps)
                .map(std::mem::take);
            block.splice(position..=position, first.unwrap_or_default());
            return true;
        }
        *skipped -= 1;
        if blocks(&mut block[position])
            .into_iter()
            .any(|inner| remove(inner, skipped, unwraps))
        {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use quintet_frontend::render::build::*;

    use super::super::common::counted_while;
    use super::*;

    #[test]
    fn only_what_the_failure_needs_is_left() {
        let prints = vec![print(integer(1)), print(integer(42))];
        let inner = when(variable("c"), prints, None);
        let looped = counted_while("i", 3, vec![inner]);
        let body = vec![print(integer(2)), looped, print(integer(3))];
        let small = shrink(Program::new(body), |one| one.to_string().contains("42"));
        assert_eq!(small.to_string(), "print(42)\n");
    }
}
