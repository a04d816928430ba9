//! The caller's side of a call: finding what is called, and passing the arguments.

use quintet_ir::{Expression, Name};
use quintet_runtime::heap::{Content, Place, Thunk};
use quintet_runtime::language::{Change, Native};
use quintet_runtime::semantics::Argument;
use quintet_runtime::types::TypeId;
use quintet_runtime::{Fault, Namespace, Outcome, Value};

use crate::Interpreter;
use crate::functions::Callee;

/// An argument as it is offered to the `arguments` strategy.
struct Unevaluated<'a, 'i, 'p, 'h> {
    interpreter: &'a mut Interpreter<'i, 'p, 'h>,
    expression: &'p Expression,
}

impl Argument for Unevaluated<'_, '_, '_, '_> {
    fn value(&mut self) -> Outcome<Value> {
        let object = self.interpreter.evaluate(self.expression)?;
        let binding = self.interpreter.runtime.argument_binding();
        self.interpreter.bind(binding, object)
    }

    fn place(&mut self) -> Option<Place> {
        let name = self.expression.as_variable()?;
        let place = self.interpreter.place_to_read(Namespace::Variable, name);
        // A reference to a reference would make a chain as long as the recursion is deep.
        match self
            .interpreter
            .variable_at(place)
            .map(|variable| variable.content)
        {
            Some(Content::Reference(original)) => Some(original),
            _ => place,
        }
    }

    fn thunk(&mut self) -> Thunk {
        let (frame, delayed) = (
            *self.interpreter.frame(),
            &mut self.interpreter.state.delayed,
        );
        Thunk {
            expression: delayed.insert_full(self.expression, self.expression).0,
            environment: frame.environment,
            prototype: frame.prototype,
        }
    }
}

impl<'p> Interpreter<'_, 'p, '_> {
    /// What each parameter gets.
    pub(crate) fn pass(&mut self, arguments: &'p [Expression]) -> Outcome<Vec<Content>> {
        let strategy = self.runtime.semantics().arguments;
        let pass = |expression| {
            strategy.pass(&mut Unevaluated {
                interpreter: self,
                expression,
            })
        };
        arguments.iter().map(pass).collect()
    }

    pub(crate) fn call(
        &mut self,
        callee: &'p Expression,
        arguments: &'p [Expression],
        is_used: bool,
    ) -> Outcome<Value> {
        let name = callee.as_variable();
        if let Some(native) = name.and_then(|name| self.library_function(name)) {
            return self.library_call(native, arguments, is_used);
        }
        let early = self
            .runtime
            .rules()
            .callee_first
            .then(|| self.callee(callee))
            .transpose()?;
        let passed = self.pass(arguments)?;
        let function = early.map_or_else(|| self.callee(callee), Ok)?;
        let variables: Vec<usize> = (0..arguments.len())
            .filter(|&at| arguments[at].as_variable().is_some())
            .collect();
        let (mut value, parameters) = match self.as_callee(function) {
            Some(callee) => {
                let returned = self.invoke(callee, name, passed, &variables)?;
                (returned.value, returned.parameters)
            }
            None => (self.call_value(function, name, passed)?, None),
        };
        if let Some(parameters) = parameters {
            let names = variables
                .iter()
                .filter_map(|&at| arguments[at].as_variable());
            value = self.write_back(names.zip(parameters).collect(), value, is_used)?;
        }
        require_value(value, name.filter(|_| is_used))
    }

    /// Where the function of this name is, or else the variable that may hold one.
    fn callee_place(&mut self, name: &Name) -> Option<Place> {
        let rules = self.runtime.rules();
        match self.place_to_read(rules.function_namespace(), name) {
            None if rules.calls_variables => self.place_to_read(Namespace::Variable, name),
            found => found,
        }
    }

    fn callee(&mut self, callee: &'p Expression) -> Outcome<Value> {
        let Some(name) = callee.as_variable() else {
            return self.evaluate(callee);
        };
        let value = self.at(callee.primary_span, |this| match this.callee_place(name) {
            Some(place) => this.read(place),
            None => Fault::UnknownFunction { name: name.clone() }.raise(),
        })?;
        Ok(self.runtime.root(value))
    }

    /// The library's function of this name, unless the program has replaced it.
    fn library_function(&mut self, name: &Name) -> Option<&'static Native> {
        self.runtime.language().library().function(name)?;
        let place = self.callee_place(name);
        match self.variable_at(place)?.content {
            Content::Value(Value::Native(native)) => Some(self.runtime.native(native)),
            _ => None,
        }
    }

    /// `None` unless the value is one of the program's own functions.
    fn as_callee(&self, value: Value) -> Option<Callee> {
        let (function, held) = match value {
            Value::Function(function) => (function, None),
            Value::Closure(id) | Value::Method(id) => {
                let closure = self.runtime.heap.closure(id);
                (closure.function, closure.values.first().copied())
            }
            _ => return None,
        };
        let (instance, closure) = match held {
            Some(Value::Environment(closure)) => (None, Some(closure)),
            instance => (instance, None),
        };
        Some(Callee {
            function,
            instance,
            closure,
        })
    }

    /// Calls any value, with arguments that have been passed already.
    pub(crate) fn call_value(
        &mut self,
        value: Value,
        name: Option<&Name>,
        arguments: Vec<Content>,
    ) -> Outcome<Value> {
        match (self.as_callee(value), value) {
            (Some(callee), _) => Ok(self.invoke(callee, name, arguments, &[])?.value),
            (None, Value::Native(native)) => {
                let values = arguments
                    .into_iter()
                    .map(|content| self.read_content(content, None));
                let values = values.collect::<Outcome<Vec<_>>>()?;
                Ok(self
                    .run_native(self.runtime.native(native), &values, None)?
                    .0)
            }
            (None, _) => Fault::NotCallable {
                value,
                name: name.cloned(),
            }
            .raise(),
        }
    }

    /// Assigns a reference function's final parameters to the variables that were passed.
    fn write_back(
        &mut self,
        assignments: Vec<(&Name, Value)>,
        result: Value,
        is_used: bool,
    ) -> Outcome<Value> {
        for (name, value) in assignments {
            self.assign_name(name, value)?;
        }
        // The result may be the very list that a variable has just got, so the caller's
        // expression takes it as a second variable would.
        match is_used {
            true => self.bind(self.runtime.semantics().assignment, result),
            false => Ok(result),
        }
    }

    pub(crate) fn builtin(
        &mut self,
        name: &'static str,
        arguments: &'p [Expression],
    ) -> Outcome<Value> {
        match self.runtime.language().library().builtin(name) {
            Some(native) => Ok(self.call_native(native, arguments)?.0),
            None => Fault::UnknownFunction { name: name.into() }.raise(),
        }
    }

    fn library_call(
        &mut self,
        native: &'static Native,
        arguments: &'p [Expression],
        is_used: bool,
    ) -> Outcome<Value> {
        let (result, changed) = self.call_native(native, arguments)?;
        let Some((position, changed)) = native.writes_back.zip(changed) else {
            return Ok(result);
        };
        let variable = arguments[position].as_variable();
        self.write_back(Vec::from_iter(variable.zip(Some(changed))), result, is_used)
    }

    /// Gives the native's result, and what it writes back.
    pub(crate) fn call_native(
        &mut self,
        native: &'static Native,
        arguments: &'p [Expression],
    ) -> Outcome<(Value, Option<Value>)> {
        let mut values = self.native_operands(Some(native), arguments)?;
        // A reference function of the library changes its container where it is. That must not
        // show anywhere but in the variable that is written back.
        if let Some(position) = native
            .writes_back
            .filter(|&position| position < values.len())
        {
            let name = arguments[position].as_variable();
            let uses = arguments.iter().filter(|other| other.as_variable() == name);
            if name.is_none() || uses.count() > 1 {
                let copy = self.runtime.copy_graph(values[position])?;
                values[position] = self.runtime.root(copy);
            }
        }
        self.run_native(native, &values, None)
    }

    /// Built-in code is given the objects themselves, and binds whatever it keeps of them. They
    /// are treated as an operator's operands only where a function would get copies.
    pub(crate) fn native_operands(
        &mut self,
        native: Option<&Native>,
        arguments: &'p [Expression],
    ) -> Outcome<Vec<Value>> {
        let changes_first = native.is_some_and(|native| native.changes != Change::None);
        let as_objects = match self.runtime.argument_binding().isolates() {
            true => usize::from(changes_first).min(arguments.len()),
            false => arguments.len(),
        };
        let (objects, others) = arguments.split_at(as_objects);
        let mut values = objects
            .iter()
            .map(|object| self.evaluate(object))
            .collect::<Outcome<Vec<_>>>()?;
        values.extend(self.operands(others.iter().collect())?);
        Ok(values)
    }

    /// For a method, `receiver` has the declared type of the first operand, if that has one.
    pub(crate) fn run_native(
        &mut self,
        native: &Native,
        operands: &[Value],
        receiver: Option<Option<TypeId>>,
    ) -> Outcome<(Value, Option<Value>)> {
        let mut arguments = self
            .runtime
            .arguments_for(native, operands, receiver.is_some())?;
        arguments.declared = receiver.flatten();
        let result = (native.code)(&mut self.machine(), &arguments)?;
        Ok((result, arguments.written_back()))
    }
}

/// Refuses to use the result of a call of `name` that gave none.
pub(crate) fn require_value(result: Value, name: Option<&Name>) -> Outcome<Value> {
    match name {
        Some(name) if result.is_unset() => Fault::NoValue { name: name.clone() }.raise(),
        _ => Ok(result),
    }
}
