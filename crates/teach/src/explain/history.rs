//! Going back from a value that differs to the binding that is responsible.
//!
//! In the run that shares more, the value holds an object that was changed through another
//! name. So we follow each object's handovers and changes up to the read.

use std::collections::HashMap;

use quintet_ir::Span;
use quintet_reference::View;
use quintet_runtime::Value;
use quintet_runtime::semantics::{Axis, Semantics};

use super::Inquiry;
use super::events::{Event, Kind, Narrator};
use super::objects::{Identity, reachable, shown};
use super::roles::{Handover, Roles};

/// A handover marks this many parts of its value, and the read searches this many.
const HANDED_PARTS: usize = 256;
const READ_PARTS: usize = 1 << 20;
/// How many handovers of an object, and objects of a statement, are remembered.
const REMEMBERED: usize = 16;

/// What one run has to say about one of its events.
#[derive(Default)]
pub struct Testimony {
    pub value: String,
    /// The handover that made two names one object.
    pub binding: Option<Span>,
    /// The statement that changed the object, or assigned to the variable from another call.
    pub change: Option<Span>,
}

#[derive(Clone, Copy)]
struct Handed<'r> {
    handover: &'r Handover,
    depth: usize,
    /// The number of its statement's step.
    step: u64,
    /// It is known to have made a second holder.
    certain: bool,
}

struct Changed<'r> {
    event: Event,
    /// The object's handovers then, each with whether its statement was still running.
    handovers: Vec<(Handed<'r>, bool)>,
}

#[derive(Clone, Copy)]
struct Active {
    /// The numbers of the call's first step and of its latest.
    began: u64,
    step: u64,
}

struct History<'r> {
    roles: &'r Roles,
    axis: Axis,
    calls: Vec<Active>,
    handovers: HashMap<Identity, Vec<Handed<'r>>>,
    changes: HashMap<Identity, Changed<'r>>,
    /// The objects that the latest statement has had in hand.
    in_hand: Vec<Identity>,
    /// What calls have been given since then, and may have stored.
    offered: Vec<Identity>,
    /// The latest assignment to each name, and when its call began.
    assignments: HashMap<&'r str, (Event, Span, u64)>,
}

impl Inquiry<'_> {
    pub(super) fn testimony(&self, axis: Axis, semantics: Semantics, about: Event) -> Testimony {
        let mut history = History {
            roles: &self.roles,
            axis,
            calls: Vec::new(),
            handovers: HashMap::new(),
            changes: HashMap::new(),
            in_hand: Vec::new(),
            offered: Vec::new(),
            assignments: HashMap::new(),
        };
        let mut testimony = Testimony::default();
        let mut narrator = Narrator::new(&self.roles, |view: &View, event: Event, value| {
            if event.number < about.number {
                history.follow(view, event, value);
                return true;
            }
            testimony = match axis {
                Axis::Assignment | Axis::Arguments | Axis::Storing | Axis::OuterValues => {
                    history.shared_change(view, event, value)
                }
                Axis::OuterAssignment | Axis::Scope
                    if (semantics.outer_assignment.plan())
                        .is_some_and(|plan| plan.writes_through()) =>
                {
                    history.foreign_assignment(event)
                }
                _ => Testimony::default(),
            };
            // A function that writes through gets no copies of outer lists either.
            if axis == Axis::OuterAssignment && testimony.change.is_none() {
                testimony = history.shared_change(view, event, value);
            }
            testimony.value = shown(view, value);
            false
        });
        self.subject.run(semantics, self.steps, Some(&mut narrator));
        testimony
    }
}

fn remember<T>(latest: &mut Vec<T>, item: T) {
    if latest.len() == REMEMBERED {
        latest.remove(0);
    }
    latest.push(item);
}

impl<'r> History<'r> {
    fn call(&self, depth: usize) -> Option<Active> {
        self.calls.get(depth - 1).copied()
    }

    fn follow(&mut self, view: &View, event: Event, value: Value) {
        match (event.kind, Identity::of(value)) {
            (Kind::Step, _) => {
                let step = event.number;
                self.calls.resize(event.depth, Active { began: step, step });
                self.calls[event.depth - 1].step = step;
                self.in_hand.clear();
                self.offered.clear();
            }
            (Kind::Change, Some(object)) => self.change(object, event),
            (Kind::Change, None) => {}
            (Kind::Value, object) => {
                self.calls.truncate(event.depth);
                let call = self
                    .call(event.depth)
                    .unwrap_or(Active { began: 0, step: 0 });
                if let Some((name, site)) = self.roles.assignments.get(&event.span) {
                    self.assignments.insert(name, (event, *site, call.began));
                }
                let Some(object) = object else { return };
                remember(&mut self.in_hand, object);
                if let Some(handover) = self.roles.handovers.get(&(self.axis, event.span)) {
                    let certain = self.axis == Axis::Assignment;
                    for part in reachable(view, value, HANDED_PARTS) {
                        let handed = Handed {
                            handover,
                            depth: event.depth,
                            step: call.step,
                            certain,
                        };
                        remember(self.handovers.entry(part).or_default(), handed);
                        self.offered
                            .extend((self.axis == Axis::Storing).then_some(part));
                    }
                }
            }
        }
    }

    fn change(&mut self, object: Identity, event: Event) {
        // A statement that changes one object has stored the others that it was offered.
        for offered in self.offered.iter().filter(|&&offered| offered != object) {
            if let Some(handed) = self
                .handovers
                .get_mut(offered)
                .and_then(|all| all.last_mut())
            {
                handed.certain = true;
            }
        }
        // A caller sees again the change that its callee made.
        let is_echo = |earlier: &Changed| {
            earlier.event.depth > event.depth && earlier.event.fingerprint == event.fingerprint
        };
        if self.changes.get(&object).is_some_and(is_echo) {
            return;
        }
        let is_running = |handed: &Handed| {
            handed.depth < event.depth
                && self
                    .call(handed.depth)
                    .is_some_and(|call| call.step == handed.step)
        };
        let handovers = self.handovers.get(&object).into_iter().flatten();
        let handovers = handovers
            .map(|handed| (*handed, is_running(handed)))
            .collect();
        self.changes.insert(object, Changed { event, handovers });
    }

    fn shared_change(&self, view: &View, read: Event, value: Value) -> Testimony {
        let latest = |objects: &mut dyn Iterator<Item = &Identity>| {
            let changes = objects.filter_map(|object| self.changes.get(object));
            changes.max_by_key(|changed| (!changed.handovers.is_empty(), changed.event.number))
        };
        let in_value = latest(&mut reachable(view, value, READ_PARTS).iter());
        let Some(changed) = in_value.or_else(|| latest(&mut self.in_hand.iter())) else {
            return Testimony::default();
        };
        let names = [changed.event.span, read.span].map(|span| self.roles.roots.get(&span));
        let likeliest = changed.handovers.iter().max_by_key(|(handed, is_running)| {
            let is_named = handed
                .handover
                .receiver
                .as_ref()
                .is_some_and(|receiver| names.contains(&Some(receiver)));
            (
                self.axis == Axis::Arguments && *is_running,
                handed.certain,
                is_named,
            )
        });
        Testimony {
            value: String::new(),
            binding: likeliest.map(|(handed, _)| handed.handover.site),
            change: Some(changed.event.statement),
        }
    }

    fn foreign_assignment(&self, read: Event) -> Testimony {
        let began = self.call(read.depth).map_or(0, |call| call.began);
        let latest = self
            .roles
            .roots
            .get(&read.span)
            .and_then(|name| self.assignments.get(&**name));
        let is_cause = |&&(assignment, _, its_call): &&(Event, Span, u64)| match self.axis {
            Axis::Scope => assignment.depth > read.depth && assignment.number > began,
            _ => assignment.depth > 1 && its_call != began,
        };
        Testimony {
            change: latest.filter(is_cause).map(|&(_, site, _)| site),
            ..Testimony::default()
        }
    }
}
