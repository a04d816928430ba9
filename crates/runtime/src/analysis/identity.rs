//! Where the identity of a number or a text can show.
//!
//! Values flow along a graph whose nodes are variables, results and "any element". A scalar
//! needs a cell only when it is aliased from a node that leads to one where it is changed.

use quintet_ir::{
    Arithmetic, Expression, ExpressionKind, Name, Node, Operator, Statement, StatementKind, Unary,
    with_stack,
};
use smallvec::{SmallVec, smallvec};

use super::{Callee, Catalogue, Map, Membership, Reach, RoutineId, Set, Uses};
use crate::bytecode::Symbol;
use crate::language::{Change, Native, Primitive, TextWrites};
use crate::semantics::Transfer;
use crate::value::Boxing;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Local(RoutineId, Symbol),
    /// A global, an attribute, or a variable that callees see.
    Outer(Symbol),
    Result(RoutineId),
    Elements,
    AnyArgument,
    AnyResult,
    /// Where lists and instances come from.
    Objects,
}

#[derive(Clone, Copy)]
struct Source {
    holder: Holder,
    /// The very object flows, and not just something of its type.
    same: bool,
}

type Sources = SmallVec<[Source; 2]>;

fn same(holder: Holder) -> Sources {
    smallvec![Source { holder, same: true }]
}

const OBJECT: Source = Source {
    holder: Holder::Objects,
    same: false,
};

pub(crate) struct Identity<'c, 'p> {
    catalogue: &'c Catalogue<'p>,
    uses: &'c [Uses],
    reach: &'c Reach,
    /// For each holder, where its values come from.
    inflow: Map<Holder, Vec<Source>>,
    changed: Map<Holder, Boxing>,
    /// Holders whose values may outlive their call.
    kept: Set<Holder>,
    /// Right operands, each with what flows into the left and into it.
    operations: Vec<(*const Expression, Sources, Sources)>,
    kept_operands: Set<*const Expression>,
    used_as_values: Set<Name>,
    /// Some built-in that the program uses calls it back.
    calls_back: bool,
    routine: RoutineId,
}

impl<'c, 'p> Identity<'c, 'p> {
    pub fn new(catalogue: &'c Catalogue<'p>, uses: &'c [Uses], reach: &'c Reach) -> Self {
        let mut identity = Identity {
            catalogue,
            uses,
            reach,
            inflow: Map::default(),
            changed: Map::default(),
            kept: Set::default(),
            operations: Vec::new(),
            kept_operands: Set::default(),
            used_as_values: Set::default(),
            calls_back: false,
            routine: 0,
        };
        if !catalogue.open && !catalogue.modes.identity.is_none() {
            (0..catalogue.routines.len()).for_each(|routine| identity.add_routine(routine));
            identity.connect_function_values();
            identity.connect_implicit_calls();
            identity.connect_operands();
            identity.solve();
        }
        identity
    }

    /// The scalars that may be changed after they leave this variable, or while in it.
    pub fn of_variable(&self, routine: RoutineId, name: &Name) -> Boxing {
        self.of(self.holder(routine, name))
    }

    pub fn of_elements(&self) -> Boxing {
        self.of(Holder::Elements)
    }

    /// The scalars that need a cell to be passed here from a variable that the callee cannot see.
    pub fn of_parameter(&self, routine: RoutineId, position: usize) -> Boxing {
        match self.parameter(routine, position) {
            Some(holder) if self.catalogue.open || self.kept.contains(&holder) => Boxing::ALL,
            Some(holder) => self.of(holder),
            None => Boxing::NONE,
        }
    }

    /// Whether this right operand may end up in a list, or in an overloaded operator.
    pub fn keeps(&self, operand: &Expression) -> bool {
        let modes = self.catalogue.modes;
        let possible = modes.rules.operators_keep_operands && modes.identity == Boxing::ALL;
        possible
            && (self.catalogue.open || self.kept_operands.contains(&std::ptr::from_ref(operand)))
    }

    fn of(&self, holder: Holder) -> Boxing {
        let changed = self.changed.get(&holder).copied().unwrap_or_default();
        if self.catalogue.open {
            Boxing::ALL
        } else {
            changed
        }
        .and(self.catalogue.modes.identity)
    }

    fn holder(&self, routine: RoutineId, name: &Name) -> Holder {
        let (catalogue, uses) = (self.catalogue, &self.uses[routine]);
        let symbol = catalogue.variable(name);
        let is_parameter = || {
            catalogue.routines[routine]
                .function
                .is_some_and(|f| f.parameters.iter().any(|p| p.name == *name))
        };
        let outer = self.reach.exposes(routine, symbol)
            || (routine != 0 && uses.free_reads.contains(&symbol))
            || (catalogue.modes.writes_through && uses.free_writes.contains(&symbol))
            || (catalogue.membership(routine, name) != Membership::No && !is_parameter());
        if outer {
            Holder::Outer(symbol)
        } else {
            Holder::Local(routine, symbol)
        }
    }

    fn parameter(&self, routine: RoutineId, position: usize) -> Option<Holder> {
        let parameter = self.catalogue.routines[routine]
            .function?
            .parameters
            .get(position)?;
        (!parameter.copied).then(|| self.holder(routine, &parameter.name))
    }

    fn flow(&mut self, sources: &[Source], holder: Holder) {
        if !sources.is_empty() {
            self.inflow.entry(holder).or_default().extend(sources);
        }
    }

    fn flow_to_variable(&mut self, sources: &[Source], name: &Name) -> Sources {
        let holder = self.holder(self.routine, name);
        self.flow(sources, holder);
        same(holder)
    }

    fn change(&mut self, sources: &[Source], boxing: Boxing) {
        for source in sources.iter().filter(|source| source.same) {
            let changed = self.changed.entry(source.holder).or_default();
            *changed = changed.or(boxing);
        }
    }

    fn add_routine(&mut self, routine: RoutineId) {
        self.routine = routine;
        let code = &self.catalogue.routines[routine];
        for parameter in code
            .function
            .iter()
            .flat_map(|function| &function.parameters)
        {
            let default = parameter.value.as_ref().map(|value| self.expression(value));
            let copy = parameter.copied.then(|| smallvec![OBJECT]);
            self.flow_to_variable(&default.or(copy).unwrap_or_default(), &parameter.name);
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
        for (_, name) in catalogue.written_back(self.routine, callee, arguments) {
            self.flow_to_variable(&[OBJECT], name);
        }
        match (catalogue.callee(self.routine, callee), callee.as_variable()) {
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
        }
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

    fn pass(&mut self, routines: &[RoutineId], arguments: &[Sources]) -> Sources {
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

    fn connect_function_values(&mut self) {
        for (routine, code) in self.catalogue.routines.iter().enumerate() {
            let Some(function) = code.function else {
                continue;
            };
            if function
                .name
                .as_ref()
                .is_none_or(|name| self.used_as_values.contains(name))
            {
                let result = self.pass(
                    &[routine],
                    &vec![same(Holder::AnyArgument); function.parameters.len()],
                );
                self.flow(&result, Holder::AnyResult);
            }
        }
    }

    /// Built-in code may run a type's own methods where the program names none.
    fn connect_implicit_calls(&mut self) {
        let catalogue = self.catalogue;
        let methods = |name: &str| catalogue.methods.get(name).map_or(&[][..], Vec::as_slice);
        // A copy is taken to be new, and so may be changed anywhere.
        let copies = self.pass(methods(catalogue.modes.rules.objects.copy), &[]);
        self.change(&copies, Boxing::ALL);
        if self.calls_back {
            let language = catalogue.modes.semantics.language;
            for name in Operator::all().flat_map(|operator| language.overloads(operator, false)) {
                let answers = self.pass(methods(name), &[same(Holder::Elements)]);
                self.flow(&answers, Holder::Elements);
            }
        }
    }

    /// `list + x` puts `x` itself into the result, so find the sums whose left side may be a list.
    fn connect_operands(&mut self) {
        let mut outflow: Map<Holder, Vec<Holder>> = Map::default();
        for (&holder, sources) in &self.inflow {
            sources
                .iter()
                .for_each(|source| outflow.entry(source.holder).or_default().push(holder));
        }
        let (mut objects, mut pending) = (Set::from_iter([Holder::Objects]), vec![Holder::Objects]);
        while let Some(holder) = pending.pop() {
            pending.extend(
                outflow
                    .get(&holder)
                    .into_iter()
                    .flatten()
                    .filter(|&&next| objects.insert(next)),
            );
        }
        for (operand, left, right) in std::mem::take(&mut self.operations) {
            if left.iter().any(|source| objects.contains(&source.holder)) {
                self.kept_operands.insert(operand);
                self.flow(&right, Holder::Elements);
            }
        }
    }

    /// Carries "changed" and "kept" upstream.
    fn solve(&mut self) {
        let lasting = self
            .inflow
            .keys()
            .filter(|holder| !matches!(holder, Holder::Local(..) | Holder::AnyArgument));
        self.kept.extend(lasting);
        let mut pending: Vec<Holder> = self.changed.keys().chain(&self.kept).copied().collect();
        while let Some(holder) = pending.pop() {
            let (changed, kept) = (
                self.changed.get(&holder).copied().unwrap_or_default(),
                self.kept.contains(&holder),
            );
            for source in self
                .inflow
                .get(&holder)
                .into_iter()
                .flatten()
                .filter(|source| source.same)
            {
                let upstream = self.changed.entry(source.holder).or_default();
                let news = upstream.or(changed) != *upstream;
                *upstream = upstream.or(changed);
                if (kept && self.kept.insert(source.holder)) | news {
                    pending.push(source.holder);
                }
            }
        }
    }
}
