//! Normalises a dialect's IR into a portable [`Unit`], and refuses what has no portable form.

mod expression;

use std::collections::{BTreeMap, BTreeSet};

use quintet_compiler::resolve::{self, ProgramIndex, Role, Symbol, Symbols, VariableId};
use quintet_frontend::render::{PortableBuiltin, refusal};
use quintet_ir::*;
use quintet_runtime::OrderedMap;
use quintet_runtime::semantics::Axis;

use super::unit::{self, Adapted, Names, Unit};
use super::{NOT_SHARED, Translator, results};

pub fn normalise(translator: &mut Translator, program: &Program) -> Adapted<Unit> {
    let (mut definitions, mut main) = (Vec::<&Function>::new(), Vec::new());
    let mut defined = BTreeSet::new();
    for statement in flattened(&program.body) {
        match &statement.kind {
            StatementKind::Function(function) if !defined.insert(&function.name) => {
                return Err(refusal(
                    function.primary_span,
                    "a second function of one name",
                    "the dialects disagree on which of them counts",
                ));
            }
            StatementKind::Function(function) => definitions.push(function),
            _ => main.push(statement),
        }
    }
    // Where the main code is a function, its body takes the top level's place if it can.
    let entry = definitions.iter().position(|function| {
        function.name.as_deref() == translator.from.capabilities.main && is_straight(function)
    });
    if let Some(entry) = entry.filter(|_| main.len() == 1) {
        let entry = definitions.remove(entry);
        (translator.main_span, main) = (entry.span, entry.body.iter().collect());
    }
    let mut names = Names::default();
    let functions = definitions
        .iter()
        .map(|function| {
            (
                unit::name_of(function),
                (names.fresh(&unit::name_of(function)), *function),
            )
        })
        .collect();
    let symbols = Symbols::default();
    let index = ProgramIndex::new(program, translator.from.resolved, &symbols, false);
    let mut normaliser = Normaliser {
        translator,
        resolved: resolve::Names::resolve(&index),
        names,
        functions,
        unique: OrderedMap::default(),
        depth: 0,
        in_function: false,
    };
    let mut body = Vec::new();
    for (position, statement) in main.iter().enumerate() {
        match &statement.kind {
            StatementKind::Return(value) if position + 1 == main.len() => {
                value
                    .iter()
                    .try_for_each(|value| normaliser.effect(value, statement.span, &mut body))?;
            }
            _ => normaliser.statement(statement, &mut body)?,
        }
    }
    normaliser.in_function = true;
    let functions = definitions
        .iter()
        .map(|function| normaliser.scoped(|normaliser| normaliser.function(function)))
        .collect::<Adapted<_>>()?;
    let mut unit = Unit {
        functions,
        main: body,
        names: normaliser.names,
    };
    results::tidy(&mut unit)?;
    Ok(unit)
}

fn flattened(block: &[Statement]) -> Vec<&Statement> {
    let parts = block.iter().map(|statement| match &statement.kind {
        StatementKind::Include { body, .. } => flattened(body),
        _ => vec![statement],
    });
    parts.flatten().collect()
}

/// Whether a function has no parameters, and returns only at its end.
fn is_straight(function: &Function) -> bool {
    use StatementKind::Return;
    let is_return = |node: Node| matches!(unit::statement_kind(node), Some(Return(_)));
    let lines = function.body.iter().rev().map(Node::from);
    let mut early = lines.skip_while(|&last| is_return(last));
    function.parameters.is_empty() && !early.any(|line| line.any(&mut { is_return }))
}

/// Something that gets a unique name in the translation.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Named {
    Variable(VariableId),
    /// A function's own version of an outer variable.
    OwnVersion(Symbol),
}

struct Normaliser<'j, 'p> {
    translator: &'j mut Translator,
    names: Names,
    functions: BTreeMap<Name, (Name, &'p Function)>,
    resolved: resolve::Names,
    /// What is sure to have a value at this point of the walk. A name is translated as the first
    /// of its candidates that is here.
    unique: OrderedMap<Named, Name>,
    depth: usize,
    in_function: bool,
}

impl Normaliser<'_, '_> {
    fn function(&mut self, function: &Function) -> Adapted<Function> {
        let (mut parameters, mut body) = (Vec::new(), Vec::new());
        for parameter in &function.parameters {
            parameters.push(self.bind(parameter));
            body.extend(parameters.last().filter(|_| parameter.copied).map(copy_of));
        }
        if !self.translator.from.plan.outer_assignment.writes_through() {
            self.copy_in(function, &mut body);
        }
        function
            .body
            .iter()
            .try_for_each(|statement| self.statement(statement, &mut body))?;
        let name = self
            .functions
            .get(&unit::name_of(function))
            .map(|(name, _)| name.clone());
        Ok(Function {
            primary_span: function.primary_span,
            writes_back: function.writes_back,
            ..Function::new(name, parameters, body, function.span)
        })
    }

    /// A global that a function reads and then assigns becomes a local that starts as the global.
    fn copy_in(&mut self, function: &Function, body: &mut Block) {
        let mut copied = BTreeMap::new();
        unit::each_expression(&function.body, |expression| {
            if let ExpressionKind::Assign { target, .. } | ExpressionKind::Update { target, .. } =
                &expression.kind
                && let Some(name) = target.as_variable()
                && let Some(found) = self.resolved.get(&target.id, Role::Assign)
                && self.resolved.uses[found.body]
                    .free_reads
                    .contains(&found.symbol)
                && let Some(global) = self.global(&target.id)
            {
                copied.insert(name, (found.symbol, global));
            }
        });
        for (name, (symbol, global)) in copied {
            let own = self.names.fresh(name);
            body.push(unit::set(&own, unit::variable(&global)));
            self.unique.insert(Named::OwnVersion(symbol), own);
        }
    }

    fn resolution(&self, node: &IdSlot) -> Option<&resolve::Resolution> {
        let roles = [Role::Declare, Role::Assign, Role::Read];
        roles
            .into_iter()
            .find_map(|role| self.resolved.get(node, role))
    }

    /// The variable of the same call that this node names.
    fn local(&self, node: &IdSlot) -> Option<Name> {
        let found = self.resolution(node)?;
        let own_version = found.outer.then_some(Named::OwnVersion(found.symbol));
        let mut candidates =
            (found.variables.iter().copied().map(Named::Variable)).chain(own_version);
        candidates.find_map(|candidate| self.unique.get(&candidate).cloned())
    }

    /// The global that this node may name, from inside a function.
    fn global(&self, node: &IdSlot) -> Option<Name> {
        let found = self
            .resolution(node)
            .filter(|found| found.outer && self.in_function)?;
        let global = Named::Variable(self.resolved.global(found.symbol)?);
        self.unique.get(&global).cloned()
    }

    /// Gives a unique name to the variable that this node makes.
    fn declare(&mut self, node: &IdSlot, name: &Name) -> Name {
        let unique = self.names.fresh(name);
        let made = self
            .resolution(node)
            .map(|found| match found.variables.first() {
                Some(&variable) => Named::Variable(variable),
                None => Named::OwnVersion(found.symbol),
            });
        self.unique.extend(made.zip(Some(unique.clone())));
        unique
    }

    fn bind(&mut self, binder: &Binder) -> Binder {
        Binder {
            declared: binder.declared.clone(),
            ..Binder::new(self.declare(&binder.id, &binder.name), binder.span)
        }
    }

    /// Walks a block. What it assigns is not sure to have a value afterwards.
    fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> Adapted<T>) -> Adapted<T> {
        let known = self.unique.len();
        let result = with_stack(|| inside(self));
        while self.unique.len() > known {
            self.unique.pop();
        }
        result
    }

    fn block(&mut self, block: &[Statement]) -> Adapted<Block> {
        let mut out = Vec::new();
        self.scoped(|normaliser| {
            block
                .iter()
                .try_for_each(|statement| normaliser.statement(statement, &mut out))
        })?;
        Ok(out)
    }

    /// A loop's variables and body. If the loop assigns to an outer variable, it gets a fresh one,
    /// and the body starts by copying that to the outer variable.
    fn loop_body(
        &mut self,
        binders: &[&Binder],
        body: &[Statement],
    ) -> Adapted<(Vec<Binder>, Block)> {
        self.scoped(|normaliser| {
            let (mut bound, mut start) = (Vec::new(), Vec::new());
            for &binder in binders {
                let own = match normaliser.local(&binder.id).filter(|_| binder.assigns) {
                    Some(outer) => {
                        let own = normaliser.names.fresh(&binder.name);
                        start.push(unit::set(&outer, unit::variable(&own)));
                        Binder::new(own, binder.span)
                    }
                    None => normaliser.bind(binder),
                };
                start.extend(binder.copied.then(|| copy_of(&own)));
                bound.push(own);
            }
            start.extend(normaliser.block(body)?);
            Ok((bound, start))
        })
    }

    fn statement(&mut self, statement: &Statement, out: &mut Block) -> Adapted<()> {
        use StatementKind::*;
        let span = statement.span;
        let kind = match &statement.kind {
            Evaluate(expression) => return self.effect(expression, span, out),
            Include { body, .. } => {
                return body.iter().try_for_each(|inner| self.statement(inner, out));
            }
            Declare(binder) => {
                let value = binder
                    .value
                    .as_ref()
                    .map_or_else(|| zero(binder), |value| self.expression(value))?;
                unit::assign(
                    Expression::variable(self.declare(&binder.id, &binder.name), binder.span),
                    value,
                )
                .kind
            }
            If {
                branches,
                otherwise,
            } => {
                let branch = |branch: &Branch| {
                    Ok(Branch {
                        condition: self.expression(&branch.condition)?,
                        body: self.block(&branch.body)?,
                    })
                };
                If {
                    branches: branches.iter().map(branch).collect::<Adapted<_>>()?,
                    otherwise: otherwise
                        .as_ref()
                        .map(|body| self.block(body))
                        .transpose()?,
                }
            }
            While {
                condition,
                body,
                step,
            } => While {
                condition: Box::new(self.expression(condition)?),
                body: self.block(body)?,
                step: self.block(step)?,
            },
            Count {
                variable,
                from,
                to,
                direction,
                body,
            } => {
                let (from, to) = (
                    Box::new(self.expression(from)?),
                    Box::new(self.expression(to)?),
                );
                let (mut bound, body) = self.loop_body(&[variable], body)?;
                Count {
                    variable: Box::new(bound.remove(0)),
                    from,
                    to,
                    direction: *direction,
                    body,
                }
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                let collection = Box::new(self.expression(collection)?);
                let binders: Vec<&Binder> = std::iter::once(variable)
                    .chain(value)
                    .map(|binder| &**binder)
                    .collect();
                let (mut bound, body) = self.loop_body(&binders, body)?;
                ForEach {
                    variable: Box::new(bound.remove(0)),
                    value: bound.pop().map(Box::new),
                    collection,
                    body,
                }
            }
            Break => Break,
            Continue => Continue,
            Return(_) if !self.in_function => {
                return Err(refusal(span, "ending the program early", NOT_SHARED));
            }
            Return(Some(value)) if self.is_statement(value) => {
                self.effect(value, span, out)?;
                let given = match &value.kind {
                    ExpressionKind::Assign { target, .. }
                    | ExpressionKind::Update { target, .. } => Some(&**target),
                    ExpressionKind::Print { value, .. } => Some(&**value),
                    _ => None,
                };
                let given = given
                    .map(|given| self.expression(given))
                    .transpose()?
                    .filter(unit::is_pure);
                out.push(unit::statement(Return(given)));
                return Ok(());
            }
            Return(value) => Return(
                value
                    .as_ref()
                    .map(|value| self.expression(value))
                    .transpose()?,
            ),
            Scope(body) => Scope(self.block(body)?),
            Function(function) => {
                return Err(refusal(
                    function.primary_span,
                    "a function inside a block",
                    "the dialects disagree on where it can be called from",
                ));
            }
            Type(definition) => {
                return Err(refusal(
                    definition.primary_span,
                    "a type or utility",
                    NOT_SHARED,
                ));
            }
            Try { .. } => return Err(refusal(span, "'try'", NOT_SHARED)),
            Load(_) => return Err(refusal(span, "a file chosen at run time", NOT_SHARED)),
        };
        out.push(Statement::new(kind, span));
        Ok(())
    }

    /// Whether the program's value is not printed: it is nothing, or computing it may print.
    fn is_silent_outcome(&self, value: &Expression) -> bool {
        let (mut seen, mut pending, mut prints) =
            (BTreeSet::new(), vec![vec![value.clone().into()]], false);
        while let Some(body) = pending.pop() {
            unit::each_expression(&body, |part| {
                prints |= matches!(part.kind, ExpressionKind::Print { .. })
            });
            let called = unit::callees(&body)
                .into_iter()
                .filter(|name| seen.insert(name.clone()));
            pending
                .extend(called.filter_map(|name| Some(self.functions.get(&name)?.1.body.clone())));
        }
        prints || matches!(value.kind, ExpressionKind::Literal(Literal::Nothing))
    }

    /// An expression that stands as a statement.
    fn effect(&mut self, expression: &Expression, span: Span, out: &mut Block) -> Adapted<()> {
        let kind = match &expression.kind {
            ExpressionKind::Print { value, newline } => ExpressionKind::Print {
                value: Box::new(self.expression(value)?),
                newline: *newline,
            },
            ExpressionKind::Constant { name, value } => {
                let value = Box::new(self.expression(value)?);
                ExpressionKind::Assign {
                    target: Box::new(Expression::variable(
                        self.declare(&expression.id, name),
                        expression.primary_span,
                    )),
                    value,
                }
            }
            ExpressionKind::Assign { target, value } => {
                let value = self.expression(value)?;
                ExpressionKind::Assign {
                    target: Box::new(self.target(target, &value)?),
                    value: Box::new(value),
                }
            }
            ExpressionKind::Update {
                operator,
                target,
                value,
            } => {
                let (place, right) = (self.expression(target)?, self.expression(value)?);
                if place.root_variable().is_none() || !unit::is_pure(&place) {
                    return Err(refusal(
                        expression.primary_span,
                        "this update",
                        "its left side is no plain variable or element",
                    ));
                }
                let in_place = self.translator.from.plan.assignment.aliases();
                self.translator.obligation_if(in_place, Axis::Assignment, expression.primary_span, "this update", "it changes a number or text that another name may share, which no other dialect can do");
                let value = Expression::binary(
                    place.clone(),
                    (*operator).into(),
                    expression.primary_span,
                    right,
                );
                ExpressionKind::Assign {
                    target: Box::new(place),
                    value: Box::new(value),
                }
            }
            _ => match self.builtin(expression) {
                Some((PortableBuiltin::Unchanged, operands)) => {
                    return operands
                        .first()
                        .map_or(Ok(()), |inner| self.effect(inner, span, out));
                }
                Some((PortableBuiltin::Outcome, operands)) => match operands[operands.len() - 1] {
                    value if self.is_silent_outcome(value) => return self.effect(value, span, out),
                    value => ExpressionKind::Print {
                        value: Box::new(self.expression(value)?),
                        newline: true,
                    },
                },
                Some((builtin, operands)) if self.is_statement(expression) => {
                    self.operands(builtin, &operands, span)?.into_kind()
                }
                _ => match self.expression(expression)? {
                    value if unit::is_harmless(&value) => return Ok(()),
                    value if unit::as_call(&value).is_some() => value.into_kind(),
                    value => ExpressionKind::Assign {
                        target: Box::new(unit::variable(&self.names.fresh("unused"))),
                        value: Box::new(value),
                    },
                },
            },
        };
        out.push(Statement::new(
            StatementKind::Evaluate(
                Expression::new(kind, expression.span).with_primary_span(expression.primary_span),
            ),
            span,
        ));
        Ok(())
    }

    fn target(&mut self, target: &Expression, value: &Expression) -> Adapted<Expression> {
        let Some(name) = target.as_variable() else {
            return self.expression(target);
        };
        let global = (self.global(&target.id))
            .filter(|_| self.translator.from.plan.outer_assignment.writes_through());
        let unique = match (self.local(&target.id), global) {
            (Some(known), _) => known,
            (None, Some(global))
                if self.translator.assumptions.assigns_globals
                    || unit::variables(&[value.clone().into()]).contains(&global) =>
            {
                global
            }
            (None, _) => {
                if self.in_function {
                    self.translator.obligation_if(
                        self.translator.from.plan.scope.sees_callers(),
                        Axis::Scope,
                        target.span,
                        &format!("this assignment to '{name}'"),
                        "it may reach a caller's variable, by dynamic scope",
                    );
                }
                self.declare(&target.id, name)
            }
        };
        Ok(Expression::variable(unique, target.span))
    }
}

fn copy_of(binder: &Binder) -> Statement {
    unit::set(
        &binder.name,
        unit::builtin(PortableBuiltin::Copy, [unit::variable(&binder.name)]),
    )
}

fn zero(binder: &Binder) -> Adapted<Expression> {
    Ok(match binder.declared {
        Some(Type::Integer) => unit::integer(0),
        Some(Type::Float) => unit::literal(Literal::Float(0.0)),
        Some(Type::Bool) => unit::literal(Literal::Bool(false)),
        Some(Type::Text) => unit::literal(Literal::Text("".into())),
        Some(Type::List(_)) => unit::made(ExpressionKind::List(Vec::new())),
        Some(Type::Dictionary(..)) => unit::made(ExpressionKind::Dictionary(Vec::new())),
        _ => {
            return Err(refusal(
                binder.span,
                "a variable that holds nothing",
                NOT_SHARED,
            ));
        }
    })
}
