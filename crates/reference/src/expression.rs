//! Expressions.
//!
//! An expression gives an *object*. Where a program can change a number or a text in place, one
//! that is held somewhere is in a box, and reading that place gives the box itself. Whether a
//! second place then shares it is up to a [`Binding`].

use quintet_ir::{Diagnostic, Expression, ExpressionKind, Literal};
use quintet_runtime::semantics::Binding;
use quintet_runtime::types::TypeId;
use quintet_runtime::{Check, Fault, Outcome, Value};

use crate::Interpreter;
use crate::assignment::Source;

impl<'p> Interpreter<'_, 'p, '_> {
    pub(crate) fn evaluate(&mut self, expression: &'p Expression) -> Outcome<Value> {
        let value = self.nested(expression.primary_span, |this| {
            this.value_of(expression, true)
        })?;
        self.runtime.root(value);
        self.observe(expression.span, value)?;
        Ok(value)
    }

    /// Evaluates the operand of a `return`. If that is a call, it may give no value.
    pub(crate) fn evaluate_result(&mut self, expression: &'p Expression) -> Outcome<Value> {
        if !self.runtime.rules().valueless_calls || !expression.is_call() {
            return self.evaluate(expression);
        }
        let value = self.nested(expression.primary_span, |this| {
            this.value_of(expression, false)
        })?;
        if !self.runtime.root(value).is_unset() {
            self.observe(expression.span, value)?;
        }
        Ok(value)
    }

    /// Evaluates an expression that is a whole statement, and so need not give a value.
    pub(crate) fn evaluate_for_effect(&mut self, expression: &'p Expression) -> Outcome<Value> {
        use ExpressionKind::*;
        match expression.kind {
            Assign { .. }
            | Update { .. }
            | Call { .. }
            | Method { .. }
            | Builtin { .. }
            | Print { .. } => self.at(expression.primary_span, |this| {
                this.value_of(expression, false)
            }),
            _ => self.evaluate(expression),
        }
    }

    fn value_of(&mut self, expression: &'p Expression, is_used: bool) -> Outcome<Value> {
        use ExpressionKind::*;
        match &expression.kind {
            Literal(literal) => self.literal(literal),
            Variable(name) => self.read_name(name),
            List(elements) => self.list(elements),
            Pair(first, second) => {
                let (first, second) = (self.assigned_value(first)?, self.assigned_value(second)?);
                Ok(self.runtime.heap.new_pair(first, second))
            }
            Dictionary(entries) => self.dictionary(entries),
            Lambda(function) => self.function_value(function, self.frame().environment),
            Unary { operator, operand } => {
                let operand = self.evaluate(operand)?;
                self.machine().apply(*operator, operand)
            }
            Binary {
                operator,
                left,
                right,
            } => self.operation(*operator, vec![left, right]),
            Chain { operator, operands } => self.operation(*operator, operands.iter().collect()),
            Index { container, index } => {
                let container = self.pending_container(container, &[index])?;
                let index = self.evaluate(index)?;
                self.element(container, index)
            }
            Attribute { object, name } => {
                let (object, member) = (self.evaluate(object)?, self.runtime.objects.member(name));
                self.machine().attribute(object, member)
            }
            Assign { target, value } => self.assign(target, Source::Expression(value)),
            Update {
                operator,
                target,
                value,
            } => self.update(*operator, target, value),
            Constant { name, value } => self.constant(name, value),
            Call { callee, arguments } => self.call(callee, arguments, is_used),
            Method {
                receiver,
                name,
                arguments,
            } => self.method_call(receiver, name, arguments, is_used),
            Builtin { name, arguments } => self.builtin(name, arguments),
            SuperCall(arguments) => self.super_call(arguments),
            New {
                type_name,
                arguments,
            } => self.construct(type_name, arguments),
            Copy(original) => {
                let original = self.evaluate(original)?;
                self.copy(original)
            }
            Print { value, newline } => {
                let value = self.evaluate(value)?;
                self.machine().print(value, *newline).map(|()| value)
            }
            Block { body, value } => self.in_new_scope(|this| {
                this.statements(body)?;
                this.evaluate(value)
            }),
            Fail { kind, message } => foreseen(kind, message),
        }
    }

    /// Each evaluation makes a new object.
    fn literal(&mut self, literal: &Literal) -> Outcome<Value> {
        Ok(match literal {
            Literal::Nothing => Value::Nothing,
            Literal::Bool(truth) => Value::from(*truth),
            Literal::Integer(integer) => Value::from(*integer),
            Literal::BigInteger(integer) => self.runtime.heap.new_integer((**integer).clone()),
            Literal::Float(float) => Value::from(*float),
            Literal::Text(text) => {
                self.runtime.poll_interrupt(text.len())?;
                self.runtime.heap.new_text(text)
            }
        })
    }

    /// A literal takes its elements as a variable would take them.
    fn list(&mut self, elements: &'p [Expression]) -> Outcome<Value> {
        let values = elements.iter().map(|element| self.assigned_value(element));
        let values = values.collect::<Outcome<Vec<_>>>()?;
        Ok(self.runtime.heap.new_list(values))
    }

    fn dictionary(&mut self, entries: &'p [(Expression, Expression)]) -> Outcome<Value> {
        let (value_first, mut parts) = (self.runtime.rules().value_first, Vec::new());
        for (key, value) in entries {
            let early = value_first
                .then(|| self.assigned_value(value))
                .transpose()?;
            parts.push(self.assigned_value(key)?);
            parts.push(early.map_or_else(|| self.assigned_value(value), Ok)?);
        }
        self.runtime.dictionary_literal(&parts)
    }

    /// `container[index]`, as the very object that is stored there.
    pub(crate) fn element(&mut self, container: Value, index: Value) -> Outcome<Value> {
        let boxing = self.runtime.identity();
        let element = self.machine().element(container, index, boxing)?;
        Ok(self.runtime.root(element))
    }

    pub(crate) fn holds(&mut self, condition: &'p Expression) -> Outcome<bool> {
        let value = self.evaluate(condition)?;
        self.at(condition.primary_span, |this| this.machine().is_true(value))
    }

    /// What a new place gets of an object.
    pub(crate) fn bind(&mut self, binding: &dyn Binding, object: Value) -> Outcome<Value> {
        let bound = binding.bind(self.runtime, object)?;
        Ok(self.runtime.root(bound))
    }

    /// What a variable gets when this expression is assigned to it.
    pub(crate) fn assigned_value(&mut self, expression: &'p Expression) -> Outcome<Value> {
        let object = self.evaluate(expression)?;
        self.bind(self.runtime.semantics().assignment, object)
    }

    /// The deep copy that a program asks for by name, whatever the strategies are.
    pub(crate) fn copy(&mut self, object: Value) -> Outcome<Value> {
        let copy = self.machine().copy_tree(object)?;
        Ok(self.runtime.root(copy))
    }

    pub(crate) fn check(
        &mut self,
        value: Value,
        declared: Option<TypeId>,
        occasion: Check,
    ) -> Outcome<()> {
        declared.map_or(Ok(()), |declared| {
            self.runtime.check(value, declared, occasion)
        })
    }
}

#[cold]
fn foreseen(kind: &str, message: &str) -> Outcome<Value> {
    Fault::Other(Diagnostic::error(kind, message)).raise()
}
