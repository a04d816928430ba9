//! Gathers lines into an entry, which ends at the first line that makes it complete or wrong.
//!
//! Only the parser can tell that, and parsing the whole entry after every line is quadratic. So
//! while the scanner sees something open, a long entry is parsed only each time it has doubled.
//! If it then turns out to have gone wrong earlier, the lines after that one are put back.

use std::io;

use quintet_frontend::{Dialect, MAX_SOURCE_BYTES, Nesting};
use quintet_runtime::Machine;

use super::command::Command;
use super::lines::{Line, Lines};

/// An entry of up to this many lines is parsed after each, so that a mistake shows at once.
const SHORT_ENTRY_LINES: usize = 32;

/// `None` is the end of the session.
pub fn read(
    dialect: &'static dyn Dialect,
    lines: &mut Lines,
    machine: &mut Machine,
) -> io::Result<Option<String>> {
    let mut entry = Entry::new(dialect);
    loop {
        let prompt = match entry.lines.is_empty() {
            true => dialect.prompt().first,
            false => dialect.prompt().continuation,
        };
        match lines.read(prompt, machine)? {
            Line::Cancelled => entry = Entry::new(dialect),
            Line::End if entry.lines.is_empty() => return Ok(None),
            // What is left open still runs, to get its error.
            Line::End => break,
            Line::Text(line) => {
                if !entry.goes_on_after(line, lines.has_caught_up()) {
                    break;
                }
            }
        }
    }
    lines.put_back(entry.lines.split_off(entry.length()));
    Ok(Some(entry.lines.join("\n")))
}

struct Entry {
    dialect: &'static dyn Dialect,
    lines: Vec<String>,
    bytes: usize,
    nesting: Nesting,
    /// How many lines there were when the parser last found the entry open.
    parsed_lines: usize,
}

impl Entry {
    fn new(dialect: &'static dyn Dialect) -> Self {
        Entry {
            dialect,
            lines: Vec::new(),
            bytes: 0,
            nesting: Nesting::new(dialect.syntax().lexicon()),
            parsed_lines: 0,
        }
    }

    /// Adds a line. With `must_parse`, the answer is exact, however long the entry is.
    fn goes_on_after(&mut self, line: String, must_parse: bool) -> bool {
        let code = match self.lines.is_empty() {
            true => Command::parse(&line, self.dialect).code(),
            false => Some(&*line),
        };
        let is_nested = code.is_some_and(|code| self.nesting.is_open_after(code));
        self.bytes += line.len() + 1;
        self.lines.push(line);
        let count = self.lines.len();
        let is_due = count <= SHORT_ENTRY_LINES || count >= 2 * self.parsed_lines;
        if is_nested && !is_due && !must_parse && self.bytes <= MAX_SOURCE_BYTES {
            return true;
        }
        let is_open = self.is_open_at(count);
        if is_open {
            self.parsed_lines = count;
        }
        is_open
    }

    /// How many of the lines belong to the entry.
    fn length(&self) -> usize {
        let count = self.lines.len();
        let unparsed: Vec<usize> = (self.parsed_lines + 1..count).collect();
        // Nearly always nothing went wrong before the last line, and one parse shows that.
        if unparsed.is_empty() || self.is_open_at(count - 1) {
            return count;
        }
        self.parsed_lines + 1 + unparsed.partition_point(|&count| self.is_open_at(count))
    }

    /// Whether the first `count` lines are valid so far, but incomplete.
    fn is_open_at(&self, count: usize) -> bool {
        let text = self.lines[..count].join("\n");
        let code = Command::parse(&text, self.dialect).code();
        text.len() <= MAX_SOURCE_BYTES
            && code.is_some_and(|code| self.dialect.syntax().is_open(code))
    }
}
