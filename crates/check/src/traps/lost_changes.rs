//! Changes that nobody will see, because they are made to a copy.

use quintet_compiler::resolve::BodyId;
use quintet_frontend::Trap;
use quintet_ir::{Diagnostic, Expression, ExpressionKind, Name};
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Map, OrderedSet};

use super::TrapFinder;
use crate::bindings::{Access, Binding, Occurrence, Space};
use crate::classes::{Lookup, Member};
use crate::flow::{BinderKind, Event, StepId, Usage, within};
use crate::types::Target;

const LOST_CHANGE: &str = "LostChange";
pub(super) const RETURN_IT: &str =
    "return the new value, and assign the result where the function is called";

impl TrapFinder<'_, '_> {
    pub(super) fn lost_changes(&mut self) {
        let facts = self.facts;
        let globals: Map<&Name, &Binding> = (facts.bindings.all.iter())
            .filter(|binding| binding.is_global && binding.space == Space::Variable)
            .map(|binding| (&binding.name, binding))
            .collect();
        // One warning for a variable in a function is enough.
        let mut reported = OrderedSet::default();
        for occurrence in &facts.bindings.occurrences {
            let (Access::Write(step) | Access::Change(step)) = occurrence.access else {
                continue;
            };
            let (binding, body) = (
                &facts.bindings.all[occurrence.binding],
                facts.flow.steps[step].body,
            );
            if binding.space != Space::Variable
                || !binding.is_defined()
                || !self.is_deliberate(occurrence, step)
                || reported.contains(&(body, occurrence.binding))
            {
                continue;
            }
            // A function that uses its changed copy knows what it does, as when it undoes a move.
            if matches!(occurrence.access, Access::Change(_))
                && body != 0
                && self.is_seen(binding, step)
                && !self.is_loop_variable(binding)
            {
                reported.insert((body, occurrence.binding));
                continue;
            }
            let before = self.warnings.len();
            let declarations = within(
                &binding.declarations,
                facts.flow.bodies[body].steps.start..step,
            );
            match declarations
                .last()
                .filter(|&&declaration| facts.flow.dominates(declaration, step))
            {
                Some(_) if !self.is_dropped(step) => {}
                Some(&declaration) => self.change_to_own(occurrence, step, declaration),
                None if body == 0 || facts.index.semantics.writes_through => {}
                None if let Access::Write(_) = occurrence.access => {
                    self.assignment_to_outer(occurrence, step, globals.get(&binding.name).copied())
                }
                None if occurrence.is_outer => self.change_to_outer(occurrence, step),
                None => {}
            }
            reported.extend((self.warnings.len() > before).then_some((body, occurrence.binding)));
        }
        self.changes_to_temporaries();
    }

    /// Whether a step stands as a statement, and is there to assign or to change this variable. A
    /// reference function writes back all its parameters, also those that it only reads.
    fn is_deliberate(&self, occurrence: &Occurrence, step: StepId) -> bool {
        let (facts, target) = (self.facts, self.typing.targets.get(&step));
        let Event::Expression(expression, Usage::Discarded | Usage::Returned) =
            facts.flow.steps[step].event
        else {
            return false;
        };
        match (&expression.kind, target) {
            (ExpressionKind::Call { arguments, .. }, Some(&Target::Function(callee))) => {
                let position =
                    arguments.partition_point(|own| facts.flow.step_of(own) < occurrence.step);
                self.writes_back(callee, position)
            }
            (ExpressionKind::Call { .. }, None) | (ExpressionKind::Constant { .. }, _) => false,
            _ => true,
        }
    }

    /// Whether a reference function changes its parameter at this position.
    fn writes_back(&self, callee: BodyId, position: usize) -> bool {
        let facts = self.facts;
        let function = facts.index.bodies[callee]
            .function
            .filter(|own| own.writes_back);
        let parameter = function.and_then(|own| own.parameters.get(position));
        let binding =
            parameter.and_then(|own| facts.bindings.binding_at(facts.flow.step_of_binder(own)));
        binding.is_some_and(|own| own.writes.len() > 1 || !own.changes.is_empty())
    }

    /// Whether a step is an assignment or a change whose own value goes nowhere.
    pub(super) fn is_dropped(&self, step: StepId) -> bool {
        let own = self.facts.flow.steps[step];
        match own.event {
            Event::Expression(_, Usage::Discarded) => true,
            Event::Expression(_, Usage::Returned) => !self.effects.may_be_used[own.body],
            _ => false,
        }
    }

    /// Whether the variable is read after `step`, by the call itself or by one that it makes.
    pub(super) fn is_read_after(
        &self,
        binding: &Binding,
        since: Option<StepId>,
        step: StepId,
    ) -> bool {
        let following = self.facts.flow.following(since, step);
        !within(&binding.reads, following).is_empty() || self.callee_may_read(binding, step)
    }

    pub(super) fn callee_may_read(&self, binding: &Binding, step: StepId) -> bool {
        let following = self.facts.flow.following(None, step);
        binding.is_free
            && self.facts.index.semantics.dynamic
            && !within(&self.effects.calls, following).is_empty()
    }

    /// Whether the new value can make a difference outside the call. A sort that only reads its
    /// list in order to sort it, and returns nothing, makes none.
    fn is_seen(&self, binding: &Binding, step: StepId) -> bool {
        let (flow, body) = (&self.facts.flow, self.facts.flow.steps[step].body);
        let following = flow.following(None, step);
        let Some(&read) = within(&binding.reads, following).first() else {
            return self.callee_may_read(binding, step);
        };
        // If the result is all that it gives, a call that drops that gets the warning instead.
        (flow.bodies[body].returns_value && !self.effects.has_effect[body])
            || self.returns_to_someone(body)
            || !within(&self.effects.steps, flow.following(None, read)).is_empty()
            || self.callee_may_read(binding, step)
    }

    pub(super) fn returns_to_someone(&self, body: BodyId) -> bool {
        self.facts.flow.bodies[body].returns_value && self.effects.may_be_used[body]
    }

    /// A change to a parameter or to a loop's variable.
    fn change_to_own(&mut self, occurrence: &Occurrence, step: StepId, declaration: StepId) {
        let (facts, plan) = (self.facts, self.facts.index.semantics.plan);
        let (binding, own) = (
            &facts.bindings.all[occurrence.binding],
            facts.flow.steps[declaration],
        );
        let (Event::Bind(binder, site), name) = (own.event, &binding.name) else {
            return;
        };
        let is_assignment = matches!(occurrence.access, Access::Write(_));
        let warning =
            |message: String| Diagnostic::warning(LOST_CHANGE, message).at(occurrence.span);
        match site {
            BinderKind::Capture | BinderKind::Declaration => {}
            BinderKind::Parameter => {
                let code = &facts.index.bodies[own.body];
                let is_copy = is_assignment || binder.copied || plan.arguments.copies();
                let writes_back = code.function.is_some_and(|function| function.writes_back);
                if is_copy
                    && !writes_back
                    && facts.knows(Axis::Arguments)
                    && !self.is_seen(binding, step)
                {
                    let message = match is_assignment {
                        true => format!(
                            "this gives only the parameter '{name}' a new value, so the caller sees no change"
                        ),
                        false => format!(
                            "'{name}' is a copy of the argument, so the caller will not see this change"
                        ),
                    };
                    let class = code.owner.map(|owner| facts.classes.id(owner));
                    match class.map(|class| facts.classes.member(class, name)) {
                        Some(Lookup::Found(Member::Attribute(_))) if is_assignment => {
                            let message = format!(
                                "the parameter '{name}' hides the attribute '{name}', which keeps its value"
                            );
                            self.warn(warning(message), None, "give the parameter another name");
                        }
                        _ => self.warn(warning(message), Some(Trap::LostChange), RETURN_IT),
                    }
                }
            }
            _ => {
                let counts = matches!(site, BinderKind::Counter(..));
                let is_copy = is_assignment || counts || binder.copied || plan.assignment.copies();
                // A loop variable that is an outer variable too keeps its last value.
                if is_copy
                    && !occurrence.is_outer
                    && !self.is_read_after(binding, Some(declaration), step)
                {
                    let (message, hint) = match counts {
                        true => (
                            format!(
                                "the loop sets '{name}' anew in each round, so this change is lost"
                            ),
                            "to control the counter yourself, use a loop with a condition",
                        ),
                        false => (
                            format!(
                                "this changes only the loop's variable '{name}', not the element that it came from"
                            ),
                            "loop over the positions, and assign to the element itself",
                        ),
                    };
                    self.warn(warning(message), None, hint);
                }
            }
        }
    }

    /// `call p@items.append(1)` changes a copy of the attribute, and a reference function writes
    /// back to no element.
    fn changes_to_temporaries(&mut self) {
        let facts = self.facts;
        for (step, expression, _) in facts.flow.expressions() {
            let root = facts.changed_operand(step).map(Expression::root);
            let (copy, hint) = match (&expression.kind, self.typing.targets.get(&step)) {
                _ if !self.is_dropped(step) => continue,
                (ExpressionKind::Call { arguments, .. }, Some(&Target::Function(callee))) => {
                    let is_lost = |&(at, own): &(usize, &Expression)| {
                        matches!(own.kind, ExpressionKind::Index { .. })
                            && self.writes_back(callee, at)
                    };
                    let element = arguments
                        .iter()
                        .enumerate()
                        .find(is_lost)
                        .map(|(_, own)| own);
                    (
                        element,
                        "put it in a variable, pass that, and store it back afterwards",
                    )
                }
                _ => (
                    root.filter(|root| matches!(root.kind, ExpressionKind::Copy(_))),
                    "change it in a method of its type, by its bare name",
                ),
            };
            if let Some(copy) = copy {
                let message = format!(
                    "{} gives a copy, so this change is lost",
                    self.quote(copy.span)
                );
                self.warn(
                    Diagnostic::warning(LOST_CHANGE, message).at(copy.span),
                    None,
                    hint,
                );
            }
        }
    }

    /// A change to a container that the function has found outside itself.
    fn change_to_outer(&mut self, occurrence: &Occurrence, step: StepId) {
        let facts = self.facts;
        let (binding, body) = (
            &facts.bindings.all[occurrence.binding],
            facts.flow.steps[step].body,
        );
        // After an assignment it is the function's own variable anyway.
        let is_own = !within(&binding.writes, facts.flow.bodies[body].steps.start..step).is_empty();
        if facts.index.semantics.outer_copied && self.is_dropped(step) && !is_own {
            let message = format!(
                "a function works on its own copy of the outer '{}', so this change is lost when it returns",
                binding.name
            );
            let warning = Diagnostic::warning(LOST_CHANGE, message).at(occurrence.span);
            self.warn(warning, Some(Trap::LostChange), RETURN_IT);
        }
    }
}
