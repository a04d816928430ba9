//! Environments: tables from names to variables, each inside a parent.
//!
//! Only the reference interpreter makes them, since the compiler gives every variable a register
//! or a global slot. They are on the heap because a closure can outlive the call that made it.

use quintet_ir::Name;

use super::Heap;
use super::arena::Object;
use crate::objects::MemberId;
use crate::types::TypeId;
use crate::value::{EnvironmentId, FunctionId, Value};
use crate::{Map, Namespace, OrderedMap};

pub type Key = (Namespace, Name);

#[derive(Default)]
pub struct Environment {
    pub variables: OrderedMap<Key, Variable>,
    pub parent: Option<EnvironmentId>,
    /// How many environments lie outside this one.
    pub depth: usize,
    /// The outermost environment of the same call. That is this one, unless it is a block's.
    pub call: EnvironmentId,
    /// The method that this code is written in, if any.
    pub method: Option<MethodCall>,
    /// While its call is active: where the names that were sought outside it were found.
    pub outer_names: Option<Map<Key, Option<EnvironmentId>>>,
}

#[derive(Clone, Copy)]
pub struct MethodCall {
    pub function: FunctionId,
    pub instance: Value,
    /// The depth of the method's own environment. The instance's members come just outside it.
    pub depth: usize,
}

#[derive(Clone, Copy)]
pub struct Variable {
    pub content: Content,
    pub declared: Option<TypeId>,
    /// It is a call's own version of an outer variable, so a declaration may still hide it.
    pub is_own_version: bool,
}

impl Variable {
    pub fn new(content: Content, declared: Option<TypeId>) -> Self {
        Variable {
            content,
            declared,
            is_own_version: false,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Content {
    Value(Value),
    /// The variable is another name for this place.
    Reference(Place),
    Thunk(Thunk),
}

/// Somewhere that can be read and assigned.
#[derive(Clone, Copy)]
pub enum Place {
    /// The variable at this position in an environment.
    Variable(EnvironmentId, usize),
    Member(Value, MemberId),
}

/// An expression that has not been evaluated, with the surroundings in which it was written.
#[derive(Clone, Copy)]
pub struct Thunk {
    /// The engine's number for the expression.
    pub expression: usize,
    pub environment: EnvironmentId,
    /// The type that is being defined, if it is written in the default of an attribute.
    pub prototype: Option<Value>,
}

const VARIABLE_BYTES: usize = size_of::<(u64, Key, Variable)>();

impl Object for Environment {
    fn owned_bytes(&self) -> usize {
        let remembered = self.outer_names.as_ref().map_or(0, Map::len);
        (self.variables.capacity() + remembered) * VARIABLE_BYTES
    }
}

impl Environment {
    /// Adds what it refers to, for the collector.
    pub(super) fn trace(&self, pending: &mut Vec<Value>) {
        pending.extend(self.parent.map(Value::Environment));
        pending.extend(self.method.map(|method| method.instance));
        for variable in self.variables.values() {
            match variable.content {
                Content::Value(value) | Content::Reference(Place::Member(value, _)) => {
                    pending.push(value)
                }
                Content::Reference(Place::Variable(other, _)) => {
                    pending.push(Value::Environment(other))
                }
                Content::Thunk(thunk) => {
                    pending.push(Value::Environment(thunk.environment));
                    pending.extend(thunk.prototype);
                }
            }
        }
    }
}

impl Heap {
    /// The outermost environment of a call, or of the top level.
    pub fn new_call_environment(&mut self, parent: Option<EnvironmentId>) -> EnvironmentId {
        let environment = Environment {
            parent,
            depth: parent.map_or(0, |parent| self.environment(parent).depth + 1),
            ..Environment::default()
        };
        let id = EnvironmentId(self.environments.insert(environment, &mut self.bytes));
        self.environment_mut(id).call = id;
        id
    }

    /// An environment for a block, within the same call as `parent`.
    pub fn new_block_environment(&mut self, parent: EnvironmentId) -> EnvironmentId {
        let &Environment { call, method, .. } = self.environment(parent);
        let id = self.new_call_environment(Some(parent));
        let block = self.environment_mut(id);
        (block.call, block.method) = (call, method);
        id
    }

    pub fn environment(&self, id: EnvironmentId) -> &Environment {
        &self.environments[id.0]
    }

    pub fn environment_mut(&mut self, id: EnvironmentId) -> &mut Environment {
        &mut self.environments[id.0]
    }

    /// An environment and those around it, innermost first.
    pub fn chain(
        &self,
        innermost: EnvironmentId,
    ) -> impl Iterator<Item = (EnvironmentId, &Environment)> {
        std::iter::successors(Some(innermost), |&id| self.environment(id).parent)
            .map(|id| (id, self.environment(id)))
    }

    /// Adds a variable, or replaces the one of its name. True if it is new.
    pub fn define(&mut self, id: EnvironmentId, key: Key, variable: Variable) -> bool {
        let environment = &mut self.environments[id.0];
        let before = environment.owned_bytes();
        let replaced = environment.variables.insert(key, variable);
        self.bytes += environment.owned_bytes() - before;
        replaced.is_none()
    }

    pub fn remember_outer_name(
        &mut self,
        id: EnvironmentId,
        key: Key,
        found: Option<EnvironmentId>,
    ) {
        if let Some(known) = &mut self.environments[id.0].outer_names {
            known.insert(key, found);
            self.bytes += VARIABLE_BYTES;
        }
    }
}
