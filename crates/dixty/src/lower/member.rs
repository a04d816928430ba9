//! `x.name` without a call, and the `for` loops whose variables answer to `.Key` and `.Value`.
//!
//! Such a loop keeps what it walks in a hidden variable. Any other is a plain `ForEach`.

use quintet_frontend::Lowered;
use quintet_ir::{
    Binder, Block, Branch, Expression, ExpressionKind, Name, Node as IrNode, Span, Statement,
    StatementKind,
};

use super::{Lowering, block_expression, declare};
use crate::library::changes_receiver;
use crate::library::members::{CURRENT_KEY, FIELD, IS_ENTRY, KEY, OWNER, REFUSE_ENTRY, VALUE};
use crate::syntax::Node;

pub struct Loop {
    variable: Name,
    /// The hidden variables for the collection and the current key, once the body needs them.
    hidden: Option<[Name; 2]>,
}

pub fn is_half(name: &str) -> bool {
    matches!(name, "Key" | "Value")
}

impl Lowering {
    pub(super) fn for_each(&mut self, node: &Node) -> Lowered<StatementKind> {
        let mut parts = node.children();
        let name = parts.required()?;
        let (binder, at) = (Binder::assigning(name.name(), name.span()), name.span());
        let collection = self.expression(parts.required()?)?;
        self.loops.push(Loop {
            variable: binder.name.clone(),
            hidden: None,
        });
        let mut body = self.block(&parts.required()?)?;
        let walk = |collection, body| StatementKind::ForEach {
            variable: Box::new(binder.clone()),
            value: None,
            collection: Box::new(collection),
            body,
        };
        let Some([walked, key]) = self.loops.pop().and_then(|finished| finished.hidden) else {
            return Ok(walk(collection, body));
        };
        let (span, mut current) = (
            collection.span,
            Expression::variable(binder.name.clone(), at),
        );
        if changes_containers(&body) {
            current = Expression::builtin(
                CURRENT_KEY,
                vec![Expression::variable(walked.clone(), at), current],
                at,
            );
        }
        body.insert(0, declare(&key, current, at));
        Ok(StatementKind::Scope(vec![
            declare(&walked, collection, span),
            Statement::new(walk(Expression::variable(walked, span), body), node.span()),
        ]))
    }

    pub(super) fn member(&mut self, object: Expression, name: &Node) -> Expression {
        if !is_half(name.text()) {
            return field(object, name);
        }
        let (at, span) = (name.span(), object.span.to(name.span()));
        let half = if name.text() == "Key" { KEY } else { VALUE };
        let context = self.loop_context(&object, at);
        let on_entry = |builtin, object| {
            Expression::builtin(
                builtin,
                [vec![object], context.clone()]
                    .into_iter()
                    .flatten()
                    .collect(),
                span,
            )
            .with_primary_span(at)
        };
        if !self.names_halves && self.queries == 0 {
            return on_entry(half, object);
        }
        // A variable called `Key` or `Value` is read only if the object is not an entry.
        let hidden = self.hidden("object");
        let subject = || Expression::variable(hidden.clone(), span);
        let becomes = |value| vec![Expression::assign(subject(), value).into()];
        let choice = StatementKind::If {
            branches: vec![Branch {
                condition: on_entry(IS_ENTRY, subject()),
                body: becomes(on_entry(half, subject())),
            }],
            otherwise: Some(becomes(field(subject(), name))),
        };
        block_expression(
            vec![declare(&hidden, object, span), Statement::new(choice, span)],
            subject(),
            span,
        )
    }

    pub(super) fn assigned_member(&mut self, object: Expression, name: &Node) -> Expression {
        if !is_half(name.text()) {
            return field(object, name);
        }
        let (span, mut operands) = (object.span, self.loop_context(&object, name.span()));
        operands.insert(0, object);
        field(
            Expression::builtin(REFUSE_ENTRY, operands, span).with_primary_span(name.span()),
            name,
        )
    }

    /// If `object` is a loop's variable: what that loop walks, and its current key.
    fn loop_context(&mut self, object: &Expression, at: Span) -> Vec<Expression> {
        let variable = object
            .as_variable()
            .filter(|name| self.queries == 0 || !is_half(name));
        let Some(depth) = self
            .loops
            .iter()
            .rposition(|around| Some(&around.variable) == variable)
        else {
            return Vec::new();
        };
        let hidden = self.loops[depth]
            .hidden
            .clone()
            .unwrap_or_else(|| ["walked", "key"].map(|role| self.hidden(role)));
        self.loops[depth].hidden = Some(hidden.clone());
        hidden.map(|name| Expression::variable(name, at)).into()
    }
}

/// `object[name]`, where the object must be a dict.
fn field(object: Expression, name: &Node) -> Expression {
    let (at, span) = (name.span(), object.span);
    let key = Expression::variable(name.name(), at);
    // Index a variable directly, so that the compiler sees that an assignment changes it.
    if object.as_variable().is_some() {
        let key = Expression::builtin(FIELD, vec![object.clone(), key], at);
        return Expression::index(object, key, at);
    }
    let owner = Expression::builtin(OWNER, vec![object, key.clone()], span).with_primary_span(at);
    Expression::index(owner, key, at)
}

/// Whether a loop's body could change a key that is a list or a dict.
fn changes_containers(body: &Block) -> bool {
    let changes = &mut |node| match node {
        IrNode::Expression(expression) => match &expression.kind {
            ExpressionKind::Assign { target, .. } | ExpressionKind::Update { target, .. } => {
                target.as_variable().is_none()
            }
            ExpressionKind::Method { name, .. } => changes_receiver(name),
            _ => false,
        },
        _ => false,
    };
    body.iter()
        .any(|statement| IrNode::from(statement).any(changes))
}
