//! Programs that mix aliasing, copying, scope and calls, in one dialect and with its own meaning.
//!
//! Every expression is built for a [`Sort`], so most programs run to their end. Code calls only
//! what was built before it, or itself with a smaller depth, so recursion ends too.

mod library;
mod objects;
mod sort;
mod statements;
mod values;

use quintet_driver::Setup;
use quintet_frontend::render::Capabilities;
use quintet_frontend::render::build::*;
use quintet_ir::*;
use quintet_runtime::language::Rules;
use sort::{Sort, VARIABLES, Variable};

use super::common::{define, function};
use super::rng::Rng;
use super::{parse, source};

/// The last parameter of a recursive function: how much deeper it may go.
const DEPTH: &str = "depth";
const CONSTANT: &str = "LIMIT";

pub fn program(rng: &mut Rng, setup: &Setup) -> Program {
    let capabilities = capabilities_of(setup);
    let rules = setup.semantics.language.rules();
    let can = Syntax::of(setup);
    let mut sorts = Vec::from(VARIABLES.map(|(_, sort)| sort));
    let has_function_values = can.lambdas || !rules.separate_functions;
    sorts.retain(|&sort| sort != Sort::Object && (sort != Sort::Function || has_function_values));
    // The first variable of each sort has a value from the start. The others may get one much later.
    let mut globals = Vec::from(VARIABLES);
    globals.retain(|&(name, sort)| sort != Sort::Object && (name.ends_with('1') || rng.one_in(2)));
    let mut builder = Builder {
        unbound_odds: rng.pick(&[10, 100, 1000, 1000, 1000]),
        rng,
        setup,
        capabilities,
        rules,
        can,
        sorts,
        globals,
        scope: Scope::default(),
        callable: Vec::new(),
        leaves: None,
        fresh_names: 0,
    };
    let definitions = builder.definitions();
    whole(capabilities, definitions, builder.main())
}

fn whole(capabilities: &Capabilities, mut body: Block, main: Block) -> Program {
    match capabilities.main {
        Some(name) => body.push(define(function(Some(name), Vec::new(), main))),
        None => body.extend(main),
    }
    Program::new(body)
}

fn increase(target: Expression, value: Expression) -> Expression {
    Expression::update(target, Arithmetic::Add, Span::default(), value)
}

fn define_constant(value: Expression) -> Statement {
    let (name, value) = (CONSTANT.into(), Box::new(value));
    made(ExpressionKind::Constant { name, value }).into()
}

fn try_else(body: Block, handler: Block) -> Statement {
    let handlers = vec![Handler {
        kind: None,
        span: Default::default(),
        body: handler,
    }];
    statement(StatementKind::Try { body, handlers })
}

/// The constructs that a dialect's renderer can write and its parser accepts.
struct Syntax {
    assignment_values: bool,
    element_updates: bool,
    constants: bool,
    lambdas: bool,
    nested_functions: bool,
    redefinition: bool,
    catching: bool,
}

impl Syntax {
    fn of(setup: &Setup) -> Self {
        let accepts = |sample: &[Statement]| {
            let program = whole(capabilities_of(setup), vec![], sample.into());
            source(&program, setup).is_some_and(|text| parse(setup, &text).program.is_ok())
        };
        let (n, one) = (|| variable("n"), || integer(1));
        let f = |name| function(name, Vec::new(), vec![give(one())]);
        Syntax {
            assignment_values: accepts(&[print(increase(n(), assignment(n(), one())))]),
            element_updates: accepts(&[increase(index(n(), one()), one()).into()]),
            constants: accepts(&[define_constant(one())]),
            lambdas: accepts(&[print(made(ExpressionKind::Lambda(Box::new(f(None)))))]),
            nested_functions: accepts(&[define(f(Some("f")))]),
            redefinition: accepts(&[define(f(Some("f"))), define(f(Some("f")))]),
            catching: accepts(&[try_else(Vec::new(), Vec::new())]),
        }
    }
}

/// How something is called. For a method, attribute or operator the first operand is the receiver.
#[derive(Clone, Copy, PartialEq)]
enum Callee {
    Function,
    /// A function with the extra parameter [`DEPTH`].
    Recursive,
    /// Whatever function a variable holds.
    Variable,
    Method,
    Attribute,
    /// An overloaded operator such as `+`, or with `true` its update form such as `+=`.
    Operator(Arithmetic, bool),
}

#[derive(Clone)]
struct Signature {
    name: String,
    callee: Callee,
    parameters: Vec<Sort>,
    result: Sort,
}

impl Signature {
    fn new(name: &str, callee: Callee, parameters: &[Sort], result: Sort) -> Self {
        let (name, parameters) = (name.to_owned(), parameters.to_vec());
        Signature {
            name,
            callee,
            parameters,
            result,
        }
    }

    fn apply(&self, mut operands: Vec<Expression>) -> Expression {
        let (name, span) = (Name::from(&*self.name), Span::default());
        let mut next = || operands.remove(0);
        match self.callee {
            Callee::Function | Callee::Recursive | Callee::Variable => call(&name, operands),
            Callee::Method => Expression::method(next(), name, operands, span),
            Callee::Attribute => {
                let object = Box::new(next());
                made(ExpressionKind::Attribute { object, name })
            }
            Callee::Operator(operator, false) => binary(next(), operator, next()),
            Callee::Operator(operator, true) => Expression::update(next(), operator, span, next()),
        }
    }
}

/// What the builder knows at one point of the program.
#[derive(Clone, Default)]
struct Scope {
    /// The variables that have a value here, outermost first.
    bound: Vec<Variable>,
    /// Where the innermost block's own variables start in `bound`.
    block_start: usize,
    function: Option<Signature>,
    is_method: bool,
}

struct Builder<'b> {
    rng: &'b mut Rng,
    setup: &'b Setup,
    capabilities: &'static Capabilities,
    rules: &'static Rules,
    can: Syntax,
    /// The sorts that can be used so far, each as often as it should be picked.
    sorts: Vec<Sort>,
    /// The variables that get a value when the program starts.
    globals: Vec<Variable>,
    scope: Scope,
    /// One read in this many may name a variable that has no value.
    unbound_odds: usize,
    callable: Vec<Signature>,
    /// How many of `callable` never call a function value. A function value may call only those,
    /// because it could otherwise end up calling itself.
    leaves: Option<usize>,
    fresh_names: usize,
}

impl Builder<'_> {
    fn definitions(&mut self) -> Block {
        self.discover_library();
        let mut definitions = Vec::new();
        if self.can.constants {
            definitions.push(define_constant(self.constant(Sort::Number)));
        }
        definitions.push(self.top_level_function());
        self.leaves = Some(self.callable.len());
        let held = Signature::new("", Callee::Variable, &[Sort::Number], Sort::Number);
        if self.rules.defines_types && self.rng.one_in(2) {
            definitions.extend(self.types());
        }
        self.callable.push(held);
        definitions.extend((0..self.rng.below(3)).map(|_| self.top_level_function()));
        definitions
    }

    fn main(&mut self) -> Block {
        let mut main = self.initialise_globals();
        main.extend(self.statements(12, 2));
        let mut shown = self.scope.bound.clone();
        shown.retain(|(_, sort)| self.sorts.contains(sort));
        main.extend(shown.iter().map(|(name, _)| print(variable(name))));
        main
    }

    /// In a dialect without globals, each function starts with this too.
    fn initialise_globals(&mut self) -> Block {
        let mut block = Vec::new();
        for (name, sort) in self.globals.clone() {
            if self.scope.bound.contains(&(name, sort)) {
                continue;
            }
            block.push(if sort == Sort::Function && !self.can.lambdas {
                self.nested_function(name)
            } else {
                let value = self.constant(sort);
                self.create(name, sort, value)
            });
            self.scope.bound.push((name, sort));
        }
        block
    }

    fn top_level_function(&mut self) -> Statement {
        let (name, parameters) = (self.fresh("f"), self.some_variables());
        let sorts = Vec::from_iter(parameters.iter().map(|&(_, sort)| sort));
        let callee = [Callee::Function, Callee::Recursive][usize::from(self.rng.one_in(3))];
        let signature = Signature::new(&name, callee, &sorts, self.rng.pick(&self.sorts));
        let function = self.function(&signature, &parameters, 5);
        self.callable.push(signature);
        define(function)
    }

    fn nested_function(&mut self, name: &str) -> Statement {
        let signature = Signature::new(name, Callee::Function, &[Sort::Number], Sort::Number);
        let parameter = (self.any_name(Sort::Number), Sort::Number);
        define(self.calling_only_leaves(|builder| builder.function(&signature, &[parameter], 2)))
    }

    fn calling_only_leaves<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let hidden = (self.callable).split_off(self.leaves.unwrap_or(self.callable.len()));
        let built = build(self);
        self.callable.extend(hidden);
        built
    }

    fn function(
        &mut self,
        signature: &Signature,
        parameters: &[Variable],
        most: usize,
    ) -> Function {
        let outer = self.enter_function(parameters);
        self.scope.function = Some(signature.clone());
        self.scope.is_method = matches!(signature.callee, Callee::Method | Callee::Operator(..));
        let mut body = self.initialise_globals();
        body.extend(self.statements(most, most / 2));
        body.push(give(self.value(signature.result, 1)));
        self.scope = outer;
        let depth = (signature.callee == Callee::Recursive).then_some(&(DEPTH, Sort::Number));
        let binders = (parameters.iter().chain(depth)).map(|(name, sort)| sort.binder(name));
        Function {
            result: Some(signature.result.declared()),
            writes_back: self.capabilities.writes_back && self.rng.one_in(2),
            ..function(Some(&signature.name), binders.collect(), body)
        }
    }

    /// Gives back the scope that was left.
    fn enter_function(&mut self, parameters: &[Variable]) -> Scope {
        let outer = std::mem::take(&mut self.scope);
        let globals = self.globals.iter().filter(|_| self.rules.has_globals);
        self.scope.bound.extend(globals.chain(parameters));
        outer
    }

    fn create(&self, name: &str, sort: Sort, value: Expression) -> Statement {
        if self.rules.assignment_declares {
            return set(name, value);
        }
        let mut binder = sort.binder(name);
        binder.value = Some(value);
        statement(StatementKind::Declare(Box::new(binder)))
    }

    fn some_variables(&mut self) -> Vec<Variable> {
        let mut some = Vec::from(VARIABLES);
        some.retain(|(_, sort)| self.sorts.contains(sort) && self.rng.one_in(5));
        some
    }

    /// A name to read. Usually it is one that has a value here.
    fn name(&mut self, sort: Sort) -> &'static str {
        let mut fitting = self.scope.bound.clone();
        fitting.retain(|&(_, other)| other == sort);
        match fitting.is_empty() || self.rng.one_in(self.unbound_odds) {
            true => self.any_name(sort),
            false => self.rng.pick(&fitting).0,
        }
    }

    fn any_name(&mut self, sort: Sort) -> &'static str {
        let fitting = Vec::from_iter(VARIABLES.into_iter().filter(|&(_, other)| other == sort));
        self.rng.pick(&fitting).0
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.fresh_names += 1;
        format!("{stem}{}", self.fresh_names)
    }
}

fn capabilities_of(setup: &Setup) -> &'static Capabilities {
    (setup.dialect.renderer()).map_or(&Capabilities::NONE, |renderer| renderer.capabilities())
}
