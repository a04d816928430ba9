//! Where the identity of a number or a text can show.
//!
//! Values flow along a graph whose nodes are variables, results and "any element". A scalar
//! needs a cell only when it is aliased from a node that leads to one where it is changed.

mod flow;
mod solve;

use quintet_ir::{Expression, Name};
use smallvec::{SmallVec, smallvec};

use super::{Catalogue, Map, Membership, Reach, RoutineId, Set, Uses};
use crate::bytecode::Symbol;
use crate::value::Boxing;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Holder {
    Local(RoutineId, Symbol),
    /// A global, an attribute, or a variable that callees see.
    Outer(Symbol),
    Result(RoutineId),
    Elements,
    AnyArgument,
    AnyResult,
    /// Where lists and instances come from.
    Objects,
}

#[derive(Clone, Copy)]
struct Source {
    holder: Holder,
    /// The very object flows, and not just something of its type.
    same: bool,
}

type Sources = SmallVec<[Source; 2]>;

fn same(holder: Holder) -> Sources {
    smallvec![Source { holder, same: true }]
}

const OBJECT: Source = Source {
    holder: Holder::Objects,
    same: false,
};

pub(crate) struct Identity<'c, 'p> {
    catalogue: &'c Catalogue<'p>,
    uses: &'c [Uses],
    reach: &'c Reach,
    /// For each holder, where its values come from.
    inflow: Map<Holder, Vec<Source>>,
    changed: Map<Holder, Boxing>,
    /// Holders whose values may outlive their call.
    kept: Set<Holder>,
    /// Right operands, each with what flows into the left and into it.
    operations: Vec<(*const Expression, Sources, Sources)>,
    kept_operands: Set<*const Expression>,
    used_as_values: Set<Name>,
    /// Some built-in that the program uses calls it back.
    calls_back: bool,
    routine: RoutineId,
}

impl<'c, 'p> Identity<'c, 'p> {
    pub fn new(catalogue: &'c Catalogue<'p>, uses: &'c [Uses], reach: &'c Reach) -> Self {
        let mut identity = Identity {
            catalogue,
            uses,
            reach,
            inflow: Map::default(),
            changed: Map::default(),
            kept: Set::default(),
            operations: Vec::new(),
            kept_operands: Set::default(),
            used_as_values: Set::default(),
            calls_back: false,
            routine: 0,
        };
        if !catalogue.open && !catalogue.modes.identity.is_none() {
            (0..catalogue.routines.len()).for_each(|routine| identity.add_routine(routine));
            identity.connect_function_values();
            identity.connect_implicit_calls();
            identity.connect_operands();
            identity.solve();
        }
        identity
    }

    /// The scalars that may be changed after they leave this variable, or while in it.
    pub fn of_variable(&self, routine: RoutineId, name: &Name) -> Boxing {
        self.of(self.holder(routine, name))
    }

    pub fn of_elements(&self) -> Boxing {
        self.of(Holder::Elements)
    }

    /// The scalars that need a cell to be passed here from a variable that the callee cannot see.
    pub fn of_parameter(&self, routine: RoutineId, position: usize) -> Boxing {
        match self.parameter(routine, position) {
            Some(holder) if self.catalogue.open || self.kept.contains(&holder) => Boxing::ALL,
            Some(holder) => self.of(holder),
            None => Boxing::NONE,
        }
    }

    /// Whether this right operand may end up in a list, or in an overloaded operator.
    pub fn keeps(&self, operand: &Expression) -> bool {
        let modes = self.catalogue.modes;
        let possible = modes.rules.operators_keep_operands && modes.identity == Boxing::ALL;
        possible
            && (self.catalogue.open || self.kept_operands.contains(&std::ptr::from_ref(operand)))
    }

    fn of(&self, holder: Holder) -> Boxing {
        let changed = self.changed.get(&holder).copied().unwrap_or_default();
        if self.catalogue.open {
            Boxing::ALL
        } else {
            changed
        }
        .and(self.catalogue.modes.identity)
    }

    fn holder(&self, routine: RoutineId, name: &Name) -> Holder {
        let (catalogue, uses) = (self.catalogue, &self.uses[routine]);
        let symbol = catalogue.variable(name);
        let is_parameter = || {
            catalogue.routines[routine]
                .function
                .is_some_and(|f| f.parameters.iter().any(|p| p.name == *name))
        };
        let outer = self.reach.exposes(routine, symbol)
            || (routine != 0 && uses.free_reads.contains(&symbol))
            || (catalogue.modes.writes_through && uses.free_writes.contains(&symbol))
            || catalogue.may_be_earlier_attribute(name)
            || (catalogue.membership(routine, name) != Membership::No && !is_parameter());
        if outer {
            Holder::Outer(symbol)
        } else {
            Holder::Local(routine, symbol)
        }
    }

    fn parameter(&self, routine: RoutineId, position: usize) -> Option<Holder> {
        let parameter = self.catalogue.routines[routine]
            .function?
            .parameters
            .get(position)?;
        (!parameter.copied).then(|| self.holder(routine, &parameter.name))
    }
}
