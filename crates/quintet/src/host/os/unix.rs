//! What the host needs from Unix beyond the standard library.

use std::ffi::c_int;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, Once};

use process_wrap::std::{CommandWrap, ProcessGroup};
use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::FileType;
use rustix::io::Errno;
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGQUIT, SIGTERM, SIGTSTP};
use signal_hook::flag;

use super::lock;
use super::watch::{SLICE, Watch};

/// A pipe that is ready takes this much without blocking.
const PIPE_BYTES: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

/// The value that switches off one of the terminal's special keys.
const NO_KEY: u8 = if cfg!(target_os = "linux") { 0 } else { 0xff };

/// The terminal's settings, which the watchdog's thread may need to put back.
struct Modes {
    /// From before we first changed them.
    ordinary: Option<Termios>,
    /// Only while the terminal is in key mode.
    for_keys: Option<Termios>,
}

static MODES: Mutex<Modes> = Mutex::new(Modes {
    ordinary: None,
    for_keys: None,
});
/// Outside key mode there is nothing to put back before the process stops.
static CAN_STOP_AT_ONCE: AtomicBool = AtomicBool::new(true);
static ASKED_TO_STOP: AtomicBool = AtomicBool::new(false);
static RESUMED: AtomicBool = AtomicBool::new(false);

pub fn wait_for_input(watch: &Watch) -> io::Result<()> {
    watch.check()?;
    wait_until(io::stdin(), PollFlags::IN, watch)
}

/// Writes past the standard library's buffer, which would cut the bytes at their last newline.
/// Output that can be written is written, even if the program has been told to stop.
pub fn write_output(mut bytes: &[u8], watch: &Watch) -> io::Result<()> {
    let out = io::stdout();
    // Ctrl-C breaks off a write to a pipe that nobody reads, but the time limit cannot.
    let most = if watch.has_time_limit() && is_pipe(&out) {
        PIPE_BYTES
    } else {
        usize::MAX
    };
    while !bytes.is_empty() {
        wait_until(&out, PollFlags::OUT, watch)?;
        match rustix::io::write(&out, &bytes[..bytes.len().min(most)]) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(count) => bytes = &bytes[count..],
            Err(Errno::INTR | Errno::AGAIN) => watch.check()?,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

fn is_pipe(stream: impl AsFd) -> bool {
    let kind = rustix::fs::fstat(stream).map(|status| FileType::from_raw_mode(status.st_mode));
    matches!(kind, Ok(FileType::Fifo | FileType::Socket))
}

fn wait_until(stream: impl AsFd, ready: PollFlags, watch: &Watch) -> io::Result<()> {
    let slice = Timespec {
        tv_sec: 0,
        tv_nsec: SLICE.subsec_nanos().into(),
    };
    loop {
        match rustix::event::poll(&mut [PollFd::new(&stream, ready)], Some(&slice)) {
            Ok(0) | Err(Errno::INTR) => watch.check()?,
            // If something is wrong with the stream, the read or write will say what.
            _ => return Ok(()),
        }
    }
}

/// Every terminal on Unix obeys them.
pub fn enable_escape_codes() {}

/// crossterm's raw mode, made fit to stay in while a program prints and computes.
pub fn enter_key_mode() -> io::Result<()> {
    static LISTENING: Once = Once::new();
    LISTENING.call_once(|| {
        let _ = flag::register_conditional_default(SIGTSTP, &CAN_STOP_AT_ONCE);
        let _ = flag::register(SIGTSTP, &ASKED_TO_STOP);
        let _ = flag::register(SIGCONT, &RESUMED);
    });
    remember_terminal()?;
    let mut modes = lock(&MODES);
    let ordinary = termios::tcgetattr(io::stdin())?;
    crossterm::terminal::enable_raw_mode()?;
    let adjusted = termios::tcgetattr(io::stdin()).and_then(|mut mode| {
        // A newline still starts a line, and Ctrl-C still stops a program that is not polling.
        mode.output_modes = ordinary.output_modes;
        mode.local_modes |= LocalModes::ISIG;
        mode.special_codes[SpecialCodeIndex::VSUSP] = NO_KEY;
        mode.special_codes[SpecialCodeIndex::VQUIT] = NO_KEY;
        // After a sequence that it does not know crossterm reads again, and that must not block.
        mode.special_codes[SpecialCodeIndex::VMIN] = 0;
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &mode).map(|()| mode)
    });
    if adjusted.is_err() {
        crossterm::terminal::disable_raw_mode()?;
    }
    modes.for_keys = Some(adjusted?);
    ASKED_TO_STOP.store(false, Relaxed);
    CAN_STOP_AT_ONCE.store(false, Relaxed);
    Ok(())
}

pub fn leave_key_mode() {
    let mut modes = lock(&MODES);
    modes.for_keys = None;
    // This fails only if the terminal is gone.
    let _ = crossterm::terminal::disable_raw_mode();
    CAN_STOP_AT_ONCE.store(true, Relaxed);
}

pub fn remember_terminal() -> io::Result<()> {
    (lock(&MODES).ordinary).get_or_insert(termios::tcgetattr(io::stdin())?);
    Ok(())
}

/// The lock is never given back, so nothing can change the terminal again.
pub fn restore_terminal_before_exit() {
    static RESTORED: Once = Once::new();
    RESTORED.call_once(|| {
        let modes = lock(&MODES);
        set_mode(modes.ordinary.as_ref());
        std::mem::forget(modes);
    });
}

/// In key mode, gives the terminal back before the process stops, and takes it again after `fg`.
pub fn follow_job_control() {
    let (stops, resumes) = (
        ASKED_TO_STOP.swap(false, Relaxed),
        RESUMED.swap(false, Relaxed),
    );
    if !stops && !resumes {
        return;
    }
    let modes = lock(&MODES);
    if stops && modes.for_keys.is_some() {
        set_mode(modes.ordinary.as_ref());
        let _ = signal_hook::low_level::emulate_default_handler(SIGTSTP);
    }
    set_mode(modes.for_keys.as_ref());
}

fn set_mode(mode: Option<&Termios>) {
    if let Some(mode) = mode {
        let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, mode);
    }
}

/// The signals that would end the process. One that our parent has set to be ignored, as
/// `nohup` does with SIGHUP, must stay ignored.
pub fn fatal_signals() -> Vec<c_int> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let is_ignored = |signal| match mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok())
    {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        // Only Linux tells without unsafe code. Elsewhere, `nohup` shows by leaving no terminal.
        None => signal == SIGHUP && !io::stderr().is_terminal(),
    };
    let signals = [SIGTERM, SIGHUP, SIGQUIT].into_iter();
    signals.filter(|signal| !is_ignored(*signal)).collect()
}

/// With `own_group`, killing the command reaches whatever it starts, but it cannot use the terminal.
pub fn shell(command: &str, own_group: bool) -> CommandWrap {
    let mut shell = CommandWrap::with_new("/bin/sh", |shell| {
        shell.args(["-c", "--", command]);
    });
    if own_group {
        shell.wrap(ProcessGroup::leader());
    }
    shell
}
