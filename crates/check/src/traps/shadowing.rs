//! An assignment or a declaration that makes a new variable where an outer one was meant.

use quintet_frontend::Trap;
use quintet_ir::{Diagnostic, ExpressionKind, Name, Operator, Span};
use quintet_runtime::{Kind, Map};

use super::TrapFinder;
use super::lost_changes::RETURN_IT;
use crate::bindings::{Binding, Occurrence};
use crate::flow::{BinderKind, Event, StepId, within};

impl TrapFinder<'_, '_> {
    /// A function assigns a name that it has not declared. `global` has the same name.
    pub(super) fn assignment_to_outer(
        &mut self,
        occurrence: &Occurrence,
        step: StepId,
        global: Option<&Binding>,
    ) {
        let (facts, binding) = (self.facts, &self.facts.bindings.all[occurrence.binding]);
        let body = facts.flow.steps[step].body;
        let own_steps = facts.flow.bodies[body].steps.clone();
        let is_read = self.is_read_after(binding, None, step);
        let is_returned = !self.is_dropped(step) || (self.returns_to_someone(body) && is_read);
        let outer = match occurrence.is_outer {
            _ if self.callee_may_read(binding, step) => None,
            true => {
                let outside =
                    binding.writes.len() - within(&binding.writes, own_steps.clone()).len();
                let was_read = !within(&binding.reads, own_steps.start..step).is_empty();
                // In `total = add(5)`, the caller has made good what the function could not do.
                let is_compensated = is_returned && outside > 1;
                Some(binding).filter(|_| (was_read || !is_read) && !is_compensated && outside > 0)
            }
            // Without a read of the outer one it is an ordinary local, unless nothing uses it.
            false => {
                global.filter(|_| facts.rules().has_globals && !binding.is_used() && !is_returned)
            }
        };
        let Some(outer) = outer else {
            return;
        };
        let definition = outer
            .first_definition
            .filter(|&(write, _)| facts.flow.steps[write].body != body);
        let warning = shadowing(
            &outer.name,
            occurrence.span,
            definition.map(|(_, span)| span),
        );
        match is_returned {
            true => self.warn(
                warning,
                None,
                "assign the result where the function is called, or give the local another name",
            ),
            false => {
                let (name, operator) = (&*outer.name, self.updating_operator(step));
                self.warn(
                    warning,
                    Some(Trap::ShadowingAssignment { name, operator }),
                    RETURN_IT,
                )
            }
        }
    }

    /// The `+` of `x = x + 1`, unless `x` is known to be a list.
    fn updating_operator(&self, step: StepId) -> Option<Operator> {
        let Event::Expression(assignment, _) = self.facts.flow.steps[step].event else {
            return None;
        };
        let ExpressionKind::Assign { target, value } = &assignment.kind else {
            return None;
        };
        match &value.kind {
            ExpressionKind::Binary { operator, left, .. }
                if left.as_variable() == target.as_variable() =>
            {
                (self.type_of(left).kind() != Some(Kind::List)).then_some(*operator)
            }
            _ => None,
        }
    }

    /// `int total = total + i` in a block declares a second `total`, which nothing reads.
    pub(super) fn hiding_declarations(&mut self) {
        let (facts, flow) = (self.facts, &self.facts.flow);
        // For each name, the declarations that are in scope, innermost last.
        let mut in_scope: Map<&Name, Vec<(StepId, Span)>> = Map::default();
        for (step, own) in flow.steps.iter().enumerate() {
            let Event::Bind(binder, site) = own.event else {
                continue;
            };
            let outer = in_scope.entry(&binder.name).or_default();
            while outer
                .pop_if(|(earlier, _)| !flow.dominates(*earlier, step))
                .is_some()
            {}
            let binding = facts.bindings.binding_at(step);
            if let (BinderKind::Declaration, Some(&(_, hidden))) = (site, outer.last())
                && binding.is_some_and(|own| {
                    own.is_defined() && !own.is_used() && own.declarations.len() == 1
                })
            {
                let warning = shadowing(&binder.name, binder.span, Some(hidden));
                self.warn(
                    warning,
                    None,
                    "to assign to the outer one, leave out the type",
                );
            }
            outer.push((step, binder.span));
        }
    }
}

fn shadowing(name: &str, at: Span, outer: Option<Span>) -> Diagnostic {
    let message = format!("this makes a local '{name}', and the outer '{name}' keeps its value");
    let warning = Diagnostic::warning("ShadowingAssignment", message).at(at);
    outer
        .into_iter()
        .fold(warning, |warning, span| warning.note(span, "the outer one"))
}
