//! Signals, named pipes, and work that cannot look at the clock.
//!
//! Each program here would wait or run for ever unless it is stopped, so nothing is timed.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::binary::finish;
use crate::scratch::{Scratch, reports};

fn with_pipe(program: &str) -> Scratch {
    let folder = Scratch::new().with("main.nial", program);
    let made = Command::new("mkfifo")
        .arg(folder.path().join("pipe.nial"))
        .status();
    assert!(made.unwrap().success());
    folder
}

/// Opening the pipe to write waits until the program has opened it to read.
fn await_reader(folder: &Scratch) -> File {
    let path = folder.path().join("pipe.nial");
    File::options().write(true).open(path).unwrap()
}

fn send(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

const PRINT_AND_READ: &str = "display 42\ncall FileManager.read(\"pipe.nial\")\n";

#[test]
fn output_reaches_its_file_after_a_signal() {
    for command in ["run main.nial", "run main.nial --engine reference"] {
        let folder = with_pipe(&format!("{PRINT_AND_READ}while True x = 1 stop"));
        let output = folder.path().join("output");
        let mut command = folder.command(command);
        let mut child = command
            .stdout(File::create(&output).unwrap())
            .spawn()
            .unwrap();
        drop(await_reader(&folder));
        send(&child, Signal::TERM);
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
        assert_eq!(fs::read_to_string(output).unwrap(), "42\n");
    }
}

#[test]
fn a_signal_that_nohup_ignores_stays_ignored() {
    let folder = with_pipe(&format!("{PRINT_AND_READ}display 43"));
    let mut nohup = Command::new("nohup");
    nohup
        .args([env!("CARGO_BIN_EXE_quintet"), "main.nial"])
        .current_dir(folder.path());
    let child = nohup
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut pipe = await_reader(&folder);
    send(&child, Signal::HUP);
    pipe.write_all(b"go on").unwrap();
    drop(pipe);
    let ended = child.wait_with_output().unwrap();
    assert_eq!(
        (ended.status.code(), &ended.stdout[..]),
        (Some(0), &b"42\n43\n"[..])
    );
}

#[test]
fn a_command_that_has_no_time_limit_refuses_a_pipe() {
    let folder = with_pipe("use \"pipe.nial\"");
    for command in [
        "check", "show ir", "explain", "trace", "compare", "document",
    ] {
        let run = folder.quintet(&format!("{command} main.nial"));
        let all = run.output + &run.errors;
        assert!(all.contains("FileError"), "{command}: {all}");
    }
}

/// The warning about the encoding cannot be written, as nobody reads it. That stands for any
/// work in which the program does not look at the clock.
#[test]
fn the_watchdog_ends_a_run_that_does_not_notice_its_time_limit() {
    let folder = Scratch::new().with("main.nial", b"display \"\xe5\"");
    let (_unread, mut full) = std::io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&full, true).unwrap();
    while full.write(&[0]).is_ok() {}
    rustix::io::ioctl_fionbio(&full, false).unwrap();
    let mut command = folder.command("run main.nial --timeout 0.05");
    assert_eq!(command.stderr(full).status().unwrap().code(), Some(1));
}

#[test]
fn the_time_limit_ends_the_wait_for_a_pipe() {
    let folder = with_pipe(PRINT_AND_READ);
    let mut command = folder.command("run main.nial --timeout 0.5 --error-format json");
    let run = finish(&mut command, "");
    assert_eq!(reports(&run)[0]["kind"], "TimeLimit");
}
