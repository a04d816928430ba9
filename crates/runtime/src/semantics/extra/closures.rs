use crate::semantics::{Scope, Surroundings};
use crate::value::EnvironmentId;

choice!(Closures: Scope = "closures", "A function sees the variables of the scopes in which it was written, for as long as it lives." {
    fn capture(&self, here: EnvironmentId) -> Option<EnvironmentId> {
        Some(here)
    }

    fn enclosing(&self, call: Surroundings) -> EnvironmentId {
        call.captured.unwrap_or(call.globals)
    }
});
