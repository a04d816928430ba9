//! Choices about indexes, keys and loops over lists.

use super::Choice;
use crate::EqualityMode;
use crate::value::{Kind, Value};

pub trait FirstIndex: Choice {
    fn first(&self) -> u8;
}

choice!(FromZero: FirstIndex = "0", "An index is a distance from the start, so the first element is number 0." {
    fn first(&self) -> u8 {
        0
    }
});

choice!(FromOne: FirstIndex = "1", "Elements are counted as people count, so the first is number 1." {
    fn first(&self) -> u8 {
        1
    }
});

pub trait NegativeIndex: Choice {
    /// The position, from 0, that lies `distance` before the end.
    fn position(&self, distance: u64, length: usize) -> Option<usize>;
}

choice!(FromEnd: NegativeIndex = "from-end", "A negative index counts from the end, so -1 is the last element." {
    fn position(&self, distance: u64, length: usize) -> Option<usize> {
        length.checked_sub(usize::try_from(distance).ok()?)
    }
});

choice!(NeverNegative: NegativeIndex = "out-of-range", "A negative index is outside every list." {
    fn position(&self, _distance: u64, _length: usize) -> Option<usize> {
        None
    }
});

pub trait Missing: Choice {
    /// What the read gives, unless it is an error.
    fn stand_in(&self) -> Option<Value>;
}

choice!(MissingIsError: Missing = "error", "Reading an element or key that is not there stops the program." {
    fn stand_in(&self) -> Option<Value> {
        None
    }
});

choice!(MissingIsNothing: Missing = "nothing", "Reading an element or key that is not there gives nothing, and the program goes on." {
    fn stand_in(&self) -> Option<Value> {
        Some(Value::Nothing)
    }
});

pub trait NewKey: Choice {
    fn inserts(&self) -> bool;
}

choice!(InsertKey: NewKey = "insert", "Assigning to a key that is not there adds it." {
    fn inserts(&self) -> bool {
        true
    }
});

choice!(KeyMustExist: NewKey = "error", "Assignment only replaces a value; a new key must be added in another way." {
    fn inserts(&self) -> bool {
        false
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

pub trait Iteration: Choice {
    fn sees_replaced_elements(&self) -> bool;

    fn sees_appended_elements(&self) -> bool;
}

choice!(Live: Iteration = "live", "Each round looks at the list as it is then, so appended elements are visited too." {
    fn sees_replaced_elements(&self) -> bool {
        true
    }

    fn sees_appended_elements(&self) -> bool {
        true
    }
});

choice!(FixedLength: Iteration = "fixed-length", "The number of rounds is fixed at the start, but each element is read when its round comes." {
    fn sees_replaced_elements(&self) -> bool {
        true
    }

    fn sees_appended_elements(&self) -> bool {
        false
    }
});

choice!(Snapshot: Iteration = "snapshot", "The loop walks the list as it was at the start." {
    fn sees_replaced_elements(&self) -> bool {
        false
    }

    fn sees_appended_elements(&self) -> bool {
        false
    }
});
