//! The edges that a program's own code adds to the graph.

use quintet_ir::{
    Arithmetic, Expression, ExpressionKind, Name, Node, Operator, Statement, StatementKind, Unary,
    with_stack,
};
use smallvec::smallvec;

use super::{Holder, Identity, OBJECT, Source, Sources, same};
use crate::analysis::{Callee, Membership, RoutineId};
use crate::language::{Change, Native, Primitive, TextWrites};
use crate::semantics::Transfer;
use crate::value::Boxing;

impl Identity<'_, '_> {
    pub(super) fn flow(&mut self, sources: &[Source], holder: Holder) {
        if !sources.is_empty() {
            self.inflow.entry(holder).or_default().extend(sources);
        }
    }

    fn flow_to_variable(&mut self, sources: &[Source], name: &Name) -> Sources {
        let holder = self.holder(self.routine, name);
        self.flow(sources, holder);
        same(holder)
    }

    pub(super) fn change(&mut self, sources: &[Source], boxing: Boxing) {
        for source in sources.iter().filter(|source| source.same) {
            let changed = self.changed.entry(source.holder).or_default();
            *changed = changed.or(boxing);
        }
    }

    pub(super) fn add_routine(&mut self, routine: RoutineId) {
        self.routine = routine;
        let code = &self.catalogue.routines[routine];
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
                self.flow(&held, Holder::Result(routine));
            }
        }
        if code.owner.is_some() {
            self.flow_to_variable(&[OBJECT], &self.catalogue.modes.rules.objects.this.into());
        }
        code.body
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Return(Some(value)) => {
                let sources = self.expression(value);
                return self.flow(&sources, Holder::Result(self.routine));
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
                        Holder::Outer(self.catalogue.variable(&attribute.name)),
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
                        holder: Holder::Elements,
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
        let catalogue = self.catalogue;
        match &expression.kind {
            Literal(_) => return Sources::new(),
            Variable(name) => {
                self.used_as_values.insert(name.clone());
                return same(self.holder(self.routine, name));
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
                    .for_each(|part| self.flow(part, Holder::Elements));
                smallvec![OBJECT]
            }
            Lambda(function) => {
                for capture in &function.captures {
                    let outer = self.holder(self.routine, &capture.name);
                    self.kept.insert(outer);
                    self.flow(
                        &same(outer),
                        self.holder(catalogue.number(function), &capture.name),
                    );
                }
                Sources::new()
            }
            Index { .. } => same(Holder::Elements),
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
                self.kept.insert(self.holder(self.routine, name));
                self.flow_to_variable(&parts[0], name)
            }
            Assign { target, .. } => self.assignment(target, &parts[1]),
            Update {
                operator,
                target,
                value,
            } => {
                let in_place = catalogue.updates_in_place(self.routine, target);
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
                let library = catalogue.modes.semantics.language.library();
                let mut result = self.member_call(name, &parts[1..]);
                library
                    .methods_named(name)
                    .for_each(|(_, native)| result.extend(self.native(native, &parts)));
                result
            }
            Builtin { name, .. } => {
                let builtins = catalogue.modes.semantics.language.library().builtins;
                let native = builtins.iter().find(|native| native.name == *name);
                native
                    .map(|native| self.native(native, &parts))
                    .unwrap_or_default()
            }
            Parent(_) => {
                let name = catalogue.routines[self.routine]
                    .function
                    .and_then(|method| method.name.clone());
                self.member_call(&name.unwrap_or_default(), &parts)
            }
            New { .. } => {
                self.member_call(&catalogue.modes.rules.objects.constructor.into(), &parts);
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
        let mut result = same(Holder::Elements);
        if self.catalogue.modes.storing != Transfer::Copy {
            self.flow(value, Holder::Elements);
        }
        // Walking the container again would be exponential, so a call's result is any result.
        let container = match &container.kind {
            ExpressionKind::Variable(name) => same(self.holder(self.routine, name)),
            ExpressionKind::Index { .. } => same(Holder::Elements),
            _ => {
                let everything = (0..self.catalogue.routines.len()).map(Holder::Result);
                everything
                    .chain([Holder::Elements])
                    .flat_map(same)
                    .collect()
            }
        };
        if self.catalogue.modes.rules.text_writes != TextWrites::Refused {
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
                self.flow(&left, Holder::Elements);
                return same(Holder::Elements);
            }
            return left;
        }
        for &name in self
            .catalogue
            .modes
            .semantics
            .language
            .overloads(operator, updating)
        {
            if let Some(methods) = self.catalogue.methods.get(name) {
                self.kept_operands.insert(operand);
                result.extend(self.pass(methods, std::slice::from_ref(&right)));
            }
        }
        if operator == Arithmetic::Add.into() && !updating {
            result.extend(left.iter().take(8).map(|source| Source {
                same: false,
                ..*source
            }));
            result.extend((left.len() > 8).then_some(OBJECT));
            self.operations.push((operand, left, right));
        }
        result
    }

    fn call(&mut self, callee: &Expression, arguments: &[Expression]) -> Sources {
        let parts: Vec<Sources> = arguments
            .iter()
            .map(|argument| self.expression(argument))
            .collect();
        let catalogue = self.catalogue;
        let result = match (catalogue.callee(self.routine, callee), callee.as_variable()) {
            (Callee::Native(native), _) => self.native(native, &parts),
            (Callee::Among(definitions), _) => self.pass(definitions, &parts),
            (_, Some(name))
                if catalogue.membership(self.routine, name) == Membership::Method
                    && !self.uses[self.routine]
                        .bound
                        .contains(&catalogue.variable(name)) =>
            {
                self.member_call(name, &parts)
            }
            _ => {
                self.expression(callee);
                self.unknown_call(&parts)
            }
        };
        for (_, name) in catalogue.written_back(self.routine, callee, arguments) {
            self.flow_to_variable(&[OBJECT], name);
            self.flow_to_variable(&result, name);
        }
        result
    }

    fn unknown_call(&mut self, arguments: &[Sources]) -> Sources {
        arguments
            .iter()
            .for_each(|argument| self.flow(argument, Holder::AnyArgument));
        same(Holder::AnyResult)
    }

    fn member_call(&mut self, name: &Name, arguments: &[Sources]) -> Sources {
        let methods = self
            .catalogue
            .methods
            .get(name)
            .map_or(&[][..], Vec::as_slice);
        let mut result = self.pass(methods, arguments);
        if self.catalogue.attributes.contains(name) {
            result.extend(self.unknown_call(arguments));
        }
        result
    }

    pub(super) fn pass(&mut self, routines: &[RoutineId], arguments: &[Sources]) -> Sources {
        for &routine in routines {
            for (position, argument) in arguments.iter().enumerate() {
                self.parameter(routine, position)
                    .into_iter()
                    .for_each(|holder| self.flow(argument, holder));
            }
        }
        routines
            .iter()
            .flat_map(|&routine| same(Holder::Result(routine)))
            .collect()
    }

    fn native(&mut self, native: &Native, operands: &[Sources]) -> Sources {
        let first = operands.first().cloned().unwrap_or_default();
        let mut result = Sources::new();
        if native.primitive != Some(Primitive::Length) {
            result.push(OBJECT);
            // Whatever it builds may hold lists of its own making.
            self.flow(&[OBJECT], Holder::Elements);
        }
        if let Some(last) = operands
            .last()
            .filter(|_| native.keeps && self.catalogue.modes.storing != Transfer::Copy)
        {
            self.flow(last, Holder::Elements);
        }
        if native.changes == Change::Scalar {
            self.change(&first, Boxing::ALL);
        }
        if native.calls_back {
            self.calls_back = true;
            let answers = self.unknown_call(&[same(Holder::Elements)]);
            self.flow(&answers, Holder::Elements);
        }
        if native.exposes {
            result.extend(first.into_iter().chain(same(Holder::Elements)));
            result.sort_by_key(|source| !source.same);
            result.dedup_by_key(|source| (source.holder, source.same));
        }
        if result.len() > 16 {
            self.flow(&result, Holder::Elements);
            return same(Holder::Elements);
        }
        result
    }
}
