//! Scopes, and what is known of each variable at each point.
//!
//! Every scope has a variable of its own for each name that it may create. So leaving a scope
//! costs nothing: its variables are just no longer among those that a name can mean. Only
//! where it is uncertain whether a variable is bound does the code have to look.

use quintet_ir::{ExpressionKind, Name, Node, Statement, StatementKind};
use smallvec::SmallVec;

use super::{Assembler, Compiler};
use crate::analysis::Membership;
use crate::bytecode::{Declared, Instruction, LocalDebugInfo, Place, Slot, Symbol};
use quintet_runtime::Map;
use quintet_runtime::Namespace;
use quintet_runtime::semantics::Construct;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    /// Certainly unbound; its register holds rubbish.
    Unbound,
    /// Its register holds `Unset` if it is unbound.
    Uncertain,
    Bound,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub symbol: Symbol,
    pub place: Place,
    pub state: State,
    pub declared: Declared,
    pub level: u16,
}

/// A position in [`Scopes::variables`].
pub(super) type VariableId = usize;

struct Scope {
    first_variable: VariableId,
    first_register: u32,
    region: Region,
    /// It may leave dynamic bindings to undo.
    restores: bool,
}

#[derive(Clone, Copy)]
struct Region {
    changes: usize,
    visible: Option<u32>,
}

#[derive(Default)]
pub(super) struct Scopes {
    pub variables: Vec<Variable>,
    open: Vec<Scope>,
    by_symbol: Map<Symbol, SmallVec<[VariableId; 2]>>,
    /// Earlier states, to go back to after code that may not have run.
    changes: Vec<(VariableId, State)>,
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

    /// The variables of this name, innermost first, whatever their state.
    pub fn named(&self, symbol: Symbol) -> impl Iterator<Item = VariableId> {
        self.by_symbol
            .get(&symbol)
            .into_iter()
            .flatten()
            .rev()
            .copied()
    }

    /// The variables that a name may mean, innermost first. Only the last can be bound for sure.
    pub fn candidates(&self, symbol: Symbol) -> SmallVec<[VariableId; 2]> {
        let mut found = SmallVec::new();
        for id in self
            .named(symbol)
            .filter(|&id| self.variables[id].state != State::Unbound)
        {
            found.push(id);
            if self.variables[id].state == State::Bound {
                break;
            }
        }
        found
    }

    pub fn is_bound(&self, symbol: Symbol) -> bool {
        self.named(symbol)
            .any(|id| self.variables[id].state == State::Bound)
    }

    /// The variable of this name in the innermost scope.
    pub fn own(&self, symbol: Symbol) -> Option<VariableId> {
        self.named(symbol)
            .next()
            .filter(|&id| self.variables[id].level == self.level())
    }

    /// Whether leaving the scopes from `level` inwards has dynamic bindings to undo.
    pub fn restores_from(&self, level: u16) -> bool {
        self.open
            .iter()
            .skip(level as usize - 1)
            .any(|scope| scope.restores)
    }
}

/// A name that a scope may create, and whether it does so even when an outer one is in sight.
pub(super) type Binding = (Symbol, bool);

impl Compiler<'_, '_> {
    pub(super) fn open_scope(&mut self, bindings: &[Binding]) {
        let (first_variable, first_register) =
            (self.scopes.variables.len(), self.assembler.next_register);
        let scope = Scope {
            first_variable,
            first_register,
            region: self.start_region(),
            restores: false,
        };
        self.scopes.open.push(scope);
        self.reserve(bindings);
    }

    pub(super) fn reserve(&mut self, bindings: &[Binding]) {
        for &(symbol, hides) in bindings {
            if self.scopes.own(symbol).is_none() && (hides || !self.scopes.is_bound(symbol)) {
                let place = self
                    .global_place(symbol)
                    .unwrap_or_else(|| Place::Register(self.register()));
                self.add_variable(symbol, place, self.scopes.level());
            }
        }
    }

    /// `Some` if a new variable of the innermost scope must be where other functions find it.
    pub(super) fn global_place(&self, symbol: Symbol) -> Option<Place> {
        let exposed = self.escape.exposes(self.body_id, symbol);
        let reached = self.semantics.writes_through
            && self.escape.inherits(self.program, self.body_id, symbol);
        let in_global = match self.semantics.dynamic {
            true => exposed || reached,
            false => exposed && self.in_global_scope(),
        };
        in_global.then_some(Place::Global)
    }

    pub(super) fn in_global_scope(&self) -> bool {
        self.body_id == 0 && self.scopes.level() == 1
    }

    pub(super) fn add_variable(&mut self, symbol: Symbol, place: Place, level: u16) -> VariableId {
        let restores = place == Place::Global && self.semantics.dynamic && !self.in_global_scope();
        if let Some(scope) = self.scopes.open.last_mut() {
            scope.restores |= restores;
        }
        if let Place::Register(slot) = place {
            *self.scopes.occupants.entry(slot.0).or_default() += 1;
        }
        let id = self.scopes.variables.len();
        self.scopes.variables.push(Variable {
            symbol,
            place,
            state: State::Unbound,
            declared: Declared::Unknown,
            level,
        });
        self.scopes.by_symbol.entry(symbol).or_default().push(id);
        id
    }

    pub(super) fn close_scope(&mut self) {
        self.unwind(self.scopes.level());
        let Some(scope) = self.scopes.open.pop() else {
            return;
        };
        self.end_region(scope.region);
        for variable in self.scopes.variables.drain(scope.first_variable..) {
            self.scopes
                .by_symbol
                .entry(variable.symbol)
                .or_default()
                .pop();
            if let Place::Register(slot) = variable.place {
                self.scopes
                    .occupants
                    .entry(slot.0)
                    .and_modify(|count| *count -= 1);
            }
        }
        self.assembler.next_register = scope.first_register;
    }

    /// Undoes the dynamic bindings of the scopes from `level` inwards.
    pub(super) fn unwind(&mut self, level: u16) {
        if self.scopes.restores_from(level) {
            self.emit(Instruction::Unwind { level });
        }
    }

    pub(super) fn set_state(&mut self, id: VariableId, state: State) {
        let variable = self.scopes.variables[id];
        if state <= variable.state {
            return;
        }
        self.scopes.changes.push((id, variable.state));
        self.scopes.variables[id].state = state;
        if variable.state == State::Unbound {
            let Assembler { image, site, .. } = &mut self.assembler;
            let Variable {
                symbol,
                place,
                level,
                ..
            } = variable;
            image.locals.push(LocalDebugInfo {
                symbol,
                place,
                level,
                earlier: site.visible,
            });
            site.visible = Some(image.locals.len() as u32 - 1);
        }
    }

    /// Makes a variable that is certainly unbound into one that the code can test.
    pub(super) fn make_uncertain(&mut self, id: VariableId) {
        let variable = self.scopes.variables[id];
        if let (State::Unbound, Place::Register(slot)) = (variable.state, variable.place) {
            self.emit(Instruction::Clear {
                to: self.near(slot),
            });
        }
        self.set_state(id, State::Uncertain);
    }

    fn start_region(&self) -> Region {
        Region {
            changes: self.scopes.changes.len(),
            visible: self.assembler.site.visible,
        }
    }

    fn end_region(&mut self, region: Region) {
        for (id, state) in self.scopes.changes.drain(region.changes..).rev() {
            self.scopes.variables[id].state = state;
        }
        self.assembler.site.visible = region.visible;
    }

    /// Compiles code that may not run, or not to its end. Its bindings need [`Self::prepare`].
    pub(super) fn conditionally(&mut self, work: impl FnOnce(&mut Self)) {
        let region = self.start_region();
        work(self);
        self.end_region(region);
    }

    /// Readies the variables that code which runs any number of times may create.
    pub(super) fn prepare(&mut self, bindings: &[Binding]) {
        for &(symbol, hides) in bindings {
            let innermost = self.scopes.named(symbol).next();
            if let Some(id) = innermost.filter(|_| hides || !self.scopes.is_bound(symbol)) {
                self.make_uncertain(id);
            }
        }
    }

    pub(super) fn block_bindings(&self, block: &[Statement]) -> Vec<Binding> {
        self.bindings(block.iter().map(Node::from))
    }

    /// The names that these nodes may create in the scope where they stand.
    pub(super) fn bindings<'n>(&self, nodes: impl IntoIterator<Item = Node<'n>>) -> Vec<Binding> {
        let mut found = Vec::new();
        nodes
            .into_iter()
            .for_each(|node| self.collect_bindings(node, &mut found));
        found
    }

    pub(super) fn assigned(&self, name: &Name) -> Option<Binding> {
        let is_attribute = self.program.membership(self.body_id, name) == Membership::Attribute;
        (!is_attribute && self.semantics.rules.assignment_declares)
            .then(|| (self.program.variable(name), false))
    }

    fn collect_bindings(&self, node: Node, found: &mut Vec<Binding>) {
        let program = self.program;
        node.walk(&mut |node| {
            let statement = match node {
                Node::Function(_) => return false,
                Node::Statement(statement) => statement,
                Node::Expression(expression) => {
                    program.assignments(self.body_id, expression, &mut |name, _| {
                        found.extend(self.assigned(name))
                    });
                    return !matches!(expression.kind, ExpressionKind::Block { .. });
                }
            };
            let mut heads: SmallVec<[&quintet_ir::Expression; 2]> = SmallVec::new();
            match &statement.kind {
                StatementKind::If { branches, .. } if !self.semantics.spans(Construct::If) => {
                    heads.extend(branches.iter().map(|branch| &branch.condition));
                }
                StatementKind::While {
                    condition, step, ..
                } if !self.semantics.spans(Construct::While) => {
                    heads.push(condition);
                    step.iter()
                        .for_each(|step| self.collect_bindings(step.into(), found));
                }
                StatementKind::Count { from, to, .. } => heads.extend([&**from, &**to]),
                StatementKind::ForEach { collection, .. } => heads.push(collection),
                StatementKind::If { .. }
                | StatementKind::While { .. }
                | StatementKind::Scope(_) => {}
                other => {
                    found.extend(self.own_binding(other));
                    return true;
                }
            }
            heads
                .into_iter()
                .for_each(|head| self.collect_bindings(head.into(), found));
            false
        });
    }

    fn own_binding(&self, statement: &StatementKind) -> Option<Binding> {
        let program = self.program;
        match statement {
            StatementKind::Declare(binder) => Some((program.variable(&binder.name), true)),
            StatementKind::Function(function) if !program.hoists() => {
                match self.semantics.rules.separate_functions {
                    true => Some((program.function(function.name.as_ref()?), true)),
                    false => self.assigned(function.name.as_ref()?),
                }
            }
            StatementKind::Type(definition) if definition.singleton => {
                self.assigned(&definition.name)
            }
            StatementKind::Include {
                file, once: true, ..
            } => Some((program.symbols.intern(Namespace::File, file), false)),
            _ => None,
        }
    }
}
