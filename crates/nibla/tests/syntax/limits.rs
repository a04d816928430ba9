//! Deep things are refused, flat things are not, and no text causes a panic.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;
use quintet_frontend::{MAX_NESTING, MAX_SOURCE_BYTES, MAX_TOKENS, Syntax};
use quintet_nibla::syntax::NiblaSyntax;

use crate::{cases, source};

fn fault(text: &str) -> Option<String> {
    NiblaSyntax
        .check(&source(text))
        .err()
        .map(|fault| fault.kind)
}

fn nested((open, close): (&str, &str), depth: usize) -> String {
    format!("{}1{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn every_kind_of_nesting_has_the_same_limit() {
    for pair in [
        ("(", ")"),
        ("[", "]"),
        ("{1 => ", "}"),
        ("x[", "]"),
        ("call f(", ")"),
        ("if(1 < 2) ", " endif"),
        ("loop(x in y) ", " endloop"),
        ("fun f ", " endfun"),
    ] {
        assert_eq!(fault(&nested(pair, MAX_NESTING - 1)), None, "{pair:?}");
        for depth in [MAX_NESTING + 1, 100_000] {
            assert_eq!(
                fault(&nested(pair, depth)).unwrap(),
                "NestingLimit",
                "{pair:?}"
            );
        }
    }
    assert_eq!(fault(&nested(("(", ")"), MAX_NESTING)), None);
}

#[test]
fn unclosed_brackets_do_not_backtrack() {
    for opener in ["(", "[", "{", "x[", "call f(", "print (", "loop(x["] {
        assert_eq!(fault(&opener.repeat(40)).unwrap(), "SyntaxError");
    }
}

#[test]
fn flat_things_are_not_nesting() {
    let branches = "elseif(x == 1) print 1\n".repeat(5_000);
    assert_eq!(fault(&format!("if(x == 0) print 0 {branches} endif")), None);
    assert_eq!(fault(&format!("x = 1{}", " + 1".repeat(50_000))), None);
    assert_eq!(fault(&format!("x = [1{}]", ", 1".repeat(100_000))), None);
}

#[test]
fn a_source_has_a_largest_size() {
    let comment = "#".repeat(MAX_SOURCE_BYTES);
    assert!(NiblaSyntax.decode("a", comment.as_bytes(), None).is_ok());
    let refusal = NiblaSyntax.decode("a", (comment + "#").as_bytes(), None);
    assert_eq!(refusal.unwrap_err().kind, "SourceLimit");
    assert_eq!(fault(&"1 ".repeat(MAX_TOKENS)).unwrap(), "SyntaxError");
    assert_eq!(fault(&"1 ".repeat(MAX_TOKENS + 1)).unwrap(), "SourceLimit");
}

const SCRAPS: &[&str] = &[
    "", "(", ")", "]", "{", "\"", "#", "\n", ",", "=", "==", "-", " if ", " endif ", " fun ", "å",
    "\u{30a}", "\u{a0}", "\u{200b}", "”", "\r", "猫",
];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 600,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_program_parses_or_has_a_located_fault(
        path in select(cases::programs()),
        edits in prop::collection::vec((any::<Index>(), 0..6_usize, select(SCRAPS)), 1..4),
    ) {
        let mut text = std::fs::read_to_string(path).unwrap();
        for (place, length, scrap) in edits {
            let start = text.floor_char_boundary(place.index(text.len() + 1));
            text.replace_range(start..text.ceil_char_boundary(start + length), scrap);
        }
        let source = source(&text);
        if let Err(fault) = NiblaSyntax.tree(&source) {
            prop_assert!(text.get(fault.span.unwrap().range()).is_some());
            prop_assert!(!fault.message.contains("kw_"));
        }
        let highlights = NiblaSyntax.highlight(&source);
        prop_assert!(highlights.is_sorted_by(|left, right| left.span.end <= right.span.start));
        NiblaSyntax.is_open(&text);
    }
}
