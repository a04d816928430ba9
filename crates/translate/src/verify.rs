//! Running a program beside its translation, in memory, and comparing the printed values.

use quintet_driver::{Input, Prepared, Setup};
use quintet_frontend::render::{Rendered, refusal};
use quintet_ir::{Diagnostic, Program, Sources, Span};
use quintet_runtime::Limits;
use quintet_runtime::host::MemoryHost;

use super::Translator;

/// How many steps each of the two runs may take.
#[derive(Clone, Copy, Debug)]
pub struct StepBudget(pub u64);

impl StepBudget {
    /// A second or two, which covers the benchmark kernels at full size.
    pub const USUAL: StepBudget = StepBudget(100_000_000);
}

/// What the two runs showed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Agreement {
    /// How many printed values were found to agree.
    pub values: usize,
    /// Both runs ended. If not, they agree as far as they ran, and no serious obligation is open.
    pub complete: bool,
    /// Both stopped with an error after those values.
    pub failed: bool,
}

/// Whether a run was cut short by its budget, which says nothing about what the program means.
pub fn is_resource_limit(error: &Diagnostic) -> bool {
    ["StepLimit", "TimeLimit", "MemoryLimit", "OutputLimit"].contains(&&*error.kind)
}

struct Behaviour {
    values: Vec<String>,
    error: Option<Diagnostic>,
}

impl Behaviour {
    fn new(
        setup: &Setup,
        budget: StepBudget,
        prepare: impl FnOnce(&Setup, &mut MemoryHost) -> Prepared,
    ) -> Behaviour {
        const MOST_OUTPUT: u64 = 16 << 20;
        // A step can be slow, as on a huge integer, so time has its limit too.
        const STEPS_PER_SECOND: u64 = 5_000_000;
        let mut setup = setup.clone();
        setup.options.limits = Limits {
            steps: Some(budget.0),
            output: Some(MOST_OUTPUT),
            ..setup.options.limits
        };
        let time = std::time::Duration::from_secs((budget.0 / STEPS_PER_SECOND).clamp(10, 3600));
        let mut host = MemoryHost::new().watching_values().with_time_limit(time);
        let prepared = prepare(&setup, &mut host);
        let error = setup.run(prepared, &mut host).0.err();
        Behaviour {
            values: host.take_values().iter().map(ToString::to_string).collect(),
            error,
        }
    }

    fn is_cut_short(&self) -> bool {
        self.error.as_ref().is_some_and(is_resource_limit)
    }

    fn agrees_with(&self, other: &Behaviour) -> bool {
        let is_prefix = |short: &Behaviour, long: &Behaviour| {
            short.is_cut_short() && long.values.starts_with(&short.values)
        };
        is_prefix(self, other)
            || is_prefix(other, self)
            || (self.values == other.values && self.error.is_some() == other.error.is_some())
    }
}

pub(super) struct Original<'o> {
    setup: &'o Setup,
    sources: &'o Sources,
    program: &'o Program,
    budget: StepBudget,
    run: Behaviour,
}

impl<'o> Original<'o> {
    pub fn run(
        setup: &'o Setup,
        sources: &'o Sources,
        program: &'o Program,
        budget: StepBudget,
    ) -> Self {
        Original {
            setup,
            sources,
            program,
            budget,
            run: Self::run_under(setup, sources, program, budget),
        }
    }

    fn run_under(
        setup: &Setup,
        sources: &Sources,
        program: &Program,
        budget: StepBudget,
    ) -> Behaviour {
        Behaviour::new(setup, budget, |_, _| Prepared {
            sources: sources.clone(),
            warnings: Vec::new(),
            program: Ok(program.clone()),
        })
    }

    pub fn compare(
        &self,
        translator: &Translator,
        rendered: &Rendered,
    ) -> Result<Agreement, Diagnostic> {
        let mut unreadable = None;
        // A helper can take several steps for what the original does in one.
        let factor = if self.run.is_cut_short() { 1 } else { 4 };
        let budget = StepBudget(self.budget.0.saturating_mul(factor));
        let mut target = Setup::new(translator.to.dialect);
        target.options.limits.memory = self.setup.options.limits.memory;
        let translated = Behaviour::new(&target, budget, |setup, host| {
            let prepared = setup.prepare(Input::text("translation", &rendered.text), host);
            unreadable = prepared.program.as_ref().err().cloned();
            prepared
        });
        if let Some(error) = unreadable {
            return Err(refusal(origin(rendered, &error), "this", &error.message));
        }
        let complete = !self.run.is_cut_short() && !translated.is_cut_short();
        if !self.run.agrees_with(&translated) {
            return Err(self.blame(translator, rendered, &translated));
        }
        let serious = translator.obligations.iter().find(|each| each.serious);
        if let Some(obligation) = serious.filter(|_| !complete) {
            return Err(obligation.refusal.clone().hint(
                "the program runs too long to try whether this matters; --check waits longer",
            ));
        }
        if translated.is_cut_short() && !self.run.is_cut_short() {
            let span = translated.error.map(|error| origin(rendered, &error));
            let reason = "the original ends, but the translation runs on";
            return Err(refusal(span.unwrap_or_default(), "this", reason));
        }
        Ok(Agreement {
            values: self.run.values.len().min(translated.values.len()),
            complete,
            failed: complete && self.run.error.is_some(),
        })
    }

    /// An exchange can make a short program very long, as when a memo table is copied at each call.
    /// Such runs only choose the wording of a refusal, so a short program's are kept short too.
    fn budget_for_blame(&self) -> StepBudget {
        let short = StepBudget(self.budget.0 / 100);
        let is_long = self.run.is_cut_short()
            || Self::run_under(self.setup, self.sources, self.program, short).is_cut_short();
        match is_long {
            true => self.budget,
            false => StepBudget(short.0 * 2),
        }
    }

    /// Finds the construct to blame: an obligation whose axis, when exchanged, changes the output.
    fn blame(
        &self,
        translator: &Translator,
        rendered: &Rendered,
        translated: &Behaviour,
    ) -> Diagnostic {
        let agreed = self
            .run
            .values
            .iter()
            .zip(&translated.values)
            .take_while(|(one, other)| one == other)
            .count();
        let next = |run: &Behaviour| match (run.values.get(agreed), &run.error) {
            (Some(value), _) => format!("print {value}"),
            (None, Some(error)) => format!("stop with {} ({})", error.kind, error.message),
            (None, None) => "end".to_owned(),
        };
        let difference = format!(
            "where the original would {}, the translation would {}",
            next(&self.run),
            next(translated)
        );
        if let Some(error) = &self.run.error
            && agreed == self.run.values.len()
        {
            return refusal(error.span.unwrap_or_default(), "this error", &difference);
        }
        let budget = self.budget_for_blame();
        let matters = |obligation: &&super::Obligation| {
            let mut exchanged = self.setup.clone();
            let axis = obligation.axis;
            let own = exchanged.semantics.strategy(axis);
            let other = match translator.differs(axis) {
                true => Some(translator.to.semantics.strategy(axis)),
                false => axis.choices().into_iter().find(|&choice| choice != own),
            };
            if let Some(strategy) = other {
                exchanged.semantics.exchange(strategy);
            }
            !Self::run_under(&exchanged, self.sources, self.program, budget).agrees_with(&self.run)
        };
        let failure = translated
            .error
            .as_ref()
            .filter(|_| agreed == translated.values.len());
        let mut serious = translator.obligations.iter().filter(|each| each.serious);
        let culprit = match (serious.clone().find(matters), failure) {
            (None, Some(error)) => return refusal(origin(rendered, error), "this", &difference),
            (None, None) => (translator.obligations.iter().find(matters)).or(serious.next()),
            (found, _) => found,
        };
        let end = self.program.body.last().map(|last| last.span);
        match culprit {
            Some(obligation) => obligation.refusal.clone().hint(difference),
            None => refusal(end.unwrap_or_default(), "this program", &difference),
        }
    }
}

/// The part of the original that an error in the translation came from.
fn origin(rendered: &Rendered, error: &Diagnostic) -> Span {
    let places = error
        .span
        .into_iter()
        .chain(error.calls.iter().map(|call| call.span));
    let around = |place: Span| {
        rendered
            .origins
            .iter()
            .find(|(range, _)| range.contains(&(place.start as usize)))
    };
    places
        .filter_map(around)
        .map(|&(_, span)| span)
        .next()
        .unwrap_or_default()
}
