//! Running a program in memory, within limits, for what it prints.

use std::time::Duration;

use quintet_driver::{Prepared, Setup};
use quintet_ir::{Diagnostic, SourceId, Sources};
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;

/// Ample for an exercise, and an endless loop still ends in a moment.
pub const USUAL_STEPS: u64 = 5_000_000;
const MEMORY: usize = 256 << 20;
const OUTPUT: u64 = 1 << 20;
/// A step can be slow, as on a huge integer, so time has its limit too.
const STEPS_PER_SECOND: u64 = 1_000_000;

/// More than this would bury the programs.
const SHOWN_LINES: usize = 60;
const SHOWN_CHARACTERS: usize = 500;

pub(super) struct Transcript {
    /// The first lines of the output.
    pub lines: Vec<String>,
    /// How many more there were.
    pub omitted: usize,
    /// The printed values, in a notation that all dialects share, if the host watched for them.
    pub values: Vec<String>,
    /// The error that ended it, in a sentence.
    pub error: Option<String>,
}

pub(super) fn limited(mut setup: Setup, steps: u64) -> Setup {
    setup.options.limits = Limits {
        steps: Some(steps),
        memory: MEMORY,
        output: Some(OUTPUT),
        ..setup.options.limits
    };
    setup
}

impl Transcript {
    pub fn new(setup: &Setup, prepared: Prepared, host: MemoryHost, steps: u64) -> Transcript {
        let time = Duration::from_secs((steps / STEPS_PER_SECOND).clamp(5, 3600));
        let mut host = host.with_time_limit(time);
        let (ending, sources) = limited(setup.clone(), steps).run(prepared, &mut host);
        let mut lines = host.output().split_terminator('\n');
        Transcript {
            lines: lines.by_ref().take(SHOWN_LINES).map(clipped).collect(),
            omitted: lines.count(),
            values: host.values().iter().map(ToString::to_string).collect(),
            error: ending.err().map(|error| {
                let (kind, message) = (&error.kind, clipped(&error.message));
                match place(&error, &sources) {
                    Some(place) => format!("{kind} at {place}: {message}"),
                    None => format!("{kind}: {message}"),
                }
            }),
        }
    }

    /// What to say where the output shown is not all there is to know.
    pub fn remark(&self) -> Option<String> {
        match self.omitted {
            0 if self.lines.is_empty() && self.error.is_none() => Some("(no output)".to_owned()),
            0 if self.lines == [""] => Some("(a blank line)".to_owned()),
            0 => None,
            1 => Some("… 1 more line".to_owned()),
            many => Some(format!("… {many} more lines")),
        }
    }
}

/// The line, and the file if it is not the one shown.
pub(super) fn place(diagnostic: &Diagnostic, sources: &Sources) -> Option<String> {
    let span = diagnostic.span?;
    let source = sources.get(span.source)?;
    let line = source.line_of(span.start);
    Some(match span.source {
        SourceId(0) => format!("line {line}"),
        _ => format!("line {line} of {}", source.name),
    })
}

pub(super) fn clipped(text: &str) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
