//! What can go wrong while a program runs, as data. Words come later, in `wording`.

use quintet_ir::{Arithmetic, Diagnostic, Name, Operator, Unary};

use crate::value::{Kind, Value};

pub type Outcome<T> = Result<T, Box<Stop>>;

/// Why a program does not go on with its next step.
#[derive(Debug)]
pub enum Stop {
    /// An error that has no words or place yet.
    Fault(Fault),
    /// An error on its way to a handler, or out of the program.
    Error(Diagnostic),
    /// An error that no handler may catch, such as a limit.
    Fatal(Diagnostic),
    /// The program ends here, and successfully.
    Exit,
}

#[derive(Clone, Debug)]
pub enum Fault {
    UnknownVariable {
        name: Name,
    },
    UnknownFunction {
        name: Name,
    },
    UnknownType {
        name: Name,
    },
    UnknownAttribute {
        object: Value,
        name: Name,
    },
    UnknownMethod {
        receiver: Value,
        name: Name,
    },
    /// No ancestor has the method that `SuperCall` asks for.
    NoParent {
        name: Name,
    },
    NoConstructor {
        type_name: Name,
    },
    /// A type of the library cannot be extended.
    SealedType {
        name: Name,
    },
    NotCallable {
        value: Value,
        name: Option<Name>,
    },
    /// `receiver` is there for a method of the library.
    Arity {
        name: Name,
        receiver: Option<Value>,
        least: usize,
        most: usize,
        given: usize,
    },
    RecursionLimit {
        name: Name,
        limit: usize,
    },
    Operands {
        operator: Operator,
        left: Value,
        right: Value,
    },
    Operand {
        operator: Unary,
        value: Value,
    },
    DivisionByZero {
        operator: Arithmetic,
        left: Value,
        right: Value,
    },
    /// A negative number to a fractional power.
    NoRealPower {
        base: Value,
        exponent: Value,
    },
    BadRepeat {
        value: Value,
        count: Value,
    },
    /// A result that no memory limit would allow; `what` is such as "this power".
    TooLarge {
        what: &'static str,
    },
    NotIndexable {
        container: Value,
        writing: bool,
    },
    BadIndex {
        container: Value,
        index: Value,
        writing: bool,
    },
    OutOfRange {
        container: Value,
        index: Value,
        length: usize,
        writing: bool,
    },
    MissingKey {
        container: Value,
        key: Value,
        writing: bool,
    },
    BadKey {
        key: Value,
    },
    /// Something other than a text is put into a text.
    BadPiece {
        piece: Value,
    },
    /// A value contains itself; `action` is such as "printed".
    Circular {
        action: &'static str,
    },
    NotIterable {
        value: Value,
        variables: usize,
    },
    BadBound {
        value: Value,
    },
    Frozen {
        value: Value,
    },
    ConstantRedefined {
        name: Name,
    },
    AlreadyDeclared {
        name: Name,
    },
    TypeMismatch {
        check: Check,
        found: Kind,
        wanted: Kind,
    },
    MissingReturn {
        function: Name,
    },
    /// A `return` in a function that is declared to give nothing.
    UnexpectedReturn {
        function: Name,
    },
    /// The result of a call that gave none is used.
    NoValue {
        name: Name,
    },
    /// `break` or `continue` outside a loop.
    OutsideLoop {
        breaking: bool,
    },
    EndOfInput,
    /// A fault that only one dialect has, already in its words.
    Other(Diagnostic),
}

/// The occasion on which a value had to fit a declared type.
#[derive(Clone, Debug, PartialEq)]
pub enum Check {
    Declaration,
    Assignment,
    Argument {
        function: Name,
    },
    Result {
        function: Name,
    },
    LoopVariable,
    /// Storing into a container by an index, or by the named method.
    Store {
        container: Kind,
        method: Option<&'static str>,
    },
    /// The key in reading a dictionary.
    Key,
    /// A check that a dialect's library makes, under this name.
    Named(&'static str),
}

impl Fault {
    pub fn other(kind: &str, message: impl Into<String>) -> Fault {
        Fault::Other(Diagnostic::error(kind, message))
    }

    #[cold]
    pub fn raise<T>(self) -> Outcome<T> {
        Err(self.into())
    }
}

impl From<Fault> for Box<Stop> {
    #[cold]
    fn from(fault: Fault) -> Self {
        Box::new(Stop::Fault(fault))
    }
}

impl Stop {
    /// The kind of the diagnostic that Ctrl-C ends a run with.
    pub const CANCELLED: &str = "Interrupted";
}
