//! A thread that ends the process when the program should have stopped, and has not.
//!
//! Normally the program stops by itself: the runtime asks the [`Watch`] often, and an error then
//! names the line. But some work cannot ask, such as compiling, collecting garbage, or one
//! division of huge integers. The watchdog gives it a moment, then writes the buffered output,
//! restores the terminal and ends the process.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, Once, OnceLock};
use std::time::Duration;
use std::{process, thread};

use quintet_runtime::host::Interruption;

use super::watch::{SLICE, Watch, spawn};
use super::{lock, os, output};

/// How long a program has to notice its time limit or Ctrl-C.
const GRACE: Duration = Duration::from_millis(700);
/// Whoever sends SIGTERM may soon follow it with SIGKILL, so there is less time then.
/// It is also how long the last output may take, since nobody may be reading it.
const SHORT_GRACE: Duration = Duration::from_millis(200);

/// The signal that has asked the process to end, or 0.
static FATAL_SIGNAL: AtomicUsize = AtomicUsize::new(0);
/// Escape codes that undo what a line editor has asked of the terminal.
pub static RESET_CODES: OnceLock<&str> = OnceLock::new();
static RUN: Mutex<Option<Run>> = Mutex::new(None);

struct Run {
    watch: Watch,
    /// Tells the user why the run was ended, and gives the exit status.
    report: Box<dyn FnOnce(Interruption) -> u8 + Send>,
}

/// While this lives, the watchdog also enforces the time limit and Ctrl-C.
/// A prompt has none, because ending the process would lose the session.
pub struct Enforcement(());

impl Enforcement {
    pub(super) fn new(watch: Watch, report: Box<dyn FnOnce(Interruption) -> u8 + Send>) -> Self {
        *lock(&RUN) = Some(Run { watch, report });
        Enforcement(())
    }
}

impl Drop for Enforcement {
    fn drop(&mut self) {
        *lock(&RUN) = None;
    }
}

/// Starts the thread, unless it is running. If it cannot start, signals keep their usual effect.
pub fn start() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        if thread::Builder::new().spawn(watchdog_loop).is_ok() {
            for signal in os::fatal_signals() {
                let _ = signal_hook::flag::register_usize(signal, &FATAL_SIGNAL, signal as usize);
            }
        }
    });
}

pub fn is_signalled() -> bool {
    FATAL_SIGNAL.load(Ordering::Relaxed) != 0
}

/// Ends the process as the signal would have, if one has come.
pub fn exit_if_signalled() {
    if is_signalled() {
        os::restore_terminal_before_exit();
        if let Some(codes) = RESET_CODES.get() {
            with_timeout(|| os::write_output(codes.as_bytes(), &Watch::new(None)));
        }
        let signal = FATAL_SIGNAL.load(Ordering::Relaxed) as i32;
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    }
}

fn watchdog_loop() {
    // This counts slices, not time on the clock, which also passes while the process is stopped.
    let mut overdue = Duration::ZERO;
    loop {
        thread::sleep(SLICE);
        os::follow_job_control();
        let mut run = lock(&RUN);
        let interruption = run.as_ref().and_then(|run| run.watch.pending());
        let grace = match interruption {
            _ if is_signalled() => SHORT_GRACE,
            Some(_) => GRACE,
            None => continue,
        };
        overdue += SLICE;
        if overdue >= grace {
            // The lock stays held, so that the main thread cannot report an ending of its own.
            end(run.take().zip(interruption));
        }
    }
}

fn end(unfinished: Option<(Run, Interruption)>) -> ! {
    os::restore_terminal_before_exit();
    with_timeout(output::flush_before_exit);
    exit_if_signalled();
    let status = unfinished.and_then(|(run, why)| with_timeout(move || (run.report)(why)));
    process::exit(status.unwrap_or(1).into())
}

/// Gives up on work that blocks, as writing does when nobody reads.
fn with_timeout<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    spawn(work).ok()?.recv_timeout(SHORT_GRACE).ok()
}
