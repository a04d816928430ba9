//! Watching a run. The instructions that report here exist only in code compiled for an
//! observer, so other runs pay nothing.

use quintet_ir::{Name, Span};

use super::Machine;
use crate::bytecode::{Namespace, Place, Sighting, THIS};
use crate::value::Value;
use crate::{Outcome, Stop};

/// Each method returns whether the run may go on; if not, it ends as by an exit.
pub trait Observer {
    /// The statement, or the loop's or branch's test, at `span` is about to run.
    fn step(&mut self, machine: &Machine, span: Span) -> bool;

    /// The expression at `span` has given `value`.
    fn value(&mut self, machine: &Machine, span: Span, value: Value) -> bool;
}

/// An active call, or the top level.
pub struct CallView {
    /// `None` for the top level.
    pub function: Option<Name>,
    /// What it is running.
    pub span: Span,
    /// The instance, in a method.
    pub receiver: Option<Value>,
    /// In the order they came into being.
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

    pub(super) fn value_at(&self, variable: &Sighting, base: usize) -> Value {
        match variable.place {
            Place::Register(slot) => self.stack[base + slot.0 as usize],
            Place::Cell => self.globals[variable.symbol.0 as usize],
        }
    }

    /// How many calls are active, the top level among them.
    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    /// The active calls with their own variables, outermost first.
    pub fn calls(&self) -> Vec<CallView> {
        let (mut cells, mut trail) = (self.globals.clone(), self.trail.iter().rev().peekable());
        let mut views = Vec::new();
        for (distance, (address, base)) in self.activations().enumerate() {
            let (depth, site) = (
                (self.frames.len() - distance) as u32,
                self.image.sites[address],
            );
            let function = &self.image.functions[site.function.0];
            let mut found = Vec::new();
            // A dynamic binding belongs to whoever made it, and hides what the cell had before.
            while let Some(hidden) = trail.next_if(|hidden| hidden.owner.0 >= depth) {
                found.push((
                    hidden.global,
                    std::mem::replace(&mut cells[hidden.global.0 as usize], hidden.value),
                    hidden.owner.1,
                ));
            }
            for seen in self.image.visible(address) {
                match seen.place {
                    Place::Register(_) => {
                        found.push((seen.symbol, self.value_at(seen, base), seen.level))
                    }
                    Place::Cell if depth == 1 && seen.level == 1 => {
                        found.push((seen.symbol, cells[seen.symbol.0 as usize], 1))
                    }
                    Place::Cell => {}
                }
            }
            found.retain(|&(symbol, value, _)| {
                !value.is_unset() && self.image.symbols.namespace(symbol) == Namespace::Variable
            });
            let variables = found
                .into_iter()
                .rev()
                .map(|(symbol, value, level)| VariableView {
                    name: self.image.symbols.name(symbol),
                    value,
                    level,
                });
            let this = self.stack[base + THIS.0 as usize];
            views.push(CallView {
                function: (!function.top_level).then(|| function.name.clone()),
                span: site.span,
                receiver: (function.is_method && matches!(this, Value::Instance(_)))
                    .then_some(this),
                variables: variables.collect(),
            });
        }
        views.reverse();
        views
    }
}
