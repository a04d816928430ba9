//! Comparisons as one self-contained page.
//!
//! Counterparts carry the same `data-tag`, and `compare.js` lights them up. The script gets no
//! data: all of a user's text is in the markup, escaped by the listing or by the template.

use std::cmp::Reverse;

use askama::Template;

use super::columns::shown;
use super::{Book, Chapter, Column, Core, Link, one_line};
use crate::page::{Listing, Mark};

/// Browsers flatten deep markup, and a long sum nests once for each term.
const DEEPEST_MARK: usize = 64;

#[derive(Template)]
#[template(path = "compare/chapter.html")]
struct ChapterPage<'p> {
    chapter: &'p Chapter,
}

#[derive(Template)]
#[template(path = "compare/book.html")]
struct BookPage<'p> {
    book: &'p Book,
}

pub fn chapter(chapter: &Chapter) -> String {
    ChapterPage { chapter }.to_string()
}

pub fn book(book: &Book) -> String {
    BookPage { book }.to_string()
}

impl Column {
    fn listing(&self, is_linked: bool) -> String {
        let Ok(version) = &self.version else {
            return String::new();
        };
        let links = if is_linked { &version.links[..] } else { &[] };
        let listing = Listing::new(self.dialect.syntax(), &version.source);
        listing.marked(marks(links)).html()
    }
}

impl Core {
    fn listing(&self) -> String {
        let listing = Listing::plain(&self.source);
        listing.marked(marks(&self.links)).html()
    }
}

fn marks(links: &[Link]) -> Vec<Mark> {
    let mut links = links.to_vec();
    // Links come innermost first. Of those with one range, the outermost is to stay outside.
    links.reverse();
    links.sort_by_key(|(range, _)| (range.start, Reverse(range.end)));
    links.dedup();
    let (mut marks, mut open_ends) = (Vec::new(), Vec::new());
    for (range, number) in links {
        open_ends.retain(|&end| end > range.start);
        if open_ends.len() < DEEPEST_MARK {
            open_ends.push(range.end);
            let tag = number.to_string();
            marks.push(Mark { range, tag });
        }
    }
    marks
}

/// A note's stretches of prose and code, and whether each is code.
fn stretches(note: &str) -> impl Iterator<Item = (&str, bool)> {
    note.split('`').zip([false, true].into_iter().cycle())
}
