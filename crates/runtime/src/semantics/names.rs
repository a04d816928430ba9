//! Choices about what a name refers to, and about what binding one does to a value.

use super::Choice;

pub trait Scope: Choice {
    fn sees_callers(&self) -> bool;
}

choice!(Lexical: Scope = "lexical", "A function sees its own variables and the globals, whoever calls it." {
    fn sees_callers(&self) -> bool {
        false
    }
});

choice!(Dynamic: Scope = "dynamic", "A function also sees the variables of every call that is waiting for it." {
    fn sees_callers(&self) -> bool {
        true
    }
});

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    If,
    While,
    /// A counted loop or a for-each.
    For,
}

pub trait BlockScope: Choice {
    /// Whether one scope covers the whole statement, with its conditions and all its rounds.
    fn spans_statement(&self, construct: Construct) -> bool;
}

choice!(PerIteration: BlockScope = "per-round", "Each round of a loop starts afresh: what it makes is gone in the next." {
    fn spans_statement(&self, _construct: Construct) -> bool {
        false
    }
});

choice!(PerLoop: BlockScope = "per-loop", "A variable made in one round is there in the next, and gone after the loop." {
    fn spans_statement(&self, _construct: Construct) -> bool {
        true
    }
});

choice!(PerWhileLoop: BlockScope = "per-while-loop", "A while loop keeps its variables from round to round, but a for loop starts each round afresh." {
    fn spans_statement(&self, construct: Construct) -> bool {
        construct == Construct::While
    }
});

pub trait Hoisting: Choice {
    fn hoists(&self) -> bool;
}

choice!(Hoisted: Hoisting = "hoisted", "Every function can be called from the start, wherever it is written." {
    fn hoists(&self) -> bool {
        true
    }
});

choice!(WhenDefined: Hoisting = "when-defined", "A definition is a statement, and the function exists once that has run." {
    fn hoists(&self) -> bool {
        false
    }
});

pub trait OuterAssignment: Choice {
    fn writes_through(&self) -> bool;
}

choice!(Local: OuterAssignment = "local", "The function gets a variable of its own, and the outer one keeps its value." {
    fn writes_through(&self) -> bool {
        false
    }
});

choice!(WriteThrough: OuterAssignment = "write-through", "The outer variable itself changes, even if the function meant to have its own." {
    fn writes_through(&self) -> bool {
        true
    }
});

/// A function that writes through to outer variables gets no copies, whatever this says.
pub trait OuterValues: Choice {
    fn copied(&self) -> bool;
}

choice!(SharedOuter: OuterValues = "shared", "A function works on the outer list itself, and its changes last." {
    fn copied(&self) -> bool {
        false
    }
});

choice!(CopiedOuter: OuterValues = "copied", "A function works on a private copy of the outer list, which is dropped when it returns." {
    fn copied(&self) -> bool {
        true
    }
});

/// What the receiving place gets when a value is assigned, passed or stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transfer {
    Alias,
    Share,
    Copy,
}

pub trait Binding: Choice {
    fn transfer(&self) -> Transfer;
}

choice!(Alias: Binding = "alias", "Both places hold one object, even a number, and `+=` changes it for both." {
    fn transfer(&self) -> Transfer {
        Transfer::Alias
    }
});

choice!(Share: Binding = "share", "Both places hold one list or dictionary, so a change to it shows in both. Numbers never change." {
    fn transfer(&self) -> Transfer {
        Transfer::Share
    }
});

choice!(DeepCopy: Binding = "copy", "The new place gets a deep copy, so a change to one never shows in the other." {
    fn transfer(&self) -> Transfer {
        Transfer::Copy
    }
});
