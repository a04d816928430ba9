//! A dialect's built-in functions and methods, and how an engine calls them.

use std::cell::Cell;
use std::ops::Deref;

use quintet_ir::{Expression, ExpressionKind, Node};
use smallvec::SmallVec;

use crate::types::TypeId;
use crate::value::{DictionaryId, Kind, ListId, Value};
use crate::{Fault, Machine, Outcome, Runtime};

/// A dialect's built-in code. Tables come in slices, so that each topic can have its file.
pub struct Library {
    /// What the IR's `Builtin` nodes name.
    pub builtins: &'static [Native],
    /// Functions that are defined before the program starts, and that it may replace.
    pub functions: &'static [Native],
    pub methods: &'static [Methods],
    /// Types that the IR's `New` can make, each by the name of its constructor.
    pub constructors: &'static [Native],
    /// Variables that are set before the program starts.
    pub globals: &'static [&'static str],
}

impl Library {
    pub const EMPTY: Library = Library {
        builtins: &[],
        functions: &[],
        methods: &[],
        constructors: &[],
        globals: &[],
    };

    pub fn function(&self, name: &str) -> Option<&'static Native> {
        self.functions.iter().find(|native| native.name == name)
    }

    pub fn builtin(&self, name: &str) -> Option<&'static Native> {
        self.builtins.iter().find(|native| native.name == name)
    }

    /// Whether an expression visibly changes something: it holds an assignment, an update, or a
    /// call of a library function that writes back. Where assignment copies, the operands before
    /// it keep the values that they had.
    pub fn writes_visibly(&self, expression: &Expression) -> bool {
        Node::from(expression).any(&mut |node| match node {
            Node::Expression(part) => match &part.kind {
                ExpressionKind::Assign { .. } | ExpressionKind::Update { .. } => true,
                ExpressionKind::Call { callee, .. } => (callee.as_variable())
                    .and_then(|name| self.function(name))
                    .is_some_and(|native| native.writes_back.is_some()),
                _ => false,
            },
            Node::Statement(_) | Node::Function(_) => false,
        })
    }

    /// Every method of this name, with the receivers that have it.
    pub fn methods_named(&self, name: &str) -> impl Iterator<Item = (Receivers, &'static Native)> {
        self.methods.iter().flat_map(move |table| {
            let named = table
                .natives
                .iter()
                .filter(move |native| native.name == name);
            named.map(|native| (table.receivers, native))
        })
    }
}

/// Methods that the same receivers have. The first table that fits a call is used.
pub struct Methods {
    pub receivers: Receivers,
    pub natives: &'static [Native],
}

#[derive(Clone, Copy, Debug)]
pub enum Receivers {
    All,
    Kinds(&'static [Kind]),
    /// Library objects of this type.
    Foreign(&'static str),
}

impl Receivers {
    /// Whether a number or a text can be one of them.
    pub fn include_scalars(self) -> bool {
        match self {
            Receivers::All => true,
            Receivers::Kinds(kinds) => kinds
                .iter()
                .any(|&kind| kind.is_number() || kind == Kind::Text),
            Receivers::Foreign(_) => false,
        }
    }
}

pub type NativeCode = fn(&mut Machine, &Arguments) -> Outcome<Value>;

/// A built-in function or method. The optimiser trusts what it declares here.
#[derive(Clone, Copy)]
pub struct Native {
    pub name: &'static str,
    /// The fewest and the most arguments, not counting a receiver.
    pub arity: (usize, usize),
    pub code: NativeCode,
    /// It puts its last argument into a container, through [`Runtime::store`].
    pub keeps: bool,
    /// Its result may alias its first operand, the argument that it stores, or elements of its
    /// operands.
    pub exposes: bool,
    /// It changes the container or scalar that is its first operand.
    pub changes: Change,
    /// It calls a function that it is given with elements of a container.
    pub calls_back: bool,
    /// The argument whose variable gets what [`Arguments::write_back`] was given.
    pub writes_back: Option<usize>,
    pub intrinsic: Option<Intrinsic>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    None,
    Container,
    Scalar,
}

/// A job that every dialect has a word for. The VM does its common case without a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    /// The length of the only operand, which is a list, a text or a dictionary.
    Length,
    /// Adds to a list, which is the operand written back or else the first, the other operand.
    Append,
}

impl Native {
    /// One that only reads its `arity` arguments and makes a new result.
    pub const fn new(name: &'static str, arity: usize, code: NativeCode) -> Self {
        Native {
            name,
            arity: (arity, arity),
            code,
            keeps: false,
            exposes: false,
            changes: Change::None,
            calls_back: false,
            writes_back: None,
            intrinsic: None,
        }
    }

    pub const fn up_to(mut self, most: usize) -> Self {
        self.arity.1 = most;
        self
    }

    pub const fn keeping(mut self) -> Self {
        self.keeps = true;
        self
    }

    pub const fn exposing(mut self) -> Self {
        self.exposes = true;
        self
    }

    pub const fn changing(mut self, change: Change) -> Self {
        self.changes = change;
        self
    }

    pub const fn calling_back(mut self) -> Self {
        self.calls_back = true;
        self
    }

    pub const fn writing_back(mut self, argument: usize) -> Self {
        self.writes_back = Some(argument);
        self
    }

    pub const fn intrinsic(mut self, intrinsic: Intrinsic) -> Self {
        self.intrinsic = Some(intrinsic);
        self
    }
}

/// What a native is called with: a method's receiver, then the arguments, all unboxed.
pub struct Arguments {
    values: SmallVec<[Value; 4]>,
    /// The operands as they arrived, or none if no box is among them.
    objects: SmallVec<[Value; 4]>,
    written_back: Cell<Option<Value>>,
    /// The name of the native, for messages.
    pub name: &'static str,
    /// The declared type of the receiver, if that is a variable.
    pub declared: Option<TypeId>,
}

impl Runtime<'_> {
    /// Readies a call of a native. With `is_method`, the first operand is the receiver.
    #[inline]
    pub fn arguments_for(
        &mut self,
        native: &Native,
        operands: &[Value],
        is_method: bool,
    ) -> Outcome<Arguments> {
        let ((least, most), given) = (native.arity, operands.len() - usize::from(is_method));
        if !(least..=most).contains(&given) {
            let (name, receiver) = (native.name.into(), is_method.then(|| operands[0]));
            return Fault::Arity {
                name,
                receiver,
                least,
                most,
                given,
            }
            .raise();
        }
        let mut arguments = Arguments {
            values: SmallVec::from_slice(operands),
            objects: SmallVec::new(),
            written_back: Cell::new(None),
            name: native.name,
            declared: None,
        };
        for value in &mut arguments.values {
            if let Value::Boxed(_) = value {
                // The box may get another value while the native still holds this one.
                *value = self.root(self.heap.unbox(*value));
                if arguments.objects.is_empty() {
                    arguments.objects.extend_from_slice(operands);
                }
            }
            // Built-in work grows with its operands, and a loop of it must still be stoppable.
            self.poll_reading(*value)?;
        }
        Ok(arguments)
    }

    pub fn receives(&self, receivers: Receivers, value: Value) -> bool {
        match (receivers, value) {
            (Receivers::All, _) => true,
            (Receivers::Kinds(kinds), _) => kinds.contains(&self.heap.kind(value)),
            (Receivers::Foreign(name), Value::Foreign(object)) => {
                self.heap.foreign_name(object) == name
            }
            (Receivers::Foreign(_), _) => false,
        }
    }
}

impl Arguments {
    /// An operand with its identity: in its box, if it has one.
    pub fn object(&self, position: usize) -> Value {
        *self.objects.get(position).unwrap_or(&self.values[position])
    }

    /// Sets what the variable of the argument [`Native::writes_back`] gets.
    pub fn write_back(&self, value: Value) {
        self.written_back.set(Some(value));
    }

    pub fn written_back(&self) -> Option<Value> {
        self.written_back.get()
    }

    /// An operand that a method's table has already shown to be a list.
    pub fn list(&self, position: usize) -> Outcome<ListId> {
        match self[position] {
            Value::List(list) => Ok(list),
            receiver => self.refuse(receiver),
        }
    }

    /// Likewise for a dictionary.
    pub fn dictionary(&self, position: usize) -> Outcome<DictionaryId> {
        match self[position] {
            Value::Dictionary(dictionary) => Ok(dictionary),
            receiver => self.refuse(receiver),
        }
    }

    fn refuse<T>(&self, receiver: Value) -> Outcome<T> {
        let name = self.name.into();
        Fault::UnknownMethod { receiver, name }.raise()
    }
}

impl Deref for Arguments {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.values
    }
}
