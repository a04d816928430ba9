//! What an entry asks for: to be run, or one of the prompt's own commands.

use quintet_frontend::Dialect;

pub const NAMES: [&str; 4] = [":help", ":ir", ":quit", ":with"];

#[derive(Clone, Copy)]
pub enum Command<'e> {
    Run(&'e str),
    /// With no code, of the last entry.
    Ir(&'e str),
    /// With no exchange, lists the present choices.
    With(&'e str),
    Open(&'e str),
    Help,
    Leave {
        farewell: &'static str,
    },
    Unknown(&'e str),
}

impl<'e> Command<'e> {
    pub fn parse(entry: &'e str, dialect: &dyn Dialect) -> Self {
        let (prompt, line) = (dialect.prompt(), entry.trim());
        let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let rest = rest.trim_start();
        let names_a_program = !rest.contains(char::is_whitespace)
            && rest
                .rsplit_once('.')
                .is_some_and(|(_, extension)| extension == dialect.extension());
        match (word, prompt.leave) {
            (_, Some((leave, farewell))) if line == leave => Command::Leave { farewell },
            _ if prompt.open == Some(word) && names_a_program => Command::Open(rest),
            (":ir", _) => Command::Ir(rest),
            (":with", _) => Command::With(rest),
            (":help", _) => Command::Help,
            (":quit", _) => Command::Leave { farewell: "" },
            _ if word.starts_with(':') => Command::Unknown(word),
            _ => Command::Run(entry),
        }
    }

    /// The part that is written in the dialect, and so may go on over several lines.
    pub fn code(self) -> Option<&'e str> {
        match self {
            Command::Run(code) | Command::Ir(code) => Some(code),
            _ => None,
        }
    }
}

pub fn help(dialect: &dyn Dialect) -> String {
    let prompt = dialect.prompt();
    let row = |typed: &str, effect: &str| format!("  {typed:<19}{effect}\n");
    let open = prompt
        .open
        .map(|open| format!("{open} FILE.{}", dialect.extension()));
    let leave = prompt
        .leave
        .map_or(":quit".to_owned(), |(word, _)| format!("{word}, :quit"));
    [
        format!(
            "Type {} to run it. An entry goes on while a block is open.\n",
            dialect.title()
        ),
        row(
            ":ir CODE",
            "show the core IR of CODE, or alone, of the last entry",
        ),
        row(
            ":with AXIS=CHOICE",
            "exchange a strategy, or alone, list the present ones",
        ),
        row(
            "",
            "Global functions follow it. Lambdas and types that exist",
        ),
        row("", "already follow only in part: enter them again."),
        open.map_or_else(String::new, |open| row(&open, "run a file in this session")),
        row(&leave, "leave, as Ctrl-D does"),
        row("Tab", "complete a keyword or a name"),
        row(
            "Ctrl-C",
            "stop the running entry, or drop the one being typed",
        ),
    ]
    .concat()
}
