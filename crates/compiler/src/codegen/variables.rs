//! Reading and writing names.
//!
//! A name means the first of these that is bound: a variable of the open scopes, a member
//! of the instance, the global cell. Nearly always the compiler knows which.

use quintet_ir::Name;

use super::Compiler;
use super::scopes::{State, VariableId};
use crate::analysis::Membership;
use crate::bytecode::{Declared, Instruction, Place, Slot, SlowPathOperand, Symbol, THIS, Target};
use quintet_runtime::Fault;
use quintet_runtime::Namespace;
use quintet_runtime::objects::MemberId;
use quintet_runtime::value::Boxing;

/// The one place that a name is sure to mean.
#[derive(Clone, Copy)]
pub(super) enum Location {
    Register(Slot),
    Global(Symbol),
    Member(MemberId),
}

/// What a read of a name that is not bound does.
#[derive(Clone)]
pub(super) enum IfUnbound {
    GiveUnset,
    Fail(SlowPathOperand),
}

impl Compiler<'_, '_> {
    pub(super) fn membership(&self, symbol: Symbol) -> Membership {
        let symbols = self.program.symbols;
        let in_method = self.program.bodies[self.body_id].owner.is_some();
        match in_method && symbols.is_in(Namespace::Variable, symbol) {
            true => self.program.membership(self.body_id, &symbols.name(symbol)),
            false => Membership::No,
        }
    }

    pub(super) fn member_id(&mut self, symbol: Symbol) -> MemberId {
        self.assembler
            .runtime
            .objects
            .member(&self.program.symbols.name(symbol))
    }

    /// Where the name is read from, if that takes no search. A cell may still be unbound.
    pub(super) fn location(&mut self, symbol: Symbol) -> Option<Location> {
        if self.prototype.is_some() {
            return None;
        }
        let candidates = self.scopes.candidates(symbol);
        let variables = || candidates.iter().map(|&id| self.scopes.variables[id]);
        let certain = variables().any(|variable| variable.state == State::Bound);
        match (
            variables().next().map(|variable| variable.place),
            self.membership(symbol),
        ) {
            (Some(Place::Register(slot)), _) => {
                (certain && candidates.len() == 1).then_some(Location::Register(slot))
            }
            (None, Membership::Attribute) => Some(Location::Member(self.member_id(symbol))),
            (_, membership) if certain || membership == Membership::No => {
                let only_globals = variables().all(|variable| variable.place == Place::Global);
                let in_scope = certain
                    || self
                        .escape
                        .looks_outside(self.program, self.body_id, symbol);
                (only_globals && in_scope).then_some(Location::Global(symbol))
            }
            _ => None,
        }
    }

    /// The register of a variable, if it has one for sure. May emit the check that makes sure.
    pub(super) fn variable_register(&mut self, name: &Name) -> Option<Slot> {
        let symbol = self.program.variable(name);
        if let [only] = self.scopes.candidates(symbol)[..]
            && let variable = self.scopes.variables[only]
            && let (State::Uncertain, Place::Register(slot)) = (variable.state, variable.place)
            && self.prototype.is_none()
            && self.membership(symbol) == Membership::No
            // A variable of the call's own scope started as the outer one, if there was one.
            && ((variable.level == 1 && self.copies_in(symbol)) || !self.escape.inherits(self.program, self.body_id, symbol))
        {
            self.emit_with(
                Instruction::Require {
                    value: self.near(slot),
                },
                SlowPathOperand::Variable(name.clone()),
            );
            self.set_state(only, State::Bound);
        }
        match self.location(symbol) {
            Some(Location::Register(slot)) => Some(slot),
            _ => None,
        }
    }

    pub(super) fn read_variable(&mut self, name: &Name, to: Slot, boxing: Boxing) {
        self.variable_register(name);
        let failure = IfUnbound::Fail(SlowPathOperand::Variable(name.clone()));
        self.read(self.program.variable(name), to, boxing, failure);
    }

    pub(super) fn read(&mut self, symbol: Symbol, to: Slot, boxing: Boxing, unbound: IfUnbound) {
        match (self.location(symbol), unbound) {
            (Some(Location::Global(global)), IfUnbound::Fail(detail)) => {
                self.emit_with(
                    Instruction::GetGlobal {
                        to: self.near(to),
                        boxing,
                        global,
                    },
                    detail,
                );
            }
            (Some(location), _) => self.peek(location, to, boxing),
            // `to` may be a variable, which a failed search must leave as it was.
            (None, unbound) => self.with_temporaries(|this| {
                let found = this.register();
                this.search(symbol, found, boxing);
                if let IfUnbound::Fail(detail) = unbound {
                    this.emit_with(
                        Instruction::Require {
                            value: this.near(found),
                        },
                        detail,
                    );
                }
                this.copy_register(to, found);
            }),
        }
    }

    fn peek(&mut self, location: Location, to: Slot, boxing: Boxing) {
        match location {
            Location::Register(slot) => {
                self.box_register(slot, boxing);
                self.copy_register(to, slot);
            }
            Location::Global(global) => self.emit(Instruction::PeekGlobal {
                to: self.near(to),
                boxing,
                global,
            }),
            Location::Member(member) => self.get_member(to, THIS, member, boxing),
        }
    }

    fn get_member(&mut self, to: Slot, object: Slot, member: MemberId, boxing: Boxing) {
        self.emit(Instruction::GetMember {
            to: self.near(to),
            object: self.near(object),
            member,
            boxing,
        });
    }

    fn place_location(&self, id: VariableId) -> Location {
        let variable = self.scopes.variables[id];
        match variable.place {
            Place::Register(slot) => Location::Register(slot),
            Place::Global => Location::Global(variable.symbol),
        }
    }

    fn search(&mut self, symbol: Symbol, to: Slot, boxing: Boxing) {
        let done = self.label();
        if let Some(prototype) = self.prototype {
            // A default sees the attributes that have a value by now, and no method.
            let (member, no_attribute) = (self.member_id(symbol), self.label());
            self.branch_on_attribute(prototype, member, to, false, no_attribute);
            self.get_member(to, prototype, member, boxing);
            self.jump_if_set(to, done);
            self.place(no_attribute);
        }
        let candidates = self.scopes.candidates(symbol);
        let mut locations: Vec<Location> = candidates
            .iter()
            .map(|&id| self.place_location(id))
            .collect();
        if !self.scopes.is_bound(symbol) {
            if self.membership(symbol) != Membership::No {
                let member = self.member_id(symbol);
                if locations
                    .pop_if(|location| matches!(location, Location::Global(_)))
                    .is_some()
                {
                    // Our own variable hides a method. For an attribute none is made,
                    // and the cell would hold a caller's.
                    let attribute = self.label();
                    self.branch_on_attribute(THIS, member, to, true, attribute);
                    self.peek(Location::Global(symbol), to, boxing);
                    self.jump_if_set(to, done);
                    self.place(attribute);
                }
                locations.retain(|location| !matches!(location, Location::Global(_)));
                locations.push(Location::Member(member));
            }
            if self
                .escape
                .looks_outside(self.program, self.body_id, symbol)
            {
                locations.push(Location::Global(symbol));
            }
        }
        if locations.is_empty() {
            self.emit(Instruction::Clear { to: self.near(to) });
        }
        for (position, &location) in locations.iter().enumerate() {
            self.peek(location, to, boxing);
            if position + 1 < locations.len() {
                self.jump_if_set(to, done);
            }
        }
        self.place(done);
    }

    /// Jumps if "the member is an attribute of the object" equals `when`. Overwrites `probe`.
    pub(super) fn branch_on_attribute(
        &mut self,
        object: Slot,
        member: MemberId,
        probe: Slot,
        when: bool,
        target: Target,
    ) {
        self.emit(Instruction::HasAttribute {
            to: self.near(probe),
            object: self.near(object),
            member,
        });
        self.jump_on_truth(probe, when, target);
    }

    pub(super) fn jump_if_set(&mut self, value: Slot, target: Target) {
        self.emit(Instruction::JumpIfSet {
            value: self.near(value),
            target,
        });
    }

    pub(super) fn jump_if_unset(&mut self, value: Slot, target: Target) {
        self.emit(Instruction::JumpIfUnset {
            value: self.near(value),
            target,
        });
    }

    /// The variable that an assignment is sure to set or create, if it is in a register.
    pub(super) fn assigned_register(&self, symbol: Symbol) -> Option<(VariableId, Slot)> {
        let id = match self.scopes.candidates(symbol)[..] {
            [only] if self.scopes.variables[only].state == State::Bound => only,
            _ if !self.semantics.rules.assignment_declares => return None,
            _ if matches!(
                self.membership(symbol),
                Membership::Attribute | Membership::Possibly
            ) =>
            {
                return None;
            }
            [] => self.scopes.named(symbol).next()?,
            [only] if self.scopes.named(symbol).next() == Some(only) => only,
            _ => return None,
        };
        match self.scopes.variables[id].place {
            Place::Register(slot) => Some((id, slot)),
            Place::Global => None,
        }
    }

    /// Assigns to the first variable of this name that is bound, or else creates one.
    pub(super) fn store(&mut self, symbol: Symbol, from: Slot) {
        let candidates = self.scopes.candidates(symbol);
        let bound = candidates
            .last()
            .copied()
            .filter(|&id| self.scopes.variables[id].state == State::Bound);
        let last_resort = bound.or_else(|| self.scopes.named(symbol).next());
        let last_place = last_resort.map(|id| self.scopes.variables[id].place);
        let earlier: Vec<VariableId> = candidates
            .iter()
            .copied()
            .filter(|&id| Some(self.scopes.variables[id].place) != last_place)
            .collect();
        let membership = if bound.is_some() {
            Membership::No
        } else {
            self.membership(symbol)
        };
        let searches = !earlier.is_empty() || membership == Membership::Possibly;
        if let Some(id) = last_resort.filter(|_| searches) {
            self.make_uncertain(id);
        }
        let done = self.label();
        for id in earlier {
            let location = self.place_location(id);
            self.store_if(location, from, done, |this, probe, skip| {
                this.peek(location, probe, Boxing::NONE);
                this.jump_if_unset(probe, skip);
            });
        }
        if membership == Membership::Possibly {
            let member = self.member_id(symbol);
            self.store_if(Location::Member(member), from, done, |this, probe, skip| {
                this.branch_on_attribute(THIS, member, probe, false, skip);
            });
        }
        match (membership, last_resort) {
            (Membership::Attribute, _) => {
                let member = self.member_id(symbol);
                self.put(Location::Member(member), from);
            }
            (_, Some(id)) => {
                self.create(id, from);
                self.set_state(
                    id,
                    if searches {
                        State::Uncertain
                    } else {
                        State::Bound
                    },
                );
            }
            (_, None) => self.put(Location::Global(symbol), from),
        }
        self.place(done);
    }

    fn store_if(
        &mut self,
        location: Location,
        from: Slot,
        done: Target,
        test: impl FnOnce(&mut Self, Slot, Target),
    ) {
        let skip = self.label();
        self.with_temporaries(|this| {
            let probe = this.register();
            test(this, probe, skip);
        });
        self.put(location, from);
        self.jump(done);
        self.place(skip);
    }

    pub(super) fn put(&mut self, location: Location, from: Slot) {
        match location {
            Location::Register(slot) => self.copy_register(slot, from),
            Location::Global(global) => self.emit(Instruction::SetGlobal {
                global,
                from: self.near(from),
            }),
            Location::Member(member) => {
                self.emit(Instruction::SetMember {
                    object: self.near(THIS),
                    member,
                    from: self.near(from),
                });
            }
        }
    }

    /// Whether binding this variable must be undone when its scope ends.
    fn needs_restoring(&self, id: VariableId) -> bool {
        let variable = self.scopes.variables[id];
        let is_global = self.body_id == 0 && variable.level == 1;
        variable.place == Place::Global
            && variable.state != State::Bound
            && self.semantics.dynamic
            && !is_global
    }

    fn create(&mut self, id: VariableId, from: Slot) {
        let variable = self.scopes.variables[id];
        match self.needs_restoring(id) {
            true => self.emit(Instruction::AssignDynamic {
                global: variable.symbol,
                from: self.near(from),
                level: variable.level,
            }),
            false => self.put(self.place_location(id), from),
        }
    }

    /// Binds a variable of the innermost scope, hiding any other of its name.
    pub(super) fn declare(&mut self, symbol: Symbol, from: Slot, declared: Declared) {
        let Some(id) = self.scopes.own(symbol) else {
            return;
        };
        self.bind(id, from);
        self.scopes.variables[id].declared = declared;
        self.set_state(id, State::Bound);
    }

    pub(super) fn bind(&mut self, id: VariableId, from: Slot) {
        let variable = self.scopes.variables[id];
        match self.needs_restoring(id) {
            true => self.emit(Instruction::BindDynamic {
                global: variable.symbol,
                from: self.near(from),
                level: variable.level,
            }),
            false => self.put(self.place_location(id), from),
        }
    }

    /// Where variables must be declared, a scope may declare a name only once.
    pub(super) fn refuse_redeclaration(&mut self, name: &Name) {
        let own = self.scopes.own(self.program.variable(name));
        let taken = own.is_some_and(|id| self.scopes.variables[id].state == State::Bound);
        if taken && self.semantics.rules.unique_declarations && !self.in_global_scope() {
            self.fail(Fault::AlreadyDeclared { name: name.clone() });
        }
    }
}
