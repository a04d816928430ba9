//! Programs of the core that all five dialects share: integers, comparisons, branches, loops,
//! functions and lists. They print only integers, and no two names hold one list.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::{Arithmetic::*, Comparison::*, *};
use quintet_runtime::language::{Change, Language, Library, Native, Rules};
use quintet_runtime::value::{Kind, Value};

use super::rng::Rng;

/// A language with only the two built-ins that these programs use. With it the reference
/// interpreter runs their IR directly, so the expected output does not depend on the translator.
pub struct CommonCore;

const LIBRARY: Library = Library {
    builtins: &[
        Native::new("length", 1, |machine, arguments| {
            Ok(Value::Integer(
                machine.heap.items(arguments.list(0)?).len() as i64
            ))
        }),
        Native::new("append", 2, |machine, arguments| {
            let (list, item) = (arguments.list(0)?, arguments[1]);
            machine.heap.edit_list(list, |items| items.push_back(item));
            Ok(Value::Nothing)
        })
        .changing(Change::Container),
    ],
    ..Library::EMPTY
};

impl Language for CommonCore {
    fn rules(&self) -> &'static Rules {
        &Rules::USUAL
    }

    fn library(&self) -> &'static Library {
        &LIBRARY
    }

    fn kind_name(&self, _: Kind) -> &'static str {
        "value"
    }
}

/// Integers near the limits of 16, 32 and 64 bits, where an engine may change representation.
const BOUNDARIES: [i64; 6] = [i64::MAX, 1 << 62, 1 << 31, 32_768, -32_769, -i64::MAX];

pub fn program(rng: &mut Rng) -> Program {
    let mut builder = Builder {
        rng,
        numbers: Vec::new(),
        lists: Vec::new(),
        fixed: 0,
        functions: Vec::new(),
        count: 0,
        in_loop: false,
        in_function: false,
    };
    let mut body = vec![set("base", integer(builder.rng.between(-9, 9)))];
    for _ in 0..builder.rng.below(4) {
        body.push(builder.function());
    }
    (builder.numbers, builder.lists) = (vec!["base".into()], Vec::new());
    (builder.fixed, builder.in_function) = (1, false);
    body.extend(builder.statements(8, 3));
    body.extend(builder.numbers.iter().map(|name| print(variable(name))));
    for list in &builder.lists {
        let show = vec![print(variable("item"))];
        body.push(for_each(binder("item"), variable(list), show));
    }
    Program::new(body)
}

struct Builder<'d> {
    rng: &'d mut Rng,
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

impl Builder<'_> {
    /// The count restarts in each function, so functions reuse each other's names. The translator
    /// must then keep those variables apart in a dialect with dynamic scope.
    fn fresh(&mut self, stem: &str) -> String {
        self.count += 1;
        format!("{stem}{}", self.count)
    }

    fn function(&mut self) -> Statement {
        let name = format!("f{}", self.functions.len());
        (self.numbers, self.lists) = (["base", "depth", "n"].map(String::from).into(), Vec::new());
        (self.fixed, self.count, self.in_function) = (2, 0, true);
        let mut body = vec![set("first", index(variable("given"), integer(0)))];
        self.numbers.push("first".into());
        body.extend(self.statements(3, 2));
        if self.rng.one_in(2) {
            let less = binary(variable("depth"), Subtract, integer(1));
            let deeper = call(&name, [less, self.number(1), variable("given")]);
            let may_go_deeper = binary(variable("depth"), Greater, integer(0));
            body.push(when(may_go_deeper, vec![set("n", deeper)], None));
        }
        body.push(give(self.number(2)));
        self.functions.push(name.clone());
        self.count = 0;
        let parameters = ["depth", "n", "given"].map(binder).into();
        define(function(Some(&name), parameters, body))
    }

    fn statements(&mut self, most: usize, depth: usize) -> Block {
        (0..=self.rng.below(most))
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
        let list = (!self.lists.is_empty()).then(|| self.rng.pick(&self.lists));
        vec![
            match (self.rng.below(if depth == 0 { 9 } else { 14 }), list) {
                (0 | 1, _) if self.numbers.len() > self.fixed => {
                    let target = self.rng.pick(&self.numbers[self.fixed..]);
                    set(&target, self.number(2))
                }
                (2, _) => print(self.number(2)),
                (3, Some(list)) => {
                    builtin(PortableBuiltin::Append, [variable(&list), self.number(1)]).into()
                }
                (4, Some(list)) => assign(self.element(&list), self.number(0)),
                (3..=5, _) => {
                    let (name, value) = (self.fresh("xs"), self.list());
                    self.lists.push(name.clone());
                    set(&name, value)
                }
                (6, _) if self.in_loop => {
                    let exit = (self.rng).pick(&[StatementKind::Break, StatementKind::Continue]);
                    when(self.condition(1), vec![statement(exit)], None)
                }
                (7, _) if self.in_function => {
                    when(self.condition(1), vec![give(self.number(1))], None)
                }
                (9 | 10, _) => {
                    let branches = (0..=self.rng.below(2))
                        .map(|_| Branch {
                            condition: self.condition(2),
                            body: self.block(depth, None, false),
                        })
                        .collect();
                    statement(StatementKind::If {
                        branches,
                        otherwise: self.rng.one_in(2).then(|| self.block(depth, None, false)),
                    })
                }
                (11, _) => {
                    let (counter, count) = (self.fresh("counter"), self.rng.between(0, 4));
                    return vec![
                        set(&counter, integer(0)),
                        counted_while(&counter, count, self.block(depth, None, true)),
                    ];
                }
                (12, _) => {
                    let name = self.fresh("i");
                    let direction =
                        (self.rng).pick(&[Direction::Up, Direction::Down, Direction::Either]);
                    let from = Box::new(integer(self.rng.between(-1, 3)));
                    let to = Box::new(binary(self.number(1), Remainder, integer(4)));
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
                    let name = self.fresh("x");
                    let walked = list.as_deref().map_or_else(|| self.list(), variable);
                    let all = self.lists.clone();
                    self.lists.retain(|other| Some(other) != list.as_ref());
                    let body = self.block(depth, Some(&name), true);
                    self.lists = all;
                    for_each(binder(&name), walked, body)
                }
                _ => {
                    let (name, value) = (self.fresh("v"), self.number(2));
                    self.numbers.push(name.clone());
                    set(&name, value)
                }
            },
        ]
    }

    fn list(&mut self) -> Expression {
        made(ExpressionKind::List(
            (0..=self.rng.below(3)).map(|_| self.number(0)).collect(),
        ))
    }

    fn element(&mut self, list: &str) -> Expression {
        let length = builtin(PortableBuiltin::Length, [variable(list)]);
        index(variable(list), binary(self.number(0), Remainder, length))
    }

    fn number(&mut self, depth: usize) -> Expression {
        let list = (!self.lists.is_empty()).then(|| self.rng.pick(&self.lists));
        match (self.rng.below(if depth == 0 { 5 } else { 13 }), list) {
            (0, _) if self.rng.one_in(8) => integer(self.rng.pick(&BOUNDARIES)),
            (0 | 1, _) => integer(self.rng.between(-9, 20)),
            (5..=8, _) => binary(
                self.number(depth - 1),
                self.rng.pick(&[Add, Add, Subtract, Multiply]),
                self.number(depth - 1),
            ),
            (9, _) => binary(
                self.number(depth - 1),
                self.rng.pick(&[Divide, Remainder]),
                integer(self.rng.pick(&[-3, -1, 2, 3, 7])),
            ),
            (10, Some(list)) => self.element(&list),
            (11, Some(list)) => builtin(PortableBuiltin::Length, [variable(&list)]),
            (12, list) if !self.functions.is_empty() => {
                let name = self.rng.pick(&self.functions);
                let given = list.as_deref().map_or_else(|| self.list(), variable);
                let levels = integer(self.rng.between(0, 2));
                call(&name, [levels, self.number(depth - 1), given])
            }
            _ => variable(&self.rng.pick(&self.numbers)),
        }
    }

    fn condition(&mut self, depth: usize) -> Expression {
        match self.rng.below(if depth == 0 { 1 } else { 5 }) {
            3 => binary(
                self.condition(depth - 1),
                self.rng.pick(&[Logic::And, Logic::Or]),
                self.condition(depth - 1),
            ),
            4 => not(self.condition(depth - 1)),
            _ => binary(
                self.number(1),
                self.rng
                    .pick(&[Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual]),
                self.number(1),
            ),
        }
    }
}

/// A while loop that steps its counter first, so that `continue` cannot skip that.
pub fn counted_while(counter: &str, count: i64, mut body: Block) -> Statement {
    body.insert(0, set(counter, binary(variable(counter), Add, integer(1))));
    repeat_while(binary(variable(counter), Less, integer(count)), body)
}

pub fn function(name: Option<&str>, parameters: Vec<Binder>, body: Block) -> Function {
    Function::new(name.map(Name::from), parameters, body, Span::default())
}

pub fn define(function: Function) -> Statement {
    statement(StatementKind::Function(Box::new(function)))
}
