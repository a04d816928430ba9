//! Finding out what a case has changed in its scratch copy.

use std::collections::HashMap;
use std::fs::Permissions;
use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use walkdir::WalkDir;

use super::plan::Plan;

pub(super) trait Tracker: Send {
    /// The paths within the copy that were made, changed or removed since the last call.
    fn take_changes(&mut self) -> io::Result<Vec<PathBuf>>;
}

/// Looking at every file after every case is quadratic in a folder of many cases, so for a large
/// folder Linux is asked to report the changes.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(super) fn track(copy: &Path, plan: &Plan) -> io::Result<Box<dyn Tracker>> {
    #[cfg(target_os = "linux")]
    if plan.len() >= inotify::LEAST_ENTRIES
        && let Ok(tracker) = inotify::Notified::start(copy, plan)
    {
        return Ok(Box::new(tracker));
    }
    Ok(Box::new(Scanned {
        copy: copy.to_owned(),
        stamps: stamps(copy)?,
    }))
}

/// Compares the sizes and dates of all files with what they were.
struct Scanned {
    copy: PathBuf,
    stamps: HashMap<PathBuf, Stamp>,
}

#[derive(PartialEq)]
struct Stamp {
    permissions: Permissions,
    /// The size and date of anything but a folder.
    contents: Option<(u64, SystemTime)>,
}

impl Tracker for Scanned {
    fn take_changes(&mut self) -> io::Result<Vec<PathBuf>> {
        let mut before = std::mem::replace(&mut self.stamps, stamps(&self.copy)?);
        let now = self.stamps.iter();
        let changed = now.filter(|&(path, stamp)| before.remove(path).as_ref() != Some(stamp));
        let mut changes: Vec<_> = changed.map(|(path, _)| path.clone()).collect();
        changes.extend(before.into_keys());
        Ok(changes)
    }
}

fn stamps(copy: &Path) -> io::Result<HashMap<PathBuf, Stamp>> {
    let describe = |entry: walkdir::Result<walkdir::DirEntry>| {
        let entry = entry?;
        let metadata = entry.metadata()?;
        let stamp = Stamp {
            permissions: metadata.permissions(),
            contents: (!metadata.is_dir()).then_some((metadata.len(), metadata.modified()?)),
        };
        let path = entry.path().strip_prefix(copy).map_err(io::Error::other)?;
        Ok((path.to_owned(), stamp))
    };
    WalkDir::new(copy)
        .follow_root_links(false)
        .into_iter()
        .map(describe)
        .collect()
}

#[cfg(target_os = "linux")]
mod inotify {
    use std::ffi::OsStr;
    use std::mem::MaybeUninit;
    use std::os::fd::OwnedFd;
    use std::os::unix::ffi::OsStrExt;

    use rustix::fs::inotify::{self, CreateFlags, Reader, WatchFlags};
    use rustix::io::Errno;

    use super::*;
    use crate::scratch::plan::Item;

    /// A user may have only so many inotify queues, and a small folder is quick to scan.
    pub const LEAST_ENTRIES: usize = 200;

    /// The kernel queues an event as each change is made, so none is late once a case has ended.
    pub struct Notified {
        queue: OwnedFd,
        /// The watched folders, by the number that their events carry.
        folders: HashMap<i32, PathBuf>,
    }

    impl Notified {
        pub fn start(copy: &Path, plan: &Plan) -> io::Result<Self> {
            let queue = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK)?;
            let reads = WatchFlags::ACCESS | WatchFlags::OPEN | WatchFlags::CLOSE_NOWRITE;
            let mut folders = HashMap::new();
            for (path, _) in plan.iter().filter(|(_, item)| **item == Item::Folder) {
                let watch =
                    inotify::add_watch(&queue, copy.join(path), WatchFlags::ALL_EVENTS - reads)?;
                folders.insert(watch, path.clone());
            }
            Ok(Self { queue, folders })
        }
    }

    impl Tracker for Notified {
        fn take_changes(&mut self) -> io::Result<Vec<PathBuf>> {
            let mut buffer = [MaybeUninit::uninit(); 4096];
            let mut events = Reader::new(&self.queue, &mut buffer);
            let mut changes = Vec::new();
            loop {
                let event = match events.next() {
                    Err(Errno::AGAIN) => return Ok(changes),
                    event => event?,
                };
                // The event that says the queue overflowed belongs to no folder.
                let folder = self.folders.get(&event.wd()).ok_or(Errno::OVERFLOW)?;
                changes.push(match event.file_name() {
                    Some(name) => folder.join(OsStr::from_bytes(name.to_bytes())),
                    None => folder.clone(),
                });
            }
        }
    }
}
