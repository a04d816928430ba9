//! Which functions have an effect beyond their result, and whose results are used.

use quintet_compiler::resolve::BodyId;
use quintet_ir::{ExpressionKind, StatementKind};
use quintet_runtime::language::Change;
use quintet_runtime::semantics::Axis;

use crate::bindings::{Access, Space};
use crate::facts::Facts;
use crate::flow::{Event, StepId, Usage};
use crate::types::{Target, Typing};

/// `steps` and `calls` list steps. The other lists have one entry for each body.
pub struct Effects {
    /// The steps that can be noticed outside their call, such as printing. They are in order.
    pub steps: Vec<StepId>,
    /// The steps that call one of the program's own functions, or may.
    pub calls: Vec<StepId>,
    pub has_effect: Vec<bool>,
    /// Some call is known to use the result.
    pub is_used: Vec<bool>,
    /// Some call uses the result, or not all calls are known.
    pub may_be_used: Vec<bool>,
}

impl Effects {
    pub fn new(facts: &Facts, typing: &Typing) -> Self {
        let (flow, count) = (&facts.flow, facts.flow.bodies.len());
        let (mut callers, mut returned_calls) = (vec![Vec::new(); count], vec![Vec::new(); count]);
        let (mut steps, mut calls, mut used) = (noticeable_writes(facts), Vec::new(), Vec::new());
        let mut known_calls = vec![0; count];
        for (at, step) in flow.steps.iter().enumerate() {
            use ExpressionKind::*;
            match (step.event, typing.targets.get(&at)) {
                (Event::Expression(_, usage), Some(&Target::Function(callee))) => {
                    calls.push(at);
                    callers[callee].push(step.body);
                    known_calls[callee] += 1;
                    match usage {
                        Usage::Discarded => {}
                        Usage::Returned => returned_calls[step.body].push(callee),
                        _ => used.push(callee),
                    }
                }
                // A type may have a method of the same name, so not every such change is known.
                (_, Some(Target::Native(native)))
                    if native.changes != Change::None && facts.changed_operand(at).is_none() =>
                {
                    steps.push(at)
                }
                (Event::Expression(expression, _), None) => match expression.kind {
                    Call { .. } | Method { .. } | New { .. } | SuperCall(_) => {
                        steps.push(at);
                        calls.push(at);
                    }
                    Print { .. } | Builtin { .. } | Fail { .. } => steps.push(at),
                    _ => {}
                },
                (Event::Statement(statement), _)
                    if matches!(
                        statement.kind,
                        StatementKind::Type(_) | StatementKind::Load(_)
                    ) =>
                {
                    steps.push(at)
                }
                _ => {}
            }
        }
        let has_effect = reachable(
            steps.iter().map(|&at| flow.steps[at].body).collect(),
            &callers,
        );
        steps.extend(calls.iter().filter(|at| match typing.targets.get(at) {
            Some(&Target::Function(callee)) => has_effect[callee],
            _ => false,
        }));
        steps.sort_unstable();

        // All calls of a function are known if each read of its name is one of them.
        let mut is_open = vec![true; count];
        for binding in facts
            .bindings
            .all
            .iter()
            .filter(|own| own.space != Space::Member)
        {
            if let [write] = binding.writes[..]
                && let Event::Define(function) = flow.steps[write].event
            {
                let body = facts.index.number(function);
                is_open[body] = known_calls[body] == 0 || known_calls[body] < binding.reads.len();
            }
        }
        let perhaps_used = (0..count).filter(|&body| is_open[body]).chain(used.clone());
        Effects {
            may_be_used: reachable(perhaps_used.collect(), &returned_calls),
            is_used: reachable(used, &returned_calls),
            has_effect,
            steps,
            calls,
        }
    }
}

/// The assignments and changes that may show outside their call.
fn noticeable_writes(facts: &Facts) -> Vec<StepId> {
    let semantics = facts.index.semantics;
    let is_plain = facts.knows(Axis::Arguments);
    // Unless a call works on copies, any container that it changes may be its caller's.
    let has_copies = is_plain && semantics.plan.arguments.copies() && semantics.outer_copied;
    let is_noticeable = |step: StepId| {
        let function = facts.index.bodies[facts.flow.steps[step].body].function;
        !is_plain || function.is_some_and(|function| function.writes_back)
    };
    let writes = facts.bindings.occurrences.iter().filter_map(|occurrence| {
        let is_member = facts.bindings.all[occurrence.binding].space == Space::Member;
        let is_outer = occurrence.is_outer && semantics.writes_through;
        match occurrence.access {
            Access::Write(step) | Access::Change(step)
                if is_member || is_outer || is_noticeable(step) =>
            {
                Some(step)
            }
            _ => None,
        }
    });
    let changes = (0..facts.flow.steps.len())
        .filter(|&step| !has_copies && facts.changed_operand(step).is_some());
    writes.chain(changes).collect()
}

/// Marks the bodies that can be reached from `pending` along `edges`.
fn reachable(mut pending: Vec<BodyId>, edges: &[Vec<BodyId>]) -> Vec<bool> {
    let mut is_reached = vec![false; edges.len()];
    while let Some(body) = pending.pop() {
        if !std::mem::replace(&mut is_reached[body], true) {
            pending.extend(&edges[body]);
        }
    }
    is_reached
}
