//! The time limit and Ctrl-C, and ways of waiting that notice them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Once, mpsc};
use std::time::{Duration, Instant};
use std::{io, thread};

use quintet_runtime::host::Interruption;

use super::{lock, watchdog};

/// The longest wait between two checks: too short for a person to notice.
pub const SLICE: Duration = Duration::from_millis(20);

static CTRL_C: AtomicBool = AtomicBool::new(false);

/// Clones watch the same run. An interruption lasts until [`Watch::restart`].
#[derive(Clone)]
pub struct Watch {
    /// `None` while no run is under way. It has a lock because other threads watch the run too.
    start: Arc<Mutex<Option<Instant>>>,
    limit: Option<Duration>,
    hears_ctrl_c: bool,
}

impl Watch {
    pub fn new(limit: Option<Duration>) -> Self {
        Self {
            start: Arc::new(Mutex::new(Some(Instant::now()))),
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
        *lock(&self.start) = Some(Instant::now());
    }

    /// Ends the run, so that the wait for the next one has no time limit.
    pub fn stop(&self) {
        *lock(&self.start) = None;
        if self.hears_ctrl_c {
            ctrl_c().store(false, Ordering::Relaxed);
        }
    }

    /// For a Ctrl-C that came as a key and not as a signal.
    pub fn cancel(&self) {
        ctrl_c().store(true, Ordering::Relaxed);
    }

    /// The first call makes Ctrl-C stop the program, instead of ending the process.
    pub fn interruption(&self) -> Option<Interruption> {
        if self.hears_ctrl_c {
            ctrl_c();
        }
        self.pending()
    }

    /// Why the program must stop, if it must. A signal that asks the process to end counts as Ctrl-C.
    pub fn pending(&self) -> Option<Interruption> {
        if self.hears_ctrl_c && (CTRL_C.load(Ordering::Relaxed) || watchdog::is_signalled()) {
            return Some(Interruption::Cancelled);
        }
        let limit = self.limit?;
        let start = (*lock(&self.start))?;
        (start.elapsed() >= limit).then_some(Interruption::TimeLimit(limit))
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
        let receiver = spawn(work)?;
        loop {
            self.check()?;
            match receiver.recv_timeout(SLICE) {
                Err(mpsc::RecvTimeoutError::Timeout) => {}
                result => return result.map_err(io::Error::other)?,
            }
        }
    }
}

/// Starts `work` on a thread of its own. The result arrives on the channel.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> io::Result<mpsc::Receiver<T>> {
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || sender.send(work()).is_ok())?;
    Ok(receiver)
}

/// The flag that Ctrl-C sets. Until it is first asked for, Ctrl-C simply ends the process.
fn ctrl_c() -> &'static AtomicBool {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let _ = signal_hook::flag::register(signal_hook::consts::SIGINT, &CTRL_C);
    });
    &CTRL_C
}
