//! Which variables another function can reach. Only those need a global cell.
//!
//! Under lexical scope that is the globals which some function uses. Under dynamic scope it
//! is a function's variable if it calls, by any route, one that uses the name freely.

use super::{Catalogue, Map, RoutineId, Set, Uses};
use crate::bytecode::{Namespace, Symbol};

/// Searching the call graph once for each name is quadratic, so past this many edges
/// the remaining names simply get cells.
const SEARCH_BUDGET: usize = 20_000_000;

pub(crate) struct Reach {
    open: bool,
    /// Whether functions see the variables of the top level.
    sees_globals: bool,
    /// Set before the program starts.
    preset: Set<Symbol>,
    exposed: Set<(RoutineId, Symbol)>,
    inherited: Set<(RoutineId, Symbol)>,
}

#[derive(Default)]
struct Parties {
    binders: Vec<RoutineId>,
    users: Vec<RoutineId>,
}

impl Reach {
    pub fn new(catalogue: &Catalogue, uses: &[Uses]) -> Self {
        let modes = catalogue.modes;
        let library = modes.semantics.language.library();
        let globals = library
            .globals
            .iter()
            .map(|&name| catalogue.variable(&name.into()));
        let functions = library
            .functions
            .iter()
            .map(|native| catalogue.function(&native.name.into()));
        let mut reach = Reach {
            open: catalogue.open,
            sees_globals: modes.dynamic || !modes.rules.declarations,
            preset: globals.chain(functions).collect(),
            exposed: Set::default(),
            inherited: Set::default(),
        };
        if reach.open {
            return reach;
        }
        let mut names: Map<Symbol, Parties> = Map::default();
        for (routine, uses) in uses.iter().enumerate() {
            if routine == 0 || modes.dynamic {
                uses.bound
                    .iter()
                    .for_each(|&name| names.entry(name).or_default().binders.push(routine));
            }
            // A copy that is taken on entry hides the original from callees, as any variable does.
            if routine != 0 && modes.dynamic && modes.outer_copied && !modes.copy_on_write {
                let copied = uses.free_reads.iter().filter(|&&name| {
                    catalogue.symbols.namespace(name) == Namespace::Variable
                        && !uses.bound.contains(&name)
                });
                copied.for_each(|&name| names.entry(name).or_default().binders.push(routine));
            }
            let writes = uses.free_writes.iter().filter(|_| modes.writes_through);
            for &name in uses
                .free_reads
                .iter()
                .chain(writes)
                .filter(|_| routine != 0)
            {
                names.entry(name).or_default().users.push(routine);
            }
        }
        let mut graph = CallGraph::new(uses);
        for (name, parties) in names
            .iter()
            .filter(|(_, parties)| !parties.users.is_empty())
        {
            let searched =
                modes.dynamic && !parties.binders.is_empty() && graph.visited < SEARCH_BUDGET;
            let only_global = parties.binders == [0] && parties.users.len() > 8;
            let (callers, callees) = match searched && !only_global {
                true => (
                    Some(graph.search(&parties.users, true)),
                    Some(graph.search(&parties.binders, false)),
                ),
                false => (None, None),
            };
            let within = |found: &Option<Set<RoutineId>>, routine| {
                found.as_ref().is_none_or(|found| found.contains(routine))
            };
            let exposed = parties
                .binders
                .iter()
                .filter(|routine| within(&callers, *routine));
            reach
                .exposed
                .extend(exposed.map(|&routine| (routine, *name)));
            if !parties.binders.is_empty() {
                let all = parties.users.iter().chain(&parties.binders);
                let inheriting = all.filter(|routine| **routine != 0 && within(&callees, *routine));
                reach
                    .inherited
                    .extend(inheriting.map(|&routine| (routine, *name)));
            }
        }
        reach
    }

    /// Whether other code may see the variable of this name that `routine` makes.
    /// Under lexical scope, ask only of the global scope.
    pub fn exposes(&self, routine: RoutineId, name: Symbol) -> bool {
        self.open
            || (routine == 0 && self.preset.contains(&name))
            || self.exposed.contains(&(routine, name))
    }

    /// Whether the name may be bound outside `routine` when that starts.
    pub fn inherits(&self, catalogue: &Catalogue, routine: RoutineId, name: Symbol) -> bool {
        self.looks_outside(catalogue, routine, name)
            && (self.open
                || self.preset.contains(&name)
                || self.inherited.contains(&(routine, name)))
    }

    pub fn looks_outside(&self, catalogue: &Catalogue, routine: RoutineId, name: Symbol) -> bool {
        routine == 0
            || self.sees_globals
            || catalogue.symbols.namespace(name) == Namespace::Function
    }
}

/// One extra node, the last, stands for "any function".
struct CallGraph {
    callees: Vec<Vec<RoutineId>>,
    callers: Vec<Vec<RoutineId>>,
    visited: usize,
}

impl CallGraph {
    fn new(uses: &[Uses]) -> Self {
        let any = uses.len();
        let direct = uses.iter().map(|uses| {
            uses.callees
                .iter()
                .copied()
                .chain(uses.calls_unknown.then_some(any))
                .collect()
        });
        let callees: Vec<Vec<RoutineId>> = direct.chain([(1..any).collect()]).collect();
        let mut callers = vec![Vec::new(); callees.len()];
        for (caller, called) in callees.iter().enumerate() {
            called
                .iter()
                .for_each(|&callee| callers[callee].push(caller));
        }
        CallGraph {
            callees,
            callers,
            visited: 0,
        }
    }

    /// All that lies one or more calls away from `starts`.
    fn search(&mut self, starts: &[RoutineId], backwards: bool) -> Set<RoutineId> {
        let edges = if backwards {
            &self.callers
        } else {
            &self.callees
        };
        let (mut found, mut pending) = (Set::default(), starts.to_vec());
        while let Some(routine) = pending.pop() {
            self.visited += edges[routine].len();
            pending.extend(edges[routine].iter().filter(|&&next| found.insert(next)));
        }
        found
    }
}
