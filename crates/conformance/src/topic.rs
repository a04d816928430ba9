//! Tasks and probes: folders that hold the same thing once in each dialect.
//!
//! A `task.txt` or `probe.txt` of `key: value` lines makes a folder one. Each dialect's program is
//! named after the dialect, as in `dixty.dx`.

use std::path::PathBuf;

use crate::case::Dialect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TopicKind {
    /// One job, with one expected result for all dialects.
    Task,
    /// One question, to which each dialect has its own answer.
    Probe,
}

impl TopicKind {
    pub const ALL: [Self; 2] = [Self::Task, Self::Probe];

    pub fn name(self) -> &'static str {
        match self {
            Self::Task => "task",
            Self::Probe => "probe",
        }
    }

    /// The file that describes a topic of this kind.
    pub fn file_name(self) -> String {
        format!("{}.txt", self.name())
    }

    pub(crate) fn summary_key(self) -> &'static str {
        match self {
            Self::Task => "task",
            Self::Probe => "question",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topic {
    pub kind: TopicKind,
    /// The folder's name.
    pub name: String,
    pub folder: PathBuf,
    /// What the task does, or the probe's question.
    pub summary: String,
    /// The semantic axis on which the answer depends.
    pub axis: Option<String>,
    /// The row of the dialects' semantic profiles that the probe covers.
    pub profile: Option<String>,
    /// The dialects that have no program, each with the reason.
    pub cannot: Vec<(String, String)>,
}

impl Topic {
    /// Reads a topic's description. A fault is worded as `LINE: what is wrong`.
    pub fn parse(kind: TopicKind, folder: PathBuf, description: &str) -> Result<Self, String> {
        let name = folder
            .file_name()
            .unwrap_or(folder.as_os_str())
            .to_string_lossy()
            .into_owned();
        let summary_key = kind.summary_key();
        let (mut summary, mut axis, mut profile, mut cannot) = (None, None, None, Vec::new());
        for (number, line) in (1..).zip(description.lines()) {
            if line.trim().is_empty() {
                continue;
            }
            let (key, value) = line
                .split_once(':')
                .map(|(key, value)| (key.trim(), value.trim().to_owned()))
                .filter(|(_, value)| !value.is_empty())
                .ok_or_else(|| format!("{number}: expected `key: value`"))?;
            match (key, key.strip_prefix("cannot ")) {
                (_, Some(dialect)) => cannot.push((dialect.trim().to_lowercase(), value)),
                ("axis", _) => axis = Some(value),
                ("profile", _) => profile = Some(value),
                _ if key == summary_key => summary = Some(value),
                _ => {
                    return Err(format!(
                        "{number}: unknown key `{key}`; expected `{summary_key}`, `axis`, \
                         `profile` or `cannot DIALECT`"
                    ));
                }
            }
        }
        let summary = summary.ok_or_else(|| format!("1: there is no `{summary_key}:` line"))?;
        Ok(Self {
            kind,
            name,
            folder,
            summary,
            axis,
            profile,
            cannot,
        })
    }

    /// The file name of a dialect's program in any topic.
    pub fn program_name(dialect: &Dialect) -> String {
        format!("{}.{}", dialect.name, dialect.extension)
    }

    /// Why this dialect has no program.
    pub fn why_not(&self, dialect: &str) -> Option<&str> {
        self.cannot
            .iter()
            .find(|(name, _)| name == dialect)
            .map(|(_, reason)| reason.as_str())
    }
}
