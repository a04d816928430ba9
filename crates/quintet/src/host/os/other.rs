//! What the host needs from a system other than Unix, as far as the standard library has it.

use std::io::{self, BufRead, Write};
use std::process::{Child, Command};

use super::watch::Watch;

pub fn wait_for_input(watch: &Watch) -> io::Result<()> {
    watch.wait_for(|| io::stdin().lock().fill_buf().map(drop))
}

pub fn write_output(bytes: &[u8], _watch: &Watch) -> io::Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(bytes)?;
    out.flush()
}

pub fn enter_key_mode() -> io::Result<()> {
    crossterm::terminal::enable_raw_mode()
}

pub fn guard_terminal() -> io::Result<()> {
    Ok(())
}

pub fn shell(command: &str, _own_group: bool) -> Command {
    let mut shell = Command::new("cmd");
    shell.args(["/C", command]);
    shell
}

pub fn kill(child: &mut Child) -> io::Result<()> {
    child.kill()
}
