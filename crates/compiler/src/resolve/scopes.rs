//! The scopes that are open during the walk, and what is sure to be bound in them.

use quintet_ir::{IdSlot, Name, NodeId, Span};
use quintet_runtime::{Map, Namespace, OrderedSet};
use smallvec::SmallVec;

use super::{
    BodyId, Extent, Membership, Names, ProgramIndex, Resolution, Role, Symbol, Uses, Variable,
    VariableId,
};

/// Something that has surely happened by the time this point in the code is reached.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fact {
    /// The name has been read without an error, so something is bound to it.
    Read(Symbol),
    Assigned(Symbol),
    Declared(VariableId),
}

pub(super) struct Resolver<'r, 'p> {
    pub program: &'r ProgramIndex<'p>,
    pub body: BodyId,
    pub uses: Uses,
    /// The walk is in the default of an attribute, where an earlier attribute hides a variable.
    pub in_default: bool,
    names: &'r mut Names,
    /// The variables that each open scope may have by now.
    open: Vec<Vec<VariableId>>,
    /// The same variables by name, innermost last.
    visible: Map<Symbol, SmallVec<[VariableId; 2]>>,
    facts: OrderedSet<Fact>,
}

impl<'r, 'p> Resolver<'r, 'p> {
    pub fn new(program: &'r ProgramIndex<'p>, body: BodyId, names: &'r mut Names) -> Self {
        Resolver {
            program,
            body,
            uses: Uses::default(),
            in_default: false,
            names,
            open: Vec::new(),
            visible: Map::default(),
            facts: OrderedSet::default(),
        }
    }

    /// Walks code that may not run, or not to its end, so that nothing after it can rely on it.
    pub fn conditionally(&mut self, walk: impl FnOnce(&mut Self)) {
        let known = self.facts.len();
        walk(self);
        while self.facts.len() > known {
            self.facts.pop();
        }
    }

    pub fn in_scope(&mut self, node: NodeId, extent: Extent, walk: impl FnOnce(&mut Self)) {
        self.open.push(Vec::new());
        self.conditionally(walk);
        let variables = self.open.pop().unwrap_or_default();
        for &id in &variables {
            self.visible
                .entry(self.names.variables[id].symbol)
                .or_default()
                .pop();
        }
        if !variables.is_empty() {
            self.names.scopes.insert((node, extent), variables);
        }
    }

    /// The innermost scope's variable of this name, which is added if there is none.
    fn own_variable(&mut self, symbol: Symbol, span: Span, is_declared: bool) -> VariableId {
        let (level, named) = (
            self.open.len() as u16,
            self.visible.entry(symbol).or_default(),
        );
        if let Some(&own) = named
            .last()
            .filter(|&&id| self.names.variables[id].level == level)
        {
            return own;
        }
        let id = self.names.variables.len();
        self.names.variables.push(Variable {
            symbol,
            level,
            span,
            made_in: None,
            is_declared,
            is_tested: false,
            competes_with_outer: false,
        });
        named.push(id);
        self.open
            .last_mut()
            .into_iter()
            .for_each(|scope| scope.push(id));
        id
    }

    /// What a name may mean at this point.
    fn candidates(&self, symbol: Symbol, span: Span) -> Resolution {
        let (program, mut variables, mut is_hidden) = (self.program, SmallVec::new(), false);
        for &id in self.visible.get(&symbol).into_iter().flatten().rev() {
            variables.push(id);
            is_hidden = self.facts.contains(&Fact::Declared(id));
            if is_hidden {
                break;
            }
        }
        let is_assigned = self.facts.contains(&Fact::Assigned(symbol));
        let in_method = program.bodies[self.body].owner.is_some();
        let member =
            match in_method && !is_hidden && program.symbols.is_in(Namespace::Variable, symbol) {
                true => program.membership(self.body, &program.symbols.name(symbol)),
                false => Membership::No,
            };
        Resolution {
            symbol,
            span,
            body: self.body,
            variables,
            // A method cannot be assigned, so the assignment has made a variable that hides it.
            member: if member == Membership::Method
                && is_assigned
                && !program.semantics.writes_through
            {
                Membership::No
            } else {
                member
            },
            outer: !is_hidden
                && member != Membership::Attribute
                && program.looks_outside(self.body, symbol),
            is_definite: is_hidden || is_assigned || self.facts.contains(&Fact::Read(symbol)),
            creates: false,
        }
    }

    fn record(&mut self, node: &IdSlot, role: Role, resolution: Resolution) {
        let is_contested = resolution.variables.len() > 1 || resolution.member != Membership::No;
        let may_fail = !resolution.is_definite && !resolution.creates;
        for &id in &resolution.variables {
            let is_open = !self.facts.contains(&Fact::Declared(id));
            let variable = &mut self.names.variables[id];
            variable.is_tested |= is_open && (is_contested || may_fail);
            variable.competes_with_outer |= is_open && resolution.outer;
        }
        self.names
            .resolutions
            .insert((node.get(), role), resolution);
    }

    /// A use that looks for a name, and goes on even if it finds none.
    pub fn look_up(&mut self, node: &IdSlot, role: Role, symbol: Symbol, span: Span) {
        let resolution = self.candidates(symbol, span);
        if resolution.outer && !resolution.is_definite {
            self.uses.free_reads.insert(symbol);
        }
        self.record(node, role, resolution);
    }

    /// A use that fails unless the variable is bound.
    pub fn read(&mut self, node: &IdSlot, name: &Name, span: Span) {
        let symbol = self.variable(name);
        self.look_up(node, Role::Read, symbol, span);
        if !self.in_default {
            self.facts.insert(Fact::Read(symbol));
        }
    }

    pub fn variable(&mut self, name: &Name) -> Symbol {
        self.uses.mentions_this |= **name == *self.program.semantics.rules.objects.this;
        self.program.variable(name)
    }

    /// Whether an assignment here might find nothing to assign to, and so make a variable.
    fn may_create(&self, found: &Resolution) -> bool {
        let is_assignable = match found.member {
            Membership::No => found.is_definite,
            Membership::Attribute => true,
            // What was read may have been a method.
            Membership::Method | Membership::Possibly => {
                self.facts.contains(&Fact::Assigned(found.symbol))
            }
        };
        !is_assignable && self.program.semantics.rules.assignment_declares
    }

    pub fn assign(&mut self, node: &IdSlot, symbol: Symbol, span: Span) {
        let mut resolution = self.candidates(symbol, span);
        if self.may_create(&resolution) {
            let own = self.own_variable(symbol, span, false);
            self.names.variables[own].made_in = Some(self.body);
            resolution.variables.retain(|other| *other != own);
            resolution.variables.insert(0, own);
            resolution.creates = true;
        }
        if resolution.outer {
            self.uses.free_writes.insert(symbol);
        }
        if resolution.member != Membership::Attribute {
            self.uses.bound.insert(symbol);
        }
        self.record(node, Role::Assign, resolution);
        self.facts.insert(Fact::Assigned(symbol));
    }

    pub fn declare(&mut self, node: &IdSlot, role: Role, symbol: Symbol, span: Span) {
        let own = self.own_variable(symbol, span, true);
        self.names.variables[own].made_in = Some(self.body);
        let is_definite = !self.facts.insert(Fact::Declared(own));
        self.uses.bound.insert(symbol);
        let resolution = Resolution {
            is_definite,
            creates: !is_definite,
            ..self.candidates(symbol, span)
        };
        self.record(node, role, resolution);
    }

    /// Adds a variable that a later part of a loop may make, since the next iteration can see it.
    pub fn anticipate(&mut self, symbol: Symbol, span: Span, is_declared: bool) {
        if is_declared || self.may_create(&self.candidates(symbol, span)) {
            self.own_variable(symbol, span, is_declared);
        }
    }
}
