//! From the resolver's candidates, which end at the edge of a call, to the variables that the
//! whole program offers for them.

use quintet_compiler::resolve::{BodyId, Membership, Resolution, Symbol, VariableId};
use quintet_ir::Name;
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Map, OrderedSet};

use crate::classes::{Lookup, Member};
use crate::facts::Facts;

/// Under dynamic scope, a function with more callers than this may see any variable of a name.
const MOST_CALLERS: usize = 48;

/// Something that a name may mean.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Candidate {
    Variable(VariableId),
    /// Every variable of this name, in whichever function.
    AnyVariable(Symbol),
    Library(Symbol),
    Member(Name),
    Type(Name),
    /// Nothing, as far as this body can see.
    Unbound(BodyId, Symbol),
}

pub struct Candidates<'c, 'p> {
    facts: &'c Facts<'p>,
    library: OrderedSet<Symbol>,
    pub by_name: Map<Symbol, Vec<VariableId>>,
    by_body: Map<(BodyId, Symbol), Vec<VariableId>>,
    /// For each function, those that may be waiting for it. `None` if there are too many.
    callers: Vec<Option<OrderedSet<BodyId>>>,
}

impl<'c, 'p> Candidates<'c, 'p> {
    pub fn new(facts: &'c Facts<'p>) -> Self {
        let mut candidates = Candidates {
            facts,
            library: facts.index.library_symbols().collect(),
            by_name: Map::default(),
            by_body: Map::default(),
            callers: Vec::new(),
        };
        for (id, variable) in facts.names.variables.iter().enumerate() {
            let (Some(body), symbol) = (variable.made_in, variable.symbol) else {
                continue;
            };
            candidates.by_name.entry(symbol).or_default().push(id);
            (candidates.by_body.entry((body, symbol)).or_default()).push(id);
        }
        if facts.index.semantics.dynamic {
            candidates.callers = transitive_callers(facts);
        }
        candidates
    }

    /// All that an occurrence may mean, and whether some of that is outside its function.
    pub fn of(&self, resolution: &Resolution) -> (Vec<Candidate>, bool) {
        let (facts, body, symbol) = (self.facts, resolution.body, resolution.symbol);
        let made = resolution.variables.iter().copied();
        let made = made.filter(|&id| facts.names.variables[id].made_in.is_some());
        let mut found: Vec<Candidate> = made.map(Candidate::Variable).collect();
        let has_own = !found.is_empty() && (resolution.is_definite || resolution.creates);

        let name = facts.index.symbols.name(symbol);
        let (may_be_member, is_member) = self.membership(resolution, &name, has_own);
        found.extend(may_be_member.then_some(Candidate::Member(name)));

        // An assignment that makes a local still belongs with the outer variable of its name if
        // the function also reads that, since the same read may later find the local.
        let joins_outer = resolution.creates
            && (facts.index.semantics.writes_through
                || facts.names.uses[body].free_reads.contains(&symbol));
        let own = found.len();
        if resolution.outer && !is_member && (!has_own || joins_outer) {
            found.extend(self.outer(body, symbol));
        }
        let is_outer = body != 0 && found.len() > own;
        if found.is_empty() {
            found.push(Candidate::Unbound(body, symbol));
        }
        (found, is_outer)
    }

    /// Whether a bare name may be a member of the instance, and whether it surely is.
    fn membership(&self, resolution: &Resolution, name: &Name, has_own: bool) -> (bool, bool) {
        let (index, classes) = (&self.facts.index, &self.facts.classes);
        let exists = self.facts.is_member_name(name);
        let owner = index.bodies[resolution.body].owner;
        let Some(class) = owner.filter(|_| resolution.member != Membership::No) else {
            // A closure that is written in a method sees the members too.
            let is_nearby = index.may_be_earlier_attribute(name) || !self.facts.knows(Axis::Scope);
            return (exists && is_nearby && !has_own, false);
        };
        let class = classes.id(class);
        match classes.member(class, name) {
            Lookup::Found(Member::Attribute(_)) => (true, true),
            Lookup::Found(Member::Method(_)) => (!has_own, !has_own),
            Lookup::Absent if !classes.all[class].is_extended => (false, false),
            Lookup::Absent | Lookup::Unknown => (
                index.attributes.contains(name) || (exists && !has_own),
                false,
            ),
        }
    }

    /// The variables of this name that a call of `body` may find outside itself.
    pub fn outer(&self, body: BodyId, symbol: Symbol) -> Vec<Candidate> {
        let library = self.library.contains(&symbol);
        let mut found = Vec::from_iter(library.then_some(Candidate::Library(symbol)));
        match self.callers.get(body) {
            _ if body == 0 => {}
            Some(Some(callers)) => {
                let lists = callers.iter().chain(&[0]);
                let lists = lists.filter_map(|&caller| self.by_body.get(&(caller, symbol)));
                found.extend(lists.flat_map(|variables| match variables[..] {
                    ref few if few.len() <= MOST_CALLERS => {
                        few.iter().copied().map(Candidate::Variable).collect()
                    }
                    _ => vec![Candidate::AnyVariable(symbol)],
                }));
            }
            Some(None) if self.by_name.contains_key(&symbol) => {
                found.push(Candidate::AnyVariable(symbol))
            }
            Some(None) => {}
            None => {
                let (names, global) = (&self.facts.names, self.facts.names.global(symbol));
                let made = global.filter(|&id| names.variables[id].made_in.is_some());
                found.extend(made.map(Candidate::Variable));
            }
        }
        found
    }
}

fn transitive_callers(facts: &Facts) -> Vec<Option<OrderedSet<BodyId>>> {
    let uses = &facts.names.uses;
    let mut direct = vec![Vec::new(); uses.len()];
    for (caller, own) in uses.iter().enumerate() {
        (own.callees.iter()).for_each(|&callee| direct[callee].push(caller));
    }
    // A call of a function value may reach any function.
    let of_any: Vec<BodyId> = (0..uses.len())
        .filter(|&body| uses[body].calls_unknown)
        .take(MOST_CALLERS + 1)
        .collect();
    let search = |body: BodyId| {
        let mut callers: OrderedSet<BodyId> = of_any.iter().copied().collect();
        let (mut callee, mut next) = (Some(body), 0);
        while let Some(own) = callee.filter(|_| callers.len() <= MOST_CALLERS) {
            callers.extend(direct[own].iter().take(MOST_CALLERS + 1));
            callee = callers.get_index(next).copied();
            next += 1;
        }
        // A function that nothing calls yet may be meant for any caller.
        let is_known = facts.knows(Axis::Scope) && callers.contains(&0);
        (is_known && callers.len() <= MOST_CALLERS).then_some(callers)
    };
    (0..uses.len()).map(search).collect()
}
