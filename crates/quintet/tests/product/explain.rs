//! `quintet explain`: which axes it names, and which line it blames.

use serde_json::{Value, json};

use crate::binary::{Finished, entries, finish, project, quintet, without_other_dialects};

/// Runs a command on a program in a folder of its own, and checks that nothing is left there.
pub fn on_program(
    command: &str,
    files: &[(&str, &str)],
    options: &[&str],
    input: &str,
) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let finished = finish(
        quintet(&[command, files[0].0])
            .args(options)
            .current_dir(&folder),
        input,
    );
    assert_eq!(entries(folder.path()).len(), files.len());
    finished
}

fn explained(name: &str, program: &str, options: &[&str], input: &str) -> Value {
    let options = [&["--format", "json", "--max-steps", "2000"], options].concat();
    let finished = on_program("explain", &[(name, program)], &options, input);
    assert_eq!((finished.status, &*finished.errors), (Some(0), ""));
    serde_json::from_str(&finished.output).unwrap()
}

/// Each axis that matters, as `axis:line`.
fn blamed(report: &Value) -> Vec<String> {
    let entries = report["depends_on"].as_array().unwrap().iter();
    entries
        .map(|entry| format!("{}:{}", entry["axis"].as_str().unwrap(), entry["line"]))
        .collect()
}

#[track_caller]
fn check(name: &str, program: &str, expected: &str) {
    let all = blamed(&explained(name, program, &[], ""));
    assert!(
        all.iter().any(|found| found == expected),
        "{expected} is not among {all:?}"
    );
}

#[test]
fn the_division_is_blamed_and_not_the_print() {
    let program = "even = 8 / 2;\nhalf = (0 - 7) / 2;\nprint(even);\nprint(half);\n";
    let run = on_program("explain", &[("half.dx", program)], &[], "");
    insta::assert_snapshot!(without_other_dialects(run.output));
    assert_eq!(
        blamed(&explained("half.dx", program, &[], "")),
        ["division:2"]
    );
    check("a.nial", "xs = [7]\nxs[1] /= 2\ndisplay xs\n", "division:2");
}

#[test]
fn a_store_into_a_text_is_blamed_for_its_index() {
    check(
        "a.dopo",
        "(\"abc\", t)@\n(\"x\", [1]t)@\n(t)p\n",
        "first-index:2",
    );
}

#[test]
fn a_difference_that_never_shows_is_no_dependence() {
    let report = explained("a.dx", "unused = (0 - 7) / 2;\nprint(1 + 2);\n", &[], "");
    assert_eq!(report["depends_on"], json!([]));
    assert!(
        report["independent_of"]
            .as_array()
            .unwrap()
            .contains(&json!("printing"))
    );
}

#[test]
fn the_binding_that_joined_the_two_names_is_blamed() {
    check(
        "a.nial",
        "a = [1]\nc = a\nb = a\nc[1] = 9\ndisplay a\n",
        "assignment:2",
    );
    check(
        "a.nial",
        "a = [1]\nb = a\nc = a\nc[1] = 9\ndisplay a\n",
        "assignment:3",
    );
    check(
        "a.nial",
        "a = 1\nb = a\nb += 1\ndisplay a\n",
        "assignment:2",
    );
    check(
        "a.dopo",
        "([0], row)@\n([row, row], rows)@\n(9, [0][0]rows)@\n(rows)p\n",
        "assignment:2",
    );
    let stored = "row = [1]\nrows = []\ncall rows.append(row)\nother = [2]\ncall other.append(3)\nrow[1] = 9\ndisplay rows\n";
    check("a.nial", stored, "storing:3");
    let passed = "fun look(zs) { return 0; }\nfun change(ys) {\n  look(ys);\n  ys.append(2);\n}\nxs = [1];\nchange(xs);\nlook(1);\nprint(xs);\n";
    check("a.dx", passed, "arguments:7");
}

#[test]
fn a_change_far_into_a_long_list_is_followed_back() {
    let program = "a = [];\ni = 0;\nwhile (i < 300) { a.append(0); i++; }\nb = a;\nb[250] = 1;\n";
    check(
        "a.dx",
        &format!("{program}print(a[250]);\n"),
        "assignment:4",
    );
    check("a.dx", &format!("{program}print(a);\n"), "assignment:4");
}

#[test]
fn the_and_whose_right_side_matters_is_blamed() {
    let guard = "x = 0\nharmless = False and x == 1\nsafe = x != 0 and 1 / x > 0\ndisplay safe\n";
    check("a.nial", guard, "logic:3");
    let effect = "xs = []\ndefine function note()\n  call xs.append(1)\n  return True\nstop\na = True or call note()\nb = True or False\ndisplay xs\n";
    check("a.nial", effect, "logic:6");
}

#[test]
fn every_axis_is_blamed_on_its_own_line_in_a_probe() {
    let probes = [
        ("division", "division:1"),
        ("remainder", "remainder:1"),
        ("division_by_zero_float", "zero-divisor:1"),
        ("mixing", "mixing:1"),
        ("truth_zero", "truth:1"),
        ("short_circuit", "logic:5"),
        ("equality_lists", "equality:1"),
        ("text_order", "text-order:1"),
        ("assignment_list", "first-index:3"),
        ("negative_index", "negative-index:2"),
        ("missing_key", "missing:2"),
        ("missing_key_write", "new-key:2"),
        ("key_list", "keys:1"),
        ("for_each_appended", "iteration:2"),
        ("scope_global_or_caller", "scope:3"),
        ("block_scope_rounds", "block-scope:3"),
        ("hoisting", "hoisting:1"),
        ("outer_assignment", "outer-assignment:3"),
        ("outer_mutation", "outer-values:3"),
        ("assignment_text", "assignment:2"),
        ("argument_number", "arguments:5"),
        ("storing_by_index", "storing:3"),
        ("assignment_list", "printing:4"),
    ];
    for (probe, expected) in probes {
        let path = format!(
            "{}/conformance/probes/{probe}/nial.nial",
            project().display()
        );
        check(
            "probe.nial",
            &std::fs::read_to_string(path).unwrap(),
            expected,
        );
    }
}

#[test]
fn a_variant_that_never_ends_is_reported_as_such() {
    let report = explained(
        "a.dx",
        "n = 0 - 1;\nwhile (n != 0) {\n  n = n / 2;\n}\nprint(n);\n",
        &[],
        "",
    );
    assert_eq!(blamed(&report), ["division:3"]);
    let others = report["depends_on"][0]["others"].as_array().unwrap();
    let floor = others
        .iter()
        .find(|other| other["choice"] == "floor")
        .unwrap();
    assert_eq!(floor["ends"], false);
}

#[test]
fn as_names_only_the_responsible_choices() {
    let program = "print((0 - 7) / 2);\nprint(7 / 7);\n";
    let report = explained("a.dx", program, &["--as", "nibla"], "");
    assert_eq!(blamed(&report), ["division:1"]);
    assert_eq!(report["as"]["run"]["output"], "-4\n1\n");
    assert_eq!(
        blamed(&explained(
            "a.dx",
            program,
            &["--as", "nibla", "--with", "division=floor"],
            ""
        )),
        [""; 0]
    );
}

#[test]
fn as_finds_choices_that_matter_only_together() {
    let program = "fun change(ys) {\n  zs = ys;\n  zs.append(2);\n}\nxs = [1];\nchange(xs);\nprint(xs.len());\n";
    let copying = ["--with", "assignment=copy"];
    assert_eq!(blamed(&explained("a.dx", program, &copying, "")), [""; 0]);
    let mut together = blamed(&explained(
        "a.dx",
        program,
        &[&copying[..], &["--as", "nibla"]].concat(),
        "",
    ));
    together.sort();
    assert_eq!(together, ["arguments:6", "assignment:2"]);
}

#[test]
fn every_run_has_the_same_world_and_changes_no_file() {
    let program = "let user assign line\n\
        call FileManager.append(\"log.txt\", line)\n\
        display call FileManager.read(\"log.txt\")\n\
        display call RandOpManager.get_integer(1, 1000000)\n\
        display call TimeManager.now()\n";
    let report = explained("a.nial", program, &[], "typed\n");
    assert_eq!(report["run"]["error"], Value::Null);
    assert!(
        report["run"]["output"]
            .as_str()
            .unwrap()
            .contains("typed\n")
    );
    assert!(
        blamed(&report)
            .iter()
            .all(|found| found.starts_with("printing")),
        "{report:#}"
    );
}

#[test]
fn a_line_of_a_loaded_file_can_be_blamed() {
    let files = [
        ("a.nial", "use \"b.nial\"\nys[1] = 9\ndisplay xs\n"),
        ("b.nial", "xs = [1]\n\n\nys = xs\n"),
    ];
    let text = on_program("explain", &files, &[], "").output;
    assert!(text.contains("line 4 of b.nial, `ys = xs`"), "{text}");
}

#[test]
fn a_program_that_does_not_parse_gets_its_error() {
    let finished = on_program("explain", &[("a.dx", "print(;\n")], &[], "");
    assert_eq!((finished.status, &*finished.output), (Some(1), ""));
    assert!(finished.errors.contains("a.dx:1"), "{}", finished.errors);
}

#[test]
fn without_a_file_the_axes_are_listed() {
    let text = without_other_dialects(finish(&mut quintet(&["explain"]), "").output);
    assert!(
        text.contains("  floor (Nibla, Dopo and Vanilla)\n")
            && text.contains("  short-circuit (no dialect)\n")
    );
    let listed: Value =
        serde_json::from_str(&finish(&mut quintet(&["explain", "--format", "json"]), "").output)
            .unwrap();
    assert_eq!(listed["axes"][0]["choices"][0]["dialects"], json!(["nial"]));
}
