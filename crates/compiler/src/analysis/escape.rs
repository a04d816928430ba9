//! Escape analysis: which variables another function can reach. Those need a global slot, and all
//! others live in registers.
//!
//! Under lexical scope, the globals that some function uses escape. Under dynamic scope, a
//! function's variable escapes if it calls, by any route, a function in which that name is free:
//!
//! ```text
//! fun show print v endfun
//! fun f(v, w) call show endfun    # v escapes, and w does not
//! ```

use super::{BodyId, ProgramIndex, Set, Uses};
use crate::bytecode::Symbol;
use quintet_runtime::Map;
use quintet_runtime::Namespace;

/// Searching the call graph once for each name is quadratic. So once the searches have followed
/// this many edges for each edge of the graph, the remaining names are taken to escape.
const MOST_VISITS_PER_EDGE: usize = 256;

pub struct EscapeAnalysis {
    open_world: bool,
    /// Set before the program starts.
    preset: Set<Symbol>,
    exposed: Set<(BodyId, Symbol)>,
    inherited: Set<(BodyId, Symbol)>,
}

#[derive(Default)]
struct DefsAndUses {
    binders: Vec<BodyId>,
    users: Vec<BodyId>,
}

impl EscapeAnalysis {
    /// For each name, it searches the call graph twice. A function that binds the name *exposes*
    /// it if it can reach a user. A function *inherits* the name if a binder can reach it.
    pub fn new(program: &ProgramIndex, uses: &[Uses]) -> Self {
        let semantics = program.semantics;
        let mut escape = EscapeAnalysis {
            open_world: program.open_world,
            preset: program.library_symbols().collect(),
            exposed: Set::default(),
            inherited: Set::default(),
        };
        if escape.open_world {
            return escape;
        }
        let mut names: Map<Symbol, DefsAndUses> = Map::default();
        for (body_id, uses) in uses.iter().enumerate() {
            if body_id == 0 || semantics.dynamic {
                uses.bound
                    .iter()
                    .for_each(|&name| names.entry(name).or_default().binders.push(body_id));
            }
            // A copy that is taken on entry hides the original from callees, as any variable does.
            if body_id != 0
                && semantics.dynamic
                && semantics.outer_copied
                && !semantics.copy_on_write
            {
                let copied = uses.free_reads.iter().filter(|&&name| {
                    program.symbols.is_in(Namespace::Variable, name) && !uses.bound.contains(&name)
                });
                copied.for_each(|&name| names.entry(name).or_default().binders.push(body_id));
            }
            let writes = uses.free_writes.iter().filter(|_| semantics.writes_through);
            for &name in uses
                .free_reads
                .iter()
                .chain(writes)
                .filter(|_| body_id != 0)
            {
                names.entry(name).or_default().users.push(body_id);
            }
        }
        let mut graph = CallGraph::new(uses);
        for (name, bodies) in names.iter().filter(|(_, bodies)| !bodies.users.is_empty()) {
            let searched = semantics.dynamic && !bodies.binders.is_empty() && graph.visits_left > 0;
            let only_global = bodies.binders == [0] && bodies.users.len() > 8;
            let (callers, callees) = match searched && !only_global {
                true => (
                    Some(graph.search(&bodies.users, true)),
                    Some(graph.search(&bodies.binders, false)),
                ),
                false => (None, None),
            };
            let within = |found: &Option<Set<BodyId>>, body_id| {
                found.as_ref().is_none_or(|found| found.contains(body_id))
            };
            let exposed = bodies
                .binders
                .iter()
                .filter(|body_id| within(&callers, *body_id));
            escape
                .exposed
                .extend(exposed.map(|&body_id| (body_id, *name)));
            if !bodies.binders.is_empty() {
                let all = bodies.users.iter().chain(&bodies.binders);
                let inheriting = all.filter(|body_id| **body_id != 0 && within(&callees, *body_id));
                escape
                    .inherited
                    .extend(inheriting.map(|&body_id| (body_id, *name)));
            }
        }
        escape
    }

    /// Whether other code may see the variable of this name that `body_id` makes.
    /// Under lexical scope, ask only of the global scope.
    pub fn exposes(&self, body_id: BodyId, name: Symbol) -> bool {
        self.open_world
            || (body_id == 0 && self.preset.contains(&name))
            || self.exposed.contains(&(body_id, name))
    }

    /// Whether the name may be bound outside `body_id` when that starts.
    pub fn inherits(&self, program: &ProgramIndex, body_id: BodyId, name: Symbol) -> bool {
        program.looks_outside(body_id, name)
            && (self.open_world
                || self.preset.contains(&name)
                || self.inherited.contains(&(body_id, name)))
    }
}

/// One extra node, the last, stands for "any function".
struct CallGraph {
    callees: Vec<Vec<BodyId>>,
    callers: Vec<Vec<BodyId>>,
    visits_left: usize,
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
        let callees: Vec<Vec<BodyId>> = direct.chain([(1..any).collect()]).collect();
        let mut callers = vec![Vec::new(); callees.len()];
        for (caller, called) in callees.iter().enumerate() {
            called
                .iter()
                .for_each(|&callee| callers[callee].push(caller));
        }
        CallGraph {
            visits_left: MOST_VISITS_PER_EDGE * callees.iter().map(Vec::len).sum::<usize>().max(1),
            callees,
            callers,
        }
    }

    /// All that lies one or more calls away from `starts`.
    fn search(&mut self, starts: &[BodyId], backwards: bool) -> Set<BodyId> {
        let edges = if backwards {
            &self.callers
        } else {
            &self.callees
        };
        let (mut found, mut pending) = (Set::default(), starts.to_vec());
        while let Some(body_id) = pending.pop() {
            self.visits_left = self.visits_left.saturating_sub(edges[body_id].len());
            pending.extend(edges[body_id].iter().filter(|&&next| found.insert(next)));
        }
        found
    }
}
