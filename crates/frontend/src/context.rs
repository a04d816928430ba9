//! What a lowering may use beyond its own text: the user's settings, and other files.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use quintet_ir::{Diagnostic, Severity, Source, SourceId, Sources, Span};
use quintet_runtime::host::Host;

use crate::{Encoding, MAX_SOURCE_BYTES, Syntax, repair};

/// Each include costs this much of the size limit, so that empty files cannot multiply for free.
const LEAST_INCLUDED_BYTES: usize = 64;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub encoding: Option<Encoding>,
    /// The text is an entry at a prompt: it should end with a top-level `Return` of the value
    /// to echo, and later entries may define anything.
    pub interactive: bool,
    /// The program is only being checked, so errors that would wait for the run become warnings.
    pub checking: bool,
    /// The IR is to keep all that the text says, even what no run would need or reach.
    pub unoptimised: bool,
    /// The values of the dialects' own options that were given, by name.
    pub options: BTreeMap<&'static str, String>,
}

impl Settings {
    /// For a program that is to be analysed instead of run.
    pub fn for_analysis(self) -> Self {
        Settings {
            checking: true,
            unoptimised: true,
            ..self
        }
    }
}

pub struct Context<'c> {
    pub settings: &'c Settings,
    pub sources: &'c mut Sources,
    pub warnings: Vec<Diagnostic>,
    /// For each included file, the include that read it.
    pub included_at: BTreeMap<SourceId, Span>,
    /// Some included file could not be read or parsed.
    pub lacks_a_file: bool,
    /// The text that was lowered in place of each source that does not parse. It is `None` unless
    /// such sources are to be [repaired](crate::lower_tolerantly).
    pub repaired: Option<BTreeMap<SourceId, Arc<Source>>>,
    host: &'c mut dyn Host,
    included_bytes: usize,
}

pub struct Included {
    pub source: Arc<Source>,
    /// The same for every spelling of the file's path.
    pub identity: PathBuf,
}

impl<'c> Context<'c> {
    pub fn new(settings: &'c Settings, sources: &'c mut Sources, host: &'c mut dyn Host) -> Self {
        Context {
            settings,
            sources,
            warnings: Vec::new(),
            included_at: BTreeMap::new(),
            host,
            lacks_a_file: false,
            repaired: None,
            included_bytes: 0,
        }
    }

    /// Decodes a file and adds it to the sources.
    pub fn add_file(
        &mut self,
        syntax: &dyn Syntax,
        name: &str,
        path: Option<PathBuf>,
        bytes: &[u8],
    ) -> Result<Arc<Source>, Diagnostic> {
        let decoded = syntax.decode(name, bytes, self.settings.encoding)?;
        self.warnings.extend(decoded.warning);
        Ok(self.sources.add(name, path, decoded.text))
    }

    /// For an include that fails only when it is reached: if the program will not run, warns now.
    pub fn warn_of_deferred_error(&mut self, error: Diagnostic) {
        self.lacks_a_file = true;
        if !self.settings.checking {
            return;
        }
        let warning = Diagnostic {
            severity: Severity::Warning,
            ..error.hint("the program will stop with this error if it gets that far")
        };
        self.warnings.push(warning);
    }

    pub fn identity(&mut self, path: &Path) -> io::Result<PathBuf> {
        self.host.canonical_path(path)
    }

    /// The folder of the file that `at` is in; the working folder for text that is no file.
    pub fn folder_of(&self, at: Span) -> PathBuf {
        let path = self
            .sources
            .get(at.source)
            .and_then(|source| source.path.as_deref());
        path.and_then(Path::parent)
            .unwrap_or(Path::new(""))
            .to_owned()
    }

    /// Reads a file for the include at `at`. The inner error, a file that cannot be read,
    /// should wait until the include is reached; the outer one stops the program.
    pub fn include(
        &mut self,
        syntax: &dyn Syntax,
        path: &Path,
        at: Span,
    ) -> Result<io::Result<Included>, Diagnostic> {
        let read = self
            .host
            .read_file(path)
            .and_then(|bytes| Ok((bytes, self.identity(path)?)));
        let (bytes, identity) = match read {
            Ok(file) => file,
            Err(error) => return Ok(Err(error)),
        };
        self.included_bytes += bytes.len().max(LEAST_INCLUDED_BYTES);
        if self.included_bytes > MAX_SOURCE_BYTES {
            let message = format!(
                "the included files come to more than {} MiB",
                MAX_SOURCE_BYTES >> 20
            );
            return Err(Diagnostic::error("SourceLimit", message)
                .at(at)
                .hint("a file counts each time it is included"));
        }
        let added = self.add_file(
            syntax,
            &path.to_string_lossy(),
            Some(path.to_owned()),
            &bytes,
        );
        let mut source = added.map_err(|error| {
            if error.span.is_none() {
                error.at(at)
            } else {
                error
            }
        })?;
        self.included_at.insert(source.id, at);
        if let Some(repaired) = &mut self.repaired
            && let Some(text) = repair(syntax, &source.text).filter(|text| *text != source.text)
        {
            source = Arc::new(source.with_text(text));
            repaired.insert(source.id, source.clone());
        }
        Ok(Ok(Included { source, identity }))
    }
}
