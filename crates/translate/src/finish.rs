//! The last touches: `+=`, declarations, a main function, and the order of the whole.

use std::collections::BTreeSet;

use quintet_frontend::render::refusal;
use quintet_ir::{
    Binder, Block, ExpressionKind, Function, Name, Node, Program, Span, Statement, StatementKind,
    Type,
};

use super::Translator;
use super::results::always_leaves;
use super::sharing::as_update;
use super::types::{Kinds, Types};
use super::unit::*;

/// Writes `x = x + 1` as `x += 1` wherever the target has that and it means the same.
pub fn shorten_updates(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    let in_place = translator.to.plan.assignment.aliases();
    let in_functions: BTreeSet<Name> = unit
        .functions
        .iter()
        .flat_map(|function| assigned(&function.body))
        .collect();
    let must: BTreeSet<Name> = unit
        .globals()
        .intersection(&in_functions)
        .cloned()
        .collect();
    let aliased = if in_place {
        aliased(unit)
    } else {
        BTreeSet::new()
    };
    unit.bodies_mut().try_for_each(|body| {
        rewrite_expressions(body, &mut |mut expression| {
            if let ExpressionKind::Assign { target, value } = &mut expression.kind
                && let Some(operator) = as_update(target, value)
                    .filter(|operator| translator.to.capabilities.updates.contains(operator))
                && target
                    .as_variable()
                    .is_some_and(|name| !aliased.contains(name) || must.contains(name))
                && let ExpressionKind::Binary { right, .. } = &mut value.kind
            {
                expression.kind = ExpressionKind::Update {
                    operator,
                    target: Box::new(take(target)),
                    value: Box::new(take(right)),
                };
            }
            Ok(expression)
        })
    })
}

/// The variables whose number or text another place may hold too.
fn aliased(unit: &Unit) -> BTreeSet<Name> {
    let mut found: BTreeSet<Name> = unit
        .functions
        .iter()
        .flat_map(|function| &function.parameters)
        .map(|binder| binder.name.clone())
        .collect();
    let globals = unit.globals();
    for body in unit.bodies() {
        each_node(body, |node| match node {
            Node::Statement(Statement {
                kind: StatementKind::ForEach { variable, .. },
                ..
            }) => _ = found.insert(variable.name.clone()),
            Node::Statement(Statement {
                kind: StatementKind::Return(Some(value)),
                ..
            }) => found.extend(
                value
                    .as_variable()
                    .filter(|name| globals.contains(*name))
                    .cloned(),
            ),
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Assign { target, value }
                    if !matches!(
                        value.kind,
                        ExpressionKind::Literal(_) | ExpressionKind::Binary { .. }
                    ) =>
                {
                    found.extend(
                        [target, value]
                            .into_iter()
                            .filter_map(|side| side.as_variable().cloned()),
                    );
                }
                ExpressionKind::List(_)
                | ExpressionKind::Dictionary(_)
                | ExpressionKind::Call { .. }
                | ExpressionKind::Builtin { .. } => {
                    node.children(&mut |part| {
                        if let Node::Expression(part) = part {
                            found.extend(part.as_variable().cloned());
                        }
                    });
                }
                _ => {}
            },
            _ => {}
        });
    }
    found
}

/// Gives every variable and function its type, and makes each first assignment a declaration.
pub fn declare(translator: &Translator, unit: &mut Unit, mut types: Types) -> Adapted<()> {
    let mut declarer = Declarer {
        title: translator.to.title,
        types: &mut types,
        seen: BTreeSet::new(),
    };
    for function in &mut unit.functions {
        function
            .parameters
            .iter_mut()
            .try_for_each(|parameter| declarer.binder(parameter))?;
        declarer.block(&mut function.body)?;
        // A function without a result may not return early, so make it return 0 instead.
        let mut leaves_early = false;
        rewrite_statements(&mut function.body, &mut |mut line| {
            if let StatementKind::Return(value @ None) = &mut line.kind {
                (*value, leaves_early) = (Some(integer(0)), true);
            }
            Ok(vec![line])
        })?;
        if leaves_early && !function.body.last().is_some_and(always_leaves) {
            function.body.push(give(integer(0)));
        }
        let gives = leaves_early
            || declarer.types.of_name(&name_of(function)).kinds != Kinds::UNKNOWN
            || function.body.last().is_some_and(always_leaves);
        function.result = Some(if gives {
            declarer.type_of(&name_of(function), function.primary_span)?
        } else {
            Type::Nothing
        });
    }
    declarer.block(&mut unit.main)
}

struct Declarer<'t> {
    title: &'static str,
    types: &'t mut Types,
    seen: BTreeSet<Name>,
}

impl Declarer<'_> {
    fn type_of(&mut self, name: &Name, span: Span) -> Adapted<Type> {
        let shape = self.types.of_name(name);
        let reason = format!(
            "it has values of several types, and {} must declare one",
            self.title
        );
        self.types
            .declared(shape)
            .ok_or_else(|| refusal(span, &format!("'{}'", written(name)), &reason))
    }

    fn binder(&mut self, binder: &mut Binder) -> Adapted<()> {
        self.seen.insert(binder.name.clone());
        binder.declared = Some(self.type_of(&binder.name, binder.span)?);
        Ok(())
    }

    fn block(&mut self, block: &mut Block) -> Adapted<()> {
        for line in block {
            if let Some((target, value)) = as_assignment(line)
                && let Some(name) = target
                    .as_variable()
                    .filter(|name| !self.seen.contains(*name))
            {
                line.kind = StatementKind::Declare(Box::new(Binder {
                    value: Some(value.clone()),
                    ..Binder::new(name.clone(), target.span)
                }));
            }
            if let StatementKind::Declare(variable) | StatementKind::ForEach { variable, .. } =
                &mut line.kind
            {
                self.binder(variable)?;
            }
            quintet_ir::with_stack(|| {
                pieces_mut(line)
                    .1
                    .into_iter()
                    .try_for_each(|inner| self.block(inner))
            })?;
        }
        Ok(())
    }
}

/// Puts the functions where they were, or first if the main code would call one too early.
pub fn assemble(translator: &Translator, mut unit: Unit) -> Adapted<Program> {
    if !translator.to.capabilities.steps {
        let unwrap = &mut |line: Statement| {
            Ok(if let StatementKind::Scope(inner) = line.kind {
                standing_for(inner, line.span)
            } else {
                vec![line]
            })
        };
        unit.bodies_mut()
            .try_for_each(|body| rewrite_statements(body, unwrap))?;
    }
    let defined = |function: Function| {
        let span = function.span;
        Statement::new(StatementKind::Function(Box::new(function)), span)
    };
    let mut functions: Block = unit.functions.into_iter().map(defined).collect();
    if let Some(name) = translator.to.capabilities.main {
        let span = translator.main_span;
        let main = Function {
            result: Some(Type::Nothing),
            ..Function::new(Some(name.into()), Vec::new(), unit.main, span)
        };
        functions.push(defined(main));
        return Ok(Program::new(functions));
    }
    let first_call = unit
        .main
        .iter()
        .find(|line| !callees(std::slice::from_ref(line)).is_empty())
        .map_or(u32::MAX, |line| line.span.start);
    let stays = functions
        .iter()
        .all(|function| function.span.start < first_call);
    let (mut body, mut functions) = (Vec::new(), functions.into_iter().peekable());
    for line in unit.main {
        body.extend(std::iter::from_fn(|| {
            functions.next_if(|function| !stays || function.span.start <= line.span.start)
        }));
        body.push(line);
    }
    body.extend(functions);
    Ok(Program::new(body))
}
