//! Copy elision: which of the copies that a call should make can be left out.
//!
//! A function's *inputs* are its parameters and the outer variables that it reads. An input is not
//! copied unless the function may change something that can be reached from it:
//!
//! ```text
//! fun f(a, b) { b[0] = 1; return a; }    # b is copied on entry, and a only as it is returned
//! ```

use quintet_ir::{
    Expression, ExpressionKind, Name, Node, NodeId, Statement, StatementKind, with_stack,
};

use super::{BodyId, ProgramIndex, Set, Uses};
use crate::bytecode::Symbol;
use quintet_runtime::Map;
use quintet_runtime::Namespace;
use quintet_runtime::language::{Change, Native};

/// One bit for each input. Those that do not fit are always copied.
type Inputs = u128;

/// Each pass carries facts through at least one more assignment; real code needs two or three.
const MOST_PASSES: usize = 16;

#[derive(Default)]
pub struct CopyElision {
    elided: Set<Symbol>,
    copied_results: Set<NodeId>,
}

impl CopyElision {
    pub fn new(program: &ProgramIndex, body_id: BodyId, uses: &Uses) -> Self {
        let semantics = program.semantics;
        // If a callee could change the caller's original, an input that was not copied would show it.
        let frozen = semantics.outer_copied && semantics.plan.arguments.copies();
        let applies = semantics.optimise
            && frozen
            && !semantics.copy_on_write
            && !semantics.rules.operators_keep_operands;
        let Some(function) = program.bodies[body_id]
            .function
            .filter(|f| applies && !f.writes_back)
        else {
            return CopyElision::default();
        };
        let parameters = function
            .parameters
            .iter()
            .map(|binder| program.variable(&binder.name));
        let outer = uses
            .free_reads
            .iter()
            .filter(|&&name| program.symbols.is_in(Namespace::Variable, name));
        let inputs: Set<Symbol> = outer
            .copied()
            .chain(parameters)
            .take(Inputs::BITS as usize)
            .collect();
        let mut flow = Flow {
            program,
            variables: inputs
                .iter()
                .enumerate()
                .map(|(bit, &input)| (input, 1 << bit))
                .collect(),
            ..Flow::empty(program)
        };
        for _ in 0..MOST_PASSES {
            (flow.settled, flow.results) = (true, Vec::new());
            function
                .body
                .iter()
                .for_each(|statement| flow.statement(statement));
            if flow.settled && !flow.opaque {
                return flow.conclude(&inputs);
            }
        }
        CopyElision::default()
    }

    pub fn elides_copy(&self, input: Symbol) -> bool {
        self.elided.contains(&input)
    }

    pub fn copies_result(&self, result: &Expression) -> bool {
        self.copied_results.contains(&result.id.get())
    }
}

/// The inputs that a value may be a part of, and whether it may be a container that holds others.
#[derive(Clone, Copy, Default)]
struct Origin {
    inputs: Inputs,
    container: bool,
}

struct Flow<'c, 'p> {
    program: &'c ProgramIndex<'p>,
    /// The inputs that each variable may be a part of.
    variables: Map<Symbol, Inputs>,
    /// The inputs whose parts may be inside any container.
    held: Inputs,
    changed: Inputs,
    /// The inputs that are used as containers, and so may be large.
    opened: Inputs,
    results: Vec<(NodeId, Origin)>,
    settled: bool,
    /// It does something that this analysis does not follow.
    opaque: bool,
}

impl<'c, 'p> Flow<'c, 'p> {
    fn empty(program: &'c ProgramIndex<'p>) -> Self {
        let variables = Map::default();
        Flow {
            program,
            variables,
            held: 0,
            changed: 0,
            opened: 0,
            results: Vec::new(),
            settled: false,
            opaque: false,
        }
    }

    fn conclude(&self, inputs: &Set<Symbol>) -> CopyElision {
        let mut copied = self.changed;
        // In `return [a, b]`, `a` and `b` may be one list of the caller's. Copying the result as a
        // whole would leave them one list, where two copies on entry make two. So of the inputs
        // that may be inside a result, only the first large one goes uncopied.
        if self.held != 0 && self.results.iter().any(|(_, origin)| origin.container) {
            let candidates = self.held & self.opened & !copied;
            let lowest_bit = candidates & candidates.wrapping_neg();
            copied |= self.held & !lowest_bit;
        }
        let is_uncopied = |origin: &Origin| {
            (origin.inputs | if origin.container { self.held } else { 0 }) & !copied != 0
        };
        let results = self
            .results
            .iter()
            .filter(|(_, origin)| is_uncopied(origin));
        let elided = inputs
            .iter()
            .enumerate()
            .filter(|(bit, _)| copied >> bit & 1 == 0);
        CopyElision {
            elided: elided.map(|(_, &input)| input).collect(),
            copied_results: results.map(|&(result, _)| result).collect(),
        }
    }

    fn assign(&mut self, name: &Name, inputs: Inputs) {
        let known = self
            .variables
            .entry(self.program.variable(name))
            .or_default();
        self.settled &= inputs & !*known == 0;
        *known |= inputs;
    }

    fn hold(&mut self, inputs: Inputs) {
        self.settled &= inputs & !self.held == 0;
        self.held |= inputs;
    }

    fn part_of(&mut self, container: Origin) -> Origin {
        self.opened |= container.inputs;
        Origin {
            inputs: container.inputs | self.held,
            container: true,
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Return(Some(value)) => {
                let origin = self.expression(value);
                self.results.push((value.id.get(), origin));
            }
            StatementKind::Declare(binder) => {
                let parts = self.children(statement.into());
                parts
                    .iter()
                    .for_each(|value| self.assign(&binder.name, value.inputs));
            }
            StatementKind::ForEach {
                variable,
                value,
                collection,
                body,
            } => {
                let collection = self.expression(collection);
                let element = self.part_of(collection);
                std::iter::once(variable)
                    .chain(value)
                    .for_each(|binder| self.assign(&binder.name, element.inputs));
                with_stack(|| body.iter().for_each(|statement| self.statement(statement)));
            }
            _ => _ = self.children(statement.into()),
        }
    }

    fn children(&mut self, node: Node) -> Vec<Origin> {
        let mut all = Vec::new();
        with_stack(|| {
            node.children(&mut |child| match child {
                Node::Statement(statement) => self.statement(statement),
                Node::Expression(expression) => all.push(self.expression(expression)),
                Node::Function(function) => self.opaque |= !function.captures.is_empty(),
            });
        });
        all
    }

    fn expression(&mut self, expression: &Expression) -> Origin {
        use ExpressionKind::*;
        let library = self.program.semantics.language.library();
        if let Assign { target, value } = &expression.kind {
            return with_stack(|| self.assignment(target, value));
        }
        let parts = self.children(expression.into());
        match &expression.kind {
            Variable(name) => {
                let inputs = self.variables.get(&self.program.variable(name));
                Origin {
                    inputs: inputs.copied().unwrap_or(0),
                    container: true,
                }
            }
            List(_) | Pair(..) | Dictionary(_) => {
                parts.iter().for_each(|part| self.hold(part.inputs));
                Origin {
                    inputs: 0,
                    container: true,
                }
            }
            Index { .. } => self.part_of(parts[0]),
            Print { .. } | Block { .. } => parts.last().copied().unwrap_or_default(),
            Method { name, .. } => self.natives(
                library.methods_named(name).map(|(_, native)| native),
                &parts,
            ),
            Builtin { name, .. } => self.natives(
                library
                    .builtins
                    .iter()
                    .filter(|native| native.name == *name),
                &parts,
            ),
            // A callee makes its own copies, so its result is no part of its arguments.
            Call { .. } | Literal(_) | Lambda(_) | Unary { .. } | Binary { .. } | Fail { .. } => {
                Origin::default()
            }
            Update { .. } if self.program.semantics.identity.is_none() => Origin::default(),
            _ => {
                self.opaque = true;
                Origin::default()
            }
        }
    }

    fn assignment(&mut self, target: &Expression, value: &Expression) -> Origin {
        let value = self.expression(value);
        match &target.kind {
            ExpressionKind::Variable(name) => self.assign(name, value.inputs),
            _ => {
                self.changed |= self
                    .children(target.into())
                    .first()
                    .map_or(0, |container| container.inputs);
                self.hold(value.inputs);
            }
        }
        value
    }

    fn natives(
        &mut self,
        natives: impl Iterator<Item = &'static Native>,
        operands: &[Origin],
    ) -> Origin {
        let mut result = Origin::default();
        let (first, last) = (
            operands.first().copied().unwrap_or_default(),
            operands.last().copied().unwrap_or_default(),
        );
        for native in natives {
            self.opaque |= native.calls_back;
            self.changed |= if native.changes == Change::None {
                0
            } else {
                first.inputs
            };
            self.hold(if native.keeps { last.inputs } else { 0 });
            if native.exposes {
                let inputs = operands.iter().fold(0, |all, operand| all | operand.inputs);
                result = self.part_of(Origin {
                    inputs,
                    container: true,
                });
            }
        }
        result
    }
}
