//! The types that a program defines, and the members that their instances have.

use std::collections::HashSet;

use quintet_ir::{Attribute, Function, Name, Span, StatementKind, TypeDefinition};
use quintet_runtime::{Map, OrderedMap};

use crate::flow::{Event, Flow};

/// A longer chain of base types is taken as unknown, which keeps every search short.
const MOST_ANCESTORS: usize = 32;

/// A position in [`Classes::all`].
pub type ClassId = usize;

#[derive(Default)]
pub struct Classes<'p> {
    pub all: Vec<Class<'p>>,
    by_name: Map<Name, Vec<ClassId>>,
    by_address: Map<*const TypeDefinition, ClassId>,
}

pub struct Class<'p> {
    pub definition: &'p TypeDefinition,
    /// Those that it defines itself.
    pub members: OrderedMap<Name, Member<'p>>,
    /// Some type extends it, so its methods may run on instances with other members.
    pub is_extended: bool,
}

#[derive(Clone, Copy)]
pub enum Member<'p> {
    Attribute(&'p Attribute),
    Method(&'p Function),
}

impl Member<'_> {
    /// Its name in the definition.
    pub fn span(self) -> Span {
        match self {
            Member::Attribute(attribute) => attribute.span,
            Member::Method(method) => method.primary_span,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Lookup<'p> {
    Found(Member<'p>),
    Absent,
    /// A base type is not known for sure.
    Unknown,
}

impl<'p> Classes<'p> {
    pub fn new(flow: &Flow<'p>) -> Self {
        let mut classes = Classes::default();
        for step in &flow.steps {
            if let Event::Statement(statement) = step.event
                && let StatementKind::Type(definition) = &statement.kind
            {
                classes.add(definition);
            }
        }
        let bases = classes.all.iter().flat_map(|class| &class.definition.base);
        let bases: HashSet<Name> = bases.cloned().collect();
        for class in &mut classes.all {
            class.is_extended = bases.contains(&class.definition.name);
        }
        classes
    }

    fn add(&mut self, definition: &'p TypeDefinition) {
        let attributes = definition.attributes.iter();
        let attributes = attributes.map(|own| (own.name.clone(), Member::Attribute(own)));
        let methods = definition.methods.iter();
        let methods = methods.filter_map(|own| Some((own.name.clone()?, Member::Method(own))));
        if !definition.singleton {
            let named = self.by_name.entry(definition.name.clone()).or_default();
            named.push(self.all.len());
        }
        self.by_address.insert(definition, self.all.len());
        self.all.push(Class {
            definition,
            members: attributes.chain(methods).collect(),
            is_extended: false,
        });
    }

    pub fn id(&self, definition: &TypeDefinition) -> ClassId {
        self.by_address[&std::ptr::from_ref(definition)]
    }

    /// `None` if the program has no type of this name, or several.
    pub fn named(&self, name: &str) -> Option<ClassId> {
        match self.by_name.get(name)?[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// A class and then its ancestors, as far as they are known.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = &Class<'p>> {
        let base = |class: &&Class| Some(&self.all[self.named(class.definition.base.as_ref()?)?]);
        std::iter::successors(Some(&self.all[class]), base).take(MOST_ANCESTORS)
    }

    pub fn member(&self, class: ClassId, name: &str) -> Lookup<'p> {
        let mut has_base = false;
        for ancestor in self.lineage(class) {
            if let Some(&member) = ancestor.members.get(name) {
                return Lookup::Found(member);
            }
            has_base = ancestor.definition.base.is_some();
        }
        match has_base {
            true => Lookup::Unknown,
            false => Lookup::Absent,
        }
    }
}
