//! Choices about what a variable, a parameter or an element gets of the value that it is given.

use super::{BindingPlan, Planned};
use crate::heap::{Content, Place, Thunk};
use crate::language::TextWrites;
use crate::value::{Kind, Value};
use crate::{Outcome, Runtime};

pub trait Binding: Planned<BindingPlan> {
    /// What the new place holds. A number or text that is already held somewhere arrives in its
    /// box. To keep the box is to share the object, and to unbox it is to take only its value.
    fn bind(&self, runtime: &mut Runtime, object: Value) -> Outcome<Value>;

    /// Whether numbers are objects to such a place, so that `+=` changes them where they are.
    fn updates_in_place(&self) -> bool {
        false
    }

    /// Whether the new place shares nothing at all with the old one.
    fn isolates(&self) -> bool {
        false
    }
}

choice!(Alias: Binding = "alias", "Both places hold one object, even a number, and `+=` changes it for both.", plan BindingPlan::Alias {
    fn bind(&self, _runtime: &mut Runtime, object: Value) -> Outcome<Value> {
        Ok(object)
    }

    fn updates_in_place(&self) -> bool {
        true
    }
});

choice!(Share: Binding = "share", "Both places hold one list or dictionary, so a change to it shows in both. Numbers never change.", plan BindingPlan::Share {
    fn bind(&self, runtime: &mut Runtime, object: Value) -> Outcome<Value> {
        // Where a text can be changed, it is shared as a list is.
        let is_mutable = runtime.rules().text_writes == TextWrites::InPlace
            && runtime.heap.kind(object) == Kind::Text;
        Ok(if is_mutable { object } else { runtime.heap.unbox(object) })
    }
});

choice!(DeepCopy: Binding = "copy", "The new place gets a deep copy, so a change to one never shows in the other.", plan BindingPlan::Copy {
    fn bind(&self, runtime: &mut Runtime, object: Value) -> Outcome<Value> {
        runtime.private_copy(object)
    }

    fn isolates(&self) -> bool {
        true
    }
});

/// The axis `arguments` has more choices than the other two: it may pass something other than
/// a value.
pub trait Passing: Planned<BindingPlan> {
    /// What the parameter holds.
    fn pass(&self, argument: &mut dyn Argument) -> Outcome<Content>;

    /// How it binds a value that is already computed, as when a sort calls a function.
    /// `None` binds it as an assignment would.
    fn binding(&self) -> Option<&dyn Binding> {
        None
    }
}

/// An argument of a call, which has not been evaluated yet.
pub trait Argument {
    /// Evaluates it now, and binds the value as [`Passing::binding`] says.
    fn value(&mut self) -> Outcome<Value>;

    /// Where its value is kept, if it is a variable.
    fn place(&mut self) -> Option<Place>;

    /// The means to evaluate it later, where it was written.
    fn thunk(&mut self) -> Thunk;
}

impl<B: Binding> Passing for B {
    fn pass(&self, argument: &mut dyn Argument) -> Outcome<Content> {
        argument.value().map(Content::Value)
    }

    fn binding(&self) -> Option<&dyn Binding> {
        Some(self)
    }
}
