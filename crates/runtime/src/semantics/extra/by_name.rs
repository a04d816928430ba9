use crate::Outcome;
use crate::heap::Content;
use crate::semantics::{Argument, Passing};

choice!(ByName: Passing = "by-name", "An argument is evaluated each time the parameter is used, where it was written, and never if it is not used." {
    fn pass(&self, argument: &mut dyn Argument) -> Outcome<Content> {
        Ok(Content::Thunk(argument.thunk()))
    }
});
