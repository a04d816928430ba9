//! Restores the original names, changing one only if the target forbids it or two would clash.

use std::collections::{BTreeMap, BTreeSet};

use quintet_ir::StatementKind::{Count, Declare, ForEach, While};
use quintet_ir::{Binder, Block, ExpressionKind, Function, Name, Node, Span, Statement};

use super::Translator;
use super::unit::*;

/// Under dynamic scope with write-through, a recursive call would overwrite its caller's locals.
/// Each call has its own parameters, so locals that are live across such a call become parameters.
pub fn protect_from_recursion(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    if !translator.to.assigns_to_callers() {
        return Ok(());
    }
    let (graph, globals) = (unit.call_graph(), unit.globals());
    let mut extra = BTreeMap::new();
    for function in &mut unit.functions {
        let own = name_of(function);
        let recurses = |callee: &Name| {
            graph
                .get(callee)
                .is_some_and(|called| called.contains(&own))
        };
        let mut liveness = Liveness {
            recurses: &recurses,
            set: BTreeSet::new(),
            set_before_call: BTreeSet::new(),
            read_after: BTreeSet::new(),
        };
        function
            .body
            .iter()
            .for_each(|line| liveness.visit(line.into(), true));
        let bound = bound_names(function);
        liveness
            .read_after
            .retain(|name| !globals.contains(name) && !bound.contains(name));
        extra.insert(own.clone(), liveness.read_after.len());
        function.parameters.extend(
            liveness
                .read_after
                .into_iter()
                .map(|name| Binder::new(name, Span::default())),
        );
    }
    unit.bodies_mut().try_for_each(|body| {
        rewrite_expressions(body, &mut |mut expression| {
            if let ExpressionKind::Call { callee, arguments } = &mut expression.kind {
                let count = callee
                    .as_variable()
                    .and_then(|name| extra.get(name))
                    .copied()
                    .unwrap_or(0);
                arguments.extend((0..count).map(|_| integer(0)));
            }
            Ok(expression)
        })
    })
}

struct Liveness<'r> {
    recurses: &'r dyn Fn(&Name) -> bool,
    set: BTreeSet<Name>,
    /// Set before a recursive call.
    set_before_call: BTreeSet<Name>,
    read_after: BTreeSet<Name>,
}

impl Liveness<'_> {
    /// An outermost loop is visited twice, since its start also runs after its end.
    fn visit(&mut self, node: Node, outside_loops: bool) {
        let kind = statement_kind(node);
        let is_loop = matches!(kind, Some(While { .. } | Count { .. } | ForEach { .. }));
        if let Node::Expression(expression) = node {
            if let ExpressionKind::Assign { target, value } = &expression.kind
                && let Some(name) = target.as_variable()
            {
                self.visit((&**value).into(), outside_loops);
                self.set.insert(name.clone());
                return;
            }
            self.read_after.extend(
                expression
                    .as_variable()
                    .filter(|name| self.set_before_call.contains(*name))
                    .cloned(),
            );
        }
        for _ in 0..1 + usize::from(is_loop && outside_loops) {
            quintet_ir::with_stack(|| {
                node.children(&mut |child| self.visit(child, outside_loops && !is_loop))
            });
        }
        if let Node::Expression(expression) = node
            && as_call(expression).is_some_and(|(callee, _)| (self.recurses)(callee))
        {
            self.set_before_call.extend(self.set.iter().cloned());
        }
    }
}

/// Parameters and loop variables, which hide an outer name rather than assign to it.
fn bound_names(function: &Function) -> BTreeSet<Name> {
    let mut bound: BTreeSet<Name> = function
        .parameters
        .iter()
        .map(|binder| binder.name.clone())
        .collect();
    each_node(&function.body, |node| {
        if let Some(Count { variable, .. } | ForEach { variable, .. }) = statement_kind(node) {
            bound.insert(variable.name.clone());
        }
    });
    bound
}

pub fn restore(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    let (to, graph) = (&translator.to, unit.call_graph());
    let keywords = to
        .dialect
        .syntax()
        .lexicon()
        .keywords
        .iter()
        .chain(to.capabilities.reserved)
        .chain(&to.capabilities.main);
    let mut namer = Namer {
        spell: to.capabilities.spell,
        chosen: BTreeMap::new(),
        taken: keywords.map(ToString::to_string).collect(),
        live: Vec::new(),
        avoided: BTreeSet::new(),
        free: BTreeSet::new(),
    };
    let reserved = namer.taken.clone();
    // The program's own functions choose before the helpers, which stand first.
    for function in unit.functions.iter().rev() {
        let name = namer.choose(&name_of(function));
        namer.taken.insert(name.to_string());
    }
    if to.rules.separate_functions {
        namer.taken = reserved;
    }
    for global in unit.globals() {
        let name = namer.choose(&global);
        namer.taken.insert(name.to_string());
    }
    namer.live.clear();
    namer.block(&mut unit.main);
    let mut used = BTreeMap::from([(Name::from(""), namer.names_in(&unit.main, &[]))]);
    let writes_through = to.assigns_to_callers();
    let mut order: Vec<usize> = (0..unit.functions.len()).collect();
    // A caller reaches more other functions than its callee does, so this names callers first.
    order.sort_by_key(|&at| {
        let own = name_of(&unit.functions[at]);
        std::cmp::Reverse(
            graph
                .get(&own)
                .into_iter()
                .flatten()
                .filter(|&other| *other != own)
                .count(),
        )
    });
    for at in order {
        let function = &mut unit.functions[at];
        let own = name_of(function);
        let calls_this = |caller: &Name| {
            caller.is_empty()
                || graph
                    .get(caller)
                    .is_some_and(|called| called.contains(&own))
        };
        namer.avoided = used
            .iter()
            .filter(|(caller, _)| writes_through && calls_this(caller))
            .flat_map(|(_, names)| names.clone())
            .collect();
        // In mutual recursion each is the other's caller, so not even a parameter may repeat a name.
        let is_mutual = used
            .keys()
            .any(|other| graph.get(&own).is_some_and(|called| called.contains(other)));
        namer.free = if is_mutual {
            BTreeSet::new()
        } else {
            bound_names(function)
        };
        namer.live.clear();
        function
            .parameters
            .iter()
            .for_each(|binder| _ = namer.choose(&binder.name));
        namer.block(&mut function.body);
        used.insert(own, namer.names_in(&function.body, &function.parameters));
    }
    namer.apply(unit)
}

struct Namer {
    spell: fn(&str) -> String,
    chosen: BTreeMap<Name, Name>,
    taken: BTreeSet<String>,
    /// The names of the variables that are in scope.
    live: Vec<Name>,
    /// The callers' names, which under dynamic scope only the names in `free` may reuse.
    avoided: BTreeSet<Name>,
    free: BTreeSet<Name>,
}

impl Namer {
    fn choose(&mut self, unique: &Name) -> Name {
        if let Some(known) = self.chosen.get(unique) {
            return known.clone();
        }
        let spelled = (self.spell)(written(unique));
        let stem = if spelled.starts_with(|first: char| !first.is_ascii_digit()) {
            spelled
        } else {
            format!("value{spelled}")
        };
        let is_open = |name: &Name| {
            !self.taken.contains(&**name)
                && !self.live.contains(name)
                && (self.free.contains(unique) || !self.avoided.contains(name))
        };
        let numbered = (2..).map(|number| Name::from(format!("{stem}_{number}")));
        let name = std::iter::once(Name::from(&*stem))
            .chain(numbered)
            .find(is_open)
            .unwrap_or_default();
        self.chosen.insert(unique.clone(), name.clone());
        self.live.push(name.clone());
        name
    }

    fn block(&mut self, block: &mut Block) {
        let outer = self.live.len();
        for line in block {
            if let Some(name) = as_assignment(line).and_then(|(target, _)| target.as_variable()) {
                self.choose(name);
            }
            let mut after = self.live.len();
            if let Declare(variable) | Count { variable, .. } | ForEach { variable, .. } =
                &line.kind
            {
                self.choose(&variable.name);
                if matches!(line.kind, Declare(_)) {
                    after = self.live.len();
                }
            }
            quintet_ir::with_stack(|| {
                pieces_mut(line)
                    .1
                    .into_iter()
                    .for_each(|inner| self.block(inner))
            });
            self.live.truncate(after);
        }
        self.live.truncate(outer);
    }

    fn names_in(&self, block: &[Statement], parameters: &[Binder]) -> BTreeSet<Name> {
        let mut all = variables(block);
        all.extend(bound_names(&Function::new(
            None,
            parameters.to_vec(),
            block.to_vec(),
            Span::default(),
        )));
        all.iter()
            .filter_map(|unique| self.chosen.get(unique).cloned())
            .collect()
    }

    fn apply(&self, unit: &mut Unit) -> Adapted<()> {
        let rename = |name: &mut Name| {
            *name = self
                .chosen
                .get(name)
                .cloned()
                .unwrap_or_else(|| written(name).into())
        };
        for function in &mut unit.functions {
            function
                .name
                .iter_mut()
                .chain(
                    function
                        .parameters
                        .iter_mut()
                        .map(|binder| &mut binder.name),
                )
                .for_each(rename);
        }
        unit.bodies_mut().try_for_each(|body| {
            rewrite_expressions(body, &mut |mut expression| {
                let named = if let ExpressionKind::Call { callee, .. } = &mut expression.kind {
                    &mut **callee
                } else {
                    &mut expression
                };
                if let ExpressionKind::Variable(name) = &mut named.kind {
                    rename(name);
                }
                Ok(expression)
            })?;
            rewrite_statements(body, &mut |mut line| {
                if let Declare(variable) | Count { variable, .. } | ForEach { variable, .. } =
                    &mut line.kind
                {
                    rename(&mut variable.name);
                }
                Ok(vec![line])
            })
        })
    }
}
