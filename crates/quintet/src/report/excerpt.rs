//! The parts of a source that a report shows, with their underlines.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Snippet};
use quintet_ir::{Source, Sources, Span};

use super::{one_line, visible};

/// A line with more characters is shown in part.
const MAX_WIDTH: usize = 110;
/// How much of such a line is shown before the underline.
const LEAD: usize = 40;
/// Lines further apart are set as excerpts of their own, so that what lies between is not read.
const MAX_GAP: usize = 1_000;

/// Something to underline. Its range lies within one line.
pub(super) struct Mark<'a> {
    pub source: &'a Source,
    pub range: Range<usize>,
    line: usize,
    label: Option<&'a str>,
    is_fault: bool,
}

impl<'a> Mark<'a> {
    pub fn new(
        sources: &'a Sources,
        span: Span,
        label: Option<&'a str>,
        is_fault: bool,
    ) -> Option<Self> {
        let source = sources.get(span.source)?;
        let start = source.text.floor_char_boundary(span.range().start);
        let line = source.line_of(start as u32);
        let end = span.range().end.clamp(start, source.line_range(line).end);
        Some(Mark {
            source,
            range: start..source.text.ceil_char_boundary(end),
            line,
            label,
            is_fault,
        })
    }
}

/// The part of a line that is shown, and the marks that start in it.
struct Window<'a> {
    line: usize,
    range: Range<usize>,
    marks: Vec<Mark<'a>>,
}

impl Window<'_> {
    fn around(source: &Source, line: usize, offset: usize) -> Self {
        let mut range = source.line_range(line);
        let cut = |range: &Range<usize>| {
            let beyond = source.text[range.clone()].char_indices().nth(MAX_WIDTH);
            beyond.map(|(at, _)| range.start + at)
        };
        if cut(&range).is_some() {
            let lead = source.text[range.start..offset]
                .char_indices()
                .nth_back(LEAD);
            range.start += lead.map_or(0, |(at, _)| at);
            range.end = cut(&range).unwrap_or(range.end);
        }
        let marks = Vec::new();
        Window { line, range, marks }
    }
}

pub(super) fn snippets<'a>(
    source: &'a Source,
    marks: Vec<Mark<'a>>,
) -> Vec<Snippet<'a, Annotation<'a>>> {
    let mut windows: Vec<Window<'a>> = Vec::new();
    for mark in marks {
        let start = mark.range.start;
        let shows = |window: &Window<'_>| (window.range.start..=window.range.end).contains(&start);
        let place = windows.iter().position(shows).unwrap_or_else(|| {
            windows.push(Window::around(source, mark.line, start));
            windows.len() - 1
        });
        windows[place].marks.push(mark);
    }
    windows.sort_by_key(|window| window.range.start);
    let runs = windows.chunk_by(|above, below| (1..=MAX_GAP).contains(&(below.line - above.line)));
    runs.map(|run| snippet(source, run)).collect()
}

/// One excerpt, from the first window to the last. The renderer folds the lines between.
fn snippet<'a>(source: &Source, windows: &[Window<'a>]) -> Snippet<'a, Annotation<'a>> {
    let first_line = windows.first().map_or(1, |window| window.line);
    let mut text = String::new();
    let mut annotations = Vec::new();
    let mut next_line = first_line;
    for window in windows {
        for line in next_line..window.line {
            let unmarked = Window::around(source, line, source.line_range(line).start);
            push_line(&mut text, source, &unmarked);
        }
        next_line = window.line + 1;
        let base = push_line(&mut text, source, window);
        let shown = |offset: usize| {
            let before = &source.text[window.range.start..offset.min(window.range.end)];
            base + before.chars().map(|c| visible(c).len_utf8()).sum::<usize>()
        };
        annotations.extend(window.marks.iter().map(|mark| {
            let kind = match mark.is_fault {
                true => AnnotationKind::Primary,
                false => AnnotationKind::Context,
            };
            let range = shown(mark.range.start)..shown(mark.range.end);
            kind.span(range).label(mark.label.map(one_line))
        }));
    }
    Snippet::source(text)
        .line_start(first_line)
        .annotations(annotations)
}

/// Adds a window as a line, and tells where in `text` its own characters start.
fn push_line(text: &mut String, source: &Source, window: &Window<'_>) -> usize {
    let whole = source.line_range(window.line);
    if window.range.start > whole.start {
        text.push_str("...");
    }
    let base = text.len();
    text.extend(source.text[window.range.clone()].chars().map(visible));
    if window.range.end < whole.end {
        text.push_str("...");
    }
    text.push('\n');
    base
}
