use crate::Outcome;
use crate::heap::Content;
use crate::semantics::{Argument, Passing};

choice!(ByReference: Passing = "reference", "A variable that is passed is the parameter, so a function can assign to it and swap(a, b) works." {
    fn pass(&self, argument: &mut dyn Argument) -> Outcome<Content> {
        match argument.place() {
            Some(place) => Ok(Content::Reference(place)),
            None => argument.value().map(Content::Value),
        }
    }
});
