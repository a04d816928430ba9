//! An error's way from the instruction that met it to a handler, or out of the program.

use quintet_ir::{CallSite, Diagnostic, Name};

use super::Machine;
use crate::bytecode::{Namespace, Symbol, THIS, Target};
use crate::value::Value;
use crate::{Fault, Outcome, Stop};

impl Machine<'_> {
    /// Goes on at a handler that belongs to this run, which began with `floor` frames, or fails.
    pub(super) fn recover(&mut self, stop: Stop, floor: usize) -> Outcome<()> {
        let (fault, mut diagnostic) = match stop {
            Stop::Fault(fault) => (Some(fault.clone()), self.word(&fault)),
            Stop::Error(diagnostic) => (None, diagnostic),
            Stop::Fatal(diagnostic) => return Err(Box::new(Stop::Fatal(self.locate(diagnostic)))),
            Stop::Exit => return Err(Box::new(Stop::Exit)),
        };
        match self.handler_for(&diagnostic.kind) {
            Some((position, target)) if self.handlers[position].frames >= floor => {
                let handler = self.handlers[position];
                self.handlers.truncate(position);
                self.frames.truncate(handler.frames);
                (self.base, self.next) = (handler.base, target.0 as usize);
                return Ok(());
            }
            // An outer run will catch it, so nobody will read where it happened.
            Some(_) => {}
            None => {
                let hint = fault.and_then(|fault| {
                    let is_unexplained = diagnostic.hints.is_empty();
                    let elsewhere = is_unexplained.then(|| self.out_of_scope(&fault));
                    self.suggestion(&fault).or(elsewhere.flatten())
                });
                diagnostic.hints.extend(hint);
                diagnostic = self.locate(diagnostic);
            }
        }
        Err(Box::new(Stop::Error(diagnostic)))
    }

    fn handler_for(&self, kind: &str) -> Option<(usize, Target)> {
        self.handlers
            .iter()
            .enumerate()
            .rev()
            .find_map(|(position, handler)| {
                let mut clauses = self.image.handlers[handler.handlers.0 as usize].iter();
                let (_, target) = clauses
                    .find(|(caught, _)| caught.as_deref().is_none_or(|caught| caught == kind))?;
                Some((position, *target))
            })
    }

    /// Each active call as its running instruction and its frame's start, innermost first.
    pub(super) fn activations(&self) -> impl Iterator<Item = (usize, usize)> {
        let mut reentries = self.reentries.iter().rev();
        let callers = self.frames.iter().skip(1).rev().map(move |frame| {
            let next = if frame.next == 0 {
                reentries.next().copied().unwrap_or(0)
            } else {
                frame.next as usize
            };
            (next.saturating_sub(1), frame.base as usize)
        });
        let running = (!self.frames.is_empty()).then(|| (self.address(), self.base));
        running.into_iter().chain(callers)
    }

    fn locate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if diagnostic.span.is_some() {
            return diagnostic;
        }
        // A function that the front end made up has no text, so its call takes the blame.
        let sites = || {
            self.activations()
                .map(|(address, _)| self.image.sites[address])
                .skip_while(|site| site.span.start == site.span.end)
        };
        diagnostic.span = Some(sites().next().map_or(self.span(), |site| site.span));
        for (callee, call) in sites().zip(sites().skip(1)) {
            let function = &self.image.functions[callee.function.0];
            match diagnostic.calls.last_mut() {
                // A call that the front end made up has no text to show.
                _ if function.top_level || call.span.start == call.span.end => {}
                Some(last) if last.span == call.span && *last.function == *function.name => {
                    last.repeats += 1
                }
                _ => diagnostic.calls.push(CallSite {
                    function: function.name.to_string(),
                    span: call.span,
                    repeats: 1,
                }),
            }
        }
        diagnostic
    }

    /// Explains an unknown name that the program does have, at another time or place.
    fn out_of_scope(&self, fault: &Fault) -> Option<String> {
        let symbols = &self.image.symbols;
        match fault {
            Fault::UnknownFunction { name } => {
                let mut functions = self.image.functions.iter();
                let is_defined = functions.any(|other| other.name == *name && !other.is_method);
                (is_defined && !self.modes.semantics.hoisting.hoists()).then(|| {
                    format!(
                        "'{name}' exists only after its definition has run, and only in that block"
                    )
                })
            }
            Fault::UnknownVariable { name } => {
                let symbol = symbols.intern(Namespace::Variable, name);
                let mut locals = self.image.locals.iter();
                locals.any(|seen| seen.symbol == symbol && seen.level > 1).then(|| {
                    format!("a variable that is made inside a block ends with it; to keep '{name}', give it a value before the block")
                })
            }
            _ => None,
        }
    }

    fn suggestion(&self, fault: &Fault) -> Option<String> {
        let (written, known): (&Name, Vec<Name>) = match fault {
            Fault::UnknownVariable { name } => (name, self.names_in_scope(Namespace::Variable)),
            Fault::UnknownFunction { name } if self.modes.rules.separate_functions => {
                (name, self.names_in_scope(Namespace::Function))
            }
            Fault::UnknownFunction { name } => (name, self.names_in_scope(Namespace::Variable)),
            Fault::UnknownType { name } => {
                let built_in = self
                    .language()
                    .library()
                    .constructors
                    .iter()
                    .map(|native| native.name.into());
                let mut known: Vec<Name> = self.types.keys().cloned().chain(built_in).collect();
                known.sort();
                (name, known)
            }
            Fault::UnknownAttribute { object, name } => (name, self.member_names(*object)),
            Fault::UnknownMethod { receiver, name } => {
                let tables = self
                    .language()
                    .library()
                    .methods
                    .iter()
                    .filter(|table| self.receives(table.receivers, *receiver));
                let built_in = tables
                    .flat_map(|table| table.natives)
                    .map(|native| native.name.into());
                (
                    name,
                    self.member_names(*receiver)
                        .into_iter()
                        .chain(built_in)
                        .collect(),
                )
            }
            _ => return None,
        };
        // Comparing takes time in the square of the length.
        let plausible = known
            .iter()
            .filter(|known| *known != written && known.len().max(written.len()) < 200);
        let score = |known: &str| match fault {
            Fault::UnknownVariable { .. } | Fault::UnknownFunction { .. } => {
                self.language().resemblance(written, known)
            }
            _ => crate::language::usual_resemblance(written, known),
        };
        let scored = plausible.filter_map(|known| Some((score(known)?, known)));
        let (_, nearest) =
            scored.reduce(|best, other| if other.0 > best.0 { other } else { best })?;
        Some(format!("did you mean '{nearest}'?"))
    }

    fn member_names(&self, object: Value) -> Vec<Name> {
        let Value::Instance(instance) = object else {
            return Vec::new();
        };
        self.layout(instance)
            .members()
            .map(|member| self.image.members[member.0 as usize].clone())
            .collect()
    }

    /// The names that could be read here: innermost scope first, and the oldest of each first.
    pub fn names_in_scope(&self, namespace: Namespace) -> Vec<Name> {
        /// Under dynamic scope, callers further away than this are not worth a hint.
        const NEAREST_CALLS: usize = 32;
        let symbols = &self.image.symbols;
        let mut names = Vec::new();
        let last = self.frames.len().saturating_sub(1);
        for (depth, (address, base)) in self.activations().enumerate() {
            let whole = depth == 0 || (self.modes.dynamic && depth < NEAREST_CALLS);
            if whole || (depth == last && !self.modes.rules.declarations) {
                let mut seen: Vec<_> = self
                    .image
                    .visible(address)
                    .filter(|seen| whole || seen.level == 1)
                    .collect();
                seen.retain(|seen| {
                    symbols.namespace(seen.symbol) == namespace
                        && !self.value_at(seen, base).is_unset()
                });
                seen.reverse();
                seen.sort_by_key(|seen| std::cmp::Reverse(seen.level));
                names.extend(seen.iter().map(|seen| symbols.name(seen.symbol)));
            }
            if depth == 0
                && namespace == Namespace::Variable
                && self.image.functions[self.image.sites[address].function.0].is_method
            {
                names.extend(self.member_names(self.stack[base + THIS.0 as usize]));
            }
        }
        let globals = (0..self.globals.len() as u32)
            .map(Symbol)
            .filter(|symbol| !self.globals[symbol.0 as usize].is_unset());
        names.extend(
            globals
                .filter(|&symbol| symbols.namespace(symbol) == namespace)
                .map(|symbol| symbols.name(symbol)),
        );
        if namespace == Namespace::Function && self.modes.semantics.hoisting.hoists() {
            let functions = self
                .image
                .functions
                .iter()
                .filter(|function| !function.top_level);
            names.extend(functions.map(|function| function.name.clone()));
        }
        names
    }
}
