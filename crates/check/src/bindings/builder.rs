//! Finds every occurrence of a name, and joins their candidates into bindings with union-find.

use disjoint::DisjointSet;
use quintet_compiler::resolve::{BodyId, Resolution, Role};
use quintet_ir::{Expression, ExpressionKind, IdSlot, Name, NodeId, Span, StatementKind};
use quintet_runtime::{Map, Namespace, OrderedSet};

use super::candidates::{Candidate, Candidates};
use super::{Access, Binding, Bindings, Occurrence, Space};
use crate::facts::Facts;
use crate::flow::{BinderKind, Event, StepId, Usage};

pub fn bind(facts: &Facts) -> Bindings {
    let mut builder = Builder {
        facts,
        candidates: Candidates::new(facts),
        known: OrderedSet::default(),
        sets: DisjointSet::new(),
        bindings: Bindings::default(),
        captured: Map::default(),
    };
    (0..facts.flow.steps.len()).for_each(|step| builder.step(step));
    builder.finish()
}

struct Builder<'b, 'p> {
    facts: &'b Facts<'p>,
    candidates: Candidates<'b, 'p>,
    /// A candidate's position here is its element in `sets`. Until `finish`, an occurrence has
    /// such a position in place of its binding.
    known: OrderedSet<Candidate>,
    sets: DisjointSet,
    bindings: Bindings,
    /// For each variable that a lambda lists, the outer one that it is a copy of.
    captured: Map<NodeId, usize>,
}

impl Builder<'_, '_> {
    fn step(&mut self, step: StepId) {
        let (facts, write) = (self.facts, Access::Write(step));
        match facts.flow.steps[step].event {
            Event::Expression(expression, usage) => self.expression(step, expression, usage),
            Event::Bind(binder, site) => {
                let own = self.resolved(step, &binder.id, &[Role::Declare, Role::Assign], write);
                if let (BinderKind::Capture, Some(own)) = (site, own)
                    && let Some(&outer) = self.captured.get(&binder.id.get())
                {
                    self.sets.join(own, outer);
                }
            }
            Event::Capture(binder) => {
                let outer = self.resolved(step, &binder.id, &[Role::Read], Access::Read);
                let found = outer.filter(|&own| !matches!(self.known[own], Candidate::Unbound(..)));
                (self.captured).extend(found.map(|outer| (binder.id.get(), outer)));
            }
            Event::Define(function) => match &function.name {
                Some(name) if facts.body_of(function).owner.is_some() => {
                    let member = Candidate::Member(name.clone());
                    self.named(step, member, function.primary_span, write);
                }
                _ => _ = self.resolved(step, &function.id, &[Role::Declare, Role::Assign], write),
            },
            Event::Attribute(attribute) => {
                let member = Candidate::Member(attribute.name.clone());
                self.named(step, member, attribute.span, write);
            }
            Event::Statement(statement) => {
                let StatementKind::Type(definition) = &statement.kind else {
                    return;
                };
                let (own, at) = (
                    Candidate::Type(definition.name.clone()),
                    definition.primary_span,
                );
                match definition.singleton {
                    true => _ = self.resolved(step, &statement.id, &[Role::Assign], write),
                    false => self.named(step, own, at, write),
                }
                if let Some(base) = &definition.base {
                    let rest = Span {
                        start: at.end,
                        ..statement.span
                    };
                    let found = facts.sources.excerpt(rest).find(&**base).unwrap_or(0);
                    let span = name_from(rest.start + found as u32, base, rest);
                    self.named(step, Candidate::Type(base.clone()), span, Access::Read);
                }
            }
        }
    }

    fn expression(&mut self, step: StepId, expression: &Expression, usage: Usage) {
        use ExpressionKind::*;
        let (facts, at) = (self.facts, expression.primary_span);
        match &expression.kind {
            // The assignment itself records its target.
            Variable(_) if usage == Usage::Target => {}
            Variable(_) => {
                let roles = [Role::Call, Role::Read];
                self.resolved(step, &expression.id, &roles, Access::Read);
            }
            Method { name, .. } | Attribute { name, .. } => {
                self.named(step, Candidate::Member(name.clone()), at, Access::Read)
            }
            New { type_name, .. } => {
                let span = name_from(at.end.saturating_sub(type_name.len() as u32), type_name, at);
                self.named(step, Candidate::Type(type_name.clone()), span, Access::Read);
            }
            _ => {}
        }
        let changed = facts.changed_operand(step).map(Expression::root);
        let changed = changed.filter(|root| root.as_variable().is_some());
        if let Some(&read) =
            changed.and_then(|root| self.bindings.uses.get(&facts.flow.step_of(root)))
        {
            self.bindings.occurrences[read].access = Access::Change(step);
        }
        for (target, ..) in (facts.index).assignments(facts.flow.steps[step].body, expression) {
            let (named_at, is_changed) = (
                facts.flow.step_of(target),
                changed.is_some_and(|root| std::ptr::eq(root, target)),
            );
            let assigned =
                self.resolved(named_at, &target.id, &[Role::Assign], Access::Write(step));
            // Where a change counts as an assignment, the variable still has the same kind of
            // value afterwards. So it stays a change, and only its candidates are joined.
            if is_changed && let Some(assigned) = assigned {
                self.bindings.occurrences.pop();
                let read = self.bindings.use_at(named_at).map(|read| read.binding);
                self.sets.join(assigned, read.unwrap_or(assigned));
            }
        }
    }

    /// Records a name that the resolver has seen in one of these roles. The first that finds
    /// something counts, as a call tries a function and then a variable.
    fn resolved(
        &mut self,
        step: StepId,
        node: &IdSlot,
        roles: &[Role],
        access: Access,
    ) -> Option<usize> {
        let names = &self.facts.names;
        let resolutions = roles.iter().filter_map(|&role| names.get(node, role));
        let look_up = |resolution: &Resolution| (resolution.span, self.candidates.of(resolution));
        let (span, (candidates, is_outer)) = resolutions
            .map(look_up)
            .min_by_key(|(_, (found, _))| matches!(found[..], [Candidate::Unbound(..)]))?;
        let elements: Vec<usize> = (candidates.into_iter())
            .map(|candidate| self.element(candidate))
            .collect();
        (elements.iter()).for_each(|&other| _ = self.sets.join(elements[0], other));
        self.record(Occurrence {
            binding: elements[0],
            span,
            step,
            access,
            is_outer,
        });
        Some(elements[0])
    }

    fn named(&mut self, step: StepId, candidate: Candidate, span: Span, access: Access) {
        let binding = self.element(candidate);
        self.record(Occurrence {
            binding,
            span,
            step,
            access,
            is_outer: false,
        });
    }

    fn record(&mut self, occurrence: Occurrence) {
        let Bindings {
            occurrences, uses, ..
        } = &mut self.bindings;
        match occurrence.access {
            Access::Read => _ = uses.insert(occurrence.step, occurrences.len()),
            _ => _ = uses.entry(occurrence.step).or_insert(occurrences.len()),
        }
        occurrences.push(occurrence);
    }

    fn element(&mut self, candidate: Candidate) -> usize {
        let (element, is_new) = self.known.insert_full(candidate.clone());
        if is_new {
            self.sets.add_singleton();
        }
        if let (Candidate::AnyVariable(symbol), true) = (candidate, is_new) {
            for variable in self.candidates.by_name[&symbol].clone() {
                let other = self.element(Candidate::Variable(variable));
                self.sets.join(element, other);
            }
        }
        element
    }

    fn finish(mut self) -> Bindings {
        let mut numbers = Map::default();
        for (element, candidate) in self.known.iter().enumerate() {
            let (new, all) = (binding_for(self.facts, candidate), &mut self.bindings.all);
            let number = *numbers
                .entry(self.sets.root_of(element))
                .or_insert(all.len());
            match all.get_mut(number) {
                None => all.push(new),
                Some(joined) => {
                    joined.is_predefined |= new.is_predefined;
                    joined.is_global |= new.is_global;
                    joined.is_unbound &= new.is_unbound;
                    if new.space == Space::Member {
                        joined.space = Space::Member;
                    }
                }
            }
        }
        for occurrence in &mut self.bindings.occurrences {
            occurrence.binding = numbers[&self.sets.root_of(occurrence.binding)];
            let binding = &mut self.bindings.all[occurrence.binding];
            binding.is_free |= occurrence.is_outer;
            match occurrence.access {
                Access::Read => binding.reads.push(occurrence.step),
                Access::Write(step) => {
                    binding.writes.push(step);
                    match self.facts.flow.steps[step].event {
                        Event::Bind(_, BinderKind::Capture) => continue,
                        Event::Bind(..) => binding.declarations.push(step),
                        _ => {}
                    }
                    if *self.facts.text(occurrence.span) == *binding.name {
                        binding
                            .first_definition
                            .get_or_insert((step, occurrence.span));
                    }
                }
                Access::Change(step) => binding.changes.push(step),
            }
        }
        // In `xs[f(xs.pop())] = 0`, the change that is named first happens last.
        (self.bindings.all.iter_mut()).for_each(|binding| binding.changes.sort_unstable());
        self.bindings
    }
}

fn binding_for(facts: &Facts, candidate: &Candidate) -> Binding {
    let (names, symbols) = (&facts.names, facts.index.symbols);
    let of_symbol = |symbol| match symbols.is_in(Namespace::Function, symbol) {
        true => (symbols.name(symbol), Space::Function),
        false => (symbols.name(symbol), Space::Variable),
    };
    let (name, space) = match candidate {
        Candidate::Variable(id) => of_symbol(names.variables[*id].symbol),
        Candidate::AnyVariable(symbol)
        | Candidate::Library(symbol)
        | Candidate::Unbound(_, symbol) => of_symbol(*symbol),
        Candidate::Member(name) => (name.clone(), Space::Member),
        Candidate::Type(name) => (name.clone(), Space::Type),
    };
    let variable = match candidate {
        Candidate::Variable(id) => Some((*id, &names.variables[*id])),
        _ => None,
    };
    let in_method = |body: BodyId| facts.index.bodies[body].owner.is_some();
    let is_this = *name == *facts.rules().objects.this
        && variable.is_some_and(|(_, own)| own.made_in.is_some_and(in_method));
    Binding {
        first_definition: None,
        is_free: false,
        is_predefined: is_this || matches!(candidate, Candidate::Library(_)),
        is_unbound: matches!(candidate, Candidate::Unbound(..)),
        is_global: variable.is_some_and(|(id, own)| names.global(own.symbol) == Some(id)),
        name,
        space,
        reads: Vec::new(),
        writes: Vec::new(),
        changes: Vec::new(),
        declarations: Vec::new(),
    }
}

fn name_from(start: u32, name: &Name, nearby: Span) -> Span {
    Span {
        start,
        end: start + name.len() as u32,
        ..nearby
    }
}
