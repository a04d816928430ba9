//! A runtime with an engine, in which programs run one after another.

use quintet_compiler::ResolvedSemantics;
use quintet_ir::{Diagnostic, Name, Program, Sources};
use quintet_reference::{Observer, Programs, Reference};
use quintet_runtime::host::Host;
use quintet_runtime::semantics::Strategy;
use quintet_runtime::{Ending, Machine, Outcome, Runtime, Value};
use quintet_vm::Vm;

use crate::{EngineKind, Setup};

pub struct Session<'h> {
    pub runtime: Runtime<'h>,
    engine: Running<'h>,
    kind: EngineKind,
    programs: &'h Programs,
}

enum Running<'h> {
    Vm(Box<Vm>),
    Reference(Box<Reference<'h>>),
}

impl<'h> Session<'h> {
    /// `programs` keeps the IR that the reference interpreter is running.
    pub fn new(
        setup: &Setup,
        sources: Sources,
        host: &'h mut dyn Host,
        programs: &'h Programs,
    ) -> Self {
        let mut runtime = setup.runtime(sources, host);
        let engine = match ResolvedSemantics::new(&setup.semantics, setup.engine == EngineKind::Vm)
        {
            Ok(semantics) if setup.engine != EngineKind::Reference => {
                // At a prompt, more programs will follow in the same global scope.
                let open_world = setup.settings.interactive;
                Running::Vm(Box::new(Vm::new(&mut runtime, semantics, open_world)))
            }
            _ => Running::Reference(Box::new(Reference::new(&mut runtime, programs))),
        };
        Session {
            runtime,
            engine,
            kind: setup.engine,
            programs,
        }
    }

    /// A session on the reference interpreter, which tells `observer` of all that it does.
    pub fn observed(
        setup: &Setup,
        sources: Sources,
        host: &'h mut dyn Host,
        programs: &'h Programs,
        observer: &'h mut dyn Observer,
    ) -> Self {
        let setup = Setup {
            engine: EngineKind::Reference,
            ..setup.clone()
        };
        let mut session = Session::new(&setup, sources, host, programs);
        if let Running::Reference(reference) = &mut session.engine {
            reference.set_observer(observer);
        }
        session
    }

    /// After an error the globals remain, and another program can run.
    pub fn run(&mut self, program: Program) -> Result<Ending, Diagnostic> {
        let runtime = &mut self.runtime;
        runtime.begin_run();
        let outcome = match &mut self.engine {
            Running::Vm(vm) => {
                let top_level = vm.compile(runtime, &program);
                drop(program);
                vm.run(runtime, top_level)
            }
            Running::Reference(reference) => reference.run(runtime, program),
        };
        self.machine().conclude(outcome)
    }

    pub fn machine(&mut self) -> Machine<'_, 'h> {
        match &mut self.engine {
            Running::Vm(vm) => self.runtime.with(&mut **vm),
            Running::Reference(reference) => self.runtime.with(&mut **reference),
        }
    }

    /// Code that is already compiled keeps the old choice. If the compiler has no code for the
    /// new one, the reference interpreter takes over the globals and the rest of the session.
    pub fn exchange(&mut self, strategy: Strategy) -> Outcome<()> {
        let (mut semantics, runtime) = (*self.runtime.semantics(), &mut self.runtime);
        semantics.exchange(strategy);
        let compiled = ResolvedSemantics::new(&semantics, self.kind == EngineKind::Vm);
        let globals = match (&mut self.engine, compiled) {
            (Running::Vm(vm), Ok(compiled)) => vm.exchange(runtime, compiled).map(|()| None)?,
            (Running::Vm(vm), Err(_)) => Some(vm.hand_over(runtime)?),
            (Running::Reference(_), _) => None,
        };
        runtime.exchange(strategy);
        if let Some(globals) = globals {
            let mut reference = Reference::new(runtime, self.programs);
            (globals.into_iter()).for_each(|global| reference.adopt(runtime, global));
            self.engine = Running::Reference(Box::new(reference));
        }
        Ok(())
    }

    /// The program's function that a call of this name would reach from the global scope.
    pub fn global_function(&self, name: &Name) -> Option<Value> {
        let namespace = self.runtime.rules().function_namespace();
        let value = match &self.engine {
            Running::Vm(vm) => vm.global(namespace, name),
            Running::Reference(reference) => reference.global(&self.runtime, namespace, name),
        };
        value.filter(|value| matches!(value, Value::Function(_)))
    }
}
