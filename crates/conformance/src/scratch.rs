//! Scratch copies of case folders.
//!
//! A copy is lent to one case at a time, and lent again only if that case left it exactly as it
//! was. Few cases write files, so a folder of hundreds is copied about once per thread, and each
//! case costs one look at the files' sizes and dates.

use std::fs::{self, File, Permissions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use tempfile::TempDir;
use walkdir::WalkDir;

use crate::discover::leads_nowhere;
use crate::text::about;

/// Cases run folder by folder, so older idle copies would not be wanted again.
const MAX_IDLE: usize = 16;
/// A case in a home or project folder gets an error instead of filling the disk.
const MAX_BYTES: u64 = 256 << 20;
const MAX_ENTRIES: usize = 50_000;
/// Copies are dated this long after 1970, so a write shows however coarse the clock is.
const COPY_DATE: Duration = Duration::from_secs(1_000_000_000);

#[derive(Default)]
pub(crate) struct ScratchPool {
    idle: Mutex<Vec<Scratch>>,
}

impl ScratchPool {
    /// Calls `work` with a fresh copy of `folder`.
    pub fn lend<T>(&self, folder: &Path, work: impl FnOnce(&Path) -> T) -> io::Result<T> {
        let scratch = self
            .take_idle(folder)
            .map_or_else(|| Scratch::copy(folder), Ok)?;
        let result = work(scratch.copy.path());
        if listing(scratch.copy.path()).is_ok_and(|now| now == scratch.pristine) {
            let _deleted_outside_the_lock = self.keep(scratch);
        }
        Ok(result)
    }

    fn take_idle(&self, folder: &Path) -> Option<Scratch> {
        let mut idle = self.idle();
        let position = idle.iter().position(|scratch| scratch.original == folder)?;
        Some(idle.remove(position))
    }

    /// Gives back the copy that has to make room.
    fn keep(&self, scratch: Scratch) -> Option<Scratch> {
        let mut idle = self.idle();
        idle.push(scratch);
        (idle.len() > MAX_IDLE).then(|| idle.remove(0))
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Scratch>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Scratch {
    original: PathBuf,
    copy: TempDir,
    pristine: Vec<Entry>,
}

impl Scratch {
    fn copy(folder: &Path) -> io::Result<Self> {
        const PREFIX: &str = ".quintet-case-";
        let copy = tempfile::Builder::new().prefix(PREFIX).tempdir()?;
        // Links are followed and copied as files, or a case could write through them.
        let walk = WalkDir::new(folder)
            .min_depth(1)
            .follow_links(true)
            .into_iter();
        let wanted = walk.filter_entry(|entry| {
            let name = entry.file_name().as_encoded_bytes();
            name != b".git" && !name.starts_with(PREFIX.as_bytes())
        });
        let mut bytes = 0;
        for (count, entry) in wanted.enumerate() {
            let entry = match entry {
                Err(error) if leads_nowhere(&error) => continue,
                entry => entry?,
            };
            bytes += entry.metadata()?.len();
            if bytes > MAX_BYTES || count >= MAX_ENTRIES {
                let advice = "too big to copy for a case; move the cases to a folder of their own";
                return Err(about(folder, advice));
            }
            let target = copy.path().join(
                entry
                    .path()
                    .strip_prefix(folder)
                    .map_err(io::Error::other)?,
            );
            if entry.file_type().is_dir() {
                fs::create_dir(target)?;
            } else if entry.file_type().is_file() {
                copy_file(entry.path(), &target).map_err(|error| about(entry.path(), error))?;
            }
        }
        Ok(Self {
            original: folder.to_owned(),
            pristine: listing(copy.path())?,
            copy,
        })
    }
}

/// The copy is writable even if the original is not.
fn copy_file(original: &Path, target: &Path) -> io::Result<()> {
    let mut original = File::open(original)?;
    let mut copy = File::create(target)?;
    io::copy(&mut original, &mut copy)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        let mode = original.metadata()?.permissions().mode() & 0o777 | 0o600;
        copy.set_permissions(Permissions::from_mode(mode))?;
    }
    copy.set_modified(SystemTime::UNIX_EPOCH + COPY_DATE)
}

#[derive(PartialEq)]
struct Entry {
    path: PathBuf,
    permissions: Permissions,
    /// The size and date of anything but a folder.
    contents: Option<(u64, SystemTime)>,
}

/// In the file system's own order: should that change, a good copy is merely made again.
fn listing(folder: &Path) -> io::Result<Vec<Entry>> {
    let describe = |entry: walkdir::Result<walkdir::DirEntry>| {
        let entry = entry?;
        let metadata = entry.metadata()?;
        let contents = (!metadata.is_dir()).then_some((metadata.len(), metadata.modified()?));
        Ok(Entry {
            path: entry.into_path(),
            permissions: metadata.permissions(),
            contents,
        })
    };
    WalkDir::new(folder).into_iter().map(describe).collect()
}
