//! Dopo's implicit results: a function's last value, and the program's.
//!
//! A function gets a `Return` only if some call uses its result. Returning a list that it has
//! changed would give the list a second holder, and so force a needless copy later.

use std::collections::{HashMap, HashSet};

use quintet_ir::{
    Block, Expression, ExpressionKind, Function, Literal, Name, Node, Statement, StatementKind,
    always_returns, with_stack,
};

use super::include::STDLIB;
use crate::library::{EMPTY_LINE, LIBRARY, PRINT_COUNT, SHOW_RESULT, function_names};

/// The names of the functions whose result is used somewhere.
pub fn wanted(program: &Block) -> HashSet<Name> {
    let mut pending: Vec<&Name> = Vec::new();
    let mut last_calls: HashMap<&Name, Vec<&Name>> = HashMap::new();
    // A statement's own expression is the next node to be visited.
    let mut is_discarded = false;
    for statement in program {
        Node::from(statement).walk(&mut |node| {
            match node {
                Node::Expression(used) if !is_discarded => pending.extend(callee(used)),
                Node::Function(function) => {
                    if let Some(name) = &function.name
                        && let Some(last) = function.body.last().and_then(evaluated)
                    {
                        last_calls.entry(name).or_default().extend(callee(last));
                    }
                }
                _ => {}
            }
            is_discarded = matches!(node, Node::Statement(own) if evaluated(own).is_some());
            true
        });
    }
    let mut wanted = HashSet::new();
    while let Some(name) = pending.pop() {
        pending.extend(last_calls.remove(name).unwrap_or_default());
        wanted.insert(name.clone());
    }
    wanted
}

fn evaluated(statement: &Statement) -> Option<&Expression> {
    match &statement.kind {
        StatementKind::Evaluate(expression) => Some(expression),
        _ => None,
    }
}

fn callee(expression: &Expression) -> Option<&Name> {
    match &expression.kind {
        ExpressionKind::Call { callee, .. } => callee.as_variable(),
        _ => None,
    }
}

/// Gives the functions of this block their results: the `wanted` ones, or else all.
pub fn complete_functions(block: &mut Block, wanted: Option<&HashSet<Name>>) {
    for statement in block {
        if let StatementKind::Function(function) = &mut statement.kind
            && wanted
                .zip(function.name.as_ref())
                .is_none_or(|(all, name)| all.contains(name))
        {
            return_last_value(&mut function.body);
        }
    }
}

pub fn return_last_value(body: &mut Block) {
    if always_returns(body) {
        return;
    }
    let Some(last) = body.pop() else {
        return;
    };
    let span = last.span;
    let kind = match last.kind {
        StatementKind::Evaluate(value) => returning(value, body),
        _ if is_if_or_loop(&last) => {
            body.push(last);
            StatementKind::Return(Some(Expression::literal(Literal::Integer(0), span)))
        }
        other => other,
    };
    body.push(Statement::new(kind, span));
}

/// The `Return` of a value. An assignment to a variable goes into `block`, as a statement.
pub fn returning(value: Expression, block: &mut Block) -> StatementKind {
    match &value.kind {
        ExpressionKind::Assign { target, .. } | ExpressionKind::Update { target, .. }
            if target.as_variable().is_some() =>
        {
            let variable = (**target).clone();
            block.push(value.into());
            StatementKind::Return(Some(variable))
        }
        _ => StatementKind::Return(Some(value)),
    }
}

pub fn show_last_value(program: &mut Block) {
    if !ends_in_procedure_call(program)
        && let Some(last) = program.pop()
    {
        program.push(match last.kind {
            StatementKind::Evaluate(value) => shown(value).into(),
            _ => last,
        });
    }
}

/// Whether the last statement is a call that is made for its effect alone: of a library function
/// that writes back, or of a function whose only result is the 0 of its last `if` or loop.
fn ends_in_procedure_call(program: &Block) -> bool {
    let Some(mut name) = last_callee(program) else {
        return false;
    };
    let mut visible = HashMap::new();
    define_all(program, &mut visible);
    if !visible.contains_key(&**name) {
        return (LIBRARY.function(name)).is_some_and(|native| native.writes_back.is_some());
    }
    // A function that ends in a call passes that result on. Each is removed, so a cycle ends.
    while let Some(function) = visible
        .remove(&**name)
        .filter(|found| !returns_value(found))
    {
        define_all(&function.body, &mut visible);
        match last_callee(&function.body) {
            Some(next) => name = next,
            None => return function.body.last().is_some_and(is_if_or_loop),
        }
    }
    false
}

fn last_callee(block: &Block) -> Option<&Name> {
    block.last().and_then(evaluated).and_then(callee)
}

/// Adds the program's own functions that are in force at the end of this block.
fn define_all<'p>(block: &'p Block, visible: &mut HashMap<&'p str, &'p Function>) {
    for statement in block {
        match &statement.kind {
            StatementKind::Function(function) => {
                visible.extend(function.name.as_deref().zip(Some(&**function)));
            }
            StatementKind::Include { file, .. } if &**file == STDLIB => {
                function_names().for_each(|name| _ = visible.remove(name));
            }
            StatementKind::Include { body, .. } => with_stack(|| define_all(body, visible)),
            _ => {}
        }
    }
}

/// Whether the function has a `<-` with a value. Those of its inner functions do not count.
fn returns_value(function: &Function) -> bool {
    let mut found = false;
    for statement in &function.body {
        Node::from(statement).walk(&mut |node| {
            found |= matches!(node, Node::Statement(inner) if matches!(inner.kind, StatementKind::Return(Some(_))));
            matches!(node, Node::Statement(_))
        });
    }
    found
}

fn is_if_or_loop(statement: &Statement) -> bool {
    matches!(
        statement.kind,
        StatementKind::If { .. } | StatementKind::While { .. } | StatementKind::ForEach { .. }
    )
}

/// Evaluates the program's value, and prints it unless it is nil or something printed meanwhile.
pub fn shown(value: Expression) -> Expression {
    let prints = |expression: &Expression| {
        matches!(
            expression.kind,
            ExpressionKind::Print { .. }
                | ExpressionKind::Builtin {
                    name: EMPTY_LINE,
                    ..
                }
        )
    };
    if prints(&value) {
        return value;
    }
    let may_print = Node::from(&value).any(
        &mut |node| matches!(node, Node::Expression(part) if prints(part) || callee(part).is_some()),
    );
    let span = value.span;
    let count = may_print.then(|| Expression::builtin(PRINT_COUNT, Vec::new(), span));
    Expression::builtin(
        SHOW_RESULT,
        count.into_iter().chain([value]).collect(),
        span,
    )
}
