//! What one folder holds, and which of its files belong together.

use std::collections::{HashMap, HashSet};
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quintet_frontend::{Encoding, stem_and_extension};
use unicode_normalization::UnicodeNormalization;

use crate::case::{Case, Dialect, Sidecar, TASK_VALUES_STEM};
use crate::files::{Links, name_of, read_text};
use crate::topic::{Topic, TopicKind};

/// Every list is in order of name, and leaves out names that start with a dot.
#[derive(Default)]
pub(super) struct Listing<'d> {
    pub path: PathBuf,
    pub programs: Vec<(PathBuf, &'d Dialect)>,
    pub expectations: Vec<PathBuf>,
    pub folders: Vec<PathBuf>,
    /// Those that lead to a folder, or to nothing.
    pub links: Vec<PathBuf>,
    descriptions: Vec<(TopicKind, PathBuf)>,
    sidecars: HashMap<(Stem, Sidecar), PathBuf>,
}

/// The stem by which a file finds its program.
#[derive(PartialEq, Eq, Hash)]
enum Stem {
    Exact(OsString),
    /// For a file whose stem no program has exactly: `answer.out` also serves `Answer.nial`.
    Folded(OsString),
}

/// A `task.txt` or `probe.txt`, with its topic or what is wrong with it.
pub(super) type Description<'l> = (&'l Path, Result<Arc<Topic>, String>);

impl<'d> Listing<'d> {
    pub fn read(folder: &Path, dialects: &'d [Dialect]) -> io::Result<Self> {
        let mut entries = folder.read_dir()?.collect::<io::Result<Vec<_>>>()?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_cached_key(|entry| entry.file_name());
        let mut listing = Self {
            path: folder.to_owned(),
            ..Self::default()
        };
        let mut sidecars = Vec::new();
        for entry in entries {
            let (path, file_type) = (entry.path(), entry.file_type()?);
            let sidecar = Sidecar::of(&path);
            // A folder called `a.out` is kept too, so that `a.nial` fails rather than goes unrun.
            sidecars.extend(sidecar.map(|sidecar| (path.clone(), sidecar)));
            let describes =
                |kind: &TopicKind| entry.file_name().eq_ignore_ascii_case(kind.file_name());
            if file_type.is_dir() {
                listing.folders.push(path);
            } else if file_type.is_symlink() && path.is_dir() {
                listing.links.push(path);
            } else if let Some(dialect) = dialect_of(&path, dialects) {
                listing.programs.push((path, dialect));
            } else if sidecar.is_some_and(Sidecar::is_expectation) {
                listing.expectations.push(path);
            } else if let Some(kind) = TopicKind::ALL.into_iter().find(describes) {
                listing.descriptions.push((kind, path));
            } else if file_type.is_symlink() && !path.exists() {
                listing.links.push(path);
            }
        }
        // A folder with both descriptions is a task.
        listing
            .descriptions
            .sort_by_key(|(kind, _)| *kind != TopicKind::Task);
        listing.index(sidecars);
        Ok(listing)
    }

    fn index(&mut self, sidecars: Vec<(PathBuf, Sidecar)>) {
        let stems: HashSet<_> = self
            .programs
            .iter()
            .map(|(path, _)| stem_of(path))
            .collect();
        for (path, sidecar) in sidecars {
            let stem = match stem_of(&path) {
                stem if stems.contains(stem) => Stem::Exact(stem.to_owned()),
                stem => Stem::Folded(folded(stem)),
            };
            // Of `a.OUT`, `a.out` and `a.out.txt`, the usual spelling wins.
            let is_usual = path.extension() == Some(sidecar.extension().as_ref());
            let chosen = self
                .sidecars
                .entry((stem, sidecar))
                .or_insert_with(|| path.clone());
            if is_usual {
                *chosen = path;
            }
        }
    }

    /// A program's case. It is part of `topic` only if it is named after its dialect.
    pub fn case(&self, source: &Path, dialect: &Dialect, topic: Option<&Arc<Topic>>) -> Case {
        let topic = topic.filter(|_| is_named_after(source, dialect));
        let is_task = topic.is_some_and(|topic| topic.kind == TopicKind::Task);
        let find = |sidecar| {
            let stem = match sidecar {
                Sidecar::Values if is_task => TASK_VALUES_STEM.as_ref(),
                _ => stem_of(source),
            };
            let stems = [Stem::Exact(stem.to_owned()), Stem::Folded(folded(stem))];
            let path = stems
                .into_iter()
                .find_map(|stem| self.sidecars.get(&(stem, sidecar)))?;
            Some((sidecar, path.clone()))
        };
        Case {
            name: name_of(source),
            dialect: dialect.name.clone(),
            source: source.to_owned(),
            topic: topic.cloned(),
            sidecars: Sidecar::ALL.into_iter().filter_map(find).collect(),
            fallback_encoding: dialect.fallback_encoding,
        }
    }

    /// What makes this folder a task or probe. A `task.txt` of plain prose, such as an
    /// assignment's wording, does not: the file must start with its `task:` or `question:` line.
    pub fn description(&self, links: Links) -> Option<Description<'_>> {
        let read = |kind: TopicKind, path: &Path| {
            let text = read_text(path, links, Encoding::WINDOWS_1252)?;
            if !text.starts_with(&format!("{}:", kind.summary_key())) {
                return Ok(None);
            }
            let located = |fault| io::Error::other(format!("{}:{fault}", name_of(path)));
            let topic = Topic::parse(kind, self.path.canonicalize()?, &text).map_err(located)?;
            Ok(Some(Arc::new(topic)))
        };
        self.descriptions.iter().find_map(|(kind, path)| {
            let topic = read(*kind, path).map_err(|error: io::Error| error.to_string());
            Some((path.as_path(), topic.transpose()?))
        })
    }

    /// Whether the folder has ordinary cases, and none of the programs of a task or probe.
    pub fn has_only_ordinary_cases(&self) -> bool {
        let mut programs = self.programs.iter();
        !programs
            .clone()
            .any(|(path, dialect)| is_named_after(path, dialect))
            && programs.any(|(path, dialect)| self.case(path, dialect, None).is_recorded())
    }
}

pub(super) fn dialect_of<'d>(path: &Path, dialects: &'d [Dialect]) -> Option<&'d Dialect> {
    let (_, extension) = stem_and_extension(path)?;
    dialects
        .iter()
        .find(|dialect| dialect.extension == extension)
}

pub(super) fn is_named_after(program: &Path, dialect: &Dialect) -> bool {
    folded(stem_of(program)) == dialect.name.as_str()
}

fn stem_of(path: &Path) -> &OsStr {
    stem_and_extension(path).unwrap_or_default().0
}

/// One spelling for names that Windows or macOS takes to be the same: in lower case, and with
/// accents composed. A folder then has the same cases on every system.
fn folded(stem: &OsStr) -> OsString {
    match stem.to_str() {
        Some(text) => text.to_lowercase().nfc().collect::<String>().into(),
        None => stem.to_owned(),
    }
}
