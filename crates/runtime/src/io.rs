//! Standard output and input, within the output limit.

use std::io;

use crate::host::Interruption;
use crate::limits::{fatal, size_text};
use crate::value::Value;
use crate::{Fault, Machine, Outcome, Runtime, Stop};

/// A loop that asks again after any error would never end once the input has.
const MOST_ENDS_OF_INPUT: u32 = 1_000;

impl Machine<'_, '_> {
    /// Prints a value as the printing strategy has it.
    pub fn print(&mut self, value: Value, newline: bool) -> Outcome<()> {
        let text = if newline {
            self.line_text(value)?
        } else {
            self.text_of(value)?
        };
        if self.host.watches_values() {
            let datum = self.datum(value);
            self.host.printed(datum);
        }
        self.meter.prints += 1;
        self.write(&text)
    }
}

impl Runtime<'_> {
    /// Counts as a print, though it has no value.
    pub fn print_empty_line(&mut self) -> Outcome<()> {
        self.meter.prints += 1;
        self.write("\n")
    }

    /// How many values this run has printed.
    pub fn prints(&self) -> u64 {
        self.meter.prints
    }

    /// How many bytes this run has written.
    pub fn written(&self) -> u64 {
        self.meter.output
    }

    pub fn write(&mut self, text: &str) -> Outcome<()> {
        let limit = self.options.limits.output.unwrap_or(u64::MAX);
        let room = usize::try_from(limit - self.meter.output).unwrap_or(usize::MAX);
        let allowed = &text[..text.floor_char_boundary(room)];
        self.meter.output += allowed.len() as u64;
        self.host.write(allowed).map_err(output_failure)?;
        if allowed.len() < text.len() {
            let message = format!("the program wrote more than {}", size_text(limit));
            return fatal(
                "OutputLimit",
                message,
                "look for a loop that never ends, or raise --max-output",
            );
        }
        self.poll_interrupt(text.len())
    }

    pub fn flush(&mut self) -> Outcome<()> {
        self.host.flush().map_err(output_failure)
    }

    /// A line without its line end. The end of input is a fault.
    pub fn read_line(&mut self) -> Outcome<String> {
        self.flush()?;
        let line = self
            .host
            .read_line()
            .map_err(|error| Self::host_failure(&error, "InputError", "cannot read the input"))?;
        self.meter.ends_of_input = match line {
            Some(_) => 0,
            None => self.meter.ends_of_input + 1,
        };
        if self.meter.ends_of_input > MOST_ENDS_OF_INPUT {
            return fatal(
                "InputError",
                "the input has ended, but the program keeps asking for more".to_owned(),
                "give it more input, or leave the loop when reading fails",
            );
        }
        line.ok_or_else(|| Fault::EndOfInput.into())
    }

    /// A line that a parser is to read as data. Parsing takes far more memory than the line does.
    pub fn read_line_to_parse(&mut self) -> Outcome<String> {
        const BYTES_PER_SIGN: usize = 300;
        let line = self.read_line()?;
        let outside_strings = line.split('"').step_by(2).flat_map(str::bytes);
        let signs = outside_strings.filter(u8::is_ascii_punctuation).count();
        self.reserve(
            line.len() + signs.saturating_mul(BYTES_PER_SIGN),
            "this line",
        )?;
        Ok(line)
    }

    /// The stop for a failed call of the host: `doing` is such as "cannot read notes.txt".
    pub fn host_failure(error: &io::Error, kind: &str, doing: &str) -> Box<Stop> {
        match Interruption::behind(error) {
            Some(interruption) => interruption.into(),
            None => Fault::other(kind, format!("{doing}: {}", crate::host::reason(error))).into(),
        }
    }
}

fn output_failure(error: io::Error) -> Box<Stop> {
    match Interruption::behind(&error) {
        Some(interruption) => interruption.into(),
        // Whoever was reading has seen enough.
        None if error.kind() == io::ErrorKind::BrokenPipe => Box::new(Stop::Exit),
        None => {
            let message = format!("cannot write the output: {}", crate::host::reason(&error));
            Box::new(Stop::Fatal(quintet_ir::Diagnostic::error(
                "OutputError",
                message,
            )))
        }
    }
}
