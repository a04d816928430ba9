//! The line editor on a terminal, with its history.

use std::io::{self, Write};
use std::mem;
use std::path::{Path, PathBuf};

use crossterm::cursor::MoveToPreviousLine;
use crossterm::terminal::{Clear, ClearType};
use quintet_frontend::Dialect;
use quintet_runtime::Machine;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Config, Event, EventHandler};
use unicode_width::UnicodeWidthStr;

use super::completion::{Completion, complete};
use super::paste::{Drained, LONG_PASTE, MAX_EDITED_BYTES, PasteWatcher};
use crate::cli::console;
use crate::host::SystemHost;

const HISTORY_ENTRIES: usize = 1_000;

const BRACKETED_PASTE_OFF: &str = "\x1b[?2004l";

/// More would push the line that is being completed off the screen.
const MOST_CHOICES: usize = 100;

pub enum Edited {
    /// One line or more, with their line ends. The last line of a paste may lack its own.
    Text {
        shown: String,
        /// What follows, and is not yet on the screen.
        unshown: String,
        then_ends: bool,
    },
    Cancelled,
    End,
}

pub struct Editor {
    dialect: &'static dyn Dialect,
    editor: rustyline::Editor<(), FileHistory>,
    pastes: PasteWatcher,
    history: Option<PathBuf>,
}

impl Editor {
    pub fn open(dialect: &'static dyn Dialect) -> rustyline::Result<Self> {
        SystemHost::guard_terminal(BRACKETED_PASTE_OFF)?;
        let config = Config::builder().max_history_size(HISTORY_ENTRIES)?;
        let mut editor = rustyline::Editor::with_config(config.build())?;
        let pastes = PasteWatcher::default();
        editor.bind_sequence(
            Event::Any,
            EventHandler::Conditional(Box::new(pastes.clone())),
        );
        let history =
            state_folder().map(|folder| folder.join(format!("{}.history", dialect.name())));
        if let Some(history) = &history {
            // The first session has none.
            let _ = editor.load_history(history);
        }
        Ok(Editor {
            dialect,
            editor,
            pastes,
            history,
        })
    }

    /// Edits a line that starts as `before`, until there is a line end.
    pub fn read(
        &mut self,
        prompt: &str,
        mut before: String,
        machine: &Machine,
    ) -> io::Result<Edited> {
        self.save_history();
        // The start of a line that is too long to edit is only shown, and kept in `settled`.
        let (mut settled, mut after) = (String::new(), String::new());
        loop {
            if before.len() > MAX_EDITED_BYTES {
                writeln!(io::stdout(), "{prompt}{before}")?;
                settled += &mem::take(&mut before);
            }
            let result = self.editor.readline_with_initial(prompt, (&before, &after));
            let drained = match (result, self.pastes.take()) {
                (Ok(_) | Err(ReadlineError::Eof), Some(drained)) => drained,
                (Ok(line), None) => Drained {
                    before: line,
                    keys: "\n".to_owned(),
                    ..Drained::default()
                },
                (Err(error), _) => return without_text(error),
            };
            let (mut keys, then_ends) = (drained.keys, drained.then_ends);
            (before, after) = (drained.before, drained.after);
            let on_screen = format!("{prompt}{before}{after}");

            if keys.starts_with('\t') && keys.len() < LONG_PASTE && keys.lines().count() == 1 {
                keys = self.with_completions(&before, &keys, machine);
            }
            if let Some(unshown) = keys.strip_prefix('\n') {
                // Enter after a paste of whole lines runs them, and adds no empty line.
                let line = settled + &before + &after;
                return Ok(Edited::Text {
                    shown: format!("{}\n", line.strip_suffix('\n').unwrap_or(&line)),
                    unshown: unshown.to_owned(),
                    then_ends,
                });
            }
            if keys.contains('\n') {
                self.erase(&on_screen)?;
                return Ok(Edited::Text {
                    shown: String::new(),
                    unshown: settled + &before + &keys + &after,
                    then_ends,
                });
            }
            // A tab that has nothing behind it was surely typed.
            let typed = keys.strip_suffix('\t');
            before += typed.unwrap_or(&keys);
            match typed.map(|_| complete(&before, self.dialect, machine)) {
                Some(Completion::Choices(words)) => list(&words)?,
                Some(Completion::Insert(rest)) => {
                    before += &rest;
                    self.erase(&on_screen)?;
                }
                None => self.erase(&on_screen)?,
            }
        }
    }

    /// Keys of one line that came together may have been typed, as over a slow connection. So a
    /// tab among them completes an unfinished word, outside strings. Any other stays.
    fn with_completions(&self, before: &str, keys: &str, machine: &Machine) -> String {
        let mut line = before.to_owned();
        for key in keys.chars() {
            let is_in_string = || line.matches(['"', '\'']).count() % 2 == 1;
            let is_candidate = key == '\t' && !line.trim().is_empty() && !is_in_string();
            match is_candidate.then(|| complete(&line, self.dialect, machine)) {
                Some(Completion::Insert(rest)) if !rest.is_empty() => line += &rest,
                _ => line.push(key),
            }
        }
        line.split_off(before.len())
    }

    /// Clears the line that the editor has just left, so that it is drawn again in the same place.
    /// One that took several rows stays, and is drawn again below.
    fn erase(&mut self, on_screen: &str) -> io::Result<()> {
        let columns = self.editor.dimensions().map_or(0, |(columns, _)| columns);
        if on_screen.contains('\n') || on_screen.width() >= columns.into() {
            return Ok(());
        }
        crossterm::execute!(
            io::stdout(),
            MoveToPreviousLine(1),
            Clear(ClearType::CurrentLine)
        )
    }

    pub fn remember(&mut self, entry: &str) {
        if !entry.trim().is_empty() && entry.len() <= MAX_EDITED_BYTES {
            let _ = self.editor.add_history_entry(entry);
        }
    }

    /// Writes the entries that are new, if there are any.
    pub fn save_history(&mut self) {
        let has_entries = self.editor.history().iter().next().is_some();
        let Some(history) = self.history.as_ref().filter(|_| has_entries) else {
            return;
        };
        let folder = std::fs::create_dir_all(history.parent().unwrap_or(Path::new(".")));
        if let Err(error) = folder
            .map_err(ReadlineError::Io)
            .and_then(|()| self.editor.append_history(history))
        {
            let path = history.display();
            console::note(&format!(
                "the history will not last: cannot write {path}: {error}"
            ));
            self.history = None;
        }
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        self.save_history();
    }
}

fn without_text(error: ReadlineError) -> io::Result<Edited> {
    match error {
        ReadlineError::Interrupted => Ok(Edited::Cancelled),
        ReadlineError::Eof => Ok(Edited::End),
        // A key from a terminal in another encoding costs the entry, not the session.
        ReadlineError::Io(error) if error.kind() == io::ErrorKind::InvalidData => {
            console::note("that key is not UTF-8, so the entry was dropped");
            Ok(Edited::Cancelled)
        }
        ReadlineError::Io(error) => Err(error),
        error => Err(io::Error::other(error)),
    }
}

fn list(words: &[String]) -> io::Result<()> {
    let (listed, others) = words.split_at(words.len().min(MOST_CHOICES));
    match others.len() {
        0 => writeln!(io::stdout(), "{}", listed.join("  ")),
        more => writeln!(io::stdout(), "{}  and {more} more", listed.join("  ")),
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
