//! What the scratch copy of a folder holds.
//!
//! Links are followed and copied as files, or a case could write through them. Pipes, devices and
//! whatever cannot be read are left out. For the sandbox, so are all expectations.

use std::collections::{BTreeMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::PREFIX;
use crate::case::Sidecar;
use crate::files::{Links, MAX_BYTES, about};

const MAX_ENTRIES: usize = 50_000;

/// By path within the folder, which itself has the empty path. A folder precedes its contents.
pub(super) type Plan = BTreeMap<PathBuf, Item>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Folder,
    File,
    /// A link that leads out of the sandbox.
    RefusedLink,
}

pub(super) fn plan(folder: &Path, sandbox: bool) -> io::Result<Plan> {
    let too_big = || {
        let advice = "too big to copy for a case; move the cases to a folder of their own";
        about(folder, advice)
    };
    let relative = |path: &Path| path.strip_prefix(folder).unwrap_or(path).to_owned();
    let (mut plan, mut files) = (Plan::from([(PathBuf::new(), Item::Folder)]), Vec::new());
    let walk = WalkDir::new(folder).min_depth(1).follow_links(true);
    let mut walk = walk.into_iter().filter_entry(|entry| {
        let name = entry.file_name().as_encoded_bytes();
        name != b".git" && !name.starts_with(PREFIX.as_bytes())
    });
    let mut count = 0;
    while let Some(entry) = walk.next() {
        count += 1;
        if count > MAX_ENTRIES {
            return Err(too_big());
        }
        let path = entry
            .as_ref()
            .map_or_else(|error| error.path(), |entry| Some(entry.path()));
        let is_folder = entry.as_ref().is_ok_and(|entry| entry.file_type().is_dir());
        match path {
            Some(path) if Links::under(sandbox).refuses(path, folder) => {
                plan.insert(relative(path), Item::RefusedLink);
                if is_folder {
                    walk.skip_current_dir();
                }
            }
            Some(path) if is_folder => drop(plan.insert(relative(path), Item::Folder)),
            _ => files.extend(entry.ok().filter(|entry| entry.file_type().is_file())),
        }
    }
    if sandbox {
        leave_out_expectations(&mut files);
    }
    let sizes = files
        .iter()
        .filter_map(|file| Some(file.metadata().ok()?.len()));
    if sizes.fold(0, u64::saturating_add) > MAX_BYTES {
        return Err(too_big());
    }
    plan.extend(files.iter().map(|file| (relative(file.path()), Item::File)));
    Ok(plan)
}

/// An expectation goes under all its names: `notes.txt` may be a link to `a.out`, or the reverse.
fn leave_out_expectations(files: &mut Vec<DirEntry>) {
    let is_expectation =
        |file: &&DirEntry| Sidecar::of(file.path()).is_some_and(Sidecar::is_expectation);
    let expectations: HashSet<_> = files
        .iter()
        .filter(is_expectation)
        .filter_map(identity)
        .collect();
    files.retain(|file| identity(file).is_some_and(|identity| !expectations.contains(&identity)));
}

/// What is the same for every name of a file, hard links included.
#[cfg(unix)]
fn identity(file: &DirEntry) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    let metadata = file.metadata().ok()?;
    Some((metadata.dev(), metadata.ino()))
}

/// What is the same for a file and every symbolic link to it.
#[cfg(not(unix))]
fn identity(file: &DirEntry) -> Option<PathBuf> {
    file.path().canonicalize().ok()
}
