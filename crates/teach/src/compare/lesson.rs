//! The lessons: notes from `lessons.txt` on the tasks and probes that they name.
//!
//! There, a lesson is `== NAME`, then `title:`, `part:` and `show:` lines, then paragraphs of
//! one line each.

use quintet_frontend::Dialect;

use super::Chapter;
use super::example::Example;

const LESSONS: &str = include_str!("lessons.txt");

#[derive(Default)]
pub struct Lesson {
    pub(super) name: &'static str,
    pub(super) title: &'static str,
    pub(super) part: &'static str,
    /// The folders of its tasks and probes.
    shows: Vec<&'static str>,
    notes: Vec<&'static str>,
}

impl Lesson {
    pub fn all() -> Vec<Lesson> {
        let mut lessons = Vec::new();
        for line in LESSONS.lines().filter(|line| !line.is_empty()) {
            if let Some(name) = line.strip_prefix("== ") {
                lessons.push(Lesson {
                    name,
                    ..Lesson::default()
                });
            } else if let Some(lesson) = lessons.last_mut() {
                match line.split_once(": ") {
                    Some(("title", title)) => lesson.title = title,
                    Some(("part", part)) => lesson.part = part,
                    Some(("show", folders)) => lesson.shows = folders.split(' ').collect(),
                    _ => lesson.notes.push(line),
                }
            }
        }
        lessons
    }

    /// A lesson, or else a task or probe as a lesson without notes. The error is a similar name.
    pub fn named(wanted: &str) -> Result<Lesson, Option<&'static str>> {
        let mut lessons = Lesson::all();
        lessons.extend(Example::all().iter().filter_map(|example| {
            let (_, name) = example.folder.split_once('/')?;
            Some(Lesson {
                name,
                title: name,
                shows: vec![example.folder],
                ..Lesson::default()
            })
        }));
        let wanted = wanted.to_lowercase();
        if let Some(position) = lessons.iter().position(|lesson| lesson.name == wanted) {
            return Ok(lessons.swap_remove(position));
        }
        let nearest = (lessons.iter())
            .map(|lesson| (strsim::jaro_winkler(lesson.name, &wanted), lesson.name))
            .filter(|(likeness, _)| *likeness > 0.8)
            .max_by(|one, other| one.0.total_cmp(&other.0));
        Err(nearest.map(|(_, name)| name))
    }

    /// Runs its programs.
    pub fn compare(&self, dialects: &[&'static dyn Dialect]) -> Chapter {
        let examples = Example::all();
        let example = |folder: &&str| examples.iter().find(|example| example.folder == *folder);
        Chapter {
            name: self.name.to_owned(),
            title: self.title.to_owned(),
            part: self.part,
            comparisons: (self.shows.iter().filter_map(example))
                .map(|example| example.compare(dialects))
                .collect(),
            notes: self.notes.clone(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_lesson_is_whole_and_opens_with_a_program_in_every_dialect() {
        let (lessons, examples) = (Lesson::all(), Example::all());
        assert!(lessons.len() >= 20);
        for lesson in lessons {
            let name = lesson.name;
            assert!(
                !lesson.title.is_empty() && !lesson.part.is_empty(),
                "{name}"
            );
            assert!(
                !lesson.shows.is_empty() && !lesson.notes.is_empty(),
                "{name}"
            );
            for (position, folder) in lesson.shows.iter().enumerate() {
                let example = examples.iter().find(|example| example.folder == *folder);
                let example = example.unwrap_or_else(|| panic!("{name} shows no {folder}"));
                assert!(position > 0 || example.topic.cannot.is_empty(), "{name}");
            }
            for note in lesson.notes {
                assert_eq!(note.matches('`').count() % 2, 0, "{note}");
            }
        }
    }
}
