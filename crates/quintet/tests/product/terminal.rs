//! A pseudo-terminal with a program in it, to type at and to read.
//!
//! A test waits for text to show, never for time to pass.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Child, Command, ExitStatus};
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::OFlags;
use rustix::io::{FdFlags, fcntl_setfd};
use rustix::process::{Pid, Signal, WaitOptions, kill_process, waitpid};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, LocalModes, Winsize};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Terminal {
    keyboard: File,
    /// The program's end, kept open so that its settings can be read after the program has gone.
    device: File,
    child: Child,
    settings_before: String,
    /// What has been shown since the last text that was waited for.
    unread: Vec<u8>,
}

impl Terminal {
    pub fn start(command: &mut Command) -> Self {
        let keyboard = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        fcntl_setfd(&keyboard, FdFlags::CLOEXEC).unwrap();
        pty::grantpt(&keyboard).unwrap();
        pty::unlockpt(&keyboard).unwrap();
        let name = pty::ptsname(&keyboard, Vec::new()).unwrap();
        let mut options = File::options();
        options
            .read(true)
            .write(true)
            .custom_flags(OFlags::NOCTTY.bits() as i32);
        let device = options.open(name.to_str().unwrap()).unwrap();
        let size = Winsize {
            ws_row: 40,
            ws_col: 120,
            ws_xpixel: 0,
            ws_ypixel: 0,
        };
        termios::tcsetwinsize(&device, size).unwrap();
        let settings_before = settings(&device);
        let end = || device.try_clone().unwrap();
        if command.get_envs().all(|(name, _)| name != "TERM") {
            command.env("TERM", "xterm");
        }
        let child = command
            .stdin(end())
            .stdout(end())
            .stderr(end())
            .spawn()
            .unwrap();
        Terminal {
            keyboard: keyboard.into(),
            device,
            child,
            settings_before,
            unread: Vec::new(),
        }
    }

    pub fn type_keys(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    /// A prompt can show a moment before the terminal is back in line mode, and until then
    /// Enter ends no line. So this waits for that mode.
    pub fn type_line(&mut self, line: &str) {
        self.await_line_mode(true);
        self.type_keys(&format!("{line}\r"));
    }

    pub fn await_line_mode(&mut self, is_on: bool) {
        let start = Instant::now();
        while self.has_mode(LocalModes::ICANON) != is_on {
            self.read_on(start, "a change of mode");
        }
    }

    /// Stops the program by this signal, and returns once it has stopped.
    pub fn stop(&self, signal: Signal) {
        self.signal(signal);
        waitpid(Some(Pid::from_child(&self.child)), WaitOptions::UNTRACED).unwrap();
    }

    /// As a shell does when its job has stopped.
    pub fn enter_line_mode(&self) {
        let mut settings = termios::tcgetattr(&self.device).unwrap();
        settings.local_modes |= LocalModes::ICANON | LocalModes::ECHO;
        termios::tcsetattr(&self.device, termios::OptionalActions::Now, &settings).unwrap();
    }

    fn has_mode(&self, mode: LocalModes) -> bool {
        let settings = termios::tcgetattr(&self.device).unwrap();
        settings.local_modes.contains(mode)
    }

    /// Only unsafe code could make this the program's controlling terminal, so when its
    /// settings turn Ctrl-C into a signal, the signal is sent from here.
    pub fn press_ctrl_c(&mut self) {
        match self.has_mode(LocalModes::ISIG) {
            true => self.signal(Signal::INT),
            false => self.type_keys("\x03"),
        }
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Waits for `text`, and gives what was shown before it. Line ends show as `\r\n`.
    pub fn expect(&mut self, text: &str) -> String {
        let start = Instant::now();
        loop {
            if let Some(at) = self
                .unread
                .windows(text.len())
                .position(|part| part == text.as_bytes())
            {
                let shown: Vec<u8> = self.unread.drain(..at + text.len()).collect();
                return String::from_utf8_lossy(&shown[..at]).into_owned();
            }
            self.read_on(start, text);
        }
    }

    /// Waits for the program to end, and asserts that it left the settings as it found them.
    pub fn finish(mut self) -> ExitStatus {
        let start = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                assert_eq!(settings(&self.device), self.settings_before);
                return status;
            }
            self.read_on(start, "the program's end");
        }
    }

    fn read_on(&mut self, start: Instant, awaited: &str) {
        let shown = String::from_utf8_lossy(&self.unread);
        assert!(
            start.elapsed() < PATIENCE,
            "waited for {awaited:?}, and saw {shown:?}"
        );
        let slice = Timespec {
            tv_sec: 0,
            tv_nsec: 10_000_000,
        };
        if poll(
            &mut [PollFd::new(&self.keyboard, PollFlags::IN)],
            Some(&slice),
        ) == Ok(1)
        {
            let mut bytes = [0; 4096];
            let count = self.keyboard.read(&mut bytes).unwrap();
            self.unread.extend(&bytes[..count]);
        }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn settings(device: &File) -> String {
    format!("{:?}", termios::tcgetattr(device).unwrap())
}
