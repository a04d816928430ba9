//! The names that could be written at a place, for completion and for "did you mean".

use std::cell::Cell;

use quintet_compiler::resolve::BodyId;
use quintet_frontend::Topic;
use quintet_ir::Name;
use quintet_runtime::Kind;
use quintet_runtime::language::{Receivers, usual_resemblance};

use crate::bindings::{Binding, BindingId, Space};
use crate::classes::{ClassId, Member};
use crate::facts::Facts;
use crate::flow::{RegionId, StepId, within};
use crate::types::Type;

/// A point between two steps.
#[derive(Clone, Copy)]
pub struct Place {
    pub body: BodyId,
    pub region: RegionId,
    /// The first step that has not been taken.
    pub step: StepId,
}

/// A name that can be used at some place, and what defines it.
#[derive(Clone)]
pub enum VisibleName<'f, 'p> {
    Binding(BindingId, &'f Binding),
    Member(Name, Member<'p>),
    /// A function, variable, type or method of the library.
    Library(&'static str),
}

impl VisibleName<'_, '_> {
    pub fn name(&self) -> &str {
        match self {
            VisibleName::Binding(_, binding) => &binding.name,
            VisibleName::Member(name, _) => name,
            VisibleName::Library(name) => name,
        }
    }
}

impl<'p> Facts<'p> {
    pub fn place_of(&self, step: StepId) -> Place {
        let own = self.flow.steps[step];
        Place {
            body: own.body,
            region: own.region,
            step,
        }
    }

    /// The names that can stand alone at `place`. One that a front end made up is left out.
    pub fn names_at(&self, place: Place, space: Space) -> Vec<VisibleName<'_, 'p>> {
        let (flow, library) = (&self.flow, self.language().library());
        let around = std::iter::successors(Some(place.region), |&id| flow.regions[id].parent);
        let around: Vec<RegionId> = around.collect();
        let earlier = flow.bodies[place.body].steps.start..place.step;
        let is_local = |binding: &Binding| {
            let writes = within(&binding.writes, earlier.clone());
            [writes.first(), writes.last()]
                .iter()
                .flatten()
                .any(|&&write| {
                    let scope = flow.regions[flow.steps[write].region].scope;
                    around.binary_search_by(|own| scope.cmp(own)).is_ok()
                })
        };
        let sees_globals = self.rules().has_globals || space == Space::Function;
        let is_outer = |binding: &Binding| match self.index.semantics.dynamic {
            true => !binding.writes.is_empty(),
            false => binding.is_global && sees_globals,
        };
        let bindings = self.bindings.all.iter().enumerate().filter(|(_, binding)| {
            binding.space == space
                && binding.is_defined()
                && (space == Space::Type
                    || is_local(binding)
                    || (place.body != 0 && is_outer(binding)))
        });
        let mut visible: Vec<VisibleName> = bindings
            .map(|(id, own)| VisibleName::Binding(id, own))
            .collect();

        let mut add = |names: &mut dyn Iterator<Item = &'static str>| {
            visible.extend(names.map(VisibleName::Library))
        };
        if space == self.function_space() {
            // The help also has those that the front end treats specially, such as `print`.
            let functions = self
                .help
                .entries()
                .filter(|entry| entry.topic == Topic::Function);
            add(&mut functions.map(|entry| entry.name));
        }
        match (space, self.index.bodies[place.body].owner) {
            (Space::Type, _) => add(&mut library.constructors.iter().map(|native| native.name)),
            (Space::Variable, owner) => {
                let this = owner.map(|_| self.rules().objects.this);
                add(&mut library.globals.iter().copied().chain(this));
                visible.extend(
                    owner
                        .into_iter()
                        .flat_map(|own| self.members(self.classes.id(own))),
                );
            }
            _ => {}
        }
        visible
    }

    pub fn function_space(&self) -> Space {
        match self.rules().separate_functions {
            true => Space::Function,
            false => Space::Variable,
        }
    }

    fn members<'f>(&'f self, class: ClassId) -> impl Iterator<Item = VisibleName<'f, 'p>> {
        let members = self.classes.lineage(class).flat_map(|class| &class.members);
        members.map(|(name, &member)| VisibleName::Member(name.clone(), member))
    }

    /// The members and methods that a value of this type may have.
    pub fn members_of(&self, receiver: Type) -> Vec<VisibleName<'_, 'p>> {
        let mut visible: Vec<VisibleName> = match receiver {
            Type::Instance { class, .. } => self.members(class).collect(),
            Type::UNKNOWN => (self.classes.all.iter())
                .flat_map(|class| &class.members)
                .map(|(name, &member)| VisibleName::Member(name.clone(), member))
                .collect(),
            _ => Vec::new(),
        };
        for table in self.language().library().methods {
            let natives = table
                .natives
                .iter()
                .filter(|_| receiver.may_be(table.receivers));
            visible.extend(natives.map(|native| VisibleName::Library(native.name)));
        }
        visible
    }
}

impl Type {
    pub fn may_be(self, receivers: Receivers) -> bool {
        match (receivers, self) {
            (Receivers::All, _) | (_, Type::UNKNOWN) => true,
            (Receivers::Kinds(kinds), Type::Number) => kinds.iter().copied().any(Kind::is_number),
            (Receivers::Kinds(kinds), _) => self.kind().is_some_and(|own| kinds.contains(&own)),
            (Receivers::Foreign(name), _) => self == Type::Foreign(name),
        }
    }
}

/// Finds the name that a misspelt one was meant to be.
///
/// Each search may look at every name, so the searches share a budget that keeps the whole check
/// linear. Only a program with thousands of names and many mistakes uses it up.
pub struct SpellChecker {
    budget: Cell<usize>,
}

impl Default for SpellChecker {
    fn default() -> Self {
        SpellChecker {
            budget: Cell::new(300_000),
        }
    }
}

impl SpellChecker {
    /// `known` is called only if the budget allows, and costs `work`.
    pub fn nearest<T>(
        &self,
        written: &str,
        work: usize,
        known: impl FnOnce() -> Vec<T>,
        name_of: impl Fn(&T) -> &str,
    ) -> Option<T> {
        self.budget.set(self.budget.get().checked_sub(work)?);
        let scored = known().into_iter().filter_map(|own| {
            let score = resemblance(written, name_of(&own))?;
            Some((score, own))
        });
        let best = scored.reduce(|best, other| if other.0 > best.0 { other } else { best });
        best.map(|(_, nearest)| nearest)
    }
}

/// As the runtime judges it, but a name of two letters may also have one too many or too few.
fn resemblance(written: &str, known: &str) -> Option<f64> {
    /// Comparing takes time in the square of the length.
    const LONGEST: usize = 64;
    let (shorter, longer) = match written.len() < known.len() {
        true => (written, known),
        false => (known, written),
    };
    if written == known || longer.len() > LONGEST.min(shorter.len() * 2 + 1) {
        return None;
    }
    let is_typo = longer.len() == 2 && strsim::osa_distance(written, known) == 1;
    let has_same_letters = shorter.chars().all(|letter| longer.contains(letter));
    usual_resemblance(written, known).or((is_typo && has_same_letters).then_some(0.5))
}
