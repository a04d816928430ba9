//! Reading and writing names.
//!
//! Name resolution has listed the candidates for each use. Here each becomes a location, and those
//! that cannot be bound are dropped. If more than one is left, the code tries them in turn.

use quintet_ir::{Binder, Expression, IdSlot};
use quintet_runtime::objects::MemberId;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Fault, Namespace};
use smallvec::SmallVec;

use super::Compiler;
use crate::bytecode::{
    Declared, Holder, Instruction, Place, Slot, SlowPathOperand, Symbol, THIS, Target,
};
use crate::resolve::{Membership, Resolution, Role};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Location {
    Register(Slot),
    Global(Symbol),
    Member(MemberId),
}

impl Location {
    pub(super) fn new(place: Place, symbol: Symbol) -> Location {
        match place {
            Place::Register(slot) => Location::Register(slot),
            Place::Global => Location::Global(symbol),
        }
    }
}

/// What a read of a name that is not bound does.
pub(super) enum IfUnbound {
    GiveUnset,
    Fail(SlowPathOperand),
}

impl Compiler<'_, '_> {
    pub(super) fn member_id(&mut self, symbol: Symbol) -> MemberId {
        (self.assembler.runtime.objects).member(&self.program.symbols.name(symbol))
    }

    /// Where the call finds an outer variable of this name, if there can be one that matters.
    pub(super) fn outer_place(&self, symbol: Symbol) -> Option<Place> {
        // A function that never reads the outer variable, and may not assign it, can ignore it.
        let matters = self.body_id == 0
            || self.semantics.writes_through
            || self.uses().free_reads.contains(&symbol);
        let exists = matters && self.escape.inherits(self.program, self.body_id, symbol);
        (self.scopes.own_versions.get(&symbol).copied()).or(exists.then_some(Place::Global))
    }

    /// The locations of a name's candidates, in order and each once.
    fn locations(&mut self, name: &Resolution) -> SmallVec<[Location; 2]> {
        let member =
            (name.member != Membership::No).then(|| Location::Member(self.member_id(name.symbol)));
        let own = self
            .scopes
            .own_versions
            .get(&name.symbol)
            .copied()
            .filter(|_| name.outer);
        let variables = name
            .variables
            .iter()
            .map(|id| self.scopes.allocations[id].place)
            .chain(own);
        let outer = self.outer_place(name.symbol).filter(|_| name.outer);
        let located = |place| Location::new(place, name.symbol);
        let mut locations = SmallVec::new();
        for location in variables
            .map(located)
            .chain(member)
            .chain(outer.map(located))
        {
            locations.extend((!locations.contains(&location)).then_some(location));
        }
        locations
    }

    /// Where a variable is read from, if it has only one location. It may still be unbound there.
    ///
    /// After `x = 1`, a read of `x` gives its register. In a method, a name that may be either an
    /// attribute or a global gives `None`, and the code must [search](Self::search).
    pub(super) fn location(&mut self, name: &Resolution) -> Option<Location> {
        match self.locations(name)[..] {
            _ if self.prototype.is_some() => None,
            [Location::Member(_)] if name.member != Membership::Attribute => None,
            [only] => Some(only),
            _ => None,
        }
    }

    /// The register of an expression that is a variable, if it is sure to be in one.
    /// Emits the check that it is bound, unless that is known.
    pub(super) fn variable_register(&mut self, variable: &Expression) -> Option<Slot> {
        let (written, name) = (
            variable.as_variable()?,
            self.names.of(&variable.id, Role::Read),
        );
        let Some(Location::Register(slot)) = self.location(name) else {
            return None;
        };
        if !name.is_definite {
            let failure = SlowPathOperand::Variable(written.clone());
            self.at(variable.primary_span, |this| this.require(slot, failure));
        }
        Some(slot)
    }

    fn require(&mut self, value: Slot, failure: SlowPathOperand) {
        let value = self.near(value);
        self.emit_with(Instruction::Require { value }, failure);
    }

    pub(super) fn read_variable(&mut self, variable: &IdSlot, to: Slot, boxing: Boxing) {
        let name = self.names.of(variable, Role::Read);
        let failure = SlowPathOperand::Variable(self.program.symbols.name(name.symbol));
        self.read(name, to, boxing, IfUnbound::Fail(failure));
    }

    /// Reads the variable that this target has just been assigned.
    pub(super) fn read_assigned(&mut self, target: &Expression, to: Slot, alias: Boxing) {
        let mut name = self.names.of(&target.id, Role::Assign).clone();
        if name.member == Membership::Method {
            name.member = Membership::No;
        }
        // In a default, an earlier attribute must not hide what was just assigned.
        let prototype = self.prototype.take();
        self.read(
            &name,
            to,
            self.boxing_for(target, alias),
            IfUnbound::GiveUnset,
        );
        self.prototype = prototype;
    }

    pub(super) fn read(&mut self, name: &Resolution, to: Slot, boxing: Boxing, unbound: IfUnbound) {
        match (self.location(name), unbound) {
            (Some(Location::Global(global)), IfUnbound::Fail(failure)) => {
                let to = self.near(to);
                self.emit_with(Instruction::GetGlobal { to, boxing, global }, failure);
            }
            (Some(location @ Location::Register(slot)), IfUnbound::Fail(failure))
                if !name.is_definite =>
            {
                self.require(slot, failure);
                self.peek(location, to, boxing);
            }
            (Some(location), _) => self.peek(location, to, boxing),
            // `to` may be a variable, which a failed search must leave as it was.
            (None, unbound) => self.with_temporaries(|this| {
                let found = this.register();
                this.search(name, found, boxing);
                if let IfUnbound::Fail(failure) = unbound {
                    this.require(found, failure);
                }
                this.copy_register(to, found);
            }),
        }
    }

    /// Puts the first candidate that is bound in `to`, or leaves that unset.
    fn search(&mut self, name: &Resolution, to: Slot, boxing: Boxing) {
        let (done, locations) = (self.label(), self.locations(name));
        if let Some(prototype) = self.prototype {
            // A default sees the attributes that have a value by now, and no method.
            let (member, no_attribute) = (self.member_id(name.symbol), self.label());
            self.branch_on_attribute(prototype, member, to, false, no_attribute);
            self.get_member(to, prototype, member, boxing);
            self.jump_if_set(to, done);
            self.place(no_attribute);
        }
        if locations.is_empty() {
            self.emit(Instruction::Clear { to: self.near(to) });
        }
        // An attribute comes before every variable. A call makes none of an attribute's name, so
        // what is bound there is an outer variable, kept in place for the callees to see.
        let attribute = self.label();
        if let (Membership::Possibly, true) = (name.member, locations.len() > 1) {
            let member = self.member_id(name.symbol);
            self.branch_on_attribute(THIS, member, to, true, attribute);
        }
        for (position, &location) in locations.iter().enumerate() {
            if let Location::Member(_) = location {
                self.place(attribute);
            }
            self.peek(location, to, boxing);
            if position + 1 < locations.len() {
                self.jump_if_set(to, done);
            }
        }
        self.place(done);
    }

    /// Where a read of this variable may find its value, in the order of a search. A constant has
    /// no such place, as it never gets a new value.
    pub(super) fn holders(&mut self, variable: &Expression) -> Vec<Holder> {
        let is_constant = self.semantics.rules.is_constant;
        if variable.as_variable().is_none_or(|name| is_constant(name)) {
            return Vec::new();
        }
        let name = self.names.of(&variable.id, Role::Read);
        let mut locations = self.locations(name);
        locations.sort_by_key(|location| !matches!(location, Location::Member(_)));
        let earlier_attribute = self.prototype.map(|object| Holder::Attribute {
            object,
            member: self.member_id(name.symbol),
        });
        let others = locations.into_iter().map(|location| match location {
            Location::Register(slot) => Holder::Register(slot),
            Location::Global(global) => Holder::Global(global),
            Location::Member(member) => Holder::Attribute {
                object: THIS,
                member,
            },
        });
        earlier_attribute.into_iter().chain(others).collect()
    }

    /// The locations that an assignment must try, and where the value goes if none is bound.
    pub(super) fn assignment_plan(
        &mut self,
        name: &Resolution,
    ) -> (SmallVec<[Location; 2]>, Option<Location>) {
        let mut tried = self.locations(name);
        let is_variable = |location: &&Location| !matches!(location, Location::Member(_));
        let fallback = match name.member {
            Membership::Attribute => tried.last(),
            _ if name.creates => tried.first(),
            _ => tried.iter().rfind(is_variable),
        };
        let fallback = fallback.copied();
        tried.retain(|location| {
            Some(*location) != fallback
                && (name.member != Membership::Method || is_variable(&&*location))
        });
        // As in a search, an attribute comes first.
        tried.sort_by_key(|location| is_variable(&location));
        (tried, fallback)
    }

    /// Assigns to the first candidate that is bound, or else makes a variable. For the `x = 2` in
    /// the example of [`crate::resolve`], it emits the equivalent of:
    ///
    /// ```text
    /// if the outer x is bound { outer x = from } else { the block's x = from }
    /// ```
    pub(super) fn store(&mut self, node: &IdSlot, from: Slot) {
        let (name, done) = (self.names.of(node, Role::Assign), self.label());
        let (tried, fallback) = self.assignment_plan(name);
        for location in tried {
            let skip = self.label();
            self.with_temporaries(|this| {
                let probe = this.register();
                if let Location::Member(member) = location {
                    return this.branch_on_attribute(THIS, member, probe, false, skip);
                }
                this.peek(location, probe, Boxing::NONE);
                this.jump_if_unset(probe, skip);
            });
            self.put(location, from);
            self.end_mirror(name.symbol, location);
            self.jump(done);
            self.place(skip);
        }
        match fallback {
            Some(Location::Global(global)) if name.creates && !self.in_global_scope() => {
                let (from, level) = (self.near(from), self.scopes.level());
                self.emit(Instruction::AssignDynamic {
                    global,
                    from,
                    level,
                });
            }
            Some(location) => self.put(location, from),
            // There is no such variable, so the read before this has failed.
            None => {}
        }
        (fallback.into_iter()).for_each(|location| self.end_mirror(name.symbol, location));
        self.place(done);
        if name.creates {
            self.describe(name.variables[0]);
        }
    }

    /// After an assignment to it, the call's own version no longer stands for the outer variable.
    fn end_mirror(&mut self, symbol: Symbol, assigned: Location) {
        if let Some(mirror) = self.scopes.mirrors.get(&symbol)
            && Location::new(mirror.place, symbol) == assigned
        {
            let to = self.near(mirror.is_unassigned);
            self.emit(Instruction::Clear { to });
        }
    }

    /// Gives a declared variable its value and its type. With `again`, it is bound already.
    pub(super) fn declare(
        &mut self,
        name: &Resolution,
        from: Slot,
        declared: Declared,
        again: bool,
    ) {
        let (id, again) = (name.variables[0], again || name.is_definite);
        let place = self.scopes.allocations[&id].place;
        self.bind(Location::new(place, name.symbol), from, again);
        (self.scopes.allocations.entry(id)).and_modify(|allocation| allocation.declared = declared);
        self.describe(id);
        // Whoever else can assign the variable must be able to find its type.
        let is_variable = self.program.symbols.is_in(Namespace::Variable, name.symbol);
        if place == Place::Global && is_variable && self.semantics.rules.typed_variables {
            self.with_temporaries(|this| {
                let (symbols, kept) = (this.program.symbols, this.register());
                this.load_type(declared, kept);
                this.bind(
                    Location::Global(symbols.declared_type(&symbols.name(name.symbol))),
                    kept,
                    again,
                );
            });
        }
    }

    /// Under dynamic scope, a new variable in a global slot hides what was there until its scope ends.
    pub(super) fn bind(&mut self, location: Location, from: Slot, again: bool) {
        match location {
            Location::Global(global) if !again && !self.in_global_scope() => {
                let (from, level) = (self.near(from), self.scopes.level());
                self.emit(Instruction::BindDynamic {
                    global,
                    from,
                    level,
                });
            }
            _ => self.put(location, from),
        }
    }

    pub(super) fn refuse_redeclaration(&mut self, binder: &Binder) {
        let is_taken = self.names.of(&binder.id, Role::Declare).is_definite;
        if is_taken && self.semantics.rules.unique_declarations && !self.in_global_scope() {
            let name = binder.name.clone();
            self.at(binder.span, |this| {
                this.fail(Fault::AlreadyDeclared { name })
            });
        }
    }

    pub(super) fn peek(&mut self, location: Location, to: Slot, boxing: Boxing) {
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
}
