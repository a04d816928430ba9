//! Writing instructions: labels, constants, and registers beyond the window.
//!
//! The rest of the compiler numbers registers without limit. An operand beyond the window
//! is swapped here for a scratch register, which is loaded before and stored after.

use std::cell::RefCell;

use quintet_ir::Literal;
use smallvec::SmallVec;

use super::Compiler;
use crate::bytecode::{
    ConstantId, Image, Instruction, InstructionInfo, Register, Slot, SlowPathOperand, Target,
    WINDOW,
};
use quintet_runtime::Map;
use quintet_runtime::heap::Heap;
use quintet_runtime::value::Value;
use quintet_runtime::{Fault, Runtime};

pub(super) struct Assembler<'c, 'h> {
    pub image: &'c mut Image,
    pub runtime: &'c mut Runtime<'h>,
    /// What the next instruction's [`InstructionInfo`] starts from.
    pub info: InstructionInfo,
    pub next_register: u32,
    pub frame_size: u32,
    labels: Vec<u32>,
    /// The far operands of the instruction that is being built.
    far: RefCell<SmallVec<[Slot; 3]>>,
    known_constants: Map<String, ConstantId>,
    first_address: usize,
    first_handlers: usize,
}

impl<'c, 'h> Assembler<'c, 'h> {
    pub fn new(image: &'c mut Image, runtime: &'c mut Runtime<'h>) -> Self {
        Assembler {
            first_address: image.code.len(),
            first_handlers: image.handlers.len(),
            image,
            runtime,
            info: InstructionInfo::default(),
            next_register: 0,
            frame_size: 0,
            labels: Vec::new(),
            far: RefCell::default(),
            known_constants: Map::default(),
        }
    }

    pub fn label(&mut self) -> Target {
        self.labels.push(0);
        Target(self.labels.len() as u32 - 1)
    }

    pub fn place(&mut self, label: Target) {
        self.labels[label.0 as usize] = self.image.code.len() as u32;
    }

    /// Turns labels into addresses, in the code and in the functions from `first` on.
    pub fn link(self, first: usize) {
        let code = self.image.code[self.first_address..]
            .iter_mut()
            .filter_map(Instruction::target_mut);
        let handlers = self.image.handlers[self.first_handlers..]
            .iter_mut()
            .flatten();
        let entries = self.image.functions[first..]
            .iter_mut()
            .map(|function| &mut function.entry);
        for target in code
            .chain(handlers.map(|(_, target)| target))
            .chain(entries)
        {
            target.0 = self.labels[target.0 as usize];
        }
        // A jump to a jump goes straight on. Going backwards, each target is final already.
        for address in (self.first_address..self.image.code.len()).rev() {
            let (up_to_here, after) = self.image.code.split_at_mut(address + 1);
            if let Some(target) = up_to_here[address].target_mut()
                && let Some(distance) = (target.0 as usize).checked_sub(address + 1)
                && let Some(&Instruction::Jump { target: further }) = after.get(distance)
                && further.0 > target.0
            {
                *target = further;
            }
        }
    }

    fn push(&mut self, instruction: Instruction) {
        self.image.code.push(instruction);
        self.image.infos.push(self.info);
    }

    fn emit(&mut self, mut instruction: Instruction) {
        let far = self.far.take();
        let scratch = || {
            far.iter()
                .enumerate()
                .map(|(at, &slot)| (Register(at as u8), slot))
        };
        let store_all = |this: &mut Self| {
            scratch().for_each(|(from, to)| this.push(Instruction::StoreFar { to, from }))
        };
        scratch().for_each(|(to, from)| self.push(Instruction::LoadFar { to, from }));
        match instruction.target_mut().filter(|_| !far.is_empty()) {
            // Both ways out of a jump must pass the stores.
            Some(target) => {
                let (taken, onward) = (self.label(), self.label());
                let target = std::mem::replace(target, taken);
                self.push(instruction);
                store_all(self);
                self.push(Instruction::Jump { target: onward });
                self.place(taken);
                store_all(self);
                self.push(Instruction::Jump { target });
                self.place(onward);
            }
            None => {
                self.push(instruction);
                store_all(self);
            }
        }
    }

    /// `text` is how a listing shows it, and differs for different constants.
    fn constant(&mut self, text: String, make: impl FnOnce(&mut Heap) -> Value) -> ConstantId {
        *self.known_constants.entry(text).or_insert_with_key(|text| {
            self.image.constants.push(make(&mut self.runtime.heap));
            self.image.constant_texts.push(text.clone());
            ConstantId(self.image.constants.len() as u32 - 1)
        })
    }
}

impl Compiler<'_, '_> {
    /// The operand for a register, in the instruction that is emitted next.
    pub(super) fn near(&self, slot: Slot) -> Register {
        if (slot.0 as usize) < WINDOW {
            return Register(slot.0 as u8);
        }
        let mut far = self.assembler.far.borrow_mut();
        let position = far
            .iter()
            .position(|&other| other == slot)
            .unwrap_or_else(|| {
                far.push(slot);
                far.len() - 1
            });
        Register(position as u8)
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.assembler.emit(instruction);
    }

    pub(super) fn emit_with(
        &mut self,
        instruction: Instruction,
        slow_path_operand: SlowPathOperand,
    ) {
        self.assembler.info.slow_path_operand =
            Some(self.assembler.image.slow_path_operands.len() as u32);
        self.assembler
            .image
            .slow_path_operands
            .push(slow_path_operand);
        self.assembler.emit(instruction);
        self.assembler.info.slow_path_operand = None;
    }

    pub(super) fn fail(&mut self, fault: Fault) {
        self.emit_with(Instruction::Fail {}, SlowPathOperand::Fault(fault));
    }

    pub(super) fn label(&mut self) -> Target {
        self.assembler.label()
    }

    pub(super) fn place(&mut self, label: Target) {
        self.assembler.place(label);
    }

    pub(super) fn jump(&mut self, target: Target) {
        self.emit(Instruction::Jump { target });
    }

    /// The first of `count` new registers.
    pub(super) fn registers(&mut self, count: usize) -> Slot {
        let first = Slot(self.assembler.next_register);
        self.assembler.next_register += count as u32;
        self.assembler.frame_size = self.assembler.frame_size.max(self.assembler.next_register);
        first
    }

    pub(super) fn register(&mut self) -> Slot {
        self.registers(1)
    }

    pub(super) fn copy_register(&mut self, to: Slot, from: Slot) {
        if to != from {
            self.emit(Instruction::Move {
                to: self.near(to),
                from: self.near(from),
            });
        }
    }

    pub(super) fn load_literal(&mut self, to: Slot, literal: &Literal) {
        let assembler = &mut self.assembler;
        let constant = match literal {
            Literal::Integer(integer) => match i32::try_from(*integer) {
                Ok(value) => {
                    return self.emit(Instruction::LoadInteger {
                        to: self.near(to),
                        value,
                    });
                }
                Err(_) => assembler.constant(integer.to_string(), |_| (*integer).into()),
            },
            Literal::Nothing => assembler.constant("nothing".into(), |_| Value::Nothing),
            Literal::Bool(value) => assembler.constant(value.to_string(), |_| (*value).into()),
            Literal::Float(float) => assembler.constant(format!("{float:?}"), |_| (*float).into()),
            Literal::BigInteger(big) => {
                assembler.constant(big.to_string(), |heap| heap.new_integer((**big).clone()))
            }
            Literal::Text(text) => {
                assembler.constant(format!("{text:?}"), |heap| heap.new_sealed_text(text))
            }
        };
        self.emit(Instruction::LoadConstant {
            to: self.near(to),
            constant,
        });
    }

    pub(super) fn load_function(&mut self, to: Slot, function: &quintet_ir::Function) {
        let id = self.function_id(self.program.number(function));
        let text = format!(
            "<{} #{}>",
            function.name.as_deref().unwrap_or("lambda"),
            id.0
        );
        let constant = self.assembler.constant(text, |_| Value::Function(id));
        self.emit(Instruction::LoadConstant {
            to: self.near(to),
            constant,
        });
    }
}
