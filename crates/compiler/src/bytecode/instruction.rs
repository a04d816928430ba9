//! Every opcode, declared once with its operands and its effect.
//!
//! An instruction reaches the first [`WINDOW`] registers of its frame directly, and the
//! rest through `LoadFar` and `StoreFar`. A frame begins with three scratch registers
//! for those, the first of which also takes the result; then come the callee or receiver,
//! the parameters, and the variables and temporaries.
//!
//! An instruction is 8 bytes. What only its slow path needs, such as the name to put in an error,
//! is in a side table as a [`SlowPathOperand`](super::SlowPathOperand).

use quintet_ir::{Comparison, Logic, Unary};

use super::Symbol;
use super::operand::*;
use quintet_runtime::objects::{DefinitionId, MemberId};
use quintet_runtime::types::TypeId;
use quintet_runtime::value::{Boxing, Kind};

pub const WINDOW: usize = 256;
pub const SCRATCH: u32 = 3;
pub const RESULT: Slot = Slot(0);
pub const THIS: Slot = Slot(SCRATCH);
pub const FIRST_PARAMETER: u32 = SCRATCH + 1;

macro_rules! instructions {
    ($($(#[doc = $effect:literal])+ $name:ident { $($field:ident: $type:ty),* },)*) => {
        #[derive(Clone, Copy, Debug)]
        pub enum Instruction {
            $($(#[doc = $effect])+ $name { $($field: $type),* },)*
        }

        impl Instruction {
            pub fn parts(&self) -> (&'static str, Vec<&dyn Operand>) {
                match self {
                    $(Instruction::$name { $($field),* } => (stringify!($name), vec![$($field),*]),)*
                }
            }

            pub fn target_mut(&mut self) -> Option<&mut Target> {
                match self {
                    $(Instruction::$name { $($field),* } => None$(.or($field.as_target()))*,)*
                }
            }
        }
    };
}

instructions! {
    /// Hands control back to whoever started this run of the VM.
    Halt {},
    /// Makes room for a frame that is larger than the window.
    Reserve { size: u32 },

    /// `to = from`
    Move { to: Register, from: Register },
    /// `to = from`, and marks a container as shared, for copy-on-write.
    MoveShared { to: Register, from: Register },
    /// `to = from`, from beyond the window.
    LoadFar { to: Register, from: Slot },
    /// `to = from`, to beyond the window.
    StoreFar { to: Slot, from: Register },
    /// Makes a variable unbound.
    Clear { to: Register },
    /// `to = value`
    LoadInteger { to: Register, value: i32 },
    /// `to = constant`
    LoadConstant { to: Register, constant: ConstantId },
    /// Fails if the variable is unbound.
    Require { value: Register },

    /// `to = global`, which must be bound.
    GetGlobal { to: Register, boxing: Boxing, global: Symbol },
    /// `to = global`, bound or not.
    PeekGlobal { to: Register, boxing: Boxing, global: Symbol },
    /// `global = from`
    SetGlobal { global: Symbol, from: Register },
    /// `global = from`; if it was unbound, only until the scope at `level` ends.
    AssignDynamic { global: Symbol, from: Register, level: u16 },
    /// Hides `global` behind `from` until the scope at `level` ends.
    BindDynamic { global: Symbol, from: Register, level: u16 },
    /// Ends the dynamic bindings of this call from `level` inwards.
    Unwind { level: u16 },

    /// Gives a scalar a box, so that it can be aliased.
    Box { value: Register, boxing: Boxing },
    /// Takes a scalar out of its box, so that it is not aliased.
    Unbox { value: Register, boxing: Boxing },
    /// Replaces a value by a deep copy with the same inner sharing.
    CopyGraph { value: Register },
    /// Replaces a value by a deep copy in which instances copy themselves.
    CopyTree { value: Register },
    /// Replaces a container by a new one with the same contents.
    CopyShallow { value: Register },
    /// Forbids all further change to an object.
    Freeze { value: Register, boxing: Boxing },

    /// `to = left + right`
    Add { to: Register, left: Register, right: Register, store: Store },
    /// `to = left - right`
    Subtract { to: Register, left: Register, right: Register, store: Store },
    /// `to = left * right`
    Multiply { to: Register, left: Register, right: Register, store: Store },
    /// `to = left / right`
    Divide { to: Register, left: Register, right: Register, store: Store },
    /// `to = left % right`
    Remainder { to: Register, left: Register, right: Register, store: Store },
    /// `to = left ^ right`
    Power { to: Register, left: Register, right: Register, store: Store },
    /// `to = left + right`
    AddInteger { to: Register, left: Register, right: i32, store: Store },
    /// `to = left - right`
    SubtractInteger { to: Register, left: Register, right: i32, store: Store },
    /// `to = left * right`
    MultiplyInteger { to: Register, left: Register, right: i32, store: Store },
    /// `to = left / right`, where `right` is positive and integers divide to integers.
    DivideInteger { to: Register, left: Register, right: i32, store: Store },
    /// `to = left % right`, where `right` is positive.
    RemainderInteger { to: Register, left: Register, right: i32, store: Store },
    /// `to = left operator right`
    Compare { to: Register, left: Register, operator: Comparison, right: Register },
    /// `to = left operator right`
    Combine { to: Register, left: Register, operator: Logic, right: Register },
    /// `to = operator operand`
    Apply { to: Register, operator: Unary, operand: Register },
    /// Applies an operator to all the operands of an invocation.
    Chain { invocation: InvocationId },

    /// Goes to `target`.
    Jump { target: Target },
    /// Jumps if the value passes as a condition.
    JumpIfTrue { value: Register, target: Target },
    /// Jumps if the value fails as a condition.
    JumpIfFalse { value: Register, target: Target },
    /// Jumps if the variable is bound.
    JumpIfSet { value: Register, target: Target },
    /// Jumps if the variable is unbound.
    JumpIfUnset { value: Register, target: Target },
    /// Jumps if both hold one object.
    JumpIfSame { left: Register, right: Register, target: Target },
    /// Jumps if `left == right`. This and the next eleven may be the opposite of what was written:
    /// `if a < b` skips its body by `JumpIfGreaterOrEqual`. That is right only for numbers other
    /// than NaN, so the slow path takes the original comparison from the side table.
    JumpIfEqual { left: Register, right: Register, target: Target },
    /// Jumps if `left != right`.
    JumpIfNotEqual { left: Register, right: Register, target: Target },
    /// Jumps if `left < right`.
    JumpIfLess { left: Register, right: Register, target: Target },
    /// Jumps if `left <= right`.
    JumpIfLessOrEqual { left: Register, right: Register, target: Target },
    /// Jumps if `left > right`.
    JumpIfGreater { left: Register, right: Register, target: Target },
    /// Jumps if `left >= right`.
    JumpIfGreaterOrEqual { left: Register, right: Register, target: Target },
    /// Jumps if `left == right`.
    JumpIfEqualInteger { left: Register, right: i16, target: Target },
    /// Jumps if `left != right`.
    JumpIfNotEqualInteger { left: Register, right: i16, target: Target },
    /// Jumps if `left < right`.
    JumpIfLessInteger { left: Register, right: i16, target: Target },
    /// Jumps if `left <= right`.
    JumpIfLessOrEqualInteger { left: Register, right: i16, target: Target },
    /// Jumps if `left > right`.
    JumpIfGreaterInteger { left: Register, right: i16, target: Target },
    /// Jumps if `left >= right`.
    JumpIfGreaterOrEqualInteger { left: Register, right: i16, target: Target },

    /// `to = [first, …]`
    NewList { to: Register, first: Slot, count: u16 },
    /// `to = (first, second)`
    NewPair { to: Register, first: Register, second: Register },
    /// `to = {first: first + 1, …}`
    NewDictionary { to: Register, first: Slot, count: u16 },
    /// `to` = a dictionary of the keys and values that a list has in turn.
    ToDictionary { to: Register, list: Register },
    /// Adds more elements of a long literal to its list.
    Extend { list: Register, first: Slot, count: u16 },
    /// `to = container[index]`, where the first index is `origin`.
    GetIndex { to: Register, container: Register, index: Register, origin: u8 },
    /// `to = container[index]`, aliasing the element.
    ShareElement { to: Register, container: Register, index: Register, origin: u8, boxing: Boxing },
    /// `to = container[index]`, first copying either of them that is marked as shared.
    OwnElement { to: Register, container: Register, index: Register, origin: u8 },
    /// `container[index] = value`, or a copy of it.
    SetIndex { container: Register, index: Register, value: Register, origin: u8, copies: bool },
    /// `container[index] = value`, if it fits the declared key and element, or else the shape.
    SetChecked { container: Register, index: Register, value: Register, origin: u8, key: Option<Kind>, element: Option<Kind> },
    /// Ends `xs[i] += v` by storing the result. A boxed element has changed already, and stays.
    RestoreScalar { container: Register, index: Register, value: Register, origin: u8 },
    /// Ends `xs[i][j] = v` by storing the new `xs[i]`, if that is a text.
    RestoreText { container: Register, index: Register, value: Register },
    /// `to = from` if that is a text.
    MoveIfText { to: Register, from: Register },

    /// Checks the ends of a counted loop, and jumps if there is no iteration. A `step` of 0
    /// becomes 1 or -1, whichever leads towards the limit.
    CountStart { counter: Register, limit: Register, step: Register, target: Target },
    /// Steps the counter, and jumps if it has not passed the limit.
    CountNext { counter: Register, limit: Register, step: Register, target: Target },
    /// Turns a value into a list or text to walk, and sets the cursor before its start.
    /// With `once`, the loop cannot reach a second iteration.
    EachStart { sequence: Register, cursor: Register, once: bool },
    /// `keys` = a list of the keys of what must be a dictionary.
    ListKeys { keys: Register, dictionary: Register },
    /// If there is another element: takes it and jumps.
    EachNext { to: Register, sequence: Register, cursor: Register, target: Target },
    /// Aliases the element that `EachNext` has just taken.
    ShareCurrent { to: Register, sequence: Register, cursor: Register, boxing: Boxing },
    /// Takes the next of a dictionary's values.
    NextValue { to: Register, dictionary: Register, cursor: Register, boxing: Boxing },

    /// Calls the callee in a new frame at `frame`, and leaves the result there.
    Call { frame: Slot, count: u16 },
    /// Calls a function that the compiler has found, with arguments that it has checked.
    CallKnown { frame: u16, target: Target },
    /// Calls any callee, with any number of arguments.
    CallWide { invocation: InvocationId },
    /// Calls a function of the library.
    CallNative { invocation: InvocationId },
    /// Calls a method of an instance or of the library.
    CallMethod { invocation: InvocationId },
    /// Calls the version of the running method that a base type has.
    CallSuper { invocation: InvocationId },
    /// Jumps if the callee does not write its parameters back.
    JumpUnlessWritesBack { callee: Register, target: Target },
    /// Fails if the call gave no value.
    RequireValue { value: Register },
    /// Ends the call with this result.
    Return { value: Register },
    /// Joins the function in `first` with the `count` captures after it.
    NewClosure { to: Register, first: Slot, count: u16 },
    /// `to` = a capture of the running lambda.
    GetCapture { to: Register, position: u16 },

    /// `to` = an instance that will hold the defaults of a new type.
    BeginType { to: Register, definition: DefinitionId },
    /// Gives an attribute its default.
    InitMember { object: Register, member: MemberId, from: Register },
    /// Makes the type known to `FindType`.
    EndType { prototype: Register },
    /// `to` = the type that the side table names.
    FindType { to: Register },
    /// Replaces the type just below the frame by a new instance, and runs its constructor.
    Construct { invocation: InvocationId },
    /// `to = object.member`, or unbound if there is none.
    GetMember { to: Register, object: Register, member: MemberId, boxing: Boxing },
    /// `to = object.member`, which must exist.
    GetAttribute { to: Register, object: Register, member: MemberId },
    /// `to` = whether the member is an attribute.
    HasAttribute { to: Register, object: Register, member: MemberId },
    /// `object.member = from`
    SetMember { object: Register, member: MemberId, from: Register },
    /// As `RestoreScalar`, for an attribute.
    RestoreMember { object: Register, member: MemberId, from: Register },

    /// Fails unless the value is of this kind.
    CheckKind { value: Register, kind: Kind },
    /// Fails unless the value fits this type.
    CheckType { value: Register, expected: TypeId },
    /// Fails unless the value fits the type in `expected`.
    CheckInferred { value: Register, expected: Register },
    /// `to` = the shape of `value`, unless `to` has a type already.
    InferType { to: Register, value: Register },

    /// Prints a value.
    Print { value: Register, newline: bool },
    /// Raises the fault that is in the side table.
    Fail {},
    /// Starts catching errors.
    TryEnter { handlers: HandlersId },
    /// Stops catching errors.
    TryLeave {},
    /// Compiles and runs a file in the global scope.
    Load { path: Register },
}

const _: () = assert!(size_of::<Instruction>() == 8);
