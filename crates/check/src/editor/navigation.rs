//! Definitions, references, and whether a name can be renamed.

use std::collections::HashSet;

use quintet_ir::{Sources, Span};

use super::{Mention, is_word};
use crate::Analysis;
use crate::bindings::{Access, Occurrence, Space};
use crate::classes::Lookup;
use crate::flow::{Event, StepId, within};
use crate::types::Type;

/// So many tokens that a repair has blanked are looked up, each at the cost of the whole program.
const MOST_LOOKUPS: usize = 32;

#[derive(Clone, Copy)]
pub struct Reference {
    pub span: Span,
    pub is_definition: bool,
}

impl Analysis<'_> {
    /// Where the name at the cursor is defined. A method may be in several types.
    pub fn definitions(&self, cursor: Span) -> Vec<Span> {
        let definitions = self.mention_at(cursor).map(|own| self.definitions_of(own));
        definitions
            .into_iter()
            .flatten()
            .map(|(_, span)| span)
            .collect()
    }

    pub(super) fn definitions_of(&self, mention: Mention) -> Vec<(StepId, Span)> {
        let (facts, flow) = (&self.facts, &self.facts.flow);
        let (binding, place) = (
            &facts.bindings.all[mention.binding],
            self.place_at(mention.span),
        );
        let writes = self
            .occurrences_of(mention)
            .filter_map(|own| match own.access {
                Access::Write(step) => Some((step, own.span)),
                _ => None,
            });
        let (mut named, assigned): (Vec<_>, Vec<_>) = writes.partition(|&(step, _)| {
            matches!(
                flow.steps[step].event,
                Event::Define(_) | Event::Attribute(_) | Event::Statement(_)
            )
        });
        if let Some(&own) = named.iter().find(|&&(_, span)| span == mention.span) {
            return vec![own];
        }
        if binding.space == Space::Member {
            let class = match self
                .member_sign_before(mention.span)
                .map(|sign| self.receiver_type(sign))
            {
                Some(Type::Instance { class, .. }) => Some(class),
                Some(Type::UNKNOWN) => None,
                Some(_) => return Vec::new(),
                None => facts.index.bodies[place.body]
                    .owner
                    .map(|own| facts.classes.id(own)),
            };
            if let Some(Lookup::Found(member)) =
                class.map(|class| facts.classes.member(class, &binding.name))
            {
                named.retain(|&(_, span)| span == member.span());
            }
        }
        // Under dynamic scope one binding may have a parameter in each of several functions.
        let here = mention.occurrence.map_or(place.step, |own| own.step + 1);
        let declared = within(
            &binding.declarations,
            flow.bodies[place.body].steps.start..here,
        )
        .last();
        let first = assigned
            .iter()
            .find(|(step, _)| Some(step) == declared)
            .or(assigned.first());
        match named.is_empty() || declared.is_some() {
            true => first.copied().into_iter().collect(),
            false => named,
        }
    }

    fn occurrences_of(&self, mention: Mention) -> impl Iterator<Item = &Occurrence> {
        let (occurrences, binding) = (self.facts.bindings.occurrences.iter(), mention.binding);
        occurrences.filter(move |own| own.binding == binding && self.is_written(own))
    }

    /// Every mention of what the name at the cursor means, in the order of the text.
    pub fn references(&self, cursor: Span) -> Vec<Reference> {
        let Some(mention) = self.mention_at(cursor) else {
            return Vec::new();
        };
        let (facts, binding) = (&self.facts, &self.facts.bindings.all[mention.binding]);
        let mut found: Vec<Reference> = (self.occurrences_of(mention))
            .map(|own| Reference {
                span: own.span,
                is_definition: match own.access {
                    Access::Write(step) => {
                        binding.first_definition == Some((step, own.span))
                            || !matches!(facts.flow.steps[step].event, Event::Expression(..))
                    }
                    _ => false,
                },
            })
            .collect();
        let blanked = self.blanked(&binding.name).into_iter().take(MOST_LOOKUPS);
        let same = blanked.filter(|&span| self.look_up(span) == Some(mention.binding));
        found.extend(same.map(|span| Reference {
            span,
            is_definition: false,
        }));
        found.sort_by_key(|own| (own.span, !own.is_definition));
        found.dedup_by_key(|own| own.span);
        found
    }

    /// The places at which a repair has taken this name out of the program.
    fn blanked(&self, name: &str) -> Vec<Span> {
        let bindings = &self.facts.bindings;
        let bound = bindings
            .occurrences
            .iter()
            .filter(|own| !bindings.all[own.binding].is_unbound);
        let parsed: HashSet<Span> = bound.map(|own| own.span).collect();
        let tokens = self
            .unit
            .repaired
            .keys()
            .flat_map(|&source| self.tokens(source));
        let words = tokens
            .filter(|token| is_word(token))
            .map(|token| token.span);
        words
            .filter(|span| self.facts.text(*span) == name && !parsed.contains(span))
            .collect()
    }

    /// The name at the cursor, or why it cannot be renamed, or not to `new_name`.
    pub fn renamable(&self, cursor: Span, new_name: Option<&str>) -> Result<Span, String> {
        let mention = self
            .mention_at(cursor)
            .ok_or("there is no name here that the program defines")?;
        let (facts, binding) = (&self.facts, &self.facts.bindings.all[mention.binding]);
        let (name, rules, language) = (&*binding.name, facts.rules(), facts.language());
        // A call on a value of unknown type may mean the library's method of the same name.
        let is_called_by_runtime = |name: &str| {
            let is_library = language.library().methods_named(name).next().is_some();
            binding.space == Space::Member
                && (is_library || facts.special_methods().contains(&name))
        };
        let mut occurrences = facts.bindings.occurrences.iter();
        let is_made_up = occurrences.any(|own| {
            own.binding == mention.binding && !self.is_written(own) && own.span.range().is_empty()
        });
        let is_built_in =
            !binding.is_defined() && !binding.is_unbound && binding.space != Space::Member;
        if binding.is_predefined || is_made_up || is_called_by_runtime(name) || is_built_in {
            return Err(format!(
                "'{name}' has a meaning in {} itself, so it cannot be renamed",
                self.unit.dialect.title()
            ));
        }
        // What such a place means is only a guess, and a rename must not guess.
        if let Some(span) = self.blanked(name).first() {
            let source = &self.unit.sources[span.source];
            let line = source.line_of(span.start);
            return Err(format!(
                "first mend line {line} of {}, which has '{name}' but does not parse",
                source.name
            ));
        }
        let Some(new) = new_name else {
            return Ok(mention.span);
        };
        let syntax = self.unit.dialect.syntax();
        let alone = Sources::default().add("", None, syntax.normalize(new));
        let is_one_word = matches!(&syntax.highlight(&alone)[..], [only] if only.span.range() == (0..alone.text.len()) && new.starts_with(syntax.lexicon().starts_name));
        if !is_one_word || syntax.lexicon().keywords.contains(&new) || is_called_by_runtime(new) {
            return Err(format!("'{new}' cannot be a name here"));
        }
        match (rules.is_constant)(name) == (rules.is_constant)(new) {
            true => Ok(mention.span),
            false => Err(format!(
                "only one of '{name}' and '{new}' is spelt as a constant"
            )),
        }
    }

    /// How many files need repair, and for each occurrence its binding and whether it is read.
    /// A rename is safe if it leaves this as it was: no name has then been captured by another.
    pub fn binding_structure(&self) -> (usize, Vec<(usize, bool)>) {
        let occurrences = self.facts.bindings.occurrences.iter();
        let each = occurrences.map(|own| (own.binding, own.access == Access::Read));
        (self.unit.repaired.len(), Vec::from_iter(each))
    }
}
