//! Programs of the core that all five dialects share: integers, comparisons, branches, loops,
//! functions and lists. They print only integers, and no two names hold one list.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::{Arithmetic::*, Comparison::*, *};

use super::dice::Dice;

pub fn program(dice: &mut Dice) -> Program {
    let mut maker = Maker {
        dice,
        numbers: Vec::new(),
        lists: Vec::new(),
        fixed: 0,
        functions: Vec::new(),
        count: 0,
        in_loop: false,
        in_function: false,
    };
    let mut body = vec![assign(variable("base"), integer(maker.dice.between(-9, 9)))];
    for _ in 0..maker.dice.below(4) {
        body.push(maker.function());
    }
    (maker.numbers, maker.lists, maker.fixed, maker.in_function) =
        (vec!["base".into()], Vec::new(), 1, false);
    body.extend(maker.statements(8, 3));
    body.extend(maker.numbers.iter().map(|name| print(variable(name))));
    body.extend(maker.lists.iter().map(|list| {
        for_each(
            binder("item"),
            variable(list),
            vec![print(variable("item"))],
        )
    }));
    Program::new(body)
}

struct Maker<'d> {
    dice: &'d mut Dice,
    numbers: Vec<String>,
    lists: Vec<String>,
    /// How many of `numbers` may not be assigned.
    fixed: usize,
    /// Each takes a depth, a number and a list that it only reads.
    functions: Vec<String>,
    count: usize,
    in_loop: bool,
    in_function: bool,
}

impl Maker<'_> {
    /// Names repeat from function to function, which dynamic scope must be kept from noticing.
    fn fresh(&mut self, stem: &str) -> String {
        self.count += 1;
        format!("{stem}{}", self.count)
    }

    fn function(&mut self) -> Statement {
        let name = format!("f{}", self.functions.len());
        (self.numbers, self.lists) = (["base", "depth", "n"].map(String::from).into(), Vec::new());
        (self.fixed, self.count, self.in_function) = (2, 0, true);
        let mut body = vec![assign(
            variable("first"),
            index(variable("given"), integer(0)),
        )];
        self.numbers.push("first".into());
        body.extend(self.statements(3, 2));
        if self.dice.one_in(2) {
            let deeper = call(
                &name,
                vec![
                    binary(variable("depth"), Subtract, integer(1)),
                    self.number(1),
                    variable("given"),
                ],
            );
            body.push(when(
                binary(variable("depth"), Greater, integer(0)),
                vec![assign(variable("n"), deeper)],
                None,
            ));
        }
        body.push(statement(StatementKind::Return(Some(self.number(2)))));
        self.functions.push(name.clone());
        self.count = 0;
        let function = Function::new(
            Some(name.into()),
            ["depth", "n", "given"].map(binder).into(),
            body,
            Span::default(),
        );
        statement(StatementKind::Function(Box::new(function)))
    }

    fn statements(&mut self, most: usize, depth: usize) -> Block {
        (0..=self.dice.below(most))
            .flat_map(|_| self.statement(depth))
            .collect()
    }

    fn block(&mut self, depth: usize, item: Option<&str>, is_loop: bool) -> Block {
        let outer = (self.numbers.clone(), self.lists.clone(), self.in_loop);
        self.numbers.extend(item.map(String::from));
        self.in_loop |= is_loop;
        let block = self.statements(3, depth - 1);
        (self.numbers, self.lists, self.in_loop) = outer;
        block
    }

    fn statement(&mut self, depth: usize) -> Block {
        let list = (!self.lists.is_empty()).then(|| self.dice.pick(&self.lists));
        vec![
            match (self.dice.below(if depth == 0 { 9 } else { 14 }), list) {
                (0 | 1, _) if self.numbers.len() > self.fixed => {
                    let target = self.dice.pick(&self.numbers[self.fixed..]);
                    assign(variable(&target), self.number(2))
                }
                (2, _) => print(self.number(2)),
                (3, Some(list)) => {
                    builtin(PortableBuiltin::Append, [variable(&list), self.number(1)]).into()
                }
                (4, Some(list)) => assign(self.element(&list), self.number(0)),
                (3..=5, _) => {
                    let (name, value) = (self.fresh("xs"), self.list());
                    self.lists.push(name.clone());
                    assign(variable(&name), value)
                }
                (6, _) if self.in_loop => when(
                    self.condition(1),
                    vec![statement(
                        self.dice
                            .pick(&[StatementKind::Break, StatementKind::Continue]),
                    )],
                    None,
                ),
                (7, _) if self.in_function => when(
                    self.condition(1),
                    vec![statement(StatementKind::Return(Some(self.number(1))))],
                    None,
                ),
                (9 | 10, _) => {
                    let branches = (0..=self.dice.below(2))
                        .map(|_| Branch {
                            condition: self.condition(2),
                            body: self.block(depth, None, false),
                        })
                        .collect();
                    statement(StatementKind::If {
                        branches,
                        otherwise: self.dice.one_in(2).then(|| self.block(depth, None, false)),
                    })
                }
                (11, _) => {
                    let (counter, count) = (self.fresh("round"), self.dice.between(0, 4));
                    return vec![
                        assign(variable(&counter), integer(0)),
                        rounds(&counter, count, self.block(depth, None, true)),
                    ];
                }
                (12, _) => {
                    let (name, direction) = (
                        self.fresh("i"),
                        self.dice
                            .pick(&[Direction::Up, Direction::Down, Direction::Either]),
                    );
                    let (from, to) = (
                        Box::new(integer(self.dice.between(-1, 3))),
                        Box::new(binary(self.number(1), Remainder, integer(4))),
                    );
                    statement(StatementKind::Count {
                        variable: Box::new(binder(&name)),
                        from,
                        to,
                        direction,
                        body: self.block(depth, Some(&name), true),
                    })
                }
                (13, list) => {
                    // The dialects disagree on a list that changes while it is walked.
                    let (name, walked) = (
                        self.fresh("x"),
                        list.as_deref().map_or_else(|| self.list(), variable),
                    );
                    let all = self.lists.clone();
                    self.lists.retain(|other| Some(other) != list.as_ref());
                    let body = self.block(depth, Some(&name), true);
                    self.lists = all;
                    for_each(binder(&name), walked, body)
                }
                _ => {
                    let (name, value) = (self.fresh("v"), self.number(2));
                    self.numbers.push(name.clone());
                    assign(variable(&name), value)
                }
            },
        ]
    }

    fn list(&mut self) -> Expression {
        made(ExpressionKind::List(
            (0..=self.dice.below(3)).map(|_| self.number(0)).collect(),
        ))
    }

    fn element(&mut self, list: &str) -> Expression {
        index(
            variable(list),
            binary(
                self.number(0),
                Remainder,
                builtin(PortableBuiltin::Length, [variable(list)]),
            ),
        )
    }

    fn number(&mut self, depth: usize) -> Expression {
        let list = (!self.lists.is_empty()).then(|| self.dice.pick(&self.lists));
        match (self.dice.below(if depth == 0 { 5 } else { 13 }), list) {
            (0, _) if self.dice.one_in(8) => {
                integer(
                    self.dice
                        .pick(&[i64::MAX, 1 << 62, 1 << 31, 32_768, -32_769, -i64::MAX]),
                )
            }
            (0 | 1, _) => integer(self.dice.between(-9, 20)),
            (5..=8, _) => binary(
                self.number(depth - 1),
                self.dice.pick(&[Add, Add, Subtract, Multiply]),
                self.number(depth - 1),
            ),
            (9, _) => binary(
                self.number(depth - 1),
                self.dice.pick(&[Divide, Remainder]),
                integer(self.dice.pick(&[-3, -1, 2, 3, 7])),
            ),
            (10, Some(list)) => self.element(&list),
            (11, Some(list)) => builtin(PortableBuiltin::Length, [variable(&list)]),
            (12, list) if !self.functions.is_empty() => {
                let (name, given) = (
                    self.dice.pick(&self.functions),
                    list.as_deref().map_or_else(|| self.list(), variable),
                );
                call(
                    &name,
                    vec![
                        integer(self.dice.between(0, 2)),
                        self.number(depth - 1),
                        given,
                    ],
                )
            }
            _ => variable(&self.dice.pick(&self.numbers)),
        }
    }

    fn condition(&mut self, depth: usize) -> Expression {
        match self.dice.below(if depth == 0 { 1 } else { 5 }) {
            3 => binary(
                self.condition(depth - 1),
                self.dice.pick(&[Logic::And, Logic::Or]),
                self.condition(depth - 1),
            ),
            4 => Expression::unary(Unary::Not, Span::default(), self.condition(depth - 1)),
            _ => binary(
                self.number(1),
                self.dice
                    .pick(&[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]),
                self.number(1),
            ),
        }
    }
}

/// A while loop that steps its counter first, so that `continue` cannot skip that.
pub fn rounds(counter: &str, count: i64, mut body: Block) -> Statement {
    body.insert(0, set(counter, binary(variable(counter), Add, integer(1))));
    repeat_while(binary(variable(counter), Less, integer(count)), body)
}
