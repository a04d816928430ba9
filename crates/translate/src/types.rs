//! Type inference: which kinds of value each variable and expression may have.
//!
//! Kinds flow from a value to the place that stores it. The contents of two containers that meet in
//! one place are unified, so `xs = []` learns its element type from a later append.
//!
//! Each constraint is applied once, and again whenever a place that it read has changed.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use quintet_frontend::render::PortableBuiltin;
use quintet_ir::*;

use super::unit::{self, Unit};

/// A set of kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u8);

impl Kinds {
    pub const UNKNOWN: Kinds = Kinds(0);
    pub const NOTHING: Kinds = Kinds(1);
    pub const BOOL: Kinds = Kinds(2);
    pub const INTEGER: Kinds = Kinds(4);
    pub const FLOAT: Kinds = Kinds(8);
    pub const NUMBER: Kinds = Kinds(12);
    pub const TEXT: Kinds = Kinds(16);
    pub const LIST: Kinds = Kinds(32);
    pub const DICTIONARY: Kinds = Kinds(64);
    pub const CONTAINER: Kinds = Kinds(96);

    pub fn may_be(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    fn or(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

/// A value's kinds and, if it may be a container, the places of its keys and elements.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shape {
    pub kinds: Kinds,
    contents: Option<[usize; 2]>,
}

impl From<Kinds> for Shape {
    fn from(kinds: Kinds) -> Self {
        Shape {
            kinds,
            contents: None,
        }
    }
}

/// Deeper than this, a container's type is taken to contain itself.
const DEEPEST_TYPE: usize = 12;

/// A piece of the program that makes kinds flow.
#[derive(Clone, Copy)]
enum Constraint<'u> {
    Expression(&'u Expression),
    /// What a statement gives to its loop variables, or to the result of this function.
    Statement(&'u Statement, &'u str),
}

/// The constraints, by position, that must be applied again.
#[derive(Default)]
struct Worklist {
    /// How often each has been applied.
    counts: Vec<usize>,
    /// By count and then position. The least applied goes first, so that a long list of calls
    /// waits for all their results and is not walked again for each one.
    pending: BTreeSet<(usize, usize)>,
    current: Option<usize>,
}

impl Worklist {
    fn add(&mut self, constraints: impl IntoIterator<Item = usize>) {
        let counted = constraints.into_iter().map(|at| (self.counts[at], at));
        self.pending.extend(counted);
    }

    fn advance(&mut self) -> Option<usize> {
        self.current = self.pending.pop_first().map(|(_, at)| at);
        self.counts[self.current?] += 1;
        self.current
    }
}

#[derive(Default)]
pub struct Types {
    places: Vec<Shape>,
    /// A union-find forest: each place's parent, which is itself until it is merged.
    parents: Vec<usize>,
    /// How many places each root stands for. The smaller tree joins the larger, to keep paths short.
    sizes: Vec<usize>,
    /// For each root, the constraints that have read it since it last changed.
    readers: Vec<Vec<usize>>,
    worklist: Worklist,
    /// Variables, and the results of functions.
    named: BTreeMap<Name, usize>,
    parameters: BTreeMap<Name, Vec<Name>>,
    /// The contents of each container literal, by address; valid until the tree is changed.
    literals: HashMap<*const Expression, [usize; 2]>,
    /// What dividing two integers gives.
    quotient: Kinds,
    walks_entries: bool,
}

impl Types {
    pub fn infer(unit: &Unit, floats_from_division: bool, walks_entries: bool) -> Types {
        let quotient = if floats_from_division {
            Kinds::FLOAT
        } else {
            Kinds::INTEGER
        };
        let mut types = Types {
            quotient,
            walks_entries,
            ..Types::default()
        };
        for function in &unit.functions {
            types.parameters.insert(
                unit::name_of(function),
                function
                    .parameters
                    .iter()
                    .map(|binder| binder.name.clone())
                    .collect(),
            );
        }
        let mut constraints = Vec::new();
        let owners = (unit.functions.iter()).map(|function| function.name.as_deref());
        for (owner, body) in owners.chain([None]).zip(unit.bodies()) {
            for statement in body {
                Node::from(statement).walk(&mut |node| {
                    constraints.push(match node {
                        Node::Statement(inner) => {
                            Constraint::Statement(inner, owner.unwrap_or_default())
                        }
                        Node::Expression(expression) => Constraint::Expression(expression),
                        Node::Function(_) => return false,
                    });
                    matches!(node, Node::Statement(_))
                });
            }
        }
        types.worklist.counts = vec![0; constraints.len()];
        types.worklist.add(0..constraints.len());
        // This ends, since places are finite in number and only ever gain kinds or merge.
        while let Some(at) = types.worklist.advance() {
            match constraints[at] {
                Constraint::Expression(expression) => _ = types.expression(expression),
                Constraint::Statement(statement, owner) => types.statement(statement, owner),
            }
        }
        types.literals = HashMap::new();
        types
    }

    /// The shape of any expression over the unit's variables, also one that was made since.
    pub fn of(&mut self, expression: &Expression) -> Shape {
        let shape = self.expression(expression);
        self.literals = HashMap::new();
        shape
    }

    pub fn kinds(&mut self, expression: &Expression) -> Kinds {
        self.of(expression).kinds
    }

    /// Of a variable, or of a function's result.
    pub fn of_name(&mut self, name: &Name) -> Shape {
        let place = self.place(name);
        self.read(place)
    }

    /// Records that a variable, or a function's result, may have this shape.
    pub fn assume(&mut self, name: &Name, shape: Shape) {
        let place = self.place(name);
        self.flow(shape, place);
    }

    pub fn element(&mut self, container: Shape) -> Shape {
        let mut element = container
            .contents
            .map_or(Shape::default(), |[_, element]| self.read(element));
        if container.kinds.may_be(Kinds::TEXT) {
            element.kinds = element.kinds.or(Kinds::TEXT);
        }
        element
    }

    /// The type to declare for a shape, if one fits. An unknown shape is declared as an integer.
    pub fn declared(&self, shape: Shape) -> Option<Type> {
        self.declared_within(shape, DEEPEST_TYPE)
    }

    fn declared_within(&self, shape: Shape, depth: usize) -> Option<Type> {
        let inner = |side: usize| {
            let part = shape
                .contents
                .map_or(Shape::default(), |contents| self.at(contents[side]));
            self.declared_within(part, depth.checked_sub(1)?)
                .map(Box::new)
        };
        Some(match shape.kinds {
            Kinds::UNKNOWN | Kinds::INTEGER => Type::Integer,
            Kinds::FLOAT | Kinds::NUMBER => Type::Float,
            Kinds::BOOL => Type::Bool,
            Kinds::TEXT => Type::Text,
            Kinds::LIST => Type::List(inner(1)?),
            Kinds::DICTIONARY => Type::Dictionary(inner(0)?, inner(1)?),
            _ => return None,
        })
    }

    fn new_place(&mut self) -> usize {
        self.places.push(Shape::default());
        self.parents.push(self.parents.len());
        self.sizes.push(1);
        self.readers.push(Vec::new());
        self.places.len() - 1
    }

    fn place(&mut self, name: &Name) -> usize {
        self.named.get(name).copied().unwrap_or_else(|| {
            let place = self.new_place();
            self.named.insert(name.clone(), place);
            place
        })
    }

    fn root(&self, mut place: usize) -> usize {
        while self.parents[place] != place {
            place = self.parents[place];
        }
        place
    }

    fn at(&self, place: usize) -> Shape {
        self.places[self.root(place)]
    }

    /// The same, and the current constraint is applied again if the place changes.
    fn read(&mut self, place: usize) -> Shape {
        let root = self.root(place);
        self.readers[root].extend(self.worklist.current);
        self.places[root]
    }

    fn flow(&mut self, shape: Shape, place: usize) {
        let root = self.root(place);
        let old = self.places[root];
        self.places[root] = Shape {
            kinds: old.kinds.or(shape.kinds),
            contents: old.contents.or(shape.contents),
        };
        if self.places[root] != old {
            self.worklist.add(self.readers[root].drain(..));
        }
        for (one, other) in old
            .contents
            .into_iter()
            .flatten()
            .zip(shape.contents.into_iter().flatten())
        {
            let mut roots = [self.root(other), self.root(one)];
            roots.sort_by_key(|&root| self.sizes[root]);
            let [merged, kept] = roots;
            if kept != merged {
                self.parents[merged] = kept;
                self.sizes[kept] += self.sizes[merged];
                self.worklist.add(self.readers[merged].drain(..));
                with_stack(|| self.flow(self.places[merged], kept));
            }
        }
    }

    fn store(&mut self, container: Shape, key: Option<Shape>, element: Shape) {
        if let Some([keys, elements]) = container.contents {
            key.filter(|_| container.kinds.may_be(Kinds::DICTIONARY))
                .into_iter()
                .for_each(|key| self.flow(key, keys));
            self.flow(element, elements);
        }
    }

    fn container(&mut self, kinds: Kinds, made_by: &Expression) -> Shape {
        let known = self.literals.get(&std::ptr::from_ref(made_by)).copied();
        let contents = known.unwrap_or_else(|| [self.new_place(), self.new_place()]);
        self.literals.insert(made_by, contents);
        Shape {
            kinds,
            contents: Some(contents),
        }
    }

    fn key(&mut self, dictionary: Shape) -> Shape {
        dictionary
            .contents
            .map_or(Shape::default(), |[key, _]| self.read(key))
    }

    fn statement(&mut self, statement: &Statement, function: &str) {
        match &statement.kind {
            StatementKind::Return(Some(value)) => {
                let shape = self.expression(value);
                self.assume(&function.into(), shape);
            }
            StatementKind::Count {
                variable, from, to, ..
            } => {
                let ends = self.expression(from).kinds.or(self.expression(to).kinds);
                self.assume(
                    &variable.name,
                    if ends.may_be(Kinds::FLOAT) {
                        Kinds::FLOAT
                    } else {
                        Kinds::INTEGER
                    }
                    .into(),
                );
            }
            StatementKind::ForEach {
                variable,
                value,
                collection,
                ..
            } => {
                let walked = self.expression(collection);
                let item = match walked.kinds {
                    Kinds::DICTIONARY if self.walks_entries && value.is_none() => Shape::default(),
                    Kinds::DICTIONARY => self.key(walked),
                    _ => self.element(walked),
                };
                self.assume(&variable.name, item);
                if let Some(value) = value {
                    let element = self.element(walked);
                    self.assume(&value.name, element);
                }
            }
            _ => {}
        }
    }

    fn expression(&mut self, expression: &Expression) -> Shape {
        use ExpressionKind::*;
        let mut parts = Vec::new();
        Node::from(expression).children(&mut |child| {
            if let Node::Expression(part) = child {
                parts.push(with_stack(|| self.expression(part)));
            }
        });
        match &expression.kind {
            Literal(quintet_ir::Literal::Nothing) => Kinds::NOTHING.into(),
            Literal(quintet_ir::Literal::Float(_)) => Kinds::FLOAT.into(),
            Literal(quintet_ir::Literal::Text(_)) => Kinds::TEXT.into(),
            Literal(quintet_ir::Literal::Bool(_))
            | Unary {
                operator: quintet_ir::Unary::Not,
                ..
            } => Kinds::BOOL.into(),
            Literal(_) => Kinds::INTEGER.into(),
            Variable(name) => self.of_name(name),
            Unary { .. } => parts[0],
            List(_) => {
                let list = self.container(Kinds::LIST, expression);
                parts
                    .into_iter()
                    .for_each(|element| self.store(list, None, element));
                list
            }
            Dictionary(_) => {
                let dictionary = self.container(Kinds::DICTIONARY, expression);
                parts
                    .chunks(2)
                    .for_each(|entry| self.store(dictionary, Some(entry[0]), entry[1]));
                dictionary
            }
            Binary {
                operator: Operator::Arithmetic(operator),
                right,
                ..
            } => self.arithmetic(*operator, parts[0], parts[1], right),
            Binary { .. } => Kinds::BOOL.into(),
            Index { .. } => self.element(parts[0]),
            Assign { target, .. } => {
                match &target.kind {
                    Variable(name) => self.assume(name, parts[1]),
                    Index { container, index } => {
                        let (container, key) = (self.expression(container), self.expression(index));
                        self.store(container, Some(key), parts[1]);
                    }
                    _ => {}
                }
                Shape::default()
            }
            Call { callee, .. } => {
                let parameters = callee
                    .as_variable()
                    .and_then(|name| self.parameters.get(name))
                    .cloned()
                    .unwrap_or_default();
                parameters
                    .iter()
                    .zip(&parts[1..])
                    .for_each(|(parameter, &argument)| self.assume(parameter, argument));
                parts[0]
            }
            _ => PortableBuiltin::of(expression).map_or(Shape::default(), |(builtin, _)| {
                self.builtin(builtin, &parts, expression)
            }),
        }
    }

    fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: Shape,
        right: Shape,
        written: &Expression,
    ) -> Shape {
        match (left.kinds, right.kinds) {
            (Kinds::LIST | Kinds::DICTIONARY, _) if operator == Arithmetic::Add => {
                self.joined(left, right)
            }
            (Kinds::LIST | Kinds::TEXT, _) => left,
            (_, Kinds::LIST | Kinds::TEXT) => right,
            (Kinds::UNKNOWN, _) | (_, Kinds::UNKNOWN) => Shape::default(),
            (Kinds::FLOAT, _) | (_, Kinds::FLOAT) => Kinds::FLOAT.into(),
            (Kinds::INTEGER, Kinds::INTEGER) if operator == Arithmetic::Divide => {
                self.quotient.into()
            }
            (Kinds::INTEGER, Kinds::INTEGER)
                if operator == Arithmetic::Power
                    && quintet_frontend::render::is_negative_literal(written) =>
            {
                Kinds::FLOAT.into()
            }
            // Both sides of a sum are numbers, or both are texts.
            (a, b) => Kinds(
                if a.may_be(Kinds::NUMBER) && b.may_be(Kinds::NUMBER) {
                    a.or(b).0 & Kinds::NUMBER.0
                } else {
                    0
                } | a.0 & b.0 & Kinds::TEXT.0,
            )
            .into(),
        }
    }

    /// A container with another's contents added to it, or with one more element.
    fn joined(&mut self, left: Shape, right: Shape) -> Shape {
        match right.kinds == left.kinds {
            true => {
                let (key, element) = (self.key(right), self.element(right));
                self.store(left, Some(key), element)
            }
            false => self.store(left, None, right),
        }
        left
    }

    fn builtin(
        &mut self,
        builtin: PortableBuiltin,
        operands: &[Shape],
        expression: &Expression,
    ) -> Shape {
        use PortableBuiltin::*;
        match builtin {
            Length | ToInteger => return Kinds::INTEGER.into(),
            HasKey => return Kinds::BOOL.into(),
            ToText => return Kinds::TEXT.into(),
            ToFloat => return Kinds::FLOAT.into(),
            Copy | Repeat | Unchanged | Outcome => return operands[0],
            Concatenate | Extend => {
                return self.joined(operands[0], operands[1]);
            }
            Keys => {
                let list = self.container(Kinds::LIST, expression);
                let key = self.key(operands[0]);
                self.store(list, None, key);
                return list;
            }
            Append => self.store(operands[0], None, operands[1]),
            Put | AddEntry => self.store(operands[0], Some(operands[1]), operands[2]),
        }
        Shape::default()
    }
}
