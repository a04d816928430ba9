//! What Tab offers: keywords, names, methods, the prompt's commands, and axes with their choices.

use quintet_frontend::Dialect;
use quintet_runtime::semantics::Axis;
use quintet_runtime::{Machine, Namespace};
use rustyline::completion::longest_common_prefix;

use super::command;
use crate::DIALECTS;

const INDENT: &str = "  ";

pub enum Completion {
    /// Text to add at the cursor, which is empty if no word fits.
    Insert(String),
    /// The words that fit, if they differ in their very next letter.
    Choices(Vec<String>),
}

/// `before` is the text before the cursor.
pub fn complete(before: &str, dialect: &dyn Dialect, machine: &Machine) -> Completion {
    let line = before.rsplit('\n').next().unwrap_or_default();
    if line.trim().is_empty() {
        return Completion::Insert(INDENT.to_owned());
    }
    let (typed, mut words) = vocabulary(line, dialect, machine);
    words.retain(|word| word.starts_with(typed));
    words.sort();
    words.dedup();
    let common = longest_common_prefix(&words).and_then(|common| common.strip_prefix(typed));
    match common.unwrap_or_default() {
        "" if words.len() > 1 => Completion::Choices(words),
        rest => Completion::Insert(rest.to_owned()),
    }
}

/// The word that the line ends with, and the words that could stand there.
fn vocabulary<'l>(
    line: &'l str,
    dialect: &dyn Dialect,
    machine: &Machine,
) -> (&'l str, Vec<String>) {
    if let Some(exchange) = line.trim_start().strip_prefix(":with ") {
        return (exchange.trim_start(), exchanges(exchange.trim_start()));
    }
    if line.starts_with(':') && !line.contains(' ') {
        return (line, command::NAMES.map(String::from).into());
    }
    let (syntax, prompt) = (dialect.syntax(), dialect.prompt());
    let library = dialect.semantics().language.library();
    let rest = line.trim_end_matches(syntax.lexicon().continues_name);
    let typed = &line[rest.len()..];
    if rest.ends_with('.') {
        let methods = library.methods.iter().flat_map(|table| table.natives);
        return (
            typed,
            methods.map(|method| method.name.to_owned()).collect(),
        );
    }
    let mut fixed = syntax.keywords();
    fixed.extend(library.constructors.iter().map(|own| own.name));
    fixed.extend(prompt.leave.map(|(word, _)| word));
    fixed.extend(prompt.open);
    let spaces = [Namespace::Variable, Namespace::Function].into_iter();
    let defined = spaces.flat_map(|space| machine.names_in_scope(space));
    let fixed = fixed.into_iter().map(String::from);
    (
        typed,
        fixed.chain(defined.map(|name| name.to_string())).collect(),
    )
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
