//! Generated programs. `quintet test --generate` runs as many more as you like.

use quintet::DIALECTS;
use quintet::cli::generate::GENERATOR;
use quintet_conformance::generate::Generator;

use crate::binary::{finish, project, quintet};

#[test]
fn every_dialect_and_engine_agrees_with_the_reference_interpreter() {
    let dialects = DIALECTS.writable().count();
    let run = finish(
        &mut quintet(&[
            "test",
            "--generate",
            "60",
            "--seed",
            "1000",
            tempfile::tempdir().unwrap().path().to_str().unwrap(),
        ]),
        "",
    );
    assert_eq!(
        run.output,
        format!(
            "60 programs of the common core, each in {dialects} dialects, and {} aliasing programs: 0 failed\n",
            60 * dialects
        )
    );
    assert_eq!(run.status, Some(0));
}

/// What some generated program must contain, as each dialect writes it.
const FEATURES: [(&str, &[&str]); 5] = [
    (
        "nial",
        &[
            "s1 + ",
            "display s1[",
            "  s1[1] = ",
            ").upper()",
            ").pop()",
            "AlgoManager",
            "define type Derived extends Base",
            "create Derived()",
            ")@n",
            "call parent(",
            "call (o1).m0(",
            "call (self).m",
            "define method addition(",
            "o1 + ",
            "LIMIT = ",
            "+ LIMIT",
            "|n1| ",
            "call g1(",
            "  define function g",
            "try\n",
            "if 20 < (n",
        ],
    ),
    (
        "dixty",
        &["s1 + ", "print(s1[", ".ToString()", "  fun nested"],
    ),
    (
        "nibla",
        &["s1 + ", "print s1[", "g2 = g1", "call g1(", "  fun g"],
    ),
    ("dopo", &["(s1, s2)+", "]s1)@", ")push", ")@g2 {"]),
    (
        "vanilla",
        &[
            "s1 + ",
            "  s1[0] = ",
            ").upper()",
            ").sorted()",
            ", s1, t1](int n",
            "(g1(",
        ],
    ),
];

#[test]
fn aliasing_programs_use_each_feature_and_most_run_to_their_end() {
    const SEEDS: usize = 80;
    for (name, features) in FEATURES {
        let dialect = DIALECTS.named(name).unwrap();
        let samples = (0..SEEDS).map(|seed| Generator::sample(seed as u64, dialect).unwrap());
        let (finished, stopped): (Vec<_>, Vec<_>) =
            samples.partition(|(_, run)| run.error.is_none());
        // Engines that stop at the same early error agree without having shown much.
        assert!(
            stopped.len() <= SEEDS / 5,
            "{name}: {} of {SEEDS} stopped",
            stopped.len()
        );
        // They would also agree on a program that does not parse.
        let errors = Vec::from_iter(stopped.iter().flat_map(|(_, run)| &run.error));
        let has_error = |kinds: &[&str]| {
            errors
                .iter()
                .any(|error| kinds.iter().any(|kind| error.contains(kind)))
        };
        assert!(!has_error(&["Syntax", "Token"]), "{name}: {errors:?}");
        assert!(
            has_error(&["Variable", "NameError", "Declaration"]),
            "{name}: no read of an unbound name"
        );

        let mut missing = features.to_vec();
        missing.retain(|feature| !finished.iter().any(|(text, _)| text.contains(feature)));
        assert!(missing.is_empty(), "{name}: {missing:?}");
    }
}

/// In Nibla a function assigns to its caller's variable of the same name, so the translator
/// must give the two different names.
#[test]
fn a_translation_keeps_a_callers_variables_from_a_recursive_callee() {
    for case in [
        "recursive_callee_keeps_callers_variable",
        "recursive_callee_keeps_callers_loop",
    ] {
        let path = project().join(format!("conformance/exchanged/{case}.nial"));
        let mut translate = quintet(&["translate", "--check", "--to", "nibla"]);
        let run = finish(translate.args(["--with", "first-index=0"]).arg(path), "");
        assert_eq!(run.status, Some(0), "{case}: {run:?}");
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
    let text = &finding.mismatch.text;
    assert!(text.lines().count() <= 5, "{text}");

    let folder = tempfile::tempdir().unwrap();
    finding.save(folder.path()).unwrap();
    let run = finish(&mut quintet(&["test", folder.path().to_str().unwrap()]), "");
    assert!(
        run.status == Some(1) && run.output.contains("core_0_nial"),
        "{run:?}"
    );
}
