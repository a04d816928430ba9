//! The time limit and Ctrl-C, and ways of waiting that notice them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use quintet_runtime::host::Interruption;

use super::watchdog;

/// The longest wait between two checks: too short for a person to notice.
pub const SLICE: Duration = Duration::from_millis(20);

static CTRL_C: AtomicBool = AtomicBool::new(false);

/// Clones watch the same run. An interruption lasts until [`Watch::restart`].
#[derive(Clone)]
pub struct Watch {
    /// `None` while no run is under way.
    start: Start,
    limit: Option<Duration>,
    hears_ctrl_c: bool,
}

/// Behind a lock, so that work on another thread can watch the run too.
#[derive(Clone)]
struct Start(Arc<Mutex<Option<Instant>>>);

impl Start {
    fn get(&self) -> Option<Instant> {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn set(&self, start: Option<Instant>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = start;
    }
}

impl Watch {
    pub fn new(limit: Option<Duration>) -> Self {
        Self {
            start: Start(Arc::new(Mutex::new(Some(Instant::now())))),
            limit,
            hears_ctrl_c: false,
        }
    }

    pub fn with_ctrl_c(limit: Option<Duration>) -> Self {
        Self {
            hears_ctrl_c: true,
            ..Self::new(limit)
        }
    }

    pub fn has_time_limit(&self) -> bool {
        self.limit.is_some()
    }

    pub fn restart(&self) {
        self.stop();
        self.start.set(Some(Instant::now()));
    }

    /// Ends the run, so that the wait for the next one has no time limit.
    pub fn stop(&self) {
        self.start.set(None);
        if self.hears_ctrl_c {
            ctrl_c().store(false, Ordering::Relaxed);
        }
    }

    /// For a Ctrl-C that came as a key and not as a signal.
    pub fn cancel(&self) {
        ctrl_c().store(true, Ordering::Relaxed);
    }

    pub fn interruption(&self) -> Option<Interruption> {
        if self.hears_ctrl_c {
            ctrl_c();
        }
        interruption(self.timeout(), self.hears_ctrl_c)
    }

    /// When the run started and how long it may take, if it is under way and has a time limit.
    pub fn timeout(&self) -> Option<(Instant, Duration)> {
        self.start.get().zip(self.limit)
    }

    /// Whether anything could end a wait that lasts for ever.
    pub fn can_interrupt(&self) -> bool {
        self.hears_ctrl_c || self.has_time_limit()
    }

    pub fn check(&self) -> io::Result<()> {
        self.interruption()
            .map_or(Ok(()), |interruption| Err(interruption.into()))
    }

    pub fn sleep(&self, duration: Duration) -> io::Result<()> {
        let start = Instant::now();
        loop {
            self.check()?;
            match duration.saturating_sub(start.elapsed()) {
                Duration::ZERO => return Ok(()),
                left => thread::sleep(left.min(SLICE)),
            }
        }
    }

    /// Runs work that may block for ever on a thread, which an interruption leaves behind.
    pub fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        let (sender, receiver) = mpsc::channel();
        thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
        loop {
            self.check()?;
            match receiver.recv_timeout(SLICE) {
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                result => return result.map_err(io::Error::other)?,
            }
        }
    }
}

/// A signal that asks the process to end stops the program as Ctrl-C does.
pub fn interruption(
    timeout: Option<(Instant, Duration)>,
    hears_ctrl_c: bool,
) -> Option<Interruption> {
    if hears_ctrl_c && (CTRL_C.load(Ordering::Relaxed) || watchdog::is_signalled()) {
        return Some(Interruption::Cancelled);
    }
    let (start, limit) = timeout?;
    (start.elapsed() >= limit).then_some(Interruption::TimeLimit(limit))
}

/// The flag that Ctrl-C sets. Until it is first asked for, Ctrl-C simply ends the process.
fn ctrl_c() -> &'static AtomicBool {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, &CTRL_C);
    });
    &CTRL_C
}
