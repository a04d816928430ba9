//! The symbol table.

use std::cell::RefCell;

use quintet_ir::Name;
use quintet_runtime::{Namespace, OrderedSet};

/// A name within a namespace, which is also the number of its global slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

/// Numbers the names. It works through a shared reference, as every analysis meets new ones.
#[derive(Default)]
pub struct Symbols(RefCell<OrderedSet<(Option<Namespace>, Name)>>);

impl Symbols {
    pub fn intern(&self, namespace: Namespace, name: &Name) -> Symbol {
        self.number(Some(namespace), name)
    }

    /// The global slot that tells other code the declared type of the variable `name`.
    pub fn declared_type(&self, name: &Name) -> Symbol {
        self.number(None, name)
    }

    fn number(&self, namespace: Option<Namespace>, name: &Name) -> Symbol {
        Symbol(self.0.borrow_mut().insert_full((namespace, name.clone())).0 as u32)
    }

    pub fn name(&self, symbol: Symbol) -> Name {
        self.0.borrow()[symbol.0 as usize].1.clone()
    }

    /// `None` for the slot of a declared type.
    pub fn namespace(&self, symbol: Symbol) -> Option<Namespace> {
        self.0.borrow()[symbol.0 as usize].0
    }

    pub fn is_in(&self, namespace: Namespace, symbol: Symbol) -> bool {
        self.namespace(symbol) == Some(namespace)
    }

    pub fn count(&self) -> usize {
        self.0.borrow().len()
    }
}
