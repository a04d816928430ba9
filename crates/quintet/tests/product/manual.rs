//! The examples, and the programs in the README and the manual.
//!
//! In Markdown, a block tagged with a dialect is run, and must succeed. The `input` and `output`
//! blocks that directly follow it are what it reads and what it must print.

use quintet::{DIALECTS, SUITE_DIALECTS};

use crate::binary::{entries, finish, project, quintet};

#[test]
fn the_examples_print_what_stands_beside_them() {
    for dialect in SUITE_DIALECTS.iter() {
        let folder = project().join("examples").join(dialect.name());
        let run = finish(
            &mut quintet(&["test", folder.to_str().unwrap(), "--format", "tap"]),
            "",
        );
        assert_eq!(run.status, Some(0), "{run:?}");
        let programs = entries(&folder)
            .into_iter()
            .filter(|file| DIALECTS.for_path(file).is_some());
        assert!(
            run.output
                .lines()
                .filter(|line| line.starts_with("ok"))
                .count()
                >= programs.count().max(3),
            "{run:?}"
        );
    }
}

#[test]
fn the_programs_in_the_manual_print_what_it_says() {
    let pages = [
        entries(&project().join("docs")),
        entries(&project().join("docs/dialects")),
        entries(&project().join("docs/internals")),
        vec![project().join("README.md")],
    ]
    .concat();
    let (mut checked, mut wrong) = (0, Vec::new());
    for page in pages
        .iter()
        .filter(|page| page.extension().is_some_and(|extension| extension == "md"))
    {
        let text = std::fs::read_to_string(page).unwrap();
        let blocks: Vec<(&str, &str)> = text
            .split("\n```")
            .skip(1)
            .step_by(2)
            .filter_map(|block| block.split_once('\n'))
            .collect();
        for (position, &(tag, program)) in blocks
            .iter()
            .enumerate()
            .filter(|(_, (tag, _))| DIALECTS.named(tag).is_ok())
        {
            let following = || {
                blocks[position + 1..]
                    .iter()
                    .take_while(|(tag, _)| ["input", "output"].contains(tag))
            };
            let part = |wanted: &str| {
                following()
                    .find(|(tag, _)| *tag == wanted)
                    .map(|(_, text)| format!("{text}\n"))
            };
            let folder = tempfile::tempdir().unwrap();
            std::fs::write(folder.path().join("example"), program).unwrap();
            let run = finish(
                quintet(&["run", "example", "--dialect", tag]).current_dir(folder.path()),
                &part("input").unwrap_or_default(),
            );
            if run.status != Some(0)
                || part("output").is_some_and(|output| output.trim_end() != run.output.trim_end())
            {
                wrong.push(format!("{}:\n{program}\n{run:?}", page.display()));
            }
            checked += 1;
        }
    }
    assert!(
        wrong.is_empty() && checked >= 20,
        "{checked} checked; wrong:\n{}",
        wrong.join("\n\n")
    );
}

#[test]
fn the_table_in_the_readme_is_true() {
    let readme = std::fs::read_to_string(project().join("README.md")).unwrap();
    for dialect in SUITE_DIALECTS.iter() {
        let row = readme
            .lines()
            .find(|line| {
                line.starts_with(&format!(
                    "| {} (`.{}`)",
                    dialect.title(),
                    dialect.extension()
                ))
            })
            .unwrap();
        let cells: Vec<String> = row
            .split('|')
            .map(|cell| cell.trim().replace('`', "").replace("<br>", "\n"))
            .collect();
        assert_eq!(
            quintet::Program::new(dialect.name(), &cells[2])
                .run()
                .unwrap()
                .trim_end(),
            cells[3]
        );
    }
}
