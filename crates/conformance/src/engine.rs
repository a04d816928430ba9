//! Running cases. Whatever goes wrong with one case is that case's verdict and nothing more.

use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;
use std::time::{Duration, Instant};

use crate::case::{Case, Sidecar};
use crate::expectation::Expectation;
use crate::files::{self, Links, about};
use crate::runner::{Ending, Job, Outcome, Runner};
use crate::scratch::ScratchPool;
use crate::text::excerpt;
use crate::{bless, judge};

#[derive(Clone, Debug)]
pub struct Settings {
    /// How many cases run at once.
    pub jobs: NonZeroUsize,
    /// For each case.
    pub timeout: Duration,
    /// Also keeps all expectations, and whatever is outside its folder, from each program.
    pub sandbox: bool,
    /// `AXIS=CHOICE`, for every case.
    pub exchanges: Vec<String>,
    /// Whether [`Engine::run_all`] writes what failing cases did as their expectations.
    pub bless: bool,
    /// Once set, running programs are stopped, no more are started and nothing is blessed.
    pub interrupted: Arc<AtomicBool>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            jobs: thread::available_parallelism().unwrap_or(NonZeroUsize::MIN),
            timeout: Duration::from_secs(20),
            sandbox: false,
            exchanges: Vec::new(),
            bless: false,
            interrupted: Arc::default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Passed,
    /// With what is wrong.
    Failed(String),
    /// It failed, as its `.known-failure` file foretold for this reason.
    KnownFailure(String),
    /// It passed, though marked as failing for this reason. The mark must go, so the run fails.
    UnexpectedPass(String),
    /// With the reason why it could not be run or judged.
    Skipped(String),
    /// Its expectation was written.
    Blessed,
}

#[derive(Clone, Debug)]
pub struct CaseResult {
    pub case: Case,
    pub verdict: Verdict,
    /// `None` if the program did not run. What it printed is kept only if it came to its own end,
    /// and then only when blessing, or for a task or probe.
    pub outcome: Option<Outcome>,
    pub duration: Duration,
}

impl CaseResult {
    /// Why this result fails the run, if it does.
    pub fn fault(&self) -> Option<String> {
        match &self.verdict {
            Verdict::Failed(fault) => Some(fault.clone()),
            Verdict::UnexpectedPass(reason) => Some(format!(
                "unexpected pass: delete its .known-failure file, which says: {reason}"
            )),
            _ => None,
        }
    }
}

/// Can be shared between threads, and deletes its scratch folders when dropped.
pub struct Engine {
    runner: Box<dyn Runner>,
    settings: Settings,
    scratch: ScratchPool,
}

impl Engine {
    pub fn new(runner: Box<dyn Runner>, settings: Settings) -> Self {
        Self {
            runner,
            scratch: ScratchPool::new(settings.sandbox),
            settings,
        }
    }

    /// Runs the cases in parallel, telling `progress` of each as it ends. Results keep their order.
    pub fn run_all(
        &self,
        cases: &[Case],
        progress: impl Fn(&CaseResult) + Sync,
    ) -> Vec<CaseResult> {
        let is_interrupted = || self.settings.interrupted.load(Ordering::Relaxed);
        let slots: Vec<_> = cases.iter().map(|case| (case, OnceLock::new())).collect();
        let next = AtomicUsize::new(0);
        let work = || {
            while !is_interrupted()
                && let Some((case, slot)) = slots.get(next.fetch_add(1, Ordering::Relaxed))
            {
                progress(slot.get_or_init(|| self.run(case)));
            }
        };
        thread::scope(|scope| {
            for _ in 1..self.settings.jobs.get().min(cases.len()) {
                // If the system refuses a thread, the others do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, work);
            }
            work();
        });
        let mut results: Vec<_> = slots
            .into_iter()
            .filter_map(|(_, slot)| slot.into_inner())
            .collect();
        if self.settings.bless && !is_interrupted() {
            bless::bless(&mut results, Links::under(self.settings.sandbox));
        }
        results
    }

    /// Runs and judges one case.
    pub fn run(&self, case: &Case) -> CaseResult {
        let start = Instant::now();
        let (verdict, mut outcome) = self
            .try_run(case)
            .unwrap_or_else(|error| (Verdict::Failed(excerpt(&error.to_string())), None));
        let is_wanted_later = self.settings.bless || case.topic.is_some();
        if let Some(outcome) = &mut outcome
            && !(is_wanted_later && matches!(outcome.ending, Ending::Success | Ending::Error(_)))
        {
            (outcome.output, outcome.values) = (Vec::new(), None);
        }
        CaseResult {
            case: case.clone(),
            verdict,
            outcome,
            duration: start.elapsed(),
        }
    }

    fn try_run(&self, case: &Case) -> io::Result<(Verdict, Option<Outcome>)> {
        if let Some(verdict) = verdict_without_running(case) {
            return Ok((verdict, None));
        }
        let links = Links::under(self.settings.sandbox);
        // The copy leaves out what cannot be read, so this is where such a program gets its reason.
        files::open(&case.source, links)?;
        let expected = Expectation::load(case, links)?;
        let input = case.read(Sidecar::Input, links)?.unwrap_or_default();
        let arguments = case.arguments(links)?;
        let known_failure = case.read(Sidecar::KnownFailure, links)?;
        let file = Path::new(case.source.file_name().unwrap_or_default());
        let outcome = self.scratch.lend(case.folder(), |folder| {
            if self.settings.sandbox {
                refuse_disguised_expectations(case, folder)?;
            }
            io::Result::Ok(self.run_guarded(&Job {
                dialect: &case.dialect,
                folder,
                file,
                arguments: &arguments,
                input: input.as_bytes(),
                timeout: self.settings.timeout,
                sandbox: self.settings.sandbox,
                exchanges: &self.settings.exchanges,
                wants_values: expected.values.is_some(),
                interrupted: &self.settings.interrupted,
            }))
        })??;

        let fault = if case.is_recorded() {
            judge::fault(
                &file.to_string_lossy(),
                &expected,
                &outcome,
                self.settings.timeout,
            )
        } else {
            Some("no file says what this program must do; bless it to record what it does".into())
        };
        let verdict = match (fault, known_failure.as_deref().map(excerpt)) {
            (Some(_), Some(reason)) => Verdict::KnownFailure(reason),
            (Some(fault), None) => Verdict::Failed(fault),
            (None, _) if expected.output.is_none() && outcome.values.is_none() => Verdict::Skipped(
                "it expects printed values, and this interpreter shows only text".into(),
            ),
            (None, Some(reason)) => Verdict::UnexpectedPass(reason),
            (None, None) => Verdict::Passed,
        };
        Ok((verdict, Some(outcome)))
    }

    fn run_guarded(&self, job: &Job<'_>) -> Outcome {
        catch_unwind(AssertUnwindSafe(|| self.runner.run(job))).unwrap_or_else(|panic| {
            let message = panic.downcast_ref::<String>().map(String::as_str);
            let message = message
                .or(panic.downcast_ref::<&str>().copied())
                .unwrap_or_default();
            Outcome::silent(Ending::Broken(format!(
                "the interpreter panicked: {message}"
            )))
        })
    }
}

/// The program's text, input and arguments must not be an expectation under another name, as they
/// are if `a.in` is a link to `a.out`. The copy for the sandbox lacks just such files.
fn refuse_disguised_expectations(case: &Case, copy: &Path) -> io::Result<()> {
    let given = [Sidecar::Input, Sidecar::Arguments].map(|sidecar| case.sidecars.get(&sidecar));
    for path in given.into_iter().flatten().chain([&case.source]) {
        if !copy.join(path.file_name().unwrap_or_default()).is_file() {
            let reason = "the sandbox does not allow a link between this file and an expectation";
            return Err(about(path, reason));
        }
    }
    Ok(())
}

/// A task or probe has, for each dialect, either a program or a reason for having none.
fn verdict_without_running(case: &Case) -> Option<Verdict> {
    let topic = case.topic.as_ref()?;
    let (description, line) = (
        topic.kind.file_name(),
        format!("`cannot {}:`", case.dialect),
    );
    match (
        case.source.symlink_metadata().is_ok(),
        topic.why_not(&case.dialect),
    ) {
        (true, None) => None,
        (false, Some(reason)) => Some(Verdict::Skipped(excerpt(reason))),
        (true, Some(_)) => Some(Verdict::Failed(format!(
            "the program exists, yet {description} says {line}"
        ))),
        (false, None) => Some(Verdict::Failed(format!(
            "there is no such program, and no {line} line in {description} says why"
        ))),
    }
}
