//! `--with AXIS=CHOICE`: every choice works under every syntax, and the probes notice each.

use quintet::SUITE_DIALECTS;
use quintet_driver::{EngineKind, Input, Setup};
use quintet_frontend::Registry;
use quintet_runtime::host::MemoryHost;
use quintet_runtime::semantics::Axis;

use crate::binary::{entries, finish, project, quintet};

pub fn behaviour(setup: &Setup, text: &str) -> (String, Option<String>) {
    let (mut setup, mut host) = (setup.clone(), MemoryHost::new());
    setup.options.limits.steps = Some(20_000);
    let ending = setup
        .run(
            setup.prepare(Input::text("probe", text), &mut host),
            &mut host,
        )
        .0;
    (host.take_output(), ending.err().map(|error| error.kind))
}

/// Exchanges that alone can change no program of one dialect. Probes notice them in the others.
const WITHOUT_EFFECT: &[(&str, &str)] = &[
    // It has no floats.
    ("nibla", "keys=numbers-and-texts"),
    // A function that writes through gets no copies.
    ("nibla", "outer-values=copied"),
    // Nothing changes a number or a text in place, so aliasing is sharing.
    ("nibla", "assignment=alias"),
    ("nibla", "arguments=alias"),
    ("nibla", "storing=alias"),
    // A declaration ends with its block.
    ("vanilla", "block-scope=per-loop"),
    ("vanilla", "block-scope=per-while-loop"),
    // `chief` starts after the last definition.
    ("vanilla", "hoisting=when-defined"),
    // It has no global variables.
    ("vanilla", "outer-values=copied"),
];

#[test]
fn some_probe_notices_each_exchange_in_each_dialect() {
    let probes = entries(&project().join("conformance/probes"));
    let (mut unnoticed, mut noticed_somewhere) = (Vec::new(), Vec::new());
    for dialect in SUITE_DIALECTS.iter() {
        let own = Setup::new(dialect);
        let files = probes.iter().map(|probe| {
            probe
                .join(dialect.name())
                .with_extension(dialect.extension())
        });
        let texts = files.filter_map(|file| std::fs::read_to_string(file).ok());
        let answers: Vec<_> = texts.map(|text| (behaviour(&own, &text), text)).collect();
        for answer in Axis::ALL
            .iter()
            .filter_map(|&axis| Registry::answer(dialect, axis))
        {
            for strategy in SUITE_DIALECTS
                .choices(answer.axis())
                .into_iter()
                .filter(|&other| other != answer)
            {
                let mut exchanged = own.clone();
                exchanged.semantics.exchange(strategy);
                let noticed = answers
                    .iter()
                    .find(|(answer, text)| behaviour(&exchanged, text) != *answer);
                match noticed {
                    Some((_, text)) => {
                        noticed_somewhere.extend([answer, strategy]);
                        let optimised = behaviour(&exchanged, text);
                        exchanged.engine = EngineKind::Reference;
                        assert_eq!(
                            behaviour(&exchanged, text),
                            optimised,
                            "{strategy:?} on {text}"
                        );
                    }
                    None => unnoticed.push((dialect.name(), format!("{strategy:?}"))),
                }
            }
        }
    }
    let unnoticed: Vec<_> = unnoticed
        .iter()
        .map(|(dialect, exchange)| (*dialect, exchange.as_str()))
        .collect();
    assert_eq!(unnoticed, WITHOUT_EFFECT);
    for strategy in Axis::ALL
        .iter()
        .flat_map(|&axis| SUITE_DIALECTS.choices(axis))
    {
        assert!(noticed_somewhere.contains(&strategy), "{strategy:?}");
    }
}

#[test]
fn an_exchanged_choice_gives_the_other_dialects_answer() {
    let callee_reads =
        "int show():\n    return v\nend\nnothing chief():\n    int v = 4\n    printn(show())\nend";
    for (dialect, exchange, text, expected) in [
        ("dixty", "division=nial", "print(7 / 2);", "3.5\n"),
        ("nial", "division=truncate", "display -7 / 2", "-3\n"),
        ("dopo", "remainder=vanilla", "((-7, 3)%)p", "-1\n"),
        ("dixty", "mixing=nial", "print(1 + 0.5);", "1.5\n"),
        ("dopo", "truth=dixty", "0 ? { (1)p } e> { (2)p }", "2\n"),
        (
            "dixty",
            "logic=short-circuit",
            "print(False And 1 / 0 == 1);",
            "False\n",
        ),
        ("dixty", "equality=nibla", "print(1 == \"1\");", "False\n"),
        (
            "nibla",
            "text-order=nial",
            "if(\"b\" < \"aa\") print 1 endif",
            "1\n",
        ),
        ("nibla", "first-index=nial", "print [5, 6][1]", "5\n"),
        ("nial", "missing=nibla", "display [1][2]", "Null\n"),
        (
            "dixty",
            "scope=nibla",
            "fun show() { print(v); } fun f(v) { show(); } f(4);",
            "4\n",
        ),
        ("vanilla", "scope=nibla", callee_reads, "4\n"),
        (
            "dopo",
            "outer-assignment=nibla",
            "(1, g)@ ()@f { (2, g)@ } ()f (g)p",
            "2\n",
        ),
        (
            "nibla",
            "assignment=dopo",
            "a = [1], b = a, b add 2, print a",
            "1\n",
        ),
        (
            "dixty",
            "arguments=nibla",
            "fun f(xs) { xs[0] = 2; } a = [1]; f(a); print(a);",
            "[2]\n",
        ),
        (
            "nial",
            "printing=dopo",
            "display [\"a\", True]",
            "[\"a\", true]\n",
        ),
    ] {
        let run = finish(
            &mut quintet(&["eval", dialect, text, "--with", exchange]),
            "",
        );
        assert_eq!(run.output, expected, "{exchange} in {dialect}: {run:?}");
    }
}

#[test]
fn a_wrong_exchange_is_a_usage_error_that_lists_the_valid_ones() {
    for (exchange, listed) in [
        ("divide=nial", "division, remainder"),
        ("division=up", "exact, truncate, floor, round, nial"),
        (
            "remainder=dixty",
            "Dixty has no answer on the axis 'remainder'; the choices are divisor, dividend",
        ),
    ] {
        let run = finish(
            &mut quintet(&["eval", "nibla", "print 1", "--with", exchange]),
            "",
        );
        assert!(
            run.status == Some(2) && run.output.is_empty() && run.errors.contains(listed),
            "{run:?}"
        );
    }
}

#[test]
fn the_optimiser_follows_an_exchange_into_methods_and_built_ins() {
    for (case, exchange) in [
        ("own/methods_that_give_their_operand", "arguments=share"),
        ("own/methods_run_by_built_ins", "storing=share"),
        ("ruled/calls_never_rebind_globals", "scope=dynamic"),
    ] {
        let file = format!(
            "{}/conformance/dialects/nial/{case}.nial",
            project().display()
        );
        let run = |more: &[&str]| {
            let run = finish(quintet(&["run", &file, "--with", exchange]).args(more), "");
            assert!(
                run.status == Some(0) && !run.output.is_empty(),
                "{case}: {run:?}"
            );
            run.output
        };
        assert_eq!(run(&[]), run(&["--engine", "reference"]), "{case}");
    }
}
