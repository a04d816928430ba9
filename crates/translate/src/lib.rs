//! Translation between any two dialects, through the core IR.
//! Internal to quintet, with no stable API.
//!
//! ```text
//! IR -> read -> operators, sharing, words, loops, booleans -> finish, names -> the renderer
//! ```
//!
//! No pass knows a dialect: each compares the two sides' strategies and vocabularies. What a
//! pass cannot settle from the text it records as a doubt. A program that translates reads no
//! input, so running both settles every doubt, and a translation that differs is refused.

mod booleans;
mod finish;
mod helpers;
mod loops;
mod names;
mod operators;
mod read;
mod remarks;
mod results;
mod sharing;
mod signs;
mod types;
mod unit;
mod verify;
mod words;

use std::collections::BTreeSet;

use quintet_driver::Setup;
use quintet_frontend::Dialect;
use quintet_frontend::render::{Page, Rendered, Vocabulary, Word, refusal};
use quintet_ir::{Diagnostic, Name, Program, Source, SourceId, Sources, Span};
use quintet_runtime::language::Rules;
use quintet_runtime::semantics::{Axis, Plan, Semantics};
pub use verify::{Effort, Evidence};

pub struct Translation {
    pub rendered: Rendered,
    pub evidence: Evidence,
}

/// Translates a lowered program, whose main text is the first of `sources`.
pub fn translate(
    from: &Setup,
    sources: &Sources,
    program: &Program,
    to: &'static dyn Dialect,
    effort: Effort,
) -> Result<Translation, Diagnostic> {
    let (mut original, mut first_refusal) = (None, None);
    let sides = Side::both(from, to)?;
    for guesses in Guesses::all_for(sides[0].plan) {
        let mut job = Job::new(sides, guesses);
        let attempt = job
            .render(program, Some(&sources[SourceId(0)]))
            .and_then(|rendered| {
                let original = original
                    .get_or_insert_with(|| verify::Original::run(from, sources, program, effort));
                Ok(Translation {
                    evidence: original.compare(&job, &rendered)?,
                    rendered,
                })
            });
        match attempt {
            Ok(translation) => return Ok(translation),
            Err(refusal) => _ = first_refusal.get_or_insert(refusal),
        }
    }
    let mut refusal = first_refusal
        .unwrap_or_else(|| refusal(Span::default(), "this program", "no reading of it fits"));
    refusal.message = refusal
        .message
        .replacen(':', &format!(" into {}:", to.title()), 1);
    Err(refusal)
}

/// Writes a program of the common core, without running it. In such a program the [`Word`]s
/// stand for themselves, indexes start at 0, division rounds down, and scope is lexical.
pub fn write_common(program: &Program, to: &'static dyn Dialect) -> Result<String, Diagnostic> {
    use quintet_runtime::semantics::*;
    let mut from = Setup::new(to);
    from.semantics = Semantics {
        division: &Floor,
        remainder: &SignOfDivisor,
        first_index: &FromZero,
        scope: &Lexical,
        outer_assignment: &Local,
        ..from.semantics
    };
    let mut job = Job::new(Side::both(&from, to)?, Guesses::default());
    job.from.words.reads = &[("length", Word::Length), ("append", Word::Append)];
    job.from.words.main = None;
    Ok(job.render(program, None)?.text)
}

/// Readings of the source that its text leaves open. Each is tried until one holds up.
#[derive(Clone, Copy, Default)]
struct Guesses {
    /// Dividing integers gives fractions, and is not always exact.
    fractions: bool,
    /// A function that assigns to a global's name means the global, not a variable of its own.
    assigns_globals: bool,
}

impl Guesses {
    fn all_for(plan: Plan) -> impl Iterator<Item = Guesses> {
        let other = Guesses {
            fractions: !plan.division.gives_integers(),
            assigns_globals: plan.outer_assignment.writes_through() && plan.scope.sees_callers(),
        };
        std::iter::once(Guesses::default())
            .chain((other.fractions || other.assigns_globals).then_some(other))
    }
}

#[derive(Clone, Copy)]
struct Side {
    dialect: &'static dyn Dialect,
    title: &'static str,
    /// Only to tell whether two choices are the same one. What a choice does is in `plan`.
    semantics: Semantics,
    plan: Plan,
    rules: &'static Rules,
    words: Vocabulary,
}

impl Side {
    /// The source and the target. A choice that has no plan cannot be translated.
    fn both(from: &Setup, to: &'static dyn Dialect) -> Result<[Side; 2], Diagnostic> {
        let side = |dialect: &'static dyn Dialect, semantics: Semantics| {
            let plan = semantics.plan().map_err(|choice| {
                let reason = format!("the translator does not know what {choice:?} does");
                let construct = format!("this program into {}", to.title());
                refusal(Span::default(), &construct, &reason)
            })?;
            Ok::<_, Diagnostic>(Side {
                dialect,
                title: dialect.title(),
                semantics,
                plan,
                rules: semantics.language.rules(),
                words: *dialect.renderer().vocabulary(),
            })
        };
        Ok([
            side(from.dialect, from.semantics)?,
            side(to, to.semantics())?,
        ])
    }

    fn copies_on_assignment(&self) -> bool {
        self.plan.assignment.copies()
    }
}

/// Something that may mean another thing in the target, and the refusal if it does.
struct Doubt {
    axis: Axis,
    refusal: Diagnostic,
    /// It could differ in a run that meets no error, so it needs a finished run to be cleared.
    serious: bool,
}

struct Job {
    from: Side,
    to: Side,
    guesses: Guesses,
    doubts: Vec<Doubt>,
    /// The function that was the main code, if there was one.
    main_span: Span,
    /// Parameters that stand for globals which functions change.
    carried: BTreeSet<Name>,
}

impl Job {
    fn new([from, to]: [Side; 2], guesses: Guesses) -> Self {
        Job {
            from,
            to,
            guesses,
            doubts: Vec::new(),
            main_span: Span::default(),
            carried: BTreeSet::new(),
        }
    }

    fn render(
        &mut self,
        program: &Program,
        source: Option<&Source>,
    ) -> Result<Rendered, Diagnostic> {
        let declares = self.to.rules.typed_variables;
        let mut helpers = helpers::Helpers::new(declares);
        let mut unit = read::read(self, program)?;
        operators::adapt(self, &mut unit, &mut helpers)?;
        sharing::adapt(self, &mut unit)?;
        words::adapt(self, &mut unit, &mut helpers)?;
        loops::adapt(self, &mut unit)?;
        booleans::adapt(self, &mut unit, &mut helpers)?;
        names::protect_from_recursion(self, &mut unit)?;
        if declares {
            let types = types::Types::infer(&unit, false, false);
            finish::declare(self, &mut unit, types)?;
        }
        finish::shorten_updates(self, &mut unit)?;
        names::restore(self, &mut unit)?;
        let program = finish::assemble(self, unit)?;

        let remarks =
            source.map(|source| remarks::attach(self.from.dialect.syntax(), source, &program));
        let mut page = Page::new(
            self.to.dialect.renderer().vocabulary(),
            remarks.unwrap_or_default(),
        );
        self.to
            .dialect
            .renderer()
            .program(&mut page, &program.body)?;
        Ok(page.finish())
    }

    fn types(&self, unit: &unit::Unit) -> types::Types {
        types::Types::infer(unit, self.guesses.fractions, self.from.words.walks_entries)
    }

    fn differs(&self, axis: Axis) -> bool {
        self.from.semantics.strategy(axis) != self.to.semantics.strategy(axis)
    }

    fn doubt_if(&mut self, applies: bool, axis: Axis, span: Span, construct: &str, reason: &str) {
        if applies
            && !self
                .doubts
                .iter()
                .any(|doubt| doubt.axis == axis && doubt.serious)
        {
            self.doubts.push(Doubt {
                axis,
                refusal: refusal(span, construct, reason),
                serious: true,
            });
        }
    }

    fn doubt_if_differs(&mut self, axis: Axis, span: Span, construct: &str, reason: &str) {
        self.doubt_if(self.differs(axis), axis, span, construct, reason);
    }

    /// A doubt that matters only in a run that one of the dialects would stop with an error.
    fn note(&mut self, axis: Axis, span: Span, construct: &str, reason: &str) {
        if self.differs(axis) && !self.doubts.iter().any(|doubt| doubt.axis == axis) {
            self.doubts.push(Doubt {
                axis,
                refusal: refusal(span, construct, reason),
                serious: false,
            });
        }
    }
}
