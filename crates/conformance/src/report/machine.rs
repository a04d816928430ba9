//! The reports for tools: JSON, JUnit XML and TAP.

use std::time::Duration;

use serde_json::{Map, Value, json};

use super::{Report, Tally};
use crate::engine::{CaseResult, Verdict};
use crate::problem::{Problem, Severity};
use crate::runner::Ending;
use crate::text::{is_unprintable, visible};

/// The JUnit suite for what belongs to no dialect.
const PROBLEM_SUITE: &str = "folders";

impl Report<'_> {
    pub fn json(&self) -> String {
        let by_dialect: Map<_, _> = self
            .by_dialect()
            .map(|(dialect, results)| (dialect.to_owned(), tally_json(Tally::of(results))))
            .collect();
        let failures = self.problems_of(Severity::Failure).map(failure_json);
        let warning =
            |problem: &Problem| json!({ "name": problem.name, "message": problem.message });
        let report = json!({
            "success": self.succeeded(),
            "summary": tally_json(self.tally()),
            "dialects": by_dialect,
            "cases": self.results.iter().map(case_json).chain(failures).collect::<Vec<_>>(),
            "warnings": self.problems_of(Severity::Warning).map(warning).collect::<Vec<_>>(),
        });
        printable_json(&format!("{report:#}\n"))
    }

    pub fn junit(&self) -> String {
        let counts = |tally: Tally, tests: usize| {
            let (failures, skipped) = (tally.failed, tally.skipped + tally.known_failures);
            format!(r#"tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}""#)
        };
        let failed = self.problems_of(Severity::Failure).count();
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!(
            "<testsuites name=\"quintet\" {}>\n",
            counts(self.tally(), self.results.len() + failed)
        );
        for (dialect, results) in self.by_dialect() {
            let counts = counts(Tally::of(results.iter().copied()), results.len());
            xml += &format!("  <testsuite name=\"{}\" {counts}>\n", escaped(dialect));
            xml.extend(results.into_iter().map(case_xml));
            xml += "  </testsuite>\n";
        }
        if !self.problems.is_empty() {
            let counts = counts(
                Tally {
                    failed,
                    ..Tally::default()
                },
                failed,
            );
            xml += &format!("  <testsuite name=\"{PROBLEM_SUITE}\" {counts}>\n");
            for problem in self.problems_of(Severity::Failure) {
                xml += &testcase_xml(
                    &problem.name,
                    PROBLEM_SUITE,
                    Duration::ZERO,
                    &failure_xml(&problem.message),
                );
            }
            let warnings: String = self
                .warning_lines()
                .map(|line| escaped(&line) + "\n")
                .collect();
            xml += &format!("    <system-err>{warnings}</system-err>\n  </testsuite>\n");
        }
        xml + "</testsuites>\n"
    }

    pub fn tap(&self) -> String {
        let count = self.results.len() + self.problems_of(Severity::Failure).count();
        let mut tap = format!("TAP version 13\n1..{count}\n");
        for (number, result) in (1..).zip(self.results) {
            let name = tap_name(&result.case.name);
            tap += &match (&result.verdict, result.fault()) {
                (_, Some(fault)) => tap_failure(number, &name, &fault),
                (Verdict::KnownFailure(reason), _) => {
                    format!("not ok {number} - {name} # TODO {}\n", visible(reason))
                }
                (Verdict::Skipped(reason), _) => {
                    format!("ok {number} - {name} # SKIP {}\n", visible(reason))
                }
                _ => format!("ok {number} - {name}\n"),
            };
        }
        let failures = self.problems_of(Severity::Failure);
        for (number, problem) in (self.results.len() + 1..).zip(failures) {
            tap += &tap_failure(number, &tap_name(&problem.name), &problem.message);
        }
        tap.extend(
            self.warning_lines()
                .map(|line| format!("# {}\n", visible(&line))),
        );
        tap
    }

    fn warning_lines(&self) -> impl Iterator<Item = String> {
        let line = |problem: &Problem| format!("warning {}: {}", problem.name, problem.message);
        self.problems_of(Severity::Warning).map(line)
    }
}

/// An unescaped `#` in a name would start a directive.
fn tap_name(name: &str) -> String {
    visible(name).replace('\\', "\\\\").replace('#', "\\#")
}

fn tap_failure(number: usize, name: &str, fault: &str) -> String {
    format!(
        "not ok {number} - {name}\n  ---\n  message: {}\n  ...\n",
        json!(fault)
    )
}

/// The same JSON, with an escape for each character that would steer a terminal or split a line,
/// such as U+2028. Such characters occur only inside strings, so the data is unchanged.
fn printable_json(json: &str) -> String {
    let mut printable = String::with_capacity(json.len());
    for character in json.chars() {
        if character != '\n' && is_unprintable(character) {
            for unit in character.encode_utf16(&mut [0; 2]) {
                printable += &format!("\\u{unit:04x}");
            }
        } else {
            printable.push(character);
        }
    }
    printable
}

fn failure_json(problem: &Problem) -> Value {
    json!({
        "name": problem.name,
        "dialect": null,
        "status": "failed",
        "message": problem.message,
        "seconds": 0.0,
    })
}

fn tally_json(
    Tally {
        passed,
        failed,
        known_failures,
        skipped,
        blessed,
    }: Tally,
) -> Value {
    json!({
        "passed": passed,
        "failed": failed,
        "known_failures": known_failures,
        "skipped": skipped,
        "blessed": blessed,
    })
}

fn case_json(result: &CaseResult) -> Value {
    let (status, message) = match &result.verdict {
        Verdict::Passed => ("passed", None),
        Verdict::Failed(fault) => ("failed", Some(fault)),
        Verdict::KnownFailure(reason) => ("known_failure", Some(reason)),
        Verdict::UnexpectedPass(reason) => ("unexpected_pass", Some(reason)),
        Verdict::Skipped(reason) => ("skipped", Some(reason)),
        Verdict::Blessed => ("blessed", None),
    };
    let mut case = json!({
        "name": result.case.name,
        "dialect": result.case.dialect,
        "status": status,
        "message": message,
        "seconds": result.duration.as_secs_f64(),
    });
    if let Some(topic) = &result.case.topic {
        let outcome = result.outcome.as_ref();
        case[topic.kind.name()] = json!(topic.name);
        case["values"] = json!(outcome.and_then(|outcome| outcome.values.as_ref()));
        case["error"] = json!(outcome.and_then(|outcome| match &outcome.ending {
            Ending::Error(failure) => failure.kind.as_ref(),
            _ => None,
        }));
    }
    case
}

fn case_xml(result: &CaseResult) -> String {
    let body = match (&result.verdict, result.fault()) {
        (_, Some(fault)) => failure_xml(&fault),
        (Verdict::KnownFailure(reason), _) => {
            format!("<skipped message=\"known failure: {}\"/>", escaped(reason))
        }
        (Verdict::Skipped(reason), _) => format!("<skipped message=\"{}\"/>", escaped(reason)),
        _ => String::new(),
    };
    testcase_xml(
        &result.case.name,
        &result.case.dialect,
        result.duration,
        &body,
    )
}

fn testcase_xml(name: &str, class: &str, duration: Duration, body: &str) -> String {
    format!(
        "    <testcase name=\"{}\" classname=\"{}\" time=\"{:.3}\">{body}</testcase>\n",
        escaped(name),
        escaped(class),
        duration.as_secs_f64(),
    )
}

fn failure_xml(fault: &str) -> String {
    let lines: Vec<_> = fault.lines().map(escaped).collect();
    let heading = lines.first().map_or("", String::as_str);
    format!(
        "<failure message=\"{heading}\">{}</failure>",
        lines.join("\n")
    )
}

/// One line, fit for an attribute or an element.
fn escaped(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;");
    text.replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
