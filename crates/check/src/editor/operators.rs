//! What an operator does in this dialect: the choices that bear on it, and the types it takes.

use quintet_ir::{Arithmetic, Expression, ExpressionKind, Node, Operator, Span, Unary};
use quintet_runtime::Kind;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Axis;

use super::Description;
use crate::Analysis;
use crate::types::Type;
use crate::types::samples::{Operation, Sampler};

impl Analysis<'_> {
    pub(super) fn describe_operator(&self, token: Span) -> Option<Description> {
        use ExpressionKind::*;
        let sign = self.facts.text(token);
        let is_bracket = |own: &str| matches!(own, "(" | ")" | "," | "[" | "]");
        let (operator, extra): (_, &[Axis]) = match self.expression_of(token).map(|own| &own.kind) {
            Some(Index { .. }) if matches!(sign, "[" | "]") => (
                None,
                &[Axis::FirstIndex, Axis::NegativeIndex, Axis::Missing],
            ),
            _ if is_bracket(sign) => return None,
            Some(Binary { operator, .. } | Chain { operator, .. }) => (Some(*operator), &[]),
            Some(Update { operator, .. }) => (Some((*operator).into()), &[Axis::Assignment]),
            Some(Assign { target, .. }) if matches!(sign, "=" | "@") => {
                match target.as_variable() {
                    Some(_) => (None, &[Axis::Assignment]),
                    None => (None, &[Axis::Storing, Axis::NewKey]),
                }
            }
            Some(Unary {
                operator: self::Unary::Not,
                ..
            }) => (None, &[Axis::Truth]),
            Some(Unary { .. }) => return None,
            // The text around it does not parse.
            _ => (
                Some(Operator::from_symbol(sign).filter(|_| self.unit.is_repaired())?),
                &[],
            ),
        };
        let axes: &[Axis] = match operator {
            Some(Operator::Arithmetic(Arithmetic::Divide)) => {
                &[Axis::Division, Axis::ZeroDivisor, Axis::Mixing]
            }
            Some(Operator::Arithmetic(Arithmetic::Remainder)) => &[Axis::Remainder],
            Some(Operator::Arithmetic(_)) => &[Axis::Mixing],
            Some(Operator::Comparison(own)) if own.is_equality() => &[Axis::Equality],
            Some(Operator::Comparison(_)) => &[Axis::TextOrder, Axis::Mixing],
            Some(Operator::Logic(_)) => &[Axis::Logic, Axis::Truth],
            None => &[],
        };
        let answered = extra
            .iter()
            .chain(axes)
            .filter(|axis| !self.unit.dialect.unanswered().contains(axis));
        let mut lines: Vec<String> = answered
            .map(|&axis| {
                let strategy = self.unit.semantics.strategy(axis);
                format!("{} ({strategy:?})", strategy.choice().meaning())
            })
            .collect();
        if let (Some(operator @ Operator::Arithmetic(_)), []) = (operator, extra) {
            lines.push(format!(
                "It takes {}.",
                self.operand_types(operator).join("; ")
            ));
        }
        (!lines.is_empty()).then(|| Description {
            code: sign.to_owned(),
            text: lines.join("\n\n"),
        })
    }

    /// The expression that a token belongs to, and not to one of its operands.
    fn expression_of(&self, token: Span) -> Option<&Expression> {
        let covers = |span: Span| span.source == token.source && span.to(token) == span;
        let expressions = self.facts.flow.expressions().map(|(_, own, _)| own);
        expressions.filter(|own| covers(own.span)).find(|own| {
            let mut is_operands = false;
            Node::from(*own).children(&mut |child| {
                is_operands |= !matches!(child, Node::Expression(operand) if !covers(operand.span));
            });
            !is_operands
        })
    }

    /// For each type on the left, the types on the right that the runtime accepts.
    fn operand_types(&self, operator: Operator) -> Vec<String> {
        let mut host = MemoryHost::new();
        let mut sampler = Sampler::new(self.unit.semantics, &self.unit.sources, &mut host);
        let has_floats = !self.unit.dialect.unanswered().contains(&Axis::Mixing);
        let name = |kind| self.facts.language().kind_name(kind);
        let mut kinds = vec![
            Kind::Integer,
            Kind::Float,
            Kind::Text,
            Kind::List,
            Kind::Dictionary,
        ];
        kinds.retain(|&kind| kind != Kind::Float || has_floats);
        kinds.dedup_by_key(|kind| name(*kind));
        let row = |&left: &Kind| {
            let mut takes = |&&right: &&Kind| {
                sampler
                    .apply(
                        Operation::Binary(operator),
                        [left, right].map(Type::of).into(),
                    )
                    .is_ok()
            };
            let rights: Vec<&str> = kinds
                .iter()
                .filter(|right| takes(right))
                .map(|&right| name(right))
                .collect();
            let rights = if rights.len() == kinds.len() {
                "anything".to_owned()
            } else {
                rights.join(" or ")
            };
            (!rights.is_empty()).then(|| format!("{} with {rights}", name(left)))
        };
        kinds.iter().filter_map(row).collect()
    }
}
