//! Dopo's implicit results: a function's last value, and the program's.
//!
//! A function gets a `Return` only if some call uses its result. Returning a list that it has
//! changed would give the list a second holder, and so force a needless copy later.

use std::collections::{HashMap, HashSet};

use quintet_ir::{
    Block, Expression, ExpressionKind, Literal, Name, Node, Statement, StatementKind, with_stack,
};

use crate::library::{EMPTY_LINE, PRINT_COUNT, SHOW_RESULT};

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
        StatementKind::If { .. } | StatementKind::While { .. } | StatementKind::ForEach { .. } => {
            body.push(last);
            StatementKind::Return(Some(Expression::literal(Literal::Integer(0), span)))
        }
        other => other,
    };
    body.push(Statement::new(kind, span));
}

fn always_returns(block: &Block) -> bool {
    match block.last().map(|last| &last.kind) {
        Some(StatementKind::Return(_)) => true,
        Some(StatementKind::If {
            branches,
            otherwise: Some(otherwise),
        }) => with_stack(|| {
            always_returns(otherwise) && branches.iter().all(|branch| always_returns(&branch.body))
        }),
        _ => false,
    }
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
    if let Some(last) = program.pop() {
        program.push(match last.kind {
            StatementKind::Evaluate(value) => shown(value).into(),
            _ => last,
        });
    }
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
