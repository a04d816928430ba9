//! Programs that tangle aliasing, copying and scope, in one dialect and with its own meaning.
//!
//! A handful of names serves every function, so that whatever can be confused is. A name's
//! first letter gives its type, and every list has at least two elements.

use quintet_frontend::Dialect;
use quintet_frontend::render::{Vocabulary, Word};
use quintet_ir::*;
use quintet_runtime::language::{Rules, TextWrites};

use super::build::*;

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Number,
    Text,
    List,
    Table,
}

const SORTS: [Sort; 6] = [
    Sort::Number,
    Sort::Number,
    Sort::Text,
    Sort::List,
    Sort::List,
    Sort::Table,
];
const VARIABLES: [(&str, Sort); 9] = [
    ("n1", Sort::Number),
    ("n2", Sort::Number),
    ("n3", Sort::Number),
    ("s1", Sort::Text),
    ("s2", Sort::Text),
    ("l1", Sort::List),
    ("l2", Sort::List),
    ("t1", Sort::Table),
    ("t2", Sort::Table),
];

fn declared(sort: Sort) -> Type {
    match sort {
        Sort::Number => Type::Integer,
        Sort::Text => Type::Text,
        Sort::List => Type::List(Box::new(Type::Integer)),
        Sort::Table => Type::List(Box::new(declared(Sort::List))),
    }
}

/// `first` is the first index under the semantics that it will run with.
pub fn program(dice: &mut Dice, dialect: &dyn Dialect, first: i64) -> Program {
    let (words, rules) = (
        dialect.renderer().vocabulary(),
        dialect.semantics().language.rules(),
    );
    let mut maker = Maker {
        dice,
        words,
        rules,
        first,
        functions: Vec::new(),
        loops: 0,
    };
    let mut body: Block = (0..=maker.dice.below(3))
        .map(|_| maker.function())
        .collect();
    let mut main = maker.start(&[]);
    main.extend(maker.block(10, 2));
    main.extend(VARIABLES.map(|(name, _)| print(variable(name))));
    match words.main {
        Some(name) => body.push(line(StatementKind::Function(Box::new(Function::new(
            Some(name.into()),
            Vec::new(),
            main,
            Span::default(),
        ))))),
        None => body.extend(main),
    }
    Program { body }
}

struct Maker<'d> {
    dice: &'d mut Dice,
    words: &'static Vocabulary,
    rules: &'static Rules,
    first: i64,
    /// The sorts of each one's parameters, and of its result.
    functions: Vec<(Vec<Sort>, Sort)>,
    loops: usize,
}

impl Maker<'_> {
    fn create(&self, name: &str, sort: Sort, value: Expression) -> Statement {
        match self.rules.declarations {
            true => line(StatementKind::Declare(Box::new(Binder {
                value: Some(value),
                ..typed(name, sort)
            }))),
            false => assign(variable(name), value),
        }
    }

    fn start(&mut self, given: &[(&str, Sort)]) -> Block {
        let missing = VARIABLES
            .into_iter()
            .filter(|variable| !given.contains(variable));
        missing
            .map(|(name, sort)| {
                let value = self.literal(sort, &mut |maker, inner| maker.constant(inner));
                self.create(name, sort, value)
            })
            .collect()
    }

    fn function(&mut self) -> Statement {
        let parameters: Vec<_> = VARIABLES
            .into_iter()
            .filter(|_| self.dice.one_in(4))
            .collect();
        let result = self.dice.pick(&SORTS);
        let mut body = if self.rules.declarations {
            self.start(&parameters)
        } else {
            Vec::new()
        };
        body.extend(self.block(5, 2));
        body.push(line(StatementKind::Return(Some(self.value(result, 1)))));
        let (name, binders) = (
            format!("f{}", self.functions.len()),
            parameters
                .iter()
                .map(|&(name, sort)| typed(name, sort))
                .collect(),
        );
        self.functions
            .push((parameters.iter().map(|&(_, sort)| sort).collect(), result));
        let writes_back = self.words.writes_back && self.dice.one_in(2);
        line(StatementKind::Function(Box::new(Function {
            result: Some(declared(result)),
            writes_back,
            ..Function::new(Some(name.into()), binders, body, Span::default())
        })))
    }

    fn block(&mut self, most: usize, depth: usize) -> Block {
        (0..=self.dice.below(most))
            .flat_map(|_| self.statement(depth))
            .collect()
    }

    fn name(&mut self, sort: Sort) -> &'static str {
        let fitting: Vec<_> = VARIABLES
            .into_iter()
            .filter(|&(_, other)| other == sort)
            .collect();
        self.dice.pick(&fitting).0
    }

    fn statement(&mut self, depth: usize) -> Block {
        let sort = self.dice.pick(&SORTS);
        let (container, element) = self
            .dice
            .pick(&[(Sort::List, Sort::Number), (Sort::Table, Sort::List)]);
        vec![match self.dice.below(if depth == 0 { 11 } else { 14 }) {
            0..=2 => assign(self.place(sort), self.value(sort, 2)),
            3 | 4 if !self.words.updates.is_empty() => {
                let sort = self.dice.pick(&[Sort::Number, Sort::Number, Sort::Text]);
                // Only where `+=` changes an object may it stand after an element.
                let target = if self.words.counts.is_empty() {
                    variable(self.name(sort))
                } else {
                    self.place(sort)
                };
                Expression::update(
                    target,
                    Arithmetic::Add,
                    Span::default(),
                    self.value(sort, 1),
                )
                .into()
            }
            5 if self.words.writes.contains(&Word::Append) => word(
                Word::Append,
                [self.place(container), self.value(element, 1)],
            )
            .into(),
            5 => word(
                Word::Extend,
                [
                    variable(self.name(container)),
                    node(ExpressionKind::List(vec![self.value(element, 1)])),
                ],
            )
            .into(),
            6 if self.rules.text_writes != TextWrites::Refused => {
                assign(self.element_of(Sort::Text), self.constant(Sort::Text))
            }
            7 | 8 if !self.functions.is_empty() => {
                let number = self.dice.below(self.functions.len());
                self.call(number, 1).into()
            }
            3..=8 => assign(self.element_of(container), self.value(element, 1)),
            11 => when(
                binary(
                    self.value(Sort::Number, 1),
                    Comparison::Less,
                    self.value(Sort::Number, 1),
                ),
                self.block(3, depth - 1),
                self.dice.one_in(2).then(|| self.block(2, depth - 1)),
            ),
            12 => for_each(
                typed(self.name(element), element),
                self.value(container, 1),
                self.block(3, depth - 1),
            ),
            13 => {
                self.loops += 1;
                let counter = format!("round{}", self.loops);
                return vec![
                    self.create(&counter, Sort::Number, integer(0)),
                    rounds(&counter, 2, self.block(3, depth - 1)),
                ];
            }
            _ => print(self.value(sort, 1)),
        }]
    }

    fn element_of(&mut self, container: Sort) -> Expression {
        index(
            self.place(container),
            integer(self.first + self.dice.between(0, 1)),
        )
    }

    fn place(&mut self, sort: Sort) -> Expression {
        match sort {
            Sort::Number if self.dice.one_in(4) => self.element_of(Sort::List),
            Sort::List if self.dice.one_in(3) => self.element_of(Sort::Table),
            _ => variable(self.name(sort)),
        }
    }

    fn constant(&mut self, sort: Sort) -> Expression {
        self.literal(sort, &mut |maker, inner| maker.constant(inner))
    }

    fn literal(
        &mut self,
        sort: Sort,
        part: &mut dyn FnMut(&mut Self, Sort) -> Expression,
    ) -> Expression {
        let inner = match sort {
            Sort::Number => return integer(self.dice.between(0, 99)),
            Sort::Text => {
                return node(ExpressionKind::Literal(Literal::Text(
                    self.dice.pick(&["ab", "cd", "åö"]).into(),
                )));
            }
            Sort::List => Sort::Number,
            Sort::Table => Sort::List,
        };
        node(ExpressionKind::List(vec![
            part(self, inner),
            part(self, inner),
        ]))
    }

    fn call(&mut self, number: usize, depth: usize) -> Expression {
        let sorts = self.functions[number].0.clone();
        call(
            &format!("f{number}"),
            sorts
                .into_iter()
                .map(|sort| self.value(sort, depth - 1))
                .collect(),
        )
    }

    fn value(&mut self, sort: Sort, depth: usize) -> Expression {
        let giving: Vec<usize> = (0..self.functions.len())
            .filter(|&number| self.functions[number].1 == sort)
            .collect();
        match self.dice.below(if depth == 0 { 4 } else { 8 }) {
            0 => self.constant(sort),
            4 | 5 if !giving.is_empty() => {
                let number = self.dice.pick(&giving);
                self.call(number, depth)
            }
            6 | 7 if matches!(sort, Sort::Number | Sort::Text) => binary(
                self.value(sort, depth - 1),
                Arithmetic::Add,
                self.value(sort, depth - 1),
            ),
            6 | 7 => self.literal(sort, &mut |maker, inner| maker.value(inner, depth - 1)),
            _ => self.place(sort),
        }
    }
}

fn typed(name: &str, sort: Sort) -> Binder {
    Binder {
        declared: Some(declared(sort)),
        ..binder(name)
    }
}
