//! Instruction selection: the opcode for each operator, as tables.

use quintet_ir::{Arithmetic, Comparison};

use crate::bytecode::{Instruction, Register, Store, Target};

#[rustfmt::skip]
pub fn on_registers(operator: Arithmetic, to: Register, left: Register, right: Register, store: Store) -> Instruction {
    match operator {
        Arithmetic::Add => Instruction::Add { to, left, right, store },
        Arithmetic::Subtract => Instruction::Subtract { to, left, right, store },
        Arithmetic::Multiply => Instruction::Multiply { to, left, right, store },
        Arithmetic::Divide => Instruction::Divide { to, left, right, store },
        Arithmetic::Remainder => Instruction::Remainder { to, left, right, store },
        Arithmetic::Power => Instruction::Power { to, left, right, store },
    }
}

#[rustfmt::skip]
pub fn with_constant(operator: Arithmetic, to: Register, left: Register, right: i32, store: Store) -> Instruction {
    match operator {
        Arithmetic::Add => Instruction::AddInteger { to, left, right, store },
        Arithmetic::Subtract => Instruction::SubtractInteger { to, left, right, store },
        Arithmetic::Multiply => Instruction::MultiplyInteger { to, left, right, store },
        Arithmetic::Divide => Instruction::DivideInteger { to, left, right, store },
        Arithmetic::Remainder => Instruction::RemainderInteger { to, left, right, store },
        Arithmetic::Power => unreachable!("an exponent is never an immediate operand"),
    }
}

#[rustfmt::skip]
pub fn branch_on_registers(test: Comparison, left: Register, right: Register, target: Target) -> Instruction {
    match test {
        Comparison::Equal => Instruction::JumpIfEqual { left, right, target },
        Comparison::NotEqual => Instruction::JumpIfNotEqual { left, right, target },
        Comparison::Less => Instruction::JumpIfLess { left, right, target },
        Comparison::LessOrEqual => Instruction::JumpIfLessOrEqual { left, right, target },
        Comparison::Greater => Instruction::JumpIfGreater { left, right, target },
        Comparison::GreaterOrEqual => Instruction::JumpIfGreaterOrEqual { left, right, target },
    }
}

#[rustfmt::skip]
pub fn branch_with_constant(test: Comparison, left: Register, right: i16, target: Target) -> Instruction {
    match test {
        Comparison::Equal => Instruction::JumpIfEqualInteger { left, right, target },
        Comparison::NotEqual => Instruction::JumpIfNotEqualInteger { left, right, target },
        Comparison::Less => Instruction::JumpIfLessInteger { left, right, target },
        Comparison::LessOrEqual => Instruction::JumpIfLessOrEqualInteger { left, right, target },
        Comparison::Greater => Instruction::JumpIfGreaterInteger { left, right, target },
        Comparison::GreaterOrEqual => Instruction::JumpIfGreaterOrEqualInteger { left, right, target },
    }
}
