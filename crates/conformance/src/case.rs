//! A case is one source file; the files of the same stem beside it say what it must do.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::topic::{Topic, TopicKind};

/// All that the engine knows of a language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// In lower case, as users type it.
    pub name: String,
    /// Without the dot.
    pub extension: String,
    /// Whether each task and probe must have a program in it, or say why not.
    pub is_required: bool,
}

impl Dialect {
    pub fn new(name: &str, extension: &str) -> Self {
        Self {
            name: name.to_lowercase(),
            extension: extension.to_owned(),
            is_required: true,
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
}

/// The files that may stand beside a source file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Sidecar {
    Output,
    Error,
    Values,
    Input,
    Arguments,
    KnownFailure,
}

impl Case {
    pub(crate) fn new(source: PathBuf, dialect: &Dialect, topic: Option<Arc<Topic>>) -> Self {
        Self {
            name: slashed(&source),
            dialect: dialect.name.clone(),
            source,
            topic,
        }
    }

    pub(crate) fn folder(&self) -> &Path {
        folder_of(&self.source)
    }

    pub(crate) fn is_part_of(&self, kind: TopicKind) -> bool {
        self.topic.as_ref().is_some_and(|topic| topic.kind == kind)
    }

    pub(crate) fn sidecar(&self, sidecar: Sidecar) -> PathBuf {
        self.source.with_extension(match sidecar {
            Sidecar::Values if self.is_part_of(TopicKind::Task) => {
                return self.source.with_file_name("expected.values");
            }
            Sidecar::Values => "values",
            Sidecar::Output => "out",
            Sidecar::Error => "err",
            Sidecar::Input => "in",
            Sidecar::Arguments => "args",
            Sidecar::KnownFailure => "known-failure",
        })
    }

    /// Whether any file says what this program must do.
    pub(crate) fn is_recorded(&self) -> bool {
        [Sidecar::Output, Sidecar::Error, Sidecar::Values]
            .into_iter()
            .any(|sidecar| self.sidecar(sidecar).exists())
    }
}

/// The folder that holds `file`, which for a bare file name is the current one.
pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

fn slashed(path: &Path) -> String {
    let path = path.strip_prefix(".").unwrap_or(path);
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}
