//! Finding cases. The order is fixed by their paths, so that shards agree between machines.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use walkdir::WalkDir;

use crate::case::{Case, Dialect, folder_of};
use crate::text::{about, read_text};
use crate::topic::{Topic, TopicKind};

/// What to do with a program in a folder when no file says what it must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unrecorded {
    /// It is a support file of some case.
    Ignore,
    /// It is a new case to bless, unless it is evidently a support file.
    Adopt,
}

/// All cases below the folders among `paths`, and every program that `paths` names itself.
pub fn discover(
    paths: &[PathBuf],
    dialects: &[Dialect],
    unrecorded: Unrecorded,
) -> io::Result<Vec<Case>> {
    let mut cases = Vec::new();
    for path in paths {
        if fs::metadata(path)
            .map_err(|error| about(path, error))?
            .is_dir()
        {
            cases.extend(below(path, dialects, unrecorded)?);
        } else {
            cases.push(named(path, dialects)?);
        }
    }
    let mut seen = HashSet::new();
    cases.retain(|case| {
        let folder = case
            .folder()
            .canonicalize()
            .unwrap_or_else(|_| case.folder().to_owned());
        seen.insert((folder, case.source.file_name().map(ToOwned::to_owned)))
    });
    Ok(cases)
}

fn named(path: &Path, dialects: &[Dialect]) -> io::Result<Case> {
    let dialect = dialect_of(path, dialects).ok_or_else(|| {
        let known: Vec<_> = dialects
            .iter()
            .map(|each| format!(".{}", each.extension))
            .collect();
        about(
            path,
            format!("expected a folder or a program ({})", known.join(", ")),
        )
    })?;
    let topic = topic_in(folder_of(path))?.filter(|_| path.ends_with(Topic::program_name(dialect)));
    Ok(Case::new(path.to_owned(), dialect, topic))
}

fn below(root: &Path, dialects: &[Dialect], unrecorded: Unrecorded) -> io::Result<Vec<Case>> {
    let mut cases = Vec::new();
    let mut sources = Vec::new();
    let mut walk = WalkDir::new(root)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter();
    while let Some(entry) = walk.next() {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) if leads_nowhere(&error) => continue,
            Err(error) => return Err(error.into()),
        };
        let is_hidden = entry.depth() > 0 && entry.file_name().as_encoded_bytes().starts_with(b".");
        if !entry.file_type().is_dir() {
            if let Some(dialect) = dialect_of(entry.path(), dialects).filter(|_| !is_hidden) {
                sources.push(Case::new(entry.into_path(), dialect, None));
            }
        } else if is_hidden {
            walk.skip_current_dir();
        } else if let Some(topic) = topic_in(entry.path())? {
            cases.extend(dialects.iter().filter_map(|dialect| {
                let source = entry.path().join(Topic::program_name(dialect));
                (dialect.is_required || source.exists())
                    .then(|| Case::new(source, dialect, Some(topic.clone())))
            }));
            walk.skip_current_dir();
        }
    }
    let is_case = |case: &&Case| {
        case.is_recorded() || unrecorded == Unrecorded::Adopt && !is_support(case, root, &sources)
    };
    Ok(sources
        .iter()
        .filter(is_case)
        .cloned()
        .chain(cases)
        .collect())
}

/// Whether a walk failed only at a link that dangles or leads back up.
pub(crate) fn leads_nowhere(error: &walkdir::Error) -> bool {
    error.loop_ancestor().is_some()
        || error
            .path()
            .is_some_and(|path| path.is_symlink() && !path.exists())
}

/// Whether the file or a folder above it is called `support…`, or a program near it quotes its name.
fn is_support(case: &Case, root: &Path, sources: &[Case]) -> bool {
    let below_root = case.source.strip_prefix(root).unwrap_or(&case.source);
    let name = case
        .source
        .file_name()
        .unwrap_or_default()
        .to_string_lossy();
    let quotes_name = |text: String| {
        ['"', '/']
            .iter()
            .any(|c| text.contains(&format!("{c}{name}\"")))
    };
    below_root
        .iter()
        .any(|part| part.as_encoded_bytes().starts_with(b"support"))
        || sources
            .iter()
            .filter(|other| other.source != case.source && case.source.starts_with(other.folder()))
            .any(|other| {
                read_text(&other.source)
                    .ok()
                    .flatten()
                    .is_some_and(quotes_name)
            })
}

fn dialect_of<'a>(path: &Path, dialects: &'a [Dialect]) -> Option<&'a Dialect> {
    let extension = path.extension()?;
    dialects
        .iter()
        .find(|dialect| extension == dialect.extension.as_str())
}

/// The task or probe that this folder is. A `task.txt` of plain prose, such as an assignment's
/// wording, does not make one: the file must start with its `task:` or `question:` line.
fn topic_in(folder: &Path) -> io::Result<Option<Arc<Topic>>> {
    for kind in TopicKind::ALL {
        let path = folder.join(kind.file_name());
        let heading = format!("{}:", kind.summary_key());
        if let Some(description) = read_text(&path)?.filter(|text| text.starts_with(&heading)) {
            let topic = Topic::parse(kind, folder.canonicalize()?, &description)
                .map_err(|fault| io::Error::other(format!("{}:{fault}", path.display())))?;
            return Ok(Some(Arc::new(topic)));
        }
    }
    Ok(None)
}
