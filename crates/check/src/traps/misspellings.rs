//! Misspellings that cause no error of their own, because they are in a definition or a `catch`.

use quintet_frontend::Topic;
use quintet_ir::{Diagnostic, ExpressionKind, Name, Span};

use super::TrapFinder;
use crate::bindings::{Binding, Space};
use crate::flow::{BinderKind, Event, Region, StepId, within};
use crate::types::UnknownName;
use crate::{Fix, Warning};

impl TrapFinder<'_, '_> {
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
                        self.spell_checker
                            .nearest(name, called_by_runtime.len(), known, |own| own);
                    // `subtract` beside `subtraction` is a name of its own.
                    nearest.filter(|own| is_typo(name, own)).map(str::to_owned)
                }
                Event::Expression(own, _) if matches!(own.kind, ExpressionKind::Assign { .. }) => {
                    self.similar_variable(binding, write)
                }
                Event::Bind(..) => self.similar_variable(binding, write),
                _ => None,
            };
            (self.warnings)
                .extend(meant.map(|meant| Warning::from(warning).suggesting(span, &meant)));
        }
    }

    /// The unknown name that this definition was meant to be for.
    fn missed_name(&self, binding: &Binding, write: StepId) -> Option<&UnknownName> {
        let (flow, unknown) = (&self.facts.flow, &self.typing.unknown_names);
        let similar = self.spell_checker.nearest(
            &binding.name,
            unknown.len(),
            || unknown.iter().collect(),
            |own| &own.name,
        );
        // Names of a letter or two all look alike. For a parameter or a loop's variable, which
        // is seldom unused, the first such name in its scope is taken.
        let is_short = |name: &str| name.chars().count() <= 2;
        let is_given = matches!(flow.steps[write].event, Event::Bind(_, site) if !matches!(site, BinderKind::Declaration));
        let next = unknown.get(unknown.partition_point(|own| own.step < write));
        let next = next.filter(|own| flow.encloses(write, own.step) && own.name != binding.name);
        similar.or(next.filter(|own| is_given && is_short(&own.name) && is_short(&binding.name)))
    }

    /// The variable that was meant: `total` in `totl = total + 1`, or a global `numbers` that a
    /// function reads in place of its parameter `nubmers`.
    fn similar_variable(&self, binding: &Binding, write: StepId) -> Option<String> {
        let (facts, place) = (self.facts, self.facts.place_of(write));
        let (is_given, steps) = (
            !binding.declarations.is_empty(),
            &facts.flow.bodies[place.body].steps,
        );
        if binding.space != Space::Variable || binding.writes.len() > 1 {
            return None;
        }
        let known = || {
            let is_meant = |own: &Binding| match is_given {
                true => {
                    !within(&own.reads, write..steps.end).is_empty()
                        && within(&own.writes, steps.clone()).is_empty()
                }
                false => {
                    own.is_used()
                        && (own.is_global
                            || [&own.writes, &own.reads]
                                .iter()
                                .any(|list| !within(list, steps.clone()).is_empty()))
                }
            };
            let variables =
                facts.bindings.all.iter().filter(|own| {
                    own.space == Space::Variable && own.is_defined() && is_meant(own)
                });
            let owner = facts.index.bodies[place.body].owner.filter(|_| !is_given);
            let classes = owner
                .into_iter()
                .flat_map(|own| facts.classes.lineage(facts.classes.id(own)));
            let names = variables
                .map(|own| &own.name)
                .chain(classes.flat_map(|class| class.members.keys()));
            names.filter(|own| is_typo(&binding.name, own)).collect()
        };
        let work = facts.bindings.all.len();
        Some(
            self.spell_checker
                .nearest(&binding.name, work, known, |own: &&Name| own)?
                .to_string(),
        )
    }

    /// A handler for a kind of error that does not exist never runs.
    pub(super) fn unknown_error_kinds(&mut self) {
        let entries = self.facts.help.entries();
        let kinds: Vec<&str> = entries
            .filter(|own| own.topic == Topic::Error)
            .map(|own| own.name)
            .collect();
        let handlers = self.facts.flow.regions.iter().flat_map(Region::handlers);
        let named = handlers.filter_map(|handler| Some((handler.kind.as_deref()?, handler.span)));
        let unknown: Vec<(&str, Span)> = named
            .filter(|(kind, _)| !kinds.is_empty() && !kinds.contains(kind))
            .collect();
        for (kind, span) in unknown {
            let message = format!("no error has the kind {kind}, so this catches nothing");
            let warning = Diagnostic::warning("UnknownErrorKind", message).at(span);
            // `IndexError` is another language's name for `ListIndexOutOfRange`.
            let words = kind.trim_end_matches("Error");
            let mut similar = kinds.iter().filter(|own| is_typo(kind, own));
            let meant = similar
                .next()
                .or(kinds.iter().find(|own| own.contains(words)));
            self.warnings.push(match meant {
                Some(meant) => Warning::from(warning).suggesting(span, meant),
                None => warning
                    .hint(format!("the kinds are {}", kinds.join(", ")))
                    .into(),
            });
        }
    }
}

/// Whether `written` looks like a slip for `known`, and not like a second name on purpose, as
/// `row2` is beside `row1`, `min_x` beside `max_x`, and `x` beside `xs`.
fn is_typo(written: &str, known: &str) -> bool {
    /// Comparing takes time in the square of the length.
    const LONGEST: usize = 64;
    let stem = |name: &str| {
        name.trim_end_matches(|last: char| last.is_ascii_digit())
            .to_owned()
    };
    let difference = written.len().abs_diff(known.len());
    let most = if difference == 0 { 1 } else { 2 };
    // Of two letters, one may be doubled or dropped or both swapped. Another letter is another name.
    let has_letters = |name: &str, of: &str| of.chars().all(|letter| name.contains(letter));
    let is_short_slip = written.len() == 2
        && difference < 2
        && (has_letters(known, written) || has_letters(written, known));
    difference <= 2
        && written.len() <= LONGEST
        && (written.len() > 2 || is_short_slip)
        && strsim::osa_distance(written, known) <= most
        && stem(written) != stem(known)
}
