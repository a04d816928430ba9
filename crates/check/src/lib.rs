//! Finds mistakes without running the program, and answers an editor's questions.
//!
//! ```text
//! IR -> resolve -> flow -> bindings -> types -+-> errors that are certain if reached
//!                                             +-> effects -> traps
//!                                             +-> editor
//! ```
//!
//! It knows the strategies, and no dialect. It does no input or output: a front end reads any
//! included files through its `Host`. This crate is internal to quintet and has no stable API.

mod bindings;
mod classes;
mod editor;
mod effects;
mod facts;
mod flow;
mod scope;
mod traps;
mod types;
mod warning;

use std::cell::OnceCell;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

pub use editor::{Completion, CompletionKind, Description, Reference};
use quintet_compiler::resolve::Symbols;
use quintet_frontend::{Context, Dialect, Highlight, highlight_repaired};
use quintet_ir::{Diagnostic, Program, Source, SourceId, Sources, Span};
use quintet_runtime::semantics::Semantics;

use facts::Facts;
use scope::SpellChecker;
use types::Typing;
pub use warning::{Fix, Warning};

/// A lowered program with all the files that it includes. Its main file is the first source.
pub struct Unit {
    pub program: Program,
    pub sources: Sources,
    /// The text that was lowered in place of each source that does not parse.
    repaired: BTreeMap<SourceId, Arc<Source>>,
    dialect: &'static dyn Dialect,
    semantics: Semantics,
    symbols: Symbols,
    /// The front end's own warnings.
    warnings: Vec<Diagnostic>,
    lacks_a_file: bool,
}

impl Unit {
    /// `context` is the one that lowered the program, with settings
    /// [for analysis](quintet_frontend::Settings::for_analysis).
    pub fn new(
        dialect: &'static dyn Dialect,
        semantics: Semantics,
        program: Program,
        context: &Context,
    ) -> Self {
        Unit {
            program,
            sources: context.sources.clone(),
            repaired: context.repaired.clone().unwrap_or_default(),
            dialect,
            semantics,
            symbols: Symbols::default(),
            warnings: context.warnings.clone(),
            lacks_a_file: context.lacks_a_file,
        }
    }

    pub fn is_repaired(&self) -> bool {
        !self.repaired.is_empty()
    }

    /// The tokens of a source, whether or not it parses.
    pub fn highlight(&self, source: SourceId) -> Vec<Highlight> {
        let (syntax, original) = (self.dialect.syntax(), &self.sources[source]);
        match self.repaired.get(&source) {
            Some(repaired) => highlight_repaired(syntax, original, repaired),
            None => syntax.highlight(original),
        }
    }

    pub fn analyse(&self) -> Analysis<'_> {
        let (facts, spell_checker) = (Facts::new(self), SpellChecker::default());
        Analysis {
            unit: self,
            typing: types::infer(&facts, self.semantics, &spell_checker),
            facts,
            spell_checker,
            tokens: self.sources.iter().map(|_| OnceCell::new()).collect(),
        }
    }
}

/// All that is known of a [`Unit`]. The module `editor` adds the methods for an editor.
pub struct Analysis<'u> {
    unit: &'u Unit,
    facts: Facts<'u>,
    typing: Typing,
    spell_checker: SpellChecker,
    /// Those of each source, once an editor has asked about it.
    tokens: Vec<OnceCell<Vec<Highlight>>>,
}

impl Analysis<'_> {
    /// The front end's come first, and then the others in the order of the text.
    pub fn warnings(mut self) -> Vec<Warning> {
        let (unit, mut found) = (self.unit, std::mem::take(&mut self.typing.warnings));
        match unit.is_repaired() {
            true => self.keep_misspellings(&mut found),
            false => found.extend(traps::find(
                unit.dialect,
                &self.facts,
                &self.typing,
                &self.spell_checker,
            )),
        }
        found.sort_by_key(|warning| warning.diagnostic.span);
        let own = unit.warnings.iter().filter(|_| !unit.is_repaired());
        found.splice(0..0, own.cloned().map(Warning::from));
        warning::select(&mut found, &unit.sources, unit.dialect.syntax());
        found
    }

    /// A repair may have blanked a definition, moved the end of a block or left half a phrase. It
    /// cannot have caused a misspelling on another line, of a name that is unknown everywhere.
    fn keep_misspellings(&self, warnings: &mut Vec<Warning>) {
        let unknown: HashSet<Span> = self
            .typing
            .unknown_names
            .iter()
            .map(|own| own.span)
            .collect();
        let tokens = self
            .unit
            .repaired
            .keys()
            .flat_map(|&source| self.tokens(source));
        let others = tokens.filter(|token| !unknown.contains(&token.span));
        let others: HashSet<&str> = others.map(|token| self.facts.text(token.span)).collect();
        let is_on_repaired_line = |span: Span| {
            let original = &self.unit.sources[span.source];
            let line = original.line_range(original.line_of(span.start));
            (self.unit.repaired.get(&span.source))
                .is_some_and(|own| own.text.get(line.clone()) != original.text.get(line))
        };
        warnings.retain(|warning| {
            (warning.fix.as_ref()).is_some_and(|fix| {
                !is_on_repaired_line(fix.span) && !others.contains(self.facts.text(fix.span))
            })
        });
    }
}
