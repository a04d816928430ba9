//! The walk that lays each body out as steps and regions.

use quintet_compiler::resolve::{BodyId, ProgramIndex};
use quintet_ir::{
    Binder, Branch, Expression, ExpressionKind, Function, Handler, Literal, Node, Operator, Span,
    Statement, StatementKind, with_stack,
};

use super::{BinderKind, BodyFlow, Event, Flow, Region, RegionId, RegionKind, Step, Usage};

impl<'p> Flow<'p> {
    pub fn new(program: &ProgramIndex<'p>) -> Self {
        let mut flow = Flow::default();
        for body in 0..program.bodies.len() {
            let mut builder = Builder {
                flow: &mut flow,
                program,
                body,
                open: None,
                breaks: false,
                returns_value: false,
                discards: Usage::Discarded,
            };
            builder.body();
        }
        flow
    }
}

/// Whether the front end made `statement` up, and so gave it no text but that of `previous`.
fn is_made_up(statement: &Statement, previous: &Statement) -> bool {
    let (own, other) = (statement.span, previous.span);
    own.range().is_empty() || (own.source == other.source && own.start < other.end)
}

/// The walk over one body. Its methods for statements give whether control can pass them.
struct Builder<'b, 'p> {
    flow: &'b mut Flow<'p>,
    program: &'b ProgramIndex<'p>,
    body: BodyId,
    open: Option<RegionId>,
    /// The innermost loop has a `break`.
    breaks: bool,
    returns_value: bool,
    /// The usage of an expression that stands as a statement.
    discards: Usage,
}

impl<'p> Builder<'_, 'p> {
    fn body(&mut self) {
        let code = &self.program.bodies[self.body];
        let (statements, added) = match code.body {
            [written @ .., last]
                if let StatementKind::Return(Some(value)) = &last.kind
                    && written.last().is_some_and(|end| is_made_up(last, end)) =>
            {
                (written, Some(&value.kind))
            }
            written => (written, None),
        };
        let implicit_result = match added {
            Some(ExpressionKind::Literal(literal)) => Some(literal),
            _ => None,
        };
        let (region, function) = (self.flow.regions.len(), code.function);
        let text = function.map(|function| function.span).unwrap_or_default();
        let reaches_end = self.region(RegionKind::Scope(text), |this| {
            match function {
                Some(function) => this.parameters(function),
                None => (this.program.hoisted()).for_each(|own| this.push(Event::Define(own))),
            }
            match statements {
                // The front end returns the variable that was assigned last. That is no new read.
                [before @ .., last]
                    if let (StatementKind::Evaluate(value), Some(ExpressionKind::Variable(_))) =
                        (&last.kind, added) =>
                {
                    this.statements(before);
                    this.expression(value, Usage::Returned);
                    this.returns_value = true;
                    false
                }
                _ => this.statements(statements),
            }
        });
        self.flow.bodies.push(BodyFlow {
            steps: self.flow.regions[region].steps.clone(),
            region,
            statements,
            implicit_result,
            reaches_end,
            returns_value: self.returns_value,
        });
    }

    fn parameters(&mut self, function: &'p Function) {
        for capture in &function.captures {
            self.push(Event::Bind(capture, BinderKind::Capture));
        }
        for parameter in &function.parameters {
            self.region(RegionKind::Conditional, |this| {
                this.values(&parameter.value)
            });
            self.push(Event::Bind(parameter, BinderKind::Parameter));
        }
    }

    fn push(&mut self, event: Event<'p>) {
        if let Event::Expression(Expression { id, .. }, _) | Event::Bind(Binder { id, .. }, _) =
            event
        {
            self.flow
                .step_numbers
                .insert(id.get(), self.flow.steps.len());
        }
        self.flow.steps.push(Step {
            event,
            body: self.body,
            region: self.open.unwrap_or_default(),
        });
    }

    fn region<T>(&mut self, kind: RegionKind<'p>, walk: impl FnOnce(&mut Self) -> T) -> T {
        let (id, start) = (self.flow.regions.len(), self.flow.steps.len());
        let parent = self.open.replace(id);
        let scope = match (kind, parent) {
            (RegionKind::Scope(_), _) | (_, None) => id,
            (_, Some(parent)) => self.flow.regions[parent].scope,
        };
        self.flow.regions.push(Region {
            parent,
            steps: start..start,
            kind,
            scope,
        });
        let result = walk(self);
        self.flow.regions[id].steps.end = self.flow.steps.len();
        self.open = parent;
        result
    }

    fn block(&mut self, text: Span, block: &'p [Statement]) -> bool {
        self.region(RegionKind::Scope(text), |this| this.statements(block))
    }

    fn statements(&mut self, block: &'p [Statement]) -> bool {
        let (mut completes, mut last_reached) = (true, None::<&Statement>);
        for statement in block {
            let is_hoisted =
                self.program.hoists() && matches!(statement.kind, StatementKind::Function(_));
            // Only the first statement of an unreachable stretch is recorded.
            if let Some(jump) =
                last_reached.take_if(|jump| !is_hoisted && !is_made_up(statement, jump))
            {
                self.flow.unreachable.push((statement, jump));
            }
            if !with_stack(|| self.statement(statement)) && completes {
                (completes, last_reached) = (false, Some(statement));
            }
        }
        completes
    }

    fn statement(&mut self, statement: &'p Statement) -> bool {
        use StatementKind::*;
        match &statement.kind {
            Evaluate(value) => self.expression(value, self.discards),
            Declare(binder) => {
                self.values(&binder.value);
                self.push(Event::Bind(binder, BinderKind::Declaration));
            }
            If {
                branches,
                otherwise,
            } => return self.conditional(statement.span, branches, otherwise.as_deref()),
            While {
                condition,
                body,
                step,
            } => {
                let breaks = self.a_loop(|this| {
                    this.expression(condition, Usage::Condition);
                    this.block(statement.span, body);
                    this.region(RegionKind::Conditional, |this| this.statements(step));
                });
                let is_endless =
                    matches!(condition.kind, ExpressionKind::Literal(Literal::Bool(true)));
                return breaks || !is_endless;
            }
            Count {
                variable,
                from,
                to,
                body,
                ..
            } => {
                self.values([&**from, to]);
                self.for_loop(
                    statement,
                    &[(variable, BinderKind::Counter(from, to))],
                    body,
                );
            }
            ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                self.values([&**collection]);
                let binders: &[(&Binder, BinderKind)] = match value {
                    Some(value) => &[
                        (variable, BinderKind::Key(collection)),
                        (value, BinderKind::Value(collection)),
                    ],
                    None => &[(variable, BinderKind::Item(collection))],
                };
                self.for_loop(statement, binders, body);
            }
            Break | Continue => {
                self.breaks |= matches!(statement.kind, Break);
                self.push(Event::Statement(statement));
                return false;
            }
            Return(value) => {
                self.returns_value |= value.is_some();
                (value.iter()).for_each(|value| self.expression(value, Usage::Returned));
                self.push(Event::Statement(statement));
                return false;
            }
            Scope(body) => return self.block(statement.span, body),
            Function(_) if self.program.hoists() => {}
            Function(function) => self.push(Event::Define(function)),
            Type(definition) => {
                for attribute in &definition.attributes {
                    self.values([&attribute.value]);
                    self.push(Event::Attribute(attribute));
                }
                (definition.methods.iter()).for_each(|method| self.push(Event::Define(method)));
                self.push(Event::Statement(statement));
            }
            Try { body, handlers } => {
                let guarded = RegionKind::Try(handlers);
                let mut completes = self.region(guarded, |this| this.statements(body));
                for Handler { body, .. } in handlers {
                    completes |= self.region(RegionKind::Conditional, |this| this.statements(body));
                }
                return completes;
            }
            Include {
                once: false, body, ..
            } => return self.statements(body),
            Include { body, .. } => {
                self.region(RegionKind::Conditional, |this| this.statements(body));
            }
            Load(path) => {
                self.values([path]);
                self.push(Event::Statement(statement));
            }
        }
        true
    }

    /// The IR keeps no span for a branch's block, so each lasts until the next one starts.
    fn conditional(
        &mut self,
        whole: Span,
        branches: &'p [Branch],
        otherwise: Option<&'p [Statement]>,
    ) -> bool {
        let first_of_else = otherwise.and_then(<[_]>::first);
        let else_start = first_of_else.map_or(whole.end, |first| first.span.start);
        let between = |start, end| Span {
            start,
            end,
            ..whole
        };
        let mut completes = false;
        for (position, Branch { condition, body }) in branches.iter().enumerate() {
            let test = |this: &mut Self| this.expression(condition, Usage::Condition);
            match position {
                0 => test(self),
                _ => self.region(RegionKind::Conditional, test),
            }
            let next = branches.get(position + 1);
            let end = next.map_or(else_start, |next| next.condition.span.start);
            completes |= self.block(between(condition.span.end, end), body);
        }
        completes | otherwise.is_none_or(|body| self.block(between(else_start, whole.end), body))
    }

    fn for_loop(
        &mut self,
        statement: &Statement,
        binders: &[(&'p Binder, BinderKind<'p>)],
        body: &'p [Statement],
    ) {
        self.a_loop(|this| {
            this.region(RegionKind::Scope(statement.span), |this| {
                (binders.iter()).for_each(|&(binder, site)| this.push(Event::Bind(binder, site)));
                this.statements(body);
            })
        });
    }

    /// Gives whether the loop has a `break`.
    fn a_loop(&mut self, walk: impl FnOnce(&mut Self)) -> bool {
        let outer = std::mem::take(&mut self.breaks);
        self.region(RegionKind::Loop, walk);
        std::mem::replace(&mut self.breaks, outer)
    }

    fn values(&mut self, expressions: impl IntoIterator<Item = &'p Expression>) {
        (expressions.into_iter()).for_each(|value| self.expression(value, Usage::Value));
    }

    fn expression(&mut self, expression: &'p Expression, usage: Usage) {
        with_stack(|| self.operands(expression));
        self.push(Event::Expression(expression, usage));
    }

    fn operands(&mut self, expression: &'p Expression) {
        use ExpressionKind::*;
        match &expression.kind {
            Lambda(function) => {
                (function.captures.iter()).for_each(|capture| self.push(Event::Capture(capture)))
            }
            Assign { target, value } => {
                self.values([&**value]);
                self.expression(target, Usage::Target);
            }
            Call { callee, arguments } => {
                self.values(arguments);
                self.expression(callee, Usage::Callee);
            }
            Binary {
                operator: Operator::Logic(_),
                left,
                right,
            } => {
                self.values([&**left]);
                self.region(RegionKind::Conditional, |this| this.values([&**right]));
            }
            Chain { operands, .. } => {
                self.region(RegionKind::Conditional, |this| this.values(operands))
            }
            // A front end has made these statements, so nobody has thrown their values away.
            Block { body, value } => self.region(RegionKind::Scope(expression.span), |this| {
                let outer = std::mem::replace(&mut this.discards, Usage::Value);
                this.statements(body);
                this.discards = outer;
                this.values([&**value]);
            }),
            _ => Node::from(expression).children(&mut |child| {
                if let Node::Expression(operand) = child {
                    self.values([operand]);
                }
            }),
        }
    }
}
