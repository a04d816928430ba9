//! Types and their instances.
//!
//! An instance has one flat set of members, its type's and those it inherits. A layout
//! says, for each member name in the program, which attribute or method that is.

use quintet_ir::Name;

use super::Machine;
use crate::bytecode::{DefinitionId, InvocationId, MemberId, THIS};
use crate::heap::StoreCheck;
use crate::value::{Boxing, FunctionId, InstanceId, Value};
use crate::{Fault, Outcome};

/// A definition, and the layout that its base had when it ran.
pub(super) type Lineage = (DefinitionId, Option<u32>);

#[derive(Clone)]
pub(super) struct Layout {
    lineage: Lineage,
    members: Vec<Member>,
    attributes: usize,
    /// The positions of the attributes that are constants.
    constants: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
enum Member {
    #[default]
    Absent,
    Attribute(u32),
    Constant(u32),
    Method(u32),
}

impl Layout {
    #[inline]
    fn get(&self, member: MemberId) -> Member {
        self.members
            .get(member.0 as usize)
            .copied()
            .unwrap_or_default()
    }

    fn set(&mut self, id: MemberId, member: Member) {
        let position = id.0 as usize;
        self.members
            .resize(self.members.len().max(position + 1), Member::Absent);
        self.members[position] = member;
    }

    #[inline]
    pub fn attribute(&self, member: MemberId) -> Option<usize> {
        match self.get(member) {
            Member::Attribute(position) | Member::Constant(position) => Some(position as usize),
            _ => None,
        }
    }

    #[inline]
    pub fn variable_attribute(&self, member: MemberId) -> Option<usize> {
        match self.get(member) {
            Member::Attribute(position) => Some(position as usize),
            _ => None,
        }
    }

    #[inline]
    pub fn method(&self, member: MemberId) -> Option<FunctionId> {
        match self.get(member) {
            Member::Method(function) => Some(FunctionId(function as usize)),
            _ => None,
        }
    }

    pub fn members(&self) -> impl Iterator<Item = MemberId> {
        let present = self
            .members
            .iter()
            .enumerate()
            .filter(|(_, member)| !matches!(member, Member::Absent));
        present.map(|(id, _)| MemberId(id as u32))
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn layout(&self, instance: InstanceId) -> &Layout {
        &self.layouts[self.heap.instance(instance).layout as usize]
    }

    /// The dialect's name for a value's type.
    pub fn type_name(&self, value: Value) -> &str {
        match value {
            Value::Instance(instance) => {
                &self.image.definitions[self.layout(instance).lineage.0.0 as usize].name
            }
            Value::Foreign(object) => self.heap.foreign_name(object),
            other => self.language().kind_name(self.heap.kind(other)),
        }
    }

    /// An instance's attributes by name, in the order they were declared.
    pub fn attributes(&self, instance: InstanceId) -> Vec<(Name, Value)> {
        let layout = self.layout(instance);
        let mut found: Vec<_> = layout
            .members()
            .filter_map(|member| Some((layout.attribute(member)?, member.0)))
            .collect();
        found.sort_unstable();
        let values = &self.heap.instance(instance).attributes;
        found
            .into_iter()
            .map(|(at, member)| (self.image.members[member as usize].clone(), values[at]))
            .collect()
    }

    pub(crate) fn method_named(&self, object: Value, name: &str) -> Option<FunctionId> {
        let Value::Instance(instance) = object else {
            return None;
        };
        self.layout(instance)
            .method(MemberId(self.image.members.get_index_of(name)? as u32))
    }

    pub(super) fn begin_type(&mut self, definition: DefinitionId) -> Outcome<Value> {
        let base = match self.image.definitions[definition.0 as usize].base.clone() {
            None => None,
            Some(name) => match self.type_named(&name)? {
                Value::Instance(prototype) => Some(self.heap.instance(prototype)),
                _ => return Fault::SealedType { name }.raise(),
            },
        };
        let mut defaults = base
            .map(|base| base.attributes.to_vec())
            .unwrap_or_default();
        let lineage = (definition, base.map(|base| base.layout));
        let layout = match self.layout_numbers.get(&lineage) {
            Some(&known) => known,
            None => self.add_layout(lineage)?,
        };
        defaults.resize(self.layouts[layout as usize].attributes, Value::Unset);
        Ok(Value::Instance(
            self.heap.new_instance(layout, defaults.into()),
        ))
    }

    fn add_layout(&mut self, lineage: Lineage) -> Outcome<u32> {
        let mut layout = match lineage.1 {
            Some(base) => Layout {
                lineage,
                ..self.layouts[base as usize].clone()
            },
            None => Layout {
                lineage,
                members: Vec::new(),
                attributes: 0,
                constants: Vec::new(),
            },
        };
        let definition = &self.image.definitions[lineage.0.0 as usize];
        for &(member, constant) in &definition.attributes {
            let position = layout.attribute(member).unwrap_or(layout.attributes);
            layout.attributes = layout.attributes.max(position + 1);
            layout.constants.extend(constant.then_some(position));
            layout.set(
                member,
                if constant {
                    Member::Constant
                } else {
                    Member::Attribute
                }(position as u32),
            );
        }
        for &(member, function) in &definition.methods {
            layout.set(member, Member::Method(function.0 as u32));
        }
        self.charge_permanent_bytes(size_of::<Layout>() + size_of_val(&layout.members[..]))?;
        self.layout_numbers
            .insert(lineage, self.layouts.len() as u32);
        self.layouts.push(layout);
        Ok(self.layouts.len() as u32 - 1)
    }

    pub(super) fn end_type(&mut self, prototype: Value) -> Outcome<()> {
        self.types
            .insert(self.type_name(prototype).into(), prototype);
        Ok(())
    }

    /// A prototype, or the position of one of the library's constructors.
    fn type_named(&self, name: &Name) -> Outcome<Value> {
        let constructors = self.language().library().constructors;
        let built_in = || {
            constructors
                .iter()
                .position(|native| native.name == &**name)
                .map(Value::from)
        };
        let found = self.types.get(name).copied().or_else(built_in);
        found.ok_or_else(|| Fault::UnknownType { name: name.clone() }.into())
    }

    pub(super) fn find_type(&mut self) -> Outcome<Value> {
        self.type_named(&self.callee_name().unwrap_or_default())
    }

    pub(super) fn construct(&mut self, invocation: InvocationId) -> Outcome<()> {
        let invocation = &self.image.invocations[invocation.0 as usize];
        let (frame, count, constructor) = (
            self.slot(invocation.frame),
            invocation.count,
            invocation.member,
        );
        let prototype = match self.stack[frame - 1] {
            Value::Instance(prototype) => prototype,
            Value::Integer(position) => {
                self.run_native(
                    &self.language().library().constructors[position as usize],
                    frame,
                    count,
                    false,
                    None,
                )?;
                self.stack[frame - 1] = self.stack[frame];
                return Ok(());
            }
            _ => return Ok(()),
        };
        let definition = &self.image.definitions[self.layout(prototype).lineage.0.0 as usize];
        let Some(&(_, function)) = definition
            .methods
            .iter()
            .rfind(|(member, _)| *member == constructor)
        else {
            return Fault::NoConstructor {
                type_name: definition.name.clone(),
            }
            .raise();
        };
        let (layout, mut attributes) = (
            self.heap.instance(prototype).layout,
            self.heap.instance(prototype).attributes.clone(),
        );
        for attribute in attributes
            .iter_mut()
            .filter(|attribute| !attribute.is_scalar())
        {
            let copy = self.copy_tree(*attribute)?;
            *attribute = self.root(copy);
        }
        for position in self.layouts[layout as usize].constants.clone() {
            attributes[position] = self.freeze(attributes[position], Boxing::ALL);
        }
        let instance = Value::Instance(self.heap.new_instance(layout, attributes));
        (self.stack[frame - 1], self.stack[frame + THIS.0 as usize]) = (instance, instance);
        self.enter(function, frame, count)
    }

    pub(super) fn call_parent(&mut self, invocation: InvocationId) -> Outcome<()> {
        let invocation = &self.image.invocations[invocation.0 as usize];
        let frame = self.slot(invocation.frame);
        let base = |layout: &&Layout| layout.lineage.1.map(|base| &self.layouts[base as usize]);
        let own = match self.stack[frame + THIS.0 as usize] {
            Value::Instance(instance) => Some(self.layout(instance)),
            _ => None,
        };
        let ancestors = std::iter::successors(own, base)
            .skip_while(|layout| Some(layout.lineage.0) != invocation.owner);
        match ancestors
            .skip(1)
            .find_map(|layout| layout.method(invocation.member))
        {
            Some(method) => self.enter(method, frame, invocation.count),
            None => Fault::NoParent {
                name: invocation.name.clone(),
            }
            .raise(),
        }
    }

    /// `Unset` if there is no such member.
    pub(super) fn member(&mut self, object: Value, member: MemberId, boxing: Boxing) -> Value {
        let Value::Instance(instance) = object else {
            return Value::Unset;
        };
        match self.layout(instance).get(member) {
            Member::Absent => Value::Unset,
            Member::Method(function) => Value::Method(
                self.heap
                    .new_closure(FunctionId(function as usize), &[object]),
            ),
            Member::Attribute(position) | Member::Constant(position) => {
                let value = self.heap.boxed(
                    self.heap.instance(instance).attributes[position as usize],
                    boxing,
                );
                self.heap.instance_mut(instance).attributes[position as usize] = value;
                value
            }
        }
    }

    pub(super) fn attribute(&mut self, object: Value, member: MemberId) -> Outcome<Value> {
        let name = self.image.members[member.0 as usize].clone();
        let found = match object {
            Value::Foreign(_) => self.language().foreign_attribute(self, object, &name),
            _ => Some(self.member(object, member, Boxing::NONE)).filter(|value| !value.is_unset()),
        };
        found.ok_or_else(|| Fault::UnknownAttribute { object, name }.into())
    }

    pub(super) fn has_attribute(&self, object: Value, member: MemberId) -> bool {
        matches!(object, Value::Instance(instance) if self.layout(instance).attribute(member).is_some())
    }

    /// With `guarded`, constants and frozen instances refuse.
    pub(super) fn set_member(
        &mut self,
        object: Value,
        member: MemberId,
        value: Value,
        guarded: bool,
    ) -> Outcome<()> {
        let Value::Instance(instance) = object else {
            return Ok(());
        };
        let name = || self.image.members[member.0 as usize].clone();
        let position = match self.layout(instance).get(member) {
            Member::Constant(_) if guarded => {
                return Fault::ConstantRedefined { name: name() }.raise();
            }
            _ if guarded && self.heap.instance(instance).frozen => {
                return Fault::Frozen { value: object }.raise();
            }
            Member::Attribute(position) | Member::Constant(position) => position,
            Member::Absent | Member::Method(_) if !guarded => return Ok(()),
            Member::Absent | Member::Method(_) => {
                return Fault::UnknownAttribute {
                    object,
                    name: name(),
                }
                .raise();
            }
        };
        self.heap.instance_mut(instance).attributes[position as usize] = value;
        Ok(())
    }

    /// Freezes an object, and the attributes of an instance; a container's elements stay free.
    pub(super) fn freeze(&mut self, value: Value, boxing: Boxing) -> Value {
        let value = self.heap.boxed(value, boxing);
        let mut pending = vec![value];
        while let Some(object) = pending.pop() {
            match object {
                Value::Boxed(cell) => self.heap.box_mut(cell).frozen = true,
                Value::Instance(instance)
                    if !std::mem::replace(&mut self.heap.instance_mut(instance).frozen, true) =>
                {
                    for position in 0..self.heap.instance(instance).attributes.len() {
                        let attribute = self.heap.boxed(
                            self.heap.instance(instance).attributes[position],
                            Boxing::ALL,
                        );
                        self.heap.instance_mut(instance).attributes[position] = attribute;
                        pending.push(attribute);
                    }
                }
                other => {
                    if let Some(header) = self.heap.header_mut(other) {
                        (header.frozen, header.store_check) = (true, StoreCheck::Closed);
                    }
                }
            }
        }
        value
    }
}
