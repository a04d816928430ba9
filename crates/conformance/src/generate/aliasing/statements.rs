//! The statements of an aliasing program. `depth` is how many more may nest in one.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::*;
use quintet_runtime::language::TextWrites;

use super::sort::{SORTS, Sort};
use super::{FUEL, Maker};
use crate::generate::common::rounds;

impl Maker<'_> {
    pub(super) fn block(&mut self, most: usize, depth: usize) -> Block {
        (0..=self.dice.below(most))
            .flat_map(|_| match self.dice.below(14) {
                11.. if depth > 0 => self.compound(depth - 1),
                _ => vec![self.simple()],
            })
            .collect()
    }

    fn simple(&mut self) -> Statement {
        let sort = self.dice.pick(&SORTS);
        let list = self.dice.pick(&[Sort::List, Sort::Table]);
        match self.dice.below(11) {
            0..=2 => assign(self.place(sort, 1), self.value(sort, 2)),
            3 | 4 if !self.words.updates.is_empty() => {
                let sort = self.dice.pick(&[Sort::Number, Sort::Number, Sort::Text]);
                self.update(sort, 1).into()
            }
            5 if self.words.writes.contains(&PortableBuiltin::Append) => {
                let operands = [self.place(list, 0), self.value(list.element(), 1)];
                builtin(PortableBuiltin::Append, operands).into()
            }
            5 => self.extension(list, 1).into(),
            6 if self.rules.text_writes != TextWrites::Refused => {
                assign(self.element_of(Sort::Text, 1), self.constant(Sort::Text))
            }
            7 | 8 if !self.functions.is_empty() => {
                let callee = self.dice.pick(&self.functions);
                self.call(&callee, integer(1), 1).into()
            }
            3..=8 => assign(self.element_of(list, 1), self.value(list.element(), 1)),
            _ => print(self.value(sort, 2)),
        }
    }

    fn compound(&mut self, depth: usize) -> Block {
        let list = self.dice.pick(&[Sort::List, Sort::Table]);
        vec![match (self.dice.below(8), self.within.clone()) {
            (0 | 1, _) => for_each(
                list.element().binder(self.name(list.element())),
                self.value(list, 1),
                self.block(3, depth),
            ),
            (2 | 3, _) => {
                self.loops += 1;
                let counter = format!("round{}", self.loops);
                return vec![
                    self.create(&counter, Sort::Number, integer(0)),
                    rounds(&counter, 2, self.block(3, depth)),
                ];
            }
            (4 | 5, Some(own)) if own.recursive => {
                let less = binary(variable(FUEL), Arithmetic::Subtract, integer(1));
                let deeper = assign(self.place(own.result, 0), self.call(&own, less, 1));
                let may_go_deeper = binary(integer(0), Comparison::Less, variable(FUEL));
                when(may_go_deeper, vec![deeper], None)
            }
            (6, Some(own)) => when(
                self.condition(),
                vec![give(self.value(own.result, 1))],
                None,
            ),
            _ => when(
                self.condition(),
                self.block(3, depth),
                self.dice.one_in(2).then(|| self.block(2, depth)),
            ),
        }]
    }

    fn condition(&mut self) -> Expression {
        let (sort, test) = self.dice.pick(&[
            (Sort::Number, Comparison::Less),
            (Sort::Number, Comparison::Less),
            (Sort::Text, Comparison::Equal),
        ]);
        binary(self.value(sort, 1), test, self.value(sort, 1))
    }
}
