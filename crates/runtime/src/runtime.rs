//! The state of one run, which both engines keep in the same form.

use std::rc::Rc;

use quintet_ir::{Name, Program, Sources, Span};

use crate::Outcome;
use crate::heap::Heap;
use crate::host::Host;
use crate::language::{Language, Native, Rules, TextWrites};
use crate::limits::{Limits, Meter};
use crate::objects::TypeTable;
use crate::semantics::{Binding, Semantics, Strategy};
use crate::types::{TypeId, Types};
use crate::value::{Boxing, FunctionId, NativeId, Value};

pub struct Runtime<'h> {
    pub heap: Heap,
    pub host: &'h mut dyn Host,
    pub sources: Sources,
    /// The types that variables are declared with.
    pub types: Types,
    /// The types that the program defines, with attributes and methods.
    pub objects: TypeTable,
    pub optimisations: Optimisations,
    /// The GC roots that are in no variable: values that an operation is still working with.
    /// The engine drops them when that operation has ended.
    pub temporary_roots: Vec<Value>,
    pub meter: Meter,
    pub(crate) semantics: Semantics,
    pub(crate) rules: &'static Rules,
    pub(crate) options: Options,
    pub(crate) loader: Rc<dyn Loader>,
    pub(crate) function_names: Vec<Name>,
    identity: Boxing,
}

#[derive(Clone, Default)]
pub struct Options {
    pub limits: Limits,
    /// Collects garbage as often as possible, to flush out a missing root.
    pub stress_collector: bool,
    /// The program's path as it was typed, if it is a file.
    pub program_path: Option<String>,
    pub arguments: Vec<String>,
}

/// Work that the shared operations may skip. The reference interpreter leaves all of it off.
#[derive(Clone, Copy, Default)]
pub struct Optimisations {
    /// A deep copy only marks its container, and is made when either side is first changed.
    pub copy_on_write: bool,
    /// A container remembers the declared type that it was last found to fit.
    pub caches_type_checks: bool,
    /// The only elements that need a box when they are shared, if an analysis has found that out.
    pub element_boxing: Option<Boxing>,
}

/// Finds and lowers a file that a running program asks for.
pub trait Loader {
    /// `at` is the statement that asks.
    fn load(
        &self,
        sources: &mut Sources,
        host: &mut dyn Host,
        path: &str,
        at: Span,
    ) -> Outcome<Program>;
}

/// How a run ended without an error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    /// It reached its end, or a top-level `Return` of this value.
    Finished(Value),
    /// It asked to stop, or its output was closed.
    Exited,
}

/// A global variable or function, as one engine hands it to the other at a prompt.
pub struct Global {
    pub namespace: Namespace,
    pub name: Name,
    pub value: Value,
    pub declared: Option<TypeId>,
}

/// Names in different namespaces never hide one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Variable,
    /// Used only where [`Rules::separate_functions`] holds.
    Function,
    /// A file's name is bound once that file has been included.
    File,
}

impl<'h> Runtime<'h> {
    pub fn new(
        semantics: Semantics,
        options: Options,
        sources: Sources,
        host: &'h mut dyn Host,
        loader: Rc<dyn Loader>,
    ) -> Self {
        let mut runtime = Runtime {
            heap: Heap::default(),
            host,
            sources,
            types: Types::default(),
            objects: TypeTable::default(),
            optimisations: Optimisations::default(),
            temporary_roots: Vec::new(),
            meter: Meter::default(),
            semantics,
            rules: semantics.language.rules(),
            options,
            loader,
            function_names: Vec::new(),
            identity: scalars_with_identity(&semantics),
        };
        runtime.plan_collection(0, 0);
        runtime
    }

    /// Starts the limits afresh, as each entry at a prompt does.
    pub fn begin_run(&mut self) {
        self.meter = Meter::default();
        self.temporary_roots.clear();
    }

    pub fn exchange(&mut self, strategy: Strategy) {
        self.semantics.exchange(strategy);
        self.identity = scalars_with_identity(&self.semantics);
    }

    #[inline]
    pub fn semantics(&self) -> &Semantics {
        &self.semantics
    }

    #[inline]
    pub fn language(&self) -> &'static dyn Language {
        self.semantics.language
    }

    #[inline]
    pub fn rules(&self) -> &'static Rules {
        self.rules
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    /// The scalars that a program can change in place, and that so need a box to be shared.
    pub fn identity(&self) -> Boxing {
        self.identity
    }

    /// The binding by which a parameter gets a value that is already computed.
    pub fn argument_binding(&self) -> &'static dyn Binding {
        argument_binding(&self.semantics)
    }

    /// Gives one of the program's functions its number. The engine keeps its code.
    pub fn add_function(&mut self, name: Name) -> FunctionId {
        self.function_names.push(name);
        FunctionId(self.function_names.len() - 1)
    }

    pub fn name_of(&self, function: FunctionId) -> &Name {
        &self.function_names[function.0]
    }

    pub fn native(&self, id: NativeId) -> &'static Native {
        &self.language().library().functions[id.0]
    }

    /// The functions and variables that exist before the program starts.
    pub fn library_globals(&mut self) -> Vec<(Namespace, Name, Value)> {
        let (library, namespace) = (self.language().library(), self.rules.function_namespace());
        let functions = (library.functions.iter().zip(0..))
            .map(|(native, id)| (namespace, native.name.into(), Value::Native(NativeId(id))));
        let variables = (library.globals.iter().zip(self.language().globals(self)))
            .map(|(&name, value)| (Namespace::Variable, name.into(), value));
        functions.chain(variables).collect()
    }

    /// Keeps a value from the collector until the running operation ends.
    #[inline]
    pub fn root(&mut self, value: Value) -> Value {
        if !matches!(
            value,
            Value::Integer(_) | Value::Float(_) | Value::True | Value::False
        ) {
            self.temporary_roots.push(value);
        }
        value
    }
}

fn argument_binding(semantics: &Semantics) -> &'static dyn Binding {
    semantics
        .arguments
        .binding()
        .unwrap_or(semantics.assignment)
}

fn scalars_with_identity(semantics: &Semantics) -> Boxing {
    let bindings = [
        semantics.assignment,
        argument_binding(semantics),
        semantics.storing,
    ];
    if bindings.iter().any(|binding| binding.updates_in_place()) {
        Boxing::ALL
    } else if semantics.language.rules().text_writes == TextWrites::InPlace {
        Boxing::TEXTS
    } else {
        Boxing::NONE
    }
}
