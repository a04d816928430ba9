//! An error's way from a [`Fault`], which is only data, to a diagnostic with words and a place.

mod exchange;
mod fault;
mod foreign;
mod names;
mod wording;

pub use fault::{Check, Fault, Outcome, Stop};
pub use foreign::{ForeignWord, synonyms};
use quintet_ir::{CallSite, Diagnostic};

use crate::{Ending, Machine, Value};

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
        if let Some(fault) = fault {
            self.explain_name(fault, &mut error.hints);
        }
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

    /// A fault in the dialect's words, with no place yet. It needs no running program.
    pub fn word(&mut self, fault: &Fault) -> Diagnostic {
        let standard = self.standard_words(fault);
        let mut error = self.language().diagnose(self, fault, standard);
        if self.engine.catches(&error.kind) {
            return error;
        }
        if error.hints.is_empty() {
            error.hints.extend(self.other_way_to_call(fault));
        }
        self.blame_exchange(fault, &mut error);
        error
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
}
