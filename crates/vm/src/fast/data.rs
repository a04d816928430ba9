//! Globals, elements and attributes.

use super::outlined;
use super::{Continue, Dispatch, only_if, slowly};
use crate::SavedBinding;
use quintet_compiler::bytecode::{Register, Slot, Symbol};
use quintet_runtime::heap::StoreCheck;
use quintet_runtime::objects::MemberId;
use quintet_runtime::types::TypeId;
use quintet_runtime::value::{Boxing, Value};

impl Dispatch<'_, '_> {
    #[inline(always)]
    pub(super) fn store_far(&mut self, to: Slot, from: Register) -> Continue {
        self.stack[self.vm.slot(to)].set(self.get(from));
        Some(())
    }

    #[inline(always)]
    pub(super) fn get_global(&mut self, to: Register, boxing: Boxing, global: Symbol) -> Continue {
        let value = self.vm.globals[global.0 as usize];
        only_if(!value.is_unset() && (boxing.is_none() || !boxing.covers(value)))?;
        self.set(to, value)
    }

    /// With a `level`, the old value comes back when the scope at that level ends.
    #[inline(always)]
    pub(super) fn set_global(
        &mut self,
        global: Symbol,
        from: Register,
        level: Option<u16>,
    ) -> Continue {
        let new = self.get(from);
        let value = std::mem::replace(&mut self.vm.globals[global.0 as usize], new);
        if let Some(level) = level {
            let owner = (self.vm.frames.len() as u32, level);
            self.vm.saved_bindings.push(SavedBinding {
                global,
                value,
                owner,
            });
        }
        Some(())
    }

    #[inline(always)]
    pub(super) fn unwind(&mut self, level: u16) -> Continue {
        self.vm.unwind((self.vm.frames.len() as u32, level));
        Some(())
    }

    #[inline(always)]
    pub(super) fn new_list(&mut self, to: Register, first: Slot, count: u16) -> Continue {
        let items = self
            .registers
            .get(first.0 as usize..first.0 as usize + usize::from(count))?;
        let list = self
            .runtime
            .heap
            .list_of(items.iter().map(std::cell::Cell::get));
        self.set_new(to, Value::List(list))
    }

    #[inline(always)]
    fn item(&self, container: Register, index: Register, origin: u8) -> Option<Value> {
        let (Value::List(list), Value::Integer(index)) = (self.get(container), self.get(index))
        else {
            return slowly();
        };
        let item = self
            .runtime
            .heap
            .items(list)
            .get(index.wrapping_sub(origin.into()) as usize);
        item.copied().or_else(slowly)
    }

    #[inline(always)]
    pub(super) fn get_index(
        &mut self,
        to: Register,
        container: Register,
        index: Register,
        origin: u8,
    ) -> Continue {
        if let (Value::List(_), Value::Integer(_)) = (self.get(container), self.get(index)) {
            return self.set(to, self.item(container, index, origin)?);
        }
        let (container, index) = (self.get(container), self.get(index));
        let element = match (container, index) {
            (Value::Dictionary(dictionary), Value::Integer(key)) => {
                outlined::value_by_integer(&self.runtime.heap, dictionary, key)
            }
            _ => outlined::element(&mut self.runtime.heap, container, index, origin),
        };
        only_if(!element.is_unset())?;
        self.set_new(to, element)
    }

    #[inline(always)]
    pub(super) fn share_element(
        &mut self,
        to: Register,
        container: Register,
        index: Register,
        origin: u8,
        boxing: Boxing,
    ) -> Continue {
        let element = self.item(container, index, origin)?;
        only_if(!boxing.covers(element))?;
        self.set(to, element)
    }

    #[inline(always)]
    pub(super) fn own_element(
        &mut self,
        to: Register,
        container: Register,
        index: Register,
        origin: u8,
    ) -> Continue {
        let element = self.item(container, index, origin)?;
        let is_unshared = |value| matches!(value, Value::List(list) if !self.runtime.heap.list(list).header.shared);
        only_if(is_unshared(self.get(container)) && is_unshared(element))?;
        self.set(to, element)
    }

    /// Replaces an element of a container whose header passes this [`StoreCheck`].
    #[inline(always)]
    pub(super) fn set_index(
        &mut self,
        container: Register,
        index: Register,
        value: Register,
        origin: u8,
        store_check: StoreCheck,
    ) -> Continue {
        let (container, index, value) = (self.get(container), self.get(index), self.get(value));
        *outlined::slot(
            &mut self.runtime.heap,
            container,
            index,
            origin,
            store_check,
        )? = value;
        Some(())
    }

    #[inline(always)]
    pub(super) fn attribute(&self, object: Register, member: MemberId) -> Option<Value> {
        let Value::Instance(instance) = self.get(object) else {
            return slowly();
        };
        let position = self.runtime.layout(instance).attribute(member)?;
        Some(self.runtime.heap.instance(instance).attributes[position])
    }

    #[inline(always)]
    pub(super) fn set_attribute(
        &mut self,
        object: Register,
        member: MemberId,
        from: Register,
    ) -> Continue {
        let (Value::Instance(instance), value) = (self.get(object), self.get(from)) else {
            return slowly();
        };
        let position = self.runtime.layout(instance).variable_attribute(member)?;
        let instance = self.runtime.heap.instance_mut(instance);
        only_if(!instance.frozen)?;
        instance.attributes[position] = value;
        Some(())
    }

    #[inline(always)]
    pub(super) fn check_type(&mut self, value: Register, expected: TypeId) -> Continue {
        let (value, epoch) = (self.get(value), self.runtime.heap.epoch);
        let header = self.runtime.heap.header_mut(value)?;
        only_if(
            header.verified == expected
                && (header.store_check != StoreCheck::Closed || header.epoch == epoch),
        )
    }
}
