//! Making functions, and running a call of one.

use std::rc::Rc;

use quintet_ir::{
    Binder, Expression, ExpressionKind, Function, Name, Node, Span, Statement, StatementKind, Type,
};
use quintet_runtime::heap::{Content, MethodCall, Place, Variable};
use quintet_runtime::objects::DefinitionId;
use quintet_runtime::semantics::Surroundings;
use quintet_runtime::value::{EnvironmentId, FunctionId};
use quintet_runtime::{Check, Fault, Namespace, OrderedSet, Outcome, Value};

use crate::statement::Completion;
use crate::{Frame, Interpreter};

/// One call in this many remembers the outer names that it has found. See [`Interpreter::find`].
const CALLS_BETWEEN_CACHES: usize = 16;

pub(crate) struct Definition<'p> {
    pub function: &'p Function,
    /// For a method: its type, and the environment that was captured when that was defined.
    pub owner: Option<(DefinitionId, Option<EnvironmentId>)>,
    /// The names that its text reads.
    names: OrderedSet<Name>,
}

/// One of the program's functions, with all that a call of it needs.
#[derive(Clone, Copy)]
pub(crate) struct Callee {
    pub function: FunctionId,
    pub instance: Option<Value>,
    /// The variables that it lists as captures. Their parent is the environment that it captured.
    pub closure: Option<EnvironmentId>,
}

/// What a call leaves.
pub(crate) struct Returned {
    pub value: Value,
    /// The final values of the parameters that were asked for, if the function writes them back.
    pub parameters: Option<Vec<Value>>,
}

impl<'p> Interpreter<'_, 'p, '_> {
    pub(crate) fn add_function(
        &mut self,
        function: &'p Function,
        owner: Option<(DefinitionId, Option<EnvironmentId>)>,
        id: FunctionId,
    ) {
        let names = names_read(function);
        self.state.functions.insert(
            id,
            Rc::new(Definition {
                function,
                owner,
                names,
            }),
        );
    }

    fn function_id(&mut self, function: &'p Function) -> FunctionId {
        if let Some(&id) = self.state.function_ids.get(&std::ptr::from_ref(function)) {
            return id;
        }
        let id = self
            .runtime
            .add_function(function.name.clone().unwrap_or("lambda".into()));
        self.add_function(function, None, id);
        self.state.function_ids.insert(function, id);
        id
    }

    pub(crate) fn running_function(&self) -> Option<&'p Function> {
        Some(self.state.functions[&self.frame().function?].function)
    }

    /// The environment that a function keeps if it is defined in `home`. It need not keep the
    /// globals, as every call can reach those.
    pub(crate) fn captured_environment(&self, home: EnvironmentId) -> Option<EnvironmentId> {
        let captured = self.runtime.semantics().scope.capture(home);
        captured.filter(|&captured| captured != self.state.visible_globals(self.runtime))
    }

    pub(crate) fn function_value(
        &mut self,
        function: &'p Function,
        home: EnvironmentId,
    ) -> Outcome<Value> {
        let (id, captured) = (self.function_id(function), self.captured_environment(home));
        let is_distinct = function.name.is_none() && self.runtime.rules().distinct_lambdas;
        if captured.is_none() && function.captures.is_empty() && !is_distinct {
            return Ok(Value::Function(id));
        }
        let closure = self.runtime.heap.new_call_environment(captured);
        let values = [self.runtime.root(Value::Environment(closure))];
        for Binder { name, span, .. } in &function.captures {
            let object = self.at(*span, |this| this.read_name(name))?;
            self.observe(*span, object)?;
            let value = self.bind(self.runtime.semantics().assignment, object)?;
            let place = self.place_of(Namespace::Variable, name);
            let content = Content::Value(self.runtime.identify(value));
            let variable = Variable::new(content, self.type_at(place));
            (self.runtime.heap).define(closure, (Namespace::Variable, name.clone()), variable);
        }
        Ok(Value::Closure(self.runtime.heap.new_closure(id, &values)))
    }

    /// A definition that is reached as a statement.
    pub(crate) fn define_function(&mut self, function: &'p Function) -> Outcome<()> {
        if self.state.hoisted.contains(&std::ptr::from_ref(function)) {
            return Ok(());
        }
        let (home, name) = (
            self.home_for_functions(),
            function.name.clone().unwrap_or_default(),
        );
        let value = self.function_value(function, home)?;
        match self.runtime.rules().function_namespace() {
            Namespace::Variable => self.assign_name(&name, value)?,
            separate => self.define(
                home,
                (separate, name),
                Variable::new(Content::Value(value), None),
            ),
        }
        Ok(())
    }

    /// The innermost environment, except that the top level defines its functions where
    /// functions can see them.
    fn home_for_functions(&self) -> EnvironmentId {
        match self.frame().environment {
            top_level if top_level == self.state.globals => {
                self.state.visible_globals(self.runtime)
            }
            inner => inner,
        }
    }

    /// Defines a function globally, before the program starts.
    pub(crate) fn hoist(&mut self, function: &'p Function) {
        self.state.hoisted.insert(function);
        let (value, globals) = (
            Value::Function(self.function_id(function)),
            self.state.visible_globals(self.runtime),
        );
        self.bind_function(globals, function, value);
    }

    /// A hoisted function was defined before the block around it had an environment. If functions
    /// capture those, it is defined again as that block starts, both there and globally.
    pub(crate) fn close_hoisted_functions(&mut self, block: &'p [Statement]) -> Outcome<()> {
        let home = self.home_for_functions();
        if self.captured_environment(home).is_none() {
            return Ok(());
        }
        for statement in block {
            if let StatementKind::Function(function) = &statement.kind
                && self
                    .state
                    .hoisted
                    .contains(&std::ptr::from_ref(&**function))
            {
                let value = self.function_value(function, home)?;
                self.bind_function(home, function, value);
                self.bind_function(self.state.visible_globals(self.runtime), function, value);
            }
        }
        Ok(())
    }

    fn bind_function(&mut self, environment: EnvironmentId, function: &Function, value: Value) {
        let key = (
            self.runtime.rules().function_namespace(),
            function.name.clone().unwrap_or_default(),
        );
        let variable = Variable::new(Content::Value(value), None);
        self.runtime.heap.define(environment, key, variable);
    }

    /// Runs a call whose arguments have been passed. `called` is the name that the call used, and
    /// `written_back` has the positions of the arguments that are variables.
    pub(crate) fn invoke(
        &mut self,
        callee: Callee,
        called: Option<&Name>,
        arguments: Vec<Content>,
        written_back: &[usize],
    ) -> Outcome<Returned> {
        let definition = self.admit(callee.function, called, &arguments)?;
        let call = self.call_environment(callee, &definition);
        let frame = Frame::new(Some(callee.function), call, definition.function.span);
        self.state.frames.push(frame);
        let returned = self.at(frame.span, |this| {
            this.bind_variables(callee, &definition, arguments)?;
            let value = this.function_body(definition.function)?;
            this.runtime.root(value);
            let parameters = match definition.function.writes_back {
                true => Some(this.final_parameters(definition.function, written_back)?),
                false => None,
            };
            Ok(Returned { value, parameters })
        });
        self.state.frames.pop();
        self.runtime.heap.environment_mut(call).outer_names = None;
        returned
    }

    /// The checks that are the caller's to fail.
    #[inline(never)]
    fn admit(
        &mut self,
        id: FunctionId,
        called: Option<&Name>,
        arguments: &[Content],
    ) -> Outcome<Rc<Definition<'p>>> {
        let own_name = self.runtime.name_of(id).clone();
        let Some(definition) = self.state.functions.get(&id).cloned() else {
            let message = format!(
                "'{own_name}' was compiled before the last :with, so it must be entered again"
            );
            return Fault::other("UsageError", message).raise();
        };
        let (parameters, name) = (
            &definition.function.parameters,
            called.unwrap_or(&own_name).clone(),
        );
        let least = parameters
            .iter()
            .filter(|binder| binder.value.is_none())
            .count();
        let (most, given) = (parameters.len(), arguments.len());
        if !(least..=most).contains(&given) {
            return Fault::Arity {
                name,
                receiver: None,
                least,
                most,
                given,
            }
            .raise();
        }
        for (parameter, &argument) in parameters.iter().zip(arguments) {
            // A delayed argument is checked each time that it is evaluated.
            if let Some(declared) = self.declared_type(parameter)
                && !matches!(argument, Content::Thunk(_))
            {
                let (value, function) = (self.read_content(argument, None)?, name.clone());
                self.runtime
                    .check(value, declared, Check::Argument { function })?;
            }
        }
        let limit = self.runtime.recursion_limit();
        if self.state.frames.len() > limit {
            return Fault::RecursionLimit {
                name: own_name,
                limit,
            }
            .raise();
        }
        self.runtime.charge_step().map(|()| definition)
    }

    /// A new environment, inside the one that the scope strategy chooses.
    #[inline(never)]
    fn call_environment(&mut self, callee: Callee, definition: &Definition) -> EnvironmentId {
        let (caller, globals) = (
            self.frame().environment,
            self.state.visible_globals(self.runtime),
        );
        let (scope, heap) = (self.runtime.semantics().scope, &mut self.runtime.heap);
        let captured = match definition.owner {
            Some((_, captured)) => captured,
            None => callee
                .closure
                .and_then(|closure| heap.environment(closure).parent),
        };
        let enclosing = scope.enclosing(Surroundings {
            caller,
            captured,
            globals,
        });
        let call = heap.new_call_environment(Some(enclosing));
        let (function, depth) = (callee.function, heap.environment(call).depth);
        // A closure that is written in a method belongs to that method's instance too.
        let method = (callee.instance.map(|instance| MethodCall {
            function,
            instance,
            depth,
        }))
        .or_else(|| heap.environment(captured?).method);
        let remembers =
            enclosing == caller && self.state.frames.len().is_multiple_of(CALLS_BETWEEN_CACHES);
        let environment = heap.environment_mut(call);
        (environment.method, environment.outer_names) = (method, remembers.then(Default::default));
        call
    }

    /// Makes the variables that a call starts with.
    #[inline(never)]
    fn bind_variables(
        &mut self,
        callee: Callee,
        definition: &Definition<'p>,
        arguments: Vec<Content>,
    ) -> Outcome<()> {
        let function = definition.function;
        for (capture, closure) in function
            .captures
            .iter()
            .zip(callee.closure.into_iter().cycle())
        {
            let key = (Namespace::Variable, capture.name.clone());
            let Variable {
                content, declared, ..
            } = self.runtime.heap.environment(closure).variables[&key];
            self.refuse_redeclaration(capture)?;
            self.declare(&capture.name, content, declared);
        }
        if let Some(instance) = callee.instance {
            let name = self.runtime.rules().objects.this.into();
            self.declare(&name, Content::Value(instance), None);
        }
        for (position, parameter) in function.parameters.iter().enumerate() {
            self.at(parameter.span, |this| {
                this.bind_parameter(parameter, arguments.get(position).copied())
            })?;
        }
        definition
            .names
            .iter()
            .try_for_each(|name| self.take_private_version(name))
    }

    fn bind_parameter(&mut self, parameter: &'p Binder, argument: Option<Content>) -> Outcome<()> {
        let mut content = match argument {
            Some(content) => content,
            None => {
                let default = self.initial_value(parameter)?;
                Content::Value(self.bind(self.runtime.argument_binding(), default)?)
            }
        };
        if parameter.copied {
            let object = self.read_content(content, None)?;
            content = Content::Value(self.copy(object)?);
        }
        self.refuse_redeclaration(parameter)?;
        let declared = self.declared_type(parameter);
        self.declare(&parameter.name, content, declared);
        Ok(())
    }

    /// Gives the call its own version of an outer variable, if the strategies say so. A variable
    /// that the function never names is left out, since nothing could tell its copy from it.
    fn take_private_version(&mut self, name: &Name) -> Outcome<()> {
        let (call, place) = (self.frame().call, self.place_of(Namespace::Variable, name));
        if let Some(outer_place @ Place::Variable(outer, _)) = place
            && outer != call
            && self.outer_target(outer) == call
            && let Some(Variable {
                content, declared, ..
            }) = self.variable_at(place)
            && !matches!(content, Content::Thunk(_))
            && let value = self.read(outer_place)?
            && let Some(own) =
                (self.runtime.semantics().outer_values).private_version(self.runtime, value)?
        {
            let variable = Variable {
                content: Content::Value(own),
                declared,
                is_own_version: true,
            };
            self.define(call, (Namespace::Variable, name.clone()), variable);
        }
        Ok(())
    }

    fn function_body(&mut self, function: &'p Function) -> Outcome<Value> {
        if let Completion::Return(value) = self.statements(&function.body)? {
            return Ok(value);
        }
        if function
            .result
            .as_ref()
            .is_some_and(|result| *result != Type::Nothing)
        {
            let name = function.name.clone().unwrap_or_default();
            return self.at(function.primary_span, |_| {
                Fault::MissingReturn { function: name }.raise()
            });
        }
        let last_character = function.span.end.saturating_sub(1).max(function.span.start);
        self.step(Span {
            start: last_character,
            ..function.span
        })?;
        Ok(self.no_result())
    }

    /// The value of a `return`. It is the object itself: the caller decides whether to copy it.
    pub(crate) fn result(&mut self, expression: Option<&'p Expression>) -> Outcome<Value> {
        let Some(expression) = expression else {
            return Ok(self.no_result());
        };
        let value = self.evaluate_result(expression)?;
        if let Some(Function {
            result: Some(result),
            name,
            ..
        }) = self.running_function()
        {
            let (function, declared) = (
                name.clone().unwrap_or_default(),
                self.runtime.types.declared(result),
            );
            if *result == Type::Nothing {
                return Fault::UnexpectedReturn { function }.raise();
            }
            self.runtime
                .check(value, declared, Check::Result { function })?;
        }
        Ok(value)
    }

    /// What a call gives if it returns no value.
    pub(crate) fn no_result(&self) -> Value {
        if self.runtime.rules().valueless_calls {
            Value::Unset
        } else {
            Value::Nothing
        }
    }

    #[inline(never)]
    fn final_parameters(
        &mut self,
        function: &Function,
        positions: &[usize],
    ) -> Outcome<Vec<Value>> {
        let (mut values, mut names) = (Vec::new(), OrderedSet::default());
        for &position in positions {
            let name = &function.parameters[position].name;
            let value = self.read_name(name)?;
            // Two parameters of one name must not make two variables share a value.
            let value = if names.insert(name) {
                value
            } else {
                self.runtime.copy_graph(value)?
            };
            values.push(self.runtime.root(value));
        }
        Ok(values)
    }
}

/// The variables that a function reads, not counting those that only its inner functions do.
fn names_read(function: &Function) -> OrderedSet<Name> {
    let (mut names, mut not_read) = (OrderedSet::default(), None);
    Node::Function(function).walk(&mut |node| {
        match node {
            Node::Function(inner) if !std::ptr::eq(inner, function) => {
                names.extend(inner.captures.iter().map(|capture| capture.name.clone()));
                return false;
            }
            // The target of an assignment is the next node to be visited.
            Node::Expression(Expression {
                kind: ExpressionKind::Assign { target, .. },
                ..
            }) => not_read = Some(&**target),
            Node::Expression(expression)
                if not_read.is_none_or(|target| !std::ptr::eq(target, expression)) =>
            {
                names.extend(expression.as_variable().cloned());
            }
            _ => {}
        }
        true
    });
    names
}
