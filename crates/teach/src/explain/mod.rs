//! Which choices a program depends on, and where.
//!
//! ```text
//! a fast run for each choice -> those that differ -> divergence -> history -> blame -> report
//! ```
//!
//! Whether a choice matters is decided by unobserved runs alone: by what they print, and by the
//! kind and line of their error. Only a variant that differs is run again, under observation.

mod blame;
mod divergence;
mod events;
mod history;
pub(crate) mod objects;
pub(crate) mod phrases;
pub mod report;
mod runner;
mod span_index;

use std::sync::Mutex;

pub use blame::{Blame, Site};
use quintet_frontend::{Dialect, Registry};
use quintet_ir::Program;
use quintet_runtime::semantics::{Axis, Semantics, Strategy};
pub use runner::{RepeatableRunner, Replay, RunResult};
use span_index::SpanIndex;

/// A variant may take this many times the budget of a program that ends, so that a few more
/// iterations are not mistaken for an endless loop.
const HEADROOM: u64 = 2;
/// Each run may hold a large heap.
const MOST_THREADS: usize = 4;

pub struct Explanation {
    pub run: RunResult,
    /// The axes that matter, in the order in which they first do.
    pub findings: Vec<Finding>,
    /// The axes on which a variant ran out of its budget before any difference showed.
    pub undecided: Vec<Axis>,
    pub indifferent: Vec<Axis>,
    /// The run under all of another dialect's choices, if that was the question.
    pub other: Option<(&'static dyn Dialect, RunResult)>,
}

pub struct Finding {
    pub here: Strategy,
    /// Never empty, and the earliest first.
    pub differences: Vec<Difference>,
    /// The other choices on this axis that were tried, and change nothing.
    pub harmless: Vec<Strategy>,
}

pub struct Difference {
    pub choice: Strategy,
    /// `None` if the runs are too long to follow as far as the difference.
    pub blame: Option<Blame>,
    /// What the program then does, such as "prints `-4` in place of `-3`".
    pub consequence: String,
    /// Whether it then comes to an end within the budget.
    pub ends: bool,
    /// The choices without which this one changes nothing.
    pub needs: Vec<Strategy>,
}

struct Explainer<'i> {
    runner: &'i RepeatableRunner<'i>,
    spans: SpanIndex,
    steps: u64,
}

struct Variant {
    semantics: Semantics,
    run: RunResult,
}

enum Effect {
    Harmless,
    Undecided,
    Differs(Difference),
}

/// Tries each of `choices` that is not in use already. `program` is the runner's program, lowered.
pub fn explain(
    runner: &RepeatableRunner,
    program: &Program,
    choices: Vec<Strategy>,
    steps: u64,
) -> Explanation {
    let (explainer, own) = Explainer::begin(runner, program, steps);
    let others = choices
        .into_iter()
        .filter(|&choice| choice != own.semantics.strategy(choice.axis()));
    let effects = in_parallel(others.collect(), |&choice| {
        explainer.effect(choice, &own, &explainer.variant(&[choice]))
    });
    Explanation::new(own, effects)
}

/// Takes all of `other`'s choices at once, and finds those that are responsible for the outcome.
pub fn explain_as(
    runner: &RepeatableRunner,
    program: &Program,
    other: &'static dyn Dialect,
    steps: u64,
) -> Explanation {
    let (explainer, own) = Explainer::begin(runner, program, steps);
    let answers = Axis::ALL
        .iter()
        .filter_map(|&axis| Registry::answer(other, axis));
    let all: Vec<Strategy> = answers
        .filter(|&choice| choice != own.semantics.strategy(choice.axis()))
        .collect();
    let together = explainer.variant(&all);
    let without = |choices: &[Strategy], left_out: Strategy| -> Vec<Strategy> {
        choices
            .iter()
            .copied()
            .filter(|&choice| choice != left_out)
            .collect()
    };
    let changes_nothing = together.run.agrees_with(&own.run);
    // Minimise the set: drop each choice without which the outcome stays the same.
    let mut needed = if changes_nothing {
        Vec::new()
    } else {
        all.clone()
    };
    for choice in needed.clone() {
        let rest = without(&needed, choice);
        if explainer.variant(&rest).run.agrees_with(&together.run) {
            needed = rest;
        }
    }
    let effects = in_parallel(all, |&choice| {
        let alone = explainer.variant(&[choice]);
        match (needed.contains(&choice), alone.run.agrees_with(&own.run)) {
            (true, true) => {
                let rest = without(&needed, choice);
                let (here, there) = (explainer.variant(&rest), explainer.variant(&needed));
                let mut effect = explainer.effect(choice, &here, &there);
                if let Effect::Differs(difference) = &mut effect {
                    difference.needs = rest;
                }
                effect
            }
            (false, _) if changes_nothing || !alone.run.agrees_with(&together.run) => {
                Effect::Harmless
            }
            _ => explainer.effect(choice, &own, &alone),
        }
    });
    Explanation {
        other: Some((other, together.run)),
        ..Explanation::new(own, effects)
    }
}

impl<'i> Explainer<'i> {
    fn begin(runner: &'i RepeatableRunner<'i>, program: &Program, steps: u64) -> (Self, Variant) {
        let mut explainer = Explainer {
            runner,
            spans: SpanIndex::default(),
            steps,
        };
        let own = explainer.variant(&[]);
        explainer.spans = SpanIndex::new([program].into_iter().chain(&runner.loaded_by(&own.run)));
        if own.run.limit().is_none() {
            explainer.steps = steps.saturating_mul(HEADROOM);
        }
        (explainer, own)
    }

    fn variant(&self, choices: &[Strategy]) -> Variant {
        let mut semantics = self.runner.setup.semantics;
        choices
            .iter()
            .for_each(|&choice| semantics.exchange(choice));
        Variant {
            semantics,
            run: self.runner.run(semantics, self.steps, None),
        }
    }

    fn effect(&self, choice: Strategy, here: &Variant, there: &Variant) -> Effect {
        if here.run.agrees_with(&there.run) {
            return Effect::Harmless;
        }
        let blame = self.blame(choice.axis(), [here, there]);
        let ends = there.run.limit().is_none();
        // A variant that copies more is slower, which is no difference in meaning.
        let may_be_slower = (!ends || here.run.limit().is_some())
            && here.run.first_output_difference(&there.run).is_none();
        if blame.is_none() && may_be_slower {
            return Effect::Undecided;
        }
        let consequence = phrases::consequence(&here.run, &there.run);
        Effect::Differs(Difference {
            choice,
            blame,
            consequence,
            ends,
            needs: Vec::new(),
        })
    }
}

impl Explanation {
    fn new(own: Variant, mut effects: Vec<(Strategy, Effect)>) -> Self {
        let (mut findings, mut undecided, mut indifferent) = (Vec::new(), Vec::new(), Vec::new());
        for &axis in Axis::ALL {
            let mut finding = Finding {
                here: own.semantics.strategy(axis),
                differences: Vec::new(),
                harmless: Vec::new(),
            };
            let mut is_open = false;
            for (choice, effect) in effects.extract_if(.., |(choice, _)| choice.axis() == axis) {
                match effect {
                    Effect::Harmless => finding.harmless.push(choice),
                    Effect::Undecided => is_open = true,
                    Effect::Differs(difference) => finding.differences.push(difference),
                }
            }
            finding.differences.sort_by_key(Difference::moment);
            match (finding.differences.is_empty(), is_open) {
                (false, _) => findings.push(finding),
                (true, true) => undecided.push(axis),
                (true, false) => indifferent.push(axis),
            }
        }
        findings.sort_by_key(|finding| finding.differences.first().map(Difference::moment));
        Explanation {
            run: own.run,
            findings,
            undecided,
            indifferent,
            other: None,
        }
    }
}

impl Difference {
    fn moment(&self) -> u64 {
        self.blame.as_ref().map_or(u64::MAX, |blame| blame.moment)
    }
}

/// Each job with its result, in the order given.
fn in_parallel<Job: Send, Done: Send>(
    jobs: Vec<Job>,
    work: impl Fn(&Job) -> Done + Sync,
) -> Vec<(Job, Done)> {
    let mut slots: Vec<(Job, Option<Done>)> = jobs.into_iter().map(|job| (job, None)).collect();
    let waiting = Mutex::new(slots.iter_mut());
    let serve = || {
        while let Some((job, done)) = waiting.lock().ok().and_then(|mut waiting| waiting.next()) {
            *done = Some(work(job));
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(MOST_THREADS)
        {
            // If no thread can be started, this one does all the work.
            let _ = std::thread::Builder::new()
                .stack_size(divergence::STACK_BYTES)
                .spawn_scoped(scope, serve);
        }
        serve();
    });
    slots
        .into_iter()
        .filter_map(|(job, done)| Some((job, done?)))
        .collect()
}
