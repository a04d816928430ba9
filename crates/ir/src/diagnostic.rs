//! Errors and warnings as data. Only the command line turns them into text.

use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The name in `error[Kind]`, as the dialect spells it.
    pub kind: String,
    pub message: String,
    /// The fault itself; its start is the reported line and column.
    pub span: Option<Span>,
    /// A few words to print beside the underline.
    pub label: Option<String>,
    /// Other places that explain the fault, such as where a bracket opened.
    pub notes: Vec<Note>,
    pub hints: Vec<String>,
    /// The calls that were active, innermost first.
    pub calls: Vec<CallSite>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    pub span: Span,
    pub text: String,
}

/// An active call: `function` was called at `span`.
#[derive(Clone, Debug, PartialEq)]
pub struct CallSite {
    pub function: String,
    pub span: Span,
    /// How many active calls in a row this stands for; above 1 in direct recursion.
    pub repeats: usize,
}

impl Diagnostic {
    pub fn error(kind: impl Into<String>, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            kind: kind.into(),
            message: message.into(),
            span: None,
            label: None,
            notes: Vec::new(),
            hints: Vec::new(),
            calls: Vec::new(),
        }
    }

    pub fn warning(kind: impl Into<String>, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Warning,
            ..Diagnostic::error(kind, message)
        }
    }

    pub fn at(mut self, span: Span) -> Self {
        self.span = Some(span);
        self
    }

    pub fn labelled(mut self, label: impl Into<String>) -> Self {
        self.label = Some(label.into());
        self
    }

    pub fn note(mut self, span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        self.notes.push(Note { span, text });
        self
    }

    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hints.push(hint.into());
        self
    }
}
