//! Type definitions. The defaults live in a prototype, which each new instance copies.

use quintet_ir::{IdSlot, TypeDefinition};

use super::Compiler;
use crate::bytecode::Instruction;
use quintet_runtime::value::Boxing;

impl Compiler<'_, '_> {
    pub(super) fn define_type(&mut self, node: &IdSlot, definition: &TypeDefinition) {
        let methods = definition.methods.iter();
        let bodies: Vec<_> = methods.map(|method| self.program.number(method)).collect();
        let functions: Vec<_> = bodies.iter().map(|&body| self.function_id(body)).collect();
        let id = (self.assembler.runtime.objects).define(definition, &functions);
        self.owners.extend(bodies.iter().map(|&body| (body, id)));

        let (prototype, default) = (self.register(), self.register());
        self.emit(Instruction::BeginType {
            to: self.near(prototype),
            definition: id,
        });
        let outer = self.prototype.replace(prototype);
        for attribute in &definition.attributes {
            self.transfer(&attribute.value, default, self.semantics.plan.assignment);
            if attribute.constant {
                self.emit(Instruction::Freeze {
                    value: self.near(default),
                    boxing: Boxing::ALL,
                });
            }
            let member = self.assembler.runtime.objects.member(&attribute.name);
            self.emit(Instruction::InitMember {
                object: self.near(prototype),
                member,
                from: self.near(default),
            });
        }
        self.prototype = outer;
        match definition.singleton {
            true => self.store(node, prototype),
            false => self.emit(Instruction::EndType {
                prototype: self.near(prototype),
            }),
        }
    }
}
