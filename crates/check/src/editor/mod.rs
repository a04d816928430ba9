//! An editor's questions about a place in the text. A cursor is an empty [`Span`].
//!
//! The program may have been repaired in order to parse, and a repair blanks some of the text. So
//! a question starts from the token at the cursor, and a name that is not in the IR is looked up
//! among the names in scope there.

mod completion;
mod describe;
mod hover;
mod navigation;
mod operators;

use std::cmp::Reverse;

pub use completion::{Completion, CompletionKind};
pub use describe::Description;
pub use navigation::Reference;
use quintet_frontend::{Class, Highlight};
use quintet_ir::{SourceId, Span};
use quintet_runtime::Kind;

use crate::Analysis;
use crate::bindings::{BindingId, Occurrence, Space};
use crate::flow::{Event, RegionKind};
use crate::scope::{Place, VisibleName};
use crate::types::Type;

/// A name in the text, and what it means.
#[derive(Clone, Copy)]
struct Mention<'a> {
    span: Span,
    binding: BindingId,
    /// `None` in text that a repair has blanked.
    occurrence: Option<&'a Occurrence>,
}

fn holds(span: Span, cursor: Span) -> bool {
    span.source == cursor.source && (span.start..=span.end).contains(&cursor.start)
}

fn is_word(token: &Highlight) -> bool {
    matches!(token.class, Class::Name | Class::Function | Class::Type)
}

impl Analysis<'_> {
    pub(crate) fn tokens(&self, source: SourceId) -> &[Highlight] {
        self.tokens[source.0 as usize].get_or_init(|| self.unit.highlight(source))
    }

    /// Between two tokens the cursor is on the second, unless only the first is a word.
    fn token_at(&self, cursor: Span) -> Option<Highlight> {
        let tokens = self.tokens(cursor.source);
        let after = tokens.partition_point(|token| token.span.start <= cursor.start);
        let touching = tokens[after.saturating_sub(2)..after].iter();
        let touching = touching.filter(|token| holds(token.span, cursor));
        touching.max_by_key(|token| is_word(token)).copied()
    }

    fn token_before(&self, span: Span) -> Option<Highlight> {
        let tokens = self.tokens(span.source);
        let before = &tokens[..tokens.partition_point(|token| token.span.end <= span.start)];
        before.last().copied()
    }

    /// Whether an occurrence stands in the text, and was not made up by the front end.
    fn is_written(&self, occurrence: &Occurrence) -> bool {
        *self.facts.text(occurrence.span) == *self.facts.bindings.all[occurrence.binding].name
    }

    fn mention_at(&self, cursor: Span) -> Option<Mention<'_>> {
        let span = self.token_at(cursor)?.span;
        let mut occurrences = self.facts.bindings.occurrences.iter();
        let occurrence = occurrences.find(|own| own.span == span && self.is_written(own));
        // A repair may have left a name in another role: `f(` can become the variable `f`.
        let bound = occurrence.filter(|own| !self.facts.bindings.all[own.binding].is_unbound);
        let binding = (bound.map(|own| own.binding)).or_else(|| self.look_up(span));
        let binding = binding.or(occurrence.map(|own| own.binding))?;
        Some(Mention {
            span,
            binding,
            occurrence,
        })
    }

    /// What the word at `span` would mean, going only by the names in scope.
    fn look_up(&self, span: Span) -> Option<BindingId> {
        let (facts, name) = (&self.facts, self.facts.text(span));
        if !self.unit.is_repaired() {
            return None;
        }
        if self.member_sign_before(span).is_some() {
            let mut bindings = facts.bindings.all.iter();
            return bindings.position(|own| own.space == Space::Member && *own.name == *name);
        }
        let place = self.place_at(span);
        let visible = [Space::Variable, Space::Function, Space::Type]
            .map(|space| facts.names_at(place, space));
        let named = visible
            .into_iter()
            .flatten()
            .filter(|visible_name| visible_name.name() == name);
        let bindings = named.filter_map(|visible_name| match visible_name {
            VisibleName::Binding(id, _) => Some(id),
            VisibleName::Member(..) => (facts.bindings.all.iter())
                .position(|own| own.space == Space::Member && *own.name == *name),
            VisibleName::Library(..) => None,
        });
        // A variable of the function itself hides a global.
        bindings.min_by_key(|&id| facts.bindings.all[id].is_global)
    }

    /// The `.` or `@` before a word, where values have members.
    fn member_sign_before(&self, word: Span) -> Option<Span> {
        let sign = self.token_before(word)?.span;
        let has_members = !self.facts.language().library().methods.is_empty();
        (has_members && matches!(self.facts.text(sign), "." | "@")).then_some(sign)
    }

    /// The type of what stands before a `.` or `@`.
    fn receiver_type(&self, sign: Span) -> Type {
        let facts = &self.facts;
        let Some(last) = self.token_before(sign) else {
            return Type::UNKNOWN;
        };
        // The innermost expression that ends there: `b` in `a + b.`, but the call in `f(b).`.
        let mut ending = facts.flow.expressions();
        let found = ending.find(|(_, own, _)| {
            own.span.source == sign.source
                && own.span.end == last.span.end
                && own.span.start <= last.span.start
        });
        let (name, place) = (facts.text(last.span), self.place_at(sign));
        let (library, owner) = (
            facts.language().library(),
            facts.index.bodies[place.body].owner,
        );
        match found.map(|(step, ..)| self.typing.types[step]) {
            Some(known) if known != Type::UNKNOWN => known,
            _ if let Some(owner) = owner.filter(|_| name == facts.rules().objects.this) => {
                Type::Instance {
                    class: facts.classes.id(owner),
                    is_exact: false,
                }
            }
            _ if let Some(binding) = self.look_up(last.span) => self.typing.bindings[binding],
            _ if let Some(global) = library.globals.iter().find(|&&own| own == name) => {
                Type::Foreign(global)
            }
            _ if last.class == Class::String => Type::of(Kind::Text),
            _ => Type::UNKNOWN,
        }
    }

    /// The point in the program's steps at which the text at the cursor would run.
    fn place_at(&self, cursor: Span) -> Place {
        let flow = &self.facts.flow;
        let scopes = flow.regions.iter().enumerate().skip(1);
        let around = scopes.filter_map(|(id, region)| match region.kind {
            RegionKind::Scope(text) if holds(text, cursor) => {
                Some((text.range().len(), Reverse(id)))
            }
            _ => None,
        });
        let region = around.min().map_or(0, |(_, Reverse(innermost))| innermost);
        let body = flow.bodies.partition_point(|own| own.region <= region) - 1;
        let is_after = |&step: &usize| {
            let span = match flow.steps[step].event {
                Event::Expression(expression, _) => expression.span,
                Event::Statement(statement) => statement.span,
                Event::Bind(binder, _) | Event::Capture(binder) => binder.span,
                Event::Attribute(attribute) => attribute.span,
                // A hoisted definition runs first, wherever it stands.
                Event::Define(_) if self.facts.index.hoists() => return false,
                Event::Define(function) => function.span,
            };
            span.source == cursor.source && span.end > cursor.start
        };
        let steps = flow.regions[region].steps.clone();
        let step = steps.clone().find(is_after).unwrap_or(steps.end);
        Place { body, region, step }
    }
}
