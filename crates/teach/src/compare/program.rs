//! A user's program beside its translations.
//!
//! Each translation and the IR say which span of the original their parts came from, so a span
//! of the original names a construct in all of them.

use std::collections::BTreeMap;

use quintet_driver::{Input, Prepared, Setup};
use quintet_frontend::Dialect;
use quintet_ir::{Diagnostic, Program, SourceId, Sources, Span};
use quintet_runtime::host::MemoryHost;
use quintet_translate::{StepBudget, translate};

use super::run::{Transcript, clipped, limited, place};
use super::{Chapter, Column, Comparison, Core, Version, links};

/// A lowered program, whose main text is the first of `sources`.
pub struct UserProgram<'s> {
    pub setup: &'s Setup,
    pub sources: &'s Sources,
    pub program: &'s Program,
    /// How many steps each run may take.
    pub steps: u64,
}

/// A number for each stretch of the original that something came from.
#[derive(Default)]
struct Constructs(BTreeMap<(usize, usize), usize>);

impl Constructs {
    fn number(&mut self, span: Span) -> Option<usize> {
        let (range, next) = (span.range(), self.0.len());
        (span.source == SourceId(0) && !range.is_empty())
            .then(|| *self.0.entry((range.start, range.end)).or_insert(next))
    }
}

impl UserProgram<'_> {
    /// The original runs in `host`, which may let it read files.
    pub fn compare(&self, dialects: &[&'static dyn Dialect], host: MemoryHost) -> Chapter {
        let mut constructs = Constructs::default();
        let core = Core::new("Core IR".to_owned(), self.program, |span| {
            constructs.number(span)
        });
        let is_original = |dialect: &&dyn Dialect| dialect.name() == self.setup.dialect.name();
        let mut columns: Vec<Column> = dialects
            .iter()
            .filter(|dialect| !is_original(dialect))
            .map(|&dialect| Column {
                dialect,
                heading: dialect.title().to_owned(),
                version: self.translation(dialect, &mut constructs),
            })
            .collect();
        if let Some(position) = dialects.iter().position(is_original) {
            columns.insert(position, self.original(constructs, host));
        }
        let name = &self.sources[SourceId(0)].name;
        Chapter {
            name: "program".to_owned(),
            title: name.to_string(),
            part: "",
            comparisons: vec![Comparison {
                caption: None,
                columns,
                core: Some(core),
            }],
            notes: Vec::new(),
        }
    }

    fn original(&self, constructs: Constructs, host: MemoryHost) -> Column {
        let prepared = Prepared {
            sources: self.sources.clone(),
            warnings: Vec::new(),
            program: Ok(self.program.clone()),
        };
        let links = constructs.0.into_iter();
        let version = self.sources.get(SourceId(0)).map(|source| Version {
            source: source.clone(),
            links: links.map(|((start, end), n)| (start..end, n)).collect(),
            run: Transcript::new(self.setup, prepared, host, self.steps),
        });
        Column {
            dialect: self.setup.dialect,
            heading: format!("{} (original)", self.setup.dialect.title()),
            version: version.ok_or_else(|| "It has no text.".to_owned()),
        }
    }

    fn translation(
        &self,
        dialect: &'static dyn Dialect,
        constructs: &mut Constructs,
    ) -> Result<Version, String> {
        let from = limited(self.setup.clone(), self.steps);
        let budget = StepBudget(self.steps);
        let translation = translate(&from, self.sources, self.program, dialect, budget)
            .map_err(|refusal| self.reason(&refusal))?;
        let (setup, mut host) = (Setup::new(dialect), MemoryHost::new());
        let text = translation.rendered.text;
        let prepared = setup.prepare(Input::text("translation", &text), &mut host);
        // A translation that was seen to end may need more steps than its original.
        let steps = match translation.agreement.complete {
            true => self.steps.saturating_mul(4),
            false => self.steps,
        };
        Ok(Version {
            source: Sources::default().add("translation", None, text),
            links: links(translation.rendered.origins, |span| constructs.number(span)),
            run: Transcript::new(&setup, prepared, host, steps),
        })
    }

    fn reason(&self, refusal: &Diagnostic) -> String {
        let mut reason = match place(refusal, self.sources) {
            Some(place) => format!("At {place} of the original: "),
            None => String::new(),
        };
        reason += &clipped(&refusal.message);
        for hint in &refusal.hints {
            // The hint names the flag of `translate`.
            let hint = hint.replace("--check waits", "a higher --max-steps waits");
            reason += &format!(" ({})", clipped(&hint));
        }
        reason
    }
}
