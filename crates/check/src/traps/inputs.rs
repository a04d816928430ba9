//! A text that is compared as if it were a number, most often because it is a line of input.

use quintet_frontend::Trap;
use quintet_ir::{Diagnostic, Expression, ExpressionKind, Operator, Span};
use quintet_runtime::Kind;

use super::TrapFinder;
use crate::flow::{Event, StepId};
use crate::types::Type;

impl<'p> TrapFinder<'_, 'p> {
    pub(super) fn texts_compared_with_numbers(&mut self) {
        let (facts, text_type) = (self.facts, Type::of(Kind::Text));
        let by_length = facts.index.semantics.plan.text_order.is_by_length();
        for (step, comparison, _) in facts.flow.expressions() {
            let ExpressionKind::Binary {
                operator: Operator::Comparison(operator),
                left,
                right,
            } = &comparison.kind
            else {
                continue;
            };
            let is_ordered = by_length && !operator.is_equality();
            let is_trap = |&[text, other]: &[&'p Expression; 2]| match self.input_of(text) {
                // Hardly anyone means to order an input by its length, whatever the other side is.
                Some(_) if is_ordered => {
                    self.type_of(other) != text_type || self.input_of(other).is_some()
                }
                Some(_) => self.type_of(other).is_number(),
                None => self.type_of(text) == text_type && self.type_of(other).is_number(),
            };
            // Where the comparison is an error, it has been reported as that.
            let is_known =
                self.type_of(left) != Type::UNKNOWN && self.type_of(right) != Type::UNKNOWN;
            let fails = is_known && self.typing.types[step] == Type::UNKNOWN;
            let Some([text, _]) = [[&**left, right], [right, left]]
                .into_iter()
                .find(is_trap)
                .filter(|_| !fails)
            else {
                continue;
            };
            let (quoted, kind) = (
                self.quote(text.span),
                facts.language().kind_name(Kind::Text),
            );
            let outcome = match is_ordered {
                true => "so its length is compared, not the number that it spells",
                false => "so its digits are never compared with the number",
            };
            let message = format!("{quoted} is a {kind}, {outcome}");
            let mut warning = Diagnostic::warning("TextAsNumber", message).at(comparison.span);
            if let Some(input) = self.input_of(text).filter(|&input| input != text.span) {
                warning = warning.note(input, format!("input is always a {kind}"));
            }
            let trap = Trap::TextComparedWithNumber { text: quoted };
            self.warn(warning, Some(trap), "convert it to a number first");
        }
    }

    /// The place that reads the line which an expression gives. In `guess = 0` before a loop that
    /// reads `guess`, the literal is only there to start the loop, and does not count.
    fn input_of(&self, expression: &'p Expression) -> Option<Span> {
        /// A variable that is assigned more often is surely used for something else too.
        const MOST_WRITES: usize = 4;
        let (facts, origin) = (self.facts, self.facts.origin(expression));
        let assigned = |write: &StepId| match facts.flow.steps[*write].event {
            Event::Expression(
                Expression {
                    kind: ExpressionKind::Assign { value, .. },
                    ..
                },
                _,
            ) => Some(&**value),
            _ => None,
        };
        let mut values = match facts
            .binding_of(expression)
            .filter(|_| std::ptr::eq(origin, expression))
        {
            Some(binding) if binding.writes.len() <= MOST_WRITES => {
                binding.writes.iter().map(assigned).collect::<Option<_>>()?
            }
            _ => vec![origin],
        };
        values.retain(|value| !matches!(value.kind, ExpressionKind::Literal(_)));
        // A text that comes from a built-in statement or a library object comes from outside.
        let is_input = |value: &&Expression| match &value.kind {
            _ if self.type_of(value) != Type::of(Kind::Text) => false,
            ExpressionKind::Builtin { .. } => true,
            ExpressionKind::Method {
                receiver,
                arguments,
                ..
            } => arguments.is_empty() && matches!(self.type_of(receiver), Type::Foreign(_)),
            _ => false,
        };
        values.iter().all(is_input).then_some(values.first()?.span)
    }
}
