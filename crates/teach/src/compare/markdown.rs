//! Comparisons as Markdown, for handouts.
//!
//! Code and output stand in fences that nothing inside can close. Any other text that is not our
//! own prose has its punctuation escaped.

use super::book::Question;
use super::columns::shown;
use super::{Book, Chapter, Column, Comparison, Lesson, one_line};

const NOTATION: &str = "Values are written in one notation, however each dialect prints them.";

#[derive(Clone, Copy)]
pub struct Markdown {
    /// Show the core IR too.
    pub core: bool,
}

impl Markdown {
    /// The list of lessons.
    pub fn contents(&self, lessons: &[Lesson]) -> String {
        let rows = lessons
            .iter()
            .map(|lesson| table_row([lesson.name, lesson.title, lesson.part].map(escaped).into()));
        table_head(&["Lesson", "Title", "Part"]) + &rows.collect::<String>()
    }

    pub fn chapter(&self, chapter: &Chapter) -> String {
        let mut blocks = Vec::new();
        self.add_chapter(chapter, "#", &mut blocks);
        blocks.join("\n\n") + "\n"
    }

    pub fn book(&self, book: &Book) -> String {
        let mut blocks = vec![format!("# {} side by side", book.dialects.join(", "))];
        let titles = book.chapters.iter().zip(1..);
        let titles = titles.map(|(chapter, number)| format!("{number}. {}", chapter.title));
        blocks.push(titles.collect::<Vec<_>>().join("\n"));
        for chapter in &book.chapters {
            self.add_chapter(chapter, "##", &mut blocks);
        }
        blocks.extend(["## The semantics matrix", NOTATION, &matrix(book)].map(String::from));
        add_questions(&book.questions(), &mut blocks);
        blocks.join("\n\n") + "\n"
    }

    fn add_chapter(&self, chapter: &Chapter, level: &str, blocks: &mut Vec<String>) {
        blocks.push(format!("{level} {}", escaped(&chapter.title)));
        blocks.extend(chapter.notes.iter().map(|&note| note.to_owned()));
        for comparison in &chapter.comparisons {
            self.add_comparison(comparison, level, blocks);
        }
    }

    fn add_comparison(&self, comparison: &Comparison, level: &str, blocks: &mut Vec<String>) {
        let mut level = format!("{level}#");
        if let Some(caption) = &comparison.caption {
            blocks.push(format!("{level} {}", escaped(caption)));
            level.push('#');
        }
        for column in &comparison.columns {
            blocks.extend([format!("{level} {}", column.heading), program(column)]);
            if let Ok(version) = &column.version {
                let run = &version.run;
                if !run.lines.is_empty() {
                    let lines = run.lines.iter().map(String::as_str);
                    blocks.extend(["Output:".to_owned(), fenced("text", lines)]);
                }
                blocks.extend(run.remark());
                blocks.extend((run.error.iter()).map(|it| format!("Stops with {}", escaped(it))));
            }
        }
        if let Some(core) = comparison.core.as_ref().filter(|_| self.core) {
            blocks.push(format!("{level} {}", core.heading));
            blocks.push(fenced("text", core.source.text.split_terminator('\n')));
        }
    }
}

fn program(column: &Column) -> String {
    match &column.version {
        Ok(version) => fenced(
            column.dialect.name(),
            version.source.text.split_terminator('\n'),
        ),
        Err(reason) => escaped(reason),
    }
}

fn matrix(book: &Book) -> String {
    let mut table = table_head(&[&["Question"], &book.dialects[..]].concat());
    for row in &book.matrix {
        let answers = row.cells().map(|(_, answer)| answer.unwrap_or("–"));
        let cells = [&*row.question].into_iter().chain(answers);
        table += &table_row(cells.map(escaped).collect());
    }
    table.trim_end().to_owned()
}

/// The answers come last, so that a handout can leave them out.
fn add_questions(questions: &[Question], blocks: &mut Vec<String>) {
    if questions.is_empty() {
        return;
    }
    blocks.extend(["## Predict the output", NOTATION].map(String::from));
    let mut key = Vec::new();
    for (question, number) in questions.iter().zip(1..) {
        let (mut choices, mut right, mut wrong) = (Vec::new(), String::new(), Vec::new());
        for (choice, letter) in question.choices.iter().zip('a'..) {
            choices.push(format!("- ({letter}) {}", escaped(choice.answer)));
            match choice.is_right {
                true => right = format!("**({letter})**"),
                false => wrong.push(format!("({letter}) is the result in {}.", choice.givers)),
            }
        }
        let dialect = &question.column.heading;
        blocks.push(format!(
            "### {number}. What does this {dialect} program print?"
        ));
        blocks.extend([program(question.column), choices.join("\n")]);
        key.push(format!("{number}. {right}. {}", wrong.join(" ")));
    }
    blocks.extend(["## Answers".to_owned(), key.join("\n")]);
}

fn table_head(headings: &[&str]) -> String {
    table_row(headings.iter().copied().map(escaped).collect())
        + &table_row(vec!["---".to_owned(); headings.len()])
}

fn table_row(cells: Vec<String>) -> String {
    format!("| {} |\n", cells.join(" | "))
}

fn fenced<'t>(language: &str, lines: impl Iterator<Item = &'t str>) -> String {
    let text: String = lines.map(|line| shown(line) + "\n").collect();
    let longest = text.split(|it| it != '`').map(str::len).max();
    let fence = "`".repeat(longest.unwrap_or_default().max(2) + 1);
    format!("{fence}{language}\n{text}{fence}")
}

/// For use within a line.
fn escaped(text: &str) -> String {
    let mut escaped = String::new();
    for character in one_line(text).chars() {
        if "\\`*_[]<>&#|~$!{}@".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}
