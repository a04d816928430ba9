//! Updates of a constant's number. After `lives = START`, `lives -= 1` must not change the number
//! that both names hold, so the place that it was read from gets a new one.

use quintet_compiler::bytecode::{Holder, Mirror, Place, Slot, SlowPathOperand, Symbol};
use quintet_ir::Arithmetic;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Map, Outcome, Runtime, Value};

use crate::Vm;

impl Vm {
    /// The place that the running update has read its object from, unless that is a constant.
    pub(crate) fn bound_holder(&self, runtime: &mut Runtime) -> Option<Holder> {
        let SlowPathOperand::Holders(holders) = self.slow_path_operand() else {
            unreachable!("an update has its holders");
        };
        holders.iter().copied().find(|holder| match *holder {
            Holder::Register(slot) => !self.stack[self.slot(slot)].is_unset(),
            Holder::Global(global) => !self.globals[global.0 as usize].is_unset(),
            Holder::Attribute { object, member } => {
                let object = self.stack[self.slot(object)];
                runtime.has_attribute(object, member)
                    && !runtime.member(object, member, Boxing::NONE).is_unset()
            }
            Holder::Element { .. } => true,
        })
    }

    /// Gives a place that held a constant's number a new one. The place is read again, because
    /// the right side may have given it a number of its own already.
    pub(crate) fn replace_number(
        &mut self,
        runtime: &mut Runtime,
        operator: Arithmetic,
        holder: Holder,
        right: Value,
        boxing: Boxing,
    ) -> Outcome<Value> {
        let held = match holder {
            Holder::Register(slot) => self.stack[self.slot(slot)],
            Holder::Global(global) => self.globals[global.0 as usize],
            Holder::Attribute { object, member } => {
                runtime.member(self.stack[self.slot(object)], member, Boxing::NONE)
            }
            Holder::Element { container, index } => {
                let [container, index] = [container, index].map(|slot| self.stack[self.slot(slot)]);
                runtime.with(self).element(container, index, Boxing::NONE)?
            }
        };
        let is_scalar = runtime.heap.unbox(held).is_scalar();
        let result = (runtime.with(self)).update_or_replace(operator, held, right)?;
        if !is_scalar {
            return Ok(result);
        }
        let mut result = runtime.heap.boxed(result, boxing);
        match holder {
            Holder::Register(slot) => {
                let position = self.slot(slot);
                self.stack[position] = result;
                if let Some(outer) = self.mirrored_in(slot) {
                    result = self.replace_global(runtime, outer, held, result);
                }
            }
            Holder::Global(global) => result = self.replace_global(runtime, global, held, result),
            Holder::Attribute { object, member } => {
                runtime.set_member(self.stack[self.slot(object)], member, result, true)?
            }
            Holder::Element { container, index } => {
                let [container, index] = [container, index].map(|slot| self.stack[self.slot(slot)]);
                runtime.root(result);
                (runtime.with(self)).restore_element(container, index, result)?
            }
        }
        Ok(result)
    }

    /// The outer variable that a register of the running call still stands for.
    fn mirrored_in(&self, slot: Slot) -> Option<Symbol> {
        let mut mirrors = self.mirrors_at(self.address()).iter();
        let (&symbol, mirror) =
            mirrors.find(|(_, mirror)| mirror.place == Place::Register(slot))?;
        self.is_unassigned(mirror, self.base).then_some(symbol)
    }

    /// Replaces `old` in a global slot, and in all that still stands for the same variable. Gives
    /// what they now hold, which is in a box if there are several.
    fn replace_global(
        &mut self,
        runtime: &mut Runtime,
        global: Symbol,
        old: Value,
        mut new: Value,
    ) -> Value {
        let (mut registers, mut hiding) = (Vec::new(), Vec::new());
        for ((address, base), depth) in self.active_frames().zip((1..=self.frames.len()).rev()) {
            let mirror = self.mirrors_at(address).get(&global);
            let mirror = mirror.filter(|mirror| self.is_unassigned(mirror, base));
            match mirror.map(|mirror| mirror.place) {
                Some(Place::Register(slot)) => registers.push(base + slot.0 as usize),
                Some(Place::Global) => hiding.push((depth as u32, 1)),
                None => {}
            }
        }
        if !registers.is_empty() || !hiding.is_empty() {
            new = runtime.heap.boxed(new, Boxing::ALL);
        }
        self.globals[global.0 as usize] = new;
        for register in registers {
            if self.stack[register] == old {
                self.stack[register] = new;
            }
        }
        // Under dynamic scope a mirror is a binding, and hides the variable that it stands for.
        let bindings = self.saved_bindings.iter_mut().rev();
        let hidden = bindings.filter(|saved| saved.global == global).zip(hiding);
        for (saved, _) in hidden.take_while(|(saved, owner)| saved.owner == *owner) {
            saved.value = new;
        }
        new
    }

    fn mirrors_at(&self, address: usize) -> &Map<Symbol, Mirror> {
        &self.image.functions[self.image.infos[address].function.0].mirrors
    }

    fn is_unassigned(&self, mirror: &Mirror, base: usize) -> bool {
        !self.stack[base + mirror.is_unassigned.0 as usize].is_unset()
    }
}
