//! Reading the files of a case, which anyone may have made and any editor may have saved.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use quintet_frontend::{Encoding, decode_data};

/// The most that one file, or one copied folder, may hold. A case in a home or project folder
/// gets an error instead of filling the disk.
pub(crate) const MAX_BYTES: u64 = 256 << 20;

/// Where a symbolic link may lead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Links {
    Anywhere,
    /// Only to something in the case's own folder, as the sandbox demands.
    WithinFolder,
}

impl Links {
    pub fn under(sandbox: bool) -> Self {
        if sandbox {
            Self::WithinFolder
        } else {
            Self::Anywhere
        }
    }

    /// A dangling link is refused too, so the answer does not tell which files exist outside.
    pub(crate) fn refuses(self, path: &Path, folder: &Path) -> bool {
        let stays_inside = || {
            Some(
                path.canonicalize()
                    .ok()?
                    .starts_with(folder.canonicalize().ok()?),
            )
        };
        self == Self::WithinFolder && path.is_symlink() && stays_inside() != Some(true)
    }
}

pub(crate) const REFUSED_LINK: &str =
    "the sandbox does not allow a link that leads out of its folder";

pub(crate) fn read_bytes(path: &Path, links: Links) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = open(path, links)?.read_to_end(&mut bytes);
    read.map(|_| bytes).map_err(|error| about(path, error))
}

/// Opens a regular file. The reader stops at the file's stated size, whatever it really yields.
pub(crate) fn open(path: &Path, links: Links) -> io::Result<io::Take<File>> {
    if links.refuses(path, folder_of(path)) {
        return Err(about(path, REFUSED_LINK));
    }
    let metadata = fs::metadata(path).map_err(|error| about(path, error))?;
    // Opening a named pipe would wait for ever.
    if !metadata.is_file() {
        return Err(about(path, "not a regular file"));
    }
    if metadata.len() > MAX_BYTES {
        return Err(about(path, format!("larger than {} MiB", MAX_BYTES >> 20)));
    }
    let file = File::open(path).map_err(|error| about(path, error))?;
    Ok(file.take(metadata.len()))
}

/// The file's text, with no byte order mark and with LF line ends.
pub(crate) fn read_text(path: &Path, links: Links, fallback: Encoding) -> io::Result<String> {
    let text = decode_data(&read_bytes(path, links)?, fallback);
    Ok(with_lf_line_ends(
        &text.map_err(|fault| about(path, fault))?,
    ))
}

/// A lone CR ends lines only in a file that has no LF. Elsewhere it is part of its line.
pub(crate) fn with_lf_line_ends(text: &str) -> String {
    text.replace(if text.contains('\n') { "\r\n" } else { "\r" }, "\n")
}

pub(crate) fn without_crlf(bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        match line.strip_suffix(b"\r\n") {
            Some(content) => plain.extend(content.iter().chain(b"\n")),
            None => plain.extend(line),
        }
    }
    plain
}

/// The folder that holds `file`, which for a bare file name is the current one.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// An error that names its file.
pub(crate) fn about(path: &Path, problem: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("{}: {problem}", name_of(path)))
}

/// A path as reports give it: with `/` between its parts, and `\xe5` for a byte that is not UTF-8.
pub(crate) fn name_of(path: &Path) -> String {
    let short = path
        .strip_prefix(".")
        .ok()
        .filter(|rest| *rest != Path::new(""));
    let parts = short.unwrap_or(path).as_os_str().as_encoded_bytes();
    crate::text::escaping_invalid(parts).replace(std::path::MAIN_SEPARATOR, "/")
}
