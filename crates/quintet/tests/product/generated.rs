//! Generated programs. `quintet test --generate` runs as many more as you like.

use quintet::DIALECTS;
use quintet::cli::generate::GENERATOR;
use quintet_conformance::generate::Generator;

use crate::binary::{finish, quintet};

#[test]
fn the_dialects_agree_with_the_evaluator_and_with_their_plain_runs() {
    // Each seed is one program in five dialects, and five more.
    let run = finish(
        &mut quintet(&[
            "test",
            "--generate",
            "200",
            "--seed",
            "1000",
            tempfile::tempdir().unwrap().path().to_str().unwrap(),
        ]),
        "",
    );
    assert_eq!(
        run.output,
        "200 programs of the common core, each in 5 dialects, and 1000 aliasing programs: 0 failed\n"
    );
    assert_eq!(run.status, Some(0));
}

#[test]
fn most_aliasing_programs_run_to_their_end() {
    for dialect in DIALECTS.writable() {
        let runs = (0..40).map(|seed| Generator::sample(seed, dialect).unwrap());
        let whole = runs.filter(|run| run.error.is_none()).count();
        assert!(whole >= 32, "{}: {whole} of 40", dialect.name());
    }
}

#[test]
fn a_caller_keeps_its_variables_from_a_recursive_callee_under_dynamic_scope() {
    for seed in [7340, 12243] {
        let findings = GENERATOR.try_seed(seed);
        assert!(findings.is_empty(), "{findings:?}");
    }
}

#[test]
fn a_fault_is_found_shrunk_and_saved_as_a_failing_case() {
    let faulty = Generator {
        write: |program, dialect| {
            Ok((GENERATOR.write)(program, dialect)?.replace("display ", "display 1 + "))
        },
        ..GENERATOR
    };
    let findings = faulty.try_seed(0);
    let [finding] = &findings[..] else {
        panic!("{findings:?}")
    };
    assert!(finding.text.lines().count() <= 5, "{}", finding.text);

    let folder = tempfile::tempdir().unwrap();
    finding.save(folder.path()).unwrap();
    let run = finish(&mut quintet(&["test", folder.path().to_str().unwrap()]), "");
    assert!(
        run.status == Some(1) && run.output.contains("core_0_nial"),
        "{run:?}"
    );
}
