//! Types, instances and method calls. The runtime keeps the table of which members each type has.

use quintet_ir::{Expression, Name, TypeDefinition};
use quintet_runtime::heap::Content;
use quintet_runtime::objects::DefinitionId;
use quintet_runtime::value::{Boxing, FunctionId};
use quintet_runtime::{Fault, Outcome, Value};

use crate::Interpreter;
use crate::calls::require_value;
use crate::functions::Callee;

/// About what the tables hold for one method, for the memory limit.
const BYTES_PER_METHOD: usize = 512;

impl<'p> Interpreter<'_, 'p, '_> {
    /// Evaluates the defaults once, into a prototype that each new instance will copy.
    pub(crate) fn define_type(&mut self, definition: &'p TypeDefinition) -> Outcome<()> {
        let id = self.definition_id(definition)?;
        let prototype = self.runtime.begin_type(id)?;
        self.runtime.root(prototype);
        let outer = self.frame_mut().prototype.replace(prototype);
        let outcome = definition.attributes.iter().try_for_each(|attribute| {
            let mut default = self.assigned_value(&attribute.value)?;
            if attribute.constant {
                default = self.runtime.freeze(default, Boxing::ALL);
            }
            let member = self.runtime.objects.member(&attribute.name);
            self.runtime.set_member(prototype, member, default, false)
        });
        self.frame_mut().prototype = outer;
        outcome?;
        match definition.singleton {
            true => self.assign_name(&definition.name, prototype)?,
            false => _ = self.runtime.end_type(prototype),
        }
        Ok(())
    }

    /// A definition that runs again is the same one, unless its methods capture other variables.
    fn definition_id(&mut self, definition: &'p TypeDefinition) -> Outcome<DefinitionId> {
        let captured = self.captured_environment(self.frame().environment);
        let key = (std::ptr::from_ref(definition), captured);
        if let Some(&known) = self.state.type_ids.get(&key) {
            return Ok(known);
        }
        (self.runtime).charge_permanent_bytes((definition.methods.len() + 1) * BYTES_PER_METHOD)?;
        let names = definition
            .methods
            .iter()
            .map(|method| method.name.clone().unwrap_or_default());
        let methods: Vec<FunctionId> = names.map(|name| self.runtime.add_function(name)).collect();
        let id = self.runtime.objects.define(definition, &methods);
        for (method, function) in definition.methods.iter().zip(methods) {
            self.add_function(method, Some((id, captured)), function);
        }
        self.state.type_ids.insert(key, id);
        Ok(id)
    }

    pub(crate) fn construct(
        &mut self,
        type_name: &Name,
        arguments: &'p [Expression],
    ) -> Outcome<Value> {
        let prototype = self.runtime.type_named(type_name)?;
        if let Some(native) = self.runtime.native_constructor(prototype) {
            return Ok(self.call_native(native, arguments)?.0);
        }
        self.runtime.root(prototype);
        let passed = self.pass(arguments)?;
        let name = self.runtime.rules().objects.constructor.into();
        let constructor = self.runtime.objects.member(&name);
        let (instance, function) = self.machine().instantiate(prototype, constructor)?;
        self.runtime.root(instance);
        self.invoke_method(instance, function, passed)
            .map(|_| instance)
    }

    /// An instance's own member comes first, and then the methods of the library.
    pub(crate) fn method_call(
        &mut self,
        receiver: &'p Expression,
        name: &Name,
        arguments: &'p [Expression],
        is_used: bool,
    ) -> Outcome<Value> {
        let (object, member) = (self.evaluate(receiver)?, self.runtime.objects.member(name));
        let result = if self.runtime.has_member(object, member) {
            let passed = self.pass(arguments)?;
            let callee = self.runtime.member(object, member, Boxing::NONE);
            self.runtime.root(callee);
            self.call_value(callee, None, passed)?
        } else {
            self.library_method(receiver, object, name, arguments)?
        };
        require_value(result, Some(name).filter(|_| is_used))
    }

    fn library_method(
        &mut self,
        receiver: &Expression,
        object: Value,
        name: &Name,
        arguments: &'p [Expression],
    ) -> Outcome<Value> {
        let operands = [vec![object], self.native_operands(None, arguments)?].concat();
        let mut methods = self.runtime.language().library().methods_named(name);
        let Some((_, native)) =
            methods.find(|&(receivers, _)| self.runtime.receives(receivers, object))
        else {
            return Fault::UnknownMethod {
                receiver: object,
                name: name.clone(),
            }
            .raise();
        };
        let declared = self.type_of(receiver);
        Ok(self.run_native(native, &operands, Some(declared))?.0)
    }

    /// Calls the version of the running method that the nearest base type has.
    pub(crate) fn super_call(&mut self, arguments: &'p [Expression]) -> Outcome<Value> {
        let passed = self.pass(arguments)?;
        let Some(running) = self
            .runtime
            .heap
            .environment(self.frame().environment)
            .method
        else {
            return Fault::NoParent {
                name: Name::default(),
            }
            .raise();
        };
        let (owner, name) = (
            self.state.functions[&running.function].owner,
            self.runtime.name_of(running.function).clone(),
        );
        let member = self.runtime.objects.member(&name);
        let inherited =
            self.runtime
                .inherited_method(running.instance, owner.map(|(id, _)| id), member)?;
        self.invoke_method(running.instance, inherited, passed)
    }

    pub(crate) fn invoke_method(
        &mut self,
        instance: Value,
        function: FunctionId,
        arguments: Vec<Content>,
    ) -> Outcome<Value> {
        let callee = Callee {
            function,
            instance: Some(instance),
            closure: None,
        };
        Ok(self.invoke(callee, None, arguments, &[])?.value)
    }
}
