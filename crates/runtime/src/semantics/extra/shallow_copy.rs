use crate::semantics::Binding;
use crate::{Outcome, Runtime, Value};

choice!(ShallowCopy: Binding = "shallow-copy", "The new place gets a new list or dictionary with the same elements, so the lists inside it are still shared." {
    fn bind(&self, runtime: &mut Runtime, object: Value) -> Outcome<Value> {
        let value = runtime.heap.unbox(object);
        runtime.poll_interrupt(runtime.heap.length(value).unwrap_or(0))?;
        Ok(runtime.copy_shallow(value))
    }
});
