//! The part of a dialect that is not exchanged: its library, its errors and its house rules.
//!
//! The runtime does what all dialects agree on, and asks [`Language`] for the rest.

use std::ops::Deref;

use quintet_ir::{Arithmetic, Diagnostic, Logic, Operator};
use smallvec::SmallVec;

use crate::bytecode::TypeId;
use crate::number::Number;
use crate::value::{DictionaryId, Kind, ListId, Value};
use crate::{Fault, Machine, Outcome};

/// Values given to these methods are never in cells, unless a method says so.
pub trait Language: Sync {
    fn rules(&self) -> &'static Rules;

    fn library(&self) -> &'static Library;

    /// The dialect's word for a kind of value, for messages.
    fn kind_name(&self, kind: Kind) -> &'static str;

    /// Gives a fault the dialect's kind and words. `standard` has the shared ones.
    fn diagnose(&self, _machine: &mut Machine, _fault: &Fault, standard: Diagnostic) -> Diagnostic {
        standard
    }

    /// How likely the variable or function `known` is what was meant by `written`, if at all;
    /// higher is likelier.
    fn resemblance(&self, written: &str, known: &str) -> Option<f64> {
        usual_resemblance(written, known)
    }

    /// The values of [`Library::globals`], in that order.
    fn globals(&self, _machine: &mut Machine) -> Vec<Value> {
        Vec::new()
    }

    /// An operation that the runtime has no rule for: anything but arithmetic on numbers,
    /// joining texts, equality, ordering numbers or texts, and logic on booleans.
    fn operate(
        &self,
        _machine: &mut Machine,
        operator: Operator,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        Fault::Operands {
            operator,
            left,
            right,
        }
        .raise()
    }

    /// Does `container = container operator right` within a container that nothing else holds.
    /// False leaves it to [`Language::operate`].
    fn operate_in_place(
        &self,
        _machine: &mut Machine,
        _operator: Arithmetic,
        _container: Value,
        _right: Value,
    ) -> Outcome<bool> {
        Ok(false)
    }

    /// One operator over any number of operands.
    fn chain(
        &self,
        machine: &mut Machine,
        operator: Operator,
        operands: &[Value],
    ) -> Outcome<Value> {
        let first = operands.first().copied().unwrap_or(Value::Nothing);
        (operands.iter().skip(1))
            .try_fold(first, |left, &right| machine.operate(operator, left, right))
    }

    /// `and` or `or` where an operand is no boolean. The operands may be in cells.
    fn logic(
        &self,
        machine: &mut Machine,
        operator: Logic,
        left: Value,
        right: Value,
    ) -> Outcome<Value> {
        let (left, right) = (machine.heap.unbox(left), machine.heap.unbox(right));
        self.operate(machine, operator.into(), left, right)
    }

    /// `not` of something that is no boolean.
    fn not(&self, machine: &mut Machine, value: Value) -> Outcome<Value> {
        Ok((!machine.is_true(value)?).into())
    }

    /// A power, unless the shared rule holds. The base is not zero if the exponent is negative.
    fn power(
        &self,
        _machine: &mut Machine,
        _base: &Number,
        _exponent: &Number,
    ) -> Outcome<Option<Number>> {
        Ok(None)
    }

    /// Turns an index that is no integer into one, for a list or text of this length.
    fn convert_index(
        &self,
        _machine: &mut Machine,
        index: Value,
        _length: usize,
    ) -> Outcome<Value> {
        Ok(index)
    }

    /// Turns something into a text, to put into a text or to use as a path.
    fn convert_to_text(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Ok(value)
    }

    /// Turns an end of a counted loop that is no integer into a number.
    fn convert_bound(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Fault::BadBound { value }.raise()
    }

    /// The list or text that a for-each walks when it is given something else.
    fn convert_to_sequence(&self, _machine: &mut Machine, value: Value) -> Outcome<Value> {
        Fault::NotIterable {
            value,
            variables: 1,
        }
        .raise()
    }

    /// Whether an instance or library object passes a condition, where emptiness counts.
    fn object_truth(&self, _machine: &mut Machine, _object: Value) -> Outcome<bool> {
        Ok(true)
    }

    /// How an instance or library object prints, if not as `<Type>`.
    fn object_text(&self, _machine: &mut Machine, _object: Value) -> Outcome<Option<String>> {
        Ok(None)
    }

    /// The attribute of a library object.
    fn foreign_attribute(
        &self,
        _machine: &mut Machine,
        _object: Value,
        _name: &str,
    ) -> Option<Value> {
        None
    }

    /// The methods that stand for an operator on an instance, in order of preference.
    fn overloads(&self, _operator: Operator, _updating: bool) -> &'static [&'static str] {
        &[]
    }
}

/// At most a third of the letters may be slips. Members and types are always judged so.
pub(crate) fn usual_resemblance(written: &str, known: &str) -> Option<f64> {
    let distance = strsim::osa_distance(&written.to_lowercase(), &known.to_lowercase());
    let length = written.chars().count().max(known.chars().count());
    (distance * 3 <= length).then_some(1.0 - distance as f64 / length as f64)
}

/// Rules that belong to a dialect's syntax, and so make no sense under another's.
pub struct Rules {
    /// Functions have a namespace of their own, and are not values.
    pub separate_functions: bool,
    /// With separate functions: a name that is no function may be a variable holding one.
    pub calls_variables: bool,
    /// The callee is found, and may fail, before the arguments are evaluated.
    pub callee_first: bool,
    /// Variables must be declared, and stores into containers are checked against types.
    pub declarations: bool,
    /// A call without `return` gives no value, and using that is an error.
    pub valueless_calls: bool,
    /// In element assignments and dictionary literals, the value is evaluated first.
    pub value_first: bool,
    /// Of two equal keys in a literal, the first keeps its value.
    pub first_key_wins: bool,
    /// Assigning to the first element of an empty list or text makes that element.
    pub fills_empty: bool,
    /// An element assignment gives the container, not the value.
    pub assignment_gives_container: bool,
    /// An operator can give one of its operands, or a container of their elements.
    pub operators_keep_operands: bool,
    /// An operator with nothing as an operand gives nothing, even a comparison or `or`.
    pub nothing_spreads: bool,
    pub text_writes: TextWrites,
    pub objects: ObjectWords,
    /// How many calls may be active, unless the user says otherwise.
    pub recursion_limit: usize,
}

/// What `text[i] = piece` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextWrites {
    Refused,
    /// The text is an object, and changes for all who hold it.
    InPlace,
    /// The place that held the text gets a new one.
    Replace,
}

/// The names that have a meaning in a type's definition.
pub struct ObjectWords {
    pub this: &'static str,
    pub constructor: &'static str,
    pub copy: &'static str,
}

impl Rules {
    /// What a dialect has unless it says otherwise.
    pub const USUAL: Rules = Rules {
        separate_functions: false,
        calls_variables: false,
        callee_first: false,
        declarations: false,
        valueless_calls: false,
        value_first: false,
        first_key_wins: false,
        fills_empty: false,
        assignment_gives_container: false,
        operators_keep_operands: false,
        nothing_spreads: false,
        text_writes: TextWrites::Refused,
        objects: ObjectWords {
            this: "self",
            constructor: "constructor",
            copy: "copy",
        },
        // Twice the depth that is promised, and a few megabytes when a program runs away.
        recursion_limit: 200_000,
    };
}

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
    pub(crate) fn include_scalars(self) -> bool {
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
    /// It puts its last argument into a container, through [`Machine::store`].
    pub keeps: bool,
    /// Its result may be its first operand, or may be or hold elements of its operands.
    pub exposes: bool,
    /// It changes the container or scalar that is its first operand.
    pub changes: Change,
    /// It calls a function that it is given with elements of a container.
    pub calls_back: bool,
    /// The argument whose variable gets what [`Machine::write_back`] was given.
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

/// What a native is called with: a method's receiver, then the arguments, out of their cells.
/// [`Machine::object`] gives one with its identity.
pub struct Arguments {
    pub(crate) values: SmallVec<[Value; 4]>,
    /// Where the first one stands on the stack.
    pub(crate) start: usize,
    /// The name of the native, for messages.
    pub name: &'static str,
    /// The declared type of the receiver, if that is a plain variable.
    pub declared: Option<TypeId>,
}

impl Arguments {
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
