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
    loop {
        let before = found.len();
        for body in unit.bodies() {
            each_expression(body, |expression| {
                let Some((function, arguments)) = as_call(expression)
                    .and_then(|(name, arguments)| Some((unit.function(name)?, arguments)))
                else {
                    return;
                };
                for (parameter, argument) in function
                    .parameters
                    .iter()
                    .zip(arguments)
                    .filter(|_| passes_on(function))
                {
                    if found.contains(&parameter.name) {
                        found.extend(argument.root_variable().cloned());
                    }
                }
            });
        }
        if found.len() == before {
            return found;
        }
    }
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
    for position in 0..unit.functions.len() {
        let function = &mut unit.functions[position];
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
        for global in variables(&function.body)
            .intersection(&globals)
            .filter(|_| from.outer_values.copies())
        {
            if changed(&function.body).contains(global) {
                let own = unit.names.fresh(global);
                rename(&mut function.body, global, &own)?;
                function
                    .body
                    .insert(0, set(&own, builtin(Copy, [variable(global)])));
            }
        }
    }
    Ok(())
}

fn rename(block: &mut Block, old: &Name, new: &Name) -> Adapted<()> {
    rewrite_expressions(block, &mut |expression| {
        Ok(if expression.as_variable() == Some(old) {
            placed(variable(new), expression.span)
        } else {
            expression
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
    let (rebound, grown, graph) = (
        in_functions(assigned),
        in_functions(changed),
        unit.call_graph(),
    );
    for global in unit.globals() {
        let is_hidden = translator.to.capabilities.main.is_some();
        let is_copied =
            to.outer_values.copies() && (rebound.contains(&global) || grown.contains(&global));
        let can_rebind = if is_hidden {
            false
        } else {
            is_copied
                || to.outer_assignment.writes_through()
                || only_updated(translator, unit, &global)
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
        let users: BTreeSet<Name> = unit
            .functions
            .iter()
            .filter(|function| variables(&function.body).contains(&global))
            .map(name_of)
            .collect();
        let carriers: BTreeSet<Name> = graph
            .iter()
            .filter(|(name, called)| users.contains(*name) || !called.is_disjoint(&users))
            .map(|(name, _)| name.clone())
            .collect();
        for body in unit.bodies_mut() {
            rewrite_expressions(body, &mut |mut expression| {
                if let ExpressionKind::Call { callee, arguments } = &mut expression.kind
                    && callee
                        .as_variable()
                        .is_some_and(|name| carriers.contains(name))
                {
                    arguments.push(variable(&global));
                }
                Ok(expression)
            })?;
        }
        for function in unit
            .functions
            .iter_mut()
            .filter(|function| carriers.contains(&name_of(function)))
        {
            let own = unit.names.fresh(&global);
            rename(&mut function.body, &global, &own)?;
            function
                .parameters
                .push(Binder::new(own.clone(), Span::default()));
            translator.passed_globals.extend(is_copied.then_some(own));
        }
    }
    Ok(())
}

/// Where `+=` changes the object itself, a function can change a global with it.
fn only_updated(translator: &Translator, unit: &Unit, global: &Name) -> bool {
    let mut all = translator.to.plan.assignment.aliases();
    for function in &unit.functions {
        each_expression(&function.body, |expression| {
            if let ExpressionKind::Assign { target, value } = &expression.kind
                && target.as_variable() == Some(global)
            {
                all &= as_update(target, value)
                    .is_some_and(|operator| translator.to.capabilities.updates.contains(&operator));
            }
        });
    }
    all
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
    for (_, parameter) in function
        .parameters
        .iter()
        .enumerate()
        .filter(|(at, binder)| !written_back.contains(at) && rebound.contains(&binder.name))
    {
        let own = names.fresh(&parameter.name);
        rename(&mut function.body, &parameter.name, &own)?;
        function
            .body
            .insert(0, set(&own, variable(&parameter.name)));
    }
    Ok(())
}
