//! The objects that handles point to, apart from texts and dictionaries.

use std::any::Any;
use std::cell::OnceCell;
use std::collections::VecDeque;
use std::rc::Rc;

use num_bigint::BigInt;

use super::arena::Object;
use crate::types::TypeId;
use crate::value::{FunctionId, Kind, Value};

pub(super) const VALUE_BYTES: usize = size_of::<Value>();

/// What must be checked before a container is changed.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContainerHeader {
    /// The other fields in one byte, so that a store tests only this.
    pub store_check: StoreCheck,
    pub frozen: bool,
    /// Another place may hold this container as a copy of its own, so copy before changing.
    pub shared: bool,
    /// The declared type that it was last found to fit.
    pub verified: TypeId,
    /// The heap's epoch at that check, which matters only if it holds containers.
    pub epoch: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum StoreCheck {
    #[default]
    Open,
    /// Verified to hold only this kind of value.
    Only(Kind),
    Closed,
}

#[derive(Default)]
pub struct List {
    pub items: VecDeque<Value>,
    pub header: ContainerHeader,
}

impl Object for List {
    fn owned_bytes(&self) -> usize {
        self.items.capacity() * VALUE_BYTES
    }

    fn release(&mut self) {
        /// Short lists come and go by the million, so their buffers are worth keeping.
        const KEPT_CAPACITY: usize = 4;
        self.header = ContainerHeader::default();
        match self.items.capacity() {
            ..=KEPT_CAPACITY => self.items.clear(),
            _ => self.items = VecDeque::new(),
        }
    }
}

#[derive(Default)]
pub struct Boxed {
    pub value: Value,
    pub frozen: bool,
}

impl Object for Boxed {
    fn owned_bytes(&self) -> usize {
        0
    }
}

#[derive(Default)]
pub(super) struct Big {
    pub integer: Option<Rc<BigInt>>,
    /// Its first decimal digits, once a preview has needed them.
    pub leading_digits: OnceCell<Box<str>>,
}

impl Object for Big {
    fn owned_bytes(&self) -> usize {
        let digits = |number: &Rc<BigInt>| 64 + number.bits() as usize / 8;
        self.integer.as_ref().map_or(0, digits)
    }
}

/// A function with values: a lambda's captures, or a method's instance.
#[derive(Default)]
pub struct Closure {
    pub function: FunctionId,
    pub values: Box<[Value]>,
}

impl Object for Closure {
    fn owned_bytes(&self) -> usize {
        self.values.len() * VALUE_BYTES
    }
}

#[derive(Default)]
pub struct Instance {
    pub layout: u32,
    pub frozen: bool,
    pub attributes: Box<[Value]>,
}

impl Object for Instance {
    fn owned_bytes(&self) -> usize {
        self.attributes.len() * VALUE_BYTES
    }
}

/// An object of a dialect's library. It must hold no [`Value`], as the collector cannot see in.
pub trait Foreign: Any {
    fn type_name(&self) -> &'static str;

    /// The memory that it holds, for the memory limit.
    fn bytes(&self) -> usize {
        0
    }
}

#[derive(Default)]
pub(super) struct ForeignSlot(pub Option<Rc<dyn Foreign>>);

impl Object for ForeignSlot {
    fn owned_bytes(&self) -> usize {
        self.0.as_ref().map_or(0, |object| 32 + object.bytes())
    }
}
