//! Scratch copies of case folders.
//!
//! A copy is lent to one case at a time. What that case changed is put back before the copy is
//! lent again, so a folder of thousands is copied about once per thread.

mod changes;
mod plan;

use std::collections::{BTreeSet, HashMap};
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;

use crate::files::{self, Links, about};
use changes::Tracker;
use plan::{Item, Plan};

const PREFIX: &str = ".quintet-case-";
/// Cases run folder by folder, so older idle copies would not be wanted again.
const MAX_IDLE: usize = 16;
/// Copies are dated this long after 1970, so a write shows however coarse the clock is.
const COPY_DATE: Duration = Duration::from_secs(1_000_000_000);

pub(crate) struct ScratchPool {
    sandbox: bool,
    idle: Mutex<Vec<Scratch>>,
    /// The folders that are too big, each with its error, so that each is measured once.
    refused: Mutex<HashMap<PathBuf, String>>,
}

impl ScratchPool {
    /// A copy for the sandbox holds no expectation, and nothing from outside its folder.
    pub fn new(sandbox: bool) -> Self {
        Self {
            sandbox,
            idle: Mutex::default(),
            refused: Mutex::default(),
        }
    }

    /// Calls `work` with a fresh copy of `folder`.
    pub fn lend<T>(&self, folder: &Path, work: impl FnOnce(&Path) -> T) -> io::Result<T> {
        let mut scratch = self
            .take_idle(folder)
            .map_or_else(|| self.copy(folder), Ok)?;
        let result = work(scratch.copy.path());
        if scratch.restore().is_ok() {
            let _deleted_outside_the_lock = self.keep(scratch);
        }
        Ok(result)
    }

    fn take_idle(&self, folder: &Path) -> Option<Scratch> {
        let mut idle = locked(&self.idle);
        let position = idle.iter().position(|scratch| scratch.original == folder)?;
        Some(idle.remove(position))
    }

    fn copy(&self, folder: &Path) -> io::Result<Scratch> {
        if let Some(error) = locked(&self.refused).get(folder) {
            return Err(io::Error::other(error.clone()));
        }
        let plan = plan::plan(folder, self.sandbox).inspect_err(|error| {
            locked(&self.refused).insert(folder.to_owned(), error.to_string());
        })?;
        let mut scratch = Scratch {
            original: folder.to_owned(),
            plan,
            tracker: None,
            copy: tempfile::Builder::new().prefix(PREFIX).tempdir()?,
        };
        for (path, &item) in scratch.plan.iter().skip(1) {
            scratch.create(path, item)?;
        }
        if !self.sandbox {
            scratch.tracker = Some(changes::track(scratch.copy.path(), &scratch.plan)?);
        }
        Ok(scratch)
    }

    /// Gives back the copy that has to make room. The folders above the present one may have more
    /// cases to come, so their copies go last.
    fn keep(&self, scratch: Scratch) -> Option<Scratch> {
        let mut idle = locked(&self.idle);
        let is_done = |other: &Scratch| !scratch.original.starts_with(&other.original);
        let oldest = idle.iter().position(is_done).unwrap_or(0);
        idle.push(scratch);
        (idle.len() > MAX_IDLE).then(|| idle.remove(oldest))
    }
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct Scratch {
    original: PathBuf,
    plan: Plan,
    /// `None` for the sandbox, in which a program can change nothing.
    tracker: Option<Box<dyn Tracker>>,
    copy: TempDir,
}

impl Scratch {
    fn create(&self, path: &Path, item: Item) -> io::Result<()> {
        let (original, target) = (self.original.join(path), self.copy.path().join(path));
        match item {
            Item::Folder => fs::create_dir(target),
            Item::File => copy_file(&original, &target),
            // The sandbox refuses a dangling link in the words that it has for the original.
            #[cfg(unix)]
            Item::RefusedLink => std::os::unix::fs::symlink("/dev/null/outside", target),
            #[cfg(not(unix))]
            Item::RefusedLink => Ok(()),
        }
        .map_err(|error| about(&original, error))
    }

    /// Undoes a case's changes. After an error the copy is not to be used again.
    fn restore(&mut self) -> io::Result<()> {
        let changes = BTreeSet::from_iter(self.take_changes()?);
        if changes.is_empty() {
            return Ok(());
        }
        // A folder may have become a link, and then the paths below it lead out of the copy.
        if changes
            .iter()
            .any(|path| self.plan.get(path) == Some(&Item::Folder))
        {
            return Err(io::Error::other("a folder was changed"));
        }
        for path in &changes {
            let target = self.copy.path().join(path);
            match target.symlink_metadata() {
                Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(target)?,
                Ok(_) => fs::remove_file(target)?,
                Err(_) => {}
            }
            if let Some(&item) = self.plan.get(path) {
                self.create(path, item)?;
            }
        }
        // Restoring made changes of its own.
        self.take_changes().map(drop)
    }

    fn take_changes(&mut self) -> io::Result<Vec<PathBuf>> {
        let tracker = self.tracker.as_mut();
        tracker.map_or(Ok(Vec::new()), |tracker| tracker.take_changes())
    }
}

/// The copy is writable even if the original is not. An unreadable file is left out, so that it
/// fails only the cases that need it.
fn copy_file(original: &Path, target: &Path) -> io::Result<()> {
    let Ok(mut original) = files::open(original, Links::Anywhere) else {
        return Ok(());
    };
    let mut copy = File::create(target)?;
    io::copy(&mut original, &mut copy)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = original.get_ref().metadata()?.permissions().mode() & 0o777 | 0o600;
        copy.set_permissions(fs::Permissions::from_mode(mode))?;
    }
    copy.set_modified(SystemTime::UNIX_EPOCH + COPY_DATE)
}
