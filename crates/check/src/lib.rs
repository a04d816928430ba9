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
use std::collections::HashSet;

pub use editor::{Completion, CompletionKind, Description, Reference};
use quintet_compiler::resolve::Symbols;
use quintet_frontend::{Context, Dialect, Highlight};
use quintet_ir::{Diagnostic, Program, SourceId, Sources};
use quintet_runtime::Map;
use quintet_runtime::semantics::Semantics;

use facts::Facts;
use scope::Speller;
use types::Typing;
pub use warning::{Fix, Warning};

/// A lowered program with all the files that it includes. Its main file is the first source.
pub struct Unit {
    pub program: Program,
    pub sources: Sources,
    /// The main file does not parse, and `program` is that of a repaired text.
    pub is_repaired: bool,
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
            is_repaired: false,
            dialect,
            semantics,
            symbols: Symbols::default(),
            warnings: context.warnings.clone(),
            lacks_a_file: context.lacks_a_file,
        }
    }

    pub fn analyse(&self) -> Analysis<'_> {
        let (facts, speller) = (Facts::new(self), Speller::default());
        Analysis {
            unit: self,
            typing: types::infer(&facts, self.semantics, &speller),
            facts,
            speller,
            tokens: self.sources.iter().map(|_| OnceCell::new()).collect(),
        }
    }
}

/// All that is known of a [`Unit`]. The module `editor` adds the methods for an editor.
pub struct Analysis<'u> {
    unit: &'u Unit,
    facts: Facts<'u>,
    typing: Typing,
    speller: Speller,
    /// Those of each source, once an editor has asked about it.
    tokens: Vec<OnceCell<Vec<Highlight>>>,
}

impl Analysis<'_> {
    /// The front end's come first, and then the others in the order of the text.
    pub fn warnings(mut self) -> Vec<Warning> {
        let (unit, mut found) = (self.unit, std::mem::take(&mut self.typing.warnings));
        match unit.is_repaired {
            true => self.keep_misspellings(&mut found),
            false => found.extend(traps::find(
                unit.dialect,
                &self.facts,
                &self.typing,
                &self.speller,
            )),
        }
        found.sort_by_key(|warning| warning.diagnostic.span);
        let own = unit.warnings.iter().filter(|_| !unit.is_repaired);
        found.splice(0..0, own.cloned().map(Warning::from));
        warning::select(&mut found, &unit.sources, unit.dialect.syntax());
        found
    }

    /// A repair may have blanked a definition or moved the end of a block. What it cannot have
    /// caused is an unknown name that is unknown wherever the text has it.
    fn keep_misspellings(&self, warnings: &mut Vec<Warning>) {
        let unknown: Map<_, _> = self
            .typing
            .unknown_names
            .iter()
            .map(|own| (own.span, &own.name))
            .collect();
        let others = self
            .tokens(SourceId(0))
            .iter()
            .filter(|token| !unknown.contains_key(&token.span));
        let others: HashSet<&str> = others.map(|token| self.facts.text(token.span)).collect();
        warnings.retain(|warning| {
            let found = warning
                .diagnostic
                .span
                .and_then(|span| Some((span, unknown.get(&span)?)));
            found.is_some_and(|(span, name)| {
                *self.facts.text(span) == ***name && !others.contains(&***name)
            })
        });
    }
}
