//! Running a child process with bounded time and output, leaving nothing of it behind.

use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Ending, Job};

/// A program that prints for ever is stopped here, before it fills the memory.
pub(super) const MAX_OUTPUT: u64 = 32 << 20;
/// How often a quiet child is checked for the deadline and for Ctrl-C.
const PATIENCE: Duration = Duration::from_millis(20);
/// A child closes its output just before it exits.
const LAST_BREATH: Duration = Duration::from_micros(200);
/// How long output is awaited after the exit, should something else hold the pipes open.
const STRAGGLERS: Duration = Duration::from_secs(2);

pub(super) struct Finished {
    pub status: ExitStatus,
    pub output: Vec<u8>,
    pub errors: String,
}

/// Runs `command` in the job's folder, on its input, for at most `limit`.
pub(super) fn run(
    mut command: Command,
    job: &Job<'_>,
    limit: Duration,
) -> Result<Finished, Ending> {
    let program = command.get_program().to_owned();
    let broken = |error| Ending::Broken(format!("cannot run {}: {error}", program.display()));
    command.current_dir(job.folder).env("NO_COLOR", "1");
    command
        .stdin(input(job.input).map_err(broken)?)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut child = Reaped(command.spawn().map_err(broken)?);
    let mut output = Capture::start(child.0.stdout.take()).map_err(broken)?;
    let mut errors = Capture::start(child.0.stderr.take()).map_err(broken)?;

    let start = Instant::now();
    let mut pause = LAST_BREATH;
    let status = loop {
        if output.is_done() {
            thread::sleep(pause);
            pause = PATIENCE.min(pause * 2);
        }
        output.wait(PATIENCE)?;
        errors.wait(Duration::ZERO)?;
        if let Some(status) = child.0.try_wait().map_err(broken)? {
            break status;
        } else if job.interrupted.load(Ordering::Relaxed) {
            return Err(Ending::Broken("interrupted".into()));
        } else if start.elapsed() >= limit {
            return Err(Ending::TimedOut);
        }
    };
    drop(child);
    let errors = String::from_utf8_lossy(&errors.finish()?).into_owned();
    Ok(Finished {
        status,
        output: output.finish()?,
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

/// Dropping it ends the child and, on Unix, whatever the child started.
struct Reaped(Child);

impl Drop for Reaped {
    fn drop(&mut self) {
        // These fail only when there is nothing left to end.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// One of the child's output streams, read to its end by a thread of its own.
struct Capture {
    receiver: Receiver<io::Result<Vec<u8>>>,
    bytes: Option<Vec<u8>>,
}

impl Capture {
    fn start(stream: Option<impl Read + Send + 'static>) -> io::Result<Self> {
        let mut stream = stream
            .ok_or(io::ErrorKind::BrokenPipe)?
            .take(MAX_OUTPUT + 1);
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut bytes = Vec::new();
            let _ = sender.send(stream.read_to_end(&mut bytes).map(|_| bytes));
        })?;
        Ok(Self {
            receiver,
            bytes: None,
        })
    }

    fn is_done(&self) -> bool {
        self.bytes.is_some()
    }

    fn wait(&mut self, time: Duration) -> Result<(), Ending> {
        match self.receiver.recv_timeout(time) {
            Ok(Ok(bytes)) if bytes.len() as u64 > MAX_OUTPUT => {
                let megabytes = MAX_OUTPUT >> 20;
                return Err(Ending::Broken(format!(
                    "stopped after printing {megabytes} MiB"
                )));
            }
            Ok(Ok(bytes)) => self.bytes = Some(bytes),
            Ok(Err(error)) => {
                return Err(Ending::Broken(format!("cannot read the output: {error}")));
            }
            Err(RecvTimeoutError::Timeout | RecvTimeoutError::Disconnected) => {}
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<u8>, Ending> {
        self.wait(STRAGGLERS)?;
        self.bytes
            .ok_or_else(|| Ending::Broken("it left a process that holds its output open".into()))
    }
}
