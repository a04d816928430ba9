//! A number or text that two places share, and that `+=` then changes for both.
//!
//! ```text
//! best = i      # one object, where assignment makes an alias
//! i += 1        # best changes too
//! ```

use quintet_frontend::Trap;
use quintet_ir::{Diagnostic, Expression, ExpressionKind};
use quintet_runtime::{Kind, Map, OrderedSet};

use super::TrapFinder;
use crate::bindings::{Binding, Space};
use crate::flow::{Event, StepId, Usage, within};
use crate::types::Target;

/// A step that puts the object of `shared` into a second place, `holder`. Each of the two is a
/// variable, or an element of one.
struct Sharing<'p> {
    step: StepId,
    shared: &'p Expression,
    holder: &'p Expression,
    is_element: bool,
}

impl<'p> TrapFinder<'_, 'p> {
    pub(super) fn aliases(&mut self) {
        let (facts, flow) = (self.facts, &self.facts.flow);
        let mut updates: Map<*const Binding, Vec<StepId>> = Map::default();
        for (step, expression, _) in flow.expressions() {
            if let ExpressionKind::Update { target, .. } = &expression.kind
                && facts.index.updates_in_place(flow.steps[step].body, target)
                && let Some(binding) = facts.binding_of(target)
            {
                updates.entry(binding).or_default().push(step);
            }
        }
        let mut reported = OrderedSet::default();
        let sharings = Vec::from_iter((0..flow.steps.len()).flat_map(|step| self.sharings(step)));
        for sharing in sharings {
            // `+=` on a container's variable is no update of one of its elements.
            let backwards = (!sharing.is_element).then_some((sharing.holder, sharing.shared));
            for (updated, other) in [(sharing.shared, sharing.holder)]
                .into_iter()
                .chain(backwards)
            {
                if let Some(own) = facts.binding_of(updated)
                    && let Some(steps) = updates.get(&std::ptr::from_ref(own))
                    && let Some(update) = self.next_update(own, steps, sharing.step)
                    && let Some(theirs) = facts.binding_of(other.root())
                    && !std::ptr::eq(own, theirs)
                    && self.is_still_wanted(theirs, sharing.step, update)
                    && (sharing.is_element || !self.is_stored_back(theirs, updated, update))
                    && reported.insert(update)
                {
                    self.warn_of_alias(&sharing, update, other);
                }
            }
        }
    }

    fn sharings(&self, step: StepId) -> Vec<Sharing<'p>> {
        use ExpressionKind::*;
        let (facts, plan) = (self.facts, self.facts.index.semantics.plan);
        let Event::Expression(expression, Usage::Discarded | Usage::Value) =
            facts.flow.steps[step].event
        else {
            return Vec::new();
        };
        let (holder, value, is_element) = match (&expression.kind, self.typing.targets.get(&step)) {
            (Assign { target, value }, _) => (&**target, &**value, target.as_variable().is_none()),
            (
                Method {
                    receiver,
                    arguments,
                    ..
                },
                Some(Target::Native(native)),
            ) if native.keeps
                && let Some(last) = arguments.last() =>
            {
                (&**receiver, last, true)
            }
            _ => return Vec::new(),
        };
        let (values, is_element): (Vec<&Expression>, bool) = match &value.kind {
            List(items) => (items.iter().collect(), true),
            // `a = b = 0` gives both the same object.
            Assign { target, .. } => (vec![target], is_element),
            _ => (vec![value], is_element),
        };
        let binding = if is_element {
            plan.storing
        } else {
            plan.assignment
        };
        let sharing = |shared| Sharing {
            step,
            shared,
            holder,
            is_element,
        };
        let values = values
            .into_iter()
            .filter(|value| binding.aliases() && self.can_change(value));
        values.map(sharing).collect()
    }

    /// Whether an expression gives an object that some variable holds, and that `+=` can change.
    /// A character of a text is a new object, and a constant's number is replaced instead.
    fn can_change(&self, value: &'p Expression) -> bool {
        let is_constant = |own: &Expression| {
            (own.root_variable()).is_some_and(|name| (self.facts.rules().is_constant)(name))
        };
        let is_character =
            value.as_variable().is_none() && self.type_of(value.root()).kind() == Some(Kind::Text);
        value.root_variable().is_some()
            && !is_character
            && !is_constant(value)
            && !is_constant(self.facts.origin(value))
    }

    /// The first of `updates` that can follow `sharing` while the variable has the same object.
    fn next_update(
        &self,
        binding: &Binding,
        updates: &[StepId],
        sharing: StepId,
    ) -> Option<StepId> {
        let flow = &self.facts.flow;
        let is_kept = |steps| within(&binding.writes, steps).is_empty();
        let end = flow.bodies[flow.steps[sharing].body].steps.end;
        let jump = flow.after_jump(sharing);
        let own_block =
            sharing..jump.map_or(end, |_| flow.regions[flow.steps[sharing].region].steps.end);
        let next = within(updates, own_block)
            .first()
            .or(within(updates, jump.unwrap_or(end)..end).first());
        let update = match next {
            Some(&update) => is_kept(sharing + 1..update).then_some(update)?,
            None if jump.is_some() => return None,
            // An update above it follows it in the loop's next round.
            None => {
                let last_write = within(&binding.writes, 0..sharing + 1).last().copied();
                let round = flow.loop_since(last_write, sharing)?;
                let first = *within(updates, round.clone()).first()?;
                is_kept(round).then_some(first)?
            }
        };
        // Of two branches side by side, perhaps only one ever runs.
        (flow.encloses(update, sharing) || flow.encloses(sharing, update)).then_some(update)
    }

    /// `n = d[k]`, `n += 1` and then `d[k] = n` means to change the element.
    fn is_stored_back(&self, container: &Binding, variable: &Expression, update: StepId) -> bool {
        let flow = &self.facts.flow;
        let next = within(&container.changes, update + 1..flow.steps.len()).first();
        next.is_some_and(|&change| match flow.steps[change].event {
            Event::Expression(
                Expression {
                    kind: ExpressionKind::Assign { value, .. },
                    ..
                },
                _,
            ) => value.as_variable() == variable.as_variable(),
            _ => false,
        })
    }

    /// Whether the other place still has the object after `update`, and is then read.
    fn is_still_wanted(&self, other: &Binding, sharing: StepId, update: StepId) -> bool {
        let flow = &self.facts.flow;
        let own = flow.bodies[flow.steps[update].body].steps.clone();
        if sharing < update && !within(&other.writes, sharing + 1..update).is_empty() {
            return false;
        }
        // A write that always follows the update, or always comes before the read, ends the alias.
        let next_write = within(&other.writes, update..own.end).first().copied();
        let next_read = within(&other.reads, update..own.end).first().copied();
        let next_read = next_read
            .into_iter()
            .chain(within(&other.changes, update + 1..own.end).first().copied())
            .min();
        if let Some(write) = next_write.filter(|&write| next_read.is_none_or(|read| write < read))
            && (flow.encloses(write, update)
                || next_read.is_some_and(|read| flow.dominates(write, read)))
        {
            return false;
        }
        let since = within(&other.writes, own.start..update).last().copied();
        let following = flow.following(since, update);
        let lasts =
            other.space == Space::Member || (other.is_global && flow.steps[update].body != 0);
        lasts
            || !within(&other.reads, following.clone()).is_empty()
            || !within(&other.changes, following).is_empty()
    }

    fn warn_of_alias(&mut self, sharing: &Sharing, update: StepId, other: &Expression) {
        let Event::Expression(update, _) = self.facts.flow.steps[update].event else {
            return;
        };
        let (shared, quoted) = (self.quote(sharing.shared.span), self.quote(other.span));
        let changed = match sharing.is_element && other.as_variable().is_some() {
            true => format!("the element of {quoted}"),
            false => quoted.to_owned(),
        };
        let warning = Diagnostic::warning(
            "SharedValue",
            format!("this also changes {changed}, as the two are one object"),
        )
        .at(update.span)
        .note(
            sharing.shared.span,
            "this shares the object, and makes no copy",
        );
        let hint = "assign a new value instead, as in x = x + 1";
        self.warn(warning, Some(Trap::SharedValue { shared }), hint);
    }
}
