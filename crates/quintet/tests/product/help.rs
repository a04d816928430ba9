//! Each dialect's `help.txt` says what its lexicon and its library hold, no more and no less.

use quintet::{DIALECTS, Program};
use quintet_frontend::{Dialect, HelpEntry, Topic};
use quintet_runtime::language::Receivers;

/// Words and signs that only a grammar or a lowering knows, and a program that shows they exist.
const UNLISTED: &[(&str, &[&str], &str)] = &[
    (
        "nial",
        &["constructor", "self", "parent", "ARGUMENTS", "PLATFORM"],
        "define type Base define method constructor() return self stop stop
         define type Child extends Base define method constructor() call parent() stop stop
         display [create Child(), SystemManager@ARGUMENTS, SystemManager@PLATFORM]",
    ),
    (
        "dixty",
        &["print", "Key", "Value", "ORDERBY", "ORDER", "BY"],
        "print(SELECT Key FROM {(1, 2)} ORDERBY Value); print(SELECT 1 FROM {} ORDER BY 1);",
    ),
    (
        "dopo",
        &["p", "g", "+@", "-@", "*@", "/@", "%@", "^@"],
        "(x)g (1,x)+@ (1,x)-@ (1,x)*@ (1,x)/@ (1,x)%@ (1,x)^@ (x)p",
    ),
    ("vanilla", &["chief"], "nothing chief():\nend"),
];

/// Something in a library: its topic, its name, and its fewest and most arguments if it is called.
type Item = (Topic, &'static str, Option<(usize, usize)>);

fn library_items(dialect: &dyn Dialect) -> Vec<Item> {
    let language = dialect.semantics().language;
    let library = language.library();
    let mut tables = vec![
        (Topic::Function, library.functions),
        (Topic::Type, library.constructors),
    ];
    for table in library.methods {
        let owners = match table.receivers {
            Receivers::All => vec![""],
            Receivers::Kinds(kinds) => kinds.iter().map(|&kind| language.kind_name(kind)).collect(),
            Receivers::Foreign(name) => vec![name],
        };
        for owner in owners {
            tables.push((Topic::Method { owner }, table.natives));
        }
    }
    let natives = tables.into_iter().flat_map(|(topic, natives)| {
        (natives.iter()).map(move |native| (topic, native.name, Some(native.arity)))
    });
    let globals = library.globals.iter();
    natives
        .chain(globals.map(|&name| (Topic::Variable, name, None)))
        .collect()
}

/// The fewest and the most arguments that a usage such as `text.sub(a, b, all = false)` shows.
fn arity(usage: &str) -> Option<(usize, usize)> {
    let (parameters, _) = usage.split_once('(')?.1.split_once(')')?;
    let most = parameters.split_terminator(',').count();
    Some((most - parameters.matches('=').count(), most))
}

#[test]
fn the_help_agrees_with_the_code() {
    let mut problems = Vec::new();
    for dialect in DIALECTS.iter() {
        let mut require = |holds: bool, name: &str, problem: &str| {
            if !holds {
                problems.push(format!("{}: '{name}' {problem}", dialect.name()));
            }
        };
        let entries: Vec<HelpEntry> = dialect.help().entries().collect();
        let lines = dialect.help().0.lines();
        let written = lines.filter(|line| !line.is_empty() && !line.starts_with(['#', '[']));
        let is_all_read = written.count() == entries.len();
        require(is_all_read, "help.txt", "has a malformed line");

        let items = library_items(dialect);
        for &(topic, name, wanted) in &items {
            let entry = entries.iter().find(|e| (e.topic, e.name) == (topic, name));
            require(entry.is_some(), name, &format!("has no entry as {topic:?}"));
            let agrees = entry.is_none_or(|entry| arity(entry.usage) == wanted);
            require(agrees, name, "shows the wrong number of parameters");
        }

        let mut words = dialect.syntax().keywords();
        for &(_, names, program) in UNLISTED.iter().filter(|row| row.0 == dialect.name()) {
            let outcome = Program::new(dialect.name(), program).input("1").run();
            assert!(outcome.is_ok(), "{program}: {outcome:?}");
            assert!(names.iter().all(|name| program.contains(name)));
            words.extend(names);
        }
        let is_word = |entry: &HelpEntry| {
            matches!(
                entry.topic,
                Topic::Keyword | Topic::Function | Topic::Attribute { .. }
            )
        };
        for word in &words {
            let has_entry = entries.iter().any(|e| is_word(e) && e.name == *word);
            require(has_entry, word, "has no entry");
        }

        let manual = crate::binary::project().join(format!("docs/dialects/{}.md", dialect.name()));
        let manual = std::fs::read_to_string(manual).unwrap_or_default();
        let lexicon = dialect.syntax().lexicon();
        words.extend([lexicon.operators, lexicon.punctuation].concat());
        for (position, entry) in entries.iter().enumerate() {
            let (name, key) = (entry.name, (entry.topic, entry.name));
            let exists = items.iter().any(|item| (item.0, item.1) == key)
                || is_word(entry) && words.contains(&name)
                || entry.topic == Topic::Error && manual.contains(name);
            require(exists, name, "does not exist");
            let is_first = entries[..position].iter().all(|e| (e.topic, e.name) != key);
            require(is_first, name, "has two entries");
            require(entry.usage.contains(name), name, "is not in its usage");
            require(entry.summary.ends_with('.'), name, "needs a full sentence");
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
