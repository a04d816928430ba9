//! Databases as SQLite files, in the format that `docs/database.md` describes.
//!
//! A program's connection owns no file. It borrows a [`Session`] from the [`Pool`] for each
//! method, and opens the file again if the pool has closed that session in the meantime.

mod access;
mod catalogue;
mod cells;
mod check;
mod failure;
mod open;
mod pool;
mod session;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::RecvTimeoutError;
use std::time::{Duration, Instant};

use quintet_runtime::host::{Database, DatabaseError, SqlValue, Table};

use super::files::Files;
use super::watch::{SLICE, Watch, spawn};
use access::{Access, is_small};
use open::Opening;
pub use pool::Pool;
use session::{LONGEST_LOCK, Location, Session};

/// How long interrupted work gets to roll back and close its files, before the program goes on.
const TIME_TO_CLEAN_UP: Duration = Duration::from_millis(400);

type Answer<T> = Result<T, DatabaseError>;

pub struct SqliteDatabase {
    location: Location,
    pool: Pool,
    id: pool::Id,
}

impl SqliteDatabase {
    pub fn open(name: &Path, files: &Files, watch: Watch, pool: &Pool) -> io::Result<Self> {
        let mut database = Self {
            location: Location::new(name, files.clone(), watch),
            pool: pool.clone(),
            id: pool.new_id(),
        };
        database.with_session(Opening::First, |_, session| Ok((session, Ok(()))))?;
        Ok(database)
    }

    /// Lends `work` a session. A file that is read without locks may change meanwhile, and then
    /// the answer cannot be trusted, so the work is done again.
    fn with_session<T>(
        &mut self,
        opening: Opening,
        work: impl Fn(&mut Self, Session) -> Answer<(Session, Answer<T>)>,
    ) -> Answer<T> {
        let start = Instant::now();
        loop {
            let path = &self.location.path;
            let kept = self.pool.take(self.id).filter(Session::is_current);
            let access = (kept.as_ref()).map_or_else(|| Access::to(path), |kept| kept.access);
            let session = kept.map_or_else(|| self.open_session(access, opening), Ok);
            let answer =
                session
                    .and_then(|session| work(self, session))
                    .and_then(|(session, answer)| {
                        self.pool.put(self.id, session);
                        answer
                    });
            if access.still_holds(&self.location.path) {
                return answer;
            }
            if start.elapsed() >= LONGEST_LOCK {
                return Err(self.location.unusable("keeps changing while it is read"));
            }
            self.location.watch.sleep(Duration::from_millis(1))?;
        }
    }

    fn open_session(&mut self, access: Access, opening: Opening) -> Answer<Session> {
        self.pool.make_room();
        let location = self.location.clone();
        self.on_thread(move || Session::open(location, access, opening))?
    }

    /// For work that SQLite can interrupt at any point.
    fn run<T>(&mut self, work: impl Fn(&mut Session) -> Answer<T>) -> Answer<T> {
        self.with_session(Opening::Again, |_, mut session| {
            let answer = work(&mut session);
            Ok((session, answer))
        })
    }

    /// For work with long steps that nothing interrupts, such as freeing or committing a gigabyte.
    fn run_on_thread(
        &mut self,
        work: impl Fn(&mut Session) -> Answer<()> + Clone + Send + 'static,
    ) -> Answer<()> {
        self.with_session(Opening::Again, |this, mut session| {
            let work = work.clone();
            this.on_thread(move || {
                let answer = work(&mut session);
                (session, answer)
            })
        })
    }

    /// Waits for `work`, but abandons it soon after an interruption. It then begins no commit.
    fn on_thread<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Answer<T> {
        // Starting a thread takes longer than most work on a small file.
        if is_small(&self.location.path) {
            return Ok(work());
        }
        let receiver = spawn(work)?;
        let interruption = loop {
            match receiver.recv_timeout(SLICE) {
                Err(RecvTimeoutError::Timeout) => {}
                result => return Ok(result.map_err(io::Error::other)?),
            }
            if let Err(interruption) = self.location.watch.check() {
                break interruption;
            }
        };
        receiver.recv_timeout(TIME_TO_CLEAN_UP).map_err(|_| {
            // The next session gets a new flag.
            let is_abandoned = std::mem::take(&mut self.location.is_abandoned);
            is_abandoned.store(true, Ordering::Relaxed);
            interruption.into()
        })
    }
}

impl Database for SqliteDatabase {
    fn create_table(&mut self, name: &str, columns: &[String]) -> Answer<()> {
        self.run(|session| session.create_table(name, columns))
    }

    fn insert(&mut self, name: &str, row: &[SqlValue]) -> Answer<()> {
        self.run(|session| session.insert(name, row))
    }

    fn read_table(&mut self, name: &str) -> Answer<Option<Table>> {
        self.run(|session| session.read_table(name))
    }

    fn delete(&mut self, name: &str, conditions: &[(String, SqlValue)]) -> Answer<()> {
        let request = Arc::new((name.to_owned(), conditions.to_vec()));
        self.run_on_thread(move |session| session.delete(&request.0, &request.1))
    }

    fn drop_table(&mut self, name: &str) -> Answer<()> {
        let name = Arc::<str>::from(name);
        self.run_on_thread(move |session| session.drop_table(&name))
    }
}

impl Drop for SqliteDatabase {
    fn drop(&mut self) {
        self.pool.take(self.id);
    }
}
