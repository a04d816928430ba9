//! What the host needs from Windows beyond the standard library.

use std::ffi::c_int;
use std::io::{self, BufRead, IsTerminal, Write};
use std::os::windows::process::CommandExt;
use std::process::Command;
use std::sync::{Mutex, Once};

use crossterm_winapi::{ConsoleMode, Handle};
use process_wrap::std::{CommandWrap, JobObject};
use signal_hook::consts::{SIGBREAK, SIGTERM};

use super::lock;
use super::watch::{SLICE, Watch};

/// The console's flags `ENABLE_LINE_INPUT` and `ENABLE_ECHO_INPUT`.
const LINE_EDITING: u32 = 0x2 | 0x4;

/// The console's mode before we first changed it.
static ORDINARY_MODE: Mutex<Option<u32>> = Mutex::new(None);

pub fn wait_for_input(watch: &Watch) -> io::Result<()> {
    let ended = watch.wait_for(|| io::stdin().lock().fill_buf().map(<[u8]>::is_empty))?;
    // Ctrl-C ends a console's read with no bytes, a moment before its handler runs.
    if ended && io::stdin().is_terminal() {
        return watch.sleep(5 * SLICE);
    }
    Ok(())
}

/// Windows cannot say whether a write would block. If one does, the watchdog ends the run.
pub fn write_output(bytes: &[u8], _watch: &Watch) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes)?;
    out.flush()
}

/// A console shows escape codes as text until it is asked to obey them.
pub fn enable_escape_codes() {
    crossterm::ansi_support::supports_ansi();
}

fn console() -> io::Result<ConsoleMode> {
    Handle::current_in_handle().map(ConsoleMode::from)
}

/// Unlike crossterm's raw mode, this lets Ctrl-C stop a program that is not polling.
pub fn enter_key_mode() -> io::Result<()> {
    remember_terminal()?;
    let _changing = lock(&ORDINARY_MODE);
    let console = console()?;
    console.set_mode(console.mode()? & !LINE_EDITING)
}

pub fn leave_key_mode() {
    restore(*lock(&ORDINARY_MODE));
}

pub fn remember_terminal() -> io::Result<()> {
    lock(&ORDINARY_MODE).get_or_insert(console()?.mode()?);
    Ok(())
}

/// The lock is never given back, so nothing can change the console again.
pub fn restore_terminal_before_exit() {
    static RESTORED: Once = Once::new();
    RESTORED.call_once(|| {
        let ordinary = lock(&ORDINARY_MODE);
        restore(*ordinary);
        std::mem::forget(ordinary);
    });
}

fn restore(mode: Option<u32>) {
    if let (Some(mode), Ok(console)) = (mode, console()) {
        // This fails only if the console is gone.
        let _ = console.set_mode(mode);
    }
}

/// Windows does not stop and resume processes.
pub fn follow_job_control() {}

/// SIGBREAK is Ctrl-Break, or the closing of the window.
pub fn fatal_signals() -> Vec<c_int> {
    vec![SIGTERM, SIGBREAK]
}

/// The command always runs in a job object, so that killing it reaches whatever it starts.
pub fn shell(command: &str, _own_group: bool) -> CommandWrap {
    // `cmd` does not understand the `\"` with which Rust would quote an argument. With `/S` it
    // takes off the outer quotes, and runs what is between them as it is.
    let mut shell = Command::new("cmd");
    shell.raw_arg(format!("/D /S /C \"{command}\""));
    let mut shell = CommandWrap::from(shell);
    shell.wrap(JobObject);
    shell
}
