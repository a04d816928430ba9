//! Checking values against declared types.
//!
//! A container remembers the type that it last fitted, and checked stores keep that true.
//! When one stops fitting, the containers that hold it cannot be found, so the heap's epoch
//! goes up and every container of containers is checked anew.

use quintet_ir::with_stack;

use crate::heap::StoreCheck;
use crate::types::{Form, TypeId};
use crate::value::{Boxing, Kind, Value};
use crate::{Check, Fault, Outcome, Runtime};

impl Runtime<'_> {
    pub fn check(&mut self, value: Value, expected: TypeId, check: Check) -> Outcome<()> {
        match self.type_mismatch(value, expected)? {
            Some((found, wanted)) => Fault::TypeMismatch {
                check,
                found,
                wanted,
            }
            .raise(),
            None => Ok(()),
        }
    }

    /// The kinds found and wanted at a place where the value does not fit.
    pub fn type_mismatch(
        &mut self,
        value: Value,
        expected: TypeId,
    ) -> Outcome<Option<(Kind, Kind)>> {
        let (found, epoch) = (self.heap.kind(value), self.heap.epoch);
        match self.types.form(expected).kind() {
            Some(wanted) if wanted != found => return Ok(Some((found, wanted))),
            Some(Kind::List | Kind::Dictionary) => {}
            _ => return Ok(None),
        }
        let header = self.heap.header_mut(value).copied().unwrap_or_default();
        if header.verified == expected
            && (header.store_check != StoreCheck::Closed || header.epoch == epoch)
        {
            return Ok(None);
        }
        let (key_type, element_type) = self.types.contents(expected);
        self.charge_fuel(self.heap.length(value).unwrap_or(0) + 1)?;
        let parts: Vec<(Value, TypeId)> = match value {
            Value::List(list) => self
                .heap
                .items(list)
                .iter()
                .map(|&item| (item, element_type))
                .collect(),
            Value::Dictionary(entries) => self
                .heap
                .dictionary(entries)
                .iter()
                .flat_map(|(key, value)| [(key, key_type), (value, element_type)])
                .collect(),
            _ => Vec::new(),
        };
        let type_mismatch = with_stack(|| {
            parts
                .into_iter()
                .map(|(part, expected)| self.type_mismatch(part, expected))
                .find_map(Result::transpose)
        });
        if type_mismatch.is_none() {
            self.remember(value, expected);
        }
        type_mismatch.transpose()
    }

    fn remember(&mut self, container: Value, fitted: TypeId) {
        // Through an alias, an integer can turn into a float without any store.
        if !self.optimisations.caches_type_checks
            || self.identity() == Boxing::ALL
            || self.types.is_open(fitted)
        {
            return;
        }
        if self
            .heap
            .header_mut(container)
            .is_some_and(|header| header.verified != fitted)
        {
            self.heap.forget_type(container);
        }
        let store_check = match self.types.form(self.types.contents(fitted).1) {
            Form::Scalar(kind) => StoreCheck::Only(kind),
            _ => StoreCheck::Closed,
        };
        let epoch = self.heap.epoch;
        if let Some(header) = self.heap.header_mut(container) {
            (header.verified, header.store_check, header.epoch) = (fitted, store_check, epoch);
        }
    }

    /// The type guessed from a value: a container's from its first entry, and open if it has none.
    pub fn shape_of(&mut self, value: Value) -> TypeId {
        /// No declared type is deeper, and a cycle must end somewhere.
        const DEEPEST: usize = 1500;
        self.shape_within(value, DEEPEST)
    }

    fn shape_within(&mut self, value: Value, depth: usize) -> TypeId {
        let inner = |machine: &mut Self, part: Option<Value>| match part.zip(depth.checked_sub(1)) {
            Some((part, depth)) => with_stack(|| machine.shape_within(part, depth)),
            None => TypeId::ANY,
        };
        let form = match value {
            Value::List(list) => Form::List(inner(self, self.heap.items(list).front().copied())),
            Value::Dictionary(dictionary) => {
                let (key, value) = self.heap.dictionary(dictionary).iter().next().unzip();
                Form::Dictionary(inner(self, key), inner(self, value))
            }
            other => Form::Scalar(self.heap.kind(other)),
        };
        self.types.intern(form)
    }

    /// Checks a new element against the container's `declared` type, or else its shape.
    /// Afterwards the element may be added without the container forgetting its type.
    pub fn check_store(
        &mut self,
        container: Value,
        key: Option<Value>,
        element: Value,
        declared: Option<TypeId>,
        method: Option<&'static str>,
    ) -> Outcome<()> {
        let expected = declared.unwrap_or_else(|| self.shape_of(container));
        let check = Check::Store {
            container: self.heap.kind(container),
            method,
        };
        let (key_type, element_type) = self.types.contents(expected);
        key.into_iter()
            .try_for_each(|key| self.check(key, key_type, check.clone()))?;
        self.check(element, element_type, check)?;

        let verified = self
            .heap
            .header_mut(container)
            .map_or(TypeId::ANY, |header| header.verified);
        if verified == TypeId::ANY && self.heap.length(container) == Some(0) {
            self.remember(container, expected);
        } else if verified != expected {
            let (key_type, element_type) = self.types.contents(verified);
            let key_mismatch = key
                .map(|key| self.type_mismatch(key, key_type))
                .transpose()?
                .flatten();
            if key_mismatch.is_some() || self.type_mismatch(element, element_type)?.is_some() {
                self.heap.forget_type(container);
            }
        }
        Ok(())
    }
}
