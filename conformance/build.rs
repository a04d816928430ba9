//! Packs the tasks and probes into one text: a path, NUL, that file's text, NUL, and so on.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut pack = String::new();
    for shelf in ["probes", "tasks"] {
        println!("cargo::rerun-if-changed={shelf}");
        for topic in names_in(Path::new(shelf), Path::is_dir)? {
            for file in names_in(&Path::new(shelf).join(&topic), Path::is_file)? {
                let path = format!("{shelf}/{topic}/{file}");
                // A checkout may have changed the line ends.
                let text = fs::read_to_string(&path)?.replace("\r\n", "\n");
                pack += &format!("{path}\0{text}\0");
            }
        }
    }
    let folder = env::var_os("OUT_DIR").ok_or_else(|| io::Error::other("OUT_DIR is not set"))?;
    fs::write(PathBuf::from(folder).join("pack.txt"), pack)
}

/// In order, and without hidden ones.
fn names_in(folder: &Path, is_wanted: fn(&Path) -> bool) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_wanted(&entry.path()) && !name.starts_with('.') {
            names.push(name);
        }
    }
    names.sort();
    Ok(names)
}
