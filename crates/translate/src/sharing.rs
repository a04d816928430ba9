//! Preserves aliasing: a change must be visible through the same variables in both programs.

use std::collections::{BTreeMap, BTreeSet};

use quintet_frontend::render::PortableBuiltin::*;
use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::{
    Arithmetic, Binder, Block, Expression, ExpressionKind, Function, Name, Node, Operator, Span,
    StatementKind,
};
use quintet_runtime::semantics::{Axis, Plan};

use super::Translator;
use super::graph::Graph;
use super::types::Kinds;
use super::unit::*;

pub fn adapt(translator: &mut Translator, unit: &mut Unit) -> Adapted<()> {
    add_copies(translator, unit)?;
    pass_globals(translator, unit)?;
    if translator.to.plan.arguments.copies() {
        hand_back_parameters(translator, unit)?;
    }
    Ok(())
}

/// The variables through which a container changes, here or in a function that it is passed to.
fn changed_anywhere(
    unit: &Unit,
    passes_on: impl Fn(&Function) -> bool,
    mut found: BTreeSet<Name>,
) -> BTreeSet<Name> {
    found.extend(unit.bodies().flat_map(|body| changed(body)));
    // An edge leads from a parameter to each variable that is passed for it.
    let (functions, mut passed) = (unit.definitions(), Graph::default());
    for body in unit.bodies() {
        each_expression(body, |expression| {
            if let Some((name, arguments)) = as_call(expression)
                && let Some(function) = functions.get(name).filter(|function| passes_on(function))
            {
                for (parameter, argument) in function.parameters.iter().zip(arguments) {
                    if let Some(root) = argument.root_variable() {
                        passed.add_edge(&parameter.name, root);
                    }
                }
            }
        });
    }
    passed.reachable(&found).cloned().collect()
}

/// Adds a copy where the source copies and the target shares, if a later change could show it.
fn add_copies(translator: &mut Translator, unit: &mut Unit) -> Adapted<()> {
    let (from, to) = (translator.from.plan, translator.to.plan);
    let by_value = from.arguments.copies();
    let changing = changed_anywhere(
        unit,
        |function| function.writes_back || !by_value,
        BTreeSet::new(),
    );
    let (mut types, globals) = (translator.types(unit), unit.globals());
    let changes_parts = unit.bodies().any(|body| {
        let mut found = false;
        each_expression(body, |expression| {
            found |= changed_container(expression)
                .is_some_and(|container| container.as_variable().is_none())
        });
        found
    });
    let mut adapt = |value: &mut Expression,
                     place_changes: bool,
                     source_copies: bool,
                     target_copies: bool,
                     axis: Axis| {
        let visible = value
            .root_variable()
            .is_some_and(|root| place_changes || changing.contains(root));
        if visible && types.kinds(value).may_be(Kinds::CONTAINER) {
            let reason = format!(
                "two places hold one container here, and in {} the second would get a copy",
                translator.to.title
            );
            translator.obligation_if(
                target_copies && !source_copies,
                axis,
                value.span,
                "this aliasing",
                &reason,
            );
            if source_copies && !target_copies {
                *value = Copy.on([take(value)], value.span);
            }
        }
    };
    // A library that copies what it is passed also copies what it appends.
    let appends_copy = |semantics: Plan| semantics.storing.copies() || semantics.arguments.copies();
    for body in unit.bodies_mut() {
        rewrite_expressions(body, &mut |mut expression| {
            let is_store = changed_container(&expression).is_some()
                && PortableBuiltin::of(&expression).is_some();
            match &mut expression.kind {
                ExpressionKind::Assign { target, value } => match target.as_variable() {
                    Some(name) => adapt(
                        value,
                        changing.contains(name),
                        from.assignment.copies(),
                        to.assignment.copies(),
                        Axis::Assignment,
                    ),
                    None => adapt(
                        value,
                        changes_parts,
                        from.storing.copies(),
                        to.storing.copies(),
                        Axis::Storing,
                    ),
                },
                ExpressionKind::List(elements) => {
                    elements.iter_mut().for_each(|element| {
                        adapt(
                            element,
                            changes_parts,
                            from.assignment.copies(),
                            to.assignment.copies(),
                            Axis::Assignment,
                        )
                    });
                }
                ExpressionKind::Builtin { arguments, .. } if is_store => {
                    arguments.last_mut().into_iter().for_each(|value| {
                        adapt(
                            value,
                            changes_parts,
                            appends_copy(from),
                            appends_copy(to),
                            Axis::Storing,
                        )
                    });
                }
                _ => {}
            }
            Ok(expression)
        })?;
    }
    for function in &mut unit.functions {
        if by_value && !function.writes_back && !to.arguments.copies() {
            let own = function
                .parameters
                .iter()
                .filter(|parameter| changing.contains(&parameter.name));
            let copied: Block = own
                .map(|parameter| set(&parameter.name, builtin(Copy, [variable(&parameter.name)])))
                .collect();
            function.body.splice(0..0, copied);
        }
        // The function was changing a copy of the global, so give it one.
        if from.outer_values.copies() {
            let changed = changed(&function.body);
            let copy = |global: &Name| builtin(Copy, [variable(global)]);
            let copied = changed.intersection(&globals);
            make_local(&mut function.body, copied, copy, &mut unit.names)?;
        }
    }
    Ok(())
}

/// Replaces each of the `outer` variables by a new local, which starts as its `value`.
fn make_local<'n>(
    body: &mut Block,
    outer: impl Iterator<Item = &'n Name>,
    value: impl Fn(&Name) -> Expression,
    names: &mut Names,
) -> Adapted<()> {
    let locals: Vec<_> = outer
        .map(|name| (name.clone(), names.fresh(name)))
        .collect();
    rename(body, &locals.iter().cloned().collect())?;
    let starts = locals.iter().rev().map(|(name, own)| set(own, value(name)));
    body.splice(0..0, starts);
    Ok(())
}

fn rename(block: &mut Block, new_names: &BTreeMap<Name, Name>) -> Adapted<()> {
    rewrite_expressions(block, &mut |expression| {
        let new = expression.as_variable().and_then(|old| new_names.get(old));
        Ok(match new {
            Some(new) => placed(variable(new), expression.span),
            None => expression,
        })
    })
}

fn place_of_assignment(unit: &Unit, name: &Name) -> Span {
    let mut spans = Vec::new();
    for function in &unit.functions {
        each_expression(&function.body, |expression| {
            let target = changed_container(expression).or(match &expression.kind {
                ExpressionKind::Assign { target, .. } => Some(target),
                _ => None,
            });
            spans.extend(
                (target.and_then(Expression::root_variable) == Some(name))
                    .then_some(expression.span),
            );
        });
    }
    spans.first().copied().unwrap_or_default()
}

/// Makes parameters of the globals that the target's functions could not see, or not change.
fn pass_globals(translator: &mut Translator, unit: &mut Unit) -> Adapted<()> {
    let to = translator.to.plan;
    let in_functions = |find: fn(&[quintet_ir::Statement]) -> BTreeSet<Name>| {
        unit.functions
            .iter()
            .flat_map(|function| find(&function.body))
            .collect::<BTreeSet<_>>()
    };
    let (rebound, grown) = (in_functions(assigned), in_functions(changed));
    let (callers, replaced) = (
        unit.call_graph().reversed(),
        not_only_updated(translator, unit),
    );
    let mut users = Graph::default();
    for function in &unit.functions {
        for name in variables(&function.body) {
            users.add_edge(&name, &name_of(function));
        }
    }
    // For each function, the globals that it or its callees use.
    let mut carried: BTreeMap<Name, Vec<Name>> = BTreeMap::new();
    let (mut copied, mut count) = (BTreeSet::new(), 0);
    for global in unit.globals() {
        let is_hidden = translator.to.capabilities.main.is_some();
        let is_copied =
            to.outer_values.copies() && (rebound.contains(&global) || grown.contains(&global));
        let can_rebind = if is_hidden {
            false
        } else {
            is_copied
                || to.outer_assignment.writes_through()
                || (to.assignment.aliases() && !replaced.contains(&global))
        };
        if rebound.contains(&global) && !can_rebind {
            let reason = format!(
                "a function in {} cannot assign to a variable outside it",
                translator.to.title
            );
            return Err(refusal(
                place_of_assignment(unit, &global),
                &format!("this assignment to '{}'", written(&global)),
                &reason,
            ));
        }
        if !is_hidden && !is_copied {
            continue;
        }
        for carrier in callers.reachable(users.successors(&global)) {
            carried
                .entry(carrier.clone())
                .or_default()
                .push(global.clone());
            count += callers.successors(carrier).count();
        }
        check_added_arguments(count, Span::default())?;
        copied.extend(is_copied.then_some(global));
    }
    unit.add_parameters(&carried, |global| variable(global))?;
    for function in &mut unit.functions {
        let Some(globals) = carried.get(&name_of(function)) else {
            continue;
        };
        let mut own_names = BTreeMap::new();
        let added = function.parameters.len() - globals.len();
        for (parameter, global) in function.parameters[added..].iter_mut().zip(globals) {
            parameter.name = unit.names.fresh(global);
            if copied.contains(global) {
                translator.passed_globals.insert(parameter.name.clone());
            }
            own_names.insert(global.clone(), parameter.name.clone());
        }
        rename(&mut function.body, &own_names)?;
    }
    Ok(())
}

/// The variables that a function assigns in a way that the target cannot write as an update.
/// Where `+=` changes the object itself, a function can change any other global with it.
fn not_only_updated(translator: &Translator, unit: &Unit) -> BTreeSet<Name> {
    let (updates, mut found) = (translator.to.capabilities.updates, BTreeSet::new());
    for function in &unit.functions {
        each_expression(&function.body, |expression| {
            if let ExpressionKind::Assign { target, value } = &expression.kind
                && !as_update(target, value).is_some_and(|operator| updates.contains(&operator))
            {
                found.extend(target.as_variable().cloned());
            }
        });
    }
    found
}

/// The operator, if the assignment is `x = x operator …`.
pub fn as_update(target: &Expression, value: &Expression) -> Option<Arithmetic> {
    match &value.kind {
        ExpressionKind::Binary {
            operator: Operator::Arithmetic(operator),
            left,
            ..
        } if left.as_variable().is_some() && left.as_variable() == target.as_variable() => {
            Some(*operator)
        }
        _ => None,
    }
}

/// If the target copies arguments, a function's change to one must get back to the caller: by
/// write-back, or as the result, so that `fill(xs)` becomes `xs = fill(xs)`.
fn hand_back_parameters(translator: &mut Translator, unit: &mut Unit) -> Adapted<()> {
    let shares = !translator.from.plan.arguments.copies();
    let mut rebound = translator.passed_globals.clone();
    rebound.extend(
        unit.functions
            .iter()
            .filter(|function| function.writes_back)
            .flat_map(|function| assigned(&function.body)),
    );
    let changing = changed_anywhere(unit, |function| shares || function.writes_back, rebound);
    let mut returned: BTreeMap<Name, usize> = BTreeMap::new();
    for function in &mut unit.functions {
        let is_written_back = |parameter: &Binder| {
            changing.contains(&parameter.name)
                && (shares
                    || function.writes_back
                    || translator.passed_globals.contains(&parameter.name))
        };
        let positions: Vec<usize> = (0..function.parameters.len())
            .filter(|&at| is_written_back(&function.parameters[at]))
            .collect();
        let has_result = function.body.iter().any(|line| Node::from(line).any(&mut |node| matches!(node, Node::Statement(line) if matches!(line.kind, StatementKind::Return(Some(_))))));
        function.writes_back = translator.to.capabilities.writes_back && !positions.is_empty();
        match positions[..] {
            [] => {}
            _ if function.writes_back => keep_private(function, &positions, &mut unit.names)?,
            [only] if !has_result => {
                let back = || give(variable(&function.parameters[only].name));
                rewrite_statements(&mut function.body, &mut |line| {
                    Ok(vec![if matches!(line.kind, StatementKind::Return(None)) {
                        back()
                    } else {
                        line
                    }])
                })?;
                function.body.push(back());
                returned.insert(name_of(function), only);
            }
            [first, ..] => {
                let (name, reason) = (
                    &function.parameters[first].name,
                    format!("in {} it would change only a copy", translator.to.title),
                );
                translator.obligation_if(
                    true,
                    Axis::Arguments,
                    function.primary_span,
                    &format!("a function that changes its caller's '{}'", written(name)),
                    &reason,
                );
            }
        }
    }
    unit.bodies_mut().try_for_each(|body| {
        rewrite_statements(body, &mut |line| {
            let StatementKind::Evaluate(expression) = &line.kind else {
                return Ok(vec![line]);
            };
            let argument = as_call(expression)
                .and_then(|(name, arguments)| arguments.get(*returned.get(name)?));
            Ok(
                match argument
                    .filter(|argument| argument.root_variable().is_some() && is_pure(argument))
                {
                    Some(place) => {
                        standing_for(vec![assign(place.clone(), expression.clone())], line.span)
                    }
                    None => vec![line],
                },
            )
        })
    })
}

/// Write-back applies to all parameters, so one that must stay private is copied to a local.
fn keep_private(function: &mut Function, written_back: &[usize], names: &mut Names) -> Adapted<()> {
    let rebound = assigned(&function.body);
    let private = (function.parameters.iter().enumerate())
        .filter(|(at, _)| written_back.binary_search(at).is_err())
        .map(|(_, parameter)| &parameter.name)
        .filter(|name| rebound.contains(*name));
    make_local(&mut function.body, private, |name| variable(name), names)
}
