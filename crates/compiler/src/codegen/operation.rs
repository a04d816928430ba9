//! Operators, as values and as conditions.

use quintet_ir::{
    Arithmetic, Comparison, Expression, ExpressionKind, Literal, Logic, Node, Operator, Unary,
    with_stack,
};

use super::Compiler;
use super::select::{branch_on_registers, branch_with_constant, on_registers, with_constant};
use crate::bytecode::{Instruction, Slot, SlowPathOperand, Store, Target};
use quintet_runtime::value::Boxing;

impl Compiler<'_, '_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: &Expression,
        right: &Expression,
        to: Slot,
        alias: Boxing,
    ) {
        match operator {
            Operator::Arithmetic(operator) => {
                let left = self.left_operand(left, right, to);
                self.arithmetic(operator, to, left, right, Store::Fresh);
            }
            Operator::Comparison(operator) => {
                let left = self.left_operand(left, right, to);
                self.with_right_operand(right, |this, right| {
                    this.emit(Instruction::Compare {
                        to: this.near(to),
                        left: this.near(left),
                        operator,
                        right: this.near(right),
                    });
                });
            }
            Operator::Logic(operator) => self.logic(operator, &[left, right], to, alias),
        }
    }

    /// Reuses `to` if that is a temporary, so that a long sum needs no more registers than a short.
    fn left_operand(&mut self, left: &Expression, right: &Expression, to: Slot) -> Slot {
        let hazard = self.hazard([right]);
        let is_leaf = matches!(
            left.kind,
            ExpressionKind::Literal(_) | ExpressionKind::Variable(_)
        );
        if is_leaf || !self.is_spare(to) {
            return self.pending_operand(left, hazard);
        }
        self.pending_value(left, to, Boxing::NONE, hazard);
        to
    }

    /// Whether a register is the newest temporary, and so free for intermediate results.
    pub(super) fn is_spare(&self, register: Slot) -> bool {
        register.0 + 1 == self.assembler.next_register && !self.scopes.holds_variable(register)
    }

    pub(super) fn with_right_operand(
        &mut self,
        right: &Expression,
        emit: impl FnOnce(&mut Self, Slot),
    ) {
        let alias = if self.boxing.keeps(right) {
            Boxing::ALL
        } else {
            Boxing::NONE
        };
        // In `xs + n`, `n` is boxed only if `xs` turns out at run time to be a list or an instance.
        let (register, boxing) = match self.direct_register(right) {
            Some(register) => (register, self.boxing_for(right, alias)),
            None => (self.temporary(right, alias), Boxing::NONE),
        };
        self.assembler.info.boxing = boxing;
        emit(self, register);
        self.assembler.info.boxing = Boxing::NONE;
    }

    pub(super) fn immediate(&self, operator: Operator, operand: &Expression) -> Option<i32> {
        let ExpressionKind::Literal(Literal::Integer(integer)) = operand.kind else {
            return None;
        };
        let fits = match operator {
            Operator::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply) => {
                true
            }
            Operator::Arithmetic(Arithmetic::Divide) => {
                integer > 0 && self.semantics.plan.division.truncates_positives()
            }
            Operator::Arithmetic(Arithmetic::Remainder) => integer > 0,
            Operator::Comparison(_) => i16::try_from(integer).is_ok(),
            Operator::Arithmetic(Arithmetic::Power) | Operator::Logic(_) => false,
        };
        i32::try_from(integer).ok().filter(|_| fits)
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        to: Slot,
        left: Slot,
        right: &Expression,
        store: Store,
    ) {
        let Some(right) = self.immediate(operator.into(), right) else {
            return self.with_right_operand(right, |this, right| {
                let (to, left, right) = (this.near(to), this.near(left), this.near(right));
                this.emit(on_registers(operator, to, left, right, store));
            });
        };
        let (to, left) = (self.near(to), self.near(left));
        self.emit(with_constant(operator, to, left, right, store));
    }

    pub(super) fn logic(
        &mut self,
        operator: Logic,
        operands: &[&Expression],
        to: Slot,
        alias: Boxing,
    ) {
        let Some((first, rest)) = operands.split_first() else {
            return;
        };
        let short_circuits = self.semantics.plan.logic.short_circuits();
        let so_far = if self.is_spare(to) {
            to
        } else {
            self.register()
        };
        self.pending_value(first, so_far, alias, self.hazard(rest.iter().copied()));
        let combine = |this: &mut Self, right: Slot| {
            let left = this.near(so_far);
            this.emit(Instruction::Combine {
                to: left,
                left,
                operator,
                right: this.near(right),
            });
        };
        for operand in rest {
            let evaluate = |this: &mut Self| {
                this.with_temporaries(|this| {
                    let right = this.aliased_operand(operand, alias);
                    combine(this, right);
                });
            };
            if !short_circuits {
                evaluate(self);
                continue;
            }
            let (decided, done) = (self.label(), self.label());
            self.jump_on_truth(so_far, operator == Logic::Or, decided);
            evaluate(self);
            self.jump(done);
            // A left side that decides is combined with itself, as `5 or 5`, to get the dialect's result.
            self.place(decided);
            combine(self, so_far);
            self.place(done);
        }
        self.copy_register(to, so_far);
    }

    pub(super) fn jump_on_truth(&mut self, value: Slot, when: bool, target: Target) {
        let value = self.near(value);
        self.emit(match when {
            true => Instruction::JumpIfTrue { value, target },
            false => Instruction::JumpIfFalse { value, target },
        });
    }

    /// Jumps if the condition's truth is `when`.
    pub(super) fn branch(&mut self, condition: &Expression, when: bool, target: Target) {
        let is_comparison = |expression: &Expression| {
            matches!(
                expression.kind,
                ExpressionKind::Binary {
                    operator: Operator::Comparison(_),
                    ..
                }
            )
        };
        let branch = |this: &mut Self| match &condition.kind {
            ExpressionKind::Literal(Literal::Bool(value)) if *value == when => this.jump(target),
            ExpressionKind::Literal(Literal::Bool(_)) => {}
            ExpressionKind::Binary {
                operator: Operator::Comparison(operator),
                left,
                right,
            } => {
                this.compare_and_jump(*operator, left, right, when, target);
            }
            ExpressionKind::Binary {
                operator: Operator::Logic(operator),
                ..
            } if let Some(tests) = this.pure_comparisons(condition, *operator) => {
                this.branch_on_all(*operator, &tests, when, target)
            }
            ExpressionKind::Unary {
                operator: Unary::Not,
                operand,
            } if is_comparison(operand) => {
                this.branch(operand, !when, target);
            }
            _ => {
                let value = this.operand(condition);
                this.jump_on_truth(value, when, target);
            }
        };
        with_stack(|| self.at(condition.primary_span, |this| this.with_temporaries(branch)));
    }

    /// The operands of a short run of one operator, if all are comparisons that only read.
    fn pure_comparisons<'e>(
        &self,
        condition: &'e Expression,
        run: Logic,
    ) -> Option<Vec<&'e Expression>> {
        const LONGEST_RUN: usize = 8;
        let (mut rest, mut tests) = (condition, Vec::new());
        while let ExpressionKind::Binary {
            operator,
            left,
            right,
        } = &rest.kind
            && *operator == run.into()
            && tests.len() < LONGEST_RUN
        {
            tests.push(&**right);
            rest = left;
        }
        tests.push(rest);
        tests.reverse();
        let is_plain = |test: &&Expression| match test.kind {
            ExpressionKind::Binary {
                operator: Operator::Comparison(operator),
                ..
            } => {
                let spoils = run == Logic::Or
                    && !operator.is_equality()
                    && self.semantics.rules.nothing_spreads;
                // A call could hold conditions of its own, and they would double with each level.
                !spoils
                    && !Node::from(*test).any(
                        &mut |node| !matches!(node, Node::Expression(part) if only_reads(part)),
                    )
            }
            _ => false,
        };
        (self.semantics.optimise
            && !self.semantics.plan.logic.short_circuits()
            && tests.iter().all(is_plain))
        .then_some(tests)
    }

    /// Eager logic as jumps. Once the answer is known the remaining tests still run, for their
    /// errors, in a second copy whose jumps lead nowhere.
    fn branch_on_all(
        &mut self,
        operator: Logic,
        tests: &[&Expression],
        when: bool,
        target: Target,
    ) {
        let deciding = operator == Logic::Or;
        let Some((last, leading)) = tests.split_last() else {
            return;
        };
        let onward = self.label();
        let decided: Vec<Target> = leading.iter().map(|_| self.label()).collect();
        for (test, &label) in leading.iter().zip(&decided) {
            self.branch(test, deciding, label);
        }
        self.branch(last, when, target);
        self.jump(onward);
        for (position, (test, label)) in tests[1..].iter().zip(decided).enumerate() {
            let is_last = position + 1 == leading.len();
            let next = if is_last && deciding == when {
                target
            } else {
                self.label()
            };
            self.place(label);
            self.branch(test, true, next);
            if next == target {
                self.jump(target)
            } else {
                self.place(next)
            }
        }
        self.place(onward);
    }

    fn compare_and_jump(
        &mut self,
        operator: Comparison,
        left: &Expression,
        right: &Expression,
        when: bool,
        target: Target,
    ) {
        let left = self.pending_operand(left, self.hazard([right]));
        let test = if when { operator } else { operator.opposite() };
        let written = SlowPathOperand::Branch(operator, when);
        if let Some(right) = self.immediate(operator.into(), right) {
            let instruction = branch_with_constant(test, self.near(left), right as i16, target);
            return self.emit_with(instruction, written);
        }
        self.with_right_operand(right, |this, right| {
            let instruction = branch_on_registers(test, this.near(left), this.near(right), target);
            this.emit_with(instruction, written);
        });
    }
}

fn only_reads(expression: &Expression) -> bool {
    use ExpressionKind::*;
    matches!(
        expression.kind,
        Literal(_) | Variable(_) | Index { .. } | Unary { .. } | Binary { .. }
    )
}
