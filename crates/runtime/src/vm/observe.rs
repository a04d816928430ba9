//! Watching a run. The instructions that report here exist only in code compiled for an
//! observer, so other runs pay nothing.

use foldhash::fast::FixedState;
use indexmap::IndexMap;
use quintet_ir::{Name, Span};

use super::Machine;
use crate::bytecode::{LocalDebugInfo, Namespace, Place, Symbol, THIS};
use crate::value::Value;
use crate::{Outcome, Stop};

/// Each method returns whether the run may go on; if not, it ends as by an exit.
pub trait Observer {
    /// The statement, or the loop's or branch's test, at `span` is about to run. A function's
    /// end is a step too. The span is empty for made-up code, and at the end of the top level.
    fn step(&mut self, machine: &Machine, span: Span) -> bool;

    /// The expression at `span` has given `value`.
    fn value(&mut self, machine: &Machine, span: Span, value: Value) -> bool;

    /// The values that it will look at again, which must not be collected.
    fn held(&self) -> Vec<Value>;
}

/// An active call, or the top level.
pub struct CallView {
    /// `None` for the top level.
    pub function: Option<Name>,
    /// What it is running.
    pub span: Span,
    /// The instance, in a method.
    pub receiver: Option<Value>,
    /// Outer scopes first, and then in the order they came into sight.
    pub variables: Vec<VariableView>,
}

pub struct VariableView {
    pub name: Name,
    pub value: Value,
    /// The depth of its scope; the call's own is 1.
    pub level: u16,
}

impl Machine<'_> {
    pub(super) fn tell_observer(&mut self, value: Option<Value>) -> Outcome<()> {
        let Some(observer) = self.observer.take() else {
            return Ok(());
        };
        let goes_on = match value {
            Some(value) => observer.value(self, self.span(), value),
            None => observer.step(self, self.span()),
        };
        self.observer = Some(observer);
        if goes_on {
            Ok(())
        } else {
            Err(Box::new(Stop::Exit))
        }
    }

    pub(super) fn value_at(&self, variable: &LocalDebugInfo, base: usize) -> Value {
        match variable.place {
            Place::Register(slot) => self.stack[base + slot.0 as usize],
            Place::Global => self.globals[variable.symbol.0 as usize],
        }
    }

    /// How many calls are active, the top level among them.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// How many bytes this run has written.
    pub fn written(&self) -> u64 {
        self.meter.output
    }

    /// What a lambda has captured, or the instance of a bound method.
    pub fn captured(&self, function: Value) -> &[Value] {
        match function {
            Value::Closure(closure) | Value::Method(closure) => &self.heap.closure(closure).values,
            _ => &[],
        }
    }

    /// The active calls with their own variables, outermost first.
    pub fn calls(&self) -> Vec<CallView> {
        let (mut cells, mut saved_bindings) = (
            self.globals.clone(),
            self.saved_bindings.iter().rev().peekable(),
        );
        let mut views = Vec::new();
        for (distance, (address, base)) in self.activations().enumerate() {
            let depth = (self.frames.len() - distance) as u32;
            // A dynamic binding belongs to whoever made it, and hides what the cell had before.
            let mut in_cells = Vec::new();
            while let Some(saved) = saved_bindings.next_if(|saved| saved.owner.0 >= depth) {
                let value = std::mem::replace(&mut cells[saved.global.0 as usize], saved.value);
                in_cells.push((saved.global, value, saved.owner.1));
            }
            if depth == 1 {
                in_cells.extend(self.own_globals(&cells));
            }
            let site = self.image.sites[address];
            let function = &self.image.functions[site.function.0];
            let this = self.stack[base + THIS.0 as usize];
            views.push(CallView {
                function: (!function.top_level).then(|| function.name.clone()),
                span: site.span,
                receiver: (function.is_method && matches!(this, Value::Instance(_)))
                    .then_some(this),
                variables: self.variables(address, base, in_cells),
            });
        }
        views.reverse();
        views
    }

    /// The global cells that the program has set, be it in a function or in a loaded file.
    fn own_globals(&self, cells: &[Value]) -> Vec<Bound> {
        let library = self.language().library();
        let all = (0..).map(Symbol).zip(cells);
        all.filter(|&(symbol, value)| {
            let name = self.image.symbols.name(symbol);
            match *value {
                Value::Unset => false,
                Value::Native(native) => self.native(native).name != &*name,
                _ => !library.globals.contains(&&*name),
            }
        })
        .map(|(symbol, &value)| (symbol, value, 1))
        .collect()
    }

    /// A frame's variables: those in its registers, and those of `in_cells`.
    fn variables(&self, address: usize, base: usize, in_cells: Vec<Bound>) -> Vec<VariableView> {
        let mut in_cells: IndexMap<_, _, FixedState> = in_cells
            .into_iter()
            .map(|(symbol, value, level)| ((symbol, level), value))
            .collect();
        let mut found: Vec<Bound> = Vec::new();
        for seen in self.image.visible(address) {
            let value = match seen.place {
                Place::Register(_) => Some(self.value_at(seen, base)),
                Place::Global => in_cells
                    .get_mut(&(seen.symbol, seen.level))
                    .map(std::mem::take),
            };
            found.extend(value.map(|value| (seen.symbol, value, seen.level)));
        }
        found.reverse();
        found.extend(
            in_cells
                .into_iter()
                .map(|((symbol, level), value)| (symbol, value, level)),
        );
        found.retain(|&(symbol, value, _)| {
            !value.is_unset() && self.image.symbols.namespace(symbol) == Namespace::Variable
        });
        found.sort_by_key(|&(_, _, level)| level);
        let view = |(symbol, value, level)| VariableView {
            name: self.image.symbols.name(symbol),
            value,
            level,
        };
        found.into_iter().map(view).collect()
    }
}

/// A variable, its value, and the level of its scope.
type Bound = (Symbol, Value, u16);
