//! Directed graphs over names: calls between functions, and facts that follow from other facts.
//!
//! The searches keep their own stack, as a path may be as long as the program.

use std::collections::{BTreeMap, BTreeSet};

use quintet_ir::Name;

/// For each name, the names that its edges lead to.
#[derive(Default)]
pub struct Graph(BTreeMap<Name, BTreeSet<Name>>);

impl Graph {
    pub fn add_edge(&mut self, from: &Name, to: &Name) {
        self.0.entry(from.clone()).or_default().insert(to.clone());
    }

    pub fn successors(&self, name: &Name) -> impl Iterator<Item = &Name> + use<'_> {
        self.0.get(name).into_iter().flatten()
    }

    pub fn reversed(&self) -> Graph {
        let mut reversed = Graph::default();
        for (from, successors) in &self.0 {
            successors.iter().for_each(|to| reversed.add_edge(to, from));
        }
        reversed
    }

    /// The starts and all that they lead to, each once. It is lazy, so the first few cost little.
    pub fn reachable<'g>(
        &'g self,
        starts: impl IntoIterator<Item = &'g Name>,
    ) -> impl Iterator<Item = &'g Name> {
        let mut seen = BTreeSet::new();
        self.depth_first(starts, move |name| seen.insert(name))
            .filter_map(Visit::entered)
    }

    /// The strongly connected components, by Kosaraju's algorithm. In a call graph these are the
    /// groups of mutually recursive functions, and callers come before their callees.
    pub fn components<'g>(&'g self, names: impl IntoIterator<Item = &'g Name>) -> Vec<Vec<Name>> {
        let mut unplaced = BTreeSet::new();
        let postorder: Vec<&Name> = self
            .depth_first(names, |name| unplaced.insert(name))
            .filter_map(Visit::left)
            .collect();
        let reversed = self.reversed();
        let component = |start| {
            let visits = reversed.depth_first([start], |name| unplaced.remove(name));
            let members = Vec::from_iter(visits.filter_map(Visit::entered).cloned());
            (!members.is_empty()).then_some(members)
        };
        postorder.into_iter().rev().filter_map(component).collect()
    }

    /// A depth-first search, which enters a name only if `is_new` says so.
    fn depth_first<'g>(
        &'g self,
        starts: impl IntoIterator<Item = &'g Name>,
        mut is_new: impl FnMut(&'g Name) -> bool,
    ) -> impl Iterator<Item = Visit<'g>> {
        let (mut starts, mut path) = (starts.into_iter(), Vec::new());
        std::iter::from_fn(move || {
            let untried: &mut dyn Iterator<Item = &Name> = match path.last_mut() {
                Some((_, successors)) => successors,
                None => &mut starts,
            };
            for name in untried {
                if is_new(name) {
                    path.push((name, self.successors(name)));
                    return Some(Visit::Enter(name));
                }
            }
            path.pop().map(|(name, _)| Visit::Leave(name))
        })
    }
}

enum Visit<'g> {
    Enter(&'g Name),
    Leave(&'g Name),
}

impl<'g> Visit<'g> {
    fn entered(self) -> Option<&'g Name> {
        match self {
            Visit::Enter(name) => Some(name),
            Visit::Leave(_) => None,
        }
    }

    fn left(self) -> Option<&'g Name> {
        match self {
            Visit::Enter(_) => None,
            Visit::Leave(name) => Some(name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cycle_is_one_component_and_comes_after_what_leads_to_it() {
        let [a, b, c, d] = ["a", "b", "c", "d"].map(Name::from);
        let mut graph = Graph::default();
        for (from, to) in [(&d, &b), (&b, &c), (&c, &b), (&c, &a)] {
            graph.add_edge(from, to);
        }
        assert_eq!(Vec::from_iter(graph.reachable([&c])), [&c, &a, &b]);
        let components = graph.components([&a, &b, &c, &d]);
        assert_eq!(components, [vec![d], vec![b, c], vec![a]]);
    }
}
