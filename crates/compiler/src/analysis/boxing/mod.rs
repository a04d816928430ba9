//! Boxing analysis: where a program can tell that two places hold the same number or text.
//!
//! Values flow along a graph whose nodes are variables, results and "any element". A scalar needs
//! a box only when it is aliased from a node that leads to one where it is changed:
//!
//! ```text
//! a = 1;  b = a;  b += 1    # a flows to b, which is changed, so `b = a` boxes a
//! c = 1;  d = c             # nothing changes d, so c stays a bare integer
//! ```

mod flow;
mod solve;

use quintet_ir::{Expression, Name, NodeId};
use smallvec::{SmallVec, smallvec};

use super::{BodyId, EscapeAnalysis, ProgramIndex, Set, Uses};
use crate::bytecode::Symbol;
use crate::resolve::Membership;
use quintet_runtime::Map;
use quintet_runtime::value::Boxing;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum FlowNode {
    Local(BodyId, Symbol),
    /// A global, an attribute, or a variable that callees see.
    Outer(Symbol),
    Result(BodyId),
    Elements,
    AnyArgument,
    AnyResult,
    /// Where lists and instances come from.
    Objects,
}

#[derive(Clone, Copy)]
struct Source {
    flow_node: FlowNode,
    /// The very object flows, and not just something of its type.
    same: bool,
}

type Sources = SmallVec<[Source; 2]>;

fn same(flow_node: FlowNode) -> Sources {
    smallvec![Source {
        flow_node,
        same: true
    }]
}

const OBJECT: Source = Source {
    flow_node: FlowNode::Objects,
    same: false,
};

pub struct BoxingAnalysis<'c, 'p> {
    program: &'c ProgramIndex<'p>,
    uses: &'c [Uses],
    escape: &'c EscapeAnalysis,
    /// For each node, where its values come from.
    inflow: Map<FlowNode, Vec<Source>>,
    changed: Map<FlowNode, Boxing>,
    /// The nodes whose values may outlive their call.
    kept: Set<FlowNode>,
    /// Right operands, each with what flows into the left and into it.
    operations: Vec<(NodeId, Sources, Sources)>,
    kept_operands: Set<NodeId>,
    used_as_values: Set<Name>,
    /// Some built-in that the program uses calls it back.
    calls_back: bool,
    body_id: BodyId,
}

impl<'c, 'p> BoxingAnalysis<'c, 'p> {
    pub fn new(
        program: &'c ProgramIndex<'p>,
        uses: &'c [Uses],
        escape: &'c EscapeAnalysis,
    ) -> Self {
        let mut analysis = BoxingAnalysis {
            program,
            uses,
            escape,
            inflow: Map::default(),
            changed: Map::default(),
            kept: Set::default(),
            operations: Vec::new(),
            kept_operands: Set::default(),
            used_as_values: Set::default(),
            calls_back: false,
            body_id: 0,
        };
        if !program.open_world && !program.semantics.identity.is_none() {
            (0..program.bodies.len()).for_each(|body_id| analysis.add_body(body_id));
            analysis.connect_function_values();
            analysis.connect_implicit_calls();
            analysis.connect_operands();
            analysis.solve();
        }
        analysis
    }

    /// The scalars that may be changed after they leave this variable, or while in it.
    pub fn of_variable(&self, body_id: BodyId, name: &Name) -> Boxing {
        self.of(self.flow_node(body_id, name))
    }

    pub fn of_elements(&self) -> Boxing {
        self.of(FlowNode::Elements)
    }

    /// The scalars that need a box to be passed here from a variable that the callee cannot see.
    pub fn of_parameter(&self, body_id: BodyId, position: usize) -> Boxing {
        match self.parameter(body_id, position) {
            Some(flow_node) if self.program.open_world || self.kept.contains(&flow_node) => {
                Boxing::ALL
            }
            Some(flow_node) => self.of(flow_node),
            None => Boxing::NONE,
        }
    }

    /// Whether this right operand may end up in a list, or in an overloaded operator.
    pub fn keeps(&self, operand: &Expression) -> bool {
        let semantics = self.program.semantics;
        let possible = semantics.rules.operators_keep_operands && semantics.identity == Boxing::ALL;
        possible && (self.program.open_world || self.kept_operands.contains(&operand.id.get()))
    }

    fn of(&self, flow_node: FlowNode) -> Boxing {
        let changed = self.changed.get(&flow_node).copied().unwrap_or_default();
        if self.program.open_world {
            Boxing::ALL
        } else {
            changed
        }
        .and(self.program.semantics.identity)
    }

    fn flow_node(&self, body_id: BodyId, name: &Name) -> FlowNode {
        let (program, uses) = (self.program, &self.uses[body_id]);
        let symbol = program.variable(name);
        let is_parameter = || {
            program.bodies[body_id]
                .function
                .is_some_and(|f| f.parameters.iter().any(|p| p.name == *name))
        };
        let outer = self.escape.exposes(body_id, symbol)
            || (body_id != 0 && uses.free_reads.contains(&symbol))
            || (program.semantics.writes_through && uses.free_writes.contains(&symbol))
            || program.may_be_earlier_attribute(name)
            || (program.membership(body_id, name) != Membership::No && !is_parameter());
        if outer {
            FlowNode::Outer(symbol)
        } else {
            FlowNode::Local(body_id, symbol)
        }
    }

    fn parameter(&self, body_id: BodyId, position: usize) -> Option<FlowNode> {
        let parameter = self.program.bodies[body_id]
            .function?
            .parameters
            .get(position)?;
        (!parameter.copied).then(|| self.flow_node(body_id, &parameter.name))
    }
}
