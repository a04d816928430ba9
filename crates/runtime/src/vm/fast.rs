//! The inner loop: the common case of each common instruction, and nothing that can fail.
//!
//! It does inline only what the opcode has settled, or what every choice agrees on.
//! An arm that meets anything else changes nothing and pauses for the slow path.

use quintet_ir::{Arithmetic, Comparison, Logic, Unary};

use super::{Frame, Hidden, Machine, quick, unwind};
use crate::bytecode::{Instruction, Register, Shortcut, THIS, WINDOW};
use crate::heap::Gate;
use crate::value::Value;

pub(super) enum Pause {
    Halted,
    /// The instruction before `next` has not been done.
    Instruction,
    /// The instruction at this address has been done, and used up the fuel or the heap's room.
    Jumped {
        from: usize,
    },
}

/// Indexing by a `u8` needs no bounds check.
type Window = [Value; WINDOW];

#[inline(always)]
fn window(stack: &mut [Value], base: usize) -> &mut Window {
    (&mut stack[base..base + WINDOW])
        .try_into()
        .expect("the slice has the window's length")
}

impl Machine<'_> {
    pub(super) fn run_fast(&mut self) -> Pause {
        let code = &self.image.code[..];
        let (mut next, mut base) = (self.next, self.base);
        let last_base = self.stack.len() - WINDOW;
        let most_frames = self.recursion_limit();
        let mut registers = window(&mut self.stack, base);

        macro_rules! at {
            ($register:expr) => {
                registers[usize::from($register.0)]
            };
        }
        let pause = 'run: loop {
            macro_rules! slowly {
                () => {
                    break 'run Pause::Instruction
                };
            }
            macro_rules! or_slowly {
                ($option:expr) => {
                    match $option {
                        Some(value) => value,
                        None => slowly!(),
                    }
                };
            }
            // Calls and backward jumps are the steps, since no run is long without them.
            macro_rules! step_to {
                ($address:expr) => {{
                    let from = std::mem::replace(&mut next, $address);
                    self.meter.fuel -= 1;
                    if self.meter.fuel < 0 {
                        break 'run Pause::Jumped { from: from - 1 };
                    }
                }};
            }
            macro_rules! jump_if {
                ($condition:expr, $target:expr) => {
                    if $condition {
                        let address = $target.0 as usize;
                        if address < next {
                            step_to!(address)
                        } else {
                            next = address
                        }
                    }
                };
            }
            macro_rules! allocated {
                () => {
                    if self.heap.wants_collection() {
                        break 'run Pause::Jumped { from: next - 1 };
                    }
                };
            }
            macro_rules! enter {
                ($frame:expr, $entry:expr) => {{
                    let callee_base = base + $frame as usize;
                    if callee_base > last_base || self.frames.len() > most_frames {
                        slowly!();
                    }
                    self.frames.push(Frame {
                        next: next as u32,
                        base: base as u32,
                    });
                    base = callee_base;
                    registers = window(&mut self.stack, base);
                    step_to!($entry.0 as usize);
                }};
            }
            macro_rules! other_arithmetic {
                ($operator:ident, $to:ident, $left:expr, $right:expr, $store:ident) => {{
                    let result = quick::arithmetic(
                        &mut self.heap,
                        &self.modes,
                        Arithmetic::$operator,
                        $left,
                        $right,
                        $store,
                    );
                    if result.is_unset() {
                        slowly!();
                    }
                    at!($to) = result;
                    allocated!();
                }};
            }
            macro_rules! arithmetic {
                ($operator:ident, $checked:ident, $sign:tt, $to:ident, $left:ident, $right:expr, $store:ident) => {{
                    let (left, right) = (at!($left), $right);
                    if let (Value::Integer(a), Value::Integer(b)) = (left, right) {
                        at!($to) = Value::Integer(or_slowly!(a.$checked(b)));
                    } else if let (Value::Float(a), Value::Float(b)) = (left, right) {
                        at!($to) = (a.get() $sign b.get()).into();
                    } else {
                        other_arithmetic!($operator, $to, left, right, $store);
                    }
                }};
            }
            // On operands that are not negative, all choices agree.
            macro_rules! division {
                ($operator:ident, $sign:tt, $to:ident, $left:ident, $right:expr, $store:ident) => {
                    match (at!($left), $right) {
                        (Value::Integer(a @ 0..), Value::Integer(b @ 1..)) => at!($to) = Value::Integer((a as u64 $sign b as u64) as i64),
                        (left, right) => other_arithmetic!($operator, $to, left, right, $store),
                    }
                };
            }
            macro_rules! compare_and_jump {
                ($test:ident, $sign:tt, $left:ident, $right:expr, $target:ident) => {{
                    let (left, right) = (at!($left), $right);
                    if let (Value::Integer(a), Value::Integer(b)) = (left, right) {
                        jump_if!(a $sign b, $target);
                    } else if let (Value::Float(a), Value::Float(b)) = (left, right) && !a.get().is_nan() && !b.get().is_nan() {
                        jump_if!(a.get() $sign b.get(), $target);
                    } else {
                        jump_if!(or_slowly!(quick::compare(&self.heap, &self.modes, Comparison::$test, left, right)), $target);
                    }
                }};
            }
            macro_rules! take_shortcut {
                ($invocation:ident) => {
                    match $invocation.shortcut {
                        Shortcut::Length { operand } => {
                            let length = or_slowly!(quick::length(&self.heap, at!(operand)));
                            at!(Register($invocation.frame.0 as u8)) = length.into();
                        }
                        Shortcut::Append {
                            list,
                            value,
                            checked,
                            element,
                        } => {
                            or_slowly!(quick::append(
                                &mut self.heap,
                                at!(list),
                                at!(value),
                                checked,
                                element
                            ));
                            allocated!();
                        }
                        Shortcut::None => slowly!(),
                    }
                };
            }
            let integer = |small: i32| Value::Integer(small.into());

            let instruction = &code[next];
            next += 1;
            use Instruction::*;
            match *instruction {
                Halt {} => break Pause::Halted,
                Move { to, from } => at!(to) = at!(from),
                MoveShared { to, from } => {
                    self.heap.mark_shared(at!(from));
                    at!(to) = at!(from);
                }
                Clear { to } => at!(to) = Value::Unset,
                LoadInteger { to, value } => at!(to) = integer(value),
                LoadConstant { to, constant } => {
                    at!(to) = self.image.constants[constant.0 as usize]
                }
                LoadFar { to, from } => {
                    let value = self.stack[base + from.0 as usize];
                    registers = window(&mut self.stack, base);
                    at!(to) = value;
                }
                StoreFar { to, from } => {
                    let value = at!(from);
                    self.stack[base + to.0 as usize] = value;
                    registers = window(&mut self.stack, base);
                }
                Require { value } | RequireValue { value } => {
                    if at!(value).is_unset() {
                        slowly!();
                    }
                }

                GetGlobal { to, boxing, global } | PeekGlobal { to, boxing, global } => {
                    let value = self.globals[global.0 as usize];
                    if value.is_unset() || (!boxing.is_none() && boxing.covers(value)) {
                        slowly!();
                    }
                    at!(to) = value;
                }
                SetGlobal { global, from } => self.globals[global.0 as usize] = at!(from),
                AssignDynamic {
                    global,
                    from,
                    level,
                } => {
                    let value = std::mem::replace(&mut self.globals[global.0 as usize], at!(from));
                    if value.is_unset() {
                        self.trail.push(Hidden {
                            global,
                            value,
                            owner: (self.frames.len() as u32, level),
                        });
                    }
                }
                BindDynamic {
                    global,
                    from,
                    level,
                } => {
                    let value = std::mem::replace(&mut self.globals[global.0 as usize], at!(from));
                    self.trail.push(Hidden {
                        global,
                        value,
                        owner: (self.frames.len() as u32, level),
                    });
                }
                Unwind { level } => unwind(
                    &mut self.trail,
                    &mut self.globals,
                    (self.frames.len() as u32, level),
                ),

                Box { value, boxing } => {
                    if boxing.covers(at!(value)) {
                        at!(value) = self.heap.boxed(at!(value), boxing);
                        allocated!();
                    }
                }
                Unbox { value, .. } | CopyGraph { value } | CopyTree { value } => {
                    if !at!(value).is_scalar() {
                        slowly!();
                    }
                }

                Add {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Add, checked_add, +, to, left, at!(right), store),
                Subtract {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Subtract, checked_sub, -, to, left, at!(right), store),
                Multiply {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Multiply, checked_mul, *, to, left, at!(right), store),
                AddInteger {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Add, checked_add, +, to, left, integer(right), store),
                SubtractInteger {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Subtract, checked_sub, -, to, left, integer(right), store),
                MultiplyInteger {
                    to,
                    left,
                    right,
                    store,
                } => arithmetic!(Multiply, checked_mul, *, to, left, integer(right), store),
                Divide {
                    to,
                    left,
                    right,
                    store,
                } => match (at!(left), at!(right)) {
                    (Value::Float(a), Value::Float(b)) if b.get() != 0.0 => {
                        at!(to) = (a.get() / b.get()).into()
                    }
                    (left, right) => other_arithmetic!(Divide, to, left, right, store),
                },
                DivideInteger {
                    to,
                    left,
                    right,
                    store,
                } => division!(Divide, /, to, left, integer(right), store),
                Remainder {
                    to,
                    left,
                    right,
                    store,
                } => division!(Remainder, %, to, left, at!(right), store),
                RemainderInteger {
                    to,
                    left,
                    right,
                    store,
                } => division!(Remainder, %, to, left, integer(right), store),
                Compare {
                    to,
                    left,
                    operator,
                    right,
                } => {
                    at!(to) = match (at!(left), at!(right)) {
                        (Value::Integer(a), Value::Integer(b)) => operator.holds(Some(a.cmp(&b))),
                        (left, right) => or_slowly!(quick::compare(
                            &self.heap,
                            &self.modes,
                            operator,
                            left,
                            right
                        )),
                    }
                    .into();
                }
                Combine {
                    to,
                    left,
                    operator,
                    right,
                } => {
                    let (a, b) = (
                        or_slowly!(at!(left).as_bool()),
                        or_slowly!(at!(right).as_bool()),
                    );
                    at!(to) = if operator == Logic::And { a & b } else { a | b }.into();
                }
                Apply {
                    to,
                    operator,
                    operand,
                } => {
                    at!(to) = match (operator, at!(operand)) {
                        (Unary::Not, value) => (!or_slowly!(value.as_bool())).into(),
                        (Unary::Negate, Value::Integer(a)) => or_slowly!(a.checked_neg()).into(),
                        (Unary::Negate, Value::Float(a)) => (-a.get()).into(),
                        _ => slowly!(),
                    };
                }
                Chain { invocation } => {
                    let invocation = &self.image.invocations[invocation.0 as usize];
                    let first = invocation.frame.0 as usize;
                    let operands = or_slowly!(registers.get_mut(first..first + invocation.count));
                    or_slowly!(quick::chain(invocation.operator, operands));
                }

                Jump { target } => jump_if!(true, target),
                JumpIfTrue { value, target } => jump_if!(or_slowly!(at!(value).as_bool()), target),
                JumpIfFalse { value, target } => {
                    jump_if!(!or_slowly!(at!(value).as_bool()), target)
                }
                JumpIfSet { value, target } => jump_if!(!at!(value).is_unset(), target),
                JumpIfUnset { value, target } => jump_if!(at!(value).is_unset(), target),
                JumpIfEqual {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Equal, ==, left, at!(right), target),
                JumpIfNotEqual {
                    left,
                    right,
                    target,
                } => compare_and_jump!(NotEqual, !=, left, at!(right), target),
                JumpIfLess {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Less, <, left, at!(right), target),
                JumpIfLessOrEqual {
                    left,
                    right,
                    target,
                } => compare_and_jump!(LessOrEqual, <=, left, at!(right), target),
                JumpIfGreater {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Greater, >, left, at!(right), target),
                JumpIfGreaterOrEqual {
                    left,
                    right,
                    target,
                } => compare_and_jump!(GreaterOrEqual, >=, left, at!(right), target),
                JumpIfEqualInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Equal, ==, left, integer(right.into()), target),
                JumpIfNotEqualInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(NotEqual, !=, left, integer(right.into()), target),
                JumpIfLessInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Less, <, left, integer(right.into()), target),
                JumpIfLessOrEqualInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(LessOrEqual, <=, left, integer(right.into()), target),
                JumpIfGreaterInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(Greater, >, left, integer(right.into()), target),
                JumpIfGreaterOrEqualInteger {
                    left,
                    right,
                    target,
                } => compare_and_jump!(GreaterOrEqual, >=, left, integer(right.into()), target),

                NewList { to, first, count } => {
                    let items = or_slowly!(
                        registers.get(first.0 as usize..first.0 as usize + usize::from(count))
                    );
                    at!(to) = Value::List(self.heap.list_from(items));
                    allocated!();
                }
                GetIndex {
                    to,
                    container,
                    index,
                    origin,
                } => {
                    if let (Value::List(list), Value::Integer(index)) = (at!(container), at!(index))
                    {
                        at!(to) = *or_slowly!(
                            self.heap
                                .items(list)
                                .get(index.wrapping_sub(origin.into()) as usize)
                        );
                    } else {
                        let element =
                            quick::element(&mut self.heap, at!(container), at!(index), origin);
                        if element.is_unset() {
                            slowly!();
                        }
                        at!(to) = element;
                        allocated!();
                    }
                }
                ShareElement {
                    to,
                    container,
                    index,
                    origin,
                    boxing,
                } => {
                    let (Value::List(list), Value::Integer(index)) = (at!(container), at!(index))
                    else {
                        slowly!()
                    };
                    let element = *or_slowly!(
                        self.heap
                            .items(list)
                            .get(index.wrapping_sub(origin.into()) as usize)
                    );
                    if boxing.covers(element) {
                        slowly!();
                    }
                    at!(to) = element;
                }
                OwnElement {
                    to,
                    container,
                    index,
                    origin,
                } => {
                    at!(to) = or_slowly!(quick::unshared_element(
                        &self.heap,
                        at!(container),
                        at!(index),
                        origin
                    ));
                }
                SetIndex {
                    container,
                    index,
                    value,
                    origin,
                    copies,
                } => {
                    if copies && !at!(value).is_scalar() && at!(value).as_bool().is_none() {
                        slowly!();
                    }
                    *or_slowly!(quick::slot(
                        &mut self.heap,
                        at!(container),
                        at!(index),
                        origin,
                        Gate::Open
                    )) = at!(value);
                }
                SetChecked {
                    container,
                    index,
                    value,
                    origin,
                    key,
                    element,
                } => {
                    let kind = or_slowly!(at!(value).kind());
                    if element.is_some_and(|element| element != kind)
                        || key.is_some_and(|key| Some(key) != at!(index).kind())
                    {
                        slowly!();
                    }
                    *or_slowly!(quick::slot(
                        &mut self.heap,
                        at!(container),
                        at!(index),
                        origin,
                        Gate::Only(kind)
                    )) = at!(value);
                }
                RestoreScalar {
                    container,
                    index,
                    value,
                    origin,
                } => {
                    if at!(value).is_scalar() {
                        *or_slowly!(quick::slot(
                            &mut self.heap,
                            at!(container),
                            at!(index),
                            origin,
                            Gate::Open
                        )) = at!(value);
                    }
                }
                RestoreText { value, .. } | MoveIfText { from: value, .. } => {
                    if matches!(at!(value), Value::Text(_) | Value::Cell(_)) {
                        slowly!();
                    }
                }

                CountStart {
                    counter,
                    limit,
                    step,
                    target,
                } => {
                    let (Value::Integer(from), Value::Integer(to), Value::Integer(by)) =
                        (at!(counter), at!(limit), at!(step))
                    else {
                        slowly!()
                    };
                    if by == 0 {
                        at!(step) = Value::Integer(if to > from { 1 } else { -1 });
                    }
                    jump_if!((by > 0 && from > to) || (by < 0 && from < to), target);
                }
                CountNext {
                    counter,
                    limit,
                    step,
                    target,
                } => {
                    let (Value::Integer(now), Value::Integer(to), Value::Integer(by)) =
                        (at!(counter), at!(limit), at!(step))
                    else {
                        slowly!()
                    };
                    if now != to {
                        at!(counter) = Value::Integer(now.wrapping_add(by));
                        step_to!(target.0 as usize);
                    }
                }
                EachNext {
                    to,
                    sequence,
                    cursor,
                    target,
                } => {
                    let Value::Integer(progress) = at!(cursor) else {
                        slowly!()
                    };
                    if let Some((element, progress)) =
                        quick::advance(&mut self.heap, at!(sequence), progress)
                    {
                        at!(cursor) = Value::Integer(progress);
                        at!(to) = element;
                        step_to!(target.0 as usize);
                    }
                }

                CallKnown { frame, target } => enter!(frame, target),
                Call { frame, count } => {
                    let function = match *or_slowly!(registers.get((frame.0 + THIS.0) as usize)) {
                        Value::Function(function) => function,
                        Value::Closure(closure) => self.heap.closure(closure).function,
                        _ => slowly!(),
                    };
                    let function = &self.image.functions[function.0];
                    if function.parameters != usize::from(count) {
                        slowly!();
                    }
                    enter!(frame.0, function.entry);
                }
                CallNative { invocation } => {
                    let invocation = &self.image.invocations[invocation.0 as usize];
                    take_shortcut!(invocation);
                }
                CallMethod { invocation } => {
                    let invocation = &self.image.invocations[invocation.0 as usize];
                    if let Value::Instance(instance) =
                        *or_slowly!(registers.get((invocation.frame.0 + THIS.0) as usize))
                    {
                        let layout = &self.layouts[self.heap.instance(instance).layout as usize];
                        let function =
                            &self.image.functions[or_slowly!(layout.method(invocation.member)).0];
                        if function.parameters != invocation.count {
                            slowly!();
                        }
                        enter!(invocation.frame.0, function.entry);
                    } else {
                        take_shortcut!(invocation);
                    }
                }
                Return { value } => {
                    registers[0] = at!(value);
                    let caller = or_slowly!(self.frames.pop());
                    (next, base) = (caller.next as usize, caller.base as usize);
                    registers = window(&mut self.stack, base);
                }
                GetCapture { to, position } => {
                    let Value::Closure(closure) = registers[THIS.0 as usize] else {
                        slowly!()
                    };
                    at!(to) = self.heap.closure(closure).values[usize::from(position)];
                }

                GetMember {
                    to, object, member, ..
                }
                | GetAttribute { to, object, member } => {
                    let Value::Instance(instance) = at!(object) else {
                        slowly!()
                    };
                    let instance = self.heap.instance(instance);
                    let value = instance.attributes
                        [or_slowly!(self.layouts[instance.layout as usize].attribute(member))];
                    if matches!(*instruction, GetMember { boxing, .. } if !boxing.is_none() && boxing.covers(value))
                    {
                        slowly!();
                    }
                    at!(to) = value;
                }
                SetMember {
                    object,
                    member,
                    from,
                }
                | RestoreMember {
                    object,
                    member,
                    from,
                } => {
                    let Value::Instance(instance) = at!(object) else {
                        slowly!()
                    };
                    let instance = self.heap.instance_mut(instance);
                    if instance.frozen
                        || (!at!(from).is_scalar() && matches!(instruction, RestoreMember { .. }))
                    {
                        slowly!();
                    }
                    instance.attributes[or_slowly!(
                        self.layouts[instance.layout as usize].variable_attribute(member)
                    )] = at!(from);
                }

                CheckKind { value, kind } => {
                    if at!(value).kind() != Some(kind) {
                        slowly!();
                    }
                }
                CheckType { value, expected } => {
                    let epoch = self.heap.epoch;
                    let guard = or_slowly!(self.heap.guard_mut(at!(value)));
                    if guard.verified != expected
                        || (guard.gate == Gate::Closed && guard.epoch != epoch)
                    {
                        slowly!();
                    }
                }
                _ => slowly!(),
            }
        };
        (self.next, self.base) = (next, base);
        pause
    }
}
