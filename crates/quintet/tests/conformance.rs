//! Every conformance case as a named test, on both engines: on the VM as users run it and with its
//! optimising analyses off, and on each engine with the collector run as often as possible.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use clap::Parser;
use libtest_mimic::Trial;
use quintet::DIALECTS;
use quintet::cli::options::ProgramFile;
use quintet::cli::{Command, CommandLine, conformance_dialects};
use quintet::host::{HostOptions, SystemHost};
use quintet::report::{Colour, render};
use quintet_conformance::*;
use quintet_driver::EngineKind;

#[derive(Clone, Copy)]
struct Mode {
    engine: EngineKind,
    stress_collector: bool,
}

impl Runner for Mode {
    fn run(&self, job: &Job) -> Outcome {
        let name = job.file.to_string_lossy();
        let words = ["quintet", "run", &name]
            .into_iter()
            .chain(job.arguments.iter().map(String::as_str));
        let Command::Run(command) = CommandLine::parse_from(words).command else {
            unreachable!()
        };
        let program = ProgramFile {
            dialect: DIALECTS.named(job.dialect).unwrap(),
            name: name.to_string(),
            path: Some(job.file.to_owned()),
            bytes: std::fs::read(job.folder.join(job.file)).unwrap(),
        };
        let mut setup = command.common.setup(&program);
        setup.engine = self.engine;
        setup.options.stress_collector = self.stress_collector;

        let mut host = SystemHost::captured(
            job.input,
            HostOptions {
                working_folder: job.folder.to_owned(),
                ..command.common.running.host_options(None)
            },
        );
        host.watch_values();
        let (ending, sources) = setup.run(setup.prepare(program.input(), &mut host), &mut host);
        let failure = ending.err().map(|error| Failure {
            rendered: render(&error, &sources, Colour::Plain),
            place: error.span.map(|span| Place {
                file: sources[span.source].name.clone(),
                line: sources[span.source].line_of(span.start),
            }),
            kind: Some(error.kind),
        });
        Outcome {
            output: host.take_output().into_bytes(),
            values: Some(host.take_values().iter().map(ToString::to_string).collect()),
            ending: failure.map_or(Ending::Success, Ending::Error),
        }
    }
}

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../conformance");
    let found = discover(
        &[root],
        &conformance_dialects(),
        Unrecorded::Ignore,
        Links::Anywhere,
    );
    let Found { cases, problems } = found.unwrap();
    assert!(!cases.is_empty() && problems.is_empty(), "{problems:#?}");
    let mut trials = Vec::new();
    for (label, engine, stress_collector) in [
        ("vm", EngineKind::Vm, false),
        ("vm-unoptimised", EngineKind::UnoptimisedVm, false),
        ("vm-collecting", EngineKind::Vm, true),
        ("reference", EngineKind::Reference, false),
        ("reference-collecting", EngineKind::Reference, true),
    ] {
        let mode = Mode {
            engine,
            stress_collector,
        };
        let engine = Arc::new(Engine::new(Box::new(mode), Settings::default()));
        for case in cases.iter().cloned() {
            let engine = engine.clone();
            let name = format!(
                "{label}::{}",
                case.name.rsplit("conformance/").next().unwrap()
            );
            trials.push(Trial::test(name, move || {
                engine
                    .run(&case)
                    .fault()
                    .map_or(Ok(()), |fault| Err(fault.into()))
            }));
        }
    }
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code()
}
