//! A program on its way between dialects, and the tools that the passes share.
//!
//! A unit is a small subset of the core IR. Every variable has a unique name, `name#number`, and is
//! first assigned in a block that encloses all its uses. Assignments, prints and changes to a
//! container occur only as whole statements.

mod placing;

use std::collections::{BTreeMap, BTreeSet};

pub use placing::*;
pub use quintet_frontend::render::build::*;
use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::{
    Binder, Block, Expression, ExpressionKind, Function, Literal, Name, Node, Operator, Span,
    Statement, StatementKind, with_stack,
};

use super::graph::Graph;

#[derive(Clone, Default)]
pub struct Unit {
    pub functions: Vec<Function>,
    pub main: Block,
    pub names: Names,
}

#[derive(Clone, Default)]
pub struct Names(usize);

impl Names {
    pub fn fresh(&mut self, like: &str) -> Name {
        self.0 += 1;
        format!("{}#{}", written(like), self.0).into()
    }
}

/// A name without its number.
pub fn written(name: &str) -> &str {
    name.split('#').next().unwrap_or(name)
}

pub fn name_of(function: &Function) -> Name {
    function.name.clone().unwrap_or_default()
}

impl Unit {
    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        self.functions
            .iter()
            .map(|function| &function.body)
            .chain([&self.main])
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        self.functions
            .iter_mut()
            .map(|function| &mut function.body)
            .chain([&mut self.main])
    }

    /// The functions by name.
    pub fn definitions(&self) -> BTreeMap<Name, &Function> {
        let named = |function| (name_of(function), function);
        self.functions.iter().map(named).collect()
    }

    /// An edge leads from each function to those that it calls.
    pub fn call_graph(&self) -> Graph {
        let mut graph = Graph::default();
        for function in &self.functions {
            for callee in callees(&function.body) {
                graph.add_edge(&name_of(function), &callee);
            }
        }
        graph
    }

    /// Gives functions more parameters, and each call of them what `argument` makes for each.
    pub fn add_parameters(
        &mut self,
        added: &BTreeMap<Name, Vec<Name>>,
        argument: impl Fn(&Name) -> Expression,
    ) -> Adapted<()> {
        for function in &mut self.functions {
            let names = added.get(&name_of(function)).into_iter().flatten();
            function.parameters.extend(names.map(|name| binder(name)));
        }
        let mut count = 0;
        self.bodies_mut().try_for_each(|body| {
            rewrite_expressions(body, &mut |mut expression| {
                if let ExpressionKind::Call { callee, arguments } = &mut expression.kind
                    && let Some(names) = callee.as_variable().and_then(|name| added.get(name))
                {
                    count += names.len();
                    check_added_arguments(count, expression.span)?;
                    arguments.extend(names.iter().map(&argument));
                }
                Ok(expression)
            })
        })
    }

    /// The variables of the main code that functions use.
    pub fn globals(&self) -> BTreeSet<Name> {
        let outer = variables(&self.main);
        self.functions
            .iter()
            .flat_map(|function| variables(&function.body))
            .filter(|name| outer.contains(name))
            .collect()
    }
}

/// Added arguments can grow with the square of a program: in a chain of 1,000 functions that each
/// use a global, the first must pass on 999 of them, the second 998, and so on.
const MOST_ADDED_ARGUMENTS: usize = 500_000;

pub fn check_added_arguments(count: usize, span: Span) -> Adapted<()> {
    if count <= MOST_ADDED_ARGUMENTS {
        return Ok(());
    }
    let reason = format!("its calls would need more than {MOST_ADDED_ARGUMENTS} added arguments");
    Err(refusal(span, "this program", &reason))
}

/// A pass nests code no deeper than this if it has a flat form for it. Deeper code is hard to read,
/// and its indentation grows with the square of its length.
pub const DEEPEST_NESTING: usize = 40;

/// Whether blocks nest at most `levels` deep, if what follows a statement that `nests_rest` holds
/// for stands one level deeper.
pub fn nests_within(
    block: &mut Block,
    mut levels: usize,
    nests_rest: &impl Fn(&Statement) -> bool,
) -> bool {
    block.iter_mut().all(|statement| {
        let Some(deeper) = levels.checked_sub(1) else {
            return false;
        };
        if nests_rest(statement) {
            levels = deeper;
        }
        let mut inner = pieces_mut(statement).1.into_iter();
        inner.all(|inner| nests_within(inner, deeper, nests_rest))
    })
}

pub fn each_node<'b>(block: &'b [Statement], mut visit: impl FnMut(Node<'b>)) {
    for statement in block {
        Node::from(statement).walk(&mut |node| {
            visit(node);
            true
        });
    }
}

pub fn each_expression<'b>(block: &'b [Statement], mut visit: impl FnMut(&'b Expression)) {
    each_node(block, |node| {
        if let Node::Expression(expression) = node {
            visit(expression);
        }
    });
}

pub fn statement_kind(node: Node<'_>) -> Option<&StatementKind> {
    match node {
        Node::Statement(statement) => Some(&statement.kind),
        _ => None,
    }
}

pub fn as_call(expression: &Expression) -> Option<(&Name, &[Expression])> {
    match &expression.kind {
        ExpressionKind::Call { callee, arguments } => Some((callee.as_variable()?, arguments)),
        _ => None,
    }
}

pub fn as_assignment(statement: &Statement) -> Option<(&Expression, &Expression)> {
    match &statement.kind {
        StatementKind::Evaluate(Expression {
            kind: ExpressionKind::Assign { target, value },
            ..
        }) => Some((target, value)),
        _ => None,
    }
}

pub fn as_integer(expression: &Expression) -> Option<i64> {
    match expression.kind {
        ExpressionKind::Literal(Literal::Integer(integer)) => Some(integer),
        _ => None,
    }
}

pub fn callees(block: &[Statement]) -> BTreeSet<Name> {
    let mut found = BTreeSet::new();
    each_expression(block, |expression| {
        found.extend(as_call(expression).map(|(name, _)| name.clone()))
    });
    found
}

/// Every name that stands as a variable or a callee.
pub fn variables(block: &[Statement]) -> BTreeSet<Name> {
    let mut found = BTreeSet::new();
    each_expression(block, |expression| {
        found.extend(expression.as_variable().cloned())
    });
    let called = callees(block);
    found.retain(|name| !called.contains(name));
    found
}

/// The variables that are given a new value.
pub fn assigned(block: &[Statement]) -> BTreeSet<Name> {
    let mut found = BTreeSet::new();
    each_expression(block, |expression| {
        if let ExpressionKind::Assign { target, .. } = &expression.kind {
            found.extend(target.as_variable().cloned());
        }
    });
    found
}

/// Parameters and loop variables, which hide an outer name rather than assign to it.
pub fn bound_names(parameters: &[Binder], body: &[Statement]) -> BTreeSet<Name> {
    use StatementKind::{Count, ForEach};
    let mut bound = BTreeSet::from_iter(parameters.iter().map(|binder| binder.name.clone()));
    each_node(body, |node| {
        if let Some(Count { variable, .. } | ForEach { variable, .. }) = statement_kind(node) {
            bound.insert(variable.name.clone());
        }
    });
    bound
}

/// The container that an expression mutates, such as `xs` in `xs[0] = 1`.
pub fn changed_container(expression: &Expression) -> Option<&Expression> {
    use PortableBuiltin::{AddEntry, Append, Extend, Put};
    match (&expression.kind, PortableBuiltin::of(expression)) {
        (ExpressionKind::Assign { target, .. }, _) => match &target.kind {
            ExpressionKind::Index { container, .. } => Some(container),
            _ => None,
        },
        (_, Some((Append | Put | AddEntry | Extend, operands))) => operands.first(),
        _ => None,
    }
}

/// The variables through which a container is changed.
pub fn changed(block: &[Statement]) -> BTreeSet<Name> {
    let mut found = BTreeSet::new();
    each_expression(block, |expression| {
        found.extend(
            changed_container(expression)
                .and_then(Expression::root_variable)
                .cloned(),
        )
    });
    found
}

/// Whether it contains no call, so that evaluating it twice is the same as evaluating it once.
pub fn is_pure(expression: &Expression) -> bool {
    !Node::from(expression)
        .any(&mut |node| matches!(node, Node::Expression(inner) if as_call(inner).is_some()))
}

/// Whether it may be written twice. It must be small too, or nested repeats would grow
/// exponentially: `xs[-1][-1]` repeats `xs[-1]`, which itself repeats `xs`.
pub fn is_repeatable(expression: &Expression) -> bool {
    const MOST_NODES: usize = 1000;
    let mut nodes = 0..;
    is_pure(expression) && !Node::from(expression).any(&mut |_| nodes.next() == Some(MOST_NODES))
}

/// Whether it can neither fail nor do anything, so that it may as well not be evaluated.
pub fn is_harmless(expression: &Expression) -> bool {
    use quintet_ir::Arithmetic::{Divide, Remainder};
    !Node::from(expression).any(&mut |node| match node {
        Node::Expression(inner) => match &inner.kind {
            ExpressionKind::Binary {
                operator: Operator::Arithmetic(Divide | Remainder),
                right,
                ..
            } => as_integer(right).is_none_or(|divisor| divisor == 0),
            kind => matches!(
                kind,
                ExpressionKind::Call { .. } | ExpressionKind::Index { .. }
            ),
        },
        _ => true,
    })
}

pub fn is_simple(expression: &Expression) -> bool {
    matches!(
        expression.kind,
        ExpressionKind::Literal(_) | ExpressionKind::Variable(_)
    )
}

/// Whether two expressions are written alike.
pub fn same(one: &Expression, other: &Expression) -> bool {
    let text = |expression: &Expression| {
        quintet_ir::Program::new(vec![expression.clone().into()]).to_string()
    };
    text(one) == text(other)
}

pub fn parts_mut(expression: &mut Expression) -> Vec<&mut Expression> {
    use ExpressionKind::*;
    match &mut expression.kind {
        List(all) | Builtin { arguments: all, .. } | Call { arguments: all, .. } => {
            all.iter_mut().collect()
        }
        Dictionary(entries) => entries
            .iter_mut()
            .flat_map(|(key, value)| [key, value])
            .collect(),
        Unary { operand: only, .. } | Print { value: only, .. } => vec![only],
        Binary {
            left: first,
            right: second,
            ..
        }
        | Index {
            container: first,
            index: second,
        }
        | Assign {
            target: first,
            value: second,
        }
        | Update {
            target: first,
            value: second,
            ..
        } => vec![first, second],
        _ => Vec::new(),
    }
}

/// A statement's own expressions, and its blocks.
pub fn pieces_mut(statement: &mut Statement) -> (Vec<&mut Expression>, Vec<&mut Block>) {
    use StatementKind::*;
    match &mut statement.kind {
        Evaluate(value) | Return(Some(value)) => (vec![value], Vec::new()),
        Declare(binder) => (binder.value.iter_mut().collect(), Vec::new()),
        If {
            branches,
            otherwise,
        } => {
            let (conditions, mut bodies): (_, Vec<_>) = branches
                .iter_mut()
                .map(|branch| (&mut branch.condition, &mut branch.body))
                .unzip();
            bodies.extend(otherwise);
            (conditions, bodies)
        }
        While {
            condition,
            body,
            step,
        } => (vec![condition], vec![body, step]),
        Count { from, to, body, .. } => (vec![from, to], vec![body]),
        ForEach {
            collection, body, ..
        } => (vec![collection], vec![body]),
        Scope(body) => (Vec::new(), vec![body]),
        _ => (Vec::new(), Vec::new()),
    }
}

pub type Adapted<T> = Result<T, quintet_ir::Diagnostic>;

/// Replaces each statement by any number, innermost first.
pub fn rewrite_statements(
    block: &mut Block,
    rewrite: &mut impl FnMut(Statement) -> Adapted<Block>,
) -> Adapted<()> {
    for mut statement in std::mem::take(block) {
        with_stack(|| {
            pieces_mut(&mut statement)
                .1
                .into_iter()
                .try_for_each(|inner| rewrite_statements(inner, rewrite))
        })?;
        block.extend(rewrite(statement)?);
    }
    Ok(())
}

/// Replaces each expression, innermost first.
pub fn rewrite_expressions(
    block: &mut Block,
    rewrite: &mut impl FnMut(Expression) -> Adapted<Expression>,
) -> Adapted<()> {
    rewrite_statements(block, &mut |mut statement| {
        pieces_mut(&mut statement)
            .0
            .into_iter()
            .try_for_each(|expression| rewrite_expression(expression, rewrite))?;
        Ok(vec![statement])
    })
}

pub fn rewrite_expression(
    expression: &mut Expression,
    rewrite: &mut impl FnMut(Expression) -> Adapted<Expression>,
) -> Adapted<()> {
    with_stack(|| {
        parts_mut(expression)
            .into_iter()
            .try_for_each(|part| rewrite_expression(part, rewrite))
    })?;
    *expression = rewrite(take(expression))?;
    Ok(())
}

pub fn take(expression: &mut Expression) -> Expression {
    std::mem::replace(expression, integer(0))
}
