//! Restores the original names, changing one only if the target forbids it or two would clash.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeFrom;

use quintet_ir::StatementKind::{Count, Declare, ForEach, While};
use quintet_ir::{Binder, Block, ExpressionKind, Function, Name, Node};
use quintet_runtime::OrderedMap;

use super::Translator;
use super::graph::Graph;
use super::unit::*;

/// Under dynamic scope with write-through, a recursive call would overwrite its caller's locals.
/// Each call has its own parameters, so locals that are live across such a call become parameters.
pub fn protect_from_recursion(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    if !translator.to.assigns_to_callers() {
        return Ok(());
    }
    let (graph, globals) = (unit.call_graph(), unit.globals());
    let (functions, mut extra) = (unit.definitions(), BTreeMap::new());
    for component in graph.components(functions.keys()) {
        let recursive = BTreeSet::from_iter(component);
        for function in recursive.iter().filter_map(|name| functions.get(name)) {
            let mut liveness = Liveness {
                recursive: &recursive,
                set_since_call: BTreeSet::new(),
                set_before_call: BTreeSet::new(),
                read_after: BTreeSet::new(),
            };
            function
                .body
                .iter()
                .for_each(|line| liveness.visit(line.into(), true));
            let bound = bound_names(&function.parameters, &function.body);
            let locals = (liveness.read_after.into_iter())
                .filter(|name| !globals.contains(name) && !bound.contains(name));
            extra.insert(name_of(function), locals.collect());
        }
    }
    unit.add_parameters(&extra, |_| integer(0))
}

struct Liveness<'r> {
    /// The functions whose call may lead back to this one.
    recursive: &'r BTreeSet<Name>,
    /// Set since the last recursive call.
    set_since_call: BTreeSet<Name>,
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
                self.set_since_call.insert(name.clone());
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
            && as_call(expression).is_some_and(|(callee, _)| self.recursive.contains(callee))
        {
            self.set_before_call
                .extend(std::mem::take(&mut self.set_since_call));
        }
    }
}

pub fn restore(translator: &Translator, unit: &mut Unit) -> Adapted<()> {
    let to = &translator.to;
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
        live: OrderedMap::default(),
        next_numbers: BTreeMap::new(),
        users: BTreeMap::new(),
        callers: Callers::Only(BTreeSet::new()),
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
    namer.body(&MAIN.into(), &[], &mut unit.main);
    let (graph, names) = (
        unit.call_graph(),
        Vec::from_iter(unit.functions.iter().map(name_of)),
    );
    let (callers, positions) = (graph.reversed(), BTreeMap::from_iter(names.iter().zip(0..)));
    // Callers are named first, so that a callee can avoid their names.
    for component in graph.components(&names) {
        let members = component.iter().filter_map(|name| positions.get(name));
        for (rank, &at) in BTreeSet::from_iter(members).into_iter().enumerate() {
            let function: &mut Function = &mut unit.functions[at];
            if to.assigns_to_callers() {
                namer.callers = Callers::of(&names[at], &callers);
            }
            // In mutual recursion each is the other's caller, so not even a parameter may repeat a name.
            namer.free = match rank {
                0 => bound_names(&function.parameters, &function.body),
                _ => BTreeSet::new(),
            };
            namer.body(&names[at], &function.parameters, &mut function.body);
        }
    }
    namer.apply(unit)
}

/// Stands for the main code among the functions.
const MAIN: &str = "";

/// The functions whose variables an assignment could overwrite, under dynamic scope.
enum Callers {
    Only(BTreeSet<Name>),
    /// Listing the callers of every function in a long chain would take quadratic time.
    /// To assume too many is safe, as it only renames more variables.
    All,
}

impl Callers {
    fn of(function: &Name, callers: &Graph) -> Callers {
        const MOST_LISTED: usize = 100;
        let found = callers.reachable([function]).take(MOST_LISTED).cloned();
        let listed: BTreeSet<Name> = found.chain([MAIN.into()]).collect();
        match listed.len() > MOST_LISTED {
            true => Callers::All,
            false => Callers::Only(listed),
        }
    }

    fn include_any(&self, functions: &BTreeSet<Name>) -> bool {
        match self {
            Callers::Only(listed) => !listed.is_disjoint(functions),
            Callers::All => !functions.is_empty(),
        }
    }
}

/// `x_2` to `x_49` are used again whenever they are free. Later numbers are tried only once, so that
/// a thousand variables called `x` do not try a thousand names each.
const FIRST_SINGLE_USE_NUMBER: usize = 50;

struct Namer {
    spell: fn(&str) -> String,
    chosen: BTreeMap<Name, Name>,
    taken: BTreeSet<String>,
    /// The names of the variables that are in scope, innermost last.
    live: OrderedMap<Name, ()>,
    /// For each stem, the single-use numbers that have not been tried.
    next_numbers: BTreeMap<String, RangeFrom<usize>>,
    /// For each name, the functions that have a variable of that name.
    users: BTreeMap<Name, BTreeSet<Name>>,
    callers: Callers,
    /// The variables that may have the same name as a caller's.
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
        let callers_use = |name: &Name| {
            (self.users.get(name)).is_some_and(|users| self.callers.include_any(users))
        };
        let is_open = |name: &Name| {
            !self.taken.contains(&**name)
                && !self.live.contains_key(name)
                && (self.free.contains(unique) || !callers_use(name))
        };
        let single_use = self.next_numbers.entry(stem.clone());
        let numbered = (2..FIRST_SINGLE_USE_NUMBER)
            .chain(single_use.or_insert(FIRST_SINGLE_USE_NUMBER..))
            .map(|number| Name::from(format!("{stem}_{number}")));
        let name = std::iter::once(Name::from(&*stem))
            .chain(numbered)
            .find(is_open)
            .unwrap_or_default();
        self.chosen.insert(unique.clone(), name.clone());
        self.live.insert(name.clone(), ());
        name
    }

    /// Names the variables of a function, or of the main code.
    fn body(&mut self, owner: &Name, parameters: &[Binder], body: &mut Block) {
        self.live = OrderedMap::default();
        for parameter in parameters {
            self.choose(&parameter.name);
        }
        self.block(body);
        for unique in variables(body).union(&bound_names(parameters, body)) {
            if let Some(name) = self.chosen.get(unique) {
                self.users
                    .entry(name.clone())
                    .or_default()
                    .insert(owner.clone());
            }
        }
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
