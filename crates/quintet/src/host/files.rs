//! Files, seen from a working folder and perhaps from inside a sandbox.
//!
//! The sandbox judges a path by where it really leads, with `..` and symbolic links resolved.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::HostOptions;
use super::watch::Watch;

#[derive(Clone)]
pub struct Files {
    options: HostOptions,
    watch: Watch,
}

#[derive(Clone, Copy, PartialEq)]
pub enum WriteMode {
    Replace,
    Append,
}

impl Files {
    pub fn new(options: HostOptions, watch: Watch) -> Self {
        Self { options, watch }
    }

    pub fn max_read_bytes(&self) -> u64 {
        self.options.max_read_bytes
    }

    /// The path as the process must spell it. A relative one always starts with a folder.
    pub fn resolve(&self, path: &Path) -> PathBuf {
        Path::new(".").join(&self.options.working_folder).join(path)
    }

    pub fn refuse_in_sandbox(&self, what: &str) -> io::Result<()> {
        match self.options.sandbox {
            Some(_) => Err(refusal(what)),
            None => Ok(()),
        }
    }

    pub fn canonical(&self, path: &Path) -> io::Result<PathBuf> {
        let path = self.resolve(path);
        let Some(sandbox) = &self.options.sandbox else {
            return path.canonicalize();
        };
        let sandbox = self.resolve(sandbox).canonicalize()?;
        // A missing file is judged by the last part of its path that exists,
        // so that the answer is the same whether or not a file outside is there.
        let existing = path
            .ancestors()
            .find(|part| part.symlink_metadata().is_ok());
        match existing.map(Path::canonicalize) {
            Some(Ok(real)) if real.starts_with(sandbox) => path.canonicalize(),
            _ => Err(refusal("reading outside the program's own folder")),
        }
    }

    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let path = match self.options.sandbox {
            Some(_) => self.canonical(path)?,
            None => self.resolve(path),
        };
        let unsaved = &self.options.unsaved;
        if !unsaved.is_empty()
            && let Some(text) = unsaved.get(&path.canonicalize()?)
        {
            return Ok(text.clone().into());
        }
        let limit = self.options.max_read_bytes;
        let metadata = fs::metadata(&path)?;
        if metadata.is_file() && metadata.len() > limit {
            return Err(too_large(limit));
        }
        let read = move || read_at_most(File::open(path)?, limit);
        if can_block(&metadata) {
            self.refuse_in_sandbox("reading a device or a pipe")?;
            return self.wait_for(read);
        }
        read()
    }

    pub fn write(&self, path: &Path, bytes: &[u8], mode: WriteMode) -> io::Result<()> {
        self.refuse_in_sandbox("writing files")?;
        let path = self.resolve(path);
        let mut how = File::options();
        how.create(true)
            .write(true)
            .append(mode == WriteMode::Append)
            .truncate(mode == WriteMode::Replace);
        if fs::metadata(&path).is_ok_and(|metadata| can_block(&metadata)) {
            let bytes = bytes.to_vec();
            return self.wait_for(move || how.open(path)?.write_all(&bytes));
        }
        how.open(path)?.write_all(bytes)
    }

    /// Uses a pipe or a device, but only if the wait could be ended. `quintet check` could not.
    fn wait_for<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> io::Result<T> + Send + 'static,
    ) -> io::Result<T> {
        if !self.watch.can_interrupt() {
            return Err(io::Error::other("it is a pipe or a device, not a file"));
        }
        self.watch.wait_for(work)
    }
}

/// A pipe or a device may never answer.
fn can_block(metadata: &fs::Metadata) -> bool {
    !metadata.is_file() && !metadata.is_dir()
}

pub fn read_at_most(source: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if source
        .take(limit.saturating_add(1))
        .read_to_end(&mut bytes)? as u64
        > limit
    {
        return Err(too_large(limit));
    }
    Ok(bytes)
}

pub fn too_large(limit: u64) -> io::Error {
    let message = format!("it is too large to read: the limit is {limit} bytes");
    io::Error::new(ErrorKind::FileTooLarge, message)
}

fn refusal(what: &str) -> io::Error {
    io::Error::new(
        ErrorKind::PermissionDenied,
        format!("the sandbox does not allow {what}"),
    )
}
