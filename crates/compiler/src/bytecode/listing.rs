//! Bytecode as text, with each source line above the instructions that it became.

use std::fmt::Write;

use quintet_runtime::Runtime;

use super::{Image, Place, SlowPathOperand};

/// Longer source lines are cut, since a line can be the whole program.
const SHOWN_CHARACTERS: usize = 100;

pub struct Listing<'l, 'h> {
    pub image: &'l Image,
    pub runtime: &'l Runtime<'h>,
}

impl Image {
    pub fn listing(&self, runtime: &Runtime) -> String {
        let mut text = String::new();
        let (mut function, mut line) = (None, None);
        // Address 0 is the VM's own `Halt`.
        for (address, info) in self.infos.iter().enumerate().skip(1) {
            if function.replace(info.function) != Some(info.function) {
                let info = &self.functions[info.function.0];
                let gap = if address > 1 { "\n" } else { "" };
                let _ = writeln!(text, "{gap}{} ({} registers)", info.name, info.size);
                line = None;
            }
            if let Some(source) = runtime.sources.get(info.span.source) {
                let number = source.line_of(info.span.start);
                if line.replace((source.id, number)) != Some((source.id, number)) {
                    let written = source.text[source.line_range(number)].trim().chars();
                    let written: String = written.take(SHOWN_CHARACTERS).collect();
                    let _ = writeln!(text, "  ; {number}: {written}");
                }
            }
            let _ = writeln!(
                text,
                "{}",
                self.instruction_text(address, runtime).trim_end()
            );
        }
        text
    }

    fn instruction_text(&self, address: usize, runtime: &Runtime) -> String {
        let listing = Listing {
            image: self,
            runtime,
        };
        let (name, operands) = self.code[address].parts();
        let mut shown: Vec<String> = operands
            .iter()
            .map(|operand| operand.show(&listing))
            .collect();
        shown.retain(|operand| !operand.is_empty());
        let mut notes: Vec<String> = Vec::new();
        let number = |operand: &String| operand.strip_prefix('r')?.parse::<u32>().ok();
        let registers: Vec<u32> = shown.iter().filter_map(number).collect();
        // Variables are looked for among the latest few, to keep a long listing linear.
        for seen in self.visible(address).take(super::WINDOW) {
            if let Place::Register(slot) = seen.place
                && registers.contains(&slot.0)
            {
                let name = self.symbols.name(seen.symbol);
                notes.insert(0, format!("r{} is {name}", slot.0));
            }
        }
        if let Some(SlowPathOperand::Callee(callee)) = self.slow_path_operand(address) {
            notes.push(callee.to_string());
        }
        format!(
            "  {address:>4}  {name:<27} {:<24} {}",
            shown.join(", "),
            notes.join(", ")
        )
    }
}
