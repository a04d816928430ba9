//! Node ids, by which later passes record what they find out about a node.

use std::cell::Cell;

use crate::{Binder, Node, Statement, StatementKind};

/// A number that no other node of the same program has. The program itself is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NodeId(u32);

impl NodeId {
    pub const PROGRAM: NodeId = NodeId(0);
}

/// Where a node keeps its id. [`Program::new`](crate::Program::new) fills it in, so that a front
/// end can build and move nodes freely until then.
pub type IdSlot = Cell<NodeId>;

pub(crate) fn number(body: &[Statement]) {
    let mut last = 0;
    let mut give = |slot: &IdSlot| {
        last += 1;
        slot.set(NodeId(last));
    };
    for statement in body {
        Node::from(statement).walk(&mut |node| {
            give(match node {
                Node::Statement(statement) => &statement.id,
                Node::Expression(expression) => &expression.id,
                Node::Function(function) => &function.id,
            });
            binders(node)
                .into_iter()
                .for_each(|binder| give(&binder.id));
            true
        });
    }
}

fn binders(node: Node<'_>) -> Vec<&Binder> {
    match node {
        Node::Function(function) => function
            .captures
            .iter()
            .chain(&function.parameters)
            .collect(),
        Node::Statement(statement) => match &statement.kind {
            StatementKind::Declare(variable) | StatementKind::Count { variable, .. } => {
                vec![variable]
            }
            StatementKind::ForEach {
                variable, value, ..
            } => [Some(&**variable), value.as_deref()]
                .into_iter()
                .flatten()
                .collect(),
            _ => Vec::new(),
        },
        Node::Expression(_) => Vec::new(),
    }
}
