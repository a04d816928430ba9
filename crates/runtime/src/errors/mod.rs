//! An error's way from a [`Fault`], which is only data, to a diagnostic with words and a place.

mod fault;
mod wording;

pub use fault::{Check, Fault, Outcome, Stop};
use quintet_ir::{CallSite, Diagnostic, Name};

use crate::{Ending, Machine, Namespace, Value};

impl Machine<'_, '_> {
    /// Gives an error its words and its place. An engine calls this where the error arises,
    /// while the calls and variables that explain it still exist.
    #[cold]
    #[inline(never)]
    pub fn diagnose(&mut self, mut stop: Box<Stop>) -> Box<Stop> {
        *stop = match std::mem::replace(&mut *stop, Stop::Exit) {
            Stop::Fault(fault) => {
                let error = self.word(&fault);
                Stop::Error(self.explain(error, Some(&fault)))
            }
            Stop::Error(error) if error.span.is_none() => Stop::Error(self.explain(error, None)),
            Stop::Fatal(error) => Stop::Fatal(self.locate(error)),
            finished @ (Stop::Error(_) | Stop::Exit) => finished,
        };
        stop
    }

    fn explain(&self, mut error: Diagnostic, fault: Option<&Fault>) -> Diagnostic {
        // Nobody will read an error that is caught, so it needs no hints and no chain of calls.
        if self.engine.catches(&error.kind) {
            return error.at(self.span());
        }
        let hint = fault.and_then(|fault| {
            let elsewhere = error.hints.is_empty().then(|| self.out_of_scope(fault));
            self.suggestion(fault).or(elsewhere.flatten())
        });
        error.hints.extend(hint);
        self.locate(error)
    }

    /// How a run has ended, or something that was done outside one, such as a prompt's echo.
    pub fn conclude(&mut self, outcome: Outcome<Value>) -> Result<Ending, Diagnostic> {
        match outcome.map_err(|stop| *stop) {
            Ok(value) => Ok(Ending::Finished(self.heap.unbox(value))),
            Err(Stop::Exit) => Ok(Ending::Exited),
            Err(Stop::Error(diagnostic) | Stop::Fatal(diagnostic)) => Err(diagnostic),
            Err(Stop::Fault(fault)) => Err(self.word(&fault)),
        }
    }

    /// A fault in the dialect's words, with no place yet.
    pub fn word(&mut self, fault: &Fault) -> Diagnostic {
        let standard = self.standard_words(fault);
        self.language().diagnose(self, fault, standard)
    }

    fn locate(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        if diagnostic.span.is_some() {
            return diagnostic;
        }
        // Code that the front end made up has no text, so its call takes the blame.
        let written =
            || (self.engine.activations()).skip_while(|call| call.span.range().is_empty());
        diagnostic.span = Some(written().next().map_or(self.span(), |call| call.span));
        for (callee, caller) in written().zip(written().skip(1)) {
            let Some(function) = callee.function.filter(|_| !caller.span.range().is_empty()) else {
                continue;
            };
            let name = self.name_of(function);
            match diagnostic.calls.last_mut() {
                Some(last) if last.span == caller.span && *last.function == **name => {
                    last.repeats += 1
                }
                _ => diagnostic.calls.push(CallSite {
                    function: name.to_string(),
                    span: caller.span,
                    repeats: 1,
                }),
            }
        }
        diagnostic
    }

    /// Explains an unknown name that the program does have, at another time or place.
    fn out_of_scope(&self, fault: &Fault) -> Option<String> {
        let has_local = |namespace, name| self.engine.has_local(self, namespace, name);
        match fault {
            Fault::UnknownFunction { name } if has_local(Namespace::Function, name) => {
                Some(format!(
                    "'{name}' exists only after its definition has run, and only in that block"
                ))
            }
            Fault::UnknownVariable { name } if has_local(Namespace::Variable, name) => {
                Some(format!(
                    "a variable that is made inside a block ends with it; to keep '{name}', give it a value before the block"
                ))
            }
            _ => None,
        }
    }

    /// The known name that is nearest to a misspelt one.
    fn suggestion(&self, fault: &Fault) -> Option<String> {
        let (written, known): (&Name, Vec<Name>) = match fault {
            Fault::UnknownVariable { name } => (name, self.names_in_scope(Namespace::Variable)),
            Fault::UnknownFunction { name } => {
                (name, self.names_in_scope(self.rules.function_namespace()))
            }
            Fault::UnknownType { name } => {
                let built_in = self
                    .language()
                    .library()
                    .constructors
                    .iter()
                    .map(|native| native.name.into());
                let mut known: Vec<Name> = self.objects.names().cloned().chain(built_in).collect();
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
}
