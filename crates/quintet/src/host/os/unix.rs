//! What the host needs from Unix beyond the standard library.

use std::os::fd::AsFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{io, thread};

use rustix::event::{PollFd, PollFlags, Timespec};
use rustix::fs::FileType;
use rustix::io::Errno;
use rustix::process::{Pid, Signal};
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};
use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

use super::watch::{SLICE, Watch};

/// A pipe that is ready takes this much without blocking.
const PIPE_BYTES: usize = if cfg!(target_os = "linux") { 4096 } else { 512 };

/// The value that switches off one of the terminal's special keys.
const NO_KEY: u8 = if cfg!(target_os = "linux") { 0 } else { 0xff };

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

/// crossterm's raw mode, made fit to stay in while a program prints and computes.
pub fn enter_key_mode() -> io::Result<()> {
    let _changing = guard_terminal()?;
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
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &mode)
    });
    if adjusted.is_err() {
        crossterm::terminal::disable_raw_mode()?;
    }
    Ok(adjusted?)
}

/// Sees to it that a signal that ends the process restores the terminal first.
/// The lock keeps the terminal from being taken again between the two.
pub fn guard_terminal() -> io::Result<MutexGuard<'static, bool>> {
    static GUARDED: Mutex<bool> = Mutex::new(false);
    let lock = || GUARDED.lock().unwrap_or_else(PoisonError::into_inner);
    let mut guarded = lock();
    if !*guarded {
        let ordinary = termios::tcgetattr(io::stdin())?;
        let mut signals = Signals::new([SIGTERM, SIGHUP, SIGQUIT])?;
        thread::Builder::new().spawn(move || {
            for signal in signals.forever() {
                let _changing = lock();
                let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &ordinary);
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        })?;
        *guarded = true;
    }
    Ok(guarded)
}

/// With `own_group`, [`kill`] reaches whatever the command starts, but it cannot use the terminal.
pub fn shell(command: &str, own_group: bool) -> Command {
    let mut shell = Command::new("/bin/sh");
    shell.args(["-c", "--", command]);
    if own_group {
        shell.process_group(0);
    }
    shell
}

pub fn kill(child: &mut Child) -> io::Result<()> {
    rustix::process::kill_process_group(Pid::from_child(child), Signal::KILL)
        .or_else(|_| child.kill())
}
