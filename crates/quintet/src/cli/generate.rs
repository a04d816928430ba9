//! `quintet test --generate`.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};

use indicatif::ProgressBar;
use quintet_conformance::generate::Generator;

use super::console;
use crate::DIALECTS;

/// One fault shows in many programs, and each takes a while to shrink.
const MOST_FINDINGS: usize = 20;

pub const GENERATOR: Generator = Generator {
    dialects: DIALECTS,
    write: quintet_translate::write_common,
};

/// Tries `count` seeds from `first_seed` on, and saves what fails as cases in `folder`.
pub fn run(count: u64, first_seed: u64, jobs: NonZeroUsize, folder: &Path) -> io::Result<ExitCode> {
    let (claimed, failures, bar) = (
        AtomicU64::new(0),
        AtomicUsize::new(0),
        ProgressBar::new(count),
    );
    let work = || {
        let mut findings = Vec::new();
        while failures.load(Ordering::Relaxed) < MOST_FINDINGS
            && let number = claimed.fetch_add(1, Ordering::Relaxed)
            && number < count
        {
            let found = GENERATOR.try_seed(first_seed.wrapping_add(number));
            failures.fetch_add(found.len(), Ordering::Relaxed);
            findings.extend(found);
            bar.inc(1);
        }
        findings
    };
    let mut findings = Vec::new();
    std::thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let workers: Vec<_> = (1..count.min(jobs.get() as u64)).map_while(spawn).collect();
        findings.extend(work());
        workers.into_iter().for_each(|worker| {
            findings.extend(
                worker
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            )
        });
    });
    bar.finish_and_clear();
    findings.sort_by(|one, other| one.file_name.cmp(&other.file_name));
    let mut report = String::new();
    for finding in &findings {
        let path = finding.save(folder)?;
        report += &format!(
            "FAIL {}\n  expected {:?}\n  but got  {:?} on {:?}\n",
            path.display(),
            finding.mismatch.expected,
            finding.mismatch.actual,
            finding.mismatch.engine
        );
    }
    let (tried, dialects) = (
        claimed.into_inner().min(count),
        DIALECTS.writable().count() as u64,
    );
    report += &format!(
        "{tried} programs of the common core, each in {dialects} dialects, and {} aliasing programs: {} failed\n",
        tried * dialects,
        findings.len()
    );
    let printed = console::print(&report);
    Ok(if findings.is_empty() {
        printed
    } else {
        ExitCode::FAILURE
    })
}
