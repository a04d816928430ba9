//! A world in memory: a program run here changes nothing real, and runs the same every time.

use std::collections::HashMap;
use std::io::{self, BufRead, Cursor, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use rand::SeedableRng;

use super::memory_database::MemoryDatabase;
use super::{
    Database, Datum, Encoding, Host, Interruption, JSON_SUFFIX, Key, LineReader, Rng, with_suffix,
};

/// The clock starts at noon on 1 January 2024, UTC.
const START_OF_CLOCK: f64 = 1_704_110_400.0;

/// Files and databases lie outside the program's heap, so they need a bound of their own.
const STORAGE_BYTES: usize = 256 << 20;

type Reader = Box<dyn FnMut(&Path) -> io::Result<Vec<u8>>>;

pub struct MemoryHost {
    input: LineReader<Box<dyn BufRead>>,
    output: String,
    values: Option<Vec<Datum>>,
    files: HashMap<PathBuf, Vec<u8>>,
    fallback: Option<Reader>,
    databases: HashMap<PathBuf, MemoryDatabase>,
    space: Space,
    rng: Rng,
    clock: f64,
    time_limit: Option<(Instant, Duration)>,
}

impl Default for MemoryHost {
    fn default() -> Self {
        Self::new()
    }
}

impl MemoryHost {
    /// No input, no files, no time limit, and the seed 0.
    pub fn new() -> Self {
        Self {
            input: LineReader::new(Box::new(io::empty()), u64::MAX),
            output: String::new(),
            values: None,
            files: HashMap::new(),
            fallback: None,
            databases: HashMap::new(),
            space: Space::new(STORAGE_BYTES),
            rng: Rng::seed_from_u64(0),
            clock: START_OF_CLOCK,
            time_limit: None,
        }
    }

    pub fn with_input(self, input: impl Into<Vec<u8>>) -> Self {
        self.with_reader(Cursor::new(input.into()))
    }

    /// Input that is fetched only when the program asks. The reader must bound its own size.
    pub fn with_reader(mut self, input: impl BufRead + 'static) -> Self {
        self.input = LineReader::new(Box::new(input), u64::MAX);
        self
    }

    pub fn with_seed(mut self, seed: u64) -> Self {
        self.rng = Rng::seed_from_u64(seed);
        self
    }

    /// Real time, counted from now. Sleeping takes none.
    pub fn with_time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some((Instant::now(), limit));
        self
    }

    pub fn with_file(mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        self.files.insert(normalise(path.as_ref()), bytes.into());
        self
    }

    /// Where to read a file that is not in memory. Changes to such a file stay in memory.
    pub fn with_fallback(
        mut self,
        read: impl FnMut(&Path) -> io::Result<Vec<u8>> + 'static,
    ) -> Self {
        self.fallback = Some(Box::new(read));
        self
    }

    /// Keeps each printed value for [`MemoryHost::values`].
    pub fn watching_values(mut self) -> Self {
        self.values = Some(Vec::new());
        self
    }

    pub fn output(&self) -> &str {
        &self.output
    }

    pub fn take_output(&mut self) -> String {
        std::mem::take(&mut self.output)
    }

    pub fn values(&self) -> &[Datum] {
        self.values.as_deref().unwrap_or_default()
    }

    pub fn take_values(&mut self) -> Vec<Datum> {
        self.values.as_mut().map(std::mem::take).unwrap_or_default()
    }

    fn read_if_there(&mut self, path: &Path) -> io::Result<Option<Vec<u8>>> {
        match self.read_file(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some),
        }
    }
}

impl Host for MemoryHost {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output.push_str(text);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn set_input_fallback(&mut self, fallback: Encoding) {
        self.input.set_fallback(fallback);
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        self.input.next_line()
    }

    fn watches_values(&self) -> bool {
        self.values.is_some()
    }

    fn printed(&mut self, value: Datum) {
        if let Some(values) = &mut self.values {
            values.push(value);
        }
    }

    fn read_file(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match (self.files.get(&normalise(path)), &mut self.fallback) {
            (Some(bytes), _) => Ok(bytes.clone()),
            (None, Some(read)) => read(path),
            (None, None) => Err(io::Error::new(ErrorKind::NotFound, "there is no such file")),
        }
    }

    fn canonical_path(&mut self, path: &Path) -> io::Result<PathBuf> {
        self.read_file(path).map(|_| normalise(path))
    }

    fn interruption(&mut self) -> Option<Interruption> {
        let (start, limit) = self.time_limit?;
        (start.elapsed() >= limit).then_some(Interruption::TimeLimit(limit))
    }

    fn write_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let path = normalise(path);
        let entry_size = size_of::<(PathBuf, Vec<u8>)>() + path.as_os_str().len();
        self.space.claim(entry_size + bytes.len())?;
        if let Some(replaced) = self.files.insert(path, bytes.to_vec()) {
            self.space.release(entry_size + replaced.len());
        }
        Ok(())
    }

    fn append_file(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        if let Some(file) = self.files.get_mut(&normalise(path)) {
            self.space.claim(bytes.len())?;
            file.extend_from_slice(bytes);
            return Ok(());
        }
        let mut file = self.read_if_there(path)?.unwrap_or_default();
        file.extend_from_slice(bytes);
        self.write_file(path, &file)
    }

    fn open_database(&mut self, name: &Path) -> io::Result<Box<dyn Database>> {
        let json_path = with_suffix(name, JSON_SUFFIX);
        let key = normalise(&json_path);
        if let Some(database) = self.databases.get(&key) {
            return Ok(Box::new(database.clone()));
        }
        let mut database = MemoryDatabase::new(self.space.clone());
        if let Some(json) = self.read_if_there(&json_path)? {
            database.import(&json_path, &json)?;
        }
        self.space
            .claim(size_of::<(PathBuf, MemoryDatabase)>() + key.as_os_str().len())?;
        self.databases.insert(key, database.clone());
        Ok(Box::new(database))
    }

    fn run_shell(&mut self, _command: &str) -> io::Result<()> {
        Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "a program that runs in memory has no shell",
        ))
    }

    fn sleep(&mut self, duration: Duration) -> io::Result<()> {
        self.clock += duration.as_secs_f64();
        Ok(())
    }

    fn now(&mut self) -> f64 {
        self.clock
    }

    fn utc_offset(&mut self, _moment: i64) -> i32 {
        0
    }

    fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    fn poll_key(&mut self) -> io::Result<Option<Key>> {
        Ok(None)
    }

    fn platform(&self) -> String {
        "memory".to_owned()
    }
}

/// Takes `.` and `..` out of a path as far as its spelling allows.
fn normalise(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.into_iter().collect()
}

/// The bytes that are still free for files and databases. Clones share the count.
#[derive(Clone)]
pub(super) struct Space(Rc<std::cell::Cell<usize>>);

impl Space {
    fn new(bytes: usize) -> Self {
        Self(Rc::new(bytes.into()))
    }

    pub fn claim(&self, bytes: usize) -> io::Result<()> {
        let full = || {
            io::Error::new(
                ErrorKind::StorageFull,
                "the space for files in memory is full",
            )
        };
        self.0
            .set(self.0.get().checked_sub(bytes).ok_or_else(full)?);
        Ok(())
    }

    pub fn release(&self, bytes: usize) {
        self.0.set(self.0.get().saturating_add(bytes));
    }
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::super::{DatabaseError, SqlValue};
    use super::*;

    #[test]
    fn changes_to_a_fallback_file_stay_in_memory() {
        let mut host = MemoryHost::new().with_fallback(|path| match path.to_str() {
            Some("real") => Ok(b"old".to_vec()),
            _ => Err(ErrorKind::NotFound.into()),
        });
        host.append_file(Path::new("real"), b"+").unwrap();
        host.append_file(Path::new("new"), b"+").unwrap();
        assert_eq!(host.read_file(Path::new("./a/../real")).unwrap(), b"old+");
        assert_eq!(host.read_file(Path::new("new")).unwrap(), b"+");
        assert_eq!(
            host.canonical_path(Path::new("a/../new")).unwrap(),
            Path::new("new")
        );
        assert_eq!(
            host.canonical_path(Path::new("../new")).unwrap_err().kind(),
            ErrorKind::NotFound
        );
        assert_eq!(
            host.run_shell("true").unwrap_err().kind(),
            ErrorKind::PermissionDenied
        );
    }

    #[test]
    fn time_and_random_numbers_repeat() {
        let mut host = MemoryHost::new();
        host.sleep(Duration::from_secs(3600)).unwrap();
        assert_eq!(host.now(), START_OF_CLOCK + 3600.0);
        assert_eq!(host.rng().next_u64(), 0x5317_5d61_490b_23df);
        assert_eq!(host.interruption(), None);
        let spent = host.with_time_limit(Duration::ZERO).interruption();
        assert_eq!(spent, Some(Interruption::TimeLimit(Duration::ZERO)));
    }

    #[test]
    fn connections_share_a_database_that_is_imported_once() {
        let mut host = MemoryHost::new().with_file("d.json", r#"{"t": [{"n": 1}], "e": []}"#);
        let mut first = host.open_database(Path::new("d")).unwrap();
        first.insert("t", &[SqlValue::Integer(2)]).unwrap();
        first
            .delete("t", &[("n".into(), SqlValue::Float(1.0))])
            .unwrap();
        first.create_table("t", &["other".into()]).unwrap();
        first.create_table("e", &["late".into()]).unwrap();
        let mut second = host.open_database(Path::new("./d")).unwrap();
        assert_eq!(
            second.read_table("t").unwrap().unwrap().rows,
            [[SqlValue::Integer(2)]]
        );
        assert_eq!(second.read_table("e").unwrap().unwrap().columns, ["late"]);
        assert!(matches!(
            second.insert("T", &[]),
            Err(DatabaseError::UnknownTable)
        ));
        assert!(matches!(
            second.insert("t", &[]),
            Err(DatabaseError::WrongCellCount { .. })
        ));
    }

    #[test]
    fn storage_is_bounded_and_given_back() {
        let mut host = MemoryHost {
            space: Space::new(1000),
            ..MemoryHost::new()
        };
        for _ in 0..10 {
            host.write_file(Path::new("f"), &[0; 400]).unwrap();
        }
        let error = host.append_file(Path::new("f"), &[0; 600]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::StorageFull);
    }
}
