//! `quintet check`. The snapshots show programs above their warnings; read them as a beginner would.
//! A program that needs an exchange names it in a comment, as `--with scope=dynamic`.

use std::path::{Path, PathBuf};

use quintet::DIALECTS;
use quintet_frontend::Class;
use quintet_ir::Sources;
use serde_json::Value;

use crate::binary::{Finished, entries, finish, project, quintet};
use crate::gallery::exchanges;

fn programs(folder: &str) -> Vec<PathBuf> {
    entries(
        &Path::new(env!("CARGO_MANIFEST_DIR"))
            .join("tests/warnings")
            .join(folder),
    )
}

fn examples() -> impl Iterator<Item = PathBuf> {
    let entries = walkdir::WalkDir::new(project().join("examples")).sort_by_file_name();
    let files = entries.into_iter().map(|entry| entry.unwrap().into_path());
    files.filter(|file| DIALECTS.for_path(file).is_some())
}

fn check_file(file: &Path) -> Finished {
    let mut command = quintet(&["check", file.file_name().unwrap().to_str().unwrap()]);
    command.args(exchanges(&std::fs::read_to_string(file).unwrap()));
    finish(command.current_dir(file.parent().unwrap()), "")
}

fn check(dialect: &str, flags: &[&str], text: &str) -> Finished {
    finish(
        quintet(&["check", "--dialect", dialect, "-"]).args(flags),
        text,
    )
}

fn reports(run: &Finished) -> Vec<Value> {
    let lines = run.errors.lines();
    lines
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn each_mistake_gets_its_warning() {
    for dialect in ["nial", "dixty", "nibla", "dopo", "vanilla"] {
        let page = |file: &PathBuf| {
            let (run, source) = (check_file(file), std::fs::read_to_string(file).unwrap());
            assert_eq!(run.status, Some(0), "{run:?}");
            format!(
                "━━━ {}\n{source}\n{}",
                file.file_name().unwrap().display(),
                run.errors
            )
        };
        let pages: Vec<String> = programs(dialect).iter().map(page).collect();
        insta::assert_snapshot!(dialect, pages.join("\n"), "source, then warnings");
    }
}

#[test]
fn sound_programs_that_look_like_mistakes_get_no_warning() {
    for file in programs("quiet") {
        assert_eq!(check_file(&file).errors, "", "{file:?}");
    }
}

#[test]
fn only_the_examples_that_show_a_trap_get_a_warning() {
    let mut command = quintet(&["check", "--error-format", "json"]);
    let run = finish(command.args(examples()), "");
    let name = |report: &Value| {
        Path::new(report["file"].as_str().unwrap())
            .file_name()
            .unwrap()
            .to_owned()
    };
    let mut warned: Vec<_> = reports(&run).iter().map(name).collect();
    warned.dedup();
    assert_eq!(warned, ["copies.dx", "aliases.nial"], "{}", run.errors);
}

#[test]
fn warnings_fail_only_a_strict_check_and_never_show_in_a_run() {
    let text = "x = 1\nif x > 1 then display y stop\nx == 2";
    let lenient = check("nial", &["--error-format", "json"], text);
    let found: Vec<_> = (reports(&lenient).iter())
        .map(|own| format!("{} {} {}", own["severity"], own["kind"], own["line"]))
        .collect();
    assert_eq!(
        found,
        [
            r#""warning" "VariableNotDefined" 2"#,
            r#""warning" "UnusedValue" 3"#
        ]
    );
    assert_eq!(lenient.status, Some(0));
    assert_eq!(check("nial", &["--strict"], text).status, Some(1));
    assert_eq!(check("nial", &["--strict"], "display 1").status, Some(0));
    let run = finish(&mut quintet(&["eval", "nial", text]), "");
    assert_eq!((&*run.errors, run.status), ("", Some(0)));
}

#[test]
fn a_comment_silences_the_kinds_that_it_allows() {
    for (dialect, text, is_silent) in [
        ("nial", "display y # allow", true),
        (
            "nial",
            "display y # allow UnusedValue, VariableNotDefined: on purpose",
            true,
        ),
        ("nial", "display y # allow UnusedValue", false),
        ("nial", "display y # allow negative numbers", false),
        ("nial", "display y # allowance", false),
        ("nial", "display [y, \"# allow\"]", false),
        ("nial", "# allow\ndisplay y", false),
        ("dopo", "(y)p # allow NameError #", true),
        ("dixty", "print(y); # allow", true),
    ] {
        let run = check(dialect, &["--strict"], text);
        assert_eq!(run.status == Some(0), is_silent, "{text}: {run:?}");
    }
}

#[test]
fn an_included_file_is_checked_once_and_a_missing_one_may_define_anything() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let found = || {
        let run = finish(
            quintet(&["check", "main.dopo", "--error-format", "json"]).current_dir(&folder),
            "",
        );
        Vec::from_iter(
            reports(&run)
                .iter()
                .map(|own| format!("{} {}", own["file"], own["kind"])),
        )
    };
    write(
        "main.dopo",
        "include \"part.dopo\"\ninclude \"part.dopo\"\n(shared)p",
    );
    assert_eq!(found(), [r#""main.dopo" "FileError""#; 2]);
    write("part.dopo", "(1, shared)@ (typo)p");
    assert_eq!(found(), [r#""part.dopo" "NameError""#]);
}

/// A sample of the names in the examples, each in turn, loses or gains a letter.
#[test]
fn nine_in_ten_misspelt_names_get_a_warning_on_their_line() {
    const EVERY: usize = 11;
    let (folder, mut lines) = (tempfile::tempdir().unwrap(), Vec::new());
    for file in examples() {
        let (dialect, text) = (
            DIALECTS.for_path(&file).unwrap(),
            std::fs::read_to_string(&file).unwrap(),
        );
        if !text.contains("use \"") && !text.contains("include \"") {
            let source = Sources::default().add("", None, text);
            let tokens = dialect.syntax().highlight(&source).into_iter();
            let names = tokens
                .filter(|own| matches!(own.class, Class::Name | Class::Function | Class::Type));
            for name in names.step_by(EVERY) {
                let (mut text, word) = (source.text.clone(), &source.text[name.span.range()]);
                let (at, letter) = word.char_indices().nth(word.chars().count() / 2).unwrap();
                match word.len() > 4 {
                    true => _ = text.remove(name.span.range().start + at),
                    false => text.insert(name.span.range().start + at, letter),
                }
                let path = folder
                    .path()
                    .join(format!("{}.{}", lines.len(), dialect.extension()));
                std::fs::write(&path, text).unwrap();
                lines.push((path, source.line_of(name.span.start)));
            }
        }
    }
    let mut command = quintet(&["check", "--error-format", "json"]);
    let found = reports(&finish(
        command.args(lines.iter().map(|(path, _)| path)),
        "",
    ));
    let is_found = |(path, line): &&(PathBuf, usize)| {
        found
            .iter()
            .any(|own| own["file"] == path.to_str().unwrap() && own["line"] == *line)
    };
    let count = lines.iter().filter(is_found).count();
    println!("{count} of {}", lines.len());
    assert!(lines.len() > 200 && count * 10 >= lines.len() * 9);
}
