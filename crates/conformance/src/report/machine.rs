//! The reports for tools: JSON, JUnit XML and TAP.

use serde_json::{Map, Value, json};

use super::{Report, Tally};
use crate::engine::{CaseResult, Verdict};
use crate::runner::Ending;
use crate::text::visible;

impl Report<'_> {
    pub fn json(&self) -> String {
        let by_dialect: Map<_, _> = self
            .by_dialect()
            .map(|(dialect, results)| (dialect.to_owned(), tally_json(Tally::of(results))))
            .collect();
        let report = json!({
            "success": self.succeeded(),
            "summary": tally_json(self.tally()),
            "dialects": by_dialect,
            "cases": self.results.iter().map(case_json).collect::<Vec<_>>(),
        });
        format!("{report:#}\n")
    }

    pub fn junit(&self) -> String {
        let counts = |tally: Tally, tests: usize| {
            let (failures, skipped) = (tally.failed, tally.skipped + tally.known_failures);
            format!(r#"tests="{tests}" failures="{failures}" errors="0" skipped="{skipped}""#)
        };
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!(
            "<testsuites name=\"quintet\" {}>\n",
            counts(self.tally(), self.results.len())
        );
        for (dialect, results) in self.by_dialect() {
            let counts = counts(Tally::of(results.iter().copied()), results.len());
            xml += &format!("  <testsuite name=\"{}\" {counts}>\n", escaped(dialect));
            xml.extend(results.into_iter().map(case_xml));
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }

    pub fn tap(&self) -> String {
        let mut tap = format!("TAP version 13\n1..{}\n", self.results.len());
        for (number, result) in (1..).zip(self.results) {
            // An unescaped `#` in a name would start a directive.
            let name = visible(&result.case.name)
                .replace('\\', "\\\\")
                .replace('#', "\\#");
            tap += &match (&result.verdict, result.fault()) {
                (_, Some(fault)) => {
                    format!(
                        "not ok {number} - {name}\n  ---\n  message: {}\n  ...\n",
                        json!(fault)
                    )
                }
                (Verdict::KnownFailure(reason), _) => {
                    format!("not ok {number} - {name} # TODO {}\n", visible(reason))
                }
                (Verdict::Skipped(reason), _) => {
                    format!("ok {number} - {name} # SKIP {}\n", visible(reason))
                }
                _ => format!("ok {number} - {name}\n"),
            };
        }
        tap
    }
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
        (_, Some(fault)) => {
            let lines: Vec<_> = fault.lines().map(escaped).collect();
            let heading = lines.first().map_or("", String::as_str);
            format!(
                "<failure message=\"{heading}\">{}</failure>",
                lines.join("\n")
            )
        }
        (Verdict::KnownFailure(reason), _) => {
            format!("<skipped message=\"known failure: {}\"/>", escaped(reason))
        }
        (Verdict::Skipped(reason), _) => format!("<skipped message=\"{}\"/>", escaped(reason)),
        _ => String::new(),
    };
    format!(
        "    <testcase name=\"{}\" classname=\"{}\" time=\"{:.3}\">{body}</testcase>\n",
        escaped(&result.case.name),
        escaped(&result.case.dialect),
        result.duration.as_secs_f64(),
    )
}

/// One line, fit for an attribute or an element.
fn escaped(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;");
    text.replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
