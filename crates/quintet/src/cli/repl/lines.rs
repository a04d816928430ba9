//! Where lines come from: an editor with a history on a terminal, and otherwise the very
//! stream that the program reads, so that a piped entry can be followed by its own input.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use quintet_frontend::Dialect;
use quintet_runtime::Machine;
use quintet_runtime::host::Interruption;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::completion::Completion;
use crate::host::SystemHost;

const HISTORY_ENTRIES: usize = 1_000;

pub enum Line {
    Text(String),
    /// Ctrl-C, while typing.
    Cancelled,
    End,
}

pub struct Lines {
    editor: Option<Editor<Completion, FileHistory>>,
    history: Option<PathBuf>,
}

impl Lines {
    pub fn open(dialect: &'static dyn Dialect) -> Self {
        let is_typed = io::stdin().is_terminal();
        if is_typed {
            let _ = writeln!(
                io::stderr(),
                "{}: type :help for help, and Ctrl-D to leave.",
                dialect.title()
            );
        }
        let mut editor = (is_typed && io::stdout().is_terminal())
            .then(|| editor(dialect).ok())
            .flatten();
        let history =
            state_folder().map(|folder| folder.join(format!("{}.history", dialect.name())));
        if let Some((editor, history)) = editor.as_mut().zip(history.as_ref()) {
            // The first session has none.
            let _ = editor.load_history(history);
        }
        Lines { editor, history }
    }

    pub fn read(&mut self, prompt: &str, machine: &mut Machine) -> io::Result<Line> {
        let Some(editor) = &mut self.editor else {
            return plain_line(prompt, machine);
        };
        if let Some(completion) = editor.helper_mut() {
            completion.learn_names(machine);
        }
        match editor.readline(prompt) {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::End),
            // A key from a terminal in another encoding costs the entry, not the session.
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                writeln!(
                    io::stderr(),
                    "that key is not UTF-8, so the entry was dropped"
                )?;
                Ok(Line::Cancelled)
            }
            Err(ReadlineError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    /// Saves at once, so that a session that is killed keeps its history.
    pub fn remember(&mut self, entry: &str) {
        let Some(editor) = self.editor.as_mut().filter(|_| !entry.trim().is_empty()) else {
            return;
        };
        let _ = editor.add_history_entry(entry);
        let Some(history) = &self.history else {
            return;
        };
        let folder = std::fs::create_dir_all(history.parent().unwrap_or(Path::new(".")));
        if let Err(error) = folder
            .map_err(ReadlineError::Io)
            .and_then(|()| editor.append_history(history))
        {
            let _ = writeln!(
                io::stderr(),
                "the history will not last: cannot write {}: {error}",
                history.display()
            );
            self.history = None;
        }
    }
}

fn editor(dialect: &'static dyn Dialect) -> rustyline::Result<Editor<Completion, FileHistory>> {
    SystemHost::guard_terminal()?;
    let config = Config::builder()
        .max_history_size(HISTORY_ENTRIES)?
        .completion_type(CompletionType::List)
        // Pasted lines are entries one by one, as if they had been typed.
        .bracketed_paste(false);
    let mut editor = Editor::with_config(config.build())?;
    editor.set_helper(Some(Completion::new(dialect)));
    Ok(editor)
}

fn plain_line(prompt: &str, machine: &mut Machine) -> io::Result<Line> {
    let is_typed = io::stdin().is_terminal();
    if is_typed {
        write!(io::stderr(), "{prompt}")?;
    }
    match machine.host.read_line() {
        Ok(line) => Ok(line.map_or(Line::End, Line::Text)),
        Err(error) if Interruption::behind(&error).is_none() => Err(error),
        Err(_) if is_typed => {
            writeln!(io::stderr())?;
            machine.host.end_entry().map(|()| Line::Cancelled)
        }
        Err(_) => Ok(Line::End),
    }
}

fn state_folder() -> Option<PathBuf> {
    let named = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let usual = || Some(std::env::home_dir()?.join(".local/state"));
    Some(
        named
            .filter(|folder| folder.is_absolute())
            .or_else(usual)?
            .join("quintet"),
    )
}
