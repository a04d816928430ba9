//! Giving each variable its place: a register, or the global slot of its name.
//!
//! Every scope has registers of its own for the variables that it may make. So leaving a scope
//! costs nothing, unless it has bound global slots under dynamic scope and must restore them.

use quintet_ir::NodeId;
use quintet_runtime::Map;

use super::{Assembler, Compiler};
use crate::bytecode::{Declared, Instruction, LocalDebugInfo, Mirror, Place, Slot, Symbol};
use crate::resolve::{Extent, VariableId};

#[derive(Clone, Copy)]
pub(super) struct Allocation {
    pub place: Place,
    pub declared: Declared,
    has_debug_info: bool,
}

struct Scope {
    first_register: u32,
    /// The debug information of the code around it.
    outer_locals: Option<u32>,
    /// The registers that its variables are in.
    registers: Vec<Slot>,
    /// It may leave dynamic bindings to undo.
    restores: bool,
}

#[derive(Default)]
pub(super) struct Scopes {
    pub allocations: Map<VariableId, Allocation>,
    /// Where the call keeps its own version of each outer variable that it has one of.
    pub own_versions: Map<Symbol, Place>,
    pub mirrors: Map<Symbol, Mirror>,
    open: Vec<Scope>,
    /// How many variables live in each register.
    occupants: Map<u32, usize>,
}

impl Scopes {
    pub fn level(&self) -> u16 {
        self.open.len() as u16
    }

    pub fn holds_variable(&self, register: Slot) -> bool {
        self.occupants
            .get(&register.0)
            .is_some_and(|&count| count > 0)
    }
}

impl Compiler<'_, '_> {
    /// Gives a scope's variables their places. Those in `placed` stay in the registers where their
    /// values arrive, if they can be in registers at all.
    pub(super) fn open_scope(
        &mut self,
        node: NodeId,
        extent: Extent,
        placed: &Map<VariableId, Slot>,
    ) {
        self.scopes.open.push(Scope {
            first_register: self.assembler.next_register,
            outer_locals: self.assembler.info.visible,
            registers: Vec::new(),
            restores: false,
        });
        for &id in self.names.scope(node, extent) {
            let (variable, arrival) = (&self.names.variables[id], placed.get(&id).copied());
            let place = self.allocate(variable.symbol, arrival);
            let allocation = Allocation {
                place,
                declared: Declared::Unknown,
                has_debug_info: false,
            };
            self.scopes.allocations.insert(id, allocation);
            // A register holds rubbish until it is written, so one that is tested must be cleared.
            let is_tested = variable.is_tested
                || (variable.competes_with_outer && self.outer_place(variable.symbol).is_some());
            if let (Place::Register(slot), true, None) = (place, is_tested, arrival) {
                self.emit(Instruction::Clear {
                    to: self.near(slot),
                });
            }
        }
    }

    /// A place for a variable of the innermost scope.
    pub(super) fn allocate(&mut self, symbol: Symbol, arrival: Option<Slot>) -> Place {
        let register =
            (!self.needs_global_slot(symbol)).then(|| arrival.unwrap_or_else(|| self.register()));
        let restores = register.is_none() && !self.in_global_scope();
        if let Some(scope) = self.scopes.open.last_mut() {
            scope.restores |= restores;
            scope.registers.extend(register);
        }
        register.map_or(Place::Global, |register| {
            *self.scopes.occupants.entry(register.0).or_default() += 1;
            Place::Register(register)
        })
    }

    /// Whether a variable of the innermost scope must be where other functions can find it.
    pub(super) fn needs_global_slot(&self, symbol: Symbol) -> bool {
        let escapes = self.escape.exposes(self.body_id, symbol);
        if !self.semantics.dynamic {
            return escapes && self.in_global_scope();
        }
        // With one slot for a name, `AssignDynamic` sets a caller's variable or makes a new one.
        escapes
            || (self.semantics.writes_through
                && self.escape.inherits(self.program, self.body_id, symbol))
    }

    pub(super) fn in_global_scope(&self) -> bool {
        self.body_id == 0 && self.scopes.level() == 1
    }

    pub(super) fn close_scope(&mut self) {
        self.unwind(self.scopes.level());
        let Some(scope) = self.scopes.open.pop() else {
            return;
        };
        for register in scope.registers {
            self.scopes
                .occupants
                .entry(register.0)
                .and_modify(|count| *count -= 1);
        }
        self.assembler.info.visible = scope.outer_locals;
        self.assembler.next_register = scope.first_register;
    }

    /// Undoes the dynamic bindings of the scopes from `level` inwards.
    pub(super) fn unwind(&mut self, level: u16) {
        let mut left = self.scopes.open.iter().skip(usize::from(level) - 1);
        if left.any(|scope| scope.restores) {
            self.emit(Instruction::Unwind { level });
        }
    }

    /// Lets listings and error hints name a variable, from its first value on.
    pub(super) fn describe(&mut self, id: VariableId) {
        let variable = &self.names.variables[id];
        if let Some(allocation) = self.scopes.allocations.get_mut(&id)
            && !std::mem::replace(&mut allocation.has_debug_info, true)
        {
            let place = allocation.place;
            self.add_debug_info(variable.symbol, place, variable.level);
        }
    }

    pub(super) fn add_debug_info(&mut self, symbol: Symbol, place: Place, level: u16) {
        let Assembler { image, info, .. } = &mut self.assembler;
        image.locals.push(LocalDebugInfo {
            symbol,
            place,
            level,
            earlier: info.visible,
        });
        info.visible = Some(image.locals.len() as u32 - 1);
    }
}
