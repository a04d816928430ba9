//! Types and their instances.
//!
//! An instance has one flat set of members, its type's and those it inherits. A layout
//! says, for each member name in the program, which attribute or method that is.

use quintet_ir::{Name, TypeDefinition};

use crate::heap::StoreCheck;
use crate::language::Native;
use crate::value::{Boxing, FunctionId, InstanceId, Value};
use crate::{Fault, Machine, Map, OrderedSet, Outcome, Runtime};

/// The number of a member's name, which is the same in every type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MemberId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DefinitionId(u32);

#[derive(Default)]
pub struct TypeTable {
    members: OrderedSet<Name>,
    definitions: Vec<Definition>,
    layouts: Vec<Layout>,
    layout_numbers: Map<Lineage, u32>,
    /// For each type's name, the instance that holds the defaults of its attributes.
    prototypes: Map<Name, Value>,
}

/// A type as it is written, before its base is known.
struct Definition {
    name: Name,
    base: Option<Name>,
    /// Each with whether it is a constant.
    attributes: Vec<(MemberId, bool)>,
    methods: Vec<(MemberId, FunctionId)>,
}

/// A definition, and the layout that its base had when it ran.
type Lineage = (DefinitionId, Option<u32>);

#[derive(Clone)]
pub struct Layout {
    lineage: Lineage,
    members: Vec<Member>,
    attributes: usize,
    /// The positions of the attributes that are constants.
    constants: Vec<usize>,
}

impl TypeTable {
    pub fn member(&mut self, name: &Name) -> MemberId {
        MemberId(self.members.insert_full(name.clone()).0 as u32)
    }

    pub fn member_name(&self, member: MemberId) -> &Name {
        &self.members[member.0 as usize]
    }

    /// Records a definition, given the functions that the engine has made of its methods.
    pub fn define(&mut self, written: &TypeDefinition, methods: &[FunctionId]) -> DefinitionId {
        let attributes = (written.attributes.iter())
            .map(|attribute| (self.member(&attribute.name), attribute.constant))
            .collect();
        let methods = (written.methods.iter().zip(methods))
            .map(|(method, &id)| (self.member(&method.name.clone().unwrap_or_default()), id))
            .collect();
        self.definitions.push(Definition {
            name: written.name.clone(),
            base: written.base.clone(),
            attributes,
            methods,
        });
        DefinitionId(self.definitions.len() as u32 - 1)
    }

    pub fn name(&self, definition: DefinitionId) -> &Name {
        &self.definitions[definition.0 as usize].name
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &Name> {
        self.prototypes.keys()
    }

    pub(crate) fn prototypes(&self) -> impl Iterator<Item = Value> {
        self.prototypes.values().copied()
    }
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

impl Runtime<'_> {
    #[inline]
    pub fn layout(&self, instance: InstanceId) -> &Layout {
        &self.objects.layouts[self.heap.instance(instance).layout as usize]
    }

    /// `None` for anything but an instance.
    #[inline]
    pub fn layout_of(&self, object: Value) -> Option<&Layout> {
        match object {
            Value::Instance(instance) => Some(self.layout(instance)),
            _ => None,
        }
    }

    /// The dialect's name for a value's type.
    pub fn type_name(&self, value: Value) -> &str {
        match value {
            Value::Instance(instance) => {
                &self.objects.definitions[self.layout(instance).lineage.0.0 as usize].name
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
            .map(|(at, member)| (self.objects.members[member as usize].clone(), values[at]))
            .collect()
    }

    pub(crate) fn method_named(&self, object: Value, name: &str) -> Option<FunctionId> {
        let layout = self.layout_of(object)?;
        layout.method(MemberId(self.objects.members.get_index_of(name)? as u32))
    }

    /// The prototype of a new type, with only the defaults that it inherits.
    pub fn begin_type(&mut self, definition: DefinitionId) -> Outcome<Value> {
        let base = match self.objects.definitions[definition.0 as usize].base.clone() {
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
        let layout = match self.objects.layout_numbers.get(&lineage) {
            Some(&known) => known,
            None => self.add_layout(lineage)?,
        };
        defaults.resize(
            self.objects.layouts[layout as usize].attributes,
            Value::Unset,
        );
        Ok(Value::Instance(
            self.heap.new_instance(layout, defaults.into()),
        ))
    }

    fn add_layout(&mut self, lineage: Lineage) -> Outcome<u32> {
        let mut layout = match lineage.1 {
            Some(base) => Layout {
                lineage,
                ..self.objects.layouts[base as usize].clone()
            },
            None => Layout {
                lineage,
                members: Vec::new(),
                attributes: 0,
                constants: Vec::new(),
            },
        };
        let definition = &self.objects.definitions[lineage.0.0 as usize];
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
        self.objects
            .layout_numbers
            .insert(lineage, self.objects.layouts.len() as u32);
        self.objects.layouts.push(layout);
        Ok(self.objects.layouts.len() as u32 - 1)
    }

    /// Makes a type known by its name, once its prototype has all the defaults.
    pub fn end_type(&mut self, prototype: Value) -> Value {
        let name = self.type_name(prototype).into();
        self.objects.prototypes.insert(name, prototype);
        prototype
    }

    /// A prototype, or the position of one of the library's constructors.
    pub fn type_named(&self, name: &Name) -> Outcome<Value> {
        let constructors = self.language().library().constructors;
        let built_in = || {
            constructors
                .iter()
                .position(|native| native.name == &**name)
                .map(Value::from)
        };
        let found = self.objects.prototypes.get(name).copied().or_else(built_in);
        found.ok_or_else(|| Fault::UnknownType { name: name.clone() }.into())
    }

    /// The constructor of a type that [`Runtime::type_named`] gave, if that is the library's.
    pub fn native_constructor(&self, found: Value) -> Option<&'static Native> {
        match found {
            Value::Integer(position) => self
                .language()
                .library()
                .constructors
                .get(position as usize),
            _ => None,
        }
    }

    /// The version of a method that the base of `owner` has, for this instance of it.
    pub fn inherited_method(
        &self,
        object: Value,
        owner: Option<DefinitionId>,
        member: MemberId,
    ) -> Outcome<FunctionId> {
        let base = |layout: &&Layout| {
            layout
                .lineage
                .1
                .map(|base| &self.objects.layouts[base as usize])
        };
        let ancestors = std::iter::successors(self.layout_of(object), base)
            .skip_while(|layout| Some(layout.lineage.0) != owner);
        let method = ancestors.skip(1).find_map(|layout| layout.method(member));
        method.ok_or_else(|| {
            let name = self.objects.member_name(member).clone();
            Fault::NoParent { name }.into()
        })
    }

    /// The names of all that an instance has.
    pub fn member_names(&self, object: Value) -> Vec<Name> {
        let members = self.layout_of(object).into_iter().flat_map(Layout::members);
        members
            .map(|member| self.objects.member_name(member).clone())
            .collect()
    }

    /// `Unset` if there is no such member.
    pub fn member(&mut self, object: Value, member: MemberId, boxing: Boxing) -> Value {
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

    pub fn has_member(&self, object: Value, member: MemberId) -> bool {
        self.layout_of(object)
            .is_some_and(|layout| !matches!(layout.get(member), Member::Absent))
    }

    pub fn has_attribute(&self, object: Value, member: MemberId) -> bool {
        self.layout_of(object)
            .is_some_and(|layout| layout.attribute(member).is_some())
    }

    /// With `checked`, constants and frozen instances refuse.
    pub fn set_member(
        &mut self,
        object: Value,
        member: MemberId,
        value: Value,
        checked: bool,
    ) -> Outcome<()> {
        let Value::Instance(instance) = object else {
            return Ok(());
        };
        let name = || self.objects.members[member.0 as usize].clone();
        let position = match self.layout(instance).get(member) {
            Member::Constant(_) if checked => {
                return Fault::ConstantRedefined { name: name() }.raise();
            }
            _ if checked && self.heap.instance(instance).frozen => {
                return Fault::Frozen { value: object }.raise();
            }
            Member::Attribute(position) | Member::Constant(position) => position,
            Member::Absent | Member::Method(_) if !checked => return Ok(()),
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
    pub fn freeze(&mut self, value: Value, boxing: Boxing) -> Value {
        let value = self.heap.boxed(value, boxing);
        let mut pending = vec![value];
        while let Some(object) = pending.pop() {
            match object {
                Value::Boxed(boxed) => self.heap.box_mut(boxed).frozen = true,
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

impl Machine<'_, '_> {
    /// A new instance with copies of its type's defaults, and the constructor to run on it.
    pub fn instantiate(
        &mut self,
        prototype: Value,
        constructor: MemberId,
    ) -> Outcome<(Value, FunctionId)> {
        let Value::Instance(prototype) = prototype else {
            unreachable!("a type that is not the library's is a prototype")
        };
        let definition = &self.objects.definitions[self.layout(prototype).lineage.0.0 as usize];
        // A constructor is not inherited, so only the type's own definition counts.
        let mut own = definition.methods.iter();
        let Some(&(_, function)) = own.rfind(|(member, _)| *member == constructor) else {
            let type_name = definition.name.clone();
            return Fault::NoConstructor { type_name }.raise();
        };
        let prototype = self.heap.instance(prototype);
        let (layout, mut attributes) = (prototype.layout, prototype.attributes.clone());
        for attribute in attributes.iter_mut().filter(|value| !value.is_scalar()) {
            let copy = self.copy_tree(*attribute)?;
            *attribute = self.root(copy);
        }
        for position in self.objects.layouts[layout as usize].constants.clone() {
            attributes[position] = self.freeze(attributes[position], Boxing::ALL);
        }
        Ok((
            Value::Instance(self.heap.new_instance(layout, attributes)),
            function,
        ))
    }

    /// A member as it is read from outside, which must exist.
    pub fn attribute(&mut self, object: Value, member: MemberId) -> Outcome<Value> {
        let name = self.objects.members[member.0 as usize].clone();
        let found = match object {
            Value::Foreign(_) => self.language().foreign_attribute(self, object, &name),
            _ => Some(self.member(object, member, Boxing::NONE)).filter(|value| !value.is_unset()),
        };
        found.ok_or_else(|| Fault::UnknownAttribute { object, name }.into())
    }
}
