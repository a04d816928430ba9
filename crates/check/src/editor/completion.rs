//! The words that could be typed at the cursor.

use std::collections::HashSet;

use quintet_frontend::{Class, HelpEntry, Topic};
use quintet_ir::Span;

use super::Description;
use crate::Analysis;
use crate::bindings::Space;
use crate::classes::Member;
use crate::flow::Event;
use crate::scope::VisibleName;
use crate::types::Type;

pub struct Completion {
    pub word: String,
    pub kind: CompletionKind,
    pub description: Description,
}

#[derive(Clone, Copy)]
pub enum CompletionKind {
    Keyword,
    Variable,
    Function,
    Method,
    Attribute,
    Type,
}

impl Analysis<'_> {
    /// Whether the word at the cursor follows a `.` or an `@` that picks a member.
    pub fn is_at_member(&self, cursor: Span) -> bool {
        self.member_sign_before(self.word_before(cursor)).is_some()
    }

    /// The program's own names come first. The editor filters them by what has been typed.
    pub fn completions(&self, cursor: Span) -> Vec<Completion> {
        let (facts, word) = (&self.facts, self.word_before(cursor));
        let is_prose = |class| matches!(class, Class::Comment | Class::String);
        let around = self.token_at(Span {
            start: cursor.start.saturating_sub(1),
            ..cursor
        });
        let in_prose = around.is_some_and(|token| {
            is_prose(token.class)
                && token.span.start < cursor.start
                && cursor.start <= token.span.end
        });
        let (visible, help): (Vec<VisibleName>, Vec<HelpEntry>) = match self
            .member_sign_before(word)
        {
            _ if in_prose => return Vec::new(),
            // In `3.`, a fraction is likelier than a method.
            Some(sign)
                if self
                    .token_before(sign)
                    .is_some_and(|token| token.class == Class::Number)
                    && word.range().is_empty() =>
            {
                return Vec::new();
            }
            Some(sign) => {
                let (receiver, is_call) = (self.receiver_type(sign), facts.text(sign) == ".");
                let (mut visible, mut help) = (
                    facts.members_of(receiver),
                    Vec::from_iter(self.member_help(receiver)),
                );
                visible.retain(|visible_name| matches!(visible_name, VisibleName::Member(_, member) if matches!(member, Member::Method(_)) == is_call));
                visible.retain(|visible_name| {
                    visible_name.name() != facts.rules().objects.constructor
                });
                // Without an `@`, the dot picks attributes too.
                let has_at = self.facts.help.entries().any(|entry| entry.name == "@");
                help.retain(|entry| {
                    !has_at || matches!(entry.topic, Topic::Method { .. }) == is_call
                });
                (visible, help)
            }
            None => {
                let place = self.place_at(word);
                let visible = [Space::Variable, Space::Function, Space::Type]
                    .map(|space| facts.names_at(place, space));
                let help = self.facts.help.entries();
                let help = help.filter(|entry| {
                    !matches!(entry.topic, Topic::Method { .. } | Topic::Attribute { .. })
                });
                (visible.concat(), help.collect())
            }
        };
        let own = visible
            .into_iter()
            .filter_map(|visible_name| self.own_completion(visible_name));
        let mut seen = HashSet::new();
        // A sign is worth offering only if the keyboard may lack it.
        let words = help
            .into_iter()
            .filter(|entry| !entry.name.bytes().all(|own| own.is_ascii_punctuation()));
        let all = own.chain(words.map(library_completion));
        all.filter(|own| seen.insert(own.word.clone())).collect()
    }

    /// The part of a word that stands before the cursor.
    fn word_before(&self, cursor: Span) -> Span {
        let before = self.facts.text(Span { start: 0, ..cursor });
        let rest = before.trim_end_matches(self.unit.dialect.syntax().lexicon().continues_name);
        Span {
            start: rest.len() as u32,
            ..cursor
        }
    }

    fn own_completion(&self, visible_name: VisibleName) -> Option<Completion> {
        let (flow, word) = (&self.facts.flow, visible_name.name().to_owned());
        let (definition, span, found) = match visible_name {
            VisibleName::Binding(id, binding) => {
                let (write, span) = binding.first_definition?;
                (flow.steps[write].event, span, self.typing.bindings[id])
            }
            VisibleName::Member(_, Member::Method(method)) => {
                (Event::Define(method), method.primary_span, Type::UNKNOWN)
            }
            VisibleName::Member(_, Member::Attribute(own)) => {
                (Event::Attribute(own), own.span, Type::UNKNOWN)
            }
            VisibleName::Library(_) => return None,
        };
        let kind = match definition {
            Event::Define(_) if matches!(visible_name, VisibleName::Member(..)) => {
                CompletionKind::Method
            }
            Event::Define(_) => CompletionKind::Function,
            Event::Attribute(_) => CompletionKind::Attribute,
            Event::Statement(_) => CompletionKind::Type,
            _ => CompletionKind::Variable,
        };
        let description = self.describe(definition, span, found);
        Some(Completion {
            word,
            kind,
            description,
        })
    }
}

fn library_completion(entry: HelpEntry) -> Completion {
    Completion {
        word: entry.name.to_owned(),
        kind: match entry.topic {
            Topic::Keyword => CompletionKind::Keyword,
            Topic::Function => CompletionKind::Function,
            Topic::Method { .. } => CompletionKind::Method,
            Topic::Attribute { .. } => CompletionKind::Attribute,
            Topic::Type | Topic::Error => CompletionKind::Type,
            Topic::Variable => CompletionKind::Variable,
        },
        description: entry.into(),
    }
}
