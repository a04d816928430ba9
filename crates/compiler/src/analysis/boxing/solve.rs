//! The edges that no one place in the program shows, and what follows from all of them.

use quintet_ir::Operator;

use super::{BoxingAnalysis, FlowNode, same};
use crate::analysis::Set;
use quintet_runtime::Map;
use quintet_runtime::value::Boxing;

impl BoxingAnalysis<'_, '_> {
    pub(super) fn connect_function_values(&mut self) {
        for (body_id, code) in self.program.bodies.iter().enumerate() {
            let Some(function) = code.function else {
                continue;
            };
            if function
                .name
                .as_ref()
                .is_none_or(|name| self.used_as_values.contains(name))
            {
                let result = self.pass(
                    &[body_id],
                    &vec![same(FlowNode::AnyArgument); function.parameters.len()],
                );
                self.flow(&result, FlowNode::AnyResult);
            }
        }
    }

    /// Built-in code may run a type's own methods where the program names none.
    pub(super) fn connect_implicit_calls(&mut self) {
        let program = self.program;
        let methods = |name: &str| program.methods.get(name).map_or(&[][..], Vec::as_slice);
        // A copy is taken to be new, and so may be changed anywhere.
        let copies = self.pass(methods(program.semantics.rules.objects.copy), &[]);
        self.change(&copies, Boxing::ALL);
        if self.calls_back {
            let language = program.semantics.language;
            for name in Operator::all().flat_map(|operator| language.overloads(operator, false)) {
                let answers = self.pass(methods(name), &[same(FlowNode::Elements)]);
                self.flow(&answers, FlowNode::Elements);
            }
        }
    }

    /// `list + x` puts `x` itself into the result, so find the sums whose left side may be a list.
    pub(super) fn connect_operands(&mut self) {
        let mut outflow: Map<FlowNode, Vec<FlowNode>> = Map::default();
        for (&flow_node, sources) in &self.inflow {
            sources
                .iter()
                .for_each(|source| outflow.entry(source.flow_node).or_default().push(flow_node));
        }
        let (mut objects, mut pending) =
            (Set::from_iter([FlowNode::Objects]), vec![FlowNode::Objects]);
        while let Some(flow_node) = pending.pop() {
            pending.extend(
                outflow
                    .get(&flow_node)
                    .into_iter()
                    .flatten()
                    .filter(|&&next| objects.insert(next)),
            );
        }
        for (operand, left, right) in std::mem::take(&mut self.operations) {
            if left
                .iter()
                .any(|source| objects.contains(&source.flow_node))
            {
                self.kept_operands.insert(operand);
                self.flow(&right, FlowNode::Elements);
            }
        }
    }

    /// Carries "changed" and "kept" upstream.
    pub(super) fn solve(&mut self) {
        let lasting = self
            .inflow
            .keys()
            .filter(|flow_node| !matches!(flow_node, FlowNode::Local(..) | FlowNode::AnyArgument));
        self.kept.extend(lasting);
        let mut pending: Vec<FlowNode> = self.changed.keys().chain(&self.kept).copied().collect();
        while let Some(flow_node) = pending.pop() {
            let (changed, kept) = (
                self.changed.get(&flow_node).copied().unwrap_or_default(),
                self.kept.contains(&flow_node),
            );
            for source in self
                .inflow
                .get(&flow_node)
                .into_iter()
                .flatten()
                .filter(|source| source.same)
            {
                let upstream = self.changed.entry(source.flow_node).or_default();
                let news = upstream.or(changed) != *upstream;
                *upstream = upstream.or(changed);
                if (kept && self.kept.insert(source.flow_node)) | news {
                    pending.push(source.flow_node);
                }
            }
        }
    }
}
