//! The start of a call: binding its captures, its parameters, and its own versions of outer
//! variables.

use quintet_ir::{Binder, Function, Literal};
use quintet_runtime::value::Boxing;
use quintet_runtime::{Map, Namespace, OrderedMap, OrderedSet};

use super::Compiler;
use super::variables::{IfUnbound, Location};
use crate::bytecode::{Declared, FIRST_PARAMETER, Instruction, Mirror, Slot, Symbol, THIS};
use crate::resolve::{Extent, Membership, Resolution, Role};

impl Compiler<'_, '_> {
    /// The parameters from `least` on have defaults, and may not have been given.
    pub(super) fn prologue(&mut self, function: &Function, least: usize) {
        let (names, uses) = (self.names, self.uses());
        let captures = self.load_captures(function);
        let arrivals =
            (captures.iter().map(|&(register, _)| register)).chain((FIRST_PARAMETER..).map(Slot));
        let (mut placed, mut hidden) = (Map::default(), OrderedSet::default());
        for (binder, register) in function
            .captures
            .iter()
            .chain(&function.parameters)
            .zip(arrivals)
        {
            let name = names.of(&binder.id, Role::Declare);
            placed.entry(name.variables[0]).or_insert(register);
            hidden.insert(name.symbol);
        }
        // A method that names its instance may also assign to that name, so it gets a variable.
        let this = names.get(&function.id, Role::DeclareThis);
        if let Some(this) = this.filter(|_| !uses.mentions_this) {
            placed.insert(this.variables[0], THIS);
        }
        // What the call assigns outside any block is the same variable as its own version.
        let mut outer: OrderedSet<Symbol> = (uses.free_reads.iter().chain(&uses.free_writes))
            .copied()
            .collect();
        outer.retain(|symbol| !hidden.contains(symbol) && self.has_own_version(*symbol));
        let own: OrderedMap<Symbol, Slot> = outer
            .into_iter()
            .map(|symbol| (symbol, self.register()))
            .collect();
        for &id in names.scope(function.id.get(), Extent::Body) {
            let variable = &names.variables[id];
            let register = own.get(&variable.symbol).filter(|_| !variable.is_declared);
            placed.extend(register.map(|&register| (id, register)));
        }
        self.open_scope(function.id.get(), Extent::Body, &placed);

        for (capture, (register, declared)) in function.captures.iter().zip(captures) {
            self.bind_at_start(capture, register, declared);
        }
        this.into_iter()
            .for_each(|this| self.declare(this, THIS, Declared::Unknown, false));
        for (position, parameter) in function.parameters.iter().enumerate() {
            self.at(parameter.span, |this| {
                this.parameter(function, position, position >= least)
            });
        }
        own.into_iter()
            .for_each(|(symbol, register)| self.own_version(symbol, register));
    }

    /// Takes each capture into a register, and its type too if that was not known when compiling.
    fn load_captures(&mut self, function: &Function) -> Vec<(Slot, Declared)> {
        let mut types = self.capture_types.remove(&self.body_id).unwrap_or_default();
        types.resize(function.captures.len(), Declared::Unknown);
        let mut positions = 0..=u16::MAX;
        let mut take = || {
            let (register, position) = (self.register(), positions.next().unwrap_or(0));
            self.emit(Instruction::GetCapture {
                to: self.near(register),
                position,
            });
            register
        };
        let load = |declared| match (take(), declared) {
            (value, Declared::InRegister(_) | Declared::InGlobal(_)) => {
                (value, Declared::InRegister(take()))
            }
            known => known,
        };
        types.into_iter().map(load).collect()
    }

    fn bind_at_start(&mut self, binder: &Binder, register: Slot, declared: Declared) {
        self.refuse_redeclaration(binder);
        self.declare(
            self.names.of(&binder.id, Role::Declare),
            register,
            declared,
            false,
        );
    }

    fn parameter(&mut self, function: &Function, position: usize, optional: bool) {
        let parameter = &function.parameters[position];
        let (register, declared) = (
            Slot(FIRST_PARAMETER).plus(position),
            self.binder_type(parameter),
        );
        if optional {
            let given = self.label();
            self.jump_if_set(register, given);
            self.with_temporaries(|this| this.initial_value(parameter, register, declared));
            self.place(given);
        }
        let needs_copy = match self.semantics.copy_on_write {
            true => self.is_changed(&parameter.name) && !function.writes_back,
            false => !self
                .copy_elision
                .elides_copy(self.program.variable(&parameter.name)),
        };
        if parameter.copied {
            self.emit(Instruction::CopyTree {
                value: self.near(register),
            });
        } else if needs_copy && self.semantics.plan.arguments.copies() {
            self.snapshot(register);
        }
        self.bind_at_start(parameter, register, declared);
    }

    fn membership(&self, symbol: Symbol) -> Membership {
        match self.program.symbols.is_in(Namespace::Variable, symbol) {
            true => (self.program).membership(self.body_id, &self.program.symbols.name(symbol)),
            false => Membership::No,
        }
    }

    /// Whether the call starts with a variable of its own that has an outer one's value.
    ///
    /// In `fun f() { n = n + 1; }` the assignment must leave the global `n` alone. Nothing can
    /// assign that global while `f` runs, so `f` may as well read it first and use one variable.
    /// The one exception is an update of a constant's number, for which see [`Mirror`].
    fn has_own_version(&self, symbol: Symbol) -> bool {
        let may_be_outside = self.escape.inherits(self.program, self.body_id, symbol)
            || self.membership(symbol) != Membership::No;
        let is_seen = self.uses().free_reads.contains(&symbol)
            || (self.semantics.dynamic && self.escape.exposes(self.body_id, symbol));
        let is_assigned = self.uses().free_writes.contains(&symbol);
        !self.semantics.writes_through
            && may_be_outside
            && ((is_assigned && is_seen) || self.copies_outer(symbol))
    }

    fn copies_outer(&self, symbol: Symbol) -> bool {
        self.semantics.outer_copied
            && !self.semantics.copy_on_write
            && self.program.symbols.is_in(Namespace::Variable, symbol)
            && !self.copy_elision.elides_copy(symbol)
            && self.uses().free_reads.contains(&symbol)
    }

    fn own_version(&mut self, symbol: Symbol, register: Slot) {
        let (name, done) = (self.program.symbols.name(symbol), self.label());
        let (member, is_read) = (
            self.membership(symbol),
            self.uses().free_reads.contains(&symbol),
        );
        let boxing = self.boxing.of_variable(self.body_id, &name);
        if member == Membership::Possibly {
            // If the name is an attribute's, callees must go on seeing the outer variable.
            let (member, other) = (self.member_id(symbol), self.label());
            self.branch_on_attribute(THIS, member, register, false, other);
            self.peek(Location::Global(symbol), register, boxing);
            self.jump(done);
            self.place(other);
        }
        let outside = Resolution {
            symbol,
            span: self.assembler.info.span,
            body: self.body_id,
            variables: Default::default(),
            member,
            outer: true,
            is_definite: false,
            creates: false,
        };
        match is_read {
            true => self.read(&outside, register, boxing, IfUnbound::GiveUnset),
            // Only callees will look, and they do not see this instance's members.
            false => self.peek(Location::Global(symbol), register, boxing),
        }
        if self.copies_outer(symbol) || (self.semantics.copy_on_write && self.is_changed(&name)) {
            self.snapshot(register);
        }
        self.place(done);
        let place = self.allocate(symbol, Some(register));
        self.bind(Location::new(place, symbol), register, false);
        self.scopes.own_versions.insert(symbol, place);
        self.add_debug_info(symbol, place, 1);
        if !boxing.and(Boxing::NUMBERS).is_none() && !self.copies_outer(symbol) {
            let is_unassigned = self.register();
            self.load_literal(is_unassigned, &Literal::Integer(1));
            let mirror = Mirror {
                place,
                is_unassigned,
            };
            self.scopes.mirrors.insert(symbol, mirror);
        }
    }
}
