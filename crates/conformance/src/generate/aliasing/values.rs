//! The expressions of an aliasing program. `depth` is how many more may nest in one.
//!
//! Calls and changes stand wherever the dialect allows, so that operands have to wait for them.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::*;

use super::sort::{KEYS, Sort};
use super::{Maker, Signature, increase};

fn text(content: &str) -> Expression {
    literal(Literal::Text(content.into()))
}

impl Maker<'_> {
    pub(super) fn value(&mut self, sort: Sort, depth: usize) -> Expression {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.dice.one_in(4) {
                true => self.constant(sort),
                false => self.place(sort, 0),
            };
        };
        let giving: Vec<Signature> = (self.functions.iter())
            .filter(|function| function.result == sort)
            .cloned()
            .collect();
        let is_list = matches!(sort, Sort::List | Sort::Table);
        match self.dice.below(10) {
            0 => self.constant(sort),
            1 | 2 if !giving.is_empty() => {
                let callee = self.dice.pick(&giving);
                self.call(&callee, integer(1), depth)
            }
            3 if self.assignments_give_values => self.change(sort, depth),
            3 if is_list && self.words.writes.contains(&PortableBuiltin::Extend) => {
                self.extension(sort, depth)
            }
            4 | 5 if sort.is_scalar() => self.sum(sort, depth),
            4 if is_list && self.words.writes.contains(&PortableBuiltin::Concatenate) => {
                let operands = [self.value(sort, depth), self.value(sort, depth)];
                builtin(PortableBuiltin::Concatenate, operands)
            }
            4 if is_list && self.rules.operators_keep_operands => self.sum(sort, depth),
            4 | 5 => self.literal(sort, &mut |maker, part| maker.value(part, depth)),
            _ => self.place(sort, depth),
        }
    }

    /// A variable or an element.
    pub(super) fn place(&mut self, sort: Sort, depth: usize) -> Expression {
        match (sort, self.dice.below(8)) {
            (Sort::Number, 0 | 1) => self.element_of(Sort::List, depth),
            (Sort::List, 0 | 1) => self.element_of(Sort::Table, depth),
            (Sort::List, 2) => self.element_of(Sort::Dictionary, depth),
            _ => variable(self.name(sort)),
        }
    }

    pub(super) fn element_of(&mut self, container: Sort, depth: usize) -> Expression {
        let position = self.dice.below(2);
        let fixed = integer(self.first_index + position as i64);
        let position = match container {
            Sort::Dictionary => text(KEYS[position]),
            _ if depth > 0 && self.dice.one_in(3) => {
                let effect = self.value(Sort::Number, depth);
                let zero = binary(effect, Arithmetic::Multiply, integer(0));
                binary(fixed, Arithmetic::Add, zero)
            }
            _ => fixed,
        };
        index(self.place(container, 0), position)
    }

    pub(super) fn call(
        &mut self,
        callee: &Signature,
        fuel: Expression,
        depth: usize,
    ) -> Expression {
        let arguments = callee
            .parameters
            .iter()
            .map(|&sort| self.value(sort, depth));
        let fuel = callee.recursive.then_some(fuel);
        call(&callee.name, Vec::from_iter(arguments.chain(fuel)))
    }

    pub(super) fn update(&mut self, sort: Sort, depth: usize) -> Expression {
        let target = match self.updates_elements {
            true => self.place(sort, depth),
            false => variable(self.name(sort)),
        };
        increase(target, self.value(sort, depth))
    }

    pub(super) fn extension(&mut self, list: Sort, depth: usize) -> Expression {
        let added = ExpressionKind::List(vec![self.value(list.element(), depth)]);
        builtin(
            PortableBuiltin::Extend,
            [variable(self.name(list)), made(added)],
        )
    }

    /// An assignment or an update whose result is of this sort.
    fn change(&mut self, sort: Sort, depth: usize) -> Expression {
        match self.dice.one_in(2) {
            true if sort == Sort::Number => self.update(sort, depth),
            true if self.rules.assignment_gives_container => assignment(
                self.element_of(sort, depth),
                self.value(sort.element(), depth),
            ),
            _ => assignment(variable(self.name(sort)), self.value(sort, depth)),
        }
    }

    fn sum(&mut self, sort: Sort, depth: usize) -> Expression {
        let left = self.value(sort, depth);
        binary(left, Arithmetic::Add, self.value(sort, depth))
    }

    pub(super) fn constant(&mut self, sort: Sort) -> Expression {
        self.literal(sort, &mut |maker, part| maker.constant(part))
    }

    fn literal(
        &mut self,
        sort: Sort,
        part: &mut dyn FnMut(&mut Self, Sort) -> Expression,
    ) -> Expression {
        match sort {
            Sort::Number => integer(self.dice.between(0, 99)),
            Sort::Text => text(self.dice.pick(&["ab", "cd", "åö"])),
            Sort::List | Sort::Table => made(ExpressionKind::List(vec![
                part(self, sort.element()),
                part(self, sort.element()),
            ])),
            Sort::Dictionary => made(ExpressionKind::Dictionary(
                KEYS.map(|key| (text(key), part(self, sort.element())))
                    .into(),
            )),
        }
    }
}
