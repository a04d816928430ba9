//! An explanation, or the list of axes, as text for a student and as JSON for a tool.

use quintet_frontend::{Dialect, Registry};
use quintet_runtime::semantics::{Axis, Strategy};
use serde_json::{Value, json};

use super::phrases::{self, listed};
use super::{Difference, Explanation, Finding, RunResult, Site};

const WIDTH: usize = 96;
/// Under `--as`, this many lines of the other output are shown.
const MOST_LINES: usize = 12;

pub struct Reporter {
    pub dialects: Registry,
    /// Whether headings are bold.
    pub ansi: bool,
}

impl Reporter {
    pub fn axes(&self) -> String {
        let mut text = String::new();
        for &axis in Axis::ALL {
            text += &format!("{}: {}\n", self.bold(axis.name()), axis.question());
            for choice in self.dialects.all_choices(axis) {
                text += &format!("  {} ({})\n", choice.choice().name(), self.choosers(choice));
                text += &wrapped(choice.choice().meaning(), 6);
            }
            text.push('\n');
        }
        text + "To exchange one choice: quintet run FILE --with AXIS=CHOICE\n\
                To see which of them a program depends on: quintet explain FILE\n"
    }

    pub fn axes_json(&self) -> Value {
        let axis = |&axis: &Axis| {
            let choices: Vec<Value> = self
                .dialects
                .all_choices(axis)
                .into_iter()
                .map(|choice| self.choice_json(choice))
                .collect();
            json!({ "axis": axis.name(), "question": axis.question(), "choices": choices })
        };
        json!({ "axes": Axis::ALL.iter().map(axis).collect::<Vec<_>>() })
    }

    pub fn text(&self, name: &str, explanation: &Explanation) -> String {
        let mut text = match explanation.other {
            Some((dialect, ref run)) => opening_as(name, explanation, dialect, run),
            None => {
                let count = match explanation.findings.len() {
                    0 => "none".to_owned(),
                    count => count.to_string(),
                };
                let ending = phrases::ending(&explanation.run);
                let all = Axis::ALL.len();
                let opening = format!("{name} {ending}. It depends on {count} of the {all} axes.");
                wrapped(&opening, 0)
            }
        };
        for finding in &explanation.findings {
            text += &format!("\n{}", self.finding(name, finding));
        }
        let names = |axes: &[Axis]| {
            axes.iter()
                .map(|axis| axis.name())
                .collect::<Vec<_>>()
                .join(", ")
        };
        if !explanation.undecided.is_empty() {
            let axes = names(&explanation.undecided);
            let reason = "a run reached a limit before any difference showed";
            text.extend([
                "\n",
                &wrapped(&format!("Undecided, as {reason}: {axes}."), 0),
            ]);
        }
        if explanation.other.is_none() && !explanation.indifferent.is_empty() {
            let extent = if explanation.run.limit().is_some() {
                "as far as it ran"
            } else {
                "here"
            };
            let axes = names(&explanation.indifferent);
            let sentence = format!("These do not matter {extent}: {axes}.");
            text.extend(["\n", &wrapped(&sentence, 0)]);
        }
        text
    }

    fn finding(&self, name: &str, finding: &Finding) -> String {
        let axis = finding.here.axis();
        let mut text = format!("{}: {}\n", self.bold(axis.name()), axis.question());
        let entry = |choice: Strategy, whose: &str, result: Option<&String>| {
            let result = result
                .map(|result| format!(": {result}"))
                .unwrap_or_default();
            let label = self.bold(choice.choice().name());
            format!("    {label} ({whose}{}){result}\n", self.choosers(choice))
                + &wrapped(choice.choice().meaning(), 8)
        };
        let mut heading = None;
        for difference in &finding.differences {
            let blame = difference.blame.as_ref();
            let own = blame.map(|blame| (&blame.site, &blame.results[0]));
            if heading.replace(own) != Some(own) {
                let place = match blame.map(|blame| &blame.site) {
                    Some(site) if site.file == name => {
                        format!("line {}, `{}`", site.line, site.code)
                    }
                    Some(site) => format!("line {} of {}, `{}`", site.line, site.file, site.code),
                    None => "too far into the run to find the line".to_owned(),
                };
                text += &format!("  {}\n", self.bold(&place));
                text += &entry(finding.here, "here; ", own.map(|(_, result)| result));
            }
            text += &entry(difference.choice, "", blame.map(|blame| &blame.results[1]));
            let needs: Vec<String> = difference
                .needs
                .iter()
                .map(|choice| format!("{choice:?}"))
                .collect();
            let condition = if needs.is_empty() {
                "Then".to_owned()
            } else {
                format!("Together with {},", needs.join(" and "))
            };
            text += &format!(
                "        {condition} the program {}.\n",
                difference.consequence
            );
        }
        for &choice in &finding.harmless {
            text += &format!(
                "    {} ({}) changes nothing.\n",
                choice.choice().name(),
                self.choosers(choice)
            );
        }
        text
    }

    pub fn json(&self, explanation: &Explanation) -> Value {
        let names = |axes: &[Axis]| axes.iter().map(|axis| axis.name()).collect::<Vec<_>>();
        let other = explanation
            .other
            .as_ref()
            .map(|(dialect, run)| json!({ "dialect": dialect.name(), "run": run_json(run) }));
        json!({
            "depends_on": explanation.findings.iter().map(|finding| self.finding_json(finding)).collect::<Vec<_>>(),
            "independent_of": names(&explanation.indifferent),
            "undecided": names(&explanation.undecided),
            "run": run_json(&explanation.run),
            "as": other,
        })
    }

    fn finding_json(&self, finding: &Finding) -> Value {
        let first = finding
            .differences
            .first()
            .and_then(|difference| difference.blame.as_ref());
        let mut entry = placed(
            json!({ "axis": finding.here.axis().name() }),
            first.map(|blame| &blame.site),
        );
        entry["here"] = self.choice_json(finding.here);
        entry["here"]["result"] = json!(first.map(|blame| &blame.results[0]));
        let other = |difference: &Difference| {
            let blame = difference.blame.as_ref();
            let mut other = placed(
                self.choice_json(difference.choice),
                blame.map(|blame| &blame.site),
            );
            other["result"] = json!(blame.map(|blame| &blame.results[1]));
            other["consequence"] = json!(difference.consequence);
            other["ends"] = json!(difference.ends);
            other
        };
        entry["others"] = finding.differences.iter().map(other).collect();
        entry
    }

    fn choice_json(&self, choice: Strategy) -> Value {
        let dialects: Vec<_> = self
            .dialects
            .choosers(choice)
            .map(|dialect| dialect.name())
            .collect();
        json!({ "choice": choice.choice().name(), "dialects": dialects, "meaning": choice.choice().meaning() })
    }

    fn choosers(&self, choice: Strategy) -> String {
        let titles: Vec<_> = self
            .dialects
            .choosers(choice)
            .map(|dialect| dialect.title())
            .collect();
        if titles.is_empty() {
            "no dialect".to_owned()
        } else {
            listed(&titles)
        }
    }

    fn bold(&self, text: &str) -> String {
        if self.ansi {
            format!("\u{1b}[1m{text}\u{1b}[0m")
        } else {
            text.to_owned()
        }
    }
}

fn opening_as(
    name: &str,
    explanation: &Explanation,
    dialect: &dyn Dialect,
    run: &RunResult,
) -> String {
    let under = format!("Under {}'s choices, {name}", dialect.title());
    if run.agrees_with(&explanation.run) {
        return format!(
            "{under} prints the same, and also {}.\n",
            phrases::ending(run)
        );
    }
    let mut text = format!("{under} {}.\n", phrases::consequence(&explanation.run, run));
    if !run.output.is_empty() {
        text += "Its output is then:\n";
    }
    let mut lines = run.output.lines();
    text.extend(
        lines
            .by_ref()
            .take(MOST_LINES)
            .map(|line| format!("  | {}\n", phrases::shortened(line))),
    );
    text.extend(lines.next().map(|_| "  | …\n"));
    let responsible: Vec<_> = explanation
        .findings
        .iter()
        .map(|finding| finding.here.axis().name())
        .collect();
    if !responsible.is_empty() {
        text += &wrapped(&format!("Responsible: {}.", listed(&responsible)), 0);
    }
    text
}

fn placed(mut entry: Value, site: Option<&Site>) -> Value {
    entry["line"] = json!(site.map(|site| site.line));
    entry["column"] = json!(site.map(|site| site.column));
    entry["file"] = json!(site.map(|site| &site.file));
    entry["code"] = json!(site.map(|site| &site.code));
    entry
}

fn run_json(run: &RunResult) -> Value {
    let error = run.error.as_ref().map(|error| {
        let site = error.span.and_then(|span| Site::new(span, &run.sources));
        json!({ "kind": error.kind, "message": error.message, "line": site.map(|site| site.line) })
    });
    json!({ "output": run.output, "ends": run.limit().is_none(), "error": error })
}

fn wrapped(prose: &str, indent: usize) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in prose.split(' ') {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < WIDTH)
        {
            Some(line) => line.extend([" ", word]),
            None => lines.push(" ".repeat(indent) + word),
        }
    }
    lines.join("\n") + "\n"
}
