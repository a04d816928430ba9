//! The real world, as a [`Host`].
//!
//! Nothing is set up before a program needs it, so that starting costs almost nothing.
//! Every wait is cut into short slices, between which the time limit and Ctrl-C are checked.
//! Dropping the host restores the terminal, so drop it before the process exits.

mod database;
mod files;
mod input;
mod keys;
#[cfg_attr(unix, path = "os/unix.rs")]
#[cfg_attr(windows, path = "os/windows.rs")]
mod os;
mod output;
mod shell;
#[cfg(test)]
mod tests;
mod watch;
mod watchdog;

use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::io::{self, BufRead, Cursor, IsTerminal};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use quintet_runtime::host::{Database, Datum, Encoding, Host, Interruption, Key, LineReader, Rng};
use rand::SeedableRng;

use database::{Pool, SqliteDatabase};
use files::{Files, WriteMode};
use input::StandardInput;
use keys::Keyboard;
use output::Output;
use watch::Watch;
use watchdog::Enforcement;

/// More than any lesson needs, and little enough that reading `/dev/zero` does no harm.
const DEFAULT_MAX_READ_BYTES: u64 = 256 << 20;

#[derive(Clone, Debug)]
pub struct HostOptions {
    /// Where relative paths start and the shell runs. Empty means the process's own folder.
    pub working_folder: PathBuf,
    /// Counted from when the host is made, or from [`Host::begin_entry`].
    pub timeout: Option<Duration>,
    pub seed: Option<u64>,
    /// The only folder that may be read. The shell, writing and databases are then refused.
    pub sandbox: Option<PathBuf>,
    /// The most that one file, table or line of input may bring into memory.
    pub max_read_bytes: u64,
    pub unsaved: Unsaved,
}

/// An editor's texts by their canonical paths. Each is read in place of the file on the disk.
pub type Unsaved = Arc<BTreeMap<PathBuf, String>>;

impl Default for HostOptions {
    fn default() -> Self {
        Self {
            working_folder: PathBuf::new(),
            timeout: None,
            seed: None,
            sandbox: None,
            max_read_bytes: DEFAULT_MAX_READ_BYTES,
            unsaved: Unsaved::default(),
        }
    }
}

/// Lines that the prompt has taken from standard input and not yet used, such as the rest of a
/// paste. A program reads these first. Each ends with `\n`, except perhaps the last.
pub type ReadAhead = Rc<RefCell<VecDeque<String>>>;

pub struct SystemHost {
    pub read_ahead: ReadAhead,
    output: Output,
    input: LineReader<Box<dyn BufRead>>,
    /// Only a host on the standard streams has one.
    keyboard: Option<Keyboard>,
    files: Files,
    databases: Pool,
    watch: Watch,
    rng: Option<Rng>,
    /// The printed values, if they are wanted.
    values: Option<Vec<Datum>>,
}

impl SystemHost {
    /// A host on the process's standard streams, terminal and Ctrl-C.
    pub fn standard(options: HostOptions) -> Self {
        watchdog::start();
        let watch = Watch::with_ctrl_c(options.timeout);
        let input = Box::new(StandardInput::new(watch.clone()));
        let output = Output::standard(watch.clone());
        Self::new(options, watch, input, output, Some(Keyboard::default()))
    }

    /// A host with real files, time and shell, but with given input and captured output.
    /// It changes nothing process-wide, so several can run side by side.
    pub fn captured(input: impl Into<Vec<u8>>, options: HostOptions) -> Self {
        let watch = Watch::new(options.timeout);
        Self::new(
            options,
            watch,
            Box::new(Cursor::new(input.into())),
            Output::captured(),
            None,
        )
    }

    fn new(
        options: HostOptions,
        watch: Watch,
        input: Box<dyn BufRead>,
        output: Output,
        keyboard: Option<Keyboard>,
    ) -> Self {
        Self {
            read_ahead: ReadAhead::default(),
            output,
            input: LineReader::new(input, options.max_read_bytes),
            keyboard,
            values: None,
            databases: Pool::default(),
            rng: options.seed.map(Rng::seed_from_u64),
            files: Files::new(options, watch.clone()),
            watch,
        }
    }

    /// For a process that runs just one program: if that does not notice its time limit or
    /// Ctrl-C, `report` says so and gives the status with which the process ends.
    pub fn enforce_limits(
        &self,
        report: impl FnOnce(Interruption) -> u8 + Send + 'static,
    ) -> Enforcement {
        Enforcement::new(self.watch.clone(), Box::new(report))
    }

    pub fn watch_values(&mut self) {
        self.values = Some(Vec::new());
    }

    pub fn take_values(&mut self) -> Vec<Datum> {
        self.values.as_mut().map(std::mem::take).unwrap_or_default()
    }

    /// What a [captured](Self::captured) host has been given to write since the last call.
    pub fn take_output(&mut self) -> String {
        self.output.take_captured()
    }

    /// Ends a run or a prompt's entry: writes what is buffered and restores the terminal.
    /// If a signal has asked the process to end, it ends here.
    /// Dropping the host does the same, but cannot report a full disk.
    pub fn finish(&mut self) -> io::Result<()> {
        let flushed = self.output.flush();
        if let Some(keyboard) = &mut self.keyboard {
            keyboard.release();
            watchdog::exit_if_signalled();
        }
        flushed
    }

    /// From now on, a signal that ends the process first gives the terminal its present settings,
    /// and sends it `reset_codes`.
    pub fn guard_terminal(reset_codes: &'static str) -> io::Result<()> {
        watchdog::RESET_CODES.get_or_init(|| reset_codes);
        os::remember_terminal()
    }
}

impl Drop for SystemHost {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}

impl Host for SystemHost {
    fn watches_values(&self) -> bool {
        self.values.is_some()
    }

    fn printed(&mut self, value: Datum) {
        self.values
            .iter_mut()
            .for_each(|values| values.push(value.clone()));
    }

    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn set_input_fallback(&mut self, fallback: Encoding) {
        self.input.set_fallback(fallback);
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        // The terminal is restored first, so that what is typed at the prompt is echoed.
        let ahead = self.read_ahead.borrow_mut().pop_front();
        let typed = ahead
            .or_else(|| self.keyboard.as_mut().map(Keyboard::release_for_line))
            .unwrap_or_default();
        self.finish()?;
        self.output.expect_typed_line();
        if typed.is_empty() {
            return self.input.next_line();
        }
        if io::stdin().is_terminal() {
            self.output.echo(&typed)?;
        }
        match typed.strip_suffix('\n') {
            Some(line) => Ok(Some(line.to_owned())),
            None => Ok(Some(typed + &self.input.next_line()?.unwrap_or_default())),
        }
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        self.files.read(path)
    }

    fn canonical_path(&mut self, path: &Path) -> io::Result<PathBuf> {
        self.files.canonical(path)
    }

    fn interruption(&mut self) -> Option<Interruption> {
        self.output.show_unfinished_line();
        self.watch.interruption()
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        // The file may be `/dev/stdout`.
        self.output.flush()?;
        self.files.write(path, bytes, WriteMode::Replace)
    }

    fn append_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        self.output.flush()?;
        self.files.write(path, bytes, WriteMode::Append)
    }

    fn open_database(&mut self, name: &Path) -> io::Result<Box<dyn Database>> {
        self.files.refuse_in_sandbox("databases")?;
        Ok(Box::new(SqliteDatabase::open(
            name,
            &self.files,
            self.watch.clone(),
            &self.databases,
        )?))
    }

    fn run_shell(&mut self, command: &str) -> io::Result<()> {
        self.files.refuse_in_sandbox("shell commands")?;
        self.output.flush()?;
        let folder = self.files.resolve(Path::new("."));
        match &mut self.keyboard {
            Some(keyboard) => keyboard.while_released(|| shell::run(command, &folder, &self.watch)),
            None => {
                let limit = self.files.max_read_bytes();
                let written = shell::capture(command, &folder, limit, &self.watch)?;
                self.output.write(&String::from_utf8_lossy(&written))
            }
        }
    }

    fn sleep(&mut self, duration: Duration) -> io::Result<()> {
        self.output.flush()?;
        self.watch.sleep(duration)
    }

    fn now(&mut self) -> f64 {
        match SystemTime::now().duration_since(UNIX_EPOCH) {
            Ok(since) => since.as_secs_f64(),
            Err(before) => -before.duration().as_secs_f64(),
        }
    }

    fn utc_offset(&mut self, moment: i64) -> i32 {
        let beyond = if moment < 0 {
            jiff::Timestamp::MIN
        } else {
            jiff::Timestamp::MAX
        };
        let moment = jiff::Timestamp::from_second(moment).unwrap_or(beyond);
        jiff::tz::TimeZone::system().to_offset(moment).seconds()
    }

    fn rng(&mut self) -> &mut Rng {
        self.rng.get_or_insert_with(rand::make_rng)
    }

    fn poll_key(&mut self) -> io::Result<Option<Key>> {
        let Some(keyboard) = &mut self.keyboard else {
            return Ok(None);
        };
        // Echo goes off before the first frame shows, since that is when a player starts typing.
        self.watch.check()?;
        keyboard.hold()?;
        self.output.flush()?;
        let key = keyboard.poll(&self.watch)?;
        self.watch.check()?;
        Ok(key)
    }

    fn begin_entry(&mut self) {
        self.watch.restart();
    }

    fn end_entry(&mut self) -> io::Result<()> {
        let after_ctrl_c = self.watch.interruption() == Some(Interruption::Cancelled);
        // On Ctrl-C a terminal drops what was typed ahead, so the rest of a paste goes too.
        if after_ctrl_c && io::stdin().is_terminal() {
            self.read_ahead.borrow_mut().clear();
        }
        self.output.end_unfinished_line(after_ctrl_c);
        let finished = self.finish();
        self.watch.stop();
        finished
    }

    fn platform(&self) -> String {
        let library = if cfg!(target_env = "gnu") {
            "-gnu"
        } else if cfg!(target_env = "musl") {
            "-musl"
        } else {
            ""
        };
        format!(
            "{}-{}{library}",
            std::env::consts::ARCH,
            std::env::consts::OS
        )
    }
}

/// A panic in another thread leaves none of our shared data half changed, so it is ignored.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
