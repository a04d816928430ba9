//! Running a child process with bounded time and output, leaving nothing of it behind.

use std::io::{self, Read, Seek, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use process_wrap::std::{ChildWrapper, CommandWrap};

use super::{Ending, Job};

/// A program that prints for ever is stopped here, before it fills the memory.
pub(super) const MAX_OUTPUT: usize = 32 << 20;
/// How often a quiet child is checked for the deadline and for Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// A child closes its output just before it exits, so the first wait for the exit is short.
const FIRST_PAUSE: Duration = Duration::from_micros(200);
/// How long a child has to write its buffered output, between Ctrl-C and being killed.
const FLUSH_TIME: Duration = Duration::from_millis(250);
/// How long output is awaited after the exit, should something else hold the pipes open.
const DRAIN_TIME: Duration = Duration::from_secs(2);

pub(super) struct Finished {
    /// The error is why the child was stopped.
    pub status: Result<ExitStatus, Ending>,
    /// All that it printed, even if it was stopped.
    pub output: Vec<u8>,
    pub errors: String,
}

/// Runs `command` in the job's folder, on its input, for at most `limit`.
pub(super) fn run(command: Command, job: &Job<'_>, limit: Duration) -> Finished {
    let program = command.get_program().to_owned();
    try_run(command, job, limit).unwrap_or_else(|error| Finished {
        status: Err(Ending::Broken(format!(
            "cannot run {}: {error}",
            program.display()
        ))),
        output: Vec::new(),
        errors: String::new(),
    })
}

fn try_run(mut command: Command, job: &Job<'_>, limit: Duration) -> io::Result<Finished> {
    command.current_dir(job.folder).env("NO_COLOR", "1");
    command
        .stdin(input(job.input)?)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut tree = ProcessTree::spawn(command)?;
    let mut capture = Capture::start(&mut *tree.0)?;

    let is_interrupted = || job.interrupted.load(Ordering::Relaxed);
    let (start, mut pause) = (Instant::now(), FIRST_PAUSE);
    let exit = loop {
        if !capture.receive(POLL_INTERVAL)? {
            thread::sleep(pause);
            pause = POLL_INTERVAL.min(pause * 2);
        }
        let exit = tree.exit_of_root()?;
        if exit.is_some() || capture.is_full() || is_interrupted() || start.elapsed() >= limit {
            break exit;
        }
    };
    if exit.is_none() && tree.press_ctrl_c() {
        capture.drain(FLUSH_TIME)?;
    }
    drop(tree);
    let is_complete = capture.drain(DRAIN_TIME)?;

    let errors = String::from_utf8_lossy(&capture.streams[ERRORS]).into_owned();
    let broken = |reason: &str| Err(Ending::Broken(reason.to_owned()));
    let status = match exit {
        _ if capture.is_full() => {
            broken(&format!("stopped after printing {} MiB", MAX_OUTPUT >> 20))
        }
        None if is_interrupted() => broken("interrupted"),
        None => Err(Ending::TimedOut(errors.clone())),
        Some(_) if !is_complete => broken("it left a process that holds its output open"),
        Some(status) => Ok(status),
    };
    let [output, _] = capture.streams;
    Ok(Finished {
        status,
        output,
        errors,
    })
}

/// A file rather than a pipe, so that a child that never reads blocks nobody.
fn input(bytes: &[u8]) -> io::Result<Stdio> {
    if bytes.is_empty() {
        return Ok(Stdio::null());
    }
    let mut file = tempfile::tempfile()?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file.into())
}

/// A child and whatever it starts: a process group on Unix, and a job object on Windows.
/// Dropping it ends them all.
struct ProcessTree(Box<dyn ChildWrapper>);

impl ProcessTree {
    fn spawn(command: Command) -> io::Result<Self> {
        let mut command = CommandWrap::from(command);
        #[cfg(unix)]
        command.wrap(process_wrap::std::ProcessGroup::leader());
        #[cfg(windows)]
        command.wrap(process_wrap::std::JobObject);
        command.spawn().map(Self)
    }

    /// This asks the child itself, because a job object runs on until its last process has ended.
    fn exit_of_root(&mut self) -> io::Result<Option<ExitStatus>> {
        self.0.inner_mut().try_wait()
    }

    /// Whether it could be done. On Ctrl-C, most interpreters write their buffered output and say
    /// where the program was, and quintet stops the shell command that it is waiting for.
    fn press_ctrl_c(&self) -> bool {
        #[cfg(unix)]
        return self.0.signal(rustix::process::Signal::INT.as_raw()).is_ok();
        #[cfg(not(unix))]
        false
    }
}

impl Drop for ProcessTree {
    fn drop(&mut self) {
        // These fail only when there is nothing left to end.
        let _ = self.0.start_kill();
        // The child may have left its group. Once it is reaped, its id may be another process's.
        if let Ok(None) = self.exit_of_root() {
            let _ = self.0.inner_mut().kill();
        }
    }
}

const OUTPUT: usize = 0;
const ERRORS: usize = 1;

/// Some bytes of the stream [`OUTPUT`] or [`ERRORS`].
type Chunk = io::Result<(usize, Vec<u8>)>;

/// The child's two output streams, each read by a thread of its own.
struct Capture {
    chunks: Receiver<Chunk>,
    streams: [Vec<u8>; 2],
}

impl Capture {
    fn start(child: &mut dyn ChildWrapper) -> io::Result<Self> {
        let (sender, chunks) = mpsc::sync_channel(16);
        forward(child.stdout().take(), OUTPUT, sender.clone())?;
        forward(child.stderr().take(), ERRORS, sender)?;
        Ok(Self {
            chunks,
            streams: Default::default(),
        })
    }

    /// Waits up to `time` for one chunk, and tells whether more can come.
    fn receive(&mut self, time: Duration) -> io::Result<bool> {
        match self.chunks.recv_timeout(time) {
            Ok(chunk) => {
                let (stream, bytes) = chunk?;
                self.streams[stream].extend(bytes);
                Ok(true)
            }
            Err(error) => Ok(error == RecvTimeoutError::Timeout),
        }
    }

    /// Receives for up to `time`, and tells whether both streams came to their end.
    fn drain(&mut self, time: Duration) -> io::Result<bool> {
        let start = Instant::now();
        while let Some(left) = time.checked_sub(start.elapsed()) {
            if !self.receive(left)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_full(&self) -> bool {
        self.streams.iter().any(|bytes| bytes.len() > MAX_OUTPUT)
    }
}

fn forward(
    pipe: Option<impl Read + Send + 'static>,
    stream: usize,
    sender: SyncSender<Chunk>,
) -> io::Result<()> {
    let mut pipe = pipe
        .ok_or(io::ErrorKind::BrokenPipe)?
        .take(MAX_OUTPUT as u64 + 1);
    let pump = move || {
        let mut buffer = [0; 64 << 10];
        loop {
            let chunk = match pipe.read(&mut buffer) {
                Ok(0) => return,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                read => read.map(|count| (stream, buffer[..count].to_vec())),
            };
            if sender.send(chunk).is_err() {
                return;
            }
        }
    };
    thread::Builder::new().spawn(pump).map(drop)
}
