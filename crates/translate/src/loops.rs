//! Loops in the forms that the target has: counts, steps, `break` and `continue`.

use std::collections::BTreeSet;

use quintet_ir::{
    Arithmetic, Block, Comparison, Direction, Expression, ExpressionKind, Literal, Logic, Name,
    Node, Statement, StatementKind, with_stack,
};

use super::Translator;
use super::results::{always_leaves, jumps};
use super::signs::Signs;
use super::unit::*;

pub fn adapt(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    let mut pass = Loops {
        translator,
        signs: Signs::new(unit),
        names: unit.names.clone(),
    };
    for body in unit.bodies_mut() {
        rewrite_statements(body, &mut |statement| Ok(pass.count(statement)))?;
        rewrite_statements(body, &mut |statement| Ok(pass.without_jumps(statement)))?;
    }
    unit.names = pass.names;
    let globals = unit.globals();
    for function in &mut unit.functions {
        let bound = bound_names(&function.parameters, &function.body);
        let is_outer = |name: &Name| bound.contains(name) || globals.contains(name);
        hoist_variables(&mut function.body, is_outer);
    }
    let bound = bound_names(&[], &unit.main);
    hoist_variables(&mut unit.main, |name| bound.contains(name));
    Ok(())
}

struct Loops<'j> {
    translator: &'j Translator,
    signs: Signs,
    names: Names,
}

fn truth(value: bool) -> Expression {
    literal(Literal::Bool(value))
}

impl Loops<'_> {
    fn count(&mut self, mut original: Statement) -> Block {
        let StatementKind::Count {
            variable: item,
            from,
            to,
            direction,
            body,
        } = &mut original.kind
        else {
            return vec![original];
        };
        // If the bounds are known to be in order, a one-way and a two-way count are the same.
        let (rises, falls) = (self.signs.at_most(from, to), self.signs.at_most(to, from));
        let ways = [
            *direction,
            Direction::Up,
            Direction::Down,
            Direction::Either,
        ];
        let fits = |way: &Direction| match (*direction, *way) {
            (Direction::Either, Direction::Up) | (Direction::Up, Direction::Either) => rises,
            (Direction::Either, Direction::Down) | (Direction::Down, Direction::Either) => falls,
            (written, way) => written == way,
        };
        if let Some(way) = ways
            .into_iter()
            .filter(fits)
            .find(|way| self.translator.to.capabilities.counts.contains(way))
        {
            *direction = way;
            return vec![original];
        }
        let (mut before, mut body) = (Vec::new(), std::mem::take(body));
        let touched: Vec<Name> = assigned(&body).into_iter().chain(changed(&body)).collect();
        let counter = if touched.contains(&item.name) {
            self.names.fresh("round")
        } else {
            item.name.clone()
        };
        if counter != item.name {
            body.insert(0, set(&item.name, variable(&counter)));
        }
        let mut fixed = |end: Expression, like: &str| {
            let mentioned = variables(&[end.clone().into()]);
            let by_callee = !callees(&body).is_empty()
                && self.translator.from.plan.outer_assignment.writes_through()
                && !is_simple(&end);
            if is_pure(&end) && !by_callee && !touched.iter().any(|name| mentioned.contains(name)) {
                return end;
            }
            let name = self.names.fresh(like);
            before.push(set(&name, end));
            variable(&name)
        };
        let (from, to) = (fixed(take(from), "first"), fixed(take(to), "last"));
        let (condition, stepped) = match [Direction::Up, Direction::Down].into_iter().find(fits) {
            Some(Direction::Up) => (
                up_to(variable(&counter), to),
                shifted(variable(&counter), 1),
            ),
            Some(_) => (
                binary(variable(&counter), Comparison::GreaterOrEqual, to),
                shifted(variable(&counter), -1),
            ),
            None => {
                let step = self.names.fresh("step");
                let backwards = when(
                    binary(to.clone(), Comparison::Less, from.clone()),
                    vec![set(&step, integer(-1))],
                    None,
                );
                before.extend([set(&step, integer(1)), backwards]);
                let past = binary(to, Arithmetic::Add, variable(&step));
                (
                    binary(variable(&counter), Comparison::NotEqual, past),
                    binary(variable(&counter), Arithmetic::Add, variable(&step)),
                )
            }
        };
        let while_loop = StatementKind::While {
            condition: Box::new(condition),
            body,
            step: vec![set(&counter, stepped)],
        };
        before.push(Statement::new(
            StatementKind::Scope(vec![
                set(&counter, from),
                Statement::new(while_loop, original.span),
            ]),
            original.span,
        ));
        standing_for(before, original.span)
    }

    fn without_jumps(&mut self, mut original: Statement) -> Block {
        let capabilities = self.translator.to.capabilities;
        let (condition, body, mut step) = match &mut original.kind {
            StatementKind::While { step, .. } if capabilities.steps && !step.is_empty() => {
                return vec![original];
            }
            StatementKind::While {
                condition,
                body,
                step,
            } => (Some(condition), body, std::mem::take(step)),
            StatementKind::Count { body, .. } | StatementKind::ForEach { body, .. } => {
                (None, body, Vec::new())
            }
            _ => return vec![original],
        };
        let running =
            (!capabilities.breaks && jumps(body, true)).then(|| self.names.fresh("running"));
        if running.is_some() || (!capabilities.continues && jumps(body, false)) {
            let skipping = self.names.fresh("skipping");
            let mut removal = JumpRemoval {
                running: running.as_ref(),
                skipping: &skipping,
                is_flat: false,
                needs_flag: false,
                sets_flag: false,
            };
            removal.is_flat = !nests_within(body, DEEPEST_NESTING, &|line| removal.leaves(line));
            removal.block(body.clone());
            removal.sets_flag = removal.needs_flag;
            *body = removal.block(std::mem::take(body));
            body.splice(
                0..0,
                removal.sets_flag.then(|| set(&skipping, truth(false))),
            );
        } else if !step.is_empty() {
            before_each_continue(body, &step);
        }
        if let Some(running) = running.as_ref().filter(|_| !step.is_empty()) {
            step = vec![when(variable(running), step, None)];
        }
        if !body.last().is_some_and(always_leaves) {
            body.extend(step);
        }
        let Some(running) = running else {
            return vec![original];
        };
        match condition {
            Some(test) if matches!(test.kind, ExpressionKind::Literal(Literal::Bool(true))) => {
                **test = variable(&running)
            }
            Some(test) if is_harmless(test) => {
                **test = binary(variable(&running), Logic::And, take(test))
            }
            // `and` evaluates both sides, but after a break the condition must not run again.
            Some(test) => {
                let test = std::mem::replace(&mut **test, variable(&running));
                *body = vec![when(
                    test,
                    std::mem::take(body),
                    Some(vec![set(&running, truth(false))]),
                )];
            }
            None => *body = vec![when(variable(&running), std::mem::take(body), None)],
        }
        let span = original.span;
        standing_for(vec![set(&running, truth(true)), original], span)
    }
}

/// `counter <= end`, or `counter < n` where the end is `n - 1`.
fn up_to(counter: Expression, end: Expression) -> Expression {
    match &end.kind {
        ExpressionKind::Binary {
            operator,
            left,
            right,
        } if *operator == Arithmetic::Subtract.into() && as_integer(right) == Some(1) => {
            binary(counter, Comparison::Less, (**left).clone())
        }
        _ => binary(counter, Comparison::LessOrEqual, end),
    }
}

fn before_each_continue(block: &mut Block, step: &[Statement]) {
    for mut statement in std::mem::take(block) {
        match statement.kind {
            StatementKind::Continue => block.extend_from_slice(step),
            StatementKind::If { .. } | StatementKind::Scope(_) => {
                pieces_mut(&mut statement)
                    .1
                    .into_iter()
                    .for_each(|inner| with_stack(|| before_each_continue(inner, step)));
            }
            _ => {}
        }
        block.push(statement);
    }
}

/// Replaces `continue` by `if`s and flags, and `break` too if there is a `running` flag.
struct JumpRemoval<'n> {
    running: Option<&'n Name>,
    skipping: &'n Name,
    /// The code after a jump usually nests one level deeper than the code before it. If that would
    /// get too deep, the stretches between jumps follow one another, each in `if not skipping`.
    is_flat: bool,
    /// Some code after a jump cannot move into an `else`, so it must test the `skipping` flag.
    needs_flag: bool,
    sets_flag: bool,
}

impl JumpRemoval<'_> {
    fn leaves(&self, statement: &Statement) -> bool {
        let alone = std::slice::from_ref(statement);
        jumps(alone, false) || (self.running.is_some() && jumps(alone, true))
    }

    fn block(&mut self, block: Block) -> Block {
        if !self.is_flat {
            return self.nested(block);
        }
        let (mut flat, mut stretch) = (Vec::new(), Vec::new());
        let mut statements = block.into_iter().peekable();
        while let Some(statement) = statements.next() {
            let ends_stretch = self.leaves(&statement) || statements.peek().is_none();
            stretch.push(statement);
            if ends_stretch {
                let stretch = self.nested(std::mem::take(&mut stretch));
                match flat.is_empty() {
                    true => flat = stretch,
                    false => flat.push(self.unless_skipping(stretch)),
                }
            }
        }
        flat
    }

    fn unless_skipping(&mut self, block: Block) -> Statement {
        self.needs_flag = true;
        when(not(variable(self.skipping)), block, None)
    }

    fn nested(&mut self, mut block: Block) -> Block {
        let Some(position) = block.iter().position(|statement| self.leaves(statement)) else {
            return block;
        };
        let mut rest = block.split_off(position + 1);
        let Some(mut leaving) = block.pop() else {
            return block;
        };
        match &mut leaving.kind {
            StatementKind::Break | StatementKind::Continue => {
                let stops = self
                    .running
                    .filter(|_| matches!(leaving.kind, StatementKind::Break));
                let flags = stops
                    .map(|running| set(running, truth(false)))
                    .into_iter()
                    .chain(self.sets_flag.then(|| set(self.skipping, truth(true))));
                block.extend(standing_for(flags.collect(), leaving.span));
                return block;
            }
            StatementKind::If {
                branches,
                otherwise,
            } if branches
                .iter()
                .all(|branch| branch.body.last().is_some_and(always_leaves))
                && !rest.is_empty() =>
            {
                let other = otherwise.get_or_insert_default();
                if !other.last().is_some_and(always_leaves) {
                    other.append(&mut rest);
                }
            }
            _ => {}
        }
        for inner in pieces_mut(&mut leaving).1 {
            *inner = with_stack(|| self.block(std::mem::take(inner)));
        }
        block.push(without_empty_branch(leaving));
        if !rest.is_empty() {
            let rest = with_stack(|| self.nested(rest));
            block.push(self.unless_skipping(rest));
        }
        block
    }
}

/// A variable that is first set in one `if not skipping` may be used in a later one, where it would
/// be out of scope. This sets each such variable to 0 at the start of the body.
fn hoist_variables(body: &mut Block, is_outer: impl Fn(&Name) -> bool) {
    let mut scopes = Scopes::default();
    scopes.block(body);
    let hoisted = scopes.used_outside.iter().filter(|name| !is_outer(name));
    body.splice(0..0, hoisted.map(|name| set(name, integer(0))));
}

/// Finds the variables that are used outside the block that first assigns them.
#[derive(Default)]
struct Scopes {
    seen: BTreeSet<Name>,
    ended: BTreeSet<Name>,
    used_outside: BTreeSet<Name>,
}

impl Scopes {
    fn block(&mut self, block: &mut Block) {
        let mut own = Vec::new();
        for statement in block {
            let (expressions, blocks) = pieces_mut(statement);
            for expression in expressions {
                Node::from(&*expression).walk(&mut |node| {
                    if let Node::Expression(part) = node {
                        let ended = part.as_variable().filter(|name| self.ended.contains(*name));
                        self.used_outside.extend(ended.cloned());
                    }
                    true
                });
            }
            for inner in blocks {
                with_stack(|| self.block(inner));
            }
            if let Some(name) =
                as_assignment(statement).and_then(|(target, _)| target.as_variable())
                && self.seen.insert(name.clone())
            {
                own.push(name.clone());
            }
        }
        self.ended.extend(own);
    }
}

/// `if a {} else {…}` reads better as `if not a {…}`.
fn without_empty_branch(mut statement: Statement) -> Statement {
    if let StatementKind::If {
        branches,
        otherwise,
    } = &mut statement.kind
        && let [only] = &mut branches[..]
        && only.body.is_empty()
        && let Some(other) = otherwise.take()
    {
        (only.condition, only.body) = (negated(take(&mut only.condition)), other);
    }
    statement
}

/// The opposite condition. An ordering keeps its `not`, which matters for NaN.
pub fn negated(mut condition: Expression) -> Expression {
    match &mut condition.kind {
        ExpressionKind::Unary { operand, .. } => return take(operand),
        ExpressionKind::Binary {
            operator: quintet_ir::Operator::Comparison(test),
            ..
        } if test.is_equality() => *test = test.opposite(),
        _ => return not(condition),
    }
    condition
}
