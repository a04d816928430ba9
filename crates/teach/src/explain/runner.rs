//! Runs a program repeatably: each run has the same input, seed, clock and files, and its effects
//! stay in memory.

use std::io::{self, BufReader, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use quintet_driver::{Input, Prepared, Programs, Session, Setup};
use quintet_frontend::Context;
use quintet_ir::{Diagnostic, Program, Sources};
use quintet_reference::Observer;
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Semantics;
use quintet_translate::is_resource_limit;

/// Several runs are alive at once, so each gets less than an ordinary one.
const MOST_MEMORY: usize = 256 << 20;
const MOST_OUTPUT: u64 = 4 << 20;
const MOST_INPUT: u64 = 64 << 20;
/// A step can be slow, as on a huge integer, so time has its limit too.
const LEAST_SECONDS: u64 = 10;
const STEPS_PER_SECOND: u64 = 1_000_000;

pub struct RepeatableRunner<'s> {
    pub setup: Setup,
    pub program: Input<'s>,
    pub input: Replay,
    pub seed: u64,
    /// Reads a real file. What the program writes stays in memory.
    pub read_file: fn(&Path) -> io::Result<Vec<u8>>,
}

pub struct RunResult {
    pub output: String,
    pub error: Option<Diagnostic>,
    pub sources: Sources,
}

impl RepeatableRunner<'_> {
    pub fn prepare(&self) -> Prepared {
        self.setup.prepare(self.program, &mut self.host())
    }

    /// The files that `run` loaded as it went, lowered with the spans that they had in it.
    pub(super) fn loaded_by(&self, run: &RunResult) -> Vec<Program> {
        let (mut sources, mut host) = (run.sources.clone(), self.host());
        let mut context = Context::new(&self.setup.settings, &mut sources, &mut host);
        let loaded = run
            .sources
            .iter()
            .skip(self.prepare().sources.iter().count());
        loaded
            .filter_map(|source| self.setup.dialect.lower(source, &mut context).ok())
            .collect()
    }

    fn host(&self) -> MemoryHost {
        let input = Playback {
            replay: self.input.clone(),
            position: 0,
        };
        MemoryHost::new()
            .with_seed(self.seed)
            .with_fallback(self.read_file)
            .with_reader(BufReader::new(input))
    }

    /// A run with an observer is on the reference interpreter, where each copy is really made.
    pub(crate) fn run(
        &self,
        semantics: Semantics,
        steps: u64,
        observer: Option<&mut dyn Observer>,
    ) -> RunResult {
        let mut setup = Setup {
            semantics,
            ..self.setup.clone()
        };
        setup.options.limits = Limits {
            steps: Some(steps),
            memory: MOST_MEMORY,
            output: Some(MOST_OUTPUT),
            recursion: None,
        };
        let time = Duration::from_secs((steps / STEPS_PER_SECOND).max(LEAST_SECONDS));
        let mut host = self.host().with_time_limit(time);
        let Prepared {
            sources, program, ..
        } = setup.prepare(self.program, &mut host);
        let programs = Programs::new();
        let mut session = match observer {
            Some(observer) => Session::observed(&setup, sources, &mut host, &programs, observer),
            None => Session::new(&setup, sources, &mut host, &programs),
        };
        let ending = program.and_then(|program| session.run(program));
        let sources = std::mem::take(&mut session.runtime.sources);
        drop(session);
        RunResult {
            output: host.take_output(),
            error: ending.err(),
            sources,
        }
    }
}

impl RunResult {
    /// The limit that stopped it, if it did not come to an end of its own.
    pub fn limit(&self) -> Option<&Diagnostic> {
        self.error.as_ref().filter(|error| is_resource_limit(error))
    }

    /// The program's own error.
    pub fn failure(&self) -> Option<&Diagnostic> {
        self.error.as_ref().filter(|_| self.limit().is_none())
    }

    /// The first byte at which the outputs are known to differ.
    pub(super) fn first_output_difference(&self, other: &RunResult) -> Option<usize> {
        let shared = self
            .output
            .bytes()
            .zip(other.output.bytes())
            .take_while(|(one, other)| one == other)
            .count();
        let may_follow = |run: &RunResult| run.output.len() == shared && run.limit().is_some();
        (self.output != other.output && !may_follow(self) && !may_follow(other)).then_some(shared)
    }

    /// Whether they print the same and end alike, as far as both went.
    pub(super) fn agrees_with(&self, other: &RunResult) -> bool {
        let ending = |run: &RunResult| {
            let error = run.failure()?;
            let line = |span: quintet_ir::Span| {
                Some((
                    span.source,
                    run.sources.get(span.source)?.line_of(span.start),
                ))
            };
            Some((error.kind.clone(), error.span.and_then(line)))
        };
        self.first_output_difference(other).is_none()
            && self.limit().is_some() == other.limit().is_some()
            && ending(self) == ending(other)
    }
}

/// Input that is read once, and only as far as some run asks for it.
#[derive(Clone)]
pub struct Replay(Arc<Mutex<Recording>>);

struct Recording {
    source: Box<dyn Read + Send>,
    bytes: Vec<u8>,
    asked: bool,
}

impl Replay {
    pub fn new(source: impl Read + Send + 'static) -> Self {
        let source = Box::new(source.take(MOST_INPUT));
        Replay(Arc::new(Mutex::new(Recording {
            source,
            bytes: Vec::new(),
            asked: false,
        })))
    }

    pub fn was_asked(&self) -> bool {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).asked
    }
}

struct Playback {
    replay: Replay,
    position: usize,
}

impl Read for Playback {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut recording = self.replay.0.lock().unwrap_or_else(PoisonError::into_inner);
        recording.asked = true;
        if self.position == recording.bytes.len() {
            let count = recording.source.read(buffer)?;
            recording.bytes.extend_from_slice(&buffer[..count]);
        }
        let count = (&recording.bytes[self.position..]).read(buffer)?;
        self.position += count;
        Ok(count)
    }
}
