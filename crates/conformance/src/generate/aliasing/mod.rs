//! Programs that tangle aliasing, copying and scope, in one dialect and with its own meaning.

mod sort;
mod statements;
mod values;

use quintet_driver::{Input, Setup};
use quintet_frontend::render::Capabilities;
use quintet_frontend::render::build::*;
use quintet_ir::*;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::language::Rules;
use sort::{SORTS, Sort, VARIABLES, Variable};

use super::dice::Dice;

/// The last parameter of a function that calls itself: how much deeper it may go.
const FUEL: &str = "fuel";

pub fn program(dice: &mut Dice, setup: &Setup) -> Program {
    let words = (setup.dialect.renderer()).map_or(&Capabilities::NONE, |it| it.capabilities());
    let can_write = |sample: Statement| {
        super::source(&whole(words, Vec::new(), vec![sample]), setup).is_some_and(|text| {
            let input = Input::text("sample", &text);
            setup.prepare(input, &mut MemoryHost::new()).program.is_ok()
        })
    };
    let mut maker = Maker {
        dice,
        words,
        rules: setup.semantics.language.rules(),
        first_index: setup.semantics.first_index.index(0) as i64,
        assignments_give_values: can_write(print(binary(
            assignment(variable("n1"), integer(1)),
            Arithmetic::Add,
            integer(1),
        ))),
        updates_elements: can_write(increase(index(variable("l1"), integer(1)), integer(1)).into()),
        functions: Vec::new(),
        within: None,
        loops: 0,
    };
    let functions = (0..=maker.dice.below(3))
        .map(|_| maker.function())
        .collect();
    whole(words, functions, maker.main())
}

fn whole(words: &Capabilities, mut body: Block, main: Block) -> Program {
    match words.main {
        Some(name) => body.push(define(Function::new(
            Some(name.into()),
            Vec::new(),
            main,
            Span::default(),
        ))),
        None => body.extend(main),
    }
    Program::new(body)
}

fn define(function: Function) -> Statement {
    statement(StatementKind::Function(Box::new(function)))
}

fn increase(target: Expression, value: Expression) -> Expression {
    Expression::update(target, Arithmetic::Add, Span::default(), value)
}

#[derive(Clone)]
struct Signature {
    name: String,
    parameters: Vec<Sort>,
    result: Sort,
    recursive: bool,
}

struct Maker<'d> {
    dice: &'d mut Dice,
    words: &'static Capabilities,
    rules: &'static Rules,
    first_index: i64,
    assignments_give_values: bool,
    updates_elements: bool,
    /// Those that are finished.
    functions: Vec<Signature>,
    within: Option<Signature>,
    loops: usize,
}

impl Maker<'_> {
    fn main(&mut self) -> Block {
        // A name that starts unbound is one that the compiler can be unsure of.
        let unbound: Vec<Variable> = VARIABLES
            .into_iter()
            .filter(|_| self.rules.has_globals && self.dice.one_in(100))
            .collect();
        let mut main = self.start(&unbound);
        main.extend(self.block(10, 2));
        let shown = VARIABLES.iter().filter(|one| !unbound.contains(one));
        main.extend(shown.map(|(name, _)| print(variable(name))));
        main
    }

    fn function(&mut self) -> Statement {
        let parameters: Vec<Variable> = VARIABLES
            .into_iter()
            .filter(|_| self.dice.one_in(4))
            .collect();
        let signature = Signature {
            name: format!("f{}", self.functions.len()),
            parameters: parameters.iter().map(|&(_, sort)| sort).collect(),
            result: self.dice.pick(&SORTS),
            recursive: self.dice.one_in(4),
        };
        self.within = Some(signature.clone());
        let mut body = match !self.rules.has_globals {
            true => self.start(&parameters),
            false => Vec::new(),
        };
        body.extend(self.block(5, 2));
        body.push(give(self.value(signature.result, 1)));
        let fuel = signature.recursive.then_some((FUEL, Sort::Number));
        let binders = (parameters.into_iter().chain(fuel))
            .map(|(name, sort)| sort.binder(name))
            .collect();
        let name = Some(signature.name.as_str().into());
        let function = Function {
            result: Some(signature.result.declared()),
            writes_back: self.words.writes_back && self.dice.one_in(2),
            ..Function::new(name, binders, body, Span::default())
        };
        self.functions.extend(self.within.take());
        define(function)
    }

    /// Gives every variable but these a first value.
    fn start(&mut self, except: &[Variable]) -> Block {
        let missing = VARIABLES.into_iter().filter(|one| !except.contains(one));
        missing
            .map(|(name, sort)| {
                let value = self.constant(sort);
                self.create(name, sort, value)
            })
            .collect()
    }

    fn create(&self, name: &str, sort: Sort, value: Expression) -> Statement {
        match !self.rules.assignment_declares {
            true => statement(StatementKind::Declare(Box::new(Binder {
                value: Some(value),
                ..sort.binder(name)
            }))),
            false => set(name, value),
        }
    }

    fn name(&mut self, sort: Sort) -> &'static str {
        let fitting: Vec<Variable> = VARIABLES
            .into_iter()
            .filter(|&(_, other)| other == sort)
            .collect();
        self.dice.pick(&fitting).0
    }
}
