//! Holds the checker to the reference interpreter: what it calls an error must be one.

use std::collections::{HashMap, HashSet};

use quintet_driver::{Programs, Session, Setup};
use quintet_ir::{Node, Span, StatementKind};
use quintet_reference::{Observer, View};
use quintet_runtime::Value;
use quintet_runtime::semantics::Axis;

use super::trial;

/// The expressions that have given a value, and the statements that have been started.
#[derive(Default)]
struct Reached {
    values: HashSet<Span>,
    statements: HashSet<Span>,
}

impl Observer for Reached {
    fn step(&mut self, _: &View, span: Span) -> bool {
        self.statements.insert(span);
        true
    }

    fn value(&mut self, _: &View, span: Span, _: Value) -> bool {
        self.values.insert(span);
        true
    }

    fn held(&self) -> Vec<Value> {
        Vec::new()
    }
}

/// Panics if the run gets past the place of a warning that is no trap.
pub fn hold_to_the_run(setup: &Setup, text: &str) {
    let Some(unit) = trial::unit(setup, text.as_bytes()) else {
        return;
    };
    let mut errors = unit.analyse().warnings();
    errors.retain(|warning| !warning.is_trap && warning.diagnostic.kind != "UnusedValue");
    if errors.is_empty() {
        return;
    }
    let (mut setup, mut host, mut reached) = (setup.clone(), trial::host(), Reached::default());
    setup.options.limits = trial::LIMITS;
    let (prepared, programs) = (
        setup.prepare(trial::input(text.as_bytes()), &mut host),
        Programs::new(),
    );
    let mut session =
        Session::observed(&setup, prepared.sources, &mut host, &programs, &mut reached);
    let failure = session.run(prepared.program.unwrap()).err();
    drop(session);

    // The observer knows only spans, so a place that several nodes share tells nothing.
    let mut passed: HashMap<Span, bool> = HashMap::new();
    let mut spans = HashMap::new();
    for statement in &unit.program.body {
        Node::from(statement).walk(&mut |node| {
            let (place, whole, is_passed) = match node {
                Node::Expression(own) => (
                    own.primary_span,
                    own.span,
                    reached.values.contains(&own.span),
                ),
                Node::Statement(own) if let StatementKind::Declare(binder) = &own.kind => (
                    binder.span,
                    own.span,
                    failure.is_none() && reached.statements.contains(&own.span),
                ),
                _ => return true,
            };
            let twin = spans.insert(whole, place);
            passed
                .entry(place)
                .and_modify(|own| *own = false)
                .or_insert(is_passed && twin.is_none());
            passed.extend(twin.map(|twin| (twin, false)));
            true
        });
    }
    let chosen = Axis::ALL.iter().map(|&axis| setup.semantics.strategy(axis));
    let exchanged =
        Vec::from_iter(chosen.filter(|own| *own != setup.dialect.semantics().strategy(own.axis())));
    for error in errors.into_iter().map(|warning| warning.diagnostic) {
        // Elements of the wrong type are reported even though an empty container would pass.
        let may_be_empty =
            error.kind == "DatatypeError" && (text.contains("list<") || text.contains("map<"));
        let span = error.span.unwrap();
        // The warning may be at an operand, which does give its value before the error is raised.
        let line_of = |span: Span| unit.sources[span.source].line_of(span.start);
        let is_raised = failure
            .as_ref()
            .and_then(|own| own.span)
            .is_some_and(|at| line_of(at) == line_of(span));
        let may_be_caught = text.contains("try") && !error.kind.contains("NotDefined");
        assert!(
            passed.get(&span) != Some(&true) || may_be_empty || is_raised || may_be_caught,
            "line {} runs, with {exchanged:?}, despite \"{}\":\n{text}",
            line_of(span),
            error.message,
        );
    }
}
