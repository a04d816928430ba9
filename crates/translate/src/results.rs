//! Removes unreachable code and unused results, which implicit returns produce in plenty.

use std::collections::BTreeSet;

use quintet_ir::{
    Block, Expression, ExpressionKind, Literal, Name, Node, Statement, StatementKind, with_stack,
};

use super::graph::Graph;
use super::unit::*;

pub fn tidy(unit: &mut Unit) -> Adapted<()> {
    unit.bodies_mut().for_each(drop_unreachable);
    let (used, called) = (
        used_results(unit),
        unit.bodies()
            .flat_map(|body| callees(body))
            .collect::<BTreeSet<_>>(),
    );
    for function in &mut unit.functions {
        if called.contains(&name_of(function)) && !used.contains(&name_of(function)) {
            rewrite_statements(&mut function.body, &mut |statement| {
                Ok(without_result(statement))
            })?;
        }
        if function
            .body
            .last()
            .is_some_and(|last| matches!(last.kind, StatementKind::Return(None)))
        {
            function.body.pop();
        }
    }
    Ok(())
}

fn without_result(statement: Statement) -> Block {
    let StatementKind::Return(Some(value)) = statement.kind else {
        return vec![statement];
    };
    let effect = as_call(&value).is_some().then(|| value.clone().into());
    if effect.is_none() && !is_pure(&value) {
        return standing_for(vec![give(value)], statement.span);
    }
    standing_for(
        effect
            .into_iter()
            .chain([super::unit::statement(StatementKind::Return(None))])
            .collect(),
        statement.span,
    )
}

/// The functions whose result is used. `return f()` counts only if its own function's result is.
fn used_results(unit: &Unit) -> BTreeSet<Name> {
    let (mut used, mut returns) = (BTreeSet::new(), Graph::default());
    let owners = unit.functions.iter().map(name_of).chain(["".into()]);
    for (owner, body) in owners.zip(unit.bodies()) {
        let mut dropped: Option<*const Expression> = None;
        each_node(body, |node| match (statement_kind(node), node) {
            (Some(StatementKind::Evaluate(value)), _) => dropped = Some(value),
            (Some(StatementKind::Return(Some(value))), _) => {
                dropped = Some(value);
                if let Some((callee, _)) = as_call(value) {
                    returns.add_edge(&owner, callee);
                }
            }
            (_, Node::Expression(expression)) if dropped != Some(expression) => {
                used.extend(as_call(expression).map(|(name, _)| name.clone()))
            }
            _ => {}
        });
    }
    returns.reachable(&used).cloned().collect()
}

/// Whether control never reaches the end of this statement.
pub fn always_leaves(statement: &Statement) -> bool {
    let ends = |block: &Block| with_stack(|| block.last().is_some_and(always_leaves));
    match &statement.kind {
        StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue => true,
        StatementKind::If {
            branches,
            otherwise: Some(otherwise),
        } => ends(otherwise) && branches.iter().all(|branch| ends(&branch.body)),
        StatementKind::While {
            condition, body, ..
        } => {
            matches!(condition.kind, ExpressionKind::Literal(Literal::Bool(true)))
                && !jumps(body, true)
        }
        _ => false,
    }
}

/// Whether a loop's body has a `break` (if `breaking`) or a `continue` (if not) for that loop.
pub fn jumps(body: &[Statement], breaking: bool) -> bool {
    body.iter().any(|statement| match &statement.kind {
        StatementKind::Break => breaking,
        StatementKind::Continue => !breaking,
        StatementKind::If {
            branches,
            otherwise,
        } => branches
            .iter()
            .map(|branch| &branch.body)
            .chain(otherwise)
            .any(|block| with_stack(|| jumps(block, breaking))),
        StatementKind::Scope(block) => with_stack(|| jumps(block, breaking)),
        _ => false,
    })
}

fn drop_unreachable(block: &mut Block) {
    for statement in block.iter_mut() {
        with_stack(|| {
            pieces_mut(statement)
                .1
                .into_iter()
                .for_each(drop_unreachable)
        });
    }
    if let Some(last) = block.iter().position(always_leaves) {
        block.truncate(last + 1);
    }
}
