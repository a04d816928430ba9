//! The text that a renderer writes, with the original's comments in their places.

use std::collections::BTreeMap;
use std::ops::Range;

use quintet_ir::{Diagnostic, Span};

use super::Vocabulary;

/// The error says what the dialect has no way to write.
pub type Written = Result<(), Diagnostic>;

/// What stands around the statement that starts at some byte of the original.
#[derive(Clone, Debug, Default)]
pub struct Remarks {
    pub blank_line_before: bool,
    pub before: Vec<String>,
    pub after: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Rendered {
    pub text: String,
    /// The part of the text that each node became, with that node's span.
    pub origins: Vec<(Range<usize>, Span)>,
}

pub struct Page {
    vocabulary: &'static Vocabulary,
    rendered: Rendered,
    depth: usize,
    remarks: BTreeMap<u32, Remarks>,
    /// Comments for the end of the line that is being written.
    trailing: Vec<String>,
    /// Nothing has been written in the block yet, or a blank line has.
    fresh: bool,
    /// A statement has been written, so the file's opening comment is behind us.
    begun: bool,
}

impl Page {
    /// Remarks under `0` that no statement claims come first, and other unclaimed ones last.
    pub fn new(vocabulary: &'static Vocabulary, remarks: BTreeMap<u32, Remarks>) -> Self {
        let mut page = Page {
            vocabulary,
            rendered: Rendered::default(),
            depth: 0,
            remarks,
            trailing: Vec::new(),
            fresh: true,
            begun: false,
        };
        let heading = page
            .remarks
            .get_mut(&0)
            .map(|remarks| std::mem::take(&mut remarks.before));
        heading
            .iter()
            .flatten()
            .for_each(|text| page.comment_line(text));
        page
    }

    pub fn put(&mut self, text: &str) -> &mut Self {
        self.rendered.text.push_str(text);
        self
    }

    /// Starts a line.
    pub fn line(&mut self, text: &str) -> &mut Self {
        self.end_line();
        self.fresh = false;
        self.put(&self.vocabulary.indent.repeat(self.depth))
            .put(text)
    }

    fn end_line(&mut self) {
        for text in std::mem::take(&mut self.trailing) {
            self.put("  ").comment(&text);
        }
        if !self.rendered.text.is_empty() {
            self.put("\n");
        }
    }

    pub fn blank_line(&mut self) {
        if !std::mem::replace(&mut self.fresh, true) {
            self.end_line();
        }
    }

    fn comment(&mut self, text: &str) {
        let [opening, closing] = self.vocabulary.comment;
        // Where a mark ends the comment, the text must not hold one.
        let text = if closing.is_empty() {
            text.to_owned()
        } else {
            text.replace(closing.trim(), "♯")
        };
        self.put(format!("{opening}{text}{closing}").trim_end());
    }

    fn comment_line(&mut self, text: &str) {
        self.line("").comment(text);
    }

    /// Writes a statement on a new line, with its comments.
    pub(super) fn statement(
        &mut self,
        span: Span,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let remarks = (span.start < span.end)
            .then(|| self.remarks.remove(&span.start))
            .flatten()
            .unwrap_or_default();
        let is_first_and_made_up = span.range().is_empty() && !self.begun;
        self.begun = true;
        if remarks.blank_line_before || is_first_and_made_up {
            self.blank_line();
        }
        remarks
            .before
            .iter()
            .for_each(|text| self.comment_line(text));
        self.line("").trailing = remarks.after;
        self.marked(span, write)
    }

    pub(super) fn marked(
        &mut self,
        span: Span,
        write: impl FnOnce(&mut Self) -> Written,
    ) -> Written {
        let start = self.rendered.text.len();
        quintet_ir::with_stack(|| write(self))?;
        if span.start < span.end {
            self.rendered
                .origins
                .push((start..self.rendered.text.len(), span));
        }
        Ok(())
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self) -> Written) -> Written {
        (self.depth, self.fresh) = (self.depth + 1, true);
        write(self)?;
        self.depth -= 1;
        Ok(())
    }

    /// Writes `text` and is done, for the end of a renderer's match arm.
    pub fn end(&mut self, text: &str) -> Written {
        self.put(text);
        Ok(())
    }

    pub fn finish(mut self) -> Rendered {
        for remarks in std::mem::take(&mut self.remarks).into_values() {
            remarks
                .before
                .iter()
                .chain(&remarks.after)
                .for_each(|text| self.comment_line(text));
        }
        self.end_line();
        self.rendered
    }
}
