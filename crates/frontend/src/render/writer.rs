//! The text that a renderer writes, with the original's comments in their places.

use std::collections::BTreeMap;
use std::ops::Range;

use quintet_ir::{Diagnostic, Span};

use super::Capabilities;

/// The error says what the dialect has no way to write.
pub type Written = Result<(), Diagnostic>;

/// The comments and blank line around one statement of the original.
#[derive(Clone, Debug, Default)]
pub struct Trivia {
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

pub struct CodeWriter {
    capabilities: &'static Capabilities,
    rendered: Rendered,
    depth: usize,
    trivia: BTreeMap<u32, Trivia>,
    /// Comments for the end of the line that is being written.
    trailing: Vec<String>,
    /// Nothing has been written in the block yet, or a blank line has.
    fresh: bool,
    /// A statement has been written, so the file's opening comment is behind us.
    begun: bool,
}

impl CodeWriter {
    /// `trivia` is keyed by each statement's offset in the original. Key 0 is the file's header.
    pub fn new(capabilities: &'static Capabilities, trivia: BTreeMap<u32, Trivia>) -> Self {
        let mut out = CodeWriter {
            capabilities,
            rendered: Rendered::default(),
            depth: 0,
            trivia,
            trailing: Vec::new(),
            fresh: true,
            begun: false,
        };
        let heading = out
            .trivia
            .get_mut(&0)
            .map(|trivia| std::mem::take(&mut trivia.before));
        heading
            .iter()
            .flatten()
            .for_each(|text| out.comment_line(text));
        out
    }

    pub fn put(&mut self, text: &str) -> &mut Self {
        self.rendered.text.push_str(text);
        self
    }

    /// Starts a line.
    pub fn line(&mut self, text: &str) -> &mut Self {
        self.end_line();
        self.fresh = false;
        self.put(&self.capabilities.indent.repeat(self.depth))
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
        let [opening, closing] = self.capabilities.comment;
        // The text must not contain the closing mark, which would end the comment early.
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
        let trivia = (span.start < span.end)
            .then(|| self.trivia.remove(&span.start))
            .flatten()
            .unwrap_or_default();
        let is_first_and_synthetic = span.range().is_empty() && !self.begun;
        self.begun = true;
        if trivia.blank_line_before || is_first_and_synthetic {
            self.blank_line();
        }
        trivia
            .before
            .iter()
            .for_each(|text| self.comment_line(text));
        self.line("").trailing = trivia.after;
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
        for trivia in std::mem::take(&mut self.trivia).into_values() {
            trivia
                .before
                .iter()
                .chain(&trivia.after)
                .for_each(|text| self.comment_line(text));
        }
        self.end_line();
        self.rendered
    }
}
