//! What an operation does to types, found by running it on a few sample values of each.
//!
//! An operation is a type error if it fails on every sample, for a reason that does not depend on
//! the value: `"a" - 1` is one, while `xs[i]` fails only for some `i`. Its result has the type
//! that the other runs agree on, so `2 ^ 3` and `2 ^ -1` make the power of two integers a number.

use std::rc::Rc;

use quintet_ir::{Arithmetic, Diagnostic, Name, Operator, Program, Sources, Span, Unary};
use quintet_runtime::heap::Foreign;
use quintet_runtime::host::Host;
use quintet_runtime::language::Native;
use quintet_runtime::semantics::Semantics;
use quintet_runtime::types::{Form, TypeId};
use quintet_runtime::value::{Boxing, FunctionId};
use quintet_runtime::{
    Activation, Engine, Fault, Kind, Loader, Machine, Map, Namespace, Options, Outcome, Runtime,
    Stop, Value,
};

use super::Type;

/// An operation with more combinations of samples than this has an unknown result.
const MOST_COMBINATIONS: usize = 1_000;
/// All operations share this many runs, so that no program makes the check slow.
const MOST_RUNS: usize = 100_000;
/// Deeper inside a container's type, the samples are of any type.
const DEEPEST_SAMPLE: usize = 3;
/// A dialect's hint may search the program's text. After this many errors it gets none to search.
const MOST_SEARCHES: usize = 50;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Operation {
    Binary(Operator),
    UpdateInPlace(Arithmetic),
    Unary(Unary),
    ReadElement,
    WriteElement,
    Condition,
    /// An end of a counted loop.
    Bound,
    /// What a loop with one variable walks.
    Sequence,
    Method(Name),
    Builtin(&'static str),
    Function(&'static str),
}

pub type Verdict = Result<Type, Rc<Diagnostic>>;

pub struct Sampler<'h> {
    pub runtime: Runtime<'h>,
    verdicts: Map<(Operation, Vec<Type>), Verdict>,
    /// The library's global variables and functions.
    pub globals: Map<Name, Value>,
    /// Whether the place that is being checked is in a lambda, which a hint may ask.
    pub is_in_lambda: bool,
    function: FunctionId,
    runs: usize,
    errors: usize,
}

/// For the built-ins that read. Some dialects take a line as a literal, of any type.
const LINES: [&str; 3] = ["1\n", "\"word\"\n", "word\n"];

pub fn input() -> String {
    LINES.concat().repeat(MOST_COMBINATIONS)
}

impl<'h> Sampler<'h> {
    pub fn new(semantics: Semantics, sources: &Sources, host: &'h mut dyn Host) -> Self {
        let (options, loader) = (Options::default(), Rc::new(NoProgram::default()));
        let mut runtime = Runtime::new(semantics, options, sources.clone(), host, loader);
        let globals = runtime.library_globals().into_iter();
        Sampler {
            globals: globals.map(|(_, name, value)| (name, value)).collect(),
            function: runtime.add_function("lambda".into()),
            verdicts: Map::default(),
            runtime,
            is_in_lambda: false,
            runs: 0,
            errors: 0,
        }
    }

    /// A fault at `span` in the dialect's words. Its hints may ask whether the program has the
    /// name at fault somewhere, which `known` tells.
    pub fn word(&mut self, fault: &Fault, span: Span, known: Vec<(Namespace, Name)>) -> Diagnostic {
        let function = self.is_in_lambda.then_some(self.function);
        self.errors += 1;
        if self.errors == MOST_SEARCHES {
            self.runtime.sources = Sources::default();
        }
        self.runtime
            .with(&mut NoProgram {
                function,
                span,
                known,
            })
            .word(fault)
    }

    /// A value that messages call by this type's name.
    pub fn object(&mut self, type_name: &'static str) -> Value {
        struct Named(&'static str);
        impl Foreign for Named {
            fn type_name(&self) -> &'static str {
                self.0
            }
        }
        self.runtime.heap.new_foreign(Rc::new(Named(type_name)))
    }

    pub fn attribute(&mut self, object: Value, name: &str) -> Option<Value> {
        let (language, engine) = (self.runtime.language(), &mut NoProgram::default());
        language.foreign_attribute(&mut self.runtime.with(engine), object, name)
    }

    pub fn tolerates_empty(&mut self) -> bool {
        let (empty, first) = (self.runtime.heap.new_list([]), self.runtime.index_of(0));
        (self.runtime.language()).tolerates_read(&self.runtime, empty, first)
    }

    pub fn type_of(&mut self, value: Value) -> Type {
        let runtime = &mut self.runtime;
        match runtime.heap.unbox(value) {
            Value::Unset => Type::NoValue,
            Value::Foreign(object) => Type::Foreign(runtime.heap.foreign_name(object)),
            Value::Native(native) => Type::Native(runtime.native(native).name),
            value if runtime.rules().typed_containers => {
                let shape = runtime.shape_of(value);
                Type::Value(runtime.types.form(shape))
            }
            value => Type::of(runtime.heap.kind(value)),
        }
    }

    /// Empty for a type whose values may run the program's own code.
    pub fn samples(&mut self, of: Type) -> Vec<Value> {
        match of {
            Type::Value(form) => self.samples_within(form, DEEPEST_SAMPLE),
            Type::Number => [Kind::Integer, Kind::Float]
                .map(|kind| self.samples(Type::of(kind)))
                .concat(),
            Type::Function(_) | Type::Native(_) => self.samples(Type::of(Kind::Function)),
            Type::Foreign(name) => Vec::from_iter(self.globals.get(name).copied()),
            Type::Instance { .. } | Type::NoValue => Vec::new(),
        }
    }

    /// The first sample is the most ordinary one, and is the one that an error is worded for.
    fn samples_within(&mut self, form: Form, depth: usize) -> Vec<Value> {
        use Kind::*;
        let heap = &mut self.runtime.heap;
        match form {
            Form::Scalar(Nothing) => vec![Value::Nothing],
            Form::Scalar(Bool) => vec![Value::True, Value::False],
            Form::Scalar(Integer) => [2_i64, 1, 3, -1, 0].map(Value::from).into(),
            Form::Scalar(Float) => [1.5, 2.0, -0.5].map(Value::from).into(),
            Form::Scalar(Text) => ["abc", "1", "1.5", ""]
                .map(|text| heap.new_text(text))
                .into(),
            Form::Scalar(Function) => vec![Value::Function(self.function)],
            Form::Scalar(Pair) => {
                let (number, text) = (Value::Integer(1), heap.new_text("a"));
                vec![heap.new_pair(number, text), heap.new_pair(text, number)]
            }
            Form::Scalar(_) => Vec::new(),
            Form::List(element) => {
                let contents = self.contents(element, depth).into_iter();
                contents
                    .map(|items| self.runtime.heap.new_list(items))
                    .collect()
            }
            Form::Dictionary(key, value) => {
                let contents = self.contents(key, depth).into_iter();
                let contents = contents.zip(self.contents(value, depth));
                let dictionary = |(keys, values): (Vec<Value>, Vec<Value>)| {
                    let entries = keys.into_iter().zip(values).flat_map(<[Value; 2]>::from);
                    self.runtime
                        .dictionary_literal(&Vec::from_iter(entries))
                        .ok()
                };
                contents.filter_map(dictionary).collect()
            }
            Form::Any => {
                let kinds = [
                    Integer, Float, Text, Bool, Nothing, List, Dictionary, Pair, Function,
                ];
                let two_of = |kind| self.samples(Type::of(kind)).into_iter().take(2);
                kinds.into_iter().flat_map(two_of).collect()
            }
        }
    }

    /// The elements of each sample of a container. The last is empty.
    fn contents(&mut self, element: TypeId, depth: usize) -> Vec<Vec<Value>> {
        let forms = match (self.runtime.types.form(element), depth) {
            (Form::Any, _) | (_, 0) => [Kind::Integer, Kind::Text].map(Form::Scalar),
            (known, _) => [known; 2],
        };
        let filled = forms.map(|form| self.samples_within(form, depth.saturating_sub(1)));
        filled.into_iter().chain([Vec::new()]).collect()
    }

    pub fn apply(&mut self, operation: Operation, operands: Vec<Type>) -> Verdict {
        let key = (operation, operands);
        if let Some(verdict) = self.verdicts.get(&key) {
            return verdict.clone();
        }
        let verdict = self.try_all(&key.0, &key.1);
        self.verdicts.insert(key, verdict.clone());
        verdict
    }

    fn try_all(&mut self, operation: &Operation, operands: &[Type]) -> Verdict {
        /// No operation of a library takes more operands of fixed types.
        const MOST_OPERANDS: usize = 4;
        if operands.len() > MOST_OPERANDS || self.runs > MOST_RUNS {
            return Ok(Type::UNKNOWN);
        }
        let samples: Vec<Vec<Value>> = operands.iter().map(|&own| self.samples(own)).collect();
        let count: usize = samples.iter().map(Vec::len).product();
        if !(1..=MOST_COMBINATIONS).contains(&count) {
            return Ok(Type::UNKNOWN);
        }
        let (mut results, mut faults) = (Vec::new(), Vec::new());
        for mut number in 0..count.max(LINES.len()) {
            let pick = |choices: &Vec<Value>| {
                let chosen = choices[number % choices.len()];
                number /= choices.len();
                self.runtime.copy_graph(chosen)
            };
            let values = samples.iter().map(pick).collect::<Outcome<Vec<Value>>>();
            let engine = &mut NoProgram::default();
            let outcome =
                values.and_then(|own| run(&mut self.runtime.with(engine), operation, &own));
            match outcome.map_err(|stop| *stop) {
                Ok(result) => results.push(result),
                Err(Stop::Fault(fault)) => faults.push(fault),
                Err(_) => return Ok(Type::UNKNOWN),
            }
        }
        self.runs += count;
        // A library object works on the world, of which the host here shows very little.
        if matches!(operands.first(), Some(Type::Foreign(_))) {
            let found = Some(self.common_type(results))
                .filter(|own| own.is_number() || *own == Type::of(Kind::Text));
            return Ok(found.unwrap_or(Type::UNKNOWN));
        }
        match results.is_empty() {
            true => (self.type_error(&faults, operands))
                .map_or(Ok(Type::UNKNOWN), |error| Err(error.into())),
            false => Ok(self.common_type(results)),
        }
    }

    fn common_type(&mut self, results: Vec<Value>) -> Type {
        // An empty list fits every type of list, so it must not blur what the others show.
        let heap = &self.runtime.heap;
        let is_empty = |value: Value| value.is_container() && heap.length(value) == Some(0);
        let filled = results.iter().find(|&&result| !is_empty(result));
        let filled = filled.map(|&result| heap.kind(result));
        let mut telling = results.clone();
        telling.retain(|&result| !is_empty(result) || filled != Some(heap.kind(result)));
        let types = telling.into_iter().map(|result| self.type_of(result));
        types.reduce(Type::join).unwrap_or(Type::UNKNOWN)
    }

    /// The error for an operation that has failed on every sample, if the types are the reason.
    fn type_error(&mut self, faults: &[Fault], operands: &[Type]) -> Option<Diagnostic> {
        use Fault::*;
        let first = faults.first()?;
        let is_certain = match first {
            NotIndexable { .. } => operands[0] != Type::UNKNOWN,
            _ if operands.contains(&Type::UNKNOWN) => false,
            Operands { .. }
            | Operand { .. }
            | BadIndex { .. }
            | BadKey { .. }
            | BadPiece { .. } => true,
            NotIterable { .. } | BadBound { .. } | TypeMismatch { .. } => true,
            // A fault of the library's own is about types if no value shows in its words.
            Other(own) => faults
                .iter()
                .all(|other| matches!(other, Other(same) if same.message == own.message)),
            _ => false,
        };
        let engine = &mut NoProgram::default();
        let mut machine = self.runtime.with(engine);
        let mut error = is_certain.then(|| machine.word(first))?;
        if faults
            .iter()
            .any(|other| matches!(other, Other(own) if own.hints != error.hints))
        {
            error.hints.clear();
        }
        // Some dialects quote the operands, which here are only samples.
        let last = faults
            .iter()
            .rfind(|fault| matches!(fault, Operands { .. }));
        if matches!(first, Operands { .. }) && machine.word(last?).message != error.message {
            error.message = machine.standard_words(first).message;
        }
        Some(error)
    }
}

fn run(machine: &mut Machine, operation: &Operation, operands: &[Value]) -> Outcome<Value> {
    let library = machine.language().library();
    let call = |machine: &mut Machine, native: Option<&Native>, is_method| {
        let Some(native) = native else {
            return Fault::UnknownFunction { name: "".into() }.raise();
        };
        let arguments = machine.arguments_for(native, operands, is_method)?;
        (native.code)(machine, &arguments)
    };
    match (operation, operands) {
        (&Operation::Binary(operator), &[left, right]) => machine.operate(operator, left, right),
        (&Operation::UpdateInPlace(operator), &[left, right]) => {
            machine.update(operator, left, right)
        }
        (&Operation::Unary(operator), &[operand]) => machine.apply(operator, operand),
        (Operation::ReadElement, &[container, index]) => {
            machine.element(container, index, Boxing::NONE)
        }
        (Operation::WriteElement, &[container, index, value]) => {
            machine.set_element(container, index, value, None)
        }
        (Operation::Condition, &[value]) => machine.is_true(value).map(Value::from),
        (Operation::Bound, &[value]) => {
            machine.bound(value).map(|end| machine.heap.new_number(end))
        }
        (Operation::Sequence, &[value]) => machine.sequence(value),
        (Operation::Method(name), &[receiver, ..]) => {
            let mut methods = library.methods_named(name);
            let found = methods.find(|&(receivers, _)| machine.receives(receivers, receiver));
            call(machine, found.map(|(_, native)| native), true)
        }
        (Operation::Builtin(name), _) => call(machine, library.builtin(name), false),
        (Operation::Function(name), _) => call(machine, library.function(name), false),
        _ => Err(Box::new(Stop::Exit)),
    }
}

/// The engine of a runtime in which no program runs. An operation that would call the program
/// back stops instead, and so has an unknown result.
#[derive(Default)]
struct NoProgram {
    function: Option<FunctionId>,
    span: Span,
    known: Vec<(Namespace, Name)>,
}

impl Engine for NoProgram {
    fn call(&mut self, _: &mut Runtime, _: Value, _: &[Value]) -> Outcome<Value> {
        Err(Box::new(Stop::Exit))
    }

    fn call_method(
        &mut self,
        _: &mut Runtime,
        _: Value,
        _: FunctionId,
        _: &[Value],
    ) -> Outcome<Value> {
        Err(Box::new(Stop::Exit))
    }

    fn activations(&self) -> Box<dyn Iterator<Item = Activation> + '_> {
        let (function, span) = (self.function, self.span);
        Box::new(std::iter::once(Activation { function, span }))
    }

    fn catches(&self, _: &str) -> bool {
        false
    }

    fn names_in_scope(&self, _: &Runtime, namespace: Namespace) -> Vec<Name> {
        let known = self.known.iter().filter(|(own, _)| *own == namespace);
        known.map(|(_, name)| name.clone()).collect()
    }

    fn has_local(&self, _: &Runtime, namespace: Namespace, _: &Name) -> bool {
        self.known.iter().any(|(own, _)| *own == namespace)
    }
}

impl Loader for NoProgram {
    fn load(&self, _: &mut Sources, _: &mut dyn Host, _: &str, _: Span) -> Outcome<Program> {
        Err(Box::new(Stop::Exit))
    }
}
