//! Comparisons for a terminal: side by side as far as its width allows, and stacked beyond that.

use quintet_ir::Source;
use unicode_width::UnicodeWidthStr;

use super::columns::{GUTTER, Line, bands, fold, shown, width_of};
use super::{Chapter, Column, Comparison, Lesson, one_line};
use crate::page::Listing;

/// Below this nothing can be laid out, so the terminal is left to fold the lines.
const NARROWEST: usize = 12;
/// Longer lines of prose are hard to read.
const WIDEST_PROSE: usize = 96;

const BOLD: &str = "1";
const FAINT: &str = "2";
const RED: &str = "31";
const YELLOW: &str = "33";

#[derive(Clone, Copy)]
pub struct Terminal {
    pub width: usize,
    pub colour: bool,
    /// Show the core IR too.
    pub core: bool,
}

impl Terminal {
    /// The list of lessons.
    pub fn contents(&self, lessons: &[Lesson]) -> String {
        let widest = lessons.iter().map(|lesson| lesson.name.len()).max();
        let widest = widest.unwrap_or_default();
        let mut text = String::new();
        for part in lessons.chunk_by(|one, next| one.part == next.part) {
            text += &self.paragraph(part[0].part, BOLD);
            for Lesson { name, title, .. } in part {
                text += &format!("  {name:widest$}  {title}\n");
            }
            text.push('\n');
        }
        text + "Open one with `quintet compare NAME`, or give a program of your own.\n"
    }

    pub fn chapter(&self, chapter: &Chapter) -> String {
        let mut blocks = vec![self.paragraph(&chapter.title, BOLD)];
        for comparison in &chapter.comparisons {
            self.comparison(comparison, &mut blocks);
        }
        blocks.extend(chapter.notes.iter().map(|note| self.paragraph(note, "")));
        blocks.join("\n")
    }

    fn comparison(&self, comparison: &Comparison, blocks: &mut Vec<String>) {
        blocks.extend((comparison.caption.iter()).map(|caption| self.paragraph(caption, "")));
        let wanted: Vec<usize> = comparison.columns.iter().map(wanted_width).collect();
        let mut columns = comparison.columns.iter();
        for widths in bands(&wanted, self.room()) {
            let band: Vec<_> = columns.by_ref().take(widths.len()).collect();
            blocks.push(self.band(&band, &widths));
        }
        if let Some(core) = comparison.core.as_ref().filter(|_| self.core) {
            let width = widest_line(&core.source).max(core.heading.width());
            let widths = [width.min(self.room())];
            blocks.push(
                self.row(&[self.prose(&core.heading, widths[0], BOLD)], &widths)
                    + &self.rule(&widths, "─")
                    + &self.row(&[code(&core.source, None, widths[0])], &widths),
            );
        }
    }

    fn band(&self, columns: &[&Column], widths: &[usize]) -> String {
        let row = |cell: &dyn Fn(&Column, usize) -> Vec<Line>| {
            let cells = columns.iter().zip(widths);
            let cells: Vec<_> = cells.map(|(column, &width)| cell(column, width)).collect();
            self.row(&cells, widths)
        };
        let mut text = row(&|column, width| self.prose(&column.heading, width, BOLD))
            + &self.rule(widths, "─")
            + &row(&|column, width| self.program(column, width));
        if columns.iter().any(|column| column.version.is_ok()) {
            text += &self.rule(widths, "┄");
            text += &row(&|column, width| self.output(column, width));
        }
        text
    }

    fn program(&self, column: &Column, width: usize) -> Vec<Line> {
        match &column.version {
            Ok(version) => {
                let listing = || Listing::new(column.dialect.syntax(), &version.source);
                code(&version.source, self.colour.then(listing), width)
            }
            Err(reason) => self.prose(reason, width, YELLOW),
        }
    }

    fn output(&self, column: &Column, width: usize) -> Vec<Line> {
        let Ok(version) = &column.version else {
            return Vec::new();
        };
        let run = &version.run;
        let printed = run.lines.iter();
        printed
            .flat_map(|line| fold(line, width, |range| shown(&line[range])))
            .chain((run.remark().iter()).flat_map(|remark| self.prose(remark, width, FAINT)))
            .chain((run.error.iter()).flat_map(|error| self.prose(error, width, RED)))
            .collect()
    }

    fn row(&self, cells: &[Vec<Line>], widths: &[usize]) -> String {
        let height = cells.iter().map(Vec::len).max().unwrap_or_default();
        let gutter = format!(" {} ", self.styled(GUTTER.trim(), FAINT));
        let (mut text, blank) = (String::new(), Line::default());
        for number in 0..height {
            let padded = cells.iter().zip(widths).map(|(cell, width)| {
                let line = cell.get(number).unwrap_or(&blank);
                line.text.clone() + &" ".repeat(width.saturating_sub(line.width))
            });
            text += padded
                .collect::<Vec<_>>()
                .join(&gutter)
                .trim_end_matches(' ');
            text.push('\n');
        }
        text
    }

    fn rule(&self, widths: &[usize], stroke: &str) -> String {
        let strokes: Vec<String> = widths.iter().map(|&width| stroke.repeat(width)).collect();
        self.styled(&strokes.join(&format!("{stroke}┼{stroke}")), FAINT) + "\n"
    }

    fn paragraph(&self, text: &str, style: &str) -> String {
        let lines = self.prose(text, self.room().min(WIDEST_PROSE), style);
        lines.into_iter().map(|line| line.text + "\n").collect()
    }

    fn prose(&self, text: &str, width: usize, style: &str) -> Vec<Line> {
        let options =
            textwrap::Options::new(width).word_splitter(textwrap::WordSplitter::NoHyphenation);
        let text = one_line(text);
        let lines = textwrap::wrap(&text, options);
        (lines.iter())
            .flat_map(|line| fold(line, width, |range| self.styled(&line[range], style)))
            .collect()
    }

    fn styled(&self, text: &str, style: &str) -> String {
        match self.colour && !style.is_empty() {
            true => format!("\u{1b}[{style}m{text}\u{1b}[0m"),
            false => text.to_owned(),
        }
    }

    fn room(&self) -> usize {
        self.width.max(NARROWEST)
    }
}

/// In colour, if there is a listing.
fn code(source: &Source, listing: Option<Listing>, width: usize) -> Vec<Line> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for line in source.text.split_terminator('\n') {
        lines.extend(fold(line, width, |range| match &listing {
            Some(listing) => listing.ansi(start + range.start..start + range.end),
            None => shown(&line[range]),
        }));
        start += line.len() + 1;
    }
    lines
}

fn widest_line(source: &Source) -> usize {
    let widths = source.text.split_terminator('\n').map(width_of);
    widths.max().unwrap_or_default()
}

fn wanted_width(column: &Column) -> usize {
    let version = match &column.version {
        Ok(version) => version,
        Err(reason) => return message_width(reason),
    };
    let printed = version.run.lines.iter().map(|line| width_of(line));
    printed
        .chain(version.run.error.as_deref().map(message_width))
        .chain(version.run.remark().map(|remark| remark.width()))
        .chain([column.heading.width(), widest_line(&version.source)])
        .fold(NARROWEST, usize::max)
}

/// Enough for an error or a refusal to take a few lines, with no word broken.
fn message_width(message: &str) -> usize {
    let words = message.split(' ').map(width_of);
    words.fold((message.width() / 5).max(20), usize::max)
}
