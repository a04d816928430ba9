//! Finding dialects and strategies by the names that users type.

use std::ffi::OsStr;
use std::path::Path;

use quintet_runtime::semantics::{Axis, Strategy};

use crate::Dialect;

/// A file's stem, and its extension in lower case. A `.txt` that an editor has added is no part of
/// either: `Answer.NIAL.txt` gives `Answer` and `nial`.
pub fn stem_and_extension(path: &Path) -> Option<(&OsStr, String)> {
    let name = match path.extension() {
        Some(last) if last.eq_ignore_ascii_case("txt") => path.file_stem()?,
        _ => path.file_name()?,
    };
    let extension = name.to_string_lossy().rsplit_once('.')?.1.to_lowercase();
    Some((Path::new(name).file_stem()?, extension))
}

#[derive(Clone, Copy)]
pub struct Registry(pub &'static [&'static dyn Dialect]);

impl Registry {
    pub fn iter(self) -> impl Iterator<Item = &'static dyn Dialect> {
        self.0.iter().copied()
    }

    /// The dialects that have a renderer.
    pub fn writable(self) -> impl Iterator<Item = &'static dyn Dialect> {
        self.iter().filter(|dialect| dialect.renderer().is_some())
    }

    /// The error lists the valid names.
    pub fn named(self, name: &str) -> Result<&'static dyn Dialect, String> {
        let found = self
            .iter()
            .find(|dialect| dialect.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            format!(
                "there is no dialect '{name}'; the dialects are {}",
                listed(self.iter().map(|dialect| dialect.name()))
            )
        })
    }

    /// By extension, in any case, and behind a `.txt` that an editor has added.
    pub fn for_path(self, path: &Path) -> Option<&'static dyn Dialect> {
        let (_, extension) = stem_and_extension(path)?;
        self.iter().find(|dialect| dialect.extension() == extension)
    }

    /// A dialect's choice on an axis, if it has an answer there.
    pub fn answer(dialect: &dyn Dialect, axis: Axis) -> Option<Strategy> {
        (!dialect.unanswered().contains(&axis)).then(|| dialect.semantics().strategy(axis))
    }

    /// The choices that lessons use on an axis, the dialects' own among them.
    pub fn choices(self, axis: Axis) -> Vec<Strategy> {
        let mut choices = axis.choices();
        for answer in self
            .iter()
            .filter_map(|dialect| Registry::answer(dialect, axis))
        {
            choices.extend((!choices.contains(&answer)).then_some(answer));
        }
        choices
    }

    /// Every choice on an axis.
    pub fn all_choices(self, axis: Axis) -> Vec<Strategy> {
        [self.choices(axis), axis.extra_choices()].concat()
    }

    /// The dialects that take this choice.
    pub fn choosers(self, strategy: Strategy) -> impl Iterator<Item = &'static dyn Dialect> {
        self.iter()
            .filter(move |&dialect| Registry::answer(dialect, strategy.axis()) == Some(strategy))
    }

    /// Reads `AXIS=CHOICE`, where the choice is its own name or a dialect's.
    /// The error lists what would be valid.
    pub fn strategy(self, exchange: &str) -> Result<Strategy, String> {
        let lowered = exchange.to_lowercase();
        let (axis_name, choice) = lowered.split_once('=').unwrap_or((&lowered, ""));
        let (axis_name, choice) = (axis_name.trim(), choice.trim());
        let Some(&axis) = Axis::ALL.iter().find(|axis| axis.name() == axis_name) else {
            let axes = listed(Axis::ALL.iter().map(|axis| axis.name()));
            return Err(format!(
                "there is no axis '{axis_name}'; write AXIS=CHOICE, where the axes are {axes}"
            ));
        };
        let (choices, dialect) = (self.all_choices(axis), self.named(choice).ok());
        let own_name = choices
            .iter()
            .copied()
            .find(|strategy| strategy.choice().name() == choice);
        own_name
            .or_else(|| Registry::answer(dialect?, axis))
            .ok_or_else(|| {
                let problem = match dialect {
                    Some(dialect) => format!(
                        "{} has no answer on the axis '{axis_name}'",
                        dialect.title()
                    ),
                    None if choice.is_empty() => format!("write {axis_name}=CHOICE"),
                    None => format!("'{choice}' is no choice on the axis '{axis_name}'"),
                };
                let answering = self
                    .iter()
                    .filter(|&dialect| Registry::answer(dialect, axis).is_some());
                let valid = choices
                    .iter()
                    .map(|strategy| strategy.choice().name())
                    .chain(answering.map(|dialect| dialect.name()));
                format!("{problem}; the choices are {}", listed(valid))
            })
    }
}

fn listed<'n>(names: impl Iterator<Item = &'n str>) -> String {
    names.collect::<Vec<_>>().join(", ")
}
