//! Warnings, and the comments that silence them.

use std::collections::HashSet;

use quintet_frontend::Syntax;
use quintet_ir::{Diagnostic, Severity, SourceId, Sources, Span};
use quintet_runtime::Map;

/// The first word of a comment that silences the warnings of its line.
const ALLOW: &str = "allow";

/// Showing a warning reads its whole line, so a program on one long line must not get thousands.
const MOST_ON_A_LINE: usize = 100;

pub struct Warning {
    pub diagnostic: Diagnostic,
    pub fix: Option<Fix>,
    /// The code is legal. Otherwise the warning is of an error that the run would raise.
    pub is_trap: bool,
}

/// The correction of a misspelt name.
#[derive(Clone)]
pub struct Fix {
    pub span: Span,
    pub replacement: String,
}

impl From<Diagnostic> for Warning {
    fn from(mut diagnostic: Diagnostic) -> Self {
        diagnostic.severity = Severity::Warning;
        Warning {
            diagnostic,
            fix: None,
            is_trap: false,
        }
    }
}

impl Warning {
    pub(crate) fn suggesting(mut self, span: Span, name: &str) -> Self {
        (self.diagnostic.hints).insert(0, format!("did you mean '{name}'?"));
        let replacement = name.to_owned();
        self.fix = Some(Fix { span, replacement });
        self
    }
}

/// Removes repeats, and the warnings that a comment silences.
pub(crate) fn select(warnings: &mut Vec<Warning>, sources: &Sources, syntax: &dyn Syntax) {
    let mut comments: Map<SourceId, Map<usize, Vec<&str>>> = Map::default();
    let (mut seen, mut counts) = (HashSet::new(), Map::<(SourceId, usize), usize>::default());
    warnings.retain(|Warning { diagnostic, .. }| {
        let Some(span) = diagnostic.span else {
            return true;
        };
        let (source, kind) = (&sources[span.source], &diagnostic.kind);
        let by_line = comments.entry(source.id).or_insert_with(|| {
            let mut by_line: Map<usize, Vec<&str>> = Map::default();
            for comment in syntax.comments(source) {
                if let Some(kinds) = comment.text.trim().strip_prefix(ALLOW) {
                    let line = source.line_of(comment.span.start);
                    by_line.entry(line).or_default().push(kinds);
                }
            }
            by_line
        });
        let line = source.line_of(span.start);
        let count = counts.entry((source.id, line)).or_default();
        *count += 1;
        let mut on_line = by_line.get(&line).into_iter().flatten();
        // A file that is included twice is two sources with one name.
        *count <= MOST_ON_A_LINE
            && !on_line.any(|kinds| allows(kinds, kind))
            && seen.insert((&source.name, span.start, kind.clone()))
    });
}

/// `kinds` is what follows the word: `allow` alone silences every kind, and `allow A, B: reason`
/// two. So an ordinary comment such as "allow negative numbers" silences nothing.
fn allows(kinds: &str, kind: &str) -> bool {
    let listed = kinds.split(':').next().unwrap_or_default();
    listed.trim().is_empty() || listed.split([' ', ',']).any(|own| own == kind)
}
