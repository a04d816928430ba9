use crate::semantics::Truth;
use crate::{Fault, Machine, Outcome, Value};

choice!(BooleansOnly: Truth = "booleans-only", "A condition must be true or false. Any other value there is an error." {
    fn holds(&self, machine: &mut Machine, value: Value) -> Outcome<bool> {
        value.as_bool().ok_or_else(|| {
            let found = machine.a_type(value);
            let message = format!("with truth=booleans-only a condition must be true or false, not {found}");
            Fault::other("TypeError", message).into()
        })
    }
});
