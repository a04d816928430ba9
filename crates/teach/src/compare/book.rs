//! The whole book: the lessons, every probe's answers, and questions made from those answers.

use quintet_conformance::TopicKind;
use quintet_frontend::Dialect;

use super::example::Example;
use super::{Chapter, Column, Comparison, Lesson};

pub struct Book {
    pub(super) dialects: Vec<&'static str>,
    pub(super) chapters: Vec<Chapter>,
    pub(super) matrix: Vec<Row>,
}

/// One probe.
pub(super) struct Row {
    pub name: String,
    pub question: String,
    pub comparison: Comparison,
    /// For each column, what its program did.
    pub answers: Vec<Option<String>>,
}

/// What does this program print?
pub(super) struct Question<'b> {
    pub row: &'b Row,
    pub column: &'b Column,
    pub choices: Vec<Choice<'b>>,
}

pub(super) struct Choice<'b> {
    pub answer: &'b str,
    /// The dialects whose programs gave it.
    pub givers: String,
    pub is_right: bool,
}

impl Book {
    /// Runs every lesson and probe.
    pub fn new(dialects: &[&'static dyn Dialect]) -> Book {
        let (lessons, examples) = (Lesson::all(), Example::all());
        let probes = (examples.iter()).filter(|example| example.topic.kind == TopicKind::Probe);
        Book {
            dialects: dialects.iter().map(|dialect| dialect.title()).collect(),
            chapters: lessons.iter().map(|one| one.compare(dialects)).collect(),
            matrix: probes.map(|probe| Row::new(probe, dialects)).collect(),
        }
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &[Chapter]> {
        self.chapters.chunk_by(|one, next| one.part == next.part)
    }

    /// One for each probe on which the dialects disagree. They take turns to be asked about.
    pub(super) fn questions(&self) -> Vec<Question<'_>> {
        let mut questions = Vec::new();
        for row in &self.matrix {
            questions.extend(row.question(questions.len()));
        }
        questions
    }
}

impl Row {
    fn new(probe: &Example, dialects: &[&'static dyn Dialect]) -> Row {
        let comparison = probe.compare(dialects);
        let answer = |column: &Column| {
            let run = &column.version.as_ref().ok()?.run;
            let printed = match probe.is_about_text() {
                true => run.lines.join(" ⏎ "),
                false => run.values.join(", then "),
            };
            // The dialects' names for one error differ, which makes no different answer.
            Some(match (printed.is_empty(), run.error.is_some()) {
                (true, true) => "an error".to_owned(),
                (true, false) => "no output".to_owned(),
                (false, true) => format!("{printed}, then an error"),
                (false, false) => printed,
            })
        };
        Row {
            name: probe.topic.name.clone(),
            question: probe.topic.summary.clone(),
            answers: comparison.columns.iter().map(answer).collect(),
            comparison,
        }
    }

    pub fn cells(&self) -> impl Iterator<Item = (&Column, Option<&str>)> {
        let answers = self.answers.iter().map(Option::as_deref);
        self.comparison.columns.iter().zip(answers)
    }

    fn question(&self, turn: usize) -> Option<Question<'_>> {
        let given: Vec<(&Column, &str)> = (self.cells())
            .filter_map(|(column, answer)| Some((column, answer?)))
            .collect();
        let &(column, right) = given.get(turn.checked_rem(given.len())?)?;
        // Sorted, so that a choice's place says nothing about who gave it.
        let mut answers: Vec<&str> = given.iter().map(|&(_, answer)| answer).collect();
        answers.sort_unstable();
        answers.dedup();
        let choice = |answer| {
            let givers = given.iter().filter(|(_, own)| *own == answer);
            let givers: Vec<_> = givers.map(|(column, _)| column.dialect.title()).collect();
            Choice {
                answer,
                givers: givers.join(", "),
                is_right: answer == right,
            }
        };
        (answers.len() > 1).then(|| Question {
            row: self,
            column,
            choices: answers.into_iter().map(choice).collect(),
        })
    }
}
