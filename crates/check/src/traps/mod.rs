//! Warnings for legal code that does not do what it seems to. Each file finds one family.
//!
//! A trap depends on the strategies and never on the dialect, so an exchange can add or remove
//! one. A false warning costs more than a missed one: in doubt, nothing is said.

mod aliases;
mod guards;
mod inputs;
mod lost_changes;
mod misspellings;
mod shadowing;
mod unused;

use quintet_frontend::{Dialect, Trap};
use quintet_ir::{Diagnostic, Expression, Span, StatementKind};
use quintet_runtime::OrderedSet;

use crate::Warning;
use crate::bindings::Binding;
use crate::effects::Effects;
use crate::facts::Facts;
use crate::scope::SpellChecker;
use crate::types::{Type, Typing};

struct TrapFinder<'f, 'p> {
    dialect: &'static dyn Dialect,
    facts: &'f Facts<'p>,
    typing: &'f Typing,
    effects: Effects,
    spell_checker: &'f SpellChecker,
    /// The variables that stand alone as an index somewhere.
    indexes: OrderedSet<*const Binding>,
    warnings: Vec<Warning>,
}

pub fn find(
    dialect: &'static dyn Dialect,
    facts: &Facts,
    typing: &Typing,
    spell_checker: &SpellChecker,
) -> Vec<Warning> {
    let mut finder = TrapFinder {
        dialect,
        facts,
        typing,
        effects: Effects::new(facts, typing),
        spell_checker,
        indexes: guards::indexes(facts),
        warnings: Vec::new(),
    };
    finder.lost_changes();
    finder.hiding_declarations();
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

impl<'p> TrapFinder<'_, 'p> {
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
