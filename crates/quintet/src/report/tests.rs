use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use quintet_ir::{CallSite, Diagnostic, SourceId, Sources, Span};

use super::{Colour, json, render};

/// Adds a file, and gives a function that finds the first place of some text in it.
fn file(sources: &mut Sources, name: &str, text: &str) -> impl Fn(&str) -> Span + use<> {
    let source = sources.add(name, None, text.to_owned());
    move |part| {
        let start = source.text.find(part).unwrap();
        source.span(start..start + part.len())
    }
}

fn call(function: &str, span: Span, repeats: usize) -> CallSite {
    CallSite {
        function: function.to_owned(),
        span,
        repeats,
    }
}

fn plain(diagnostic: &Diagnostic, sources: &Sources) -> String {
    render(diagnostic, sources, Colour::Plain)
}

#[test]
fn shows_place_label_notes_and_hints() {
    let mut sources = Sources::default();
    let at = file(
        &mut sources,
        "sum.nibla",
        "loop(x in xs)\n\n\n\n\n\n\n\n\n\tå = totl + 1\n",
    );
    let diagnostic = Diagnostic::error("NameError", "'totl' has no value")
        .at(at("totl"))
        .labelled("read here")
        .note(at("loop"), "in this loop")
        .hint("did you mean 'total'?");
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[NameError]: 'totl' has no value
      --> sum.nibla:10:6
       |
     1 | loop(x in xs)
       | ---- in this loop
    ...
    10 |     å = totl + 1
       |         ^^^^ read here
       |
       = hint: did you mean 'total'?
    "#);
}

#[test]
fn a_warning_needs_no_place() {
    let warning = Diagnostic::warning("Encoding", "a guess").hint("save as UTF-8");
    assert_snapshot!(plain(&warning, &Sources::default()), @r#"
    warning[Encoding]: a guess
     |
     = hint: save as UTF-8
    "#);
}

#[test]
fn a_note_may_lie_in_another_file() {
    let mut sources = Sources::default();
    let main = file(&mut sources, "main.dopo", "include \"shapes.dopo\"\n");
    let shapes = file(&mut sources, "shapes.dopo", "\n(1,\n0)/");
    let diagnostic = Diagnostic::error("DivisionByZero", "division by zero")
        .at(shapes("(1,\n0)/"))
        .note(main("include"), "included here");
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[DivisionByZero]: division by zero
     --> shapes.dopo:2:1
      |
    2 | (1,
      | ^^^
     ::: main.dopo:1:1
      |
    1 | include "shapes.dopo"
      | ------- included here
    "#);
}

#[test]
fn a_long_line_is_cut_but_keeps_its_column() {
    let mut sources = Sources::default();
    let text = format!("x = ({0}oops + {0}1", "é + ".repeat(50_000));
    let at = file(&mut sources, "long.v", &text);
    let diagnostic = Diagnostic::error("NameError", "no 'oops'").at(at("oops"));
    assert_snapshot!(plain(&diagnostic.note(at("("), "opened here"), &sources), @r#"
    error[NameError]: no 'oops'
     --> long.v:1:200006
      |
    1 | x = (é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é...
      |     - opened here
      |
    1 | ... é + é + é + é + é + é + é + é + é + é + oops + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é + é ...
      |                                             ^^^^
    "#);
}

#[test]
fn an_empty_span_at_the_end_of_a_line_has_a_caret() {
    let mut sources = Sources::default();
    let span = sources
        .add("a.dx", None, "x = 1\ny = 2\n".to_owned())
        .span(5..5);
    let diagnostic = Diagnostic::error("SemicolonMissing", "expected ';'").at(span);
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[SemicolonMissing]: expected ';'
     --> a.dx:1:6
      |
    1 | x = 1
      |      ^
    "#);
}

#[test]
fn control_characters_are_harmless() {
    let mut sources = Sources::default();
    let at = file(&mut sources, "a\u{1b}.v", "\"\u{1b}[2J\u{9b}\u{202e}\" + y");
    let mut diagnostic = Diagnostic::error("ValueError", "bad \u{1b}[2J\nvalue")
        .at(at("y"))
        .labelled("\u{7}")
        .hint("\r");
    diagnostic.calls = vec![call("\u{1b}c", at("+"), 1)];
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[ValueError]: bad ␛[2J\nvalue
     --> a␛.v:1:12
      |
    1 | "␛[2J��" + y
      |            ^ ␇
      |
      = hint: ␍
      = calls: in ␛c, called at a␛.v:1:10
    "#);
}

#[test]
fn colour_is_optional() {
    let mut sources = Sources::default();
    let at = file(&mut sources, "a.v", "x");
    let diagnostic = Diagnostic::error("Kind", "message").at(at("x"));
    let coloured = render(&diagnostic, &sources, Colour::Ansi);
    let plain = plain(&diagnostic, &sources);
    assert!(coloured.contains('\u{1b}') && !plain.contains('\u{1b}'));
    assert_eq!(coloured.lines().count(), plain.lines().count());
}

#[test]
fn direct_and_mutual_recursion_are_folded() {
    let mut sources = Sources::default();
    let at = file(&mut sources, "r.nial", "down\neven\nodd\nmain\n");
    let mut diagnostic = Diagnostic::error("RecursionLimit", "too deep").at(at("down"));
    diagnostic.calls.push(call("down", at("down"), 300));
    for _ in 0..5_000 {
        diagnostic
            .calls
            .extend(["even", "odd"].map(|name| call(name, at(name), 1)));
    }
    diagnostic.calls.push(call("main", at("main"), 1));
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[RecursionLimit]: too deep
     --> r.nial:1:1
      |
    1 | down
      | ^^^^
      |
      = calls: in down, called at r.nial:1:1 (300 times)
               in even, called at r.nial:2:1
               in odd, called at r.nial:3:1
               ... these 2 lines repeat 4999 more times
               in main, called at r.nial:4:1
    "#);
}

#[test]
fn a_chain_that_does_not_fold_is_capped() {
    let mut sources = Sources::default();
    let at = file(&mut sources, "c.v", "f");
    let mut diagnostic = Diagnostic::error("RecursionLimit", "too deep");
    diagnostic.calls = (0..1_000)
        .map(|n| call(&format!("f{n}"), at("f"), 1))
        .collect();
    assert_snapshot!(plain(&diagnostic, &sources), @r#"
    error[RecursionLimit]: too deep
     |
     = calls: in f0, called at c.v:1:1
              in f1, called at c.v:1:1
              in f2, called at c.v:1:1
              in f3, called at c.v:1:1
              in f4, called at c.v:1:1
              in f5, called at c.v:1:1
              in f6, called at c.v:1:1
              in f7, called at c.v:1:1
              ... 988 more calls
              in f996, called at c.v:1:1
              in f997, called at c.v:1:1
              in f998, called at c.v:1:1
              in f999, called at c.v:1:1
    "#);
    assert!(json(&diagnostic, &sources).ends_with(r#""omitted_calls":988}"#));
}

#[test]
fn json_is_one_line_with_every_key() {
    let mut sources = Sources::default();
    let at = file(&mut sources, "a.v", "f(\n  å + y)");
    let bare = Diagnostic::error("NameError", "no \"y\"\nhere");
    assert_snapshot!(json(&bare, &sources), @r#"{"severity":"error","kind":"NameError","message":"no \"y\"\nhere","file":null,"line":null,"column":null,"end_line":null,"end_column":null,"label":null,"notes":[],"hints":[],"calls":[],"omitted_calls":0}"#);
    let mut full = bare
        .at(at("y"))
        .labelled("this")
        .note(at("("), "open")
        .hint("declare it");
    full.calls = vec![call("f", at("f"), 2), call("f", at("f"), 2)];
    assert_snapshot!(json(&full, &sources), @r#"{"severity":"error","kind":"NameError","message":"no \"y\"\nhere","file":"a.v","line":2,"column":7,"end_line":2,"end_column":8,"label":"this","notes":[{"message":"open","file":"a.v","line":1,"column":2,"end_line":1,"end_column":3}],"hints":["declare it"],"calls":[{"function":"f","repeats":4,"file":"a.v","line":1,"column":1,"end_line":1,"end_column":2}],"omitted_calls":0}"#);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1_000,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_and_any_spans_give_a_clean_report(
        pieces in prop::collection::vec((0..10_usize, prop_oneof![Just(1_usize), 0..150_usize]), 0..8),
        spans in prop::collection::vec((0..400_u32, 0..400_u32), 1..4),
    ) {
        let alphabet = ["a", " ", "\n", "\t", "猫", "\u{30a}", "\u{1b}", "\u{200b}", "🙂", "\r"];
        let text = pieces.iter().map(|&(piece, count)| alphabet[piece].repeat(count)).collect();
        let mut sources = Sources::default();
        sources.add("any", None, text);
        let mut spans = spans.iter().map(|&(start, end)| Span { source: SourceId(0), start, end });
        let fault = Diagnostic::error("Kind", "message").at(spans.next().unwrap());
        let diagnostic = spans.fold(fault, |diagnostic, span| diagnostic.note(span, "note"));
        let report = plain(&diagnostic, &sources);
        prop_assert!(report.starts_with("error[Kind]: message\n"));
        prop_assert!(!report.contains(|c: char| c.is_control() && c != '\n'));
        prop_assert!(!json(&diagnostic, &sources).contains('\n'));
    }
}
