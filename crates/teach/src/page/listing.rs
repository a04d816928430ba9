//! A source in colour, as HTML or for a terminal.
//!
//! Each line is cut into pieces within which neither the token nor the marks change,
//! so marks may nest, overlap and cross lines, and every line's markup is balanced.

use std::cmp::Reverse;
use std::ops::Range;

use quintet_frontend::{Class, Highlight, Syntax};
use quintet_ir::Source;

use super::visible;

pub struct Listing<'s> {
    source: &'s Source,
    tokens: Vec<Highlight>,
    /// By start, and the outer before the inner.
    marks: Vec<Mark>,
}

/// Bytes to wrap in `<span class="mark" data-tag="TAG">`, or to underline in a terminal.
/// A mark that crosses lines, or the edge of another, becomes several such spans.
#[derive(Clone, Debug)]
pub struct Mark {
    pub range: Range<usize>,
    pub tag: String,
}

struct Piece<'s> {
    text: &'s str,
    class: Option<Class>,
    /// Positions among the marks, outermost first.
    marks: Vec<usize>,
}

impl<'s> Listing<'s> {
    pub fn new(syntax: &dyn Syntax, source: &'s Source) -> Self {
        Listing {
            source,
            tokens: syntax.highlight(source),
            marks: Vec::new(),
        }
    }

    /// Text that is in no dialect, such as the printed IR.
    pub fn plain(source: &'s Source) -> Self {
        Listing {
            source,
            tokens: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// Replaces the marks. One that is empty, or no part of the text, is dropped.
    pub fn marked(mut self, marks: impl IntoIterator<Item = Mark>) -> Self {
        let fits = |mark: &Mark| {
            self.source
                .text
                .get(mark.range.clone())
                .is_some_and(|text| !text.is_empty())
        };
        self.marks = marks.into_iter().filter(fits).collect();
        self.marks
            .sort_by_key(|mark| (mark.range.start, Reverse(mark.range.end)));
        self
    }

    /// `<pre class="source">`, with a `<span class="line" data-line="N">` for each line.
    pub fn html(&self) -> String {
        let mut html = String::from("<pre class=\"source\"><code>");
        for (position, line) in self.html_lines().iter().enumerate() {
            let number = position + 1;
            html += &format!("<span class=\"line\" data-line=\"{number}\">{line}\n</span>");
        }
        html + "</code></pre>"
    }

    /// The escaped markup of each line, without its line end.
    pub fn html_lines(&self) -> Vec<String> {
        self.lines(|pieces| {
            let (mut html, mut open) = (String::new(), &[][..]);
            for piece in pieces {
                let kept = open
                    .iter()
                    .zip(&piece.marks)
                    .take_while(|(old, new)| old == new)
                    .count();
                html += &"</span>".repeat(open.len() - kept);
                for &mark in &piece.marks[kept..] {
                    html += &format!(
                        "<span class=\"mark\" data-tag=\"{}\">",
                        escaped(&self.marks[mark].tag)
                    );
                }
                open = &piece.marks;
                html += &match piece.class {
                    None | Some(Class::Name) => escaped(piece.text),
                    Some(class) => format!(
                        "<span class=\"{}\">{}</span>",
                        class.name(),
                        escaped(piece.text)
                    ),
                };
            }
            html + &"</span>".repeat(open.len())
        })
    }

    /// Some bytes of one line with ANSI colours, and without marks.
    pub fn ansi(&self, range: Range<usize>) -> String {
        let mut all_marks_passed = self.marks.len();
        self.pieces(range, &mut all_marks_passed, &mut Vec::new())
            .iter()
            .map(ansi)
            .collect()
    }

    fn lines(&self, write: impl Fn(&[Piece]) -> String) -> Vec<String> {
        let count = self.source.line_count() - usize::from(self.source.text.ends_with('\n'));
        let (mut next_mark, mut open) = (0, Vec::new());
        (1..=count)
            .map(|line| {
                write(&self.pieces(self.source.line_range(line), &mut next_mark, &mut open))
            })
            .collect()
    }

    fn pieces(
        &self,
        range: Range<usize>,
        next_mark: &mut usize,
        open: &mut Vec<usize>,
    ) -> Vec<Piece<'s>> {
        let (mut pieces, mut at) = (Vec::new(), range.start);
        while at < range.end {
            while self
                .marks
                .get(*next_mark)
                .is_some_and(|mark| mark.range.start <= at)
            {
                open.push(*next_mark);
                *next_mark += 1;
            }
            open.retain(|&mark| self.marks[mark].range.end > at);
            let passed = self
                .tokens
                .partition_point(|token| token.span.end as usize <= at);
            let (class, token_edge) = match self.tokens.get(passed) {
                Some(token) if token.span.start as usize <= at => {
                    (Some(token.class), token.span.end as usize)
                }
                Some(token) => (None, token.span.start as usize),
                None => (None, range.end),
            };
            let mark_ends = open.iter().map(|&mark| self.marks[mark].range.end);
            let mark_start = self.marks.get(*next_mark).map(|mark| mark.range.start);
            let end = mark_ends
                .chain(mark_start)
                .fold(token_edge.min(range.end), usize::min);
            let text = self.source.text.get(at..end).unwrap_or_default();
            pieces.push(Piece {
                text,
                class,
                marks: open.clone(),
            });
            at = end;
        }
        pieces
    }
}

fn escaped(text: &str) -> String {
    let text: String = text.chars().map(visible).collect();
    let Ok(escaped) = askama::filters::escape(text, askama::filters::Html);
    escaped.to_string()
}

fn ansi(piece: &Piece) -> String {
    let colour = piece.class.and_then(|class| match class {
        Class::Keyword => Some("35"),
        Class::Function => Some("34"),
        Class::Type => Some("33"),
        Class::Number => Some("36"),
        Class::String => Some("32"),
        Class::Comment => Some("2"),
        Class::Name | Class::Operator | Class::Punctuation => None,
    });
    let underline = (!piece.marks.is_empty()).then_some("4");
    let codes: Vec<_> = colour.into_iter().chain(underline).collect();
    let text: String = piece.text.chars().map(visible).collect();
    match codes.is_empty() {
        true => text,
        false => format!("\u{1b}[{}m{text}\u{1b}[0m", codes.join(";")),
    }
}
