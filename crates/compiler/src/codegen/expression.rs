//! Expressions. Each writes its destination last, so `x = y - x` can go straight into `x`.

use quintet_ir::{Diagnostic, Expression, ExpressionKind, Literal, Unary, with_stack};

use super::Compiler;
use crate::bytecode::{Instruction, Slot};
use crate::resolve::Extent;
use quintet_runtime::value::Boxing;
use quintet_runtime::{Fault, Map};

/// A long literal is built this many items at a time, so that its frame stays small.
const BATCH: usize = 32;

impl Compiler<'_, '_> {
    /// Evaluates into `to`. `alias` lists the kinds of scalar that must keep their identity: for
    /// the `n` of `m = n`, it may box `n` so that `n` and `to` hold the same box.
    pub(super) fn value(&mut self, expression: &Expression, to: Slot, alias: Boxing) {
        with_stack(|| {
            self.at(expression.primary_span, |this| {
                this.with_temporaries(|this| this.evaluate(expression, to, alias))
            });
        });
    }

    /// Evaluates and drops the result.
    pub(super) fn effect(&mut self, expression: &Expression) {
        self.at(expression.primary_span, |this| {
            this.with_temporaries(|this| match &expression.kind {
                ExpressionKind::Assign { target, value } => this.assign(target, value, None),
                ExpressionKind::Update {
                    operator,
                    target,
                    value,
                } => this.update(*operator, [target, target], value, None),
                ExpressionKind::Call { .. }
                | ExpressionKind::Method { .. }
                | ExpressionKind::Builtin { .. } => {
                    this.invoke(expression, None);
                }
                ExpressionKind::Print { value, newline } => {
                    let value = this.operand(value);
                    this.emit(Instruction::Print {
                        value: this.near(value),
                        newline: *newline,
                    });
                }
                _ => _ = this.operand(expression),
            });
        });
    }

    /// A register that already holds the value: a variable's, or a preloaded literal's.
    pub(super) fn direct_register(&mut self, expression: &Expression) -> Option<Slot> {
        match &expression.kind {
            ExpressionKind::Variable(_) => self.variable_register(expression),
            ExpressionKind::Literal(literal) => self.preloaded_register(literal),
            _ => None,
        }
    }

    /// A register with the value, which the caller must only read.
    pub(super) fn operand(&mut self, expression: &Expression) -> Slot {
        self.aliased_operand(expression, Boxing::NONE)
    }

    pub(super) fn aliased_operand(&mut self, expression: &Expression, alias: Boxing) -> Slot {
        if let Some(register) = self.direct_register(expression) {
            self.box_register(register, self.boxing_for(expression, alias));
            return register;
        }
        self.temporary(expression, alias)
    }

    pub(super) fn temporary(&mut self, expression: &Expression, alias: Boxing) -> Slot {
        let register = self.register();
        self.value(expression, register, alias);
        register
    }

    fn evaluate(&mut self, expression: &Expression, to: Slot, alias: Boxing) {
        use ExpressionKind::*;
        let boxing = self.boxing_for(expression, alias);
        match &expression.kind {
            Literal(literal) => self.load_literal(to, literal),
            Variable(_) => self.read_variable(&expression.id, to, boxing),
            List(elements) => self.list(elements, to),
            Pair(first, second) => {
                let halves = self.registers(0);
                self.element(first);
                self.element(second);
                self.emit(Instruction::NewPair {
                    to: self.near(to),
                    first: self.near(halves),
                    second: self.near(halves.plus(1)),
                });
            }
            Dictionary(entries) => self.dictionary(entries, to),
            Lambda(function) => self.lambda(function, to),
            Unary { operator, operand } => {
                let alias = if *operator == self::Unary::Plus {
                    alias
                } else {
                    Boxing::NONE
                };
                let operand = self.aliased_operand(operand, alias);
                self.emit(Instruction::Apply {
                    to: self.near(to),
                    operator: *operator,
                    operand: self.near(operand),
                });
            }
            Binary {
                operator,
                left,
                right,
            } => self.binary(*operator, left, right, to, alias),
            Chain { operator, operands } => self.chain(*operator, operands, to),
            Index { container, index } => {
                let container = self.pending_container(container, self.hazard([&**index]));
                let index = self.operand(index);
                self.get_index(to, container, index, boxing);
            }
            Attribute { object, name } => {
                let (object, member) = (
                    self.operand(object),
                    self.assembler.runtime.objects.member(name),
                );
                self.emit(Instruction::GetAttribute {
                    to: self.near(to),
                    object: self.near(object),
                    member,
                });
            }
            Assign { target, value } => self.assign(target, value, Some((to, alias))),
            Update {
                operator,
                target,
                value,
            } => self.update(*operator, [target, target], value, Some((to, alias))),
            Constant { name, value } => self.constant(&expression.id, name, value, to),
            Call { .. } | Method { .. } | Builtin { .. } | SuperCall(_) | New { .. } => {
                self.invoke(expression, Some(to))
            }
            Copy(original) => {
                let copy = self.temporary(original, Boxing::NONE);
                self.emit(Instruction::CopyTree {
                    value: self.near(copy),
                });
                self.copy_register(to, copy);
            }
            Print { value, newline } => {
                let value = self.aliased_operand(value, alias);
                self.emit(Instruction::Print {
                    value: self.near(value),
                    newline: *newline,
                });
                self.copy_register(to, value);
            }
            Block { body, value } => {
                self.open_scope(expression.id.get(), Extent::Body, &Map::default());
                self.statements(body);
                self.value(value, to, alias);
                self.close_scope();
            }
            Fail { kind, message } => self.fail(Fault::Other(Diagnostic::error(&**kind, message))),
        }
    }

    pub(super) fn origin(&self) -> u8 {
        self.semantics.plan.first_index.first()
    }

    pub(super) fn get_index(&mut self, to: Slot, container: Slot, index: Slot, boxing: Boxing) {
        let (to, container, index, origin) = (
            self.near(to),
            self.near(container),
            self.near(index),
            self.origin(),
        );
        self.emit(match boxing {
            Boxing::NONE => Instruction::GetIndex {
                to,
                container,
                index,
                origin,
            },
            _ => Instruction::ShareElement {
                to,
                container,
                index,
                origin,
                boxing,
            },
        });
    }

    pub(super) fn list(&mut self, elements: &[Expression], to: Slot) {
        self.list_in_batches(elements, to, Self::element);
    }

    /// Puts an element of a literal in a new register.
    fn element(&mut self, element: &Expression) {
        let register = self.register();
        self.transfer(element, register, self.semantics.plan.assignment);
    }

    /// Makes a list of what `evaluate` puts in new registers for each item.
    fn list_in_batches<T>(&mut self, items: &[T], to: Slot, evaluate: impl Fn(&mut Self, &T)) {
        let list = if items.len() <= BATCH {
            to
        } else {
            self.register()
        };
        let batches = items.chunks(BATCH).chain(items.is_empty().then_some(items));
        for (position, batch) in batches.enumerate() {
            self.with_temporaries(|this| {
                let (first, count) = this.evaluate_batch(batch, &evaluate);
                let list = this.near(list);
                this.emit(match position {
                    0 => Instruction::NewList {
                        to: list,
                        first,
                        count,
                    },
                    _ => Instruction::Extend { list, first, count },
                });
            });
        }
        self.copy_register(to, list);
    }

    /// Returns the first of the registers that it has filled, and their number.
    fn evaluate_batch<T>(&mut self, batch: &[T], evaluate: impl Fn(&mut Self, &T)) -> (Slot, u16) {
        let first = self.registers(0);
        batch.iter().for_each(|item| evaluate(self, item));
        (first, (self.registers(0).0 - first.0) as u16)
    }

    /// No key is looked at until all entries are evaluated, so a long literal is a list first.
    pub(super) fn dictionary(&mut self, entries: &[(Expression, Expression)], to: Slot) {
        if entries.len() <= BATCH {
            let (first, count) = self.evaluate_batch(entries, Self::entry);
            return self.emit(Instruction::NewDictionary {
                to: self.near(to),
                first,
                count,
            });
        }
        let list = self.register();
        self.list_in_batches(entries, list, Self::entry);
        self.emit(Instruction::ToDictionary {
            to: self.near(to),
            list: self.near(list),
        });
    }

    fn entry(&mut self, (key, value): &(Expression, Expression)) {
        let (first, assignment) = (self.registers(2), self.semantics.plan.assignment);
        if self.semantics.rules.value_first {
            self.transfer(value, first.plus(1), assignment);
        }
        self.value(key, first, Boxing::NONE);
        if assignment.copies() && !self.is_fresh(key) {
            self.snapshot(first);
        }
        if !self.semantics.rules.value_first {
            self.transfer(value, first.plus(1), assignment);
        }
    }

    fn preloaded_register(&self, literal: &Literal) -> Option<Slot> {
        let same = |other: &Literal| match (literal, other) {
            // Zero and minus zero are equal, but not the same.
            (Literal::Float(one), Literal::Float(other)) => one.to_bits() == other.to_bits(),
            _ => literal == other,
        };
        self.preloaded
            .iter()
            .find(|(other, _)| same(other))
            .map(|&(_, register)| register)
    }
}
