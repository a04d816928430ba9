//! Each plan describes the behaviour of the choice that gives it.
//!
//! The reference interpreter knows only behaviours. So each row here says what a program prints
//! under each plan of one axis, and runs it there with every choice that has such a plan.

use quintet::DIALECTS;
use quintet_driver::{EngineKind, Setup};
use quintet_runtime::semantics::*;

use crate::strategies::behaviour;

const ERROR: &str = "an error";

/// A program in Nial, and what the plan for this axis says that it prints.
fn promise(axis: Axis, plan: Plan) -> Option<(&'static str, &'static str)> {
    let binding = |plan| match plan {
        BindingPlan::Alias => "[9] 2",
        BindingPlan::Share => "[9] 1",
        BindingPlan::Copy => "[1] 1",
    };
    Some(match axis {
        Axis::ZeroDivisor | Axis::Keys | Axis::Printing => return None,
        Axis::Division => (
            "display 7 / 2; display -7 / 2",
            match plan.division {
                DivisionPlan::Exact => "3.5 -3.5",
                DivisionPlan::Truncate => "3 -3",
                DivisionPlan::Floor => "3 -4",
            },
        ),
        Axis::Remainder => (
            "display -7 % 3; display 7 % -3",
            match plan.remainder {
                RemainderPlan::Divisor => "2 -2",
                RemainderPlan::Dividend => "-1 1",
            },
        ),
        Axis::Mixing => (
            "display 1 + 0.5",
            match plan.mixing {
                MixingPlan::Promote => "1.5",
                MixingPlan::Error => ERROR,
            },
        ),
        Axis::Truth => (
            "for every v in [0, \"\", [], Null, False]; if v then display 1 else display 0 stop; stop",
            match plan.truth {
                TruthPlan::EmptyAndZero => "0 0 0 0 0",
                TruthPlan::NothingAndFalse => "1 1 1 0 0",
            },
        ),
        Axis::Logic => (
            "display False and 1 / 0 == 1",
            match plan.logic {
                LogicPlan::Eager => ERROR,
                LogicPlan::ShortCircuit => "False",
            },
        ),
        Axis::Equality => (
            "display [1] == [1]",
            match plan.equality {
                EqualityPlan::ListsNeverEqual => "False",
                EqualityPlan::ListsRefused => ERROR,
                EqualityPlan::ListsByContents => "True",
            },
        ),
        Axis::TextOrder => (
            "display \"b\" < \"aa\"",
            match plan.text_order {
                TextOrderPlan::Length => "True",
                TextOrderPlan::CodePoint => "False",
            },
        ),
        Axis::FirstIndex => (
            "display [5, 6][1]",
            match plan.first_index {
                FirstIndexPlan::Zero => "6",
                FirstIndexPlan::One => "5",
            },
        ),
        Axis::NegativeIndex => (
            "display [5, 6][-1]",
            match plan.negative_index {
                NegativeIndexPlan::FromEnd => "6",
                NegativeIndexPlan::OutOfRange => ERROR,
            },
        ),
        Axis::Missing => (
            "display [5][9]",
            match plan.missing {
                MissingPlan::Error => ERROR,
                MissingPlan::Nothing => "Null",
            },
        ),
        Axis::NewKey => (
            "d = {}; d[\"k\"] = 2; display d[\"k\"]",
            match plan.new_key {
                NewKeyPlan::Insert => "2",
                NewKeyPlan::Error => ERROR,
            },
        ),
        Axis::Iteration => (
            "xs = [1, 2]; for every x in xs; display x; if x == 1 then; xs[2] = 5; call xs.append(7); stop; stop",
            match plan.iteration {
                IterationPlan::Live => "1 5 7",
                IterationPlan::FixedLength => "1 5",
                IterationPlan::Snapshot => "1 2",
            },
        ),
        Axis::Scope => (
            "v = 1; define function show() display v stop; define function hide(v) call show() stop; call hide(2)",
            match plan.scope {
                ScopePlan::Globals => "1",
                ScopePlan::Callers => "2",
            },
        ),
        Axis::BlockScope => (
            "n = 0; while n < 2; try display w else display 0 stop; w = 1; n += 1; stop; \
             count i from 1 to 2; try display c else display 0 stop; c = 1; stop",
            match plan.block_scope {
                BlockScopePlan::NoLoops => "0 0 0 0",
                BlockScopePlan::AllLoops => "0 1 0 1",
                BlockScopePlan::WhileLoops => "0 1 0 0",
            },
        ),
        Axis::Hoisting => (
            "display call one(); define function one() return 1 stop",
            match plan.hoisting {
                HoistingPlan::AllAtStart => "1",
                HoistingPlan::WhenReached => ERROR,
            },
        ),
        Axis::OuterAssignment => (
            "g = 1; define function f() g = 2 stop; call f(); display g",
            match plan.outer_assignment {
                OuterAssignmentPlan::Local => "1",
                OuterAssignmentPlan::Outer => "2",
            },
        ),
        Axis::OuterValues => (
            "g = [1]; define function f() g[1] = 2 stop; call f(); display g",
            match plan.outer_values {
                OuterValuesPlan::Shared => "[2]",
                OuterValuesPlan::Copied => "[1]",
            },
        ),
        Axis::Assignment => (
            "xs = [1]; n = 1; ys = xs; m = n; ys[1] = 9; m += 1; display xs; display n",
            binding(plan.assignment),
        ),
        Axis::Arguments => (
            "define function f(ys, m); ys[1] = 9; m += 1; stop; xs = [1]; n = 1; call f(xs, n); display xs; display n",
            binding(plan.arguments),
        ),
        Axis::Storing => (
            "xs = [1]; n = 1; box = [0, 0]; box[1] = xs; box[2] = n; box[1][1] = 9; box[2] += 1; display xs; display n",
            binding(plan.storing),
        ),
    })
}

#[test]
fn each_plan_describes_its_behaviour() {
    for strategy in Axis::ALL.iter().flat_map(|&axis| DIALECTS.choices(axis)) {
        let mut setup = Setup::new(DIALECTS.named("nial").unwrap());
        setup.engine = EngineKind::Reference;
        setup.semantics.exchange(strategy);
        if let Some((text, promised)) = promise(strategy.axis(), setup.semantics.plan().unwrap()) {
            let printed = match behaviour(&setup, &text.replace("; ", "\n")) {
                (output, None) => output.trim().replace('\n', " "),
                (_, Some(kind)) if kind.contains("Syntax") => kind,
                (_, Some(_)) => ERROR.to_owned(),
            };
            assert_eq!(printed, promised, "{strategy:?}");
        }
    }
}
