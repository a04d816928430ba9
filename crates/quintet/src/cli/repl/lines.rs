//! Where lines come from: an editor with a history on a terminal, and otherwise the very
//! stream that the program reads, so that a piped entry can be followed by its own input.
//!
//! The lines of a paste wait in the host's [`ReadAhead`], so the same holds for them.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use quintet_frontend::Dialect;
use quintet_runtime::Machine;
use quintet_runtime::host::Interruption;

use super::editor::{Edited, Editor};
use crate::cli::console;
use crate::host::ReadAhead;

/// A line that takes this long to arrive was typed, and not piped or pasted.
const TYPING_TIME: Duration = Duration::from_millis(50);

pub enum Line {
    Text(String),
    /// Ctrl-C, while typing.
    Cancelled,
    End,
}

pub struct Lines {
    editor: Option<Editor>,
    waiting: ReadAhead,
    /// How many lines at the back of `waiting` the terminal has not shown.
    unshown: usize,
    /// Ctrl-D came directly after the lines that are waiting.
    ends_after_waiting: bool,
    /// Someone has typed or pasted since [`Self::has_caught_up`] last said so.
    has_waited: bool,
}

impl Lines {
    pub fn open(dialect: &'static dyn Dialect, waiting: ReadAhead) -> Self {
        let is_typed = io::stdin().is_terminal();
        if is_typed {
            let title = dialect.title();
            console::note(&format!(
                "{title}: type :help for help, and Ctrl-D to leave."
            ));
        }
        let can_edit = is_typed && io::stdout().is_terminal() && !console::is_dumb_terminal();
        Lines {
            editor: can_edit.then(|| Editor::open(dialect).ok()).flatten(),
            waiting,
            unshown: 0,
            ends_after_waiting: false,
            has_waited: false,
        }
    }

    pub fn read(&mut self, prompt: &str, machine: &mut Machine) -> io::Result<Line> {
        if let Some(line) = self.take_waiting(prompt)? {
            return Ok(Line::Text(line));
        }
        if std::mem::take(&mut self.ends_after_waiting) {
            return Ok(Line::End);
        }
        let start = Instant::now();
        let line = self.read_new(prompt, machine);
        self.has_waited |= start.elapsed() > TYPING_TIME;
        line
    }

    /// Whether all that a person has typed or pasted is read, so that they now await an answer.
    pub fn has_caught_up(&mut self) -> bool {
        let is_whole = |line: &String| line.ends_with('\n');
        !self.waiting.borrow().front().is_some_and(is_whole) && std::mem::take(&mut self.has_waited)
    }

    /// Makes these the next lines, for the prompt or for a program.
    pub fn put_back(&mut self, lines: Vec<String>) {
        let mut waiting = self.waiting.borrow_mut();
        for line in lines.into_iter().rev() {
            waiting.push_front(line + "\n");
        }
    }

    pub fn remember(&mut self, entry: &str) {
        let Some(editor) = &mut self.editor else {
            return;
        };
        editor.remember(entry);
        // Saving at once lets a session that is killed keep its history. Once a paste is enough.
        if self.waiting.borrow().is_empty() {
            editor.save_history();
        }
    }

    /// A whole line that is waiting. It shows now if it has not yet, as though it had been typed.
    fn take_waiting(&mut self, prompt: &str) -> io::Result<Option<String>> {
        let mut waiting = self.waiting.borrow_mut();
        let Some(mut line) = waiting.pop_front_if(|line| line.ends_with('\n')) else {
            return Ok(None);
        };
        if self.unshown > waiting.len() {
            self.unshown = waiting.len();
            write!(io::stdout(), "{prompt}{line}")?;
        }
        line.pop();
        Ok(Some(line))
    }

    fn read_new(&mut self, prompt: &str, machine: &mut Machine) -> io::Result<Line> {
        let Some(editor) = &mut self.editor else {
            return plain_line(prompt, machine);
        };
        let unfinished = self.waiting.borrow_mut().pop_front().unwrap_or_default();
        match editor.read(prompt, unfinished, machine)? {
            Edited::Cancelled => Ok(Line::Cancelled),
            Edited::End => Ok(Line::End),
            Edited::Text {
                shown,
                unshown,
                then_ends,
            } => {
                let lines = shown
                    .split_inclusive('\n')
                    .chain(unshown.split_inclusive('\n'));
                self.waiting.borrow_mut().extend(lines.map(String::from));
                self.unshown = unshown.split_inclusive('\n').count();
                self.ends_after_waiting = then_ends;
                self.has_waited |= self.waiting.borrow().len() > 1;
                self.read(prompt, machine)
            }
        }
    }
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
