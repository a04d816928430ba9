//! Type definitions. The defaults live in a prototype, which each new instance copies.

use quintet_ir::TypeDefinition;

use super::Compiler;
use crate::bytecode::{Definition, DefinitionId, Instruction};
use crate::value::Boxing;

impl Compiler<'_> {
    pub(super) fn define_type(&mut self, definition: &TypeDefinition) {
        let id = DefinitionId(self.assembler.image.definitions.len() as u32);
        let mut compiled = Definition {
            name: definition.name.clone(),
            base: definition.base.clone(),
            attributes: Vec::new(),
            methods: Vec::new(),
        };
        for attribute in &definition.attributes {
            compiled.attributes.push((
                self.assembler.image.member(&attribute.name),
                attribute.constant,
            ));
        }
        for method in &definition.methods {
            let body_id = self.program.number(method);
            let member = self
                .assembler
                .image
                .member(&method.name.clone().unwrap_or_default());
            compiled.methods.push((member, self.function_id(body_id)));
            self.owners.insert(body_id, id);
        }
        self.assembler.image.definitions.push(compiled);

        let (prototype, default) = (self.register(), self.register());
        self.emit(Instruction::BeginType {
            to: self.near(prototype),
            definition: id,
        });
        let outer = self.prototype.replace(prototype);
        for attribute in &definition.attributes {
            self.transfer(&attribute.value, default, self.modes.assignment);
            if attribute.constant {
                self.emit(Instruction::Freeze {
                    value: self.near(default),
                    boxing: Boxing::ALL,
                });
            }
            let member = self.assembler.image.member(&attribute.name);
            self.emit(Instruction::InitMember {
                object: self.near(prototype),
                member,
                from: self.near(default),
            });
        }
        self.prototype = outer;
        match definition.singleton {
            true => self.store(self.program.variable(&definition.name), prototype),
            false => self.emit(Instruction::EndType {
                prototype: self.near(prototype),
            }),
        }
    }
}
