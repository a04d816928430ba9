//! All that is settled before a run.

use std::path::Path;
use std::rc::Rc;

use quintet_compiler::ResolvedSemantics;
use quintet_compiler::resolve::{Names, ProgramIndex, Symbols};
use quintet_ir::{Diagnostic, Program, Sources, Span};
use quintet_runtime::host::{Host, MemoryHost};
use quintet_runtime::semantics::{Semantics, Strategy};
use quintet_runtime::{Ending, Loader, Options, Outcome, Runtime};
use quintet_vm::Vm;

use quintet_frontend::{Context, Dialect, Settings};

use crate::{Programs, Session};

/// A syntax, the semantics to give it, and the user's settings.
#[derive(Clone)]
pub struct Setup {
    pub dialect: &'static dyn Dialect,
    pub semantics: Semantics,
    pub settings: Settings,
    pub options: Options,
    pub engine: EngineKind,
}

/// The engine that is asked for. If a choice has no plan, the reference interpreter runs anyway.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    #[default]
    Vm,
    /// The VM, with every optimising analysis switched off.
    UnoptimisedVm,
    Reference,
}

#[derive(Clone, Copy)]
pub struct Input<'i> {
    /// What messages call it.
    pub name: &'i str,
    pub path: Option<&'i Path>,
    pub bytes: &'i [u8],
}

/// A program as far as its front end takes it.
pub struct Prepared {
    pub sources: Sources,
    pub warnings: Vec<Diagnostic>,
    pub program: Result<Program, Diagnostic>,
}

impl<'i> Input<'i> {
    /// Text that is no file.
    pub fn text(name: &'i str, text: &'i str) -> Self {
        Input {
            name,
            path: None,
            bytes: text.as_bytes(),
        }
    }
}

impl Setup {
    pub fn new(dialect: &'static dyn Dialect) -> Self {
        Setup {
            dialect,
            semantics: dialect.semantics(),
            settings: Settings::default(),
            options: Options::default(),
            engine: EngineKind::default(),
        }
    }

    pub fn prepare(&self, input: Input, host: &mut dyn Host) -> Prepared {
        let mut sources = Sources::default();
        let (program, warnings) = self.lower(input, &mut sources, host);
        Prepared {
            sources,
            warnings,
            program,
        }
    }

    /// Lowers one more text among `sources`, and gives its warnings too.
    pub fn lower(
        &self,
        input: Input,
        sources: &mut Sources,
        host: &mut dyn Host,
    ) -> (Result<Program, Diagnostic>, Vec<Diagnostic>) {
        let mut context = Context::new(&self.settings, sources, host);
        let source = context.add_file(
            self.dialect.syntax(),
            input.name,
            input.path.map(Path::to_owned),
            input.bytes,
        );
        let program = source.and_then(|source| self.dialect.lower(&source, &mut context));
        (program, context.warnings)
    }

    /// What each name in a program can mean, as text. The error is a choice that has no plan.
    pub fn names(&self, program: &Program, sources: &Sources) -> Result<String, Strategy> {
        let (semantics, symbols) = (
            ResolvedSemantics::new(&self.semantics, true)?,
            Symbols::default(),
        );
        let index = ProgramIndex::new(program, semantics, &symbols, false);
        Ok(Names::resolve(&index).listing(&index, sources))
    }

    /// A program's bytecode, as text. The error is a choice that has no plan.
    pub fn bytecode(&self, program: &Program, sources: &Sources) -> Result<String, Strategy> {
        let semantics = ResolvedSemantics::new(&self.semantics, self.engine == EngineKind::Vm)?;
        let mut host = MemoryHost::new();
        let mut runtime = self.runtime(sources.clone(), &mut host);
        let mut vm = Vm::new(&mut runtime, semantics, false);
        vm.compile(&mut runtime, program);
        Ok(vm.listing(&runtime))
    }

    pub(crate) fn runtime<'h>(&self, sources: Sources, host: &'h mut dyn Host) -> Runtime<'h> {
        let chosen = self.settings.encoding.filter(|chosen| !chosen.is_unicode());
        host.set_input_fallback(
            chosen.unwrap_or(self.dialect.syntax().lexicon().fallback_encoding),
        );
        let loader = Rc::new(self.clone());
        Runtime::new(self.semantics, self.options.clone(), sources, host, loader)
    }

    /// Runs to the end. The sources come back, with any that were loaded, to show an error in.
    pub fn run(
        &self,
        prepared: Prepared,
        host: &mut dyn Host,
    ) -> (Result<Ending, Diagnostic>, Sources) {
        let program = match prepared.program {
            Ok(program) => program,
            Err(error) => return (Err(error), prepared.sources),
        };
        let programs = Programs::new();
        let mut session = Session::new(self, prepared.sources, host, &programs);
        (session.run(program), session.runtime.sources)
    }
}

impl Loader for Setup {
    fn load(
        &self,
        sources: &mut Sources,
        host: &mut dyn Host,
        path: &str,
        at: Span,
    ) -> Outcome<Program> {
        self.dialect
            .load(path, at, &mut Context::new(&self.settings, sources, host))
    }
}
