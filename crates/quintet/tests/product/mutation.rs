//! Damaged conformance programs: none causes a panic, optimising changes no result, and the
//! checker warns of no error that the run gets past.

mod soundness;
mod trial;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use quintet::{DIALECTS, report};
use quintet_conformance::generate::Generator;
use quintet_driver::Setup;
use quintet_frontend::Class;
use quintet_ir::Sources;
use quintet_runtime::semantics::Axis;

use crate::binary::{entries, project};

static PROGRAMS: LazyLock<Vec<PathBuf>> =
    LazyLock::new(|| programs_in(&project().join("conformance")));

fn programs_in(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        let inner = entries(path);
        return inner.iter().flat_map(|path| programs_in(path)).collect();
    }
    let is_small = path.metadata().unwrap().len() < 4096;
    Vec::from_iter((is_small && DIALECTS.for_path(path).is_some()).then(|| path.to_owned()))
}

fn open(program: Index) -> (Setup, Vec<u8>) {
    let path = program.get(&PROGRAMS);
    let setup = Setup::new(DIALECTS.for_path(path).unwrap());
    (setup, std::fs::read(path).unwrap())
}

/// Puts one token in the place of another of its class, which most often still parses.
fn swap_token(setup: &Setup, text: &str, (place, donor): (Index, Index)) -> String {
    let syntax = setup.dialect.syntax();
    let mut tokens = syntax.highlight(&Sources::default().add("", None, text.to_owned()));
    tokens.retain(|token| {
        !matches!(
            token.class,
            Class::Comment | Class::Keyword | Class::Punctuation
        )
    });
    let mut swapped = text.to_owned();
    if !tokens.is_empty() {
        let (class, range) = (place.get(&tokens).class, place.get(&tokens).span.range());
        let is_value = |class| matches!(class, Class::Name | Class::Number | Class::String);
        tokens.retain(|token| {
            token.class == class || is_value(token.class) && class == Class::Number
        });
        swapped.replace_range(range, &text[donor.get(&tokens).span.range()]);
    }
    swapped
}

fn changed(program: Index, swaps: Vec<(Index, Index)>, exchanges: Vec<Index>) -> (Setup, String) {
    let (mut setup, bytes) = open(program);
    let mut text = setup
        .dialect
        .syntax()
        .normalize(&String::from_utf8_lossy(&bytes));
    for swap in swaps {
        text = swap_token(&setup, &text, swap);
    }
    let axes = Axis::ALL.iter();
    let strategies: Vec<_> = axes.flat_map(|&axis| DIALECTS.all_choices(axis)).collect();
    for exchange in exchanges {
        setup.semantics.exchange(*exchange.get(&strategies));
    }
    (setup, text)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(1_000, |cases| cases.parse().unwrap()),
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn damaged_bytes_compile_or_are_reported(
        program: Index,
        edits in prop::collection::vec((any::<[Index; 2]>(), 0..8_usize, any::<Option<u8>>()), 1..4),
    ) {
        let (setup, mut bytes) = open(program);
        for ([place, donor], length, byte) in edits {
            let piece = |index: Index, length: usize| {
                let start = index.index(bytes.len() + 1);
                start..bytes.len().min(start + length)
            };
            let (place, donated) = (piece(place, length / 2), bytes[piece(donor, length)].to_vec());
            bytes.splice(place, byte.map_or(donated, |byte| vec![byte]));
        }
        trial::compile(&setup, &bytes);
    }

    #[test]
    fn a_changed_program_runs_alike_optimised_and_plain(
        program: Index,
        swaps in prop::collection::vec(any::<(Index, Index)>(), 0..4),
        exchanges in prop::collection::vec(any::<Index>(), 0..6),
    ) {
        let (setup, text) = changed(program, swaps, exchanges);
        trial::run_on_both_engines(&setup, text.as_bytes(), None);
    }

    #[test]
    fn a_changed_program_never_runs_past_a_certain_error(
        program: Index,
        swaps in prop::collection::vec(any::<(Index, Index)>(), 0..3),
        exchanges in prop::collection::vec(any::<Index>(), 0..3),
    ) {
        let (setup, text) = changed(program, swaps, exchanges);
        soundness::hold_to_the_run(&setup, &text);
    }
}

#[test]
fn no_case_or_example_runs_past_a_certain_error() {
    for path in PROGRAMS
        .iter()
        .chain(&programs_in(&project().join("examples")))
    {
        let setup = Setup::new(DIALECTS.for_path(path).unwrap());
        soundness::hold_to_the_run(
            &setup,
            &String::from_utf8_lossy(&std::fs::read(path).unwrap()),
        );
    }
}

#[test]
fn no_generated_program_runs_past_a_certain_error() {
    let seeds =
        std::env::var("PROPTEST_CASES").map_or(40, |cases| cases.parse::<u64>().unwrap() / 25);
    for (dialect, seed) in DIALECTS
        .writable()
        .flat_map(|own| (0..seeds).map(move |seed| (own, seed)))
    {
        let (text, _) = Generator::sample(seed, dialect).unwrap();
        soundness::hold_to_the_run(&Setup::new(dialect), &text);
    }
}
