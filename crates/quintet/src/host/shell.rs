//! Shell commands, which end when the program that started them must stop.

use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use process_wrap::std::ChildWrapper;

use super::files::read_at_most;
use super::os;
use super::watch::{SLICE, Watch};

/// Runs a command on the process's own streams.
pub fn run(command: &str, folder: &Path, watch: &Watch) -> io::Result<()> {
    watch.check()?;
    let own_group = watch.has_time_limit() && !io::stdin().is_terminal();
    let mut shell = os::shell(command, own_group);
    shell.command_mut().current_dir(folder);
    let mut child = shell.spawn()?;
    wait(&mut *child, watch).inspect_err(|_| stop(&mut *child))?;
    // Ctrl-C reaches the command too, and may have ended it before we looked.
    watch.check()
}

/// Runs a command without input, and gives its standard output.
pub fn capture(command: &str, folder: &Path, limit: u64, watch: &Watch) -> io::Result<Vec<u8>> {
    watch.check()?;
    let (reader, writer) = io::pipe()?;
    let mut shell = os::shell(command, true);
    shell
        .command_mut()
        .current_dir(folder)
        .stdin(Stdio::null())
        .stdout(writer)
        .stderr(Stdio::null());
    let mut child = shell.spawn()?;
    // The output ends only once our own end of the pipe is closed too.
    drop(shell);
    watch
        .wait_for(move || read_at_most(reader, limit))
        .and_then(|written| wait(&mut *child, watch).map(|()| written))
        .inspect_err(|_| stop(&mut *child))
}

/// Waits for the shell itself. What it has started in the background may run on.
fn wait(child: &mut dyn ChildWrapper, watch: &Watch) -> io::Result<()> {
    // Most commands are over in a millisecond or two, so the pauses start short.
    let mut pause = Duration::from_micros(200);
    while child.inner_mut().try_wait()?.is_none() {
        watch.sleep(pause)?;
        pause = SLICE.min(pause + pause / 2);
    }
    Ok(())
}

fn stop(child: &mut dyn ChildWrapper) {
    if child.start_kill().is_ok() {
        let _ = child.inner_mut().wait();
    }
}
