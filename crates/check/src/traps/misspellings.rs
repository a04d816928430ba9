//! Misspellings that cause no error of their own, because they are in a definition or a `catch`.

use quintet_frontend::Topic;
use quintet_ir::{Diagnostic, ExpressionKind, Span};

use super::Finder;
use crate::bindings::{Binding, Space};
use crate::flow::{Event, RegionKind, StepId};
use crate::scope::{Offer, Place};
use crate::types::UnknownName;
use crate::{Fix, Warning};

impl Finder<'_, '_> {
    /// A name that is never used is no mistake by itself. It is one if another was plainly meant.
    pub(super) fn unused_names(&mut self) {
        let facts = self.facts;
        let called_by_runtime = facts.special_methods();
        for binding in &facts.bindings.all {
            let name = &*binding.name;
            let is_special = binding.space == Space::Member && called_by_runtime.contains(&name);
            let is_unused = !binding.is_used()
                && !binding.is_unbound
                && !is_special
                && !name.starts_with('_')
                && !facts.is_open;
            let Some((write, span)) = binding.first_definition.filter(|_| is_unused) else {
                continue;
            };
            let warning =
                Diagnostic::warning("UnusedName", format!("'{name}' is never used")).at(span);
            // Either of the two may be the misspelt one, so the hint takes no side.
            if let Some(used) = self.missed_name(binding, write) {
                let warning = warning.note(
                    used.span,
                    format!("'{}' is used here, but is not defined", used.name),
                );
                let hint = format!(
                    "if '{name}' and '{}' are one name, spell them alike",
                    used.name
                );
                let (mut warning, replacement) =
                    (Warning::from(warning.hint(hint)), used.name.to_string());
                warning.fix = Some(Fix { span, replacement });
                self.warnings.push(warning);
                continue;
            }
            let meant = match facts.flow.steps[write].event {
                Event::Define(_) if binding.space == Space::Member => {
                    let known = || called_by_runtime.clone();
                    let nearest =
                        self.speller
                            .nearest(name, called_by_runtime.len(), known, |own| own);
                    // `subtract` beside `subtraction` is a name of its own.
                    nearest
                        .filter(|own| strsim::osa_distance(name, own) <= 2)
                        .map(str::to_owned)
                }
                Event::Expression(own, _) if matches!(own.kind, ExpressionKind::Assign { .. }) => {
                    self.similar_variable(binding, write)
                }
                _ => None,
            };
            (self.warnings)
                .extend(meant.map(|meant| Warning::from(warning).suggesting(span, &meant)));
        }
    }

    /// The unknown name that this definition was meant to be for.
    fn missed_name(&self, binding: &Binding, write: StepId) -> Option<&UnknownName> {
        let (flow, unknown) = (&self.facts.flow, &self.typing.unknown_names);
        let similar = self.speller.nearest(
            &binding.name,
            unknown.len(),
            || unknown.iter().collect(),
            |own| &own.name,
        );
        // Names of a letter or two all look alike, so there the nearest in scope is taken.
        let scope = &flow.regions[flow.regions[flow.steps[write].region].scope].steps;
        let next = unknown.get(unknown.partition_point(|own| own.step < write));
        let is_short = |name: &str| name.chars().count() <= 2;
        similar.or(next.filter(|own| {
            scope.contains(&own.step) && is_short(&own.name) && is_short(&binding.name)
        }))
    }

    /// For `totl = total + 1`, the variable that the assignment was meant for.
    fn similar_variable(&self, binding: &Binding, write: StepId) -> Option<String> {
        let (facts, flow) = (self.facts, &self.facts.flow);
        if binding.space != Space::Variable || binding.writes.len() > 1 {
            return None;
        }
        let known = || {
            let scope = &flow.regions[flow.regions[flow.steps[write].region].scope];
            let place = Place {
                step: scope.steps.end,
                ..facts.place_of(write)
            };
            let mut offers = facts.names_at(place, Space::Variable);
            offers.retain(|offer| {
                stem(offer.name()) != stem(&binding.name)
                    && !matches!(offer, Offer::Binding(_, own) if !own.is_used())
            });
            offers
        };
        let nearest =
            self.speller
                .nearest(&binding.name, facts.bindings.all.len(), known, Offer::name)?;
        Some(nearest.name().to_owned())
    }

    /// A handler for a kind of error that does not exist never runs.
    pub(super) fn unknown_error_kinds(&mut self) {
        let entries = self.dialect.help().entries();
        let kinds: Vec<&str> = entries
            .filter(|own| own.topic == Topic::Error)
            .map(|own| own.name)
            .collect();
        let handlers = self
            .facts
            .flow
            .regions
            .iter()
            .flat_map(|region| match region.kind {
                RegionKind::Guarded(handlers) => handlers,
                _ => &[],
            });
        let named = handlers.filter_map(|handler| Some((handler.kind.as_deref()?, handler.span)));
        let unknown: Vec<(&str, Span)> = named
            .filter(|(kind, _)| !kinds.is_empty() && !kinds.contains(kind))
            .collect();
        for (kind, span) in unknown {
            let message = format!("no error has the kind {kind}, so this catches nothing");
            let warning = Diagnostic::warning("UnknownErrorKind", message).at(span);
            self.warnings.push(
                match self
                    .speller
                    .nearest(kind, kinds.len(), || kinds.clone(), |own| own)
                {
                    Some(meant) => Warning::from(warning).suggesting(span, meant),
                    None => warning
                        .hint(format!("the kinds are {}", kinds.join(", ")))
                        .into(),
                },
            );
        }
    }
}

/// `row1` and `row2` have one stem, and are two names on purpose.
fn stem(name: &str) -> &str {
    name.trim_end_matches(|last: char| last.is_ascii_digit())
}
