//! A built-in task or probe: the same thing, written separately in each dialect.

use std::collections::BTreeMap;

use quintet_conformance::{Topic, TopicKind};
use quintet_driver::{Input, Setup};
use quintet_frontend::Dialect;
use quintet_ir::{Program, SourceId, Span};
use quintet_runtime::host::MemoryHost;

use super::counterparts::{self, Outline};
use super::run::{Transcript, USUAL_STEPS};
use super::{Column, Comparison, Core, Version};

pub(super) struct Example {
    /// Such as `probes/division`.
    pub folder: &'static str,
    pub topic: Topic,
    files: BTreeMap<&'static str, &'static str>,
}

impl Example {
    pub fn all() -> Vec<Example> {
        let mut folders = BTreeMap::<_, BTreeMap<_, _>>::new();
        for (path, text) in quintet_suite::files() {
            if let Some((folder, file)) = path.rsplit_once('/') {
                folders.entry(folder).or_default().insert(file, text);
            }
        }
        let example = |(folder, files): (&'static str, BTreeMap<_, _>)| {
            let topic = TopicKind::ALL.into_iter().find_map(|kind| {
                let description: &&str = files.get(&*kind.file_name())?;
                Topic::parse(kind, folder.into(), description).ok()
            })?;
            Some(Example {
                folder,
                topic,
                files,
            })
        };
        folders.into_iter().filter_map(example).collect()
    }

    /// Whether its point is the text that is written, rather than the values.
    pub fn is_about_text(&self) -> bool {
        self.files.keys().any(|file| file.ends_with(".out"))
    }

    pub fn compare(&self, dialects: &[&'static dyn Dialect]) -> Comparison {
        let (mut columns, programs): (Vec<_>, Vec<_>) =
            dialects.iter().map(|&dialect| self.column(dialect)).unzip();
        let outlines: Vec<Outline> = (dialects.iter().zip(&programs))
            .map(|(&dialect, program)| Outline::new(dialect, program.as_ref()))
            .collect();
        let (mut core, numbered) = (None, counterparts::number(&outlines));
        for ((column, program), numbers) in columns.iter_mut().zip(&programs).zip(numbered) {
            let (Ok(version), Some(program)) = (&mut column.version, program) else {
                continue;
            };
            version.links = numbers.iter().map(|(at, n)| (at.range(), *n)).collect();
            let number = |span: Span| Some(numbers.iter().find(|(at, _)| *at == span)?.1);
            let heading = format!("Core IR of the {} program", column.heading);
            core.get_or_insert_with(|| Core::new(heading, program, number));
        }
        Comparison {
            caption: Some(self.topic.summary.clone()),
            columns,
            core,
        }
    }

    fn column(&self, dialect: &'static dyn Dialect) -> (Column, Option<Program>) {
        let column = |version| Column {
            dialect,
            heading: dialect.title().to_owned(),
            version,
        };
        let Some((version, program)) = self.version(dialect) else {
            let reason = self.topic.why_not(dialect.name());
            let reason = reason.unwrap_or("It has no such program.");
            return (column(Err(reason.to_owned())), None);
        };
        (column(Ok(version)), program)
    }

    /// A program that shows a syntax error has a text and a run, but no IR.
    fn version(&self, dialect: &'static dyn Dialect) -> Option<(Version, Option<Program>)> {
        let name = format!("{}.{}", dialect.name(), dialect.extension());
        let text = self.files.get(&*name)?;
        let input = self.files.get(&*format!("{}.in", dialect.name()));
        let mut host = MemoryHost::new()
            .watching_values()
            .with_input(input.copied().unwrap_or_default());
        let setup = Setup::new(dialect);
        let prepared = setup.prepare(Input::text(&name, text), &mut host);
        let program = prepared.program.as_ref().ok().cloned();
        let version = Version {
            source: prepared.sources.get(SourceId(0))?.clone(),
            links: Vec::new(),
            run: Transcript::new(&setup, prepared, host, USUAL_STEPS),
        };
        Some((version, program))
    }
}
