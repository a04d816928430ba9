//! Declared types, each stored once, so that a container can remember one by its number.

use indexmap::IndexSet;
use quintet_ir::Type;

use crate::value::Kind;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

impl TypeId {
    /// Everything fits this: it is the contents of an empty container's shape.
    pub const ANY: TypeId = TypeId(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Any,
    Scalar(Kind),
    List(TypeId),
    Dictionary(TypeId, TypeId),
}

impl Form {
    pub fn kind(self) -> Option<Kind> {
        match self {
            Form::Any => None,
            Form::Scalar(kind) => Some(kind),
            Form::List(_) => Some(Kind::List),
            Form::Dictionary(..) => Some(Kind::Dictionary),
        }
    }
}

pub struct Types(IndexSet<Form, foldhash::fast::FixedState>);

impl Default for Types {
    fn default() -> Self {
        Types([Form::Any].into_iter().collect())
    }
}

impl Types {
    pub fn intern(&mut self, form: Form) -> TypeId {
        TypeId(self.0.insert_full(form).0 as u32)
    }

    pub fn form(&self, id: TypeId) -> Form {
        self.0[id.0 as usize]
    }

    pub fn declared(&mut self, declared: &Type) -> TypeId {
        let form = match declared {
            Type::Nothing => Form::Scalar(Kind::Nothing),
            Type::Bool => Form::Scalar(Kind::Bool),
            Type::Integer => Form::Scalar(Kind::Integer),
            Type::Float => Form::Scalar(Kind::Float),
            Type::Text => Form::Scalar(Kind::Text),
            Type::Function => Form::Scalar(Kind::Function),
            Type::List(element) => Form::List(self.declared(element)),
            Type::Dictionary(key, value) => {
                Form::Dictionary(self.declared(key), self.declared(value))
            }
            Type::Inferred => Form::Any,
        };
        self.intern(form)
    }

    /// The types of a container's keys and of its elements or values.
    pub fn contents(&self, container: TypeId) -> (TypeId, TypeId) {
        match self.form(container) {
            Form::List(element) => (TypeId::ANY, element),
            Form::Dictionary(key, value) => (key, value),
            Form::Any | Form::Scalar(_) => (TypeId::ANY, TypeId::ANY),
        }
    }

    /// Whether some part of the type takes anything.
    pub fn is_open(&self, id: TypeId) -> bool {
        match self.form(id) {
            Form::Any => true,
            Form::Scalar(_) => false,
            Form::List(element) => self.is_open(element),
            Form::Dictionary(key, value) => self.is_open(key) || self.is_open(value),
        }
    }

    pub fn describe(&self, id: TypeId) -> String {
        match self.form(id) {
            Form::Any => "anything".to_owned(),
            Form::Scalar(kind) => format!("{kind:?}").to_lowercase(),
            Form::List(element) => format!("list<{}>", self.describe(element)),
            Form::Dictionary(key, value) => {
                format!(
                    "dictionary<{}, {}>",
                    self.describe(key),
                    self.describe(value)
                )
            }
        }
    }
}
