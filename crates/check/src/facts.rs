//! What is known of a program's structure and names. Every later pass reads it.

use quintet_compiler::ResolvedSemantics;
use quintet_compiler::resolve::{FunctionBody, Names, ProgramIndex};
use quintet_frontend::Help;
use quintet_ir::{Function, Name, Sources, Span};
use quintet_runtime::language::{Language, Receivers, Rules};
use quintet_runtime::semantics::{Axis, Dynamic, Semantics, Strategy};

use crate::Unit;
use crate::bindings::{self, Bindings};
use crate::classes::Classes;
use crate::flow::Flow;

pub struct Facts<'p> {
    pub sources: &'p Sources,
    pub help: Help,
    pub index: ProgramIndex<'p>,
    pub names: Names,
    pub flow: Flow<'p>,
    pub classes: Classes<'p>,
    pub bindings: Bindings,
    /// Some of the program cannot be seen, so any name may be defined or assigned there.
    pub is_open: bool,
    /// The axes whose choice has no plan. Nothing may be concluded from those.
    unplanned: Vec<Axis>,
}

impl<'p> Facts<'p> {
    pub fn new(unit: &'p Unit) -> Self {
        let (semantics, unplanned) = nearest_planned(unit.semantics);
        let index = ProgramIndex::new(&unit.program, semantics, &unit.symbols, false);
        let flow = Flow::new(&index);
        let mut facts = Facts {
            sources: &unit.sources,
            help: unit.dialect.help(),
            names: Names::resolve(&index),
            classes: Classes::new(&flow),
            bindings: Bindings::default(),
            is_open: index.open_world || unit.lacks_a_file,
            index,
            flow,
            unplanned,
        };
        facts.bindings = bindings::bind(&facts);
        facts
    }

    pub fn knows(&self, axis: Axis) -> bool {
        !self.unplanned.contains(&axis)
    }

    pub fn language(&self) -> &'static dyn Language {
        self.index.semantics.language
    }

    pub fn rules(&self) -> &'static Rules {
        self.index.semantics.rules
    }

    pub fn body_of(&self, function: &Function) -> &FunctionBody<'p> {
        &self.index.bodies[self.index.number(function)]
    }

    /// Whether any of the program's own types has an attribute or a method of this name.
    pub fn is_member_name(&self, name: &Name) -> bool {
        self.index.attributes.contains(name) || self.index.methods.contains_key(name)
    }

    /// The methods that the runtime calls by itself, on an instance that has them.
    pub fn special_methods(&self) -> Vec<&'static str> {
        let tables = self.language().library().methods.iter();
        let of_all = tables.filter(|table| matches!(table.receivers, Receivers::All));
        let names = of_all
            .flat_map(|table| table.natives)
            .map(|native| native.name);
        names.chain([self.rules().objects.constructor]).collect()
    }

    pub fn text(&self, span: Span) -> &'p str {
        self.sources.excerpt(span)
    }
}

/// The resolver needs a plan on every axis, so a choice without one gets a stand-in. For `scope`
/// that is the choice under which a function sees the most.
fn nearest_planned(mut semantics: Semantics) -> (ResolvedSemantics, Vec<Axis>) {
    let mut unplanned = Vec::new();
    loop {
        let axis = match ResolvedSemantics::new(&semantics, true) {
            Ok(resolved) => return (resolved, unplanned),
            Err(choice) => choice.axis(),
        };
        unplanned.push(axis);
        semantics.exchange(match axis {
            Axis::Scope => Strategy::Scope(&Dynamic),
            _ => axis.choices()[0],
        });
    }
}
