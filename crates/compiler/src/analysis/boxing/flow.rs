//! The edges that a program's own code adds to the graph.

use quintet_ir::{
    Arithmetic, Expression, ExpressionKind, Name, Node, Operator, Statement, StatementKind, Unary,
    with_stack,
};
use smallvec::smallvec;

use super::{BoxingAnalysis, FlowNode, OBJECT, Source, Sources, same};
use crate::resolve::{BodyId, Callee, Membership};
use quintet_runtime::language::{Change, Intrinsic, Native, TextWrites};
use quintet_runtime::value::Boxing;

impl BoxingAnalysis<'_, '_> {
    pub(super) fn flow(&mut self, sources: &[Source], flow_node: FlowNode) {
        if !sources.is_empty() {
            self.inflow.entry(flow_node).or_default().extend(sources);
        }
    }

    fn flow_to_variable(&mut self, sources: &[Source], name: &Name) -> Sources {
        let flow_node = self.flow_node(self.body_id, name);
        self.flow(sources, flow_node);
        same(flow_node)
    }

    pub(super) fn change(&mut self, sources: &[Source], boxing: Boxing) {
        for source in sources.iter().filter(|source| source.same) {
            let changed = self.changed.entry(source.flow_node).or_default();
            *changed = changed.or(boxing);
        }
    }

    pub(super) fn add_body(&mut self, body_id: BodyId) {
        self.body_id = body_id;
        let code = &self.program.bodies[body_id];
        for parameter in code
            .function
            .iter()
            .flat_map(|function| &function.parameters)
        {
            let default = parameter.value.as_ref().map(|value| self.expression(value));
            let copy = parameter.copied.then(|| smallvec![OBJECT]);
            let held =
                self.flow_to_variable(&default.or(copy).unwrap_or_default(), &parameter.name);
            // What is written back leaves the call as its result does.
            if code.function.is_some_and(|function| function.writes_back) {
                self.flow(&held, FlowNode::Result(body_id));
            }
        }
        if code.owner.is_some() {
            self.flow_to_variable(&[OBJECT], &self.program.semantics.rules.objects.this.into());
        }
        code.body
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Return(Some(value)) => {
                let sources = self.expression(value);
                return self.flow(&sources, FlowNode::Result(self.body_id));
            }
            StatementKind::Declare(binder) => {
                let sources = binder.value.as_ref().map(|value| self.expression(value));
                self.flow_to_variable(&sources.unwrap_or(smallvec![OBJECT]), &binder.name);
                return;
            }
            StatementKind::Type(definition) => {
                for attribute in &definition.attributes {
                    let sources = self.expression(&attribute.value);
                    self.flow(
                        &sources,
                        FlowNode::Outer(self.program.variable(&attribute.name)),
                    );
                }
                self.flow_to_variable(&[OBJECT], &definition.name);
                return;
            }
            StatementKind::ForEach {
                variable, value, ..
            } => {
                for binder in std::iter::once(variable).chain(value) {
                    let element = Source {
                        flow_node: FlowNode::Elements,
                        same: !binder.copied,
                    };
                    self.flow_to_variable(&[element, OBJECT], &binder.name);
                }
            }
            _ => {}
        }
        self.children(statement.into());
    }

    /// What flows out of each expression directly below `node`.
    fn children(&mut self, node: Node) -> Vec<Sources> {
        let mut all = Vec::new();
        with_stack(|| {
            node.children(&mut |child| match child {
                Node::Statement(statement) => self.statement(statement),
                Node::Expression(expression) => all.push(self.expression(expression)),
                Node::Function(_) => {}
            });
        });
        all
    }

    fn expression(&mut self, expression: &Expression) -> Sources {
        use ExpressionKind::*;
        let program = self.program;
        match &expression.kind {
            Literal(_) => return Sources::new(),
            Variable(name) => {
                self.used_as_values.insert(name.clone());
                return same(self.flow_node(self.body_id, name));
            }
            Call { callee, arguments } => return with_stack(|| self.call(callee, arguments)),
            _ => {}
        }
        let mut parts = self.children(expression.into());
        match &expression.kind {
            List(_) | Pair(..) | Dictionary(_) => {
                // Keys are held by value.
                let keyed = usize::from(matches!(expression.kind, Dictionary(_)));
                parts
                    .iter()
                    .skip(keyed)
                    .step_by(1 + keyed)
                    .for_each(|part| self.flow(part, FlowNode::Elements));
                smallvec![OBJECT]
            }
            Lambda(function) => {
                for capture in &function.captures {
                    let outer = self.flow_node(self.body_id, &capture.name);
                    self.kept.insert(outer);
                    self.flow(
                        &same(outer),
                        self.flow_node(program.number(function), &capture.name),
                    );
                }
                Sources::new()
            }
            Index { .. } => same(FlowNode::Elements),
            Unary {
                operator: self::Unary::Plus,
                ..
            }
            | Print { .. }
            | Block { .. } => parts.pop().unwrap_or_default(),
            Unary { .. } | Fail { .. } => Sources::new(),
            Binary {
                operator, right, ..
            } => self.operation(*operator, false, right, parts),
            Constant { name, .. } => {
                self.kept.insert(self.flow_node(self.body_id, name));
                self.flow_to_variable(&parts[0], name)
            }
            Assign { target, .. } => self.assignment(target, &parts[1]),
            Update {
                operator,
                target,
                value,
            } => {
                let in_place = program.updates_in_place(self.body_id, target);
                let mut object = parts[0].clone();
                let result = self.operation((*operator).into(), in_place, value, parts);
                match in_place {
                    true => self.change(&object, Boxing::ALL),
                    false => _ = self.assignment(target, &result),
                }
                object.extend(result);
                object
            }
            Method { name, .. } => {
                let library = program.semantics.language.library();
                let mut result = self.member_call(name, &parts[1..]);
                library
                    .methods_named(name)
                    .for_each(|(_, native)| result.extend(self.native(native, &parts)));
                result
            }
            Builtin { name, .. } => {
                let builtins = program.semantics.language.library().builtins;
                let native = builtins.iter().find(|native| native.name == *name);
                native
                    .map(|native| self.native(native, &parts))
                    .unwrap_or_default()
            }
            SuperCall(_) => {
                let name = program.bodies[self.body_id]
                    .function
                    .and_then(|method| method.name.clone());
                self.member_call(&name.unwrap_or_default(), &parts)
            }
            New { .. } => {
                self.member_call(&program.semantics.rules.objects.constructor.into(), &parts);
                smallvec![OBJECT]
            }
            _ => smallvec![OBJECT],
        }
    }

    fn assignment(&mut self, target: &Expression, value: &[Source]) -> Sources {
        let ExpressionKind::Index { container, .. } = &target.kind else {
            let name = target.as_variable().cloned().unwrap_or_default();
            return self.flow_to_variable(value, &name);
        };
        let mut result = same(FlowNode::Elements);
        // The result is the right side itself. A few sources can be carried along, and no more.
        match self.program.semantics.plan.storing.copies() && value.len() <= 8 {
            true => result.extend(value.iter().copied()),
            false => self.flow(value, FlowNode::Elements),
        }
        // Walking the container again would be exponential, so a call's result is any result.
        let container = match &container.kind {
            ExpressionKind::Variable(name) => same(self.flow_node(self.body_id, name)),
            ExpressionKind::Index { .. } => same(FlowNode::Elements),
            _ => {
                let everything = (0..self.program.bodies.len()).map(FlowNode::Result);
                everything
                    .chain([FlowNode::Elements])
                    .flat_map(same)
                    .collect()
            }
        };
        if self.program.semantics.rules.text_writes != TextWrites::Refused {
            self.change(&container, Boxing::TEXTS);
        }
        result.extend(container);
        result
    }

    fn operation(
        &mut self,
        operator: Operator,
        updating: bool,
        operand: &Expression,
        mut parts: Vec<Sources>,
    ) -> Sources {
        let (right, mut left) = (
            parts.pop().unwrap_or_default(),
            parts.pop().unwrap_or_default(),
        );
        let mut result = Sources::new();
        if matches!(operator, Operator::Logic(_)) {
            left.extend(right);
            // A long run of `or` would otherwise carry all its operands along.
            if left.len() > 8 {
                self.flow(&left, FlowNode::Elements);
                return same(FlowNode::Elements);
            }
            return left;
        }
        for &name in self
            .program
            .semantics
            .language
            .overloads(operator, updating)
        {
            if let Some(methods) = self.program.methods.get(name) {
                self.kept_operands.insert(operand.id.get());
                result.extend(self.pass(methods, std::slice::from_ref(&right)));
            }
        }
        if operator == Arithmetic::Add.into() && !updating {
            result.extend(left.iter().take(8).map(|source| Source {
                same: false,
                ..*source
            }));
            result.extend((left.len() > 8).then_some(OBJECT));
            self.operations.push((operand.id.get(), left, right));
        }
        result
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression]) -> Sources {
        let parts: Vec<Sources> = arguments
            .iter()
            .map(|argument| self.expression(argument))
            .collect();
        let program = self.program;
        let result = match (program.callee(self.body_id, callee), callee.as_variable()) {
            (Callee::Native(native), _) => self.native(native, &parts),
            (Callee::Among(definitions), _) => self.pass(definitions, &parts),
            (_, Some(name))
                if program.membership(self.body_id, name) == Membership::Method
                    && !self.uses[self.body_id]
                        .bound
                        .contains(&program.variable(name)) =>
            {
                self.member_call(name, &parts)
            }
            _ => {
                self.expression(callee);
                self.unknown_call(&parts)
            }
        };
        for (_, name) in program.written_back(self.body_id, callee, arguments) {
            self.flow_to_variable(&[OBJECT], name);
            self.flow_to_variable(&result, name);
        }
        result
    }

    fn unknown_call(&mut self, arguments: &[Sources]) -> Sources {
        arguments
            .iter()
            .for_each(|argument| self.flow(argument, FlowNode::AnyArgument));
        same(FlowNode::AnyResult)
    }

    fn member_call(&mut self, name: &Name, arguments: &[Sources]) -> Sources {
        let methods = self
            .program
            .methods
            .get(name)
            .map_or(&[][..], Vec::as_slice);
        let mut result = self.pass(methods, arguments);
        if self.program.attributes.contains(name) {
            result.extend(self.unknown_call(arguments));
        }
        result
    }

    pub(super) fn pass(&mut self, bodies: &[BodyId], arguments: &[Sources]) -> Sources {
        for &body_id in bodies {
            for (position, argument) in arguments.iter().enumerate() {
                self.parameter(body_id, position)
                    .into_iter()
                    .for_each(|flow_node| self.flow(argument, flow_node));
            }
        }
        bodies
            .iter()
            .flat_map(|&body_id| same(FlowNode::Result(body_id)))
            .collect()
    }

    fn native(&mut self, native: &Native, operands: &[Sources]) -> Sources {
        let first = operands.first().cloned().unwrap_or_default();
        let mut result = Sources::new();
        if native.intrinsic != Some(Intrinsic::Length) {
            result.push(OBJECT);
            // Whatever it builds may hold lists of its own making.
            self.flow(&[OBJECT], FlowNode::Elements);
        }
        // The stored argument itself escapes if it may be returned, or if storing makes no copy.
        let escapes = native.exposes || !self.program.semantics.plan.storing.copies();
        if let Some(last) = operands.last().filter(|_| native.keeps && escapes) {
            self.flow(last, FlowNode::Elements);
        }
        if native.changes == Change::Scalar {
            self.change(&first, Boxing::ALL);
        }
        if native.calls_back {
            self.calls_back = true;
            let answers = self.unknown_call(&[same(FlowNode::Elements)]);
            self.flow(&answers, FlowNode::Elements);
        }
        if native.exposes {
            result.extend(first.into_iter().chain(same(FlowNode::Elements)));
            result.sort_by_key(|source| !source.same);
            result.dedup_by_key(|source| (source.flow_node, source.same));
        }
        if result.len() > 16 {
            self.flow(&result, FlowNode::Elements);
            return same(FlowNode::Elements);
        }
        result
    }
}
