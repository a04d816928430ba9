//! Finding library calls that work.
//!
//! A library declares how many arguments each function takes, but not their types. So we try
//! random sorts on the reference interpreter, and keep the calls that succeed.

use quintet_driver::{EngineKind, Programs, Session};
use quintet_frontend::render::build::*;
use quintet_ir::*;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::language::Receivers;
use quintet_runtime::{Ending, Runtime, Value};

use super::sort::{KEYS, Sort};
use super::{Builder, Callee, Signature};

/// Most guesses fail, so this many give a program a handful of library calls to use.
const GUESSES: usize = 30;

impl Builder<'_> {
    pub(super) fn discover_library(&mut self) {
        let library = self.setup.semantics.language.library();
        let mut natives = Vec::from_iter((library.functions.iter()).map(|one| (one, None)));
        for table in library.methods {
            natives.extend(table.natives.iter().map(|one| (one, Some(table.receivers))));
        }
        // Other methods of library objects use files, the clock or the terminal.
        natives.retain(|(one, of)| one.calls_back || !matches!(of, Some(Receivers::Foreign(_))));
        let sorts = [&self.sorts[..], &[Sort::Index; 3]].concat();
        for _ in 0..if natives.is_empty() { 0 } else { GUESSES } {
            let (native, receivers) = self.rng.pick(&natives);
            let receiver = receivers.map(|receivers| match receivers {
                Receivers::Foreign(name) => Sort::Global(name),
                _ => self.rng.pick(&self.sorts),
            });
            let arguments = (0..native.arity.0).map(|_| self.rng.pick(&sorts));
            let callee = receiver.map_or(Callee::Function, |_| Callee::Method);
            let parameters = Vec::from_iter(receiver.into_iter().chain(arguments));
            let guess = Signature::new(native.name, callee, &parameters, Sort::Other);
            // A call can succeed by luck, as a search for a random number can, so it is repeated.
            let attempt = |_| (self.trial(&guess, true)).or_else(|| self.trial(&guess, false));
            let results: Option<Vec<Sort>> = (0..3).map(attempt).collect();
            let result = results.and_then(|all| all.into_iter().reduce(common_sort));
            (self.callable).extend(result.map(|result| Signature { result, ..guess }));
        }
    }

    /// The sort of the result, unless the call fails or changes the sort of an operand.
    fn trial(&mut self, guess: &Signature, uses_result: bool) -> Option<Sort> {
        let (mut body, mut operands) = (Vec::new(), Vec::new());
        for (position, &sort) in guess.parameters.iter().enumerate() {
            let (name, value) = (format!("operand{position}"), self.constant(sort));
            body.push(self.create(&name, sort, value));
            operands.push(variable(&name));
        }
        let mut result = guess.apply(operands.clone());
        if !uses_result {
            body.push(std::mem::replace(&mut result, literal(Literal::Nothing)).into());
        }
        operands.insert(0, result);
        body.push(give(made(ExpressionKind::List(operands))));

        let (mut setup, mut host) = (self.setup.clone(), MemoryHost::new());
        setup.engine = EngineKind::Reference;
        let programs = Programs::new();
        let mut session = Session::new(&setup, Sources::default(), &mut host, &programs);
        let Ok(Ending::Finished(Value::List(list))) = session.run(Program::new(body)) else {
            return None;
        };
        let values = session.runtime.heap.items(list).iter();
        let mut sorts = values.map(|&value| sort_of(&session.runtime, value));
        let result = sorts.next()?;
        let mut pairs = guess.parameters.iter().zip(sorts);
        (pairs.all(|(before, after)| *before == after || !self.sorts.contains(before)))
            .then_some(result)
    }
}

fn common_sort(one: Sort, other: Sort) -> Sort {
    if one == other { one } else { Sort::Other }
}

fn sort_of(runtime: &Runtime, value: Value) -> Sort {
    let value = runtime.heap.unbox(value);
    match (value, runtime.heap.length(value).unwrap_or(0)) {
        (Value::Nothing, _) => Sort::Nothing,
        (Value::Integer(_), _) => Sort::Number,
        (Value::Function(_) | Value::Closure(_), _) => Sort::Function,
        (Value::Text(_), 2..) => Sort::Text,
        (Value::Dictionary(_), length) if length == KEYS.len() => Sort::Dictionary,
        (Value::List(list), 2..) => {
            let items = runtime.heap.items(list).iter();
            let sorts = items.map(|&item| sort_of(runtime, item));
            match sorts.reduce(common_sort) {
                Some(Sort::Number) => Sort::List,
                Some(Sort::List) => Sort::Table,
                _ => Sort::Other,
            }
        }
        _ => Sort::Other,
    }
}
