//! The programs that may share names with a document: those that include its files.
//!
//! A file does not say who includes it, so the workspace is searched. Only a file whose text has
//! the name of an included file can include that, and the others are never parsed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use quintet_frontend::MAX_SOURCE_BYTES;
use walkdir::{DirEntry, WalkDir};

use super::program::{Program, Root, identity};
use crate::DIALECTS;
use crate::host::Unsaved;

/// The search gives up after this many files and folders.
const MOST_ENTRIES: usize = 20_000;

/// `workspace` has the folders that are open in the editor.
pub fn includers(program: &Program, workspace: &[PathBuf], unsaved: &Unsaved) -> Vec<Program> {
    let Some(own) = &program.root.path else {
        return Vec::new();
    };
    let around = workspace.iter().find(|folder| own.starts_with(folder));
    // Outside any workspace, the document's folder may be a large one such as the home folder.
    let (folder, depth) = around.map_or((program.root.folder(), 1), |folder| (folder, usize::MAX));
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
    };
    let entries = WalkDir::new(folder)
        .max_depth(depth)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_shown);
    let paths = entries
        .take(MOST_ENTRIES)
        .flatten()
        .map(DirEntry::into_path);
    let (dialect, mut seen) = (program.root.dialect, BTreeSet::from([identity(own)]));
    let mut candidates: Vec<Root> = (paths.chain(unsaved.keys().cloned()))
        .filter(|path| {
            DIALECTS
                .for_path(path)
                .is_some_and(|own| own.name() == dialect.name())
                && seen.insert(identity(path))
        })
        .filter_map(|path| {
            let text = unsaved
                .get(&identity(&path))
                .cloned()
                .or_else(|| read(&path, program))?;
            Some(Root {
                dialect,
                path: Some(path),
                text,
            })
        })
        .collect();

    let (mut found, mut searched) = (Vec::new(), BTreeSet::new());
    let mut pending: Vec<PathBuf> = program.identities.iter().flatten().cloned().collect();
    while let Some(file) = pending.pop() {
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        if searched.insert(name.clone()) {
            for root in candidates.extract_if(.., |root| root.text.contains(&name)) {
                let includer = Program::load(root, unsaved);
                pending.extend(includer.identities.iter().flatten().cloned());
                found.push(includer);
            }
        }
    }
    found
}

fn read(path: &Path, beside: &Program) -> Option<String> {
    // A pipe would never end.
    path.metadata()
        .ok()
        .filter(|file| file.is_file() && file.len() <= MAX_SOURCE_BYTES as u64)?;
    let decoded = beside
        .root
        .dialect
        .syntax()
        .decode("", &std::fs::read(path).ok()?, None);
    Some(decoded.ok()?.text)
}
