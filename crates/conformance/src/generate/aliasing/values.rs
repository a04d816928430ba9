//! The expressions of an aliasing program. `depth` is how many more may nest in one.
//!
//! Calls and changes stand wherever the dialect allows, to test the order of evaluation.

use quintet_frontend::render::PortableBuiltin;
use quintet_frontend::render::build::*;
use quintet_ir::*;

use super::objects::TYPES;
use super::sort::{KEYS, Sort};
use super::{Builder, CONSTANT, Callee, Signature, function, increase};

fn text(content: &str) -> Expression {
    literal(Literal::Text(content.into()))
}

impl Builder<'_> {
    pub(super) fn value(&mut self, sort: Sort, depth: usize) -> Expression {
        if matches!(sort, Sort::Index | Sort::Global(_)) {
            return self.constant(sort);
        }
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.one_in(4) {
                true => self.constant(sort),
                false => self.place(sort, 0),
            };
        };
        let giving: Vec<Signature> = (self.callable.iter())
            .filter(|function| function.result == sort)
            .cloned()
            .collect();
        let is_list = matches!(sort, Sort::List | Sort::Table);
        match self.rng.below(10) {
            0 => self.constant(sort),
            1 | 2 | 6 if !giving.is_empty() => {
                let callee = self.rng.pick(&giving);
                self.call(&callee, integer(1), depth)
            }
            3 if self.can.assignment_values => self.change(sort, depth),
            3 if self.rules.assignment_gives_container && (is_list || sort == Sort::Text) => {
                assignment(
                    self.element_of(sort, depth),
                    self.value(sort.element(), depth),
                )
            }
            3 if is_list && self.capabilities.writes.contains(&PortableBuiltin::Extend) => {
                self.extension(sort, depth)
            }
            4 | 5 if matches!(sort, Sort::Number | Sort::Text) => self.sum(sort, depth),
            4 if is_list
                && self
                    .capabilities
                    .writes
                    .contains(&PortableBuiltin::Concatenate) =>
            {
                let operands = [self.value(sort, depth), self.value(sort, depth)];
                builtin(PortableBuiltin::Concatenate, operands)
            }
            4 if is_list && self.rules.operators_keep_operands => self.sum(sort, depth),
            4 | 5 => self.literal(sort, &mut |builder, part| builder.value(part, depth)),
            _ => self.place(sort, depth),
        }
    }

    /// A variable or an element.
    pub(super) fn place(&mut self, sort: Sort, depth: usize) -> Expression {
        match (sort, self.rng.below(8)) {
            (Sort::Number, 0 | 1) => self.element_of(Sort::List, depth),
            (Sort::List, 0 | 1) => self.element_of(Sort::Table, depth),
            (Sort::List, 2) => self.element_of(Sort::Dictionary, depth),
            _ => variable(self.name(sort)),
        }
    }

    pub(super) fn element_of(&mut self, container: Sort, depth: usize) -> Expression {
        let fixed = self.constant(Sort::Index);
        let position = match container {
            Sort::Dictionary => text(self.rng.pick(&KEYS)),
            _ if depth > 0 && self.rng.one_in(3) => {
                let effect = self.value(Sort::Number, depth);
                let zero = binary(effect, Arithmetic::Multiply, integer(0));
                binary(fixed, Arithmetic::Add, zero)
            }
            _ => fixed,
        };
        index(self.place(container, 0), position)
    }

    /// `recursion` is the argument for [`DEPTH`](super::DEPTH), if the callee takes one.
    pub(super) fn call(
        &mut self,
        to: &Signature,
        recursion: Expression,
        depth: usize,
    ) -> Expression {
        let mut to = to.clone();
        if to.callee == Callee::Variable {
            to.name = self.name(Sort::Function).into();
        }
        let mut operands = Vec::new();
        for &sort in &to.parameters {
            // Not every syntax can start a statement with a method call on any expression.
            let is_receiver = to.callee == Callee::Method && operands.is_empty();
            operands.push(match sort {
                Sort::Object if self.scope.is_method && self.rng.one_in(2) => {
                    variable(self.rules.objects.this)
                }
                _ if is_receiver && self.sorts.contains(&sort) => self.place(sort, depth),
                _ => self.value(sort, depth),
            });
        }
        operands.extend((to.callee == Callee::Recursive).then_some(recursion));
        to.apply(operands)
    }

    pub(super) fn update(&mut self, sort: Sort, depth: usize) -> Expression {
        let target = match self.can.element_updates {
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
        if sort == Sort::Number && self.rng.one_in(2) {
            return self.update(sort, depth);
        }
        let (name, value) = (self.any_name(sort), self.value(sort, depth));
        assignment(variable(name), value)
    }

    fn sum(&mut self, sort: Sort, depth: usize) -> Expression {
        let left = self.value(sort, depth);
        let right = match sort == Sort::Number && self.can.constants && self.rng.one_in(8) {
            true => variable(CONSTANT),
            false => self.value(sort, depth),
        };
        binary(left, Arithmetic::Add, right)
    }

    pub(super) fn constant(&mut self, sort: Sort) -> Expression {
        self.literal(sort, &mut |builder, part| builder.constant(part))
    }

    fn literal(
        &mut self,
        sort: Sort,
        part: &mut dyn FnMut(&mut Self, Sort) -> Expression,
    ) -> Expression {
        match sort {
            Sort::Text => text(self.rng.pick(&["ab", "cd", "åö", "e f"])),
            // With a third element, a list is still long enough after a library call removes one.
            Sort::List | Sort::Table => made(ExpressionKind::List(
                (0..3).map(|_| part(self, sort.element())).collect(),
            )),
            Sort::Dictionary => made(ExpressionKind::Dictionary(
                KEYS.map(|key| (text(key), part(self, sort.element())))
                    .into(),
            )),
            Sort::Function if self.can.lambdas => self.lambda(part),
            Sort::Function => variable(self.name(sort)),
            Sort::Object => made(ExpressionKind::New {
                type_name: self.rng.pick(&TYPES).into(),
                arguments: Vec::new(),
            }),
            Sort::Index => {
                integer(self.setup.semantics.first_index.index(self.rng.below(2)) as i64)
            }
            Sort::Global(name) => variable(name),
            Sort::Number | Sort::Nothing | Sort::Other => integer(self.rng.between(0, 99)),
        }
    }

    fn lambda(&mut self, part: &mut dyn FnMut(&mut Self, Sort) -> Expression) -> Expression {
        let name = self.any_name(Sort::Number);
        let outer = self.enter_function(&[(name, Sort::Number)]);
        // Without globals, a lambda has to capture the variables that it uses.
        let mut captures = outer.bound.clone();
        captures.retain(|one| !self.rules.has_globals && one.0 != name);
        captures.sort_by_key(|one| one.0);
        captures.dedup();
        self.scope.bound.extend(&captures);
        let result = self.calling_only_leaves(|builder| part(builder, Sort::Number));
        self.scope = outer;
        let body = vec![give(binary(variable(name), Arithmetic::Add, result))];
        let mut lambda = function(None, vec![Sort::Number.binder(name)], body);
        lambda.captures = captures.iter().map(|(name, _)| binder(name)).collect();
        made(ExpressionKind::Lambda(Box::new(lambda)))
    }
}
