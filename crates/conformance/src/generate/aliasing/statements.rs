//! The statements of an aliasing program. `depth` is how many more may nest in one.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::*;
use quintet_runtime::language::TextWrites;

use super::sort::{Sort, Variable};
use super::{Builder, Callee, DEPTH, try_else};
use crate::generate::common::counted_while;

impl Builder<'_> {
    pub(super) fn statements(&mut self, most: usize, depth: usize) -> Block {
        (0..=self.rng.below(most))
            .flat_map(|_| match self.rng.below(14) {
                10.. if depth > 0 => self.compound(depth - 1),
                _ => vec![self.simple()],
            })
            .collect()
    }

    /// Statements whose new variables end with them. `bound` gets its value in the block's header.
    fn block(&mut self, bound: Option<Variable>, depth: usize) -> Block {
        let outer = self.scope.clone();
        self.scope.block_start = self.scope.bound.len();
        self.scope.bound.extend(bound);
        let block = self.statements(3, depth);
        self.scope = outer;
        block
    }

    fn simple(&mut self) -> Statement {
        let sort = self.rng.pick(&self.sorts);
        let list = self.rng.pick(&[Sort::List, Sort::Table]);
        match self.rng.below(16) {
            0 | 1 => assign(self.place(sort, 1), self.value(sort, 2)),
            2 | 3 => {
                let (name, value) = (self.any_name(sort), self.value(sort, 2));
                if self.scope.bound[self.scope.block_start..].contains(&(name, sort)) {
                    return set(name, value);
                }
                self.scope.bound.push((name, sort));
                self.create(name, sort, value)
            }
            4 | 5 if !self.capabilities.updates.is_empty() => {
                let sort = self.rng.pick(&[Sort::Number, Sort::Number, Sort::Text]);
                self.update(sort, 1).into()
            }
            6 if self.capabilities.writes.contains(&PortableBuiltin::Append) => {
                let operands = [self.place(list, 0), self.value(list.element(), 1)];
                builtin(PortableBuiltin::Append, operands).into()
            }
            6 => self.extension(list, 1).into(),
            7 if self.rules.text_writes != TextWrites::Refused => {
                assign(self.element_of(Sort::Text, 1), self.value(Sort::Text, 0))
            }
            8..=10 if !self.callable.is_empty() => {
                let callee = self.rng.pick(&self.callable);
                let call = self.call(&callee, integer(1), 1);
                // As a statement, a conversion to a text or a float may change its variable's sort.
                match callee.result {
                    Sort::Text | Sort::Other => print(call),
                    _ => call.into(),
                }
            }
            4..=11 => assign(self.element_of(list, 1), self.value(list.element(), 1)),
            12 => print(self.element_of(Sort::Text, 1)),
            13 => {
                let operator = self.rng.pick(self.capabilities.operators);
                let right = integer(self.rng.pick(&[-3, 2]));
                print(binary(self.value(Sort::Number, 1), operator, right))
            }
            _ => print(self.value(sort, 2)),
        }
    }

    fn compound(&mut self, depth: usize) -> Block {
        vec![match (self.rng.below(12), self.scope.function.clone()) {
            (0 | 1, _) => {
                let list = self.rng.pick(&[Sort::List, Sort::Table]);
                let (name, sort) = (self.any_name(list.element()), list.element());
                let walked = self.value(list, 1);
                let body = self.block(Some((name, sort)), depth);
                for_each(sort.binder(name), walked, body)
            }
            (2 | 3, _) => {
                let counter = self.fresh("counter");
                return vec![
                    self.create(&counter, Sort::Number, integer(0)),
                    counted_while(&counter, 2, self.block(None, depth)),
                ];
            }
            (4 | 5, Some(own)) if own.callee == Callee::Recursive => {
                let less = binary(variable(DEPTH), Arithmetic::Subtract, integer(1));
                let deeper = assign(self.place(own.result, 0), self.call(&own, less, 1));
                let may_go_deeper = binary(integer(0), Comparison::Less, variable(DEPTH));
                when(may_go_deeper, vec![deeper], None)
            }
            (6, Some(own)) => when(
                self.condition(),
                vec![give(self.value(own.result, 1))],
                None,
            ),
            (7, _) if self.can.nested_functions && self.leaves.is_some() => {
                let name = match self.can.redefinition {
                    true => self.any_name(Sort::Function).to_owned(),
                    false => self.fresh("nested"),
                };
                let definition = self.nested_function(&name);
                let result = call(&name, [self.value(Sort::Number, 1)]);
                return vec![definition, print(result)];
            }
            (4 | 8 | 9, _) if self.can.catching => {
                // The error will be caught, so reads here can take more risks.
                let odds = std::mem::replace(&mut self.unbound_odds, 2);
                let body = self.block(None, depth);
                self.unbound_odds = odds;
                try_else(body, self.block(None, depth))
            }
            (5 | 10, _) if self.can.assignment_values => {
                let name = self.any_name(Sort::Number);
                let first = assignment(variable(name), self.value(Sort::Number, 1));
                let body = self.block(Some((name, Sort::Number)), depth);
                when(binary(integer(20), Comparison::Less, first), body, None)
            }
            _ => when(
                self.condition(),
                self.block(None, depth),
                self.rng.one_in(2).then(|| self.block(None, depth)),
            ),
        }]
    }

    fn condition(&mut self) -> Expression {
        let sort = self.rng.pick(&[Sort::Number, Sort::Number, Sort::Text]);
        let test = self.rng.pick(&[Comparison::Less, Comparison::Equal]);
        let comparison = binary(self.value(sort, 1), test, self.value(sort, 1));
        if !self.capabilities.booleans || !self.rng.one_in(4) {
            return comparison;
        }
        let operator = self.rng.pick(&[Logic::And, Logic::Or]);
        binary(comparison, operator, self.condition())
    }
}
