//! Choices about indexes, keys and loops over lists.

use super::{
    Choice, FirstIndexPlan, IterationPlan, MissingPlan, NegativeIndexPlan, NewKeyPlan, Planned,
};
use crate::value::{Kind, Value};
use crate::{EqualityMode, Fault, Outcome, Runtime};

/// A *position* is counted from 0. An *index* is what the program writes for it.
pub trait FirstIndex: Planned<FirstIndexPlan> {
    fn position(&self, index: usize) -> Option<usize>;

    fn index(&self, position: usize) -> usize;
}

choice!(FromZero: FirstIndex = "0", "An index is a distance from the start, so the first element is number 0.", plan FirstIndexPlan::Zero {
    fn position(&self, index: usize) -> Option<usize> {
        Some(index)
    }

    fn index(&self, position: usize) -> usize {
        position
    }
});

choice!(FromOne: FirstIndex = "1", "Elements are counted as people count, so the first is number 1.", plan FirstIndexPlan::One {
    fn position(&self, index: usize) -> Option<usize> {
        index.checked_sub(1)
    }

    fn index(&self, position: usize) -> usize {
        position + 1
    }
});

pub trait NegativeIndex: Planned<NegativeIndexPlan> {
    /// The position, from 0, that lies `distance` before the end.
    fn position(&self, distance: u64, length: usize) -> Option<usize>;
}

choice!(FromEnd: NegativeIndex = "from-end", "A negative index counts from the end, so -1 is the last element.", plan NegativeIndexPlan::FromEnd {
    fn position(&self, distance: u64, length: usize) -> Option<usize> {
        length.checked_sub(usize::try_from(distance).ok()?)
    }
});

choice!(NeverNegative: NegativeIndex = "out-of-range", "A negative index is outside every list.", plan NegativeIndexPlan::OutOfRange {
    fn position(&self, _distance: u64, _length: usize) -> Option<usize> {
        None
    }
});

pub trait Missing: Planned<MissingPlan> {
    /// The result of reading what is not there. `fault` says what that was.
    fn read(&self, fault: Fault) -> Outcome<Value>;
}

choice!(MissingIsError: Missing = "error", "Reading an element or key that is not there stops the program.", plan MissingPlan::Error {
    fn read(&self, fault: Fault) -> Outcome<Value> {
        fault.raise()
    }
});

choice!(MissingIsNothing: Missing = "nothing", "Reading an element or key that is not there gives nothing, and the program goes on.", plan MissingPlan::Nothing {
    fn read(&self, _fault: Fault) -> Outcome<Value> {
        Ok(Value::Nothing)
    }
});

pub trait NewKey: Planned<NewKeyPlan> {
    /// Lets an assignment go on to add its key, or stops it. `fault` names the key.
    fn admit(&self, fault: Fault) -> Outcome<()>;
}

choice!(InsertKey: NewKey = "insert", "Assigning to a key that is not there adds it.", plan NewKeyPlan::Insert {
    fn admit(&self, _fault: Fault) -> Outcome<()> {
        Ok(())
    }
});

choice!(KeyMustExist: NewKey = "error", "Assignment only replaces a value; a new key must be added in another way.", plan NewKeyPlan::Error {
    fn admit(&self, fault: Fault) -> Outcome<()> {
        fault.raise()
    }
});

/// Every choice allows integers and texts.
pub trait Keys: Choice {
    fn allows(&self, kind: Kind) -> bool;

    fn equality_mode(&self) -> EqualityMode {
        EqualityMode::Strict
    }
}

choice!(AnyKey: Keys = "any", "Any value can be a key, and keys match by type and contents, so 1 and 1.0 differ." {
    fn allows(&self, _kind: Kind) -> bool {
        true
    }
});

choice!(NumbersAndTexts: Keys = "numbers-and-texts", "Keys are numbers or texts, and 1 and 1.0 are one key." {
    fn allows(&self, kind: Kind) -> bool {
        kind.is_number() || kind == Kind::Text
    }

    fn equality_mode(&self) -> EqualityMode {
        EqualityMode::Numeric
    }
});

choice!(IntegersAndTexts: Keys = "integers-and-texts", "Keys are integers or texts." {
    fn allows(&self, kind: Kind) -> bool {
        matches!(kind, Kind::Integer | Kind::Text)
    }
});

pub trait Iteration: Planned<IterationPlan> {
    /// What a for-each loop over this container walks, and at most how many elements of it.
    fn begin(&self, runtime: &mut Runtime, container: Value) -> Outcome<(Value, Option<usize>)>;
}

choice!(Live: Iteration = "live", "Each round looks at the list as it is then, so appended elements are visited too.", plan IterationPlan::Live {
    fn begin(&self, _runtime: &mut Runtime, container: Value) -> Outcome<(Value, Option<usize>)> {
        Ok((container, None))
    }
});

choice!(FixedLength: Iteration = "fixed-length", "The number of rounds is fixed at the start, but each element is read when its round comes.", plan IterationPlan::FixedLength {
    fn begin(&self, runtime: &mut Runtime, container: Value) -> Outcome<(Value, Option<usize>)> {
        Ok((container, runtime.heap.length(container)))
    }
});

choice!(Snapshot: Iteration = "snapshot", "The loop walks the list as it was at the start.", plan IterationPlan::Snapshot {
    fn begin(&self, runtime: &mut Runtime, container: Value) -> Outcome<(Value, Option<usize>)> {
        // The loop keeps the list as a variable would, so that may be a deep copy already.
        let kept = runtime.share(container)?;
        Ok((runtime.copy_shallow(kept), None))
    }
});
