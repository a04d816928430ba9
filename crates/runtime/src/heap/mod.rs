//! The heap: one arena for each type of object, and a count of the bytes in them.
//!
//! Allocating never collects. An engine asks [`Heap::wants_collection`] between
//! instructions or statements, so an operation may hold handles freely.

mod arena;
mod collect;
mod dictionary;
mod environment;
mod objects;
mod text;

use std::collections::VecDeque;
use std::rc::Rc;

use num_bigint::BigInt;

use crate::number::Number;
use crate::types::TypeId;
use crate::value::*;
use arena::{Arena, Object};
pub use dictionary::Dictionary;
pub use dictionary::{hash_integer, hash_of};
pub use environment::{Content, Environment, Key, MethodCall, Place, Thunk, Variable};
pub use objects::Foreign;
use objects::{Big, ForeignSlot, VALUE_BYTES};
pub use objects::{Boxed, Closure, ContainerHeader, Instance, List, StoreCheck};

#[derive(Default)]
pub struct Heap {
    lists: Arena<List>,
    dictionaries: Arena<Dictionary>,
    texts: Arena<text::Buffer>,
    boxes: Arena<Boxed>,
    bigs: Arena<Big>,
    closures: Arena<Closure>,
    instances: Arena<Instance>,
    foreigns: Arena<ForeignSlot>,
    environments: Arena<Environment>,
    /// One-character texts, by code point.
    characters: Vec<Value>,
    /// Live bytes at the last collection, and all that was allocated since.
    bytes: usize,
    /// Collect when `bytes` passes this.
    pub(crate) threshold: usize,
    /// Goes up whenever a verified container may have stopped fitting its type.
    pub epoch: u32,
}

impl Heap {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Counts memory that a [`Foreign`] object has taken since it was made.
    pub fn charge(&mut self, bytes: usize) {
        self.bytes += bytes;
    }

    #[inline]
    pub fn wants_collection(&self) -> bool {
        self.bytes > self.threshold
    }

    /// The value itself, out of its box if it is in one.
    #[inline]
    pub fn unbox(&self, value: Value) -> Value {
        match value {
            Value::Boxed(id) => self.boxes[id.0].value,
            other => other,
        }
    }

    #[inline]
    pub fn kind(&self, value: Value) -> Kind {
        self.unbox(value).kind().unwrap_or(Kind::Nothing)
    }

    /// Gives `value` a box if it is a scalar that `boxing` covers.
    #[inline]
    pub fn boxed(&mut self, value: Value, boxing: Boxing) -> Value {
        if !boxing.covers(value) {
            return value;
        }
        let id = Boxed {
            value,
            frozen: false,
        };
        Value::Boxed(BoxId(self.boxes.insert(id, &mut self.bytes)))
    }

    #[inline]
    pub fn box_mut(&mut self, id: BoxId) -> &mut Boxed {
        &mut self.boxes[id.0]
    }

    pub fn number(&self, value: Value) -> Option<Number> {
        match self.unbox(value) {
            Value::Integer(small) => Some(Number::Small(small)),
            Value::Float(float) => Some(Number::Float(float.get())),
            Value::BigInteger(big) => self.bigs[big.0].integer.clone().map(Number::Big),
            _ => None,
        }
    }

    pub fn new_number(&mut self, number: Number) -> Value {
        match number {
            Number::Small(small) => small.into(),
            Number::Float(float) => float.into(),
            Number::Big(big) => {
                let big = Big {
                    integer: Some(big),
                    ..Big::default()
                };
                Value::BigInteger(BigId(self.bigs.insert(big, &mut self.bytes)))
            }
        }
    }

    /// The first `COUNT` characters of a big integer. They are kept, because finding them takes
    /// as long as printing it all, and a trace asks for them at every step.
    pub(crate) fn leading_digits<const COUNT: usize>(&self, big: BigId) -> &str {
        let big = &self.bigs[big.0];
        big.leading_digits.get_or_init(|| {
            let digits = big
                .integer
                .as_ref()
                .map(ToString::to_string)
                .unwrap_or_default();
            digits[..digits.len().min(COUNT)].into()
        })
    }

    pub fn new_integer(&mut self, integer: BigInt) -> Value {
        self.new_number(integer.into())
    }

    pub fn new_list(&mut self, items: impl Into<VecDeque<Value>>) -> Value {
        let list = List {
            items: items.into(),
            header: ContainerHeader::default(),
        };
        Value::List(ListId(self.lists.insert(list, &mut self.bytes)))
    }

    pub fn new_pair(&mut self, first: Value, second: Value) -> Value {
        Value::Pair(self.list_from(&[first, second]))
    }

    pub fn list_from(&mut self, items: &[Value]) -> ListId {
        self.list_of(items.iter().copied())
    }

    /// Reuses the buffer that the slot's last list left behind.
    #[inline(never)]
    pub fn list_of(&mut self, items: impl ExactSizeIterator<Item = Value>) -> ListId {
        let slot = self.lists.claim();
        let list = &mut self.lists[slot];
        if list.items.capacity() < items.len() {
            list.items.reserve_exact(items.len());
        }
        for item in items {
            list.items.push_back(item);
        }
        self.bytes += Arena::<List>::SLOT_BYTES + list.owned_bytes();
        ListId(slot)
    }

    /// The elements of a list or pair, which may be in boxes.
    #[inline]
    pub fn items(&self, list: ListId) -> &VecDeque<Value> {
        &self.lists[list.0].items
    }

    #[inline]
    pub fn list(&self, list: ListId) -> &List {
        &self.lists[list.0]
    }

    #[inline]
    pub fn list_mut(&mut self, list: ListId) -> &mut List {
        &mut self.lists[list.0]
    }

    /// Changes a list in any way, so that it must prove its declared type anew.
    pub fn edit_list<T>(
        &mut self,
        list: ListId,
        edit: impl FnOnce(&mut VecDeque<Value>) -> T,
    ) -> T {
        self.forget_type(Value::List(list));
        self.edit_list_keeping_type(list, edit)
    }

    /// Changes a list by removing or reordering, or by adding what is known to fit.
    pub fn edit_list_keeping_type<T>(
        &mut self,
        list: ListId,
        edit: impl FnOnce(&mut VecDeque<Value>) -> T,
    ) -> T {
        let items = &mut self.lists[list.0].items;
        let before = items.capacity();
        let result = edit(items);
        self.bytes += items.capacity().saturating_sub(before) * VALUE_BYTES;
        result
    }

    pub fn new_dictionary(&mut self) -> DictionaryId {
        self.dictionary_from(Dictionary::default())
    }

    fn dictionary_from(&mut self, dictionary: Dictionary) -> DictionaryId {
        DictionaryId(self.dictionaries.insert(dictionary, &mut self.bytes))
    }

    #[inline]
    pub fn dictionary(&self, dictionary: DictionaryId) -> &Dictionary {
        &self.dictionaries[dictionary.0]
    }

    #[inline]
    pub fn dictionary_mut(&mut self, dictionary: DictionaryId) -> &mut Dictionary {
        &mut self.dictionaries[dictionary.0]
    }

    pub fn push_entry(&mut self, id: DictionaryId, hash: u64, key: Value, value: Value) {
        let dictionary = &mut self.dictionaries[id.0];
        let before = dictionary.owned_bytes();
        dictionary.push(hash, key, value);
        self.bytes += dictionary.owned_bytes().saturating_sub(before);
    }

    pub fn clear_dictionary(&mut self, dictionary: DictionaryId) {
        self.dictionaries[dictionary.0].clear();
    }

    /// The number of characters, elements or entries.
    #[inline]
    pub fn length(&self, value: Value) -> Option<usize> {
        match self.unbox(value) {
            Value::Text(text) => Some(self.text_length(text)),
            Value::List(list) | Value::Pair(list) => Some(self.items(list).len()),
            Value::Dictionary(dictionary) => Some(self.dictionary(dictionary).len()),
            _ => None,
        }
    }

    /// A new container with the same contents; anything else is returned as it is.
    pub fn shallow_copy(&mut self, value: Value) -> Value {
        match value {
            Value::List(list) => self.new_list(self.items(list).clone()),
            Value::Pair(pair) => self.new_pair(self.items(pair)[0], self.items(pair)[1]),
            Value::Dictionary(dictionary) => {
                let mut copy = self.dictionary(dictionary).clone();
                copy.header = ContainerHeader::default();
                Value::Dictionary(self.dictionary_from(copy))
            }
            other => other,
        }
    }

    #[inline]
    pub fn header_mut(&mut self, value: Value) -> Option<&mut ContainerHeader> {
        match value {
            Value::List(list) | Value::Pair(list) => Some(&mut self.lists[list.0].header),
            Value::Dictionary(dictionary) => Some(&mut self.dictionaries[dictionary.0].header),
            _ => None,
        }
    }

    /// Makes whoever next changes this container copy it first.
    #[inline]
    pub fn mark_shared(&mut self, value: Value) {
        if let Some(header) = self.header_mut(value) {
            header.shared = true;
            header.store_check = StoreCheck::Closed;
        }
    }

    pub fn forget_type(&mut self, value: Value) {
        let Some(header) = self
            .header_mut(value)
            .filter(|header| header.verified != TypeId::ANY)
        else {
            return;
        };
        header.verified = TypeId::ANY;
        if !header.frozen && !header.shared {
            header.store_check = StoreCheck::Open;
        }
        self.epoch = self.epoch.wrapping_add(1);
    }

    pub fn new_closure(&mut self, function: FunctionId, values: &[Value]) -> ClosureId {
        let closure = Closure {
            function,
            values: values.into(),
        };
        ClosureId(self.closures.insert(closure, &mut self.bytes))
    }

    #[inline]
    pub fn closure(&self, closure: ClosureId) -> &Closure {
        &self.closures[closure.0]
    }

    pub fn new_instance(&mut self, layout: u32, attributes: Box<[Value]>) -> InstanceId {
        let instance = Instance {
            layout,
            frozen: false,
            attributes,
        };
        InstanceId(self.instances.insert(instance, &mut self.bytes))
    }

    #[inline]
    pub fn instance(&self, instance: InstanceId) -> &Instance {
        &self.instances[instance.0]
    }

    #[inline]
    pub fn instance_mut(&mut self, instance: InstanceId) -> &mut Instance {
        &mut self.instances[instance.0]
    }

    pub fn new_foreign(&mut self, object: Rc<dyn Foreign>) -> Value {
        let slot = self
            .foreigns
            .insert(ForeignSlot(Some(object)), &mut self.bytes);
        Value::Foreign(ForeignId(slot))
    }

    pub fn foreign_name(&self, object: ForeignId) -> &'static str {
        (self.foreigns[object.0].0.as_ref()).map_or("", |object| object.type_name())
    }

    /// The library object in `value`, if it is a `T`.
    pub fn foreign<T: Foreign>(&self, value: Value) -> Option<Rc<T>> {
        let Value::Foreign(object) = value else {
            return None;
        };
        let object: Rc<dyn std::any::Any> = self.foreigns[object.0].0.clone()?;
        object.downcast().ok()
    }
}
