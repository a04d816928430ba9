//! A file taken through its front end, with all that it includes.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quintet_check::Unit;
use quintet_frontend::{Context, Dialect, Settings, lower_tolerantly};
use quintet_ir::{Diagnostic, SourceId, Sources, Span};

use crate::cli::with_plain_line_ends;
use crate::host::{HostOptions, SystemHost, Unsaved};

/// The main file of a program. It need not be open in the editor, nor be on the disk.
#[derive(Clone)]
pub struct Root {
    pub dialect: &'static dyn Dialect,
    pub path: Option<PathBuf>,
    pub text: String,
}

pub struct Program {
    pub root: Root,
    pub sources: Sources,
    pub included_at: BTreeMap<SourceId, Span>,
    /// Why it cannot run, after the warnings that the front end gave before that.
    pub errors: Vec<Diagnostic>,
    /// `None` only if no repair makes a program of the text.
    pub unit: Option<Unit>,
    /// For each source, the same path for every spelling of its file. An untitled text has none.
    pub identities: Vec<Option<PathBuf>>,
}

impl Program {
    pub fn load(root: Root, unsaved: &Unsaved) -> Self {
        let options = HostOptions {
            working_folder: root.folder().to_owned(),
            unsaved: unsaved.clone(),
            ..HostOptions::default()
        };
        let (dialect, settings) = (root.dialect, Settings::default().for_analysis());
        let (mut sources, mut host) = (Sources::default(), SystemHost::captured("", options));
        let mut context = Context::new(&settings, &mut sources, &mut host);
        let text = with_plain_line_ends(&root.text);
        let source = context.add_file(
            dialect.syntax(),
            "this file",
            root.path.clone(),
            text.as_bytes(),
        );
        let (lowered, errors) = match source
            .clone()
            .and_then(|main| dialect.lower(&main, &mut context))
        {
            Ok(program) => (Some(program), Vec::new()),
            Err(error) => {
                let errors = context.warnings.iter().cloned().chain([error]).collect();
                let repaired = source
                    .ok()
                    .and_then(|main| lower_tolerantly(dialect, &main, &mut context));
                (repaired, errors)
            }
        };
        let mut unit =
            lowered.map(|program| Unit::new(dialect, dialect.semantics(), program, &context));
        unit.iter_mut()
            .for_each(|unit| unit.is_repaired = !errors.is_empty());
        let included_at = context.included_at;
        let paths = sources.iter().map(|source| source.path.as_ref());
        Program {
            identities: paths
                .map(|path| Some(identity(&root.folder().join(path?))))
                .collect(),
            root,
            sources,
            included_at,
            errors,
            unit,
        }
    }

    pub fn identity_of(&self, span: Span) -> Option<&PathBuf> {
        self.identities[span.source.0 as usize].as_ref()
    }
}

impl Root {
    /// Where its includes start. Empty means the server's working folder.
    pub fn folder(&self) -> &Path {
        (self.path.as_deref().and_then(Path::parent)).unwrap_or(Path::new(""))
    }
}

/// A file that is not on the disk yet has only the one spelling.
pub fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
