//! Hints for a name that is unknown: whose it is, how else it is called, or what was meant.

use quintet_ir::Name;

use super::{ForeignWord, synonyms};
use crate::language::Receivers;
use crate::{Activation, Fault, Machine, Namespace};

/// Callers further away than this are not worth a hint.
const NEAREST_CALLERS: usize = 32;

impl Machine<'_, '_> {
    /// Adds the hints that only a running program can give.
    pub(super) fn explain_name(&self, fault: &Fault, hints: &mut Vec<String>) {
        if let Fault::UnknownVariable { name } = fault
            && (hints.is_empty() || !self.is_in_lambda())
            && let Some(caller) = self.caller_with(Namespace::Variable, name)
        {
            let owner = match caller.function {
                Some(function) => format!("'{}'", self.name_of(function)),
                None => "a block of the main program".to_owned(),
            };
            let advice = "a function cannot see its caller's variables; pass it as a parameter";
            return hints.insert(0, format!("'{name}' belongs to {owner}, and {advice}"));
        }
        if matches!(fault, Fault::UnknownMethod { .. }) && !hints.is_empty() {
            return;
        }
        let last_resort = || hints.is_empty().then(|| self.out_of_scope(fault))?;
        let hint = self.suggestion(fault).or_else(last_resort);
        hints.extend(hint);
    }

    /// The nearest of the waiting calls in which this name has a value.
    pub fn caller_with(&self, namespace: Namespace, name: &Name) -> Option<Activation> {
        let calls = self.engine.activations().enumerate();
        let mut callers = calls.skip(1).take(NEAREST_CALLERS);
        let found = callers.find(|&(at, _)| self.engine.call_binds(self, at, namespace, name));
        found.map(|(_, call)| call)
    }

    /// Whether the program has this name in some block, or as a function that is defined later.
    pub fn has_local(&self, namespace: Namespace, name: &Name) -> bool {
        self.engine.has_local(self, namespace, name)
    }

    /// What an unknown name means in other languages, unless it is one of the program's own.
    pub fn foreign_word(&self, name: &Name) -> Option<ForeignWord> {
        let is_own = |space| self.has_local(space, name) || self.caller_with(space, name).is_some();
        ForeignWord::of(name)
            .filter(|_| !is_own(Namespace::Variable) && !is_own(Namespace::Function))
    }

    pub fn is_in_lambda(&self) -> bool {
        let running = self
            .engine
            .activations()
            .next()
            .and_then(|call| call.function);
        running.is_some_and(|function| &**self.name_of(function) == "lambda")
    }

    /// The text of the running file before and after the part that is running.
    pub fn text_around(&self) -> (&str, &str) {
        let at = self.span();
        let source = self.sources.get(at.source).filter(|_| at.start < at.end);
        let parts = |text| {
            Some((
                str::get(text, ..at.range().start)?,
                text.get(at.range().end..)?,
            ))
        };
        source
            .and_then(|source| parts(&source.text))
            .unwrap_or_default()
    }

    /// Explains a name that is no misspelling.
    fn out_of_scope(&self, fault: &Fault) -> Option<String> {
        let (before, after) = self.text_around();
        Some(match fault {
            Fault::UnknownFunction { name } if self.has_local(Namespace::Function, name) => {
                format!("'{name}' exists only after its definition has run, and only in that block")
            }
            Fault::UnknownVariable { name } if self.is_function(name) => {
                let call = (self.rules.spell_call)(name, "…");
                format!("'{name}' is a function; to call it, write: {call}")
            }
            Fault::UnknownVariable { name } if self.has_local(Namespace::Variable, name) => format!(
                "a variable that is made inside a block ends with it; to keep '{name}', give it a value before the block"
            ),
            Fault::UnknownVariable { name } if mentions(before, name) || mentions(after, name) => {
                "a variable exists from where it gets its first value to the end of that block or function".into()
            }
            Fault::UnknownVariable { name } => format!(
                "give '{name}' a value first; or if it is meant as text, it needs quotes: \"{name}\""
            ),
            _ => return None,
        })
    }

    fn is_function(&self, name: &Name) -> bool {
        (self.function_names.contains(name) || self.language().library().function(name).is_some())
            && (self.names_in_scope(self.rules.function_namespace())).contains(name)
    }

    /// Explains a method that is called as a function, a function that is called as a method,
    /// and either of them under another language's name.
    pub(super) fn other_way_to_call(&self, fault: &Fault) -> Option<String> {
        let (library, spell) = (self.language().library(), self.rules.spell_call);
        let (name, receiver) = match fault {
            Fault::UnknownFunction { name } => (name, None),
            Fault::UnknownMethod { receiver, name } => (name, Some(*receiver)),
            Fault::UnknownAttribute { object, name } => (name, Some(*object)),
            _ => return None,
        };
        // The student's own `xs`, in `xs.size()` or in `length(xs)`.
        let (before, after) = self.text_around();
        let own = match receiver {
            Some(_) => before
                .strip_suffix(['.', '@'])
                .and_then(|rest| rest.rsplit([' ', '(', '\n']).next()),
            None => after
                .strip_prefix('(')
                .and_then(|rest| rest.split([',', ')']).next()),
        };
        let is_name =
            |text: &&str| text.starts_with(char::is_alphabetic) && text.chars().all(is_letter);
        let own = own.filter(is_name).unwrap_or("x");
        match fault {
            Fault::UnknownFunction { .. } if self.has_local(Namespace::Function, name) => {
                return None;
            }
            Fault::UnknownMethod { .. } if self.is_function(name) => {
                return Some(format!(
                    "'{name}' is a function, not a method: {}",
                    spell(name, own)
                ));
            }
            _ => {}
        }
        let as_method = |known: &str, object: &str, has_arguments: bool| {
            let call = spell(
                &format!("{object}.{known}"),
                if has_arguments { "…" } else { "" },
            );
            match known == &**name {
                true => format!("'{known}' is a method, so write: {call}"),
                false => format!("use the method '{known}': {call}"),
            }
        };
        let mut types = self.objects.prototypes().filter(|_| receiver.is_none());
        if types.any(|prototype| self.method_named(prototype, name).is_some()) {
            return Some(as_method(name, own, true));
        }
        synonyms(name).find_map(|known| {
            if library.function(known).is_some() {
                return Some(format!("use the function '{known}': {}", spell(known, "…")));
            }
            let fits = |receivers| receiver.is_none_or(|value| self.receives(receivers, value));
            let (receivers, method) = library.methods_named(known).find(|found| fits(found.0))?;
            let object = match receivers {
                Receivers::Foreign(object) if library.globals.contains(&object) => object,
                _ => own,
            };
            Some(as_method(known, object, method.arity.0 > 0))
        })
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

fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Whether the name stands in the text as a whole word, and not next to a quote.
pub(super) fn mentions(text: &str, name: &str) -> bool {
    let name = name.trim_end_matches(['?', '!']);
    text.split(|c| !is_letter(c) && c != '"')
        .any(|word| word == name)
}
