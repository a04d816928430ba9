//! What Tab offers: keywords, names, methods, the prompt's commands, and axes with their choices.

use std::collections::BTreeSet;

use quintet_frontend::Dialect;
use quintet_runtime::Machine;
use quintet_runtime::Namespace;
use quintet_runtime::semantics::Axis;
use rustyline::completion::Completer;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::validate::Validator;
use rustyline::{Context, Helper};

use super::command;
use crate::DIALECTS;

const INDENT: &str = "  ";

pub struct Completion {
    dialect: &'static dyn Dialect,
    names: BTreeSet<String>,
}

impl Completion {
    pub fn new(dialect: &'static dyn Dialect) -> Self {
        Completion {
            dialect,
            names: BTreeSet::new(),
        }
    }

    pub fn learn_names(&mut self, machine: &Machine) {
        let defined =
            [Namespace::Variable, Namespace::Function].map(|space| machine.names_in_scope(space));
        self.names = defined
            .iter()
            .flatten()
            .map(|name| name.to_string())
            .collect();
    }

    /// Where the word before the cursor starts, and the words that could stand there.
    fn vocabulary(&self, before: &str) -> (usize, Vec<String>) {
        let start_of = |word: &str| before.len() - word.len();
        if let Some(exchange) = before.trim_start().strip_prefix(":with ") {
            return (
                start_of(exchange.trim_start()),
                exchanges(exchange.trim_start()),
            );
        }
        if before.starts_with(':') && !before.contains(' ') {
            return (0, command::NAMES.map(String::from).into());
        }
        let (syntax, prompt) = (self.dialect.syntax(), self.dialect.prompt());
        let library = self.dialect.semantics().language.library();
        let rest = before.trim_end_matches(syntax.lexicon().continues_name);
        let fixed: Vec<&str> = if rest.ends_with('.') {
            let methods = library.methods.iter().flat_map(|table| table.natives);
            methods.map(|method| method.name).collect()
        } else {
            let types = library
                .constructors
                .iter()
                .map(|constructor| constructor.name);
            let commands = prompt
                .leave
                .map(|(word, _)| word)
                .into_iter()
                .chain(prompt.open);
            let names = self.names.iter().map(String::as_str);
            syntax
                .keywords()
                .into_iter()
                .chain(types)
                .chain(commands)
                .map(|word| -> &str { word })
                .chain(names)
                .collect()
        };
        (rest.len(), fixed.into_iter().map(String::from).collect())
    }
}

fn exchanges(typed: &str) -> Vec<String> {
    let named = typed
        .split_once('=')
        .and_then(|(name, _)| Axis::ALL.iter().find(|axis| axis.name() == name));
    let Some(&axis) = named else {
        return Axis::ALL
            .iter()
            .map(|axis| format!("{}=", axis.name()))
            .collect();
    };
    let own_names = DIALECTS
        .all_choices(axis)
        .into_iter()
        .map(|strategy| strategy.choice().name());
    let answering = DIALECTS
        .iter()
        .filter(|dialect| !dialect.unanswered().contains(&axis));
    let choices = own_names.chain(answering.map(|dialect| dialect.name()));
    choices
        .map(|choice| format!("{}={choice}", axis.name()))
        .collect()
}

impl Completer for Completion {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        // At the start of a line Tab indents, as it does in pasted text.
        if line[..cursor].trim().is_empty() {
            return Ok((cursor, vec![INDENT.to_owned()]));
        }
        let (start, mut words) = self.vocabulary(&line[..cursor]);
        words.retain(|word| word.starts_with(&line[start..cursor]));
        words.sort();
        words.dedup();
        Ok((start, words))
    }
}

impl Hinter for Completion {
    type Hint = String;
}

impl Highlighter for Completion {}

impl Validator for Completion {}

impl Helper for Completion {}
