//! Warnings for legal code that does not do what it seems to. Each file finds one family.
//!
//! A trap depends on the strategies and never on the dialect, so an exchange can add or remove
//! one. A false warning costs more than a missed one: in doubt, nothing is said.

mod aliases;
mod guards;
mod lost_changes;
mod misspellings;
mod unused;

use quintet_frontend::{Dialect, Trap};
use quintet_ir::{Diagnostic, Expression, ExpressionKind, Operator, Span, StatementKind};
use quintet_runtime::Kind;

use crate::Warning;
use crate::effects::Effects;
use crate::facts::Facts;
use crate::scope::Speller;
use crate::types::{Type, Typing};

struct Finder<'f, 'p> {
    dialect: &'static dyn Dialect,
    facts: &'f Facts<'p>,
    typing: &'f Typing,
    effects: Effects,
    speller: &'f Speller,
    warnings: Vec<Warning>,
}

pub fn find(
    dialect: &'static dyn Dialect,
    facts: &Facts,
    typing: &Typing,
    speller: &Speller,
) -> Vec<Warning> {
    let mut finder = Finder {
        dialect,
        facts,
        typing,
        effects: Effects::new(facts, typing),
        speller,
        warnings: Vec::new(),
    };
    finder.lost_changes();
    finder.aliases();
    finder.guards();
    finder.unused_values();
    finder.unused_names();
    finder.unknown_error_kinds();
    finder.texts_compared_with_numbers();
    finder.unreachable_code();
    finder
        .warnings
        .iter_mut()
        .for_each(|warning| warning.is_trap = true);
    finder.warnings
}

impl<'p> Finder<'_, 'p> {
    fn type_of(&self, expression: &Expression) -> Type {
        self.typing.types[self.facts.flow.step_of(expression)]
    }

    /// A piece of the program, short enough for a message.
    fn quote(&self, span: Span) -> &'p str {
        const LONGEST: usize = 60;
        let text = self.facts.text(span);
        match text.len() > LONGEST || text.contains('\n') {
            true => "…",
            false => text,
        }
    }

    /// Adds a warning with the dialect's advice, or else with `hint`.
    fn warn(&mut self, warning: Diagnostic, trap: Option<Trap>, hint: impl Into<String>) {
        let advice = trap.and_then(|trap| self.dialect.advise(trap));
        (self.warnings).push(warning.hint(advice.unwrap_or(hint.into())).into());
    }

    fn texts_compared_with_numbers(&mut self) {
        let facts = self.facts;
        for (step, comparison, _) in facts.flow.expressions() {
            let ExpressionKind::Binary {
                operator: Operator::Comparison(operator),
                left,
                right,
            } = &comparison.kind
            else {
                continue;
            };
            let is_pair = |&[text, number]: &[&Expression; 2]| {
                self.type_of(text) == Type::of(Kind::Text) && self.type_of(number).is_number()
            };
            // Where the comparison is an error it has no type, and has been reported as that.
            let pair = [[&**left, right], [right, left]].into_iter().find(is_pair);
            let Some([text, _]) = pair.filter(|_| self.typing.types[step] == Type::of(Kind::Bool))
            else {
                continue;
            };
            let (quoted, kind) = (
                self.quote(text.span),
                facts.language().kind_name(Kind::Text),
            );
            let outcome = match operator.is_equality() {
                true => "so its digits are never compared with the number",
                false => "so its length is compared with the number, not its value",
            };
            let mut warning =
                Diagnostic::warning("TextAsNumber", format!("{quoted} is a {kind}, {outcome}"))
                    .at(comparison.span);
            let origin = facts.origin(text);
            if matches!(origin.kind, ExpressionKind::Builtin { .. }) && origin.span != text.span {
                warning = warning.note(origin.span, format!("input is always a {kind}"));
            }
            let trap = Trap::TextComparedWithNumber { text: quoted };
            self.warn(warning, Some(trap), "convert it to a number first");
        }
    }

    fn unreachable_code(&mut self) {
        for &(statement, jump) in &self.facts.flow.unreachable {
            let reason = match jump.kind {
                StatementKind::Return(_) | StatementKind::Break | StatementKind::Continue => {
                    "nothing runs after this"
                }
                // A `return` after an endless loop is only there to end the function in good form.
                _ if matches!(statement.kind, StatementKind::Return(_)) => continue,
                StatementKind::While { .. } => "this loop is never left by its end",
                _ => "every way through this leaves the block",
            };
            let warning = Diagnostic::warning("UnreachableCode", "this code can never run")
                .at(self.first_line(statement.span))
                .note(self.first_line(jump.span), reason);
            self.warn(warning, None, "move it to where it can run, or delete it");
        }
    }

    fn first_line(&self, span: Span) -> Span {
        let source = &self.facts.sources[span.source];
        let line = source.line_range(source.line_of(span.start));
        Span {
            end: span.end.min(line.end as u32),
            ..span
        }
    }
}
