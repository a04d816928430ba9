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
    /// What the front end said, if the text needed a repair. Otherwise the unit tells that.
    pub errors: Vec<Diagnostic>,
    pub lacks_a_file: bool,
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
        let lowered = source
            .clone()
            .and_then(|main| dialect.lower(&main, &mut context));
        let unit_of =
            |program, context: &Context| Unit::new(dialect, dialect.semantics(), program, context);
        let mut errors = Vec::from_iter(lowered.as_ref().err().cloned());
        let (mut unit, warnings) = (
            lowered.ok().map(|own| unit_of(own, &context)),
            context.warnings.clone(),
        );
        let lacks_a_file = context.lacks_a_file;
        if let Some(main) = source.ok().filter(|_| unit.is_none() || lacks_a_file) {
            context.lacks_a_file = false;
            let repaired =
                lower_tolerantly(dialect, &main, &mut context).map(|own| unit_of(own, &context));
            if unit.is_none() || repaired.as_ref().is_some_and(Unit::is_repaired) {
                errors.splice(0..0, warnings);
                unit = repaired;
            }
        }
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
            lacks_a_file,
            unit,
        }
    }

    /// Whether it may change now that an editor has this text for this file.
    pub fn depends_on(&self, file: &PathBuf, text: Option<&str>) -> bool {
        let text = text.map(|own| {
            self.root
                .dialect
                .syntax()
                .normalize(&with_plain_line_ends(own))
        });
        let mut included = self.identities.iter().zip(self.sources.iter()).skip(1);
        self.lacks_a_file
            || included.any(|(own, source)| {
                own.as_ref() == Some(file) && Some(&source.text) != text.as_ref()
            })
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
