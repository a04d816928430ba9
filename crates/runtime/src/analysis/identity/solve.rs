//! The edges that no one place in the program shows, and what follows from all of them.

use quintet_ir::Operator;

use super::{Holder, Identity, same};
use crate::analysis::{Map, Set};
use crate::value::Boxing;

impl Identity<'_, '_> {
    pub(super) fn connect_function_values(&mut self) {
        for (routine, code) in self.catalogue.routines.iter().enumerate() {
            let Some(function) = code.function else {
                continue;
            };
            if function
                .name
                .as_ref()
                .is_none_or(|name| self.used_as_values.contains(name))
            {
                let result = self.pass(
                    &[routine],
                    &vec![same(Holder::AnyArgument); function.parameters.len()],
                );
                self.flow(&result, Holder::AnyResult);
            }
        }
    }

    /// Built-in code may run a type's own methods where the program names none.
    pub(super) fn connect_implicit_calls(&mut self) {
        let catalogue = self.catalogue;
        let methods = |name: &str| catalogue.methods.get(name).map_or(&[][..], Vec::as_slice);
        // A copy is taken to be new, and so may be changed anywhere.
        let copies = self.pass(methods(catalogue.modes.rules.objects.copy), &[]);
        self.change(&copies, Boxing::ALL);
        if self.calls_back {
            let language = catalogue.modes.semantics.language;
            for name in Operator::all().flat_map(|operator| language.overloads(operator, false)) {
                let answers = self.pass(methods(name), &[same(Holder::Elements)]);
                self.flow(&answers, Holder::Elements);
            }
        }
    }

    /// `list + x` puts `x` itself into the result, so find the sums whose left side may be a list.
    pub(super) fn connect_operands(&mut self) {
        let mut outflow: Map<Holder, Vec<Holder>> = Map::default();
        for (&holder, sources) in &self.inflow {
            sources
                .iter()
                .for_each(|source| outflow.entry(source.holder).or_default().push(holder));
        }
        let (mut objects, mut pending) = (Set::from_iter([Holder::Objects]), vec![Holder::Objects]);
        while let Some(holder) = pending.pop() {
            pending.extend(
                outflow
                    .get(&holder)
                    .into_iter()
                    .flatten()
                    .filter(|&&next| objects.insert(next)),
            );
        }
        for (operand, left, right) in std::mem::take(&mut self.operations) {
            if left.iter().any(|source| objects.contains(&source.holder)) {
                self.kept_operands.insert(operand);
                self.flow(&right, Holder::Elements);
            }
        }
    }

    /// Carries "changed" and "kept" upstream.
    pub(super) fn solve(&mut self) {
        let lasting = self
            .inflow
            .keys()
            .filter(|holder| !matches!(holder, Holder::Local(..) | Holder::AnyArgument));
        self.kept.extend(lasting);
        let mut pending: Vec<Holder> = self.changed.keys().chain(&self.kept).copied().collect();
        while let Some(holder) = pending.pop() {
            let (changed, kept) = (
                self.changed.get(&holder).copied().unwrap_or_default(),
                self.kept.contains(&holder),
            );
            for source in self
                .inflow
                .get(&holder)
                .into_iter()
                .flatten()
                .filter(|source| source.same)
            {
                let upstream = self.changed.entry(source.holder).or_default();
                let news = upstream.or(changed) != *upstream;
                *upstream = upstream.or(changed);
                if (kept && self.kept.insert(source.holder)) | news {
                    pending.push(source.holder);
                }
            }
        }
    }
}
