//! Assignments, updates such as `+=`, and constants.

use quintet_ir::{Arithmetic, Expression, ExpressionKind, Name};
use quintet_runtime::heap::{Content, Place};
use quintet_runtime::semantics::Binding;
use quintet_runtime::{Check, Fault, Kind, Namespace, Outcome, Value};

use crate::Interpreter;

/// The right side of an assignment.
#[derive(Clone, Copy)]
pub(crate) enum Source<'p> {
    Expression(&'p Expression),
    /// It has been computed already, by an assignment to a parameter that is passed by name.
    Value(Value),
}

impl<'p> Source<'p> {
    fn expression(self) -> Option<&'p Expression> {
        match self {
            Source::Expression(expression) => Some(expression),
            Source::Value(_) => None,
        }
    }
}

/// The place that the target of an update was read from.
#[derive(Clone, Copy)]
enum Holder {
    Named(Place),
    Element { container: Value, index: Value },
}

impl<'p> Interpreter<'_, 'p, '_> {
    pub(crate) fn assign(&mut self, target: &'p Expression, source: Source<'p>) -> Outcome<Value> {
        let rules = self.runtime.rules();
        match &target.kind {
            ExpressionKind::Variable(name) => {
                if !rules.assignment_declares && self.place_of(Namespace::Variable, name).is_none()
                {
                    return Fault::UnknownVariable { name: name.clone() }.raise();
                }
                let (_, value) = self.right_side(source, self.runtime.semantics().assignment)?;
                // The result is the variable's own object, so `a = b = 0` can share one number.
                let value = self.identify(value);
                self.assign_name(name, value).map(|()| value)
            }
            ExpressionKind::Index { .. } if rules.element_assignment_rebinds => {
                self.replace_element(target, source)
            }
            ExpressionKind::Index { container, index } => {
                self.assign_element(container, index, source)
            }
            _ => Fault::other("TypeError", "this cannot be assigned to").raise(),
        }
    }

    /// The object on the right side, and what the place on the left gets of it.
    fn right_side(&mut self, source: Source<'p>, binding: &dyn Binding) -> Outcome<(Value, Value)> {
        let object = match source {
            Source::Expression(expression) => self.evaluate(expression)?,
            Source::Value(value) => value,
        };
        let object = self.identify(object);
        Ok((object, self.bind(binding, object)?))
    }

    /// Boxes a scalar that is about to be held in two places.
    fn identify(&mut self, value: Value) -> Value {
        let object = self.runtime.identify(value);
        self.runtime.root(object)
    }

    /// `container[index] = value`, which changes the container where it is.
    fn assign_element(
        &mut self,
        container: &'p Expression,
        index: &'p Expression,
        source: Source<'p>,
    ) -> Outcome<Value> {
        let object = self.evaluate(container)?;
        let index = self.pending(index, source.expression().as_slice())?;
        let (value, stored) = self.right_side(source, self.runtime.semantics().storing)?;
        let (rules, declared) = (self.runtime.rules(), self.type_of(container));
        let typed = rules.typed_containers.then_some(declared);
        let changed = self.machine().set_element(object, index, stored, typed)?;
        let is_text = self.runtime.heap.kind(changed) == Kind::Text;
        Ok(if rules.assignment_gives_container || is_text {
            changed
        } else {
            value
        })
    }

    /// `root[i][j] = value`, where that counts as assigning `root` with this one part replaced.
    fn replace_element(&mut self, target: &'p Expression, source: Source<'p>) -> Outcome<Value> {
        let (mut root, mut parts, mut indexes) = (target, Vec::new(), Vec::new());
        while let ExpressionKind::Index { container, index } = &root.kind {
            parts.push(root);
            indexes.push(&**index);
            root = container;
        }
        let (_, stored) = self.right_side(source, self.runtime.semantics().storing)?;
        indexes.reverse();
        let mut path = vec![self.pending_container(root, &indexes)?];
        let indexes = self.operands(indexes)?;
        // `path[k]` is the container that `indexes[k]` leads into.

        for (&index, part) in indexes.iter().zip(parts[1..].iter().rev()) {
            let inner = self.machine().own_element(path[path.len() - 1], index)?;
            self.observe(part.span, inner)?;
            path.push(inner);
        }
        // A list or a dictionary changes where it is, but a new text must be put back in its place.
        let mut changed = stored;
        for (level, (&container, &index)) in path.iter().zip(&indexes).enumerate().rev() {
            changed = match level + 1 == path.len() || !changed.is_container() {
                true => self
                    .machine()
                    .set_element(container, index, changed, None)?,
                false => container,
            };
        }
        self.observe(root.span, changed)?;
        if let Some(name) = root.as_variable() {
            self.assign_name(name, changed)?;
        }
        Ok(stored)
    }

    /// `target += value` and the like.
    pub(crate) fn update(
        &mut self,
        operator: Arithmetic,
        target: &'p Expression,
        value: &'p Expression,
    ) -> Outcome<Value> {
        let result = match &target.kind {
            ExpressionKind::Variable(name) if !self.updates_in_place(name) => {
                let result = self.operation(operator.into(), vec![target, value])?;
                let result = self.identify(result);
                self.assign_name(name, result).map(|()| result)?
            }
            ExpressionKind::Index { container, index }
                if !self.runtime.semantics().storing.updates_in_place() =>
            {
                let container = self.pending_container(container, &[index, value])?;
                let index = self.pending(index, &[value])?;
                let old = self.element(container, index)?;
                self.observe(target.span, old)?;
                let right = self.evaluate(value)?;
                let result = self.machine().operate(operator.into(), old, right)?;
                self.runtime.root(result);
                self.machine()
                    .set_element(container, index, result, None)
                    .map(|_| result)?
            }
            _ => self.update_object(operator, target, value)?,
        };
        self.observe(target.span, result).map(|()| result)
    }

    fn updates_in_place(&mut self, name: &Name) -> bool {
        let place = self.place_of(Namespace::Variable, name);
        // A delayed argument may give a new object each time, and a change to that would be lost.
        if (self.variable_at(place))
            .is_some_and(|variable| matches!(variable.content, Content::Thunk(_)))
        {
            return false;
        }
        let running = self.running_function();
        let parameters = running.map_or(&[][..], |function| &function.parameters);
        match parameters.iter().any(|parameter| parameter.name == *name) {
            true => self.runtime.argument_binding().updates_in_place(),
            false => self.runtime.semantics().assignment.updates_in_place(),
        }
    }

    /// Changes the object that `target` gives, for all who hold it.
    fn update_object(
        &mut self,
        operator: Arithmetic,
        target: &'p Expression,
        value: &'p Expression,
    ) -> Outcome<Value> {
        let (object, element) = self.update_target(target)?;
        let right = self.evaluate(value)?;
        if self.runtime.is_frozen_number(object)
            && let Some(holder) = element.or_else(|| self.variable_holder(target))
        {
            return self.replace_number(operator, holder, right);
        }
        let result = self.machine().update(operator, object, right)?;
        let declared = self.type_of(target);
        self.check(result, declared, Check::Assignment)?;
        // Some objects cannot change: a boolean, or a number whose result is a list. Unless the
        // dialect has refused that, the variable gets the result instead.
        if result != object
            && !self.runtime.rules().strict_updates
            && let Some(name) = target.as_variable()
        {
            self.assign_name(name, result)?;
        }
        Ok(result)
    }

    /// The object that `target` gives, and where that is if it is an element.
    fn update_target(&mut self, target: &'p Expression) -> Outcome<(Value, Option<Holder>)> {
        let ExpressionKind::Index { container, index } = &target.kind else {
            return Ok((self.evaluate(target)?, None));
        };
        let (object, holder) = self.nested(target.primary_span, |this| {
            let container = this.pending_container(container, &[index])?;
            let index = this.evaluate(index)?;
            // In `xs[i] += (i += 1)`, the element is still the one at the old `i`.
            let index = this.runtime.root(this.runtime.heap.unbox(index));
            let holder = Holder::Element { container, index };
            Ok((this.element(container, index)?, holder))
        })?;
        self.runtime.root(object);
        self.observe(target.span, object)?;
        Ok((object, Some(holder)))
    }

    /// The variable or attribute that `target` names, unless that is a constant.
    fn variable_holder(&mut self, target: &Expression) -> Option<Holder> {
        let mut place = self.place_to_read(Namespace::Variable, target.as_variable()?)?;
        if let Some(variable) = self.variable_at(Some(place))
            && let Content::Reference(original) = variable.content
        {
            place = original;
        }
        let name = match place {
            Place::Member(_, member) => self.runtime.objects.member_name(member),
            Place::Variable(environment, position) => {
                let variables = &self.runtime.heap.environment(environment).variables;
                &variables.get_index(position)?.0.1
            }
        };
        (!(self.runtime.rules().is_constant)(name)).then_some(Holder::Named(place))
    }

    /// Gives a place that held a constant's number a new one. The place is read again, because
    /// the right side may have given it a number of its own already.
    fn replace_number(
        &mut self,
        operator: Arithmetic,
        holder: Holder,
        right: Value,
    ) -> Outcome<Value> {
        let held = match holder {
            Holder::Named(place) => self.read(place)?,
            Holder::Element { container, index } => self.element(container, index)?,
        };
        let result = self.machine().update_or_replace(operator, held, right)?;
        let result = self.identify(result);
        if self.runtime.heap.unbox(held).is_scalar() {
            match holder {
                Holder::Named(place) => self.write(place, result)?,
                Holder::Element { container, index } => {
                    self.machine().restore_element(container, index, result)?
                }
            }
        }
        Ok(result)
    }

    pub(crate) fn constant(&mut self, name: &Name, value: &'p Expression) -> Outcome<Value> {
        let value = self.assigned_value(value)?;
        if self.place_to_read(Namespace::Variable, name).is_some() {
            return Fault::ConstantRedefined { name: name.clone() }.raise();
        }
        let frozen = self.runtime.freeze(value, self.runtime.identity());
        self.assign_name(name, frozen).map(|()| frozen)
    }
}
