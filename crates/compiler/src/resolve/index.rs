//! The functions and types that a program defines, and so what its calls can reach.

use quintet_ir::{
    Arithmetic, Expression, ExpressionKind, Function, Name, Node, NodeId, Operator, Program,
    Statement, StatementKind, TypeDefinition,
};

use super::{Symbol, Symbols};
use crate::ResolvedSemantics;
use quintet_runtime::Namespace;
use quintet_runtime::OrderedSet as Set;
use quintet_runtime::language::Native;
use quintet_runtime::semantics::BindingPlan;
use quintet_runtime::{Map, OrderedMap};
use smallvec::{SmallVec, smallvec};

/// A function's number within its program. The top level is 0.
pub type BodyId = usize;

pub struct FunctionBody<'p> {
    pub function: Option<&'p Function>,
    pub body: &'p [Statement],
    /// The type that this is a method of.
    pub owner: Option<&'p TypeDefinition>,
    /// Every way out of it is a `return` with a value.
    pub gives_value: bool,
    /// The top-level statement that holds it, and whether it is that statement.
    position: (usize, bool),
}

impl FunctionBody<'_> {
    pub fn name(&self) -> Name {
        let name = self
            .function
            .map(|function| function.name.clone().unwrap_or("lambda".into()));
        name.unwrap_or("the program".into())
    }
}

pub struct ProgramIndex<'p> {
    pub semantics: ResolvedSemantics,
    pub symbols: &'p Symbols,
    /// More code may arrive, or optimisations are off: nothing may rest on seeing it all.
    pub open_world: bool,
    pub bodies: Vec<FunctionBody<'p>>,
    pub definitions: OrderedMap<Name, Vec<BodyId>>,
    pub methods: Map<Name, Vec<BodyId>>,
    pub attributes: Set<Name>,
    /// Names in attribute defaults, where an earlier attribute hides a variable.
    in_defaults: Set<Name>,
    numbers: Map<NodeId, BodyId>,
    types: Map<Name, Vec<&'p TypeDefinition>>,
    /// Each type with the name of each member that it defines itself.
    members: Set<(*const TypeDefinition, Name)>,
    /// Names that something other than a function definition binds.
    rebound: Set<Name>,
    returned_calls: Set<NodeId>,
    /// The top-level statements that may run a function, in order.
    calling: Vec<usize>,
}

#[derive(Clone, Copy)]
pub enum Callee<'c> {
    Native(&'static Native),
    /// One of these definitions, or the library's function of the name, or none yet.
    Among(&'c [BodyId]),
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WriteBack {
    Never,
    Only(usize),
    Always,
    Perhaps,
}

/// Whether a bare name in a method is a member of the instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Membership {
    No,
    Attribute,
    Method,
    Possibly,
}

impl<'p> ProgramIndex<'p> {
    pub fn new(
        program: &'p Program,
        semantics: ResolvedSemantics,
        symbols: &'p Symbols,
        open_world: bool,
    ) -> Self {
        let top_level = FunctionBody {
            function: None,
            body: &program.body,
            owner: None,
            gives_value: false,
            position: (0, false),
        };
        let mut index = ProgramIndex {
            semantics,
            symbols,
            open_world: open_world || !semantics.optimise,
            bodies: vec![top_level],
            definitions: Default::default(),
            methods: Map::default(),
            attributes: Set::default(),
            in_defaults: Set::default(),
            numbers: Map::default(),
            types: Map::default(),
            members: Set::default(),
            rebound: Set::default(),
            returned_calls: Set::default(),
            calling: Vec::new(),
        };
        for (position, statement) in program.body.iter().enumerate() {
            Node::from(statement).walk(&mut |node| {
                index.record(node, position, statement);
                true
            });
        }
        let statements = program.body.iter().enumerate();
        let calling = statements.filter(|(_, statement)| index.may_call((*statement).into()));
        index.calling = calling.map(|(position, _)| position).collect();
        for body_id in super::results::valueless(&index) {
            index.bodies[body_id].gives_value = false;
        }
        index
    }

    fn record(&mut self, node: Node<'p>, position: usize, outermost: &Statement) {
        match node {
            Node::Function(function) => {
                let binders = function.parameters.iter().chain(&function.captures);
                self.rebound
                    .extend(binders.map(|binder| binder.name.clone()));
            }
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Lambda(function) => _ = self.add(function, None, (position, false)),
                ExpressionKind::Assign { target, .. } | ExpressionKind::Update { target, .. } => {
                    self.rebound.extend(target.as_variable().cloned());
                }
                ExpressionKind::Constant { name, .. } => _ = self.rebound.insert(name.clone()),
                _ => {}
            },
            Node::Statement(statement) => match &statement.kind {
                StatementKind::Function(function) => {
                    let body_id = self.add(
                        function,
                        None,
                        (position, std::ptr::eq(statement, outermost)),
                    );
                    let name = function.name.clone().unwrap_or_default();
                    self.definitions.entry(name).or_default().push(body_id);
                }
                StatementKind::Type(definition) => self.add_type(definition, position),
                StatementKind::Declare(binder)
                | StatementKind::Count {
                    variable: binder, ..
                } => {
                    self.rebound.insert(binder.name.clone());
                }
                StatementKind::ForEach {
                    variable, value, ..
                } => {
                    let binders = std::iter::once(variable).chain(value);
                    self.rebound
                        .extend(binders.map(|binder| binder.name.clone()));
                }
                StatementKind::Return(Some(value)) if value.is_call() => {
                    self.returned_calls.insert(value.id.get());
                }
                StatementKind::Load(_) => self.open_world = true,
                _ => {}
            },
        }
    }

    fn add(
        &mut self,
        function: &'p Function,
        owner: Option<&'p TypeDefinition>,
        position: (usize, bool),
    ) -> BodyId {
        self.numbers.insert(function.id.get(), self.bodies.len());
        self.bodies.push(FunctionBody {
            function: Some(function),
            body: &function.body,
            owner,
            gives_value: true,
            position,
        });
        self.bodies.len() - 1
    }

    fn add_type(&mut self, definition: &'p TypeDefinition, position: usize) {
        self.types
            .entry(definition.name.clone())
            .or_default()
            .push(definition);
        self.rebound.insert(definition.name.clone());
        self.attributes.extend(
            definition
                .attributes
                .iter()
                .map(|member| member.name.clone()),
        );
        let attributes = definition.attributes.iter().map(|own| own.name.clone());
        let names = attributes.chain(definition.methods.iter().flat_map(|own| own.name.clone()));
        (self.members).extend(names.map(|name| (std::ptr::from_ref(definition), name)));
        for attribute in &definition.attributes {
            Node::from(&attribute.value).walk(&mut |node| {
                if let Node::Expression(expression) = node {
                    self.in_defaults.extend(expression.as_variable().cloned());
                }
                !matches!(node, Node::Function(_))
            });
        }
        for method in &definition.methods {
            let body_id = self.add(method, Some(definition), (position, false));
            self.methods
                .entry(method.name.clone().unwrap_or_default())
                .or_default()
                .push(body_id);
        }
    }

    pub fn number(&self, function: &Function) -> BodyId {
        self.numbers[&function.id.get()]
    }

    pub fn variable(&self, name: &Name) -> Symbol {
        self.symbols.intern(Namespace::Variable, name)
    }

    pub fn function(&self, name: &Name) -> Symbol {
        self.symbols
            .intern(self.semantics.rules.function_namespace(), name)
    }

    pub fn hoists(&self) -> bool {
        self.semantics.plan.hoisting.hoists()
    }

    /// The definitions that are in force when the program starts: the last of each name.
    pub fn hoisted(&self) -> impl Iterator<Item = &'p Function> {
        let all = self.definitions.values().filter(|_| self.hoists());
        all.filter_map(|bodies| self.bodies[*bodies.last()?].function)
    }

    pub fn is_hoisted(&self, name: &Name) -> bool {
        self.hoists() && self.definitions.contains_key(name)
    }

    /// The names that are bound before the program starts.
    pub fn library_symbols(&self) -> impl Iterator<Item = Symbol> {
        let library = self.semantics.language.library();
        let functions = library
            .functions
            .iter()
            .map(|native| self.function(&native.name.into()));
        functions.chain(
            library
                .globals
                .iter()
                .map(|&name| self.variable(&name.into())),
        )
    }

    /// Whether the search for a name goes on outside the call, if it is not found inside.
    pub fn looks_outside(&self, body_id: BodyId, name: Symbol) -> bool {
        body_id == 0
            || self.semantics.dynamic
            || self.semantics.rules.has_globals
            || self.symbols.is_in(Namespace::Function, name)
    }

    /// Whether an operator, an index or a condition might run a method of the program.
    pub fn has_methods(&self) -> bool {
        !self.methods.is_empty() || (self.open_world && self.semantics.rules.defines_types)
    }

    /// Whether any of the program's own code may run in the course of `node`.
    pub fn may_call(&self, node: Node) -> bool {
        use ExpressionKind::*;
        node.any(&mut |node| match node {
            Node::Expression(expression) => match expression.kind {
                Call { .. } | Method { .. } | Builtin { .. } | SuperCall(_) | New { .. } => true,
                Literal(_) | Variable(_) | List(_) | Lambda(_) | Assign { .. } => false,
                _ => self.has_methods(),
            },
            Node::Statement(statement) => match statement.kind {
                StatementKind::Evaluate(_)
                | StatementKind::Function(_)
                | StatementKind::Type(_) => false,
                _ => self.has_methods(),
            },
            Node::Function(_) => false,
        })
    }

    /// Whether this call is the whole operand of a `return`.
    pub fn is_returned(&self, call: &Expression) -> bool {
        self.returned_calls.contains(&call.id.get())
    }

    pub fn library_function(&self, name: &str) -> Option<&'static Native> {
        self.semantics.language.library().function(name)
    }

    pub fn callee(&self, body_id: BodyId, callee: &Expression) -> Callee<'_> {
        let Some(name) = callee.as_variable().filter(|_| !self.open_world) else {
            return Callee::Unknown;
        };
        let rules = self.semantics.rules;
        let is_variable = self.rebound.contains(name)
            || self.membership(body_id, name) != Membership::No
            || self.may_be_earlier_attribute(name);
        match (self.definitions.get(name), self.library_function(name)) {
            _ if is_variable && !rules.separate_functions => Callee::Unknown,
            (Some(definitions), _) => Callee::Among(definitions),
            (None, Some(native)) => Callee::Native(native),
            (None, None) if rules.calls_variables => Callee::Unknown,
            (None, None) => Callee::Among(&[]),
        }
    }

    /// The one function that a call is sure to reach. `position` counts for top-level code.
    pub fn known_callee(
        &self,
        body_id: BodyId,
        position: usize,
        callee: &Expression,
    ) -> Option<BodyId> {
        let Callee::Among(definitions) = self.callee(body_id, callee) else {
            return None;
        };
        if self.hoists() {
            return definitions.last().copied();
        }
        let &[only] = definitions else {
            return None;
        };
        let (defined, outermost) = self.bodies[only].position;
        let earliest_run = match body_id {
            0 => position,
            _ => {
                let written = self.bodies[body_id].position.0;
                let next = self.calling.partition_point(|&calling| calling < written);
                self.calling.get(next).copied().unwrap_or(usize::MAX)
            }
        };
        (outermost && defined < earliest_run).then_some(only)
    }

    pub fn write_back(&self, body_id: BodyId, callee: &Expression) -> WriteBack {
        let writes = |body_id: &BodyId| {
            self.bodies[*body_id]
                .function
                .is_some_and(|f| f.writes_back)
        };
        match self.callee(body_id, callee) {
            Callee::Native(native) => native.writes_back.map_or(WriteBack::Never, WriteBack::Only),
            Callee::Among(definitions) => {
                let native = callee
                    .as_variable()
                    .and_then(|name| self.library_function(name));
                let native = native.map(|native| native.writes_back.is_some());
                let answers = || definitions.iter().map(writes).chain(native);
                match (
                    answers().any(|writes| writes),
                    answers().all(|writes| writes),
                ) {
                    (false, _) => WriteBack::Never,
                    (true, true) => WriteBack::Always,
                    (true, false) => WriteBack::Perhaps,
                }
            }
            Callee::Unknown if self.semantics.rules.reference_functions => WriteBack::Perhaps,
            Callee::Unknown => WriteBack::Never,
        }
    }

    /// The arguments of a call whose variables may be assigned when it ends.
    pub fn written_back<'e>(
        &self,
        body_id: BodyId,
        callee: &Expression,
        arguments: &'e [Expression],
    ) -> Vec<(usize, &'e Name)> {
        let variables = arguments
            .iter()
            .enumerate()
            .filter_map(|(at, argument)| Some((at, argument.as_variable()?)));
        match self.write_back(body_id, callee) {
            WriteBack::Never => Vec::new(),
            WriteBack::Always | WriteBack::Perhaps => variables.collect(),
            WriteBack::Only(only) => variables.filter(|&(at, _)| at == only).collect(),
        }
    }

    /// Whether the name may mean an attribute outside any method: in the default of a later one.
    pub fn may_be_earlier_attribute(&self, name: &Name) -> bool {
        self.in_defaults.contains(name) && (self.open_world || self.attributes.contains(name))
    }

    pub fn membership(&self, body_id: BodyId, name: &Name) -> Membership {
        let Some(owner) = self.bodies[body_id].owner else {
            return Membership::No;
        };
        let (attribute, method) = (
            self.attributes.contains(name),
            self.methods.contains_key(name),
        );
        if !attribute && !method && !self.open_world {
            return Membership::No;
        }
        let base = |definition: &&'p TypeDefinition| match self
            .types
            .get(definition.base.as_ref()?)?[..]
        {
            [only] if !self.open_world && !only.singleton => Some(only),
            _ => None,
        };
        /// A member of a further ancestor counts as possible only, so that the search is short.
        const MOST_ANCESTORS: usize = 64;
        let mut lineage = std::iter::successors(Some(owner), base).take(MOST_ANCESTORS);
        let certain = lineage.any(|own| {
            self.members
                .contains(&(std::ptr::from_ref(own), name.clone()))
        });
        match (certain, attribute, method) {
            (true, true, false) => Membership::Attribute,
            (true, false, true) if !self.open_world => Membership::Method,
            _ => Membership::Possibly,
        }
    }

    /// Whether `target += …` changes an object, rather than assigning a new one.
    pub fn updates_in_place(&self, body_id: BodyId, target: &Expression) -> bool {
        let parameters = self.bodies[body_id]
            .function
            .map_or(&[][..], |f| &f.parameters);
        let transfer = match &target.kind {
            ExpressionKind::Variable(name) if parameters.iter().any(|p| p.name == *name) => {
                self.semantics.plan.arguments
            }
            ExpressionKind::Variable(_) => self.semantics.plan.assignment,
            ExpressionKind::Index { .. } => self.semantics.plan.storing,
            _ => BindingPlan::Alias,
        };
        transfer.aliases()
    }

    /// Under copy-on-write, `x = x + y` may grow `x` where it is, just as `x += y` may.
    pub fn self_update<'e>(
        &self,
        target: &Expression,
        value: &'e Expression,
    ) -> Option<(Arithmetic, &'e Expression, &'e Expression)> {
        match &value.kind {
            ExpressionKind::Binary {
                operator: Operator::Arithmetic(operator),
                left,
                right,
            } if self.semantics.copy_on_write
                && left.as_variable().is_some()
                && left.as_variable() == target.as_variable() =>
            {
                Some((*operator, left, right))
            }
            _ => None,
        }
    }

    /// The variables that this very node may assign: the part that names each, its name, and
    /// whether its container may also be changed where it is.
    pub fn assignments<'e>(
        &self,
        body_id: BodyId,
        expression: &'e Expression,
    ) -> SmallVec<[(&'e Expression, &'e Name, bool); 1]> {
        let rules = self.semantics.rules;
        let (target, changes) = match &expression.kind {
            ExpressionKind::Constant { name, .. } => return smallvec![(expression, name, false)],
            ExpressionKind::Call { callee, arguments } => {
                let written = self.written_back(body_id, callee, arguments).into_iter();
                return written
                    .map(|(at, name)| (&arguments[at], name, true))
                    .collect();
            }
            ExpressionKind::Assign { target, value } if target.as_variable().is_some() => {
                (&**target, self.self_update(target, value).is_some())
            }
            ExpressionKind::Assign { target, .. } if rules.element_assignment_rebinds => {
                (target.root(), true)
            }
            // Even an update in place assigns its result, if the object cannot become that.
            ExpressionKind::Update { target, .. }
                if !rules.strict_updates || !self.updates_in_place(body_id, target) =>
            {
                (&**target, true)
            }
            _ => return SmallVec::new(),
        };
        target
            .as_variable()
            .map(|name| (target, name, changes))
            .into_iter()
            .collect()
    }

    /// Whether any variable, or with `only` that one, may be assigned in the course of `node`.
    pub fn may_assign(&self, body_id: BodyId, node: Node, only: Option<&Name>) -> bool {
        let counts = |name: &Name| only.is_none_or(|only| only == name);
        node.any(&mut |node| match node {
            Node::Expression(expression) => {
                let mut assigned = self.assignments(body_id, expression).into_iter();
                (only.is_none() && matches!(expression.kind, ExpressionKind::Update { .. }))
                    || assigned.any(|(_, name, _)| counts(name))
            }
            Node::Statement(statement) => match &statement.kind {
                StatementKind::Count { variable, .. } | StatementKind::ForEach { variable, .. } => {
                    variable.assigns && counts(&variable.name)
                }
                StatementKind::Function(function) => function.name.as_ref().is_some_and(counts),
                StatementKind::Type(definition) => counts(&definition.name),
                _ => false,
            },
            Node::Function(_) => false,
        })
    }
}
