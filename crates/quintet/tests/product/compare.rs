//! `quintet compare`, always run in a folder that holds no conformance suite.

use std::fs;

use quintet::DIALECTS;
use tempfile::TempDir;

use crate::binary::{Finished, finish, quintet};

const TITLES: [&str; 5] = ["Nial", "Dixty", "Nibla", "Dopo", "Vanilla"];
/// Keeps a layout the same however many dialects there are.
const FIVE: &str = "--only nial,dixty,nibla,dopo,vanilla";

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

fn compare(folder: &TempDir, columns: usize, arguments: &str) -> Finished {
    let mut command = quintet(&["compare"]);
    command.args(arguments.split_whitespace());
    command.env("COLUMNS", columns.to_string());
    finish(command.current_dir(folder), "")
}

fn shown(folder: &TempDir, columns: usize, arguments: &str) -> String {
    let finished = compare(folder, columns, arguments);
    assert_eq!((finished.status, &*finished.errors), (Some(0), ""));
    finished.output
}

fn page(folder: &TempDir, arguments: &str) -> String {
    shown(folder, 80, &format!("{arguments} --html page.html"));
    fs::read_to_string(folder.path().join("page.html")).unwrap()
}

fn has_row(text: &str, cells: &[&str]) -> bool {
    let is_row = |line: &str| line.split('│').map(str::trim).eq(cells.iter().copied());
    text.lines().any(is_row)
}

#[test]
fn a_bare_compare_lists_lessons_that_open() {
    let folder = folder(&[]);
    let (list, all) = (shown(&folder, 80, ""), shown(&folder, 200, "--all"));
    let lessons = list.lines().filter_map(|line| line.strip_prefix("  "));
    let lessons: Vec<_> = lessons.filter_map(|line| line.split_once(' ')).collect();
    assert!(lessons.len() >= 20);
    for (name, title) in lessons {
        let lesson = shown(&folder, 200, name);
        assert!(lesson.starts_with(title.trim()) && all.contains(&lesson));
        assert!(has_row(&lesson, &TITLES), "{lesson}");
    }
}

#[test]
fn a_lesson_shows_each_dialects_own_result() {
    let text = shown(&folder(&[]), 200, "division");
    assert!(has_row(&text, &["-3.5", "-3", "-4", "-4", "-4"]), "{text}");
}

#[test]
fn a_task_runs_with_its_input() {
    let text = shown(&folder(&[]), 200, "read_and_double");
    assert!(text.contains("It cannot read") && !text.contains(" at line"));
}

#[test]
fn no_line_is_wider_than_the_terminal() {
    for columns in [20, 40, 80, 132] {
        let text = shown(&folder(&[]), columns, "--all --ir");
        let long = text.lines().find(|line| line.chars().count() > columns);
        assert_eq!(long, None);
        assert_eq!(text.contains('│'), columns > 20, "at {columns}");
    }
}

#[test]
fn a_program_stands_beside_its_translations_and_refusals() {
    let folder = folder(&[("half.nial", "n = 7\ndisplay n / 2\n")]);
    insta::assert_snapshot!(shown(&folder, 100, &format!("half.nial --ir {FIVE}")));
    let mut headings: Vec<_> = DIALECTS.iter().map(|dialect| dialect.title()).collect();
    headings[0] = "Nial (original)";
    assert!(has_row(&shown(&folder, 1000, "half.nial"), &headings));
    let picked = shown(&folder, 100, "half.nial --only dopo,nial,dopo");
    assert!(has_row(&picked, &["Dopo", "Nial (original)"]) && !picked.contains("Core IR"));
}

#[test]
fn wide_characters_and_tabs_keep_the_columns_straight() {
    let folder = folder(&[("wide.nial", "if True then\n\tdisplay \"日本語\"\nstop\n")]);
    let text = shown(&folder, 100, "wide.nial --only nial,dixty");
    let cells = |text: &str| text.chars().count() + 3 * text.matches("日本語").count();
    let lefts = text.lines().filter_map(|line| line.split_once('│'));
    let edges: Vec<_> = lefts.map(|(left, _)| cells(left)).collect();
    assert_eq!(edges, [21; 5], "{text}");
}

#[test]
fn an_endless_program_is_stopped_and_its_output_cut() {
    let folder = folder(&[("on.nial", "while True\n  display 1\nstop\n")]);
    let text = shown(&folder, 200, &format!("on.nial --max-steps 500 {FIVE}"));
    assert_eq!(text.matches("StepLimit").count(), 5, "{text}");
    assert!(text.contains("more lines") && text.lines().count() < 90);
}

#[test]
fn a_users_text_stays_text() {
    let text = "</script><b>x</b> ```` \u{1b}[2J\u{202e}";
    let program = format!("# {text}\ndisplay \"{text}\"\ndisplay {{}}[\"{text}\"]\n");
    let folder = folder(&[("a&b_c.nial", &program)]);
    let terminal = shown(&folder, 300, "a&b_c.nial --ir");
    let markdown = shown(&folder, 80, "a&b_c.nial --ir --format markdown");
    let html = page(&folder, "a&b_c.nial");
    for written in [&terminal, &markdown, &html] {
        assert!(written.contains("␛[2J") && !written.contains(['\u{1b}', '\u{202e}']));
    }
    assert!(!html.contains("<b>") && html.matches("</script>").count() == 1);
    assert!(markdown.starts_with("# a\\&b\\_c.nial\n") && markdown.contains("`````nial\n"));
    let mut outside_fences = markdown.split("`````").step_by(2);
    assert!(outside_fences.all(|prose| !prose.contains("<b>")));
}

#[test]
fn the_book_has_the_matrix_and_questions_from_real_results() {
    let folder = folder(&[]);
    let book = shown(&folder, 80, "--all --format markdown");
    assert!(book.contains("| What is -7 divided by 2? | -3.5 | -3 | -4 | -4 | -4 |"));
    assert!(book.contains("- (a) -3\n- (b) -3.5\n- (c) -4\n"));
    let html = page(&folder, "--all");
    let count = |text| html.matches(text).count();
    assert!(count("class=\"panel question\"") > 40);
    assert_eq!(count("data-right=\"true\""), count("panel question\""));
    assert_eq!(html, page(&folder, "--all"));
    assert!(!page(&folder, "--all --only dopo").contains("Predict the output"));
}

/// The dialects in which the construct that starts with `start` has a counterpart.
fn counterparts<'h>(html: &'h str, start: &str) -> Vec<&'h str> {
    let (before, _) = html.split_once(start).unwrap();
    let (_, tag) = before.rsplit_once("data-tag=").unwrap();
    let tag = format!("data-tag={}", tag.split('>').next().unwrap());
    let panels = html.split("data-name=\"").skip(1).take(6);
    let panels = panels.filter(|panel| panel.contains(&tag));
    panels.filter_map(|panel| panel.split('"').next()).collect()
}

#[test]
fn counterparts_are_found_as_far_as_the_programs_agree() {
    let folder = folder(&[("half.nial", "display 7 / 2\n")]);
    let loops = page(&folder, "loops");
    let half = page(&folder, &format!("half.nial {FIVE}"));
    let everywhere = [&TITLES[..], &["IR"]].concat();
    assert_eq!(counterparts(&loops, ">count<"), everywhere);
    assert_eq!(counterparts(&loops, "&#60;="), ["Dixty", "Dopo", "Vanilla"]);
    let translated = ["Nial", "Dixty", "Dopo", "Vanilla", "IR"];
    assert_eq!(counterparts(&half, ">display<"), translated);
}

#[test]
fn mistakes_are_reported_and_nothing_is_lost() {
    let folder = folder(&[("bad.nial", "display (\n"), ("good.nial", "display 1\n")]);
    for (arguments, status, message) in [
        ("lopps", 2, "did you mean 'loops'?"),
        ("gone.nial", 2, "cannot read gone.nial"),
        ("bad.nial", 1, "bad.nial:1:"),
        ("loops --only cobol", 2, "there is no dialect 'cobol'"),
        ("loops --with division=nial", 2, "--with needs a FILE"),
        ("loops --all", 2, "cannot be used with"),
        ("--html page.html", 2, "required"),
        ("loops --html no/page.html", 1, "cannot write no/page.html"),
        ("good.nial --html ./good.nial", 2, "would overwrite"),
    ] {
        let finished = compare(&folder, 80, arguments);
        assert_eq!((finished.status, &*finished.output), (Some(status), ""));
        assert!(finished.errors.contains(message), "{}", finished.errors);
    }
    let kept = fs::read_to_string(folder.path().join("good.nial")).unwrap();
    assert_eq!(kept, "display 1\n");
}

#[test]
fn the_matrix_of_quintet_test_needs_no_checkout() {
    let folder = folder(&[]);
    let mut command = quintet(&["test", "--matrix", "--filter", "division_negative"]);
    let finished = finish(command.current_dir(&folder), "");
    let row = finished.output.lines().nth(1).unwrap_or_default();
    let cells: Vec<_> = row.split_whitespace().collect();
    assert_eq!(cells, ["division_negative", "-3.5", "-3", "-4", "-4", "-4"]);
    assert_eq!(finished.status, Some(0));
}
