//! A case is one source file; the files of the same stem beside it say what it must do.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quintet_frontend::{Encoding, stem_and_extension};

use crate::files::{Links, folder_of, read_text};
use crate::topic::{Topic, TopicKind};

/// The stem of the `.values` file that all programs of a task share.
pub(crate) const TASK_VALUES_STEM: &str = "expected";

/// All that the engine knows of a language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// In lower case, as users type it.
    pub name: String,
    /// Without the dot.
    pub extension: String,
    /// Whether each task and probe must have a program in it, or say why not.
    pub is_required: bool,
    /// The guess for a file of a case that is not Unicode.
    pub fallback_encoding: Encoding,
}

impl Dialect {
    pub fn new(name: &str, extension: &str) -> Self {
        Self {
            name: name.to_lowercase(),
            extension: extension.to_owned(),
            is_required: true,
            fallback_encoding: Encoding::WINDOWS_1252,
        }
    }
}

/// One program to run. Its files are read only when it runs, so a broken one fails alone.
#[derive(Clone, Debug)]
pub struct Case {
    /// The source file's path as it was given, with `/` between its parts.
    pub name: String,
    pub dialect: String,
    /// Need not exist for a dialect that a task or probe leaves out.
    pub source: PathBuf,
    /// The task or probe that this program belongs to.
    pub topic: Option<Arc<Topic>>,
    /// The files that were found beside it.
    pub(crate) sidecars: BTreeMap<Sidecar, PathBuf>,
    pub(crate) fallback_encoding: Encoding,
}

/// The files that may stand beside a source file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sidecar {
    Output,
    Error,
    Values,
    Input,
    Arguments,
    KnownFailure,
}

impl Sidecar {
    pub const ALL: [Self; 6] = [
        Self::Output,
        Self::Error,
        Self::Values,
        Self::Input,
        Self::Arguments,
        Self::KnownFailure,
    ];

    /// By the rule for programs, so `a.OUT` and `a.out.txt` count as `a.out` does.
    pub fn of(path: &Path) -> Option<Self> {
        let (_, extension) = stem_and_extension(path)?;
        Self::ALL
            .into_iter()
            .find(|sidecar| sidecar.extension() == extension)
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Output => "out",
            Self::Error => "err",
            Self::Values => "values",
            Self::Input => "in",
            Self::Arguments => "args",
            Self::KnownFailure => "known-failure",
        }
    }

    /// Whether it says what a program must do.
    pub fn is_expectation(self) -> bool {
        matches!(self, Self::Output | Self::Error | Self::Values)
    }
}

impl Case {
    pub(crate) fn folder(&self) -> &Path {
        folder_of(&self.source)
    }

    pub(crate) fn is_part_of(&self, kind: TopicKind) -> bool {
        self.topic.as_ref().is_some_and(|topic| topic.kind == kind)
    }

    /// The file that was found, or else the one to create.
    pub(crate) fn sidecar(&self, sidecar: Sidecar) -> PathBuf {
        if let Some(found) = self.sidecars.get(&sidecar) {
            return found.clone();
        }
        let mut name = match stem_and_extension(&self.source) {
            _ if sidecar == Sidecar::Values && self.is_part_of(TopicKind::Task) => {
                TASK_VALUES_STEM.into()
            }
            parts => parts.unwrap_or_default().0.to_owned(),
        };
        name.push(format!(".{}", sidecar.extension()));
        self.source.with_file_name(name)
    }

    /// The text of a file beside the program, or `None` if there is no such file.
    pub(crate) fn read(&self, sidecar: Sidecar, links: Links) -> io::Result<Option<String>> {
        let read = |path: &PathBuf| read_text(path, links, self.fallback_encoding);
        self.sidecars.get(&sidecar).map(read).transpose()
    }

    /// The lines of `.args`. Editors leave blank lines at the end, and those are no arguments.
    pub(crate) fn arguments(&self, links: Links) -> io::Result<Vec<String>> {
        let text = self.read(Sidecar::Arguments, links)?.unwrap_or_default();
        let mut arguments: Vec<_> = text.lines().map(String::from).collect();
        while arguments.pop_if(|last| last.trim().is_empty()).is_some() {}
        Ok(arguments)
    }

    /// Whether any file says what this program must do.
    pub(crate) fn is_recorded(&self) -> bool {
        self.sidecars.keys().any(|sidecar| sidecar.is_expectation())
    }
}
